"""The columns that matter, from the rows under a header. Repeated cells are kept once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from xlfuncs.planner.exports.account import LEFT_OUT, READ, Account
from xlfuncs.planner.exports.sources import Source, all_trimmed, tidy
from xlfuncs.planner.exports.vocabulary import TOTAL
from xlfuncs.queueing.numerics.arrays import Mask

if TYPE_CHECKING:
    from xlfuncs.planner.exports.sample import Glance

MAX_ROWS = 2_000_000
_BATCH, _MOST_KNOWN = 500, 20_000

Integers = NDArray[np.int64]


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

    @cached_property
    def _wordy(self) -> list[int]:
        return [code for code, v in enumerate(self.values) if type(v) is str and not "0" <= v < ":"]

    def words(self, test: Callable[[str], Any]) -> Mask:
        """The rows whose cell is text that does not start with a digit, and passes the test."""
        return np.isin(self.codes, [code for code in self._wordy if test(self.values[code])])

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

    columns: dict[int, Field]
    lines: Integers
    hashes: Integers
    """Of all the cells in each row."""
    separator: str

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, column: "Glance") -> Field:
        return self.columns[column.place]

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


def data_rows(source: Source, lines: "array[int]", account: Account) -> Iterator[list[Any]]:
    """The rows of data, each as wide as the header. Each adds its line to `lines`."""
    width, heading = len(source.header), None
    skipped: dict[str, list[int]] = defaultdict(list)
    for line, row in source.rows():
        if line <= source.top:
            heading = row
            if (line < source.top or source.numbered) and tidy(row):
                skipped["Rows above the header"].append(line)
            continue
        if row and not "0" <= (label := str(row[0])) < ":" and TOTAL.fullmatch(label):
            skipped["Totals"].append(line)
            continue
        if len(row) != width or row.count("") >= width - 1 or row == heading:
            if not (cells := tidy(row)):
                continue
            if len(cells) > width and not source.numbered:
                raise account.stop(
                    f"line {line} has more cells than the header in line {source.top}, so its"
                    " columns may have shifted. Give every column a header, and put text with"
                    " separators in quotes."
                )
            if cells == source.header or (len(cells) == 1 and not str(cells[0])[0].isdigit()):
                skipped["Notes, and repeats of the header"].append(line)
                continue
            row = cells[:width] + [""] * (width - len(cells))
        lines.append(line)
        yield row
    if not lines or not width:
        raise account.stop("it has no rows of data under a header.")
    for text, found in skipped.items():
        account.rows(LEFT_OUT, text, found)


def read_rows(source: Source, places: set[int], account: Account) -> Records:
    """Read the columns at `places`."""
    seen: dict[int, dict[Any, int]] = {place: defaultdict(count().__next__) for place in places}
    values, codes = defaultdict[int, list[Any]](list), {place: array("q") for place in places}
    lines, hashes = array("q"), array("q")
    rows = data_rows(source, lines, account)
    while batch := list(islice(rows, _BATCH)):
        if len(lines) > MAX_ROWS:
            raise account.stop(f"it has more than the limit of {MAX_ROWS:,} rows.")
        hashes.extend(map(hash, map(tuple, batch)))
        for place, known in seen.items():
            codes[place].fromlist(list(map(known.__getitem__, map(itemgetter(place), batch))))
            if len(known) > _MOST_KNOWN:  # time stamps hardly repeat, and a large index is slow
                values[place] += known
                known.clear()
    account.rows_read = len(lines)
    where = "with no header" if source.numbered else f"under the header in line {source.top}"
    account.say(READ, f"Rows {where}.", len(lines))
    columns = {p: Field(all_trimmed([*values[p], *seen[p]]), np.array(codes[p])) for p in places}
    return Records(columns, np.array(lines), np.array(hashes), source.separator)
