"""`xlfuncs plan --forecast 1` on two public series, week after week. It is no test.

    python -m tests.planner.real_series FOLDER

FOLDER holds the files that docs/performance.md names, which are not part of xlfuncs.
"""

import csv
import datetime as dt
import io
import re
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

from tests.planner.centres import WEEK, replayed, roster_of
from xlfuncs.cli import main

BANK_START, DESK_START = dt.datetime(1999, 1, 3), dt.datetime(2019, 1, 7)
MONTHS = ("january", "february", "march", "april", "may", "june", "july")


def bank_calls(folder):
    """Seconds from BANK_START, and handle times: 0 for a hang-up."""
    calls = []
    for month in MONTHS:
        with (folder / f"{month}.txt").open() as stream:
            for row in csv.DictReader(stream, delimiter="\t"):
                answered = row["outcome"] == "AGENT"
                if answered or (row["outcome"] == "HANG" and int(row["q_time"]) > 0):
                    came = dt.datetime.strptime(row["date"] + row["vru_exit"], "%y%m%d%H:%M:%S")
                    calls.append(
                        ((came - BANK_START).total_seconds(), answered * int(row["ser_time"]))
                    )
    return np.array(sorted(call for call in calls if call[0] >= 0)).T


def desk_hours(folder):
    """The calls in each hour from DESK_START."""
    calls = np.zeros(52 * 168)
    with (folder / "data_calls_tmp.csv").open() as stream:
        for row in csv.DictReader(stream):
            start = dt.datetime.fromisoformat(row["CallsDateTime"])
            if start >= DESK_START:
                calls[(start - DESK_START) // dt.timedelta(hours=1)] += float(row["CallsOffered"])
    return calls


def planned(lines, *flags):
    """What the command prints: the table, and the summary."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "calls.csv").write_text("\n".join(lines))
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = main(["plan", f"{folder}/calls.csv", "--csv", "--forecast", "1", *flags])
    assert status == 0, err.getvalue()
    return out.getvalue(), err.getvalue()


def misses(calls, start, weeks):
    """The misses by day and by hour, as shares of the calls, from twelve weeks of history."""
    came, due = [], []
    for week in weeks:
        hours = range(max(week - 12, 0) * 168, week * 168)
        lines = (f"{start + dt.timedelta(hours=h)},{calls[h]:.0f},180" for h in hours)
        out, _ = planned(["Interval start,Calls offered,AHT", *lines], "--forecast-error", "0")
        due += [float(row["calls"]) for row in csv.DictReader(io.StringIO(out))]
        came += calls[week * 168 : (week + 1) * 168].tolist()
    off = np.subtract(due, came).reshape(-1, 24)
    return f"{np.abs(off.sum(1)).sum() / sum(came):.2%}, {np.abs(off).sum() / sum(came):.2%}"


def service(arrivals, handle, history):
    """The mean hours, promise and result of 23 weeks' plans, and the weeks that reach 80%."""
    rng, found = np.random.default_rng(0), []
    for week in range(6, 29):
        past = (arrivals >= (week - history) * WEEK) & (arrivals < week * WEEK)
        lines = (
            f"{BANK_START + dt.timedelta(seconds=a)},{h:.0f},{'answered' if h else 'abandoned'}"
            for a, h in zip(arrivals[past], handle[past], strict=True)
        )
        out, err = planned(["start,handle_seconds,outcome", *lines], "--patience", "300")
        roster, played = roster_of(out, BANK_START), arrivals // WEEK == week
        own = handle[played]
        own = np.where(own > 0, own, rng.choice(own[own > 0], len(own)))
        waits = replayed(arrivals[played], own, rng.exponential(300, len(own)), roster)
        promised = float(re.search(r"Level: +([0-9.]+)%", err)[1]) / 100
        found.append((sum(roster.values()) / 2, promised, (waits <= 20).mean()))
    hours, promised, achieved = np.transpose(found)
    return (
        f"{hours.mean():.0f} hours, {promised.mean():.1%} promised, {achieved.mean():.1%} achieved,"
        f" {(achieved >= 0.8).sum()} reach 80%, the worst {achieved.min():.0%}"
    )


if __name__ == "__main__":
    source = Path(sys.argv[1])
    arrivals, handle = bank_calls(source)
    print("Bank:", misses(np.bincount(arrivals.astype(int) // 3600), BANK_START, range(6, 29)))
    print("Service desk:", misses(desk_hours(source), DESK_START, range(12, 51)))
    for history in (1, 4):
        print(f"Bank, from {history} week(s):", service(arrivals, handle, history), flush=True)
