"""How many replications to run, and which of their results may be shown."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws.measures import Unit
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation.estimates import TooFewEvents
from xlfuncs.queueing.simulation.run import DEFAULT_SEED
from xlfuncs.queueing.simulation.trust import is_noisy, with_bound

BATCHES = 32
"""Each has the same number of replications, and their spread gives the intervals."""
FIRST, USUAL = 2**19, 2**23
"""Customers in a first look, and in an ordinary run at most."""
_LONGER = (2**21, 2**23, 2**25)
"""Customers in the runs for a noisy value."""
_SHARE_ERROR = 0.002
"""The half-width at which a run stops early."""
_AT_ONCE = 2**16
"""Customers drawn together, unless one replication has more."""


class Experiment(NamedTuple):
    """Something to replicate."""

    customers: float
    """The mean number in one replication."""
    shape: tuple[int, ...]
    """Of the sums."""
    add: Callable[[np.random.Generator, int, Floats], None]
    """Draws so many replications, and adds them to the sums."""
    seed: int = DEFAULT_SEED


class Run(NamedTuple):
    """The sums of each batch."""

    sums: Floats
    replications: int
    """In all."""

    @property
    def method(self) -> str:
        return f"simulation of {self.replications:,} replications"


def seed_from(generator: np.random.Generator) -> int:
    """For the draws that the event core makes itself."""
    return int(generator.integers(2**53))


def replicated(experiment: Experiment, customers: float, earlier: Run | None = None) -> Run:
    """A run of about so many customers, which goes on from an earlier one."""
    done = earlier.replications // BATCHES if earlier else 0
    more = math.ceil(customers / experiment.customers / BATCHES) - done
    if earlier and more <= 0:
        return earlier
    sums = earlier.sums.copy() if earlier else np.zeros((BATCHES, *experiment.shape))
    together = max(int(_AT_ONCE / experiment.customers), 1)
    generator = np.random.Generator(np.random.PCG64([experiment.seed, done]))
    for batch in sums:
        for first in range(0, more, together):
            experiment.add(generator, min(together, more - first), batch)
    return Run(sums, (done + more) * BATCHES)


def usual_run(experiment: Experiment, first: Run, widest: Callable[[Run], float]) -> Run:
    """Go on from a first look until the `widest` interval of a share is narrow, or up to USUAL."""
    customers = first.replications * experiment.customers
    needed = customers * (widest(first) / _SHARE_ERROR) ** 2
    return replicated(experiment, min(needed, USUAL), first)


class Runs:
    """The usual run of an experiment, and the longer ones that a noisy value calls for."""

    def __init__(self, experiment: Experiment, usual: Run) -> None:
        self.experiment, self.usual = experiment, usual
        self._longer: dict[int, Run] = {}

    def __iter__(self) -> Iterator[Run]:
        run = self.usual
        yield run
        for customers in _LONGER:
            if customers > 2 * run.replications * self.experiment.customers:
                if customers not in self._longer:
                    self._longer[customers] = replicated(self.experiment, customers, run)
                yield (run := self._longer[customers])


def trusted(
    name: str, unit: Unit, negligible: float, estimates: Iterable[Estimate | QueueError]
) -> Estimate | QueueError:
    """The first of the estimates from ever longer runs that is fit to stand alone, or a refusal."""
    for estimate in estimates:
        row = with_bound(estimate, negligible)
        if not is_noisy(row, unit, negligible):
            return row
    if isinstance(row, TooFewEvents):
        tells = row.bound.error < (1 if unit == "share" else math.inf)
        bound = f" It is probably below {row.bound.error:.2g}." * tells
        return DomainError(
            f"Even the longest simulation saw too few events to estimate {name}.{bound}"
        )
    assert isinstance(row, Estimate)
    return DomainError(
        f"Even the longest simulation gives {name} only as {row.value:.3g} ± {row.error:.2g}"
        f" ({row.method}). That is too rough to show alone."
    )
