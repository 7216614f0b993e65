"""Intervals that follow each other, so that calls and the queue carry over. Times are seconds."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.laws import NEVER, Law
from xlfuncs.queueing.models.over_time import cost, starts
from xlfuncs.queueing.models.over_time.course import Outcome, Question, outcomes
from xlfuncs.queueing.models.over_time.schedule import Period, Schedule, TooMuchWork
from xlfuncs.queueing.models.over_time.states import Masses
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.numerics.roots import least_whole
from xlfuncs.queueing.staffing.centre import Results, results_of
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, margins
from xlfuncs.queueing.staffing.intervals import Intervals
from xlfuncs.queueing.staffing.search import WHOLE, Staffing, staffing
from xlfuncs.queueing.staffing.steady import Flows

T = TypeVar("T")
DAY = 86_400.0
PASSES_IN_A_PLAN = 5
"""About how many times a plan solves each interval."""


def whole_part(agents: Floats) -> Floats:
    """Rounded down, unless only rounding has left it short of a whole number."""
    return np.floor(agents / WHOLE)


def runs_of(holds: Mask) -> Iterator[Rows]:
    """The places of each unbroken run in which a condition holds."""
    rows = np.flatnonzero(holds)
    if rows.size:
        yield from np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)


@dataclass(frozen=True)
class Day:
    """Intervals from an opening to a closing, after which the last agents stay until nobody waits.

    An interval may be without calls. The methods that solve it are exact, and need `is_markov`.
    """

    intervals: Intervals
    lengths: Floats
    start: str
    """How it opens: "empty", "steady" (as the first interval settles) or "repeat" (as it ends)."""
    own_handles: bool = False
    """Whether an interval without calls has a handle time, for the calls that are in progress."""

    @staticmethod
    def numbers(lengths: Floats) -> Rows:
        """In which 24 hours, from 0, each interval starts."""
        return ((lengths.cumsum() - lengths + 1e-3) // DAY).astype(int)

    @property
    def is_markov(self) -> bool:
        """Whether patience is exponential or endless, with no redials and no forecast error."""
        intervals = self.intervals
        if isinstance(intervals.patience, Law) and intervals.patience != NEVER:
            return False
        return intervals.forecast_error is None and not intervals.redial.any()

    def _held(self, values: Floats, given: Mask) -> Floats:
        """The values, with the one before in place of each that is not given."""
        places = np.maximum.accumulate(np.where(given, np.arange(len(given)), -1))
        return values[np.where(places < 0, places[-1] if self.start == "repeat" else 0, places)]

    @cached_property
    def _handles(self) -> Floats:
        return self._held(self.intervals.handle, self.own_handles | (self.intervals.rate > 0))

    def periods(self, servers: Floats) -> list[Period]:
        """The intervals as the exact method takes them. In a closed one, the last agents stay."""
        intervals, count = self.intervals, len(servers)
        patience = intervals.patience
        columns = (
            self.lengths,
            intervals.rate,
            1 / self._handles,
            np.zeros(count) if isinstance(patience, Law) else 1 / patience,
            self._held(servers, (servers > 0) | (intervals.rate > 0)).astype(int),
            np.full(count, math.inf) if intervals.room is None else intervals.room,
        )
        return [Period(*row) for row in zip(*(c.tolist() for c in columns), strict=True)]

    def questions(self, *, fates: bool = True) -> list[Question]:
        """What the contract needs to know of each interval's calls."""
        intervals = self.intervals
        answers, short = intervals.answer.tolist(), intervals.short_abandon
        nobody_leaves = isinstance(intervals.patience, Law)
        shorts = [0.0] * len(answers) if short is None or nobody_leaves else short.tolist()
        with_asa = fates and intervals.with_asa
        return [Question(*row, fates, with_asa) for row in zip(answers, shorts, strict=True)]

    def schedule(self, servers: Floats) -> Schedule:
        return Schedule(self.periods(servers), cycle=self.start == "repeat")

    def opening(self, schedule: Schedule) -> Masses:
        """The queue as the day opens."""
        if self.start == "repeat":
            starts.require_capacity(schedule)
            return starts.settled_cycle(schedule)
        return starts.steady(schedule[0]) if self.start == "steady" else starts.with_present(0, 0)

    def measured(self, outcome: Outcome, servers: Floats) -> Results:
        """The measures that a contract speaks of."""
        flows = Flows(
            offered=np.ones(len(servers)),
            in_time=outcome.in_time,
            answered=outcome.served,
            abandoned=outcome.abandoned,
            short_abandoned=outcome.short_abandoned,
            blocked=outcome.blocked,
            waiting=outcome.wait,
            waiting_answered=outcome.wait_served,
            occupancy=np.where(servers > 0, outcome.utilisation, 1.0),
        )
        return results_of(flows, of_answered=self.intervals.of_answered)

    def results(self, servers: Floats) -> Results:
        """What whole numbers of servers achieve."""
        schedule = self.schedule(servers)
        outcome, _ = outcomes(schedule, self.opening(schedule), self.questions())
        return self.measured(outcome, servers)

    @cached_property
    def mean_loads(self) -> Floats:
        """The mean number of calls in progress in each interval, if none had to wait."""
        loads, spans = self.intervals.load, self.lengths / self._handles
        now, means = loads[0] if self.start == "steady" else 0.0, []
        if self.start == "repeat":
            left = -loads * np.expm1(-spans) * np.exp(spans.cumsum() - spans.sum())
            now = left.sum() / -math.expm1(-spans.sum())
        for load, span in zip(loads.tolist(), spans.tolist(), strict=True):
            closing = -math.expm1(-span)
            means.append(max(load + (now - load) * closing / span, 1e-9 * load))
            now += (load - now) * closing
        return np.array(means)

    def seconds(self, servers: Floats | None) -> float:
        """The rough cost of `results` or, without servers, of a plan."""
        if servers is None:
            loads = np.minimum(self.mean_loads, MAX_SERVERS)
            return PASSES_IN_A_PLAN * self.seconds(np.ceil(loads + np.sqrt(loads)))
        periods, limit = self.periods(servers), self.intervals.answer.max()
        if self.start == "repeat":
            return cost.cycle_seconds(periods, 0.0, limit)
        return cost.estimated_seconds(periods, limit=limit)


def fewest_more(
    trial: Callable[[int], tuple[Floats, T]], least: int, guess: int
) -> tuple[int, int, T]:
    """The agents to add to `least`, the goal that one fewer would miss, and the trial's result.

    `trial` takes a number of agents, and gives the margin of each target and a result.
    """
    trials: dict[int, tuple[Floats, T]] = {}

    def meets(more: int) -> bool:
        trials[more] = trial(least + more)
        return not (trials[more][0] < 0).any()

    added = 0 if meets(0) else least_whole(meets, guess, step=1, most=MAX_SERVERS - least)
    if added is None:
        raise DomainError(
            f"An interval needs more than the limit of {MAX_SERVERS:,} agents.", "calls"
        )
    return added, int(trials[max(added - 1, 0)][0].argmin()), trials[added][1]


def staffing_over(day: Day, goals: Sequence[StaffingGoal], concurrency: Floats) -> Staffing:
    """Agents that meet every goal in every interval. All have calls, and can be met.

    Each interval is first staffed as a steady state at its mean load. Sweeps through the day then
    add agents wherever the exact method finds a miss. None are taken away again: that saves under
    1%, and makes constant traffic alternate between two numbers.
    """
    with_asa = any(goal.measure == "asa_seconds" for goal in goals)
    lagged = replace(day.intervals, rate=day.mean_loads / day.intervals.handle, with_asa=with_asa)
    first = staffing(lagged, goals)
    least, binding = np.ceil(first.agents / concurrency * WHOLE), first.binding
    while True:
        plan = _Plan(day, goals, concurrency, least.copy(), binding.copy())
        plan.sweep(hopeful=True)
        if not (short := _causing_spikes(day, goals, concurrency, plan.agents)):
            break
        least[short], binding[short] = plan.agents[short] + 1, plan.binding[short]
    while True:
        found = day.results(plan.servers())
        if not (missed := (margins(found, goals) < 0).any(axis=0)).any():
            return Staffing(plan.agents, plan.agents, plan.binding, found)
        if not plan.sweep(hopeful=False):  # the two ways of solving differ in their rounding
            plan.agents[missed.argmax()] += 1


def _causing_spikes(
    day: Day, goals: Sequence[StaffingGoal], concurrency: Floats, agents: Floats
) -> list[int]:
    """Intervals whose backlog lifts a later one, in constant traffic, above the steady number."""
    intervals, causes = day.intervals, []
    level = (np.diff(intervals.rate) == 0) & (np.diff(intervals.handle) == 0)
    for gaps in runs_of(level):
        rows = np.append(gaps, gaps[-1] + 1)
        own = agents[rows]
        if (own[1:-1] > own[2:]).any():
            steady = staffing(intervals[rows], goals_at(goals, rows)).agents
            surplus = own - np.ceil(steady / concurrency[rows] * WHOLE)
            before = surplus[: np.argmax(surplus[:-1] > 0)]
            causes += rows[np.flatnonzero(before < 0)[-1:]].tolist()
    return causes


class _Plan:
    """Agents for each interval, which only ever rise."""

    def __init__(
        self,
        day: Day,
        goals: Sequence[StaffingGoal],
        concurrency: Floats,
        agents: Floats,
        binding: Rows,
    ) -> None:
        self.agents, self.binding = agents, binding
        self._day, self._targets, self._concurrency = day, goals, concurrency
        self._schedule = day.schedule(self.servers())
        by_fate = any(goal.measure in ("abandoned", "asa_seconds") for goal in goals)
        self._questions = day.questions(fates=by_fate or day.intervals.of_answered)

    def servers(self) -> Floats:
        return whole_part(self.agents * self._concurrency)

    def sweep(self, *, hopeful: bool) -> bool:
        """Go through the day, and give each interval that misses the fewest agents that do not.

        A `hopeful` sweep takes it that an interval with no less traffic than the one before will
        have no fewer agents, so that none is overstaffed for a gap that is about to be filled.
        Says whether any agents were added.
        """
        before, state, step = self.agents.sum(), None, 1
        for number in range(len(self.agents)):
            added, state = self._raise(number, state, hopeful, guess=step)
            step = added or step
        return bool(self.agents.sum() > before)

    def _raise(
        self, number: int, state: Masses | None, hopeful: bool, guess: int
    ) -> tuple[int, Masses | None]:
        """Add the agents that one interval lacks. Gives their number, and the queue at its end."""
        least = int(self.agents[number])
        added, missed, end = fewest_more(partial(self._trial, number, state, hopeful), least, guess)
        if added:
            self.binding[number] = missed
        self.agents[number] = least + added
        self._staff(number, least + added)
        return added, end

    def _staff(self, number: int, agents: float) -> Period:
        periods = self._schedule.periods
        servers = math.floor(agents * self._concurrency[number] / WHOLE)
        periods[number] = periods[number]._replace(servers=servers)
        return periods[number]

    def _trial(
        self, number: int, state: Masses | None, hopeful: bool, agents: int
    ) -> tuple[Floats, Masses | None]:
        """The margin of each target with these agents in one interval, and the queue at its end."""
        period, after = self._staff(number, agents), number + 1
        if after < len(self.agents):
            rate = self._day.intervals.rate
            level = hopeful and rate[after] >= rate[number]
            self._staff(after, max(self.agents[after], agents if level else 0))
        if state is None:
            try:
                state = self._day.opening(self._schedule)
            except TooMuchWork:
                raise
            except DomainError:  # too few for a steady state
                return np.full(len(self._targets), -1.0), None
        outcome, end = outcomes(self._schedule, state, self._questions[number:after], number)
        found = self._day.measured(outcome, np.array([float(period.servers)]))
        return margins(found, goals_at(self._targets, np.array([number])))[:, 0], end
