"""Which histograms a run of a network keeps, so that one run can answer for any x."""

import math
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws.network import Network

_GRIDS = (
    (*range(100, 200), *range(200, 500, 2), *range(500, 1000, 5)),
    range(100, 1000, 10),
    (100, 120, 150, 200, 250, 300, 400, 500, 600, 800),
)
"""The leading digits of the marks, finest first. They are round, as the x of most questions is."""
_MOST_CELLS = 2**22
MOST_PRESENT = 2**20
"""Visits in progress at once."""


class Watch(NamedTuple):
    """The times to count against, and the histogram of each queue that has one."""

    marks: tuple[float, ...]
    waits: tuple[tuple[int, int], ...]
    totals: tuple[tuple[int, int], ...]
    is_fine: bool = False
    """Whether the marks are close enough to place a quantile."""

    @property
    def shape(self) -> tuple[int, int]:
        """Histograms, and bins in each."""
        return 1 + max((h for _, h in self.waits + self.totals), default=0), len(self.marks) + 1


def watching_times(network: Network, marks: tuple[float, ...]) -> Watch:
    """The waits in every queue and the totals from every entry, against just these times."""
    count = len(network.queues)
    totals = tuple((queue, count + place) for place, queue in enumerate(network.entries))
    return Watch(marks, tuple((queue, queue) for queue in range(count)), totals)


def watching_all(network: Network) -> Watch:
    """The same, against as many marks as memory allows."""
    return _with_grid(network, watching_times(network, ()))


def watching_total(network: Network, entry: int | None) -> Watch:
    """One total alone, which leaves memory for finer marks."""
    entries = network.entries if entry is None else [entry]
    return _with_grid(network, Watch((), (), tuple((queue, 0) for queue in entries)))


def _with_grid(network: Network, watch: Watch) -> Watch:
    services = [queue.service.mean for queue in network.queues]
    whole_way = sum(services) + sum(queue.delay.mean for queue in network.queues)
    longest = 100 * whole_way + network.duration if network.day else 1e4 * whole_way
    powers = range(math.floor(math.log10(min(services) / 100)), math.ceil(math.log10(longest)))
    rows = 32 * network.periods if network.day else 64
    for grid in _GRIDS:
        if rows * watch.shape[0] * len(grid) * len(powers) <= _MOST_CELLS:
            marks = np.outer(10.0 ** np.array(powers), np.array(grid) / 100).ravel()
            return watch._replace(marks=(0.0, *marks.tolist()), is_fine=grid is _GRIDS[0])
    return watch._replace(marks=(0.0,))
