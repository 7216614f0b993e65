"""Networks: layers, stages, skills and retries, from two small tables."""

from dataclasses import replace

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.tables import Name
from xlfuncs.functions import networks
from xlfuncs.functions.declaration import Example, Function, Topic
from xlfuncs.functions.network_tables import PERIODS, POOLS, QUEUES, TARGETS
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.network import NETWORK_MEASURES

_MEASURE = Arg(
    "measure",
    Choice(*NETWORK_MEASURES, "all"),
    "Of a queue: p_loss, p_wait, service_level, mean_wait, mean_queue, throughput and others. Of a"
    " pool: utilisation. End to end: total_loss, total_time, total_time_quantile, total_time_cdf."
    ' Or "all".',
)
_QUEUES = Arg(
    "queues",
    QUEUES,
    "A table with a header row, and a row for each queue: its name and service, and any of"
    " arrivals, patience, rule, pools, priority, reserve, room, success, attempts, next, if_lost,"
    " delay and visits.",
)
_POOLS = Arg(
    "pools",
    POOLS,
    "A table with a header row, and a row for each pool of servers: its name and servers, and any"
    " cost or stock.",
)
_PERIODS = Arg(
    "periods",
    PERIODS,
    "A table with a header row, and a row for each period: its length, and any columns such as"
    ' "arrivals triage" (a rate) and "servers doctors".',
)
_NAME = Arg(
    "name",
    Name(),
    "The queue, or the pool for utilisation. For a total it is the queue where customers enter, or"
    " blank for all.",
    default=None,
)
_X = Arg(
    "x",
    Number(most=MAX_MAGNITUDE),
    "A time for service_level and total_time_cdf; a share such as 0.99 for total_time_quantile.",
    default=None,
)
_SIMULATED = (
    "Anything else is simulated, with 95% intervals, and all measures of one network share the run."
    " A value that is too noisy gets a longer run, and is #NUM! if that does not cure it."
)
_TWO_DESKS = [
    ["name", "arrivals", "service", "next"],
    ["in", 1, 0.5, "pay"],
    ["pay", 0, 0.75, "out"],
]

NETWORK_QUEUE = Function(
    name="NETWORK_QUEUE",
    help="Any measure of a network of queues in its steady state: stages, layers, skills, overflow"
    ' and retries. Give a table of queues and a table of pools. "all" gives a table.',
    args=(_MEASURE, _QUEUES, _POOLS, _NAME, _X),
    cell=networks.answer,
    remark=networks.remark,
    method="One queue gets the answer of RENEGE_QUEUE. Exponential service with endless patience,"
    f" separate pools and no limits is a Jackson network, and exact. {_SIMULATED} So is a network"
    " that does not settle, or that retries would keep overloaded after an outage.",
    example=Example(
        "One customer an hour checks in, which takes half an hour, and then pays, which takes three"
        " quarters. Each desk has one clerk. How many hours does the whole visit take?",
        ("total_time", _TWO_DESKS, [["name", "servers"], ["in", 1], ["pay", 1]]),
        4.0,
    ),
    cell_seconds=lambda: 2e-3,  # the cells of a range share one run
)

NETWORK_OVER_TIME = Function(
    name="NETWORK_OVER_TIME",
    help="Any measure of a network of queues whose arrivals and servers change from period to"
    " period, with the queues carried over. It spills a column with a cell for each period.",
    args=(
        _MEASURE,
        _QUEUES,
        _POOLS,
        _PERIODS,
        _NAME,
        _X,
        Arg(
            "start",
            Choice("empty", "repeat"),
            '"empty" (default), or "repeat": the periods are a cycle that has settled.',
            default="empty",
        ),
    ),
    cell=networks.answer,
    returns="Any",
    remark=networks.remark,
    method="A visit counts in the period in which it began, and a total in that of the customer's"
    f" first arrival. One queue gets the answer of QUEUE_OVER_TIME. {_SIMULATED}",
    example=Example(
        "A desk opens empty, with one server and no room to wait. One customer comes in an hour,"
        " and takes an hour, on average. What share of the first hour's customers is turned away?",
        (
            "total_loss",
            [["name", "service", "room"], ["desk", 1, 0]],
            [["name", "servers"], ["desk", 1]],
            [["length", "arrivals desk"], [1, 1]],
        ),
        0.283833820809,
    ),
    cell_seconds=lambda: 2e-3,
)

NETWORK_SERVERS = Function(
    name="NETWORK_SERVERS",
    help="The servers of each pool of a network, for the cheapest design that meets every target."
    " It spills a column. Leave a pool's servers blank to have them found.",
    args=(
        _QUEUES,
        _POOLS,
        Arg(
            "targets",
            TARGETS,
            "A table with a header row, and a row for each target: the measure and its target, and"
            " any name and x. The target is a floor where more is better, and otherwise a ceiling.",
        ),
        replace(
            _PERIODS, help=f"{_PERIODS.help} The targets must then hold in every one.", default=None
        ),
    ),
    cell=networks.servers,
    returns="Floats",
    remark=networks.servers_remark,
    method="It searches the designs around the best so far, without assuming that more servers"
    " always help. All designs see the same simulated traffic, and the winner is confirmed on a"
    " fresh run. QUEUE_EXPLAIN names any cheaper design that could not be ruled out.",
    example=Example(
        "One repair comes in an hour, and takes an hour. One in five must be done again. How many"
        " fitters get a job out in an hour and a half, on average?",
        (
            [["name", "arrivals", "service", "next"], ["fit", 1, 1, "fit 20%"]],
            [["name"], ["fit"]],
            [["measure", "target"], ["total_time", 1.5]],
        ),
        3.0,
    ),
    cell_seconds=30.0,
)

TOPIC = Topic("Networks", 26, (NETWORK_QUEUE, NETWORK_OVER_TIME, NETWORK_SERVERS))
