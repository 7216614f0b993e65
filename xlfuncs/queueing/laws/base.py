"""The interface that every law of a duration offers to the models and the simulator."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlfuncs.queueing.numerics.arrays import Floats


def spell(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def write(family: str, parameters: tuple[float, ...], never: float = 0.0) -> str:
    """Law text from its parts."""
    parts = [spell(p) for p in parameters] + ([f"never={spell(never)}"] if never else [])
    return f"{family}({','.join(parts)})"


def _floats(x: ArrayLike) -> Floats:
    return np.asarray(x, dtype=float)


@dataclass(frozen=True)
class Law(ABC):
    """The distribution of a duration X >= 0, which is infinite with probability `never`.

    Build laws with `make_law` or `parse_law`: they return one form for all spellings, so that
    laws can be compared, hashed and told apart with `isinstance`. Methods take a number or an
    array of finite numbers >= 0. A family defines the underscored methods, for its finite part.
    """

    never: float = field(default=0.0, kw_only=True)

    @property
    @abstractmethod
    def family(self) -> str:
        """The name in the law's text."""

    @property
    @abstractmethod
    def parameters(self) -> tuple[float, ...]:
        """The numbers in the law's text, without `never`."""

    @abstractmethod
    def scaled(self, factor: float) -> "Law":
        """The law of factor * X."""

    @abstractmethod
    def _around_noun(self) -> tuple[str, str]:
        """What comes before and after the noun in a description."""

    @abstractmethod
    def _moment(self, n: int) -> float: ...

    @abstractmethod
    def _tail(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _density(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _moment_below(self, x: Floats, n: int) -> Floats:
        """E[X^n; X < x]."""

    @abstractmethod
    def _excess(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _tail_point(self, share: Floats) -> Floats: ...

    @abstractmethod
    def _laplace(self, s: Floats) -> Floats: ...

    @abstractmethod
    def _laplace_complement(self, s: Floats) -> Floats: ...

    @abstractmethod
    def _sample(self, rng: np.random.Generator, size: int) -> Floats: ...

    @property
    def kinks(self) -> tuple[float, ...]:
        """The times, in order, at which the tail jumps or has a corner."""
        return ()

    @property
    def jumps(self) -> tuple[tuple[float, float], ...]:
        """Each (time, probability) that X takes with a probability above zero."""
        return ()

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value of the finite part."""
        return 0.0, math.inf

    @property
    def finite(self) -> Self:
        """The law of X given that it is finite."""
        return replace(self, never=0.0) if self.never else self

    @property
    def text(self) -> str:
        """Text that `parse_law` reads back as an equal law."""
        return write(self.family, self.parameters, self.never)

    def describe(self, noun: str = "time") -> str:
        """Plain words, such as "exponential patience of mean 20"."""
        before, after = self._around_noun()
        endless = f", but endless for {100 * self.never:.6g}% of customers" if self.never else ""
        return f"{before} {noun} {after}{endless}".strip()

    def moment(self, n: int) -> float:
        """E X^n, for n = 1, 2 or 3."""
        return math.inf if self.never else self._moment(n)

    @property
    def mean(self) -> float:
        return self.moment(1)

    @property
    def sd(self) -> float:
        return math.inf if self.never else self._sd()

    @abstractmethod
    def _sd(self) -> float: ...

    def tail(self, x: ArrayLike) -> Floats:
        """P(X >= x), accurate when tiny. A tie counts, as a customer served at the limit does."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.never + (1 - self.never) * self._tail(_floats(x))

    def cdf(self, x: ArrayLike) -> Floats:
        """P(X < x), which is 1 - tail(x), accurate when tiny."""
        with np.errstate(divide="ignore", over="ignore"):
            return (1 - self.never) * self._cdf(_floats(x))

    def density(self, x: ArrayLike) -> Floats:
        """The density at x > 0, leaving out the jumps."""
        with np.errstate(divide="ignore", over="ignore"):
            return (1 - self.never) * self._density(_floats(x))

    def limited_mean(self, x: ArrayLike) -> Floats:
        """E min(X, x), the integral of the tail from 0 to x."""
        return self.limited_moment(x, 1)

    def tail_and_integral(self, x: Floats, within: Floats | None = None) -> tuple[Floats, Floats]:
        """`tail` and `limited_mean` together, quickly, where absolute accuracy is enough.

        `within`, which broadcasts against x, promises that no kink lies between it and x.
        """
        return self.tail(x), self.limited_mean(x)

    def limited_moment(self, x: ArrayLike, n: int) -> Floats:
        """E min(X, x)^n, for n = 1, 2 or 3."""
        x = _floats(x)
        with np.errstate(divide="ignore", over="ignore"):
            return (1 - self.never) * self._moment_below(x, n) + x**n * self.tail(x)

    def shortfall(self, x: ArrayLike) -> Floats:
        """E max(x - X, 0), the integral of the cdf from 0 to x, accurate when tiny."""
        x = _floats(x)
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(x * self.cdf(x) - (1 - self.never) * self._moment_below(x, 1), 0.0)

    def excess(self, x: ArrayLike) -> Floats:
        """E max(X - x, 0), the integral of the tail from x on, accurate when tiny."""
        x = _floats(x)
        if self.never:
            return np.full(x.shape, np.inf)
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(self._excess(x), 0.0)

    def tail_point(self, share: ArrayLike) -> Floats:
        """The least x with P(X > x) <= share; infinite if there is none."""
        share = _floats(share)
        with np.errstate(divide="ignore", over="ignore"):
            finite = np.clip((share - self.never) / max(1 - self.never, 1e-300), 0.0, 1.0)
            return np.where(share < self.never, np.inf, self._tail_point(finite))

    def laplace(self, s: ArrayLike) -> Floats:
        """E exp(-sX), for real s >= 0."""
        with np.errstate(over="ignore"):
            return (1 - self.never) * self._laplace(_floats(s))

    def laplace_complement(self, s: ArrayLike) -> Floats:
        """1 - laplace(s), accurate when tiny."""
        with np.errstate(over="ignore"):
            return self.never + (1 - self.never) * self._laplace_complement(_floats(s))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws, infinite for the share `never`."""
        draws = self._sample(rng, size)
        if self.never:
            draws[rng.random(size) < self.never] = np.inf
        return draws
