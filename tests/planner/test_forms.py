"""Files as they are really exported give what clean ones give. The figures are worked by hand."""

import csv
import datetime as dt

import pytest

from tests.planner.files import as_text, as_workbook, busy, clock, log, read, report

EXPECTED = {
    log: {"18 09:00": (4, 180), "18 09:30": (2, 300), "18 10:30": (1, 480), "18 13:00": (2, 1260)},
    report: {"18 09:00": (40, 180.5), "18 09:30": (1200, 200), "18 13:00": (25, 150)},
}
FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("."), ord(":") + 1)}


def each_cell(table, change):
    return [[cell if cell is None else change(cell) for cell in row] for row in table]


def split_start(table):
    rows = [[*row[0].split(" "), *row[1:]] for row in table[1:]]
    return [["Date", "Time", *table[0][1:]], *rows]


def in_unit(table, unit):
    timed = ("Wait", "Handle time", "Average handle time")
    return [[f"{name} ({unit})" if name in timed else name for name in table[0]], *table[1:]]


def comma(seconds):
    return str(seconds).replace(".", ",")


FORMS = {
    "clean": lambda make: make(),
    **{f"separator {s!r}": lambda make, s=s: as_text(make(), s) for s in ";\t|"},
    **{
        encoding: lambda make, e=encoding: as_text([["Résumé für März"], *make()], encoding=e)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "mark before a quote": lambda make: as_text(make(), ",", "utf-8-sig", quoting=csv.QUOTE_ALL),
    "old Mac line ends": lambda make: as_text(make(), lineterminator="\r"),
    "sep line": lambda make: b"sep=;\r\n" + as_text(make(), ";"),
    "upper case": lambda make: each_cell(make(), lambda cell: str(cell).upper()),
    "lower case": lambda make: each_cell(make(), lambda cell: str(cell).lower()),
    "padded": lambda make: each_cell(make(), lambda cell: f" {cell}\u00a0"),
    "full width": lambda make: each_cell(make(), lambda cell: str(cell).translate(FULL_WIDTH)),
    "guarded": lambda make: each_cell(make(), lambda cell: f'="{cell}"'),
    "decimal commas": lambda make: as_text(make(duration=comma), ";"),
    "quoted decimal commas": lambda make: make(duration=comma),
    "thousands": lambda make: each_cell(make(), lambda c: f"{c:,}" if type(c) is int else c),
    "titles": lambda make: [["Calls by interval"], ["Date", "18 Jan"], [], *make()],
    "totals": lambda make: [*make(), ["Total", 1265, 999], [None, 1265, 999], ["Printed by Ann"]],
    "blank rows": lambda make: [r for row in make() for r in (row, [], [None] * 3)],
    "unsorted": lambda make: make()[:1] + make()[:0:-1],
    "header again": lambda make: make()[:3] + make()[:1] + make()[3:],
    "more columns": lambda make: [[None, "x\ny", *row[::-1], None] for row in make()],
    "date and time apart": lambda make: split_start(make()),
    **{
        spelling: lambda make, s=spelling: make(moment=lambda m: m.strftime(s))
        for spelling in (
            "%Y-%m-%dT%H:%M:%SZ",
            "%Y-%m-%dT%H:%M:%S.000-05:00",
            "%Y-%m-%dT%H:%M-05:00",
            "%d/%m/%Y %H:%M",
            "%m/%d/%y %I:%M:%S %p",
            "%d.%m.%Y %H:%M",
            "%Y/%m/%d %H:%M",
            "%d-%b-%Y %H:%M",
            "%a, %B %d, %Y %I:%M%p",
            "%H:%M %Y-%m-%d",
            "%Y%m%d %H:%M",
        )
    },
    "Unix time": lambda make: make(moment=lambda m: int(m.replace(tzinfo=dt.UTC).timestamp())),
    "Excel's days": lambda make: make(
        moment=lambda m: round(46405 + (m.hour * 60 + m.minute) / 1440, 8)
    ),
    "h:mm:ss": lambda make: make(duration=clock),
    "m:ss": lambda make: make(duration=lambda s: clock(s)[3:]),
    "words": lambda make: make(duration=lambda s: f"{s // 60:.0f}m {s % 60}s"),
    "minutes": lambda make: in_unit(make(duration=lambda s: s / 60), "min"),
    "milliseconds": lambda make: in_unit(make(duration=lambda s: s * 1000), "ms"),
    "fractions of a day": lambda make: make(duration=lambda s: s / 86400),
    "workbook": lambda make: as_workbook([["Notes"]], [["Title"], [], *make(moment=lambda m: m)]),
    "workbook of text": lambda make: as_workbook(each_cell(make(), str)),
    "workbook of durations": lambda make: as_workbook(
        make(moment=lambda m: m, duration=lambda s: dt.timedelta(seconds=s))
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("make", [log, report])
def test_every_form_gives_the_same_forecast(tmp_path, make, form):
    history = read(tmp_path, FORMS[form](make))
    assert busy(history) == EXPECTED[make]
    assert (history.minutes, len(history.calls)) == (30, 9)
    assert history.mean_patience == (pytest.approx(300 / 5) if make is log else None)


# Each has 50 calls of which 10 hung up, then 30 of which none did. The first 50 waited 1,000 s.
VENDORS = {
    "Amazon Connect": """StartInterval,EndInterval,Contacts incoming,Contacts queued,\
Contacts abandoned,Average handle time,Average queue answer time,Average queue abandon time
2027-01-18T09:00:00.000Z,2027-01-18T09:30:00.000Z,55,50,10,200,15,40
2027-01-18T09:30:00.000Z,2027-01-18T10:00:00.000Z,33,30,0,180,0,""",
    "Genesys Cloud": """Interval Start,Interval End,Interval Complete,Offer,Answer,Abandon,\
Abandon %,ASA,Avg Wait,Avg Handle
1/18/27 09:00 AM,1/18/27 09:30 AM,TRUE,50,40,10,20%,00:00:15,00:00:20,00:03:20
1/18/27 09:30 AM,1/18/27 10:00 AM,TRUE,30,30,,,00:00:00,00:00:00,00:03:00""",
    "Five9": """DATE,HALF HOUR,CALLS count,ABANDONED count,HANDLE TIME
2027/01/18,09:00,50,10,02:13:20
2027/01/18,09:30,30,0,01:30:00""",
    "Avaya CMS": """Date,Time,Avg Speed Ans,Avg Aban Time,ACD Calls,Avg ACD Time,Avg ACW Time,\
Aban Calls
1/18/2027,9:00- 9:30AM,:15,:40,40,2:50,:30,10
1/18/2027,9:30-10:00AM,:00,,30,2:40,:20,0""",
    "Cisco UCCE": """DateTime,CallsOffered,CallsHandled,HandleTime,TotalCallsAband,\
CallDelayAbandTime,AnswerWaitTime
2027-01-18 09:00:00.000,50,40,8000,10,400,600
2027-01-18 09:30:00.000,30,30,5400,0,0,0""",
}


@pytest.mark.parametrize("vendor", VENDORS)
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_the_headers_of_telephone_systems(tmp_path, vendor, case):
    history = read(tmp_path, case(VENDORS[vendor]).encode())
    assert busy(history) == {"18 09:00": (50, 200), "18 09:30": (30, 180)}
    assert history.mean_patience == (None if vendor == "Five9" else pytest.approx(100))


@pytest.mark.parametrize("make", [log, report])
def test_a_column_with_too_many_different_cells_to_index(tmp_path, monkeypatch, make):
    monkeypatch.setattr("xlfuncs.planner.exports.records._BATCH", 2)
    monkeypatch.setattr("xlfuncs.planner.exports.records._MOST_KNOWN", 1)
    assert busy(read(tmp_path, FORMS["totals"](make))) == EXPECTED[make]
