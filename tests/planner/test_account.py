"""Every row and column is used, shown not to matter, or asked about. Figures are worked by hand."""

import csv
import datetime as dt
import io
import json
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

from tests.planner.files import as_text, as_workbook, busy, read, said
from tests.planner.test_exports import FORMS, SAMPLES, cells_of, options_of
from xlfuncs.cli import main
from xlfuncs.commands import plan
from xlfuncs.errors import FileError

CASES = [json.loads(line) for line in (SAMPLES / "accounts.jsonl").read_text().splitlines()]
STOPS = {"daily-totals.csv": "lacks the time of day.*Export", "separate-queues.csv": "--pool.*--by"}
NINE = dt.datetime(2027, 4, 6, 9)
ANSWERED = np.array([12, 31, 55, 80, 64, 47, 72, 39, 21, 15])
LOST = np.array([1, 6, 9, 21, 4, 8, 15, 2, 5, 0])
TALK = np.array([190, 204, 181, 222, 197, 210, 176, 215, 188, 201])
MEAN_TALK = TALK @ ANSWERED / ANSWERED.sum()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_samples_that_were_once_misread(tmp_path, case, form):
    path, options = SAMPLES / case["file"], options_of({"options": []} | case)
    content = FORMS[form](cells_of(path)) if FORMS[form] else path.read_bytes()
    if case["file"] in STOPS:
        with pytest.raises(FileError, match=STOPS[case["file"]]):
            read(tmp_path, content)
        return
    history = read(tmp_path, content, **options)
    assert history.calls.sum() == case["calls"]
    # The samples' means are weighted by calls answered, which not all of the files have.
    assert history.mean_handle == pytest.approx(case["mean_handle_seconds"], rel=1e-3)
    if "first_start" in case:
        assert history.starts[0].isoformat() == case["first_start"]
    if "busy_intervals" in case:
        assert np.count_nonzero(history.calls) == case["busy_intervals"]


DISGUISES = {
    "answered-and-share.csv": "Tijdvak,Beantwoord,Opgehangen %,AHT",
    "calls-presented.csv": "Slot,Entered,Handled,Abandoned,Flow out,AHT",
    "count-as-handle.csv": "Tijd,Aangeboden,Beantwoord,Opgehangen,Totale tijd",
    "interval-end.csv": "Fin de tranche,Appels présentés,DMT",
    "missed-rings.csv": "Giorno,Ora,Interno,Stato,Attesa,Durata",
    "mixed-offsets.csv": "Inizio,Attesa,Conversazione,Esito",
    "pasted-twice.csv": "Nr,Begin,Wachttijd,Gesprek,Uitkomst",
    "queue-events.csv": "ts,uid,q,member,verb,data1,data2",
    "start-and-end.csv": "Visite,Début,Fin",
    "total-over-offered.csv": "t,a,b,c,busy",
    "total-wrap-up.csv": "Intervall,Angeboten,Angenommen,Ø Gesprächszeit,Nacharbeit gesamt",
}


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("name", DISGUISES)
def test_samples_under_other_headers_and_in_another_order(tmp_path, name, step):
    rows = [DISGUISES[name].split(","), *cells_of(SAMPLES / name)[1:]]
    history = read(tmp_path, [row[::step] for row in rows])
    case = next(case for case in CASES if case["file"] == name)
    assert history.calls.sum() == case["calls"]
    assert history.mean_handle == pytest.approx(case["mean_handle_seconds"], rel=1e-3)


def table(**columns):
    starts = [NINE + dt.timedelta(minutes=30 * place) for place in range(len(TALK))]
    return [["Alku", *columns], *zip(starts, *columns.values(), strict=True)]


REPORTS = {
    "a sum and a total": table(a=LOST, b=ANSWERED + LOST, c=ANSWERED, d=TALK * ANSWERED),
    "a sum of three": table(
        Answered=ANSWERED, x=ANSWERED + LOST, y=LOST // 2, Abandoned=LOST - LOST // 2, AHT=TALK
    ),
    "a share": table(n=ANSWERED, p=[f"{s:.2%}" for s in LOST / (ANSWERED + LOST)], AHT=TALK),
    "all calls, in and out": table(
        Calls=2 * ANSWERED + LOST, Outbound=ANSWERED, x=ANSWERED + LOST, Answered=ANSWERED, AHT=TALK
    ),
    "a duration too small to matter": table(
        Offered=ANSWERED + LOST, Talk=TALK, Beep_time=TALK * 0 + 2
    ),
}


@pytest.mark.parametrize("name", REPORTS)
def test_arithmetic_reads_unknown_headers(tmp_path, name):
    history = read(tmp_path, REPORTS[name])
    assert history.calls.tolist() == (ANSWERED + LOST).tolist()
    assert history.handle.tolist() == TALK.tolist()


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (table(Answered=ANSWERED, Abandoned=LOST, Ylivuoto=LOST[::-1], AHT=TALK), "--calls"),
        (table(Calls=ANSWERED, Kaikki=ANSWERED + LOST, AHT=TALK), "--calls"),
        (table(Offered=ANSWERED, Avg_Talk=TALK, Avg_Admin_Time=TALK[::-1] // 4), "--handle"),
        # A mean beside a total looks small, and is not.
        (table(Offered=ANSWERED, Total_Talk=TALK * ANSWERED, Admin_Time=TALK // 4), "--handle"),
        (table(Offered=ANSWERED, x=TALK, y=60 * ANSWERED), "--handle"),
    ],
)
def test_a_column_that_matters_and_is_not_explained_gets_no_guess(tmp_path, content, option):
    with pytest.raises(FileError) as stop:
        read(tmp_path, content)
    assert stop.value.advice == [(option, "COLUMN")]


def test_durations_that_add_up_are_not_taken_for_calls(tmp_path):
    talk, wrap = TALK + 90 * (-1) ** np.arange(10), TALK[::-1] // 5
    with pytest.raises(FileError) as stop:
        read(tmp_path, table(a=talk + wrap, b=talk, c=wrap, d=np.sort(ANSWERED)))
    assert stop.value.advice == [("--calls", "COLUMN"), ("--handle", "COLUMN")]


def test_an_amount_of_money_is_not_advised_as_a_handle_time(tmp_path):
    content = "".join(
        f"{loan}000000,2027-04-06 09:0{n}:07,2027-04-06 09:0{n}:1{n},2027-04-06 09:1{n}:5{n}\n"
        for n, loan in enumerate((120, 50, 10, 75, 30))
    )
    with pytest.raises(FileError) as stop:
        read(tmp_path, content.encode())
    assert stop.value.advice == [("--handle", "COLUMN")]


def test_a_duration_wins_over_times_that_lost_their_seconds(tmp_path):
    content = b"Start,End,Kesto\n9:01,9:03,95\n9:07,9:07,40\n9:18,9:22,255\n"
    assert read(tmp_path, content).mean_handle == 130


def test_times_from_two_columns(tmp_path):
    content = "Arrival,Answer time,End time\n9:01:07,9:01:17,9:03:17\n9:05:11,,9:05:41\n"
    content += "9:09:13,9:09:13,9:13:13\n"
    history = read(tmp_path, content.encode())
    assert (history.calls.tolist(), history.mean_handle, history.abandoned) == ([3], 180, 1)
    assert history.log.waits.tolist() == [10, 30, 0]
    content = b"In,Mid-way,Out\n23:58:07,23:58:17,0:00:17\n23:59:01,23:59:31,0:03:31\n"
    history = read(
        tmp_path, content, columns={"time": "In", "wait": "Mid-way-In", "handle": "Out - Mid-way"}
    )
    assert (history.mean_handle, history.log.waits.tolist()) == (180, [10, 30])


def test_a_log_of_end_times_is_moved_back(tmp_path):
    content = b"End time,Wait,Talk\n2027-04-06 09:33:07,20,300\n2027-04-06 09:41:11,5,100\n"
    assert busy(read(tmp_path, content)) == {"06 09:00": (1, 300), "06 09:30": (1, 100)}


def test_asterisk_s_own_queue_log(tmp_path):
    content = b"""1803891600|NONE|NONE|NONE|QUEUESTART|
1803891845|1803891840.3|desk|NONE|ENTERQUEUE||5550100|1
1803891860|1803891840.3|desk|SIP/21|RINGNOANSWER|15000
1803891865|1803891840.3|desk|SIP/22|CONNECT|20|1803891861.4|4
1803891901|1803891899.5|desk|NONE|ENTERQUEUE||5550101|1
1803891947|1803891899.5|desk|NONE|ABANDON|1|1|46
1803892065|1803891840.3|desk|SIP/22|COMPLETECALLER|20|200|1
"""
    history = read(tmp_path, content)
    assert (busy(history), history.log.waits.tolist()) == ({"01 09:00": (2, 200)}, [20, 46])


def test_legs_in_an_unknown_language(tmp_path):
    content = (SAMPLES / "menu-queue-agent-legs.csv").read_text()
    for word, other in {"Menu": "Valikko", "Call ID": "Tunnus", "Inbound Queue": "Inbound"}.items():
        content = content.replace(word, other)
    history = read(tmp_path, content.encode())
    assert (history.calls.sum(), history.abandoned) == (120, 31)
    assert history.mean_handle == pytest.approx(197.1, abs=0.05)


def utc_report(days):
    first = dt.datetime(2027, 10, 31) - dt.timedelta(days=days // 2, hours=3)
    return [["Start", "Calls", "AHT"]] + [
        [f"{first + dt.timedelta(hours=hour):%Y-%m-%dT%H:%M}Z", 10 + hour, 200]
        for hour in range(24 * days)
    ]


def test_the_hour_that_repeats_is_not_doubled(tmp_path):
    # Paris goes back at 01:00 UTC on 31 October, so 00:00 and 01:00 UTC are both two o'clock.
    history = read(tmp_path, utc_report(4), zone=ZoneInfo("Europe/Paris"))
    calls = [busy(history)[f"31 0{hour}:00"][0] for hour in (1, 2, 3)]
    assert (history.zone, calls) == ("Europe/Paris", [60, 61.5, 63])
    night = read(tmp_path, utc_report(1), zone=ZoneInfo("Europe/Paris"))
    assert night.calls.tolist() == list(range(10, 34))
    rows = [
        [f"2027-10-31 0{hour}:00", calls, 200] for hour, calls in ((1, 4), (2, 6), (2, 8), (3, 5))
    ]
    assert read(tmp_path, [["Start", "Calls", "AHT"], *rows]).calls.tolist() == [4, 7, 5]


def test_a_blank_handle_time_takes_its_own_queue_s(tmp_path):
    rows = [["Date", "Time", "Queue", "Calls", "AHT"]]
    for time, long in (("9:00", 600), ("9:30", None), ("10:00", 800)):
        rows += [["2027-04-06", time, "A", 10, long], ["2027-04-06", time, "B", 10, 100]]
    history = read(tmp_path, rows, columns={"queue": "Queue"})
    assert history.handle.tolist() == [350, 400, 450]


def test_queues_that_are_seen_to_share_agents_need_no_answer(tmp_path):
    rows = cells_of(SAMPLES / "separate-queues.csv")
    shared = [rows[0], *([*row[:5], row[5][1:]] for row in rows[1:])]
    assert "share their agents" in said(read(tmp_path, shared))
    with pytest.raises(FileError) as stop:
        read(tmp_path, [[*rows[0][:4], "Jono", "Kuka"], *rows[1:]])
    assert stop.value.advice == [("--by", "Jono")]


def test_by_adds_up_the_plans_of_the_queues(capsys):
    Path("q.csv").write_text((SAMPLES / "separate-queues.csv").read_text().replace("C-", "=C/"))

    def planned(*options):
        assert main(["plan", "q.csv", "--csv", "--patience", "never", *options]) == 0
        out, err = capsys.readouterr()
        rows = list(csv.DictReader(io.StringIO(out)))
        return sum(int(row["scheduled"] or 0) for row in rows) / 2, rows, err

    hours, rows, err = planned("--by", "queue", "-o", "p.xlsx")
    alone = [planned("--where", f"Queue={name}line")[0] for name in ("A-", "B-", "=C/")]
    assert hours == sum(alone) > planned("--pool", "Queue")[0]
    assert f"Hours:  {hours:.1f} agent hours to schedule, in 3 separate queues" in err
    assert {row["queue"] for row in rows} == {"A-line", "B-line", "'=C/line"}
    assert sorted(map(str, Path().glob("*.xlsx"))) == [
        f"p-{n}-line.xlsx" for n in ("1-A", "2-B", "3-C")
    ]


def test_the_account_is_shown_by_default(capsys):
    assert main(["plan", str(SAMPLES / "pasted-twice.csv")]) == 0
    assert (
        "File:   210 rows read, 120 calls counted\n"
        "Unused: rows that repeat another exactly (90)\n"
        "Handle: Talk\n"
    ) in capsys.readouterr().out


def test_thousands_in_a_workbook_s_text(tmp_path):
    rows = [["Time", "Calls", "AHT"], ["9:00", "1,250", "200"], ["9:30", "900", "210"]]
    assert read(tmp_path, as_workbook(rows)).calls.tolist() == [1250, 900]


def test_a_far_stray_cell_does_not_fill_the_memory(tmp_path):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = "Time"
    book.save(stream)
    with pytest.raises(FileError, match="spans over"):
        read(tmp_path, stream.getvalue())


@pytest.mark.parametrize(
    ("name", "encoding"), [("Поддержка клиентов", "cp1251"), ("お客様サポート窓口", "cp932")]
)
def test_other_alphabets(tmp_path, name, encoding):
    rows = [["Time", "Queue", "Calls", "AHT"], *([f"{h}:00", name, 5, 200] for h in range(13, 20))]
    history = read(tmp_path, as_text(rows, encoding=encoding), where=[("Queue", name)])
    assert history.calls.sum() == 35


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        ("Abandon %", '"Abandon %"'),
        ("my folder\\", '"my folder\\\\"'),
        ("a %PATH% b", '"a "%"PATH"%" b"'),
        ('5" & more', '"5"" & more"'),
    ],
)
def test_words_are_quoted_for_cmd(word, quoted):
    assert plan.quoted_for_cmd(word) == quoted
