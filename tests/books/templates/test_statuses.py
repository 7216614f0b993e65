"""A status says OK only if the answer can be used, whatever is typed into a template."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from itertools import zip_longest
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

from tests.queueing.networks.short import shorten
from xlfuncs.books.checker import CellError, recalculate
from xlfuncs.books.templates import Book, Template, about, all_templates, build
from xlfuncs.queueing.simulation import run
from xlfuncs.testing import calculate

FOLDER = Path(__file__).parents[3] / "workbooks"
FAR = 1000
"""An input with no upper limit is pushed to this many times its value."""
SHORT_RUN = 20_000
FEW_CASES = 12
OWN_STATUS = {"Uncertainty"}
"""Sheets that may have no answer, and say so, while the first has one."""
ANSWER_FILL = "FFE2EFDA"


def ends(rule, value):
    """The extreme values that a cell's validation lets in, or every entry of its list."""
    if rule.type == "list":
        return rule.formula1.strip('"').split(",")
    if rule.type not in ("decimal", "whole"):
        return []
    low = float(rule.formula1)
    if rule.formula2:
        return [low, float(rule.formula2)]
    return [low + value / FAR if rule.operator == "greaterThan" else low, FAR * (value or 1)]


def pushes(sheet):
    """Each input at each of its ends. The first of a row or column of inputs stands for all."""
    for rule in sheet.data_validations.dataValidation:
        for area in rule.sqref.ranges:
            value = sheet.cell(area.min_row, area.min_col).value
            reference = f"'{sheet.title}'!{get_column_letter(area.min_col)}{area.min_row}"
            yield from ({reference: end} for end in ends(rule, value) if end != value)


def statuses(book):
    labels = (cell for sheet in book for cell in sheet["A"] if cell.value == "Status")
    return [(cell.parent.title, cell.row, 2) for cell in labels]


def trials(book):
    """Inputs go one at a time. Figures are independent, so they share trials."""
    figures = [sheet for sheet in book if sheet.title.startswith("Figure")]
    for sheet in book:
        if sheet not in figures:
            yield from pushes(sheet)
    for together in zip_longest(*map(pushes, figures), fillvalue={}):
        yield {reference: end for push in together for reference, end in push.items()}


def shorten_simulations():
    full = run._run

    def short(classes, x, settings, **others):
        return full(classes, x, settings._replace(customers=SHORT_RUN), **others)

    run._run = short
    shorten()


def recalculated(path, inputs):
    """The value of each formula, and the cells that show an error."""
    done = recalculate(path, inputs)
    assert not done.unchecked, inputs
    errors = [cell for cell, value in done.values.items() if isinstance(value, CellError)]
    return done.values | dict.fromkeys(errors, "an error"), errors


@pytest.fixture(scope="module")
def worker():
    """Full simulations would take minutes. Short ones stay in another process's caches."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, initializer=shorten_simulations) as pool:
        yield pool


@pytest.mark.release
@pytest.mark.parametrize("name", all_templates())
def test_each_input_at_its_ends(name, worker):
    path = FOLDER / f"{name}.xlsx"
    book = openpyxl.load_workbook(path, data_only=True)
    verdicts = statuses(book)
    assert all(book[sheet].cell(row, 2).value.startswith("OK") for sheet, row, _ in verdicts)
    answers = [
        (sheet.title, cell.row, cell.column)
        for sheet in book.worksheets[1:]
        for cell in sheet["B"]
        if cell.fill.fgColor.rgb == ANSWER_FILL
    ]
    few = {"cases_wanted": FEW_CASES} if "cases_wanted" in book.defined_names else {}
    for inputs in trials(book):
        values, errors = worker.submit(recalculated, path, few | inputs).result()
        for cell in verdicts:
            assert values[cell].startswith(("OK", "CHECK")), inputs
        if values[verdicts[0]].startswith("OK"):
            assert not errors, inputs
            warned = {cell[0] for cell in verdicts if values[cell].startswith("CHECK")} & OWN_STATUS
            assert all(isinstance(values[c], float) for c in answers if c[0] not in warned), inputs


@pytest.mark.parametrize("place", ["Sums!A3", "Sums!A6", "More!G3"])
def test_a_status_notices_an_error_in_any_cell(place, tmp_path):
    def fill(book: Book):
        about(book, purpose="A test.", steps=[], assumptions=[])
        sheet = book.sheet("Sums", "Sums")
        sheet.take(2)
        sheet.result("divisor", "Divisor", 1)
        sheet.status(("1/divisor>0", "negative."), name="status")
        sheet.take(2)
        book.sheet("More", "More").take(3)

    path = tmp_path / "book.xlsx"
    path.write_bytes(build(Template("test", "Test", fill)))
    assert calculate(path)["status"] == "OK: all checks pass."
    assert calculate(path, {"divisor": 0})["status"].startswith("CHECK: an input is not valid")
    book = openpyxl.load_workbook(path)
    sheet, address = place.split("!")
    book[sheet][address] = "=NA()"
    book.save(path)
    assert calculate(path)["status"] == f"CHECK: the sheet {sheet} has a cell with an error."
