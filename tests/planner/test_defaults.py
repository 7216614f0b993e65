"""Plans made with no options, judged by a replay that shares no code with xlfuncs."""

import csv
import datetime as dt
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

import xlfuncs
from tests.planner.centres import MONDAY, replayed
from xlfuncs.cli import main
from xlfuncs.testing import calculate

SAMPLES = Path(__file__).parent / "samples/plans"
CASES = [json.loads(line) for line in (SAMPLES / "cases.jsonl").read_text().splitlines()]
HOURS = np.arange(20) / 2
TWO_PEAKS = 0.15 + np.exp(-(((HOURS - 2.5) / 1.2) ** 2)) + 0.6 * np.exp(-(((HOURS - 7) / 1.5) ** 2))
ROUND_THE_CLOCK = 0.6 + 0.4 * np.cos((np.arange(48) - 44) * np.pi / 24)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def report(calls, handle, first=8):
    starts = (MONDAY + dt.timedelta(hours=first + place / 2) for place in range(len(calls)))
    rows = (f"{start},{count:.0f},{handle}" for start, count in zip(starts, calls, strict=True))
    Path("r.csv").write_text("\n".join(["Interval start,Calls offered,AHT (seconds)", *rows]))
    return "r.csv"


def planned(capsys, file, *flags):
    """The calls and agents of each interval, the level that is promised, and the summary."""
    assert main(["plan", str(file), "--csv", *flags]) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    calls, agents = np.array([[float(r["calls"]), float(r["scheduled"])] for r in rows]).T
    return calls, agents, float(re.search(r"Level: +([0-9.]+)%", err)[1]) / 100, err


def achieved(calls, handle, agents, *, days, patience=None, error=0, cycle=False, minutes=30):
    """The share answered in 20 s in each interval and in all, over so many random days."""
    rng, count, scale = np.random.default_rng(1), len(calls), 30 / minutes
    # Days that close lie far apart, and the last agents stay until nobody waits.
    length = count if cycle else count + 100
    factors = rng.gamma(error**-2, error**2, days) if error else np.ones(days)
    rates = np.outer(factors, np.pad(calls, (0, length - count))).ravel()
    places = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    roster = np.tile(np.pad(agents, (0, length - count), "edge"), days + 1)
    limits = patience(rng, len(places)) if patience else np.full(len(places), np.inf)
    waits = replayed(
        1800 * np.sort(places + rng.random(len(places))),
        scale * rng.exponential(handle, len(places)),
        scale * limits,
        dict(enumerate(roster.tolist())),
    )
    counted = places >= 2 * length * cycle
    met, places = (waits <= 20 * scale)[counted], places[counted] % length
    return np.bincount(places, met) / np.maximum(np.bincount(places), 1), met.mean()


def lognormal_patience(rng, count):
    """With a mean of 120 s and a standard deviation of 180 s."""
    variance = np.log(1 + 1.5**2)
    return rng.lognormal(np.log(120) - variance / 2, np.sqrt(variance), count)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_samples(case, capsys):
    calls, agents, level, err = planned(capsys, SAMPLES / case["file"], *case.get("options", ()))
    assert calls.sum() == pytest.approx(case["calls"], rel=case.get("calls_tolerance", 0))
    assert agents.max() <= case.get("most_present", np.inf)
    assert level >= 0.8
    if "mean_handle_seconds" in case:
        assert f"handle time of {case['mean_handle_seconds']:,.0f} s" in err
    if case.get("replay"):
        each, overall = achieved(calls, 1000, agents, days=200, minutes=15)
        assert each.min() > 0.72
        assert overall == pytest.approx(level, abs=0.025)


@pytest.mark.parametrize(
    ("handle", "peak", "days"), [(60, 240, 40), (300, 120, 100), (1800, 30, 400), (10_800, 9, 900)]
)
@pytest.mark.parametrize("doubted", [False, True], ids=["plain", "a law and an error"])
def test_a_day_gets_what_it_is_promised(handle, peak, days, doubted, capsys):
    flags = ("--patience", "lognormal(120,180)", "--forecast-error", "5%") * doubted
    calls, agents, level, _ = planned(capsys, report(peak * TWO_PEAKS, handle), *flags)
    given = {"patience": lognormal_patience, "error": 0.05} if doubted else {}
    each, overall = achieved(calls, handle, agents, days=days, **given)
    assert 0.8 <= level < 0.9
    assert overall == pytest.approx(level, abs=0.02)
    assert each[calls >= 5].min() > 0.7


def test_a_day_that_never_closes_opens_as_it_ends(capsys):
    calls, agents, level, _ = planned(capsys, report(12 * ROUND_THE_CLOCK, 3600, first=0))
    each, overall = achieved(calls, 3600, agents, days=600, cycle=True)
    assert overall == pytest.approx(level, abs=0.02)
    assert each.min() > 0.75


def test_without_carry_over_each_interval_is_a_steady_state(capsys):
    calls, agents, level, err = planned(capsys, SAMPLES / "long-calls.csv", "--no-carry-over")
    assert agents.tolist() == [xlfuncs.agents_needed(n, 15, 1000, 0.8, 20) for n in calls]
    really = float(re.search(r"and ([0-9.]+)% when calls carry over", err)[1]) / 100
    _, overall = achieved(calls, 1000, agents, days=200, minutes=15)
    assert really == pytest.approx(overall, abs=0.025)
    assert really < 0.8 < level


@pytest.mark.parametrize(("handle", "way"), [(60, "steady states"), (1800, "carry-over")])
def test_the_summary_and_the_workbook_say_how_the_plan_was_made(handle, way, capsys):
    _, agents, level, err = planned(capsys, report(30 * TWO_PEAKS, handle), "-o", "p.xlsx")
    book = calculate("p.xlsx")
    assert f"Method: {way}," in err
    assert (book["made_with"], book["status"][:2]) == (way, "OK")
    assert [count for (count,) in book["scheduled"]] == agents.tolist()
    assert book["overall_service_level"] == pytest.approx(level, abs=5e-4)


def test_shifts_run_round_a_week_that_never_closes(capsys):
    # 14 shifts of 12 hours fill a week, but of 10 hours it takes 17, and 5 for any two days.
    _, agents, _, err = planned(capsys, report([20] * 336, 180, first=0), "--shifts", "10")
    assert set(agents) == {4}
    assert "Shifts: 68 shifts, of 680.0 paid hours" in err


def test_five_hundred_agents_get_what_they_are_promised(capsys):
    calls, agents, level, _ = planned(capsys, report(300 * TWO_PEAKS, 3600), "--patience", "120")
    each, overall = achieved(
        calls, 3600, agents, days=100, patience=lambda rng, count: rng.exponential(120, count)
    )
    assert agents.max() > 480
    assert overall == pytest.approx(level, abs=0.02)
    assert each.min() > 0.72


def test_a_centre_too_large_to_follow_is_told_what_to_do(capsys):
    file = report(np.tile(2e6 * ROUND_THE_CLOCK, 7), 300, first=0)
    assert main(["plan", file, "--csv"]) == 1
    assert "--no-carry-over" in capsys.readouterr().err
    assert "answered in 20 s as steady states\n" in planned(capsys, file, "--no-carry-over")[3]
