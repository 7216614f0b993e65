"""A network through periods that follow each other, by independent replications."""

import math

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws import NEVER, Exponential, Law
from xlfuncs.queueing.laws.flows import mean_rates
from xlfuncs.queueing.laws.network import Network
from xlfuncs.queueing.numerics.arrays import Floats, Ints
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.engine import Endless, Engine, Options
from xlfuncs.queueing.simulation.core.state import CUSTOMER, ONLOOKER, Feed, Tallies
from xlfuncs.queueing.simulation.estimates import NotSettled
from xlfuncs.queueing.simulation.networks.readings import Readings
from xlfuncs.queueing.simulation.networks.steady import in_run_unit, runaway, visit_rate
from xlfuncs.queueing.simulation.networks.watch import MOST_PRESENT, Watch
from xlfuncs.queueing.simulation.replications import driver
from xlfuncs.queueing.simulation.replications.course import (
    EXTRA_ROWS,
    course_of,
    is_drifting,
    warm_up_for,
)
from xlfuncs.queueing.simulation.replications.periods import FINEST, MAX_CUSTOMERS
from xlfuncs.queueing.simulation.source import snapped

_STEPS_ALLOWED = 256
"""For each visit that was expected."""


def _renewals(
    law: Law, generator: np.random.Generator, end: float, replications: int
) -> tuple[Ints, Floats]:
    """The replication and the time of each arrival before the end, given the law of the gaps."""
    times = np.zeros((replications, 1))
    while (shortest := times[:, -1].min()) < end:
        more = math.ceil(1.1 * (end - shortest) / law.mean) + 4
        gaps = snapped(law.sample(generator, replications * more)).reshape(replications, more)
        times = np.hstack([times, times[:, -1:] + gaps.cumsum(axis=1)])
    runs, places = np.nonzero(times[:, 1:] < end)
    return runs, times[runs, places + 1]


class _Replicator:
    """Draws replications with a given warm-up, and adds them to the sums and the histograms."""

    def __init__(self, given: Network, watch: Watch, warm_up: float, seed: int) -> None:
        assert given.day is not None
        self._given, (network, self.unit) = given, in_run_unit(given)
        self._network, count = network, given.periods
        lengths = snapped(np.array(given.day.lengths) / self.unit).tolist()
        start = "repeat" if given.day.repeat else "empty"
        self._course = course = course_of(lengths, start, warm_up / self.unit)
        self._end = float(course.lengths.sum())
        if min(*lengths, *(queue.service.mean for queue in network.queues)) < FINEST * self._end:
            raise DomainError("The times differ too much in size to be simulated.", "periods")
        self._width = max(len(network.queues), len(network.pools))
        usual = mean_rates(given) * self.unit
        self.visits = visit_rate(network, usual) * self._end + len(course.rows) * self._width / 8
        # Where an entry has no arrivals, onlookers show what one would have met.
        self._streams: list[tuple[int, int, Floats | Law]] = []
        for place in given.entries:
            rates = np.array(given.rates(place))[course.period]
            gaps = network.queues[place].arrivals
            is_poisson = isinstance(gaps, Exponential) or place in dict(given.day.rates)
            means = rates * self.unit * course.lengths
            self._streams.append((place, CUSTOMER, means if is_poisson else gaps))
            if (closed := (rates == 0) & (course.rows < count)).any():
                self._streams.append((place, ONLOOKER, closed * usual[place] * course.lengths))
        own_rows, onlookers = count + EXTRA_ROWS, any(s[1] == ONLOOKER for s in self._streams)
        self.rows = [*range(count), *range(own_rows, own_rows + count * onlookers)]
        self.own_rows, rows = own_rows, own_rows * (1 + onlookers)
        self._shapes = (self._width, rows, col.COLUMNS), (watch.shape[0], rows, watch.shape[1])
        self.size = sum(map(math.prod, self._shapes))
        rosters = np.array([given.roster(pool) for pool in range(len(given.pools))]).T
        self._marks = np.array(watch.marks) / self.unit
        options = Options(
            closing_row=count,
            onlooker_rows=own_rows,
            waits_histograms=dict(watch.waits),
            totals_histograms=dict(watch.totals),
            most_present=MOST_PRESENT,
        )
        self._engine = Engine(network, course.timeline(rosters), options, seed)

    def tables(self, flat: Floats) -> list[Floats]:
        """The sums and the histograms, which the driver keeps one after the other."""
        parts = zip(np.split(flat, [math.prod(self._shapes[0])], -1), self._shapes, strict=True)
        return [part.reshape(*flat.shape[:-1], *shape) for part, shape in parts]

    def add(self, generator: np.random.Generator, replications: int, flat: Floats) -> None:
        feed, (sums, histograms) = self._feed(generator, replications), self.tables(flat)
        steps = min(_STEPS_ALLOWED * replications * self.visits + 2**22, 2**26)
        try:
            self._engine.run(feed, Tallies(sums, self._marks, histograms), steps)
        except Endless:
            raise runaway(self._given, self._engine) from None

    def _feed(self, generator: np.random.Generator, replications: int) -> Feed:
        parts = [np.zeros((6, 0))]
        for place, role, arrivals in self._streams:
            if isinstance(arrivals, Law):
                runs, times = _renewals(arrivals, generator, self._end, replications)
            else:
                runs, _, times = self._course.poisson_arrivals(generator, arrivals, replications)
            queue, count = self._network.queues[place], len(times)
            laws = queue.service, queue.patience or NEVER
            draws = [law.sample(generator, count) for law in laws]
            draws = draws if self.unit == 1 else list(map(snapped, draws))
            parts.append(np.array(np.broadcast_arrays(runs, times, *draws, place, role)))
        table = np.hstack(parts)
        order = np.argsort(2 * self._end * table[0] + table[1], kind="stable")
        runs, times, services, patiences, queues, roles = table.take(order, axis=1)
        ends = np.searchsorted(runs, np.arange(replications), side="right")
        queues, roles, ends = (column.astype(np.int64) for column in (queues, roles, ends))
        return Feed(times, services, patiences, queues, roles, ends)


def visits_in(network: Network) -> float:
    """A guess at the visits in one pass through the periods."""
    return visit_rate(network, mean_rates(network)) * network.duration


class DayRun:
    """Replications, to which more can be added."""

    def __init__(self, network: Network, watch: Watch, seed: int) -> None:
        if not visits_in(network) <= MAX_CUSTOMERS:
            raise DomainError(
                f"The periods bring about {visits_in(network):,.0f} visits, and the limit is"
                f" {MAX_CUSTOMERS:,}. Use fewer or shorter periods.",
                "periods",
            )
        self._network, self._watch, self._seed = network, watch, seed
        self._repeats = bool(network.day and network.day.repeat)
        laws = [law for q in network.queues for law in (q.service, q.delay) if law.mean]
        self._start(max(map(warm_up_for, laws)) if self._repeats else 0.0)
        self.visits = 0.0

    def _start(self, warm_up: float) -> None:
        self._warm_up = warm_up
        self._run: driver.Run | None = None
        self._replicator = new = _Replicator(self._network, self._watch, warm_up, self._seed)
        if not new.visits <= MAX_CUSTOMERS + 10**5:
            raise _not_settled()
        self._experiment = driver.Experiment(new.visits, (new.size,), new.add, self._seed)

    def readings(self, visits: float) -> Readings:
        """Runs on until it has made about so many visits in all. A cycle may get more warm-up."""
        while True:
            replicator = self._replicator
            self._run = run = driver.replicated(self._experiment, visits, self._run)
            self.visits = run.replications * replicator.visits
            sums, histograms = replicator.tables(run.sums)
            drifts = self._repeats and is_drifting(sums[:, :, : replicator.own_rows])
            if not drifts or driver.BATCHES * replicator.visits > visits / 2:
                break
            self._start(4 * max(self._warm_up, self._network.duration))
        rows = replicator.rows
        return Readings(
            self._network,
            self._watch,
            sums[:, :, rows],
            histograms[:, :, rows].astype(np.float32),
            replicator.unit,
            run.method,
            run.replications,
            _not_settled() if drifts else None,
        )

    def require_recovery(self) -> None:
        """Periods have a given start, so there is no other state to look for."""


def _not_settled() -> NotSettled:
    return NotSettled(
        f"The cycle did not settle within the limit of {MAX_CUSTOMERS:,} visits in a replication."
        ' Add servers, or start "empty".',
        "start",
    )
