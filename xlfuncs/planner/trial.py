"""How the forecast would have done on a file's last week, had it been made a week earlier."""

import math
from typing import NamedTuple

import numpy as np

from xlfuncs.planner.ahead import Outlook
from xlfuncs.planner.defaults import with_cycle, with_forecast_error
from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.spellings import EPOCH
from xlfuncs.planner.past import FEWEST_DAYS, Past, past_of
from xlfuncs.planner.plan import Plan
from xlfuncs.planner.replay import Callers, waits_until_answered
from xlfuncs.queueing.laws.parse import patience_law
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.staffing.terms import Terms

TOO_SHORT = "the history is too short to try the forecast on: that takes two weeks"
_CALLS_PLAYED, _MOST_ROUNDS = 40_000, 50
"""A small week is played several times, so that the draws of patience average out."""
_MOST_CALLS = 2_000_000


class Trial(NamedTuple):
    """The week that was held out, against the plan from the weeks before it."""

    forecast_calls: float
    calls: float
    interval_miss: float
    """The misses of all intervals added up, as a share of the calls."""
    hours: float
    service_level: float | None
    """None if the week has too many calls to play."""

    def __str__(self) -> str:
        level = self.service_level
        service = "" if level is None else f", and answered {level:.1%} in time"
        return (
            f"planned from the weeks before, the last week would have had {self.hours:,.1f} hours"
            f" for {self.forecast_calls:,.0f} calls ({self.calls:,.0f} came){service}"
        )


def trial_of(file: History, terms: Terms) -> Trial | None:
    """Hold the last week out, plan it, and play its calls. None if the history is too short."""
    whole = past_of(file)
    split = whole.days - 7
    if split < FEWEST_DAYS:
        return None
    before, week = whole.recent(split), whole.part(split, whole.days)
    came = week.history.calls.ravel()
    if not (np.nansum(before.history.timed) and np.nansum(week.history.timed)):
        return None
    outlook = Outlook.after(file, before)
    ahead = outlook.weeks(1)
    plan = Plan(ahead, with_cycle(with_forecast_error(terms, outlook.error), ahead))
    known = ~np.isnan(came)
    came, due = came[known], plan.forecast.calls[known]
    total = float(came.sum())
    level = _service_level(plan, file, week) if 1 <= total <= _MOST_CALLS else None
    return Trial(
        float(due.sum()), total, float(np.abs(came - due).sum() / total), plan.hours, level
    )


def _service_level(plan: Plan, file: History, week: Past) -> float | None:
    """The share answered in time, when the week's calls meet the agents that the plan schedules."""
    terms, rng = plan.terms, np.random.default_rng(0)
    patience = patience_law(terms.patience or "never")
    on_phones = plan.scheduled * (1 - terms.shrinkage) * terms.concurrency
    room = math.inf if terms.room is None else terms.room
    in_time = counted = 0
    for _ in range(min(math.ceil(_CALLS_PLAYED / np.nansum(week.history.calls)), _MOST_ROUNDS)):
        arrivals, handle = _calls(file, week, rng)
        callers = Callers(arrivals, handle, patience.sample(rng, len(arrivals)))
        # After shrinkage, 13.3 agents are 14 three times in ten, and 13 otherwise.
        servers = np.floor(on_phones + rng.random(len(on_phones))).astype(int).tolist()
        waits = waits_until_answered(callers, servers, 60.0 * file.minutes, room)
        in_time += int((waits <= terms.answer).sum())
        counted += int(np.isfinite(waits).sum()) if terms.level == "answered" else len(waits)
    return in_time / counted if counted else None


def _calls(file: History, week: Past, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The week's arrivals, in order, and their handle times. What the file lacks is drawn."""
    seconds, (calls, timed, work) = 60.0 * file.minutes, (c.ravel() for c in week.history[:3])
    if file.log is None:
        counts = np.floor(np.nan_to_num(calls) + rng.random(len(calls))).astype(int)
        places = np.repeat(np.arange(len(calls)), counts)
        means = np.where(timed > 0, work / np.where(timed > 0, timed, 1), file.mean_handle)
        return np.sort(places + rng.random(len(places))) * seconds, rng.exponential(means[places])
    arrivals = file.log.arrivals - (week.first - EPOCH).total_seconds()
    arrivals, handle = arrivals[arrivals >= 0], file.log.handle[arrivals >= 0]
    if len(real := handle[handle > 0]) and np.ptp(real):
        handle = np.where(handle > 0, handle, rng.choice(real, len(handle)))
    else:  # the log has no handle times, and one mean was given for all
        handle = rng.exponential(file.mean_handle, len(handle))
    # A log that keeps only minutes, say, would otherwise bring its calls in bursts.
    step = float(np.gcd.reduce(np.r_[arrivals.astype(np.int64), int(seconds)]))
    arrivals = arrivals - arrivals % step + step * rng.random(len(arrivals))
    order = np.argsort(arrivals)
    return arrivals[order], handle[order]
