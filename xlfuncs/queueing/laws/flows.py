"""What follows from a network's tables alone: its flows, and the faults that need no simulation."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws.network import NO_DELAY, Network, Routes, Station, place_in_table
from xlfuncs.queueing.laws.queue import keeps_up
from xlfuncs.queueing.numerics.arrays import Floats

WHOLE = 1 - 1e-9
"""Shares that add up to this leave nobody over."""


def shares_matrix(ways: Iterable[Routes]) -> Floats:
    """The share that goes from the queue of each row to that of each column."""
    rows = list(ways)
    matrix = np.zeros((len(rows), len(rows)))
    for row, routes in enumerate(rows):
        for to, share in routes:
            matrix[row, to] += share
    return matrix


def visits_from(matrix: Floats) -> Floats:
    """The mean visits to the queue of each column, by a customer who enters that of each row."""
    return np.linalg.inv(np.eye(len(matrix)) - matrix).astype(float)


def reached_from(network: Network, starts: Iterable[int]) -> set[int]:
    """These queues, and all that their customers can go on to."""
    found, new = set[int](), set(starts)
    while new:
        found |= new
        onward = (routes for q in new for routes in _possible_ways(network, network.queues[q]))
        new = {to for routes in onward for to, _ in routes} - found
    return found


def in_use(network: Network) -> set[int]:
    """The queues that anyone can visit."""
    backlogs = [place for place, queue in enumerate(network.queues) if queue.backlog]
    return reached_from(network, [*network.entries, *backlogs])


def may_lose(queue: Station) -> bool:
    """Whether a visit can end in any way but being served."""
    return queue.never_leave < 1 or queue.room is not None or queue.success < 1


def most_servers(network: Network, queue: Station) -> int:
    """That could ever work for this queue at once."""
    return sum(max(max(network.roster(pool)) - queue.reserve, 0) for pool in queue.pools)


def _may_serve(network: Network, queue: Station) -> bool:
    return queue.success > 0 and most_servers(network, queue) > 0


def _possible_ways(network: Network, queue: Station) -> list[Routes]:
    return [queue.next] * _may_serve(network, queue) + [queue.if_lost] * may_lose(queue)


def can_leave_served(network: Network, entry: int) -> bool:
    """Whether the last visit of anyone who enters here can be served."""
    way = (network.queues[q] for q in reached_from(network, [entry]))
    return any(_may_serve(network, q) and sum(share for _, share in q.next) < WHOLE for q in way)


def _failing(queue: Station) -> float:
    return (1 - queue.success) ** queue.attempts


def work_of(queue: Station) -> float:
    """The mean server time for a visit that gets all the attempts it needs."""
    attempts = (1 - _failing(queue)) / queue.success if queue.success > 1e-9 else queue.attempts
    return queue.service.mean * attempts


def rough_visits(network: Network, outside: Floats) -> Floats:
    """A guess at the visits to each queue for these arrivals, whatever the servers."""
    queues = network.queues
    lost = np.array([[0.2 * may_lose(q) + 0.8 * _failing(q)] for q in queues])
    onward = (1 - lost) * shares_matrix(q.next for q in queues)
    onward += lost * shares_matrix(q.if_lost for q in queues)
    return outside @ visits_from(0.999 * onward)


def mean_rates(network: Network) -> Floats:
    """Arrivals from outside at each queue, over all the periods."""
    weights = network.day.lengths if network.day else None
    rates = [network.rates(queue) for queue in range(len(network.queues))]
    return np.asarray(np.average(rates, axis=1, weights=weights))


def _fault(queue: Station, column: str, reason: str) -> DomainError:
    return DomainError(place_in_table(queue.row, queue.name, column) + reason, "queues")


def require_ways_out(network: Network) -> None:
    """Refuses a loop that nobody leaves."""
    queues, used = network.queues, in_use(network)
    cure = "Lower a share, or limit the visits."

    def trapped(is_member: Callable[[Station], bool], lost_only: bool) -> Station | None:
        inside = {q for q in used if queues[q].visits is None and is_member(queues[q])}
        while inside:
            leaky = set()
            for q in inside:
                ways = [queues[q].if_lost] if lost_only else _possible_ways(network, queues[q])
                kept = [sum(share for to, share in routes if to in inside) for routes in ways]
                if min(kept, default=0.0) < WHOLE:
                    leaky.add(q)
            if not leaky:
                return queues[max(inside)]
            inside -= leaky
        return None

    def may_lose_at_once(queue: Station) -> bool:
        hasty = queue.patience is None or (0.0 in dict(queue.patience.jumps))
        return queue.delay == NO_DELAY and (queue.room is not None or hasty)

    if queue := trapped(lambda _: True, lost_only=False):
        column = "next" if queue.next else "if_lost"
        raise _fault(queue, column, f"It leads round a loop that nobody leaves. {cure}")
    if queue := trapped(lambda queue: queue.patience is None, lost_only=True):
        reason = f"Once its deadline has passed, a customer would be lost here for ever. {cure}"
        raise _fault(queue, "if_lost", reason)
    if queue := trapped(may_lose_at_once, lost_only=True):
        reason = "Whoever is turned away would come back at the same instant, for ever."
        raise _fault(
            queue, "if_lost", f"{reason} Give a delay, lower a share, or limit the visits."
        )


def _least_loads(network: Network) -> Floats:
    """The work that each queue is certain to get and can never shed, in servers."""
    queues = network.queues
    staying = np.array([q.never_leave * (q.room is None) for q in queues])
    served, lost = shares_matrix(q.next for q in queues), shares_matrix(q.if_lost for q in queues)
    failing = np.array([[_failing(q)] for q in queues])
    onward = staying[:, None] * ((1 - failing) * served + failing * lost)
    onward += (1 - staying[:, None]) * np.minimum(served, lost)
    onward[:, [q.visits is not None for q in queues]] = 0.0
    onward[sorted(set(range(len(queues))) - in_use(network))] = 0.0
    visits = mean_rates(network) @ visits_from(onward * (1 - 1e-15))
    # A request that times out is still served, once. Under a kept deadline it may never join.
    once = np.array([q.rule == "timeout" and q.room is None and bool(q.patience) for q in queues])
    work = staying * [work_of(q) for q in queues]
    work += (1 - staying) * once * [q.service.mean for q in queues]
    return np.asarray(visits * work)


def require_capacity(network: Network) -> None:
    """Refuses a steady state or a cycle that surely falls behind."""
    loads, queues = _least_loads(network), network.queues
    groups = {frozenset(queue.pools) for queue in queues}
    groups.add(frozenset(range(len(network.pools))))
    for group in sorted(groups, key=lambda pools: (len(pools), sorted(pools))):
        members = [q for q, queue in enumerate(queues) if loads[q] > 0 and {*queue.pools} <= group]
        if not members:
            continue
        reserve = min(queues[q].reserve for q in members)
        servers = sum(_capacity(network, pool, reserve) for pool in group)
        load, worst = loads[members].sum(), queues[max(members, key=loads.__getitem__)]
        if not keeps_up(load * (1 + 1e-12), servers):
            names = ", ".join(network.pools[pool].name for pool in sorted(group))
            reason = (
                f"There is no steady state: work that never leaves brings {names} a load of at"
                f" least {load:.6g}, which must be below the servers it can use, {servers:.6g}."
                " Add servers, lower the load, or give a patience or a room."
                if servers
                else f"Nobody serves it, and its work never leaves. Give {names} more servers."
            )
            reason += f" It cannot use the reserve of {reserve}." * bool(reserve)
            raise _fault(worst, "pools", reason)


def _capacity(network: Network, pool: int, reserve: int) -> float:
    """The most servers at work on average. Those who go off duty first finish what they have."""
    roster = np.maximum(np.array(network.roster(pool)) - reserve, 0)
    if not network.day:
        return float(roster[0])
    laws = [queue.service for queue in network.queues if pool in queue.pools]
    longest = max((law.moment(2) / law.mean for law in laws), default=0.0)
    if any(queue.attempts > 1 for queue in network.queues):
        longest = math.inf
    leaving = np.maximum(np.roll(roster, 1) - roster, 0).sum()
    overtime = leaving * longest if leaving else 0.0
    mean = (roster @ network.day.lengths + overtime) / sum(network.day.lengths)
    return float(min(mean, roster.max()))


def certain_value(network: Network, measure: str, place: int | None, period: int) -> float | None:
    """A value that follows from the tables alone, and that no run could prove."""
    queues = network.queues
    if measure == "total_loss":
        entries = network.entries if place is None else [place]
        way = [queues[q] for q in reached_from(network, entries)]
        ends = (may_lose(q) and sum(share for _, share in q.if_lost) < WHOLE for q in way)
        return None if any(ends) or any(q.visits is not None for q in way) else 0.0
    if place is None or measure.startswith("total_"):
        return None
    if measure == "utilisation":
        has_work = any(place in queues[q].pools for q in in_use(network))
        return None if has_work and network.roster(place)[period] else 0.0
    queue = queues[place]
    hasty = queue.patience == NO_DELAY or queue.room == 0
    stays = queue.never_leave == 1 or (queue.room == 0 and queue.rule == "wait" and queue.patience)
    is_zero = {
        "p_blocked": queue.room is None,
        "p_abandon": stays,
        "p_loss": not may_lose(queue),
        "mean_wait": hasty,
        "mean_queue": hasty,
    }
    if measure in ("p_service", "service_level", "throughput") and not most_servers(network, queue):
        return 0.0
    if measure == "p_service" and not may_lose(queue):
        return 1.0
    return 0.0 if is_zero.get(measure) else None
