"""Any laws, by the best method that applies."""

from typing import Any

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice
from xlfuncs.cells.laws import FIRST_SEVEN, ROOM
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Function, Topic
from xlfuncs.functions.measures import NOT_MONOTONE, accuracy_of, along_x
from xlfuncs.queueing.laws import MEASURES, queue_of
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.simulation.run import Settings
from xlfuncs.queueing.solvers import closed_ranges
from xlfuncs.queueing.solvers.reneging import solve, solve_all, solve_curve

_SIMULATION = {"auto": Settings(), "exact": None}


def _cell(measure: str, x: float | None, method: str, **queue: Any) -> Answer:
    if measure == "all":
        return solve_all(queue_of(**queue), x, _SIMULATION[method])
    return solve(measure, queue_of(**queue), x, _SIMULATION[method]).value


def _remark(measure: str, x: float | None, method: str, **queue: Any) -> str:
    return accuracy_of(measure, lambda: solve(measure, queue_of(**queue), x, _SIMULATION[method]))


def _array(measure: str, x: Floats | None, method: str, **queues: Any) -> Floats | None:
    if measure == "all" or (MEASURES[measure].x and x is None):
        return None
    if (closed := closed_ranges.plan(measure, **queues)) is not None:
        return closed.values(x)
    if x is None or not MEASURES[measure].x:
        return None

    def curve(x: Floats, **queue: Any) -> Floats:
        return solve_curve(measure, queue_of(**queue), x, _SIMULATION[method])

    return along_x(curve, x, queues)


RENEGE_QUEUE = Function(
    name="RENEGE_QUEUE",
    help="Any measure of a queue whose customers give up, with any laws of arrivals, service and"
    ' patience. It picks the best method, and simulates only if none applies. "all" gives a table'
    " with each measure's method and error.",
    args=(
        *FIRST_SEVEN,
        Arg(
            "method",
            Choice(*_SIMULATION),
            '"auto" (default) simulates if nothing else applies; "exact" gives #NUM! instead.',
            default="auto",
        ),
        ROOM,
    ),
    cell=_cell,
    array=_array,
    remark=_remark,
    method="Steady state, first come first served. The method is the first that applies of: a"
    " closed form, the M/M/c+G integrals, the M/G/1 series, the Volterra equation, the Lindley"
    " recursion, the many-server expansion, and simulation with a fixed seed. Under the rule wait,"
    " a room needs no simulation if arrivals are Poisson and service is exponential, or if"
    " patience is exponential or endless.",
    exemptions=(NOT_MONOTONE,),
    example=Example(
        "Ten agents take 10.5 calls a minute, of 1 minute each. Patience is lognormal, with mean 2"
        " minutes and standard deviation 1.5. What share of callers hangs up?",
        ("p_loss", 10.5, 1, "lognormal(2,1.5)", 10),
        0.0954607675963,
    ),
    cell_seconds=costs.renege_cell,
    array_seconds=costs.renege_array,
)

TOPIC = Topic("Any queue with impatient customers", 21, (RENEGE_QUEUE,))
