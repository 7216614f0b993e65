"""From a file to a history: the steps that logs and reports share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from xlfuncs.planner.exports import calls, grids, layouts, reports, roles, sources, zones
from xlfuncs.planner.exports.account import CHECK, LEFT_OUT, Account
from xlfuncs.planner.exports.arithmetic import MATTERS
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.history import History
from xlfuncs.planner.exports.moments import Moments
from xlfuncs.planner.exports.numbers import MOST_UNREADABLE, NumberReader
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.records import Records, read_rows
from xlfuncs.planner.exports.sample import Glance, take_sample
from xlfuncs.planner.exports.spellings import DAY
from xlfuncs.planner.exports.starts import NO_TIME_OF_DAY, read_starts
from xlfuncs.planner.exports.vocabulary import TOTAL, folded
from xlfuncs.queueing.numerics.arrays import Floats, Mask

_STRAY_DAYS = 200


def read_history(
    path: Path, options: Options, progress: Callable[[str], None] = lambda _: None
) -> History:
    """Read a call log, an interval report or a grid of calls.

    Raises FileError with the cause, or DoubtfulFileError with every doubt and its advice.
    """
    account = Account(str(path), progress)
    find_top = partial(layouts.find_top, given=options.columns)
    source = sources.open_source(path, options.sheet, find_top, account)
    if grid := grids.unfolded(source, account):
        source = grid
        options = replace(options, columns={**options.columns, "calls": grids.COUNT})
    columns = roles.find_columns(take_sample(source, account), options, account)
    rows = read_rows(source, columns.places(), account)
    progress(f"Reading the dates and times of {len(rows):,} rows")
    rows, continues = _without_totals(rows, columns, account)
    moments = _starts(rows, continues, columns, account)
    usable = _usable(rows, moments.seconds, continues, account) & _chosen(rows, columns, continues)
    if not usable.any():
        raise account.stop("no row meets every --where.")
    moments = moments._replace(seconds=moments.seconds[usable], offsets=moments.offsets[usable])
    rows = rows.only(usable)
    moments, weights = zones.on_the_wall(moments, options.zone, account)
    read = reports.from_report if "calls" in columns else calls.from_calls
    history = read(rows, moments, weights, NumberReader(rows, columns))
    for each in (history, *history.queues.values()):
        each.zone = options.zone.key if options.zone else None
    account.require_no_doubts()
    return history


def _without_totals(rows: Records, columns: Columns, account: Account) -> tuple[Records, Mask]:
    """The rows of data, and which of them continue the call above."""
    starts = [rows[column] for column in columns["date"] + columns["time"]]
    totals = np.any([column.words(TOTAL.match) for column in starts], axis=0)
    undated = np.all([column.words("".__eq__) for column in starts], axis=0) & ~totals
    continues = np.zeros(len(rows), dtype=bool)
    if columns.legs.undated and (outcome := columns.first("outcome")):
        continues = undated & ~rows[outcome].words("".__eq__)
        continues &= np.logical_or.accumulate(~undated & ~totals)
    undated &= ~continues
    account.rows(LEFT_OUT, "Totals, and rows with no date or time", rows.lines[totals | undated])
    if undated.sum() > max(len(rows) / 2, 3) or (totals | undated).all():
        raise account.stop("most rows have no date or time. Name them with --date and --time.")
    if "calls" not in columns and undated.sum() > max(MATTERS * len(rows), 2):
        account.say(CHECK, "Many rows have no date or time, and are left out.", int(undated.sum()))
    return rows.only(~totals & ~undated), continues[~totals & ~undated]


def _heads(continues: Mask) -> np.ndarray:
    """For each row, the first row of its call."""
    return np.maximum.accumulate(np.where(continues, 0, np.arange(len(continues))))


def _chosen(rows: Records, columns: Columns, continues: Mask) -> Mask:
    """The rows that --where keeps, with all the legs of their calls.

    Values given for one column are alternatives. Every column given must match.
    """
    chosen, heads, account = np.ones(len(rows), dtype=bool), _heads(continues), columns.account
    wanted: dict[Glance, set[str]] = {}
    for name, value in columns.options.where:
        wanted.setdefault(columns.required(name, "where"), set()).add(folded(value))
    for glance, values in wanted.items():
        column, header = rows[glance].changed(folded), glance.name
        if absent := values - set(column.values):
            seen = ", ".join(value[:30] for value, _ in column.commonest(12))
            raise account.stop(f'no row has "{min(absent)}" in {header}, which holds {seen}.')
        kept = (np.bincount(heads, column.each(values.__contains__, bool)) > 0)[heads]
        account.say(LEFT_OUT, f"Rows with another {header}.", int((chosen & ~kept).sum()))
        chosen &= kept
    return chosen


def _starts(rows: Records, continues: Mask, columns: Columns, account: Account) -> Moments:
    """When each row starts, and how long a report says that its intervals are."""
    dates, times, ends = ([rows[c] for c in columns[role]] for role in ("date", "time", "end"))
    moments = read_starts(dates, times, columns.options, account)
    bad = np.flatnonzero(np.isnan(moments.seconds) & ~continues)
    count = len(rows) - continues.sum()
    if not times and len(bad) == count and columns["date"][0].has_dates:
        raise account.stop(NO_TIME_OF_DAY)
    if len(bad) > MOST_UNREADABLE * count + 1 or len(bad) == count:
        text = " ".join(str(column[bad[0]])[:40] for column in dates + times)
        text = f'"{text}" in line {rows.lines[bad[0]]} is not a date with a time of day.'
        raise account.stop(f"{text} Name the columns with --date and --time.")
    if ends and not moments.length:
        lengths = read_starts(dates, ends, columns.options, account).seconds - moments.seconds
        if ((lengths := lengths % DAY) > 0).any():
            moments = moments._replace(length=float(np.median(lengths[lengths > 0])))
    return moments


def _usable(rows: Records, starts: Floats, continues: Mask, account: Account) -> Mask:
    """The rows with a believable start. A mistyped year would add thousands of empty intervals."""
    known, unread = np.sort(starts[np.isfinite(starts)]), np.isnan(starts) & ~continues
    main = max(np.split(known, np.flatnonzero(np.diff(known) > _STRAY_DAYS * DAY) + 1), key=len)
    are_few = len(known) - len(main) <= max(MATTERS * len(known), len(known) > 3)
    stray = ((starts < main[0]) | (starts > main[-1])) & are_few
    kind = CHECK if unread.sum() > max(MATTERS * len(rows), 2) else LEFT_OUT
    account.rows(kind, "Rows left out, whose date or time cannot be read", rows.lines[unread])
    account.rows(LEFT_OUT, f"Rows dated over {_STRAY_DAYS} days from the rest", rows.lines[stray])
    return ~(unread | stray)[_heads(continues)]
