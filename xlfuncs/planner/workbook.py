"""The workbook that `xlfuncs plan` writes from a user's file."""

import re
from pathlib import Path
from textwrap import wrap

import numpy as np

from xlfuncs.books.templates.about import about
from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.charts import Axis, Chart
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.staffing import ASSUMPTIONS, Content, FromFile, plan_sheets
from xlfuncs.books.templates.style import LINE_POINTS, PERCENT, WHOLE
from xlfuncs.books.templates.tables import Column
from xlfuncs.books.templates.template import Template, build
from xlfuncs.planner.exports import History
from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ
from xlfuncs.planner.exports.moments import Calendar
from xlfuncs.planner.forecast_sheet import forecast_sheet
from xlfuncs.planner.job import Job
from xlfuncs.queueing.fitting.families import fit_family
from xlfuncs.queueing.fitting.tables import survival
from xlfuncs.queueing.laws import parse_law
from xlfuncs.queueing.numerics.arrays import Floats

_POINTS = 25
_HANG_UPS_DRAWN = 20_000
"""More would not change the curve to the eye."""
_TEXT_WIDTH = 100
_NO_WARNINGS = (
    f'COUNTIF(remark_kinds,"{CHECK}")=0',
    "the file raised warnings that cast doubt on the plan: see the sheet Data.",
)
_DAY_FORMATS = {
    Calendar.NO_YEAR: "d mmm",
    Calendar.WEEKDAYS: "ddd",
    Calendar.DAY_NUMBERS: '"day" d',
}
_AS_THEY_CAME = (
    "An interval's handle time is the mean of its answered calls, which is noisy when they are few."
    " If you change the calls of such an interval, it takes the usual handle time."
)


def plan_workbook(job: Job) -> bytes:
    """The .xlsx file: the live plan, the fitted laws, and the account of the reading."""
    file, content, handle_law = job.file, _content(job), None
    if len(np.unique(file.handle_times)) > 10:
        handle_law = fit_family("best", file.handle_times, np.zeros(0)).text

    def fill(book: Book) -> None:
        name = re.sub(r"[\x00-\x1f\ud800-\udfff]", "?", Path(file.account.file).name)
        calls = "the weeks after the calls" if job.outlook else "the calls"
        about(
            book,
            purpose=f"The agents needed for {calls} in {name}.",
            steps=[
                "On the sheet Plan, read the answer, check the status, and set your targets.",
                "Read the plan on the sheets that follow. On the sheet Intervals you may change the"
                " calls, and enter a roster of your own.",
                "On the sheet Data, see what was read, assumed and left out.",
            ],
            assumptions=[*ASSUMPTIONS, *[_AS_THEY_CAME] * content.is_history],
        )
        plan_sheets(book, content)
        if job.outlook:
            forecast_sheet(book, job.outlook, job.trial)
        _fits(book, file, handle_law)
        _data(book, file)

    return build(Template("plan", "Staffing plan", fill))


def _content(job: Job) -> Content:
    forecast, terms = job.plan.forecast, job.plan.terms
    origin = FromFile(
        notes=None if job.outlook else job.file.notes,
        checks=[_NO_WARNINGS] if job.file.account.warnings else [],
        day_format=_DAY_FORMATS.get(job.file.calendar),
        record=job.record,
    )
    return Content(
        terms,
        forecast.minutes,
        forecast.starts,
        forecast.calls,
        forecast.handle,
        usual_handle=forecast.mean_handle,
        file=origin,
        shift_lines=len(job.plan.shifts["people"]) if terms.shifts else 0,
    )


def _fits(book: Book, forecast: History, handle_law: str | None) -> None:
    """Add the sheet that sets the fitted patience and handle time beside the data."""
    sheet = book.sheet(
        "Fits",
        "Patience and handle time against the data",
        "These were worked out from the file, and do not change with the inputs. A caller who was"
        " answered counts as one who would have waited longer.",
        widths=(34, 16, 16, 16, 16, 16, 16),
    )
    sheet.heading("Fitted values")
    _fact(sheet, "mean_handle", "Mean handle time (seconds)", forecast.mean_handle)
    if handle_law:
        _fact(sheet, "fitted_handle", "Best law of handle time", handle_law)
    if forecast.mean_patience:
        _fact(sheet, "mean_patience", "Exponential patience (seconds)", forecast.mean_patience)
    if forecast.patience_table:
        _fact(sheet, "fitted_patience", "Fitted patience (seconds, share)", forecast.patience_table)
        sheet.text("Past the last hang-up, the table falls at the rate of the last fifth of them.")
    if not (handle_law or forecast.abandoned_waits.size):
        sheet.text("The file has too few single calls, or none, to show the shape of either.")
        return
    spot, charts = sheet.reserve(), []
    if (hung := forecast.abandoned_waits).size:
        every = len(hung) // _HANG_UPS_DRAWN + 1
        ended, left = survival(hung[::every], forecast.answered_waits[::every])
        times = _times(float(np.quantile(hung, 0.98)))
        data = np.r_[1.0, left][np.searchsorted(ended, times, side="right")]
        charts.append(
            _curves(sheet, "Patience", "still waiting", times, data, forecast.patience_table)
        )
    if handle_law:
        handle = np.sort(forecast.handle_times)
        times = _times(float(np.quantile(handle, 0.98)))
        data = 1 - np.searchsorted(handle, times, side="right") / len(handle)
        charts.append(_curves(sheet, "Handle", "still in the call", times, data, handle_law))
    sheet.chart(spot, *charts)


def _times(longest: float) -> Floats:
    """Round times from 0 to about `longest`, at which a curve is drawn."""
    return np.arange(_POINTS, dtype=np.float64) * float(f"{max(longest, 1) / (_POINTS - 1):.1g}")


def _fact(sheet: Sheet, name: str, label: str, value: float | str) -> None:
    """Add a labelled constant, and name its cell."""
    row = sheet.take()
    sheet.constant(row, 0, label, sheet.look("text"))
    sheet.constant(row, 1, value, sheet.look("value", "#,##0.0", "left"))
    if len(str(value)) > 80:  # keeps a long law inside its cell and off the printed page
        sheet.constant(row, 2, "Select the cell to see all of it.", sheet.look("unit"))
    sheet.define(name, row, 1)


def _curves(
    sheet: Sheet, name: str, state: str, times: Floats, data: Floats, law: str | None
) -> Chart:
    """Add a table of the share left at each time, in the data and by the laws, to be charted."""
    title = "Patience" if name == "Patience" else "Handle time"
    sheet.heading(f"{title}: share {state}")
    columns = [
        Column("Seconds", values=times),
        Column("Data", values=data, format=PERCENT),
        Column("Exponential", formula=f"=EXP(-[Seconds]/mean_{name.lower()})", format=PERCENT),
    ]
    if law:
        columns.append(Column("Fitted", values=parse_law(law).tail(times), format=PERCENT))
    table = sheet.table(f"{name.lower()}_curves", *columns)
    series = [
        table.curve("Seconds", c.header, draw="line" if i else "points")
        for i, c in enumerate(columns[1:])
    ]
    y = Axis(f"Share {state}", "0%", low=0, high=1, step=0.2)
    return Chart(
        title, f"{title} in the data, beside the fitted laws.", Axis("Seconds", low=0), y, series
    )


def _data(book: Book, forecast: History) -> None:
    """Add the sheet of remarks, with the gravest first."""
    advice = f"When you have dealt with a warning, type over its {CHECK} to clear the status."
    sheet = book.sheet(
        "Data",
        "What was read, assumed and left out",
        advice if forecast.account.warnings else "",
        widths=(10, 10, _TEXT_WIDTH),
    )
    kinds = (CHECK, LEFT_OUT, ASSUMED, READ)
    remarks = sorted(forecast.account.remarks, key=lambda remark: kinds.index(remark.kind))
    table = sheet.table(
        "remarks",
        Column("Kind", values=[r.kind for r in remarks], align="left", name="remark_kinds"),
        Column("Count", values=[remark.number for remark in remarks], format=WHOLE, align="center"),
        Column("What", values=[remark.text for remark in remarks], align="left"),
        freeze=True,
    )
    for row, remark in enumerate(remarks, table.top + 1):
        if (lines := len(wrap(remark.text, _TEXT_WIDTH + 8))) > 1:
            sheet.constant(row, 2, remark.text, sheet.look("long body"))
            sheet.worksheet.set_row(row, LINE_POINTS * lines + 2)
