"""A usual week, estimated from the calls of past days.

The history has a row for each day and a column for each interval of the day. NaN is unknown.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.staffing import changes
from xlfuncs.queueing.staffing.changes import CHANCE, UNUSUAL, Level

_LIKE_VOLUME, _LIKE_SHAPE = 1.5, 0.2
"""Weekdays are alike up to this ratio of calls, and this relative difference hour by hour."""
_HOUR_TO_HOUR = 0.25
"""How far the hours of a single day may stray from its weekday's shape."""
_DAY_TO_DAY = 0.08
"""How much a weekday's calls are taken to vary, when there is only one week to go by."""
_MISSED_CALLS = 7.0
"""Chance leaves a stretch empty once in a thousand times, if this many calls were due in it."""
_LULL_MINUTES = 180
"""A longer stretch without an answered call is taken as closed, however quiet the centre."""
_TRICKLE = 3.0
"""Calls an hour."""
_SMOOTHING_MINUTES = (0, 20, 40, 80)
_OWN_SHARES = (0.0, 0.5, 1.0)
"""The weights tried for a weekday's own shape, against that of all the days like it."""
_OTHER_HANDLE = 0.05
_QUIET = 0.85
"""With less than this share of its weekday's calls, a festive day is a holiday."""


class Days(NamedTuple):
    """Whole days, one after another."""

    calls: Floats
    timed: Floats
    """The calls that have a handle time, and so were answered."""
    work: Floats
    """Their handle times added up, in seconds."""
    weekdays: Rows
    """Of each row. Monday is 0."""
    festive: Mask
    """The rows from Christmas Eve to 2 January, in which two quiet weeks are no change."""
    minutes: int

    def days(self, rows: slice | Mask) -> "Days":
        """These rows alone."""
        calls, timed, work, weekdays, festive, minutes = self
        return Days(calls[rows], timed[rows], work[rows], weekdays[rows], festive[rows], minutes)


@dataclass(frozen=True)
class Profile:
    """What to expect in any week."""

    calls: Floats
    """By weekday and interval, at a level of 1. 0 where the centre is closed."""
    level: Level
    handle: Floats
    """Seconds, by interval of the day."""
    error: float | None
    """The standard deviation of the true rate, as a share, in a week whose level is known.
    None if nothing shows it."""
    groups: list[list[int]]
    """The weekdays that were pooled. A closed day is in no group."""
    unusual: Mask
    """The days of the history that were left out as holidays or freaks."""
    superseded: Mask
    """Those that were left out because their weekday has changed since."""
    bursts: Mask
    """By day and interval, the calls that were replaced by the usual number."""


def weekly_profile(history: Days) -> Profile:
    """Pool the days that are alike, with the smoothing that best predicts each from the others."""
    unusual, superseded = _odd_days(history)
    unusual |= (lone := _lone_holidays(history))
    lone_holidays = history.weekdays[lone].tolist()
    used = ~(unusual | superseded | np.isnan(history.calls).all(axis=1))
    calm = np.full(history.calls.shape, np.nan)
    calm[used] = _without_bursts(history.days(used))
    bursts, history = calm < history.calls, history._replace(calls=calm)
    levels, noise = changes.weekly_levels(_weekly_totals(history))
    history = history._replace(calls=calm / _by_day(levels, len(calm))[:, None]).days(used)
    groups = _like_days(history)
    is_open = _opening_hours(history, groups)
    calls, tried = np.zeros(is_open.shape), [np.zeros((2, 0))]
    for group in groups:
        pool = _Pool(history, group, is_open)
        method = pool.best_method()
        tried.append(pool.spread(*method))
        for weekday in group:
            calls[weekday] = pool.expected(weekday, *method)
    for weekday in lone_holidays:
        group = max(groups, key=lambda group: calls[group].sum())
        calls[weekday] = calls[group].mean(axis=0)
        group.append(weekday)
    groups = [group for group in groups if calls[group].any()]
    error = _forecast_error(*np.hstack(tried))
    level, handle = changes.level_after(levels, noise), _handle_times(history)
    return Profile(calls, level, handle, error, groups, unusual, superseded, bursts)


def runs(mask: Mask) -> list[slice]:
    """The stretches in which `mask` is true.

    >>> [(run.start, run.stop) for run in runs(np.array([True, False, True, True]))]
    [(0, 1), (2, 4)]
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _ratio(top: Floats | Rows, bottom: Floats | Rows) -> Floats:
    """`top` / `bottom`, and 0 where there is nothing to divide by."""
    return np.where(bottom > 0, top, 0.0) / np.where(bottom > 0, bottom, 1.0)


def _sums(calls: Floats) -> tuple[Floats, Floats]:
    """For each interval, the calls of all these days, and the days on which they are known."""
    return np.nansum(calls, axis=0), np.sum(~np.isnan(calls), axis=0).astype(float)


def _weekly_totals(history: Days) -> Floats:
    """Each day's calls, with a row for each week. A day is made up to a whole one, or unknown."""
    shape = _ratio(*_sums(history.calls))
    seen = ~np.isnan(history.calls) @ shape / shape.sum()
    totals = np.nansum(history.calls, axis=1) / np.where(seen > 0.7, seen, np.nan)
    return np.pad(totals, (-len(totals) % 7, 0), constant_values=np.nan).reshape(-1, 7)


def _by_day(levels: Floats, days: int) -> Floats:
    """The level of each day's week, or 1 where that has none."""
    return np.repeat(np.nan_to_num(levels, nan=1.0), 7)[-days:]


def _odd_days(history: Days) -> tuple[Mask, Mask]:
    """The days that are unusual, and those from before their weekday changed."""
    totals, days = _weekly_totals(history), len(history.calls)
    festive = np.pad(history.festive, (-days % 7, 0)).reshape(-1, 7)
    others = changes.median(np.where(festive, np.nan, totals), axis=0)
    quiet = festive & (totals < _QUIET * others)
    totals[quiet] = np.nan
    levels = changes.rough_levels(totals)
    superseded = changes.superseded(totals / levels[:, None]).ravel()[-days:]
    unusual = quiet.ravel()[-days:]
    known = ~np.isnan(history.calls).all(axis=1)
    level = history._replace(calls=history.calls / _by_day(levels, days)[:, None])
    judged = known & ~superseded & ~unusual
    unusual[judged] = _unusual_days(level.days(judged))
    return unusual, superseded & known


def _lone_holidays(history: Days) -> Mask:
    """A quiet Monday to Thursday that is the only one of its weekday, among ordinary days.

    Friday, Saturday and Sunday are each a weekend somewhere.
    """
    totals, weekdays = _weekly_totals(history).ravel()[-len(history.calls) :], history.weekdays
    known = ~np.isnan(history.calls).all(axis=1)
    ordinary = np.sort(np.nan_to_num(totals))[-3:][0]
    quiet = (UNUSUAL * totals < ordinary) & (
        ordinary - totals > CHANCE * np.sqrt(ordinary + totals)
    )
    lone = quiet & (weekdays < 4) & (np.bincount(weekdays, known)[weekdays] == 1)
    return np.asarray(lone & (lone.sum() <= 2))


def _unusual_days(history: Days) -> Mask:
    """Holidays and freak days: those far from the middle one of their weekday."""
    calls, totals = history.calls, np.nansum(history.calls, axis=1)
    ordinary = np.median(totals[totals > 0])
    unusual = np.full(len(calls), False)
    for weekday in set(history.weekdays.tolist()):
        rows = np.flatnonzero(history.weekdays == weekday)
        ranked = rows[np.argsort(totals[rows])]
        middle = ranked[[(len(rows) - 1) // 2, len(rows) // 2]]
        usual = calls[middle[np.argmin(np.abs(np.log((totals[middle] + 1) / ordinary)))]]
        for row in rows:
            both = ~np.isnan(calls[row] + usual)
            low, high = sorted((calls[row, both].sum(), usual[both].sum()))
            unusual[row] = high > UNUSUAL * low and high - low > CHANCE * np.sqrt(high + low)
    return unusual


def _without_bursts(history: Days) -> Floats:
    """The calls, with the usual number in place of a burst that its weekday does not repeat."""
    calls = history.calls.copy()
    busy = calls > 0
    typical = np.array([np.median(c[c > 0]) if (c > 0).any() else 0.0 for c in calls.T])
    for row in np.flatnonzero(busy.any(axis=1)):
        usual = typical * np.median(calls[row, busy[row]] / typical[busy[row]])
        others = (history.weekdays == history.weekdays[row]) & (np.arange(len(calls)) != row)
        if others.any():
            usual = np.maximum(usual, np.median(np.nan_to_num(history.calls[others]), axis=0))
        burst = calls[row] > UNUSUAL * usual + CHANCE * np.sqrt(UNUSUAL * usual + 1)
        calls[row, burst] = usual[burst]
    return calls


def _forecast_error(came: Floats, due: Floats) -> float | None:
    """The spread of the true rate that, with Poisson chance, gives misses of this mean size.

    Squared misses would let a few odd hours set the margin of the whole week.
    """
    if not due.size:
        return None
    errors = np.linspace(0, 1, 201)
    # A normal variable misses its mean by sqrt(2 / pi) standard deviations on average.
    misses = [np.sqrt(2 / np.pi * (due + (error * due) ** 2)).sum() for error in errors]
    return float(np.interp(np.abs(came - due).sum(), misses, errors))


def _difference(first: Floats, second: Floats, minutes: int) -> float:
    """How much two sets of days differ beyond chance. Up to 1 they count as alike."""
    (calls_a, days_a), (calls_b, days_b) = _sums(first), _sums(second)
    both = (days_a > 0) & (days_b > 0)
    hour = (np.arange(len(both)) * minutes // 60)[both]
    a, b = (np.bincount(hour, _ratio(*s)[both]) for s in ((calls_a, days_a), (calls_b, days_b)))
    if not (a.sum() and b.sum()):
        return np.inf
    chance = 1 / calls_a[both].sum() + 1 / calls_b[both].sum()
    volume = abs(np.log(a.sum() / b.sum())) / max(np.log(_LIKE_VOLUME), CHANCE * np.sqrt(chance))
    a, b = a / a.sum(), b / b.sum()
    hours = np.count_nonzero(a + b)
    beyond_chance = _ratio((a - b) ** 2, (a + b) / 2).sum() - (hours - 1) * chance
    noise = _HOUR_TO_HOUR**2 * (1 / days_a.max() + 1 / days_b.max())
    allowed = _LIKE_SHAPE**2 + noise + 2 * np.sqrt(2 * hours) * chance
    return float(max(volume, beyond_chance / allowed))


def _like_days(history: Days) -> list[list[int]]:
    """Group the weekdays that have calls, joining the two nearest groups while they are alike."""

    def days(group: list[int]) -> Floats:
        return history.calls[np.isin(history.weekdays, group)]

    groups = [[weekday] for weekday in range(7) if np.nansum(days([weekday]))]
    while len(groups) > 1:
        pairs = [(a, b) for a, b in product(groups, groups) if a < b]
        gap, a, b = min((_difference(days(a), days(b), history.minutes), a, b) for a, b in pairs)
        if gap > 1:
            break
        groups = [group for group in groups if group not in (a, b)] + [sorted(a + b)]
    return sorted(groups)


def _opening_hours(history: Days, groups: list[list[int]]) -> Mask:
    """By weekday and interval, whether the centre answers calls."""
    is_open = np.full((7, history.calls.shape[1]), False)
    for group in groups:
        answered, days = _sums(history.timed[np.isin(history.weekdays, group)])
        shared = _open_intervals(answered, days.max(), history.minutes)
        for weekday in group:
            is_open[weekday] = shared
            own, own_days = _sums(history.timed[history.weekdays == weekday])
            due = _ratio(answered, days) * own_days
            for run in runs(own == 0):  # such as a Friday that ends an hour early
                is_open[weekday, run] &= due[run].sum() < _MISSED_CALLS
    return is_open


def _open_intervals(answered: Floats, days: float, minutes: int) -> Mask:
    """The intervals with answered calls, with the lulls between them and without stray calls."""
    is_open, count = answered > 0, len(answered)
    if not is_open.any():
        return is_open
    hour, first = max(60 // minutes, 1), int(answered.argmax())
    # The day is turned to start at its peak, so that a night is one stretch.
    answered, is_open = np.roll(answered, -first), np.roll(is_open, -first)
    for run in runs(~is_open):
        sides = np.arange(run.start - hour, run.start), np.arange(run.stop, run.stop + hour)
        length = run.stop - run.start
        due = length * min(answered[side % count].mean() for side in sides)
        is_open[run] = length * minutes <= _LULL_MINUTES and due < _MISSED_CALLS
    # A call is sometimes answered outside opening hours. Next to a closed stretch, or inside one,
    # an interval with a mere trickle is closed too.
    stray = answered < min(_TRICKLE * days * minutes / 60, 0.03 * answered.max())
    for run in runs(~is_open | stray):
        is_open[run] &= is_open[run].all()
    return np.roll(is_open, first)


class _Pool:
    """The days of one group of weekdays, inside their opening hours."""

    def __init__(self, history: Days, group: list[int], is_open: Mask) -> None:
        rows = np.isin(history.weekdays, group)
        self.group, self.is_open, self.minutes = group, is_open, history.minutes
        self.weekdays = history.weekdays[rows]
        self.calls = np.where(is_open[self.weekdays], history.calls[rows], np.nan)

    def expected(
        self, weekday: int, smoothing: float, own_share: float, without: int | None = None
    ) -> Floats:
        """The calls in each interval of that weekday, from all days but the row `without`."""
        used = np.arange(len(self.calls)) != without
        calls, own = self.calls[used], self.weekdays[used] == weekday
        shape = self._smoothed(calls, smoothing)
        due = np.where(np.isnan(calls), 0, shape).sum(axis=1)
        if not due[own].any():
            return shape * self.is_open[weekday]
        levels = _ratio(np.nansum(calls, axis=1), due)
        pooled = shape * _weekday_level(levels, due, self.weekdays[used], weekday)
        alone = np.where(_sums(calls[own])[1] > 0, self._smoothed(calls[own], smoothing), pooled)
        return np.asarray((pooled + own_share * (alone - pooled)) * self.is_open[weekday])

    def predictions(self, smoothing: float, own_share: float) -> Floats:
        """Two rows: the calls that came in each interval, and those due by the other days."""
        days = enumerate(self.weekdays.tolist())
        due = np.array([self.expected(day, smoothing, own_share, without=row) for row, day in days])
        known = (due > 0) & ~np.isnan(self.calls)
        return np.array([self.calls[known], due[known]])

    def spread(self, smoothing: float, own_share: float) -> Floats:
        """As `predictions`, with each miss cut to what the day itself accounts for.

        The rest of it is the noise in the other days: 1/k as much variance again, for k of them.
        """
        came, due = self.predictions(smoothing, own_share)
        return np.array([due + (came - due) * np.sqrt(1 - 1 / len(self.calls)), due])

    def best_method(self) -> tuple[float, float]:
        """The smoothing, and the share of a weekday's own shape, whose predictions miss least."""

        def miss(method: tuple[float, float]) -> float:
            came, due = self.predictions(*method)
            return float(((came - due) ** 2).mean()) if due.size else np.inf

        if len(self.calls) == 1:  # there is nothing to try it on
            return _SMOOTHING_MINUTES[1], 0.0
        # With a single Monday, nothing can show that Mondays differ.
        repeated = len(self.weekdays) >= 2 * len(self.group)
        return min(product(_SMOOTHING_MINUTES, _OWN_SHARES if repeated else (0.0,)), key=miss)

    def _smoothed(self, calls: Floats, smoothing: float) -> Floats:
        """The mean day, with each interval averaged with its neighbours on a bell curve."""
        sums, days = _sums(calls)
        if not smoothing:
            return _ratio(sums, days)
        reach = min(int(3 * smoothing / self.minutes), (len(sums) - 1) // 2)
        bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) * self.minutes / smoothing) ** 2)
        near_sums, near_days = (np.convolve(column, bell, "same") for column in (sums, days))
        return _ratio(near_sums, near_days) * (days > 0)


def _weekday_level(levels: Floats, due: Floats, weekdays: Rows, weekday: int) -> float:
    """How busy a weekday is against its group: its own mean, as far as that is more than noise.

    `levels` are each day's calls as a share of the calls `due` on a mean day.
    """
    weights = np.bincount(weekdays, due, 7)
    means = _ratio(np.bincount(weekdays, due * levels, 7), weights)
    days, kinds = np.count_nonzero(due), np.count_nonzero(weights)
    if kinds == 1:
        return float(means[weekday])
    # Both variances are those of a level that rests on one call.
    if days >= kinds + 3:
        noise = due @ (levels - means[weekdays]) ** 2 / (days - kinds)
    else:
        noise = 1 + _DAY_TO_DAY**2 * due.max()
    overall = weights @ means / weights.sum()
    between = weights @ (means - overall) ** 2 / (kinds - 1)
    trust = 1 - noise / between if between > noise else 0.0
    return float(overall + trust * (means[weekday] - overall))


def _handle_times(history: Days) -> Floats:
    """One mean for all calls, but an hour of the day keeps its own if that clearly differs."""
    hour = np.arange(history.calls.shape[1]) * history.minutes // 60
    calls, work = (np.bincount(hour, _sums(c)[0])[hour] for c in (history.timed, history.work))
    mean, own = np.nansum(history.work) / np.nansum(history.timed), _ratio(work, calls)
    timed = history.timed > 0
    misses = (history.work - history.timed * own)[timed] ** 2 / history.timed[timed]
    deviation = max(np.sqrt(misses.mean()), mean / 2)
    gap = np.abs(own - mean)
    differs = (gap * np.sqrt(calls) > CHANCE * deviation) & (gap > _OTHER_HANDLE * mean)
    differs &= calls >= 100
    if (rest := _sums(history.timed)[0][~differs].sum()) > 0:
        mean = _sums(history.work)[0][~differs].sum() / rest
    return np.where(differs, own, mean)
