"""How a function is declared. Wrappers, help, reference and self-check all come from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.options import Options
from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.numerics.arrays import Floats, Rows

Arguments = dict[str, Any]
"""The arguments of a call by name, once they have been read."""

Measures = Mapping[str, Estimate | QueueError]
"""The answer to the measure "all". A measure with no value holds the reason."""


@dataclass(frozen=True)
class RowTable:
    """A table that spills: flat grids of one length, by heading."""

    columns: dict[str, Grid]
    may_lack: str | None = None
    """A column whose faults have their reasons beside them. Python leaves those rows out."""


class NoFiniteValue(DomainError):
    """A result that is infinite in a row that is otherwise good. A table in Python holds `inf`."""


Answer = float | str | Measures | Sequence[float | str | QueueError] | Grid | RowTable
"""What one cell's call can give. A list spills down a column, and a Grid in its own shape."""


@dataclass(frozen=True)
class Example:
    """A question that a user might ask, with its answer from an independent method."""

    question: str
    args: tuple[Any, ...]
    """As a cell sends them: a range is a list of rows."""
    result: float | str
    tolerance: float = 1e-9
    """Relative."""


@dataclass(frozen=True)
class Condition:
    """What a model needs of its arguments together. A cell that fails it is #NUM!."""

    argument: str
    """The one to blame."""
    holds: Callable[..., Any]
    """Takes arguments by name, as single values or as arrays."""
    reason: str


@dataclass(frozen=True)
class Exemption:
    """Where a function is excused from a rule that the tests apply to the whole catalogue."""

    rule: Literal["shares", "monotone"]
    """Shares lie from 0 to 1; more servers or less traffic never hurt."""
    reason: str
    where: Callable[[Mapping[str, Any]], bool] = lambda _: True
    """Takes the arguments by name, as they were typed."""


NOTE = "note"
"""The heading of the column of text."""


class RowResults(NamedTuple):
    """What a `RowKernel` found for a batch of rows."""

    columns: dict[str, Floats]
    """A value that is not finite shows the error that the row's note names, or else `no_answer`."""
    notes: Rows
    """Each row's place in `remarks`."""
    remarks: list[str | QueueError]


class RowKernel(NamedTuple):
    """Gives several results for each cell. It gets its arguments as an `array` kernel does."""

    kernel: Callable[..., RowResults]
    columns: tuple[str, ...]
    """The table that spills. The argument `column` may name one of these, or a further one."""
    only: str | None = None
    """The one column to give, for a function without the argument `column`."""
    quick: Callable[..., float | None] | None = None
    """That column for a single cell, from single values. None leaves the cell to `kernel`."""
    in_series: Callable[..., bool] | None = None
    """Whether the rows of this call depend on each other, as the periods of a day do.

    If so, `kernel` gets each column of the inputs whole and in order, without the blank rows at
    its end, and one bad cell refuses the call.
    """


@dataclass(frozen=True)
class Function:
    """One spreadsheet function. It has a `cell` kernel, an `array` kernel, both, or `rows`.

    Kernels, conditions, remarks and costs get the arguments that their parameters name, already
    read and checked, with whole numbers of servers. A `**` parameter gets the others.
    """

    name: str
    help: str
    """For the Function Wizard: at most 255 characters."""
    args: tuple[Arg, ...]
    method: str
    """The model, the method and its accuracy, for the reference and for QUEUE_EXPLAIN."""
    example: Example
    cell: Callable[..., Answer] | None = None
    """Computes one cell, or raises a QueueError."""
    array: Callable[..., Floats | None] | None = None
    """Computes many cells that differ only in their numbers.

    Numbers arrive as read-only 1-D arrays of one length; names, laws and None arrive singly.
    Cells that come back NaN, or all of them if the result is None, go to `cell`; without a `cell`
    they are #NUM! for the reason `no_answer`.
    """
    rows: RowKernel | None = None
    conditions: tuple[Condition, ...] = ()
    exemptions: tuple[Exemption, ...] = ()
    no_answer: str = "These inputs have no answer that can be trusted."
    remark: Callable[..., str] | None = None
    """For QUEUE_EXPLAIN, in place of `method`: the method and accuracy of this very call."""
    returns: str = "float"
    """One cell's type in Python: "float", "str", "Floats" for a column, or "Any"."""
    cell_seconds: float | Callable[..., float] = 1e-4
    """A rough cost of `cell`, or a guess from `costs`, so that endless calls are refused."""
    array_seconds: float | Callable[..., float] = 1e-6
    """The cost of each cell in `array`, or a guess from `costs` for all its cells."""
    rest: str | None = None
    """The name for any number of further arguments, which `cell` gets unread, as one tuple."""

    @cached_property
    def by_name(self) -> dict[str, Arg]:
        """What a kernel can ask for: the arguments, with each option in place of `options`."""
        groups = (a.kind.args if isinstance(a.kind, Options) else (a,) for a in self.args)
        return {arg.name: arg for group in groups for arg in group}

    @cached_property
    def options(self) -> tuple[Arg, ...]:
        """What the argument `options` may name. Python also takes these as keywords."""
        return tuple(arg for arg in self.by_name.values() if arg not in self.args)

    @cached_property
    def interpolated(self) -> str | None:
        """The name of the argument whose fractions give a line between two whole numbers."""
        return next((a.name for a in self.args if a.kind.interpolated and not a.data), None)

    @property
    def signature(self) -> str:
        """As Excel's help would write it."""
        names = [f"[{arg.name}]" if arg.optional else arg.name for arg in self.args]
        return f"{self.name}({', '.join(names + ([f'[{self.rest}...]'] if self.rest else []))})"


@dataclass(frozen=True)
class Topic:
    """Functions that share a heading in the list and the reference."""

    title: str
    order: int
    """10s: the report; 20s: laws, general queues; 30s: other papers; 40s: planning; 90: help."""
    functions: tuple[Function, ...]
    introduction: str = ""
