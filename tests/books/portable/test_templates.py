"""The saved portable templates, calculated whole by IronCalc."""

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import range_boundaries

import xlfuncs
from tests.books.portable.books import parts
from tests.books.portable.engine import FOLDER, calculate
from tests.cases import same_cells
from tests.queueing.staffing.test_carry_over import TRIAL_DAY
from xlfuncs.books.checker import recalculate
from xlfuncs.books.portable.library import definitions, native_functions

CHANGES = {
    "interception": {"target_rate": 19, "time_to_start": 0.2, "success": 0.995, "channels": 45},
    "report": {"arrival_rate": 480, "servers": 1000, "limit": 3, "phases": 7, "cv": 0.8},
    "staffing": {
        "target": 0.93,
        "patience": 45,
        "max_abandon": 0.02,
        "interval_minutes": 15,
        "roster": 25,
        "carry_over": "no",
    },
    "waiting-room": {"arrivals": 150, "patience": "never", "servers": 38, "seats": 25},
}


def cells_of(book, name):
    ((sheet, place),) = book.defined_names[name].destinations
    left, top, right, bottom = range_boundaries(place)
    return [(sheet, r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]


def differences(got, expected):
    pairs = {cell: (got[cell], value) for cell, value in expected.items()}
    return {cell: pair for cell, pair in pairs.items() if not same_cells(*pair, 1e-8, 1e-15)}


@pytest.fixture(scope="module", params=CHANGES)
def calculated(request):
    """The name, the workbook as saved, and its values before and after the inputs change."""
    name = request.param
    book = openpyxl.load_workbook(FOLDER / f"{name}.xlsx", data_only=True)
    typed = {cell: value for key, value in CHANGES[name].items() for cell in cells_of(book, key)}
    return name, book, *calculate(FOLDER / f"{name}.xlsx", {}, typed)


def test_the_stored_values_are_what_ironcalc_finds(calculated):
    _, book, before, _ = calculated
    saved = {
        (sheet.title, cell.row, cell.column): cell.value
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None and not cell.is_date
    }
    assert not differences(before, saved)


def test_new_inputs_give_the_results_of_the_add_in_version(calculated):
    """Every named cell and range is compared, and the tables of models, which have no name."""
    name, book, before, after = calculated
    path = FOLDER.parent / f"{name}.xlsx"
    twin, python = openpyxl.load_workbook(path), recalculate(path, CHANGES[name]).values
    pairs = []
    for key in set(book.defined_names) - set(definitions()) - {"intervals", "in_progress"}:
        pairs += zip(cells_of(book, key), cells_of(twin, key), strict=True)
    for sheet in book:
        for key, place in sheet.tables.items():
            ours, theirs = sheet[place], twin[sheet.title][twin[sheet.title].tables[key].ref]
            for cells in zip(sum(ours, ()), sum(theirs, ()), strict=True):
                pairs.append(tuple((sheet.title, cell.row, cell.column) for cell in cells))
    expected = {ours: python[theirs] for ours, theirs in pairs if theirs in python}
    assert not differences(after, expected)
    assert sum(after[cell] != before[cell] for cell in expected) >= 15


def test_the_staffing_workbook_follows_the_calls_in_progress():
    """Steady states answer 72% of the trial day's calls in time, and 12% at their worst."""
    path = FOLDER / "staffing.xlsx"
    book = openpyxl.load_workbook(path, data_only=True)
    inputs = {"interval_minutes": 15, "patience": "never", "shrinkage": 0, "max_occupancy": 1}
    typed = {cells_of(book, key)[0]: value for key, value in inputs.items()}
    columns = (cells_of(book, key) for key in ("starts", "calls", "handle_seconds"))
    for row, cells in enumerate(zip(*columns, strict=True)):
        calls = int(TRIAL_DAY[row]) if row < 40 else 0
        typed |= zip(cells, (46391 + row / 96, calls, 1080), strict=True)
    (found,) = calculate(path, typed)

    def column(key):
        return [found[cell] for cell in cells_of(book, key)][:40]

    assert column("made_with") + column("status") == ["carry-over", "OK: all checks pass."]
    # Each call adds what is left of it, on average, to each later quarter-hour.
    seconds = np.arange(40 * 900)
    present = np.convolve(np.repeat(TRIAL_DAY / 900, 900), np.exp(-seconds / 1080))[seconds]
    assert column("in_progress") == pytest.approx(present.reshape(40, -1).mean(axis=1), rel=0.003)
    levels = xlfuncs.staff_result(
        TRIAL_DAY, 15, 1080, column("scheduled"), 20, column="service_level", carry_over=True
    )
    print(
        levels.min(),
        levels @ TRIAL_DAY / TRIAL_DAY.sum(),
        column("overall_service_level"),
        sum(column("scheduled")),
    )
    assert levels.min() > 0.75
    shown = column("overall_service_level")[0]
    assert 0.8 < np.average(levels, weights=TRIAL_DAY) == pytest.approx(shown, abs=0.01)


@pytest.mark.parametrize("name", CHANGES)
def test_nothing_is_frozen_or_linked(name):
    path = FOLDER / f"{name}.xlsx"
    assert not [
        part for part in parts(path.read_bytes()) if "externalLink" in part or "vba" in part
    ]
    twin = openpyxl.load_workbook(FOLDER.parent / f"{name}.xlsx")
    book = openpyxl.load_workbook(path)
    no_native_form = ("Burst", "Shifts", "Uncertainty", "Cases")
    kept = [sheet for sheet in twin if sheet.title not in no_native_form]
    assert [(s.title, len(s._charts)) for s in book] == [(s.title, len(s._charts)) for s in kept]
    missing = set(twin.defined_names) - set(book.defined_names)
    headings = [cell.value for cell in book["About"]["A"]]
    assert ("Left out of this portable version" in headings) == bool(missing)


def test_the_help_sheet_gives_each_domain_and_a_live_example():
    path = FOLDER / "blank.xlsx"
    (values,) = calculate(path, {})
    column = [cell.value for cell in openpyxl.load_workbook(path)["Help"]["A"]]
    for name in native_functions():
        (row,) = (n for n, v in enumerate(column, 1) if f"={name}(" in getattr(v, "text", ""))
        text = " ".join(filter(None, column[column.index(name) : row - 1]))
        assert f"Domain: {definitions()[name].domain}" in text
        assert isinstance(values["Help", row, 1], str if name == "QUEUE_VERSION" else float)
