"""An argument of a function, and the reading of one cell for it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any

from xlfuncs.cells.kinds import Kind
from xlfuncs.cells.values import Cleaner, PassedError, from_python
from xlfuncs.errors import InputError, QueueError


class _Required(Enum):
    REQUIRED = "required"


REQUIRED = _Required.REQUIRED


class BlankRow(InputError):  # a blank cell, but an exception in Python
    """A blank load, arrivals or calls: an unused row, whose result is blank too."""

    cell_error = ""


@dataclass(frozen=True)
class Arg:
    """One argument, as every host shows it."""

    name: str
    kind: Kind
    help: str
    default: Any = REQUIRED
    """What a blank stands for, as a user would type it. None reaches the kernel as None."""
    reading: str = "{}"
    """How QUEUE_EXPLAIN words the value: "{} erlangs"."""
    blank_result: bool = False
    """Whether a blank here gives a blank result."""
    data: bool = False
    """Whether a range is read whole: the kernel gets it as `Data`."""
    unused_without: str | None = None
    """For a function with `rows`: where that argument is 0 or blank, this one is not read."""
    doubt: Callable[[float], str] | None = None
    """For QUEUE_EXPLAIN: words for a number that is allowed but is probably a slip, or else ""."""

    @property
    def vba_name(self) -> str:
        """Its name in VBA, which reserves `input`, and in the signatures that xlwings copies."""
        return "input_" if self.name == "input" else self.name

    @property
    def optional(self) -> bool:
        """Whether it may be left blank."""
        return self.default is not REQUIRED

    @property
    def zero_means_skipped(self) -> bool:
        """For hosts that send 0 for a skipped argument: whether 0 can be nothing else."""
        return self.optional and isinstance(self.read(0.0, float), QueueError)

    @cached_property
    def _default_as_read(self) -> Any:
        return self.read(self.default, from_python)

    def read(self, raw: Any, clean: Cleaner) -> Any:
        """The value for the kernel, or the QueueError (returned, not raised) that refuses it."""
        try:
            value = None if raw is None else clean(raw)
            if value is not None:
                return self.kind.read(value)
            if self.data or self.default is None:
                return None
            if self.default is REQUIRED:
                fault = BlankRow if self.blank_result else InputError
                raise fault(f"It is blank. Enter {self.kind.expected}.")
            return self._default_as_read
        except QueueError as error:
            error.argument = self.name
            return error.with_traceback(None)


def urgency(fault: QueueError) -> int:
    """Which fault a cell with several shows: the lowest of these, then the leftmost."""
    if isinstance(fault, PassedError):
        return 0
    return 1 if isinstance(fault, BlankRow) else 2
