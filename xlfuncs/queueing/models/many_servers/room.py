"""The offered wait in a limited room, where those ahead are served or give up at a steady rate."""

import math

import numpy as np
from numpy.polynomial import polynomial

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.models.many_servers.expansion import Servers
from xlfuncs.queueing.numerics.arrays import Floats

_DEGREE, _REACH = 20, 6.0
"""Of each step's Taylor series, and the step times the fastest rate."""
_GONE = 1e-11
_NEVER_TAKEN = 150.0
"""The fall in the logarithm of its weight at which the room is cut short."""
_MOST_PLACES = 20_000
_MOST_WORK = 3e9
"""Multiplications, with as many as take the time of a call added for each."""


def used(queue: Queue) -> int:
    """The places that could ever be taken, judging by exponential service with a wide margin."""
    waiting = np.arange(1, min(queue.room or 0, _MOST_PLACES) + 1)
    logs = np.cumsum(np.log(queue.load / (queue.servers + waiting / queue.patience.mean)))
    beyond = np.flatnonzero(logs < np.maximum.accumulate(logs) - _NEVER_TAKEN)
    return int(waiting[beyond[0]]) if beyond.size else queue.room or 0


def room_edges(queue: Queue) -> Floats:
    """Panels for the wait behind a full room or less. The wait behind n is spread by √n."""
    count, ahead = queue.servers, (queue.room or 0) + 1
    bulk = np.arange(0, math.sqrt(ahead) + 3, 0.35 * min(1.0, queue.service.sd + 0.4)) ** 2 / count
    end = bulk[-1] + 20 * float(queue.service.tail_point(1e-9)) / count
    return np.append(bulk[:-1], bulk[-1] * 1.4 ** np.arange(math.log(end / bulk[-1], 1.4) + 1))


def wait_density(
    queue: Queue, servers: Servers, tail: Floats, found: Floats, times: Floats
) -> Floats | None:
    """The flow of arrivals that are offered each of these waits. None if it would take too long.

    `found` is the flow of those who join the queue, by the number ahead and the servers' state.
    """
    ageing, ending = servers.ageing(queue.servers).T, servers.ending(queue.servers)
    moving_up = (servers.starting(tail) @ ending).T
    allowed = _GONE * found[:, 0].sum()
    state = found[: 1 + np.count_nonzero(np.cumsum(found[:0:-1, 0]) > allowed)]
    leaving = np.arange(len(state))[:, None] / queue.patience.mean
    rates = np.abs(np.linalg.eigvals(ageing)).max() + (queue.servers + 2 * leaving[-1, 0])
    step = _REACH / rates
    steps = int(_MOST_WORK / _DEGREE / (2 * state.size * servers.size + 60_000))
    if len(state) / (queue.servers + leaving[-1, 0]) > steps * step:
        return None

    series: list[Floats] = []
    while np.abs(state[:, 0]).sum() > allowed:
        if len(series) > steps:
            return None
        term, heads = state, [state[0]]
        for power in range(1, _DEGREE + 1):
            left = leaving * term
            change = term @ ageing - left
            change[:-1] += term[1:] @ moving_up + left[1:]
            term = change * (step / power)
            state = state + term
            heads.append(term[0])
        series.append(np.array(heads) @ ending[0])
    table = np.array([*series, np.zeros(_DEGREE + 1)])
    places = np.minimum(times // step, len(series)).astype(int)
    return polynomial.polyval(times / step % 1, table[places].T, tensor=False)
