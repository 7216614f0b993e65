"""A report with a row for each interval."""

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.directions import inbound_only, outward_rows
from xlfuncs.planner.exports.history import (
    DEFAULT_MINUTES,
    FEWEST_FOR_MEAN,
    History,
    binned,
    implausible,
)
from xlfuncs.planner.exports.moments import Moments
from xlfuncs.planner.exports.numbers import COUNTS, TIMES, NumberReader
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.stacks import rows_to_add
from xlfuncs.planner.exports.vocabulary import english, meaning
from xlfuncs.queueing.numerics.arrays import Floats

_NAMED_MINUTES = {meaning("half hour"): 30, meaning("quarter hour"): 15, meaning("hour"): 60}
_TOTAL_WAITS = (meaning("answer wait time"), meaning("delay aban time"))
_LONG_INTERVAL = 120
"""Minutes past which an interval hides the peaks within it."""


def from_report(
    rows: Records,
    columns: Columns,
    moments: Moments,
    numbers: NumberReader,
    options: Options,
    account: Account,
) -> History:
    """Add up a report's rows by interval, and estimate the patience from its mean waits."""
    if options.abandoned or options.ignore or options.answered:
        raise account.stop(
            "--abandoned and --ignore are for call logs. For a report use --abandons."
        )
    account.say(READ, "The file is a report with a row for each interval.")
    starts = np.round(moments.seconds / 60)
    kept = rows_to_add(rows, starts, columns, moments.calendar, account)
    if direction := columns.first("direction"):
        outward = outward_rows(rows.columns[direction.place], direction.header)
        kept &= inbound_only(outward, rows.lines, rows, direction, columns.chosen, account)
    roles = [role for role in COUNTS + TIMES if role in columns or role == "handle"]
    values = {role: numbers.read(role)[kept] for role in roles}
    rows, starts, handle = rows.only(kept), starts[kept], values["handle"]

    calls = _offered(rows, values["calls"], handle * ("handle" in columns), account)
    cells = rows.columns[columns["calls"][0].place]
    marked = cells.words(lambda text: len(text) > 2) & (calls == 0)
    account.rows(CHECK, "Counts such as n/a or #DIV/0!, which are taken for 0", rows.lines[marked])
    abandons = values.get("abandons", 0 * calls)
    abandons = np.where((abandons >= 0) & (abandons <= calls), abandons, 0.0)
    handled = values.get("handled", calls - abandons)
    handled = np.where(calls > 0, np.where(handled >= 0, handled, calls - abandons), 0.0)
    if "handle" in columns and _is_total(columns, handle, handled, options, account):
        handle = handle / np.where(handled > 0, handled, np.nan)
    numbers.require_usual(handle)
    odd = implausible(handle) & (calls > 0)
    account.rows(LEFT_OUT, "Negative, unreadable or implausibly long handle times", rows.lines[odd])
    handle[odd] = np.nan

    own = _own_minutes(starts, moments.length, columns, options, account)
    minutes = options.interval or own
    if minutes % own:
        raise account.stop(
            f"its intervals last {own} minutes, so --interval must be a multiple of that."
        )
    if own > _LONG_INTERVAL:
        account.say(
            CHECK, f"Intervals of {own / 60:g} hours hide the peaks, which need more agents."
        )
    weights, origin = np.where(handled > 0, handled, np.nan_to_num(calls)), 60 * (starts[0] % own)
    history = binned(
        account,
        60 * starts,
        minutes,
        calls,
        handle,
        weights,
        calendar=moments.calendar,
        origin=origin,
    )
    missing = len(history.calls) - len(np.unique((starts - origin / 60) // minutes))
    account.say(ASSUMED, "Intervals that the report lacks have no calls.", missing)
    if "abandons" in columns:
        history.abandoned = float(abandons.sum())
    history.mean_patience = _patience(
        columns, values, np.nan_to_num(calls), handled, abandons, account
    )
    return history


def _offered(rows: Records, calls: Floats, handle: Floats, account: Account) -> Floats:
    """The calls that each row adds. NaN where the count is not known."""
    unknown = (calls < 0) | (calls > 1e9) | (np.isnan(calls) & (handle > 0))
    account.rows(
        LEFT_OUT, "Counts of calls that are negative, missing or unreadable", rows.lines[unknown]
    )
    account.rows(ASSUMED, "Blank counts of calls are 0", rows.lines[np.isnan(calls) & ~unknown])
    # A count of 1 may be a row for each call, and two calls can be alike.
    repeated = rows.repeats() & (calls > 1)
    account.rows(LEFT_OUT, "Rows that repeat another exactly", rows.lines[repeated])
    return np.where(repeated, 0.0, np.where(unknown, np.nan, np.nan_to_num(calls)))


def _is_total(
    columns: Columns, handle: Floats, handled: Floats, options: Options, account: Account
) -> bool:
    """Whether the handle time is an interval's total, or its mean."""
    column, good = columns["handle"][0], (handle > 0) & (handled > 0)
    # Five9's and Cisco's exports, known by their other columns, have a total called "handle time".
    vendor = any(c.meaning & {"half", "quarter"} for c in columns["time"]) or any(
        english(c.header) == {"calls", "handled"} for c in columns["handled"]
    )
    if options.handle_is:
        total = options.handle_is == "total"
    elif column.meaning & {"avg", "total"} or not good.any():
        total = "avg" not in column.meaning and "total" in column.meaning
    elif (shown := _grows_with_calls(handle[good], handled[good])) is not None:
        total = shown
    elif vendor and english(column.header) == {"handle", "time"}:
        total = True
    else:
        total = bool(np.median(handle[good]) > 1200)
        account.ask(
            f'"{column.name}" is ambiguous: it could be the total or the mean of an interval.'
            " Settle it with --handle-is total or --handle-is average.",
            ("--handle-is", "total" if total else "average"),
            candidates=[str(column), *map(str, columns["calls"])],
        )
    what = "total, which is divided by the calls answered" if total else "mean"
    account.say(ASSUMED, f"{column.name} is each interval's {what}.")
    return total


def _grows_with_calls(handle: Floats, handled: Floats) -> bool | None:
    """Whether the numbers grow with the calls, as a total does. None if that is not clear."""
    if (handled == 1).all() or np.median(handle / handled) < 10 <= np.median(handle) <= 3600:
        return False
    if np.median(handle) > 7200 and 10 <= np.median(handle / handled) <= 3600:
        return True
    as_mean, as_total = (
        np.subtract(*np.percentile(np.log(v), [80, 20])) for v in (handle, handle / handled)
    )
    if len(handle) < 4 or max(as_mean, as_total) < max(0.2, 1.5 * min(as_mean, as_total)):
        return None
    return bool(as_total < as_mean)


def _own_minutes(
    starts: Floats, length: float | None, columns: Columns, options: Options, account: Account
) -> int:
    """The length of the report's intervals."""
    gaps = np.diff(np.unique(starts)).astype(int)
    step = int(np.gcd.reduce(gaps)) if gaps.size else 0
    named = next((_NAMED_MINUTES.get(column.meaning) for column in columns["time"]), None)
    # "Hora" may head half-hours.
    stated = round(length / 60) if length else named if named and not step % named else None
    minutes = stated or step or options.interval or DEFAULT_MINUTES
    usual = int(np.bincount(np.minimum(gaps, 1441)).argmax()) if gaps.size else minutes
    if step % minutes or (not stated and minutes < min(usual, 5)) or minutes > 1440 or minutes < 1:
        raise account.stop(
            "its rows do not start at even steps of a day or less. If each row is one call, add"
            " --calls none."
        )
    if not stated and usual != minutes and np.mean(gaps == minutes) < 0.2 and not options.interval:
        account.ask(
            f"Most rows are {usual} minutes apart, but some start between, so the length of an"
            " interval is ambiguous. State it with --interval.",
            ("--interval", str(usual)),
        )
    account.say(ASSUMED, f"The report's intervals last {minutes} minutes.")
    return minutes


def _patience(
    columns: Columns,
    times: dict[str, Floats],
    calls: Floats,
    handled: Floats,
    abandons: Floats,
    account: Account,
) -> float | None:
    """The exponential mean: all the time waited, for each hang-up."""
    if "wait" not in times or abandons.sum() < FEWEST_FOR_MEAN:
        return None

    def total(role: str, count: Floats) -> Floats:
        is_total = columns[role][0].meaning in _TOTAL_WAITS
        each = times[role] / np.maximum(count, 1) if is_total else times[role]
        odd = implausible(each)
        account.say(LEFT_OUT, "Negative, unreadable or implausibly long waits.", int(odd.sum()))
        return np.where(odd, np.nan, np.nan_to_num(each) * count)

    if columns["wait"][0].meaning == meaning("avg wait"):
        waited = total("wait", calls)
    elif "abandon_wait" in times:
        waited = total("wait", handled) + total("abandon_wait", abandons)
    else:
        account.say(ASSUMED, "Those who hung up waited as long as those who were answered.")
        waited = total("wait", handled) * (handled + abandons) / np.maximum(handled, 1)
    count = abandons[waited >= 0].sum()
    mean = float(np.nansum(waited) / max(count, 1))
    if mean < 1 or count < FEWEST_FOR_MEAN:
        return None
    account.say(
        READ, f"Hang-ups, from which the exponential patience is {mean:.1f} s.", round(count)
    )
    return mean
