"""Traffic that changes: periods that follow each other, and one burst."""

from typing import Any

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.laws import PATIENCE, ROOM, RULE, SERVERS, SERVICE, Service, Start
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Exemption, Function, Topic
from xlfuncs.functions.measures import accuracy_of, table
from xlfuncs.functions.periods import over_time, over_time_remark
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.laws import Law, patience_law, service_law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.changing import BURST_MEASURES, PERIOD_MEASURES, Burst
from xlfuncs.queueing.simulation.core.state import ORDERS
from xlfuncs.queueing.solvers import burst

QUEUE_OVER_TIME = Function(
    name="QUEUE_OVER_TIME",
    help="Any measure of a queue whose arrivals and servers change from period to period, with the"
    ' queue carried over. Give a column with a row for each period, and it spills one. "all" gives'
    " a table.",
    args=(
        Arg(
            "measure",
            Choice(*PERIOD_MEASURES, "all"),
            "For those who arrive in the period: p_service, p_loss, p_blocked, p_abandon, p_wait,"
            ' service_level or mean_wait. Over the period: mean_queue or utilisation. Or "all".',
        ),
        Arg(
            "lengths",
            Number(least=1 / MAX_MAGNITUDE, most=MAX_MAGNITUDE),
            "The length of each period, or one for all.",
            data=True,
        ),
        Arg(
            "arrivals",
            Number(most=MAX_MAGNITUDE),
            "Arrivals per unit of time (Poisson) in each period, or one rate for all. It is a rate,"
            " not the count in the period.",
            data=True,
        ),
        Arg(
            "service",
            Service(),
            "The mean service time (exponential) in each period, or one mean or law for all.",
            data=True,
        ),
        PATIENCE,
        Arg(
            "servers",
            Number(most=MAX_SERVERS),
            "The servers in each period, or one number for all. When they fall, those who are busy"
            " finish first.",
            data=True,
        ),
        RULE,
        Arg("x", Number(most=MAX_MAGNITUDE), "For service_level: the longest wait in time.", None),
        ROOM,
        Arg(
            "start",
            Start(),
            '"empty" (default), a number present, "steady" (the steady state of the first period)'
            ' or "repeat" (the periods are a cycle, such as a day, that has settled).',
            default="empty",
        ),
    ),
    cell=over_time,
    returns="Any",
    remark=over_time_remark,
    method="First come, first served. A customer counts in the period of its arrival, wherever it"
    " is served. After the last period nobody arrives, and its servers stay. Exponential service"
    " with exponential or endless patience, under the rule wait, is a Markov chain that is solved"
    " to about 1e-9. Anything else is simulated by independent replications, with 95% intervals.",
    exemptions=(
        Exemption(
            "monotone",
            "In a full room, more traffic can lower a mean over all arrivals. And a second server"
            " may start a service that the first would never have got to.",
            lambda call: call.get("room") is not None,
        ),
    ),
    example=Example(
        "A desk opens empty, with one server and no room to wait. One customer comes in an hour,"
        " and takes an hour, on average. What share of the first hour's customers is turned away?",
        ("p_loss", 1, 1, 1, "never", 1, "wait", 0, 0),
        0.283833820809,
    ),
    cell_seconds=costs.over_time,
)


def _burst(
    customers: float,
    window: float,
    service: float | Law,
    patience: float | Law,
    servers: float,
    rule: str,
    order: str,
) -> Burst:
    laws = service_law(service), patience_law(patience)
    return Burst(int(customers), window, *laws, int(servers), rule, order)


def _burst_queue(measure: str, x: float | None, **given: Any) -> Answer:
    if measure == "all":
        return table(BURST_MEASURES, x, lambda name: burst.solve(name, _burst(**given), x))
    if x is None and measure == "lost_cdf":
        BURST_MEASURES[measure].required_x(measure, x)
    return burst.solve(measure, _burst(**given), x).value


def _burst_remark(measure: str, x: float | None, **given: Any) -> str:
    return accuracy_of(measure, lambda: burst.solve(measure, _burst(**given), x))


BURST_QUEUE = Function(
    name="BURST_QUEUE",
    help="What becomes of one burst: exactly so many customers arrive within a window, at idle"
    ' servers. It gives the share or number lost, the chance that nobody is, or the wait. "all"'
    " gives a table.",
    args=(
        Arg(
            "measure",
            Choice(*BURST_MEASURES, "all"),
            "p_loss, p_service, mean_lost, p_none_lost (the chance that nobody is lost), lost_cdf"
            ' (that at most x are), mean_wait, or "all" for a table.',
        ),
        Arg(
            "customers",
            Number(most=burst.MAX_BURST, whole=True),
            "The number who arrive.",
            blank_result=True,
        ),
        Arg(
            "window",
            Number(most=MAX_MAGNITUDE),
            "The time within which they arrive, each at a random instant. At 0 they come at once.",
        ),
        SERVICE,
        PATIENCE,
        SERVERS,
        RULE,
        Arg("x", Number(most=MAX_MAGNITUDE), "For lost_cdf: the most that are lost.", None),
        Arg(
            "order",
            Choice(*ORDERS),
            'Which of those waiting is served next: "fcfs" (first come, the default), "lcfs" (last'
            ' come), "random", or "edf" (earliest deadline).',
            default="fcfs",
        ),
    ),
    cell=_burst_queue,
    remark=_burst_remark,
    method="Exact for a window of 0, exponential service, a fixed limit and the rule wait: the"
    " services that end within the limit are Poisson. Anything else is simulated by independent"
    " replications, with 95% intervals. Whoever finds a server idle starts at once, in any order of"
    " service.",
    exemptions=(Exemption("monotone", "Noise can outweigh a small change in the inputs."),),
    example=Example(
        "Twenty come at once to 8 servers. A service takes 2 minutes on average, and must start"
        " within 1. How many are lost on average?",
        ("mean_lost", 20, 0, 2, "fixed(1)", 8),
        8.00037631471,
    ),
    cell_seconds=lambda measure, x, **given: burst.usual_seconds(measure, _burst(**given)),
)

TOPIC = Topic("Traffic that changes", 24, (QUEUE_OVER_TIME, BURST_QUEUE))
