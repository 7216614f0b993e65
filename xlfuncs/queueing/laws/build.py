"""Checks a family's parameters, and returns the one form that all spellings of the law share."""

import math
from collections.abc import Sequence
from itertools import pairwise

from xlfuncs.errors import DomainError, InputError
from xlfuncs.queueing.laws.base import Law
from xlfuncs.queueing.laws.piecewise import NEVER, Fixed, Table, Uniform
from xlfuncs.queueing.laws.smooth import Exponential, Gamma, Hyperexponential, Lognormal, Weibull
from xlfuncs.queueing.laws.triangular import Triangular

FAMILIES = {
    "fixed": ("value",),
    "exp": ("mean",),
    "erlang": ("mean", "k"),
    "gamma": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "weibull": ("mean", "sd"),
    "hyperexp": ("mean", "sd"),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "table": ("t0", "s0", "t1", "s1", "…"),
    "poisson": ("rate",),
    "never": (),
}
"""The parameters of each family, in order."""

MAX_MAGNITUDE = 1e50
"""A parameter other than 0 lies between 1/this and this, so third moments cannot overflow."""
MAX_CV = 1000.0
"""sd/mean lies between 1/this and this, or is 0. It also limits Erlang phases to its square."""
MAX_TABLE_POINTS = 2000
"""The most points in a table law: about as many as the text of one cell can hold."""

_SAME = 1e-13
"""Parameters that differ by less than this share differ only by rounding."""


def make_law(family: str, parameters: Sequence[float] = (), never: float = 0.0) -> Law:
    """The law of a family, in its simplest form.

    >>> make_law("gamma", (2, 2)).text, make_law("table", (0, 1, 1, 0.75, 4, 0)).text
    ('exp(2)', 'uniform(0,4)')
    """
    values = [float(p) + 0.0 for p in parameters]
    _check_count(family, len(values))
    for value in values:
        if not value >= 0:
            raise DomainError(f"The numbers in a law cannot be negative, but one is {value:g}.")
        if value > MAX_MAGNITUDE or 0 < value < 1 / MAX_MAGNITUDE:
            raise DomainError(
                f"{value:g} is outside the limits of {1 / MAX_MAGNITUDE:g} to {MAX_MAGNITUDE:g}. "
                'Change the time unit, or write "never" for endless patience.'
            )
    if not 0 <= never <= 1:
        raise DomainError(f"The share that never leaves is from 0 to 1, not {never:g}.")
    law = _build(family, values, float(never))
    return NEVER if law.never == 1 else law


def _check_count(family: str, count: int) -> None:
    if family not in FAMILIES:
        raise InputError(f'"{family[:40]}" is not a law. Use one of {", ".join(FAMILIES)}.')
    names = FAMILIES[family]
    form = f"{family}({','.join(names)})"
    hint = "With a decimal comma, use semicolons: gamma(1,5; 0,8) or exp(1,5;)."
    if family == "table":
        if count == 0 or count % 2:
            raise InputError(f"{form} takes pairs of a time and a share. {hint}")
        if count > 2 * MAX_TABLE_POINTS:
            raise DomainError(f"A table may have at most {MAX_TABLE_POINTS:,} points.")
    elif count > len(names):
        raise InputError(f"{form} was given {count} numbers, which is too many. {hint}")
    elif count < len(names):
        raise InputError(f"{form} lacks its {names[count]}.")


def _build(family: str, values: list[float], never: float) -> Law:
    match family, values:
        case "never", _:
            return NEVER
        case "poisson", [rate]:
            return Exponential(1 / rate, never=never) if rate else NEVER
        case "fixed", [value]:
            return Fixed(value, never=never)
        case "exp", [mean]:
            return _from_moments("gamma", mean, mean, never)
        case "erlang", [mean, k]:
            if not k.is_integer() or not 1 <= k <= MAX_CV**2:
                raise DomainError(
                    f"In erlang(mean,k), k is a whole number from 1 to {MAX_CV**2:,.0f}, not {k:g}."
                    " Use gamma(mean,sd) for the shapes between."
                )
            return _from_moments("gamma", mean, mean / math.sqrt(k), never)
        case "uniform", [low, high]:
            if low > high:
                raise DomainError(f"uniform(low,high) has low {low:g} above high {high:g}.")
            return Uniform(low, high, never=never) if low < high else Fixed(low, never=never)
        case "triangular", [low, mode, high]:
            if not low <= mode <= high:
                raise DomainError(
                    f"In triangular(low,mode,high) the numbers must not fall, but they are {low:g},"
                    f" {mode:g} and {high:g}."
                )
            return Triangular(*values, never=never) if low < high else Fixed(low, never=never)
        case "table", _:
            return _table(values[::2], values[1::2], never)
    return _from_moments(family, values[0], values[1], never)


def _from_moments(family: str, mean: float, sd: float, never: float) -> Law:
    if family == "hyperexp" and sd < mean * (1 - _SAME):
        raise DomainError("hyperexp(mean,sd) needs an sd of at least the mean. Use gamma(mean,sd).")
    if sd == 0:
        return Fixed(mean, never=never)
    if not mean / MAX_CV * (1 - _SAME) <= sd <= mean * MAX_CV * (1 + _SAME):
        raise DomainError(
            f"The sd of a {family} law must be 0, or {1 / MAX_CV:g} to {MAX_CV:g} times the mean."
        )
    if family == "lognormal":
        return Lognormal(mean, sd, never=never)
    if abs(sd - mean) <= _SAME * mean:
        return Exponential(mean, never=never)
    if family == "gamma":
        return Gamma(mean, sd, never=never).scaled(1.0)  # gives Erlang laws one sd
    return (Weibull if family == "weibull" else Hyperexponential)(mean, sd, never=never)


def _table(times: list[float], shares: list[float], never: float) -> Law:
    if max(shares) > 1:
        raise DomainError(f"Shares in a table run from 1 down to 0, but one is {max(shares):g}.")
    if any(b < a for a, b in pairwise(times)):
        raise DomainError("The times in a table must be in rising order.")
    if any(b > a for a, b in pairwise(shares)):
        raise DomainError("A table gives the share still left at each time, which cannot rise.")
    if never:
        shares = [1.0 if s == 1 else never + (1 - never) * s for s in shares]
    if shares[-1] == 1:
        return NEVER
    points = [(0.0, 1.0), *zip(times, shares, strict=True)]
    first = max(i for i, (_, share) in enumerate(points) if share == 1)
    last = min(i for i, (_, share) in enumerate(points) if share == shares[-1])
    corners: list[tuple[float, float]] = []
    for point in points[first : last + 1]:
        while len(corners) > 1 and _in_line(corners[-2], corners[-1], point):
            corners.pop()
        corners.append(point)
    if len(corners) == 2:
        return _build("uniform", [corners[0][0], corners[1][0]], shares[-1])
    return Table(tuple(t for t, _ in corners), tuple(s for _, s in corners), never=shares[-1])


def _in_line(a: tuple[float, float], b: tuple[float, float], c: tuple[float, float]) -> bool:
    left, right = (b[0] - a[0]) * (b[1] - c[1]), (c[0] - b[0]) * (a[1] - b[1])
    return abs(left - right) <= _SAME * max(left, right)
