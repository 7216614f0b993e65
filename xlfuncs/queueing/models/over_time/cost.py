"""What solving the periods will cost, judged first, so that endless work is refused at once."""

import math
from collections.abc import Sequence

from xlfuncs.queueing.costs import STATE_SECONDS, STEP_SECONDS
from xlfuncs.queueing.models.over_time.schedule import MAX_STATES, Period

_TAIL = 35.0
"""Minus the logarithm of a negligible mass."""


def estimated_seconds(periods: Sequence[Period], present: float = 0.0, limit: float = 0.0) -> float:
    """A rough cost of one pass, from the course that the queue would take if it were a fluid.

    `limit` is the longest wait that is in time.
    """
    seconds, spread = 0.0, 0.0
    busy = min(present, periods[0].servers)
    line = present - busy
    for period in periods:
        length, arrival_rate, service_rate, leaving_rate, servers, room = period
        load, capacity = arrival_rate / service_rate, servers * service_rate
        before, surplus = line, max(min(busy + 8 * math.sqrt(busy), busy * 1.2) - servers, 0)
        fading = -math.expm1(-leaving_rate * length) / leaving_rate if leaving_rate else length
        line += (arrival_rate - capacity - leaving_rate * line) * fading
        line = min(max(line, 0.0), max(room, before))
        spread = min(math.hypot(spread, 8 * math.sqrt(2 * arrival_rate * length)), room)
        if leaving_rate:
            spread = min(spread, 8 * math.sqrt(arrival_rate / leaving_rate))
        if load < servers and not line:
            spread = min(spread, _TAIL * load / (servers - load))
        width = max(before, line) + spread + 12
        reached = busy + (load - busy) * -math.expm1(-service_rate * length)
        top = min(max(busy, reached) + 8 * math.sqrt(max(busy, reached)) + 8, servers)
        busy = servers if line else min(reached, servers)
        rate = arrival_rate + (top + surplus) * service_rate + width * leaving_rate
        # The last `limit` of a period is sampled, and cannot be skipped even if it has settled.
        ticks = (
            1.3 * rate * (min(length, settling_time(period, width)) + 5 * min(length, limit)) + 12
        )
        states = 2 * (width + min(top, 16 * math.sqrt(top) + 200))
        layers = surplus * (width + min(surplus, arrival_rate * length))
        if states + 2 * layers > MAX_STATES:
            return math.inf
        work = ticks * states + 2 * layers * min(ticks, 3 * surplus + 200) + 2 * width**2
        seconds += STATE_SECONDS * work + STEP_SECONDS * (4 + ticks / 1000)
    return seconds


def cycle_seconds(periods: Sequence[Period], in_use: float, limit: float) -> float:
    """The rough cost of a cycle that is run until it settles.

    `in_use` is the share of its capacity that the arrivals take, if that decides whether it does.
    """
    total = sum(period.length for period in periods)
    arrival_rate = sum(period.length * period.arrival_rate for period in periods) / total
    service_rate = sum(period.length * period.service_rate for period in periods) / total
    capacity = (
        sum(period.length * period.servers * period.service_rate for period in periods) / total
    )
    capacity = arrival_rate / in_use if in_use else capacity
    servers = max(math.ceil(capacity / service_rate), 1)
    average = periods[0]._replace(
        arrival_rate=arrival_rate, service_rate=capacity / servers or service_rate, servers=servers
    )
    line = 0.0
    if arrival_rate > capacity:  # it fills up to the room, or until as many leave as are too many
        leaving_rate = average.leaving_rate
        line = min(
            (arrival_rate - capacity) / leaving_rate if leaving_rate else math.inf, average.room
        )
    cycles = 2 + (0.6 * settling_time(average, line) / total if arrival_rate else 0)
    settling = estimated_seconds([*periods, *periods], line) / 2 * cycles / 3
    return settling + estimated_seconds(periods, line, limit)


def settling_time(period: Period, line: float) -> float:
    """About how long this period takes to reach its steady state, from a line of up to `line`."""
    _, arrival_rate, service_rate, leaving_rate, servers, room = period
    capacity, times = servers * service_rate, [math.inf]
    if leaving_rate:
        times.append(_TAIL / leaving_rate)
    gap = (math.sqrt(capacity) - math.sqrt(arrival_rate)) ** 2
    if gap and (arrival_rate < capacity or room < math.inf):
        times.append(_TAIL / gap + line / abs(capacity - arrival_rate))
    if room < math.inf and capacity:
        times.append(4 * (room + 1) ** 2 / capacity)
    return _TAIL / service_rate + min(times)
