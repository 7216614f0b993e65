"""The fast path: one class served in order of arrival, which needs no events.

It is plain Python over arrays, which Numba can compile and which runs as it stands without it. All
its state is in the arrays passed, so a run can go on in blocks.
"""

import math

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Ints
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.core.state import AWARE, HOLD, WAIT

UNLIMITED = 2**62
"""The `most_present` of a queue with unlimited room."""
BINS_PER_E, WAIT_BINS = 200, 8402
"""Bin 0 of the waits is no wait. The others each span 0.5%, from e^−21 to e^21."""
_SHORTEST_LOG = -21.0
BIN_ENDS = np.append(0.0, np.exp(_SHORTEST_LOG + np.arange(1, WAIT_BINS - 1) / BINS_PER_E))
_TIE = 1 + 1e-13  # so that a fixed service of just x is gone within x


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
                sums[col.ARRIVALS] += 1.0
                sums[col.ELAPSED] += now - previous
                sums[col.BLOCKED] += 1.0
                sums[col.LOST] += 1.0
                sums[col.DELAYED] += 1.0
                previous = now
                continue
        start = max(free[0], now)
        offered = start - now
        served = (offered if rule == WAIT else offered + service) <= patience
        work = service if served else max(patience - offered, 0.0) if rule == HOLD else 0.0
        waited = offered if served else 0.0 if rule == AWARE else min(offered, patience)

        sums[col.ARRIVALS] += 1.0
        sums[col.SERVED] += served
        sums[col.LOST] += not served
        sums[col.DELAYED] += offered > 0.0
        sums[col.OFFERED] += offered
        sums[col.OFFERED_BY_X] += offered <= x
        sums[col.SERVED_BY_X] += served & (offered <= x)
        sums[col.GONE_BY_X] += served & (offered + service <= gone_by)
        sums[col.WAITED] += waited
        sums[col.WAITED_SERVED] += offered * served
        sums[col.WORK] += work
        sums[col.WORKLOAD] += work * (offered + work / 2)
        sums[col.ELAPSED] += now - previous
        sums[col.IDLE] += start - max(free[0], previous)
        previous = now

        if work > 0.0:
            _replace_least(free, servers, start + work)
        if counting:
            if present[0] == len(leaving):
                sums[col.OUT_OF_MEMORY] += 1.0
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
