"""What is ambiguous stops the reading, and what is implausible is reported."""

import math

import pytest

from tests.planner.files import as_text, as_workbook, busy, log, read, report, said
from xlfuncs.errors import FileError
from xlfuncs.planner.exports import records


def changed(table, row, column, value):
    table[row][column] = value
    return table


@pytest.mark.parametrize("make", [log, report])
def test_day_and_month(tmp_path, make):
    table = make(moment=lambda moment: f"03/04/2027 {moment:%H:%M}")
    with pytest.raises(FileError, match=r"03/04/2027.*--date-order dmy or mdy"):
        read(tmp_path, table)
    assert read(tmp_path, table, date_order="dmy").starts[0].month == 4
    assert read(tmp_path, table, date_order="mdy").starts[0].month == 3


@pytest.mark.parametrize(
    ("content", "cause", "options", "first"),
    [
        (
            b"Time;Calls;AHT\n09:00;1.200;180\n09:30;900;170",
            "--decimal",
            {"decimal": "comma"},
            (1200, 180),
        ),
        (
            b"Time,Calls,Handle time\n09:00,10,1800\n09:30,11,1900",
            "--handle-is",
            {"handle_is": "total"},
            (10, 180),
        ),
        (b"Time,Calls,AHT\n09:00,10,3\n09:30,11,3.5", "--unit", {"unit": "minutes"}, (10, 180)),
        (
            b"Time,Calls,Volume,AHT\n09:00,10,7,180",
            '"Calls" or "Volume". Choose with --calls',
            {"columns": {"calls": "volume"}},
            (7, 180),
        ),
        (
            b"Time,In,Out,AHT\n09:00,10,7,180",
            "--calls",
            {"columns": {"calls": "In+Out"}},
            (17, 180),
        ),
        (
            as_text(changed(log(), 1, 3, "Voicemail")),
            '"voicemail" in line 2.*--abandoned',
            {"abandoned": ["abandoned"], "ignore": ["VOICEMAIL"]},
            (3, 239.5),
        ),
        (
            b"Queue,Time,Calls,AHT\nA,09:00,10,180\nB,09:00,4,90",
            "--where",
            {"where": [("queue", "b")]},
            (4, 90),
        ),
        (
            as_workbook(report(), report()),
            "--sheet: Part 1, Part 2",
            {"sheet": "part 2"},
            (40, 180.5),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_ambiguity_names_the_option_that_settles_it(tmp_path, content, cause, options, first):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, content)
    history = read(tmp_path, content, **options)
    assert (history.calls[0], history.handle[0]) == first


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (b"Start,Handle\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\1\2\3\4\5", "neither text"),
        (as_workbook(report())[:900], "damaged|not a"),
        (b"Name,Age\nAnn,30", "no column was recognised as the start"),
        (b"Time,Calls,AHT\n09:00,1,200,180", "line 2 has more cells"),
        (b'Time,Calls,AHT\n"09:00,1,200' + b"\n09:30,1,200" * 30, "quote in line 2"),
        (b"Time,Calls,AHT\n09:00,5,200\n09:31,5,200\n10:00,5,200", "even steps"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_gets_its_reason(tmp_path, content, cause):
    with pytest.raises(FileError, match=cause):
        read(tmp_path, content)


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "MAX_ROWS", 8)
    with pytest.raises(FileError, match="limit of 8 rows"):
        read(tmp_path, log())


@pytest.mark.parametrize("value", [17 * 3600, -40, "oops"])
def test_an_implausible_handle_time_is_left_out_and_reported(tmp_path, value):
    history = read(tmp_path, changed(log(), 1, 2, value))
    assert busy(history)["18 09:00"] == (4, 239.5)
    assert "implausibly long handle times. The calls still count (line 2)" in said(history)
    history = read(tmp_path, changed(report(), 1, 2, value))
    assert history.handle[0] == 200  # its neighbour's
    assert "implausibly long handle times (line 2)" in said(history)
    assert "take their neighbours' (line 2)" in said(history)


def test_a_negative_count_gets_no_plan(tmp_path):
    history = read(tmp_path, changed(report(), 1, 1, -40))
    assert math.isnan(history.calls[0])
    assert history.notes[0] == "count not usable"


def test_a_mistyped_year_is_left_out(tmp_path):
    history = read(tmp_path, changed(log(), 1, 0, "2072-01-18 09:05:00"))
    assert len(history.calls) == 9
    assert "days from the rest (line 2)" in said(history)


def test_short_abandons_are_left_out_and_counted(tmp_path):
    history = read(tmp_path, changed(log(), 3, 1, 0))
    assert history.calls[0] == 3
    assert "Left out (1): Hang-ups that never queued (line 4)" in said(history)
    assert read(tmp_path, log(), short_abandon=20).calls.sum() == 7


def test_a_repeated_row_of_a_report_counts_once(tmp_path):
    history = read(tmp_path, [*report(), report()[1]])
    assert history.calls[0] == 40
    assert "repeat another exactly (line 6)" in said(history)


def test_longer_intervals_weigh_handle_times_by_calls(tmp_path):
    history = read(tmp_path, report(), interval=60)
    assert (history.calls[0], history.handle[0]) == (1240, pytest.approx(247_220 / 1240))
