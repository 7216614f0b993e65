"""Columns of dates and times of day, as one moment for each row."""

import datetime as dt
import math
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from xlfuncs.planner.exports import spellings
from xlfuncs.planner.exports.account import ASSUMED, Account
from xlfuncs.planner.exports.records import Field
from xlfuncs.planner.exports.spellings import DAY, EPOCH, ORDERS, date_readings, parts_of
from xlfuncs.planner.exports.vocabulary import weekdays
from xlfuncs.queueing.numerics.arrays import Floats

_JANUARY = dt.date(2001, 1, 1)
"""A month of 31 days that starts on a Monday."""


class Calendar(Enum):
    """How a file tells its days apart. Where it has no full dates, they are made up."""

    DATES = "%Y-%m-%d "
    NO_YEAR = "%d %b "
    WEEKDAYS = "%A "
    DAY_NUMBERS = "day %d, "
    ONE_DAY = ""

    def written(self, start: dt.datetime | dt.time) -> str:
        """A start in words, without any date that the file did not give."""
        return start.strftime(self.value + "%H:%M")


class Moments(NamedTuple):
    seconds: Floats
    """Since EPOCH. NaN where the cell cannot be read. In ONE_DAY, all fall on day 0."""
    calendar: Calendar
    length: float | None
    """The seconds in an interval, if the file states them."""
    offsets: Floats
    """Seconds ahead of UTC. NaN where the cell does not say."""


def _order(texts: list[str], given: str | None, account: Account) -> str:
    """The one order of day, month and year that fits all the dates."""
    readings = {t: found for t in texts if (found := date_readings(t)) and "any" not in found}
    if given and (odd := [text for text in readings if given not in readings[text]]):
        raise account.stop(f'the date "{odd[0]}" does not fit --date-order {given}.')
    if given or not readings:
        return given or "ymd"
    if not (fitting := [o for o in ORDERS if all(o in found for found in readings.values())]):
        raise account.stop("some dates have the day first, and others the month. Make them alike.")
    # Nobody writes a two-digit year first with slashes or dots, or the month first with dots.
    example = next(iter(readings))
    unusual = {"ymd", "mdy"} if "." in example else {"ymd"} if "/" in example else set()
    fitting = [order for order in fitting if order not in unusual] or fitting
    days = {order: [found[order] for found in readings.values()] for order in fitting}
    best, *others = sorted(fitting, key=lambda order: np.ptp(days[order]))
    if all(days[order] == days[best] for order in others):
        names = {"d": "day", "m": "month", "y": "year"}
        account.say(ASSUMED, f"Dates are {', '.join(map(names.__getitem__, best))}.")
    else:  # advise the order that puts the dates much closer together, if any does
        is_closer = 2 * np.ptp(days[best]) < np.ptp(days[others[0]])
        spans = [f"{o}: from {_written(min(d))} to {_written(max(d))}" for o, d in days.items()]
        text = f'The order of day and month in "{example}" is ambiguous. Settle it with'
        advice = ("--date-order", best if is_closer else "CHOICE")
        account.ask(f"{text} --date-order {' or '.join(days)}.", advice, candidates=spans)
    return best


def _written(day: int) -> str:
    return f"{EPOCH + dt.timedelta(days=day):%d %B %Y}"


def _halves(column: Field, *, is_clock: bool) -> tuple[Field, Floats]:
    """The dates of a column, and for each row its time of day, length and offset.

    A million stamps are all different, but their two halves repeat, and are read once.
    """
    texts = [cell if type(cell) is str else "" for cell in column.values]
    cuts = [10 if text[10:11] == "T" else text.find(" ") for text in texts]
    heads = Field.of([t[:cut] if cut > 5 else "" for t, cut in zip(texts, cuts, strict=True)])
    tails = Field.of([t[cut:] if cut > 5 else "" for t, cut in zip(texts, cuts, strict=True)])
    early = [parts_of(text, is_clock=False) for text in heads.values]
    late = [parts_of(text, is_clock=False) for text in tails.values]
    is_time = [p.date is None and ":" in text for p, text in zip(late, tails.values, strict=True)]
    split = np.array([p.clock is None for p in early])[heads.codes] & np.array(is_time)[tails.codes]

    rest = np.flatnonzero(~split)
    whole = [parts_of(column.values[place], is_clock=is_clock) for place in rest.tolist()]
    dates, times = Field.of(parts.date for parts in early + whole), late + whole
    heads.codes[rest] = len(early) + np.arange(len(rest))
    tails.codes[rest] = len(late) + np.arange(len(rest))
    clocks = np.array([parts[1:] for parts in times], dtype=float)[tails.codes[column.codes]]
    return Field(dates.values, dates.codes[heads.codes[column.codes]]), clocks.T


def _stand_ins(dates: Field, account: Account) -> tuple[Field, Calendar]:
    """Dates for a column that holds only weekdays, day numbers, or days and months."""
    most = 0.7 * np.sum(~dates.words("".__eq__))

    def mostly(test: Callable[[Any], Any]) -> list[Any]:
        """The values that pass, if nearly all rows have one. A note or a total may not."""
        passed = set(filter(test, dates.values[:400]))
        return list(passed) if passed and dates.each(passed.__contains__).sum() > most else []

    stand_ins: dict[Any, Any]
    if days := weekdays(names := mostly(lambda value: weekdays([value]))):
        calendar, text = Calendar.WEEKDAYS, "weekdays. Monday is dated 2001-01-01, and so on"
        stand_ins = {n: _JANUARY.replace(day=d) for n, d in zip(names, days, strict=True)}
    elif names := mostly(spellings.lacks_year):
        calendar, text = Calendar.NO_YEAR, "days and months. They are put in the year 2000"
        stand_ins = {name: f"{name} 2000" for name in names}
    elif names := mostly(spellings.day_number):
        calendar, text = Calendar.DAY_NUMBERS, "day numbers. Day 1 is dated 2001-01-01, and so on"
        stand_ins = {n: _JANUARY.replace(day=spellings.day_number(n) or 1) for n in names}
    else:
        return dates, Calendar.DATES
    account.say(ASSUMED, f"In place of dates, the file has {text}.")
    return dates.changed(lambda value: stand_ins.get(value, "")), calendar


def read_moments(
    dates: Field | None, times: Field | None, order: str | None, account: Account
) -> Moments:
    """The moment of each row. Either column may hold both the date and the time of day."""
    dates, calendar = _stand_ins(dates, account) if dates else (None, Calendar.DATES)
    read = [_halves(column, is_clock=column is times) for column in (dates, times) if column]
    (first, _), (last, (clock, lengths, offsets)) = read[0], read[-1]
    has_own = last.each(lambda date: date is not None, bool)
    codes = np.where(has_own, last.codes + len(first.values), first.codes)
    own = Field(first.values + last.values, codes).only(np.ones(len(codes), bool))
    chosen = _order([date for date in own.values if isinstance(date, str)], order, account)

    def day_of(date: Any) -> float:
        if isinstance(date, str):
            return date_readings(date).get("any", date_readings(date).get(chosen, math.nan))
        return math.nan if date is None else date

    day = own.each(day_of)
    if np.isfinite(clock).any():  # a date alone, among dates with times, is midnight
        clock[np.isnan(clock) & has_own & np.isfinite(day)] = 0.0
    dated = np.isfinite(day).any() or own.each(lambda date: date is not None).mean() > 0.5
    clock = _with_afternoons(clock, day, account) if np.isnan(offsets).all() else clock
    seconds = np.round((day if dated else 0) * DAY + clock, 1)
    length = float(stated[0]) if len(stated := np.unique(lengths[lengths > 0])) == 1 else None
    return Moments(seconds, calendar if dated else Calendar.ONE_DAY, length, offsets)


def _with_afternoons(clock: Floats, day: Floats, account: Account) -> Floats:
    """Add 12 hours to the afternoons, if a clock runs from 12 to 1 with no AM or PM."""
    hours = np.unique(clock[np.isfinite(clock)] // 3600)
    if not hours.size or hours[0] != 1 or hours[-1] != 12:
        return clock
    if (closed := np.setdiff1d(np.arange(2, 12), hours)).size:
        late = clock < 3600 * closed[0]
        clock = clock + late * DAY / 2
    else:  # open for 12 hours or more, so that only the order of the rows tells
        turns = np.cumsum(np.diff(clock % (DAY / 2), prepend=0) < -DAY / 4)
        new_day = np.diff(np.nan_to_num(day), prepend=-1) != 0
        late = (turns - np.maximum.accumulate(turns * new_day)) % 2 == 1
        clock = clock % (DAY / 2) + late * DAY / 2
    account.say(ASSUMED, "Rows on a 12-hour clock that are read as afternoon.", int(late.sum()))
    return clock


def seconds_between(start: Field, end: Field, order: str | None, account: Account) -> Floats:
    """From one column of times to another. Without dates, the end may be past midnight."""
    first, last = (read_moments(None, column, order, account) for column in (start, end))
    seconds = last.seconds - first.seconds - np.nan_to_num(last.offsets - first.offsets)
    return seconds % DAY if Calendar.ONE_DAY in (first.calendar, last.calendar) else seconds
