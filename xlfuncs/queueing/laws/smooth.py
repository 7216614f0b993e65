"""Laws with a smooth density on all positive times."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from xlfuncs.queueing.laws.base import Law
from xlfuncs.queueing.numerics.arrays import Floats


@dataclass(frozen=True)
class Exponential(Law):
    """The law without memory: what is left never depends on what has passed."""

    average: float

    @property
    def family(self) -> str:
        return "exp"

    @property
    def parameters(self) -> tuple[float, ...]:
        return (self.average,)

    def scaled(self, factor: float) -> Law:
        return replace(self, average=self.average * factor)

    def _around_noun(self) -> tuple[str, str]:
        return "exponential", f"of mean {self.average:.6g}"

    def _moment(self, n: int) -> float:
        return math.factorial(n) * self.average**n

    def _sd(self) -> float:
        return self.average

    def _tail(self, x: Floats) -> Floats:
        return np.exp(-x / self.average)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-x / self.average)

    def _density(self, x: Floats) -> Floats:
        return self._tail(x) / self.average

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._moment(n) * special.gammainc(n + 1, x / self.average)

    def _excess(self, x: Floats) -> Floats:
        return self.average * self._tail(x)

    def _tail_point(self, share: Floats) -> Floats:
        return self.average * np.abs(np.log(share))

    def _laplace(self, s: Floats) -> Floats:
        return 1 / (1 + s * self.average)

    def _laplace_complement(self, s: Floats) -> Floats:
        return -np.expm1(-np.log1p(s * self.average))

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.average * rng.standard_exponential(size)


@dataclass(frozen=True)
class _MeanAndSd(Law):
    """A family that users give by its mean and standard deviation."""

    average: float
    spread: float
    NAME: ClassVar[str]

    @property
    def family(self) -> str:
        return self.NAME.lower()

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.average, self.spread

    def scaled(self, factor: float) -> Law:
        return replace(self, average=self.average * factor, spread=self.spread * factor)

    def _around_noun(self) -> tuple[str, str]:
        return self.NAME, f"of mean {self.average:.6g} and standard deviation {self.spread:.6g}"

    def _sd(self) -> float:
        return self.spread

    @property
    def _cv2(self) -> float:
        return (self.spread / self.average) ** 2


@dataclass(frozen=True)
class Gamma(_MeanAndSd):
    """The gamma laws. One whose `shape` is a whole number of phases is an Erlang law."""

    NAME = "gamma"

    @cached_property
    def shape(self) -> float:
        shape = 1 / self._cv2
        return float(round(shape)) if abs(shape - round(shape)) < 1e-13 * shape else shape

    @property
    def scale(self) -> float:
        return self.average / self.shape

    @property
    def family(self) -> str:
        return "erlang" if self.shape.is_integer() else "gamma"

    @property
    def parameters(self) -> tuple[float, ...]:
        return self.average, self.shape if self.shape.is_integer() else self.spread

    def scaled(self, factor: float) -> Law:
        mean = self.average * factor
        sd = mean / math.sqrt(self.shape) if self.shape.is_integer() else self.spread * factor
        return replace(self, average=mean, spread=sd)

    def _around_noun(self) -> tuple[str, str]:
        if self.shape.is_integer():
            return "Erlang", f"of mean {self.average:.6g} in {self.shape:.0f} phases"
        return super()._around_noun()

    def _moment(self, n: int) -> float:
        return self.average**n * math.prod(1 + i / self.shape for i in range(n))

    def _tail(self, x: Floats) -> Floats:
        return special.gammaincc(self.shape, x / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return special.gammainc(self.shape, x / self.scale)

    def _density(self, x: Floats) -> Floats:
        y = x / self.scale
        return np.exp(special.xlogy(self.shape - 1, y) - y - math.lgamma(self.shape)) / self.scale

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._moment(n) * special.gammainc(self.shape + n, x / self.scale)

    def _excess(self, x: Floats) -> Floats:
        return self.average * special.gammaincc(self.shape + 1, x / self.scale) - x * self._tail(x)

    def _tail_point(self, share: Floats) -> Floats:
        return self.scale * special.gammainccinv(self.shape, share)

    def _laplace(self, s: Floats) -> Floats:
        return np.exp(-self.shape * np.log1p(s * self.scale))

    def _laplace_complement(self, s: Floats) -> Floats:
        return -np.expm1(-self.shape * np.log1p(s * self.scale))

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.standard_gamma(self.shape, size)


@dataclass(frozen=True)
class Hyperexponential(_MeanAndSd):
    """One of two exponential laws, each of which brings half of the mean."""

    NAME = "hyperexponential"

    @property
    def family(self) -> str:
        return "hyperexp"

    @cached_property
    def phases(self) -> tuple[tuple[float, Exponential], ...]:
        """(probability, law) of the short phase and of the long one."""
        root = math.sqrt((self._cv2 - 1) / (self._cv2 + 1))
        shares = (1 + root) / 2, 1 / ((self._cv2 + 1) * (1 + root))
        return tuple((q, Exponential(self.average / (2 * q))) for q in shares)

    def _mix(self, of: Callable[[Exponential], Floats]) -> Floats:
        (p, short), (q, long) = self.phases
        return (p * of(short) + q * of(long)) / (p + q)

    def _moment(self, n: int) -> float:
        return self.average if n == 1 else sum(q * law.moment(n) for q, law in self.phases)

    def _tail(self, x: Floats) -> Floats:
        return self._mix(lambda law: law._tail(x))

    def _cdf(self, x: Floats) -> Floats:
        return self._mix(lambda law: law._cdf(x))

    def _density(self, x: Floats) -> Floats:
        return self._mix(lambda law: law._density(x))

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._mix(lambda law: law._moment_below(x, n))

    def _excess(self, x: Floats) -> Floats:
        return self._mix(lambda law: law._excess(x))

    def _tail_point(self, share: Floats) -> Floats:
        # The log of the tail is convex, so Newton's steps rise to the root from the left.
        target = np.log(np.maximum(share, 1e-280))
        x = np.zeros_like(target)
        for _ in range(60):
            tail = self._tail(x)
            step = (np.log(tail) - target) * tail / self._density(x)
            x = x + step
            if np.all(step <= 1e-15 * x):
                break
        return np.where(share > 0, x, np.inf)

    def _laplace(self, s: Floats) -> Floats:
        return self._mix(lambda law: law._laplace(s))

    def _laplace_complement(self, s: Floats) -> Floats:
        return self._mix(lambda law: law._laplace_complement(s))

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        (p, short), (_, long) = self.phases
        means = np.where(rng.random(size) < p, short.average, long.average)
        return means * rng.standard_exponential(size)


@dataclass(frozen=True)
class _ByQuadrature(_MeanAndSd):
    """A family whose Laplace transform has no closed form.

    In the logarithm of time its density is analytic and dies at both ends, so the trapezoid rule
    converges geometrically.
    """

    def _nodes(self, largest_s: float) -> tuple[Floats, Floats]:
        """Times, and weights up to a factor."""
        raise NotImplementedError

    def _average(self, of: Callable[[Floats], Floats], s: Floats) -> Floats:
        times, weights = self._nodes(float(s.max(initial=0.0)))
        weights = weights / weights.sum()
        blocks = np.array_split(s.ravel(), 1 + s.size * times.size // 1_000_000)
        sums = [of(-np.outer(block, times)) @ weights for block in blocks]
        return np.minimum(np.concatenate(sums).reshape(s.shape), 1.0)

    def _laplace(self, s: Floats) -> Floats:
        return np.where(s > 0, self._average(np.exp, s), 1.0)

    def _laplace_complement(self, s: Floats) -> Floats:
        return self._average(lambda y: -np.expm1(y), s)


@dataclass(frozen=True)
class Lognormal(_ByQuadrature):
    """A time whose logarithm is normal. It has the heaviest tail of the families here."""

    NAME = "lognormal"

    @cached_property
    def sigma(self) -> float:
        """The standard deviation of log X."""
        return math.sqrt(math.log1p(self._cv2))

    @cached_property
    def median(self) -> float:
        return self.average / math.sqrt(1 + self._cv2)

    def _score(self, x: Floats) -> Floats:
        return np.log(x / self.median) / self.sigma

    def _moment(self, n: int) -> float:
        return self.average**n * (1 + self._cv2) ** (n * (n - 1) // 2)

    def _tail(self, x: Floats) -> Floats:
        return special.ndtr(-self._score(x))

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr(self._score(x))

    def _density(self, x: Floats) -> Floats:
        width = np.maximum(x, 1e-300) * self.sigma * math.sqrt(2 * math.pi)
        return np.exp(-(self._score(x) ** 2) / 2) / width

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._moment(n) * special.ndtr(self._score(x) - n * self.sigma)

    def _excess(self, x: Floats) -> Floats:
        return self.average * special.ndtr(self.sigma - self._score(x)) - x * self._tail(x)

    def _tail_point(self, share: Floats) -> Floats:
        return self.median * np.exp(-self.sigma * special.ndtri(share))

    def _nodes(self, largest_s: float) -> tuple[Floats, Floats]:
        lowest = -min(38.0, 10 + math.log1p(largest_s * self.median) / self.sigma)
        step = 0.2 / max(1.0, self.sigma)
        z = step * np.arange(math.floor(lowest / step), math.ceil((10 + self.sigma) / step))
        return self.median * np.exp(self.sigma * z), np.exp(-z * z / 2)

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.median * np.exp(self.sigma * rng.standard_normal(size))


@lru_cache(maxsize=256)
def _weibull_shape(cv2: float) -> float:
    """The k for which gamma(1 + 2/k) / gamma(1 + 1/k)^2 = 1 + cv2."""
    n = np.arange(2.0, 30.0)
    series = special.zeta(n) * (2**n - 2) / n * (-1) ** n
    low, high = 1e-9, 30.0
    for _ in range(64):
        u = math.sqrt(low * high)
        # The two log-gammas cancel for a small u = 1/k.
        log = series @ u**n if u < 0.1 else math.lgamma(1 + 2 * u) - 2 * math.lgamma(1 + u)
        low, high = (u, high) if log < math.log1p(cv2) else (low, u)
    return 1 / high


@dataclass(frozen=True)
class Weibull(_ByQuadrature):
    """A time whose chance of ending rises, or falls, as a power of its age."""

    NAME = "Weibull"

    @cached_property
    def shape(self) -> float:
        return _weibull_shape(self._cv2)

    @cached_property
    def scale(self) -> float:
        return self.average / math.gamma(1 + 1 / self.shape)

    def _hazard(self, x: Floats) -> Floats:
        return np.minimum((x / self.scale) ** self.shape, 1e300)

    def _moment(self, n: int) -> float:
        return self.average if n == 1 else self.scale**n * math.gamma(1 + n / self.shape)

    def _tail(self, x: Floats) -> Floats:
        return np.exp(-self._hazard(x))

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-self._hazard(x))

    def _density(self, x: Floats) -> Floats:
        return self._hazard(x) * self._tail(x) * self.shape / np.maximum(x, 1e-300)

    def _moment_below(self, x: Floats, n: int) -> Floats:
        return self._moment(n) * special.gammainc(1 + n / self.shape, self._hazard(x))

    def _excess(self, x: Floats) -> Floats:
        hazard = self._hazard(x)
        above = self.average * special.gammaincc(1 / self.shape, hazard)
        return np.where(hazard < 1e-17, self.average - x, above)

    def _tail_point(self, share: Floats) -> Floats:
        return self.scale * np.abs(np.log(share)) ** (1 / self.shape)

    def _nodes(self, largest_s: float) -> tuple[Floats, Floats]:
        lowest = -min(745.0, 40 + self.shape * math.log1p(largest_s * self.scale))
        step = 0.2 * min(1.0, self.shape)
        t = step * np.arange(math.floor(lowest / step), math.ceil(5 / step))
        return self.scale * np.exp(t / self.shape), np.exp(t - np.exp(t))

    def _sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.standard_exponential(size) ** (1 / self.shape)
