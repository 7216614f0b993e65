"""A steady run of one queue, or of priority classes, with sums for each stretch of arrivals."""

import math
from collections.abc import Sequence

import numpy as np

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.laws.network import Network, Pool, Station
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.compiler import runnable
from xlfuncs.queueing.simulation import first_come
from xlfuncs.queueing.simulation.core.engine import Engine, Options, Timeline
from xlfuncs.queueing.simulation.core.state import RULES, Feed, Stretch, Tallies
from xlfuncs.queueing.simulation.source import BLOCK, Customers, Source
from xlfuncs.queueing.simulation.sums import COLUMNS

ROWS = 64
MAX_LINE = 2**19
"""Customers who can stand in line, shared among the classes. Each has at least a quarter."""
_COUNTED_LINE, _MOST_COUNTED = 2**14, 2**16
"""The census has columns for a line this long, and at most this many in all."""


def is_in_order(classes: Sequence[Queue], order: str) -> bool:
    """Whether each customer's fate is known on arrival, so that no line is kept."""
    return order == "fcfs" and len(classes) == 1


def join_rows(*tables: Floats) -> None:
    """Joins the ROWS of each table in pairs, which frees half of them."""
    for table in tables:
        table[:, : ROWS // 2] = table[:, :ROWS:2] + table[:, 1:ROWS:2]
        table[:, ROWS // 2 :] = 0.0


class System:
    """One run in progress. A longer run has the same rows, each a longer one.

    `census` and `waits` are histograms by class and row. They have a single, unused column unless
    the run is made `with_histograms`. The census has one more class, for all of them together.
    `with_service`, the second is of whole times in the system.
    """

    def __init__(
        self,
        classes: Sequence[Queue],
        x: Sequence[float],
        *,
        order: str,
        preempt: bool,
        seed: int,
        stretch: int,
        with_histograms: bool,
        with_service: bool,
    ) -> None:
        servers, room = classes[0].servers, classes[0].room
        self.rule, self.x, self.preempt, self.stretch = classes[0].rule, x, preempt, stretch
        self.source = Source(classes, seed)
        self.sums = np.zeros((len(classes), ROWS, COLUMNS))
        self.count, self.forgot_at, self.now = 0, 0, 0.0
        self.in_order = is_in_order(classes, order)
        self.with_histograms, self.with_service = with_histograms, with_service
        self.most_present = first_come.UNLIMITED if room is None else servers + room
        counting = with_histograms or room is not None
        likely = min(servers, 2 * sum(queue.load for queue in classes)) + _COUNTED_LINE
        counts = min(int(likely), self.most_present + 2, _MOST_COUNTED) if with_histograms else 1
        self.census = np.zeros((len(classes) + 1, ROWS, counts))
        self.waits = np.zeros((len(classes), ROWS, first_come.WAIT_BINS if with_histograms else 1))
        if self.in_order:
            self.free, self.present = np.zeros(servers), np.zeros(1, dtype=np.int64)
            self.leaving = np.zeros(min(self.most_present, servers + MAX_LINE) * counting)
            return
        each = {place: place for place in range(len(classes)) if with_histograms}
        self.space = max(MAX_LINE // len(classes), 8 * BLOCK)
        options = Options(
            order=order,
            preempt=preempt and len(classes) > 1,
            timed=counting,
            offers=True,
            takes_census=with_histograms,
            x=x,
            waits_histograms={} if with_service else each,
            totals_histograms=each if with_service else {},
            space=self.space,
        )
        queues = tuple(
            Station(queue.service, queue.patience, queue.rule, room, priority=place)
            for place, queue in enumerate(classes)
        )
        timeline = Timeline([Stretch(end=math.inf, row=0)], np.array([[servers]]))
        self.engine = Engine(Network(queues, (Pool(servers),)), timeline, options, seed)
        self.tallies = Tallies(self.sums, first_come.BIN_ENDS, self.waits, self.census)

    def fill_rows(self) -> None:
        """Run until every row holds a full stretch of arrivals."""
        while self.count < ROWS * self.stretch:
            row, done = divmod(self.count, self.stretch)
            new = self.source.take(self.stretch - done)
            (self._serve_in_order if self.in_order else self._serve_by_events)(new, row)
            self.count += len(new.times)
            self.now = float(new.times[-1])
        if not self.in_order:
            self.engine.forget_leavers(self.tallies, self.count - 2 * self.stretch)

    def double_stretch(self) -> None:
        """Join the rows in pairs, which frees half of them."""
        join_rows(self.sums, self.census, self.waits)
        self.stretch *= 2
        if not self.in_order:
            self.engine.halve_rows()

    def _serve_in_order(self, new: Customers, row: int) -> None:
        wanted = slice(None if self.with_histograms else 0)
        runnable(first_come.first_come)(
            new.times,
            new.services,
            new.patiences,
            self.now,
            RULES[self.rule],
            self.x[0],
            self.free,
            self.sums[0, row],
            self.most_present,
            self.leaving,
            self.present,
            self.census[0, row, wanted],
            self.waits[0, row, wanted],
            self.with_service,
        )

    def _serve_by_events(self, new: Customers, row: int) -> None:
        longest = max(queue.length for queue in self.engine.state.queues)
        if longest > self.space - 5 * BLOCK and self.count >= self.forgot_at + 4 * BLOCK:
            self.forgot_at = self.count
            self.engine.forget_leavers(self.tallies, self.count)
        self.engine.clock.row = row
        self.engine.run(Feed(*new, until=float(new.times[-1])), self.tallies)
