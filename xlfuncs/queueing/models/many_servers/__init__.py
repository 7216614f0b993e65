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
from xlfuncs.queueing.models.general.relations import Value
from xlfuncs.queueing.models.many_servers import readings
from xlfuncs.queueing.models.many_servers.mesh import OutOfReach
from xlfuncs.queueing.models.many_servers.solver import Size, Solution, Solver
from xlfuncs.queueing.numerics.small_matrices import one_thread

WORST = 0.01
"""The relative error that the method must be able to vouch for."""
SMALL = 1e-3
"""A value below this is judged by its error's share of this. A simulation would do no better."""

SIZES = (
    Size(departures=(3, 3, 1), gap_phases=4, points=5),
    Size(departures=(5, 4, 2, 1), gap_phases=5, points=4),
    Size(departures=(7, 6, 4, 2, 1), gap_phases=6, points=5),
    Size(departures=(9, 9, 6, 4, 2, 1), gap_phases=7, points=4),
)
SIZES_WHEN_SHARP = (
    Size(departures=(5, 5, 2), gap_phases=5, points=4),
    Size(departures=(7, 7, 4, 2), gap_phases=6, points=5),
)
"""A nearly fixed time rings in every departure alike, and further exponentials only add noise."""
_LENIENCE = (0.3, 0.6, 1.0)
"""How far `SMALL` stands in for a value below it, in deciding to go past each later size."""
_FLOOR, _LEAST = 3e-4, 1e-13
"""A relative and an absolute error that two sizes may share."""
_ROUNDED_CORNER = 0.003
"""The same for a fixed service time, for each factor of e by which waiting is rare. From M/D/c."""
_POOLED = 0.25
"""Each relative error is at least this share of the largest among those `_WITH_WAITS`."""
_RARE = 50
"""The waits for each loss from which a loss is rare."""
_LOSSES = ("p_loss", "p_service", "p_abandon", "p_blocked")
_WITH_WAITS = ("p_wait", "mean_wait", "mean_offered_wait")


def fits(queue: Queue) -> bool:
    """Whether the method is for this queue. In a room, patience must have no memory."""
    forgets = queue.patience == NEVER or (
        isinstance(queue.patience, Exponential) and not queue.patience.never
    )
    return queue.load > 0 and (queue.room is None or (queue.rule == "wait" and forgets))


def sharpness(law: Law) -> float:
    """From 0 to 1: how far a law is one fixed time, which exponentials fit only slowly."""
    largest_jump = max((chance for _, chance in law.jumps), default=0.0)
    return max(largest_jump, min(1.0, 1.2 - 6 * law.sd / law.mean))


class _Rung(NamedTuple):
    solution: Solution
    means: readings.Means
    spread: float
    """The standard deviation of the offered wait."""
    imbalance: float

    @classmethod
    def of(cls, solver: Solver, found: Solution) -> "_Rung":
        means = readings.means(solver, found)
        spread = readings.spread(solver, found)
        return cls(found, means, spread, readings.imbalance(solver, found, means))


class _Ladder:
    """A queue's solutions at rising sizes, each found when it is first needed."""

    def __init__(self, queue: Queue) -> None:
        self.solver, self.sharp = Solver(queue), sharpness(queue.service)
        self._rungs: dict[Size, _Rung | None] = {}

    def __iter__(self) -> Iterator[_Rung]:
        solver, guide = self.solver, None
        for size in SIZES_WHEN_SHARP if self.sharp > 0.5 else SIZES:
            if size not in self._rungs:
                with one_thread():
                    found = solver.solve(size, guide)
                    self._rungs[size] = found and _Rung.of(solver, found)
            if (rung := self._rungs[size]) is None:
                return
            guide = guide or rung.solution
            yield rung


@lru_cache(maxsize=512)
def _ladder(queue: Queue) -> _Ladder | None:
    try:
        with one_thread():
            return _Ladder(queue)
    except OutOfReach:
        return None


def _scale(value: float, lenience: float) -> float:
    """What an error in this value is measured against. The rarer, the fewer digits are sought."""
    return value if value >= SMALL else max(value, _LEAST) ** (1 - lenience) * SMALL**lenience


def _apart(coarse: _Rung, fine: _Rung, names: Iterable[str], lenience: float) -> float:
    """The largest relative difference among these measures."""
    pairs = ((coarse.means[name], fine.means[name]) for name in names)
    return max(abs(rough - value) / _scale(value, lenience) for rough, value in pairs)


def _caution(sharp: float, rung: _Rung) -> float:
    """By how much the error can exceed the difference between two sizes.

    Servers with a fixed service time keep their rhythm for as long as they are never idle. No
    short sum of exponentials does, so in a busy queue the sizes approach the truth slowly.
    """
    unbroken = rung.means["p_wait"] ** 2 + 30 * rung.means["p_blocked"]
    return 1 + 2.5 * sharp * min(unbroken, 3.0)


def _size(measure: str, value: float) -> float:
    """What a relative error is a share of."""
    return abs(min(value, 1 - value) if MEASURES[measure].unit == "share" else value)


def _judged_by(measure: str, value: float) -> float:
    """What an error must be small beside. Shares that add up to 1 stand or fall together."""
    if MEASURES[measure].x == "count":
        return max(value, SMALL)
    return _size(measure, value) if measure in ("p_service", "p_loss") else value


def _difference(
    measure: str, value: float, rough: float, coarse: _Rung, fine: _Rung, sharp: float
) -> float:
    """Between a value and its `rough` one. They can agree by chance, so the others count too."""
    in_waits = _apart(coarse, fine, _WITH_WAITS, lenience=1.0)
    if MEASURES[measure].x == "count":  # every count goes by the worst, so that they add up to 1
        shares, others = fine.solution.present, coarse.solution.present
        worst = np.max(np.abs(shares - others) / np.maximum(shares, SMALL), initial=0.0)
        return max(worst, in_waits) * max(value, SMALL)
    size = _size(measure, value)
    # A rare value hangs on the far tail of the wait, which moves far more than its spread does.
    rarity = 1.5 * math.log(max(fine.means["p_wait"] / max(size, _LEAST) / _RARE, 1))
    shape = abs(coarse.spread - fine.spread) / (fine.spread + SMALL)
    shape *= sharp * fine.means["p_wait"] + rarity * (measure in _LOSSES)
    differences = [abs(value - rough), size * max(_POOLED * in_waits, shape)]
    if MEASURES[measure].x == "time":
        # A small share is no surer than the share that finds a server idle.
        drift = abs(fine.solution.at_once - coarse.solution.at_once)
        differences.append(min(drift, size) * (1 - value) ** 2)
    return max(differences)


def _shared(measure: str, ladder: _Ladder, rung: _Rung) -> float:
    """The relative error that the sizes may have in common, and so cannot show."""
    rarity = -math.log(min(max(rung.means["p_wait"], _LEAST), 1.0))
    ripples = 2 * (MEASURES[measure].x == "time")  # a mean averages them out, and a share does not
    corner = _ROUNDED_CORNER * ladder.sharp**2 * (rarity * (measure != "utilisation") + ripples)
    return _FLOOR + corner + 2 * rung.imbalance


@np.errstate(all="ignore")
def value_of(measure: str, queue: Queue, x: float | None) -> Value | None:
    """One measure with its error, or None if the method cannot vouch for it."""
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
    pairs = pairwise((rung, read(rung.solution, rung.means)) for rung in ladder)
    settled, last, left = np.zeros(2), None, 1.0
    for lenience, ((coarse, rough), (fine, value)) in zip(_LENIENCE, pairs, strict=False):
        caution = _caution(ladder.sharp, fine)
        error = caution * _difference(measure, value, rough, coarse, fine, ladder.sharp)
        worst_mean = caution * _apart(coarse, fine, fine.means, lenience)
        doubt = max(error / _scale(_judged_by(measure, value), lenience), worst_mean)
        error += _shared(measure, ladder, fine) * _size(measure, value)
        error += fine.solution.left_out + _LEAST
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
    trusted = value > -error and error <= WORST * max(_judged_by(measure, value), SMALL)
    return Value(max(value, 0.0), error) if trusted else None
