"""The calls to plan for."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from xlfuncs.planner.exports import History
from xlfuncs.queueing.numerics.arrays import Floats


@dataclass(frozen=True)
class Forecast:
    """Consecutive intervals, with the calls expected in each."""

    minutes: int
    starts: Sequence[dt.datetime | dt.time]
    calls: Floats
    """NaN where they are unknown."""
    handle: Floats
    """Seconds. NaN without calls."""
    mean_handle: float

    @classmethod
    def as_they_came(cls, history: History) -> "Forecast":
        """The calls of a file, noise and all."""
        return cls(
            history.minutes, history.starts, history.calls, history.handle, history.mean_handle
        )
