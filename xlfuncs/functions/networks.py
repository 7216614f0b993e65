"""The kernels of the network functions: from names and tables to the mathematics, and back."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np

from xlfuncs.cells.grid import Grid
from xlfuncs.errors import DomainError, InputError, QueueError
from xlfuncs.functions.declaration import Answer, NoFiniteValue, RowTable
from xlfuncs.functions.network_tables import Table, in_cell, network_of, place_of
from xlfuncs.functions.threads import on_all_cores
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws.flows import in_use
from xlfuncs.queueing.laws.network import (
    NETWORK_MEASURES,
    QUEUE_MEASURES,
    TOTAL_MEASURES,
    Network,
    Question,
)
from xlfuncs.queueing.numerics.compiler import is_compiled
from xlfuncs.queueing.solvers.network import Column, require_sound, solve
from xlfuncs.queueing.solvers.network_design import Found, NetworkGoal, cheapest, shown

_STRANDED = NoFiniteValue(
    "The periods end without servers or stock for it, so customers who never give up may wait for"
    " ever. Keep a server in the last period, or give a patience.",
    "periods",
)


def _subjects(network: Network, measure: str) -> dict[int | None, str]:
    """Each queue or pool that has this measure, by its place. None is all customers."""
    queues, used = network.queues, in_use(network)
    if measure == "utilisation":
        return {place: pool.name for place, pool in enumerate(network.pools)}
    if measure in TOTAL_MEASURES:
        entries: dict[int | None, str] = {place: queues[place].name for place in network.entries}
        return {None: "", **entries} if entries else {}
    return {
        q: queues[q].name for q in sorted(used) if measure == "throughput" or not queues[q].backlog
    }


def _question(network: Network, measure: str, name: str | None, x: float | None) -> Question:
    traits, is_total = NETWORK_MEASURES[measure], measure in TOTAL_MEASURES
    x = traits.required_x(measure, x) if traits.x else None
    noun, things = (
        ("pool", network.pools) if measure == "utilisation" else ("queue", network.queues)
    )
    names = [thing.name for thing in things]
    if name is None and not is_total and len(names) > 1:
        raise InputError(
            f"It is blank, but {measure} is of one {noun}: {', '.join(names[:12])}.", "name"
        )
    place = place_of(name, names, noun) if name is not None else None if is_total else 0
    if is_total and place not in (None, *network.entries):
        raise DomainError(
            f"Nobody enters {name} from outside, and {measure} follows customers from where they"
            " enter. Name such a queue, or leave it blank for all.",
            "name",
        )
    if is_total and not network.entries:
        raise DomainError(f"Nobody enters from outside, so there is no {measure}.", "measure")
    if (
        noun == "queue"
        and place is not None
        and network.queues[place].backlog
        and measure != "throughput"
    ):
        raise DomainError(f"{names[place]} is a backlog, so it has only a throughput.", "measure")
    return Question(measure, place, x)


def _column(network: Network, question: Question) -> Column:
    column = solve(network, question)
    return [
        _STRANDED if isinstance(row, Estimate) and math.isinf(row.value) else row for row in column
    ]


def _table(network: Network, name: str | None, x: float | None) -> RowTable:
    """Every measure of every queue and pool. Those that need an x are listed if there is one."""
    if name is not None:
        raise InputError('"all" covers every queue and pool, so leave the name blank.', "name")
    require_sound(network)
    wanted = [
        m
        for m, traits in NETWORK_MEASURES.items()
        if not traits.x or (traits.x == "time" and x is not None)
    ]
    asked = [
        (0 if m in QUEUE_MEASURES else 1 if m == "utilisation" else 2, place, who, m)
        for m in wanted
        for place, who in _subjects(network, m).items()
    ]
    rows: list[tuple[Any, ...]] = []
    for _, place, who, measure in sorted(
        asked, key=lambda row: (row[0], -1 if row[1] is None else row[1])
    ):
        question = Question(measure, place, x if NETWORK_MEASURES[measure].x else None)
        for period, row in enumerate(_column(network, question), 1):
            cells = (row, "", row.reason) if isinstance(row, QueueError) else row[:3]
            rows.append((float(period), who, measure, *cells))
    headings = ("period", "name", "measure", "value", "error", "method")
    columns = dict(zip(headings, map(_grid, zip(*rows, strict=True)), strict=True))
    return RowTable({k: v for k, v in columns.items() if network.day or k != "period"}, "value")


def _grid(cells: tuple[Any, ...]) -> Grid:
    grid = Grid.of_numbers(np.zeros(len(cells)))
    for place, cell in enumerate(cells):
        grid.put(place, float(cell) if isinstance(cell, float) else cell)
    return grid


def answer(measure: str, name: str | None, x: float | None, **tables: Any) -> Answer:
    """One measure, as a value for a steady state or a column for periods. Or the table "all"."""
    network = network_of(**tables)
    if measure == "all":
        return _table(network, name, x)
    column = _column(network, _question(network, measure, name, x))
    cells = [row.value if isinstance(row, Estimate) else row for row in column]
    if network.day:
        return cells
    if isinstance(cells[0], QueueError):
        raise cells[0].with_traceback(None)
    return cells[0]


def remark(measure: str, name: str | None, x: float | None, **tables: Any) -> str:
    """The method, and the error: for periods, the largest."""
    if measure == "all":
        return "The table gives the method and the error of each measure."
    network = network_of(**tables)
    column = _column(network, _question(network, measure, name, x))
    if not (rows := [row for row in column if isinstance(row, Estimate)]):
        return ""
    worst = max(rows, key=lambda row: (row.basis is not Basis.BOUND, row.error))
    words = worst.accuracy + " That is the largest among the periods." * (network.periods > 1)
    is_slow = worst.basis is Basis.SIMULATION and not is_compiled()
    return words + " Numba is not installed, so simulation is far slower." * is_slow


def _targets(network: Network, rows: Table) -> Iterator[NetworkGoal]:
    """A row without a name is for every queue or pool that has its measure."""
    for row in rows:
        cells = dict(row.cells)
        measure, value, name, x = (cells[column] for column in ("measure", "target", "name", "x"))
        traits = NETWORK_MEASURES[measure]
        with in_cell("targets", row, "target"):
            if traits.unit == "share" and value > 1:
                raise DomainError(f"It is {value:g}, but {measure} is a share, from 0 to 1.")
            if value == (1 if traits.floor else 0) and (traits.unit == "share" or not value):
                raise DomainError(
                    f"No number of servers can promise a {measure} of exactly {value:g}. Allow a"
                    " little."
                )
        with in_cell("targets", row, "x"):
            x = traits.required_x(measure, x) if traits.x else None
        with in_cell("targets", row, "name"):
            is_each = name is None and measure not in TOTAL_MEASURES
            subjects = _subjects(network, measure)
            for who in (subjects.values() if is_each else []) or [name]:
                question = _question(network, measure, who, x)
                if question.place not in subjects:
                    raise DomainError("Nobody can reach that queue, so it can have no target.")
                words = f"The target of {value:.12g} for {measure}" + (f" of {who}" if who else "")
                yield NetworkGoal(question, value, words)


@lru_cache(maxsize=32)
def _search(
    queues: Table, pools: Table, targets: Table, periods: Table | None
) -> Found | QueueError:
    network = network_of(queues, pools, periods, staffed=False)
    try:
        return cheapest(
            network, list(_targets(network.staffed(repeat(MAX_SERVERS)), targets)), on_all_cores
        )
    except QueueError as error:
        return error.with_traceback(None)


def servers(queues: Table, pools: Table, targets: Table, periods: Table | None) -> Answer:
    """The servers of each pool."""
    if isinstance(found := _search(queues, pools, targets, periods), QueueError):
        raise found.with_traceback(None)
    return list(map(float, found.servers))


def servers_remark(queues: Table, pools: Table, targets: Table, periods: Table | None) -> str:
    """What the search found, and what it could not rule out."""
    found = _search(queues, pools, targets, periods)
    assert isinstance(found, Found)
    words = [
        f"Of {found.tried:,} designs tried, {shown(found.servers)} is the cheapest that passed, and"
        " passed again."
    ]
    if not found.is_clear:
        words.append("It meets a target only within the noise of the simulation.")
    if found.in_doubt:
        listed = ", ".join(map(shown, found.in_doubt[:3]))
        words.append(f"A cheaper design could not be ruled out: {listed}.")
    if found.is_cut_short:
        words.append("The search reached its limit of work, so a cheaper design may exist.")
    return " ".join(words)
