"""The law for a low, a likely and a high guess."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlfuncs.queueing.laws.base import Law
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.quadrature import gauss_legendre


@dataclass(frozen=True)
class Triangular(Law):
    """A density that rises in a straight line from `low` to `mode`, and falls in one to `high`."""

    low: float
    mode: float
    high: float

    @property
    def family(self) -> str:
        return "triangular"

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.low, self.mode, self.high

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(sorted(set(self.parameters)))

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def scaled(self, factor: float) -> Law:
        low, mode, high = (factor * p for p in self.parameters)
        return replace(self, low=low, mode=mode, high=high)

    def _around_noun(self) -> tuple[str, str]:
        return "triangular", "from {0:.6g} to {2:.6g}, most likely {1:.6g}".format(*self.parameters)

    @property
    def _sides(self) -> tuple[float, float, float]:
        """The widths of the rising side, the falling side and the whole."""
        return self.mode - self.low, self.high - self.mode, self.high - self.low

    def _parts(self, x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The fractions of the rising side before and after x, and then of the falling side."""
        rise, fall = (width or 1.0 for width in self._sides[:2])
        left = np.minimum(np.maximum(x, self.low), self.mode)
        right = np.minimum(np.maximum(x, self.mode), self.high)
        rising = (left - self.low) / rise, (self.mode - left) / rise
        return *rising, (right - self.mode) / fall, (self.high - right) / fall

    def _moment(self, n: int) -> float:
        return float(self._moment_below(np.array(self.high), n))

    def _sd(self) -> float:
        return math.hypot(*self._sides) / 6

    def _tail(self, x: Floats) -> Floats:
        (rise, fall, _), (risen, to_rise, _, to_fall) = self._sides, self._parts(x)
        return np.minimum((rise * to_rise * (1 + risen) + fall * to_fall**2) / (rise + fall), 1.0)

    def _cdf(self, x: Floats) -> Floats:
        (rise, fall, _), (risen, _, fallen, to_fall) = self._sides, self._parts(x)
        return np.minimum((rise * risen**2 + fall * fallen * (1 + to_fall)) / (rise + fall), 1.0)

    def _density(self, x: Floats) -> Floats:
        risen, _, _, to_fall = self._parts(x)
        return 2 * np.where(x <= self.mode, risen, to_fall) / (self.high - self.low)

    def _mean_below(self, of: Callable[[Floats], Floats], x: Floats, points: int) -> Floats:
        """E[of(X); X < x], by Gauss–Legendre on each side. `of` gets the nodes on a last axis."""
        (rise, fall, whole), (nodes, weights) = self._sides, gauss_legendre(points=points)
        risen, _, fallen, _ = self._parts(x)
        up, down = risen[..., None] * nodes, fallen[..., None] * nodes
        rising = (of(self.low + rise * up) * up) @ weights * risen * rise
        falling = (of(self.mode + fall * down) * (1 - down)) @ weights * fallen * fall
        return 2 * (rising + falling) / whole

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._mean_below(lambda times: times**n, x, points=3)

    def _excess(self, x: Floats) -> Floats:
        (rise, fall, whole), (_, to_rise, _, to_fall) = self._sides, self._parts(x)
        rising = rise * to_rise * (fall + rise * to_rise * (1 - to_rise / 3))
        return np.maximum(self.low - x, 0.0) + (rising + fall**2 * to_fall**3 / 3) / whole

    def _tail_point(self, share: Floats) -> Floats:
        rise, fall, whole = self._sides
        rising = self.low + np.sqrt((1 - share) * rise * whole)
        # This is high - √(share · fall · whole), in a form that does not cancel near the mode.
        past = whole * (1 - share) - rise
        falling = self.mode + past / (1 + np.sqrt(share * whole / (fall or 1.0)))
        return np.where(share < 1, np.minimum(np.where(past > 0, falling, rising), self.high), 0.0)

    def _laplace(self, s: Floats) -> Floats:
        rise, fall, whole = self._sides
        up, down = np.maximum(s * rise, 1e-100), np.maximum(s * fall, 1e-100)
        rising = special.gammainc(2, up) / up / up
        falling = special.exprel(-down) - special.gammainc(2, down) / down / down
        both = rise * np.exp(-s * self.low) * rising + fall * np.exp(-s * self.mode) * falling
        return np.where(s > 0, np.minimum(2 * both / whole, 1.0), 1.0)

    def _laplace_complement(self, s: Floats) -> Floats:
        small = self._mean_below(lambda t: -np.expm1(-s[..., None] * t), np.array(self.high), 8)
        return np.where(s * self.high < 1, small, 1 - self._laplace(s))

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.triangular(self.low, self.mode, self.high, size)
