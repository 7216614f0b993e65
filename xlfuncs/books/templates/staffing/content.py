"""What the sheets of a staffing plan are filled with."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlfuncs.books.templates.charts import Axis
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.staffing.terms import Terms

DAYS_LISTED = 35
"""A short plan's sheet Days has this many rows, so that a longer forecast can be pasted in."""
FEW_CALLS = 30
"""A mean handle time that rests on fewer calls says little about any other calls."""
SLACK = "1/8640"
"""Ten seconds, as a share of a day. Times are compared with this to spare."""


class Record(NamedTuple):
    """The service that the callers of a log got."""

    service_level: float
    abandoned: float
    speed_of_answer: float
    by_interval: Floats
    """The service level in each of the file's intervals. NaN where no call counts."""


@dataclass(frozen=True)
class FromFile:
    """What a plan that was made from a user's file adds to the sheets."""

    notes: Sequence[str] | None
    """What is doubtful about each interval's data. None if the intervals are a forecast."""
    checks: Sequence[tuple[str, str]] = ()
    """More conditions for the status, each with what to say if it fails."""
    day_format: str | None = None
    """Hides the dates, where the file has only weekdays or day numbers."""
    record: Record | None = None


@dataclass(frozen=True)
class Content:
    """Consecutive intervals, and the terms for them."""

    terms: Terms
    minutes: int
    starts: Sequence[dt.datetime | dt.time]
    calls: Floats
    handle: Floats
    usual_handle: float
    file: FromFile | None = None
    shift_lines: int = 0
    """About how long the list of shifts will be, which sets the pages that it prints on."""

    @property
    def is_history(self) -> bool:
        """Whether the calls are those that came, each interval with its own handle time."""
        return self.file is not None and self.file.notes is not None

    @property
    def days(self) -> int:
        """The days on which there are intervals."""
        first = 60 * self.starts[0].hour + self.starts[0].minute
        return (first + (len(self.starts) - 1) * self.minutes) // 1440 + 1

    @property
    def is_long(self) -> bool:
        return self.days > DAYS_LISTED

    @property
    def day_format(self) -> str:
        if isinstance(self.starts[0], dt.time):
            return '"The day"'
        return (self.file and self.file.day_format) or "ddd d mmm"

    @property
    def start_format(self) -> str:
        return "hh:mm" if isinstance(self.starts[0], dt.time) else f"{self.day_format} hh:mm"

    @property
    def charted(self) -> int:
        """The intervals that a chart shows: up to a week."""
        return min(len(self.starts), 7 * 1440 // self.minutes)

    def time_axis(self) -> Axis:
        """A label for each day, or every few hours. It is a number line, so they cannot collide."""
        hours = self.charted * self.minutes / 60
        if hours > 48:
            return Axis("Start of day", self.day_format, step=1)
        return Axis("Time", "hh:mm", step=math.ceil(hours / 12) / 24)

    def busiest_day(self) -> tuple[int, int]:
        """The first row and the number of rows of the day with the peak of calls."""
        first, per_day = self.starts[0], max(1440 // self.minutes, 1)
        before = (60 * first.hour + first.minute) // self.minutes
        midnight = (before + int(np.nan_to_num(self.calls).argmax())) // per_day * per_day - before
        return max(midnight, 0), min(midnight + per_day, len(self.starts)) - max(midnight, 0)


def blanked(numbers: Iterable[float]) -> list[float | None]:
    """Numbers as cells: a NaN is blank."""
    return [None if math.isnan(number) else float(number) for number in numbers]
