"""The measures of a solution, as averages over the offered wait."""

from collections.abc import Callable

import numpy as np

from xlfuncs.queueing.models.many_servers import work
from xlfuncs.queueing.models.many_servers.nodes import Nodes
from xlfuncs.queueing.models.many_servers.solver import Solution, Solver


def means(solver: Solver, found: Solution) -> dict[str, float]:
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
        "mean_offered_wait": shares @ waits / shares.sum(),
        "mean_queue": queue.load * (shares @ queued),
        "utilisation": busy * queue.load / queue.servers,
    }
    if queue.servers == 1:
        values["p_empty"] = found.present[:1].sum()
        values["mean_workload"] = queue.load * shares @ (waits * fates.work + fates.half_square)
    return values


def within(solver: Solver, measure: str, x: float) -> Callable[[Solution], float]:
    """What reads a measure whose x is a time from any of the solver's solutions."""
    queue, breaks = solver.queue, solver.kinks
    if measure == "time_cdf":
        turns = work.marks(queue.service)
        breaks = np.append(breaks, x - turns[:: 1 + len(turns) // 200])
    nodes = Nodes(solver.edges, breaks, end=x)
    waits = np.append(0.0, nodes.times)
    if measure == "time_cdf":
        counts = work.gone_within(queue, waits, x)
    else:
        counts = work.outcomes(queue, waits).served if measure == "service_level" else 0 * waits + 1

    def read(found: Solution) -> float:
        share = np.append(found.at_once, nodes.masses(found.waits)) @ counts
        return share / (1 - found.blocked) if measure == "offered_wait_cdf" else share

    return read


def at_count(solver: Solver, measure: str, count: int) -> Callable[[Solution], float] | None:
    """The same for a pmf. Without a room, the solution does not say how many are waiting."""
    queue, place = solver.queue, count - solver.levels.start
    if measure == "busy_pmf" and count == queue.servers:
        if queue.room is not None:
            return lambda found: found.present[place:].sum()
        if queue.poisson:
            return lambda found: solver.nodes.masses(found.waits).sum()
        return lambda found: 1 - found.present.sum()
    if count >= solver.levels.stop:
        return None
    return lambda found: found.present[place : place + 1].sum() if place >= 0 else 0.0
