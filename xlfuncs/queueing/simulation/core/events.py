"""The event loop.

There is one rule for ties. At one instant the rosters change, then services end and their servers
call the next, then patience runs out, then customers come from other queues, and last from outside.
So a customer whose turn comes just at the deadline is served.

Each step returns what has become of its visit, and `run` then closes those that are over.
"""

import math
from collections.abc import Sequence

from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.chance import (
    FOR_DELAY,
    FOR_NEXT_VISIT,
    FOR_PATIENCE,
    FOR_ROUTE,
    FOR_SERVICE,
    FOR_SUCCESS,
    drawn,
    mixed,
    uniform,
)
from xlfuncs.queueing.simulation.core.lists import link, put, take_out, unlink
from xlfuncs.queueing.simulation.core.state import (
    ALREADY_THERE,
    AWARE,
    BY_DEADLINE,
    CUSTOMER,
    FORESEEN,
    HOLD,
    LAST_COME,
    NOBODY,
    NONE,
    NOWHERE,
    ONLOOKER,
    RANDOM,
    SERVING,
    TIMEOUT,
    TRAVELLING,
    WAIT,
    WAITING,
    Clock,
    Feed,
    Line,
    State,
    Tallies,
    Team,
    Visit,
)

DONE, NEEDS_SPACE, ENDLESS = range(3)
"""Why `run` has returned."""
_GOES_ON, _ARRIVING, _CALLED, _ATTEMPTING = range(4)
_SERVED, _FAILED, _BLOCKED, _ABANDONED, _STRANDED, _DROPPED = range(4, 10)

_SLACK = 1e-13
"""Times within this share of each other are one instant, so that rounding decides no tie."""
_NO_DEADLINE = 1e280  # above any deadline, and still finite times a customer's number


def run(state: State, feed: Feed, tallies: Tallies) -> int:
    """Goes on until the feed is used up, `state.visits` is full, or the steps allowed are spent."""
    clock, visits, calendar = state.clock[0], state.visits, state.calendar
    replicating = len(feed.ends) > 0
    while not (replicating and clock.replication == len(feed.ends)):
        if clock.unused + 2 > len(visits):
            return NEEDS_SPACE
        clock.steps_left -= 1
        if clock.steps_left < 0:
            return ENDLESS
        if clock.calling < clock.calling_to:
            who, outcome = _call_next(state, tallies), _CALLED
            if who == NOBODY:
                clock.calling = clock.calling_to
                continue
        else:
            last = feed.ends[clock.replication] if replicating else len(feed.times)
            pause = math.inf if replicating else feed.until
            arrival = feed.times[clock.fed] if clock.fed < last else pause
            who = calendar[1].who if calendar[0].who > 0 else NOBODY
            due = math.inf if who == NOBODY else visits[who].due
            change = 0.0 if clock.stretch == NONE else state.stretches[clock.stretch].end
            if clock.closing or (clock.row == clock.closing_row and clock.unfinished == 0):
                clock.fed, clock.stretch, clock.closing, clock.row = last, NONE, False, NONE
                clock.replication += 1
                continue
            if change <= due and change <= arrival:
                _open_stretch(state, tallies, change)
                continue
            if due <= arrival:
                clock.now = max(clock.now, due)
                outcome = _happen(state, tallies, who)
            elif clock.fed < last:
                clock.now = max(clock.now, arrival)
                who, outcome = _enter(state, feed), _ARRIVING
            else:
                clock.now = max(clock.now, pause)
                _tally_time(state, tallies)
                break
        if outcome == _ARRIVING:
            outcome = _arrive(state, tallies, who)
        if outcome == _CALLED:
            outcome = _start(state, tallies, who)
        if outcome == _ATTEMPTING:
            _attempt(state, who)
        elif outcome != _GOES_ON:
            _close(state, feed, tallies, who, outcome)
    return DONE


def forget_leavers(state: State, tallies: Tallies, last: int) -> None:
    """Takes out of the lines those up to customer number `last` who have given up by now.

    In overload a server may never reach the back of a line, which would then grow for ever.
    """
    clock = state.clock[0]
    for who in range(clock.unused):
        visit = state.visits[who]
        if visit.where != WAITING or visit.number > last:
            continue
        queue = state.queues[visit.queue]
        if visit.gone or (not clock.timed and _is_too_late(state, visit, queue)):
            if not visit.offered:
                short = clock.now - visit.arrived < queue.x
                tallies.sums[visit.queue, visit.row, col.CUT_SHORT] += 1.0
                tallies.sums[visit.queue, visit.row, col.CUT_SHORT_OF_X] += short
            _leave_line(state, tallies, who)
            if not visit.gone:
                visit.waited += visit.deadline - visit.since
                _count_visit(tallies, visit, queue, _ABANDONED)
            _release(state, who)


def halve_rows(visits: Sequence[Visit], used: int) -> None:
    """For a run whose rows have been joined in pairs."""
    for who in range(used):
        visits[who].row >>= 1
        visits[who].entry_row >>= 1


# Time and rosters.


def _open_stretch(state: State, tallies: Tallies, time: float) -> None:
    """Puts the next rosters in force. With nothing left to happen, it has the lines emptied."""
    clock = state.clock[0]
    clock.calling, clock.calling_to = 0, len(state.queues)
    if time == math.inf:
        clock.closing = True
        return
    if clock.stretch == NONE:
        _empty_everything(state)
    else:
        clock.now = max(clock.now, time)
        _tally_time(state, tallies)
    clock.stretch += 1
    stretch = state.stretches[clock.stretch]
    clock.row = stretch.row
    for place in range(len(state.pools)):
        state.pools[place].servers = state.rosters[stretch.period, place]


def _empty_everything(state: State) -> None:
    clock = state.clock[0]
    clock.now = clock.tallied = 0.0
    clock.unfinished, clock.spare, clock.unused = 0, NOBODY, 2 * len(state.queues) + 1
    state.calendar[0].who = state.ranked[0].who = 0
    for head in range(clock.unused):
        state.visits[head].before = state.visits[head].after = head
    for place in range(len(state.queues)):
        queue = state.queues[place]
        queue.length = queue.places_taken = queue.waiting = queue.joined = 0
        queue.waiting_time = queue.waiting_since = queue.last_job = 0.0
    for place in range(len(state.pools)):
        pool = state.pools[place]
        pool.stock, pool.busy, pool.busy_time, pool.busy_since = pool.full_stock, 0, 0.0, 0.0


def _tally_time(state: State, tallies: Tallies) -> None:
    """Adds the integrals over time, up to now, to the present row."""
    clock, sums = state.clock[0], tallies.sums
    length, row = clock.now - clock.tallied, clock.row
    clock.tallied = clock.now
    sums[0, row, col.ELAPSED] += length
    for place in range(len(state.queues)):
        queue = state.queues[place]
        _change_waiting(queue, clock.now, 0)
        sums[place, row, col.QUEUE_TIME] += queue.waiting_time
        sums[place, row, col.LINE_TIME] += queue.length * length
        queue.waiting_time = 0.0
    for place in range(len(state.pools)):
        pool = state.pools[place]
        _change_busy(pool, clock.now, 0)
        busy = pool.busy_time / max(pool.servers, 1)
        sums[place, row, col.BUSY_TIME] += busy
        sums[place, row, col.IDLE] += max(length - busy, 0.0)
        pool.busy_time = 0.0


def _change_waiting(queue: Line, now: float, step: int) -> None:
    queue.waiting_time += queue.waiting * (now - queue.waiting_since)
    queue.waiting, queue.waiting_since = queue.waiting + step, now


def _change_busy(pool: Team, now: float, step: int) -> None:
    pool.busy_time += min(pool.busy, pool.servers) * (now - pool.busy_since)
    pool.busy, pool.busy_since = pool.busy + step, now


def _change_present(state: State, tallies: Tallies, queue: int, step: int) -> None:
    clock, census = state.clock[0], tallies.census
    if clock.takes_census:
        for place in (queue + 0, len(state.queues)):
            count = state.counts[place]
            column = min(count.present, census.shape[2] - 1)
            census[place, clock.row, column] += clock.now - count.since
            count.present, count.since = count.present + step, clock.now


def _end_of(state: State, work: float, time: float) -> float:
    """When this work is done, if it starts at a time in the present stretch."""
    if not state.clock[0].varies_speed:
        return time + work
    stretches, place = state.stretches, state.clock[0].stretch + 0
    while time + work * stretches[place].slowness > stretches[place].end:
        work -= (stretches[place].end - time) / stretches[place].slowness
        time = stretches[place].end
        place += 1
    return time + work * stretches[place].slowness


def _limit(start: float, length: float) -> float:
    """The last instant that counts as within this length of the start."""
    return (start + length) * (1 + _SLACK) if length > 0.0 else start


# Arriving.


def _new_visit(state: State) -> int:
    clock = state.clock[0]
    who = clock.spare
    if who == NOBODY:
        who = clock.unused
        clock.unused += 1
        state.calendar[who].place = state.ranked[who].place = 0
    else:
        clock.spare = state.visits[who].after
    return who


def _release(state: State, who: int) -> None:
    clock = state.clock[0]
    state.visits[who].after, clock.spare = clock.spare, who


def _new_customer(state: State, queue: int, role: int, luck: int) -> int:
    clock, who = state.clock[0], _new_visit(state)
    visit = state.visits[who]
    visit.queue, visit.entry, visit.role, visit.luck = queue, queue, role, luck
    visit.entered, visit.entry_row = clock.now, _row_for(clock, role)
    visit.counted = clock.row != clock.closing_row
    clock.unfinished += visit.counted
    for column in range(state.visits_made.shape[1] - 1):
        state.visits_made[who, column] = 0
    return who


def _row_for(clock: Clock, role: int) -> int:
    if role == ALREADY_THERE:
        return clock.closing_row
    return clock.row + clock.onlooker_rows * (role == ONLOOKER)


def _enter(state: State, feed: Feed) -> int:
    """The next customer of the feed."""
    clock = state.clock[0]
    place = clock.fed
    clock.fed += 1
    queue = feed.queues[place] if len(feed.queues) else 0
    role = feed.roles[place] if len(feed.roles) else CUSTOMER
    who = _new_customer(state, queue, role, mixed(clock.seed, clock.numbered + place))
    visit, patience = state.visits[who], feed.patiences[place]
    visit.number, visit.work = clock.numbered + place, feed.services[place]
    visit.deadline, visit.limit = clock.now + patience, _limit(clock.now, patience)
    return who


def _draw_visit(state: State, visit: Visit) -> None:
    """The service and the patience of a visit that did not come with the feed."""
    queue, now = state.queues[visit.queue], state.clock[0].now
    visit.work = drawn(state.knots, state.guide, queue.service, visit.luck, FOR_SERVICE)
    if queue.patience != NONE:
        patience = drawn(state.knots, state.guide, queue.patience, visit.luck, FOR_PATIENCE)
        visit.deadline, visit.limit = now + patience, _limit(now, patience)


def _begin_visit(state: State, tallies: Tallies, who: int) -> None:
    clock, visit = state.clock[0], state.visits[who]
    queue = state.queues[visit.queue]
    visit.arrived = visit.since = clock.now
    visit.row, visit.where, visit.joined_before = _row_for(clock, visit.role), NOWHERE, queue.joined
    visit.waited, visit.attempts, visit.offered, visit.gone = 0.0, 0, False, False
    tallies.sums[visit.queue, visit.row, col.ARRIVALS] += 1.0
    if queue.visits_column != NONE:
        state.visits_made[who, queue.visits_column] += 1


def _free_pool(state: State, queue: Line) -> int:
    """The first of the queue's pools that has a server to spare for it, or NONE."""
    for place in range(queue.pools_from, queue.pools_to):
        pool = state.pools[state.links[place]]
        if pool.servers - pool.busy > queue.reserve and pool.stock >= 1.0:
            return int(state.links[place])
    return NONE


def _arrive(state: State, tallies: Tallies, who: int) -> int:
    """Takes the first pool that has a server to spare, or else a place in the line."""
    _begin_visit(state, tallies, who)
    clock, visit = state.clock[0], state.visits[who]
    queue = state.queues[visit.queue]
    pool = _free_pool(state, queue)
    visit.pool = max(pool, 0)  # preemption has only the one
    if pool != NONE:
        return _CALLED
    waiter = _to_interrupt(state, visit.queue) if clock.preempt else NOBODY
    if waiter == NOBODY:
        waiter = who
        tallies.sums[visit.queue, visit.row, col.DELAYED] += 1.0
        if clock.now > visit.limit:
            return _ABANDONED
        is_full = queue.places_taken >= queue.room and queue.rule != FORESEEN
        if is_full and visit.role != ALREADY_THERE:
            return _BLOCKED
        if queue.length >= queue.space:
            tallies.sums[visit.queue, visit.row, col.OUT_OF_MEMORY] += 1.0
            clock.unfinished -= visit.counted
            return _DROPPED
    elif _is_too_late(state, visit, queue):
        return _CALLED
    else:
        other = state.visits[waiter]
        take_out(state.calendar, waiter)
        other.work = max(other.work - (clock.now - other.since), 0.0)
        _end_spell(state, tallies, waiter)
        if queue.rule == WAIT:  # one who has started no longer gives up
            other.deadline = other.limit = math.inf
    _join_line(state, tallies, waiter)
    return _GOES_ON if waiter == who else _CALLED


def _to_interrupt(state: State, above: int) -> int:
    """The last to have started, in the lowest class below this one that has anyone in service."""
    for place in range(len(state.queues) - 1, above, -1):
        head = state.queues[place].serving
        if state.visits[head].before != head:
            return state.visits[head].before
    return NOBODY


# Waiting.


def _join_line(state: State, tallies: Tallies, who: int) -> None:
    clock, visit = state.clock[0], state.visits[who]
    queue, weight = state.queues[visit.queue], int(visit.role != ONLOOKER)
    if clock.order >= RANDOM:
        rank = min(visit.deadline, _NO_DEADLINE * (visit.number + 1))
        put(state.ranked, who, rank if clock.order == BY_DEADLINE else 0.0)
    else:
        in_front = clock.order == LAST_COME or visit.offered
        link(state.visits, who, queue.line if in_front else state.visits[queue.line].before)
    visit.where = WAITING
    queue.length += 1
    queue.places_taken += weight
    _change_waiting(queue, clock.now, weight)
    _change_present(state, tallies, visit.queue, 1)
    if clock.timed and visit.deadline < math.inf:
        ahead = visit.work if queue.rule == AWARE else 0.0
        visit.due = visit.deadline - ahead
        put(state.calendar, who, visit.limit - ahead)


def _stop_waiting(state: State, tallies: Tallies, visit: Visit, queue: Line) -> None:
    """For a customer who starts or gives up. A request that may time out keeps its place."""
    weight = int(visit.role != ONLOOKER)
    _change_waiting(queue, state.clock[0].now, -weight)
    _change_present(state, tallies, visit.queue, -1)
    queue.places_taken -= weight * (queue.rule != TIMEOUT)


def _leave_line(state: State, tallies: Tallies, who: int) -> None:
    visit = state.visits[who]
    queue = state.queues[visit.queue]
    if state.clock[0].order >= RANDOM:
        take_out(state.ranked, who)
    else:
        unlink(state.visits, who)
    visit.where = NOWHERE
    queue.length -= 1
    queue.places_taken -= visit.role != ONLOOKER and queue.rule == TIMEOUT
    if not visit.gone:
        _stop_waiting(state, tallies, visit, queue)


def _call_next(state: State, tallies: Tallies) -> int:
    """Who starts next, of the queues being called: by priority, and then by the longest wait."""
    clock, visits = state.clock[0], state.visits
    chosen, pool, earliest = NONE, NONE, 0.0
    for place in range(clock.calling, clock.calling_to):
        queue = state.queues[state.links[place]]
        if chosen != NONE and queue.priority > state.queues[chosen].priority:
            break
        has_work = queue.length > 0 or (queue.backlog and not clock.closing)
        free = NONE if not has_work else 0 if clock.closing else _free_pool(state, queue)
        if free != NONE:
            # Among equals a backlog comes after all customers, and backlogs take turns.
            since = visits[visits[queue.line].after].arrived
            since = clock.now + 1.0 + queue.last_job if queue.backlog else since
            if chosen == NONE or since < earliest:
                chosen, pool, earliest = state.links[place], free, since
    if chosen == NONE:
        return NOBODY
    queue = state.queues[chosen]
    if queue.backlog:
        queue.jobs, queue.last_job = queue.jobs + 1, clock.now
        who = _new_customer(state, chosen, CUSTOMER, mixed(mixed(~clock.seed, chosen), queue.jobs))
        visits[who].entry = NONE
        _draw_visit(state, visits[who])
        _begin_visit(state, tallies, who)
    else:
        who = visits[queue.line].after
        if clock.order >= RANDOM:
            clock.draws += 1
            share = uniform(~clock.seed, clock.draws) if clock.order == RANDOM else 0.0
            who = state.ranked[1 + int(share * queue.length)].who
        _leave_line(state, tallies, who)
    visits[who].pool = pool
    return who


# Service.


def _is_too_late(state: State, visit: Visit, queue: Line) -> bool:
    now = state.clock[0].now
    must_finish = queue.rule == AWARE or queue.rule == FORESEEN
    return (_end_of(state, visit.work, now) if must_finish else now) > visit.limit


def _start(state: State, tallies: Tallies, who: int) -> int:
    """A server has come for this visit, unless the replication is closing."""
    clock, visit, sums = state.clock[0], state.visits[who], tallies.sums
    queue, weight = state.queues[visit.queue], int(visit.role != ONLOOKER)
    if not visit.offered:
        visit.offered, visit.in_time = True, clock.now <= _limit(visit.arrived, queue.x)
        sums[visit.queue, visit.row, col.OFFERED] += clock.now - visit.arrived
        sums[visit.queue, visit.row, col.OFFERED_BY_X] += visit.in_time
    if visit.gone and (clock.closing or queue.rule != TIMEOUT):
        return _DROPPED
    if not visit.gone:
        late = visit.limit < math.inf if clock.closing else _is_too_late(state, visit, queue)
        outcome = _ABANDONED if late else _STRANDED if clock.closing else _GOES_ON
        if queue.rule == FORESEEN:
            # Only now is it known how many of those ahead had really joined when this one came.
            found = queue.joined - visit.joined_before
            sums[visit.queue, visit.row, col.LINE_FOUND] += found
            delayed = clock.now > visit.arrived or clock.closing
            if delayed and found >= queue.room and visit.role != ALREADY_THERE:
                outcome = _BLOCKED
            elif not late:
                queue.joined += weight
        visit.waited += max((visit.deadline if late else clock.now) - visit.since, 0.0)
        if outcome != _GOES_ON:
            take_out(state.calendar, who)
            return outcome
    visit.where, visit.since = SERVING, clock.now
    _change_busy(state.pools[visit.pool], clock.now, weight)
    _change_present(state, tallies, visit.queue, 1)
    if clock.preempt:
        link(state.visits, who, state.visits[queue.serving].before)
    return _ATTEMPTING


def _attempt(state: State, who: int) -> None:
    """Puts the end of an attempt in the calendar, or the deadline if that comes first."""
    now, visit = state.clock[0].now, state.visits[who]
    rule = state.queues[visit.queue].rule
    state.pools[visit.pool].stock -= visit.role != ONLOOKER
    end = _end_of(state, visit.work, now)
    visit.expiring = end > visit.limit and (rule == HOLD or (rule == TIMEOUT and not visit.gone))
    visit.due, visit.ends = visit.deadline if visit.expiring else end, end
    put(state.calendar, who, visit.due)


def _end_spell(state: State, tallies: Tallies, who: int) -> None:
    """Frees the visit's server."""
    clock, visit = state.clock[0], state.visits[who]
    spell = clock.now - visit.since
    left_for = visit.since - visit.arrived + spell / 2
    tallies.sums[visit.queue, visit.row, col.WORK] += spell
    tallies.sums[visit.queue, visit.row, col.WORKLOAD] += spell * left_for
    visit.where, visit.since = NOWHERE, clock.now
    _change_busy(state.pools[visit.pool], clock.now, -int(visit.role != ONLOOKER))
    _change_present(state, tallies, visit.queue, -1)
    if clock.preempt:
        unlink(state.visits, who)


def _happen(state: State, tallies: Tallies, who: int) -> int:
    """The first event of the calendar: the end of a journey, of patience, or of an attempt."""
    clock, visit = state.clock[0], state.visits[who]
    queue = state.queues[visit.queue]
    take_out(state.calendar, who)
    if visit.where == TRAVELLING:
        _draw_visit(state, visit)
        return _ARRIVING
    if visit.where == WAITING:
        visit.waited += max(visit.deadline - visit.since, 0.0)
        if clock.offers or queue.rule == TIMEOUT:
            _stop_waiting(state, tallies, visit, queue)
        else:
            _leave_line(state, tallies, who)
        return _ABANDONED
    if visit.expiring and queue.rule == TIMEOUT:  # the customer goes, and the work goes on
        visit.due, visit.expiring = visit.ends, False
        put(state.calendar, who, visit.due)
        return _ABANDONED
    outcome = _DROPPED if visit.gone else _ABANDONED if visit.expiring else _SERVED
    may_fail = outcome == _SERVED and queue.success < 1.0
    if may_fail and uniform(visit.luck, FOR_SUCCESS + 2 * visit.attempts) >= queue.success:
        outcome = _FAILED
        visit.attempts += 1
        may_repeat = visit.attempts < queue.attempts and state.pools[visit.pool].stock >= 1.0
        if may_repeat and clock.now <= visit.limit:
            purpose = FOR_SERVICE + 2 * visit.attempts
            visit.work = drawn(state.knots, state.guide, queue.service, visit.luck, purpose)
            return _ATTEMPTING
    _end_spell(state, tallies, who)
    pool = state.pools[visit.pool]
    clock.calling, clock.calling_to = pool.queues_from, pool.queues_to
    return outcome


# Moving on.


def _count_time(tallies: Tallies, histogram: int, row: int, time: float) -> None:
    marks, low, size = tallies.marks, 0, len(tallies.marks) + 1
    if time > 0.0:
        while size > 1:
            half = size >> 1
            low += half * (marks[low + half - 1] < time)
            size -= half
    tallies.histograms[histogram, row, low] += 1.0


def _count_visit(tallies: Tallies, visit: Visit, queue: Line, outcome: int) -> None:
    sums, place, row = tallies.sums, visit.queue, visit.row
    if outcome == _SERVED:
        sums[place, row, col.SERVED] += 1.0
        sums[place, row, col.SERVED_BY_X] += visit.in_time
        sums[place, row, col.WAITED] += visit.waited
        sums[place, row, col.WAITED_SERVED] += visit.waited
    elif outcome == _STRANDED:
        sums[place, row, col.STRANDED] += 1.0
    else:
        sums[place, row, col.LOST] += 1.0
        sums[place, row, col.BLOCKED] += outcome == _BLOCKED
        sums[place, row, col.FAILED] += outcome == _FAILED
        if queue.rule != AWARE and queue.rule != FORESEEN:
            sums[place, row, col.WAITED] += visit.waited


def _way_on(state: State, visit: Visit, queue: Line, served: bool) -> int:
    """The queue that the customer goes to, or NONE."""
    first = queue.next_from if served else queue.lost_from
    last = queue.lost_from if served else queue.lost_to
    if first < last:
        share = uniform(visit.luck, FOR_ROUTE)
        for place in range(first, last):
            if share < state.routes[place].up_to:
                return state.routes[place].queue
    return NONE


def _close(state: State, feed: Feed, tallies: Tallies, who: int, outcome: int) -> None:
    """Counts a visit that is over, and sends its customer on or out."""
    clock, visit = state.clock[0], state.visits[who]
    if outcome != _DROPPED:
        queue, served, rounding = state.queues[visit.queue], outcome == _SERVED, clock.now * _SLACK
        _count_visit(tallies, visit, queue, outcome)
        if served and queue.waits_histogram != NONE:
            _count_time(tallies, queue.waits_histogram, visit.row, visit.waited - rounding)
        if served and len(feed.waits):
            feed.waits[visit.number - clock.numbered] = visit.waited
        visit.gone = visit.where != NOWHERE
        to = NONE if outcome == _STRANDED else _way_on(state, visit, queue, served)
        if to != NONE:
            column = state.queues[to].visits_column
            if column == NONE or state.visits_made[who, column] < state.queues[to].most_visits:
                _send(state, who, to)
                return
        clock.unfinished -= visit.counted
        if visit.entry != NONE:
            _count_customer(state, tallies, visit, served and to == NONE)
    if visit.where == NOWHERE:
        _release(state, who)


def _count_customer(state: State, tallies: Tallies, visit: Visit, served: bool) -> None:
    sums, place, row, now = tallies.sums, visit.entry, visit.entry_row, state.clock[0].now
    sums[place, row, col.LEFT_SERVED if served else col.LEFT_LOST] += 1.0
    if served:
        entry, time = state.queues[place], now - visit.entered
        sums[place, row, col.TOTAL_TIME] += time
        sums[place, row, col.GONE_BY_X] += now <= _limit(visit.entered, entry.x)
        if entry.totals_histogram != NONE:
            _count_time(tallies, entry.totals_histogram, row, time - now * _SLACK)


def _send(state: State, who: int, to: int) -> None:
    """Puts the customer's next arrival in the calendar. A request that stays keeps the record."""
    old, mover = state.visits[who], who
    if old.gone:
        mover = _new_visit(state)
        new = state.visits[mover]
        new.entered, new.entry, new.entry_row = old.entered, old.entry, old.entry_row
        new.deadline, new.limit = old.deadline, old.limit
        new.number, new.role, new.counted = old.number, old.role, old.counted
        for column in range(state.visits_made.shape[1] - 1):
            state.visits_made[mover, column] = state.visits_made[who, column]
    visit, luck = state.visits[mover], mixed(old.luck + to, FOR_NEXT_VISIT)
    visit.queue, visit.where, visit.luck, visit.due = to, TRAVELLING, luck, state.clock[0].now
    if state.queues[to].delay != NONE:
        visit.due += drawn(state.knots, state.guide, state.queues[to].delay, luck, FOR_DELAY)
    put(state.calendar, mover, visit.due * (1 + 2 * _SLACK))
