"""The self-check workbook gives the right verdict, good or bad."""

from pathlib import Path

import openpyxl
import pytest

from xlfuncs import udfs
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.testing import calculate

BOOK = Path(__file__).parents[2] / "workbooks/self-check.xlsx"


def test_it_passes():
    assert calculate(BOOK)["verdict"] == "OK: all checks pass."


def test_it_passes_with_a_later_version(monkeypatch):
    monkeypatch.setattr(udfs, "QUEUE_VERSION", lambda: "99.0")
    assert calculate(BOOK)["verdict"] == "OK: all checks pass."


def test_it_calls_every_function_and_expects_its_example():
    book = openpyxl.load_workbook(BOOK)
    sheet = book["Check"]
    rows = {row[0].value: row for row in sheet[sheet.tables["checks"].ref]}
    for name, function in FUNCTIONS.items():
        assert f"{name}(" in rows[name][1].value.text
        expected = "text" if name == "QUEUE_VERSION" else function.example.result
        assert rows[name][2].value == (
            expected if isinstance(expected, str) else float(f"{expected:.16G}")
        )
    assert book.calculation.fullCalcOnLoad


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("ERLANG_DELAY", lambda result: result * (1 + 1e-8), "some results are wrong"),
        ("ERLANG_DELAY", str, "some results are wrong"),
        ("ERLANG_DELAY", lambda result: "#VALUE!", "some results are wrong"),
        ("ERLANG_LOSS", lambda result: "#NUM! " if result == "#NUM!" else result, "some results"),
        ("QUEUE_LAW", str.upper, "some results are wrong"),
        ("QUEUE_VERSION", lambda result: "#NAME?", "the xlfuncs add-in is missing"),
    ],
)
def test_one_wrong_result_fails_it(monkeypatch, name, spoil, words):
    right = getattr(udfs, name)
    monkeypatch.setattr(udfs, name, lambda *arguments: spoil(right(*arguments)))
    assert calculate(BOOK)["verdict"].startswith(f"CHECK: {words}")


def test_a_host_that_sends_a_blank_option_as_0_fails_it(monkeypatch):
    right = udfs.RENEGE_QUEUE

    def with_zeros(*arguments):
        return right(*arguments[:8], *(room or 0.0 for room in arguments[8:]))

    monkeypatch.setattr(udfs, "RENEGE_QUEUE", with_zeros)
    results = calculate(BOOK)
    assert results["passed"] == results["listed"] - 1
