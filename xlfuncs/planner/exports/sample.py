"""The first rows of a file, column by column: the evidence on what each column is."""

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from xlfuncs.errors import FileError
from xlfuncs.planner.exports import spellings, vocabulary
from xlfuncs.planner.exports.account import Account
from xlfuncs.planner.exports.moments import seconds_between
from xlfuncs.planner.exports.records import Field, data_rows
from xlfuncs.planner.exports.sources import Source, all_trimmed
from xlfuncs.planner.exports.spellings import DAY, clock_of, has_date, number_in, spelled_duration
from xlfuncs.planner.exports.vocabulary import BLANKS, DURATIONS, english, folded, meaning, unit_of
from xlfuncs.queueing.numerics.arrays import Floats

_ROWS, _CELLS = 2000, 100_000
_TESTED = 60
"""The cells of a column on which its kind is judged."""
_MOST = 0.7


@dataclass(eq=False)
class Glance:
    """One column of the sample. A blank cell is empty text."""

    place: int
    header: str
    name: str
    """What the user can call it."""
    cells: list[Any]
    terms: "tuple[Glance, Glance] | None" = None
    """If it is no column of the file, the two whose difference it is."""

    def after(self, other: "Glance") -> Floats:
        """The seconds by which its times follow another column's. NaN where they cannot be read."""
        try:
            return seconds_between(other.field, self.field, None, Account(""))
        except FileError:
            return np.full(len(self.cells), np.nan)

    def minus(self, other: "Glance") -> "Glance":
        """The column of differences: in seconds, between two times."""
        values = self.after(other) if other.is_moment else self.sizes - other.sizes
        pairs = zip(self.cells, values.tolist(), strict=True)
        cells = [value if cell != "" and np.isfinite(value) else "" for cell, value in pairs]
        return Glance(self.place, self.header, f"{self.name}-{other.name}", cells, (self, other))

    @property
    def sources(self) -> "list[Glance]":
        """The columns of the file that it is read from."""
        return [c for term in self.terms for c in term.sources] if self.terms else [self]

    @property
    def meaning(self) -> frozenset[str]:
        return meaning(self.header)

    @cached_property
    def field(self) -> Field:
        return Field.of(self.cells)

    @cached_property
    def filled(self) -> list[Any]:
        return [c for c in self.cells if not (isinstance(c, str) and c.lower() in BLANKS)]

    @cached_property
    def counts(self) -> Counter[Any]:
        return Counter(self.filled)

    def share(self, test: Callable[[Any], Any]) -> float:
        """The share of the filled cells that pass a test, judged on a few."""
        tested = self.filled[:: max(len(self.filled) // _TESTED, 1)]
        return sum(bool(test(cell)) for cell in tested) / max(len(tested), 1)

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(lambda cell: number_in(cell) is not None) > _MOST

    @cached_property
    def has_dates(self) -> bool:
        return self.share(has_date) > _MOST

    @cached_property
    def has_clocks(self) -> bool:
        """Whether it holds times of day. Dates that are all at midnight do not count."""
        return self.share(lambda c: clock_of(c) is not None) > _MOST and self.share(clock_of) > 0

    @cached_property
    def is_moment(self) -> bool:
        """Whether it tells when something happened, and not how long it took."""
        if self.terms or self.has_dates:
            return not self.terms and self.has_clocks
        if self.is_numeric:  # Unix times, or Excel's
            in_days = 40_000 < self.usual < 60_000 and np.nanstd(self.amounts) < 500
            return bool(in_days or 9e8 < self.usual < 2.5e12)
        is_late = self.has_clocks and self.share(lambda c: (clock_of(c) or 0) >= 3600) > 0.3
        lasts = english(self.header) & (DURATIONS | {"avg", "total", "asa", "duration"})
        is_short = self.share(lambda cell: str(cell).count(":") == 1) > _MOST  # 3:05 may be either
        marks_a_step = self.meaning & {"start", "end", "arrival"}
        return is_late and bool(marks_a_step or not (lasts or is_short))

    @cached_property
    def is_timed(self) -> bool:
        """Whether its header or its spelling shows that it holds durations."""
        words = english(self.header) & (DURATIONS - {"hold"} | {"time", "duration", "asa", "speed"})
        return bool(words or unit_of(self.header) or not self.is_numeric)

    @cached_property
    def is_serial(self) -> bool:
        """Whether it just numbers the rows."""
        return len(self.cells) > 3 and bool(np.mean(np.abs(np.diff(self.amounts)) == 1) > 0.9)

    @cached_property
    def is_text(self) -> bool:
        """Whether it holds words, rather than numbers, durations or times."""
        wordy = self.share(lambda c: str(c)[0].isalpha() and spelled_duration(c) is None)
        return wordy > _MOST and not self.has_dates

    @cached_property
    def amounts(self) -> Floats:
        """Each cell as a number, or as the seconds of a duration. NaN where it is neither."""
        read, texts = {}, [cell for cell in self.counts if isinstance(cell, str)]
        # Where other cells are whole, the mark in 1,250 or 1.250 is for thousands.
        marked = [text for text in texts if spellings.EITHER.fullmatch(text)]
        sign = next(filter(None, map(spellings.decimal_sign, texts)), "")
        if marked and not sign and len(marked) < len(self.counts):
            sign = spellings.OTHER_SIGN[marked[0][-4]]
        for cell in self.counts:
            number = number_in(cell, sign)
            read[cell] = spelled_duration(cell) if number is None else number
        return np.array([read.get(cell) for cell in self.cells], dtype=float)

    @cached_property
    def sizes(self) -> Floats:
        """The amounts, with durations in seconds and 0 for a blank: for adding and comparing."""
        unit = unit_of(self.header) or (DAY if self.usual < 0.05 else 1.0)
        return np.nan_to_num(self.amounts) * (unit if self.is_numeric and not self.terms else 1.0)

    @cached_property
    def usual(self) -> float:
        """The median of the positive amounts, or 0."""
        positive = self.amounts[self.amounts > 0]
        return float(np.median(positive)) if positive.size else 0.0

    def whole_between(self, low: int, high: int) -> bool:
        """Whether it holds only whole numbers in this range."""
        numbers = self.amounts[np.isfinite(self.amounts)]
        return self.is_numeric and bool(np.isin(numbers, range(low, high + 1)).all())

    def __str__(self) -> str:
        values = [" ".join(str(cell).split())[:30] for cell in islice(self.counts, 3)]
        return f"{self.name}: {' | '.join(values)}"


def shares_in(column: Field, header: str) -> Floats:
    """Cells such as 19%, 0.19 or, under a header for a rate, 19, as shares. NaN for the others."""
    numbers = column.each(lambda cell: number_in(str(cell).strip(" %").replace(",", ".")))
    in_percent = "level" in meaning(header) and (numbers > 1).any()
    shares = numbers / (100 if in_percent or "%" in "".join(map(str, column.values)) else 1)
    return shares * np.nan if (shares > 1).any() else shares


def by_header(role: str, columns: Sequence[Glance]) -> list[Glance]:
    """The columns with the best header for a role. They are equally good."""
    matches = ([c for c in columns if c.meaning in tier] for tier in vocabulary.tiers(role))
    return next(filter(None, matches), [])


def first_by_header(role: str, columns: Sequence[Glance]) -> Glance | None:
    return next(iter(by_header(role, columns)), None)


def take_sample(source: Source, account: Account) -> list[Glance]:
    """The first rows of data, column by column."""
    most = max(min(_ROWS, _CELLS // max(len(source.header), 1)), 20)
    rows = list(islice(data_rows(source, array("q"), Account(account.file)), most))
    uses, columns = Counter(map(folded, source.header)), []
    for place, header in enumerate(source.header):
        name = header if header and uses[folded(header)] == 1 else f"column {place + 1}"
        columns.append(Glance(place, header, name, all_trimmed([row[place] for row in rows])))
    return columns
