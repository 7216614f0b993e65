"""The agents that each interval needs, found for all intervals together."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.laws.integration import time_marks
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.staffing.centre import Results, results, results_between
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, margins
from xlfuncs.queueing.staffing.intervals import Intervals
from xlfuncs.queueing.staffing.steady import has_closed_form

WHOLE = 1 - 1e-13
"""A figure that is whole but for rounding is not rounded up again."""
_BATCH = 128
"""A closed form takes about as long for this many cells as for one, so few rows try many counts."""


class Staffing(NamedTuple):
    """A plan, before shrinkage."""

    agents: Floats
    exact: Floats
    """The fractional number that just meets every goal."""
    binding: Rows
    """The place in the list of the goal that set the number."""
    results: Results
    """What `agents` achieve."""


class _End:
    """One end of each interval's bracket: a number of agents and, once tried, their results."""

    def __init__(self, agents: Floats) -> None:
        self.agents = agents
        self.tried_at = np.full(len(agents), np.nan)
        self.results: Results = defaultdict(lambda: np.empty(len(agents)))

    def keep(self, rows: Rows, trials: Floats, found: Results) -> None:
        """Keep the results of those trials that stand at this end."""
        at = np.flatnonzero(trials == self.agents[rows])
        rows = rows[at]
        self.tried_at[rows] = trials[at]
        for name, values in found.items():
            self.results[name][rows] = values[at]

    def untried(self) -> Rows:
        """The intervals whose results at this end are still unknown."""
        return np.flatnonzero(self.tried_at != self.agents)


def distinct(intervals: Intervals, goals: Sequence[StaffingGoal]) -> tuple[Rows, Rows]:
    """One row of each kind, and the kind of each row."""
    columns = [*vars(intervals).values(), *(goal.target for goal in goals)]
    varied = [c for c in columns if isinstance(c, np.ndarray) and np.ptp(c)] or [intervals.rate]
    _, rows, kinds = np.unique(varied, axis=1, return_index=True, return_inverse=True)
    return rows, kinds.ravel()


def staffing(intervals: Intervals, goals: Sequence[StaffingGoal]) -> Staffing:
    """The fewest agents that meet every goal. All the goals must be reachable."""
    if is_quick(intervals):
        return _searched(intervals, goals)
    rows, kinds = distinct(intervals, goals)
    agents, exact, binding, found = _searched(intervals[rows], goals_at(goals, rows))
    return Staffing(
        agents[kinds], exact[kinds], binding[kinds], {name: found[name][kinds] for name in found}
    )


def is_quick(intervals: Intervals) -> bool:
    """Whether a trial takes one closed form, and no integral."""
    return has_closed_form(intervals) and intervals.forecast_error is None


def estimated_seconds(intervals: Intervals, trials: int) -> float:
    """The rough cost of so many steady states for each interval."""
    each = 1.5e-6
    if not has_closed_form(intervals):
        patience = intervals.patience
        marks = len(time_marks(patience)) if isinstance(patience, Law) else 0
        each = 2e-6 * (marks + 30) * (1 if intervals.room is None else 3)
    doubted = False if intervals.forecast_error is None else intervals.forecast_error > 0
    repeats = (intervals.rate > 0) * (1 + 8 * (intervals.redial > 0)) * (1 + 40 * doubted)
    return float(trials * each * repeats.sum())


@np.errstate(all="ignore")
def _searched(intervals: Intervals, goals: Sequence[StaffingGoal]) -> Staffing:
    just_short, enough = map(_End, _first_bracket(intervals, goals))
    while True:
        _narrow(intervals, goals, just_short, enough)
        ends = [(end, end.untried()) for end in (just_short, enough)]
        if (rows := np.concatenate([rows for _, rows in ends])).size:
            trials = np.concatenate([end.agents[rows] for end, rows in ends])
            found = results(intervals[rows], trials)
            just_short.keep(rows, trials, found)
            enough.keep(rows, trials, found)
        too_few = ~_met(enough.results, goals) & (enough.agents <= MAX_SERVERS)
        if not too_few.any():
            break
        just_short.agents[too_few] = enough.agents[too_few]
        enough.agents[too_few] *= 2
    before, after = margins(just_short.results, goals), margins(enough.results, goals)
    # No line leads from an endless wait to a finite one: that takes the whole next agent.
    fractions = np.where(np.isneginf(before), 1.0, before / (before - after))
    fractions = np.where(before < 0, fractions, 0.0)
    return Staffing(
        agents=enough.agents,
        exact=just_short.agents + fractions.max(axis=0),
        binding=fractions.argmax(axis=0),
        results=dict(enough.results),
    )


def _met(found: Results, goals: Sequence[StaffingGoal]) -> Mask:
    return ~np.any(margins(found, goals) < 0, axis=0)


def _first_bracket(intervals: Intervals, goals: Sequence[StaffingGoal]) -> tuple[Floats, Floats]:
    """Numbers of agents that are known to fail, and numbers that probably meet the goals."""
    load, bounds = intervals.load, {goal.measure: goal.target for goal in goals}
    # Each agent serves at most one erlang, so fewer than these cannot answer enough calls.
    answered = np.zeros(len(load))
    if not intervals.of_answered and intervals.short_abandon is None:
        answered = bounds["service_level"]
    if intervals.room is None:
        answered = np.maximum(answered, 1 - bounds.get("abandoned", 1.0))
        if intervals.forecast_error is None:
            answered = np.maximum(answered, intervals.never)
    busy = load if intervals.forecast_error is None else load * (1 + 2 * intervals.forecast_error)
    occupancy = np.maximum(bounds.get("occupancy", 1.0), 0.1)
    return (
        np.maximum(np.ceil(load * answered * (1 - 1e-9)) - 1, 0),
        np.ceil(busy / occupancy + 3 * np.sqrt(load) + 2),
    )


def _narrow(
    intervals: Intervals, goals: Sequence[StaffingGoal], just_short: _End, enough: _End
) -> None:
    """Move the two ends together until they are one agent apart."""
    quick = is_quick(intervals)
    low, high = just_short.agents, enough.agents
    while (rows := np.flatnonzero(high - low > 1)).size:
        span = (high - low)[rows, None]
        count = int(min(max((_BATCH if quick else 8) // rows.size, 1), span.max() - 1))
        trials = low[rows, None] + np.maximum(span * np.arange(1, count + 1) // (count + 1), 1)
        each = np.repeat(rows, count)
        found = results(intervals[each], trials.ravel())
        met = _met(found, goals_at(goals, each)).reshape(trials.shape)
        high[rows] = np.minimum(high[rows], np.where(met, trials, np.inf).min(axis=1))
        failed = ~met & (trials < high[rows, None])
        low[rows] = np.maximum(low[rows], np.where(failed, trials, 0).max(axis=1))
        just_short.keep(each, trials.ravel(), found)
        enough.keep(each, trials.ravel(), found)


def shared_out(plan: Staffing, intervals: Intervals, concurrency: Floats) -> Staffing:
    """The plan for agents who each handle `concurrency` chats, from one for single servers."""
    if not (rows := np.flatnonzero(concurrency != 1)).size:
        return plan
    exact, agents = plan.exact / concurrency, plan.agents.copy()
    agents[rows] = np.maximum(np.ceil(exact[rows] * WHOLE), 1)
    achieved = {name: values.copy() for name, values in plan.results.items()}
    for name, values in results_between(intervals[rows], (agents * concurrency)[rows]).items():
        achieved[name][rows] = values
    return plan._replace(agents=agents, exact=exact, results=achieved)


def scheduled(plan: Staffing, shrinkage: Floats) -> Floats:
    """Agents to schedule after shrinkage. Rounding comes last, so that it is not done twice."""
    return np.maximum(np.ceil(plan.exact / (1 - shrinkage) * WHOLE), plan.agents)
