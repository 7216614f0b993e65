"""The state of a run: the servers, the line, and the sums for each stretch of arrivals."""

from collections.abc import Sequence

import numpy as np

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.numerics.compiler import runnable
from xlfuncs.queueing.simulation import loops
from xlfuncs.queueing.simulation.source import BLOCK, Customers, Source

ORDERS = {
    "fcfs": loops.BY_CLASS,
    "lcfs": loops.LAST_COME,
    "random": loops.RANDOM,
    "edf": loops.BY_DEADLINE,
}
ROWS = 64
MAX_LINE = 2**19
"""Customers who can stand in line, shared among the classes. Each has at least a quarter."""
_COUNTED_LINE, _MOST_COUNTED = 2**14, 2**16
"""The census has columns for a line this long, and at most this many in all."""
RULES = {"wait": loops.WAIT, "hold": loops.HOLD, "aware": loops.AWARE}


def is_in_order(classes: Sequence[Queue], order: str) -> bool:
    """Whether each customer's fate is known on arrival, so that no line is kept."""
    return order == "fcfs" and len(classes) == 1


class System:
    """One run in progress. Its memory is fixed: a longer run has the same rows, each a longer one.

    `census` and `waits` are histograms by class and row. They have a single, unused column unless
    the run is made `with_histograms`. The census has one more class, for all of them together.
    """

    def __init__(
        self,
        classes: Sequence[Queue],
        x: float,
        *,
        order: str,
        preempt: bool,
        seed: int,
        stretch: int,
        with_histograms: bool,
        with_service: bool,
    ) -> None:
        self.with_service = with_service
        self.servers, self.rule = classes[0].servers, RULES[classes[0].rule]
        self.x, self.order, self.preempt, self.stretch = x, ORDERS[order], preempt, stretch
        self.source = Source(classes, seed, choose=order == "random")
        self.sums = np.zeros((len(classes), ROWS, loops.COLUMNS))
        self.count, self.forgot_at, self.now = 0, 0, 0.0
        self.in_order, self.with_histograms = is_in_order(classes, order), with_histograms
        room = classes[0].room
        self.most_present = loops.UNLIMITED if room is None else self.servers + room
        counting = with_histograms or room is not None
        self.present = np.zeros((len(classes) + 1) * counting, dtype=np.int64)
        self.changed = np.zeros(len(classes) + 1)
        likely = min(self.servers, 2 * sum(queue.load for queue in classes)) + _COUNTED_LINE
        counts = min(int(likely), self.most_present + 2, _MOST_COUNTED) if with_histograms else 1
        self.census = np.zeros((len(classes) + 1, ROWS, counts))
        self.waits = np.zeros((len(classes), ROWS, loops.WAIT_BINS if with_histograms else 1))
        if self.in_order:
            self.free = np.zeros(self.servers)
            self.leaving = np.zeros(min(self.most_present, self.servers + MAX_LINE) * counting)
            return
        self.space = np.full(len(classes), max(MAX_LINE // len(classes), 8 * BLOCK), dtype=np.int64)
        size = int(self.space.sum()) + self.servers + 1
        self.people = np.zeros((size, loops.FIELDS))
        self.items, places = np.zeros((2, loops.LISTS, size), dtype=np.int64)
        self.sizes = np.zeros(loops.LISTS, dtype=np.int64)
        self.items[loops.SPARE], self.sizes[loops.SPARE] = np.arange(size)[::-1], size
        self.state = self.space, self.people, np.zeros((loops.LISTS, size)), self.items, places

    def fill_rows(self) -> None:
        """Run until every row holds a full stretch of arrivals."""
        while self.count < ROWS * self.stretch:
            row, done = divmod(self.count, self.stretch)
            self._admit(self.source.take(self.stretch - done), row)
        if not self.in_order:
            self._forget(self.count - 2 * self.stretch)

    def double_stretch(self) -> None:
        """Join the rows in pairs, which frees half of them."""
        for table in (self.sums, self.census, self.waits):
            table[:, : ROWS // 2] = table[:, ::2] + table[:, 1::2]
            table[:, ROWS // 2 :] = 0.0
        self.stretch *= 2
        if not self.in_order:
            for kind in (loops.LINE, loops.BUSY):
                self.people[self.items[kind, : self.sizes[kind]], loops.ROW] //= 2

    def _admit(self, new: Customers, row: int) -> None:
        if self.in_order:
            rest = self.now, self.rule, self.x, self.free, self.sums[0, row]
            wanted = slice(None if self.with_histograms else 0)
            histograms = self.census[0, row, wanted], self.waits[0, row, wanted], self.with_service
            counts = self.most_present, self.leaving, self.present, *histograms
            runnable(loops.first_come)(new.times, new.services, new.patiences, *rest, *counts)
        else:
            if self.space.min() < 5 * BLOCK and self.count >= self.forgot_at + 4 * BLOCK:
                self._forget(self.count)
            place = self.now, self.count, row
            setting = self.servers, self.rule, self.order, self.preempt, self.x
            loop = runnable(loops.any_order)
            tallies = self.most_present, self.present, self.changed, self.census, self.waits
            taken = loop(
                *new,
                *place,
                *setting,
                *self.state,
                self.sizes,
                self.sums,
                *tallies,
                self.with_service,
            )
            assert taken == len(new.times)
        self.count += len(new.times)
        self.now = float(new.times[-1])

    def _forget(self, last: int) -> None:
        self.forgot_at = self.count
        setting = self.now, last, self.rule, self.order, self.x
        runnable(loops.forget_leavers)(*setting, *self.state, self.sizes, self.sums)
