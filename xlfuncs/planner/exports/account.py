"""The record of what was read, assumed and left out, and of what the user must settle."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import FileError

READ, ASSUMED, LEFT_OUT, CHECK = "Read", "Assumed", "Left out", "Check"
"""The kinds of remark. CHECK is a warning: it casts doubt on the plan."""
POOL_OR_BY = "--POOL-OR-BY"
PLACEHOLDERS = {
    "SECONDS": "your mean handle time",
    "COLUMN": "your choice of column",
    "CHOICE": "your choice",
    "AREA/CITY": "your time zone",
    POOL_OR_BY: "--pool or --by",
    "--IGNORE-OR-ABANDONED": "--ignore or --abandoned",
    "--ANSWERED-OR-ABANDONED": "--answered, --abandoned or --ignore",
}
"""What stands in the advice where the file has no evidence, and what the user is to put there."""
_LINES_SHOWN = 5

Advice = tuple[str, str]
"""An option of `xlfuncs plan`, and its value."""


class Remark(NamedTuple):
    kind: str
    number: int | None
    text: str

    def __str__(self) -> str:
        return f"{self.kind}{'' if self.number is None else f' ({self.number:,})'}: {self.text}"


class DoubtfulFileError(FileError):
    """Lists every doubt about a file. `advice` holds the options that answer them."""

    def __init__(self, file: str, doubts: list[str], advice: list[Advice]) -> None:
        lead = f"Cannot plan from {file} until this is settled:"
        super().__init__("\n\n- ".join([lead, *doubts]))
        self.advice = advice


@dataclass
class Account:
    """Collects the remarks and doubts of one reading."""

    file: str
    progress: Callable[[str], None] = lambda _: None
    """Is told how far the reading has come."""
    remarks: list[Remark] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    advice: list[Advice] = field(default_factory=list)
    rows_read: int = 0
    counted: str = ""
    """The calls that the rows came to, in words."""
    times: str = ""
    """The time zone of the plan, if the file or the user names one."""
    handle: str = ""
    """What the handle time is made of."""

    @property
    def warnings(self) -> list[Remark]:
        return [remark for remark in self.remarks if remark.kind == CHECK]

    def summary(self) -> list[str]:
        """The account in two or three lines."""
        left_out = [
            f"{re.split(r'[.]| [(]line', text[0].lower() + text[1:])[0]} ({number:,})"
            for kind, number, text in self.remarks
            if kind == LEFT_OUT and number
        ]
        times = f"; times in {self.times}" * bool(self.times)
        return [
            f"File:   {self.rows_read:,} rows read, {self.counted}{times}",
            f"Unused: {'; '.join(left_out) or 'no rows'}",
            f"Handle: {self.handle}",
        ]

    def say(self, kind: str, text: str, count: int | None = None) -> None:
        """Add a remark, unless it counts nothing or has been made."""
        if count != 0 and (remark := Remark(kind, count, text)) not in self.remarks:
            self.remarks.append(remark)

    def rows(self, kind: str, text: str, lines: Sequence[int] | np.ndarray) -> None:
        """Add a remark on some lines of the file, if there are any."""
        shown = ", ".join(map(str, lines[:_LINES_SHOWN])) + ", …" * (len(lines) > _LINES_SHOWN)
        self.say(kind, f"{text} (line{'s' * (len(lines) > 1)} {shown}).", len(lines))

    def ask(self, question: str, *advice: Advice, candidates: Sequence[str] = ()) -> None:
        """Note a doubt. The caller reads on as if `advice` had been given, to find the next."""
        if not set(advice) <= set(self.advice):
            self.doubts.append("\n    ".join([question, *candidates]))
            self.advice += advice

    def require_no_doubts(self) -> None:
        if self.doubts:
            raise DoubtfulFileError(self.file, self.doubts, self.advice)

    def stop(self, reason: str) -> FileError:
        """The error for a file that cannot be read further, with the doubts so far."""
        if not self.doubts:
            return FileError(f"Cannot plan from {self.file}: {reason}")
        return DoubtfulFileError(self.file, [*self.doubts, f"Then {reason}"], self.advice)
