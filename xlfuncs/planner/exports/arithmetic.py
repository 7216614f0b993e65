"""What the columns of a sample show about each other, whatever their headers say."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from xlfuncs.planner.exports.sample import Glance
from xlfuncs.queueing.numerics.arrays import Floats

MATTERS = 0.05
"""A reading that changes the calls, the handle time or the hours by more is worth a question."""
_MOST_COLUMNS = 14


def agree(one: Floats, other: Floats, slack: float | Floats = 0.01) -> bool:
    """Whether two columns are equal in nine rows of ten. Blanks and zeros prove nothing."""
    told = np.isfinite(one + other) & ((one != 0) | (other != 0))
    return bool(told.sum() > 1 and np.mean((np.abs(one - other) <= slack)[told]) >= 0.9)


def added(columns: Sequence[Glance]) -> Floats:
    return np.sum([column.sizes for column in columns], axis=0)


def addends(whole: Glance, others: Sequence[Glance], slack: float = 0.01) -> list[Glance]:
    """The fewest columns that add up to `whole`, largest first. Empty if none do."""
    totals = {c: c.sizes.sum() for c in others if 0 < c.sizes.sum() < whole.sizes.sum()}
    smaller = sorted(totals, key=totals.__getitem__, reverse=True)[:_MOST_COLUMNS]
    wanted = whole.sizes.sum()
    for count in range(2, 6):
        for parts in combinations(smaller, count):
            near = abs(sum(map(totals.__getitem__, parts)) - wanted) < MATTERS * wanted
            if near and agree(whole.sizes, added(parts), slack):
                return list(parts)
    return []


def factors(total: Glance, others: Sequence[Glance]) -> tuple[Glance, Glance] | None:
    """The mean and the count of which `total` is the product, but for the mean's rounding."""
    smaller = [c for c in others if 0 < c.sizes.sum() < total.sizes.sum()][:_MOST_COLUMNS]
    for mean, count in product(smaller, repeat=2):
        if count.usual < mean.usual and agree(total.sizes, mean.sizes * count.sizes, count.sizes):
            return mean, count
    return None


def spread(values: Floats, per: Floats | float = 1.0) -> float:
    """How much some positive numbers vary, or their ratios to others: 0.1 is by about a tenth."""
    good = (values > 0) & (np.asarray(per) > 0)
    logs = np.log(values[good] / np.broadcast_to(per, values.shape)[good])
    return float(np.ptp(np.percentile(logs, [20, 80]))) if good.sum() > 3 else np.nan


def is_total_of(times: Floats, calls: Floats) -> bool | None:
    """Whether times grow with the calls, as a total does and a mean does not. None if unclear."""
    if not (good := (times > 0) & (calls > 0)).any():
        return False
    usual, each = np.median(times[good]), np.median(times[good] / calls[good])
    if (calls[good] == 1).all() or (each < 10 <= usual <= 3600 and not spread(times, calls) < 0.02):
        return False
    if usual > 3600 and 10 <= each <= 3600:
        return True
    as_mean, as_total = spread(times[good]), spread(times, calls)
    is_clear = max(as_mean, as_total) > max(0.1, 1.5 * min(as_mean, as_total))
    return as_total < as_mean if is_clear else None


def covers(whole: Floats, part: Floats) -> bool:
    """Whether one count could include another: it is never smaller, and they move together."""
    apart = spread(whole, part) > max(0.3, 0.8 * spread(part))
    is_larger = np.mean(whole >= part) > 0.95 and part.sum() < whole.sum() < 2 * part.sum()
    return bool(is_larger and not apart)


def moves_with(one: Floats, calls: Floats) -> bool:
    """Whether a column rises and falls with the calls, as a count of some of them would."""
    return bool(min(len({*one}), len({*calls})) > 1 and np.corrcoef(one, calls)[0, 1] > 0.3)
