"""A report with a row for each interval."""

import numpy as np

from xlfuncs.planner.exports import directions, history, queues, stacks
from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.arithmetic import added, is_total_of, spread
from xlfuncs.planner.exports.columns import COUNTS, TIMES, Columns, spelled
from xlfuncs.planner.exports.history import DEFAULT_MINUTES, FEWEST_FOR_MEAN, Arrivals, History
from xlfuncs.planner.exports.moments import Moments
from xlfuncs.planner.exports.numbers import NumberReader
from xlfuncs.planner.exports.records import Field, Records
from xlfuncs.planner.exports.sample import Glance, shares_in
from xlfuncs.planner.exports.starts import NO_TIME_OF_DAY
from xlfuncs.planner.exports.vocabulary import meaning
from xlfuncs.queueing.numerics.arrays import Floats, Mask

_NAMED_MINUTES = {meaning("half hour"): 30, meaning("quarter hour"): 15, meaning("hour"): 60}
_TOTAL_WAITS = (meaning("answer wait time"), meaning("delay aban time"), meaning("total wait"))
_LONG_INTERVAL = 120
"""Minutes past which an interval hides the peaks within it."""


def from_report(rows: Records, moments: Moments, weights: Floats, numbers: NumberReader) -> History:
    """Add up a report's rows by interval, and estimate the patience from its mean waits."""
    columns, options, account = numbers.columns, numbers.options, numbers.account
    if options.abandoned or options.ignore or options.answered:
        raise account.stop("--abandoned and --ignore are for logs. For a report use --abandons.")
    account.say(READ, "The file is a report with a row for each interval.")
    starts = np.round(moments.seconds / 60)
    # In the hour that repeats, the offsets tell a queue's two rows apart.
    apart = np.where(weights < 1, np.nan_to_num(moments.offsets) / 1e6, 0)
    shares, label = stacks.rows_to_add(rows, starts + apart, columns, moments.calendar)
    outward = directions.outward_rows(rows, columns.first("direction"))
    kept = (shares > 0) & directions.inbound_only(outward, rows.lines, rows, columns)
    numbers.rows = rows = rows.only(kept)
    starts, weights = starts[kept], np.minimum(weights, shares)[kept]
    values = {role: numbers.read(role) for role in COUNTS + TIMES if role in columns}

    calls = _offered(rows, columns, values)
    abandons = values.get("abandons", 0 * calls)
    abandons = np.where((abandons >= 0) & (abandons <= calls), abandons, 0.0)
    handled = values.get("handled", calls - abandons)
    handled = np.where(calls > 0, np.where(handled >= 0, handled, calls - abandons), 0.0)
    handle = _mean_handle(numbers, handled, values.get("held"))
    odd = history.implausible(handle) & (calls > 0)
    account.rows(LEFT_OUT, "Negative, unreadable or implausibly long handle times", rows.lines[odd])
    handle[odd] = np.nan

    own = _own_minutes(starts, moments.length, columns)
    if columns.gives_ends:
        account.say(ASSUMED, "The times are the ends of the intervals.")
        starts = starts + (starts % 5 == 4) - own  # 9:29 stands for 9:30
    minutes, origin = options.interval or own, 60 * (starts[0] % own)
    if minutes % own:
        raise account.stop(f"its intervals last {own} minutes: make --interval a multiple of that.")
    if own > _LONG_INTERVAL:
        account.say(CHECK, f"Intervals of {own / 60:g} hours hide peaks that need more agents.")
    label = columns.first("queue") or label
    names = rows[label] if label else Field([""], np.zeros(len(rows), dtype=int))
    blank = _from_neighbours(handle, starts, names) & (calls > 0)
    account.rows(ASSUMED, "Rows with no handle time take their neighbours'", rows.lines[blank])
    timed, calendar = np.where(handled > 0, handled, np.nan_to_num(calls)), moments.calendar
    arrivals = Arrivals(60 * starts, calls * weights, handle, timed, minutes, calendar, origin)
    is_settled = "queue" in columns or (label and label.place in columns.chosen)
    if label and not is_settled and "agent" not in label.meaning:
        queues.ask_if_shared(label, names, None, arrivals, account)

    def read(only: Mask, account: Account) -> History:
        found = history.binned(arrivals, only, account)
        missing = len(found.calls) - len(np.unique((starts[only] - origin / 60) // minutes))
        account.say(ASSUMED, "Intervals that the report lacks have no calls.", missing)
        if "abandons" in columns:
            found.abandoned = float(abandons[only].sum())
        counts = np.nan_to_num([calls, handled, abandons]) * only
        found.mean_patience = _patience(columns, values, counts, account)
        return found

    source = " and ".join(filter(None, map(spelled, (columns["calls"], columns["answered_share"]))))
    account.counted = f"{np.nansum(calls * weights):,.0f} calls counted, from {source}"
    return queues.with_queues(read, names, columns)


def _from_neighbours(handle: Floats, starts: Floats, names: Field) -> Mask:
    """Fill in missing handle times from the nearest in the same queue. Returns those rows."""
    filled, order = np.zeros(len(handle), dtype=bool), np.lexsort((starts, names.codes))
    for rows in np.split(order, np.flatnonzero(np.diff(names.codes[order])) + 1):
        known, blank = rows[handle[rows] > 0], rows[~(handle[rows] > 0)]
        if known.size:
            handle[blank] = np.interp(starts[blank], starts[known], handle[known])
            filled[blank] = True
    return filled


def _offered(rows: Records, columns: Columns, values: dict[str, Floats]) -> Floats:
    """The calls that each row adds. NaN where the count is not known."""
    account, calls, first = columns.account, values["calls"], columns["calls"][0]
    handle = values.get("handle", np.zeros(len(calls)))
    marked = rows[first].words(lambda text: len(text) > 2) & ~(calls > 0)
    account.rows(CHECK, "Counts such as n/a or #DIV/0!, which are taken for 0", rows.lines[marked])
    if share := columns.first("answered_share"):
        kept = shares_in(rows[share], share.header)
        kept = 1 - kept if "aban" in share.meaning or np.nansum(kept - 0.5) < 0 else kept
        values.setdefault("handled", calls)
        calls = np.round(calls / np.where(kept > 0, kept, 1))
    elif all(column.meaning & {"answered", "handled", "acd"} for column in columns["calls"]):
        text = f"{first.name} leaves out those who hung up, so the plan may be too small."
        account.say(CHECK, text)
    unknown = (calls < 0) | (calls > 1e9) | (np.isnan(calls) & (handle > 0))
    account.rows(LEFT_OUT, "Negative, missing or unreadable counts of calls", rows.lines[unknown])
    account.rows(ASSUMED, "Blank counts of calls are 0", rows.lines[np.isnan(calls) & ~unknown])
    # A count of 1 may be a row for each call, and two calls can be alike.
    repeated = rows.repeats() & (calls > 1)
    account.rows(LEFT_OUT, "Rows that repeat another exactly", rows.lines[repeated])
    return np.where(repeated, 0.0, np.where(unknown, np.nan, np.nan_to_num(calls)))


def _mean_handle(numbers: NumberReader, handled: Floats, held: Floats | None) -> Floats:
    """The handle time of an answered call. Each part may be a total, or a mean of some calls."""
    columns, words = numbers.columns, []
    divisor = np.where(handled > 0, handled, np.nan)
    sources = filter(None, (columns["calls"], columns["abandons"]))
    answered = spelled(columns["handled"]) or "-".join(map(spelled, sources))

    def for_each_call(column: Glance, times: Floats) -> Floats:
        if _is_total(column, columns, times, handled):
            words.append(f"{column.name} / {answered}")
            return times / divisor
        if held is not None and "hold" in column.meaning:
            words.append(f"{column.name} × {spelled(columns['held'])} / {answered}")
            return times * np.nan_to_num(held) / divisor
        words.append(column.name)
        return times

    handle = numbers.read("handle", for_each_call)
    numbers.require_usual(handle)
    columns.account.handle = " + ".join(words) or "as given with --handle"
    columns.account.say(ASSUMED, f"The handle time of a call is {columns.account.handle}.")
    return handle


def _is_total(column: Glance, columns: Columns, times: Floats, handled: Floats) -> bool:
    """Whether a part of the handle time is an interval's total, or its mean."""
    first, says = columns["handle"][0], column.meaning & {"avg", "total"}
    if columns.options.handle_is and (column is first or not says):
        return columns.options.handle_is == "total"
    if "avg" in says:
        return False
    if column is not first and not says and not first.meaning & {"avg", "total"}:
        return _is_total(first, columns, first.sizes, added(columns["handled"] or columns["calls"]))
    if (shown := is_total_of(times, handled)) is not None:
        # "Total handle time" may be a mean, of talk, hold and wrap-up in total.
        return shown or bool(says and not spread(times) < spread(times, handled) / 2)
    if says:
        return True
    text = f'"{column.name}" could be a total or a mean. Write --handle-is total or average.'
    columns.ask("handle_is", text, [column, *columns["calls"]], "CHOICE")
    return bool(np.nanmedian(times) > 1200)


def _own_minutes(starts: Floats, length: float | None, columns: Columns) -> int:
    """The length of the report's intervals."""
    options, account = columns.options, columns.account
    gaps = np.diff(np.unique(starts)).astype(int)
    step = int(np.gcd.reduce(gaps)) if gaps.size else 0
    named = next((_NAMED_MINUTES.get(column.meaning) for column in columns["time"]), None)
    # "Hora" may head half-hours.
    stated = round(length / 60) if length else named if named and not step % named else None
    minutes = stated or step or options.interval or DEFAULT_MINUTES
    usual = int(np.bincount(np.minimum(gaps, 1441)).argmax()) if gaps.size else minutes
    if minutes >= 1440 and not (starts % 1440).any():
        raise account.stop(NO_TIME_OF_DAY)
    if step % minutes or (not stated and minutes < min(usual, 5)) or minutes > 1440 or minutes < 1:
        raise account.stop("its rows are not at even steps. If each is one call, add --calls none.")
    if not stated and usual != minutes and np.mean(gaps == minutes) < 0.2 and not options.interval:
        text = f"Most rows are {usual} minutes apart, but not all. Give their length: --interval."
        account.ask(text, ("--interval", str(usual)))
    account.say(ASSUMED, f"The report's intervals last {minutes} minutes.")
    return minutes


def _patience(
    columns: Columns, times: dict[str, Floats], counts: Floats, account: Account
) -> float | None:
    """The exponential mean: all the time waited, for each hang-up."""
    calls, handled, abandons = counts
    if "wait" not in times or abandons.sum() < FEWEST_FOR_MEAN:
        return None

    def total(role: str, count: Floats) -> Floats:
        is_total = columns[role][0].meaning in _TOTAL_WAITS
        each = times[role] / np.maximum(count, 1) if is_total else times[role]
        odd = history.implausible(each)
        account.say(LEFT_OUT, "Negative, unreadable or implausibly long waits.", int(odd.sum()))
        return np.where(odd, np.nan, np.nan_to_num(each) * count)

    if columns["wait"][0].meaning in (meaning("avg wait"), meaning("total wait")):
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
    text = f"Hang-ups, from which the exponential patience is {mean:.1f} s."
    account.say(READ, text, round(count))
    return mean
