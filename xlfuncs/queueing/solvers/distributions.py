"""Exact distributions of the number present and of the servers busy, and quantiles of times.

Queues here are stable, and their mean service time is 1.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import NEVER, Exponential, Fixed, Queue
from xlfuncs.queueing.models import fixed_hold
from xlfuncs.queueing.models.general import by_state
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.roots import find_roots
from xlfuncs.queueing.solvers.closed_forms import CLOSED_ERROR, CLOSED_FORM, kind_of

STATE_INTEGRALS = "M(n)/M/c+G integrals"
_NUDGE = 1e-4
_WORST_QUANTILE = 1e-3
"""The relative error beyond which a quantile is passed over."""


class Pmf(NamedTuple):
    """A pmf at many counts. NaN marks a count that has no exact value."""

    values: Floats
    relative_error: float
    method: str


def exact_pmf(queue: Queue, counts: Floats, *, busy: bool) -> Pmf:
    """The share of time with each count of customers present or, if `busy`, of servers at work."""
    if queue.arrivals == NEVER:
        return Pmf((counts == 0).astype(float), 0.0, CLOSED_FORM)
    if (alike := _with_the_same_counts(queue)) and (found := by_state.poisson_solution(alike)):
        return solved_pmf(found, counts, busy=busy)
    most = queue.servers + (0 if busy else math.inf if queue.room is None else queue.room)
    values = np.where(counts > most, 0.0, np.nan)
    if _is_plain_hold(queue, "fixed"):
        known = counts < queue.servers + busy
        values[known] = fixed_hold.busy_pmf(
            queue.load, queue.servers, queue.patience.mean, counts[known]
        )
    return Pmf(values, CLOSED_ERROR, CLOSED_FORM)


def _is_plain_hold(queue: Queue, kind: str) -> bool:
    """Whether it is M/M/c under the rule hold, with this kind of patience and no extras."""
    plain = queue.markovian and not queue.extras
    return plain and queue.rule == "hold" and kind_of(queue.patience) == kind


def solved_pmf(found: by_state.Solution, counts: Floats, *, busy: bool) -> Pmf:
    """As `exact_pmf`, from the solution of a queue whose arrivals depend on its state."""
    values = found.busy(counts) if busy else found.present(counts)
    return Pmf(np.minimum(values, 1.0), 100 * found.noise, STATE_INTEGRALS)


def _with_the_same_counts(queue: Queue) -> Queue | None:
    """An M/M/c+G queue under the rule wait whose number present has the same distribution."""
    if not queue.poisson or not queue.extras <= {"room"}:
        return None
    if queue.rule == "wait":
        nobody_waits = queue.room == 0 or queue.patience == Fixed(0.0)  # then any service will do
        return replace(queue, service=Exponential(1.0)) if queue.markovian or nobody_waits else None
    if _is_plain_hold(queue, "exp"):
        # The report's appendix B: those in service leave sooner, at the two rates together.
        faster = 1 + 1 / queue.patience.mean
        return replace(queue.scaled(faster), service=Exponential(1.0), rule="wait")
    return None


def quantile(
    share: float, served: Estimate, served_within: Callable[[float], Estimate | None]
) -> Estimate | None:
    """The wait, or stay, that this share of those served do not exceed. None if it is in doubt."""
    seen: dict[float, Estimate | None] = {}

    def surplus(wait: float) -> float:
        found = seen[wait] = seen.get(wait) or served_within(wait)
        return math.nan if found is None else found.value / served.value - share

    # A method may decline a service level that is all but 0, as that of a short wait in overload.
    high = 1.0
    if surplus(0.0) >= 0 and (at_once := seen[0.0]):
        return at_once._replace(value=0.0, error=0.0)
    while not surplus(high) >= 0:
        if (high := 8 * high) > 1e15:
            return None

    def known_surplus(waits: Floats, _: object) -> Floats:
        return np.nan_to_num([surplus(float(waits[0]))], nan=-share)

    wait = float(find_roots(known_surplus, np.zeros(1), np.array([high]), rtol=1e-12)[0])
    slope = (surplus(wait * (1 + _NUDGE)) - surplus(wait * (1 - _NUDGE))) / (2 * _NUDGE)
    if not (slope > 0 and (near := seen[wait * (1 + _NUDGE)])):
        return None
    error = (near.error + share * served.error) / served.value / slope + 1e-12
    basis = Basis.EQUATION if Basis.EQUATION in (near.basis, served.basis) else Basis.FORMULA
    return Estimate(wait, wait * error, near.method, basis) if error < _WORST_QUANTILE else None
