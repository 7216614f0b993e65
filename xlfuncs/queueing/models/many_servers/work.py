"""The work that an arrival brings, and its fate, given the wait that it is offered.

With service S, patience g and the offered wait v, the work is S if g >= v under "wait", the lesser
of S and g - v under "hold", and S if S <= g - v under "aware". Otherwise it is 0.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from xlfuncs.queueing.laws import NEVER, Law, Queue
from xlfuncs.queueing.numerics.arrays import Floats, in_blocks
from xlfuncs.queueing.numerics.quadrature import gauss_legendre

Complexes = NDArray[np.complex128]

_OCTAVES = 13
FREQUENCIES = np.exp(1j * math.pi / 3) * np.outer(2.0 ** np.arange(_OCTAVES), [1, 2**0.5]).ravel()
FREQUENCIES *= 40 / abs(FREQUENCIES[-1])
"""Where a tail's Laplace transform is taken, for a mean of 1. Each is twice the last but one."""
_DOUBLINGS = 2.0 ** np.arange(-5, 9)
_SHARES = ndtr(-np.array([-5, -3.5, -2.2, -1.1, 0, 1.1, 2.2, 3.3, 4.4, 5.6, 7, 8.5]))


class Outcomes(NamedTuple):
    """What becomes of an arrival, for each offered wait."""

    served: Floats
    lost: Floats
    joins: Floats
    """The chance that it takes a server."""
    work: Floats
    """The mean of the work."""
    half_square: Floats
    """The mean of half the work's square."""


@lru_cache(maxsize=256)
def marks(law: Law) -> Floats:
    """Times between which a law is smooth, and changes little. They cover all but 1e-17 of it."""
    return np.array(law.kinks) if law.kinks else law.finite.tail_point(_SHARES)


class Race:
    """Service against patience, for arrivals who are offered given waits under "hold" or "aware".

    Each wait has a row of times from the start of service, with weights for integrating over them.
    `unit` is the size of the times that matter most, and `until` ends each row early.
    """

    def __init__(
        self, queue: Queue, waits: Floats, *, unit: float = 1.0, until: Floats | None = None
    ) -> None:
        service, patience = queue.service, queue.patience
        own, limits = marks(service), marks(patience)
        last = np.full(len(waits), own[-1])
        if not patience.never:
            last = np.clip(limits[-1] - waits, 0, last)
        if until is not None:
            last = np.clip(until, 0, last)
        fixed = np.concatenate([[0.0], own, unit * _DOUBLINGS])
        edges = np.hstack([np.tile(fixed, (len(waits), 1)), limits - waits[:, None]])
        edges = np.sort(np.where(edges < 0, np.inf, edges), axis=1)
        edges = edges[:, : np.count_nonzero(edges < last[:, None], axis=1).max() + 1]
        edges = np.minimum(edges, last[:, None])
        nodes, rule = gauss_legendre(points=5)
        widths = np.diff(edges)[..., None]
        times, lengths = edges[:, :-1, None] + widths * nodes, widths * rule
        chances = service.density(np.maximum(times, 1e-200)) * lengths
        if not service.kinks:  # give each piece its exact chance, since a density may be singular
            exact = -np.diff(service.tail(edges))[..., None]
            chances *= exact / np.maximum(chances.sum(axis=2, keepdims=True), 1e-300)
        jumps, masses = np.reshape(service.jumps, (-1, 2)).T
        counted = jumps <= (math.inf if until is None else until[:, None] * (1 + 1e-13))

        def rows(pieces: Floats, atoms: Floats) -> Floats:
            atoms = np.broadcast_to(atoms, (len(waits), len(jumps)))
            return np.hstack([pieces.reshape(len(waits), -1), atoms])

        self.times = rows(times, jumps)
        stays = patience.tail(waits[:, None] + self.times)
        chances = rows(chances, masses * counted)
        finishes = chances * stays
        self.served = finishes.sum(axis=1)
        too_long = service.tail(last * (1 + 1e-15)) - (jumps > last[:, None]) @ masses
        self.lost = (chances - finishes).sum(axis=1) + np.maximum(too_long, 0.0)
        self.holds = queue.rule == "hold"
        self.joins = patience.tail(waits) if self.holds else self.served
        # Under "hold" these weigh the work's tail, and under "aware" its density.
        self.weights = finishes
        if self.holds:
            self.weights = rows(service.tail(times) * lengths, 0 * jumps) * stays

    def outcomes(self) -> Outcomes:
        """The fate of each arrival, and the moments of its work."""
        first = self.weights if self.holds else self.weights * self.times
        second = (first * self.times).sum(axis=1) / (1 if self.holds else 2)
        return Outcomes(self.served, self.lost, self.joins, first.sum(axis=1), second)

    def transforms(self, unit: float) -> Complexes:
        """The Laplace transform of the work's tail at each of `FREQUENCIES`, in this time unit."""
        found = np.empty((len(FREQUENCIES), len(self.times)), complex)
        powers = np.exp(-FREQUENCIES[:2, None, None] * (self.times / unit))
        weights = self.weights.astype(complex)
        for octave in range(_OCTAVES):
            found[2 * octave : 2 * octave + 2] = np.vecdot(weights, powers)
            powers *= powers
        if self.holds:
            found /= unit
            return found
        return np.divide(self.served - found, FREQUENCIES[:, None])


def _block(queue: Queue) -> int:
    return max(1, 20_000 // (len(marks(queue.service)) + len(marks(queue.patience))))


def outcomes(queue: Queue, waits: Floats) -> Outcomes:
    """What becomes of arrivals who are offered these waits."""
    if queue.rule == "wait":
        stays = queue.patience.tail(waits)
        half_square = stays * queue.service.moment(2) / 2
        return Outcomes(stays, queue.patience.cdf(waits), stays, stays, half_square)
    return Outcomes(
        *in_blocks(lambda v: np.array(Race(queue, v).outcomes()), waits, size=_block(queue))
    )


def gone_within(queue: Queue, waits: Floats, x: float) -> Floats:
    """The chance of being served in full and gone within x, for each of these offered waits."""
    if queue.rule == "wait":
        left = np.maximum(x * (1 + 1e-13) - waits, 0.0)  # a fixed service of just x counts
        return queue.patience.tail(waits) * queue.service.cdf(left)
    return in_blocks(lambda v: Race(queue, v, until=x - v).served, waits, size=_block(queue))


def sketches(queue: Queue, waits: Floats, unit: float) -> tuple[Outcomes, Floats]:
    """The outcomes under "hold" or "aware", and a sketch of the work's tail in a column for each.

    A sketch is all that a fit uses: the two moments, then the real and the imaginary parts of the
    transforms, with `unit` as the unit of time.
    """

    def columns(waits: Floats) -> Floats:
        race = Race(queue, waits, unit=unit)
        found, transforms = race.outcomes(), race.transforms(unit)
        moments = found.work / unit, found.half_square / unit**2
        return np.vstack([*found, *moments, transforms.real, transforms.imag])

    table = in_blocks(columns, waits, size=_block(queue))
    return Outcomes(*table[: len(Outcomes._fields)]), table[len(Outcomes._fields) :]


@lru_cache(maxsize=256)
def sketch_of(law: Law, unit: float) -> Floats:
    """The sketch of the tail of a law."""
    sketch = sketches(Queue(NEVER, law, NEVER, 1, "hold"), np.zeros(1), unit)[1][:, 0]
    sketch[:2] = law.mean / unit, law.moment(2) / 2 / unit**2
    return sketch
