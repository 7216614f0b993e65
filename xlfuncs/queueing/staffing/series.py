"""Intervals in time order: which method follows their calls, and whether steady states will do."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.costs import STEP_SECONDS, in_loops
from xlfuncs.queueing.models.over_time.schedule import TooMuchWork
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows, interpolated
from xlfuncs.queueing.staffing import approximate
from xlfuncs.queueing.staffing.carry_over import (
    PASSES_IN_A_PLAN,
    Day,
    runs_of,
    staffing_over,
    whole_part,
)
from xlfuncs.queueing.staffing.centre import Results
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, margins
from xlfuncs.queueing.staffing.intervals import Intervals, fingerprint
from xlfuncs.queueing.staffing.search import (
    WHOLE,
    Staffing,
    distinct,
    estimated_seconds,
    scheduled,
    shared_out,
    staffing,
)

T = TypeVar("T")

_QUICK_SECONDS = 2.0
"""Under auto, the exact method is used for a plan that it makes within about this time."""
_GONE = 0.02
"""With fewer calls still in progress, the calls after a gap meet an empty centre."""
_STILL_THERE = 0.1
"""A gap that this share of the calls in progress outlasts is a lull, and keeps agents for them."""
_FEW_CALLS, _SHORTFALL, _FIRST_DAYS = 5, 0.05, 4
IDLE_AT_PEAK, _IDLE_OVERALL = 1.1, 1.05
"""Steady states that are planned for this many times the calls in progress waste agents."""


def _remembered(method: Callable[..., T]) -> Callable[..., T]:
    """Keep a method's last few results, since a workbook asks for them once for each column."""
    kept: dict[bytes, T] = {}

    @wraps(method)
    def call(series: "Series", *others: Any) -> T:
        intervals = replace(series.intervals, with_asa=series.auto or series.intervals.with_asa)
        key = fingerprint((intervals, series.lengths, series.start, series.auto, others))
        if (found := kept.get(key)) is None:
            found = kept[key] = method(series, *others)
            for old in list(kept)[:-8]:
                kept.pop(old, None)
        return found

    return call


@dataclass(frozen=True)
class Series:
    """Intervals that follow each other. Some may be without calls."""

    intervals: Intervals
    lengths: Floats
    start: str
    auto: bool
    """Whether calls keep the handle time of the interval that they came in, and outlast gaps.
    Otherwise a handle time applies to all calls in progress, and a gap ends the day."""
    _seen: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def _in_progress(self) -> tuple[Floats, Floats, Floats]:
        """If none had to wait, the calls in progress in each interval: their mean number, the
        number at its end, and their mean handle time, which sets how fast they end."""
        intervals, count = self.intervals, len(self.lengths)
        # The calls are sorted into classes of handle time, which each fade at a rate of their own.
        _, kinds = np.unique(np.round(8 * np.log(intervals.handle)), return_inverse=True)
        calls = np.bincount(kinds, intervals.rate)
        handles = np.bincount(kinds, intervals.load) / np.maximum(calls, 1e-300) + (calls == 0)
        spans = self.lengths[:, None] / handles
        staying, loads = np.exp(-spans), np.zeros(spans.shape)
        loads[np.arange(count), kinds] = intervals.load
        ends = np.zeros((count + 1, len(handles)))
        ends[0] = loads[0] * (self.start == "steady")
        for number, coming in enumerate(loads * -np.expm1(-spans)):
            ends[number + 1] = ends[number] * staying[number] + coming
        if self.start == "repeat":
            faded = np.vstack([np.zeros(len(handles)), spans.cumsum(axis=0)])
            ends += ends[-1] / -np.expm1(-faded[-1]) * np.exp(-faded)
        means = np.maximum(loads + (ends[:-1] - loads) * -np.expm1(-spans) / spans, 0)
        own = handles[kinds] / intervals.handle  # which is 1 where a class has one handle time
        rates = means / handles
        rates[np.arange(count), kinds] *= np.where(intervals.rate > 0, own, 1)
        mean, ending = means.sum(axis=1), rates.sum(axis=1)
        handle = np.divide(mean, ending, out=intervals.handle.copy(), where=ending > 1e-100)
        # Rounded, so that days that are alike stay so.
        return mean, ends[1:].sum(axis=1), np.maximum(handle.round(6), 1e-6)

    def _gaps(self) -> Iterator[tuple[Rows, float, float]]:
        """Each run of intervals without calls, and the calls in progress before and after it."""
        ends = self._in_progress[1]
        for gap in runs_of(self.intervals.rate == 0):
            if self.start == "repeat" or 0 < gap[0] <= gap[-1] < len(ends) - 1:
                yield gap, ends[gap[0] - 1], ends[gap[-1]]

    def _days(self, staffed: Mask) -> list[tuple[Rows, Day]]:
        """The runs of intervals between the times at which the centre is empty."""
        intervals, is_open = self.intervals, staffed | (self.intervals.rate > 0)
        if self.auto:
            intervals = replace(intervals, handle=self._in_progress[2], with_asa=True)
            for gap, _, left in self._gaps():
                is_open[gap] |= left > _GONE
        if self.start == "repeat" and is_open[0] and is_open[-1]:
            is_open[:] = True
        return [
            (rows, Day(intervals[rows], self.lengths[rows], self._start_of(rows), self.auto))
            for rows in runs_of(is_open)
        ]

    def _start_of(self, rows: Rows) -> str:
        whole = len(rows) == len(self.lengths)
        return self.start if whole or (self.start == "steady" and not rows[0]) else "empty"

    @cached_property
    def _plan_days(self) -> list[tuple[Rows, Day]]:
        return self._days(np.full(len(self.lengths), False))

    @cached_property
    def _exact_seconds(self) -> float:
        """The rough cost of a plan by the exact method. Infinite if that is not to be used."""
        total, limit = 0.0, _QUICK_SECONDS if self.auto else MAX_CALL_SECONDS
        if np.count_nonzero(self.intervals.rate) * PASSES_IN_A_PLAN * STEP_SECONDS > limit:
            return math.inf
        for _, day in self._plan_days:
            if not day.is_markov or (total := total + day.seconds(None)) > limit:
                return math.inf
        return total

    def result_seconds(self) -> float:
        """The rough cost of `results`."""
        if math.isfinite(self._exact_seconds):
            return in_loops(self._exact_seconds / PASSES_IN_A_PLAN)
        seconds = in_loops(sum(approximate.estimated_seconds(day) for _, day in self._plan_days))
        if self.intervals.forecast_error is None:
            return seconds
        return seconds * min(2 * len(distinct(self.intervals, [])[0]) / len(self.lengths), 1)

    def plan_seconds(self, goals: Sequence[StaffingGoal]) -> float:
        """The rough cost of `plan`."""
        rows, _ = distinct(self.intervals, goals)
        return 3 * self.result_seconds() + estimated_seconds(self.intervals[rows], trials=10)

    @_remembered
    def plan(
        self, goals: Sequence[StaffingGoal], shrinkage: Floats, concurrency: Floats
    ) -> tuple[Staffing, bool]:
        """The plan with what it achieves, and whether it had to be made with carry-over."""
        may_do = self.auto and not self._steady_states_waste_agents()
        if may_do and (plan := self._steady_plan(goals, shrinkage, concurrency)):
            return plan._replace(results=self.results(plan.agents * concurrency)), False
        return self._carried_plan(goals, concurrency), True

    def _steady_plan(
        self, goals: Sequence[StaffingGoal], shrinkage: Floats, concurrency: Floats
    ) -> Staffing | None:
        """Each interval staffed as a steady state, if that is good enough when calls carry over."""
        days = Day.numbers(self.lengths)
        if days[-1] > 5 * _FIRST_DAYS:  # a long plan that fails mostly does so in its first days
            rows = np.flatnonzero(days < _FIRST_DAYS)
            head = Series(self.intervals[rows], self.lengths[rows], "empty", auto=True)
            if not head._steady_plan(goals_at(goals, rows), shrinkage[rows], concurrency[rows]):
                return None
        plan = self._no_agents()
        if (rows := np.flatnonzero(self.intervals.rate)).size:
            steady = staffing(self.intervals[rows], goals_at(goals, rows))
            steady = shared_out(steady, self.intervals[rows], concurrency[rows])
            plan.agents[rows], plan.exact[rows], plan.binding[rows], _ = steady
        servers = scheduled(plan, shrinkage) * (1 - shrinkage) * concurrency
        return plan if self._is_served_by(servers, goals) else None

    def results(self, servers: Floats) -> Results:
        """What the servers achieve. Each measure is a straight line between whole numbers."""
        fewer = whole_part(servers)
        found, share = dict(self._whole_results(fewer)), np.round(servers - fewer, 9)
        if (rows := share > 0).any():
            for name, more in self._whole_results(fewer + rows).items():
                found[name] = low = found[name].copy()
                low[rows] = interpolated(low[rows], more[rows], share[rows])
        return found

    @_remembered
    def _whole_results(self, servers: Floats) -> Results:
        found = self._blank()
        for rows, day in self._days(servers > 0):
            own = None
            if day.is_markov and math.isfinite(self._exact_seconds):
                limit = 5 * _QUICK_SECONDS if self.auto else MAX_CALL_SECONDS
                with suppress(TooMuchWork):
                    own = day.results(servers[rows]) if day.seconds(servers[rows]) < limit else None
            self._enter(
                found, rows, own or approximate.Course(day, self._seen).results(servers[rows])
            )
        found["occupancy"] *= (servers > 0) | (self.intervals.rate > 0)
        return found

    def _blank(self) -> Results:
        names = ("service_level", "abandoned", "mean_wait_seconds", "occupancy", "asa_seconds")
        count = len(self.lengths)
        return {name: np.full(count, float(name == names[0])) for name in (*names, "blocked")}

    def _enter(self, found: Results, rows: Rows, own: Results) -> None:
        """Enter a day's results. Where no calls come, agents may be busy with earlier ones."""
        intervals, busy = self.intervals, self.intervals.rate[rows] > 0
        for name, values in own.items():
            found[name][rows[busy]] = values[busy]
        found["occupancy"][rows] = own["occupancy"]
        if intervals.never and intervals.room is None and intervals.forecast_error is not None:
            # As in a steady state, the days that are over capacity leave these without a bound.
            doubted = rows[busy & (intervals.forecast_error[rows] > 0)]
            found["mean_wait_seconds"][doubted] = found["asa_seconds"][doubted] = np.inf

    def _carried_plan(self, goals: Sequence[StaffingGoal], concurrency: Floats) -> Staffing:
        """Agents that meet every goal in every interval, with carry-over."""
        plan, first = self._no_agents(), None
        for rows, day in self._plan_days:
            own, terms = None, (goals_at(goals, rows), concurrency[rows])
            if math.isfinite(self._exact_seconds) and day.intervals.rate.all():
                with suppress(TooMuchWork):
                    own = staffing_over(day, *terms)
            if own is None:
                first = first or self._for_mean_loads(goals, concurrency)
                part = first._replace(agents=first.agents[rows], binding=first.binding[rows])
                own = approximate.Course(day, self._seen).staffing(part, *terms)
            plan.agents[rows] = plan.exact[rows] = own.agents
            plan.binding[rows] = own.binding
            self._enter(plan.results, rows, own.results)
        plan.results["occupancy"] *= plan.agents > 0
        return plan

    def _no_agents(self) -> Staffing:
        count = len(self.lengths)
        return Staffing(np.zeros(count), np.zeros(count), np.zeros(count, int), self._blank())

    def _for_mean_loads(self, goals: Sequence[StaffingGoal], concurrency: Floats) -> Staffing:
        """A first plan: each interval as a steady state, at the mean number of calls in progress.

        Loads and handle times are rounded to the easier side, so that a year has few that differ.
        """
        plan, loads, handle = self._no_agents(), *np.ones((2, len(self.lengths)))
        for rows, day in self._plan_days:
            loads[rows], handle[rows] = day.mean_loads, day.intervals.handle
        rows = np.flatnonzero(self.intervals.rate)
        rounded = np.maximum(np.floor(20 * np.sqrt(loads[rows])) / 20, 1e-3) ** 2
        handle = np.exp(np.floor(5 * np.log(handle[rows])) / 5)
        lagged = replace(self.intervals[rows], rate=rounded / handle, handle=handle)
        found = staffing(lagged, goals_at(goals, rows))
        plan.agents[rows], plan.binding[rows] = found.agents, found.binding
        for gap, before, left in self._gaps() if self.auto else ():
            if left > max(_STILL_THERE * before, 0.5):
                plan.agents[gap] = loads[gap]
        return plan._replace(agents=np.ceil(plan.agents / concurrency * WHOLE))

    def _steady_states_waste_agents(self) -> bool:
        """Whether they would staff for far more calls than are in progress."""
        loads, means = self.intervals.load, self._in_progress[0]
        at_peak = loads.max() > IDLE_AT_PEAK * means.max() + 1
        return bool(at_peak or loads.sum() > _IDLE_OVERALL * means[loads > 0].sum() + 1)

    def _is_served_by(self, servers: Floats, goals: Sequence[StaffingGoal]) -> bool:
        """Whether every 24 hours meet the goals, and no busy interval falls far short."""
        calls, days = self.intervals.rate * self.lengths, Day.numbers(self.lengths)
        met = np.where(calls > 0, margins(self.results(servers), goals), 0)
        levels = met[[goal.measure for goal in goals].index("service_level")]
        if (levels[calls >= _FEW_CALLS * WHOLE] < -_SHORTFALL).any():
            return False
        return all((np.bincount(days, calls * margin) >= 0).all() for margin in met)
