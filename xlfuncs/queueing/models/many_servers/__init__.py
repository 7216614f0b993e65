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
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import MEASURES, NEVER, Exponential, Law, Queue
from xlfuncs.queueing.models.general import extremes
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
_FLOOR, _LEAST = 1e-5, 1e-13
"""A relative and an absolute error that two sizes may share."""
_CAUTION = 2.0
"""What a fixed service adds to the factor on the difference between sizes."""
_POOLED = 0.25
"""Two sizes can agree by chance, so each error is at least this share of the typical one."""
_WITH_WAITS = ("p_wait", "mean_wait", "mean_offered_wait")


def fits(queue: Queue) -> bool:
    """Whether the method is for this queue. In a room, it must not matter who has waited how long."""
    forgets = queue.patience == NEVER or (
        isinstance(queue.patience, Exponential) and not queue.patience.never
    )
    return queue.load > 0 and (queue.room is None or (queue.rule == "wait" and forgets))


def sharpness(law: Law) -> float:
    """From 0 to 1: how far a law is one fixed time, which exponentials fit only slowly."""
    largest_jump = max((chance for _, chance in law.jumps), default=0.0)
    return max(largest_jump, min(1.0, 1.5 - 5 * law.sd / law.mean))


class _Rung(NamedTuple):
    solution: Solution
    means: dict[str, float]


class _Ladder:
    """A queue's solutions at rising sizes, each found when it is first needed."""

    def __init__(self, queue: Queue) -> None:
        self.solver = Solver(queue)
        self._rungs: dict[Size, _Rung | None] = {}

    def __iter__(self) -> Iterator[_Rung]:
        for size in SIZES:
            if size not in self._rungs:
                found = self.solver.solve(size)
                self._rungs[size] = found and _Rung(found, readings.means(self.solver, found))
            if (rung := self._rungs[size]) is None:
                return
            yield rung


@lru_cache(maxsize=512)
def _ladder(queue: Queue) -> _Ladder | None:
    return None if extremes.nobody_finishes(queue) else _Ladder(queue)


def _apart(coarse: _Rung, fine: _Rung, names: Iterable[str], small: float) -> float:
    """The largest relative difference among these measures."""
    pairs = ((coarse.means[name], fine.means[name]) for name in names)
    return max(abs(rough - value) / max(value, small) for rough, value in pairs)


@np.errstate(all="ignore")
def value_of(measure: str, queue: Queue, x: float | None) -> Value | None:
    """One measure with its error, or None if the method does not give it."""
    try:
        return _climb(measure, queue, x)
    except np.linalg.LinAlgError:
        return None


def _climb(measure: str, queue: Queue, x: float | None) -> Value | None:
    """Raise the size until it is enough. Where it is nearly so, blend it with the next.

    So the value moves smoothly from one size to another. All the measures without an x go by the
    worst of them, so that they add up as they should.
    """
    if not (ladder := _ladder(queue)) or not (read := readings.reader(ladder.solver, measure, x)):
        return None
    caution = 1 + _CAUTION * sharpness(queue.service)
    is_share = MEASURES[measure].unit == "share"
    read_rungs = ((rung, read(rung.solution, rung.means)) for rung in ladder)
    settled, last, left = np.zeros(2), None, 1.0
    for ((coarse, rough), (fine, value)), small in zip(pairwise(read_rungs), _WORTH_REFINING, strict=False):
        typical = _POOLED * _apart(coarse, fine, _WITH_WAITS, 10 * SMALL) + _FLOOR
        size = abs(min(value, 1 - value) if is_share else value)
        error = caution * max(abs(value - rough), typical * size) + fine.solution.left_out + _LEAST
        doubt = max(error / max(value, small), caution * _apart(coarse, fine, fine.means, small))
        if not math.isfinite(doubt):
            break
        last = np.array([value, error])
        further = min(max(2 * doubt / WORST - 1, 0.0), 1.0)
        further *= further * (3 - 2 * further)
        settled, left = settled + left * (1 - further) * last, left * further
        if not left:
            break
    if last is None:
        return None
    value, error = settled + left * last
    return Value(max(value, 0.0), error) if value > -error else None
