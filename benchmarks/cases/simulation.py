"""Simulation, for each customer, with 10 servers and exponential laws."""

import itertools
import os
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import xlfuncs
from benchmarks.harness import Ratio, Row, child_cost, nudged, peer, require_agreement, seconds

_RATE, _PATIENCE, _SERVERS = 10.5, 2.0, 10
_OURS, _THEIRS = 2_000_000, 100_000
_SEEDS = itertools.count(1)
_RUN = "import xlfuncs; xlfuncs.queue_simulate('p_loss', 10.5, 1, 2, 10, order='edf', customers={})"


def _loss(order: str) -> float:
    queue = _RATE, 1, _PATIENCE, _SERVERS
    return xlfuncs.queue_simulate("p_loss", *queue, order=order, customers=_OURS, seed=next(_SEEDS))


def _day(rows: int) -> float:
    """Seconds by the clock for a simulated SERVERS_NEEDED of this many intervals."""
    rates = nudged(np.linspace(2, 40, rows))
    start = time.perf_counter()
    laws = "lognormal(3,2)", "gamma(4,3)"  # which, with a room, only the simulator takes
    xlfuncs.servers_needed("service_level", 0.8, rates, *laws, x=0.3, room=50)
    return time.perf_counter() - start


def _cores() -> Iterator[Row]:
    _day(2)
    cores = sorted(os.sched_getaffinity(0))
    costs = []
    for used in (1, 2):
        os.sched_setaffinity(0, cores[:used])
        costs.append(_day(48))
    os.sched_setaffinity(0, cores)
    case = "A simulated SERVERS_NEEDED for 48 intervals, on two cores"
    yield Ratio(case, costs[1], costs[0], "one core", 1 / 1.6)


def measure() -> Iterator[Row]:
    peers = peer("simulators", [_RATE, _PATIENCE, _SERVERS, _THEIRS])
    for name, (loss, _) in peers.items():
        require_agreement(name, _loss("fcfs"), loss, 0.1)  # their noise is about 3%
    for order in ("fcfs", "lcfs", "random", "edf"):
        each = seconds(partial(_loss, order), repeat=3) / _OURS
        target = 1 / 100 if order == "fcfs" else 1 / 30
        yield Ratio(f"Order {order}", each, peers["SimPy"][1] / _THEIRS, "SimPy", target)
        if order == "fcfs":
            yield Ratio(f"Order {order}", each, peers["Ciw"][1] / _THEIRS, "Ciw", 1)
    short, long = (child_cost("-c", _RUN.format(n))[1] for n in (_OURS, 10 * _OURS))
    yield Ratio("Memory for 20 million customers", long, short, "2 million", 1.05, "MB")
    yield from _cores()
