"""A report's counts: which are the calls offered and answered, and whether the others matter."""

import numpy as np

from xlfuncs.planner.exports import arithmetic
from xlfuncs.planner.exports.account import ASSUMED, CHECK
from xlfuncs.planner.exports.arithmetic import added, addends, agree, covers, is_total_of, spread
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.sample import Glance, shares_in
from xlfuncs.planner.exports.vocabulary import english

_OUTWARD = {"outbound", "internal", "out"}
_PARTS = {"answered", "handled", "aban", "completed", "hold", "forecast", "avg", "pos", *_OUTWARD}
"""Words for a count that is neither all the calls, nor calls that met some other end."""
_CALL_WORDS = {"calls", "offered", "received", "volume", "forecast", "inbound"}


def counts_of(found: Columns) -> list[Glance]:
    """The free columns that may count calls, largest first: not durations, nor totals of them."""
    numbers = [c for c in found.amounts() if c.is_numeric and not c.is_timed]
    every = numbers + found["calls"] + found["handled"]

    def is_time(column: Glance) -> bool:
        others = (c for c in every if column.usual > max(30 * c.usual, 300))
        return any(is_total_of(column.sizes, c.sizes) for c in others)

    return sorted((c for c in numbers if not is_time(c)), key=lambda c: -c.sizes.sum())


def is_steady(column: Glance) -> bool:
    """Whether it looks like a mean duration, which varies less over a day than the calls do."""
    return column.usual > 60 and bool(np.nanstd(column.amounts) < 0.17 * column.usual)


def _inbound(column: Glance, counts: list[Glance]) -> list[Glance]:
    """A count without the outbound calls that it includes."""
    parts = addends(column, counts)
    if inward := [part for part in parts if not part.meaning & _OUTWARD]:
        return inward if inward != parts else [column]
    outward = (c for c in counts if c.meaning == column.meaning | {"outbound"})
    return [next((column.minus(c) for c in outward if (c.sizes <= column.sizes).all()), column)]


def find_counts(found: Columns, *, is_sure: bool) -> None:
    """Settle the calls. Unless it `is_sure` to be a report, the file may prove to be a log."""
    counts, named = counts_of(found), found.roles.pop("calls", None)
    for role in ("handled", "abandons", "abandon_wait"):
        found.by_header(role)
    if named or found.known("offered"):
        found.choose("calls", [named] if named else [[c] for c in found.known("offered")])
    elif known := found.known("calls"):
        _from_calls(found, known, counts)
    elif "handled" in found:
        _from_answered(found, counts)
    else:
        _without_headers(found, counts, is_sure=is_sure)
    if "calls" in found and "handled" not in found.roles:
        _find_answered(found, [c for c in counts if not c.meaning & {"aban", *_OUTWARD}])
    elif "handled" in found and all("avg" in column.meaning for column in found.known("handle")):
        found.roles["handled"] = [c for part in found["handled"] for c in _inbound(part, counts)]


def _from_calls(found: Columns, known: list[Glance], counts: list[Glance]) -> None:
    """Settle the calls offered on a header such as "Calls", which may mean only some of them."""
    readings, lost = [_inbound(column, counts) for column in known], found["abandons"]
    calls, is_forecast = added(readings[0]), "forecast" in known[0].meaning
    share = added(lost) / np.maximum(calls + added(lost), 1)
    stated = (shares_in(column.field, column.header) for column in found.free())
    if lost and share.mean() > 0.05 and any(agree(shares, share, 0.0051) for shares in stated):
        readings, found.roles["handled"] = [readings[0] + lost], readings[0]
    for other in (c for c in counts if not c.meaning & _PARTS and c not in known):
        is_actual = is_forecast and spread(other.sizes, calls) < 0.4
        if is_actual or covers(other.sizes, added(readings[0])):
            readings.append([other])
    found.choose("calls", readings)


def _from_answered(found: Columns, counts: list[Glance]) -> None:
    """Settle the calls offered where only their parts have known headers."""
    parts = [c for part in found["handled"] + found["abandons"] for c in _inbound(part, counts)]
    explained = _PARTS if "abandons" in found else _PARTS - {"aban"}
    others = [c for c in counts if not c.meaning & explained and c not in found.used() + parts]
    wholes = [column for column in others if covers(column.sizes, added(parts))]
    for whole in (*wholes, *(c for c in others if agree(c.sizes, added(parts)))):
        if parts[0] in addends(whole, counts) or whole not in wholes:
            found.roles["calls"] = _inbound(whole, counts)
            return
    if "abandons" not in found and _find_share(found, added(parts)):
        found.roles["calls"] = parts
        return
    lost = [c for c in others if c.sizes.sum() < added(parts).sum() and not is_steady(c)]
    readings = [parts, *([whole] for whole in wholes), *([*parts, column] for column in lost)]
    found.choose("calls", readings, "Some calls may have been neither answered nor abandoned. ")


def _find_share(found: Columns, answered: np.ndarray) -> bool:
    """Look for the share of calls abandoned, or answered, from which the calls offered follow."""
    for column in found.free():
        shares = shares_in(column.field, column.header)
        kept = shares if np.nansum(shares - 0.5) > 0 else 1 - shares
        offered = answered / np.where(kept > 0, kept, np.nan)
        is_whole = len(np.unique(shares)) > 5 and agree(offered, np.round(offered), 0.06)
        by_words = column.meaning - {"avg", "offered"} in ({"aban", "level"}, {"answered", "level"})
        if np.isfinite(shares).any() and (is_whole or by_words):
            found.settle("answered_share", column)
            return True
    return False


def _without_headers(found: Columns, counts: list[Glance], *, is_sure: bool) -> None:
    """Settle the calls offered by arithmetic: they are the sum of other counts, or the only one."""
    varied = [c for c in counts if not is_steady(c)] or counts
    varied = [c for c in varied if not c.meaning & _PARTS - {"forecast"}]
    wholes = [column for column in varied if addends(column, counts)]
    named = [column for column in varied if english(column.header) & _CALL_WORDS]
    largest = [c for c in varied if not any(covers(other.sizes, c.sizes) for other in varied)]
    likely = [*(wholes or named or largest)]
    likely += [c for c in varied if likely and c not in likely and covers(c.sizes, likely[0].sizes)]
    # Durations add up too, but do not follow the day as calls do.
    daily = [c for c in varied if arithmetic.moves_with(c.sizes[1:], c.sizes[:-1])]
    likely += daily if wholes and wholes[0].usual > 60 and wholes[0] not in daily else []
    if len(likely) == 1 and wholes and all(c.is_timed or c in counts for c in found.amounts()):
        # A large part that goes its own way may be outbound calls, and no total time tells.
        most, *rest = addends(likely[0], counts)
        is_large = bool(added(rest).sum() > 0.3 * most.sizes.sum())
        likely += [most] * (is_large and not arithmetic.moves_with(added(rest), most.sizes))
    if len(likely) == 1 and not wholes and _find_share(found, likely[0].sizes):
        found.roles["calls"] = likely
        return
    has_handle = found.known("handle") or "handle" in found.roles
    if len(likely) == 1 and (wholes or (len(counts) == 1 and (named or (is_sure and has_handle)))):
        found.roles["calls"] = _inbound(likely[0], counts)
        why = "the sum of other counts" if wholes else "the only count"
        text = f"{likely[0].name}, {why}, is taken for calls offered."
        found.account.say(ASSUMED if named or wholes else CHECK, text)
        return
    found.roles["calls"] = (likely or counts)[:1] if is_sure else []
    text = (
        "The rows start on round times, as in an interval report. Name its count of calls"
        " offered with --calls, or write --calls none if each row is one call."
    )
    found.ask("calls", text, counts, likely[0].name if is_sure and len(likely) == 1 else "COLUMN")


def _find_answered(found: Columns, counts: list[Glance]) -> None:
    """Settle the calls answered by arithmetic: a total time is of them, or they are most calls."""
    calls = added(found["calls"])
    times = found["handle"] + [c for c in found.amounts() if c not in counts]
    parts = [column for column in counts if covers(calls, column.sizes)]
    likely = [pair[1] for total in times if (pair := arithmetic.factors(total, times + counts))]
    likely += addends(found["calls"][0], counts)[:1]
    for total in sorted((column.sizes for column in times), key=sum)[-1:]:
        spreads = {part: spread(total, part.sizes) for part in parts}
        steadier = [c for c in parts if spreads[c] < min(spread(total), spread(total, calls))]
        likely += sorted(steadier, key=spreads.__getitem__)
    found.settle("handled", next((column for column in likely if column in parts), None))
