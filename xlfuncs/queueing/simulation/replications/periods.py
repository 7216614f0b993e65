"""Periods that follow each other, by simulation, for any laws and rule.

Onlookers arrive among the customers, in the quieter periods. They give those as many observations
as an average one, and a period without arrivals its measures.
"""

import math

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import Exponential, Law, Queue, queue_of
from xlfuncs.queueing.laws.changing import PERIOD_MEASURES, Periods
from xlfuncs.queueing.laws.network import Network, Pool, Station
from xlfuncs.queueing.laws.queue import keeps_up
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.engine import Engine, Options
from xlfuncs.queueing.simulation.core.state import ALREADY_THERE, ONLOOKER, Feed, Tallies
from xlfuncs.queueing.simulation.estimates import (
    CLUSTER,
    NotSettled,
    Ratio,
    memory_of,
    ratio_estimate,
    visit_ratio,
)
from xlfuncs.queueing.simulation.replications import driver
from xlfuncs.queueing.simulation.replications.course import (
    EXTRA_ROWS,
    SHARED_OUT,
    course_of,
    is_drifting,
    warm_up_for,
    widest_share,
)
from xlfuncs.queueing.simulation.replications.driver import Experiment, Run
from xlfuncs.queueing.simulation.tails import Missed, missed_by, with_allowance
from xlfuncs.queueing.simulation.trust import negligible_for

MAX_CUSTOMERS = 1_000_000
"""In one replication, with its warm-up."""
FINEST = 1e-10
"""The least that a mean service time or a period may be of the whole time, for rounding's sake."""


def customers_in(periods: Periods) -> float:
    """The mean number in one pass through the periods, with those present at first."""
    present = 0 if isinstance(periods.start, str) else periods.start
    return present + float(np.dot(periods.lengths, periods.rates))


def _experiment(periods: Periods, x: float, warm_up: float) -> Experiment:
    course = course_of(periods.lengths, periods.start, warm_up)
    period, lengths, _, arriving = course
    present = 0 if isinstance(periods.start, str) else periods.start
    real = (np.array(periods.rates)[period] * lengths)[:arriving]
    if not real.sum() + present <= MAX_CUSTOMERS:
        if warm_up and customers_in(periods) < real.sum() / 13:
            raise NotSettled(
                "The simulated queue did not settle within the limit of"
                f' {MAX_CUSTOMERS:,} customers. Add servers, or start "empty".',
                "start",
            )
        raise DomainError(
            f"These laws need simulation, and its limit is {MAX_CUSTOMERS:,} customers over all the"
            " periods and any warm-up. Use fewer periods, or exponential times and the rule wait.",
            "arrivals",
        )
    if min(*periods.mean_services, *periods.lengths) < FINEST * lengths.sum():
        raise DomainError("The times differ too much in size to be simulated.", "lengths")
    seen = np.maximum(real, max(customers_in(periods) / len(periods), 1.0))
    means = periods.mean_services
    law = periods.service if isinstance(periods.service, Law) else Exponential(means[0])
    rule = "foreseen" if periods.rule == "aware" else periods.rule
    network = Network((Station(law, periods.patience, rule, periods.room),), (Pool(None),))
    timeline = course.timeline(np.array(periods.servers)[:, None], np.array(means) / means[0])
    options = Options(timed=rule != "foreseen", closing_row=len(periods), x=(x,))

    def add(generator: np.random.Generator, replications: int, sums: Floats) -> None:
        runs, stretches, times = course.poisson_arrivals(generator, seen, replications)
        roles = (generator.random(len(times)) >= (real / seen)[stretches]) * np.int64(ONLOOKER)
        edges = np.searchsorted(runs, np.arange(replications + 1)).astype(np.int64)
        if present:
            firsts = edges[:-1].repeat(present)
            times, roles = np.insert(times, firsts, 0.0), np.insert(roles, firsts, ALREADY_THERE)
        feed = Feed(
            times=times,
            services=law.sample(generator, len(times)),
            patiences=periods.patience.sample(generator, len(times)),
            roles=roles,
            ends=(edges + present * np.arange(replications + 1))[1:],
        )
        Engine(network, timeline, options, seed=0).run(feed, Tallies(sums[None]))

    return Experiment(float(seen.sum()) + present, (len(periods) + EXTRA_ROWS, col.COLUMNS), add)


def _first_warm_up(periods: Periods) -> float:
    if not isinstance(periods.start, str):
        return 0.0
    law = periods.service if isinstance(periods.service, Law) else Exponential(max(periods.service))
    return warm_up_for(law)


def _is_surely_overloaded(periods: Periods) -> bool:
    """Whether a cycle falls behind, even if every server that goes off finishes a long service."""
    servers, law = np.array(periods.servers), periods.service
    long_service = memory_of(law) / law.mean if isinstance(law, Law) else 1.0
    capacity = servers @ np.divide(periods.lengths, periods.mean_services)
    capacity += np.maximum(np.roll(servers, 1) - servers, 0).sum() * long_service
    patient = customers_in(periods) * periods.patience.never
    return periods.room is None and patient > 0 and not keeps_up(patient, capacity)


def _is_drifting(run: Run) -> bool:
    return is_drifting(run.sums[:, None])


def _widest_share(run: Run) -> float:
    return widest_share(run.sums[:, :-EXTRA_ROWS])


class SimulatedPeriods:
    """Every measure comes from one run. A value that is too noisy gets a longer one."""

    def __init__(self, periods: Periods, x: float | None) -> None:
        self._periods, warm_up = periods, _first_warm_up(periods)
        if periods.start == "steady" and periods.rates[0]:
            self._queue(0).check_stable()
        if periods.start == "repeat" and _is_surely_overloaded(periods):
            raise NotSettled(
                "The cycle never settles: more customers who never give up arrive in it than the"
                ' servers can finish. Add servers, or start "empty".',
                "start",
            )
        while True:
            experiment = _experiment(periods, x or 0.0, warm_up)
            run = driver.replicated(experiment, driver.FIRST)
            if not (warm_up and _is_drifting(run)):
                run = driver.usual_run(experiment, run, _widest_share)
                if not (warm_up and _is_drifting(run)):
                    break
            warm_up = 4 * max(warm_up, sum(periods.lengths) * (periods.start == "repeat"))
        self._runs = driver.Runs(experiment, run)
        self.replications = run.replications

    def column(self, name: str) -> list[Estimate | QueueError]:
        """One measure in each period. A wait without end is infinite."""
        return [self._trusted(name, number) for number in range(len(self._periods))]

    def _queue(self, number: int) -> Queue:
        periods = self._periods
        service = periods.service if isinstance(periods.service, Law) else periods.service[number]
        rate, servers = periods.rates[number], periods.servers[number]
        return queue_of(rate, service, periods.patience, servers, periods.rule, periods.room)

    def _trusted(self, name: str, number: int) -> Estimate | QueueError:
        periods, unit = self._periods, PERIOD_MEASURES[name].unit
        if (value := self._certain(name, number)) is not None:
            return Estimate(value, 0.0, self._runs.usual.method)
        rate, service = periods.rates[number], periods.mean_services[number]
        return driver.trusted(
            name,
            unit,
            SHARED_OUT * negligible_for(unit, mean_service=service, rate=rate),
            (self._estimate(name, number, run) for run in self._runs),
        )

    def _certain(self, name: str, number: int) -> float | None:
        """A value that follows from the inputs alone, and that no run could prove."""
        periods = self._periods
        if name == "mean_wait" and self._runs.usual.sums[:, number, col.STRANDED].any():
            return math.inf
        never_blocked = periods.room is None
        never_leave = periods.patience.never == 1 or (periods.room == 0 and periods.rule == "wait")
        if name == "p_service" and never_blocked and never_leave and periods.servers[-1]:
            return 1.0
        is_zero = {
            "p_blocked": never_blocked,
            "p_abandon": never_leave,
            "p_loss": never_blocked and never_leave,
            "mean_wait": periods.room == 0,
            "utilisation": not periods.servers[number],
        }
        return 0.0 if is_zero.get(name) else None

    def _estimate(self, name: str, number: int, run: Run) -> Estimate | QueueError:
        sums, service = run.sums[:, number].T, self._periods.mean_services[number]
        seen = float(sums[col.ARRIVALS].sum())
        size = service / max(self._periods.servers[number], 1) if name == "mean_wait" else 1.0
        ratio = visit_ratio(name, sums, size)
        if name == "mean_queue" and self._periods.rule == "aware":
            ratio = Ratio(sums[col.LINE_FOUND], sums[col.ARRIVALS], sums[col.LINE_FOUND], "events")
        cluster = min(CLUSTER, 1 + seen / run.replications)
        row = ratio_estimate(name, ratio, max(seen, 1.0), run.method, cluster=cluster)
        if not isinstance(self._periods.service, Law) or not self._periods.rates[number]:
            return row
        # Long services that the run has not met weigh on a mean wait, or on a settled start.
        if name != "mean_wait" and not isinstance(self._periods.start, str):
            return row
        queue = self._queue(number)
        missed = missed_by([queue], run.replications * self._runs.experiment.customers)
        if not isinstance(self._periods.start, str):
            missed = Missed(missed.work, missed.work, missed.square, 0.0)
        return with_allowance(name, row, queue, missed)
