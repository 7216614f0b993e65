"""The inner loops of `approximate`: the queue through one interval, in a few long steps.

A vector of states has a place for each number busy below the servers. Then comes a layer of `width`
places for each number busy from the servers up, since those who are busy finish after a fall. The
places of a layer stand for the `lengths` of the queue.
"""

import math
from typing import NamedTuple

from xlfuncs.queueing.numerics.arrays import Floats

NEGLIGIBLE = 1e-7
"""A state with less mass is dropped."""
_TINY = 1e-30
"""Added to every state, so that no arithmetic is done on the slow numbers next to 0."""


class Setting(NamedTuple):
    """What holds through an interval. Rates are per second."""

    seconds: float
    service_rate: float
    redial: float
    room: float
    servers: int
    width: int


class Sums(NamedTuple):
    """What `advance` adds to."""

    ahead: Floats
    """The calls that join the queue, by the calls that must end or leave before their turn."""
    totals: Floats
    """Calls offered, answered at once and blocked; the agents' seconds of work; the most mass at
    the longest queue; and the states of all the steps, which is the cost."""
    reach: Floats
    """At the end: the most busy, and the furthest place in a layer."""


class Work(NamedTuple):
    """Room to work in. Each is as long as a vector of states and one more layer."""

    up: Floats
    down: Floats
    middle: Floats
    ratios: Floats


def reopen(before: Floats, old: Setting, mass: Floats, new: Setting, lengths: Floats) -> None:
    """Move each row of states into a new interval, whose free servers take from the line.

    If it has no layers above the servers, the calls that would be in them join the queue.
    """
    for row in range(len(mass)):
        for place in range(before.shape[1]):
            if before[row, place] > 0:
                busy, at = _state(place, old)
                starting = int(min(max(new.servers - busy, 0), lengths[at]))
                busy += starting
                if busy < new.servers:
                    mass[row, busy] += before[row, place]
                    continue
                length = lengths[at] - starting
                if mass.shape[1] == new.servers + new.width:
                    busy, length = new.servers, length + _as_queue(busy - new.servers, new.servers)
                at, share = _between(lengths, length, at)
                there = new.servers + (busy - new.servers) * new.width + at
                mass[row, there] += before[row, place] * (1 - share)
                if share > 0:
                    mass[row, there + 1] += before[row, place] * share


def advance(
    mass: Floats,
    first_rate: float,
    weight: float,
    setting: Setting,
    lengths: Floats,
    leaving: Floats,
    sums: Sums,
    work: Work,
) -> None:
    """Carry one distribution to the interval's end, and add `weight` times what happens to `sums`.

    `leaving` is the rate of hang-ups at each length. The steps follow the trapezoidal rule. They
    start short and grow, which damps the quick changes that long steps would keep swinging.
    """
    servers, width, service_rate = setting.servers, setting.width, setting.service_rate
    low, size, now = 0, len(mass), 0.0  # the places outside these have no mass to speak of
    step = 1 / (first_rate + (servers + 1) * service_rate + leaving[1])
    step = max(step, 1e-6 * setting.seconds)
    while now < setting.seconds:
        size = _without_empty_layers(mass, size, setting)
        busy_mean, hang_ups, mean, spread = _moments(mass, low, size, setting, lengths, leaving)
        low = max(min(int(mean - 7 * max(spread, math.sqrt(abs(mean)))), servers) - 10, 0)
        rate = first_rate + setting.redial * max(hang_ups, 0.0)
        drift = abs(rate - busy_mean * service_rate - hang_ups)
        step = min(step, setting.seconds / 3, 0.6 * spread / (drift + _TINY))
        above = (size - servers) // width - 1
        if above > 0:
            step = min(step, (2 + math.sqrt(above) / 2) / ((servers + above) * service_rate))
        step = min(step, setting.seconds - now)
        _half_step(mass, low, size, rate, step / 2, setting, lengths, leaving, work)
        _count(work.middle, low, size, weight * step, rate, setting, lengths, sums)
        for place in range(low, size):
            mass[place] = 2 * work.middle[place] - mass[place]
        now, step = now + step * (1 + 1e-12), 2 * step
    for place in range(size):
        if mass[place] < NEGLIGIBLE:
            mass[place] = 0.0
        else:
            busy, at = _state(place, setting)
            sums.reach[0], sums.reach[1] = max(sums.reach[0], busy), max(sums.reach[1], at)
    kept = _total(mass, 0, size)
    for place in range(size):
        mass[place] /= kept


def _state(place: int, setting: Setting) -> tuple[int, int]:
    """The number busy, and the place in its layer."""
    if place < setting.servers:
        return place, 0
    layer = (place - setting.servers) // setting.width
    return setting.servers + layer, place - setting.servers - layer * setting.width


def _as_queue(above: int, servers: int) -> float:
    """The queue that takes as long to clear as so many calls above the servers."""
    return servers * math.log1p(above / servers) if servers else float(above)


def _between(lengths: Floats, length: float, at: int) -> tuple[int, float]:
    """The place at or below a length, sought from `at`, and how far it lies towards the next."""
    while lengths[at] > length:
        at -= 1
    while lengths[at + 1] <= length:
        at += 1
    return at, (length - lengths[at]) / (lengths[at + 1] - lengths[at])


def _without_empty_layers(mass: Floats, size: int, setting: Setting) -> int:
    """Merge the top layers that have emptied into the one below, and give the size that is left."""
    width = setting.width
    for top in range(size - width, setting.servers, -width):
        if _total(mass, top, top + width) > 100 * NEGLIGIBLE:
            return top + width
        for place in range(top, top + width):
            mass[place - width] += mass[place]
            mass[place] = 0.0
    return setting.servers + width


def _total(mass: Floats, start: int, stop: int) -> float:
    total = 0.0
    for place in range(start, stop):
        total += abs(mass[place])
    return total


def _moments(
    mass: Floats, low: int, size: int, setting: Setting, lengths: Floats, leaving: Floats
) -> tuple[float, float, float, float]:
    """The mean number busy, the rate of hang-ups, and the mean and spread of the number present."""
    busy_mean = hang_ups = mean = square = 0.0
    busy, at = low, 0
    for place in range(low, size):
        present = busy - low + lengths[at]
        busy_mean += mass[place] * busy
        hang_ups += mass[place] * leaving[at]
        mean += mass[place] * present
        square += mass[place] * present * present
        at += 1
        if busy < setting.servers or at == setting.width:
            busy, at = busy + 1, 0
    return busy_mean, hang_ups, low + mean, math.sqrt(max(square - mean * mean, 0.0) + 0.25)


def _half_step(
    mass: Floats,
    low: int,
    size: int,
    rate: float,
    time: float,
    setting: Setting,
    lengths: Floats,
    leaving: Floats,
    work: Work,
) -> None:
    """Set `work.middle` to the distribution after an exponential time with this mean."""
    servers, width, service = setting.servers, setting.width, time * setting.service_rate
    line, middle = servers + width, work.middle
    for busy in range(low, servers):
        work.up[busy], work.down[busy] = time * rate, busy * service * (busy > low)
    for at in range(width):
        arriving = time * rate if lengths[at] < setting.room and at < width - 1 else 0.0
        _moves(work, servers + at, lengths, at, arriving, time * leaving[at] + servers * service)
        if size > line:
            _moves(work, line + at, lengths, at, arriving, time * leaving[at])
    for place in range(low, size):
        middle[place] = mass[place] + _TINY
    for start in range(size - width, servers, -width):  # each layer feeds the one below it
        ending = (servers + (start - servers) // width) * service
        _solve(work, start, line, width, ending)
        for at in range(width):
            middle[start - width + at] += ending * middle[start + at]
    _solve(work, low, low, line - low, 0.0)


def _moves(work: Work, place: int, lengths: Floats, at: int, up: float, down: float) -> None:
    """Enter the rates of moving a place. Where places lie far apart, they keep the mean exact."""
    above, below = lengths[at + 1] - lengths[at], lengths[at] - lengths[at - 1] if at else 1.0
    if above > 1 or below > 1:
        drift = up - down
        noise = max(up + down if up else 0.0, drift * above, -drift * below)
        up = (noise + drift * below) / (above * (above + below))
        down = (noise - drift * above) / (below * (above + below))
    work.up[place], work.down[place] = up, down


def _solve(work: Work, start: int, first_move: int, count: int, ending: float) -> None:
    """Solve in place the tridiagonal equations of `count` places of `work.middle`."""
    up, down, middle, ratios = work
    inflow = returning = 0.0
    for at in range(count):
        move = first_move + at
        inverse = 1 / (1 + ending + up[move] + down[move] - returning)
        middle[start + at] = (middle[start + at] + inflow) * inverse
        ratios[at] = down[move + 1] * inverse
        inflow, returning = up[move] * middle[start + at], up[move] * ratios[at]
    for at in range(count - 2, -1, -1):
        middle[start + at] += ratios[at] * middle[start + at + 1]


def _count(
    mass: Floats,
    low: int,
    size: int,
    time: float,
    rate: float,
    setting: Setting,
    lengths: Floats,
    sums: Sums,
) -> None:
    """Add what arrivals meet during a step, from its mean distribution."""
    servers, width, calls, totals = setting.servers, setting.width, time * rate, sums.totals
    at_once = idle = blocked = edge = 0.0
    for busy in range(low, servers):
        at_once += mass[busy]
        idle += mass[busy] * (servers - busy)
    for above in range((size - servers) // width):
        start, found = servers + above * width, 0
        more = _as_queue(above, servers)
        edge += mass[start + width - 1]
        for at in range(width):
            if lengths[at] >= setting.room:
                blocked += mass[start + at]
            else:
                found, share = _between(lengths, lengths[at] + more, found)
                sums.ahead[found] += calls * mass[start + at] * (1 - share)
                sums.ahead[found + 1] += calls * mass[start + at] * share
    totals[0] += calls
    totals[1] += calls * at_once
    totals[2] += calls * blocked
    totals[3] += time * (servers - idle)
    totals[4] = max(totals[4], edge)
    totals[5] += size - low
