"""GI/GI/c+GI under any rule, by an expansion about servers that are independent.

1. `work` finds the work that an arrival brings, and `phases` fits its tail with exponentials.
2. `expansion` writes the state of all the busy servers in a few dozen terms, however many they are.
3. `levels` solves the states with an idle server, and `sweep` the offered wait, on panels from
   `mesh`. With a `room`, the levels go on until it is full.
4. `solver` joins those at one size, and `readings` takes the measures from the result.

This file raises the size until two in a row agree. Their difference is the estimate of the error.
Times are in mean service times.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from xlfuncs.queueing.laws import MEASURES, NEVER, Exponential, Queue
from xlfuncs.queueing.models.general.relations import Value
from xlfuncs.queueing.models.many_servers import readings
from xlfuncs.queueing.models.many_servers.solver import Size, Solution, Solver

WORST = 0.01
"""The relative error that the method must be able to vouch for."""
SMALL = 1e-4
"""A value below this is judged by its error's share of this. A simulation would do far worse."""

SIZES = (
    Size(departures=(3, 3), gap_phases=4, points=5),
    Size(departures=(5, 5, 2), gap_phases=5, points=4),
    Size(departures=(7, 7, 4, 2), gap_phases=6, points=5),
    Size(departures=(9, 9, 6, 4, 2), gap_phases=7, points=4),
)
_WORTH_REFINING = (1e-8, 1e-6, SMALL)
"""What stands for `SMALL` in deciding whether to go past the second size, the third, and so on."""
_LEFT_OUT = 1e-12
_FLOOR = 1e-5


def fits(queue: Queue) -> bool:
    """Whether the method is for this queue. In a room, it must not matter how long each has waited."""
    forgets = queue.patience == NEVER or (
        isinstance(queue.patience, Exponential) and not queue.patience.never
    )
    return queue.load > 0 and (queue.room is None or (queue.rule == "wait" and forgets))


class _Ladder:
    """A queue's solutions at rising sizes, each found when it is first needed."""

    def __init__(self, queue: Queue) -> None:
        self.solver = Solver(queue)
        self._rungs: dict[int, tuple[Solution, dict[str, float]] | None] = {}

    def rung(self, place: int) -> tuple[Solution, dict[str, float]] | None:
        """The solution at one size, with its measures."""
        if place not in self._rungs:
            found = self.solver.solve(SIZES[place]) if place < len(SIZES) else None
            self._rungs[place] = found and (found, readings.means(self.solver, found))
        return self._rungs[place]


@lru_cache(maxsize=512)
def _ladder(queue: Queue) -> _Ladder:
    return _Ladder(queue)
