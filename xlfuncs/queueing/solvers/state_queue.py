"""Any measure of a queue whose rate of joining depends on the number present."""

from collections.abc import Sequence

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import MEASURES, Law, queue_of
from xlfuncs.queueing.laws.measures import checked_x
from xlfuncs.queueing.models.general.by_state import Solution, solution
from xlfuncs.queueing.models.general.joining import ListedJoining
from xlfuncs.queueing.models.general.relations import QUANTILES
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.solvers import reneging
from xlfuncs.queueing.solvers.distributions import (
    STATE_INTEGRALS,
    Pmf,
    quantile,
    solved_pmf,
)

MAX_LISTED = 10_000
"""Rates for states with a queue, not counting repeats of the last."""


class StateQueue:
    """Exponential service in order of arrival, under the rule wait. The last rate holds on."""

    def __init__(
        self, rates: Sequence[float], mean_service: float, patience: float | Law, servers: float
    ) -> None:
        # No state past a rate of 0 is ever reached.
        reached = list(rates[: rates.index(0) + 1] if 0 in rates else rates)
        while len(reached) > 1 and reached[-1] == reached[-2]:
            reached.pop()
        if len(reached) > servers + MAX_LISTED:
            raise DomainError(
                f"It lists more than the limit of {MAX_LISTED:,} rates beyond the servers.",
                "arrival_rates",
            )
        if max(reached) * mean_service > reneging.MAX_LOAD:
            raise DomainError(
                f"A load is above the limit of {reneging.MAX_LOAD:,.0f} erlangs.", "arrival_rates"
            )
        self._mean = mean_service
        self._in_the_end = queue_of(reached[-1], mean_service, patience, servers)
        unit = reneging.in_service_times(self._in_the_end)
        loads = tuple(rate * mean_service for rate in reached)
        self._joining = ListedJoining(unit.patience, unit.servers, loads) if loads[0] else None

    def solve(self, measure: str, x: float | None) -> Estimate:
        """One measure, in the queue's own time unit."""
        if self._joining is None:  # nobody ever comes
            return reneging.solve(measure, self._in_the_end, x)
        traits, x = MEASURES[measure], checked_x(measure, self._in_the_end.servers, x)
        if traits.x == "count" or measure == "p_empty":
            shares = self.pmf(measure, np.array([x if traits.x else 0.0]))
            value = float(shares.values[0])
            return Estimate(value, value * shares.relative_error, shares.method)
        if measure in QUANTILES and x is not None:
            served = self._number("p_service", None)
            found = quantile(x, served, lambda time: self._number(QUANTILES[measure], time))
            if found is None:
                raise DomainError("It is too close to 1 for the time to be found.", "x")
        else:
            found = self._number(measure, x / self._mean if traits.x and x is not None else None)
        return reneging.in_own_unit(measure, found, self._mean)

    def pmf(self, measure: str, counts: Floats) -> Pmf:
        """`present_pmf` or `busy_pmf` at whole counts, from one solution."""
        if self._joining is None:
            return Pmf((counts == 0).astype(float), 0.0, STATE_INTEGRALS)
        return solved_pmf(self._solved(None), counts, busy=measure == "busy_pmf")

    def _number(self, measure: str, x: float | None) -> Estimate:
        return Estimate(*self._solved(x).measures(x)[measure], STATE_INTEGRALS)

    def _solved(self, x: float | None) -> Solution:
        if (found := solution(self._joining, x)) is None:
            raise DomainError(
                "The waits are too long, against the gaps between services, to be worked out.",
                "arrival_rates",
            )
        return found
