"""The flags of `xlfuncs plan` that set the contract, in the CSV and in the workbook alike."""

import csv
import datetime as dt
import io
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

import xlfuncs
from xlfuncs.cli import main
from xlfuncs.testing import calculate

ROOT = Path(__file__).parents[2]
CALLS = [40, 100, 160, 60]
REPORT = "Time,Calls,AHT\n" + "".join(f"{9 + i}:00,{c},600\n" for i, c in enumerate(CALLS))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r.csv").write_text(REPORT)


def rows(capsys):
    out, err = capsys.readouterr()
    return list(csv.DictReader(io.StringIO(out))), err


@pytest.mark.parametrize(
    ("flags", "option"),
    [
        ("--level answered", {"level": "answered"}),
        ("--max-asa 3", {"max_asa": 3}),
        ("--forecast-error 20%", {"forecast_error": 0.2}),
        ("--concurrency 2.5", {"concurrency": 2.5}),
        ("--room 1 --level answered", {"room": 1, "level": "answered"}),
        ("--carry-over", {"carry_over": True}),
    ],
)
def test_a_flag_is_the_option_of_that_name(flags, option, capsys):
    assert main(["plan", "r.csv", "--csv", "-o", "p.xlsx", "--patience", "60", *flags.split()]) == 0
    printed, err = rows(capsys)
    plain, expected = (
        xlfuncs.agents_needed(CALLS, 60, 600, 0.8, 20, patience_seconds=60, **given).tolist()
        for given in ({}, {"carry_over": "auto"} | option)
    )
    assert [int(row["scheduled"]) for row in printed] == expected != plain
    book = calculate("p.xlsx")
    assert [agents for (agents,) in book["scheduled"]] == expected
    assert f"Level:  {book['overall_service_level']:.1%} answered" in err
    assert book["status"].startswith("OK")


def test_an_endless_mean_wait_spoils_neither_the_csv_nor_the_status(capsys):
    Path("r.csv").write_text("Time,Calls,AHT\n9:00,100,180\n9:30,100,180\n")
    assert main(["plan", "r.csv", "--csv", "-o", "p.xlsx", "--forecast-error", "10"]) == 0
    assert [float(row["mean_wait_seconds"]) for row in rows(capsys)[0]] == [math.inf] * 2
    book = calculate("p.xlsx")
    assert (book["overall_asa"], book["status"][:2]) == ("no limit", "OK")


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--max-asa 15 --forecast-error 10%", "has no bound"),
        ("--concurrency 0.5", "--concurrency"),
        ("--room 1.5", "--room"),
        ("--shifts 8h", "--shifts"),
        ("--shifts 2.5", "not a whole number of 60-minute intervals"),
        ("--shifts 8", "shorter than every shift"),
    ],
)
def test_what_cannot_be_planned_is_refused(flags, reason, capsys):
    assert main(["plan", "r.csv", *flags.split()]) == 1
    assert reason in capsys.readouterr().err
    assert not Path("r-plan.xlsx").exists()


def test_shifts_cover_the_plan(capsys):
    assert main(["plan", "r.csv", "--csv", "-o", "p.xlsx", "--shifts", "2"]) == 0
    printed, err = rows(capsys)
    a, b, c, d = (int(row["scheduled"]) for row in printed)
    # The first and third hours share no shift, and nor do the second and fourth.
    people = max(a + c, b + d)
    assert f"Shifts: {people} shifts, of {2 * people:.1f} paid hours" in err
    book = calculate("p.xlsx")
    assert (book["shifts_worked"], book["paid_hours"]) == (people, 2 * people)


def night_log():
    """A night with one call of 30 s, half an hour with none, and then a morning."""
    lines = ["start,wait,talk,outcome", "2027-03-16 07:10:07,0,30,answered"]
    for call in range(100):
        rest = "45,,abandoned" if call % 10 == 0 else f"{call % 4 * 10},180,answered"
        lines.append(f"2027-03-16 08:{call // 4:02}:{call % 4 * 13:02},{rest}")
    return "\n".join(lines)


def test_the_log_stands_beside_the_plan_and_calls_can_be_pasted_over_it():
    Path("log.csv").write_text(night_log())
    assert main(["plan", "log.csv", "-o", "p.xlsx", "--patience", "never"]) == 0
    book = calculate("p.xlsx")
    # Of the morning's calls 10 hang up and 25 wait 30 s.
    assert book["file_service_level"] == pytest.approx(66 / 101)
    assert book["file_abandoned"] == pytest.approx(10 / 101)
    assert book["file_levels"] == [[1], [None], [0.65]]
    pasted = calculate("p.xlsx", {"calls": [[30], [30], [100]]})
    # Erlang C: 3 erlangs get 54% in 20 s from 4 agents and 81% from 5, and 10 erlangs need 14.
    assert pasted["scheduled"] == [[5], [5], [14]]
    assert pasted["status"].startswith("OK")
    own = calculate("p.xlsx", {"calls": [[30], [30], [100]], "handle_seconds": [[90], [90], [180]]})
    assert own["handle_used"] == [[90], [90], [180]]


def test_short_calls_that_really_happened_are_no_slip():
    Path("r.csv").write_text("Time,Calls,AHT\n9:00,100,180\n9:30,40,30\n")
    assert main(["plan", "r.csv", "-o", "p.xlsx"]) == 0
    assert calculate("p.xlsx")["status"].startswith("OK")
    assert "far from the rest" in calculate("p.xlsx", {"calls": [[100], [50]]})["status"]


def test_a_forecast_s_workbook(capsys):
    weeks = str(ROOT / "examples/weeks.csv")
    assert (
        main(["plan", weeks, "--forecast", "1", "--patience", "150", "--csv", "-o", "p.xlsx"]) == 0
    )
    printed, _ = rows(capsys)
    book = openpyxl.load_workbook("p.xlsx", data_only=True)
    assert book.active.title == "Plan"
    agents = [int(row["scheduled"]) for row in printed]
    days = [agents[first : first + 48] for first in range(0, 336, 48)]
    grid = [[cell.value for cell in column[-48:]] for column in book["Week"]["B:H"]]
    assert grid == days
    assert [cell.value for cell in book["Days"]["C"][3:10]] == [sum(day) / 2 for day in days]
    hours = [row[2].value for row in book["Forecast"][book["Forecast"].tables["usual_week"].ref]]
    assert hours[1:] == ["closed", *["08:00-18:00"] * 5, "08:00-13:00"]


def test_a_long_plan_adds_up_each_day():
    first = dt.datetime(2027, 3, 1, 20)
    starts = [first + dt.timedelta(hours=4 * step) for step in range(6 * 40)]
    lines = (f"{start},{100 + start.day},180" for start in starts)
    Path("r.csv").write_text("\n".join(["Interval start,Calls,AHT", *lines]))
    assert main(["plan", "r.csv", "-o", "p.xlsx"]) == 0
    sheet = openpyxl.load_workbook("p.xlsx", data_only=True)["Days"]
    expected = Counter()
    for start in starts:
        expected[start.date()] += 100 + start.day
    assert {row[0].date(): row[1] for row in sheet.iter_rows(4, values_only=True)} == expected
    book = calculate("p.xlsx", {"week_shown": 6})
    # The sixth week starts on 5 April. The plan ends with the 16:00 of its sixth day.
    agents = [xlfuncs.agents_needed(100 + day, 240, 180, 0.8, 20) for day in range(5, 11)]
    assert [row[1:] for row in book["week_grid"][-2:]] == [[*agents, ""], [*agents[:5], 0, ""]]


def test_the_csv_needs_no_engine():
    hidden = "import sys; sys.modules['wasmtime'] = sys.modules['formulon'] = None"
    words = ["plan", str(ROOT / "examples/weeks.csv"), "--csv", "--forecast", "1", "--shifts", "8"]
    words += ["--patience", "150"]
    code = f"{hidden}; from xlfuncs.cli import main; sys.exit(main({words!r}))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 337), done.stderr


@pytest.mark.release
def test_shifts_that_nobody_asked_for_do_not_refuse_a_fine_grained_plan():
    """Fifteen days of minutes, times the three usual lengths, are past SHIFT_PLAN's limit."""
    first = dt.datetime(2027, 3, 1)
    lines = (f"{first + dt.timedelta(minutes=step)},2,180" for step in range(15 * 1440))
    Path("r.csv").write_text("\n".join(["Interval start,Calls,AHT", *lines]))
    assert main(["plan", "r.csv", "-o", "p.xlsx"]) == 0
    sheet = openpyxl.load_workbook("p.xlsx", data_only=True, read_only=True)["Days"]
    days = [row for row in sheet.iter_rows(4, values_only=True) if row[0]]
    assert [row[1] for row in days] == [2 * 1440] * 15
