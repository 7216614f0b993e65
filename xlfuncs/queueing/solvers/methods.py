"""The ways to solve a queue without simulating it, and the choice among them."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import MEASURES, Queue
from xlfuncs.queueing.models import many_servers
from xlfuncs.queueing.models.general import (
    any_patience,
    any_service,
    by_state,
    extremes,
    lindley,
    series,
)
from xlfuncs.queueing.models.general.relations import Value, Values
from xlfuncs.queueing.solvers import closed_forms, distributions
from xlfuncs.queueing.solvers.closed_forms import CLOSED_FORM

EXACT = 1e-13
"""The precision of a formula."""


class Method(NamedTuple):
    """A way to solve a queue without simulating it."""

    name: str
    fits: Callable[[Queue], bool]
    """Whether it is for these laws, servers and rule."""
    value: Callable[[str, Queue, float | None], Value | None]
    """Of one measure at an x, or None if it does not give that."""
    worst: float
    """The relative error beyond which its value is passed over."""
    seconds: float = 0.0
    basis: Basis = Basis.FORMULA
    extras: frozenset[str] = frozenset()
    """The further fields of a `Queue` that it takes into account."""
    precision: float = EXACT
    """The relative precision to which its values are smooth, so that a search can use them."""
    small: float = 0.0
    """A value below this may have as large an error as this one may."""
    worst_share: float = 1e-3
    """The absolute error beyond which a share is passed over."""

    def applies(self, queue: Queue) -> bool:
        """Whether it can be trusted with this queue."""
        return queue.extras <= self.extras and self.fits(queue)

    def vouches_for(self, measure: str, found: Value) -> bool:
        """Whether the error is small enough for the value to be given."""
        close = MEASURES[measure].unit != "share" or found.error < self.worst_share
        return close and found.error <= self.worst * max(found.value, self.small)


def _exponential(queue: Queue) -> bool:
    return queue.markovian and queue.rule == "wait"


def _one_server(queue: Queue) -> bool:
    return queue.poisson and queue.servers == 1


def _has_series(queue: Queue) -> bool:
    return (
        _one_server(queue)
        and queue.rule == "wait"
        and closed_forms.kind_of(queue.patience) == "exp"
    )


def _has_lindley(queue: Queue) -> bool:
    return queue.servers == 1 and queue.rule == "wait" and not queue.poisson


def _has_no_room(queue: Queue) -> bool:
    return queue.poisson and queue.rule == "wait" and queue.room == 0


def _together(
    measures: Callable[[Queue, float | None], Values],
) -> Callable[[str, Queue, float | None], Value | None]:
    """`Method.value` for a model that finds all its measures at once."""
    remembered = lru_cache(maxsize=256)(measures)
    return lambda measure, queue, x: remembered(queue, x).get(measure)


_ROOM = frozenset({"room"})
FINE_METHODS = (
    Method(CLOSED_FORM, lambda queue: True, _together(extremes.measures), worst=1e-6),
    Method(
        "M/M/c+G integrals",
        _exponential,
        _together(any_patience.measures),
        worst=1e-3,
        seconds=2e-3,
    ),
    Method(CLOSED_FORM, _has_no_room, _together(extremes.no_room), worst=1e-6, extras=_ROOM),
    Method(
        distributions.STATE_INTEGRALS,
        _exponential,
        _together(by_state.measures),
        worst=1e-3,
        seconds=4e-3,
        extras=_ROOM,
    ),
    Method("M/G/1 series", _has_series, _together(series.measures), worst=1e-7),
    Method(
        "Volterra equation",
        _one_server,
        _together(any_service.measures),
        worst=1e-3,
        seconds=0.2,
        basis=Basis.EQUATION,
        precision=1e-8,
    ),
    Method(
        "Lindley recursion",
        _has_lindley,
        _together(lindley.measures),
        worst=1e-2,
        seconds=0.2,
        basis=Basis.EQUATION,
        precision=1e-5,
    ),
)
"""Those whose distributions are fine enough to be inverted for a quantile."""
EXPANSION = Method(
    "many-server expansion",
    many_servers.fits,
    many_servers.value_of,
    worst=many_servers.WORST,
    seconds=0.015,
    basis=Basis.EQUATION,
    extras=_ROOM,
    precision=1e-9,
    small=many_servers.SMALL,
    worst_share=many_servers.WORST,
)
METHODS = (*FINE_METHODS, EXPANSION)
"""The best first."""
METHOD_NAMED = {method.name: method for method in METHODS}


def first_trusted(
    measure: str, queue: Queue, x: float | None, methods: Sequence[Method]
) -> Estimate | None:
    """The value from the first of these methods that applies and vouches for it."""
    for method in methods:
        found = method.value(measure, queue, x) if method.applies(queue) else None
        if found and method.vouches_for(measure, found):
            return Estimate(float(found.value), float(found.error), method.name, method.basis)
    return None
