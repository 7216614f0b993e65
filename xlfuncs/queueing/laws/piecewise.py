"""Laws whose tail is made of straight lines and jumps: fixed, uniform and table."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from xlfuncs.queueing.laws.base import Law, write
from xlfuncs.queueing.numerics.arrays import Floats


@dataclass(frozen=True)
class Piecewise(Law):
    """A mixture of uniform laws, one between each two points. A jump is one of no width."""

    @abstractmethod
    def _points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Times in order, and the tail of the finite part at each, falling from 1 to 0."""

    @cached_property
    def _times(self) -> Floats:
        return np.array(self._points()[0], dtype=float)

    @cached_property
    def _shares(self) -> Floats:
        return np.array(self._points()[1], dtype=float)

    @cached_property
    def _masses(self) -> Floats:
        return self._shares[:-1] - self._shares[1:]

    @cached_property
    def _widths(self) -> Floats:
        return np.diff(self._times)

    @cached_property
    def _divisors(self) -> Floats:
        return np.where(self._widths > 0, self._widths, 1.0)

    @cached_property
    def kinks(self) -> tuple[float, ...]:
        return tuple(sorted(set(self._points()[0])))

    @cached_property
    def jumps(self) -> tuple[tuple[float, float], ...]:
        pieces = zip(self._times, self._widths, (1 - self.never) * self._masses, strict=False)
        return tuple((float(t), float(mass)) for t, width, mass in pieces if mass and not width)

    @property
    def support(self) -> tuple[float, float]:
        return self.kinks[0], self.kinks[-1]

    def _locate(self, x: Floats) -> tuple[np.ndarray, Floats, Floats]:
        """The piece that holds x, and the fractions of it before x and from x on."""
        i = self._times[1:-1].searchsorted(x)
        start, end = self._times[i], self._times[i + 1]
        inside, width = np.minimum(np.maximum(x, start), end), self._divisors[i]
        before = np.where(x > end, 1.0, (inside - start) / width)
        return i, before, np.where(x <= start, 1.0, (end - inside) / width)

    @cached_property
    def _lines(self) -> Floats:
        """Rows: the start, tail, slope and area so far of each piece, and of the two outside."""
        starts = np.r_[0.0, self._times]
        tails = self.never + (1 - self.never) * np.r_[1.0, self._shares]
        widths = np.diff(starts)
        slopes = np.r_[np.diff(tails) / np.where(widths > 0, widths, np.inf), 0.0]
        areas = np.r_[0.0, np.cumsum(widths * (tails[:-1] + tails[1:]) / 2)]
        return np.array([starts, tails, slopes, areas])

    def tail_and_integral(self, x: Floats, within: Floats | None = None) -> tuple[Floats, Floats]:
        piece = np.searchsorted(self._times, x if within is None else within)
        start, first, slope, area = (row[piece] for row in self._lines)
        gone = x - start
        tail = first + slope * gone
        return tail, area + 0.5 * gone * (first + tail)

    @staticmethod
    def _uniform_moment(low: Floats, high: Floats, n: int) -> Floats:
        return np.sum([low**j * high ** (n - j) for j in range(n + 1)], axis=0) / (n + 1)

    def _piece_moments(self, n: int) -> Floats:
        return self._masses * self._uniform_moment(self._times[:-1], self._times[1:], n)

    def _moment(self, n: int) -> float:
        return float(self._piece_moments(n).sum())

    def _sd(self) -> float:
        offsets = self._times[:-1] + self._widths / 2 - self._moment(1)
        return math.sqrt(self._masses @ (offsets**2 + self._widths**2 / 12))

    def _tail(self, x: Floats) -> Floats:
        i, _, after = self._locate(x)
        return self._shares[i + 1] + after * self._masses[i]

    def _cdf(self, x: Floats) -> Floats:
        i, before, _ = self._locate(x)
        return 1 - self._shares[i] + before * self._masses[i]

    def _density(self, x: Floats) -> Floats:
        i = self._locate(x)[0]
        inside = (x > self._times[i]) & (x <= self._times[i + 1])
        return np.where(inside, self._masses[i], 0.0) / np.where(inside, self._widths[i], 1.0)

    def _moment_below(self, x: Floats, n: int) -> Floats:
        i, before, _ = self._locate(x)
        whole = np.concatenate([[0.0], np.cumsum(self._piece_moments(n))])
        part = self._uniform_moment(self._times[i], np.minimum(x, self._times[i + 1]), n)
        return whole[i] + before * self._masses[i] * part

    def _excess(self, x: Floats) -> Floats:
        i, _, after = self._locate(x)
        areas = self._widths * (self._shares[:-1] + self._shares[1:]) / 2
        beyond = np.concatenate([np.cumsum(areas[::-1])[::-1], [0.0]])
        part = after * self._widths[i] * (self._shares[i + 1] + after * self._masses[i] / 2)
        return np.maximum(self._times[0] - x, 0.0) + part + beyond[i + 1]

    def _tail_point(self, share: Floats) -> Floats:
        i = np.clip(np.searchsorted(-self._shares, -share, side="left") - 1, 0, None)
        before = (self._shares[i] - share) / self._masses[i]
        return np.where(share < 1, self._times[i] + before * self._widths[i], 0.0)

    def _over_pieces(self, of: Callable[[Floats, Floats], Floats], s: Floats) -> Floats:
        """The mixture of of(s * start, s * width)."""
        total = np.zeros(s.shape)
        for start, width, mass in zip(self._times, self._widths, self._masses, strict=False):
            total = total + mass * of(s * start, s * width)
        return total

    def _laplace(self, s: Floats) -> Floats:
        return self._over_pieces(lambda a, w: np.exp(-a) * special.exprel(-w), s)

    def _laplace_complement(self, s: Floats) -> Floats:
        def complement(a: Floats, w: Floats) -> Floats:
            # 1 - exprel(-w), as a difference in which at most one bit cancels.
            rest = -np.expm1(-w) - special.gammainc(2, w) / np.maximum(w, 1e-300)
            return -np.expm1(-a) + np.exp(-a) * rest

        return self._over_pieces(complement, s)

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.interp(rng.random(size), 1 - self._shares, self._times)


@dataclass(frozen=True)
class Fixed(Piecewise):
    """Always the same time."""

    value: float

    @property
    def family(self) -> str:
        return "fixed"

    @property
    def parameters(self) -> tuple[float, ...]:
        return (self.value,)

    def scaled(self, factor: float) -> Law:
        return replace(self, value=self.value * factor)

    def _around_noun(self) -> tuple[str, str]:
        return "fixed", f"of {self.value:.6g}"

    def _points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (self.value, self.value), (1.0, 0.0)

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, float(self.value))


@dataclass(frozen=True)
class Uniform(Piecewise):
    """Any time between two ends, all equally likely."""

    low: float
    high: float

    @property
    def family(self) -> str:
        return "uniform"

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.low, self.high

    def scaled(self, factor: float) -> Law:
        return replace(self, low=self.low * factor, high=self.high * factor)

    def _around_noun(self) -> tuple[str, str]:
        return "uniform", f"between {self.low:.6g} and {self.high:.6g}"

    def _points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (self.low, self.high), (1.0, 0.0)

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.uniform(self.low, self.high, size)


@dataclass(frozen=True)
class Table(Piecewise):
    """The share still left at each time, from 1 down to `never`."""

    times: tuple[float, ...]
    shares: tuple[float, ...]

    @property
    def family(self) -> str:
        return "table"

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(v for point in zip(self.times, self.shares, strict=True) for v in point)

    @property
    def text(self) -> str:
        return write(self.family, self.parameters)

    @property
    def finite(self) -> Self:
        return replace(self, shares=self._points()[1], never=0.0)

    def scaled(self, factor: float) -> Law:
        return replace(self, times=tuple(t * factor for t in self.times))

    def _around_noun(self) -> tuple[str, str]:
        span = f"{self.times[0]:.6g} to {self.times[-1]:.6g}"
        return "", f"from a table that runs from {span} with mean {self._moment(1):.6g}"

    def _points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return self.times, tuple((s - self.never) / (1 - self.never) for s in self.shares)


@dataclass(frozen=True)
class _Endless(Piecewise):
    """All the weight is on `never`, so the finite part is a placeholder."""

    @property
    def family(self) -> str:
        return "never"

    @property
    def parameters(self) -> tuple[float, ...]:
        return ()

    @property
    def text(self) -> str:
        return "never"

    @property
    def finite(self) -> Self:
        return self

    def describe(self, noun: str = "time") -> str:
        return " ".join([self._around_noun()[0], noun])

    def scaled(self, factor: float) -> Law:
        return self

    def _around_noun(self) -> tuple[str, str]:
        return "endless", ""

    def _points(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (0.0, 0.0), (1.0, 0.0)

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, np.inf)


NEVER: Law = _Endless(never=1.0)
"""Endless patience, and the gaps between arrivals when there are none."""
