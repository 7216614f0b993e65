"""All that the event core knows between one event and the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Ints
from xlfuncs.queueing.numerics.compiler import Index, Wide

WAIT, HOLD, AWARE, TIMEOUT, FORESEEN = range(5)
"""Rules. FORESEEN is AWARE in a line where the wait can be told on arrival."""
RULES = {"wait": WAIT, "hold": HOLD, "aware": AWARE, "timeout": TIMEOUT, "foreseen": FORESEEN}
FIRST_COME, LAST_COME, RANDOM, BY_DEADLINE = range(4)
ORDERS = {"fcfs": FIRST_COME, "lcfs": LAST_COME, "random": RANDOM, "edf": BY_DEADLINE}

CUSTOMER, ONLOOKER, ALREADY_THERE = range(3)
"""Roles. An onlooker meets a customer's fate, but takes no place, server or stock. One who is
already there at the start is not counted, and needs no room."""
NOWHERE, TRAVELLING, WAITING, SERVING = range(4)
"""Where a visit is."""
NOBODY = 0
"""No visit has this index."""
NONE = -1
"""For an index of anything else."""


@dataclass(slots=True)
class Visit:
    """One customer at one queue. The record passes on to the customer's next visit."""

    arrived: float = 0.0
    deadline: float = 0.0
    limit: float = 0.0
    """The deadline, with an allowance for rounding."""
    work: float = 0.0
    """Still needed for this attempt."""
    since: float = 0.0
    """When the present wait, or spell of service, began."""
    waited: float = 0.0
    """Before that."""
    due: float = 0.0
    """The time of its event in the calendar."""
    ends: float = 0.0
    """When its attempt would end."""
    entered: float = 0.0
    """When the customer came from outside."""
    number: Wide = 0
    """The customer's place in the order of arrival from outside."""
    luck: Wide = 0
    """All its draws follow from this, so they do not depend on what others do."""
    queue: Index = 0
    row: Index = 0
    entry: int = 0
    """The queue that the customer entered, or NONE for a job from a backlog."""
    entry_row: Index = 0
    pool: Index = 0
    where: int = NOWHERE
    role: int = CUSTOMER
    attempts: int = 0
    joined_before: int = 0
    """The queue's `joined` when it arrived."""
    before: Index = NOBODY
    after: Index = NOBODY
    """Its neighbours in a line, or among those in service."""
    offered: bool = False
    """Whether a server has come for it."""
    in_time: bool = False
    """Whether that was within x."""
    expiring: bool = False
    """Whether its event is the deadline, and not the end of an attempt."""
    gone: bool = False
    """Whether the customer has left, so that only a request or a mark in the line remains."""
    counted: bool = False
    """Whether a replication must wait for the customer to leave."""


@dataclass(slots=True)
class Line:
    """One queue: its rules, and then its present state. Laws are indices into `State.guide`."""

    rule: int
    room: float
    space: int
    """The longest line that memory is to hold."""
    priority: float
    reserve: int
    backlog: bool
    success: float
    attempts: int
    service: int
    patience: int
    """NONE keeps the customer's deadline."""
    delay: int
    most_visits: int
    visits_column: int
    """In `State.visits_made`, or NONE if they are unlimited."""
    pools_from: Index
    pools_to: Index
    """Its part of `State.links`."""
    next_from: Index
    lost_from: Index
    lost_to: Index
    """Its two parts of `State.routes`."""
    x: float
    waits_histogram: int
    totals_histogram: int
    """In `Tallies.histograms`, or NONE."""
    line: Index
    serving: Index
    """The heads of two rings in `State.visits`. The second is kept only for preemption."""

    length: int = 0
    """Of the line, whatever stands in it."""
    places_taken: int = 0
    waiting: int = 0
    waiting_time: float = 0.0
    waiting_since: float = 0.0
    joined: int = 0
    """Under FORESEEN: how many are known to have joined."""
    jobs: Wide = 0
    last_job: float = 0.0
    """How many jobs of a backlog have started, and when the last did."""


@dataclass(slots=True)
class Team:
    """One pool."""

    queues_from: Index
    queues_to: Index
    """Its part of `State.links`."""
    full_stock: float
    stock: float = 0.0
    servers: int = 0
    busy: int = 0
    busy_time: float = 0.0
    busy_since: float = 0.0


@dataclass(slots=True)
class Route:
    """One way on from a queue."""

    queue: int
    up_to: float
    """The share that takes this way or one listed before it."""


@dataclass(slots=True)
class Stretch:
    """A time in which the rosters stand still."""

    end: float
    row: int
    period: int = 0
    """Its row of `State.rosters`."""
    slowness: float = 1.0
    """The time that a unit of work takes."""


@dataclass(slots=True)
class Slot:
    """The entry at one place of a heap, and the place of the visit that has the same index."""

    key: float = 0.0
    who: Index = NOBODY
    place: Index = 0


@dataclass(slots=True)
class Count:
    """The number present at a queue or at all of them, and since when."""

    present: int = 0
    since: float = 0.0


@dataclass(slots=True)
class Clock:
    """The settings of a run, and then where it has got to."""

    order: int
    """Any but FIRST_COME and LAST_COME needs a network of one queue."""
    preempt: bool
    """It needs one pool, and queues in order of priority."""
    timed: bool
    """Whether giving up is an event. If not, it is noticed when a server comes, which is quicker
    but leaves the counts of those waiting too high."""
    offers: bool
    """Whether those who give up leave a mark in the line, to measure the wait they were offered."""
    takes_census: bool
    varies_speed: bool
    closing_row: int
    """A replication ends in a stretch with this row, once all who were counted have left."""
    onlooker_rows: int
    """Added to the row of an onlooker."""
    seed: Wide

    now: float = 0.0
    stretch: int = NONE
    row: int = NONE
    tallied: float = 0.0
    """The time up to which the integrals are in the sums."""
    calling: Index = 0
    calling_to: Index = 0
    """The part of `State.links` with the queues that a server may have come free for."""
    closing: bool = False
    """Whether nothing more can happen, and the lines are being emptied."""
    unfinished: int = 0
    unused: Index = 0
    spare: Index = NOBODY
    """The first visit never used, and the first of a chain of those free again."""
    fed: Index = 0
    replication: int = 0
    numbered: Wide = 0
    """The customers in earlier feeds."""
    draws: Wide = 0
    steps_left: Wide = 0


class State(NamedTuple):
    """One run in progress."""

    clock: Sequence[Clock]
    """Just one."""
    visits: Sequence[Visit]
    queues: Sequence[Line]
    pools: Sequence[Team]
    calendar: Sequence[Slot]
    ranked: Sequence[Slot]
    """The line, in the orders RANDOM and BY_DEADLINE."""
    counts: Sequence[Count]
    visits_made: Ints
    links: Ints
    """All the queues by priority, then the pools of each queue, then the queues of each pool."""
    routes: Sequence[Route]
    stretches: Sequence[Stretch]
    rosters: Ints
    knots: Floats
    guide: Ints


class Tallies(NamedTuple):
    """What a run adds to. The first two indices of each table are as in the sums."""

    sums: Floats
    marks: Floats = np.zeros(0)
    histograms: Floats = np.zeros((1, 1, 1))
    """Those served, by the first of the rising `marks` that their time does not exceed."""
    census: Floats = np.zeros((1, 1, 1))
    """The time with each number present, for each queue and then for all."""


class Feed(NamedTuple):
    """Customers from outside, in order of arrival, with the draws for their first attempt."""

    times: Floats
    services: Floats
    patiences: Floats
    queues: Ints = np.zeros(0, dtype=np.int64)
    """Empty if all enter the first."""
    roles: Ints = np.zeros(0, dtype=np.int64)
    """Empty if all are customers."""
    ends: Ints = np.zeros(0, dtype=np.int64)
    """Where each replication ends. Without any, the run pauses at the time `until`."""
    until: float = 0.0
    waits: Floats = np.zeros(0)
    """Unless it is empty, it takes the wait of each customer who is served."""
