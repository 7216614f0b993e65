"""The kernel of QUEUE_OVER_TIME: from columns of periods to the mathematics, and back."""

import math
from typing import Any

import numpy as np

from xlfuncs.cells.arguments import BlankRow
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.ranges import Data, has_rows_and_columns
from xlfuncs.errors import DomainError, InputError, QueueError, reworded
from xlfuncs.functions.declaration import Answer, NoFiniteValue, RowTable
from xlfuncs.functions.one_cell import between
from xlfuncs.limits import MAX_PADDED_ROWS
from xlfuncs.queueing.costs import require_time
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import Law, patience_law
from xlfuncs.queueing.laws.changing import PERIOD_MEASURES, Periods
from xlfuncs.queueing.solvers.over_time import MAX_PERIODS, solution, usual_seconds
from xlfuncs.queueing.solvers.rosters import roster_count, whole_rosters

Column = list[Estimate | QueueError]

_UNUSED = BlankRow("The row is not used.", "arrivals")
_STRANDED = NoFiniteValue(
    "The periods end with no servers, so customers who never give up may wait for ever. Keep a"
    " server in the last period, or give a patience.",
    "servers",
)


class PeriodsCall:
    """The periods of a call, and the range whose shape the result takes."""

    def __init__(
        self,
        lengths: Data,
        arrivals: Data,
        service: Data,
        patience: float | Law,
        servers: Data,
        rule: str,
        room: float | None,
        start: int | str,
    ) -> None:
        given = {"arrivals": arrivals, "lengths": lengths, "servers": servers, "service": service}
        self.leading, count = _extent(given)
        columns = {name: _entries(name, data, count) for name, data in given.items()}
        law = columns["service"][0]
        if any(isinstance(entry, Law) for entry in columns["service"]):
            if len(set(columns["service"])) > 1:
                raise InputError("Give a mean for each period, or one law for all.", "service")
        else:
            law = columns["service"]
        require_time(2e-4 * count * roster_count(columns["servers"]))
        self.rosters = [
            (
                share,
                Periods(
                    lengths=columns["lengths"],
                    rates=columns["arrivals"],
                    servers=whole,
                    service=law,
                    patience=patience_law(patience),
                    rule=rule,
                    room=None if room is None else int(room),
                    start=0 if start == "empty" else start,
                ),
            )
            for share, whole in whole_rosters(columns["servers"])
        ]

    def seconds(self, x: float | None) -> float:
        """The rough cost, if it is within the limit."""
        total = 0.0
        for _, periods in self.rosters:
            total = require_time(total + usual_seconds(periods, x))
        return total

    def columns(self, names: list[str], x: float | None) -> dict[str, Column]:
        """These measures in each period."""
        self.seconds(x)
        found: dict[str, Column] = {}
        so_far = 0.0
        for share, periods in self.rosters:
            so_far += share
            for name in names:
                column = [_finite(row) for row in solution(periods, x).column(name)]
                if name in found:
                    column = between(found[name], column, share / so_far)
                found[name] = column
        return found


def _extent(given: dict[str, Data]) -> tuple[Data, int]:
    """The range that the result stands beside, and the number of periods in use."""
    ranges = {name: data for name, data in given.items() if len(data) != 1}
    first = next(iter(ranges), "arrivals")
    for name, data in ranges.items():
        if has_rows_and_columns(data.shape):
            raise InputError("It must be one column or one row, in time order.", name)
        if len(data) != len(given[first]):
            raise InputError(
                f"It has {len(data):,} cells, but {first} has {len(given[first]):,}. Give one for"
                " each period, or one for all.",
                name,
            )
    if not given["arrivals"].used():
        raise BlankRow("It is blank. Enter the rate of arrivals in each period.", "arrivals")
    deciding = [given[first]] if first == "arrivals" else ranges.values()
    count = max(1, *(len(data.used()) for data in deciding))
    if count > MAX_PERIODS:
        raise DomainError(f"That is {count:,} periods, and the limit is {MAX_PERIODS:,}.", first)
    return given[first], count


def _entries(name: str, data: Data, count: int) -> tuple[Any, ...]:
    entries = tuple(data) * count if len(data) == 1 else data[:count]
    if None in entries:
        where = "It" if len(data) == 1 else f"Entry {entries.index(None) + 1}"
        raise InputError(f"{where} is blank, but every period in use needs a value.", name)
    return entries


def _finite(row: Estimate | QueueError) -> Estimate | QueueError:
    return _STRANDED if isinstance(row, Estimate) and math.isinf(row.value) else row


def _cells(entries: list[Any], size: int) -> Grid:
    """A flat grid of these entries, and then blanks."""
    grid = Grid.of_numbers(np.zeros(size))
    for place, entry in enumerate(entries):
        grid.put(place, entry.value if isinstance(entry, Estimate) else entry)
    if len(entries) < size:
        grid.put(slice(len(entries), None), _UNUSED)
    return grid


def _table(call: PeriodsCall, x: float | None) -> RowTable:
    names = [name for name, traits in PERIOD_MEASURES.items() if x is not None or not traits.x]
    columns: dict[str, list[Any]] = dict(call.columns(names, x))
    shares = [columns[name] for name in names if PERIOD_MEASURES[name].unit == "share"]
    worst = [
        max((row for row in rows if isinstance(row, Estimate)), key=_error, default=rows[0])
        for rows in zip(*shares, strict=True)
    ]
    columns["error"] = [row.error if isinstance(row, Estimate) else row for row in worst]
    columns["method"] = [row.method if isinstance(row, Estimate) else row.reason for row in worst]
    size = len(call.leading) if len(call.leading) <= MAX_PADDED_ROWS else len(worst)
    return RowTable({name: _cells(entries, size) for name, entries in columns.items()})


def _error(row: Estimate) -> float:
    return row.error


def over_time(measure: str, x: float | None, **given: Any) -> Answer:
    """One measure beside the periods, or the table of them all."""
    call = PeriodsCall(**given)
    if measure == "all":
        return _table(call, x)
    if PERIOD_MEASURES[measure].x:
        PERIOD_MEASURES[measure].required_x(measure, x)
    cells = _cells(call.columns([measure], x)[measure], len(call.leading))
    if call.leading.shape:
        return cells.reshaped(call.leading.shape)
    if isinstance(value := cells.at(0), QueueError):
        raise reworded(value, value.reason)
    return value


def over_time_remark(measure: str, x: float | None, **given: Any) -> str:
    """The method, and the largest error among the periods."""
    if measure == "all":
        return "The table gives each period's method, and the largest error among its shares."
    column = PeriodsCall(**given).columns([measure], x)[measure]
    rows = [row for row in column if isinstance(row, Estimate)]
    worst = max([row for row in rows if row.basis is not Basis.BOUND] or rows, key=_error)
    return worst.accuracy + (" That is the largest among the periods." if len(column) > 1 else "")
