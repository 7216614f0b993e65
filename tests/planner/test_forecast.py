"""`xlfuncs plan --forecast`, judged by replaying the next week's calls against its plan."""

import csv
import datetime as dt
import io
import re
from pathlib import Path

import numpy as np
import pytest

from tests.planner.centres import (
    ALWAYS,
    MONDAY,
    OFFICE,
    WEEK,
    Centre,
    as_log,
    as_report,
    replayed,
    roster_of,
)
from xlfuncs.cli import main
from xlfuncs.planner.replay import Callers, waits_until_answered

SUNDAY_TO_FRIDAY = {**dict.fromkeys((6, 0, 1, 2, 3), (7, 24, 1.0)), 4: (7, 14, 0.7)}
CENTRES = {
    "an office": (Centre(), 1, as_log),
    "Sunday to Friday noon": (Centre(days=SUNDAY_TO_FRIDAY, error=0.2), 2, as_log),
    "always open": (Centre(days=ALWAYS), 2, as_report),
    "tiny": (Centre(peak=3), 4, as_log),
    "large, with busy Mondays": (Centre(peak=600, days={**OFFICE, 0: (8, 18, 1.3)}), 3, as_report),
    "an early Friday": (Centre(days={**OFFICE, 4: (8, 17, 1.0)}), 2, as_report),
    "after a holiday": (Centre(holidays=(9,)), 2, as_report),
    "long calls at night": (Centre(peak=200, days=ALWAYS, evening_handle=320), 3, as_report),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(capsys, text, *flags, status=0):
    Path("calls.csv").write_text(text)
    assert main(["plan", "calls.csv", "--csv", "--patience", "300", *flags]) == status
    return capsys.readouterr()


def column(printed, name):
    return np.array([float(row[name] or "nan") for row in csv.DictReader(io.StringIO(printed))])


def in_time(arrivals, handle, roster):
    patience = np.random.default_rng(0).exponential(300, len(arrivals))
    return replayed(arrivals, handle, patience, roster) <= 20


@pytest.mark.parametrize("name", CENTRES)
def test_the_plan_serves_the_weeks_that_follow(name, capsys):
    centre, weeks, form = CENTRES[name]
    arrivals, handle = centre.calls(weeks + 3, seed=1)
    past = arrivals < weeks * WEEK
    out, _ = planned(capsys, form(arrivals[past], handle[past]), "--forecast", "4")
    roster = roster_of(out)
    assert 0.8 <= in_time(arrivals[~past], handle[~past], roster).mean() <= 0.9
    rates = np.concatenate([centre.rates(day) for day in range(7)])
    assert [agents > 0 for agents in roster.values()] == [rates[p % 336] > 0 for p in roster]
    assert column(out, "calls").sum() == pytest.approx(4 * rates.sum(), rel=0.1)


def test_it_beats_a_copy_of_last_week(capsys):
    arrivals, handle = Centre(peak=40, error=0.2).calls(5, seed=2)
    past = arrivals < WEEK
    levels = []
    for flags in ((), ("--forecast", "1")):
        out, err = planned(capsys, as_log(arrivals[past], handle[past]), *flags)
        assert ("add --forecast 1" in err) == (not flags)
        week = {place % 336: agents for place, agents in roster_of(out).items()}
        roster = {place: week.get(place % 336, 0) for place in range(5 * 336)}
        levels.append(in_time(arrivals[~past], handle[~past], roster).mean())
    assert levels[1] > max(levels[0] + 0.02, 0.8)


@pytest.mark.parametrize("error", [0, 0.15, 0.3])
def test_the_forecast_error_is_what_chance_does_not_explain(error, capsys):
    _, err = planned(
        capsys, as_report(*Centre(peak=200, error=error).calls(3, 3)), "--forecast", "1"
    )
    assert int(re.search(r"forecast error of (\d+)%", err)[1]) == pytest.approx(100 * error, abs=4)


def test_a_burst_and_a_freak_handle_time_are_not_repeated(capsys):
    arrivals, handle = Centre().calls(1, seed=4)
    handle[(arrivals // 1800) == 17] = 30
    burst = 86_400 + 16 * 3600 + np.linspace(0, 1799, 200)
    text = as_report(np.r_[arrivals, burst], np.r_[handle, np.full(200, 200)])
    out, err = planned(capsys, text, "--forecast", "1")
    assert column(out, "calls").max() < 75
    assert np.nanmin(column(out, "handle_seconds")) > 180
    assert "The first is 2027-03-02 16:00" in err


@pytest.mark.parametrize("form", [as_log, as_report])
def test_the_trial_is_the_plan_that_the_earlier_weeks_give(form, capsys):
    arrivals, handle = Centre(peak=150, days=ALWAYS).calls(2, seed=5)
    past = arrivals < WEEK
    out, err = planned(capsys, form(arrivals[past], handle[past]), "--forecast", "1")
    assert "too short to try" in err
    roster = roster_of(out)
    _, err = planned(capsys, form(arrivals, handle), "--forecast", "1")
    assert f"would have had {sum(roster.values()) / 2:,.1f} hours" in err
    assert f"({(~past).sum():,} came)" in err
    level = float(re.search(r"and answered ([0-9.]+)%", err)[1]) / 100
    assert level == pytest.approx(in_time(arrivals[~past], handle[~past], roster).mean(), abs=0.025)


def test_the_replay_agrees_with_one_by_events():
    rng = np.random.default_rng(6)
    servers = rng.integers(1, 9, 40).tolist()
    callers = Callers(np.sort(rng.uniform(0, 40 * 1800, 2000)), *rng.exponential(200, (2, 2000)))
    expected = replayed(*callers, dict(enumerate(servers)))
    assert waits_until_answered(callers, servers, 1800) == pytest.approx(expected)


def test_the_replay_with_no_room_is_erlang_b():
    rng = np.random.default_rng(7)
    callers = Callers(
        np.sort(rng.uniform(0, 2e4, 40_000)), rng.exponential(1, 40_000), np.full(40_000, 9.0)
    )
    # Two lines that are offered two erlangs lose 2 / (1 + 2 + 2).
    assert np.isinf(waits_until_answered(callers, [2], 2e4, room=0)).mean() == pytest.approx(
        0.4, abs=0.01
    )


def test_the_weeks_start_after_the_last_day(capsys):
    out, _ = planned(capsys, as_report(*Centre().calls(1, seed=8)), "--forecast", "2")
    header, first, *rest = out.splitlines()
    assert header.startswith("start,calls,handle_seconds,scheduled,agents,agents_exact,")
    assert first.startswith((MONDAY + dt.timedelta(days=5)).isoformat())
    assert len(rest) == 2 * 336 - 1


@pytest.mark.parametrize(
    ("centre", "weeks", "until", "flags", "warning"),
    [
        (Centre(holidays=(2,)), 1, 7, (), "only Wednesday had few calls"),
        (Centre(days=ALWAYS), 1, 6.5, (), "only part of a Sunday"),
        (Centre(), 1, 7, ("--max-asa", "15", "--patience", "never"), "cannot allow for the"),
        (Centre(error=0.6), 2, 14, (), "the forecast is rough"),
    ],
)
def test_doubts_are_told(centre, weeks, until, flags, warning, capsys):
    arrivals, handle = centre.calls(weeks, seed=9)
    kept = arrivals < until * 86_400
    _, err = planned(capsys, as_report(arrivals[kept], handle[kept]), "--forecast", "1", *flags)
    assert any(line.startswith("Check") and warning in line for line in err.splitlines()), err


def test_a_rise_in_the_last_week_is_told(capsys):
    (before, first), (after, last) = Centre().calls(3, 10), Centre(peak=85).calls(1, 11)
    text = as_report(np.r_[before, after + 3 * WEEK], np.r_[first, last])
    _, err = planned(capsys, text, "--forecast", "1")
    assert re.search(r"Check: The last week had \+[23]\d% calls", err)
    assert "Check: Tried on the file's last week" in err


@pytest.mark.parametrize(
    ("text", "weeks", "status", "reason"),
    [
        (
            "Date,Time,Calls,AHT\n2027-03-16,9:00,60,180\n2027-03-16,9:30,60,180",
            "1",
            2,
            "too short",
        ),
        ("Time,Calls,AHT\n9:00,60,180\n9:30,60,180", "1", 2, "needs full dates"),
        *(("", weeks, 1, "weeks from 1 to 53") for weeks in ("0", "1.5", "54", "next")),
    ],
)
def test_what_cannot_be_forecast_is_refused(text, weeks, status, reason, capsys):
    out, err = planned(capsys, text, "--forecast", weeks, status=status)
    assert not out
    assert reason in err


def weeks_of(*centres, seed=12):
    """A report with a week from each centre. None is a week that is missing."""
    parts = [
        np.add(centre.calls(1, seed + week), [[week * WEEK], [0]])
        for week, centre in enumerate(centres)
        if centre
    ]
    return np.hstack(parts)


def by_weekday(printed):
    """The calls of a week's forecast, from Monday."""
    first = dt.datetime.fromisoformat(printed.splitlines()[1].split(",")[0])
    return np.roll(column(printed, "calls").reshape(7, -1).sum(axis=1), first.weekday())


def due(centre):
    return np.array([centre.rates(day).sum() for day in range(7)])


USUAL = Centre(peak=100, error=0.05)
CHANGED = {
    "a week is missing": [USUAL, None, USUAL],
    "all but the last week are long ago": [USUAL, USUAL, *[None] * 9, USUAL],
    "Sunday has opened": [USUAL] * 4 + [Centre(100, {**OFFICE, 6: (10, 16, 0.6)}, error=0.05)] * 2,
    "Friday has grown": [USUAL] * 4 + [Centre(100, {**OFFICE, 4: (8, 18, 1.6)}, error=0.05)] * 2,
    "Monday has tripled": [USUAL] * 2 + [Centre(100, {**OFFICE, 0: (8, 18, 3)}, error=0.05)] * 2,
    "Tuesday has closed": [USUAL] * 4 + [Centre(100, {**OFFICE, 1: (0, 0, 0)}, error=0.05)] * 2,
    "all days have fallen": [USUAL] * 4 + [Centre(peak=60, error=0.05)] * 2,
}


@pytest.mark.parametrize("name", CHANGED)
def test_the_forecast_is_of_the_centre_as_it_is_now(name, capsys):
    out, _ = planned(capsys, as_report(*weeks_of(*CHANGED[name])), "--forecast", "1")
    assert by_weekday(out) == pytest.approx(due(CHANGED[name][-1]), rel=0.07)


@pytest.mark.parametrize("growth", [1.02, 0.96])
def test_a_trend_is_followed_and_the_promise_kept(growth, capsys):
    centres = [Centre(peak=300 * growth**week, error=0) for week in range(7)]
    arrivals, handle = weeks_of(*centres)
    past = arrivals < 6 * WEEK
    out, err = planned(capsys, as_report(arrivals[past], handle[past]), "--forecast", "2")
    next_week = column(out, "calls").reshape(14, -1)[:7]
    assert next_week.sum() == pytest.approx(due(centres[-1]).sum(), rel=0.015)
    promised = float(re.search(r"Level: +([0-9.]+)%", err)[1]) / 100
    achieved = in_time(arrivals[~past], handle[~past], roster_of(out)).mean()
    assert achieved == pytest.approx(promised, abs=0.03)


@pytest.mark.parametrize(("peaks", "least"), [([200], 15), ([200, 240, 170, 230, 180], 12)])
def test_the_error_includes_the_change_from_week_to_week(peaks, least, capsys):
    text = as_report(*weeks_of(*(Centre(peak=peak, error=0) for peak in peaks)))
    _, err = planned(capsys, text, "--forecast", "1")
    assert least <= int(re.search(r"forecast error of (\d+)%", err)[1]) <= 25


@pytest.mark.parametrize("days", [33, 29])
def test_a_jump_of_an_hour_asks_for_the_zone(days, capsys):
    """Paris is an hour ahead of UTC until 28 March 2027, and then two."""
    arrivals, handle = weeks_of(*[USUAL] * 5)
    arrivals, handle = arrivals[arrivals < days * 86_400], handle[arrivals < days * 86_400]
    text = as_report(arrivals - np.where(arrivals < 27 * 86_400, 3600, 7200), handle)
    _, err = planned(capsys, text, "--forecast", "1", status=2)
    assert "2027-03-29" in err
    assert "--zone AREA/CITY" in err
    out, _ = planned(capsys, text, "--forecast", "1", "--zone", "Europe/Paris")
    assert {place % 48 for place, agents in roster_of(out).items() if agents} == set(range(16, 36))
