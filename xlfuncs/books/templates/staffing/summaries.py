"""The sheets Days and Week: the plan by day, and as a grid of days and times.

MAX(IF(...)) stands in for MAXIFS, which Excel 2016 lacks.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.rules import at_least
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.staffing.content import DAYS_LISTED, SLACK, Content
from xlfuncs.books.templates.staffing.front import HOURS, service_level
from xlfuncs.books.templates.style import PERCENT, WHOLE
from xlfuncs.books.templates.tables import Column

_MOST_TIMES = 96


def new_sheets(book: Book) -> tuple[Sheet, Sheet]:
    days = book.sheet("Days", "The plan for each day", widths=(16, *[13] * 6))
    introduction = "A cell that covers several intervals shows the busiest."
    return days, book.sheet("Week", "Agents to schedule", introduction, widths=(14, *[12] * 7))


def fill(days: Sheet, week: Sheet, workings: Sheet, content: Content) -> None:
    _days(days, workings, content)
    _week(week, content)


class _Day(NamedTuple):
    """The pieces of the formulas in one day's row."""

    empty: str
    """A condition: there is nothing to show."""
    peak: str
    weights: Callable[[str], str]
    """The first arguments of a SUMPRODUCT that adds up a named column over this day."""
    values: Callable[[str], str]
    """A further argument."""


def _between(name: str, first: str, last: str) -> str:
    """A reference to a named column from one place to another."""
    return f"INDEX({name},{first}):INDEX({name},{last})"


def _by_date(rows: int) -> list[_Day]:
    """Each day picks its intervals out of all, by their date."""
    day = _Day(
        empty='[Day]=""',
        peak="MAX(IF(interval_days=[Day],scheduled,0))",
        weights=lambda name: f"1*(interval_days=[Day]),{name}",
        values=lambda name: name,
    )
    return [day] * rows


def _by_place(workings: Sheet, content: Content) -> list[_Day]:
    """Each day reads only its own rows, which keeps a year quick. The workings find them."""
    workings.heading("Each day's intervals")
    places = workings.table(
        "day_places",
        Column("Day", first="=INT(first_start)", formula="=[^Day]+1", format=content.day_format),
        Column("First", first=1, formula="=[^Last]+1", name="first_places"),
        Column("Last", formula=f"=MATCH([Day]+1-{SLACK},starts,1)", name="last_places"),
        rows=content.days,
    )

    def day(first: str, last: str) -> _Day:
        part = partial(_between, first=first, last=last)
        return _Day(f"{first}>{last}", f"MAX({part('scheduled')})", part, part)

    return [day(places.cell("First", row), places.cell("Last", row)) for row in range(places.rows)]


def _days(sheet: Sheet, workings: Sheet, content: Content) -> None:
    days = _by_place(workings, content) if content.is_long else _by_date(DAYS_LISTED)

    def daily(header: str, formula: Callable[[_Day], str], form: str, **more: Any) -> Column:
        formulas = [f'=IF({day.empty},"",{formula(day)})' for day in days]
        return Column(header, formulas=formulas, format=form, **more)

    def total(day: _Day, name: str) -> str:
        return f"SUMPRODUCT({day.weights(name)})"

    def mean(day: _Day, calls: str, shares: str) -> str:
        weighted = f"SUMPRODUCT({day.weights(calls)},{day.values(shares)})"
        return f'IF({total(day, calls)}=0,"",{weighted}/{total(day, calls)})'

    def level(day: _Day) -> str:
        shares = day.values("service_levels"), day.values("shares_lost")
        return f'IF([Calls]=0,"",{service_level(day.weights("calls"), *shares)})'

    def hours(day: _Day) -> str:
        return total(day, "scheduled") + "*minutes_used/60"

    following = '=IF([^Day]="","",IF([^Day]+1>last_start,"",[^Day]+1))'
    form = content.day_format
    columns = [
        Column("Day", first="=INT(first_start)", formula=following, format=form, align="left"),
        daily("Calls", lambda day: total(day, "calls"), WHOLE),
        daily("Hours to schedule", hours, HOURS, name="daily_hours"),
        daily("Agents at the peak", lambda day: day.peak, WHOLE, as_array=not content.is_long),
        daily("Answered in time", level, PERCENT),
        daily("Calls lost", lambda day: mean(day, "calls", "shares_lost"), PERCENT),
    ]
    record = content.file.record if content.file else None
    if record and content.is_history and content.terms.level == "offered":
        recorded = partial(mean, calls="file_calls", shares="file_levels")
        columns.append(daily("In the file: in time", recorded, PERCENT))
    sheet.table("by_day", *columns, freeze=True)


def _week(sheet: Sheet, content: Content) -> None:
    sheet.input("week_shown", "Week to show", 1, "", at_least(1, whole=True))
    times = min(math.ceil(1440 / content.minutes), _MOST_TIMES)
    step = f"MAX(minutes_used,1440/{times})/1440"
    agents, starts = "scheduled", "starts"
    if content.is_long:  # search only the rows of that week
        first = "INDEX(first_places,7*week_shown-6)"
        last = "INDEX(last_places,MIN(7*week_shown,ROWS(last_places)))"
        agents, starts = (_between(name, first, last) for name in (agents, starts))
    sheet.gap()
    header = sheet.row + 1  # as formulas count rows
    columns = [
        Column(
            "From",
            first="=MOD(ROUND(1440*first_start,0),minutes_used)/1440",
            formula=f'=IF([^From]="","",IF([^From]+{step}>1-{SLACK},"",[^From]+{step}))',
            format="hh:mm",
            align="left",
        )
    ]
    for place, letter in enumerate("BCDEFGH"):
        date, day = f"INT(first_start)+7*(week_shown-1)+{place}", f"{letter}${header}"
        start = f"{day}+[From]-{SLACK}"
        most = f"MAX(IF(({starts}>={start})*({starts}<{start}+{step}),{agents},0))"
        columns.append(
            Column(
                f'=IF({date}>last_start,"",{date})',
                formula=f'=IF(OR({day}="",[From]=""),"",{most})',
                format='#,##0;;"·"',
                align="center",
                as_array=True,
            )
        )
    table = sheet.table("week_grid", *columns, rows=times, freeze=True)
    for place, column in enumerate(columns[1:], 1):
        look = sheet.look("header", content.day_format, "center")
        sheet.formula(table.top, place, column.header, look)
    shades = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#7FB8DE"}
    sheet.worksheet.conditional_format(table.top + 1, 1, table.top + times, 7, shades)
    sheet.worksheet.fit_to_pages(1, 1)
