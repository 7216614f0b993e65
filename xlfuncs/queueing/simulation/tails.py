"""An allowance for the rare, very long times that a run is likely to have missed.

Batch means can only show the noise of what was drawn. With a heavy tail, much of a law's mean, and
more of its second moment, comes from times so rare that a run holds none. The law says how much.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlfuncs.errors import QueueError
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import MEASURES, Law, Queue
from xlfuncs.queueing.simulation.estimates import NotSettled

_SEEN = 10
"""A run is taken to know a law out to where it expects this many longer times."""
_HOPELESS = 0.5
"""A value of which more than this share may be missing is refused."""
_TIME_AVERAGES = ("utilisation", "p_empty", "mean_workload", "present_pmf", "busy_pmf")


class Missed(NamedTuple):
    """The shares of certain moments that lie beyond what a run has seen."""

    work: float
    """Of the mean service time."""
    wait: float
    """Of the moment of service that a wait without limit depends on."""
    square: float
    """Of the second moment of service."""
    time: float
    """Of the mean gap between arrivals."""


def _beyond(law: Law, draws: float, order: int, patience: Law | None = None) -> float:
    """The share of a moment that lies in the unseen tail, unless `patience` cuts that off."""
    if law.never:
        return 0.0
    edge = float(law.tail_point(min(_SEEN / max(draws, 1.0), 0.5)))
    share = max(1 - float(law.limited_moment(edge, order)) / law.moment(order), 0.0)
    return share if patience is None else share * float(patience.tail(edge))


def missed_by(classes: Sequence[Queue], customers: float) -> Missed:
    """What a run of this many customers is likely to miss, in the class where that is most."""
    rate, load = sum(queue.rate for queue in classes), sum(queue.load for queue in classes)
    # It takes this many long services at once to overload the servers.
    needed = max(classes[0].servers - math.floor(load), 1)
    found = []
    for queue in classes:
        draws = customers * queue.rate / rate
        cut = None if queue.rule == "wait" else queue.patience
        first, second = (_beyond(queue.service, draws, order, cut) for order in (1, 2))
        wait = max(first ** (1 - 1 / needed) * second ** (1 / needed), first)
        found.append((first, wait, second, _beyond(queue.arrivals, draws, 1)))
    return Missed(*map(max, zip(*found, strict=True)))


def with_allowance(
    name: str, row: Estimate | QueueError, queue: Queue, missed: Missed
) -> Estimate | QueueError:
    """Widen the interval of one measure, where the allowance is large enough to matter."""
    if isinstance(row, QueueError) or row.basis is not Basis.SIMULATION:
        return row
    share = _missing_share(name, queue, missed)
    if share > _HOPELESS:
        return NotSettled(
            f"Over half of {name} could come from times so long and so rare that the simulation"
            " has met none of them. Use a law with a lighter tail, such as gamma, or a table."
        )
    size, traits = row.value, MEASURES[name]
    if traits.unit == "share" and traits.floor:
        size = 1 - row.value
    allowance = size * share / (1 - share)
    if name != "utilisation":  # the more servers are spare, the more a little load counts
        allowance *= 1 + min(max(queue.servers - queue.load, 0), 3 * math.sqrt(queue.load))
    if allowance <= row.error / 2:
        return row
    error = row.error + allowance
    return row._replace(
        error=min(error, 1.0) if traits.unit == "share" else error,
        method=f"{row.method}; widened for long times too rare to be met",
    )


def _missing_share(name: str, queue: Queue, missed: Missed) -> float:
    share = missed.work
    if name == "mean_workload":
        share = missed.square
    elif MEASURES[name].unit in ("time", "count") and not MEASURES[name].x:
        # Patience or a room caps the waits, but not the wait that is merely offered.
        endless = queue.patience.never and queue.room is None
        share = missed.wait if endless or name == "mean_offered_wait" else missed.work
    return max(share, missed.time) if name in _TIME_AVERAGES else share
