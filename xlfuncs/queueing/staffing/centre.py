"""What a number of agents achieves in each interval. Times are in seconds."""

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, interpolated
from xlfuncs.queueing.staffing.forecast_error import averaged_flows
from xlfuncs.queueing.staffing.intervals import Intervals
from xlfuncs.queueing.staffing.steady import Flows

Results = dict[str, Floats]
"""Each measure by its name, with an entry for each interval. A wait may be infinite."""


@np.errstate(all="ignore")
def results_of(flows: Flows, *, of_answered: bool) -> Results:
    """The measures that a contract speaks of. Shares are of all calls offered, redials included."""
    base = flows.answered if of_answered else flows.offered - flows.short_abandoned
    return {
        "service_level": np.where(base > 0, np.minimum(flows.in_time / base, 1.0), 0.0),
        "abandoned": flows.abandoned / flows.offered,
        "mean_wait_seconds": flows.waiting / flows.offered,
        "occupancy": flows.occupancy,
        "asa_seconds": np.where(
            flows.answered > 0, flows.waiting_answered / flows.answered, np.inf
        ),
        "blocked": flows.blocked / flows.offered,
    }


def results(intervals: Intervals, agents: Floats) -> Results:
    """What whole numbers of agents, from 0, achieve in a steady state."""
    return results_of(averaged_flows(intervals, agents), of_answered=intervals.of_answered)


@np.errstate(invalid="ignore")
def results_between(intervals: Intervals, agents: Floats) -> Results:
    """What any number of agents achieves: the straight line between the two whole numbers."""
    whole = np.rint(agents)
    agents = np.where(np.abs(agents - whole) <= 1e-14 * whole, whole, agents)
    fewer = np.floor(agents)
    found = results(intervals, fewer)
    if (rows := np.flatnonzero(agents > fewer)).size:
        share = (agents - fewer)[rows]
        for name, more in results(intervals[rows], fewer[rows] + 1).items():
            found[name][rows] = interpolated(found[name][rows], more, share)
    return found
