"""What a file comes to: calls and handle time in each interval, and the callers' patience."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, Account, Remark
from xlfuncs.planner.exports.legs import Calls
from xlfuncs.planner.exports.moments import Calendar
from xlfuncs.planner.exports.spellings import DAY, EPOCH
from xlfuncs.queueing.numerics.arrays import Floats, Mask

DEFAULT_MINUTES = 30
FEWEST_FOR_MEAN, FEWEST_FOR_TABLE = 5, 30
"""Hang-ups needed to fit the patience."""
MAX_INTERVALS = 110_000
"""Three years of quarter-hours."""
_LONGEST = 7200.0
"""Seconds past which a wait or handle time is not believed, if also ten times the median."""
_LONG_MEAN = 3.0
_SURGE = 10.0


@dataclass
class History:
    """Consecutive intervals with their calls, and what else the file tells of the callers."""

    account: Account
    minutes: int
    starts: Sequence[dt.datetime | dt.time]
    calls: Floats
    """NaN where the file's count cannot be used."""
    handle: Floats
    """Seconds. NaN without calls."""
    notes: list[str]
    """What is doubtful about each interval, or empty text."""
    mean_handle: float
    calendar: Calendar
    timed: Floats = field(default_factory=lambda: np.zeros(0))
    """The calls on which each interval's handle time rests."""
    interval_remarks: Sequence[Remark] = ()
    """Those of the account that tell of the `notes`."""
    abandoned: float | None = None
    """The hang-ups among all the calls, if the file tells."""
    log: Calls | None = None
    """None for a report."""
    mean_patience: float | None = None
    """Of an exponential law."""
    patience_table: str | None = None
    handle_times: Floats = field(default_factory=lambda: np.zeros(0))
    abandoned_waits: Floats = field(default_factory=lambda: np.zeros(0))
    answered_waits: Floats = field(default_factory=lambda: np.zeros(0))
    zone: str | None = None
    """The time zone into which the times were read, if one was named."""
    queues: "dict[str, History]" = field(default_factory=dict)
    """Each queue's own history, over the same intervals, if each has its own agents."""

    def written(self, start: dt.datetime | dt.time) -> str:
        return self.calendar.written(start)


def implausible(seconds: Floats) -> Mask:
    """The waits or handle times that are negative, or far too long."""
    positive = seconds[seconds > 0]
    usual = float(np.quantile(positive, 0.5, method="lower")) if positive.size else 0.0
    return (seconds < 0) | (seconds > max(_LONGEST, 10 * usual))


class Arrivals(NamedTuple):
    """The calls of a log or the rows of a report, before they are added up by interval."""

    seconds: Floats
    calls: Floats
    handle: Floats
    weights: Floats
    """Of each handle time in the mean."""
    minutes: int
    calendar: Calendar
    origin: float = 0.0
    """The second at which some interval starts."""


def binned(arrivals: Arrivals, only: Mask, account: Account) -> History:
    """Add up `only` some of the arrivals, over the intervals of them all."""
    seconds, calls, handle, weights, minutes, calendar, origin = arrivals
    bins = np.floor((seconds - origin) / (60 * minutes)).astype(int)
    first, count = int(bins.min()), int(np.ptp(bins)) + 1
    zero, step = EPOCH + dt.timedelta(seconds=origin), dt.timedelta(minutes=minutes)
    if count > MAX_INTERVALS:
        period = f"from {zero + step * first:%Y-%m-%d} to {zero + step * (first + count):%Y-%m-%d}"
        text = f"{period} there are more than the limit of {MAX_INTERVALS:,} intervals."
        raise account.stop(f"{text} Export a shorter period, or use a longer --interval.")
    weights = np.where(handle > 0, weights, 0.0)
    columns = calls, np.nan_to_num(handle) * weights, weights
    offered, work, timed = (np.bincount(bins[only] - first, c[only], count) for c in columns)
    if not weights.any():
        raise account.stop("no row has both calls and a handle time.")
    mean = float(work.sum() / timed.sum() if timed.any() else np.nanmean(handle[weights > 0]))
    own = np.round(np.where(timed > 0, work / np.maximum(timed, 1e-300), mean), 6)
    busy = offered > 0
    others = np.sort(offered[busy])[:-1]
    surge = _SURGE * np.quantile(others, 0.9) if len(others) >= 3 else np.inf
    times = [zero + step * place for place in range(first, first + count)]
    notes, earlier = np.full(count, "", dtype=object), len(account.remarks)

    def note(label: str, where: Mask, kind: str, text: str) -> None:
        notes[where], start = label, calendar.written(times[where.argmax()])
        account.say(kind, f"Intervals that have {text}. The first is {start}.", int(where.sum()))

    note("count not usable", np.isnan(offered), CHECK, "no usable count of calls, and no plan")
    text = f"calls but no usable handle time, and take the overall mean, {mean:.1f} s"
    note("overall handle time", busy & (timed == 0), ASSUMED, text)
    text = f"a mean handle time over {_LONG_MEAN:g} times the overall one, which is used"
    note("long handle time", busy & (own > _LONG_MEAN * mean), CHECK, text)
    text = f"over {_SURGE:g} times the calls of a busy interval. They are used as they are"
    note("many calls", offered > max(surge, 50), CHECK, text)
    remarks = account.remarks[earlier:]
    if not (dated := calendar is not Calendar.ONE_DAY):
        account.say(ASSUMED, "There are no dates, so all rows are taken to be of one day.")
    starts = times if dated or count * minutes * 60 > DAY else [time.time() for time in times]
    own[~busy] = np.nan
    return History(
        account,
        minutes,
        starts,
        calls=offered.astype(float),
        handle=own.astype(float),
        notes=notes.tolist(),
        mean_handle=mean,
        calendar=calendar,
        timed=timed.astype(float),
        interval_remarks=remarks,
    )
