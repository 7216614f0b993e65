"""Many servers with any laws, beside simulation and line-solver."""

import json
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import xlfuncs
from benchmarks.harness import (
    ROOT,
    Figure,
    Ratio,
    Row,
    child_cost,
    nudged,
    peer,
    require_agreement,
    seconds,
)
from xlfuncs import udfs
from xlfuncs.queueing.laws import parse_law

Case = dict[str, Any]
_LAWS = "lognormal(1,0.8)", "fixed(0.5)"
_FIVE = ("p_loss", "p_wait", "mean_wait", "service_level", "utilisation")
_REFERENCE = ROOT / "tests/reference/queues/many-servers.jsonl"
_LARGE = "import xlfuncs; xlfuncs.renege_queue('p_loss', 10_000, *{}, 10_000, method='exact')"


def _once(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _grid() -> Iterator[Row]:
    rates, servers = np.arange(40.0, 60)[:, None], np.arange(45, 65)
    xlfuncs.queue_simulate("p_loss", 39, *_LAWS, 45)
    ours = seconds(lambda: xlfuncs.renege_queue("p_loss", nudged(rates), *_LAWS, servers), repeat=2)
    theirs = _once(lambda: udfs.QUEUE_SIMULATE("p_loss", rates[1::4], *_LAWS, servers[None, 1::4]))
    case = "A grid of 20 rates by 20 numbers of servers: each cell"
    yield Ratio(case, ours / 400, theirs / 25, "QUEUE_SIMULATE, at 25 of them", 1 / 50)


def _all(ask: Callable[..., Any], case: Case, *more: Any) -> Any:
    args = (case[key] for key in ("arrivals", "service", "patience", "servers", "rule", "x"))
    return ask("all", *args, *more, room=case["room"])


def _reference(cases: list[Case]) -> Iterator[Row]:
    speeds, misses, covered = [], [], []
    for case in cases:
        start = time.process_time()
        rows = {row[0]: row[1:3] for row in _all(udfs.RENEGE_QUEUE, case)}
        ours = time.process_time() - start
        if not isinstance(case["arrivals"], str):
            speeds.append((ours, _once(partial(_all, udfs.QUEUE_SIMULATE, case))))
        if any(
            row[0] in _FIVE and row[1] == "#NUM!" for row in _all(udfs.RENEGE_QUEUE, case, "exact")
        ):
            continue
        (values, errors), (true, noise) = (np.array([t[n] for n in _FIVE]).T for t in (rows, case))
        misses.append(np.abs(values - true) / np.maximum(true, 1e-3))
        covered.extend(np.abs(values - true) <= errors + 1.5 * noise)
    ours, theirs = sorted(speeds, key=lambda pair: pair[0] / pair[1])[len(speeds) // 2]
    name = f"All measures: the median of {len(speeds)} queues with Poisson arrivals"
    yield Ratio(name, ours, theirs, "QUEUE_SIMULATE", 1 / 20)
    yield Figure("Of 100 queues, those that are simulated", 100 - len(misses), "", 10)
    yield Figure("The median difference from the reference", 100 * np.median(misses), "%")
    yield Figure("Values outside their error and its noise", 100 - 100 * np.mean(covered), "%", 2)


def _servers() -> Iterator[Row]:
    def cost(servers: int) -> float:
        return seconds(lambda: xlfuncs.renege_queue("p_loss", nudged(servers), *_LAWS, servers))

    yield Ratio("10,000 servers at full load", cost(10_000), cost(100), "100 servers", 20)
    yield Figure("Its whole process", child_cost("-c", _LARGE.format(_LAWS))[1], "MB", 300)


def _peers(cases: list[Case]) -> Iterator[Row]:
    """line-solver takes Poisson arrivals under the rule wait. Noise would hide a small loss."""
    cases = [c for c in cases if not isinstance(c["arrivals"], str) and c["rule"] == "wait"]
    cases = [c for c in cases if c["p_loss"][0] > 1e-3]
    queues = [
        (rate, c["servers"], c["room"], parse_law(c["patience"]).tail(gaps / rate).tolist())
        for c in cases
        for rate, gaps in [(c["arrivals"], np.arange(2000.0))]
    ]
    found = peer("many_servers", {"Ciw": [50, 0.8, 0.5, 50, 200_000], "line-solver": queues})

    (loss, half_width), cost = found["Ciw"]
    table: Any = udfs.RENEGE_QUEUE("all", 50, *_LAWS, 50)
    _, value, error, _ = table[2]
    require_agreement("Ciw", value, loss, 2 * half_width / loss)
    ours = seconds(lambda: xlfuncs.renege_queue("p_loss", nudged(50), *_LAWS, 50))
    for name, wanted in (("1%", 0.01 * value), (f"our own {error / value:.2%}", error)):
        theirs = cost * (half_width / wanted) ** 2
        yield Ratio(
            f"The loss with 50 servers, to {name}", ours, theirs, "Ciw, scaled from 200,000"
        )

    true = np.array([c["p_loss"][0] for c in cases])
    mine = [_all(udfs.RENEGE_QUEUE, c)[2][1] for c in cases]
    errors = 100 * np.abs(np.array([mine, found["line-solver"]]) / true - 1)
    for name, (ours, theirs) in (("median", np.median(errors, 1)), ("worst", errors.max(1))):
        case = f"The {name} error in the loss of {len(cases)} queues"
        yield Ratio(case, ours, theirs, "line-solver", unit="%")


def measure() -> Iterator[Row]:
    cases = list(map(json.loads, _REFERENCE.read_text(encoding="utf-8").splitlines()))
    yield from _grid()
    yield from _reference(cases)
    yield from _servers()
    yield from _peers(cases)
