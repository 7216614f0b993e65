"""The joint state of the busy servers, as a few terms about their being independent.

With the tails e₀, e₁, … of `Phases` as variables, the state of n busy servers is a polynomial
Σ x_k·e₀^(n−|k|)·e₁^k₁·e₂^k₂⋯, and its probability is x₀. Only terms of low degree |k| are kept, so
their number does not depend on n. Each x_k is scaled by √(k!/c^|k|), for c servers.
"""

import math
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.models.many_servers.phases import Phases
from xlfuncs.queueing.numerics.arrays import Floats


class Terms(NamedTuple):
    """The terms that are kept, and how multiplying by each of e₁, e₂, … moves among them."""

    degrees: Floats
    raising: Floats
    """By variable, term reached and term left. Its transpose takes the derivative."""
    trading: Floats
    """A flattened matrix for each variable given up and each one gained."""


@lru_cache(maxsize=32)
def terms_of(variables: tuple[int, ...]) -> Terms:
    """The term of degree 0, and those of degree 1, 2, … in the first so many variables."""
    count = max(variables, default=0)
    powers = [
        tuple(map(factors.count, range(count)))
        for degree, used in enumerate((0, *variables))
        for factors in combinations_with_replacement(range(used), degree)
    ]
    places = {k: place for place, k in enumerate(powers)}
    raising = np.zeros((count, len(powers), len(powers)))
    for k, place in places.items():
        for i in np.flatnonzero(k):
            raising[i, place, places[(*k[:i], k[i] - 1, *k[i + 1 :])]] = math.sqrt(k[i])
    trading = raising[None] @ raising.transpose(0, 2, 1)[:, None]
    trading = trading.reshape(count**2, len(powers) ** 2)
    return Terms(np.array([float(sum(k)) for k in powers]), raising, trading)


class Servers:
    """The matrices that act on the state: a service starts, time passes, a service ends."""

    def __init__(self, phases: Phases, terms: Terms, count: int) -> None:
        self.count, self.size, self._degrees = count, len(terms.degrees), terms.degrees
        root = math.sqrt(count)
        self._times = np.concatenate([np.eye(self.size)[None], terms.raising / root])
        self._ending = phases.ending[0]
        self._ageing = self.starting(phases.ageing[0])
        self._departures_ending = self.starting(np.append(0.0, phases.ending[1:] * count)).T
        among = phases.ageing[1:, 1:].ravel() @ terms.trading
        self._departures_ageing = among.reshape(self.size, -1) - self._departures_ending

    def starting(self, tails: Floats) -> Floats:
        """A service starts with this tail. Further axes come before the tail's, and stay."""
        flat = tails @ self._times.reshape(len(self._times), -1)
        return flat.reshape(*tails.shape[:-1], self.size, self.size)

    def ageing(self, busy: int | Floats) -> Floats:
        """Time passes and none of the busy servers ends. There is a matrix for each number."""
        return self._ageing * self._in_equilibrium(busy) + self._departures_ageing

    def ending(self, busy: int | Floats) -> Floats:
        """One of the busy servers ends. There is a matrix for each number."""
        own = self._ending * self._in_equilibrium(busy)
        return np.eye(self.size) * own + self._departures_ending

    def _in_equilibrium(self, busy: int | Floats) -> Floats:
        return np.maximum(np.asarray(busy)[..., None, None] - self._degrees, 0.0)
