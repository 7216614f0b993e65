"""How one cell may spell a number, a duration, a date or a time of day."""

import datetime as dt
import re
from functools import lru_cache
from typing import Any, NamedTuple

from xlfuncs.cells.typed import spelled_seconds
from xlfuncs.errors import InputError
from xlfuncs.planner.exports.vocabulary import folded, meaning, month, weekdays

DAY = 86_400
EPOCH = dt.datetime(1899, 12, 30)
"""Moments are seconds since this one, which is Excel's day 0."""
ORDERS = ("dmy", "mdy", "ymd")

_UNIX_EPOCH = 25_569 * DAY
_DATE_FILLER = re.compile(r"(?<=[0-9])(?:st|nd|rd|th|er)\b|\b(?:del?|feira)\b")
_HALF = r"(?:\s*([ap])\.?m\b\.?)?"
_CLOCK = re.compile(
    rf"(?:(?<![0-9:])|t)([0-9]{{1,2}})[:h]([0-9]{{2}})(?::([0-9]{{2}}(?:[.,][0-9]+)?))?{_HALF}"
    rf"(?:(?<![0-9]:[0-9]{{2}}:[0-9]{{2}})\s*(?:-|–|to|bis|[aà]s?)\s*([0-9]{{1,2}}):([0-9]{{2}}){_HALF}$)?"
    r"(?:\s*(?:-|–|to|bis|[aà]s?)\s*[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:\s*[ap]m)?$)?"
    r"\s*(z|utc|gmt|[a-z]{1,3}[sd]?t)?\s*([+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_USUAL_CLOCK = re.compile(r"[ T]?([01][0-9]|2[0-3]):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
"""Read first, because a large log has one for every second of the day."""
_UNSIGNED = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_GROUPING = re.compile(r"(?<=[0-9])[ \u00a0\u202f'’](?=[0-9]{3}(?![0-9]))")
_NUMBER = re.compile(r"[+-]?(?=[.,]?[0-9])[0-9.,]{1,40}(?:e[+-]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"[+-]?[0-9]{1,3}([.,][0-9]{3})+")
EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
"""A number whose one sign could mark thousands or decimals."""
OTHER_SIGN = {".": ",", ",": "."}


class Parts(NamedTuple):
    """What a cell says of a moment."""

    date: Any = None
    """Days since EPOCH, or text still to be read, or None."""
    clock: float | None = None
    length: float | None = None
    """Of a span such as 9:00-9:30."""
    offset: float | None = None
    """Seconds ahead of UTC, if the cell says."""


def _hour(hour: str, half: str | None) -> int:
    return int(hour) if half is None else int(hour) % 12 + 12 * (half == "p")


def _from_number(number: float, *, is_clock: bool) -> Parts:
    if 0 <= number < 1:
        return Parts(clock=number * DAY)
    if is_clock and number <= 2400 and number % 1 == 0 and number % 100 < 60:
        return Parts(clock=number // 100 * 3600 + number % 100 * 60)
    if 20_000 <= number < 80_000:
        return Parts(number // 1, number % 1 * DAY if number % 1 or is_clock else None)
    for per_second in (1, 1000):
        if 3e8 <= number / per_second < 4e9:
            return Parts(*divmod(number / per_second + _UNIX_EPOCH, DAY), offset=0.0)
    return Parts(f"{number:06.0f}") if number % 1 == 0 and number < 1e8 else Parts()


def parts_of(cell: Any, *, is_clock: bool) -> Parts:
    """Split a cell into date and time. In a column that `is_clock`, 930 is half past nine."""
    if isinstance(cell, dt.datetime):
        days, clock = divmod((cell.replace(tzinfo=None) - EPOCH).total_seconds(), DAY)
        return Parts(days if days > 2 else None, clock)
    if isinstance(cell, dt.date):
        return Parts(float((cell - EPOCH.date()).days))
    if isinstance(cell, dt.time | dt.timedelta):
        return Parts(clock=spelled_duration(cell))
    if not isinstance(cell, str):
        return _from_number(float(cell), is_clock=is_clock)
    if usual := _USUAL_CLOCK.fullmatch(cell):
        return Parts(None, int(usual[1]) * 3600 + int(usual[2]) * 60 + float(usual[3]))
    text = " ".join(cell[:80].lower().split())
    if text.endswith("m"):
        text = re.sub(r"(?<![0-9:.])([0-9]{1,2})\s*(?=[ap]m$)", r"\1:00", text)
    if is_clock:  # 9h and 9.12.58
        text = re.sub(r"^([0-9]{1,2}) ?(?:h|uhr)$", r"\1:00", text)
        text = re.sub(r"^([0-9]{1,2})\.([0-5][0-9])\.([0-5][0-9])$", r"\1:\2:\3", text)
    text = re.sub(r"(?<=:[0-9]{2}) ?(?:uhr|hs?)$", "", text)
    if _UNSIGNED.fullmatch(text) and not (text.isdigit() and len(text) in (6, 8)):
        return _from_number(float(text.replace(",", ".")), is_clock=is_clock)
    if not (match := _CLOCK.search(text)):
        return Parts(text or None)
    hour, minute, second, half, last_hour, last_minute, last_half, zone, offset = match.groups()
    seconds = float((second or "0").replace(",", "."))
    if int(hour) > 24 or int(minute) > 59 or seconds >= 61:
        return Parts()
    clock, length = _hour(hour, half) * 3600 + int(minute) * 60 + seconds, None
    date = (text[: match.start()] + " " + text[match.end() :]).strip(" ,") or None
    if last_hour and "t" not in match[0][:1]:
        end = _hour(last_hour, last_half) * 3600 + int(last_minute) * 60
        length = (end - clock) % (DAY // 2)
        # In 11:30-12:00PM, the PM belongs to the end alone.
        clock = (end - length) % DAY if last_half and not half else clock
    if offset:
        ahead = 3600 * int(offset[1:3]) + 60 * int(offset[3:].lstrip(":") or 0)
        return Parts(date, clock, length, -ahead if offset[0] == "-" else ahead)
    return Parts(date, clock, length, 0.0 if zone in ("z", "utc", "gmt") else None)


@lru_cache(maxsize=8192)
def date_readings(text: str) -> dict[str, int]:
    """The day that each order gives. "any" stands for a date that can be read in one way only."""
    words = re.findall(r"[0-9]+|[^\W0-9_]+", _DATE_FILLER.sub(" ", text))
    for end in (0, -1):
        # "mar" is a month in "mar 16 2027", and a weekday in "mar 16/03/2027".
        if len(words) in (2, 4) and weekdays([words[end]]):
            del words[end]
    names = [word for word in words if not word.isdigit()]
    orders: tuple[str, ...] = ORDERS
    if len(words) == 1 and len(words[0]) in (6, 8) and not names:
        digits = words[0]
        splits = {"ymd": (digits[:-4], digits[-4:-2], digits[-2:])}
        splits |= dict.fromkeys(("dmy", "mdy"), (digits[:2], digits[2:4], digits[4:]))
        return {o: day for o, parts in splits.items() if (day := _day(parts, o))}
    if len(words) != 3 or len(names) > 1 or (names and not month(names[0])):
        return {}
    if names:
        at = words.index(names[0])
        words[at] = str(month(names[0]))
        orders = ("mdy",) if at == 0 else ("ymd",) if len(words[0]) == 4 else ("dmy",)
    elif len(words[0]) == 4:
        orders = ("ymd",)
    found = {order: day for order in orders if (day := _day(tuple(words), order))}
    return {"any": found[orders[0]]} if found and len(orders) == 1 else found


def _day(parts: tuple[str, ...], order: str) -> int | None:
    if len(parts[order.index("y")]) not in (2, 4) or max(map(len, parts)) > 4:
        return None
    year, month, day = (int(parts[order.index(letter)]) for letter in "ymd")
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    try:
        return (dt.date(year, month, day) - EPOCH.date()).days if 1901 <= year <= 2200 else None
    except ValueError:
        return None


def has_date(cell: Any) -> bool:
    """Whether a cell is plainly a date, with or without a time. A bare number is not."""
    if number_in(cell) is not None or isinstance(cell, bool):
        return False
    date = parts_of(cell, is_clock=False).date
    return bool(date_readings(date)) if isinstance(date, str) else date is not None


def lacks_year(cell: Any) -> bool:
    """Whether a cell is a day and a month alone, as 16/03 and "Tue 16 Mar" are."""
    is_short = isinstance(cell, str) and number_in(cell) is None and ":" not in cell
    return is_short and not has_date(cell) and has_date(f"{cell} 2000")


def day_number(cell: Any) -> int | None:
    """The day of the month in a cell such as 16, "Day 16" or "Tue 16"."""
    match = re.fullmatch(r"(?:([^\W\d]+)\.? ?)?([0-9]{1,2})(?:[.,]0+)?", folded(cell))
    if not match or (match[1] and meaning(match[1]) != {"day"} and not weekdays([match[1]])):
        return None
    return int(match[2]) if 1 <= int(match[2]) <= 31 else None


def names_a_day(cell: Any) -> bool:
    return bool(has_date(cell) or weekdays([cell]) or lacks_year(cell) or day_number(cell))


def clock_of(cell: Any) -> float | None:
    """The seconds since midnight, if a cell plainly has a time of day. A bare number has not."""
    if number_in(cell) is not None or isinstance(cell, bool):
        return None
    parts = parts_of(cell, is_clock=not has_date(cell))
    return parts.clock if parts.date is None or has_date(cell) else None


def plain_number(cell: str) -> str:
    """The text without spaces or apostrophes between its thousands."""
    return _GROUPING.sub("", cell[:80].lower().replace("−", "-"))


def decimal_sign(text: str) -> str | None:
    """What a number's own spelling shows the decimal sign to be."""
    signs = re.findall("[.,]", text)
    if not signs or EITHER.fullmatch(text) or not _NUMBER.fullmatch(text):
        return None
    return OTHER_SIGN[signs[0]] if len(signs) > 1 and len(set(signs)) == 1 else signs[-1]


def number_in(cell: Any, sign: str = "") -> float | None:
    """The number in a cell. Without a decimal `sign`, its own spelling decides, or else a point."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if abs(cell) < 1e100 else None
    if not isinstance(cell, str) or not _NUMBER.fullmatch(text := plain_number(cell)):
        return None
    sign = sign or decimal_sign(text) or "."
    whole, _, fraction = text.partition(sign)
    if OTHER_SIGN[sign] in whole and not _THOUSANDS.fullmatch(whole):
        return None
    try:
        return float(whole.replace(OTHER_SIGN[sign], "") + ("." + fraction if fraction else ""))
    except ValueError:
        return None


def spelled_duration(cell: Any, short_clock: float = 1.0) -> float | None:
    """The seconds in a cell such as 3:05 or "3m 5s". `short_clock` is 60 if 3:05 is h:mm."""
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    if isinstance(cell, dt.datetime):  # a duration of a day or more, in a format for times of day
        days = cell - dt.datetime(1899, 12, 31)
        return days.total_seconds() if 0 <= days.days < 59 else None
    if isinstance(cell, dt.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if not isinstance(cell, str):
        return None
    text = plain_number(cell)
    unsigned = text.removeprefix("-").removeprefix("pt").removeprefix("0 days ")
    unsigned = "0" + unsigned if unsigned.startswith(":") else unsigned
    try:
        seconds = spelled_seconds(unsigned, short_clock=short_clock)
    except InputError:
        return None
    return -seconds if seconds and text.startswith("-") else seconds
