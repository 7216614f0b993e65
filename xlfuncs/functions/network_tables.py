"""The tables that describe a network: their columns, and the names that tie them together."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.laws import Arrivals, Patience, Service
from xlfuncs.cells.tables import Name, Names, OrWord, Row, Rows
from xlfuncs.cells.text import nearest_hint, plain_name, quoted, read_number
from xlfuncs.errors import DomainError, InputError, QueueError, reworded
from xlfuncs.limits import MAX_ROOM, MAX_SERVERS
from xlfuncs.queueing.laws import NEVER, arrivals_law, patience_law, service_law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.network import (
    NETWORK_MEASURES,
    Day,
    Network,
    Pool,
    Routes,
    Station,
    place_in_table,
)
from xlfuncs.queueing.solvers.network import MAX_POOLS, MAX_QUEUE_PERIODS, MAX_QUEUES

Table = tuple[Row, ...]

_SAME, _BACKLOG = "same", "backlog"
_SERVERS = Number(most=MAX_SERVERS, whole=True)
_MOST_REPEATS = 1_000_000
_BETWEEN = re.compile(r";|,(?![0-9])")
_AS_IN = 'Write them as in "doctor 70%; nurse 20%".'
_WITH_SHARE = re.compile(r"(.*?)[\s:=]+([0-9.,]+(?:[eE]-?[0-9]+)?\s*%?)")


def _limit(kind: Number) -> OrWord:
    return OrWord(kind, "unlimited", None)


_REPEATS = Number(least=1, most=_MOST_REPEATS, whole=True)
_LAW = "A mean, or a law such as gamma(20,10)."
QUEUES = Rows(
    Arg("name", Name(), "What the other cells call it."),
    Arg("arrivals", OrWord(Arrivals(), _BACKLOG, _BACKLOG), "A rate from outside, or backlog.", 0),
    Arg("service", Service(), f"The time for one attempt. {_LAW}"),
    Arg("patience", OrWord(Patience(), _SAME, _SAME), f"{_LAW} Or never, or same.", "never"),
    Arg("rule", Choice("wait", "hold", "timeout"), "wait, hold or timeout.", "wait"),
    Arg("pools", Names(), "Who serves it, in order of preference: sales; both", None),
    Arg("priority", Number(least=-MAX_MAGNITUDE, most=MAX_MAGNITUDE), "The lowest goes first.", 1),
    Arg("reserve", _SERVERS, "It starts only while more servers than this are idle.", 0),
    Arg("room", _limit(Number(most=MAX_ROOM, whole=True)), "Places to wait.", None),
    Arg("success", Number(most=1), "The chance that an attempt works.", 1),
    Arg("attempts", _REPEATS, "The most that one visit gets.", 1),
    Arg("next", Names(), "Where the served go: doctor 70%; nurse 20%", None),
    Arg("if_lost", Names(), "Where the lost go. Its own name is a retry.", None),
    Arg("delay", Patience(), f"The time to get here from a queue. {_LAW}", 0),
    Arg("visits", _limit(_REPEATS), "The most by one customer.", None),
    most=MAX_QUEUES,
)
POOLS = Rows(
    Arg("name", Name(), "What the other cells call it."),
    Arg("servers", _SERVERS, "Leave it blank if the periods give them.", None),
    Arg("cost", Number(least=1 / MAX_MAGNITUDE, most=MAX_MAGNITUDE), "Of one server.", 1),
    Arg("stock", _limit(Number(most=MAX_ROOM)), "Attempts for each server, in all.", None),
    most=MAX_POOLS,
)
PERIODS = Rows(
    Arg("length", Number(least=1 / MAX_MAGNITUDE, most=MAX_MAGNITUDE), "How long it lasts."),
    families=(
        Arg("arrivals", Number(most=MAX_MAGNITUDE), "", default=None),
        Arg("servers", _SERVERS, "", default=None),
    ),
    most=MAX_QUEUE_PERIODS,
)
TARGETS = Rows(
    Arg("measure", Choice(*NETWORK_MEASURES), ""),
    Arg("target", Number(most=MAX_MAGNITUDE), ""),
    Arg("name", Name(), "", default=None),
    Arg("x", Number(most=MAX_MAGNITUDE), "", default=None),
    most=MAX_QUEUES + MAX_POOLS,
)


@contextmanager
def in_cell(table: str, row: Row, column: str) -> Iterator[None]:
    """Gives any refusal inside it the place of this cell."""
    try:
        yield
    except QueueError as error:
        where = place_in_table(row.number, dict(row.cells).get("name") or "", column)
        fault = reworded(error, where + error.reason)
        fault.argument = table
        raise fault from None


def place_of(name: str, names: list[str], noun: str) -> int:
    """Where a name stands among those of the queues or the pools. Case does not matter."""
    plain = list(map(plain_name, names))
    if plain_name(name) not in plain:
        hint = nearest_hint(name, tuple(names)) or f" The {noun}s are {', '.join(names[:12])}."
        raise InputError(f"There is no {noun} {quoted(name)}.{hint}", "name")
    return plain.index(plain_name(name))


def _names(table: str, rows: Table) -> list[str]:
    names: list[str] = []
    for row in rows:
        name = dict(row.cells)["name"]
        with in_cell(table, row, "name"):
            if plain_name(name) in map(plain_name, names):
                raise InputError("An earlier row has the same name. Give each its own.")
            if ";" in name:
                raise InputError("A name cannot hold a semicolon, which separates names.")
        names.append(name)
    return names


def _parts(text: str, names: list[str]) -> list[str]:
    """The entries of a list. Commas also separate them, unless a name has one."""
    parts = text.split(";") if any("," in name for name in names) else _BETWEEN.split(text)
    return [part.strip() for part in parts if part.strip()]


def _routes(text: str | None, names: list[str], backlogs: list[int]) -> Routes:
    """Reads "doctor 70%; nurse 20%"."""
    shares: dict[int | None, float] = {}
    known = list(map(plain_name, names))
    for part in _parts(text or "", names):
        match = None if plain_name(part) in known else _WITH_SHARE.fullmatch(part)
        if match and not match[2].endswith("%") and plain_name(match[1]) not in (*known, "out"):
            match = None  # the number is then part of a name that is wrong
        name, share = (match[1], read_number(match[2])) if match else (part, 1.0)
        if "%" in name and plain_name(name) not in known:
            raise InputError(f"{quoted(part)} is not a queue and then its share. {_AS_IN}")
        is_out = plain_name(name) == "out" and "out" not in known
        to = None if is_out else place_of(name, names, "queue")
        if to in backlogs:
            raise InputError(f"{quoted(name)} is a backlog, so nobody can be sent to it.")
        shares[to] = shares.get(to, 0.0) + share
    if (total := sum(shares.values())) > 1 + 1e-9:
        raise DomainError(f"Its shares add up to {100 * total:.6g}%, which is over 100%. {_AS_IN}")
    return tuple((to, share) for to, share in shares.items() if to is not None and share)


def _station(row: Row, names: list[str], pools: list[str], backlogs: list[int]) -> Station:
    cells: dict[str, Any] = dict(row.cells)
    with in_cell("queues", row, "pools"):
        if not cells["pools"] and plain_name(cells["name"]) not in map(plain_name, pools):
            raise InputError(
                "Nobody serves it: it names no pools, and no pool has its name."
                + nearest_hint(cells["name"], tuple(pools))
            )
        wanted = _parts(cells["pools"] or "", pools) or [cells["name"]]
        served_by = tuple(dict.fromkeys(place_of(name, pools, "pool") for name in wanted))
    ways = {}
    for column in ("next", "if_lost"):
        with in_cell("queues", row, column):
            ways[column] = _routes(cells[column], names, backlogs)
    with in_cell("queues", row, "delay"):
        if (delay := patience_law(cells["delay"])).never:
            raise DomainError("A delay must end.")
    is_backlog = cells["arrivals"] == _BACKLOG
    return Station(
        service=service_law(cells["service"]),
        patience=None if cells["patience"] == _SAME else patience_law(cells["patience"]),
        rule=cells["rule"],
        room=None if cells["room"] is None else int(cells["room"]),
        arrivals=NEVER if is_backlog else arrivals_law(cells["arrivals"]),
        backlog=is_backlog,
        pools=served_by,
        priority=cells["priority"],
        reserve=int(cells["reserve"]),
        success=cells["success"],
        attempts=int(cells["attempts"]),
        next=ways["next"],
        if_lost=ways["if_lost"],
        delay=delay,
        visits=None if cells["visits"] is None else int(cells["visits"]),
        name=cells["name"],
        row=row.number,
    )


def _pool(row: Row, start: str | None) -> Pool:
    cells = dict(row.cells)
    with in_cell("pools", row, "stock"):
        if cells["stock"] is not None and start != "empty":
            raise DomainError(
                'A stock runs out, so it has no steady state. It needs periods that start "empty".'
            )
    servers = None if cells["servers"] is None else int(cells["servers"])
    stock = math.inf if cells["stock"] is None else cells["stock"]
    return Pool(servers, stock, cells["cost"], cells["name"], row.number)


def _day(rows: Table, queues: tuple[Station, ...], pools: tuple[Pool, ...], start: str) -> Day:
    if (size := len(rows) * max(len(queues), len(pools))) > MAX_QUEUE_PERIODS:
        raise DomainError(
            f"The periods times the queues or pools make {size:,}, and the limit is"
            f" {MAX_QUEUE_PERIODS:,}. Use fewer, longer periods.",
            "periods",
        )
    lines = [dict(row.cells) for row in rows]
    found: dict[str, dict[int, tuple[Any, ...]]] = {"arrivals": {}, "servers": {}}
    for column in (name for name in lines[0] if name != "length"):
        family, _, name = column.partition(" ")
        cells = [line[column] for line in lines]
        things, noun = (queues, "queue") if family == "arrivals" else (pools, "pool")
        try:
            place = place_of(name, [thing.name for thing in things], noun)
        except InputError as error:
            raise InputError(
                f"The header, column {family} {name}: {error.reason}", "periods"
            ) from None
        if all(cell is None for cell in cells):
            continue
        # A blank cell stays as in the other tables.
        usual: float | None = (
            pools[place].servers if noun == "pool" else _poisson_rate(queues[place])
        )
        if None in cells:
            with in_cell("periods", rows[cells.index(None)], f"{family} {name}"):
                if usual is None:
                    raise InputError(f"It is blank, and the {noun} has no number of its own.")
        if noun == "queue" and queues[place].backlog:
            raise InputError(
                f"The header, column {family} {name}: A backlog has no arrivals.", "periods"
            )
        kind = float if noun == "queue" else int
        found[family][place] = tuple(
            kind(usual or 0) if cell is None else kind(cell) for cell in cells
        )
    rates, servers = (tuple(sorted(found[family].items())) for family in ("arrivals", "servers"))
    return Day(tuple(line["length"] for line in lines), rates, servers, repeat=start == "repeat")


def _poisson_rate(queue: Station) -> float | None:
    return (
        1 / queue.arrivals.mean
        if queue.arrivals == NEVER or queue.arrivals.family == "exp"
        else None
    )


@lru_cache(maxsize=64)
def network_of(
    queues: Table,
    pools: Table,
    periods: Table | None = None,
    start: str = "empty",
    *,
    staffed: bool = True,
) -> Network:
    """The network that the tables describe. If `staffed`, every pool must have its servers."""
    names, pool_names = _names("queues", queues), _names("pools", pools)
    backlogs = [place for place, row in enumerate(queues) if ("arrivals", _BACKLOG) in row.cells]
    stations = tuple(_station(row, names, pool_names, backlogs) for row in queues)
    teams = tuple(_pool(row, start if periods else None) for row in pools)
    network = Network(stations, teams, _day(periods, stations, teams, start) if periods else None)
    for place, (row, queue) in enumerate(zip(queues, stations, strict=True)):
        with in_cell("queues", row, "patience"):
            if queue.patience is None and (queue.backlog or any(network.rates(place))):
                raise InputError(
                    'It is "same", but those who come from outside bring no deadline. Give a'
                    " patience here, and same in the queues that follow."
                )
    if staffed and network.unstaffed:
        with in_cell("pools", pools[network.unstaffed[0]], "servers"):
            raise InputError("It is blank. Enter a number, or let NETWORK_SERVERS find one.")
    return network
