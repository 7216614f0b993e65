"""Simulation, in any order of service and with priority classes."""

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np

from xlfuncs.cells.arguments import Arg, BlankRow
from xlfuncs.cells.kinds import Choice, Flag, Number
from xlfuncs.cells.laws import (
    FIRST_SEVEN,
    MEASURE,
    ROOM,
    RULE,
    SERVERS,
    Arrivals,
    Patience,
    Service,
    X,
)
from xlfuncs.cells.ranges import Data
from xlfuncs.errors import DomainError, InputError, QueueError
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Exemption, Function, Topic
from xlfuncs.functions.measures import along_x, x_is
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import Queue, queue_of
from xlfuncs.queueing.laws.measures import checked_x, measures_of
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.compiler import is_compiled
from xlfuncs.queueing.simulation.core.state import ORDERS
from xlfuncs.queueing.simulation.estimates import Measures
from xlfuncs.queueing.simulation.run import (
    DEFAULT_SEED,
    MAX_CLASSES,
    MAX_CUSTOMERS,
    MIN_CUSTOMERS,
    Settings,
)
from xlfuncs.queueing.simulation.trust import simulated

_CUSTOMERS = Arg(
    "customers",
    Number(least=MIN_CUSTOMERS, most=MAX_CUSTOMERS, whole=True),
    "Arrivals to simulate, warm-up included. Leave it out to let the run decide.",
    default=None,
)
_SEED = Arg(
    "seed",
    Number(least=1, most=2**53, whole=True),
    "Chooses the random numbers. The same seed gives the same result.",
    default=DEFAULT_SEED,
)
_METHOD = (
    "The warm-up is chosen from the run. The run doubles from a million customers until the 95%"
    " intervals, from batch means, are within 0.002 for shares and 1% for the mean wait, or up to"
    " eight million. A measure that is still too noisy gets one far longer run, and is #NUM! if"
    " that"
    " does not cure it. So is a run that has not settled, and a value that rests on too few events"
    " unless it is negligible."
)
_NOISE = Exemption("monotone", "Noise can outweigh a small change in the inputs.")


def _settings(order: str, preempt: bool, customers: float | None, seed: float) -> Settings:
    return Settings(order, preempt, None if customers is None else int(customers), int(seed))


def _rows(
    measure: str, classes: tuple[Queue, ...], each_x: list[float | None], settings: Settings
) -> dict[str, list[Estimate | QueueError]]:
    """The measure, or each row of "all", with an entry for each class."""
    servers, room = classes[0].servers, classes[0].room
    if measure != "all":
        each_x = [checked_x(measure, servers, x) for x in each_x]
    x = each_x[0] if len(set(each_x)) == 1 else tuple(own or 0.0 for own in each_x)
    names = measures_of(servers, each_x[0], room) if measure == "all" else (measure,)
    return {name: simulated(name, classes, x, settings) for name in names}


def _one_class(
    measure: str, x: float | None, order: str, customers: float | None, seed: float, **queue: Any
) -> Measures:
    found = _rows(measure, (queue_of(**queue),), [x], _settings(order, False, customers, seed))
    return {name: row for name, (row,) in found.items()}


def _simulate(measure: str, **others: Any) -> Answer:
    found = _one_class(measure, **others)
    if measure == "all":
        return found
    if isinstance(row := found[measure], QueueError):
        raise row.with_traceback(None)
    return row.value


def _curve(measure: str, x: Floats, **others: Any) -> Floats:
    values = np.full(len(x), np.nan)
    for place, point in enumerate(x.tolist()):
        with contextlib.suppress(QueueError):  # the cell kernel then gives the reason
            values[place] = _simulate(measure, x=point, **others)
    return values


def _array(measure: str, x: Floats | None, **others: Any) -> Floats | None:
    if x is None or not x_is(measure, "count", "share"):
        return None
    return along_x(_curve, x, others | {"measure": measure})


def _remark(measure: str, **others: Any) -> str:
    row = _one_class(measure, **others).get(measure)
    slow = "" if is_compiled() else " Numba is not installed, so simulation is far slower."
    return (row.accuracy if isinstance(row, Estimate) else _METHOD) + slow


def _by_class(name: str, column: Data, arrivals: Data) -> tuple[Any, ...]:
    """An entry for each row of the arrivals that is in use, from one for each or one for all."""
    if len(column) not in (1, len(arrivals)):
        raise InputError("Give one entry for each class, or one for all of them.", name)
    entries = column if len(column) > 1 else column * len(arrivals.used())
    for row, gaps in enumerate(arrivals.used()):
        if gaps is not None and entries[row] is None:
            raise InputError(f"It is blank for class {row + 1}.", name)
    return entries


def _classes(
    arrivals: Data, service: Data, patience: Data, servers: float, rule: str
) -> list[Queue | None]:
    """The queue of each class, or None for a row whose arrivals are blank.

    One service or patience serves for all rows.
    """
    used = [row for row, entry in enumerate(arrivals) if entry is not None]
    if not used:
        raise BlankRow("It is blank. Enter the arrivals of each class.", "arrivals")
    if used[-1] >= MAX_CLASSES:
        raise DomainError(f"The limit is {MAX_CLASSES} classes.", "arrivals")
    columns = _by_class("service", service, arrivals), _by_class("patience", patience, arrivals)
    rows = zip(arrivals[: used[-1] + 1], *columns, strict=False)
    return [
        None if gaps is None else queue_of(gaps, work, stay, servers, rule)
        for gaps, work, stay in rows
    ]


def _priority(
    measure: str, x: Data, preempt: bool, customers: float | None, seed: float, **given: Any
) -> Answer:
    classes = _classes(**given)
    active = {row: queue for row, queue in enumerate(classes) if queue and queue.rate}
    if not active:
        raise DomainError("With no arrivals there is nothing to simulate.", "arrivals")
    each_x = _by_class("x", x, given["arrivals"]) if x.used() else (None,) * len(classes)
    settings = _settings("fcfs", preempt, customers, seed)
    rows = _rows(measure, tuple(active.values()), [each_x[row] for row in active], settings)
    found = {row: {name: rows[name][place] for name in rows} for place, row in enumerate(active)}
    if measure == "all":
        return {f"{name} (class {row + 1})": found[row][name] for row in found for name in rows}
    column: list[float | QueueError] = []
    for row, queue in enumerate(classes):
        if row in found:
            result = found[row][measure]
            column.append(result.value if isinstance(result, Estimate) else result)
        else:
            column.append((DomainError if queue else BlankRow)("It has no arrivals.", "arrivals"))
    return column


QUEUE_SIMULATE = Function(
    name="QUEUE_SIMULATE",
    help="Any measure of a queue whose customers give up, by simulation, in any order of service."
    ' The same inputs give the same result. "all" gives a table with 95% intervals.',
    args=(
        *FIRST_SEVEN,
        Arg(
            "order",
            Choice(*ORDERS),
            'Who is served next: "fcfs" (first come, the default), "lcfs" (last come), "random",'
            ' or "edf" (earliest deadline).',
            default="fcfs",
        ),
        _CUSTOMERS,
        _SEED,
        ROOM,
    ),
    cell=_simulate,
    array=_array,
    array_seconds=costs.curves(costs.simulation, 3e-4, "count", "share"),
    remark=_remark,
    method=f"{_METHOD} Under the rule aware, out of arrival order, a server skips a customer who"
    " can no"
    " longer finish. Until that moment the customer holds a place, and counts in present_pmf.",
    example=Example(
        "Two servers are overloaded, and take the earliest deadline first. What share is served?",
        ("p_service", 2.6, "erlang(1,4)", "uniform(1,5)", 2, "wait", 0, "edf"),
        0.76,
        tolerance=0.005,
    ),
    exemptions=(_NOISE,),
    cell_seconds=costs.simulation,
)

PRIORITY_QUEUE = Function(
    name="PRIORITY_QUEUE",
    help="Any measure of a queue with priority classes whose customers give up, by simulation."
    " Give one row for each class, the highest first. It spills one result for each class.",
    args=(
        MEASURE,
        Arg("arrivals", Arrivals(), "Each class's arrival rate, or law of gaps.", data=True),
        Arg(
            "service",
            Service(),
            "Each class's mean service time or law, or one for all.",
            data=True,
        ),
        Arg(
            "patience", Patience(), "Each class's mean patience or law, or one for all.", data=True
        ),
        SERVERS,
        RULE,
        replace(X, help=f"{X.help} One for each class, or one for all.", data=True),
        Arg(
            "preempt",
            Flag(),
            "TRUE if a higher class takes the server of a lower one, whose work resumes later.",
            default=False,
        ),
        _CUSTOMERS,
        _SEED,
    ),
    cell=_priority,
    returns="Floats",
    method=f"{_METHOD} Under the rule wait, a customer whose service has begun no longer gives up,"
    " even if it is preempted. Time spent preempted counts in the mean waits. busy_pmf and"
    " p_empty are of all classes together.",
    example=Example(
        "One server has a single class, with load 0.6, that waits for one mean service time. What"
        " share is served?",
        ("p_service", 0.6, 1, "fixed(1)", 1),
        0.78795302797,
        tolerance=0.005,
    ),
    exemptions=(_NOISE,),
    cell_seconds=costs.simulation,
)

TOPIC = Topic("Simulation", 22, (QUEUE_SIMULATE, PRIORITY_QUEUE))
