"""The event loops: customers in, sums out.

Everything here is plain Python over arrays, which Numba can compile and which runs as it stands
without it. It is one file because Numba renews its cache only when the file of the function that it
compiled has changed.

A loop adds each customer to `sums[class, row, column]`, where the row is the stretch of the run in
which the customer arrived. All its state is in the arrays passed, so a run can go on in blocks.
"""

import math

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Ints

# Rules.
WAIT, HOLD, AWARE = range(3)
# Orders. BY_CLASS is first come within each class.
BY_CLASS, LAST_COME, RANDOM, BY_DEADLINE = range(4)

# Columns of the sums.
ARRIVALS = 0
SERVED = 1
LOST = 2
DELAYED = 3  # offered a wait above 0
OFFERED = 4  # the offered waits
OFFERED_BY_X = 5  # offered a wait of x or less
SERVED_BY_X = 6  # the same, and served
WAITED = 7  # time spent in the queue
WAITED_SERVED = 8  # the same, by those served
WORK = 9  # server time used
WORKLOAD = 10  # integral over time of the work still to be done
ELAPSED = 11  # the gaps
IDLE = 12  # time with nobody in service; kept right for one server only
CUT_SHORT = 13  # forgotten before their offered wait was known
CUT_SHORT_OF_X = 14  # the same, before it was known to pass x
OUT_OF_MEMORY = 15  # found no space in the simulator's own line
BLOCKED = 16  # found the room full; they also count as lost and delayed
GONE_BY_X = 17  # served, and gone within x of arriving
COLUMNS = 18

# Columns of `people`, which has a row for each customer present.
ARRIVED = 0
LEFT = 1  # service still needed
PATIENCE = 2
NUMBER = 3  # place in the order of arrival
CLASS = 4
ROW = 5
SINCE = 6  # when the present wait, or spell of service, began
QUEUED = 7  # time in the queue before that
FIRST_WAIT = 8  # the offered wait; -1 until a server has come
STATUS = 9  # one of the three below
FIELDS = 10
UNCOUNTED, COUNTED, DUE_TO_LEAVE = 0.0, 1.0, 2.0  # among those present; and also in LEAVING

# Lists of customers: the first index of `keys`, `items`, `places` and `sizes`.
LINE = 0  # waiting
BUSY = 1  # in service, next to finish first
YIELDING = 2  # in service, next to be preempted first
SPARE = 3  # unused rows of `people`
LEAVING = 4  # waiting, next to give up first; kept only when those present are counted
LISTS = 5

UNLIMITED = 2**62
"""The `most_present` of a queue with unlimited room."""
BINS_PER_E, WAIT_BINS = 200, 8402
"""Bin 0 of the waits is no wait. The others each span 0.5%, from e^−21 to e^21."""
_SHORTEST_LOG = -21.0
_TIE = 1 + 1e-13  # so that a fixed service of just x is gone within x

_CLASS_STEP = 2.0**40  # above any customer's number
_NO_DEADLINE = 1e280  # above any deadline, and still finite times a customer's number


def first_come(
    times: Floats,
    services: Floats,
    patiences: Floats,
    previous: float,
    rule: int,
    x: float,
    free: Floats,
    sums: Floats,
    most_present: int,
    leaving: Floats,
    present: Ints,
    census: Floats,
    waits: Floats,
    with_service: bool,
) -> None:
    """Adds arrivals served in order to one row of sums.

    In this order a customer's fate is known on arrival, so no line is kept: only `free`, a heap of
    the times at which the servers come free. `previous` is the time of the arrival before.

    Unless `leaving` is empty, it is a heap of the times at which those present will go, and
    `present[0]` is their number. Unless they are empty, `census` takes the time spent at each
    number, and `waits` the waits of those served, or `with_service` their whole times.
    """
    servers, counting, gone_by = len(free), len(leaving) > 0, x * _TIE
    for i in range(len(times)):
        now, service, patience = times[i], services[i], patiences[i]
        if counting:
            since = previous
            while present[0] > 0 and leaving[0] <= now:
                _add_time(census, present[0], leaving[0] - since)
                since = leaving[0]
                present[0] -= 1
                _replace_least(leaving, present[0], leaving[present[0]])
            _add_time(census, present[0], now - since)
            if present[0] >= most_present:
                sums[ARRIVALS] += 1.0
                sums[ELAPSED] += now - previous
                sums[BLOCKED] += 1.0
                sums[LOST] += 1.0
                sums[DELAYED] += 1.0
                previous = now
                continue
        start = max(free[0], now)
        offered = start - now
        served = (offered if rule == WAIT else offered + service) <= patience
        work = service if served else max(patience - offered, 0.0) if rule == HOLD else 0.0
        waited = offered if served else 0.0 if rule == AWARE else min(offered, patience)

        sums[ARRIVALS] += 1.0
        sums[SERVED] += served
        sums[LOST] += not served
        sums[DELAYED] += offered > 0.0
        sums[OFFERED] += offered
        sums[OFFERED_BY_X] += offered <= x
        sums[SERVED_BY_X] += served & (offered <= x)
        sums[GONE_BY_X] += served & (offered + service <= gone_by)
        sums[WAITED] += waited
        sums[WAITED_SERVED] += offered * served
        sums[WORK] += work
        sums[WORKLOAD] += work * (offered + work / 2)
        sums[ELAPSED] += now - previous
        sums[IDLE] += start - max(free[0], previous)
        previous = now

        if work > 0.0:
            _replace_least(free, servers, start + work)
        if counting:
            if present[0] == len(leaving):
                sums[OUT_OF_MEMORY] += 1.0
            else:
                _push(leaving, present[0], start + work if work > 0.0 else now + waited)
                present[0] += 1
            if served and len(waits):
                waits[_wait_bin(offered + service * with_service)] += 1.0


def wait_at_bin(place: int) -> float:
    """The wait at the start of a bin from 1."""
    return math.exp(_SHORTEST_LOG + (place - 1) / BINS_PER_E)


def _wait_bin(wait: float) -> int:
    if wait <= 0.0:
        return 0
    return min(1 + int(max(math.log(wait) - _SHORTEST_LOG, 0.0) * BINS_PER_E), WAIT_BINS - 1)


def _add_time(census: Floats, count: int, time: float) -> None:
    if len(census):
        census[min(count, len(census) - 1)] += time


def _replace_least(heap: Floats, size: int, time: float) -> None:
    """Takes the earliest time out of a binary heap, and puts this one in."""
    hole, child = 0, 1
    while child < size:
        if child + 1 < size:
            child += heap[child + 1] < heap[child]
        if heap[child] >= time:
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = time


def _push(heap: Floats, size: int, time: float) -> None:
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1] > time:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = time


def any_order(
    times: Floats,
    services: Floats,
    patiences: Floats,
    classes: Ints,
    choices: Floats,
    previous: float,
    number: int,
    row: int,
    servers: int,
    rule: int,
    order: int,
    preempt: bool,
    x: float,
    space: Ints,
    people: Floats,
    keys: Floats,
    items: Ints,
    places: Ints,
    sizes: Ints,
    sums: Floats,
    most_present: int,
    present: Ints,
    changed: Floats,
    census: Floats,
    waits: Floats,
    with_service: bool,
) -> int:
    """Runs up to the last arrival, or until `people` is full. Returns the arrivals taken.

    Leaving the line is no event. One who has left stays in it until a server comes, and is only
    then counted as lost; that also measures the wait it was offered. `space` is how many more of
    each class the memory holds, and `number` counts the arrivals before these.

    Unless `present` is empty, it counts those really there, for each class and then for all.
    `census` then takes the time spent at each count, and `waits` the waits of those served; either
    has a single column if it is not wanted.
    """
    i, emptied, counting = 0, previous, len(present) > 0
    while i < len(times):
        now = times[i]
        if sizes[BUSY] < servers and sizes[LINE] > 0:
            # A server came free at `emptied` and calls the next in line.
            who = _call_next(order, keys, items, places, sizes)
            space[int(people[who, CLASS])] += 1
            now = emptied
        elif sizes[LEAVING] > 0 and keys[LEAVING, 0] <= now and keys[LEAVING, 0] < keys[BUSY, 0]:
            when, who = keys[LEAVING, 0], items[LEAVING, 0]
            _remove(LEAVING, who, keys, items, places, sizes)
            _set_status(who, UNCOUNTED, when, row, people, present, changed, census)
            continue
        elif sizes[BUSY] > 0 and keys[BUSY, 0] <= now:
            emptied, who = keys[BUSY, 0], items[BUSY, 0]
            _remove(BUSY, who, keys, items, places, sizes)
            if preempt:
                _remove(YIELDING, who, keys, items, places, sizes)
            age = people[who, SINCE] - people[who, ARRIVED]
            served = rule != HOLD or age + people[who, LEFT] <= people[who, PATIENCE]
            _count_work(who, _spell(who, age, rule, people), people, sums)
            kind, own_row = int(people[who, CLASS]), int(people[who, ROW])
            sums[kind, own_row, GONE_BY_X] += served and age + people[who, LEFT] <= x * _TIE
            if counting:
                _set_status(who, UNCOUNTED, emptied, row, people, present, changed, census)
                if served and waits.shape[2] > 1:
                    time = age + people[who, LEFT] if with_service else people[who, QUEUED]
                    waits[kind, own_row, _wait_bin(time)] += 1.0
            _count_exit(who, served, rule, x, people, items, sizes, sums)
            continue
        else:
            if sizes[SPARE] == 0:
                break
            kind = classes[i]
            sums[kind, row, ARRIVALS] += 1.0
            sums[kind, row, ELAPSED] += now - previous
            if sizes[BUSY] == 0:
                sums[kind, row, IDLE] += now - max(emptied, previous)
            previous = now
            i += 1
            if counting and present[len(present) - 1] >= most_present:
                sums[kind, row, BLOCKED] += 1.0
                sums[kind, row, LOST] += 1.0
                sums[kind, row, DELAYED] += 1.0
                continue
            if space[kind] <= 0:
                sums[kind, row, OUT_OF_MEMORY] += 1.0
                continue
            sizes[SPARE] -= 1
            who = items[SPARE, sizes[SPARE]]
            people[who, ARRIVED] = people[who, SINCE] = now
            people[who, LEFT], people[who, PATIENCE] = services[i - 1], patiences[i - 1]
            people[who, NUMBER], people[who, CLASS], people[who, ROW] = number + i, kind, row
            people[who, QUEUED], people[who, FIRST_WAIT], people[who, STATUS] = 0.0, -1.0, UNCOUNTED
            if sizes[BUSY] == servers:
                waiter = who
                if preempt and people[items[YIELDING, 0], CLASS] > kind:
                    waiter = -1 if _has_left(who, 0.0, rule, people) else items[YIELDING, 0]
                    if waiter >= 0:
                        _interrupt(waiter, now, people, keys, items, places, sizes, sums)
                if waiter >= 0:
                    space[int(people[waiter, CLASS])] -= 1
                    key = choices[i - 1] if order == RANDOM else _rank(waiter, order, people)
                    _join_line(waiter, key, order, keys, items, places, sizes)
                    if counting:
                        _set_status(
                            waiter, DUE_TO_LEAVE, now, row, people, present, changed, census
                        )
                        due = max(_leaves_at(waiter, rule, people), now)
                        _add(LEAVING, waiter, due, keys, items, places, sizes)
                if waiter == who:
                    continue

        # A server is ready for `who`, now.
        age = now - people[who, ARRIVED]
        gone = _has_left(who, age, rule, people)
        if people[who, FIRST_WAIT] < 0.0:
            people[who, FIRST_WAIT] = age
        if counting:
            if people[who, STATUS] == DUE_TO_LEAVE:
                _remove(LEAVING, who, keys, items, places, sizes)
            status = UNCOUNTED if gone else COUNTED
            _set_status(who, status, now, row, people, present, changed, census)
        if gone:
            _count_leaver(who, rule, x, people, items, sizes, sums)
            continue
        people[who, QUEUED] += now - people[who, SINCE]
        people[who, SINCE] = now
        _add(BUSY, who, now + _spell(who, age, rule, people), keys, items, places, sizes)
        if preempt:
            _add(YIELDING, who, -_rank(who, order, people), keys, items, places, sizes)
    return i


def forget_leavers(
    now: float,
    last: int,
    rule: int,
    order: int,
    x: float,
    space: Ints,
    people: Floats,
    keys: Floats,
    items: Ints,
    places: Ints,
    sizes: Ints,
    sums: Floats,
) -> None:
    """Counts as lost, and takes out of the line, those up to number `last` who have left by now.

    In overload a server may never reach the back of the line, which would then grow for ever.
    """
    length = sizes[LINE]
    sizes[LINE] = 0
    for place in range(length):
        who = items[LINE, place]
        age = now - people[who, ARRIVED]
        still_there = people[who, STATUS] != UNCOUNTED or not _has_left(who, age, rule, people)
        if people[who, NUMBER] > last or still_there:
            _join_line(who, keys[LINE, place], order, keys, items, places, sizes)
            continue
        kind, row = int(people[who, CLASS]), int(people[who, ROW])
        if people[who, FIRST_WAIT] < 0.0:
            people[who, FIRST_WAIT] = np.inf
            sums[kind, row, CUT_SHORT_OF_X] += age < x
        space[kind] += 1
        _count_leaver(who, rule, x, people, items, sizes, sums)


def _has_left(who: int, age: float, rule: int, people: Floats) -> bool:
    """Whether a customer in line is lost at this age. Under "wait", one who has started stays."""
    if rule == AWARE:
        return age + people[who, LEFT] > people[who, PATIENCE]
    return age > people[who, PATIENCE] and (rule == HOLD or people[who, FIRST_WAIT] < 0.0)


def _leaves_at(who: int, rule: int, people: Floats) -> float:
    """The time after which `_has_left` holds."""
    if rule == WAIT and people[who, FIRST_WAIT] >= 0.0:
        return np.inf
    deadline = people[who, ARRIVED] + people[who, PATIENCE]
    return deadline - people[who, LEFT] if rule == AWARE else deadline


def _set_status(
    who: int,
    status: float,
    now: float,
    row: int,
    people: Floats,
    present: Ints,
    changed: Floats,
    census: Floats,
) -> None:
    """Keeps the counts of those present in step, and notes how long the old counts stood."""
    step = int(status != UNCOUNTED) - int(people[who, STATUS] != UNCOUNTED)
    people[who, STATUS] = status
    if step != 0:
        for kind in (int(people[who, CLASS]), len(present) - 1):
            census[kind, row, min(present[kind], census.shape[2] - 1)] += now - changed[kind]
            present[kind] += step
            changed[kind] = now


def _spell(who: int, age: float, rule: int, people: Floats) -> float:
    """How long a customer that starts at this age keeps the server, unless preempted."""
    if rule == HOLD and age + people[who, LEFT] > people[who, PATIENCE]:
        return people[who, PATIENCE] - age
    return people[who, LEFT]


def _rank(who: int, order: int, people: Floats) -> float:
    """The lowest rank is served first. Those with no deadline go last, in order of arrival."""
    if order == BY_DEADLINE:
        deadline = people[who, ARRIVED] + people[who, PATIENCE]
        return deadline if deadline < _NO_DEADLINE else _NO_DEADLINE * people[who, NUMBER]
    return people[who, CLASS] * _CLASS_STEP + people[who, NUMBER]


def _interrupt(
    who: int,
    now: float,
    people: Floats,
    keys: Floats,
    items: Ints,
    places: Ints,
    sizes: Ints,
    sums: Floats,
) -> None:
    _remove(BUSY, who, keys, items, places, sizes)
    _remove(YIELDING, who, keys, items, places, sizes)
    work = now - people[who, SINCE]
    _count_work(who, work, people, sums)
    people[who, LEFT] = max(people[who, LEFT] - work, 0.0)
    people[who, SINCE] = now


def _count_work(who: int, work: float, people: Floats, sums: Floats) -> None:
    kind, row = int(people[who, CLASS]), int(people[who, ROW])
    sums[kind, row, WORK] += work
    sums[kind, row, WORKLOAD] += work * (people[who, SINCE] - people[who, ARRIVED] + work / 2)


def _count_leaver(
    who: int, rule: int, x: float, people: Floats, items: Ints, sizes: Ints, sums: Floats
) -> None:
    """Counts one who left the line when its patience ran out."""
    people[who, QUEUED] += people[who, PATIENCE] - (people[who, SINCE] - people[who, ARRIVED])
    _count_exit(who, False, rule, x, people, items, sizes, sums)


def _count_exit(
    who: int,
    served: bool,
    rule: int,
    x: float,
    people: Floats,
    items: Ints,
    sizes: Ints,
    sums: Floats,
) -> None:
    kind, row = int(people[who, CLASS]), int(people[who, ROW])
    offered, waited = people[who, FIRST_WAIT], people[who, QUEUED]
    sums[kind, row, DELAYED] += offered > 0.0
    sums[kind, row, OFFERED_BY_X] += offered <= x
    if offered < np.inf:
        sums[kind, row, OFFERED] += offered
    else:
        sums[kind, row, CUT_SHORT] += 1.0
    if served:
        sums[kind, row, SERVED] += 1.0
        sums[kind, row, SERVED_BY_X] += offered <= x
        sums[kind, row, WAITED_SERVED] += waited
    else:
        sums[kind, row, LOST] += 1.0
    if served or rule != AWARE:
        sums[kind, row, WAITED] += waited
    items[SPARE, sizes[SPARE]] = who
    sizes[SPARE] += 1


def _join_line(
    who: int, key: float, order: int, keys: Floats, items: Ints, places: Ints, sizes: Ints
) -> None:
    if order == BY_CLASS or order == BY_DEADLINE:  # noqa: SIM109 (a tuple compiles slower)
        _add(LINE, who, key, keys, items, places, sizes)
    else:
        keys[LINE, sizes[LINE]], items[LINE, sizes[LINE]] = key, who
        sizes[LINE] += 1


def _call_next(order: int, keys: Floats, items: Ints, places: Ints, sizes: Ints) -> int:
    if order == BY_CLASS or order == BY_DEADLINE:  # noqa: SIM109
        who = items[LINE, 0]
        _remove(LINE, who, keys, items, places, sizes)
        return who
    last = sizes[LINE] - 1
    sizes[LINE] = last
    # In random order each key is a uniform number, which is used once and goes with the last place.
    place = min(int(keys[LINE, last] * (last + 1)), last) if order == RANDOM else last
    who = items[LINE, place]
    items[LINE, place] = items[LINE, last]
    return who


def _add(
    heap: int, who: int, key: float, keys: Floats, items: Ints, places: Ints, sizes: Ints
) -> None:
    sizes[heap] += 1
    _sift(heap, sizes[heap], sizes[heap] - 1, who, key, keys, items, places)


def _remove(heap: int, who: int, keys: Floats, items: Ints, places: Ints, sizes: Ints) -> None:
    last = sizes[heap] - 1
    sizes[heap] = last
    hole = places[heap, who]
    if hole < last:
        _sift(heap, last, hole, items[heap, last], keys[heap, last], keys, items, places)


def _sift(
    heap: int, size: int, hole: int, who: int, key: float, keys: Floats, items: Ints, places: Ints
) -> None:
    """Fills a hole in a binary heap with `who`, moving it up or down to where its key belongs."""
    while True:
        other = (hole - 1) >> 1
        if hole == 0 or keys[heap, other] <= key:
            other = 2 * hole + 1
            if other + 1 < size:
                other += keys[heap, other + 1] < keys[heap, other]
            if other >= size or keys[heap, other] >= key:
                break
        keys[heap, hole], items[heap, hole] = keys[heap, other], items[heap, other]
        places[heap, items[heap, hole]] = hole
        hole = other
    keys[heap, hole], items[heap, hole], places[heap, who] = key, who, hole
