"""Maximum likelihood for the families of laws, with or without censoring."""

import math
import warnings

import numpy as np
from scipy import special

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws import Law, make_law
from xlfuncs.queueing.laws.triangular import Triangular
from xlfuncs.queueing.numerics.arrays import Floats

CANDIDATES = ("exp", "gamma", "lognormal", "weibull")
"""The families that "best" chooses from."""
MAX_SAMPLE = 20_000
"""A larger sample is fitted by this many evenly spaced quantiles."""
DIGITS = 6
_LEAST_LOG = -70_000.0
"""Stands for the logarithm of 0, so that a search can leave a place where a time is impossible."""


def rounded(number: float) -> float:
    return float(f"{number:.{DIGITS}g}")


def fit_family(family: str, ended: Floats, outlasted: Floats) -> Law:
    """`ended` are durations seen to their end. Each of `outlasted` was longer than its value.

    Without censoring the law keeps the sample's mean, on which a queue depends most.
    """
    mean = float(ended.sum() + outlasted.sum()) / len(ended)
    if not mean > 0:
        raise DomainError("All the times are 0.")
    exponential = make_law("exp", (rounded(mean),))
    outlasted = outlasted[outlasted > 0]
    if family == "exp":
        return exponential
    if len(np.unique(ended[ended > 0])) < 3:
        if not outlasted.size and not np.ptp(ended):
            return make_law("fixed", (rounded(mean),))
        if family == "best":
            return exponential
        raise DomainError(f"A {family} law needs at least three different times that ended.")
    share = min(1.0, MAX_SAMPLE / (len(ended) + len(outlasted)))
    share = max(share, min(1.0, 2000 / len(ended)))
    sample = _thinned(ended / mean, share), _thinned(outlasted / mean, share)
    if family == "triangular":
        shape = _fit_triangle(*sample)
        unit = mean if outlasted.size else mean / shape.mean
        return make_law(family, [rounded(unit * time) for time in shape.parameters])
    names = CANDIDATES if family == "best" else ("gamma" if family == "erlang" else family,)
    fits = [fit for name in names if (fit := _fit(name, *sample))]
    if not fits:
        raise DomainError(f'No {family} law fits these times. Try "table" or "exp".')
    _, name, average, cv = min(fits)
    average = average * mean if outlasted.size else mean
    if family == "erlang":
        return make_law("erlang", (rounded(average), max(1, round(cv**-2))))
    return make_law(name, (rounded(average), rounded(average * cv))[: 1 if name == "exp" else 2])


def _thinned(times: Floats, share: float) -> Floats:
    if share == 1 or not times.size:
        return times
    count = math.ceil(len(times) * share)
    return np.sort(times)[((np.arange(count) + 0.5) * len(times) / count).astype(int)]


def _without_zeros(ended: Floats) -> tuple[Floats, int]:
    """The times above 0, and the count of the rest, which were too short for the clock."""
    return ended[ended > 0], int(np.count_nonzero(ended == 0))


def _fit(name: str, ended: Floats, outlasted: Floats) -> tuple[float, str, float, float] | None:
    """The Bayesian information criterion, the name, the mean and the cv."""
    from scipy import optimize, stats  # slow to import

    law = {"lognormal": stats.lognorm, "weibull": stats.weibull_min}.get(name, stats.gamma)
    positive, zeros = _without_zeros(ended)

    def misfit(point: Floats) -> float:
        """Minus the log-likelihood. SciPy's own takes ten times as long."""
        shape, scale = point
        if min(point) <= 0:
            return math.inf
        x, late = positive / scale, outlasted / scale
        if name == "lognormal":
            logs = -((np.log(x) / shape) ** 2) / 2 - np.log(x * (shape * math.sqrt(2 * math.pi)))
            tails = special.log_ndtr(-np.log(late) / shape)
            early = special.ndtr(np.log(x.min()) / shape)
        elif name == "weibull":
            logs, tails = math.log(shape) + (shape - 1) * np.log(x) - x**shape, -(late**shape)
            early = -np.expm1(-(x.min() ** shape))
        else:
            logs = (shape - 1) * np.log(x) - x - math.lgamma(shape)
            tails, early = np.log(special.gammaincc(shape, late)), special.gammainc(shape, x.min())
        terms = logs - math.log(scale), tails, np.full(zeros, np.log(early))
        return -float(np.fmax(np.concatenate(terms), _LEAST_LOG).sum())

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        point = np.ones(2)
        if name == "weibull" or (name != "exp" and (zeros or outlasted.size)):
            point = optimize.fmin(misfit, point, xtol=1e-7, ftol=1e-8, maxfun=2000, disp=False)
        elif name != "exp":
            try:
                point = np.array(law.fit(positive, floc=0)[::2])
            except (stats.FitError, ValueError):
                return None
        score = (1 if name == "exp" else 2) * math.log(len(ended)) + 2 * misfit(point)
        mean, variance = law.stats(point[0], scale=point[1])
        cv = float(np.sqrt(variance) / mean)
    return (score, name, float(mean), cv) if math.isfinite(score) and 1e-3 < cv < 1e3 else None


def _fit_triangle(ended: Floats, outlasted: Floats) -> Law:
    """The likeliest triangular law among those that span all the times."""
    from scipy import optimize  # slow to import

    positive, zeros = _without_zeros(ended)
    least, most = ended.min(), np.r_[ended, outlasted].max()

    def triangle(point: Floats) -> Law:
        low, high = least - point[0] * min(least, most - least), most + point[2] * (most - least)
        return Triangular(low, min(low + point[1] * (high - low), high), high)

    @np.errstate(divide="ignore")
    def misfit(point: Floats) -> float:
        law = triangle(point)
        terms = law.density(positive), law.tail(outlasted), law.cdf([positive.min()] * zeros)
        return -float(np.fmax(np.log(np.concatenate(terms)), _LEAST_LOG).sum())

    # The likelihood has a corner wherever the mode meets a time, so the search starts twice.
    bounds = [(0, 1), (0, 1), (0, None)]
    found = (
        optimize.minimize(misfit, (0.3, mode, 0.3), method="Nelder-Mead", bounds=bounds)
        for mode in (0.25, 0.75)
    )
    return triangle(min(found, key=lambda search: search.fun).x)
