"""What has been released keeps working. Add to the files here; never change them."""

from pathlib import Path

import openpyxl
import pytest

from tests.released.surface import surface
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.testing import calculate, check

HERE = Path(__file__).parent
PINNED = (HERE / "surface.txt").read_text(encoding="utf-8").splitlines()


def test_nothing_public_is_lost_or_moved():
    assert sorted(set(PINNED) - set(surface())) == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_optional_arguments_come_last(name):
    optional = [arg.optional for arg in FUNCTIONS[name].args]
    assert optional == sorted(optional)


FIRST_SELF_CHECK, ONCE_SIMULATED = "0.1/self-check.xlsx", "2026-12/surveillance.xlsx"
BOOKS = sorted(path.relative_to(HERE).as_posix() for path in HERE.rglob("*.xlsx"))
CURRENT = {path.read_bytes() for path in (HERE.parents[1] / "workbooks").rglob("*.xlsx")}
OUTDATED = {book for book in BOOKS if (HERE / book).read_bytes() not in CURRENT}
"""The templates' own tests check the rest."""


def test_each_released_workbook_is_kept_once():
    assert len({(HERE / book).read_bytes() for book in BOOKS}) == len(BOOKS)


def test_the_first_self_check_objects_only_to_the_version():
    results = calculate(HERE / FIRST_SELF_CHECK)
    rows = zip(results["check_names"], results["outcomes"], strict=True)
    assert [name for (name,), (outcome,) in rows if outcome != "pass"] == ["QUEUE_VERSION"]


def test_a_value_that_was_simulated_moves_only_within_its_old_error():
    changed = {finding.cell: finding for finding in check(HERE / ONCE_SIMULATED).differences}
    value, note, error, method, copy = "B13", "D13", "B24", "B25", "B33"
    assert set(changed) == {value, note, error, method, copy}
    assert abs(changed[value].new - changed[value].stored) < changed[error].stored


@pytest.mark.parametrize(
    "book",
    [
        pytest.param(book, marks=[pytest.mark.release] * ("portable" in book))
        for book in sorted(OUTDATED - {FIRST_SELF_CHECK, ONCE_SIMULATED})
    ],
)
def test_a_released_workbook_still_passes(book):
    report = check(HERE / book)
    assert report.passed, report


@pytest.mark.parametrize("release", ["0.1", "2026-12"])
def test_a_released_baseline_still_passes_and_still_notices(release, tmp_path):
    book, baseline = HERE / release / "renovation.xlsx", HERE / release / "renovation.txt"
    assert check(book, against=baseline).passed
    changed = openpyxl.load_workbook(book)
    ((sheet, cell),) = changed.defined_names["flush_chance"].destinations
    changed[sheet][cell] = 0.123
    changed.save(tmp_path / "changed.xlsx")
    assert not check(tmp_path / "changed.xlsx", against=baseline).passed
