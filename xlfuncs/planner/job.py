"""From a file that has been read to all that `xlfuncs plan` prints and writes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlfuncs.books.templates.staffing import Record
from xlfuncs.planner.ahead import Outlook, outlook_of
from xlfuncs.planner.defaults import (
    obstacle_to_error,
    with_cycle,
    with_forecast_error,
    with_patience,
    with_shifts,
)
from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.account import CHECK
from xlfuncs.planner.forecast import Forecast
from xlfuncs.planner.past import FEWEST_DAYS, has_weekdays, past_of
from xlfuncs.planner.plan import Plan
from xlfuncs.planner.trial import TOO_SHORT, Trial, trial_of
from xlfuncs.queueing.staffing.terms import Terms

_MISSED_BY = 0.05


@dataclass(frozen=True)
class Request:
    """What the user asks for."""

    terms: Terms
    weeks: int | None = None
    """To forecast. None plans the file's own calls."""


@dataclass(frozen=True)
class Job:
    """A file and its plan, which is for the file's own calls unless there is an `outlook`."""

    file: History
    request: Request
    plan: Plan
    outlook: Outlook | None = None
    trial: Trial | None = None

    @cached_property
    def record(self) -> Record | None:
        """What really happened, by the plan's own definitions, if a log has the waits."""
        log, terms = self.file.log, self.plan.terms
        if log is None or not (answered := ~log.hung_up & (log.waits >= 0)).any():
            return None
        counted = answered if terms.level == "answered" else answered | log.hung_up
        in_time = answered & (log.waits <= terms.answer)
        places = (log.arrivals // (60 * self.file.minutes)).astype(int)
        met, calls = (np.bincount(places - places.min(), mask) for mask in (in_time, counted))
        return Record(
            service_level=float(met.sum() / calls.sum()),
            abandoned=float(log.hung_up.mean()),
            speed_of_answer=float(log.waits[answered].mean()),
            by_interval=met / np.where(calls > 0, calls, np.nan),
        )

    def summary(self) -> list[str]:
        """The answer in a few lines: the hours and the peak first."""
        plan, forecast, terms = self.plan, self.plan.forecast, self.plan.terms
        peak = int(plan.scheduled.argmax())
        most = f"{plan.scheduled[peak]:,.0f} agent{'s' * int(plan.scheduled[peak] != 1)}"
        first, last = (self.file.written(forecast.starts[place]) for place in (0, -1))
        hung_up = f", of which {self.file.abandoned:,.0f} hung up" if self.file.abandoned else ""
        really = f"; in the file it was {self.record.service_level:.1%}" if self.record else ""
        lines = [
            f"Hours:  {plan.hours:,.1f} agent hours to schedule",
            f"Peak:   {most}, at {self.file.written(forecast.starts[peak])}",
            f"Period: {first} to {last}, in intervals of {forecast.minutes} minutes",
            f"Calls:  {np.nansum(forecast.calls):,.0f}{' forecast' if self.outlook else hung_up},"
            f" with a mean handle time of {forecast.mean_handle:,.0f} s",
            f"Level:  {plan.level}{really}",
            f"Method: {plan.method}",
        ]
        if self.request.terms.shifts:
            hours, people = plan.shifts["hours"], plan.shifts["people"]
            lines.append(f"Shifts: {people.sum():,.0f} shifts, of {people @ hours:,.1f} paid hours")
        if self.outlook:
            allowed = f"allowing for a forecast error of {terms.forecast_error or 0:.0%}"
            lines.append(f"Basis:  {self.outlook.past.known.sum()} days of history, {allowed}")
            lines.append(f"Trial:  {self.trial or TOO_SHORT}")
        elif has_weekdays(self.file) and past_of(self.file).days >= FEWEST_DAYS:
            lines.append(
                "Note:   this staffs the calls as they came, noise and all. To plan next week, add"
                " --forecast 1"
            )
        return lines


def _plan(forecast: Forecast, terms: Terms) -> Plan:
    return Plan(forecast, with_shifts(with_cycle(terms, forecast), forecast))


def job_for(file: History, request: Request) -> Job:
    """Plan the file's own calls or, given `weeks`, a forecast of that many after its last day."""
    terms, weeks, say = with_patience(request.terms, file), request.weeks, file.account.say
    if weeks is None:
        calls = Forecast.as_they_came(file)
        return Job(file, request, _plan(calls, terms))
    outlook = outlook_of(file)
    ahead = outlook.weeks(weeks)
    if terms.forecast_error is None and outlook.error and (obstacle := obstacle_to_error(terms)):
        say(
            CHECK,
            f"With {obstacle} the plan cannot allow for the forecast error of {outlook.error:.0%}."
            " Raise the target for a margin.",
        )
    plan = _plan(ahead, with_forecast_error(terms, outlook.error))
    trial = trial_of(file, terms)
    level = trial.service_level if trial else None
    if level is not None and level < terms.target - _MISSED_BY:
        say(CHECK, f"Tried on the file's last week, the method answered only {level:.1%} in time.")
    return Job(file, request, plan, outlook, trial)
