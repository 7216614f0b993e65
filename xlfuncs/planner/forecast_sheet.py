"""The sheet Forecast of a plan's workbook: the method, the usual week, and the trial."""

import numpy as np

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.style import PERCENT, WHOLE
from xlfuncs.books.templates.tables import Column
from xlfuncs.planner.ahead import METHOD, WEEKDAYS, Outlook
from xlfuncs.planner.trial import TOO_SHORT, Trial


def forecast_sheet(book: Book, outlook: Outlook, trial: Trial | None) -> None:
    """Add the sheet. Its figures come from the file, so they are constants."""
    sheet = book.sheet(
        "Forecast", "How the forecast was made", " ".join(METHOD), widths=(36, 16, 26, 34)
    )
    past, profile = outlook.past, outlook.profile
    sheet.heading("The first week ahead")
    days = [(past.day(past.days).weekday() + step) % 7 for step in range(7)]
    pools = {day: group for group in profile.groups for day in group}
    like = (", ".join(WEEKDAYS[d][:3] for d in days if d in pools.get(day, ())) for day in days)
    sheet.table(
        "usual_week",
        Column("Day", values=[WEEKDAYS[day] for day in days], align="left"),
        Column(
            "Calls", values=profile.level.ahead(1) * profile.calls.sum(axis=1)[days], format=WHOLE
        ),
        Column("Open", values=map(outlook.opening_hours, days), align="indented"),
        Column("Days pooled", values=like, align="left"),
    )
    sheet.heading("The history")
    sheet.result(None, "Days used", int(past.known.sum()), format=WHOLE)
    sheet.result(None, "Forecast error", outlook.error, format=PERCENT)
    sheet.result(None, "Trend in a week", np.expm1(profile.level.trend), format=PERCENT)
    for back in range(past.days // 7, 0, -1):
        week = past.part(past.days - 7 * back, past.days - 7 * (back - 1))
        if not week.known.any():
            continue
        label = "Calls in the last week" if back == 1 else f"Calls {back} weeks back"
        sheet.result(None, label, float(np.nansum(week.history.calls)), format=WHOLE)
    sheet.heading("The method, tried on the last week")
    if trial is None:
        sheet.text(f"{TOO_SHORT.capitalize()}.")
        return
    sheet.text(
        "The last week was held out, and planned from the weeks before it. Its calls were then"
        " played against that plan. These figures do not change with the inputs."
    )
    sheet.result(None, "Calls forecast", trial.forecast_calls, format=WHOLE)
    sheet.result(None, "Calls that came", trial.calls, format=WHOLE)
    sheet.result(None, "Mean miss in an interval, with chance", trial.interval_miss, format=PERCENT)
    sheet.result(None, "Hours planned", trial.hours, format="#,##0.0")
    if trial.service_level is not None:
        sheet.result(None, "Answered in time", trial.service_level, format=PERCENT)
