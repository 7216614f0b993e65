"""Fitting again to resamples of the data, to show how far a fit can be trusted."""

from contextlib import suppress

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.fitting.families import CANDIDATES, fit_family
from xlfuncs.queueing.fitting.tables import fit_table
from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats

_SEED = 1
_TRIES = 10
"""Resamples for each law, on average, before the data are found too few."""
_ENOUGH_TIMES, _ENOUGH_ENDED = 2000, 200
"""With more than both, the doubt is measured on a part of the data and scaled."""


def fit(family: str, ended: Floats, outlasted: Floats) -> Law:
    """The law of a family, or the table, for durations that ended and that outlasted a time."""
    if family == "table" and (ended.any() or outlasted.any()):
        return fit_table(ended, outlasted)
    return fit_family(family, ended, outlasted)


def refits(
    family: str, ended: Floats, outlasted: Floats, count: int, share: float = 1.0
) -> list[Law]:
    """Laws fitted to `count` resamples, each drawn with replacement and `share` of the size.

    A resample that has no fit, as when nothing in it ended, is drawn again.
    """
    whole = fit(family, ended, outlasted)
    if family == "best":
        family = whole.family if whole.family in CANDIDATES else "gamma"
    times, rng = np.r_[np.sort(ended), np.sort(outlasted)], np.random.default_rng(_SEED)
    laws = []
    for _ in range(_TRIES * (count + _TRIES)):
        rows = rng.integers(len(times), size=round(share * len(times)))
        has_ended = rows < len(ended)
        if has_ended.any():
            with suppress(DomainError):
                laws.append(fit(family, times[rows[has_ended]], times[rows[~has_ended]]))
        if len(laws) == count:
            return laws
    raise DomainError('Too few resamples of these times have a fit. Give more, or try "exp".')


def mean_interval(family: str, ended: Floats, outlasted: Floats) -> Floats:
    """The ends of a 90% interval for the fitted mean, from 200 resamples."""
    if not outlasted.any():
        family = "exp"  # every family keeps the sample's mean, and this one is quickest
    size = len(ended) + len(outlasted)
    share = min(1.0, max(_ENOUGH_TIMES / size, _ENOUGH_ENDED / len(ended)))
    means = [law.mean for law in refits(family, ended, outlasted, 200, share)]
    ends: Floats = np.quantile(means, [0.05, 0.95])
    if share < 1:
        ends = fit(family, ended, outlasted).mean * (ends / np.median(means)) ** share**0.5
    return ends
