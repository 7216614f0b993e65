"""A log with a row for each call, or for each leg of a call."""

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.directions import inbound_only, outward_rows
from xlfuncs.planner.exports.history import (
    DEFAULT_MINUTES,
    FEWEST_FOR_MEAN,
    FEWEST_FOR_TABLE,
    CallLog,
    History,
    binned,
    implausible,
)
from xlfuncs.planner.exports.legs import Calls, joined
from xlfuncs.planner.exports.moments import Calendar, Moments
from xlfuncs.planner.exports.numbers import NumberReader
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.outcomes import read_outcomes
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.spellings import DAY
from xlfuncs.queueing.fitting.tables import fit_table
from xlfuncs.queueing.numerics.arrays import Floats

_FEW = 0.05


def from_calls(
    rows: Records,
    columns: Columns,
    moments: Moments,
    numbers: NumberReader,
    options: Options,
    account: Account,
) -> History:
    """Count the calls offered in each interval, and fit the patience to their waits."""
    account.say(READ, "The file is a log of calls.")
    calls = _offered(rows, columns, moments.seconds, numbers, options, account)
    calls = _believable(calls, columns, numbers, account)
    account.say(READ, "Calls offered.", len(calls.starts))
    if moments.calendar is Calendar.ONE_DAY and (np.diff(calls.starts) < -4 * 3600).any():
        account.say(
            CHECK, "The log has no dates, and may cover several days. Name them with --date."
        )

    ones, minutes = np.ones(len(calls.starts)), _minutes(calls.starts, options, account)
    history = binned(
        account, calls.starts, minutes, ones, calls.handle, ones, calendar=moments.calendar
    )
    history.log = log = CallLog(calls.starts, calls.waits, calls.handle, calls.hung)
    if "outcome" in columns:
        history.abandoned = float(calls.hung.sum())
    history.handle_times = calls.handle[calls.handle > 0]
    known = log.waits >= 0
    _fit_patience(history, log.waits[known & log.hung_up], log.waits[known & ~log.hung_up])
    return history


def _offered(
    rows: Records,
    columns: Columns,
    starts: Floats,
    numbers: NumberReader,
    options: Options,
    account: Account,
) -> Calls:
    """The calls that reached the queue from outside, one entry each."""
    handle, waits = numbers.read("handle"), numbers.read("wait")
    if "whole" in columns:
        waits = numbers.read("whole") - np.nan_to_num(handle)
    hung = ignored = outward = np.zeros(len(rows), dtype=bool)
    if direction := columns.first("direction"):
        outward = outward_rows(rows.columns[direction.place], direction.header)
    if outcome := columns.first("outcome"):
        cells = rows.columns[outcome.place]
        hung, ignored = read_outcomes(cells, outcome.name, handle, rows.lines, options, account)
        handle = _without_wait(handle, waits, hung & ~outward, columns, account)
    elif options.abandoned or options.ignore or options.answered:
        raise account.stop("--abandoned and --ignore need a column of outcomes: add --outcome.")

    each_row = Calls(starts, waits, handle, hung, outward, ignored, rows.lines)
    calls = joined(each_row, rows, columns.legs, account)
    if len(calls.starts) == len(rows):
        repeats = int(rows.repeats().sum())
        account.say(CHECK, "Rows that repeat another exactly. Each counts as a call.", repeats)
    kept = inbound_only(calls.outward, calls.lines, rows, direction, columns.chosen, account)
    kept &= ~calls.ignored
    short = kept & calls.hung & (calls.waits >= 0) & (calls.waits <= options.short_abandon)
    why = f"waited {options.short_abandon:g} s or less" if options.short_abandon else "never queued"
    account.rows(LEFT_OUT, f"Hang-ups that {why}", calls.lines[short])
    if not (kept & ~short).any():
        raise account.stop("no call is left that reached the queue.")
    return calls.only(kept & ~short)


def _without_wait(
    handle: Floats, waits: Floats, hung: np.ndarray, columns: Columns, account: Account
) -> Floats:
    """Take the wait out of a duration that includes it, as the durations of hang-ups show."""
    column, queued = columns.first("handle"), hung & (waits != 0)
    if not column or not queued.any() or np.mean(handle[queued] > 0) < 0.5:
        return handle
    as_long = np.mean(np.abs(handle[queued] - waits[queued]) <= 1) > 0.9
    if as_long and not (handle < waits - 1).any():
        account.say(ASSUMED, f"{column.name} includes the wait, which is taken out of it.")
        return np.where(handle > 0, np.maximum(handle - np.nan_to_num(waits), 0), handle)
    if not columns.legs.stage:
        text = f"Hang-ups that have a {column.name}. It may include ringing, and so be too long."
        account.say(CHECK, text, int((handle[hung] > 0).sum()))
    return handle


def _believable(calls: Calls, columns: Columns, numbers: NumberReader, account: Account) -> Calls:
    """Blank the waits and handle times that cannot be right. The calls still count."""
    handle, waits = np.where(calls.hung, np.nan, calls.handle), calls.waits.copy()
    numbers.require_usual(handle)
    untimed = ~calls.hung & (np.nan_to_num(handle) == 0)
    text = "Handle times of answered calls that are 0 or blank. The calls still count"
    account.rows(LEFT_OUT, text, calls.lines[untimed])
    if untimed.mean() > _FEW and "outcome" not in columns:
        text = (
            "Calls with no handle time. They may be hang-ups, but no column says so: see --outcome."
        )
        account.say(CHECK, text, int(untimed.sum()))
    for name, column in (("handle times", handle), ("waits", waits)):
        odd = implausible(column)
        text = f"Negative, unreadable or implausibly long {name}. The calls still count"
        account.rows(LEFT_OUT, text, calls.lines[odd])
        column[odd] = np.nan
    return calls._replace(handle=handle, waits=waits)


def _minutes(starts: Floats, options: Options, account: Account) -> int:
    """The length of the plan's intervals. It cannot be finer than the log's own times."""
    if len(starts) < 8 or (starts % 300).any():
        return options.interval or DEFAULT_MINUTES
    step = int(np.gcd.reduce(np.r_[starts.astype(np.int64), DAY])) // 60
    if step == 1440:
        raise account.stop("its calls have dates but no times of day. Name them with --time.")
    minutes = options.interval or int(np.lcm(step, DEFAULT_MINUTES))
    if minutes % step:
        raise account.stop(
            f"its times are rounded to {step} minutes, so --interval must be a multiple of that."
        )
    return minutes


def _fit_patience(history: History, abandoned: Floats, answered: Floats) -> None:
    """Fit a mean, and with enough hang-ups a table, to the waits of all callers."""
    # The waits of those who hung up, alone, would make the patience look far too short.
    if len(abandoned) >= FEWEST_FOR_MEAN and answered.size:
        history.abandoned_waits, history.answered_waits = abandoned, answered
        history.mean_patience = float(abandoned.sum() + answered.sum()) / len(abandoned)
        text = f"Hang-ups, from which the exponential patience is {history.mean_patience:.1f} s."
        history.account.say(READ, text, len(abandoned))
        if len(abandoned) >= FEWEST_FOR_TABLE:
            history.patience_table = fit_table(abandoned, answered).text
