"""Times with offsets, or in UTC, as the clock on the centre's wall showed them."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, LEFT_OUT, Account
from xlfuncs.planner.exports.moments import Calendar, Moments
from xlfuncs.planner.exports.spellings import DAY, EPOCH
from xlfuncs.queueing.numerics.arrays import Floats

REPEATED_HOUR = "Rows in the hour that repeats as the clocks go back. It gets the mean of the two."


def _offsets_in(zone: ZoneInfo, utc: Floats) -> Floats:
    """The seconds by which a zone is ahead at each moment. Clocks change on a quarter-hour."""
    quarters, place = np.unique(utc // 900, return_inverse=True)
    zero = EPOCH.replace(tzinfo=dt.UTC)
    local = ((zero + dt.timedelta(seconds=900 * q)).astimezone(zone) for q in quarters.tolist())
    return np.array([(time.utcoffset() or dt.timedelta()).total_seconds() for time in local])[place]


def on_the_wall(
    moments: Moments, zone: ZoneInfo | None, account: Account
) -> tuple[Moments, Floats]:
    """The moments in local time, and each row's weight: a half, in an hour that repeats."""
    weights, known = np.ones(len(moments.seconds)), np.isfinite(moments.seconds)
    if zone and moments.calendar is not Calendar.DATES:
        raise account.stop("--zone needs full dates, and the file has none.")
    if not zone and np.isnan(moments.offsets).all():
        return moments, weights
    offsets = np.nan_to_num(moments.offsets[known], nan=0 if zone else np.nanmax(moments.offsets))
    utc = moments.seconds[known] - offsets
    offsets = _offsets_in(zone, utc) if zone else offsets
    order = np.argsort(utc, kind="stable")
    changes = np.flatnonzero(np.diff(offsets[order]))
    # Offsets that come and go are of different places. Nor has a single night a clock to keep to.
    come_and_go = (np.diff(utc[order][changes]) < 20 * DAY).any() or np.ptp(offsets) > 3600
    if come_and_go or np.ptp(utc) < 1.5 * DAY:
        values, rows = np.unique(offsets, return_counts=True)
        offsets, changes = np.full(len(utc), values[rows.argmax()]), changes[:0]
    seconds = moments.seconds.copy()
    seconds[known] = utc + offsets
    for before, after in zip(order[changes], order[changes + 1], strict=True):
        if offsets[after] < offsets[before] and utc[after] - utc[before] < 3600:
            twice = seconds // 3600 == seconds[known][after] // 3600
            weights[twice] = 0.5
            account.say(LEFT_OUT, REPEATED_HOUR, int(twice.sum()))
    names = " and ".join(f"UTC{h:+g}" if h else "UTC" for h in np.unique(offsets) / 3600)
    account.times = f"{zone} ({names})" if zone else f"{names} (see --zone)"
    account.say(ASSUMED, f"Times are in {account.times}.")
    return moments._replace(seconds=seconds), weights
