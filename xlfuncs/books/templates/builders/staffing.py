"""Paste a forecast, and get the agents for each interval."""

import datetime as dt

import numpy as np

from xlfuncs.books.templates import Book, Template, about
from xlfuncs.books.templates.staffing import ASSUMPTIONS, Content, plan_sheets
from xlfuncs.queueing.staffing.terms import USUAL_SHIFTS, Terms

_MONDAY = dt.datetime(2027, 1, 4)
_DAYS = (1.2, 1.05, 1.0, 1.0, 0.95, 0.5, 0.35)


def fill(book: Book) -> None:
    about(
        book,
        purpose="How many agents does each half-hour of next week need, given that callers hang"
        " up? And how many people is that?",
        steps=[
            "On the sheet Intervals, paste your forecast over the made-up week: start, calls and"
            " handle time. Clear the rows that you do not need, or insert more in the middle.",
            "On the sheet Plan, set your targets and your callers' patience, and check the status.",
            "Read the plan on the sheets that follow. To judge a roster of your own, enter it on"
            " the sheet Intervals.",
        ],
        assumptions=ASSUMPTIONS,
        left_out=[
            "Shifts, the forecast error, redials, chats, a limit on the places on hold, the speed"
            " of answer, a service level of calls answered, and laws of patience other than the"
            " exponential.",
            "A queue that carries over. Only the calls in progress are followed, so with long"
            " calls the service shown can be a few points too high.",
        ],
    )
    hours = np.arange(48) / 2
    peaks = np.exp(-(((hours - 10.5) / 2.2) ** 2)) + 0.8 * np.exp(-(((hours - 15) / 2.8) ** 2))
    day = np.where((hours >= 7) & (hours < 22), 12 + 150 * peaks, 0)
    calls = np.rint(np.outer(_DAYS, day)).ravel()
    handle = np.tile(np.where(hours < 17, 240.0, 270.0), len(_DAYS))
    starts = [_MONDAY + dt.timedelta(minutes=30 * step) for step in range(len(calls))]
    terms = Terms(shrinkage=0.3, max_occupancy=0.9, patience=180, start="auto", shifts=USUAL_SHIFTS)
    plan_sheets(book, Content(terms, 30, starts, calls, handle, usual_handle=240, shift_lines=130))


TEMPLATE = Template("staffing", "Staffing a call centre", fill, has_portable=True)
