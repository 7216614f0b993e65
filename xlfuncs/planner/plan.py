"""A staffing plan: the calls, the terms, and the agents for each interval."""

import csv
import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TextIO

import numpy as np

from xlfuncs import api
from xlfuncs.errors import DomainError
from xlfuncs.functions.call import Table
from xlfuncs.functions.staffing_rows import CARRIED
from xlfuncs.planner.forecast import Forecast
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.staffing.terms import Terms


@dataclass(frozen=True)
class Plan:
    """The results of the staffing functions that the plan's workbook holds as formulas."""

    forecast: Forecast
    terms: Terms

    @cached_property
    def _shared(self) -> dict[str, Any]:
        """The arguments that a plan and its results share. Unknown calls count as none."""
        forecast, terms = self.forecast, self.terms
        return {
            "calls": np.nan_to_num(forecast.calls),
            "interval_minutes": forecast.minutes,
            "handle_seconds": np.nan_to_num(forecast.handle, nan=forecast.mean_handle),
            "answer_seconds": terms.answer,
            "shrinkage": terms.shrinkage,
            "patience_seconds": terms.patience or "never",
            **terms.options,
        }

    @cached_property
    def table(self) -> Table:
        """The columns of STAFF_PLAN."""
        terms = self.terms
        caps: dict[str, Any] = {
            "max_occupancy": terms.max_occupancy,
            "max_abandon": terms.max_abandon,
        }
        try:
            table: Table = api.staff_plan(**self._shared, target=terms.target, **caps)
        except DomainError as error:
            if error.argument or not terms.carry_over:  # no argument is to blame for too much work
                raise
            raise DomainError(f"{error.reason} Or plan with --no-carry-over.") from error
        return table

    @property
    def scheduled(self) -> Floats:
        """The agents in each interval."""
        return self.table["scheduled"]

    @property
    def hours(self) -> float:
        return float(self.scheduled.sum()) * self.forecast.minutes / 60

    @property
    def method(self) -> str:
        """Which way the plan was made, in words."""
        if not self.terms.carry_over:
            return "steady states, as asked"
        if self.terms.carry_over is True:
            return "carry-over, as asked"
        if any(note.endswith(CARRIED) for note in self.table["note"]):
            return "carry-over, since calls that run on make steady states misleading here"
        return "steady states, which hold when calls carry over"

    @property
    def level(self) -> str:
        """What the plan achieves, in words."""
        words = f"{self._service_level():.1%} answered in {self.terms.answer:g} s"
        if self.terms.carry_over:
            return words
        with suppress(DomainError):
            really = self._service_level(judged=True)
            return f"{words} as steady states, and {really:.1%} when calls carry over"
        return f"{words} as steady states"

    def _service_level(self, *, judged: bool = False) -> float:
        """What the agents scheduled achieve over all the calls that count.

        With `judged`, calls carry over even if the terms say that they do not.
        """
        given = self._shared | ({"carry_over": "auto"} if judged else {})

        def achieved(column: str) -> Floats:
            return np.asarray(api.staff_result(**given, agents=self.scheduled, column=column))

        counted = np.nan_to_num(self.forecast.calls)
        if self.terms.level == "answered":
            counted = counted * (1 - achieved("abandoned") - achieved("blocked"))
        return float(counted @ achieved("service_level") / counted.sum()) if counted.any() else 1.0

    @cached_property
    def shifts(self) -> Table:
        """The columns of SHIFT_PLAN: the first interval, the hours and the people of each."""
        terms, minutes = self.terms, self.forecast.minutes
        table: Table = api.shift_plan(
            self.scheduled, minutes, terms.shifts, None, terms.shifts_repeat
        )
        return table

    def write_csv(self, stream: TextIO) -> None:
        """Write each interval's start, calls and handle time, and then its row of `table`."""
        forecast, writer = self.forecast, csv.writer(stream, lineterminator="\n")
        writer.writerow(["start", "calls", "handle_seconds", *self.table])
        columns = (forecast.calls, forecast.handle, *self.table.values())
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for start, row in zip(forecast.starts, rows, strict=True):
            cells = [_written(cell) for cell in row]
            writer.writerow([start.isoformat(), *(cells if cells[0] else [""] * len(cells))])


def _written(cell: float | str) -> str:
    return cell if isinstance(cell, str) else "" if math.isnan(cell) else f"{cell:.12g}"
