"""The functions that xlwings calls. They take what a cell sends, and return a number, text or a
list of rows. An error is the text of its Excel spelling, such as "#NUM!".

Generated from the catalogue by `python -m tools.generate`. Do not edit.
"""

from typing import Any

from xlfuncs.functions.call import CellResult, call_from_cell
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.udfs.registration import udf

__all__ = [
    "AGENTS_NEEDED",
    "BUFFER_SIZE",
    "BURST_QUEUE",
    "DEADLINE_QUEUE",
    "ERLANG_DELAY",
    "ERLANG_LOSS",
    "FIT_LAW",
    "FIT_PATIENCE",
    "LAW_DRAWS",
    "MAX_ARRIVALS",
    "MAX_CALLS",
    "NETWORK_OVER_TIME",
    "NETWORK_QUEUE",
    "NETWORK_SERVERS",
    "PRIORITY_QUEUE",
    "P_SERVICE_AWARE",
    "P_SERVICE_BOOTS",
    "P_SERVICE_DET",
    "P_SERVICE_DETHOLD",
    "P_SERVICE_EXPHOLD",
    "P_SERVICE_EXPWAIT",
    "P_SERVICE_MD1",
    "P_SERVICE_MD1AWARE",
    "P_SERVICE_MD1HOLD",
    "P_SERVICE_MEK1",
    "P_SERVICE_MEK1HOLD",
    "P_SERVICE_TWOMOMENT",
    "QUEUE_EXPLAIN",
    "QUEUE_LAW",
    "QUEUE_OVER_TIME",
    "QUEUE_SIMULATE",
    "QUEUE_VERSION",
    "RENEGE_QUEUE",
    "RENOVATION_QUEUE",
    "RETRIAL_QUEUE",
    "SERVERS_NEEDED",
    "SHIFT_PLAN",
    "STAFF_PLAN",
    "STAFF_RESULT",
    "STATE_QUEUE",
    "TIME_NEEDED",
]


@udf
def ERLANG_LOSS(load: Any, servers: Any) -> CellResult:
    return call_from_cell(FUNCTIONS["ERLANG_LOSS"], [load, servers])


@udf
def ERLANG_DELAY(load: Any, servers: Any) -> CellResult:
    return call_from_cell(FUNCTIONS["ERLANG_DELAY"], [load, servers])


@udf
def P_SERVICE_DET(load: Any, servers: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_DET"], [load, servers, limit, mean_service])


@udf
def P_SERVICE_DETHOLD(load: Any, servers: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_DETHOLD"], [load, servers, limit, mean_service])


@udf
def P_SERVICE_EXPWAIT(load: Any, servers: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_EXPWAIT"], [load, servers, limit, mean_service])


@udf
def P_SERVICE_EXPHOLD(load: Any, servers: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_EXPHOLD"], [load, servers, limit, mean_service])


@udf
def P_SERVICE_MEK1(load: Any, phases: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_MEK1"], [load, phases, limit, mean_service])


@udf
def P_SERVICE_MEK1HOLD(load: Any, phases: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_MEK1HOLD"], [load, phases, limit, mean_service])


@udf
def P_SERVICE_MD1(load: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_MD1"], [load, limit, mean_service])


@udf
def P_SERVICE_MD1HOLD(load: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_MD1HOLD"], [load, limit, mean_service])


@udf
def P_SERVICE_AWARE(load: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_AWARE"], [load, limit, mean_service])


@udf
def P_SERVICE_MD1AWARE(load: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_MD1AWARE"], [load, limit, mean_service])


@udf
def P_SERVICE_TWOMOMENT(load: Any, cv: Any, limit: Any, mean_service: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_TWOMOMENT"], [load, cv, limit, mean_service])


@udf
def P_SERVICE_BOOTS(
    load: Any, servers: Any, cv: Any, limit: Any, mean_service: Any = None
) -> CellResult:
    return call_from_cell(FUNCTIONS["P_SERVICE_BOOTS"], [load, servers, cv, limit, mean_service])


@udf
def BUFFER_SIZE(load: Any, cv: Any, max_loss: Any) -> CellResult:
    return call_from_cell(FUNCTIONS["BUFFER_SIZE"], [load, cv, max_loss])


@udf
def QUEUE_LAW(
    family: Any, first: Any, second: Any = None, never: Any = None, third: Any = None
) -> CellResult:
    return call_from_cell(FUNCTIONS["QUEUE_LAW"], [family, first, second, never, third])


@udf
def LAW_DRAWS(law: Any, count: Any, input_: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["LAW_DRAWS"], [law, count, input_])


@udf
def RENEGE_QUEUE(
    measure: Any,
    arrivals: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    method: Any = None,
    room: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["RENEGE_QUEUE"],
        [measure, arrivals, service, patience, servers, rule, x, method, room],
    )


@udf
def QUEUE_SIMULATE(
    measure: Any,
    arrivals: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    order: Any = None,
    customers: Any = None,
    seed: Any = None,
    room: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["QUEUE_SIMULATE"],
        [measure, arrivals, service, patience, servers, rule, x, order, customers, seed, room],
    )


@udf
def PRIORITY_QUEUE(
    measure: Any,
    arrivals: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    preempt: Any = None,
    customers: Any = None,
    seed: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["PRIORITY_QUEUE"],
        [measure, arrivals, service, patience, servers, rule, x, preempt, customers, seed],
    )


@udf
def STATE_QUEUE(
    measure: Any, arrival_rates: Any, mean_service: Any, patience: Any, servers: Any, x: Any = None
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["STATE_QUEUE"], [measure, arrival_rates, mean_service, patience, servers, x]
    )


@udf
def QUEUE_OVER_TIME(
    measure: Any,
    lengths: Any,
    arrivals: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    room: Any = None,
    start: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["QUEUE_OVER_TIME"],
        [measure, lengths, arrivals, service, patience, servers, rule, x, room, start],
    )


@udf
def BURST_QUEUE(
    measure: Any,
    customers: Any,
    window: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    order: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["BURST_QUEUE"],
        [measure, customers, window, service, patience, servers, rule, x, order],
    )


@udf
def NETWORK_QUEUE(
    measure: Any, queues: Any, pools: Any, name: Any = None, x: Any = None
) -> CellResult:
    return call_from_cell(FUNCTIONS["NETWORK_QUEUE"], [measure, queues, pools, name, x])


@udf
def NETWORK_OVER_TIME(
    measure: Any,
    queues: Any,
    pools: Any,
    periods: Any,
    name: Any = None,
    x: Any = None,
    start: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["NETWORK_OVER_TIME"], [measure, queues, pools, periods, name, x, start]
    )


@udf
def NETWORK_SERVERS(queues: Any, pools: Any, targets: Any, periods: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["NETWORK_SERVERS"], [queues, pools, targets, periods])


@udf
def DEADLINE_QUEUE(
    measure: Any, arrivals: Any, sigma: Any, method: Any = None, m: Any = None, x: Any = None
) -> CellResult:
    return call_from_cell(FUNCTIONS["DEADLINE_QUEUE"], [measure, arrivals, sigma, method, m, x])


@udf
def RETRIAL_QUEUE(
    measure: Any,
    arrival_rate: Any,
    service: Any,
    retry_rate: Any,
    p_return: Any = None,
    policy: Any = None,
    x: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["RETRIAL_QUEUE"],
        [measure, arrival_rate, service, retry_rate, p_return, policy, x],
    )


@udf
def RENOVATION_QUEUE(
    measure: Any, arrivals: Any, mean_service: Any, q: Any, x: Any = None
) -> CellResult:
    return call_from_cell(FUNCTIONS["RENOVATION_QUEUE"], [measure, arrivals, mean_service, q, x])


@udf
def SERVERS_NEEDED(
    measure: Any,
    target: Any,
    arrivals: Any,
    service: Any,
    patience: Any,
    rule: Any = None,
    x: Any = None,
    room: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["SERVERS_NEEDED"], [measure, target, arrivals, service, patience, rule, x, room]
    )


@udf
def MAX_ARRIVALS(
    measure: Any,
    target: Any,
    service: Any,
    patience: Any,
    servers: Any,
    rule: Any = None,
    x: Any = None,
    room: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["MAX_ARRIVALS"], [measure, target, service, patience, servers, rule, x, room]
    )


@udf
def TIME_NEEDED(
    measure: Any, target: Any, arrivals: Any, service: Any, servers: Any, rule: Any = None
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["TIME_NEEDED"], [measure, target, arrivals, service, servers, rule]
    )


@udf
def AGENTS_NEEDED(
    calls: Any,
    interval_minutes: Any,
    handle_seconds: Any,
    target: Any,
    answer_seconds: Any,
    max_occupancy: Any = None,
    shrinkage: Any = None,
    patience_seconds: Any = None,
    max_abandon: Any = None,
    redial: Any = None,
    options: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["AGENTS_NEEDED"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            options,
        ],
    )


@udf
def STAFF_PLAN(
    calls: Any,
    interval_minutes: Any,
    handle_seconds: Any,
    target: Any,
    answer_seconds: Any,
    max_occupancy: Any = None,
    shrinkage: Any = None,
    patience_seconds: Any = None,
    max_abandon: Any = None,
    redial: Any = None,
    column: Any = None,
    options: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["STAFF_PLAN"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            column,
            options,
        ],
    )


@udf
def STAFF_RESULT(
    calls: Any,
    interval_minutes: Any,
    handle_seconds: Any,
    agents: Any,
    answer_seconds: Any,
    shrinkage: Any = None,
    patience_seconds: Any = None,
    redial: Any = None,
    column: Any = None,
    options: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["STAFF_RESULT"],
        [
            calls,
            interval_minutes,
            handle_seconds,
            agents,
            answer_seconds,
            shrinkage,
            patience_seconds,
            redial,
            column,
            options,
        ],
    )


@udf
def MAX_CALLS(
    agents: Any,
    interval_minutes: Any,
    handle_seconds: Any,
    target: Any,
    answer_seconds: Any,
    max_occupancy: Any = None,
    shrinkage: Any = None,
    patience_seconds: Any = None,
    max_abandon: Any = None,
    redial: Any = None,
    options: Any = None,
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["MAX_CALLS"],
        [
            agents,
            interval_minutes,
            handle_seconds,
            target,
            answer_seconds,
            max_occupancy,
            shrinkage,
            patience_seconds,
            max_abandon,
            redial,
            options,
        ],
    )


@udf
def SHIFT_PLAN(
    required: Any, interval_minutes: Any, shift_hours: Any, result: Any = None, repeat: Any = None
) -> CellResult:
    return call_from_cell(
        FUNCTIONS["SHIFT_PLAN"], [required, interval_minutes, shift_hours, result, repeat]
    )


@udf
def FIT_LAW(times: Any, family: Any = None, draws: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["FIT_LAW"], [times, family, draws])


@udf
def FIT_PATIENCE(waits: Any, abandoned: Any, family: Any = None, draws: Any = None) -> CellResult:
    return call_from_cell(FUNCTIONS["FIT_PATIENCE"], [waits, abandoned, family, draws])


@udf
def QUEUE_EXPLAIN(name: Any, *args: Any) -> CellResult:
    return call_from_cell(FUNCTIONS["QUEUE_EXPLAIN"], [name, *args])


@udf
def QUEUE_VERSION() -> CellResult:
    return call_from_cell(FUNCTIONS["QUEUE_VERSION"], [])
