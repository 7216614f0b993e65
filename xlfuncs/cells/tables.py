"""An argument that is a small table, with a header row."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

import numpy as np

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Kind, shown
from xlfuncs.cells.ranges import is_range, require_size
from xlfuncs.cells.text import nearest_hint, plain_name, quoted
from xlfuncs.cells.values import Cleaner, Scalar
from xlfuncs.errors import DomainError, InputError, QueueError, reworded
from xlfuncs.queueing.laws.network import place_in_table


class Row(NamedTuple):
    """One row that is in use."""

    number: int
    """From 1, below the header."""
    cells: tuple[tuple[str, Any], ...]
    """Each column's value, with defaults for those left out."""


class Name(Kind):
    """Text that names something. A number will do."""

    python_type = "str"
    expected = "a name"

    def read(self, value: Scalar) -> str:
        return " ".join(shown(value).split())


class Names(Name):
    """A list of names. A line break separates them, as a semicolon does."""

    def read(self, value: Scalar) -> str:
        return super().read(shown(value).replace("\n", ";"))


class OrWord(Kind):
    """Another kind, or one word, which reads as `meaning`."""

    def __init__(self, kind: Kind, word: str, meaning: Any) -> None:
        self.kind, self.word, self.meaning = kind, word, meaning

    @property
    def expected(self) -> str:
        return f'{self.kind.expected}, or "{self.word}"'

    def read(self, value: Scalar) -> Any:
        if plain_name(shown(value)) == self.word:
            return self.meaning
        try:
            return self.kind.read(value)
        except InputError as error:
            raise reworded(error, f'{error.reason} It may also be "{self.word}".') from None


_HEADER = Arg("header", Name(), "")


class Rows(Kind):
    """A table whose columns may come in any order. It reads as a tuple of `Row`s.

    A column among `families` may stand many times, as its name and then another: "servers triage".
    """

    python_type = "Any"

    def __init__(self, *columns: Arg, families: tuple[Arg, ...] = (), most: int) -> None:
        self.columns = {column.name: column for column in columns}
        self.families, self.most = {column.name: column for column in families}, most
        self._headers = (*self.columns, *(f"{name} NAME" for name in self.families))

    @property
    def expected(self) -> str:
        return f"a table with a header row, whose columns may be {', '.join(self._headers)}"

    def read(self, value: Scalar) -> NoReturn:
        raise InputError(f"It is {quoted(shown(value))}, but must be {self.expected}.")

    def describe(self, value: tuple[Row, ...]) -> str:
        names = [dict(row.cells).get("name") for row in value]
        listed = f" ({', '.join(map(str, names))})" if all(names) and len(names) <= 12 else ""
        return f"{len(value):,} row{'s' * (len(value) != 1)}{listed}"

    def read_whole(self, raw: Any, clean: Cleaner) -> tuple[Row, ...]:
        """The rows in use. The first fault is raised, with its row and column."""
        lines = (line for line in enumerate(self._lines(raw)) if not all(map(_is_blank, line[1])))
        top, header = next(lines, (0, []))
        columns = self._columns(header, clean)
        rows: list[Row] = []
        for number, line in lines:
            if len(rows) == self.most:
                raise DomainError(f"It has more than the limit of {self.most:,} rows.")
            rows.append(self._row(number - top, line, columns, clean))
        if not rows:
            raise InputError("It has no rows below its header.")
        return tuple(rows)

    def _lines(self, raw: Any) -> Any:
        """The header and the rows, from a range, a list of dicts or a dict of columns."""
        if hasattr(raw, "items"):  # also a DataFrame
            header, columns = list(raw), [column for _, column in raw.items()]
            lengths = {k: len(v) for k, v in zip(header, columns, strict=True) if is_range(v)}
            if len(set(lengths.values())) > 1:
                listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
                raise InputError(f"Its columns differ in length: {listed}.")
            count = max(lengths.values(), default=1)  # a single value is for every row
            return [
                header,
                *zip(*(v if is_range(v) else [v] * count for v in columns), strict=True),
            ]
        lines = raw.tolist() if isinstance(raw, np.ndarray) else raw
        if isinstance(lines, list | tuple) and lines:
            if all(isinstance(line, Mapping) for line in lines):
                header = list(dict.fromkeys(name for line in lines for name in line))
                return [header, *([line.get(name) for name in header] for line in lines)]
            if all(isinstance(line, list | tuple) for line in lines):
                require_size((len(lines), len(lines[0])))
                return lines
        raise InputError(f"It must be {self.expected}. Include the header in the range.")

    def _columns(self, header: Any, clean: Cleaner) -> dict[int, tuple[str, Arg]]:
        """The name and the reader of each column that has a header, by its place."""
        found: dict[int, tuple[str, Arg]] = {}
        for place, cell in enumerate(header):
            if _is_blank(cell):
                continue
            where, typed = f"The header, column {place + 1}: ", _HEADER.read(cell, clean)
            if isinstance(typed, QueueError):
                raise reworded(typed, where + typed.reason)
            family, *member = re.split("[ _]", typed, maxsplit=1)
            is_member = bool(member) and family.lower() in self.families
            name = f"{family.lower()} {member[0]}" if is_member else plain_name(typed)
            column = self.families[family.lower()] if is_member else self.columns.get(name)
            if column is None:
                raise InputError(
                    f"{where}{quoted(typed)} is not a column."
                    f"{nearest_hint(name, self._headers)} It must be {self.expected}."
                )
            if any(plain_name(name) == plain_name(other) for other, _ in found.values()):
                raise InputError(f"{where}{name} stands twice. Keep one.")
            found[place] = name, column
        for name, column in self.columns.items():
            if not column.optional and (name, column) not in found.values():
                raise InputError(f"The header has no column {name}. It must be {self.expected}.")
        return found

    def _row(
        self, number: int, line: Any, columns: dict[int, tuple[str, Arg]], clean: Cleaner
    ) -> Row:
        cells = {place: cell for place, cell in enumerate(line) if not _is_blank(cell)}
        if stray := cells.keys() - columns.keys():
            where = place_in_table(number, "", str(min(stray) + 1))
            raise InputError(f"{where}It has a value, but no header.")
        values = {
            name: column.read(cells.get(place), clean) for place, (name, column) in columns.items()
        }
        own = values.get("name")
        for name, value in values.items():
            if isinstance(value, QueueError):
                where = place_in_table(number, own if isinstance(own, str) else "", name)
                raise reworded(value, where + value.reason)
        defaults = {n: c.read(None, clean) for n, c in self.columns.items() if n not in values}
        return Row(number, tuple((values | defaults).items()))


def _is_blank(cell: Any) -> bool:
    """NaN and NA are how a DataFrame holds a blank."""
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ == "NAType"
