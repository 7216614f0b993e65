"""The course of one replication through some periods: its warm-up, and its arrivals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats, Ints
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.engine import Timeline
from xlfuncs.queueing.simulation.core.state import Stretch
from xlfuncs.queueing.simulation.estimates import NotSettled, half_width

EXTRA_ROWS = 4
"""After a row of sums for each period, there is one for all that follows them. The last three are
for the warm-up: its first quarter, its second, and its second half."""
_EARLY, _MIDDLE, _LATE = -3, -2, -1
SHARED_OUT = 10
"""A run is shared among the periods, so a negligible value is this much larger than for one."""
_MOST_STRETCHES = 1_000_000


class Course(NamedTuple):
    """The stretches of one replication. The first `arriving` of them are counted or warm up."""

    period: Ints
    """Whose rates and servers each stretch has."""
    lengths: Floats
    rows: Ints
    arriving: int

    def timeline(self, rosters: Ints, slowness: Floats | None = None) -> Timeline:
        """As the event core takes it, given a row for each period. The last servers stay."""
        period = np.append(self.period, self.period[-1])
        columns = (
            np.append(self.lengths.cumsum(), math.inf),
            np.append(self.rows, len(rosters)),
            period,
            np.ones(len(period)) if slowness is None else slowness[period],
        )
        return Timeline(list(map(Stretch, *(column.tolist() for column in columns))), rosters)

    def poisson_arrivals(
        self, generator: np.random.Generator, means: Floats, replications: int
    ) -> tuple[Ints, Ints, Floats]:
        """The replication, stretch and time of each arrival, given the mean number by stretch."""
        # One Poisson stream runs through them all: the whole part of a point is its replication.
        points = generator.standard_exponential(generator.poisson(means.sum() * replications) + 1)
        points = points.cumsum()
        points = np.minimum(points[:-1] * (replications / points[-1]), replications * (1 - 1e-15))
        runs, used = points.astype(np.int64), np.flatnonzero(means)
        shares = np.append(0.0, means[used].cumsum())
        places = np.interp(points - runs, shares / shares[-1], np.arange(len(shares)))
        whole = np.minimum(places.astype(np.int64), len(used) - 1)
        stretches, edges = used[whole], np.append(0.0, self.lengths.cumsum())
        times = edges[stretches] + (places - whole) * self.lengths[stretches]
        return runs, stretches, np.minimum(times, np.nextafter(edges[1:], 0)[stretches])


def course_of(period_lengths: Sequence[float], start: int | str, warm_up: float) -> Course:
    """The course for a start that is "steady", "repeat", or anything that needs no warm-up."""
    count, lengths = len(period_lengths), np.array(period_lengths, dtype=float)
    each = np.arange(count, dtype=np.int64)
    warming = np.array([_EARLY, _MIDDLE, _LATE, _LATE]) + count + EXTRA_ROWS
    if start == "steady":
        period = np.concatenate([np.zeros(4, dtype=np.int64), each])
        lengths = np.concatenate([np.full(4, warm_up / 4), lengths])
        return Course(period, lengths, np.concatenate([warming, each]), count + 4)
    if start != "repeat":
        return Course(each, lengths, each, count)
    # Twice as many cycles are counted as warm up, and more follow, in which the last waits end.
    quarter = math.ceil(min(warm_up / 4 / lengths.sum(), _MOST_STRETCHES))
    if 16 * quarter * count > _MOST_STRETCHES:
        raise NotSettled(
            "The cycle is too short, against the time that it takes to settle.", "start"
        )
    size = quarter * count
    rows = [warming.repeat(size), np.tile(each, 8 * quarter), np.full(4 * size, count)]
    period = np.tile(each, 16 * quarter)
    return Course(period, lengths[period], np.concatenate(rows), 12 * size)


def warm_up_for(law: Law) -> float:
    """Long enough for all but a thousandth of the work then in progress to have begun inside it."""
    time = 16 * law.mean
    while law.excess(time) > 1e-3 * law.mean and time < 1e10 * law.mean:
        time *= 2
    return time


def is_drifting(sums: Floats) -> bool:
    """Whether the second half of the warm-up differs from the quarter before it.

    `sums` are by batch and queue. With more queues to look at, it takes a larger change.
    """
    strictness = 1.5 + 0.15 * math.log(sums.shape[1])
    elapsed = sums[:, 0, :, col.ELAPSED].mean(axis=0)
    for queue in range(sums.shape[1]):
        visits = np.maximum(sums[:, queue, :, col.ARRIVALS].mean(axis=0), 1e-9)
        for column in (col.QUEUE_TIME, col.LINE_TIME, col.BUSY_TIME, col.DELAYED):
            per = visits if column == col.DELAYED else elapsed
            before, after = (sums[:, queue, row, column] / per[row] for row in (_MIDDLE, _LATE))
            change = after - before
            noise = strictness * half_width(change, np.ones(len(change)))
            if abs(change.mean()) > max(noise, 0.002 * after.mean(), 1e-4):
                return True
    return False


def widest_share(sums: Floats) -> float:
    """The widest interval among the usual shares, from sums whose first index is the batch."""
    seen, counts = sums[..., col.ARRIVALS, None], sums[..., [col.SERVED, col.DELAYED, col.BLOCKED]]
    mean_seen = np.maximum(seen.mean(axis=0), 1e-9)
    residuals = counts - seen * counts.mean(axis=0) / mean_seen
    return float((2 * residuals.std(axis=0) / mean_seen).max()) / math.sqrt(len(sums))
