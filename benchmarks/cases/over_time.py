"""Traffic that changes."""

import os
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import xlfuncs
from benchmarks.harness import (
    Figure,
    Ratio,
    Row,
    child_cost,
    nudged,
    peak_megabytes,
    peer,
    require_agreement,
    seconds,
)
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import NEVER
from xlfuncs.queueing.laws.changing import Periods
from xlfuncs.queueing.simulation.replications.periods import SimulatedPeriods

_QUARTERS, _HALVES = np.arange(40), np.arange(48)
TRIAL_DAY = np.round(
    8 + 52 * np.exp(-(((_QUARTERS - 10) / 5) ** 2)) + 35 * np.exp(-(((_QUARTERS - 26) / 6) ** 2))
)
"""Calls of 18 minutes in 40 quarter-hours."""
_TWO_PEAKS = (
    0.05 + 0.95 * np.exp(-(((_HALVES - 22) / 7) ** 2)) + np.exp(-(((_HALVES - 34) / 5) ** 2)) / 2
)
"""A day that never closes, with 1 at its height."""
_PLAN = (
    "import xlfuncs; from benchmarks.cases.over_time import TRIAL_DAY as calls;"
    " xlfuncs.agents_needed(calls, 15, 1080, 0.8, 20, carry_over=True)"
)
_SIMULATION = (
    "import xlfuncs;"
    " xlfuncs.queue_over_time('all', 5, [2, 6, 3], 'lognormal(2,1)', 'fixed(3)', [4, 8, 5])"
)


def _plan(calls: Any, minutes: int, handle: int, patience: int | None = None) -> Any:
    terms = (nudged(calls), minutes, handle, 0.8, 20)
    return xlfuncs.staff_plan(*terms, patience_seconds=patience or "never", carry_over=True)[
        "agents"
    ]


def _replications_needed(agents: Any, half_width: float) -> float:
    """For the trial day's noisiest service level. The noise is the model's, so our run shows it."""
    servers, rates = tuple(map(int, agents)), tuple(TRIAL_DAY / 15)
    run = SimulatedPeriods(Periods((15.0,) * 40, rates, servers, (18.0,) * 40, NEVER), 1 / 3)
    errors = [row.error for row in run.column("service_level") if isinstance(row, Estimate)]
    return run.replications * (max(errors) / half_width) ** 2


def _beside_ciw() -> Row:
    agents = xlfuncs.agents_needed(TRIAL_DAY, 15, 1080, 0.8, 20)
    day = {"calls": TRIAL_DAY.tolist(), "agents": agents.astype(int).tolist()}
    ciw = peer("day", day | {"minutes": 15, "handle": 18})
    require_agreement("Calls in the trial day", TRIAL_DAY.sum(), ciw["calls"], 0.03)
    needed = _replications_needed(agents, half_width=0.01)
    ours = seconds(
        lambda: xlfuncs.staff_result(nudged(TRIAL_DAY), 15, 1080, agents, 20, carry_over=True)
    )
    other = f"Ciw, {needed:,.0f} replications"
    case = "The trial day, exactly, beside ±0.01 in each service level"
    return Ratio(case, ours, ciw["seconds"] * needed, other, 1 / 1000)


def _days(count: int) -> None:
    rates, servers = np.tile(8 * _TWO_PEAKS, count), np.tile(np.ceil(44 * _TWO_PEAKS + 2), count)
    xlfuncs.queue_over_time("service_level", 30, nudged(rates), 5, 5, servers, x=1 / 3)


def _growth() -> Iterator[Row]:
    short, long = (seconds(partial(_days, count), repeat=1) for count in (7, 70))
    yield Ratio("Ten weeks of half-hours", long, short, "one week", 12)
    short, long = (peak_megabytes(partial(_days, count)) for count in (7, 70))
    yield Figure("Further memory for each half-hour", 1e3 * (long - short) / (63 * 48), "kB", 2)


def measure() -> Iterator[Row]:
    yield Figure(
        "Planning the trial day", seconds(partial(_plan, TRIAL_DAY, 15, 1080)), at_most=0.2
    )
    for patience, words in ((None, "nobody hangs up"), (300, "300 s of patience")):
        for case, calls, most in (
            ("a week of half-hours", np.tile(260 * _TWO_PEAKS, 7), 2),
            ("a day of half-hours", 2920 * _TWO_PEAKS, 3),
        ):
            plan = partial(_plan, calls, 30, 300, patience)
            case = f"Planning {case}, up to {plan().max():.0f} agents, {words}"
            yield Figure(case, seconds(plan, repeat=2, warm=False), at_most=most)
    yield from _growth()
    with patch.dict(os.environ, NUMBA_DISABLE_JIT="1"):
        yield Figure("Without Numba: planning the trial day", child_cost("-c", _PLAN)[0], at_most=5)
        yield Figure("Without Numba: a simulated day", child_cost("-c", _SIMULATION)[0])
    yield _beside_ciw()
