"""An argument that is a small table, with a header row."""

import math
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


class OrWord(Kind):
    """Another kind, or one word, which reads as `meaning`."""

    def __init__(self, kind: Kind, word: str, meaning: Any) -> None:
        self.kind, self.word, self.meaning = kind, word, meaning

    @property
    def expected(self) -> str:
        return f'{self.kind.expected}, or "{self.word}"'

    def read(self, value: Scalar) -> Any:
        return self.meaning if plain_name(shown(value)) == self.word else self.kind.read(value)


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
        columns = self._columns([clean(cell) for cell in header])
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
            columns = {k: list(v) if is_range(v) else [v] for k, v in raw.items()}
            count = max(map(len, columns.values()), default=0)
            if any(len(cells) not in (1, count) for cells in columns.values()):
                raise InputError("Its columns differ in length.")
            whole = (cells * (count // len(cells)) for cells in columns.values() if cells)
            return [list(columns), *zip(*whole, strict=True)]
        lines = raw.tolist() if isinstance(raw, np.ndarray) else raw
        if isinstance(lines, list | tuple) and lines:
            if all(isinstance(line, Mapping) for line in lines):
                header = list(dict.fromkeys(name for line in lines for name in line))
                return [header, *([line.get(name) for name in header] for line in lines)]
            if all(isinstance(line, list | tuple) for line in lines):
                require_size((len(lines), len(lines[0])))
                return lines
        raise InputError(f"It must be {self.expected}. Include the header in the range.")

    def _columns(self, header: list[Scalar | None]) -> dict[int, tuple[str, Arg]]:
        """The name and the reader of each column that has a header, by its place."""
        found: dict[int, tuple[str, Arg]] = {}
        for place, cell in enumerate(header):
            if cell is None:
                continue
            name = plain_name(shown(cell))
            family, _, member = name.partition("_")
            column = self.columns.get(name) or (self.families.get(family) if member else None)
            if column is None:
                raise InputError(
                    f"The header, column {place + 1}: {quoted(shown(cell))} is not a column."
                    f"{nearest_hint(name, self._headers)} It must be {self.expected}."
                )
            if any(name == other for other, _ in found.values()):
                raise InputError(f"The header, column {place + 1}: {name} stands twice. Keep one.")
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
    """NaN is how a DataFrame holds a blank."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))
