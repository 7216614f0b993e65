"""A grid of calls, with times or days across the columns, turned into a row for each cell."""

from collections.abc import Iterator
from itertools import groupby, islice, pairwise
from typing import Any

from xlfuncs.planner.exports.account import READ, Account
from xlfuncs.planner.exports.sources import Row, Source, tidy
from xlfuncs.planner.exports.spellings import DAY, clock_of, names_a_day, number_in
from xlfuncs.planner.exports.vocabulary import BLANKS, DURATIONS, TOTAL, folded, meaning

COUNT = "Calls in the grid"
"""The header that the cells of a grid get."""
_CALL_WORDS = {"calls", "volume", "received", "inbound", "forecast", "total"}


def _kind(cell: Any) -> str:
    """What a cell could head: "times", "days", or "numbers" that could be either."""
    if (number := number_in(cell)) is not None:
        return "numbers" if number % 1 == 0 else "times" if 0 < number < 1 else ""
    return "days" if names_a_day(cell) else "times" if clock_of(cell) is not None else ""


def _is_heading(kind: str, cells: list[Any]) -> bool:
    """Whether the cells follow each other as the headings of columns would."""
    if kind == "days":
        return len(set(cells)) > 1 and not any(map(clock_of, cells))
    if kind == "numbers":
        numbers = [number_in(cell) or 0.0 for cell in cells]
        return len(cells) > 4 and numbers[-1] < 32 and all(b == a + 1 for a, b in pairwise(numbers))
    clocks = [clock_of(cell) or (number_in(cell) or 0) * DAY for cell in cells]
    steps = [round(b - a) % DAY for a, b in pairwise(clocks)]
    return bool(steps) and all(step and step % 300 == 0 for step in steps)


def across(row: list[Any], below: list[list[Any]]) -> list[int]:
    """The places of a grid's heading in a row: a run of times or days, with counts below."""
    kinds = list(map(_kind, row))
    # Every other cell of a heading is a word. Without this, a row of data could pass for one.
    if len(row) < 3 or len(set(kinds) - {""}) != 1:
        return []
    for kind, run in groupby(range(len(row)), kinds.__getitem__):
        places = list(run)
        if kind and len(places) > 1 and _is_heading(kind, [row[p] for p in places]):
            cells = [cells[p] for cells in below for p in places if p < len(cells)]
            counts = [number_in(cell) for cell in cells if folded(cell) not in BLANKS]
            numbers = [count for count in counts if count is not None]
            # Times under times may be fractions of a day, as in a log's columns of durations.
            if len(numbers) > len(counts) / 2 and (kind != "times" or max(numbers) >= 1):
                return places
    return []


def unfolded(source: Source, account: Account) -> Source | None:
    """If the table is a grid, the same as a report: its labels, the time or day, and `COUNT`."""
    rows = (cells for line, row in source.rows() if line >= source.top and (cells := tidy(row)))
    head = list(islice(rows, 4))
    if source.numbered or not head or not (places := across(head[0], head[1:])):
        return None
    heading, kind = head[0], _kind(head[0][places[0]])
    titles = [heading[place] for place in places]
    others = [place for place in range(len(heading)) if place not in places]
    labels = [place for place in others if not TOTAL.match(source.header[place])]
    several = "it holds more than one grid. Copy the grid of calls to a sheet of its own."
    if len(set(titles)) < len(titles) or any(_kind(heading[p]) == kind for p in others):
        raise account.stop(several)
    if places[0] == 1 and meaning(source.header[0]) & DURATIONS:
        raise account.stop(f"its grid holds {source.header[0]}, and a plan needs calls.")
    times_down = any(clock_of(row[p]) for row in head[1:] for p in labels[:2] if p < len(row))
    has_days = kind == "days" or (kind == "numbers" and times_down)
    account.say(READ, f"A grid of calls, with {'days' if has_days else 'times'} across the top.")
    # The corner often names the whole grid, as "Calls" does, and not the column under it.
    names = ["" if meaning(source.header[p]) <= _CALL_WORDS else source.header[p] for p in labels]
    header = [*names, "Date" if has_days else "Interval start", COUNT]

    def cells_as_rows() -> Iterator[Row]:
        yield source.top, header
        for line, row in source.rows():
            cells = tidy(row)
            if line <= source.top or len(cells) <= places[0] or cells == heading:
                continue
            cells += [""] * (len(heading) - len(cells))
            if [cells[place] for place in places] == titles:
                raise account.stop(several)
            for place in places:
                yield line, [*(cells[label] for label in labels), heading[place], cells[place]]

    return source._replace(rows=cells_as_rows, header=header)
