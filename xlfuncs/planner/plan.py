"""A staffing plan: the calls, the goals, and the agents for each interval."""

import csv
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TextIO

import numpy as np

from xlfuncs.books.templates.staffing import Goals, blanked
from xlfuncs.errors import InputError
from xlfuncs.functions.call import call_from_cell
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.planner.forecast import Forecast
from xlfuncs.queueing.numerics.arrays import Floats


@dataclass(frozen=True)
class Plan:
    """The results of the staffing functions that the plan's workbook holds as formulas."""

    forecast: Forecast
    goals: Goals
    patience_table: str | None

    @property
    def patience(self) -> float | str:
        """As the functions take it."""
        fitted = self.goals.patience == "fitted"
        return (self.patience_table if fitted else self.goals.patience) or "never"

    @cached_property
    def table(self) -> list[list[Any]]:
        """STAFF_PLAN: a header, then a row for each interval. InputError if none has a plan."""
        header, *rows = table = self._call("STAFF_PLAN")
        busy = np.flatnonzero(self.forecast.calls > 0)
        if busy.size and all(isinstance(rows[row][0], str) for row in busy):
            raise self._refusal("STAFF_PLAN", self._arguments("STAFF_PLAN"))
        wait = header.index("mean_wait_seconds")
        for row in rows:
            if isinstance(row[wait], str) and not isinstance(row[0], str):
                row[wait] = math.inf  # which no cell can hold
        return table

    @cached_property
    def scheduled(self) -> Floats:
        """The agents in each interval, and 0 where it has no plan."""
        return _numbers(row[0] for row in self.table[1:])

    @property
    def hours(self) -> float:
        return float(self.scheduled.sum()) * self.forecast.minutes / 60

    def service_level(self) -> float:
        """What the agents scheduled achieve, over all the calls that count."""

        def achieved(column: str) -> Floats:
            agents = [[count] for count in self.scheduled.tolist()]
            return _numbers(c for (c,) in self._call("STAFF_RESULT", agents=agents, column=column))

        counted = np.nan_to_num(self.forecast.calls)
        if self.goals.level == "answered":
            counted = counted * (1 - achieved("abandoned") - achieved("blocked"))
        return float(counted @ achieved("service_level") / counted.sum()) if counted.any() else 1.0

    @cached_property
    def shifts(self) -> list[list[Any]]:
        """SHIFT_PLAN without its header: the first interval, the hours and the people of each."""
        required = [[count] for count in self.scheduled.tolist()]
        hours = [list(self.goals.shifts)]
        return self._call("SHIFT_PLAN", required=required, shift_hours=hours)[1:]

    def write_csv(self, stream: TextIO) -> None:
        """Write each interval's start, calls and handle time, and then its row of `table`."""
        forecast, (header, *results) = self.forecast, self.table
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["start", "calls", "handle_seconds", *header])
        columns = forecast.starts, blanked(forecast.calls), blanked(forecast.handle), results
        for start, calls, handle, result in zip(*columns, strict=True):
            row = (f"{c:.12g}" if isinstance(c, float) else c for c in (calls, handle, *result))
            writer.writerow([start.isoformat(), *row])

    def _arguments(self, function: str, **others: Any) -> list[Any]:
        forecast, goals = self.forecast, self.goals
        given = {
            "calls": [[calls] for calls in blanked(forecast.calls)],
            "interval_minutes": forecast.minutes,
            "handle_seconds": [[handle] for handle in blanked(forecast.handle)],
            "target": goals.target,
            "answer_seconds": goals.answer,
            "max_occupancy": goals.max_occupancy,
            "shrinkage": goals.shrinkage,
            "patience_seconds": self.patience,
            "max_abandon": goals.max_abandon,
            "options": [list(pair) for pair in goals.options.items()],
            **others,
        }
        return [given.get(arg.name) for arg in FUNCTIONS[function].args]

    def _call(self, function: str, **others: Any) -> list[list[Any]]:
        arguments = self._arguments(function, **others)
        result = call_from_cell(FUNCTIONS[function], arguments)
        if isinstance(result, str):
            raise self._refusal(function, arguments)
        return result if isinstance(result, list) else [[result]]

    @staticmethod
    def _refusal(function: str, arguments: list[Any]) -> InputError:
        return InputError(str(call_from_cell(FUNCTIONS["QUEUE_EXPLAIN"], (function, *arguments))))


def _numbers(cells: Any) -> Floats:
    """Cells as numbers, with 0 for blanks and errors."""
    return np.array([0.0 if isinstance(cell, str) else cell for cell in cells], dtype=float)
