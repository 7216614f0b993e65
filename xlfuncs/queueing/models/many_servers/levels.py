"""The chain of the numbers present, each with the phase of the gap and the state of the servers."""

import math

import numpy as np
from scipy.special import gammaln

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.models.many_servers.expansion import Servers
from xlfuncs.queueing.models.many_servers.mesh import OutOfReach
from xlfuncs.queueing.models.many_servers.phases import Phases
from xlfuncs.queueing.models.many_servers.work import outcomes
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.small_matrices import kronecker

_BLOCK = 50_000
"""Numbers in the matrices of the levels that are set up together."""
_DEPTH, _NEVER_REACHED = 14.0, 36.0
"""The falls in the logarithm of their weight at which the levels stop, below and above."""


def idle_levels(queue: Queue) -> tuple[range, float]:
    """The numbers busy that matter while a server is idle, and the log of their weight.

    That weight is rough, and is in units of the last level's.
    """
    load = queue.load * float(outcomes(queue, np.zeros(1)).work[0])
    if not load > 0:
        raise OutOfReach
    top = min(load, queue.servers - 1)
    spread = max(1.0, (queue.arrivals.sd * queue.load) ** 2)
    first = max(0, math.floor(top - math.sqrt(2 * _DEPTH * spread * top)) - 1)
    rarest = _NEVER_REACHED * spread
    counts = np.arange(
        first, min(queue.servers, math.ceil(top + math.sqrt(2 * rarest * top) + rarest))
    )
    logs = counts * math.log(load) - gammaln(counts + 1)
    logs = logs[: np.flatnonzero(logs > logs.max() - rarest)[-1] + 2]
    levels = range(first + int(np.argmax(logs > logs.max() - _DEPTH * spread)), first + len(logs))
    return levels, float(np.logaddexp.reduce(logs) - logs[-1])


def solve_levels(
    queue: Queue, servers: Servers, gaps: Phases, tail: Floats, levels: range, psi: Floats | None
) -> Floats:
    """The weight of each state, by level, phase and term. The top level has a weight of 1.

    `tail` is that of the work which an arrival brings to an idle server. Those who arrive at the
    top level start a flow that `psi` brings back; without it they are blocked.
    """
    from scipy.linalg.lapack import dgetrf, dgetrs  # slow to import

    count, size, phases = servers.count, servers.size, len(gaps.start)
    whole, same = phases * size, np.eye(size)
    starting, renewing = servers.starting(tail), np.outer(gaps.start, gaps.ending)
    replacing, leaving = starting / tail[0], 1 / queue.patience.mean if queue.room else 0.0
    # An arrival whose fitted work is 0 takes no server, so it only starts the next gap.
    clock = kronecker(gaps.ageing.T + (1 - tail[0]) * renewing, same)
    arrivals = kronecker(gaps.ending[None], same)
    served_at_once, queueing = -(starting @ arrivals).T, -arrivals.T
    all_up, restart = -tail[0] * arrivals[0], gaps.start[:, None, None]

    steps = []
    # Below the first level, a service that ends is at once replaced.
    returning = kronecker(np.eye(phases), replacing @ servers.ending(levels.start))
    block = max(1, _BLOCK // whole**2)
    for first in range(levels.start, levels.stop, block):
        numbers = np.arange(float(first), min(first + block, levels.stop))
        ageings, downs = servers.ageing(np.minimum(numbers, count)), servers.ending(numbers + 1)
        if (full := numbers >= count).any():
            waiting = (numbers[full] - count)[:, None, None]
            ageings[full] -= waiting * leaving * same
            downs[full] = replacing @ servers.ending(count) + (waiting + 1) * leaving * same
        matrices = np.tile(clock, (len(numbers), 1, 1))
        for phase in range(0, whole, size):
            matrices[:, phase : phase + size, phase : phase + size] += ageings
        for level, matrix, down in zip(numbers.tolist(), matrices, downs, strict=True):
            matrix += returning
            if level == levels[-1]:
                break
            matrix[0] = all_up  # all that goes down comes back, whatever the rounding
            factors, pivots, _ = dgetrf(matrix.T, overwrite_a=True)
            steps.append((factors, pivots, down))
            rising = dgetrs(factors, pivots, served_at_once if level < count else queueing)[0].T
            returning = rising.reshape(-1, size) @ down
            if phases > 1:
                returning = (restart * returning.reshape(size, whole)).reshape(whole, whole)

    matrix += kronecker(renewing, same) if psi is None else psi @ starting @ arrivals
    matrix[0] = np.eye(whole)[0]
    states = [np.linalg.solve(matrix, matrix[0])]
    for factors, pivots, down in reversed(steps):
        falling = states[-1].reshape(phases, size) @ down.T
        states.append(-dgetrs(factors, pivots, falling.ravel(), trans=1)[0])
    return np.reshape(states[::-1], (-1, phases, size))
