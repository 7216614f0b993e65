"""The customers of a run, in order of arrival, drawn a block at a time."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law, Queue
from xlfuncs.queueing.numerics.arrays import Floats, Ints

BLOCK = 2**14
_FINEST = 100_000


class Customers(NamedTuple):
    """A block of customers, with an entry for each in every column."""

    times: Floats
    services: Floats
    patiences: Floats
    classes: Ints

    def part(self, where: slice | Ints) -> "Customers":
        return Customers(*(column[where] for column in self))  # type: ignore[arg-type]


def time_unit(classes: Sequence[Queue]) -> float:
    """The unit that the run is made in.

    With fixed gaps events can coincide, and ties decide who is served. If the fixed times have a
    common step, that step is the unit: they are then whole numbers, and their sums are exact.
    """
    laws = [law for queue in classes for law in (queue.arrivals, queue.service, queue.patience)]
    step = common_step(laws) if any(queue.arrivals.jumps for queue in classes) else None
    return step or classes[0].service.mean


def common_step(laws: Sequence[Law]) -> float | None:
    """A time of which the fixed times in these laws are multiples, as far as there is one."""
    if not (times := [time for law in laws for time, _ in law.jumps if time]):
        return None
    ratios = [time / times[0] for time in times]
    fractions = (Fraction(ratio).limit_denominator(_FINEST) for ratio in ratios)
    close = (f for f, r in zip(fractions, ratios, strict=True) if abs(f - r) <= 1e-14 * r)
    parts = math.lcm(*(fraction.denominator for fraction in close))
    return times[0] / (parts if parts <= _FINEST else 1)


def snapped(times: Floats) -> Floats:
    """Whole numbers, where rounding alone made them differ from those."""
    whole = np.rint(times)
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(times - whole) <= 1e-13 * whole, whole, times)


class _Stream:
    """One class. Each law has a generator of its own, so changing one law leaves the rest alone."""

    def __init__(self, queue: Queue, number: int, size: int, seed: int) -> None:
        self.laws = queue.arrivals, queue.service, queue.patience
        self.size, self.last = size, 0.0
        self.generators = [
            np.random.Generator(np.random.PCG64([seed, number, purpose])) for purpose in range(3)
        ]
        self.classes = np.full(size, number, dtype=np.int64)

    def draw(self, *, snap: bool) -> Customers:
        def sample(law: Law, generator: np.random.Generator) -> Floats:
            draws = law.sample(generator, self.size)
            return snapped(draws) if snap and law.jumps else draws

        gaps, services, patiences = map(sample, self.laws, self.generators)
        gaps[0] += self.last
        times = np.cumsum(gaps, out=gaps)
        self.last = float(times[-1])
        return Customers(times, services, patiences, self.classes)


class Source:
    """Draws the customers of all classes, and hands them out in order of arrival."""

    def __init__(self, classes: Sequence[Queue], seed: int) -> None:
        total = sum(queue.rate for queue in classes)
        self._snap = any(queue.arrivals.jumps for queue in classes)
        self._streams = [
            _Stream(queue, number, max(16, round(BLOCK * queue.rate / total)), seed)
            for number, queue in enumerate(classes)
        ]
        self._ahead = [stream.draw(snap=self._snap) for stream in self._streams]
        self._ready = self._merged()

    def take(self, most: int) -> Customers:
        """At least one customer, and at most `most` or BLOCK."""
        if not len(self._ready.times):
            self._ready = self._merged()
        cut = min(most, BLOCK)
        taken, self._ready = self._ready.part(slice(cut)), self._ready.part(slice(cut, None))
        return taken

    def before(self, time: float) -> Iterator[Customers]:
        """All who arrive before this time, in blocks."""
        while True:
            if not len(self._ready.times):
                self._ready = self._merged()
            if not (count := int(np.searchsorted(self._ready.times, time))):
                return
            yield self.take(count)

    def _merged(self) -> Customers:
        """Everyone up to the time to which all classes have been drawn."""
        for place, stream in enumerate(self._streams):
            if not len(self._ahead[place].times):
                self._ahead[place] = stream.draw(snap=self._snap)
        horizon = min(stream.last for stream in self._streams)
        parts = []
        for place, ahead in enumerate(self._ahead):
            cut = int(np.searchsorted(ahead.times, horizon, side="right"))
            parts.append(ahead.part(slice(cut)))
            self._ahead[place] = ahead.part(slice(cut, None))
        if len(parts) == 1:
            return parts[0]
        joined = Customers(*map(np.concatenate, zip(*parts, strict=True)))
        return joined.part(np.argsort(joined.times, kind="stable"))
