"""The agents for a single interval, without arrays: what a formula that is filled down needs.

It gives what `staffing` gives, for no or exponential patience and no redials. Times are in mean
handle times.
"""

import math

from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.laws.queue import keeps_up
from xlfuncs.queueing.models import erlang, erlang_a, exponential_wait
from xlfuncs.queueing.numerics.roots import least_whole
from xlfuncs.queueing.staffing.goals import SLACK
from xlfuncs.queueing.staffing.search import WHOLE

Achieved = tuple[float, float, float]
"""Service level, occupancy and abandonment."""


def _erlang_c(
    load: float, answer: float, level: float, agents: int
) -> tuple[int, Achieved, Achieved]:
    """The fewest above `agents` that reach the level, after what one fewer and they achieve."""
    free, before = erlang.free_odds_one(load, float(agents)), None
    while True:
        found = 0.0, 1.0, 0.0
        if keeps_up(load, agents):
            odds = min(free, 1e290) * (agents - load) / agents
            found = (odds - math.expm1((load - agents) * answer)) / (1 + odds), load / agents, 0.0
        if before and found[0] >= level:
            return agents, before, found
        agents, before = agents + 1, found
        free = (1 + free) * agents / load


def _erlang_a(load: float, agents: float, patience: float, answer: float) -> Achieved:
    lost = exponential_wait.p_loss_one(load, agents, patience)
    level = erlang_a.in_time_one(load, agents, patience, answer)
    return level, min(load * (1 - lost) / agents, 1.0), lost


def agents_needed(
    load: float, answer: float, patience: float | None, targets: Achieved, shrinkage: float
) -> float | None:
    """Agents to schedule for targets that can be reached. None leaves it to `staffing`."""
    level, occupancy, abandon = targets[0] * (1 - SLACK), *(g * (1 + SLACK) for g in targets[1:])

    def margins(found: Achieved) -> Achieved:
        return found[0] - level, occupancy - found[1], abandon - found[2]

    if patience is None:
        high, before, after = _erlang_c(load, answer, level, math.ceil(load / occupancy) - 1)
    else:
        seen: dict[int, Achieved] = {0: (0.0, 1.0, 1.0)}

        def meets(agents: int) -> bool:
            seen[agents] = _erlang_a(load, float(agents), patience, answer)
            return min(margins(seen[agents])) >= 0

        guess, step = math.ceil(load / occupancy), math.ceil(math.sqrt(load) / 2)
        found = least_whole(meets, guess, step, most=MAX_SERVERS)
        if found is None or math.isnan(sum(map(sum, seen.values()))):
            return None
        high, before, after = found, seen[found - 1], seen[found]
    pairs = zip(margins(before), margins(after), strict=True)
    exact = (
        high - 1 + max((short / (short - over) for short, over in pairs if short < 0), default=0)
    )
    return float(max(math.ceil(exact / (1 - shrinkage) * WHOLE), high))
