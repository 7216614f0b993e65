"""The terms of a plan that the user may leave to the file: patience, error, cycle and shifts."""

from dataclasses import replace

import numpy as np

from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.account import ASSUMED, CHECK
from xlfuncs.planner.exports.history import FEWEST_FOR_MEAN
from xlfuncs.planner.forecast import Forecast
from xlfuncs.queueing.laws.parse import patience_law
from xlfuncs.queueing.staffing.shifts import MAX_CHOICES
from xlfuncs.queueing.staffing.terms import USUAL_SHIFTS, Terms

_LONGEST_FOR_SHIFTS = 6 * 7 * 1440
"""In minutes. A longer plan gets shifts only when they are asked for."""
_CLOSED = 120
"""With so many minutes without calls between its end and its start, a centre closes."""


def with_patience(terms: Terms, file: History) -> Terms:
    """Take the patience from the file unless it was given, and say which it is."""
    patience: float | str
    if terms.patience is not None:
        patience, words = terms.patience, f"Patience is as given: {str(terms.patience)[:60]}."
    elif file.patience_table:
        terms = replace(terms, is_fitted=True)
        patience, words = (
            file.patience_table,
            "Patience is a table fitted to the waits of all callers.",
        )
    elif file.mean_patience:
        patience = float(f"{file.mean_patience:.4g}")
        words = f"Patience is exponential, with a mean of {patience:g} s."
    else:
        patience = "never"
        words = f"Nobody hangs up (Erlang C): {_why_unfitted(file)}. See --patience."
    file.account.say(ASSUMED, words)
    if patience == "never" and terms.max_abandon is not None:
        file.account.say(CHECK, "Without patience, --max-abandon has no effect.")
    return replace(terms, patience=patience)


def _why_unfitted(file: History) -> str:
    if file.abandoned is None:
        return "no column tells of hang-ups"
    if file.abandoned < FEWEST_FOR_MEAN:
        return "the file has too few hang-ups to fit the patience"
    return f"the file lacks the waits of its {file.abandoned:,.0f} hang-ups"


def obstacle_to_error(terms: Terms) -> str | None:
    """The option with which these terms cannot allow for a forecast error, if there is one."""
    if terms.max_asa is None or terms.room is not None or terms.is_fitted:
        return None
    endless = patience_law(terms.patience or "never").never
    return "--max-asa, for callers who never hang up," if endless else None


def with_forecast_error(terms: Terms, estimate: float) -> Terms:
    """Take the estimated forecast error, unless one was given or none can be allowed for."""
    if terms.forecast_error is not None or obstacle_to_error(terms):
        return terms
    return replace(terms, forecast_error=estimate)


def with_cycle(terms: Terms, forecast: Forecast) -> Terms:
    """Take whole days that are open at both ends as a cycle, and whole weeks as one for shifts."""
    span, busy = len(forecast.calls) * forecast.minutes, np.flatnonzero(forecast.calls > 0)
    if span % 1440 or not busy.size:
        return terms
    if (len(forecast.calls) - 1 - busy[-1] + busy[0]) * forecast.minutes >= _CLOSED:
        return terms
    # A cycle that is short beside the calls would pile up more of them than the file has.
    start = "repeat" if 60 * span >= 5 * forecast.mean_handle else "empty"
    return replace(terms, start=start, shifts_repeat=span % (7 * 1440) == 0)


def with_shifts(terms: Terms, forecast: Forecast) -> Terms:
    """Unless lengths of shift were given, take the usual ones that suit the intervals."""
    span = len(forecast.calls) * forecast.minutes
    if terms.shifts or span > _LONGEST_FOR_SHIFTS:
        return terms
    suiting = tuple(h for h in USUAL_SHIFTS if 60 * h % forecast.minutes == 0 and 60 * h <= span)
    if len(forecast.calls) * len(suiting) > MAX_CHOICES:
        return terms
    return replace(terms, shifts=suiting)
