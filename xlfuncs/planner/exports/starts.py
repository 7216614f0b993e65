"""When each row starts: finding the columns of the date and the time, and reading them."""

import re

import numpy as np

from xlfuncs.planner.exports.account import Account
from xlfuncs.planner.exports.arithmetic import MATTERS
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.moments import Moments, read_moments
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.records import Field
from xlfuncs.planner.exports.sample import Glance, by_header, first_by_header
from xlfuncs.planner.exports.spellings import DAY, clock_of, date_readings, lacks_year, number_in
from xlfuncs.planner.exports.vocabulary import DURATIONS, folded, weekdays
from xlfuncs.queueing.numerics.arrays import Floats

NO_TIME_OF_DAY = (
    "it has dates but lacks the time of day, and the agents needed depend on when in the day the"
    " calls come. Export the report by the half-hour or the hour, or a log with each call's time."
    " If a column does hold the time, name it with --time."
)
_NOT_FOUND = "No column was recognised as the {}. Name it with {}"


def _is_short(column: Glance) -> bool:
    """Whether its times are more like durations than times of day."""
    under_an_hour = column.share(lambda cell: (clock_of(cell) or 0) < 3600)
    return not column.has_dates and under_an_hour > 0.9


def _choose(role: str, columns: list[Glance], found: Columns) -> Glance:
    """The first of some columns of dates or times, with a question if another moves the day."""
    first, rivals = columns[0], columns[:1]
    for other in columns[1:]:
        lag, pairs = _lag(other, first), zip(first.cells, other.cells, strict=True)
        # A later step of the same call or interval changes nothing.
        follows = -900 <= np.median(lag) <= 3600 or (np.ptp(lag) > 60 and np.mean(lag >= 0) > 0.9)
        is_step = follows and first.has_clocks and other.has_clocks and np.mean(lag < -900) < 0.1
        if not is_step and sum(a != b for a, b in pairs if b) > MATTERS * len(first.cells):
            rivals.append(other)
    if rivals[1:]:
        names = " or ".join(f'"{column.name}"' for column in rivals[:8])
        found.ask(role, f"The {role} could be {names}. Choose with --{role}.", rivals)
    return first


def _lag(later: Glance, earlier: Glance) -> Floats:
    """The seconds by which one column's times follow another's, within half a day either way."""
    lags = (later.after(earlier) + DAY / 2) % DAY - DAY / 2
    return lags[np.isfinite(lags)] if np.isfinite(lags).any() else np.zeros(1)


def _twin(column: Glance, free: list[Glance], options: Options) -> Glance:
    """Of a time that is given both in UTC and locally, the local one, or with --zone the other."""

    def is_wanted(c: Glance) -> bool:
        is_utc = re.search(r"utc|gmt|[0-9]z$|\+00:?00$", f"{c.header} {c.filled[0]}".lower())
        return bool(is_utc or c.usual > 9e8) == bool(options.zone)

    if column.is_moment and not is_wanted(column):
        for other in (c for c in free if c.is_moment and is_wanted(c) and "end" not in c.meaning):
            if (lag := _lag(other, column)).any() and np.mean((lag + 1) % 900 <= 2) > 0.95:
                return other
    return column


def find_time(found: Columns) -> Glance | None:
    """The column with the time of day. None if the date's column has it."""
    free, options = found.free(), found.options
    date = found.first("date") or first_by_header("date", free)
    usable = [c for c in free if c.filled and not c.is_text and (c.has_clocks or not c.has_dates)]
    named = by_header("time", usable)
    stamps = [c for c in (*free, date) if c and c.has_dates and c.has_clocks]
    # Beside a full time stamp, "Time" may be a duration, and "Hour" is only coarser.
    coarse = named and _is_short(named[0]) and named[0].usual < 20_000
    if named and not (coarse and stamps):
        named += [date] if date and date in stamps and named[0].has_clocks else []
        return _choose("time", [_twin(column, free, options) for column in named], found)
    if date and (date in stamps or (date.is_numeric and date.usual % 1) or date.usual > 3e8):
        return None if (twin := _twin(date, free, options)) is date else twin
    if clocks := [c for c in free if c.has_clocks and not (_is_short(c) or c.meaning & DURATIONS)]:
        # Every call has a start, but only some have a time of answer.
        filled = {c: len(c.filled) * c.share(clock_of) for c in clocks}
        # A call joins the queue when it leaves the phone menu. Otherwise the earliest is likeliest.
        lags = {column: np.median(_lag(column, clocks[0])) for column in clocks}
        clocks.sort(key=lambda column: (column.meaning != {"menu", "end"}, lags[column]))
        full = [c for c in clocks if filled[c] >= 0.9 * max(filled.values())]
        return _choose("time", [_twin(column, free, options) for column in full], found)
    # A telephone number can pass for a Unix time, so those come last.
    if numbers := sorted(filter(_could_be_times, free), key=lambda column: column.usual > 1e8):
        if numbers[1:] or not 30_000 < numbers[0].usual < 60_000:  # Excel's times are plain enough
            advice = "COLUMN" if numbers[1:] else numbers[0].name
            found.ask("time", _NOT_FOUND.format("start", "--time."), numbers, advice)
        return numbers[0]
    if date or any(column.has_dates for column in free):
        return first_by_header("time", free)
    columns = "; ".join(str(column) for column in free[:12])
    text = "no column was recognised as the start, and a plan needs each row's time of day."
    raise found.account.stop(f"{text} Name it with --time. The columns are: {columns}.")


def _could_be_times(column: Glance) -> bool:
    """Whether plain numbers could be Unix times, Excel's times, or the hours of a day."""
    if not column.is_numeric or len(column.counts) < 3 or column.meaning & {"id", "caller", "day"}:
        return False
    numbers = column.amounts[np.isfinite(column.amounts)]
    low, high = numbers.min(), numbers.max()
    unix = any(9e8 * k < low and high < 2.5e9 * k and high - low < 1e8 * k for k in (1, 1000))
    excel = ((low > 30_000 and high < 60_000) or (low >= 0 and high < 1)) and (numbers % 1).any()
    hours = column.whole_between(0, 24) and np.mean(np.isin(np.diff(numbers), (0, 1))) > 0.8
    return bool(unix or excel or hours)


def find_date(found: Columns) -> list[Glance]:
    """The date's column, or those of the year, month and day. None if the time's has the date."""
    free, time = found.free(), found.first("time")
    if time and time.has_dates:
        return []
    named = by_header("date", free)
    dates = [c for c in named if c.has_dates or c.usual > 31] or [c for c in free if c.has_dates]
    if dates:
        return [_choose("date", sorted(dates, key=lambda column: -len(column.filled)), found)]
    parts = [column for part in ("year", "month", "day") for column in by_header(part, free)[:1]]
    if len(parts) == 3 and parts[2].is_numeric:
        return parts
    weekly = [c for c in free if len(c.counts) <= 7 and weekdays(list(c.counts))]
    if days := named or [c for c in free if c.share(lacks_year) > 0.9] or weekly:
        return days[:1]
    lacks_date = time and time.usual < 20_000 + DAY * time.has_clocks
    if numbers := list(filter(_could_be_dates, free)) if lacks_date else []:
        text = _NOT_FOUND.format("date", "--date, or write --date none if all rows are of one day.")
        found.ask("date", text, numbers, "COLUMN" if numbers[1:] else numbers[0].name)
    return numbers[:1]


def _could_be_dates(column: Glance) -> bool:
    """Whether plain numbers could be dates, as 20270316 and Excel's 46462 are."""
    if not 1 < len(column.counts) <= len(column.cells) / 2 or column.meaning & {"id", "caller"}:
        return False
    texts = list(map(folded, column.counts))
    compact = all(text.isdigit() and date_readings(text) for text in texts)
    return compact or column.whole_between(36_000, 55_000)


def _filled_down(dates: Field) -> Field:
    """Give a date that is written only on its day's first row to the rows below."""
    blank = dates.words("".__eq__)
    if blank[0] or blank.mean() < 0.4:
        return dates
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    return Field(dates.values, dates.codes[above]).only(np.ones(len(blank), dtype=bool))


def _as_clocks(times: Field, options: Options, account: Account) -> Field:
    """Turn hours, or intervals numbered through the day, into times. Leave anything else."""
    read = {cell: number_in(cell) for cell in times.values[:200]}
    whole = {cell: int(n) for cell, n in read.items() if n is not None and n in range(100)}
    with_digits = {cell for cell in read if any(map(str.isdigit, str(cell)))}
    if len(whole) <= 0.7 * len(with_digits):
        return times
    numbers = sorted(set(whole.values()))
    if numbers[-1] <= 24 and numbers != [0, 15]:
        return times.changed(lambda cell: f"{whole[cell]}:00" if cell in whole else "?")
    if all(number % 5 == 0 for number in numbers):  # 0, 15, 30: minutes past midnight
        return times
    minutes = options.interval or (30 if numbers[-1] <= 48 else 15)
    if not options.interval:
        text = f"The intervals are numbered, from midnight, up to {numbers[-1]}."
        account.ask(f"{text} State their minutes with --interval.", ("--interval", str(minutes)))
    first = min(numbers[0], 1)
    clocks = {c: "{}:{:02}".format(*divmod((n - first) * minutes, 60)) for c, n in whole.items()}
    return times.changed(lambda cell: clocks.get(cell, "?"))


def read_starts(
    dates: list[Field], times: list[Field], options: Options, account: Account
) -> Moments:
    """The start of each row, from the columns that `find_date` and `find_time` chose."""
    date, time = dates[0] if dates else None, None
    if dates[1:]:  # the year, the month and the day
        date = Field.of(map("-".join, zip(*(d.each(folded, object) for d in dates), strict=True)))
    if times:
        time, date = _as_clocks(times[0], options, account), date and _filled_down(date)
    return read_moments(date, time, options.date_order, account)
