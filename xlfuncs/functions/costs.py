"""How long each function's kernels will take, by the convention of `queueing/costs.py`.

A guess takes by name the arguments that it needs, as a kernel does. One for `cell_seconds` is for
one cell, and one for `array_seconds` for all the cells that the array kernel will compute.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from xlfuncs.cells.ranges import Data
from xlfuncs.cells.slots import slot_law
from xlfuncs.errors import QueueError
from xlfuncs.functions.batches import Batch, Grids, batches
from xlfuncs.functions.declaration import Arguments, Function
from xlfuncs.functions.kernels import run
from xlfuncs.functions.measures import only_whole, same_but_for_x, x_is
from xlfuncs.functions.periods import PeriodsCall
from xlfuncs.functions.staffing_rows import StaffingCall
from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.costs import CUSTOMER_SECONDS, SIMULATION_SECONDS, in_loops, require_time
from xlfuncs.queueing.laws import MEASURES, Law, queue_of, service_law
from xlfuncs.queueing.models.deadlines import approximations, content
from xlfuncs.queueing.models.deadlines.product_form import SINGLE_TERMS, terms_needed
from xlfuncs.queueing.models.retrials import MAX_ORBIT
from xlfuncs.queueing.numerics.arrays import Floats, Rows
from xlfuncs.queueing.solvers import closed_ranges
from xlfuncs.queueing.solvers.reneging import usual_seconds
from xlfuncs.queueing.staffing.search import estimated_seconds

Guess = Callable[..., float]
_SEARCH_STEPS = 15


def seconds_of(guess: Guess, arguments: Arguments) -> float:
    """Make a guess. What is refused costs little, and its kernel will give the reason."""
    try:
        return run(guess, arguments)
    except QueueError:
        return 1e-3


def array_time(function: Function, grids: Grids, good: Rows) -> float:
    """The guess for the cells `good` in the array kernel, if within the limit."""
    if not callable(guess := function.array_seconds):
        return require_time(good.size * guess)
    return batches_time(function, batches(grids, good))


def batches_time(function: Function, parts: Iterable[Batch]) -> float:
    """The guess for these batches, if within the limit."""
    guess, seconds = function.array_seconds, 0.0
    for batch in parts:
        own = seconds_of(guess, batch.arguments) if callable(guess) else batch.places.size * guess
        seconds = require_time(seconds + own)
    return seconds


def _along_x(curve: Guess, x: Floats, others: Arguments) -> float:
    """The guess for `measures.along_x`, given that for one curve."""
    total = 0.0
    for _, queue in same_but_for_x(x, others):
        if (total := total + seconds_of(curve, queue) + 1e-3) > MAX_CALL_SECONDS:
            break
    return total


def curves(cell: Guess, each: float, *kinds: str) -> Guess:
    """For a function that solves once for every x of these kinds, and then spends `each` on one."""

    def guess(measure: str, x: Floats | None, **others: Any) -> float:
        def curve(x: Floats, **queue: Any) -> float:
            return run(cell, queue | {"measure": measure}) + each * len(x)

        return _along_x(curve, x, others) if x is not None and x_is(measure, *kinds) else 0.0

    return guess


def pmf(name: str, curve: Guess) -> Guess:
    """For `measures.whole_pmf`."""
    return lambda measure, x, **others: (
        _along_x(curve, only_whole(x), others) if measure == name and x is not None else 0.0
    )


def erlang_service(phases: Floats, limit: Floats, mean_service: Floats) -> float:
    steps = phases * (1 + (limit.clip(max=20 * mean_service) / mean_service)) + 100
    return float(5e-8 * steps.sum() + 4e-6 * steps.max() * len(set(phases.tolist())))


def renege_cell(measure: str, x: float | None, method: str, **queue: Any) -> float:
    return usual_seconds(measure, queue_of(**queue))


def renege_array(measure: str, x: Floats | None, method: str, **queues: Any) -> float:
    if measure == "all":
        return 0.0
    if (closed := closed_ranges.plan(measure, **queues)) is not None:
        return closed.seconds()
    each = {"count": 1e-4, "share": 2e-2}.get(str(MEASURES[measure].x), 3e-3)

    def curve(x: Floats, **queue: Any) -> float:
        return usual_seconds(measure, queue_of(**queue)) + each * len(x)

    return _along_x(curve, x, queues) if x is not None and MEASURES[measure].x else 0.0


def servers_search(measure: str, target: float, x: float | None, **given: Any) -> float:
    """A search for a whole number starts near its answer, so it needs only a few slow steps."""
    queue = queue_of(servers=1, **given)
    step = usual_seconds(measure, replace(queue, servers=max(1, round(min(queue.load, 2)))))
    return min(_SEARCH_STEPS * step, 4 * max(step, SIMULATION_SECONDS))


def search(**sought: Any) -> Guess:
    """For a search along the argument that `sought` names, with any value that it may have."""
    return lambda measure, target, x=None, **queue: (
        _SEARCH_STEPS * usual_seconds(measure, queue_of(**sought, **queue))
    )


def simulation(customers: float | None) -> float:
    return in_loops(customers * CUSTOMER_SECONDS if customers else SIMULATION_SECONDS)


def state_queue(measure: str, arrival_rates: Data, servers: float) -> float:
    queued = max(len(arrival_rates.used()) - servers, 0)
    return (5e-3 + 1e-4 * queued) * (20 if measure.endswith("quantile") else 1)


def over_time(measure: str, x: float | None, **given: Any) -> float:
    return PeriodsCall(**given).seconds(x)


def content_pmf(arrivals: Any, sigma: float, x: Floats) -> float:
    return content.pmf_seconds(slot_law(arrivals), sigma, x)


def deadlines(
    measure: str, arrivals: Any, sigma: float, method: str, m: float | None, x: float | None
) -> float:
    if measure == "content_pmf" and x is not None:
        return content_pmf(arrivals, sigma, np.array([x]))
    law, factors = slot_law(arrivals), approximations.PAPERS_CUT if m is None else m
    most = 2 * SINGLE_TERMS if method == "exact" else min(factors, approximations.MAX_FACTORS)
    terms = min(terms_needed(law, sigma), most) if sigma < 1 else 0
    return 3e-4 + 2e-7 * terms + law.size * (1e-5 + 5e-9 * terms)


def orbit_pmf(service: float | Law, x: Floats | float) -> float:
    """A table's every point is a panel of the quadrature."""
    points, orbit = len(service_law(service).kinks), min(32 + float(np.max(x)), MAX_ORBIT)
    return 1e-3 + 1e-4 * points + orbit * (2e-5 + 1e-7 * points + 4e-9 * orbit)


def retrials(measure: str, service: float | Law, x: float | None) -> float:
    if measure == "orbit_pmf" and x is not None and x <= MAX_ORBIT:
        return orbit_pmf(service, x)
    is_integral = measure in ("p_empty", "p_orbit_empty")
    return (1e-3 + 1e-4 * len(service_law(service).kinks)) / (1 if is_integral else 10)


def renovation(arrivals: float | Law) -> float:
    return 5e-4 + (2e-5 * len(arrivals.kinks) if isinstance(arrivals, Law) else 0)


def staffing_plan(calls: Floats, **others: Any) -> float:
    if (call := StaffingCall(**others)).carry_over:
        return call.series(calls).plan_seconds(call.goals())
    return estimated_seconds(call.intervals(calls), trials=10)


def staffing_result(calls: Floats, agents: Floats, **others: Any) -> float:
    if (call := StaffingCall(**others)).carry_over:
        return call.series(calls).result_seconds()
    return estimated_seconds(call.intervals(calls), trials=2)


def most_calls(agents: Floats, **others: Any) -> float:
    return estimated_seconds(StaffingCall(**others).intervals(agents), trials=30)
