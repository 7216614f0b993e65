"""The conditions that a plan must meet. A new kind is one more `StaffingGoal` in the list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.staffing.centre import Results
from xlfuncs.queueing.staffing.intervals import Intervals

SLACK = 1e-12
"""A condition that is missed by rounding alone is met."""


class StaffingGoal(NamedTuple):
    """One of the `Results`, and its target in each interval."""

    measure: str
    target: Floats
    floor: bool = False
    """Whether the measure must reach the target. Otherwise it must not pass it."""


def goals_at(goals: Sequence[StaffingGoal], rows: Rows) -> list[StaffingGoal]:
    """The goals of some of the intervals."""
    return [goal._replace(target=goal.target[rows]) for goal in goals]


def margins(found: Results, goals: Sequence[StaffingGoal]) -> Floats:
    """By how much each goal is met, with a row for each. A miss is negative."""
    return np.array(
        [
            found[measure] - target * (1 - SLACK)
            if floor
            else target * (1 + SLACK) - found[measure]
            for measure, target, floor in goals
        ]
    )


def out_of_reach(intervals: Intervals, goals: Sequence[StaffingGoal]) -> dict[str, Mask]:
    """By the reason, the intervals whose goals no number of agents meets."""
    patience, never, found = intervals.patience, intervals.never, {}
    bounds = {goal.measure: goal.target for goal in goals}
    longest = patience.support[1] if isinstance(patience, Law) and not never else np.inf
    waiting = np.full(len(intervals.rate), True) if intervals.room is None else intervals.room > 0
    if "asa_seconds" in bounds:
        found["at once"] = waiting & (bounds["asa_seconds"] == 0)
        if never and intervals.room is None and intervals.forecast_error is not None:
            found["endless wait"] = intervals.forecast_error > 0
    if "abandoned" in bounds and never < 1:
        found["nobody"] = waiting & (bounds["abandoned"] == 0)
    some_late = (not intervals.of_answered) | (waiting & (intervals.answer < longest))
    return found | {"everyone": some_late & (bounds["service_level"] == 1)}
