"""Carry-over for any patience, with redials and a forecast error, and quick enough for a year.

It is the exact method's chain of the numbers busy and waiting, with these differences.

- A queue of each length loses callers at the rate that it would in a steady state, which is exact
  there for any law (Brandt and Brandt's reduction of M/M/c+G to a birth-death process).
- A caller's wait is judged as if the interval's agents stayed until it is over.
- Redials follow the mean rate of hang-ups.
- The true rate is the forecast times one gamma variable, which is drawn anew every 24 hours.
- Long queues are lumped, and time passes in a few long steps.
"""

import math
from collections.abc import Hashable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammainccinv, gammaincinv

from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.costs import in_loops
from xlfuncs.queueing.laws import Exponential, Law
from xlfuncs.queueing.models.over_time import starts
from xlfuncs.queueing.models.over_time.schedule import MAX_STATES, Period, Schedule, TooMuchWork
from xlfuncs.queueing.numerics import compiler
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.staffing import steps
from xlfuncs.queueing.staffing.carry_over import DAY, Day, fewest_more, whole_part
from xlfuncs.queueing.staffing.centre import Results, results_of
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, margins
from xlfuncs.queueing.staffing.intervals import fingerprint
from xlfuncs.queueing.staffing.search import WHOLE, Staffing
from xlfuncs.queueing.staffing.steady import Flows

_LENGTHS = np.unique(np.r_[0:40, np.round(40 * 1.07 ** np.arange(450))])
"""The lengths of queue that are told apart."""
_RATE_STEP = 0.03
"""Between the logarithms of the rates for which `_fates` is worked out."""
_AT_THE_EDGE = 1e-4
"""With more mass at the longest queue allowed for, an interval is solved again."""
_MANY_LAYERS, _BRIEF = 10, 0.1
"""So many calls above the servers, if they end in this share of an interval, count as a queue."""
_PASSAGE_SECONDS, _STATE_SECONDS = 6e-5, 1.5e-8
"""The rough cost of setting up an interval, and of one state for one step."""
_MOST_FACTORS, _MOST_CYCLES, _SETTLED = 33, 400, 1e-4
_MOST_BYTES_KEPT = 5e8


class _Queue(NamedTuple):
    """The queue as an interval ends."""

    mass: Floats
    """A row of states for each multiple of the forecast."""
    setting: steps.Setting
    most_busy: int
    longest: int
    """The furthest place of a layer that has any mass."""


@lru_cache(maxsize=1024)
def _fates(
    patience: Law, rung: int, answer: float, short: float, rooms: tuple[float, ...], count: int
) -> Floats:
    """By the number ahead: the shares in time, answered, abandoned and quickly so, the wait, the
    wait that ends in an answer, and the rate of hang-ups from a queue of that length.

    Behind q others, the wait that is offered has a density like H(v)^q exp(-rate v), where H is the
    mean of the lesser of v and the patience.
    """
    rate, ahead = math.exp(rung * _RATE_STEP), _lengths(rooms)[:count]
    low, high = min(0.01 / rate, 0.05), (ahead[-1] + 8 * math.sqrt(ahead[-1]) + 30) / rate
    edges = np.exp(np.arange(math.log(low), math.log(high), 0.025))
    edges = np.unique([0.0, answer, short, *patience.kinks, *edges])
    waits = (edges[1:] + edges[:-1]) / 2
    staying, waited = patience.tail(waits), patience.limited_mean(waits)
    logs = np.outer(ahead, np.log(waited + 1e-300)) - rate * waits + np.log(np.diff(edges))
    chances = np.exp(logs - logs.max(axis=1, keepdims=True))
    quick = patience.cdf(np.minimum(waits, short))
    each = [staying * (waits < answer), staying, 1 - staying, quick, waited, waits * staying]
    fates = np.array(each) @ chances.T / chances.sum(axis=1)
    odds = fates[2] / np.maximum(fates[1], 1e-12)
    return np.vstack([fates, rate * np.interp(ahead - 1, ahead, odds, left=0)])


@lru_cache(maxsize=16)
def _lengths(rooms: tuple[float, ...]) -> Floats:
    """The lengths of queue that are told apart, with each limit on it."""
    return np.unique([*_LENGTHS, *rooms])


def factor_count(day: Day) -> int:
    """How many multiples of the forecast to follow. A large centre's results change sharply."""
    errors = day.intervals.forecast_error
    if errors is None or errors.max() < 1e-4:
        return 1
    return min(max(int(9 * errors.max() * math.sqrt(day.mean_loads.max())), 7), _MOST_FACTORS)


def estimated_seconds(day: Day) -> float:
    """The rough cost of one pass."""
    loads = day.mean_loads
    changes, spread = np.diff(loads, prepend=0), np.sqrt(loads + 1)
    line = (loads + 30) * (12 + 4 * np.abs(changes) / spread)
    falls = np.maximum(-changes, 0)
    falls[
        (falls > _MANY_LAYERS) & (falls < _BRIEF * loads * day.lengths / day.intervals.handle)
    ] = 0
    layers = falls**1.5 * np.minimum(20 + 4 * spread, 100)
    # In a large centre the search for the agents to add takes more trials.
    states = factor_count(day) * (line + layers) * (1 + spread / 100)
    return float(_PASSAGE_SECONDS * len(loads) + _STATE_SECONDS * states.sum())


class Course:
    """The queue through a day's intervals.

    `seen` keeps passages for the days of one series, since a forecast's weeks are much alike.
    """

    def __init__(self, day: Day, seen: dict[Hashable, Any]) -> None:
        self._day, self._seen, intervals, count = day, seen, day.intervals, factor_count(day)
        self._reopen = compiler.runnable(steps.reopen)
        self._advance = compiler.runnable(steps.advance)
        self._rooms = () if intervals.room is None else tuple(np.unique(intervals.room).tolist())
        self._lengths, self._periods = _lengths(self._rooms), day.periods(0 * day.lengths)
        self._new_day = np.diff(Day.numbers(day.lengths), prepend=-1) > 0
        self._seconds = 0.0
        self._memory = max(2 * DAY, 15 * intervals.handle.max())
        """The seconds after which the queue no longer depends on what it was."""
        self._weights, self._rates = np.ones(1), intervals.rate[:, None]
        if count > 1 and (errors := intervals.forecast_error) is not None:
            shape = errors.max() ** -2
            low, high = np.cbrt([gammaincinv(shape, 2e-3), gammainccinv(shape + 1, 2e-3)])
            factors = np.linspace(low, high, count) ** 3
            weights = np.exp((shape - 1 / 3) * np.log(factors / shape) - factors + shape)
            self._weights = weights / weights.sum()
            strays = factors / (self._weights @ factors) - 1
            scales = errors / math.sqrt(self._weights @ strays**2)
            self._rates = self._rates * np.maximum(1 + np.outer(scales, strays), 0)

    def results(self, servers: Floats) -> Results:
        """What whole numbers of servers achieve."""
        periods, flows = self._day.periods(servers), []
        queue = self._opening(periods)
        for number, period in enumerate(periods):
            found, queue = self._passage(queue, number, period)
            flows.append(found)
        return self._measured(np.array(flows))

    def staffing(
        self, first: Staffing, goals: Sequence[StaffingGoal], concurrency: Floats
    ) -> Staffing:
        """Go through the day, and add agents to a first plan wherever a goal is missed."""
        day, agents, binding = self._day, first.agents.copy(), first.binding.copy()
        flows, raised = np.empty((len(agents), len(Flows._fields))), True
        ends, known_from, guess = day.lengths.cumsum(), math.inf, 1
        while raised:
            periods = day.periods(whole_part(agents * concurrency))
            queue, raised, servers = self._opening(periods, checked=False), False, 0
            for number, period in enumerate(periods):
                if ends[number] - period.length > known_from:  # the last round's flows still hold
                    raised = False
                    break
                if not period.arrival_rate:
                    period = period._replace(servers=period.servers if agents[number] else servers)
                    flows[number], queue = self._passage(queue, number, period)
                    continue
                own, chats = goals_at(goals, np.array([number])), concurrency[number]
                added, missed, (flows[number], queue) = fewest_more(
                    partial(self._trial, queue, number, own, chats), int(agents[number]), guess
                )
                if added:
                    guess = added
                    agents[number], binding[number] = agents[number] + added, missed
                    raised = day.start == "repeat"
                    known_from = max(known_from, ends[number] + self._memory)
                servers = queue.setting.servers
            known_from = self._memory
        return Staffing(agents, agents, binding, self._measured(flows))

    def _trial(
        self, queue: _Queue, number: int, goals: Sequence[StaffingGoal], chats: float, agents: int
    ) -> tuple[Floats, tuple[Floats, _Queue]]:
        """The margin of each target with these agents, and the passage that gives them."""
        period = self._periods[number]._replace(servers=math.floor(agents * chats / WHOLE))
        if not number and self._day.start == "steady":
            queue = self._opening([period], checked=False)
        flows, queue = self._passage(queue, number, period)
        return margins(self._measured(flows[None]), goals)[:, 0], (flows, queue)

    def _measured(self, flows: Floats) -> Results:
        return results_of(Flows(*flows.T), of_answered=self._day.intervals.of_answered)

    def _opening(self, periods: list[Period], *, checked: bool = True) -> _Queue:
        """The queue as the day opens. With `checked`, one that never settles is refused."""
        day, first = self._day, periods[0]
        empty = steps.Setting(0.0, 0.0, 0.0, 0.0, servers=1, width=1)
        queue = _Queue(np.ones((len(self._weights), 1)), empty, most_busy=0, longest=0)
        if day.start == "empty":
            return queue
        if checked and day.intervals.never == 1:
            if day.start == "steady":
                starts.steady(first)
            else:
                starts.require_capacity(Schedule(periods, cycle=True))
        if day.start == "steady":
            length = max(DAY, 30 / first.service_rate)
            return self._passage(queue, 0, first._replace(length=length))[1]
        # In a long cycle, only the end has any bearing on the start.
        begins, before = int((day.lengths[::-1].cumsum() > self._memory).sum()), math.inf
        for _ in range(1 if begins else _MOST_CYCLES):
            for number in range(begins, len(periods)):
                _, queue = self._passage(queue, number, periods[number])
            now = float(self._weights @ queue.mass @ np.arange(queue.mass.shape[1]))
            if abs(now - before) <= _SETTLED * now:
                break
            before = now
        return queue

    def _passage(self, queue: _Queue, number: int, period: Period) -> tuple[Floats, _Queue]:
        """The flows of an interval that opens on `queue`, and the queue at its end."""
        if len(self._weights) == 1:
            return self._solved(queue, number, period)
        own, seen = self._day.intervals[np.array([number])], self._seen
        terms = [own, self._rates[number], self._rooms, self._new_day[number], period]
        key = fingerprint([*terms, queue.setting, queue.mass.round(5)])
        if key not in seen:
            if len(seen) * queue.mass.nbytes > _MOST_BYTES_KEPT:
                seen.clear()
            seen[key] = self._solved(queue, number, period)
        return seen[key]

    def _solved(self, queue: _Queue, number: int, period: Period) -> tuple[Floats, _Queue]:
        servers, lengths, weights = period.servers, self._lengths, self._weights
        before, redial = queue.mass, float(self._day.intervals.redial[number])
        if self._new_day[number]:
            before = np.tile(weights @ before, (len(weights), 1))
        above, width = max(queue.most_busy - servers, 0), queue.longest + 4
        ending = servers * period.service_rate * period.length
        if _MANY_LAYERS <= above < _BRIEF * ending and math.isinf(period.room):
            above, width = 0, int(lengths.searchsorted(lengths[queue.longest] + above)) + 4
        while True:
            size = servers + (above + 1) * width
            too_large = size * len(weights) > MAX_STATES or width > len(lengths) - 100
            if too_large or in_loops(self._seconds) > MAX_CALL_SECONDS:
                raise TooMuchWork
            setting = steps.Setting(
                period.length, period.service_rate, redial, period.room, servers, width
            )
            fates = self._fates(number, period, lengths[width] + above)
            mass, work = (
                np.zeros((len(weights), size)),
                steps.Work(*np.zeros((4, size + width + 1))),
            )
            sums = steps.Sums(np.zeros(fates.shape[1]), totals=np.zeros(6), reach=np.zeros(2))
            self._reopen(before, queue.setting, mass, setting, lengths)
            for row, rate, weight in zip(mass, self._rates[number], weights, strict=True):
                self._advance(row, rate, weight, setting, lengths, fates[-1], sums, work)
            offered, at_once, blocked, busy, at_the_edge, states = sums.totals.tolist()
            self._seconds += _PASSAGE_SECONDS + _STATE_SECONDS * states
            if at_the_edge < _AT_THE_EDGE or lengths[width - 1] >= period.room:
                break
            width += max(width // 2, 10)
        joined = fates[:-1] @ np.maximum(sums.ahead, 0)
        in_time, answered, abandoned, quick, waiting, waiting_answered = joined.tolist()
        flows = {
            "offered": offered,
            "in_time": at_once + in_time,
            "answered": at_once + answered,
            "abandoned": abandoned,
            "short_abandoned": quick,
            "blocked": max(blocked, 0.0),
            "waiting": waiting if servers or not self._day.intervals.never else math.inf,
            "waiting_answered": waiting_answered,
            "occupancy": min(max(busy / (servers * period.length), 0), 1) if servers else 1.0,
        }
        return np.array(Flows(**flows)), _Queue(mass, setting, *map(int, sums.reach))

    def _fates(self, number: int, period: Period, most_ahead: float) -> Floats:
        """`_fates` at the rate at which this interval's calls end, between two that are kept."""
        intervals = self._day.intervals
        patience, short = intervals.patience, intervals.short_abandon
        law = patience if isinstance(patience, Law) else Exponential(float(patience[number]))
        rate = max(period.servers, 1e-6) * period.service_rate
        rung, share = divmod(math.log(rate) / _RATE_STEP, 1)
        count = 48 * (int(self._lengths.searchsorted(most_ahead) + 2) // 48 + 1)
        terms = intervals.answer[number], 0.0 if short is None else short[number], self._rooms
        low, high = (_fates(law, int(rung) + more, *terms, count) for more in (0, 1))
        return low + share * (high - low)
