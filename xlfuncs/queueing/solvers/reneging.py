"""Any queue served in order of arrival, by the best method that applies."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.costs import SIMULATION_SECONDS, in_loops
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import MEASURES, NEVER, Fixed, Queue
from xlfuncs.queueing.laws.measures import checked_x, measures_of
from xlfuncs.queueing.models import many_servers
from xlfuncs.queueing.models.general import extremes
from xlfuncs.queueing.models.general.relations import QUANTILES
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation.run import Settings, needs_histograms
from xlfuncs.queueing.simulation.trust import simulated
from xlfuncs.queueing.solvers import closed_forms, distributions
from xlfuncs.queueing.solvers.closed_forms import CLOSED_ERROR, CLOSED_FORM
from xlfuncs.queueing.solvers.methods import (
    EXPANSION,
    FINE_METHODS,
    METHODS,
    Method,
    first_trusted,
)
from xlfuncs.queueing.solvers.sums import as_sum

MAX_LOAD = 1e9


def usual_seconds(measure: str, queue: Queue) -> float:
    """A rough cost of `solve`."""
    if measure in QUANTILES:
        level = usual_seconds("service_level", queue)
        return min(20 * level, level + 0.08)  # an equation or a run serves every step
    has_room = queue.room is not None
    parts = _as_sum(measure, queue) if measure in MEASURES and queue.load else None
    if parts is not None:
        return max((usual_seconds(name, queue) for name in parts), default=1e-4)
    kind = closed_forms.kind_of(queue.patience)
    if queue.markovian and closed_forms.covers(measure, kind, queue.rule, has_room=has_room):
        return 4e-4 if has_room else 1e-4
    method = next((m for m in METHODS if m.seconds and m.applies(queue)), None)
    if method is not EXPANSION:
        return method.seconds if method else in_loops(SIMULATION_SECONDS)
    levels = (1 + math.sqrt(queue.load) / 20) * (1 if queue.poisson else 5)
    declined = many_servers.sharpness(queue.service)  # how likely it is to be simulated after all
    return method.seconds * levels + (declined and declined * in_loops(SIMULATION_SECONDS))


@lru_cache(maxsize=256)
def in_service_times(queue: Queue) -> Queue:
    """The stable queue with a mean service time of 1, and without what cannot matter."""
    queue.check_stable()
    if queue.load > MAX_LOAD:
        raise DomainError(f"The load is above the limit of {MAX_LOAD:,.0f} erlangs.", "arrivals")
    unit = queue.scaled(1 / queue.service.mean)
    if queue.patience == NEVER and queue.rule != "wait":  # the rules differ only for leavers
        unit = replace(unit, rule="wait")
    return replace(unit, room=None) if queue.arrivals == NEVER else unit


def in_own_unit(measure: str, found: Estimate, mean_service: float) -> Estimate:
    """An estimate in mean service times, as one in the unit of `mean_service`."""
    if MEASURES[measure].unit == "share":
        return found if found.value <= 1 else found._replace(value=1.0)
    return found.times(MEASURES[measure].factor(mean_service))


def _by_method(
    measure: str, queue: Queue, x: float | None, methods: Sequence[Method] = METHODS
) -> Estimate | None:
    if queue.load and math.isfinite(value := closed_forms.one(measure, queue, x)):
        return Estimate(value, (CLOSED_ERROR + 1e-15 / queue.spare) * value, CLOSED_FORM)
    return first_trusted(measure, queue, x, methods)


def _as_sum(measure: str, queue: Queue) -> dict[str, float] | None:
    exponential = closed_forms.kind_of(queue.patience) == "exp"
    return as_sum(
        measure,
        load=queue.load,
        servers=queue.servers,
        rule=queue.rule if queue.load else "wait",
        mean_patience=queue.patience.mean if exponential else None,
        has_room=queue.room is not None,
    )


def _summed(weights: dict[str, float], queue: Queue) -> Estimate | None:
    total = Estimate(0.0, 0.0, CLOSED_FORM)
    for name, weight in weights.items():
        if (part := _by_method(name, queue, None)) is None:
            return None
        named = total if part.method == CLOSED_FORM else part
        value, error = total.value + weight * part.value, total.error + weight * part.error
        total = named._replace(value=value, error=error)
    return total


def _at_count(measure: str, queue: Queue, count: float) -> Estimate | None:
    busy = measure == "busy_pmf"
    shares = distributions.exact_pmf(queue, np.array([count]), busy=busy)
    if math.isfinite(value := float(shares.values[0])):
        return Estimate(value, value * shares.relative_error, shares.method)
    if queue.servers == 1 and measure != "p_empty" and (busy or count == 0):
        return _by_method("utilisation" if count else "p_empty", queue, None)
    return first_trusted("busy_pmf" if measure == "p_empty" else measure, queue, count, [EXPANSION])


def _alone(measure: str, queue: Queue, x: float | None) -> Estimate:
    """A measure of the time in the system, for a customer who meets no traffic."""
    value, error = extremes.stays_alone(queue, x)[measure]
    return Estimate(float(value), float(error), CLOSED_FORM)


def _within(measure: str, queue: Queue, x: float, methods: Sequence[Method]) -> Estimate | None:
    """A share of the arrivals whose x is a time."""
    if measure == "time_cdf" and not queue.load:
        return _alone(measure, queue, x)
    if measure == "time_cdf" and isinstance(queue.service, Fixed):
        if x < 1 - 1e-13:  # a service of just x counts
            return Estimate(0.0, 0.0, CLOSED_FORM)
        measure, x = "service_level", max(x - 1, 0.0)
    return _by_method(measure, queue, x, methods)


def _quantile(measure: str, queue: Queue, share: float) -> Estimate | None:
    """A quantile of the wait, or of the time in the system, of those served."""
    if measure == "time_quantile" and isinstance(queue.service, Fixed):
        wait = _quantile("wait_quantile", queue, share)
        return wait and wait._replace(value=wait.value + 1)
    within = partial(_within, QUANTILES[measure], queue, methods=FINE_METHODS)
    served = within(1e15) and _by_method("p_service", queue, None, FINE_METHODS)
    found = distributions.quantile(share, served, within) if served and served.value else None
    return found or first_trusted(measure, queue, share, [EXPANSION])


def _without_simulation(measure: str, queue: Queue, x: float | None) -> Estimate | None:
    """One measure of a queue from `in_service_times`, or None if it has no exact method."""
    if MEASURES[measure].listed == "always":
        return _by_method(measure, queue, x)
    if measure == "p_empty" and (queue.servers > 1 or queue.extras):
        return _at_count(measure, queue, 0.0)
    if MEASURES[measure].x == "count" and x is not None:
        return _at_count(measure, queue, x)
    if measure in QUANTILES and x is not None:
        return _quantile(measure, queue, x)
    if measure == "time_cdf" and x is not None:
        return _within(measure, queue, x, METHODS)
    if not queue.load and measure == "mean_time":
        return _alone(measure, queue, x)
    weights = _as_sum(measure, queue)
    return _by_method(measure, queue, x) if weights is None else _summed(weights, queue)


def solve(
    measure: str,
    queue: Queue,
    x: float | None,
    simulation: Settings | None = Settings(),  # noqa: B008
) -> Estimate:
    """One measure, in the queue's own time unit. With `simulation` None, it refuses to simulate."""
    x = checked_x(measure, queue.servers, x)
    unit, mean = in_service_times(queue), queue.service.mean
    if measure in ("mean_wait_served", *QUANTILES) and extremes.nobody_finishes(queue):
        raise DomainError("Nobody is served: every service outlasts every patience.", "patience")
    is_time = x is not None and MEASURES[measure].x in ("time", None)
    found = _without_simulation(measure, unit, x / mean if is_time and x else x)
    if found is not None:
        return in_own_unit(measure, found, mean)
    if simulation is None:
        raise DomainError(
            f'No exact method gives {measure} for this queue. Use "auto" to simulate it.', "method"
        )
    (row,) = simulated(measure, (queue,), x, simulation)
    if isinstance(row, QueueError):
        raise row.with_traceback(None)
    return row


def solve_curve(measure: str, queue: Queue, x: Floats, simulation: Settings | None) -> Floats:
    """A measure of one queue at many x, with NaN where it has no value.

    A simulation serves for all x only in a pmf or a quantile. Other such cells are left as NaN.
    """
    values = np.full(len(x), np.nan)
    if MEASURES[measure].x == "count":
        whole, busy = x == np.rint(x), measure == "busy_pmf"
        values[whole] = distributions.exact_pmf(in_service_times(queue), x[whole], busy=busy).values
    for place in np.flatnonzero(np.isnan(values)):
        try:
            run = simulation if needs_histograms(measure, queue.servers) else None
            values[place] = solve(measure, queue, float(x[place]), run).value
        except QueueError:
            if MEASURES[measure].x == "time":
                break
    return values


def solve_all(
    queue: Queue, x: float | None, simulation: Settings | None
) -> dict[str, Estimate | QueueError]:
    """The table "all". A measure that has no value holds the reason."""
    in_service_times(queue)
    rows: dict[str, Estimate | QueueError] = {}
    for measure in measures_of(queue.servers, x, queue.room):
        try:
            rows[measure] = solve(measure, queue, x, simulation)
        except QueueError as error:
            rows[measure] = error
    return rows
