"""Draws that belong to a customer: each is a function of a visit's `luck` and of its purpose.

So two designs of a network see the same customers, whatever the order of their events. A law is
drawn from a table of its quantiles, which is exact for fixed times and tables, and keeps the mean
of any other to about a millionth.
"""

from functools import lru_cache

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats, Ints
from xlfuncs.queueing.simulation.source import snapped

FOR_PATIENCE, FOR_DELAY, FOR_ROUTE, FOR_NEXT_VISIT, FOR_SERVICE, FOR_SUCCESS = range(6)
"""Purposes. The last two rise by 2 with each attempt."""

_BITS = 2**62 - 1
"""Cut to these, a product is the same in Python as where it overflows."""
_LEVEL, _TIME, _SLOPE = range(3)
_STEPS = 256
_ENDS = 2.0 ** -np.arange(5, 45, 1 / 8)
_LEVELS = np.concatenate([np.arange(_STEPS) / _STEPS, _ENDS, 1 - _ENDS, [1.0]])
_NODE = 0.5 - 12**-0.5
"""A line through a cell's two Gauss nodes has very nearly the cell's mean."""


def mixed(luck: int, purpose: int) -> int:
    """A new number that looks independent of these two. It follows the mixer of SplitMix64."""
    bits = (luck + (((purpose + 1) * 0x1E3779B97F4A7C15) & _BITS)) & _BITS
    bits = ((bits ^ (bits >> 30)) * 0x3F58476D1CE4E5B9) & _BITS
    bits = ((bits ^ (bits >> 27)) * 0x14D049BB133111EB) & _BITS
    return bits ^ (bits >> 31)


def uniform(luck: int, purpose: int) -> float:
    """From 0 to just under 1."""
    return (mixed(luck, purpose) >> 9) * 2.0**-53


def drawn(knots: Floats, guide: Ints, law: int, luck: int, purpose: int) -> float:
    """A time from the law at this place in `quantile_tables`."""
    level = uniform(luck, purpose)
    knot = guide[law, int(level * _STEPS)]
    while knots[knot + 1, _LEVEL] <= level:
        knot += 1
    time: float = knots[knot, _TIME] + (level - knots[knot, _LEVEL]) * knots[knot, _SLOPE]
    return max(time, 0.0)


@lru_cache(maxsize=8)
def quantile_tables(laws: tuple[Law, ...]) -> tuple[Floats, Ints]:
    """The knots of these laws, one after another, and for each a guide to where a level lies."""
    tables = [_knots(law) for law in laws]
    firsts = np.cumsum([0, *map(len, tables)])
    steps = [np.searchsorted(table[:, _LEVEL], _LEVELS[:_STEPS], "right") - 1 for table in tables]
    return np.concatenate(tables), np.array(steps, dtype=np.int64) + firsts[:-1, None]


def _knots(law: Law) -> Floats:
    """Straight pieces of the quantile function, which break wherever it does."""
    ending = [[1 - law.never, np.inf, 0.0], [2.0, np.inf, 0.0]]
    if law.never == 1:
        return np.array(ending)
    finite = law.finite
    jumped = [finite.cdf(time) + share for time, share in finite.jumps]
    levels = np.unique(np.clip([*_LEVELS, *finite.cdf(finite.kinks), *jumped], 0, 1))
    starts, widths = levels[:-1], np.diff(levels)
    low, high = (finite.tail_point(1 - starts - widths * node) for node in (_NODE, 1 - _NODE))
    high = np.where(np.isfinite(high), high, low)
    rise = (high - low) / (1 - 2 * _NODE)
    times = np.where(rise == 0, snapped(low), low - _NODE * rise)
    share = 1 - law.never
    return np.concatenate([np.stack([starts * share, times, rise / widths / share], 1), ending])
