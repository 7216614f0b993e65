"""A column that keeps each different cell once, so that it is read once."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlfuncs.queueing.numerics.arrays import Mask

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

    def words(self, test: Callable[[str], Any]) -> Mask:
        """The rows whose cell is text that does not start with a digit, and passes the test."""
        found = [type(v) is str and not "0" <= v < ":" and bool(test(v)) for v in self.values]
        return np.array(found, dtype=bool)[self.codes]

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
