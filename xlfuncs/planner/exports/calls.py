"""A log with a row for each call, or for each leg of a call."""

import numpy as np

from xlfuncs.planner.exports import directions, history, outcomes, queues
from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.arithmetic import MATTERS
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.history import DEFAULT_MINUTES, Arrivals, History
from xlfuncs.planner.exports.legs import Calls, from_events, joined
from xlfuncs.planner.exports.moments import Calendar, Moments
from xlfuncs.planner.exports.numbers import NumberReader
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.spellings import DAY
from xlfuncs.planner.exports.starts import NO_TIME_OF_DAY
from xlfuncs.planner.exports.vocabulary import folded
from xlfuncs.queueing.fitting.tables import fit_table
from xlfuncs.queueing.numerics.arrays import Floats, Mask


def from_calls(rows: Records, moments: Moments, weights: Floats, numbers: NumberReader) -> History:
    """Count the calls offered in each interval, and fit the patience to their waits."""
    columns, account = numbers.columns, numbers.account
    account.say(READ, "The file is a log of calls.")
    calls = _believable(_offered(rows, moments.seconds, numbers), numbers)
    account.say(READ, "Calls offered.", len(calls.arrivals))
    if moments.calendar is Calendar.ONE_DAY and (np.diff(calls.arrivals) < -4 * 3600).any():
        account.say(CHECK, "The log may cover several days. Name their column with --date.")
    own_rows = np.searchsorted(rows.lines, calls.lines)
    ones, minutes = weights[own_rows], _minutes(calls.arrivals, columns)
    arrivals = Arrivals(calls.arrivals, ones, calls.handle, ones, minutes, moments.calendar)
    account.counted = f"{ones.sum():,.0f} calls counted"
    given = "from answer to end, by the events" if columns.legs.event else "as given with --handle"
    account.handle = account.handle or " + ".join(c.name for c in columns["handle"]) or given

    def read(only: Mask, account: Account) -> History:
        found = history.binned(arrivals, only, account)
        found.log = own = calls.only(only)
        if "outcome" in columns or own.hung_up.any():
            found.abandoned = float(own.hung_up.sum())
        found.handle_times, known = own.handle[own.handle > 0], own.waits >= 0
        _fit_patience(found, own.waits[known & own.hung_up], own.waits[known & ~own.hung_up])
        return found

    if queue := columns.first("queue"):
        return queues.with_queues(read, rows[queue].only(own_rows), columns)
    free = [c for c in columns.labels if c.place not in columns.chosen and c != columns.legs.stage]
    labels = {} if columns.legs.asterisk else {c: rows[c].only(own_rows) for c in free}
    likely, agents = queues.queues_and_agents(labels, calls.hung_up)
    for label in likely[:1]:
        queues.ask_if_shared(label, labels[label], agents, arrivals, account)
    return read(np.ones(len(ones), dtype=bool), account)


def _offered(rows: Records, starts: Floats, numbers: NumberReader) -> Calls:
    """The calls that reached the queue from outside, one entry each."""
    columns, options, account = numbers.columns, numbers.options, numbers.account
    handle, waits = numbers.read("handle"), numbers.read("wait")
    if "whole" in columns:
        waits = numbers.read("whole") - np.nan_to_num(handle)
    hung = ignored = np.zeros(len(rows), dtype=bool)
    outward = directions.outward_rows(rows, columns.first("direction"))
    if outcome := columns.first("outcome"):
        hung, ignored = outcomes.read_outcomes(rows, outcome, handle, options, account)
        handle = _without_wait(handle, waits, hung & ~outward, columns)
    elif options.abandoned or options.ignore or options.answered:
        raise account.stop("--abandoned and --ignore need a column of outcomes: add --outcome.")
    elif "whole" in columns and columns["handle"][0].terms:
        hung = np.isnan(handle)  # they have no time of answer

    if columns.gives_ends:
        account.say(ASSUMED, "The times are the ends of the calls, which began that much earlier.")
        starts = starts - np.nan_to_num(waits).clip(0, DAY) - np.nan_to_num(handle).clip(0, DAY)
    each_row = Calls(starts, waits, handle, hung, outward, ignored, rows.lines)
    if columns.legs.event:
        calls = from_events(each_row, rows, columns.legs, account)
    else:
        ignored = ignored | _missed_rings(each_row, rows, columns)
        calls = joined(each_row._replace(ignored=ignored), rows, columns.legs, account)
    calls = calls.only(np.argsort(calls.lines))
    if not columns.legs.call_id:
        calls = calls.only(~_repeats(rows, columns)[np.searchsorted(rows.lines, calls.lines)])
    if calls.hung_up.sum() > 2 and np.mean(calls.waits[calls.hung_up] == 0) > 0.9:
        account.say(ASSUMED, "Hardly any hang-up has a wait, so the file does not tell theirs.")
        calls.waits[calls.hung_up] = np.nan
    kept = directions.inbound_only(calls.outward, calls.lines, rows, columns) & ~calls.ignored
    short = kept & calls.hung_up & (calls.waits >= 0) & (calls.waits <= options.short_abandon)
    why = f"waited {options.short_abandon:g} s or less" if options.short_abandon else "never queued"
    account.rows(LEFT_OUT, f"Hang-ups that {why}", calls.lines[short])
    if not (kept & ~short).any():
        raise account.stop("no call is left that reached the queue.")
    return calls.only(kept & ~short)


def _repeats(rows: Records, columns: Columns) -> Mask:
    """The rows that repeat another, if an id or their number shows that it is not by chance."""
    repeats = rows.repeats()
    ids = [c for c in columns.free() if c.meaning & {"id", "agent", "queue"} == {"id"}]
    has_id = any(4 * len(column.counts) > len(column.cells) for column in ids)
    has_id |= any(column.is_serial for column in columns.free())
    # Two calls may be alike, but not often, and hardly ever one pair after another.
    is_pasted = (repeats[1:] & repeats[:-1]).sum() > len(rows) / 50 or repeats.mean() > 0.45
    if has_id or (is_pasted and any(len(column.counts) > 20 for column in columns["handle"])):
        columns.account.rows(LEFT_OUT, "Rows that repeat another exactly", rows.lines[repeats])
        return repeats
    text = "Rows that repeat another exactly. Each counts as a call."
    columns.account.say(CHECK, text, int(repeats.sum()))
    return np.zeros(len(rows), dtype=bool)


def _missed_rings(each_row: Calls, rows: Records, columns: Columns) -> Mask:
    """Unanswered rows that all last as long, after which the caller rings another agent."""
    starts, waits, hung = each_row.arrivals, each_row.waits, each_row.hung_up & (each_row.waits > 4)
    none, outcome = np.zeros(len(rows), dtype=bool), columns.first("outcome")
    if not outcome or hung.sum() < 5 or columns.options.abandoned or columns.legs.call_id:
        return none
    timeout = np.bincount(waits[hung].clip(0, 1e4).astype(int)).argmax()
    rings = hung & (np.abs(waits.clip(0, 1e4) - timeout) <= 1)
    value = rows[outcome].only(rings).changed(folded).commonest(1)[0][0]
    is_common = rings.sum() >= max(5, 0.4 * hung.sum(), MATTERS * len(rows))
    if timeout > 60 or not is_common or value.startswith("aban") or columns.legs.undated:
        return none
    ordered = np.r_[np.sort(starts), np.inf]
    followed = ordered[np.searchsorted(ordered, starts + timeout - 1)] <= starts + timeout + 30
    if followed[rings].mean() > 0.9 > 1.5 * followed[~rings].mean():
        columns.account.rows(LEFT_OUT, "Rings that an agent missed", rows.lines[rings])
        return rings
    columns.account.ask(
        f'{rings.sum():,} rows with the outcome "{value}" end after {timeout} s. Write --ignore if'
        " they are rings that an agent missed, or --abandoned if the callers were lost.",
        ("--IGNORE-OR-ABANDONED", value),
    )
    return none


def _without_wait(handle: Floats, waits: Floats, hung: Mask, columns: Columns) -> Floats:
    """Take the wait out of a duration that includes it, as the durations of hang-ups show."""
    column, queued, account = columns.first("handle"), hung & (waits != 0), columns.account
    if not column or not queued.any() or np.mean(handle[queued] > 0) < 0.5:
        return handle
    as_long = np.mean(np.abs(handle[queued] - waits[queued]) <= 1) > 0.9
    if as_long and not (handle < waits - 1).any():
        account.say(ASSUMED, f"{column.name} includes the wait, which is taken out of it.")
        account.handle = f"{' + '.join(c.name for c in columns['handle'])}, less the wait"
        return np.where(handle > 0, np.maximum(handle - np.nan_to_num(waits), 0), handle)
    if not columns.legs.stage:
        text = f"Hang-ups with a time in {column.name}. It may include ringing, and so be too long."
        account.say(CHECK, text, int((handle[hung] > 0).sum()))
    return handle


def _believable(calls: Calls, numbers: NumberReader) -> Calls:
    """Blank the waits and handle times that cannot be right. The calls still count."""
    handle, waits = np.where(calls.hung_up, np.nan, calls.handle), calls.waits.copy()
    numbers.require_usual(handle)
    account, untimed = numbers.account, ~calls.hung_up & (np.nan_to_num(handle) == 0)
    text = "Handle times of answered calls that are 0 or blank. The calls still count"
    account.rows(LEFT_OUT, text, calls.lines[untimed])
    if untimed.mean() > MATTERS and "outcome" not in numbers.columns:
        text = "Calls with no handle time. They may be hang-ups: name such a column with --outcome."
        account.say(CHECK, text, int(untimed.sum()))
    for name, column in (("handle times", handle), ("waits", waits)):
        odd = history.implausible(column)
        text = f"Negative, unreadable or implausibly long {name}. The calls still count"
        account.rows(LEFT_OUT, text, calls.lines[odd])
        column[odd] = np.nan
    return calls._replace(handle=handle, waits=waits)


def _minutes(starts: Floats, columns: Columns) -> int:
    """The length of the plan's intervals. It cannot be finer than the log's own times."""
    is_round = len(starts) >= 8 and not (starts % 300).any()
    step = int(np.gcd.reduce(np.r_[starts.astype(np.int64), DAY])) // 60 if is_round else 1
    if step == 1440:
        raise columns.account.stop(NO_TIME_OF_DAY)
    if (minutes := columns.options.interval or int(np.lcm(step, DEFAULT_MINUTES))) % step:
        raise columns.account.stop(f"its times are round: make --interval a multiple of {step}.")
    return minutes


def _fit_patience(found: History, abandoned: Floats, answered: Floats) -> None:
    """Fit a mean, and with enough hang-ups a table, to the waits of all callers."""
    # The waits of those who hung up, alone, would make the patience look far too short.
    if len(abandoned) >= history.FEWEST_FOR_MEAN and answered.size:
        found.abandoned_waits, found.answered_waits = abandoned, answered
        found.mean_patience = float(abandoned.sum() + answered.sum()) / len(abandoned)
        text = f"Hang-ups, from which the exponential patience is {found.mean_patience:.1f} s."
        found.account.say(READ, text, len(abandoned))
        if len(abandoned) >= history.FEWEST_FOR_TABLE:
            found.patience_table = fit_table(abandoned, answered).text
