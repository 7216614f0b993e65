"""The measures of a solution, as averages over the offered wait."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from xlfuncs.queueing.laws import MEASURES, Queue
from xlfuncs.queueing.models.general.relations import QUANTILES
from xlfuncs.queueing.models.many_servers import work
from xlfuncs.queueing.models.many_servers.nodes import Nodes
from xlfuncs.queueing.models.many_servers.solver import Solution, Solver
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.roots import find_roots

Means = dict[str, float]
Reader = Callable[[Solution, Means], float]


def _longest(queue: Queue) -> float:
    """The longest offered wait. The fitted work overshoots a deadline, which real work cannot."""
    endless = queue.rule == "wait" or queue.patience.never
    return math.inf if endless else queue.patience.support[1]


def means(solver: Solver, found: Solution) -> Means:
    """The measures that need no x."""
    queue, fates, waits = solver.queue, solver.fates, solver.times
    shares = np.append(found.at_once, solver.nodes.masses(found.waits))
    served, abandoned, busy = shares @ fates.served, shares @ fates.lost, shares @ fates.work
    queued = waits * fates.served if queue.rule == "aware" else queue.patience.limited_mean(waits)
    values = {
        "p_service": served,
        "p_loss": abandoned + found.blocked,
        "p_blocked": found.blocked,
        "p_abandon": abandoned,
        "p_wait": shares[1:].sum() + found.blocked,
        "mean_wait": shares @ queued,
        "mean_wait_served": shares @ (waits * fates.served) / served,
        "mean_offered_wait": shares @ np.minimum(waits, _longest(queue)) / shares.sum(),
        "mean_queue": queue.load * (shares @ queued),
        "utilisation": busy * queue.load / (queue.servers + solver.spare_servers),
    }
    if queue.servers == 1:
        values["p_empty"] = found.present[:1].sum()
        values["mean_workload"] = queue.load * shares @ (waits * fates.work + fates.half_square)
    return {name: float(value) for name, value in values.items()}


def spread(solver: Solver, found: Solution) -> float:
    """The standard deviation of the offered wait."""
    shares, waits = solver.nodes.masses(found.waits), solver.nodes.times
    waits = np.minimum(waits, _longest(solver.queue))
    return math.sqrt(abs(shares @ waits**2 - (shares @ waits) ** 2))


def imbalance(solver: Solver, found: Solution, means: Means) -> float:
    """How far the idle servers differ from those that the work leaves over, as a relative error.

    The two are equal in truth, so this shows errors that every size shares.
    """
    queue, count = solver.queue, solver.queue.servers
    idle = found.present @ np.maximum(count - np.array(solver.levels[: len(found.present)]), 0)
    busy = means["utilisation"] * (count + solver.spare_servers)
    return abs(count - busy - idle) / (idle + abs(queue.load - busy))


def reader(solver: Solver, measure: str, x: float | None) -> Reader | None:
    """What takes a measure from any of the solver's solutions. None if they do not hold it."""
    kind = MEASURES[measure].x
    if kind is None or x is None:
        return lambda found, means: means.get(measure, math.nan)
    if kind == "count":
        return _at_count(solver, measure, int(x))
    if kind == "share":
        return partial(_quantile, solver, QUANTILES[measure], x)
    return _within(solver, measure, x)


def _within(solver: Solver, measure: str, x: float) -> Reader:
    queue, breaks = solver.queue, solver.kinks
    if measure == "time_cdf":
        turns = work.marks(queue.service)
        breaks = np.append(breaks, x - turns[:: 1 + len(turns) // 200])
    nodes = Nodes(solver.edges, breaks, end=x if x < _longest(queue) else math.inf)
    waits = np.append(0.0, nodes.times)
    if measure == "time_cdf":
        counts = work.gone_within(queue, waits, x)
    else:
        counts = work.outcomes(queue, waits).served if measure == "service_level" else 0 * waits + 1

    def read(found: Solution, means: Means) -> float:
        share = np.append(found.at_once, nodes.masses(found.waits)) @ counts
        return share / (1 - found.blocked) if measure == "offered_wait_cdf" else share

    return read


def _quantile(solver: Solver, level: str, share: float, found: Solution, means: Means) -> float:
    def surplus(times: Floats, _: object = None) -> Floats:
        return np.array(
            [_within(solver, level, times[0])(found, means) / means["p_service"] - share]
        )

    low, high = np.zeros(1), np.array([means["mean_offered_wait"] + 1])
    if surplus(low) >= 0:
        return 0.0
    while surplus(high) < 0 and high < 1e15:
        low, high = high, 8 * high
    return float(find_roots(surplus, low, high, rtol=1e-11)[0])


def _at_count(solver: Solver, measure: str, count: int) -> Reader | None:
    """Without a room, a solution does not say how many are waiting."""
    queue, place = solver.queue, count - solver.levels.start
    if measure == "present_pmf" and queue.room is None and not solver.spare_servers:
        return None
    if place < 0 or (solver.spare_servers and count >= queue.servers):
        return lambda found, means: 0.0
    if measure == "busy_pmf" and count == queue.servers:
        if queue.room is not None:
            return lambda found, means: found.present[place:].sum()
        return lambda found, means: means["p_wait"] if queue.poisson else 1 - found.present.sum()
    return lambda found, means: found.present[place : place + 1].sum()
