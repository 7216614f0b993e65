"""Any measure of periods that follow each other: exactly where that can be done, or simulated."""

import math
from functools import lru_cache

import numpy as np

from xlfuncs.errors import QueueError
from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.costs import CUSTOMER_SECONDS, in_loops
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import NEVER, Exponential, Law
from xlfuncs.queueing.laws.changing import PERIOD_MEASURES, Periods
from xlfuncs.queueing.models.over_time import cost, starts
from xlfuncs.queueing.models.over_time.course import Question, outcomes
from xlfuncs.queueing.models.over_time.schedule import Period, Schedule, TooMuchWork
from xlfuncs.queueing.simulation.replications import driver
from xlfuncs.queueing.simulation.replications.periods import (
    MAX_CUSTOMERS,
    SimulatedPeriods,
    customers_in,
)

MAX_PERIODS = 20_000
"""A year of half-hours fits."""
EXACT = "Markov chain, by uniformisation"


def _schedule(periods: Periods) -> Schedule | None:
    """The periods as the exact method takes them, or None if it does not apply."""
    patience = periods.patience
    memoryless = patience == NEVER or (isinstance(patience, Exponential) and not patience.never)
    # With endless patience the three rules are one.
    if isinstance(periods.service, Law) or not memoryless:
        return None
    if periods.rule != "wait" and patience != NEVER:
        return None
    room = math.inf if periods.room is None else periods.room
    columns = zip(periods.lengths, periods.rates, periods.service, periods.servers, strict=True)
    return Schedule(
        [
            Period(length, rate, 1 / service, 1 / patience.mean, servers, room)
            for length, rate, service, servers in columns
        ],
        cycle=periods.start == "repeat",
    )


def _exact_seconds(schedule: Schedule, start: int | str, limit: float) -> float:
    if start == "repeat":
        return cost.cycle_seconds(schedule.periods, starts.require_capacity(schedule), limit)
    if isinstance(start, str):
        state = starts.steady(schedule[0])
        start = int((state.busy + state.queued).max())
    return cost.estimated_seconds(schedule.periods, start, limit)


@lru_cache(maxsize=16)
def _choice(periods: Periods, x: float | None) -> tuple[bool, float]:
    """Whether to solve exactly, and the rough cost. Refuses what neither method can take."""
    if schedule := _schedule(periods):
        if (seconds := _exact_seconds(schedule, periods.start, x or 0.0)) <= MAX_CALL_SECONDS:
            return True, seconds
        if not customers_in(periods) <= MAX_CUSTOMERS:
            raise TooMuchWork
    customers = max(driver.USUAL, 2 * driver.BATCHES * min(customers_in(periods), MAX_CUSTOMERS))
    return False, CUSTOMER_SECONDS * customers + 2e-3 * len(periods)


def usual_seconds(periods: Periods, x: float | None) -> float:
    """The rough cost of solving these periods."""
    return in_loops(_choice(periods, x)[1])


class _Solved:
    """The exact method's answers."""

    def __init__(self, periods: Periods, x: float | None) -> None:
        schedule = _schedule(periods)
        assert schedule is not None
        if not isinstance(periods.start, str):
            state = starts.with_present(periods.start, periods.servers[0])
        elif periods.start == "steady":
            state = starts.steady(schedule[0])
        else:
            state = starts.settled_cycle(schedule)
        found, _ = outcomes(schedule, state, [Question(in_time=x)] * len(periods))
        lost = np.minimum(found.blocked + found.abandoned, 1.0)
        mostly_served = (lost < 0.5) & np.isfinite(found.wait)
        self._errors = found.error + starts.CYCLE_ERROR * schedule.cycle
        self._values = {
            "p_service": np.where(mostly_served, 1 - lost, found.served),
            "p_loss": lost,
            "p_blocked": found.blocked,
            "p_abandon": found.abandoned,
            "p_wait": found.delayed,
            "service_level": found.in_time,
            "mean_wait": found.wait,
            "mean_queue": found.mean_queue,
            "utilisation": found.utilisation,
        }

    def column(self, name: str) -> list[Estimate | QueueError]:
        """One measure in each period. A wait without end is infinite."""
        values = self._values[name]
        errors = self._errors * (1 if PERIOD_MEASURES[name].unit == "share" else 1 + 100 * values)
        return [
            Estimate(value, error, EXACT, Basis.EQUATION)
            for value, error in zip(values.tolist(), errors.tolist(), strict=True)
        ]


@lru_cache(maxsize=16)
def solution(periods: Periods, x: float | None) -> _Solved | SimulatedPeriods:
    """The periods solved for every measure, so that further ones cost nothing."""
    exact, _ = _choice(periods, x)
    return _Solved(periods, x) if exact else SimulatedPeriods(periods, x)
