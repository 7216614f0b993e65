"""staffing.xlsx, with forecasts and rosters pasted into it."""

import math
from pathlib import Path

import openpyxl
import pytest

from xlfuncs.books.portable.library import definitions
from xlfuncs.testing import calculate

ROOT = Path(__file__).parents[3]
BOOK = ROOT / "workbooks/staffing.xlsx"
ROWS, MONDAY = 336, 46391


def pasted(calls, handle=180, minutes=30, **inputs):
    """The workbook's results with these rows from 08:00, and the other rows cleared."""

    def column(values):
        return [[value] for value in values] + [[None]] * (ROWS - len(values))

    starts = [MONDAY + (480 + minutes * row) / 1440 for row in range(len(calls))]
    rows = {"starts": starts, "calls": calls, "handle_seconds": [handle] * len(calls)}
    plain = {"patience": "never", "shrinkage": 0, "max_occupancy": 1, "Shifts!B4:F4": None}
    given = plain | rows | {"interval_minutes": minutes} | inputs
    return calculate(BOOK, {k: column(v) if isinstance(v, list) else v for k, v in given.items()})


def erlang_c_level(agents, load=10, answer=20 / 180):
    terms = [load**n / math.factorial(n) for n in range(agents + 1)]
    waiting = terms[-1] * agents / (agents - load)
    return 1 - waiting / (sum(terms[:-1]) + waiting) * math.exp((load - agents) * answer)


def test_the_results_are_those_of_the_agents_scheduled():
    rows = {"own_shrinkage": [None, 0.5], "roster": [20, 24]}
    book = pasted([100, 100], shrinkage=0.3, carry_over="no", **rows)
    assert book["scheduled"][:2] == [[19], [27]]
    # 13.3 and 13.5 agents are on the phones.
    levels = [(1 - part) * erlang_c_level(13) + part * erlang_c_level(14) for part in (0.3, 0.5)]
    assert [level for (level,) in book["service_levels"][:2]] == pytest.approx(levels)
    assert book["overall_service_level"] == pytest.approx(sum(levels) / 2)
    assert book["roster_service_level"] == pytest.approx(
        (erlang_c_level(14) + erlang_c_level(12)) / 2
    )
    assert (book["agent_hours"], book["roster_hours"]) == (23, 22)
    assert book["full_time"] == pytest.approx(23 / 8)
    assert book["status"].startswith("OK")


def test_an_interval_that_a_roster_leaves_blank_has_no_agents():
    book = pasted([100, 100], roster=[14, None], carry_over="no")
    assert book["roster_service_level"] == pytest.approx(erlang_c_level(14) / 2)


@pytest.mark.parametrize("inputs", [{"handle": None, "usual_handle": 180}, {"handle": 180 / 86400}])
def test_a_handle_time_may_be_blank_or_a_time(inputs):
    book = pasted([100, 100], **inputs)
    assert (book["agent_hours"], book["status"][:2]) == (14, "OK")


@pytest.mark.parametrize(
    ("inputs", "fault"),
    [
        ({"minutes": 15, "interval_minutes": 30}, "one length of an interval apart"),
        ({"minutes": 60, "interval_minutes": 30}, "one length of an interval apart"),
        ({"interval_minutes": 0.5}, "Half an hour is 30"),
        ({"handle": 3}, "only a few seconds"),
        ({"handle_seconds": [180, 30, 180, 180]}, "far from the rest"),
        ({"handle": "3:00"}, "handle times are text"),
        ({"starts": ["9:00", "9:30", "10:00", "10:30"]}, "blank or text"),
        ({"starts": [1 + h / 48 for h in (0, 1, 2, 9)], "Shifts!B4": 1}, "need every interval"),
        ({"Intervals!B345": 10}, "below the boxed rows"),
    ],
)
def test_a_slip_fails_the_status(inputs, fault):
    status = pasted([30] * 4, **inputs)["status"]
    assert status.startswith("CHECK")
    assert fault in status


def test_long_calls_are_followed_by_default_and_warned_of_otherwise():
    """Planned as steady states, this day has 1,634 agent-intervals and misses 22 of 40."""
    humps = (
        52 * math.exp(-(((t - 10) / 5) ** 2)) + 35 * math.exp(-(((t - 26) / 6) ** 2))
        for t in range(40)
    )
    day = {"calls": [round(8 + hump) for hump in humps], "handle": 1080, "minutes": 15}
    steady = pasted(**day, carry_over="no")
    assert steady["agent_hours"] == 1634 / 4
    assert "carry over, so the plan is likely to miss" in steady["status"]
    followed = pasted(**day)
    assert followed["made_with"] == "carry-over"
    assert followed["status"].startswith("OK")
    assert followed["agent_hours"] < steady["agent_hours"]
    assert min(level for (level,) in followed["service_levels"][:40]) >= 0.8


def test_a_day_that_never_closes_does_not_open_empty():
    # Calls of an hour at 10 an hour are 10 erlangs all day long, and Erlang C asks for 14.
    assert pasted([5] * 48, handle=3600, carry_over="yes")["scheduled"][:48] == [[14]] * 48
    assert pasted([5] * 47, handle=3600, carry_over="yes")["scheduled"][0] < [7]


def test_the_listed_shifts_cover_every_interval():
    book = calculate(BOOK)
    on_duty = [0] * ROWS
    for _, begins, _, hours, people in (row for row in book["shift_list"][1:] if row[0]):
        first = round(48 * (begins - MONDAY))
        for place in range(first, first + round(2 * hours)):
            on_duty[place] += people
    assert all(duty >= need for duty, (need,) in zip(on_duty, book["scheduled"], strict=True))
    assert book["paid_hours"] == sum(on_duty) / 2
    assert book["full_time"] == book["agent_hours"] / 40


@pytest.mark.parametrize("name", ["staffing.xlsx", "portable/staffing.xlsx"])
def test_the_released_names_and_hours_are_kept(name):
    old, new = (
        openpyxl.load_workbook(ROOT / folder / name, data_only=True)
        for folder in ("tests/released/0.1", "workbooks")
    )
    cells = {key for key, defined in old.defined_names.items() if "!" in defined.attr_text[:12]}
    assert cells - set(definitions()) <= set(new.defined_names)
    for key in ("agent_hours", "erlang_c_hours", "peak_agents", "total_calls"):
        places = ((book, *next(book.defined_names[key].destinations)) for book in (old, new))
        before, after = (book[sheet][cell].value for book, sheet, cell in places)
        assert before == after
