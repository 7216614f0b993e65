"""Where a table starts: under a header, under the heading of a grid, or with no header at all."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from xlfuncs.errors import FileError
from xlfuncs.planner.exports.grids import across
from xlfuncs.planner.exports.sources import Row, Source, tidy
from xlfuncs.planner.exports.spellings import clock_of, has_date, number_in, parts_of
from xlfuncs.planner.exports.vocabulary import VOCABULARY, folded, meaning, meanings_of

_ASTERISK_ID = re.compile(r"(?:\S+-)?[0-9]{9,10}(?:\.[0-9]+)?")
_WIDEST = 300


def find_top(rows: Callable[[], Iterator[Row]], given: Mapping[str, str]) -> Source:
    """Find the header among a file's first rows. `given` are the names that the user gave."""
    head: list[Row] = []
    with suppress(FileError):  # it is reported when the file is read with the best separator
        head.extend((line, cells) for line, row in islice(rows(), 100) if (cells := tidy(row)))
    values = {line: sum(map(_is_value, row[:_WIDEST])) for line, row in head}
    readable = sum(values.values())
    for place, (line, row) in enumerate(head):
        if grid := across(row, [cells for _, cells in head[place + 1 : place + 4]]):
            return Source(rows, (len(grid), readable), line, [str(cell) for cell in row])
    data = {line: row for line, row in head if _is_data(row, values[line])}
    width = max(map(len, data.values()), default=0)
    named = {folded(part) for text in given.values() for part in (text, *text.split("+"))}
    ranked = [
        (_known_headers(row, named), sum(str(c)[:1].isalpha() for c in row), -line, row)
        for line, row in head
        if line not in data and len(row) - row.count("") > (width > 1)
    ]
    if ranked:
        known, _, line, row = max(ranked)
        above_data = not data or -line < max(data)
        if above_data and (len(row) >= width or known > (2 * len(row) <= width)):
            return Source(rows, (known, readable), -line, [str(cell) for cell in row])
    if not data:
        return Source(rows, (-1, 0), 0, [])
    full = {line: row for line, row in data.items() if 2 * len(row) > width}
    names = _asterisk_names(list(full.values()), width)
    header = names + [str(place + 1) for place in range(len(names), width)]
    return Source(rows, (len(names), readable), min(full) - 1, header, numbered=True)


def _known_headers(row: list[Any], named: set[str]) -> int:
    """How much a row looks like a header. A name that the user gave counts twice."""
    known = meanings_of(*VOCABULARY["headers"])
    texts = (cell for cell in row[:_WIDEST] if isinstance(cell, str) and 0 < len(cell) < 200)
    return sum(2 if folded(cell) in named else meaning(cell) in known for cell in texts)


def _is_moment(cell: Any) -> bool:
    return has_date(cell) or clock_of(cell) is not None


def _is_value(cell: Any) -> bool:
    has_digit = any(map(str.isdigit, str(cell)[:12]))
    return has_digit and (number_in(cell) is not None or _is_moment(cell))


def _is_data(row: list[Any], values: int) -> bool:
    """Whether a row is data. A header has no date or time, and few numbers."""
    filled = [cell for cell in row[:_WIDEST] if cell != ""]
    return values > 0 and (3 * values >= len(filled) or any(map(_is_moment, filled)))


def _asterisk_names(rows: list[list[Any]], width: int) -> list[str]:
    """The headers of Asterisk's call records or queue_log, if that is what the rows are."""
    if any(row[4:5] == ["ENTERQUEUE"] for row in rows):
        return ["time", "callid", "queue", "agent", "event"]
    for layout in VOCABULARY["asterisk"]["layouts"]:
        names: list[str] = layout.split()
        if sum(_fits(dict(zip(names, row, strict=False))) for row in rows) > 0.1 * len(rows):
            # The later columns depend on its settings. The last id is the one that legs share.
            later = {p: [str(r[p]) for r in rows if p < len(r)] for p in range(len(names), width)}
            ids = [p for p, cells in later.items() if all(map(_ASTERISK_ID.fullmatch, cells))]
            ids = [place for place in ids if "." in "".join(later[place])]
            called = dict(zip(ids[:1] + ids[1:][-1:], ("uniqueid", "linkedid"), strict=False))
            return names + [called.get(place, str(place + 1)) for place in later]
    return []


def _fits(cells: dict[str, Any]) -> bool:
    is_known = folded(cells.get("disposition")) in VOCABULARY["asterisk"]["dispositions"]
    start = parts_of(cells.get("start", cells.get("calldate", "")), is_clock=True)
    return is_known and start.date is not None and number_in(cells["billsec"]) is not None
