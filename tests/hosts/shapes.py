"""Calls that every host must carry: ranges read whole, options, and results of changing shape.

The expected values are worked out by hand. A list is a range of rows, and None is blank.
"""

import io
import json
import math

import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

# One server with no room, and both rates 1, is busy at t with the chance (1 − e^−2t) / 2.
_FIRST, _SECOND = (0.5 - (math.exp(-2 * t) - math.exp(-2 * t - 2)) / 4 for t in (0, 1))
_NO_ROOM = (1, "never", 1, "wait", None, 0)
_NEEDS = ([[1], [3], [2], [1], [None]], 60, [[2]])
_OPTIONS = [["carry_over", True], ["max_asa", None], [None, None], ["room", 0]]
_ROSTER = ([[1], [1]], 15, 900, 1, 20, None, None, None, "blocked")
_QUEUES = [
    ["name", "service", "next", "arrivals"],
    ["in", 0.5, "pay 100%", 1],
    [None, None, None, None],
    ["pay", 0.75, None, None],
]
_POOLS = [["name", "servers"], ["in", 1], ["pay", 1]]
_DESK = [["name", "service", "room"], ["in", 1, 0]]

SHAPES = [
    ("QUEUE_OVER_TIME", ("p_loss", 1, 1, *_NO_ROOM), _FIRST),
    ("QUEUE_OVER_TIME", ("p_loss", 1, [[1], [1], [None]], *_NO_ROOM), [[_FIRST], [_SECOND], [""]]),
    ("QUEUE_OVER_TIME", ("p_loss", [[1, 1]], 1, *_NO_ROOM), [[_FIRST, _SECOND]]),
    ("QUEUE_OVER_TIME", ("p_wait", [[1], [2]], 0.5, 1, "never", 1, None, None, "", "repeat"),
     [[0.5], [0.5]]),
    ("BURST_QUEUE", ("mean_lost", [[2], [1]], 0, 1, "fixed(1)", 1), [[1 / math.e], [0]]),
    ("BURST_QUEUE", ("mean_lost", 6, 0, "fixed(1)", "fixed(3)", 1, None, None, "lcfs"), 2),
    ("STAFF_RESULT", (*_ROSTER, _OPTIONS), [[_FIRST], [_SECOND]]),
    ("STAFF_RESULT", (*_ROSTER, "room=0; carry_over=true"), [[_FIRST], [_SECOND]]),
    ("STAFF_RESULT", (*_ROSTER, _OPTIONS[1:]), [[0.5], [0.5]]),
    # One agent with no room answers 1 / (1 + load) of the calls.
    ("MAX_CALLS", (1, 15, 900, 0.8, 20, *[None] * 5, "room=0"), 0.25),
    ("STATE_QUEUE", ("present_pmf", [[1], [0], [None]], 3, "never", 1, [[0, 1]]), [[0.25, 0.75]]),
    ("SHIFT_PLAN", (*_NEEDS, "paid_hours"), 8),
    ("SHIFT_PLAN", ([[2], [2], [1], [1]], 60, 2),
     [["start", "hours", "people"], [1, 2, 2], [3, 2, 1]]),
    ("SHIFT_PLAN", ([[2, 1]], 60, 2, "on_duty"), [[2, 2]]),
    # M/M/1 waits load / (1 − load) service times. With two servers, "pay" takes 0.87 in all.
    ("NETWORK_QUEUE", ("mean_wait", _QUEUES, _POOLS, [["in", "pay"]]), [[0.5, 2.25]]),
    ("NETWORK_OVER_TIME", ("p_loss", _DESK, _POOLS, [["length", "arrivals in"], [1, 1], [1, 1]]),
     [[_FIRST], [_SECOND]]),
    ("NETWORK_SERVERS", (_QUEUES, [*_POOLS[:2], ["pay", None]],
                         [["measure", "target"], ["total_time", 2]]), [[1], [2]]),
]  # fmt: skip


def as_rows(result):
    """A result as rows, if it is one value or a flat row."""
    if not isinstance(result, list):
        return [[result]]
    return result if isinstance(result[0], list) else [result]


def places_of(expected):
    """The addresses of a result that starts in A1, by row."""
    rows = as_rows(expected)
    return [[xl_rowcol_to_cell(i, j) for j in range(len(row))] for i, row in enumerate(rows)]


def in_a_sheet(name, arguments, expected):
    """A workbook with the call in A1, and its ranges in cells below."""
    stream, words = io.BytesIO(), []
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, value in enumerate(arguments, 1):
            if isinstance(value, list):
                for row, cells in enumerate(value, 10 * place):
                    sheet.write_row(row, 0, cells)
                words.append(xl_range(10 * place, 0, row, len(cells) - 1))
            else:
                words.append("" if value is None else json.dumps(value))
        area = f"A1:{places_of(expected)[-1][-1]}"
        sheet.write_array_formula(area, f"{{={name}({','.join(words)})}}", None, "")
    return stream.getvalue()
