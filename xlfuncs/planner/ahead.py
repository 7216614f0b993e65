"""The forecast for the weeks after a file, and what the user should know about it."""

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np

from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT
from xlfuncs.planner.exports.history import MAX_INTERVALS
from xlfuncs.planner.forecast import Forecast
from xlfuncs.planner.past import FEWEST_DAYS, WEEKS_USED, Past, has_weekdays, past_of
from xlfuncs.queueing.staffing.changes import USUAL_WEEKLY_CHANGE, clock_jump
from xlfuncs.queueing.staffing.profile import Profile, runs, weekly_profile

METHOD = (
    "Weekdays with like volumes and shapes are pooled and smoothed, inside the hours in which calls"
    f" were answered, from the last {WEEKS_USED} weeks without holidays and bursts.",
    "The level follows the latest weeks, with a damped trend where they show one, and a weekday"
    " that has changed for two weeks is taken as it is now.",
    "All calls share one mean handle time, and a weekday or an hour keeps a figure of its own only"
    " as far as the history shows more than chance.",
    "Each day is then predicted from the others: the misses that chance cannot explain, with the"
    " level's change from week to week, are the forecast error, for which the plan adds agents.",
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_USUAL_ERROR, _LARGE_ERROR, _LARGEST_ERROR = 0.15, 0.35, 0.6
_NOTICEABLE = 0.05
"""A share of the calls."""
_MOVED = 0.15
_FEW_CALLS = 5
"""With no more in any interval, chance outweighs every forecast error."""


@dataclass(frozen=True)
class Outlook:
    """A usual week, and the days of a file that it was made from."""

    file: History
    past: Past
    profile: Profile

    @classmethod
    def after(cls, file: History, past: Past) -> "Outlook":
        return cls(file, past, weekly_profile(past.history))

    @property
    def error(self) -> float:
        """The forecast error, in whole per cent."""
        within = _USUAL_ERROR if self.profile.error is None else self.profile.error
        return round(min(math.hypot(within, self.profile.level.error), _LARGEST_ERROR), 2)

    def weeks(self, count: int) -> Forecast:
        """The intervals of the weeks that follow the last day."""
        first, minutes = self.past.day(self.past.days), self.file.minutes
        days = (first.weekday() + np.arange(7 * count)) % 7
        # Rounded, so that the weeks of a long plan come to be alike, and are worked out once.
        levels = self.profile.level.ahead(count)
        levels = levels[0] * np.round(levels / levels[0], 2)
        calls = (self.profile.calls[days] * np.repeat(levels, 7)[:, None]).ravel().round(2)
        if len(calls) > MAX_INTERVALS:
            raise self.file.account.stop(
                f"{count} weeks have more than the limit of {MAX_INTERVALS:,} intervals."
            )
        handle = np.tile(self.profile.handle, len(days)).round(1)
        return Forecast(
            minutes,
            starts=[first + dt.timedelta(minutes=minutes * step) for step in range(len(calls))],
            calls=calls,
            handle=np.where(calls > 0, handle, np.nan),
            mean_handle=float(calls @ handle / calls.sum()) if calls.any() else handle[0],
        )

    def opening_hours(self, weekday: int) -> str:
        """In words, such as "08:00-12:00, 13:00-17:00"."""

        def clock(interval: int) -> str:
            minutes = 60 * self.past.first.hour + self.past.first.minute
            hours, minutes = divmod(minutes + interval * self.file.minutes, 60)
            return f"{hours:02}:{minutes:02}"

        stretches = runs(self.profile.calls[weekday] > 0)
        return ", ".join(f"{clock(run.start)}-{clock(run.stop)}" for run in stretches) or "closed"


def outlook_of(file: History) -> Outlook:
    """Estimate the usual week of a file, and tell its account what is doubtful about that."""
    account = file.account
    if not has_weekdays(file):
        raise account.stop(
            "a forecast needs full dates or weekdays, and intervals that divide a day. Name the"
            " dates with --date, or leave out --forecast."
        )
    whole = past_of(file)
    if (days := int(whole.known.sum())) < FEWEST_DAYS:
        raise account.stop(
            f"its history is too short for a forecast: {days} day{'s' * (days != 1)}."
            " Export at least a week, and better four, or leave out --forecast."
        )
    past = whole.recent(whole.days)
    if not np.nansum(past.history.timed):
        raise account.stop(f"its last {WEEKS_USED} weeks have no answered calls to forecast from.")
    _require_one_clock(file, past)
    outlook = Outlook.after(file, past)
    # What became of single odd intervals matters only to a plan of the calls as they came.
    account.remarks = [remark for remark in account.remarks if remark not in file.interval_remarks]
    account.say(CHECK, "Intervals with no usable count of calls.", int(np.isnan(file.calls).sum()))
    account.say(LEFT_OUT, f"Days before the last {WEEKS_USED} weeks.", whole.days - past.days)
    missing = "Days in runs of a week or more without calls, which count as missing from the file."
    account.say(LEFT_OUT, missing, int((~past.known).sum()))
    _tell_of_days(outlook)
    _tell_of_calls(outlook)
    return outlook


def _require_one_clock(file: History, past: Past) -> None:
    """Ask for the time zone if the days' shape jumps by an hour, as it does in a file in UTC."""
    row = None if file.zone else clock_jump(past.history.calls, file.minutes)
    if row is not None:
        file.account.ask(
            f"From about {past.day(row):%Y-%m-%d} the calls come an hour earlier or later, as they"
            " do in a file in UTC when the clocks change. Name the centre's time zone, such as"
            " Europe/Paris. If the times are local already, give UTC to leave them as they are.",
            ("--zone", "AREA/CITY"),
        )
        file.account.require_no_doubts()


def _tell_of_days(outlook: Outlook) -> None:
    """Remark on days that were left out, that the file lacks, or that may have been holidays."""
    past, profile, say = outlook.past, outlook.profile, outlook.file.account.say
    rows = np.flatnonzero(profile.unusual).tolist()
    dates = ", ".join(f"{past.day(row):%a %Y-%m-%d}" for row in rows)
    text = f"Holidays, and days with under half or over twice their weekday's usual calls: {dates}."
    say(CHECK if len(rows) > max(past.days / 7, 2) else LEFT_OUT, text, len(rows))
    history, totals = past.history.days(past.known), profile.calls.sum(axis=1)
    for weekday in sorted(set(past.history.weekdays[profile.superseded].tolist())):
        rows = np.flatnonzero(profile.superseded & (past.history.weekdays == weekday)).tolist()
        text = (
            f"{WEEKDAYS[weekday]}s up to {past.day(rows[-1]):%Y-%m-%d}: that day has changed since."
        )
        say(
            LEFT_OUT if totals[weekday] else CHECK, text + " It is planned as it is now.", len(rows)
        )
    lacking = [name for day, name in enumerate(WEEKDAYS) if day not in history.weekdays]
    if lacking:
        kind = ASSUMED if set(lacking) <= set(WEEKDAYS[5:]) else CHECK
        say(kind, f"The history is short of a week: {' and '.join(lacking)} planned as closed.")
    for weekday in sorted(set(history.weekdays.tolist())):
        days, name = history.calls[history.weekdays == weekday], WEEKDAYS[weekday]
        unseen = profile.calls[weekday, np.isnan(days).all(axis=0)].sum()
        if unseen > _NOTICEABLE * totals[weekday]:
            say(CHECK, f"The file has only part of a {name}. The rest is taken from like days.")
        if len(days) == 1 and profile.unusual[past.history.weekdays == weekday].any():
            say(
                CHECK,
                f"The file's only {name} had few calls or none. It is taken as a holiday, and"
                f" planned like the other days. If {name}s are always so, export more weeks.",
            )


def _tell_of_calls(outlook: Outlook) -> None:
    """Remark on calls outside the opening hours, on a trend, and on the forecast error."""
    profile, say = outlook.profile, outlook.file.account.say
    history, used = outlook.past.history, ~(profile.unusual | profile.superseded)
    calls, due = np.nan_to_num(history.calls) * used[:, None], profile.calls[history.weekdays]
    if profile.bursts.any():
        row, interval = np.argwhere(profile.bursts)[0].tolist()
        day = outlook.past.day(row)
        first = outlook.file.written(day + dt.timedelta(minutes=interval * history.minutes))
        say(
            CHECK if calls[profile.bursts].sum() > _NOTICEABLE * calls.sum() else LEFT_OUT,
            "Bursts: intervals with over twice the usual calls, which the forecast does not repeat."
            f" The first is {first}.",
            int(profile.bursts.sum()),
        )
    outside = calls[due == 0].sum()
    kind = CHECK if outside > _NOTICEABLE * calls.sum() else LEFT_OUT
    say(kind, "Calls outside the hours in which calls are usually answered.", round(outside))
    if profile.level.trend:
        growth = math.expm1(profile.level.trend)
        say(ASSUMED, f"The trend of {growth:+.1%} a week goes on, and slowly fades.")
    if profile.level.error == USUAL_WEEKLY_CHANGE:
        change = f"The level is taken to change by {USUAL_WEEKLY_CHANGE:.0%} from week to week."
        say(ASSUMED, f"{change} Export more weeks, and it is measured.")
    if abs(profile.level.now - 1) > _MOVED:
        say(
            CHECK if not profile.level.trend else ASSUMED,
            f"The last week had {profile.level.now - 1:+.0%} calls against the mean week."
            " The forecast follows it. If that will not last, scale the calls in the workbook.",
        )
    if profile.error is None:
        say(
            ASSUMED, f"No two days are alike, so the forecast error is taken as {_USUAL_ERROR:.0%}."
        )
    elif profile.error > _LARGE_ERROR and due.max() > _FEW_CALLS:
        say(CHECK, f"Like days differ by {profile.error:.0%} beyond chance: the forecast is rough.")
