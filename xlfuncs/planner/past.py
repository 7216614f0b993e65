"""The intervals of a file, laid out as whole days."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.moments import Calendar
from xlfuncs.queueing.numerics.arrays import Floats, Mask
from xlfuncs.queueing.staffing.profile import Days, runs

FEWEST_DAYS = 5
"""A working week."""
WEEKS_USED = 6
"""Older weeks say more about the season than about next week."""


class Past(NamedTuple):
    """A file's history, and where it lies in the calendar."""

    history: Days
    first: dt.datetime
    """The start of the first interval of the first row."""

    @property
    def days(self) -> int:
        return len(self.history.calls)

    @property
    def known(self) -> Mask:
        """The rows that are in the file."""
        return np.asarray(~np.isnan(self.history.calls).all(axis=1))

    def day(self, row: int) -> dt.datetime:
        """When a row starts. It may lie past the last."""
        return self.first + dt.timedelta(days=row)

    def part(self, start: int, stop: int) -> "Past":
        """The rows from `start`, or from the first, up to `stop`."""
        start = max(start, 0)
        return Past(self.history.days(slice(start, stop)), self.day(start))

    def recent(self, stop: int) -> "Past":
        """The days from which the row `stop` is forecast. Missing weeks do not count."""
        known = np.flatnonzero(self.known[:stop])[-7 * WEEKS_USED :]
        return self.part(int(known[0]) if known.size else 0, stop)


def has_weekdays(file: History) -> bool:
    """Whether the file tells the day of the week of each call, in intervals that divide a day."""
    return file.calendar in (Calendar.DATES, Calendar.WEEKDAYS) and 1440 % file.minutes == 0


def past_of(file: History) -> Past:
    """Lay out a file that `has_weekdays`. Outside it, and in an empty week, all is unknown."""
    start, per_day = file.starts[0], 1440 // file.minutes
    assert isinstance(start, dt.datetime)
    before = (60 * start.hour + start.minute) // file.minutes
    after = -(before + len(file.calls)) % per_day

    def by_day(column: Floats) -> Floats:
        known = np.where(np.isnan(file.calls), np.nan, column)
        return np.pad(known, (before, after), constant_values=np.nan).reshape(-1, per_day)

    calls, timed = by_day(file.calls), by_day(file.timed)
    work = by_day(file.timed * np.nan_to_num(file.handle))
    for run in runs(np.nansum(calls, axis=1) == 0):
        if run.stop - run.start >= 7:
            calls[run] = timed[run] = work[run] = np.nan
    first = start - dt.timedelta(minutes=before * file.minutes)
    dates = [first + dt.timedelta(days=row) for row in range(len(calls))]
    festive = np.array([not (1, 2) < (date.month, date.day) < (12, 24) for date in dates])
    festive &= file.calendar is Calendar.DATES
    weekdays = np.array([date.weekday() for date in dates])
    return Past(Days(calls, timed, work, weekdays, festive, file.minutes), first)
