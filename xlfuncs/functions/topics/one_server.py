"""The report's models of one server with a fixed limit."""

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Number
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Example, Function, Topic
from xlfuncs.functions.traffic import LOAD, MEAN_SERVICE, UNIT, array_kernel, limit
from xlfuncs.queueing.models import aware, one_server

_PHASES = Arg(
    "phases",
    Number(least=1, most=one_server.MAX_PHASES, whole=True),
    "Number of exponential stages in a service. 1 is exponential service; more is more regular.",
)
_WAIT = limit("The longest wait before service starts")
_STAY = limit("The longest stay, wait plus service")
_MODEL = "Poisson arrivals, one server, first come first served."
_EXACT = "Exact, to about 11 digits (Bocquet 2005, section {})."
_WASTED = "Service that is cut short is wasted."


P_SERVICE_MEK1 = Function(
    name="P_SERVICE_MEK1",
    help="Share of arrivals that one server with Erlang service times serves, when each leaves if"
    " its service has not started within a fixed time." + UNIT,
    args=(LOAD, _PHASES, _WAIT, MEAN_SERVICE),
    array=array_kernel(lambda **named: one_server.erlang_service(**named).wait),
    method=f"{_MODEL} {_EXACT.format(5)}",
    example=Example(
        "One channel is offered 0.8 erlangs. An engagement has two stages, and must start within"
        " two mean engagement times. What share is engaged?",
        (0.8, 2, 2),
        0.846345079113,
    ),
    array_seconds=costs.erlang_service,
)

P_SERVICE_MEK1HOLD = Function(
    name="P_SERVICE_MEK1HOLD",
    help="Share of arrivals that one server with Erlang service times serves in full, when each"
    " leaves a fixed time after it came, even during service." + UNIT,
    args=(LOAD, _PHASES, _STAY, MEAN_SERVICE),
    array=array_kernel(lambda **named: one_server.erlang_service(**named).hold),
    method=f"{_MODEL} {_WASTED} {_EXACT.format(5)}",
    example=Example(
        "One operator is offered 0.8 erlangs of tracks, each in view for 60 s. Classifying takes"
        " two stages and 30 s on average. What share is classified?",
        (0.8, 2, 60, 30),
        0.690232783399,
    ),
    array_seconds=costs.erlang_service,
)

P_SERVICE_MD1 = Function(
    name="P_SERVICE_MD1",
    help="Share of arrivals that one server with a fixed service time serves, when each leaves if"
    " its service has not started within a fixed time." + UNIT,
    args=(LOAD, _WAIT, MEAN_SERVICE),
    array=array_kernel(lambda **named: one_server.fixed_service(**named).wait),
    method=f"{_MODEL} {_EXACT.format(5)}",
    example=Example(
        "A link is offered 0.8 erlangs of packets that take 5 ms each, and are dropped after"
        " waiting 10 ms. What share is sent?",
        (0.8, 10, 5),
        0.896701010155,
    ),
    array_seconds=3e-6,
)

P_SERVICE_MD1HOLD = Function(
    name="P_SERVICE_MD1HOLD",
    help="Share of arrivals that one server with a fixed service time serves in full, when each"
    " leaves a fixed time after it came, even during service." + UNIT,
    args=(LOAD, _STAY, MEAN_SERVICE),
    array=array_kernel(lambda **named: one_server.fixed_service(**named).hold),
    method=f"{_MODEL} {_WASTED} {_EXACT.format(5)}",
    example=Example(
        "A classifier takes exactly 30 s a track, and is offered 0.8 erlangs of tracks that are in"
        " view for 60 s. What share is classified?",
        (0.8, 60, 30),
        0.701488101824,
    ),
    array_seconds=3e-6,
)

P_SERVICE_AWARE = Function(
    name="P_SERVICE_AWARE",
    help="Share of arrivals that one server with exponential service times serves, when each joins"
    " only if it can finish within a fixed time." + UNIT,
    args=(LOAD, _STAY, MEAN_SERVICE),
    array=array_kernel(aware.exponential_service),
    method=f"{_MODEL} Service times are known on arrival, so no work is wasted. {_EXACT.format(6)}",
    example=Example(
        "One operator is offered 0.8 erlangs of tracks that are in view for 60 s and take 30 s on"
        " average, and skips those that cannot be finished. What share is classified?",
        (0.8, 60, 30),
        0.800907283349,
    ),
    array_seconds=2e-5,
)

P_SERVICE_MD1AWARE = Function(
    name="P_SERVICE_MD1AWARE",
    help="Share of arrivals that one server with a fixed service time serves, when each joins only"
    " if it can finish within a fixed time." + UNIT,
    args=(LOAD, _STAY, MEAN_SERVICE),
    array=array_kernel(aware.fixed_service),
    method=f"{_MODEL} No work is wasted. {_EXACT.format(6)}",
    example=Example(
        "A link is offered 0.8 erlangs of packets that take 5 ms each, and accepts only those that"
        " will be through in 10 ms. What share is sent?",
        (0.8, 10, 5),
        0.800429693637,
    ),
    array_seconds=3e-6,
)

TOPIC = Topic(
    "A fixed limit, one server",
    12,
    (
        P_SERVICE_MEK1,
        P_SERVICE_MEK1HOLD,
        P_SERVICE_MD1,
        P_SERVICE_MD1HOLD,
        P_SERVICE_AWARE,
        P_SERVICE_MD1AWARE,
    ),
    "Service is Erlang (MEK1), fixed (MD1) or exponential. In the AWARE forms a customer who could"
    " not finish in time never joins.",
)
