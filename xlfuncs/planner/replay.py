"""Playing calls, one by one, against a roster."""

import math
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import NEVER
from xlfuncs.queueing.laws.network import Network, Pool, Station
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation.core.engine import Engine, Options, Timeline
from xlfuncs.queueing.simulation.core.state import Feed, Stretch, Tallies
from xlfuncs.queueing.simulation.sums import COLUMNS

_WORTH_COMPILING = 100_000
"""Fewer calls are played sooner than Numba is loaded."""


class Callers(NamedTuple):
    """In order of arrival. All are seconds, and arrivals count from the roster's start."""

    arrivals: Floats
    handle: Floats
    patience: Floats


def waits_until_answered(
    callers: Callers, servers: list[int], seconds: float, room: float = math.inf
) -> Floats:
    """Each caller's wait, or infinity for one who is never answered.

    `servers` holds the calls that can be in hand in each interval of `seconds`. No call is cut
    short when they fall. At closing time the agents stay for those who are already waiting.

    >>> callers = Callers(np.array([0.0, 10, 20]), np.full(3, 60.0), np.array([0.0, 100, 5]))
    >>> waits_until_answered(callers, [1], 1800)
    array([ 0., 50., inf])
    """
    staying = list(servers)
    for place in range(1, len(staying)):
        staying[place] = staying[place] or staying[place - 1]
    stretches = [Stretch((place + 1) * seconds, 0, period=place) for place in range(len(servers))]
    stretches.append(Stretch(math.inf, 1, period=len(servers) - 1))
    heard = np.array(servers)[(callers.arrivals // seconds).astype(int)] > 0
    times, handle, patience = (np.asarray(column, dtype=float)[heard] for column in callers)
    ends, waits = np.array([len(times)], dtype=np.int64), np.full(len(heard), np.inf)
    feed = Feed(times, handle, patience, ends=ends, waits=waits[heard])
    # The feed brings every caller's times, so the queue's own laws are not used.
    queue = Station(NEVER, room=None if room == math.inf else int(room))
    timeline = Timeline(stretches, np.array(staying)[:, None], small=len(times) < _WORTH_COMPILING)
    engine = Engine(Network((queue,), (Pool(None),)), timeline, Options(closing_row=1), seed=0)
    engine.run(feed, Tallies(np.zeros((1, 2, COLUMNS))))
    waits[heard] = feed.waits
    return waits
