"""Telling outbound and internal calls, which are not offered to the queue, from inbound ones."""

from typing import Any

import numpy as np

from xlfuncs.planner.exports.account import CHECK, LEFT_OUT
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.outcomes import flags
from xlfuncs.planner.exports.records import Integers, Records
from xlfuncs.planner.exports.sample import Glance, first_by_header
from xlfuncs.planner.exports.vocabulary import folded, listed, meaning
from xlfuncs.queueing.numerics.arrays import Mask

_NOT_OFFERED = {"outbound", "internal"}


def _is_inward(cell: Any) -> bool:
    return folded(cell) in listed("inbound") or bool(meaning(str(cell)) & {"inbound", "received"})


def _is_outward(cell: Any) -> bool:
    says_so = folded(cell) in listed("outbound") or meaning(str(cell)) & _NOT_OFFERED
    return bool(says_so) and not _is_inward(cell)


def _is_flag(header: str, cells: list[Any]) -> bool:
    """Whether it is a column of yes and no under a header such as "Outbound"."""
    names_a_way = meaning(header) - {"flag"} in ({"inbound"}, {"outbound"}, {"internal"})
    return names_a_way and bool(flags(list(map(folded, cells))))


def find_direction(free: list[Glance], *, counts: bool = False) -> Glance | None:
    """The column that tells which way a call went. Among `counts`, 0 and 1 are not flags."""
    for column in (c for c in free if 0 < len(c.counts) <= 30):
        outward, inward = column.share(_is_outward), column.share(_is_inward)
        # A queue may be called "Internal support", so outward words alone must be the whole cell.
        bare = column.share(lambda cell: meaning(str(cell)) in ({"outbound"}, {"internal"}))
        among_others = any(meaning(str(cell)) == {"outbound"} for cell in column.counts)
        if (outward + inward > 0.5 and (inward or bare)) or among_others:
            return column
        if not counts and _is_flag(column.header, list(column.counts)):
            return column
    return first_by_header("direction", [column for column in free if column.is_text])


def outward_rows(rows: Records, direction: Glance | None) -> Mask:
    """The rows that are outbound or internal."""
    if not direction:
        return np.zeros(len(rows), dtype=bool)
    cells, header = rows[direction], direction.header
    if _is_flag(header, cells.values):
        column = cells.changed(folded)
        marks = flags(column.values) or {}
        return column.each(lambda value: marks[value] != ("inbound" in meaning(header)), bool)
    return cells.each(_is_outward, bool)


def inbound_only(outward: Mask, lines: Integers, rows: Records, columns: Columns) -> Mask:
    """What to keep of some calls or intervals. A direction `chosen` with --where always stays."""
    direction, account = columns.first("direction"), columns.account
    if direction and direction.place in columns.chosen:
        return np.ones(len(outward), dtype=bool)
    if direction and outward.all():
        values = rows[direction].changed(folded).commonest(20)
        account.ask(
            f"By {direction.name}, every call is outbound or internal, and none is offered to a"
            " queue. To plan for them all the same, keep them with --where.",
            *(("--where", f"{direction.name}={value}") for value, _ in values),
            candidates=[str(direction)],
        )
        return outward
    if outward.mean() > 0.9:
        account.say(CHECK, "Nearly all calls are outbound or internal. The plan is for the rest.")
    account.rows(LEFT_OUT, "Outbound and internal calls", lines[outward])
    return ~outward
