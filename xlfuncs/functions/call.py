"""The one call path, with its two faces: for cells, and for Python."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.options import Options
from xlfuncs.cells.ranges import Data, is_range, read_argument
from xlfuncs.cells.tables import Rows
from xlfuncs.cells.values import Cleaner, from_cell, from_python
from xlfuncs.errors import InputError, QueueError, reworded
from xlfuncs.functions.declaration import Arguments, Function, NoFiniteValue, RowTable
from xlfuncs.functions.many_cells import compute_cells
from xlfuncs.functions.one_cell import compute_cell
from xlfuncs.functions.rows import compute_rows
from xlfuncs.queueing.estimate import Estimate

CellResult = float | str | list[list[float | str]]
"""A number, text or a list of rows. An error is the text of its Excel spelling."""

Table = dict[str, NDArray[Any]]
"""Named columns of one length, which `pandas.DataFrame` takes as they are."""

MEASURE_COLUMNS = ("measure", "value", "error", "method")
"""The header of the table "all"."""


def read_arguments(function: Function, raw: Sequence[Any], clean: Cleaner) -> Arguments:
    """One value, Grid or fault for each argument. Those left off the end are blank."""
    count = len(function.args)
    if len(raw) != count:
        if len(raw) > count and not function.rest:
            raise InputError(f"{len(raw)} arguments are too many for {function.signature}.")
        raw = [*raw, *[None] * (count - len(raw))]
    arguments = {}
    for arg, given in zip(function.args, raw, strict=False):
        if type(arg.kind) is Options:
            arguments.update(_read_options(arg.name, arg.kind, given, clean))
        elif type(arg.kind) is Rows:
            arguments[arg.name] = _read_table(arg, arg.kind, given, clean)
        else:
            value = read_argument(arg, given, clean)
            in_sheet = clean is from_cell and type(value) in (Grid, Data)
            arguments[arg.name] = _as_in_a_sheet(value) if in_sheet else value
    return arguments


def _read_options(name: str, options: Options, raw: Any, clean: Cleaner) -> Arguments:
    """The value of every option. A fault in one refuses the whole call."""
    try:
        given = options.given(raw, clean)
    except QueueError as error:
        error.argument = name
        raise
    if not given:
        return options.defaults
    values = {arg.name: read_argument(arg, given.get(arg.name), clean) for arg in options.args}
    for value in values.values():
        if isinstance(value, QueueError):
            raise value
    return values


def _read_table(arg: Arg, table: Rows, raw: Any, clean: Cleaner) -> Any:
    """The rows in use. A fault in one refuses the whole call."""
    if not (is_range(raw) or isinstance(raw, Mapping)):
        return arg.read(raw, clean)
    try:
        return table.read_whole(raw, clean)
    except QueueError as error:
        error.argument = arg.name
        raise


def _as_in_a_sheet(grid: Grid | Data) -> Any:
    """A range of one cell is that cell, and a flat list is a row."""
    if isinstance(grid, Data):
        grid.shape = () if len(grid) == 1 else (1, *grid.shape)[-2:]
        return grid
    if grid.numbers.size == 1:
        return grid.reshaped(()).at(())
    if grid.numbers.size == 0 or len(grid.shape) > 2:
        raise InputError("A range must have rows and columns, and at least one cell.")
    return grid.reshaped((1, -1)) if len(grid.shape) == 1 else grid


def evaluate(function: Function, raw: Sequence[Any], clean: Cleaner = from_cell) -> Any:
    """An Answer, a Grid of them, a RowTable, or the QueueError that refuses the whole call."""
    try:
        arguments = read_arguments(function, raw, clean)
        if function.rows:
            return compute_rows(function, arguments)
        if Grid in map(type, arguments.values()):
            if function.rest:
                raise InputError("It must be a single cell.", function.args[0].name)
            return compute_cells(function, arguments)
    except QueueError as error:
        return error
    if function.rest:
        arguments[function.rest] = tuple(raw[len(function.args) :])
    return compute_cell(function, arguments)


def call_from_cell(function: Function, raw: Sequence[Any]) -> CellResult:
    """Call as a sheet does: a refusal is a cell error, in its own cell only."""
    return as_cells(evaluate(function, raw))


def as_cells(outcome: Any) -> CellResult:
    """What `evaluate` gave, as the contents of cells."""
    if isinstance(outcome, float | str | QueueError):
        return _as_cell(outcome)
    if isinstance(outcome, Grid):
        if len(outcome.others) == 1:
            return outcome.numbers.tolist()
        return outcome.objects([_as_cell(other) for other in outcome.others]).tolist()
    if isinstance(outcome, RowTable):
        columns: Any = map(as_cells, outcome.columns.values())
        return [list(outcome.columns), *map(list, zip(*columns, strict=True))]
    if isinstance(outcome, list):
        return _as_cell(outcome[0]) if len(outcome) == 1 else [[_as_cell(v)] for v in outcome]
    return [list(MEASURE_COLUMNS), *(_measure_row(*item) for item in outcome.items())]


def _measure_row(name: str, row: Estimate | QueueError) -> list[float | str]:
    if isinstance(row, QueueError):
        return [name, row.cell_error, "", row.reason]
    return [name, float(row.value), float(row.error), row.method]


def _as_cell(value: Any) -> float | str:
    if isinstance(value, QueueError):
        return value.cell_error
    return float(value) if isinstance(value, float) else value


def call_from_python(function: Function, raw: Sequence[Any]) -> Any:
    """Call as a program does: NumPy broadcasting, and the first refusal is raised."""
    outcome = evaluate(function, raw, from_python)
    if isinstance(outcome, float | str):
        return outcome
    if isinstance(outcome, QueueError):
        raise outcome
    if isinstance(outcome, Grid):
        return _as_array(outcome)
    if isinstance(outcome, RowTable):
        columns = outcome.columns
        if outcome.may_lack:
            kept = ~columns[outcome.may_lack].holds(QueueError)
            columns = {
                k: Grid(v.numbers[kept], v.codes[kept], v.others) for k, v in columns.items()
            }
        return {name: _as_column(grid) for name, grid in columns.items()}
    if isinstance(outcome, Mapping):
        rows = [_measure_row(*item) for item in outcome.items() if isinstance(item[1], Estimate)]
        return {name: np.array([row[i] for row in rows]) for i, name in enumerate(MEASURE_COLUMNS)}
    for value in outcome:
        if isinstance(value, QueueError):
            raise value
    return np.array(outcome)


def _as_column(grid: Grid) -> Any:
    """One endless wait must not cost a program the whole table."""
    endless = grid.holds(NoFiniteValue)
    numbers = np.where(endless, np.inf, grid.numbers)
    return _as_array(Grid(numbers, grid.codes * ~endless, grid.others))


def _as_array(grid: Grid) -> Any:
    place = grid.first_fault()
    if place is not None:
        fault = grid.at(place)
        if not place:
            raise fault
        index = ", ".join(map(str, place))
        raise reworded(fault, f"{fault.reason} (At index [{index}].)")
    if not grid.shape:
        return grid.at(())
    return grid.objects(grid.others).astype(str) if grid.codes.any() else grid.numbers
