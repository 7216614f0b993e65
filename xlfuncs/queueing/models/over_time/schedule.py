"""The periods in their order, what follows the last, and the limit on the work of solving them."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from xlfuncs.errors import DomainError
from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.costs import STATE_SECONDS, STEP_SECONDS

MAX_STATES = 8_000_000
"""Held at once, which keeps memory under 1 GB."""
_FAR_AHEAD = 64
"""Periods, beyond which a bound is not worth looking for."""


class Period(NamedTuple):
    """A stretch of time in which nothing changes. Rates are per unit of time."""

    length: float
    arrival_rate: float
    service_rate: float
    """Of one busy server."""
    leaving_rate: float
    """Of one waiting customer: 1 / the mean patience, or 0."""
    servers: int
    room: float = math.inf


class TooMuchWork(DomainError):
    """The exact method would pass the limit on time or on memory."""

    def __init__(self) -> None:
        super().__init__(
            "Following this queue through time is more work than the limit for one call, about"
            f" {MAX_CALL_SECONDS} seconds. Use fewer periods, or add servers where a long queue"
            " builds up. For heavy traffic that changes slowly, a steady state is close."
        )


class Schedule:
    """Periods by their number, which may run on past the last.

    In a cycle the first then follows. Otherwise nobody arrives any more, and the last servers stay.
    """

    def __init__(self, periods: Sequence[Period], *, cycle: bool = False) -> None:
        self.periods, self.cycle = list(periods), cycle
        self._ends = list(accumulate(period.length for period in periods))
        self._seconds = 0.0

    def __len__(self) -> int:
        return len(self.periods)

    def __getitem__(self, number: int) -> Period:
        if self.cycle or number < len(self):
            return self.periods[number % len(self)]
        return self.periods[-1]._replace(length=math.inf, arrival_rate=0.0)

    def is_deserted_from(self, number: int) -> bool:
        """Whether, from this period on, nobody who waits will ever start or leave."""
        ahead = self.periods if self.cycle else (self[number],)
        for_ever = self.cycle or number >= len(self)
        return for_ever and not any(period.servers or period.leaving_rate for period in ahead)

    def most_starts(self, number: int, delay: float) -> tuple[int, float]:
        """Bounds on the servers and on their joint rate, up to `delay` after a period's end."""
        periods, time = [self[number]], 0.0
        while time <= delay:
            if len(periods) > _FAR_AHEAD:
                return 0, math.inf
            periods.append(self[number + len(periods)])
            time += periods[-1].length
        servers = max(period.servers for period in periods)
        return servers, servers * max(period.service_rate for period in periods)

    def reached(self, number: int, delay: float) -> Iterator[tuple[float, Period]]:
        """Where the instants of a period fall, `delay` later.

        Gives each later period that is reached, with the time into this one from which it is.
        """
        length = self[number].length
        later, opens = number + 1, length
        if delay > length:  # leap over the periods that lie wholly inside the delay
            begins, total = self._ends[number] - length, self._ends[-1]
            cycles, within = divmod(begins + delay, total) if self.cycle else (0, begins + delay)
            later = max(bisect_right(self._ends, within), 0 if cycles else later)
            opens = delay - within + (self._ends[later - 1] if later else 0.0)
        time = opens - delay
        while time < length:
            yield max(time, 0.0), self[later]
            time, later = time + self[later].length, later + 1
            self.charge(states=0, ticks=0)

    def charge(self, *, states: int, ticks: int) -> None:
        """Count the work of one step. This stops what an estimate beforehand has let through."""
        self._seconds += STEP_SECONDS + STATE_SECONDS * states * ticks
        if states > MAX_STATES or self._seconds > MAX_CALL_SECONDS:
            raise TooMuchWork
