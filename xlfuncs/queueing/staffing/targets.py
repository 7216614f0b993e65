"""The conditions that a plan must meet. A new kind is one more `Target` in the list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.staffing.centre import Results
from xlfuncs.queueing.staffing.intervals import Intervals

SLACK = 1e-12
"""A condition that is missed by rounding alone is met."""


class Target(NamedTuple):
    """A bound on one of the `Results`, with an entry for each interval."""

    measure: str
    bound: Floats
    floor: bool = False
    """Whether the measure must reach the bound. Otherwise it must not pass it."""


def targets_at(targets: Sequence[Target], rows: Rows) -> list[Target]:
    """The targets of some of the intervals."""
    return [target._replace(bound=target.bound[rows]) for target in targets]


def margins(found: Results, targets: Sequence[Target]) -> Floats:
    """By how much each target is met, with a row for each. A miss is negative."""
    return np.array(
        [
            found[measure] - bound * (1 - SLACK) if floor else bound * (1 + SLACK) - found[measure]
            for measure, bound, floor in targets
        ]
    )


def out_of_reach(intervals: Intervals, targets: Sequence[Target]) -> dict[str, Mask]:
    """By the reason, the intervals whose targets no number of agents meets."""
    patience, never, found = intervals.patience, intervals.never, {}
    bounds = {target.measure: target.bound for target in targets}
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
