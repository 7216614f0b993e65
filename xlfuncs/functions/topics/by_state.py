"""Arrivals that depend on the number present."""

from typing import Any

from xlfuncs.cells.arguments import Arg, BlankRow
from xlfuncs.cells.kinds import Number
from xlfuncs.cells.laws import MEASURE, PATIENCE, SERVERS, X
from xlfuncs.cells.ranges import Data, has_rows_and_columns
from xlfuncs.errors import InputError
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Function, Topic
from xlfuncs.functions.measures import NOT_MONOTONE, along_x, only_whole, table, x_is
from xlfuncs.queueing.laws import MEASURES, Law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.measures import measures_of
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.solvers.state_queue import StateQueue


def _queue(
    arrival_rates: Data, mean_service: float, patience: float | Law, servers: float
) -> StateQueue:
    if has_rows_and_columns(arrival_rates.shape):
        raise InputError("It must be one column or one row of rates.", "arrival_rates")
    if not (rates := arrival_rates.used()):
        raise BlankRow("It is blank. Enter the rate with 0, 1, 2, … present.", "arrival_rates")
    if None in rates:
        raise InputError(
            f"Entry {rates.index(None) + 1} is blank, but later ones are not. Enter a rate, or 0.",
            "arrival_rates",
        )
    return StateQueue(rates, mean_service, patience, servers)


def _cell(measure: str, x: float | None, **given: Any) -> Answer:
    queue = _queue(**given)
    if measure != "all":
        return queue.solve(measure, x).value
    rows = {name: MEASURES[name] for name in measures_of(given["servers"], x)}
    return table(rows, x, lambda name: queue.solve(name, x))


def _array(measure: str, x: Floats | None, **others: Any) -> Floats | None:
    if x is None or not x_is(measure, "count"):
        return None
    return along_x(lambda x, **given: _queue(**given).pmf(measure, x).values, only_whole(x), others)


def _remark(measure: str, x: float | None, **given: Any) -> str:
    joined = "Shares and waits are of those who join, so nobody counts as blocked."
    return joined if measure == "all" else f"{_queue(**given).solve(measure, x).accuracy} {joined}"


STATE_QUEUE = Function(
    name="STATE_QUEUE",
    help="Any measure of a queue whose rate of joining depends on how many are present: balking, a"
    " finite population (Engset, machine repair), or arrivals that slow down. Shares and waits are"
    " of those who join.",
    args=(
        MEASURE,
        Arg(
            "arrival_rates",
            Number(most=MAX_MAGNITUDE),
            "The rate of joining with n = 0, 1, 2, … present; the last holds from there on."
            " Balking:"
            " rate × the share who join at n. A population of N: (N − n) × the rate of one, down"
            " to 0.",
            data=True,
        ),
        Arg(
            "mean_service",
            Number(least=1 / MAX_MAGNITUDE, most=MAX_MAGNITUDE),
            "Mean service time (exponential).",
        ),
        PATIENCE,
        SERVERS,
        X,
    ),
    cell=_cell,
    array=_array,
    remark=_remark,
    method="Steady state, first come first served, with patience on the wait. Exact for any law of"
    " patience. To fill the column for balking, multiply the arrival rate by the share who join on"
    " seeing n. For machine repair with N machines, use (N − n) / the mean time between failures,"
    ' down to 0, and the patience "never". For Engset\'s loss, use the same column with a patience'
    " of 0, and ask for p_loss. For the report's section 7, list the rates as they fall with n, and"
    " end with the rate that holds for any longer queue.",
    exemptions=(NOT_MONOTONE,),
    example=Example(
        "Three machines each fail once in 10 hours, and one fitter takes 2 hours over a repair. How"
        " many are down on average?",
        ("mean_present", [[0.3], [0.2], [0.1], [0]], 2, "never", 1),
        0.648305084746,
    ),
    cell_seconds=costs.state_queue,
    array_seconds=costs.curves(costs.state_queue, 1e-4, "count"),
)

TOPIC = Topic("Arrivals that depend on the queue", 23, (STATE_QUEUE,))
