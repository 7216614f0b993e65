"""Computing a range: broadcast, set the faulty cells aside, and give the kernels the rest."""

import math
from functools import partial

import numpy as np

from xlfuncs.cells.grid import Grid
from xlfuncs.errors import DomainError, InputError, QueueError
from xlfuncs.functions.batches import (
    Batch,
    Grids,
    batches,
    compute_batch,
    set_faults_aside,
    spread,
    whole_servers,
)
from xlfuncs.functions.costs import array_time, seconds_of
from xlfuncs.functions.declaration import Arguments, Function
from xlfuncs.functions.kernels import KernelFailure, run
from xlfuncs.functions.one_cell import compute_cell
from xlfuncs.functions.threads import on_all_cores
from xlfuncs.queueing.costs import require_time
from xlfuncs.queueing.numerics.arrays import Floats, Rows, interpolated

_SLOW_CELL = 0.05
"""Seconds from which cells are worth a thread each."""


def compute_cells(function: Function, arguments: Arguments) -> Grid:
    """One result for each cell. A fault of the call as a whole is raised."""
    grids, shape = spread(arguments)
    results = Grid.of_numbers(np.zeros(math.prod(shape)))
    left, seconds = set_faults_aside(grids, results), 0.0
    if function.array is not None:
        seconds = array_time(function, grids, left)
        left = _by_array(function, grids, left, results)
    if left.size and function.cell is None:
        results.put(left, DomainError(function.no_answer))
    elif left.size:
        _by_cell(function, grids, left, results, seconds)
    return results.reshaped(shape)


def _by_array(function: Function, grids: Grids, good: Rows, results: Grid) -> Rows:
    """Store what the array kernel can compute, and return the places of the rest."""
    left = [good[:0]]
    for batch in batches(grids, good):
        for answers, places in compute_batch(function, partial(_for_any_servers, function), batch):
            if isinstance(answers, QueueError):
                results.put(places, answers)
            else:
                results.numbers[places] = answers
                left.append(places[np.isnan(answers)])
    return np.concatenate(left)


def _for_any_servers(function: Function, batch: Batch) -> Floats:
    fewer, *more = whole_servers(function, batch.arguments)
    answers = _array_answers(function, Batch(fewer, batch.places))
    if more:
        assert function.interpolated is not None
        share = batch.arguments[function.interpolated] - fewer[function.interpolated]
        part = np.flatnonzero(share)
        high = _array_answers(function, Batch(more[0], batch.places).part(part))
        answers[part] = interpolated(answers[part], high, share[part])
    return answers


def _array_answers(function: Function, batch: Batch) -> Floats:
    """The array kernel's answers, with NaN for the cells that it leaves."""
    assert function.array is not None
    try:
        answers = run(function.array, batch.arguments)
    except QueueError as error:
        if function.cell is None or isinstance(error, KernelFailure):
            raise
        answers = None
    if answers is None:
        return np.full(batch.places.size, np.nan)
    return np.where(np.isfinite(answers), answers + 0.0, np.nan)


def _by_cell(function: Function, grids: Grids, places: Rows, results: Grid, spent: float) -> None:
    cost = function.cell_seconds
    require_time(spent + places.size * (1e-5 if callable(cost) else cost))
    calls = [{name: grid.at(place) for name, grid in grids.items()} for place in places.tolist()]
    slow = 0
    for arguments in calls:
        seconds = seconds_of(cost, arguments) if callable(cost) else cost
        spent, slow = require_time(spent + seconds), slow + (seconds >= _SLOW_CELL)
    compute = partial(_single_value, function)
    answers = on_all_cores(compute, calls) if slow > 1 else map(compute, calls)
    for place, answer in zip(places.tolist(), answers, strict=True):
        results.put(place, answer)


def _single_value(function: Function, arguments: Arguments) -> float | str | QueueError:
    answer = compute_cell(function, arguments)
    if not isinstance(answer, float | str | QueueError):
        raise InputError(
            "This call spills a table or a column, so its other arguments must be single"
            ' cells. Give each its own formula or, in place of "all", ask for one measure.'
        )
    return answer
