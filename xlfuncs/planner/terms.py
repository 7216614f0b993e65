"""The terms of a plan that the user may leave to the file: patience, forecast error and shifts."""

from dataclasses import replace

from xlfuncs.books.templates.staffing import USUAL_SHIFTS, Goals
from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.account import ASSUMED, CHECK
from xlfuncs.planner.exports.history import FEWEST_FOR_MEAN
from xlfuncs.planner.forecast import Forecast
from xlfuncs.queueing.laws.parse import patience_law
from xlfuncs.queueing.staffing.shifts import MAX_CHOICES

_LONGEST_FOR_SHIFTS = 6 * 7 * 1440
"""In minutes. A longer plan gets shifts only when they are asked for."""


def with_patience(goals: Goals, forecast: History) -> Goals:
    """Take the patience from the file unless it was given, and say which it is."""
    patience: float | str
    if goals.patience is not None:
        patience, words = goals.patience, f"Patience is as given: {str(goals.patience)[:60]}."
    elif forecast.patience_table and not goals.carry_over:  # which takes only a mean
        patience, words = "fitted", "Patience is a table fitted to the waits of all callers."
    elif forecast.mean_patience:
        patience = float(f"{forecast.mean_patience:.4g}")
        words = f"Patience is exponential, with a mean of {patience:g} s."
    else:
        patience = "never"
        words = f"Nobody hangs up (Erlang C): {_why_unfitted(forecast)}. See --patience."
    forecast.account.say(ASSUMED, words)
    if patience == "never" and goals.max_abandon is not None:
        forecast.account.say(CHECK, "Without patience, --max-abandon has no effect.")
    return replace(goals, patience=patience)


def _why_unfitted(forecast: History) -> str:
    if forecast.abandoned is None:
        return "no column tells of hang-ups"
    if forecast.abandoned < FEWEST_FOR_MEAN:
        return "the file has too few hang-ups to fit the patience"
    return f"the file lacks the waits of its {forecast.abandoned:,.0f} hang-ups"


def obstacle_to_error(goals: Goals) -> str | None:
    """The option with which these goals cannot allow for a forecast error, if there is one."""
    if goals.carry_over:
        return "--carry-over"
    if goals.max_asa is None or goals.room is not None or goals.patience == "fitted":
        return None
    endless = patience_law(goals.patience or "never").never
    return "--max-asa, for callers who never hang up," if endless else None


def with_forecast_error(goals: Goals, estimate: float) -> Goals:
    """Take the estimated forecast error, unless one was given or none can be allowed for."""
    if goals.forecast_error is not None or obstacle_to_error(goals):
        return goals
    return replace(goals, forecast_error=estimate)


def with_shifts(goals: Goals, forecast: Forecast) -> Goals:
    """Unless lengths of shift were given, take the usual ones that suit the intervals."""
    span = len(forecast.calls) * forecast.minutes
    if goals.shifts or span > _LONGEST_FOR_SHIFTS:
        return goals
    suiting = tuple(h for h in USUAL_SHIFTS if 60 * h % forecast.minutes == 0 and 60 * h <= span)
    if len(forecast.calls) * len(suiting) > MAX_CHOICES:
        return goals
    return replace(goals, shifts=suiting)
