"""The columns that matter, from the rows under a header. Repeated cells are kept once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfuncs.planner.exports.account import LEFT_OUT, READ, Account
from xlfuncs.planner.exports.sources import Source, all_trimmed, tidy
from xlfuncs.queueing.numerics.arrays import Mask

MAX_ROWS = 2_000_000
_BATCH = 500
_MOST_KNOWN = 100_000
"""A column with more different cells than this, such as one of time stamps, is kept as it comes."""

Integers = NDArray[np.int64]


def _all_digit_led(cells: list[Any]) -> bool:
    """A quick look that spares most columns a search for words."""
    try:
        return bool(min(cells) >= "0" and max(cells) < ":")
    except (TypeError, ValueError):
        return False


@dataclass(frozen=True)
class Field:
    """Row i holds `values[codes[i]]`. Every value is in some row."""

    values: list[Any]
    codes: Integers

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Field":
        places: dict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(places.__getitem__, cells), np.int64)
        return cls(list(places), codes)

    def __getitem__(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def each(self, read: Callable[[Any], Any], kind: type = float) -> NDArray[Any]:
        """The result of `read` for every row."""
        return np.fromiter(map(read, self.values), kind, len(self.values))[self.codes]

    def words(self, test: Callable[[str], Any]) -> Mask:
        """The rows whose cell is text that does not start with a digit, and passes the test."""
        if _all_digit_led(self.values):
            return np.zeros(len(self.codes), dtype=bool)
        found = np.zeros(len(self.values), dtype=bool)
        for code, value in enumerate(self.values):
            if type(value) is str and not "0" <= value < ":":
                found[code] = bool(test(value))
        return found[self.codes]

    def changed(self, change: Callable[[Any], Any]) -> "Field":
        """Apply `change` to every value. Values that become equal are merged."""
        moved = Field.of(map(change, self.values))
        return Field(moved.values, moved.codes[self.codes])

    def commonest(self, most: int) -> list[tuple[Any, int]]:
        """Values and their counts, commonest first."""
        totals = np.bincount(self.codes)
        order = np.argsort(-totals, kind="stable")[:most]
        return [(self.values[code], int(totals[code])) for code in order]

    def only(self, kept: Mask | Integers) -> "Field":
        used = np.bincount(self.codes[kept], minlength=len(self.values)) > 0
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Field(values, (np.cumsum(used) - 1)[self.codes[kept]])


@dataclass(frozen=True)
class Records:
    """The rows of a table, as a `Field` for each column that matters."""

    header: list[str]
    columns: dict[int, Field]
    lines: Integers
    hashes: Integers
    """Of all the cells in each row."""
    separator: str

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, kept: Mask) -> "Records":
        if kept.all():
            return self
        columns = {place: column.only(kept) for place, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[kept], hashes=self.hashes[kept])

    def repeats(self) -> Mask:
        """The rows that repeat an earlier one exactly."""
        found = np.ones(len(self), dtype=bool)
        found[np.unique(self.hashes, return_index=True)[1]] = False
        return found


def _data_rows(source: Source, lines: "array[int]", account: Account) -> Iterator[list[Any]]:
    """The rows of data, each as wide as the header. Each adds its line to `lines`."""
    width, heading = len(source.header), None
    above, repeated, notes = [], [], []
    for line, row in source.rows():
        if line <= source.top:
            heading = row
            above += [line] * ((line < source.top or source.numbered) and bool(tidy(row)))
            continue
        if len(row) != width or row.count("") >= width - 1 or row == heading:
            cells = tidy(row)
            if len(cells) > width and not source.numbered:
                raise account.stop(
                    f"line {line} has more cells than the header in line {source.top}, so its"
                    " columns may have shifted. Give every column a header, and put text with"
                    " separators in quotes."
                )
            if cells == source.header:
                repeated.append(line)
                continue
            if len(cells) == 1 and isinstance(cells[0], str) and not cells[0][:1].isdigit():
                notes.append(line)
                continue
            if not cells:
                continue
            row = cells[:width] + [""] * (width - len(cells))
        lines.append(line)
        yield row
    account.rows(LEFT_OUT, "Rows above the header", above)
    account.rows(LEFT_OUT, "Repeats of the header", repeated)
    account.rows(LEFT_OUT, "Notes", notes)


def _labels(cells: list[Any]) -> list[str]:
    if _all_digit_led(cells):
        return [""] * len(cells)
    return [c if type(c) is str and not "0" <= c < ":" and len(c) < 30 else "" for c in cells]


def read_rows(source: Source, places: set[int], account: Account) -> Records:
    """Read the columns at `places`, and of the first column what could label a total."""
    seen: dict[int, dict[Any, int]] = {at: defaultdict(count().__next__) for at in places | {0}}
    codes = {place: array("q") for place in seen}
    later: dict[int, list[Any]] = {place: [] for place in seen}
    lines, hashes = array("q"), array("q")
    rows = _data_rows(source, lines, account)
    while batch := list(islice(rows, _BATCH)):
        if len(lines) > MAX_ROWS:
            raise account.stop(f"it has more than the limit of {MAX_ROWS:,} rows.")
        hashes.extend(map(hash, map(tuple, batch)))
        for place, known in seen.items():
            cells = list(map(itemgetter(place), batch))
            cells = cells if place in places else _labels(cells)
            if len(known) <= _MOST_KNOWN:
                codes[place].fromlist(list(map(known.__getitem__, cells)))
            else:
                later[place] += cells
    if not lines:
        raise account.stop("it has no rows of data under a header.")
    account.rows_read = len(lines)
    where = "with no header" if source.numbered else f"under the header in line {source.top}"
    account.say(READ, f"Rows {where}.", len(lines))
    columns = {}
    for place, found in codes.items():
        values = [*seen[place], *later.pop(place)]
        rest = np.arange(len(seen.pop(place)), len(values))
        columns[place] = Field(all_trimmed(values), np.concatenate([found, rest]))
    return Records(source.header, columns, np.array(lines), np.array(hashes), source.separator)
