"""Functions that give several results for each cell: a table with a row a cell, or one column."""

import math
from typing import Any

import numpy as np

from xlfuncs.cells.arguments import BlankRow
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.ranges import has_rows_and_columns, require_size
from xlfuncs.errors import InputError, QueueError
from xlfuncs.functions.batches import (
    Batch,
    Grids,
    batches,
    compute_batch,
    set_faults_aside,
    spread,
)
from xlfuncs.functions.costs import array_time, batches_time
from xlfuncs.functions.declaration import (
    NOTE,
    Arguments,
    Function,
    NoFiniteValue,
    RowKernel,
    RowResults,
    RowTable,
)
from xlfuncs.functions.kernels import require_conditions, run
from xlfuncs.functions.series import series_of
from xlfuncs.limits import MAX_PADDED_ROWS
from xlfuncs.queueing.numerics.arrays import Rows

_NOT_PLAIN = (Grid, QueueError)


def compute_rows(function: Function, arguments: Arguments) -> Any:
    """A RowTable or, for one column, a Grid in the shape of the inputs or one value."""
    assert function.rows is not None
    kernel = function.rows.kernel
    if function.rows.quick and not any(isinstance(v, _NOT_PLAIN) for v in arguments.values()):
        require_conditions(function, arguments)
        answer = run(function.rows.quick, arguments)
        if answer is not None:
            return answer
    column = _column_wanted(function.rows, arguments)
    names = function.rows.columns if column is None else (column,)
    grids, shape = spread(arguments)
    if column is None and has_rows_and_columns(shape):
        raise InputError(
            "A table needs inputs in one column or row. For a grid, name one.", "column"
        )
    _excuse_unused(function, grids)
    faults = Grid.of_numbers(np.zeros(math.prod(shape)))
    good = set_faults_aside(grids, faults)
    size = faults.shape[0] if column else _used_rows(faults)
    require_size((size, len(names)))
    found = {name: _with_faults(faults, size, as_text=name == NOTE) for name in names}

    def compute(batch: Batch) -> RowResults:
        return run(kernel, batch.arguments)

    if _in_series(function.rows, grids, good):
        series = series_of(function, grids, faults, shape)
        batches_time(function, series)
        for batch in series:
            _store(function, found, compute(batch), batch.places)
    else:
        array_time(function, grids, good)
        for batch in batches(grids, good):
            for result, places in compute_batch(function, compute, batch):
                _store(function, found, result, places)
    if column is None:
        return RowTable(found)
    return found[column].reshaped(shape) if shape else found[column].at(0)


def _column_wanted(rows: RowKernel, arguments: Arguments) -> str | None:
    """The name of the one column to give, or None for the table."""
    column = rows.only or arguments.get("column")
    if isinstance(column, Grid):
        raise InputError("It must be a single cell.", "column")
    if isinstance(column, QueueError):
        raise column
    return column


def _in_series(rows: RowKernel, grids: Grids, good: Rows) -> bool:
    test = rows.in_series
    return test is not None and any(run(test, batch.arguments) for batch in batches(grids, good))


def _excuse_unused(function: Function, grids: Grids) -> None:
    """Where an argument does not matter, any content will do: put 1 in its place."""
    for arg in function.args:
        if arg.unused_without and len(grids[arg.name].others) > 1:
            count, own = grids[arg.unused_without], grids[arg.name]
            unused = count.holds(BlankRow) | ((count.codes == 0) & (count.numbers == 0))
            numbers = np.where(unused, 1.0, own.numbers)
            grids[arg.name] = Grid(numbers, own.codes * ~unused, own.others)


def _used_rows(faults: Grid) -> int:
    """Blank rows at the end are dropped, so that a whole column and its header fit a sheet."""
    used = ~faults.holds(BlankRow)
    blank_end = int(used[::-1].argmax()) if used.any() else len(used) - 1
    return len(used) - (blank_end if len(used) > MAX_PADDED_ROWS else 0)


def _worded(other: Any) -> Any:
    return (
        str(other) if isinstance(other, QueueError) and not isinstance(other, BlankRow) else other
    )


def _with_faults(faults: Grid, size: int, *, as_text: bool) -> Grid:
    others = [_worded(other) if as_text else other for other in faults.others]
    return Grid(np.zeros(size), faults.codes[:size].copy(), others)


def _store(
    function: Function, found: dict[str, Grid], result: RowResults | QueueError, places: Rows
) -> None:
    for name, grid in found.items():
        if isinstance(result, QueueError):
            grid.put(places, _worded(result) if name == NOTE else result)
            continue
        if name == NOTE:
            grid.codes[places] = result.notes + len(grid.others)
            grid.others += [_worded(remark) for remark in result.remarks]
            continue
        numbers = result.columns[name]
        missing = ~np.isfinite(numbers)
        grid.numbers[places] = np.where(missing, 0.0, numbers)
        if missing.any():
            grid.codes[places[missing]] = result.notes[missing] + len(grid.others)
            endless = NoFiniteValue(function.no_answer)
            grid.others += [r if isinstance(r, QueueError) else endless for r in result.remarks]
