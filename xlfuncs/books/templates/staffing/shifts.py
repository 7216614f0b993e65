"""The sheet Shifts: people who cover the agents to schedule."""

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.charts import Axis, Chart
from xlfuncs.books.templates.rules import between, one_of
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.staffing.content import Content
from xlfuncs.books.templates.staffing.front import HOURS, weekly_people
from xlfuncs.books.templates.style import GENERAL, PERCENT, WHOLE
from xlfuncs.books.templates.tables import Column, Table

_SHIFT_PLAN = 'SHIFT_PLAN(scheduled,interval_minutes,shift_hours,"",shifts_repeat="yes")'
_FEWEST_KINDS = 5


def new_sheet(book: Book) -> Sheet:
    return book.sheet(
        "Shifts",
        "Shifts that cover the plan",
        "These take the fewest paid hours. They know nothing of rest days or of who is available.",
        widths=(30, *[12] * 6),
    )


def fill(sheet: Sheet, workings: Sheet, content: Content, intervals: Table) -> None:
    """Fill the sheet: lengths of shift, totals, a chart against the need, and the list."""
    lengths = [*content.terms.shifts, *[None] * (_FEWEST_KINDS - len(content.terms.shifts))]
    sheet.gap()
    sheet.input_row("Lengths of shift (hours)", lengths, between(1, 24))
    sheet.define("shift_hours", sheet.row - 1, 1, 1, len(lengths))
    repeat = "yes" if content.terms.shifts_repeat else "no"
    note = "If so, a shift may run from the end into the start."
    sheet.input("shifts_repeat", "The plan repeats", repeat, "", one_of("no", "yes"), note=note)
    sheet.gap()
    paid = "=SUM(on_shift)*minutes_used/60"
    sheet.result("paid_hours", "Paid hours", paid, "hours", HOURS, answer=True)
    people = "=" + weekly_people("on_shift")
    sheet.result("paid_full_time", "Full-time equivalents", people, "", HOURS, answer=True)
    sheet.result("shifts_worked", "Shifts worked", "=SUM(listed_people)", "shifts", WHOLE)
    spare = "=has_shifts*(paid_hours/MAX(agent_hours,1E-9)-1)"
    sheet.result("spare_share", "Paid beyond the plan's hours", spare, "", PERCENT)
    start, rows = content.busiest_day()
    series = [
        intervals.curve("Start", key, start=start, rows=rows)
        for key in ("Agents to schedule", "People on shift")
    ]
    title, times = (
        "One day's shifts, against the plan",
        Axis("Time", content.start_format, step=1 / 4),
    )
    words = "The people on shift and the agents to schedule. The values are on the sheet Intervals."
    chart = Chart(title, words, times, Axis("People", WHOLE, low=0), series)
    sheet.chart(sheet.reserve(14), chart)
    _list(sheet, _found(workings, intervals.rows), content)


def _found(workings: Sheet, rows: int) -> Table:
    """SHIFT_PLAN's table, padded to the longest that it can be, so that its size never changes."""
    workings.heading("The shifts, as SHIFT_PLAN gives them")
    lines = f"=IF(has_shifts=1,ROWS({_SHIFT_PLAN}),0)"
    workings.result("shift_lines", "Lines, with the header", lines, "", WHOLE)
    place = "(ROW(intervals)-MIN(ROW(intervals)))*{1,1,1}"
    padded = f'=IF({place}<shift_lines,{_SHIFT_PLAN},"")'
    formats = dict.fromkeys(("start", "hours", "people"), GENERAL)
    return workings.spill("shifts_found", padded, rows, formats)


def _list(sheet: Sheet, found: Table, content: Content) -> None:
    start, hours, people = (found.column(key) for key in found.keys)
    begins = f"first_start+({start}-1)*minutes_used/1440"

    def column(header: str, formula: str, form: str, name: str | None = None) -> Column:
        align = "left" if header == "Day" else "right"
        spill = f'=IF(ISNUMBER({start}),{formula},"")'
        return Column(header, spill=spill, format=form, name=name, align=align)

    table = sheet.table(
        "shift_list",
        column("Day", begins, content.day_format),
        column("From", begins, "hh:mm"),
        column("To", f"{begins}+{hours}/24", "hh:mm"),
        column("Hours", hours, GENERAL, "listed_hours"),
        column("People", people, WHOLE, "listed_people"),
        rows=found.rows,
    )
    printed = min(found.rows, content.shift_lines * 5 // 4 + 10)
    sheet.worksheet.print_area(0, 0, table.top + printed, len(sheet.widths) - 1)
    beyond = f'=IF(shift_lines>{printed + 1},"Clear the print area to print the whole list.","")'
    sheet.formula(table.top - 1, 0, beyond, sheet.look("note"))
