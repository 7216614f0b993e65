"""One small log and one small report, as tables that can be written in many forms."""

import csv
import datetime as dt
import io

import openpyxl

from xlfuncs.planner.exports import Options, read_history

DAY = dt.datetime(2027, 1, 18)
CALLS = [
    # minutes after midnight, wait, handle time or None for a hang-up
    (9 * 60 + 5, 0, 120.5),
    (9 * 60 + 10, 30, 239.5),
    (9 * 60 + 20, 45, None),
    (9 * 60 + 29, 15, None),
    (9 * 60 + 30, 10, 300),
    (9 * 60 + 41, 60, None),
    (10 * 60 + 31, 20, None),
    (13 * 60 + 2, 70, None),
    (13 * 60 + 9, 50, 1260),
]
INTERVALS = [(9 * 60, 40, 180.5), (9 * 60 + 30, 1200, 200), (10 * 60, 0, None), (13 * 60, 25, 150)]


def clock(seconds):
    return f"{seconds // 3600:02.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60:04.1f}"


def _spelled(minutes, moment):
    return moment(DAY + dt.timedelta(minutes=minutes))


def log(moment=str, duration=lambda seconds: seconds):
    return [["Start", "Wait", "Handle time", "Outcome"]] + [
        [
            _spelled(minutes, moment),
            duration(wait),
            handle and duration(handle),
            "Answered" if handle else "Abandoned",
        ]
        for minutes, wait, handle in CALLS
    ]


def report(moment=str, duration=lambda seconds: seconds):
    return [["Interval start", "Calls offered", "Average handle time"]] + [
        [_spelled(minutes, moment), calls, handle and duration(handle)]
        for minutes, calls, handle in INTERVALS
    ]


def as_text(table, separator=",", encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(table)
    return text.getvalue().encode(encoding)


def as_workbook(*tables):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for place, table in enumerate(tables):
        sheet = book.create_sheet(f"Part {place + 1}")
        for row in table:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def read(folder, content, **options):
    path = folder / "export"
    path.write_bytes(content if isinstance(content, bytes) else as_text(content))
    return read_history(path, Options(**options))


def busy(history):
    """Calls and handle time by start, for the intervals that have calls."""
    rows = zip(history.starts, history.calls, history.handle, strict=True)
    return {f"{start:%d %H:%M}": (calls, round(time, 3)) for start, calls, time in rows if calls}


def said(history):
    return "\n".join(map(str, history.account.remarks))
