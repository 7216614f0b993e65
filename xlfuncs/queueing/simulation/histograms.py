"""Measures that need a run's histograms: pmfs of the number present, and quantiles of the wait."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation.estimates import MIN_EVENTS, Ratio, half_width, ratio_estimate
from xlfuncs.queueing.simulation.first_come import BINS_PER_E, wait_at_bin


class Histograms(NamedTuple):
    """Of one class, with a row for each batch. Columns past the last that was used are left off."""

    present: Floats
    """The time with each number of the class present."""
    everyone: Floats
    """The same for all classes together."""
    overflow: int
    """The count whose column also holds every greater count."""
    waits: Floats
    """The customers served, by the bin of their wait or of their whole time."""
    bounds: tuple[float, float]
    """The least and the most that this could be."""
    customers: float
    method: str

    def present_pmf(self, count: int) -> Estimate | QueueError:
        """The share of time with this many of the class present."""
        return self._share("present_pmf", self.present, slice(count, count + 1))

    def busy_pmf(self, count: int, servers: int) -> Estimate | QueueError:
        """The share of time with this many servers busy, whoever they serve."""
        if count > servers:
            return Estimate(0.0, 0.0, "certain")
        columns = slice(count, None if count == servers else count + 1)
        return self._share("busy_pmf", self.everyone, columns)

    def _share(self, name: str, times: Floats, columns: slice) -> Estimate | QueueError:
        if (
            columns.start >= self.overflow + (columns.stop is None)
            and times.shape[1] > self.overflow
        ):
            return DomainError(f"The simulator counts up to {self.overflow - 1:,} present.", "x")
        above, below = times[:, columns].sum(axis=1), times.sum(axis=1)
        # A spell at one count lasts for about half the gap between arrivals.
        spells = np.ceil(2 * self.customers * above / below.sum())
        ratio = Ratio(above, below, spells, "spells at that count")
        return ratio_estimate(name, ratio, self.customers, self.method)

    def quantile(self, share: float) -> Estimate | QueueError:
        """The time that this share of those served do not exceed, in the unit of the run."""
        within = np.cumsum(self.waits, axis=1)
        return quantile_of(within, share, wait_at_bin, self.method, self.bounds)


def quantile_of(
    within: Floats,
    share: float,
    start_of: Callable[[int], float],
    method: str,
    bounds: tuple[float, float] = (0.0, math.inf),
) -> Estimate | QueueError:
    """A quantile, from each batch's count up to each bin. Bin 0 holds the times of 0."""
    served, reached = within[:, -1], within.sum(axis=0)
    total = float(served.sum())
    if total * (1 - share) < MIN_EVENTS:
        return DomainError(
            f"Of the {total:,.0f} customers served in the simulation, too few take longer than"
            " that to place it. Lower x, or simulate more customers.",
            "x",
        )

    def wait_at(level: float) -> float:
        count = min(max(level, 0.0), 1.0) * total
        if not (place := int(np.searchsorted(reached, count))):
            return 0.0
        inside = (count - reached[place - 1]) / (reached[place] - reached[place - 1])
        start, end = start_of(place), start_of(place + 1)
        start, end = max(start, bounds[0]), min(end, bounds[1])
        return min(start + inside * (end - start), end)

    slack = half_width(within[:, np.searchsorted(reached, share * total)], served)
    low, wait, high = (wait_at(share + step) for step in (-slack, 0.0, slack))
    error = max(high - wait, wait - low) + wait / BINS_PER_E
    return Estimate(wait, error, method, Basis.SIMULATION)


def trimmed(histogram: Floats) -> Floats:
    """A copy without the unused columns at its end."""
    used = np.flatnonzero(histogram.any(axis=0))
    return histogram[:, : used[-1] + 1 if used.size else 1].copy()
