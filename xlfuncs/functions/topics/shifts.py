"""From agents in each interval to people on shifts."""

import numpy as np

from xlfuncs.cells.arguments import Arg, BlankRow
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.kinds import Choice, Flag, Number
from xlfuncs.cells.ranges import Data, has_rows_and_columns
from xlfuncs.errors import DomainError, InputError
from xlfuncs.functions.declaration import Answer, Example, Function, RowTable, Topic
from xlfuncs.functions.staffing_arguments import INTERVAL
from xlfuncs.limits import MAX_SERVERS
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.staffing.search import WHOLE
from xlfuncs.queueing.staffing.shifts import MAX_CHOICES, cheapest_shifts, estimated_seconds


def _needs(required: Data) -> Floats:
    """Whole people, up to the last interval that is not blank."""
    if has_rows_and_columns(required.shape):
        raise InputError("It must be one column or one row, in time order.", "required")
    if not (used := required.used()):
        raise BlankRow("It is blank. Enter the agents needed in each interval.", "required")
    return np.ceil(np.array([entry or 0.0 for entry in used]) * WHOLE)


def _lengths(shift_hours: Data, interval_minutes: float, intervals: int) -> list[int]:
    """The shifts that fit in the range, in intervals."""
    lengths = set()
    for hours in sorted({entry for entry in shift_hours if entry is not None}):
        length = hours * 60 / interval_minutes
        if abs(length - round(length)) > 1e-6 * length:
            raise DomainError(
                f"A shift of {hours:g} hours is not a whole number of {interval_minutes:g}-minute"
                " intervals. Enter hours as a number: 7.5, not 7:30.",
                "shift_hours",
            )
        lengths.add(round(length))
    if not lengths:
        raise InputError("It is blank. Enter the length of each kind of shift.", "shift_hours")
    if not (fitting := [length for length in lengths if length <= intervals]):
        raise DomainError(
            f"It covers {intervals * interval_minutes / 60:g} hours, which is shorter than every"
            " shift. Give more intervals, with 0 where nobody is needed.",
            "required",
        )
    if intervals * len(fitting) > MAX_CHOICES:
        raise DomainError(
            f"Intervals × lengths of shift is past the limit of {MAX_CHOICES:,}. Plan a shorter"
            " range.",
            "required",
        )
    return fitting


def _shift_plan(
    required: Data, interval_minutes: float, shift_hours: Data, result: str | None, repeat: bool
) -> Answer:
    needs = _needs(required)
    lengths = _lengths(shift_hours, interval_minutes, len(needs))
    shifts = cheapest_shifts(needs, lengths, repeat=repeat)
    hours = shifts.length * interval_minutes / 60
    if result == "people":
        return float(shifts.people.sum())
    if result == "paid_hours":
        return float(shifts.people @ hours)
    if result == "on_duty":
        return required.beside(shifts.on_duty(len(needs)))
    columns = {"start": shifts.start + 1.0, "hours": hours, "people": shifts.people}
    return RowTable({name: Grid.of_numbers(values) for name, values in columns.items()})


def _short_shift(hours: float) -> str:
    if hours >= 1:
        return ""
    return f"a shift was read as {hours * 60:.3g} minutes. Enter hours as a number: 6, not 6:00."


SHIFT_PLAN = Function(
    name="SHIFT_PLAN",
    help="Shifts that cover the agents needed with the fewest paid hours. It spills a row for each"
    " shift used: the interval in which it starts, its hours, and the people on it.",
    args=(
        Arg(
            "required",
            Number(most=MAX_SERVERS),
            "Agents needed in each interval, in time order and with none left out. Enter 0 where"
            " the centre is closed.",
            data=True,
        ),
        INTERVAL,
        Arg(
            "shift_hours",
            Number(above=0, most=168),
            "The lengths of shift that may be used, in hours: 8, or {8,6,4}.",
            data=True,
            doubt=_short_shift,
        ),
        Arg(
            "result",
            Choice("on_duty", "people", "paid_hours"),
            'In place of the table: "on_duty" (the people at work in each interval), "people" (the'
            ' shifts worked) or "paid_hours".',
            default=None,
        ),
        Arg(
            "repeat",
            Flag(),
            "TRUE: the range is a cycle, such as a day or week that never closes, and a shift may"
            " run from its end into its start.",
            default=False,
        ),
    ),
    cell=_shift_plan,
    returns="Any",
    method="A linear programme. A shift may start in any interval, and ends inside the range unless"
    " that repeats. Among plans with the fewest hours it takes the fewest people. A range of over"
    " 2,100 intervals is solved in overlapping parts. Breaks belong in shrinkage.",
    example=Example(
        "Four hours need 1, 3, 2 and 1 agents. How many paid hours cover that in two-hour shifts?",
        ([[1], [3], [2], [1]], 60, 2, "paid_hours"),
        8,
    ),
    cell_seconds=lambda required: estimated_seconds(len(required.used())),
)

TOPIC = Topic("Shifts", 42, (SHIFT_PLAN,))
