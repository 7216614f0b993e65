"""Any measure of a network: exactly where its queues can be taken one by one, or simulated."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import NEVER, Exponential, arrivals_law, flows
from xlfuncs.queueing.laws.changing import PERIOD_MEASURES, Periods
from xlfuncs.queueing.laws.network import NETWORK_MEASURES, TOTAL_MEASURES, Network, Question
from xlfuncs.queueing.simulation.networks.periods import DayRun, visits_in
from xlfuncs.queueing.simulation.networks.readings import NeedsOtherMarks, Readings
from xlfuncs.queueing.simulation.networks.steady import MOST_VISITS, SteadyRun
from xlfuncs.queueing.simulation.networks.watch import (
    Watch,
    watching_all,
    watching_times,
    watching_total,
)
from xlfuncs.queueing.simulation.replications.driver import BATCHES, trusted
from xlfuncs.queueing.simulation.run import DEFAULT_SEED, Settings
from xlfuncs.queueing.solvers import over_time, reneging

MAX_QUEUES = MAX_POOLS = 100
MAX_QUEUE_PERIODS = 10_000
"""The periods times the queues, or times the pools if they are more."""
USUAL_VISITS = 2**22
JACKSON = "Jackson network"

Column = list[Estimate | QueueError]
"""A measure in each period. A steady state is one period."""


def usual_visits(network: Network) -> float:
    """The length of an ordinary run. More queues share it, so it grows with them."""
    visits = USUAL_VISITS * math.sqrt(max(len(network.queues) / 5, 1))
    return max(visits, BATCHES * visits_in(network))


def require_sound(network: Network) -> None:
    """Refuses what is plainly wrong, before any run."""
    if not flows.in_use(network):
        raise DomainError("No queue has arrivals, so there is nothing to work out.", "queues")
    flows.require_ways_out(network)
    if not network.day or network.day.repeat:
        flows.require_capacity(network)


def solve(network: Network, question: Question) -> Column:
    """One measure. All questions about one network share its run."""
    _require_sound_once(network)
    if (exact := without_own_run(network, question, Settings())) is not None:
        return exact
    watch = _watching_all(network)
    if question.measure == "total_time_quantile" and not watch.is_fine:
        watch = watching_total(network, question.place)
    try:
        return _simulated(network, question, watch)
    except NeedsOtherMarks:  # the same run again, counted against this very x
        return _simulated(network, question, watching_times(network, (question.x or 0.0,)))


_require_sound_once = lru_cache(maxsize=64)(require_sound)
_watching_all = lru_cache(maxsize=64)(watching_all)


def run_of(network: Network, watch: Watch, seed: int) -> SteadyRun | DayRun:
    """A simulation that has yet to start."""
    return (DayRun if network.day else SteadyRun)(network, watch, seed)


@lru_cache(maxsize=16)
def _readings(network: Network, watch: Watch, visits: float) -> Readings | QueueError:
    try:
        run = run_of(network, watch, DEFAULT_SEED)
        while (found := run.readings(visits)).unsettled and visits < MOST_VISITS:
            visits = min(2 * visits, MOST_VISITS)
        if found.unsettled:
            return found.unsettled
        run.require_recovery()
    except QueueError as error:
        return error.with_traceback(None)
    return found


def _simulated(network: Network, question: Question, watch: Watch) -> Column:
    def readings(visits: float) -> Readings:
        if isinstance(found := _readings(network, watch, visits), QueueError):
            raise found.with_traceback(None)
        return found

    usual = readings(visits := usual_visits(network))

    def estimates(period: int) -> Iterator[Estimate | QueueError]:
        yield usual.estimate(question, period)
        if 2 * visits <= MOST_VISITS:
            yield readings(MOST_VISITS).estimate(question, period)

    name, unit = question.measure, NETWORK_MEASURES[question.measure].unit
    return [
        trusted(name, unit, usual.negligible(question, period), estimates(period))
        for period in range(network.periods)
    ]


def without_own_run(
    network: Network, question: Question, simulation: Settings | None
) -> Column | None:
    """The answer of RENEGE_QUEUE, QUEUE_OVER_TIME or Jackson's theorem, if one of them has it."""
    queue, *others = network.queues
    is_alone = not (others or queue.next or queue.if_lost) and len(queue.pools) == 1
    is_plain = all(not (q.backlog or q.reserve) and q.success == 1 for q in network.queues)
    is_idle_pool = question.measure == "utilisation" and (question.place,) != queue.pools
    if not is_plain or (is_alone and is_idle_pool):
        return None
    if is_alone and queue.rule != "timeout" and network.pools[queue.pools[0]].stock == math.inf:
        if network.day:
            return _one_over_time(network, question) if simulation else None
        return _one_steady(network, question, simulation)
    return None if network.day else _jackson(network, question)


def _one_steady(network: Network, question: Question, simulation: Settings | None) -> Column | None:
    (queue,), (name, _, x) = network.queues, question
    (servers,) = network.roster(queue.pools[0])
    if not servers or (name == "total_time" and queue.rule == "hold"):
        return None
    alone = queue.alone(queue.arrivals, servers)
    kin = "mean_wait_served" if name == "total_time" else TOTAL_MEASURES.get(name, name)
    try:
        found = reneging.solve(kin, alone, x if NETWORK_MEASURES[name].x else None, simulation)
    except QueueError as error:
        return [error] if simulation else None
    return [found._replace(value=found.value + queue.service.mean * (name == "total_time"))]


def _one_over_time(network: Network, question: Question) -> Column | None:
    assert network.day is not None
    (queue,), (name, _, x) = network.queues, question
    rates, servers = network.rates(0), network.roster(queue.pools[0])
    kin = {"throughput": "p_service", "total_loss": "p_loss" if servers[-1] else ""}.get(name, name)
    is_poisson = network.day.rates or isinstance(queue.arrivals, Exponential)
    if kin not in PERIOD_MEASURES or not is_poisson:
        return None
    service = queue.service
    periods = Periods(
        lengths=network.day.lengths,
        rates=rates,
        servers=servers,
        service=(service.mean,) * len(rates) if isinstance(service, Exponential) else service,
        patience=queue.patience or NEVER,
        rule=queue.rule,
        room=queue.room,
        start="repeat" if network.day.repeat else 0,
    )
    column = over_time.solution(periods, x if name == "service_level" else None).column(kin)
    factors = rates if name == "throughput" else (1.0,) * len(rates)
    return [
        row.times(f) if isinstance(row, Estimate) else row
        for row, f in zip(column, factors, strict=True)
    ]


def _jackson(network: Network, question: Question) -> Column | None:
    """Each queue is then Erlang's, at the rate that the flows give it (Jackson 1957)."""
    queues, (name, place, x) = network.queues, question
    pools = [pool for queue in queues for pool in queue.pools]
    needs_a_law = NETWORK_MEASURES[name].x and name in TOTAL_MEASURES
    if needs_a_law or not len(queues) == len(pools) == len(set(pools)):
        return None
    for queue in queues:
        laws = [queue.service] + [queue.arrivals] * (queue.arrivals != NEVER)
        is_memoryless = all(isinstance(law, Exponential) for law in laws)
        if flows.may_lose(queue) or queue.visits or not is_memoryless:
            return None
    used, outside = flows.in_use(network), flows.mean_rates(network)
    ways = (queue.next * (place in used) for place, queue in enumerate(queues))
    visits = flows.visits_from(flows.shares_matrix(ways))
    rates = outside @ visits

    def of_queue(measure: str, place: int) -> Estimate:
        (servers,) = network.roster(pools[place])
        gaps = arrivals_law(float(rates[place]) if place in used else 0.0)
        alone = queues[place].alone(gaps, max(servers, 1))
        return reneging.solve(measure, alone, x, None)._replace(method=JACKSON)

    if name == "total_time":
        entering = outside / outside.sum() if place is None else np.eye(len(queues))[place]
        each = entering @ visits
        total = sum(each[q] * of_queue("mean_time", q).value for q in sorted(used))
        total += (each - entering) @ [queue.delay.mean for queue in queues]
        return [Estimate(float(total), 1e-12 * float(total), JACKSON)]
    if name == "total_loss" or place is None or (name == "utilisation" and place not in pools):
        return [Estimate(0.0, 0.0, JACKSON)]
    return [of_queue(name, pools.index(place) if name == "utilisation" else place)]
