"""What has changed in a history: its level from week to week, a weekday, or the clock.

`totals` have a row for each week, with the latest last, and a column for each day. NaN is unknown.
"""

import warnings
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows

CHANCE = 3.0
"""Standard deviations within which a difference is put down to chance."""
UNUSUAL = 2.0
"""Calls this many times the usual are a freak, and a day with that share of them a holiday."""
USUAL_WEEKLY_CHANGE = 0.15
"""How far a week's level is taken to stray from the one before, if there is only one week."""
DAMPING = 0.9
"""Each week ahead keeps this share of the trend."""
_LEAST_CHANGE, _DAY_TO_DAY = 0.15, 0.08
_CHANGE_SHOWN, _TREND_SHOWN, _STEP_SHOWN = 3.5, 4.5, 6.0
"""Standard errors."""


class Level(NamedTuple):
    """The coming weeks, as multiples of the usual week."""

    now: float
    trend: float
    """The logarithm of a week's growth."""
    error: float
    """The standard deviation of next week's level, as a share."""

    def ahead(self, weeks: int) -> Floats:
        """The level in each of the next weeks."""
        return self.now * np.exp(self.trend * np.cumsum(DAMPING ** np.arange(1.0, weeks + 1)))


def median(values: Floats, axis: int | None = None) -> Floats:
    """Of those that are known. NaN if none is."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return np.asarray(np.nanmedian(values, axis=axis))


def rough_levels(totals: Floats) -> Floats:
    """Each week against the usual one, by its middle day. A freak week counts as usual."""
    usual = median(totals, axis=0)
    main = usual > max(np.nanmax(usual) / 4, 20)
    if main.sum() < 3:
        return np.ones(len(totals))
    shares = totals[:, main] / usual[main]
    levels = median(shares, axis=1)
    # A week stands out only if its days agree.
    doubt = median(np.abs(shares - levels[:, None]), axis=1)
    levels[np.abs(levels - 1) < CHANCE * doubt] = 1.0
    return np.where((levels < UNUSUAL) & (levels > 1 / UNUSUAL), levels, 1.0)


def superseded(totals: Floats) -> Mask:
    """The days from before a change: their weekday's last two or more agree, and differ from them.

    The weeks must have been brought to one level.
    """
    roots, old = np.sqrt(totals), np.full(totals.shape, False)
    steps = np.abs(np.diff(roots, axis=0)) / np.maximum(roots[1:], 1)
    steps = steps[(totals[1:] > 0) & ~np.isnan(steps)]
    # The root of a count varies by 1/2 by chance, and by half the share by which the count varies.
    noise = 1.05 * float(np.median(steps)) if len(steps) >= 8 else _DAY_TO_DAY / 2
    for day, column in enumerate(roots.T):
        weeks, best = np.flatnonzero(~np.isnan(column)), 1.0
        for split in range(1, len(weeks) - 1):
            before, after = column[weeks[:split]], column[weeks[split:]]
            was, now = float(np.median(before)), float(np.median(after))
            gap, size = abs(now - was), (now + was) / 2
            spread = max(noise * size, 0.5) * np.sqrt(1 / len(before) + 1 / len(after))
            is_clear = max(np.abs(after[[0, -1]] - now).max(), abs(before[-1] - was)) < gap / 3
            if now < was:  # holidays can fall a week apart, but are seldom alike
                is_clear &= np.ptp(after[-2:]) < 4 * max(noise * now, 0.75)
            strength = gap / max(_CHANGE_SHOWN * spread, _LEAST_CHANGE / 2 * size)
            if is_clear and strength > best:
                best, old[:, day] = strength, np.arange(len(column)) < weeks[split]
    return old


def weekly_levels(totals: Floats) -> tuple[Floats, Floats]:
    """Each week against the usual one, and the variance that its days' noise gives its logarithm.

    NaN for a week that has no known calls.
    """
    known, calls = ~np.isnan(totals), np.nan_to_num(totals)
    levels = np.ones(len(totals))
    for _ in range(20):
        usual = calls.sum(axis=0) / np.maximum(levels @ known, 1e-300)
        levels = calls.sum(axis=1) / np.maximum(known @ usual, 1e-300)
    due = np.outer(levels, usual) * known
    free = np.count_nonzero(due) - np.count_nonzero(levels) - np.count_nonzero(usual) + 1
    misses = ((calls - due) ** 2 / np.maximum(due, 1e-300)).sum()
    sums = np.where(levels > 0, known @ usual, np.nan)
    return np.where(levels > 0, levels, np.nan), max(misses / free if free > 0 else 1, 1) / sums


def level_after(levels: Floats, noise: Floats) -> Level:
    """Follow the weeks' levels, with a trend if they show one.

    The error is that of doing so a week earlier each time, less what the days' noise explains.
    """
    weeks = np.flatnonzero(~np.isnan(levels))
    logs, noise = np.log(levels[weeks]), noise[weeks]
    if len(weeks) < 2:
        return Level(float(np.exp(logs.sum())), 0.0, USUAL_WEEKLY_CHANGE)
    now, trend = _followed(weeks, logs, noise)
    earlier = [_followed(weeks[:n], logs[:n], noise[:n])[0] for n in range(1, len(weeks))]
    misses = logs[1:] - earlier - trend * np.diff(weeks)
    # A few calm weeks do not prove that all are, so the usual change keeps a little weight.
    squares = max((misses**2 - noise[1:]).sum(), 0) + 0.1 * USUAL_WEEKLY_CHANGE**2
    return Level(float(np.exp(now)), trend, float(np.sqrt(squares / (len(misses) + 0.1))))


def _followed(weeks: Rows, logs: Floats, noise: Floats) -> tuple[float, float]:
    """The last week's level without its noise, and the trend."""
    if len(weeks) >= 3:
        slope, last = np.polyfit(weeks - weeks[-1], logs, 1)
        off_line = ((logs - last - slope * (weeks - weeks[-1])) ** 2).sum() / (len(weeks) - 2)
        error = np.sqrt(max(off_line, noise.mean()) / (len(weeks) * weeks.var()))
        is_gradual = np.median(np.diff(logs) / np.diff(weeks)) * slope > slope**2 / 2
        if abs(slope) > _TREND_SHOWN * error and is_gradual:
            return float(last), float(slope)
    # A step is followed at once if it stands out from the weeks on either side of it.
    best, first = _STEP_SHOWN, 0
    for split in range(2, len(logs)):
        before, after = logs[:split], logs[split:]
        scatter = (split * before.var() + len(after) * after.var()) / (len(logs) - 2)
        error = np.sqrt(max(scatter, noise.mean()) * (1 / split + 1 / len(after)))
        if (strength := abs(after.mean() - before.mean()) / error) > best:
            best, first = strength, split
    return float(np.average(logs[first:], weights=1 / noise[first:])), 0.0


def clock_jump(calls: Floats, minutes: int) -> int | None:
    """The day from which the calls come an hour earlier or later than on the same weekdays before.

    `calls` has a row for each day, and a column for each interval.
    """
    if 60 % minutes:
        return None
    hour, calls, found, best = 60 // minutes, np.nan_to_num(calls), None, 2.0
    days = np.flatnonzero(calls.sum(axis=1))
    for first in days[1:].tolist():
        before, after = days[days < first], days[days >= first]
        both = np.intersect1d(before % 7, after % 7)
        before, after = (part[np.isin(part % 7, both)] for part in (before, after))
        if len(both) < min(2, (days >= first).sum()):
            continue
        # Each weekday weighs as much before as after.
        weights = (
            np.bincount(after % 7, minlength=7)[before % 7] / np.bincount(before % 7)[before % 7]
        )
        was, now = weights @ calls[before], calls[after].sum(axis=0)
        was *= now.sum() / was.sum()
        same, *moved = (
            ((now - shape) ** 2 / (now + shape + 1)).sum()
            for shape in (was, np.roll(was, hour), np.roll(was, -hour))
        )
        if same > 3 * min(moved) and (strength := same / (min(moved) + len(now))) > best:
            found, best = first, strength
    return found
