"""The sheets of a staffing plan, shared by the template and by `xlfuncs plan`.

They reach each other through named cells. `front` has the answer and the inputs, `intervals` the
calls of the staffing functions, `summaries` the days and the week, `shifts` the people, and
`checks` the workings and the status.
"""

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.staffing import checks, front, intervals, shifts, summaries
from xlfuncs.books.templates.staffing.content import Content, FromFile, Record, blanked

__all__ = [
    "ASSUMPTIONS",
    "Content",
    "FromFile",
    "Record",
    "blanked",
    "plan_sheets",
]

ASSUMPTIONS = (
    "Calls carry over into the next interval, unless you switch that off. Under auto, each interval"
    " is staffed as a steady state of its own if that is good enough.",
    "Calls arrive at random (Poisson), handle times are exponential, every agent takes every call,"
    " and callers are answered in order.",
    "Results are those of the agents scheduled, less shrinkage. Breaks belong in shrinkage.",
    "Full-time equivalents are the hours of a week, divided by the hours of a full-time week.",
)


def plan_sheets(book: Book, content: Content) -> None:
    """Add the sheets Plan, Days, Week, Shifts (if there are any), Intervals and Workings."""
    with_shifts = bool(content.terms.shifts) and not book.portable
    plan = front.new_sheet(book)
    days, week = summaries.new_sheets(book)
    people = shifts.new_sheet(book) if with_shifts else None
    table = intervals.add(book, content, with_shifts=with_shifts)
    workings = checks.add_workings(book, content, table, with_shifts=with_shifts)
    conditions = checks.conditions(content, portable=book.portable, with_shifts=with_shifts)
    front.fill(plan, content, table, conditions, portable=book.portable)
    summaries.fill(days, week, workings, content)
    if people:
        shifts.fill(people, workings, content, table)
    plan.worksheet.activate()
