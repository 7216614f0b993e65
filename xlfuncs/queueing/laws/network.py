"""What a network is: queues, the pools that serve them, and the ways from one queue to the next."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from xlfuncs.queueing.laws.base import Law
from xlfuncs.queueing.laws.measures import MEASURES, Measure
from xlfuncs.queueing.laws.piecewise import NEVER, Fixed
from xlfuncs.queueing.laws.queue import Queue

NO_DELAY = Fixed(0.0)

QUEUE_MEASURES = (
    *("p_service", "p_loss", "p_blocked", "p_abandon", "p_wait", "service_level", "mean_wait"),
    *("mean_queue", "throughput"),
)
TOTAL_MEASURES = {
    "total_loss": "p_loss",
    "total_time": "mean_time",
    "total_time_quantile": "time_quantile",
    "total_time_cdf": "time_cdf",
}
"""Those of a customer's whole way through, each with its nearest kin for one queue."""
NETWORK_MEASURES: dict[str, Measure] = {
    name: MEASURES[TOTAL_MEASURES.get(name, name)]
    for name in (*QUEUE_MEASURES, "utilisation", *TOTAL_MEASURES)
}

Routes = tuple[tuple[int, float], ...]
"""Queues by their place in the network, each with the share that goes there. The rest leave."""


@dataclass(frozen=True)
class Station:
    """One queue of a network."""

    service: Law
    """Of one attempt."""
    patience: Law | None = NEVER
    """None keeps the deadline that the customer came with."""
    rule: str = "wait"
    room: int | None = None
    arrivals: Law = NEVER
    """The gaps between arrivals from outside."""
    backlog: bool = False
    """Whether there is always one more job."""
    pools: tuple[int, ...] = (0,)
    """In order of preference."""
    priority: float = 1.0
    reserve: int = 0
    success: float = 1.0
    attempts: int = 1
    next: Routes = ()
    if_lost: Routes = ()
    delay: Law = NO_DELAY
    visits: int | None = None
    name: str = ""
    row: int = 0
    """Where it stands in the user's table, for messages."""

    @property
    def never_leave(self) -> float:
        """The share of its visitors who are known to have no deadline."""
        return 0.0 if self.patience is None else self.patience.never

    @property
    def laws(self) -> tuple[Law, ...]:
        return self.arrivals, self.service, self.patience or NEVER, self.delay

    def alone(self, gaps: Law, servers: int) -> Queue:
        """As a single queue, in which a time-out counts as the rule wait."""
        rule = "hold" if self.rule == "hold" else "wait"
        return Queue(gaps, self.service, self.patience or NEVER, servers, rule, self.room)

    def scaled(self, factor: float) -> "Station":
        """The same queue with every time multiplied by factor."""
        arrivals, service, patience, delay = (law.scaled(factor) for law in self.laws)
        kept = self.patience and patience
        return replace(self, arrivals=arrivals, service=service, patience=kept, delay=delay)


class Pool(NamedTuple):
    """Servers who are alike."""

    servers: int | None
    """None where the periods give them, or a search is to find them."""
    stock: float = math.inf
    """Attempts for each server."""
    cost: float = 1.0
    name: str = ""
    row: int = 0


class Day(NamedTuple):
    """Periods that follow each other. A queue or pool that is not listed stays as it is."""

    lengths: tuple[float, ...]
    rates: tuple[tuple[int, tuple[float, ...]], ...] = ()
    """Queues by their place, each with its Poisson rate in every period."""
    servers: tuple[tuple[int, tuple[int, ...]], ...] = ()
    repeat: bool = False


@dataclass(frozen=True)
class Network:
    """Queues and pools, in a steady state or through the periods of a `day`."""

    queues: tuple[Station, ...]
    pools: tuple[Pool, ...]
    day: Day | None = None

    def rates(self, queue: int) -> tuple[float, ...]:
        """Its arrivals from outside in each period. A steady state is one period."""
        steady = (1 / self.queues[queue].arrivals.mean,)
        return dict(self.day.rates).get(queue, steady * self.periods) if self.day else steady

    def roster(self, pool: int) -> tuple[int, ...]:
        """Its servers in each period."""
        steady = (self.pools[pool].servers or 0,)
        return dict(self.day.servers).get(pool, steady * self.periods) if self.day else steady

    @property
    def unstaffed(self) -> list[int]:
        """The pools whose servers are given nowhere."""
        rostered = dict(self.day.servers) if self.day else {}
        blank = (place for place, pool in enumerate(self.pools) if pool.servers is None)
        return [place for place in blank if place not in rostered]

    def staffed(self, servers: Iterable[int]) -> "Network":
        """The same network, with these servers in the `unstaffed` pools."""
        pools = list(self.pools)
        for place, count in zip(self.unstaffed, servers, strict=False):
            pools[place] = pools[place]._replace(servers=count)
        return replace(self, pools=tuple(pools))

    @property
    def periods(self) -> int:
        return len(self.day.lengths) if self.day else 1

    @property
    def duration(self) -> float:
        """Of all the periods, if there are any."""
        return sum(self.day.lengths) if self.day else 0.0

    @cached_property
    def entries(self) -> list[int]:
        """The queues that customers enter from outside."""
        return [queue for queue in range(len(self.queues)) if any(self.rates(queue))]


class Question(NamedTuple):
    """One measure of a network."""

    measure: str
    place: int | None
    """Of the queue, or of the pool for utilisation. None in a total is all customers."""
    x: float | None = None


def place_in_table(row: int, name: str, column: str) -> str:
    """How a message opens, about one cell of a table. Rows count from 1, below the header."""
    return f"Row {row}{f' ({name})' if name else ''}, column {column}: "
