"""Computing one cell from arguments that have been read."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from xlfuncs.cells.arguments import urgency
from xlfuncs.errors import DomainError, QueueError
from xlfuncs.functions.declaration import Arguments, Function
from xlfuncs.functions.kernels import require_conditions, run
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.numerics.arrays import interpolated

_BETWEEN = ", between whole numbers of servers"


def compute_cell(function: Function, arguments: Arguments) -> Any:
    """The answer, or the QueueError that refuses it."""
    for value in arguments.values():
        if isinstance(value, QueueError):
            return min((v for v in arguments.values() if isinstance(v, QueueError)), key=urgency)
    name = function.interpolated
    try:
        if name is None or arguments[name].is_integer():
            return _with_whole_servers(function, arguments)
        fewer = float(math.floor(arguments[name]))
        low = _with_whole_servers(function, arguments | {name: fewer})
        high = _with_whole_servers(function, arguments | {name: fewer + 1})
        return between(low, high, share=arguments[name] - fewer)
    except QueueError as error:
        return error


def _with_whole_servers(function: Function, arguments: Arguments) -> Any:
    require_conditions(function, arguments)
    answer: Any
    if function.cell is not None:
        answer = run(function.cell, arguments)
    else:
        assert function.array is not None
        arrays = {k: np.array([v]) if isinstance(v, float) else v for k, v in arguments.items()}
        answers = run(function.array, arrays)
        answer = math.nan if answers is None else answers[0]
    if isinstance(answer, float | int):
        if not math.isfinite(answer):
            raise DomainError(function.no_answer)
        return float(answer) + 0.0
    return answer


def between(low: Any, high: Any, share: float) -> Any:
    """The straight line between two answers of the same form."""
    for end in (low, high):
        if isinstance(end, QueueError):
            return end
    if isinstance(low, Estimate):
        method = low.method.removesuffix(_BETWEEN)
        if high.method not in method:
            method = f"{method}; {high.method}"
        return Estimate(
            value=between(low.value, high.value, share),
            error=between(low.error, high.error, share),
            method=method + _BETWEEN,
            basis=high.basis,
        )
    if isinstance(low, Mapping):
        return {name: between(low[name], high[name], share) for name in low if name in high}
    if isinstance(low, list):
        return [between(a, b, share) for a, b in zip(low, high, strict=True)]
    return interpolated(low, high, share)
