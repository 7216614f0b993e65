"""The chain of the numbers present, each with the phase of the gap and the state of the servers."""

import math

import numpy as np
from scipy.special import gammaln

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.models.many_servers.expansion import Servers
from xlfuncs.queueing.models.many_servers.phases import Phases
from xlfuncs.queueing.models.many_servers.work import outcomes
from xlfuncs.queueing.numerics.arrays import Floats

_BLOCK = 16
"""Levels whose matrices are made together."""
_DEPTH, _NEVER_REACHED = 16.0, 36.0
"""The falls in the logarithm of their weight at which the levels stop, below and above."""


def idle_levels(queue: Queue) -> tuple[range, float]:
    """The numbers busy that matter while a server is idle, and the log of their weight.

    That weight is rough, and is in units of the last level's.
    """
    load = queue.load * float(outcomes(queue, np.zeros(1)).work[0])
    top = min(load, queue.servers - 1)
    spread = max(1.0, (queue.arrivals.sd * queue.load) ** 2)
    first = max(0, math.floor(top - math.sqrt(2 * _DEPTH * spread * top)) - 1)
    rarest = _NEVER_REACHED * spread
    counts = np.arange(first, min(queue.servers, math.ceil(top + math.sqrt(2 * rarest * top) + rarest)))
    logs = counts * math.log(load) - gammaln(counts + 1)
    logs = logs[: np.flatnonzero(logs > logs.max() - rarest)[-1] + 2]
    levels = range(first + int(np.argmax(logs > logs.max() - _DEPTH * spread)), first + len(logs))
    return levels, float(np.logaddexp.reduce(logs) - logs[-1])


def solve_levels(
    queue: Queue, servers: Servers, gaps: Phases, tail: Floats, levels: range, psi: Floats | None
) -> Floats:
    """The weight of each state, by level, phase and term. The largest level has a weight of 1.

    `tail` is that of the work which an arrival brings to an idle server. Those who arrive at the
    top level start a flow that `psi` brings back; without it they are blocked.
    """
    from scipy.linalg.lapack import dgetrf, dgetrs  # slow to import

    count, size, phases = queue.servers, servers.size, len(gaps.start)
    whole, same = phases * size, np.eye(size)
    starting, renewing = servers.starting(tail), np.outer(gaps.start, gaps.ending)
    next_in_line = starting / tail[0] @ servers.ending(count)
    # An arrival whose fitted work is 0 takes no server, so it only starts the next gap.
    clock = np.kron(gaps.ageing.T + (1 - tail[0]) * renewing, same)
    arrivals = np.kron(gaps.ending, same)
    leaving = 1 / queue.patience.mean if queue.room else 0.0
    total_up = tail[0] * arrivals[0]

    factors, downs = [], []
    returning = np.zeros((size, whole))
    for first in range(levels.start, levels.stop, _BLOCK):
        numbers = np.arange(first, min(first + _BLOCK, levels.stop))
        ageings = servers.ageing(np.minimum(numbers, count))
        endings = servers.ending(numbers + 1)
        for level, ageing, down in zip(numbers.tolist(), ageings, endings, strict=True):
            if level >= count:
                ageing = ageing - (level - count) * leaving * same
                down = next_in_line + (level + 1 - count) * leaving * same
            matrix = clock + (gaps.start[:, None, None] * returning).reshape(whole, whole)
            if level == levels.start:  # below this, a service that ends is at once replaced
                ageing = ageing + starting / tail[0] @ servers.ending(level)
            for phase in range(0, whole, size):
                matrix[phase : phase + size, phase : phase + size] += ageing
            if level == levels[-1]:
                break
            matrix[0] = -total_up  # all that goes down comes back, whatever the rounding
            factors.append(dgetrf(matrix.T, overwrite_a=True)[:2])
            downs.append(down)
            seen = dgetrs(*factors[-1], arrivals.T)[0].T
            returning = (seen.reshape(-1, size) @ -down).reshape(size, whole)
            if level < count:
                returning = starting @ returning

    matrix += np.kron(renewing, same) if psi is None else psi @ starting @ arrivals
    matrix[0] = np.eye(whole)[0]
    states, logs = [np.linalg.solve(matrix, matrix[0])], [0.0]
    for factor, down in zip(reversed(factors), reversed(downs), strict=True):
        state = dgetrs(*factor, (states[-1].reshape(phases, size) @ down.T).ravel(), trans=1)[0]
        weight = abs(state[0]) or 1.0
        states.append(state / -weight)
        logs.append(logs[-1] + math.log(weight))
    found = np.array(states) * np.exp(np.array(logs) - max(logs))[:, None]
    return found[::-1].reshape(-1, phases, size)
