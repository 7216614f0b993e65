"""The sheet Workings, and the conditions under which the status says OK."""

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.staffing.content import Content
from xlfuncs.books.templates.staffing.intervals import odd_handle
from xlfuncs.books.templates.style import DECIMAL, PERCENT, WHOLE
from xlfuncs.books.templates.tables import Table
from xlfuncs.functions.staffing_arguments import LONGEST_USUAL_INTERVAL, SHORTEST_USUAL_HANDLE
from xlfuncs.functions.staffing_rows import CARRIED
from xlfuncs.queueing.staffing.series import IDLE_AT_PEAK

Conditions = list[tuple[str, str]]
"""Each with what to say if it fails."""

_EXTRA_LOAD, _CALLS_AFFECTED = 0.25, 0.1
"""Carry-over matters where it adds this many standard deviations of the load, and the status
warns when this share of the calls comes in such intervals."""


def count(condition: str) -> str:
    """A formula for the rows in which a condition on whole columns holds."""
    return f"SUMPRODUCT(1*({condition}))"


def _numeric(cells: str) -> str:
    """ISNUMBER, for programs that cannot apply it to a range. Numbers sort before any text."""
    return f'({cells}<"")'


def add_workings(book: Book, content: Content, table: Table, *, with_shifts: bool) -> Sheet:
    """Add the sheet, with all but the tables that `summaries` and `shifts` put at its end."""
    sheet = book.sheet(
        "Workings",
        "Workings and checks",
        "Nothing here needs changing.",
        widths=(50, 18, 14, 14, 14),
    )
    _period(sheet, content)
    _terms(sheet, content, portable=book.portable)
    if with_shifts:
        sheet.result("has_shifts", "Shifts are wanted (1 for yes)", "=1*(SUM(shift_hours)>0)")
    _rows(sheet, table, content, portable=book.portable)
    sheet.worksheet.print_area(0, 0, sheet.row, len(sheet.widths) - 1)
    return sheet


def _period(sheet: Sheet, content: Content) -> None:
    sheet.heading("The period")
    minutes = "=IF(interval_minutes<1,1440*interval_minutes,interval_minutes)"
    sheet.result("minutes_used", "Length of an interval", minutes, "minutes")
    sheet.result("first_start", "First interval", "=MIN(starts)", "", content.start_format)
    sheet.result("last_start", "Last interval", "=MAX(starts)", "", content.start_format)
    sheet.result("day_count", "Days", "=INT(last_start)-INT(first_start)+1", "", WHOLE)
    weeks = "=IF(day_count<5,day_count/5,MAX(1,INT(day_count/7)))"
    sheet.result("week_count", "Whole weeks, or share of a five-day week", weeks, "", DECIMAL)
    end = "=INT(first_start)+7*ROUNDUP(week_count,0)"
    sheet.result("weeks_end", "Those weeks end before", end, "", content.day_format)
    ends = "INDEX(calls,1)>0,INDEX(calls,MAX(COUNT(starts),1))>0"
    cycle = f"=1*AND({ends},MOD(ROUND(COUNT(starts)*minutes_used,0),1440)=0)"
    sheet.result("is_cycle", "Whole days, with calls at both ends (1 for yes)", cycle)


def _terms(sheet: Sheet, content: Content, *, portable: bool) -> None:
    """The inputs, in the form in which the functions take them."""
    sheet.heading("For the functions")
    patience = 'IF(patience="","never",patience)'
    if content.terms.is_fitted:
        patience = f'IF(patience="fitted",fitted_patience,{patience})'
    sheet.words("patience_used", "Patience", "=" + patience)
    sheet.constant(sheet.row - 1, 2, " ", sheet.look("text"))  # keeps a long law inside its cell
    if not portable:
        top = sheet.row
        for name in ("concurrency", "level", "max_asa", "forecast_error", "room"):
            sheet.result(None, name, f'=IF({name}="","",{name})')
        sheet.result(None, "carry_over", '=IF(carry_over="auto","auto",carry_over="yes")')
        sheet.result(None, "start", '=IF(opening="auto",IF(is_cycle=1,"repeat","empty"),opening)')
        sheet.define("plan_options", top, 0, sheet.row - top, 2)
        sheet.define("chat_option", top, 0, 1, 2)
    answered = "=0" if portable else '=1*(level="answered")'
    sheet.result("of_answered", "Only answered calls count (1 for yes)", answered)
    entered = "=1*(" + count('roster<>""') + ">0)"
    sheet.result("has_roster", "A roster is entered (1 for yes)", entered)


def _rows(sheet: Sheet, table: Table, content: Content, *, portable: bool) -> None:
    """Count the rows that are not as they should be."""
    sheet.heading("The rows of the sheet Intervals")

    def rows(name: str, label: str, condition: str) -> None:
        sheet.result(name, label, "=" + count(condition), "rows", WHOLE)

    def pair(key: str) -> tuple[str, str]:
        """A column without its last cell, and without its first."""
        height = max(table.rows - 1, 1)
        return table.column(key, 0, height), table.column(key, table.rows - height, height)

    rows("text_calls", "Calls that are not a number", f'(calls<>"")*(1-{_numeric("calls")})')
    timeless = f'(handle_seconds<>"")*(1-{_numeric("handle_seconds")})'
    rows("text_handles", "Handle times that are not a number", timeless)
    rows("no_starts", "Calls without a date or time", f'(calls<>"")*(1-{_numeric("starts")})')
    mean = "=60*minutes_used*SUM(load)/MAX(total_calls,1E-9)"
    sheet.result("overall_handle", "Mean handle time", mean, "seconds", WHOLE)
    odd = odd_handle(content).format("calls", "handle_used", "file_calls", "file_handle")
    rows("odd_handles", "Handle times under a third of it, or over thrice", odd)
    earlier, later = pair("Start")
    step, used = f"1440*({later}-{earlier})", f"{_numeric(later)}*(ROWS(starts)>1)"
    rows("steps", "Rows that follow another", used)
    rows(
        "early_steps", "Of those, less than an interval later", f"{used}*({step}<minutes_used-0.1)"
    )
    rows("late_steps", "More than an interval later", f"{used}*({step}>minutes_used+0.1)")
    # The load lags a handle time behind the calls, so when they fall it is higher than planned for.
    before, now = pair("Load (erlangs)")
    extra = f"({before}-{now})*overall_handle/(60*minutes_used)"
    affected = f"=SUMPRODUCT({now}*({extra}>{_EXTRA_LOAD}*{now}^0.5))/MAX(SUM(load),1E-9)"
    label = "Intervals into which much work carries over"
    sheet.result("carried_into", label, affected, "of the load", PERCENT)
    if portable:
        wasteful = f"MAX(load)>{IDLE_AT_PEAK}*MAX(in_progress)+1"
        needed = f"OR(carried_into>={_CALLS_AFFECTED},{wasteful})"
    else:
        needed = count(f'RIGHT(set_by,{len(CARRIED)})="{CARRIED}"') + ">0"
        last = '=SUMPRODUCT(MAX(ROW(calls)*(calls<>"")))'
        sheet.result("last_row", "The last row with calls", last, "", WHOLE)
    carried = f'=1*IF(carry_over="auto",{needed},carry_over="yes")'
    sheet.result("is_carried", "The plan follows calls over (1 for yes)", carried)
    below = table.page.reference(table.top + table.rows + 1, table.place("Calls"), 1000)
    sheet.result("calls_below", "Calls below the boxed rows", f"=SUM({below})", "calls", WHOLE)


def conditions(content: Content, *, portable: bool, with_shifts: bool) -> Conditions:
    """What the status checks, in order: the causes of errors come before the errors."""
    checks = [
        ("text_calls=0", "some counts of calls are not numbers."),
        ("text_handles=0", "some handle times are text. Enter seconds, such as 180."),
        ("no_starts=0", "some starts are blank or text. Enter dates and times."),
        ("calls_below=0", "calls below the boxed rows are not planned. Insert rows above."),
        (
            f"minutes_used<={LONGEST_USUAL_INTERVAL}",
            f"an interval is over {LONGEST_USUAL_INTERVAL / 60:g} hours. Half an hour is 30, not"
            " 0.5.",
        ),
        (
            "AND(early_steps=0,late_steps<=steps/2)",
            "the starts must be in order, and one length of an interval apart.",
        ),
    ]
    followed = "is_carried=1" if portable else 'carry_over<>"no"'
    checks.append(
        (
            f"OR(late_steps=0,NOT(OR({followed}{',has_shifts=1' * with_shifts})))",
            "shifts and carry-over need every interval. Add the closed ones, with 0 calls.",
        )
    )
    if portable:
        filled = "COUNT(in_progress)=ROWS(starts)"
        checks.append(
            (filled, "fill the two columns of calls in progress down from their 2nd row.")
        )
    checks += [
        ("ISNUMBER(agent_hours)", "some intervals have an error: see the sheet Intervals."),
        ("total_calls>0", "there are no calls on the sheet Intervals."),
        (
            f"overall_handle>={SHORTEST_USUAL_HANDLE}",
            "handle times are only a few seconds. Three minutes is 180, not 3.",
        ),
        (
            "odd_handles=0",
            "some handle times are far from the rest: see the red rows on Intervals.",
        ),
        (
            f'OR(carried_into<{_CALLS_AFFECTED},carry_over<>"no")',
            "long calls carry over, so the plan is likely to miss. Set carry-over to auto.",
        ),
        (
            "ABS(SUM(daily_hours)-agent_hours)<0.01",
            "there are more days than the sheet Days holds.",
        ),
    ]
    if with_shifts:
        listed = "ABS(SUMPRODUCT(listed_hours,listed_people)-paid_hours)<0.01"
        checks.append((listed, "there are more shifts than the sheet Shifts holds."))
    if content.file:
        complete = count("ISNUMBER(calls)") + "=" + count("ISNUMBER(starts)")
        checks += [(complete, "some intervals have no count of calls."), *content.file.checks]
    return checks
