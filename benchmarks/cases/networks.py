"""Networks: five queues beside Ciw, and searches with three pools."""

import math
import time
from collections.abc import Iterator
from typing import Any

import xlfuncs
from benchmarks.harness import (
    Figure,
    Ratio,
    Row,
    nudged,
    peak_megabytes,
    peer,
    require_agreement,
    seconds,
)
from xlfuncs.cells.values import from_python
from xlfuncs.functions.network_tables import POOLS, QUEUES, network_of
from xlfuncs.queueing.simulation import sums as col
from xlfuncs.queueing.simulation.networks.watch import watching_all
from xlfuncs.queueing.solvers.network import run_of

_KEYS = ("name", "arrivals", "service", "patience", "servers", "next")
_FIVE: list[dict[str, Any]] = [
    dict(zip(_KEYS, row, strict=True))
    for row in (
        ("a", 5, 0.6, 2, 3, {"b": 0.5, "c": 0.4}),
        ("b", 1, 1.2, 3, 4, {"d": 0.7}),
        ("c", 0, 1.0, 2, 2, {"d": 0.4, "e": 0.5}),
        ("d", 0, 1.1, 2, 3, {"e": 0.5}),
        ("e", 0, 1.0, 1, 2, {"a": 0.1}),
    )
]
_CIW_LENGTH, _VISITS = 25_000, 2**22


def _tables() -> tuple[Any, Any]:
    """The five queues, with arrivals that no cache has seen."""
    queues = [
        {
            "name": q["name"],
            "arrivals": nudged(q["arrivals"]),
            "service": f"gamma({q['service']},{q['service'] / math.sqrt(2)})",
            "patience": q["patience"],
            "next": "; ".join(f"{to} {share}" for to, share in q["next"].items()),
        }
        for q in _FIVE
    ]
    return queues, [{"name": q["name"], "servers": q["servers"]} for q in _FIVE]


def _run(visits: int) -> float:
    """One run, with all its histograms. Gives the visits that it counted, after the warm-up."""
    queues, pools = _tables()
    network = network_of(
        QUEUES.read_whole(queues, from_python), POOLS.read_whole(pools, from_python)
    )
    readings = run_of(network, watching_all(network), seed=1).readings(visits)
    return float(readings.sums[..., col.ARRIVALS].sum())


def _each_visit(visits: int, repeat: int) -> float:
    counted: list[float] = []
    cost = seconds(lambda: counted.append(_run(visits)), repeat=repeat, warm=False)
    return cost / counted[0]


def _search(size: float) -> float:
    """Seconds by the clock to staff two skills and a pool with both."""
    queues = {
        "name": ["sales", "care"],
        "arrivals": [0.05 * size, 0.02 * size],
        "service": ["lognormal(180,150)", "lognormal(300,200)"],
        "patience": ["gamma(120,90)", 200],
        "pools": ["sales; both", "care; both"],
    }
    pools = {"name": ["sales", "care", "both"], "cost": [1, 1, 1.1]}
    start = time.perf_counter()
    xlfuncs.network_servers(queues, pools, {"measure": "service_level", "target": 0.8, "x": 20})
    return time.perf_counter() - start


def measure() -> Iterator[Row]:
    ciw, tables, names = peer("network", [_FIVE, _CIW_LENGTH]), _tables(), list("abcde")
    for name, tolerance in (("p_loss", 0.06), ("mean_wait", 0.06), ("throughput", 0.02)):
        pairs = list(zip(xlfuncs.network_queue(name, *tables, names), ciw[name], strict=True))
        for ours, theirs in pairs:
            require_agreement(name, ours, theirs, tolerance)  # about three times its noise
        worst = max(abs(ours / theirs - 1) for ours, theirs in pairs)
        yield Figure(f"The largest difference from Ciw in `{name}`", 100 * worst, "%")
    each = _each_visit(_VISITS, repeat=3)
    yield Ratio("Each visit", each, ciw["seconds"] / ciw["visits"], "Ciw", 1 / 100)
    whole = seconds(lambda: xlfuncs.network_queue("all", *_tables(), x=1), repeat=3, warm=False)
    yield Figure("Every measure of the five queues", whole, at_most=1.5)
    longer = 8 * _VISITS
    yield Ratio("Each visit, of 34 million", _each_visit(longer, 1), each, "of 4 million", 1.2)
    long, short = (peak_megabytes(lambda n=n: _run(n)) for n in (longer, _VISITS))  # type: ignore[misc]
    yield Ratio("Memory for 34 million visits", long, short, "4 million", 1.05, "MB")
    for size, servers in ((1, 18), (10, 150)):
        case = f"`NETWORK_SERVERS`, three pools and about {servers} servers, by the clock"
        yield Figure(case, _search(size), at_most=30)
