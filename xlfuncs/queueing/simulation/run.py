"""One run: its length, its warm-up, and the measures of each class."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import MEASURES, Queue
from xlfuncs.queueing.laws.queue import keeps_up
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.estimates import (
    Measures,
    NotSettled,
    TooFewEvents,
    counted_rows,
    described,
    estimates,
    in_batches,
    memory_of,
)
from xlfuncs.queueing.simulation.histograms import Histograms, trimmed
from xlfuncs.queueing.simulation.source import snapped, time_unit
from xlfuncs.queueing.simulation.system import ROWS, System, is_in_order
from xlfuncs.queueing.simulation.tails import Missed, missed_by, with_allowance

MIN_CUSTOMERS, MAX_CUSTOMERS = 1_000, 20_000_000
_MANY_SERVERS, _MOST_WITH_MANY = 1_000, 10_000_000
"""A long line and many servers outgrow the processor's cache, and each customer costs far more."""
MAX_CLASSES = 10
DEFAULT_SEED = 1
_FIRST, _ENOUGH = 2**20, 2**23
"""An automatic run starts at the first length, and passes the second only in order to settle."""
_LONGEST = 2**26
"""In order of arrival, for a measure that is too noisy after that."""
_SHARE_ERROR, _WAIT_ERROR = 0.002, 0.01
"""The half-widths at which an automatic run stops: absolute for shares, relative for the wait."""
_EXTRAS: frozenset[str] = frozenset({"room"})
"""The further fields of a `Queue` that the simulator takes into account."""

X = float | tuple[float, ...] | None
"""One for all classes, or one for each."""


class LineTooLong(NotSettled):
    """Customers found no space in memory."""


class Settings(NamedTuple):
    """How to run a simulation."""

    order: str = "fcfs"
    preempt: bool = False
    customers: int | None = None
    """Arrivals in all, warm-up included. None leaves it to the run."""
    seed: int = DEFAULT_SEED


class _Run(NamedTuple):
    """What is kept of a finished run, with an entry for each class."""

    unit: float
    """The unit of time that it was made in."""
    missed: Missed
    measures: list[Measures]
    histograms: list[Histograms | QueueError]

    def shown(self, name: str, row: Estimate | QueueError, queue: Queue) -> Estimate | QueueError:
        """A measure in the queue's own unit, with the allowance for heavy tails."""
        factor = MEASURES[name].factor(self.unit)
        if isinstance(row, TooFewEvents):
            return TooFewEvents(row.reason, row.bound.times(factor))
        row = with_allowance(name, row, queue, self.missed)
        return row if isinstance(row, QueueError) else row.times(factor)


@lru_cache(maxsize=256)
def simulate(classes: tuple[Queue, ...], x: X, settings: Settings) -> list[Measures]:
    """The measures that need no histogram, for each class, highest first.

    All classes have the same servers and rule. The customers and the length of the run do not
    depend on x.
    """
    run = _run(classes, x, settings, with_histograms=False)
    return [
        {name: run.shown(name, row, queue) for name, row in measures.items()}
        for queue, measures in zip(classes, run.measures, strict=True)
    ]


def measure_of_run(
    measure: str, classes: tuple[Queue, ...], x: X, settings: Settings
) -> list[Estimate | QueueError]:
    """Any one measure for each class. Every x of a pmf or a quantile comes from the same run."""
    servers = classes[0].servers
    if not needs_histograms(measure, servers):
        return [measures[measure] for measures in simulate(classes, x, settings)]

    def read(found: Histograms, x: float) -> Estimate | QueueError:
        if MEASURES[measure].x == "share":
            return found.quantile(x)
        count = 0 if measure == "p_empty" else int(x)
        if measure != "present_pmf":
            return found.busy_pmf(count, servers)
        room = classes[0].room
        impossible = room is not None and count > servers + room
        return Estimate(0.0, 0.0, "certain") if impossible else found.present_pmf(count)

    run = _with_histograms(classes, settings, measure == "time_quantile")
    return [
        run.shown(measure, found if isinstance(found, QueueError) else read(found, own), queue)
        for queue, found, own in zip(classes, run.histograms, _each(x, classes), strict=True)
    ]


def _each(x: X, classes: Sequence[Queue]) -> tuple[float, ...]:
    return x if isinstance(x, tuple) else (x or 0.0,) * len(classes)


def needs_histograms(measure: str, servers: float) -> bool:
    """Whether a measure comes from the slower run that keeps count of those present."""
    return MEASURES[measure].x in ("count", "share") or (measure == "p_empty" and servers > 1)


def longest_run(classes: Sequence[Queue], settings: Settings) -> Settings:
    """The run for a measure that the usual one leaves too noisy."""
    in_order = is_in_order(classes, settings.order)
    return settings._replace(customers=_LONGEST if in_order else _most_customers(classes, settings))


@lru_cache(maxsize=16)
def _with_histograms(classes: tuple[Queue, ...], settings: Settings, with_service: bool) -> _Run:
    return _run(classes, None, settings, with_histograms=True, with_service=with_service)


def _run(
    classes: Sequence[Queue],
    x: X,
    settings: Settings,
    *,
    with_histograms: bool,
    with_service: bool = False,
) -> _Run:
    if any(queue.rate == 0 for queue in classes):
        raise DomainError("With no arrivals there is nothing to simulate.", "arrivals")
    if unknown := frozenset.union(*(queue.extras for queue in classes)) - _EXTRAS:
        raise DomainError("The simulator cannot take it into account.", min(unknown))
    classes[0].check_stable()
    unit = time_unit(classes)
    scaled = [queue.scaled(1 / unit) for queue in classes]
    most = _most_customers(classes, settings)
    system = System(
        scaled,
        x=snapped(np.array(_each(x, classes)) / unit).tolist(),
        order=settings.order,
        preempt=settings.preempt,
        seed=settings.seed,
        stretch=_first_stretch(scaled, settings.customers, most),
        with_histograms=with_histograms,
        with_service=with_service,
    )
    while True:
        system.fill_rows()
        found = _measures(scaled, system)
        settled = not any(type(measures["p_wait"]) is NotSettled for measures in found)
        done = settled and (system.count >= _ENOUGH or all(map(_precise, found)))
        if done or settings.customers or 2 * system.count > most:
            break
        system.double_stretch()
    histograms = [
        _histograms(system, place, queue, found[place])
        for place, queue in enumerate(scaled)
        if with_histograms
    ]
    return _Run(unit, missed_by(classes, system.count), found, histograms)


def _histograms(
    system: System, place: int, queue: Queue, measures: Measures
) -> Histograms | QueueError:
    if isinstance(fault := measures["p_wait"], QueueError) and not isinstance(fault, TooFewEvents):
        return fault
    rows, _ = counted_rows(system.sums[place])
    census = in_batches(system.census, rows)
    customers = float(system.sums[place, rows, col.ARRIVALS].sum())
    may_stay_on = queue.patience.never or (system.preempt and queue.rule == "wait")
    shortest, longest = 0.0, math.inf if may_stay_on else queue.patience.support[1]
    if system.with_service:
        shortest = queue.service.support[0]
        longest += queue.service.support[1] if queue.rule == "wait" else 0.0
    return Histograms(
        present=trimmed(census[place]),
        everyone=trimmed(census[0 if system.in_order else -1]),
        overflow=census.shape[-1] - 1,
        waits=trimmed(in_batches(system.waits, rows)[place]),
        bounds=(shortest, longest),
        customers=customers,
        method=described(customers),
    )


def _most_customers(classes: Sequence[Queue], settings: Settings) -> int:
    if is_in_order(classes, settings.order) or classes[0].servers < _MANY_SERVERS:
        return MAX_CUSTOMERS
    if (settings.customers or 0) > _MOST_WITH_MANY:
        raise DomainError(
            f"Out of arrival order, with {_MANY_SERVERS:,} servers or more, the limit is"
            f" {_MOST_WITH_MANY:,} customers.",
            "customers",
        )
    return _MOST_WITH_MANY


def _first_stretch(classes: Sequence[Queue], customers: int | None, most: int) -> int:
    """A row must outlast the services under way, or its neighbours would not be independent."""
    rate = sum(queue.rate for queue in classes)
    memory = rate * max(_service_memory(queue) for queue in classes)
    if ROWS * memory > (customers or most):
        raise DomainError(
            f"This queue would not settle within {customers or most:,} customers: it needs"
            f" at least {ROWS * memory:,.3g}, and the limit is {most:,}.",
            "customers" if customers else None,
        )
    if customers:
        return math.ceil(customers / ROWS)
    bursts = max((queue.arrivals.sd / queue.arrivals.mean) ** 2 for queue in classes)
    return min(max(_FIRST // ROWS, math.ceil(8 * memory), math.ceil(8 * bursts)), most // ROWS)


def _service_memory(queue: Queue) -> float:
    """The mean length of the service that a random moment falls in."""
    longest = (
        math.inf if queue.rule == "wait" or queue.patience.never else queue.patience.support[1]
    )
    return min(memory_of(queue.service), longest)


def _measures(classes: Sequence[Queue], system: System) -> list[Measures]:
    found: list[Measures] = []
    loads = accumulate(queue.patient_load for queue in classes)
    for place, (queue, load) in enumerate(zip(classes, loads, strict=True)):
        rows, settled = counted_rows(system.sums[place])
        fault: QueueError | None = None
        if not keeps_up(load, queue.servers):
            fault = DomainError(
                "There is no steady state: in this class and those above it, the customers who"
                f" never leave bring a load of {load:.6g}. Add servers or lower the load.",
                "servers",
            )
        elif system.sums[: place + 1, :, col.OUT_OF_MEMORY].any():
            fault = LineTooLong(
                "The line outgrew the simulator's memory. Either its room is too large to fill,"
                " or in this order of service it probably has no steady state."
            )
        elif not settled:
            fault = NotSettled(
                f"The simulation had not settled after {system.count:,} customers. The queue is"
                " close to having no steady state, or needs a longer run."
            )
        found.append(
            dict.fromkeys(MEASURES, fault) if fault else estimates(queue, system.sums, place, rows)
        )
    return found


def _precise(measures: Measures) -> bool:
    def within(name: str, absolute: float, relative: float) -> bool:
        row = measures[name]
        if isinstance(row, QueueError):
            return type(row) in (DomainError, LineTooLong)  # a longer run would not help
        return row.error <= min(absolute, relative * row.value)

    shares = within("p_loss", _SHARE_ERROR, 0.05) and within("p_wait", _SHARE_ERROR, 0.05)
    return shares and within("mean_wait", math.inf, _WAIT_ERROR)
