"""From the sums of a run to measures with 95% intervals, by the method of batch means."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import MEASURES, Fixed, Law, Queue
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation import sums as col

Measures = dict[str, Estimate | QueueError]

MIN_EVENTS = 50
_MIN_BATCHES = 0.5
"""Events come in clusters, so they must also be spread over this share of the batches."""
CLUSTER = 20
"""The size assumed for a cluster of events, in bounding a share that has seen few."""
_WARM_UPS = (6, 14, 30)
"""Rows to leave out, tried in turn."""
_COOL_DOWN = 2
"""Rows left out at the end, some of whose customers are still there."""
_SETTLED, DRIFTING = 0.3, 0.55
"""Correlations between one row and the next."""
_WAITS = ("mean_wait", "mean_wait_served", "mean_queue")
_OF_SOME = ("mean_wait_served", "mean_offered_wait", "offered_wait_cdf")
_COUNTS = {
    "p_service": col.SERVED,
    "p_loss": col.LOST,
    "p_blocked": col.BLOCKED,
    "p_wait": col.DELAYED,
    "service_level": col.SERVED_BY_X,
}


class TooFewEvents(DomainError):
    """`bound` has the value that was seen, and as its error a cautious bound on the true one."""

    def __init__(self, reason: str, bound: Estimate) -> None:
        super().__init__(reason)
        self.bound = bound


class NotSettled(DomainError):
    """The run was too short for this queue, or the queue has no steady state."""


class Ratio(NamedTuple):
    """A measure as one sum over another, with an entry for each batch."""

    above: Floats
    below: Floats
    events: Floats
    """Those that add to `above`."""
    what: str
    size: float = 1.0
    """What the measure would be if every customer were such an event."""


def _correlations(above: Floats, below: Floats) -> Floats:
    """Between one row and the next, which run along the last axis."""
    residuals = above - below * above.sum(axis=-1, keepdims=True) / max(below.sum(), 1.0)
    # Rows that hardly vary, as with fixed times, say nothing about drift.
    varies = residuals.std(axis=-1) > 1e-4 * above.mean(axis=-1)
    lagged = (residuals[..., 1:] * residuals[..., :-1]).sum(axis=-1)
    return np.asarray(varies * lagged / np.where(varies, (residuals**2).sum(axis=-1), 1.0))


def past_warm_up(watched: Floats, sizes: Floats) -> tuple[slice, Floats]:
    """The rows that follow the warm-up of some series, and how much each series drifts in them."""
    tried = []
    for first in _WARM_UPS:
        rows = slice(first, -_COOL_DOWN)
        tried.append((rows, _correlations(watched[..., rows], sizes[rows])))
        if tried[-1][1].max() < _SETTLED:
            break
    return min(tried, key=lambda attempt: attempt[1].max())


def counted_rows(sums: Floats) -> tuple[slice, bool]:
    """The rows of one class that follow its warm-up, and whether the class has settled."""
    watched = sums[:, [col.WAITED, col.LOST, col.DELAYED]].T
    counted, drifts = past_warm_up(watched, sums[:, col.ARRIVALS])
    totals = sums[counted].sum(axis=0)
    unfinished = totals[col.ARRIVALS] - totals[col.SERVED] - totals[col.LOST]
    return counted, bool(drifts.max() < DRIFTING and unfinished <= 1e-4 * totals[col.ARRIVALS])


def _ratios(queue: Queue, own: Floats, everyone: Floats) -> dict[str, Ratio]:
    """`own` and `everyone` have a row for each column of the sums, and an entry for each batch."""
    served, lost, delayed = own[col.SERVED], own[col.LOST], own[col.DELAYED]
    done, elapsed, waited = served + lost, everyone[col.ELAPSED], own[col.WAITED]
    in_time, offered_in_time = own[col.SERVED_BY_X], own[col.OFFERED_BY_X]
    blocked, gone, stayed = own[col.BLOCKED], own[col.GONE_BY_X], waited + own[col.WORK]
    joined, queued, abandoned = done - blocked, delayed - blocked, lost - blocked
    busy = served if queue.rule != "hold" else joined
    undelayed = everyone[col.SERVED] + everyone[col.LOST] - everyone[col.DELAYED]
    rate, service = queue.rate, memory_of(queue.service)
    wait = service / max(queue.servers - queue.load, 1)

    def waits(column: int) -> Floats:
        # A preempted customer waits without having been delayed on arrival.
        return np.maximum(queued, MIN_EVENTS / 10) * (own[column] > 0)

    some_waits, waited_served = waits(col.WAITED), own[col.WAITED_SERVED]
    served_waits = np.minimum(waits(col.WAITED_SERVED), served)
    work = service * rate / queue.servers
    ratios = {
        "p_service": Ratio(served, done, served, "customers served"),
        "p_loss": Ratio(lost, done, lost, "losses"),
        "p_wait": Ratio(delayed, done, delayed, "waits"),
        "service_level": Ratio(in_time, done, in_time, "customers served in time"),
        "offered_wait_cdf": Ratio(offered_in_time, joined, offered_in_time, "waits of x or less"),
        "mean_wait": Ratio(waited, done, some_waits, "waits", wait),
        "mean_wait_served": Ratio(waited_served, served, served_waits, "waits", wait),
        "mean_offered_wait": Ratio(own[col.OFFERED], joined, queued, "waits", wait),
        "mean_queue": Ratio(waited * rate, done, some_waits, "waits", wait * rate),
        "utilisation": Ratio(own[col.WORK], elapsed * queue.servers, busy, "services", work),
        "p_blocked": Ratio(blocked, done, blocked, "customers turned away"),
        "p_abandon": Ratio(abandoned, done, abandoned, "customers who gave up"),
        "mean_present": Ratio(stayed * rate, done, busy + some_waits, "stays", service * rate),
        "mean_time": Ratio(stayed, done, busy + some_waits, "stays", service),
        "throughput": Ratio(served * rate, done, served, "customers served", rate),
        "time_cdf": Ratio(gone, done, gone, "customers gone in time"),
    }
    if queue.servers == 1:
        idle = memory_of(queue.arrivals) * rate / 2
        ratios["p_empty"] = Ratio(everyone[col.IDLE], elapsed, undelayed, "idle spells", idle)
        left = own[col.WORKLOAD]
        ratios["mean_workload"] = Ratio(left, elapsed, busy, "services", work * service)
    return ratios


def visit_ratio(name: str, sums: Floats, size: float = 1.0) -> Ratio:
    """A measure of all the visits in a row of the event core's sums, by column and batch.

    mean_queue and utilisation are averages over its time. They rest on as many events as visitors
    would have seen.
    """
    visits = sums[col.ARRIVALS]
    if name in ("mean_queue", "utilisation"):
        above = sums[col.QUEUE_TIME if name == "mean_queue" else col.BUSY_TIME]
        seen = np.ceil(np.minimum(above / sums[col.ELAPSED], 1) * max(visits.mean(), 1))
        return Ratio(above, sums[col.ELAPSED], seen, "events", size)
    if name == "mean_wait":
        waited = sums[col.WAITED]
        return Ratio(waited, visits, sums[col.DELAYED] * waited.any(), "waits", size)
    abandoned = sums[col.LOST] - sums[col.BLOCKED] - sums[col.FAILED]
    above = abandoned if name == "p_abandon" else sums[_COUNTS[name]]
    return Ratio(above, visits, above, "events")


def memory_of(law: Law) -> float:
    """The mean length of the service, or gap, that a random moment falls in."""
    return law.moment(2) / law.mean


def half_width(above: Floats, below: Floats) -> float:
    """Of the 95% interval for the ratio of two sums, given their parts in independent batches."""
    spread = np.std(above - above.sum() / below.sum() * below, ddof=1) / below.mean()
    return float(stdtrit(len(above) - 1, 0.975) * spread / math.sqrt(len(above)))


def ratio_estimate(
    name: str, ratio: Ratio, customers: float, method: str, cluster: float = CLUSTER
) -> Estimate | QueueError:
    """The value and its interval, or the refusal of one that rests on too few events."""
    events, batches = ratio.events.sum(), len(ratio.events)
    is_share = MEASURES[name].unit == "share"
    value = float(ratio.above.sum() / max(ratio.below.sum(), 1e-300))
    if events < MIN_EVENTS or np.count_nonzero(ratio.events) < _MIN_BATCHES * batches:
        # A wait of those served, or of those who join, has only them to go by.
        chances = min(ratio.below.sum(), customers) if name in _OF_SOME else customers
        unseen = 3 * cluster * ratio.size / max(chances, 1e-9)
        return TooFewEvents(
            f"The simulation saw too few {ratio.what} among {customers:,.0f} customers to estimate"
            f" {name}. It is close to 0, or QUEUE_SIMULATE needs more customers.",
            Estimate(value, float(3 * value + unseen), method, Basis.BOUND),
        )
    error = half_width(ratio.above, ratio.below)
    if is_share:
        value = min(value, 1.0)
        if np.count_nonzero(ratio.above != ratio.below) < _MIN_BATCHES * batches:
            error = max(error, 2 * (1 - value)) + 3 * cluster / customers
            method += "; too few exceptions to estimate them"
    return Estimate(value, error, method, Basis.SIMULATION)


def in_batches(table: Floats, rows: slice) -> Floats:
    """The counted rows of a table by class and row, joined in pairs."""
    counted = table[:, rows]
    return counted[:, ::2] + counted[:, 1::2]


def described(customers: float) -> str:
    """The method, for a run that counted this many customers."""
    return f"simulation of {customers:,.0f} customers"


def estimates(queue: Queue, sums: Floats, place: int, rows: slice) -> Measures:
    """The measures of the class at `place` that need no histogram, in the time unit of the run."""
    batches = in_batches(sums, rows)
    own = batches[place].T
    customers = own[col.ARRIVALS].sum()
    found = {
        name: ratio_estimate(name, ratio, customers, described(customers))
        for name, ratio in _ratios(queue, own, batches.sum(axis=0).T).items()
    }
    unfinished = customers - own[col.SERVED].sum() - own[col.LOST].sum()
    if unfinished or own[col.CUT_SHORT].any():
        endless = "In this order some customers would wait longer than the run, so it has no"
        found["mean_offered_wait"] = NotSettled(f"{endless} mean_offered_wait.")
        if own[col.CUT_SHORT_OF_X].any():
            found["offered_wait_cdf"] = NotSettled(f"{endless} offered_wait_cdf at this x.")
    if unfinished and queue.patience.never:
        still_waiting = NotSettled("Some customers were still waiting when the run ended.")
        found |= dict.fromkeys((*_WAITS, "mean_present", "mean_time"), still_waiting)
    certain = _certain(queue, waited=bool(own[col.WAITED].any()))
    return found | {name: Estimate(value, 0.0, "certain") for name, value in certain.items()}


def _certain(queue: Queue, *, waited: bool) -> dict[str, float]:
    """The values that follow from the laws alone, and that no run could prove."""
    certain = {}
    if queue.room is None:
        certain["p_blocked"] = 0.0
    if queue.patience.never == 1 or (queue.room == 0 and queue.rule == "wait"):
        certain["p_abandon"] = 0.0
        if queue.room is None:
            certain |= {"p_service": 1.0, "p_loss": 0.0, "throughput": queue.rate}
    if queue.room == 0:
        certain |= dict.fromkeys((*_WAITS, "mean_offered_wait"), 0.0) | {"offered_wait_cdf": 1.0}
    elif queue.patience == Fixed(0.0) and not waited:
        certain |= {"mean_wait": 0.0, "mean_queue": 0.0}
    return certain
