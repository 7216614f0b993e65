"""The most calls that a number of agents can take and still meet the goals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Rows
from xlfuncs.queueing.numerics.roots import find_roots
from xlfuncs.queueing.staffing.centre import results_between
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, margins
from xlfuncs.queueing.staffing.intervals import Intervals

_LEAST_LOAD = 1e-9
_SAFE = 1 - 1e-10
"""The answer stands this far inside the boundary, so that a plan for it needs no further agent."""


def highest_loads(
    intervals: Intervals, goals: Sequence[StaffingGoal], agents: Floats, most: float
) -> Floats:
    """The load up to which `agents`, who may be fractional, meet every goal.

    The intervals' own rates are ignored. It is 0 where no load will do, and infinite where even
    the load `most` meets the goals.
    """
    meeting = np.zeros(len(agents))

    def margin(load: Floats, rows: Rows) -> Floats:
        part = intervals[rows]
        found = results_between(replace(part, rate=load / part.handle), agents[rows])
        each = margins(found, goals_at(goals, rows))
        # A cap of 0 on what never happens is met at every load, and must not pass for the root.
        worst = np.maximum(np.where(each == 0, 1.0, each).min(axis=0), -1.0)
        meeting[rows] = np.where(worst >= 0, np.maximum(load, meeting[rows]), meeting[rows])
        return worst

    low, high = np.full(len(agents), _LEAST_LOAD), np.maximum(agents / 2, 0.5)
    rising = np.flatnonzero(margin(low, np.arange(len(agents))) >= 0)
    while rising.size:
        rising = rising[margin(high[rising], rising) >= 0]
        rising = rising[high[rising] < most]
        low[rising], high[rising] = high[rising], np.minimum(1.5 * high[rising], most)
    rows = np.flatnonzero((meeting > 0) & (meeting < most))
    find_roots(lambda load, at: margin(load, rows[at]), low[rows], high[rows], rtol=1e-12)
    return np.where(meeting < most, meeting * _SAFE, np.inf)
