"""From a target to the servers, the arrival rate or the time that meets it."""

from dataclasses import replace
from typing import Any

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.laws import ARRIVALS, PATIENCE, ROOM, RULE, SERVERS, SERVICE, X
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Example, Function, Topic
from xlfuncs.queueing.laws import MEASURES, queue_of
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.solvers.inverse import Goal, max_arrivals, servers_needed
from xlfuncs.queueing.solvers.time_needed import time_needed


def _measure(*, but: tuple[str, ...]) -> Arg:
    names = (name for name, traits in MEASURES.items() if traits.x != "count" and name not in but)
    words = "A measure of RENEGE_QUEUE, such as p_loss, p_blocked, service_level or wait_quantile."
    return Arg("measure", Choice(*names), words)


_TARGET = Arg(
    "target",
    Number(most=MAX_MAGNITUDE),
    f"A floor for {', '.join(n for n, m in MEASURES.items() if m.floor)}; a ceiling for the rest.",
)
_METHOD = (
    "It searches with RENEGE_QUEUE's methods, and finds the true boundary. If the queue has to be"
    " simulated, every step uses the same two million customers, and the cautious end of the 95%"
    " interval. A target that cannot be reached is #N/A."
)


def _servers(measure: str, target: float, x: float | None, **queue: Any) -> float:
    return servers_needed(Goal(measure, target, x), queue_of(servers=1, **queue))


def _arrivals(measure: str, target: float, x: float | None, **queue: Any) -> float:
    return max_arrivals(Goal(measure, target, x), queue_of(arrivals=1.0, **queue))


def _time(measure: str, target: float, **queue: Any) -> float:
    return time_needed(Goal(measure, target), queue_of(patience="fixed(1)", **queue))


SERVERS_NEEDED = Function(
    name="SERVERS_NEEDED",
    help="The fewest servers with which a measure of RENEGE_QUEUE meets a target. When customers"
    " give up, that can be fewer than the load.",
    args=(
        _measure(but=("p_empty", "mean_workload")),
        _TARGET,
        ARRIVALS,
        SERVICE,
        PATIENCE,
        RULE,
        X,
        ROOM,
    ),
    cell=_servers,
    method=_METHOD,
    example=Example(
        "Four targets come a minute, take 2 minutes to engage, and must be taken on within 1"
        " minute. How many channels hold the leak to 1%?",
        ("p_loss", 0.01, 4, 2, "fixed(1)"),
        12,
    ),
    cell_seconds=costs.servers_search,
)

MAX_ARRIVALS = Function(
    name="MAX_ARRIVALS",
    help="The highest rate of Poisson arrivals at which a measure of RENEGE_QUEUE meets a target.",
    args=(_measure(but=("throughput",)), _TARGET, SERVICE, PATIENCE, SERVERS, RULE, X, ROOM),
    cell=_arrivals,
    method=f"{_METHOD} In a limited room, a mean over all arrivals rises and then falls again, and"
    " the answer is the rate at which it first passes the target.",
    example=Example(
        "How many targets a minute can those 12 channels take, with a leak of at most 1%?",
        ("p_loss", 0.01, 2, "fixed(1)", 12),
        4.23938,
        tolerance=2e-6,
    ),
    cell_seconds=costs.search(arrivals=1.0),
)


TIME_NEEDED = Function(
    name="TIME_NEEDED",
    help="The shortest fixed patience with which the share served, or the share lost, meets a"
    " target: how much warning is needed.",
    args=(
        Arg("measure", Choice("p_service", "p_loss"), "p_service or p_loss."),
        replace(_TARGET, help="A floor for p_service, or a ceiling for p_loss."),
        ARRIVALS,
        SERVICE,
        SERVERS,
        RULE,
    ),
    cell=_time,
    method=f"{_METHOD} That takes a proof: a search that only gives up is #NUM!.",
    example=Example(
        "How many minutes to start do those 12 channels need, to engage 99% of targets?",
        ("p_service", 0.99, 4, 2, 12),
        0.779558,
        tolerance=2e-6,
    ),
    cell_seconds=costs.search(patience="fixed(1)"),
)

TOPIC = Topic("Working backwards", 40, (SERVERS_NEEDED, MAX_ARRIVALS, TIME_NEEDED))
