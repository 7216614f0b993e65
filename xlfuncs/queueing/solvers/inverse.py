"""The servers, or the arrival rate, at which a measure just meets a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlfuncs.errors import DomainError, UnreachableError
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.estimate import Basis
from xlfuncs.queueing.laws import MEASURES, NEVER, Fixed, Queue, poisson
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.roots import find_roots, least_whole
from xlfuncs.queueing.simulation.estimates import NotSettled, TooFewEvents
from xlfuncs.queueing.simulation.run import Settings
from xlfuncs.queueing.solvers.methods import EXACT, METHOD_NAMED
from xlfuncs.queueing.solvers.reneging import solve

MAX_SLOW_STEPS = 48
"""Steps of one search that may need a simulation or the solution of an equation."""
_RUN = Settings(customers=2**21)
"""One length, so that every step has the same random numbers."""
_SLOW = 0.1
"""Seconds from which a step is slow."""
_BRINK = 1e-9
"""Closer than this to having no steady state, only a simulation would be left to try."""
_MAX_OVERLOAD = 1e6
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass
class Goal:
    """A target for a measure, and the count of the work spent on it."""

    measure: str
    target: float
    x: float | None = None
    precision: float = EXACT
    """The relative precision worth seeking, given the method of the latest step."""
    slow_steps: int = 0

    def __post_init__(self) -> None:
        if MEASURES[self.measure].unit == "share" and self.target > 1:
            raise DomainError(
                f"It is {self.target:g}, but {self.measure} is from 0 to 1.", "target"
            )

    @property
    def floor(self) -> bool:
        """Whether the measure must reach the target. Otherwise it must not pass it."""
        return MEASURES[self.measure].floor

    def margin_of(self, value: float) -> float:
        """By how much a value meets the target, from −1 to 1. A miss is negative."""
        gap = value - self.target if self.floor else self.target - value
        return gap / (value + self.target) if gap else 0.0

    def value(self, queue: Queue) -> float | None:
        """The measure or, if simulated, its cautious end. None if the queue does not settle."""
        self.precision = EXACT
        if queue.spare <= _BRINK:
            return None
        if self.slow_steps >= MAX_SLOW_STEPS:
            raise DomainError(f"The search is past its limit of {MAX_SLOW_STEPS} slow steps.")
        try:
            value, error, name, basis = solve(self.measure, queue, self.x, _RUN)
        except TooFewEvents as fault:
            value, error, name, basis = fault.bound
        except NotSettled:
            self.precision, self.slow_steps = 1e-3, self.slow_steps + 1
            return None
        if basis is Basis.BOUND:
            self.precision, self.slow_steps = 1e-3, self.slow_steps + 1
            if error > self.target:
                raise DomainError(
                    "This queue has to be simulated, and a run sees too few events to tell whether"
                    " so small a target is met. Ease the target.",
                    "target",
                )
            return 0.0 if self.floor else error
        cautious = max(value - error, 0.0) if self.floor else value + error
        if basis is Basis.SIMULATION:
            self.precision, self.slow_steps = 1e-3, self.slow_steps + 1
            return cautious
        if basis is Basis.EQUATION:
            method = METHOD_NAMED[name]
            self.precision = method.precision
            self.slow_steps += method.seconds >= _SLOW
            if error > method.worst * value:  # too small a value to be known well
                return cautious
        return value

    def margin(self, queue: Queue) -> float:
        """By how much a queue meets the target."""
        value = self.value(queue)
        return -1.0 if value is None else self.margin_of(value)

    def unreachable(self, best: float, how: str) -> UnreachableError:
        """The refusal of a target beyond `best`."""
        return UnreachableError(
            f"It cannot be reached: {how}, {self.measure} only approaches {best:.6g}.", "target"
        )


def _require_better_than_idle(goal: Goal, queue: Queue, best: float, how: str) -> None:
    """A queue with traffic does worse than `best`, unless its laws or its room rule that out."""
    nobody_waits = queue.patience == Fixed(0.0) or queue.room == 0
    nobody_leaves = queue.patience == NEVER or (queue.room == 0 and queue.rule == "wait")
    certain = {
        **dict.fromkeys(
            ("p_service", "p_loss", "throughput"), nobody_leaves and queue.room is None
        ),
        **dict.fromkeys(("mean_wait", "mean_wait_served", "mean_queue"), nobody_waits),
        **dict.fromkeys(("mean_offered_wait", "offered_wait_cdf"), queue.room == 0),
        "p_abandon": nobody_leaves,
        "p_blocked": queue.room is None,
        "wait_quantile": True,
    }
    spaced = queue.arrivals.support[0] > 0 and queue.service.support[1] < math.inf
    possible = (
        certain.get(goal.measure) or not queue.rate or (spaced and goal.measure != "utilisation")
    )
    if (margin := goal.margin_of(best)) < 0 or (margin == 0 and not possible):
        raise goal.unreachable(best, how)


def _when_idle(measure: str, queue: Queue, x: float | None) -> float:
    return solve(measure, replace(queue, arrivals=NEVER), x).value


def _losses_shorten_stays(queue: Queue) -> bool:
    """Whether a worse service can lower the time in the system, because those lost go sooner."""
    if queue.room is not None:
        return True
    if queue.patience == NEVER:
        return False
    memoryless = queue.patience.family == queue.service.family == "exp" and queue.rule != "aware"
    return not memoryless or (queue.rule == "wait" and queue.patience.mean < queue.service.mean)


def servers_needed(goal: Goal, queue: Queue) -> float:
    """The fewest servers that meet the goal. The queue's own number is ignored."""
    if goal.measure in ("mean_time", "mean_present") and _losses_shorten_stays(queue):
        raise DomainError(
            f"Here too few servers would lower {goal.measure}, by losing customers. Set the target"
            " for time_cdf, time_quantile or mean_wait_served instead.",
            "measure",
        )
    per_arrival = {"throughput": "p_service", "mean_present": "mean_time"}.get(goal.measure)
    best = _when_idle(per_arrival or goal.measure, queue, goal.x) * (
        queue.rate if per_arrival else 1
    )
    _require_better_than_idle(goal, queue, best, "however many servers there are")
    if not queue.rate:
        return 0.0

    def meets(servers: int) -> bool:
        return goal.margin(replace(queue, servers=servers)) >= 0

    share = {
        "p_loss": 1 - goal.target,
        "utilisation": 1 / max(goal.target, 1e-9),
        "throughput": goal.target / queue.rate,
    }
    guess = queue.load * share.get(goal.measure, goal.target if goal.floor else 1.0)
    step = max(1, round(math.sqrt(guess) / 2))
    servers = least_whole(meets, math.ceil(guess), step, most=MAX_SERVERS)
    if servers is None:
        raise DomainError(f"It needs more than the limit of {MAX_SERVERS:,} servers.", "target")
    return float(servers)


class Search:
    """A goal's margin as one setting of the queue varies. Each point is solved once."""

    def __init__(self, goal: Goal, queue_at: Callable[[float], Queue]) -> None:
        self._goal, self._queue_at = goal, queue_at
        self._seen: dict[float, tuple[float, float]] = {}

    def margin(self, point: float) -> float:
        """By how much the goal is met at this setting."""
        if point not in self._seen:
            self._seen[point] = self._goal.margin(self._queue_at(point)), self._goal.precision
        return self._seen[point][0]

    def precision(self, *points: float) -> float:
        """The relative precision that the methods at these settings allow."""
        return max(self._seen[point][1] for point in points)

    def boundary(self, meeting: float, missing: float) -> float:
        """The last point that meets the target, between one that does and one that does not."""

        def tried(points: Floats, _: object) -> Floats:
            nonlocal meeting, missing
            found = self.margin(point := float(points[0]))
            if min(meeting, missing) < point < max(meeting, missing):
                meeting, missing = (point, missing) if found >= 0 else (meeting, point)
            return np.array([found or 1e-300])

        # A far end that had to be simulated must not blunt an answer that is exact.
        reached = math.inf
        while (wanted := self.precision(meeting, missing)) < reached:
            find_roots(tried, np.array([meeting]), np.array([missing]), reached := wanted)
        return meeting

    def miss_on_a_hump(self, low: float, high: float) -> float | None:
        """A setting that misses the goal, for a measure that rises and then falls; or None."""
        inner = low * (high / low) ** _GOLDEN
        while self.margin(inner) >= 0:
            if math.log(high / low) < math.sqrt(self.precision(inner)):
                return None
            first, second = sorted((inner, low * high / inner))
            if self.margin(first) < self.margin(second):
                high, inner = second, first
            else:
                low, inner = first, second
        return inner


def _under_endless_traffic(goal: Goal, queue: Queue) -> float:
    """A value that the measure never gets worse than, if the queue settles at any rate."""
    room = math.inf if queue.room is None else queue.room
    longest = math.inf if queue.patience.never else queue.patience.support[1]
    ceilings = {
        "mean_wait": queue.patience.mean,
        "mean_wait_served": longest,
        "wait_quantile": longest,
        "time_quantile": longest if queue.rule != "wait" else longest + queue.service.support[1],
        "mean_queue": room,
        "mean_present": queue.servers + room,
    }
    if MEASURES[goal.measure].unit == "share":
        return 0.0 if goal.floor else 1.0
    return min(ceilings.get(goal.measure, math.inf), 1e300)


def max_arrivals(goal: Goal, queue: Queue) -> float:
    """The Poisson rate up to which the goal is met. The queue's own arrivals are ignored."""
    capacity, best = queue.servers / queue.service.mean, _when_idle(goal.measure, queue, goal.x)
    _require_better_than_idle(goal, replace(queue, arrivals=poisson(1)), best, "however few arrive")
    endless = DomainError("Every arrival rate meets it, so there is no highest one.", "target")
    always_settles = not queue.patience.never or queue.room is not None
    if always_settles and goal.margin_of(_under_endless_traffic(goal, queue)) >= 0:
        raise endless
    search = Search(goal, lambda rate: replace(queue, arrivals=poisson(rate)))
    rate, factor = 0.8 * capacity, 1.5
    diluted = MEASURES[goal.measure].diluted and queue.room is not None
    if diluted or (goal.measure == "mean_time" and always_settles and _losses_shorten_stays(queue)):
        # The measure has peaked by the time that the room is full even of those who leave.
        stay = max(float(queue.patience.limited_mean(queue.service.mean)), queue.service.mean / 1e4)
        crowded = min(30 * (capacity + (queue.room or 0) / stay), 1e8 / queue.service.mean)
        if (missing := search.miss_on_a_hump(capacity / 100, crowded)) is None:
            raise endless
        rate = missing
    upward = search.margin(rate) >= 0
    while (search.margin(other := rate * factor if upward else rate / factor) >= 0) == upward:
        # A step costs more the deeper the overload, so the way up must not overshoot by much.
        rate, factor = other, min(factor * factor, 4 if upward else 1e3)
        if rate > _MAX_OVERLOAD * capacity or rate * queue.service.mean > 1e8:
            raise endless
        if rate < 1e-40 * capacity:
            raise DomainError("Only a rate below 1e-40 of the capacity would meet it.", "target")
    return search.boundary(*sorted((rate, other)))
