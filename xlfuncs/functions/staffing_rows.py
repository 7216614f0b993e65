"""The kernels of the call-centre functions: from arguments to the mathematics, and to columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlfuncs.errors import DomainError, QueueError, UnreachableError, reworded
from xlfuncs.functions.declaration import RowResults
from xlfuncs.functions.staffing_arguments import OPTIONS
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.laws import NEVER, Law
from xlfuncs.queueing.laws.queue import keeps_up
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows
from xlfuncs.queueing.staffing.capacity import highest_loads
from xlfuncs.queueing.staffing.carry_over import whole_part
from xlfuncs.queueing.staffing.centre import results_between
from xlfuncs.queueing.staffing.goals import StaffingGoal, goals_at, out_of_reach
from xlfuncs.queueing.staffing.intervals import Intervals
from xlfuncs.queueing.staffing.one_interval import agents_needed
from xlfuncs.queueing.staffing.search import scheduled, shared_out, staffing
from xlfuncs.queueing.staffing.series import Series

AGENT_COLUMNS = ("scheduled", "agents", "agents_exact")
RESULT_COLUMNS = ("service_level", "abandoned", "mean_wait_seconds", "occupancy")
FURTHER_COLUMNS = ("asa_seconds", "blocked")
"""Asked for by name, since the tables that spill keep their released shape."""

_MOST_LOAD = 0.99 * MAX_SERVERS
_NO_OPTIONS = OPTIONS.kind.defaults.items()  # type: ignore[attr-defined]

CARRIED = ", with carry-over"
"""Ends the notes of a plan for which carry_over=auto found steady states not good enough."""
_SET_BY = {
    "service_level": "service level",
    "occupancy": "occupancy",
    "abandoned": "abandonment",
    "asa_seconds": "speed of answer",
}
_REMARKS: dict[str, str | QueueError] = {
    **_SET_BY,
    **{measure + CARRIED: words + CARRIED for measure, words in _SET_BY.items()},
    "lull": "calls in progress" + CARRIED,
    "": "",
    "no calls": "no calls",
    "everyone": UnreachableError(
        "No number of agents answers every call in time: the service level only approaches 100%.",
        "target",
    ),
    "nobody": UnreachableError(
        "With any number of agents some callers hang up: their share only approaches 0.",
        "max_abandon",
    ),
    "at once": UnreachableError(
        "With any number of agents some callers wait: the mean only approaches 0.", "max_asa"
    ),
    "endless wait": UnreachableError(
        "With a forecast error, some days are over capacity, and if callers never hang up the mean"
        " wait has no bound. Give patience_seconds or a room.",
        "max_asa",
    ),
    "large": DomainError(
        f"The interval needs more than the limit of {MAX_SERVERS:,} agents.", "calls"
    ),
    "any load": DomainError(
        f"The targets are still met at the limit of {_MOST_LOAD:,.0f} erlangs. Set a max_abandon.",
        "target",
    ),
    "stranded": DomainError(
        "Calls are left with no agents, so callers who never hang up may wait for ever.", "agents"
    ),
    "unstable": DomainError(
        "There are too few for the callers who never hang up, so the wait grows without end.",
        "agents",
    ),
}
_PLACE = {key: place for place, key in enumerate(_REMARKS)}


@dataclass(frozen=True)
class StaffingCall:
    """The arguments of any of the functions, with an entry for each row. Some have only a part."""

    interval_minutes: Floats
    handle_seconds: Floats
    answer_seconds: Floats
    shrinkage: Floats
    patience_seconds: Floats | Law
    redial: Floats
    level: str
    short_abandon: Floats
    max_asa: Floats | None
    forecast_error: Floats
    concurrency: Floats
    room: Floats | None
    carry_over: bool | str
    start: str | None
    target: Floats | None = None
    max_occupancy: Floats | None = None
    max_abandon: Floats | None = None
    column: str | None = None

    def intervals(self, calls: Floats) -> Intervals:
        """The rows as the mathematics takes them."""
        planning = self.target is not None
        return Intervals(
            rate=calls / (60 * self.interval_minutes),
            handle=self.handle_seconds,
            answer=self.answer_seconds,
            redial=self.redial,
            patience=self.patience_seconds,
            of_answered=self.level == "answered",
            short_abandon=self.short_abandon if self.short_abandon.any() else None,
            room=self.room,
            forecast_error=self.forecast_error if self.forecast_error.any() else None,
            with_asa=self.column == "asa_seconds" or (planning and self.max_asa is not None),
        )

    def series(self, calls: Floats) -> Series:
        """For `carry_over`: the rows as intervals that follow each other."""
        if len(calls) == 1 and self.start is None:
            raise DomainError(
                "One interval alone has nothing to carry over from. Give the whole column of calls"
                " in one formula, such as B2:B41, and do not fill it down. Or say how this interval"
                " opens, with start=steady or start=empty.",
                "carry_over",
            )
        intervals, auto = self.intervals(calls), self.carry_over == "auto"
        return Series(intervals, 60 * self.interval_minutes, self.start or "empty", auto)

    def servers(self, agents: Floats) -> Floats:
        """The calls or chats that the agents scheduled can take at once."""
        if self.carry_over is True:
            return whole_part(whole_part(agents * (1 - self.shrinkage)) * self.concurrency)
        return agents * (1 - self.shrinkage) * self.concurrency

    def goals(self) -> list[StaffingGoal]:
        """The conditions that were set."""
        bounds = {
            "service_level": self.target,
            "occupancy": self.max_occupancy,
            "abandoned": self.max_abandon,
            "asa_seconds": self.max_asa,
        }
        return [
            StaffingGoal(measure, bound, floor=measure == "service_level")
            for measure, bound in bounds.items()
            if bound is not None
        ]


class _Table:
    """The columns of a call. Rows without calls are filled in from the start."""

    def __init__(self, names: tuple[str, ...], *, busy: Mask) -> None:
        self.columns = {name: np.full(len(busy), float(name == "service_level")) for name in names}
        self.notes = np.where(busy, _PLACE[""], _PLACE["no calls"])
        self._busy = busy

    def open_rows(self) -> Rows:
        """The rows that have calls, and have not been refused."""
        return np.flatnonzero(self.notes == _PLACE[""])

    def refuse(self, where: Mask, reason: str) -> None:
        """Give an error to these rows, unless they have no calls."""
        if (where := where & self._busy).any():
            self.notes[where] = _PLACE[reason]
            for column in self.columns.values():
                column[where] = np.nan

    def raise_refusal(self) -> None:
        """For rows that follow each other: one that has been refused spoils them all."""
        remarks = list(_REMARKS.values())
        for row, note in enumerate(self.notes.tolist(), 1):
            if isinstance(fault := remarks[note], QueueError):
                raise reworded(fault, f"Interval {row}: {fault.reason}")

    def fill(self, rows: Rows, found: dict[str, Floats]) -> None:
        for name, values in found.items():
            self.columns[name][rows] = values

    def finished(self) -> RowResults:
        return RowResults(self.columns, self.notes, list(_REMARKS.values()))


def _refuse_unreachable(table: _Table, intervals: Intervals, goals: list[StaffingGoal]) -> None:
    for reason, where in out_of_reach(intervals, goals).items():
        table.refuse(where, reason)


def plan_rows(calls: Floats, **others: Any) -> RowResults:
    """The agents that each interval needs, and what they achieve."""
    call = StaffingCall(**others)
    intervals, goals = call.intervals(calls), call.goals()
    table = _Table((*AGENT_COLUMNS, *RESULT_COLUMNS, *FURTHER_COLUMNS), busy=intervals.load > 0)
    occupancy = 1.0 if call.max_occupancy is None else call.max_occupancy
    table.refuse(intervals.load > _MOST_LOAD * occupancy, "large")
    _refuse_unreachable(table, intervals, goals)
    rows, notes = table.open_rows(), [goal.measure for goal in goals]
    if call.carry_over:
        table.raise_refusal()
        plan, carried = call.series(calls).plan(goals, call.shrinkage, call.concurrency)
        notes = [note + CARRIED * (carried and call.carry_over == "auto") for note in notes]
        table.notes[(calls == 0) & (plan.agents > 0)] = _PLACE["lull"]
        binding, filled = plan.binding[rows], np.arange(len(calls))
    elif rows.size:
        servers = staffing(intervals[rows], goals_at(goals, rows))
        plan = shared_out(servers, intervals[rows], call.concurrency[rows])
        binding, filled = plan.binding, rows
    else:
        return table.finished()
    table.fill(filled, {"scheduled": scheduled(plan, call.shrinkage[filled])})
    table.fill(filled, {"agents": plan.agents, "agents_exact": plan.exact} | plan.results)
    table.notes[rows] = np.array([_PLACE[note] for note in notes])[binding]
    if not call.carry_over:
        table.refuse(np.isin(np.arange(len(calls)), rows[servers.agents > MAX_SERVERS]), "large")
    return table.finished()


def plan_one(
    calls: float,
    interval_minutes: float,
    handle_seconds: float,
    target: float,
    answer_seconds: float,
    max_occupancy: float | None,
    shrinkage: float,
    patience_seconds: float | Law,
    max_abandon: float | None,
    redial: float,
    **options: Any,
) -> float | None:
    """The agents to schedule for one ordinary cell with no options, or None for any other."""
    if not calls:
        return 0.0
    load, occupancy = calls / (60 * interval_minutes) * handle_seconds, max_occupancy or 1.0
    ordinary = 1e-6 < load < 1e4 and 1e-3 < target < 1 and occupancy > 0.3 and max_abandon != 0
    if not ordinary or options.items() != _NO_OPTIONS:
        return None
    if isinstance(patience_seconds, Law):
        if patience_seconds is not NEVER:
            return None
        patience = None
    elif redial or not 1e-3 < (patience := patience_seconds / handle_seconds) < 1e3:
        return None
    return agents_needed(
        load,
        answer=answer_seconds / handle_seconds,
        patience=patience,
        targets=(target, occupancy, max_abandon or 1.0),
        shrinkage=shrinkage,
    )


def result_rows(calls: Floats, agents: Floats, **others: Any) -> RowResults:
    """What a roster achieves in each interval."""
    call = StaffingCall(**others)
    intervals = call.intervals(calls)
    table = _Table((*RESULT_COLUMNS, *FURTHER_COLUMNS), busy=intervals.load > 0)
    servers = call.servers(agents)
    table.refuse((intervals.load > _MOST_LOAD) | (servers > MAX_SERVERS), "large")
    if call.carry_over:
        table.raise_refusal()
        table.fill(np.arange(len(calls)), call.series(calls).results(servers))
        endless = np.isinf(table.columns["mean_wait_seconds"])
        table.notes[endless & (call.forecast_error == 0)] = _PLACE["stranded"]
    elif (rows := table.open_rows()).size:
        table.fill(rows, results_between(intervals[rows], servers[rows]))
        endless = np.isinf(table.columns["mean_wait_seconds"])
        # A forecast error makes the mean wait endless even where the forecast itself is coped with.
        coping = keeps_up(intervals.load * intervals.never, np.floor(servers))
        table.notes[endless & ~(coping & (call.forecast_error > 0))] = _PLACE["unstable"]
    return table.finished()


def capacity_rows(agents: Floats, **others: Any) -> RowResults:
    """The most calls that each number of agents can take."""
    call = StaffingCall(**others)
    if call.carry_over:
        raise DomainError(
            "MAX_CALLS takes each interval alone, so it cannot follow calls that carry over. Give"
            " it options without carry_over, or try volumes in STAFF_RESULT.",
            "carry_over",
        )
    table = _Table(("calls",), busy=np.full(len(agents), True))
    _refuse_unreachable(table, call.intervals(agents), call.goals())
    servers = np.floor(agents * (1 + 1e-15)) * (1 - call.shrinkage) * call.concurrency
    table.refuse(servers > _MOST_LOAD, "any load")
    if (rows := table.open_rows()).size:
        intervals, goals = call.intervals(agents)[rows], goals_at(call.goals(), rows)
        loads = highest_loads(intervals, goals, servers[rows], most=_MOST_LOAD)
        table.fill(rows, {"calls": loads / intervals.handle * 60 * call.interval_minutes[rows]})
        table.refuse(np.isinf(table.columns["calls"]), "any load")
    return table.finished()


def follow_each_other(carry_over: bool | str) -> bool:
    """Whether the rows of a call are a series."""
    return bool(carry_over)
