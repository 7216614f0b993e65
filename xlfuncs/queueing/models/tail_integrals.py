"""Integrals against the tail of any law, for the models that are stated in transforms.

E f(X) is f(0) plus the integral of f'(x)·P(X > x). Each f' used here is positive, so these forms
keep their relative accuracy where 1 − α(s), or a divided difference of α, would cancel.
Laws have mean 1: see `unit_law`.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from xlfuncs.queueing.laws import Exponential, Law
from xlfuncs.queueing.numerics.arrays import Floats, in_blocks
from xlfuncs.queueing.numerics.quadrature import gauss_legendre

_LOW_SHARES = -np.expm1(-np.array([36, 26, 18, 12, 8, 5, 3, 1.5, 0.7]))
_HIGH_SHARES = np.exp(-np.concatenate([[1.3, 2, 4], np.arange(8, 690, 8)]))
"""Panels end where the tail passes these shares, which resolves a narrow law."""

_BLOCK = 1_000_000
"""Values of an integrand held at once."""


class TailQuadrature(NamedTuple):
    """Points and weights: `weights @ g(times)` is the integral of g(x)·P(X > x)."""

    times: Floats
    weights: Floats

    def discounted(self, s: float) -> float:
        """(1 − α(s))/s, where α is the Laplace transform."""
        return float(self.weights @ np.exp(-s * self.times))

    def shortfall(self, s: float) -> float:
        """The mean less `discounted`."""
        return -float(self.weights @ np.expm1(-s * self.times))

    def both(self, s: Floats) -> Floats:
        """`discounted` and `shortfall` at many points, as two rows."""

        def block(s: Floats) -> Floats:
            exponent = np.outer(-s, self.times)
            return np.array([np.exp(exponent) @ self.weights, -np.expm1(exponent) @ self.weights])

        return in_blocks(block, s, size=1 + _BLOCK // len(self.times))


@lru_cache(maxsize=256)
def unit_law(law: Law) -> Law:
    """The same shape with mean 1."""
    return Exponential(1.0) if isinstance(law, Exponential) else law.scaled(1 / law.mean)


def tail_quadrature(law: Law, fastest: float) -> TailQuadrature:
    """A quadrature for integrands made of e^(−sx), for any s up to `fastest`."""
    return _quadrature_down_to(law, math.ceil(math.log(max(fastest, 16), 16)))


@lru_cache(maxsize=64)
def _quadrature_down_to(law: Law, level: int) -> TailQuadrature:
    quadrature = _quadrature(law, _edges(law, 16.0**-level, _HIGH_SHARES[:28]))
    beyond = np.cumsum((quadrature.weights * quadrature.times)[::-1])
    count = len(beyond) - int(np.searchsorted(beyond, 1e-18))
    return TailQuadrature(quadrature.times[:count], quadrature.weights[:count])


def _edges(law: Law, scale: float, high_shares: Floats) -> Floats:
    """Panels that follow the law, and are never wider than three times their distance from 0."""
    if law.kinks:
        marks = np.array(law.kinks)
    else:
        marks = law.tail_point(np.concatenate([_LOW_SHARES, high_shares]))
        marks = marks[marks > 0.25]
    start = math.floor(math.log(scale, 4))
    powers = 4.0 ** np.arange(start - 24, math.ceil(math.log(marks.max(), 4)))
    # The tail may be singular at 0: go down until the first panel cannot matter.
    harmless = (powers * law.cdf(powers) <= 1e-14 * scale) & (powers <= scale)
    return np.unique(np.concatenate([[0.0], powers[harmless.sum() - 1 :], marks]))


def _quadrature(law: Law, edges: Floats) -> TailQuadrature:
    nodes, weights = gauss_legendre()
    widths = np.diff(edges)[:, None]
    times = (edges[:-1, None] + widths * nodes).ravel()
    return TailQuadrature(times, (widths * weights).ravel() * law.tail(times))


def arrival_tails(law: Law, rate: float, count: int) -> Floats:
    """P(more than k Poisson arrivals during X), for k below `count` or until it underflows."""
    edges = _edges(law, 1 / 16, _HIGH_SHARES)
    end = min(edges[-1], _poisson_reach(count) / rate)
    # A Poisson term is a high power on its rising side, and has a width of 1/2 in √(rate·x).
    steps = 2 ** np.arange(-4, math.log2(end), 0.25)
    squares = np.arange(0, math.sqrt(rate * end), 1.5) ** 2 / rate
    times, weights = _quadrature(law, np.unique([*edges[edges < end], *steps, *squares, end]))
    means, blocks = rate * times, []
    for first in range(0, count, 32):
        k = np.arange(first, min(first + 32, count), dtype=float)[:, None]
        near = slice(*np.searchsorted(means, [first - 40 * first**0.5, _poisson_reach(first + 32)]))
        terms = np.exp(k * np.log(means[near]) - means[near] - gammaln(k + 1))
        blocks.append(terms @ (rate * weights[near]))
        if blocks[-1][-1] < 1e-305:
            break
    return np.concatenate(blocks)


def _poisson_reach(count: int) -> float:
    """The tail only falls, so Poisson means above this add nothing to a term below `count`."""
    return count + 10 * math.sqrt(count) + 45
