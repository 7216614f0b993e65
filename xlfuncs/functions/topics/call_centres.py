"""Staffing a call centre."""

from dataclasses import replace

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import NOTE, Example, Exemption, Function, RowKernel, Topic
from xlfuncs.functions.staffing_arguments import (
    ANSWER,
    CALLS,
    CONTRACT,
    HANDLE,
    INTERVAL,
    OPTIONS,
    PATIENCE,
    REDIAL,
    SHRINKAGE,
)
from xlfuncs.functions.staffing_rows import (
    AGENT_COLUMNS,
    FURTHER_COLUMNS,
    RESULT_COLUMNS,
    capacity_rows,
    follow_each_other,
    plan_one,
    plan_rows,
    result_rows,
)
from xlfuncs.limits import MAX_SERVERS

_RESULT_TABLE = (*RESULT_COLUMNS, NOTE)
_PLAN_TABLE = (*AGENT_COLUMNS, *_RESULT_TABLE)
_AGENTS = Arg("agents", Number(most=MAX_SERVERS), "Agents scheduled.")

_METHOD = (
    "Each interval is a steady state, with Poisson calls and exponential handle times: Erlang C"
    " without patience, Erlang A with a mean, and M/M/c+G with a law. Each measure is a straight"
    " line between whole numbers of agents."
)
_ROUNDING = (
    " The fractional number that just meets every condition is divided by 1 − shrinkage, and"
    " rounded up last."
)
_CARRY_OVER = (
    " With the option carry_over, the intervals are instead one Markov chain, solved exactly as in"
    " QUEUE_OVER_TIME. With a law of patience, redials or a forecast error, or where that would be"
    " slow, the chain is solved approximately."
)
_ENDLESS = (
    "This wait has no finite mean. Either nobody is answered or, with a forecast error, some days"
    " are over capacity and callers never hang up. Give patience_seconds."
)


def _column(table: tuple[str, ...]) -> Arg:
    names = (*table, *FURTHER_COLUMNS)
    words = f"To get just one column, in the shape of the inputs: {', '.join(names)}."
    return Arg("column", Choice(*names), words, default=None)


AGENTS_NEEDED = Function(
    name="AGENTS_NEEDED",
    help="Agents to schedule so that a share of calls is answered in time, with callers who hang up"
    " and redial, shrinkage, and caps on occupancy and abandonment. Give a column of calls to plan"
    " every interval.",
    args=(CALLS, INTERVAL, HANDLE, *CONTRACT, OPTIONS),
    rows=RowKernel(
        plan_rows, _PLAN_TABLE, only="scheduled", quick=plan_one, in_series=follow_each_other
    ),
    method=_METHOD + _ROUNDING + _CARRY_OVER,
    example=Example(
        "100 calls of 3 minutes come in half an hour. How many agents answer 80% in 20 seconds?",
        (100, 30, 180, 0.8, 20),
        14,
    ),
    array_seconds=costs.staffing_plan,
)

STAFF_PLAN = Function(
    name="STAFF_PLAN",
    help="A staffing table with a row for each interval: agents scheduled, agents on the phones,"
    " the service level, abandonment, wait and occupancy that those give, and a note of the"
    " condition that set the number.",
    args=(CALLS, INTERVAL, HANDLE, *CONTRACT, _column(_PLAN_TABLE), OPTIONS),
    rows=RowKernel(plan_rows, _PLAN_TABLE, in_series=follow_each_other),
    exemptions=(
        Exemption(
            "monotone",
            "Fewer calls can save an agent, and the rest then give a worse service.",
            lambda call: call.get("column") in (*RESULT_COLUMNS, *FURTHER_COLUMNS),
        ),
    ),
    no_answer=_ENDLESS,
    method=_METHOD + _ROUNDING + _CARRY_OVER,
    example=Example(
        "Callers hold on for 300 seconds on average. What share hangs up under the plan?",
        (100, 30, 180, 0.8, 20, 1, 0, 300, 0.05, 0, "abandoned"),
        0.0249633036336,
    ),
    array_seconds=costs.staffing_plan,
)

STAFF_RESULT = Function(
    name="STAFF_RESULT",
    help="What a roster achieves, with a row for each interval: service level, abandonment, mean"
    " wait and occupancy. Of the agents, the share 1 − shrinkage is on the phones.",
    args=(
        CALLS,
        INTERVAL,
        HANDLE,
        _AGENTS,
        ANSWER,
        SHRINKAGE,
        PATIENCE,
        REDIAL,
        _column(_RESULT_TABLE),
        OPTIONS,
    ),
    rows=RowKernel(result_rows, _RESULT_TABLE, in_series=follow_each_other),
    no_answer=_ENDLESS,
    method=_METHOD
    + " An unstable queue has service level 0, occupancy 1, and no mean wait."
    + _CARRY_OVER,
    example=Example(
        "20 agents are scheduled, with 30% shrinkage. What share is answered in 20 seconds?",
        (100, 30, 180, 20, 20, 0.3, "never", 0, "service_level"),
        0.888350019179,
    ),
    array_seconds=costs.staffing_result,
)

MAX_CALLS = Function(
    name="MAX_CALLS",
    help="The most calls that the agents scheduled can take in an interval and still meet the"
    " targets: AGENTS_NEEDED the other way round.",
    args=(
        replace(_AGENTS, blank_result=True),
        INTERVAL,
        replace(
            HANDLE,
            help='Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min".',
            unused_without="agents",
        ),
        *CONTRACT,
        OPTIONS,
    ),
    rows=RowKernel(capacity_rows, ("calls",), only="calls"),
    method=_METHOD + " The result is a mean volume, so it is not rounded.",
    example=Example(
        "How many 3-minute calls can 14 agents take in half an hour, answering 80% in 20 seconds?",
        (14, 30, 180, 0.8, 20),
        108.68491356,
    ),
    array_seconds=costs.most_calls,
)

TOPIC = Topic("Call centres", 41, (AGENTS_NEEDED, STAFF_PLAN, STAFF_RESULT, MAX_CALLS))
