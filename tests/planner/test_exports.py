"""Exports of each kind give the right plan, at once or by the command that the stop ends with."""

import csv
import datetime as dt
import io
import json
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.planner.files import as_text, as_workbook, busy, log, read, said
from xlfuncs.cli import main
from xlfuncs.errors import FileError
from xlfuncs.planner.exports.account import PLACEHOLDERS

SAMPLES = Path(__file__).with_name("samples")
CASES = [json.loads(line) for line in (SAMPLES / "cases.jsonl").read_text().splitlines()]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cells_of(path):
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path).active.values]
    return list(csv.reader(io.StringIO(path.read_text())))


def options_of(case):
    pairs = dict(zip(case["options"][::2], case["options"][1::2], strict=True))
    abandoned = [pairs.pop("--abandoned")] if "--abandoned" in pairs else []
    if "--pool" in pairs:
        pairs["--queue"] = pairs.pop("--pool")
    return {"abandoned": abandoned, "columns": {flag[2:]: name for flag, name in pairs.items()}}


def shown(cell):
    return "" if cell is None else str(cell)


FORMS = {
    "as it is": None,
    "semicolons": lambda table: as_text(table, ";", "cp1252"),
    "tabs in UTF-16": lambda table: as_text(table, "\t", "utf-16"),
    "titles": lambda table: as_text([["Calls report"], ["Printed by", "Ann"], [], *table]),
    "upper case": lambda table: as_text([[shown(c).upper() for c in row] for row in table]),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_kind_of_export_gives_its_totals(tmp_path, case, form):
    path, options = SAMPLES / case["file"], options_of(case)
    content = FORMS[form](cells_of(path)) if FORMS[form] else path.read_bytes()
    if form == "semicolons" and case["file"].startswith("thousands"):
        with pytest.raises(FileError, match="--decimal") as stop:
            read(tmp_path, content, **options)
        assert stop.value.advice == [("--decimal", "point")]
        options["decimal"] = "point"
    history = read(tmp_path, content, **options)
    assert history.calls.sum() == pytest.approx(case["calls"])
    assert history.abandoned == case["abandoned"]
    assert history.mean_handle == pytest.approx(case["mean_handle_seconds"], abs=1e-3)
    assert np.count_nonzero(history.calls) == case["busy_intervals"]


def followed(capsys, content, *options, choice=None):
    """Plan a file, pasting the advice if it stops. Returns the busy intervals and the advice.

    `choice` is what the user puts in place of a placeholder.
    """
    Path("my calls.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    status, stop = main(["plan", "my calls.csv", "--csv", *options]), ""
    if status:
        stop = capsys.readouterr().err
        program, *arguments = shlex.split(stop.splitlines()[-1])
        assert any(word in PLACEHOLDERS for word in arguments) == bool(choice), stop
        arguments = [choice if word in PLACEHOLDERS else word for word in arguments]
        assert (status, program) == (2, "xlfuncs"), stop
        assert main(arguments) == 0, capsys.readouterr().err
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    planned = {
        r["start"][:-3]: (r["calls"], r["handle_seconds"]) for r in rows if r["calls"] != "0"
    }
    return {start: tuple(map(float, numbers)) for start, numbers in planned.items()}, stop


def test_all_doubts_come_at_once_and_the_command_settles_them(capsys):
    content = """Ngay,Vao,Ra,Noi chuyen,Outcome
03/04/2027,9:01:10,9:04:10,3.0,Answered
03/04/2027,9:11:15,9:16:15,5.0,Sale made
03/04/2027,9:12:20,9:12:50,0,Abandoned
04/04/2027,9:40:31,9:42:31,2.0,Answered
04/04/2027,9:41:42,9:41:50,0,Phantom
""".replace("Noi chuyen", "Time on line")
    plan, stop = followed(capsys, content, "--target", "90%")
    assert plan == {"2027-04-03T09:00": (3, 240), "2027-04-04T09:30": (1, 120)}
    assert stop.count("\n- ") == 4
    assert "Time on line: 3.0 | 5.0 | 0" in stop
    assert "--target 90%" in stop


TWO_DAYS = {"2027-03-16T09:00": (30, 200), "2027-03-16T09:30": (1250, 180.5)}


@pytest.mark.parametrize(
    ("header", "date"),
    [
        ("Data;Hora;Chamadas recebidas;Tempo médio de atendimento", "16 de março de 2027"),
        ("Fecha;Intervalo;Llamadas ofrecidas;TMO (seg)", "mar 16/03/2027"),
        ("Datum;Uhrzeit;Angebotene Anrufe;Durchschnittliche Bearbeitungszeit", "16. März 2027"),
        ("Jour;Tranche horaire;Nombre d'appels reçus;Durée moyenne de traitement", "16 mars 2027"),
        ("Päivä;Klo;Puhelut;AHT", "16.3.2027"),
    ],
)
def test_reports_in_other_languages_need_no_options(capsys, header, date):
    content = f"{header}\n{date};09:00;30;200\n{date};09:30;1.250;180,5\n"
    assert followed(capsys, content.encode("cp1252")) == (TWO_DAYS, "")


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Início,Tempo de espera,Tempo de conversação,Situação", "Atendida", "Não atendida"),
        ("Fecha y hora,Espera,Duración,Cómo acabó", "Contestada", "Abandonada"),
        ("Beginn,Wartezeit,Gesprächsdauer,Angenommen", "Ja", "Nein"),
        ("Début,Temps d'attente,Durée de communication,Abandonné", "Non", "Oui"),
        ("When,Wait,Talk,Picked up?", "Y", "N"),
        ("When,Wait,Talk,Gave up", "0", "1"),
        ("When,Wait,Talk,Loppu", "Vastattu", "Luopunut"),
    ],
)
def test_outcomes_are_found_by_their_values(tmp_path, header, yes, no):
    table = [[*row[:3], yes if row[3] == "Answered" else no] for row in log()[1:]]
    # A column of yes and no that does not tell who was answered
    table = [[*row, "NY"[place % 2]] for place, row in enumerate(table)]
    history = read(tmp_path, [[*header.split(","), "Resolved"], *table])
    assert (history.abandoned, history.mean_patience) == (5, 60)
    assert history.log.waits[history.log.hung_up].tolist() == [45, 15, 60, 20, 70]


ADVISED = {
    "no header": (
        "2027-03-16,09:00,30,200\n2027-03-16,09:30,1250,180.5\n",
        TWO_DAYS,
    ),
    "unknown headers": (
        "Päivä,Klo,Kesto,Puhelut\n16.3.2027,09:00,200,30\n16.3.2027,09:30,180.5,1250\n",
        TWO_DAYS,
    ),
    "dates as numbers": (
        "Pvm,Time,Calls,AHT\n20270316,9:00,3,200\n20270316,9:30,4,200\n"
        "20270317,9:00,0,\n20270317,9:30,5,100\n",
        {"2027-03-16T09:00": (3, 200), "2027-03-16T09:30": (4, 200), "2027-03-17T09:30": (5, 100)},
    ),
    "days under an unknown header": (
        "Pv,Time,Calls,AHT\n1,9:00,3,200\n1,9:30,0,\n2,9:00,5,100\n2,9:30,0,\n",
        {"2001-01-01T09:00": (3, 200), "2001-01-02T09:00": (5, 100)},
    ),
    "queues without dates": (
        "Queue,Time,Calls,AHT\nA,9:00,10,180\nB b,9:00,5,90\nAll,9:00,15,150\n",
        {"09:00": (15, 150)},
    ),
    "numbered intervals": (
        "Interval,Calls,AHT\n19,10,180\n27,5,90\n28,0,\n29,0,\n",
        {"09:00": (10, 180), "13:00": (5, 90)},
    ),
    "minutes saved as hours": (
        "Time,Calls,AHT\n9:00,10,3:05:00\n9:30,5,2:00:00\n",
        {"09:00": (10, 185), "09:30": (5, 120)},
    ),
    "minutes that could be seconds": (
        "Time,Duration\n9:01,12.5\n9:07,19.5\n9:18,4\n",
        {"09:00": (3, 720)},
    ),
    "only outbound calls": (
        "Time,Duration,Type\n9:01,100,Outbound\n9:07,200,Outbound\n",
        {"09:00": (2, 150)},
    ),
    "who ended the call": (
        "Time,Talk,Reason\n9:01,100,Customer hangup\n9:07,0,Abandoned\n9:18,300,Agent hangup\n",
        {"09:00": (3, 200)},
    ),
    "queues that lack some intervals": (
        "Jam,Tanggal,Antrian,Panggilan,Durasi\n"
        + "".join(
            f"9:00,2027-03-{day},{queue},{day},200\n"
            for day in range(13, 19)
            for queue in "ABC"[: day % 3 + 1]
        ),
        {f"2027-03-{day}T09:00": (day * (day % 3 + 1), 200) for day in range(13, 19)},
    ),
    "a log with rounded times": (
        "Time,Duration,Stars\n" + "9:00,100,4\n9:00,200,5\n9:00,300,2\n10:00,50,3\n",
        {"09:00": (3, 200), "10:00": (1, 50)},
    ),
}


CHOICES = {
    "queues without dates": "--pool",
    "queues that lack some intervals": "--pool",
    "a log with rounded times": "none",
}


@pytest.mark.parametrize("name", ADVISED)
def test_the_advice_leads_to_the_right_plan(capsys, name):
    content, expected = ADVISED[name]
    plan, stop = followed(capsys, content, choice=CHOICES.get(name))
    assert plan == expected
    assert stop


UNAIDED = {
    "a total among the queues": (
        "Date,Time,Skill,Calls,AHT\n"
        "2027-03-16,9:00,A,10,180\n2027-03-16,9:00,B,5,90\n2027-03-16,9:00,Total,15,150\n",
        {"2027-03-16T09:00": (15, 150)},
    ),
    "directions in a report": (
        "Date,Time,Kind,Calls,AHT\n2027-03-16,9:00,Inbound,10,180\n2027-03-16,9:00,Outbound,5,90\n",
        {"2027-03-16T09:00": (10, 180)},
    ),
    "the date once a day": (
        "Date,Time,Calls,AHT\n2027-03-16,9:00,3,200\n,9:30,0,\n2027-03-17,9:00,0,\n,9:30,5,100\n",
        {"2027-03-16T09:00": (3, 200), "2027-03-17T09:30": (5, 100)},
    ),
    "year, month and day": (
        "Ano,Mês,Dia,Hora,Volume,TMA\n2027,3,16,9,3,200\n2027,4,1,10,5,100\n",
        {"2027-03-16T09:00": (3, 200), "2027-04-01T10:00": (5, 100)},
    ),
    "a log that counts 1 for each call": (
        "Time,Calls,Abandoned,Handle time\n9:01,1,0,100\n9:07,1,1,0\n9:18,1,0,200\n",
        {"09:00": (3, 150)},
    ),
    "directions in Spanish": (
        "Hora,Tipo,Duración\n9:01,Entrante,100\n9:07,Saliente,900\n9:18,Interna,30\n",
        {"09:00": (1, 100)},
    ),
    "a duration that includes the wait": (
        "Time,Wait,Duration,Status\n9:01,20,120,Answered\n9:07,40,40,Missed\n9:18,0,200,Answered\n",
        {"09:00": (3, 150)},
    ),
    "legs that share an id": (
        "Call ID,Start,Leg,Ring,Talk,Status\n"
        "7,9:29:40,IVR,0,30,Answered\n7,9:30:10,Ann,5,100,Answered\n7,9:31:55,Bob,5,60,Answered\n"
        "8,9:40:03,IVR,0,20,Answered\n8,9:40:23,Ann,9,0,Missed\n8,9:40:32,Bob,4,90,Answered\n",
        {"09:00": (1, 160), "09:30": (1, 90)},
    ),
    "voicemail in place of an agent": (
        "Time,Agent,Talk,Status\n9:01,Ann,100,Answered\n9:07,Voicemail,20,Answered\n",
        {"09:00": (2, 100)},
    ),
    "undated legs in Spanish": (
        "Hora,Origen,Destino,Estado,Sonando,Hablando\n9:01:07,555,IVR,Contestada,0,20\n"
        ",555,Ana,Contestada,5,100\n9:03:11,556,Ana,No contestada,30,0\n"
        "9:09:13,557,Ana,Contestada,3,50\n",
        {"09:00": (3, 75)},
    ),
    "hours and days with a point": (
        "Day,Hour,Calls,AHT\n-,-,-,s\n1.0,9.0,3,200\n1.0,10.0,4,200\n2.0,9.0,5,100\n2.0,10.0,0,\n",
        {"2001-01-01T09:00": (3, 200), "2001-01-01T10:00": (4, 200), "2001-01-02T09:00": (5, 100)},
    ),
    "an id that is used again": (
        "Call ID,Start,Talk\n1,9:01:10,100\n2,9:02:20,200\n1,13:01:30,50\n2,13:05:40,70\n",
        {"09:00": (2, 150), "13:00": (2, 60)},
    ),
}


@pytest.mark.parametrize("name", UNAIDED)
def test_what_the_values_settle_needs_no_option(capsys, name):
    content, expected = UNAIDED[name]
    options = ["--pool", "Skill"] * ("Skill" in content)
    assert followed(capsys, content, *options) == (expected, "")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            [["", "9:00", "9:30", "Total"], ["Mo", 1, 2, 3], ["Di", 3, 0, 3], ["Total", 4, 2, 6]],
            {"01 09:00": 1, "01 09:30": 2, "02 09:00": 3},
        ),
        (
            [["Time", dt.date(2027, 3, 16), dt.date(2027, 3, 17)], ["9:00", 1, 2], ["9:30", 0, 4]],
            {"16 09:00": 1, "17 09:00": 2, "17 09:30": 4},
        ),
        (
            [["Hora", *range(1, 32)], ["9:00", *[0] * 30, 7], ["9:30", 2, *[0] * 30]],
            {"01 09:30": 2, "31 09:00": 7},
        ),
        ([["", "Tue 16/03", "Wed 17/03"], ["9:00", 1, 2]], {"16 09:00": 1, "17 09:00": 2}),
        ([["", "Dia 1", "Dia 2"], ["9:00 às 9:30", 1, 2]], {"01 09:00": 1, "02 09:00": 2}),
        (
            [["Date", *range(8, 13)], ["2027-03-16", 0, 3, 0, 0, 5]],
            {"16 09:00": 3, "16 12:00": 5},
        ),
    ],
)
@pytest.mark.parametrize("save", [as_text, as_workbook])
def test_grids(tmp_path, table, expected, save):
    history = read(tmp_path, save(table), columns={"handle": "4:30"})
    assert busy(history) == {start: (calls, 270) for start, calls in expected.items()}


def test_measures_in_a_grid_are_not_added(capsys):
    plan, stop = followed(capsys, "Measure,9:00,9:30\nAHT,200,210\nCalls,5,7\n", "--handle", "200")
    assert plan == {"09:00": (5, 200), "09:30": (7, 200)}
    assert "Measure=calls" in stop


def test_two_grids_on_a_sheet_are_refused(tmp_path):
    table = [["VOL", "SEG", "TER"], ["9:00", 1, 2], ["TMO", "SEG", "TER"], ["9:00", 200, 210]]
    with pytest.raises(FileError, match="more than one grid"):
        read(tmp_path, table, columns={"handle": "270"})


def test_asterisk_voicemail_menus_and_calls_from_inside(tmp_path):
    content = b"""calldate,src,dcontext,dstchannel,lastapp,duration,billsec,disposition,linkedid
2027-03-16 09:01:00,2025550100,ivr-1,,BackGround,20,20,ANSWERED,1.1
2027-03-16 09:01:20,2025550100,from-internal,SIP/201-1,Dial,110,100,ANSWERED,1.1
2027-03-16 09:05:07,2025550101,ext-local,SIP/201-2,VoiceMail,55,30,ANSWERED,1.2
2027-03-16 09:06:11,2025550102,ivr-1,,BackGround,8,8,ANSWERED,1.3
2027-03-16 09:08:19,201,from-internal,SIP/trunk-3,Dial,500,490,ANSWERED,1.4
2027-03-16 09:09:23,202,office,SIP/201-4,Dial,400,390,ANSWERED,1.5
2027-03-16 09:12:31,2025550103,ext-queues,,Queue,70,70,ANSWERED,1.6
2027-03-16 09:20:03,2025550104,ext-group,Local/201-5,Dial,35,35,ANSWERED,1.7
2027-03-16 09:20:23,2025550104,from-internal,SIP/201-6,Dial,15,5,ANSWERED,1.7
"""
    history = read(tmp_path, content)
    assert busy(history) == {"16 09:00": (4, (100 + 5) / 2)}
    assert history.log.waits.tolist() == [10, 25, 70, 30]
    assert history.log.hung_up.tolist() == [False, True, True, False]
    assert "Left out (2): Outbound and internal calls (lines 6, 7)" in said(history)
    assert "Left out (1): Calls that ended in the phone menu (line 5)" in said(history)


def test_a_3cx_menu_and_queue_are_known_without_their_names(tmp_path):
    content = (SAMPLES / "3cx_legs.csv").read_text()
    content = content.replace("IVR (", "Main (").replace("Q Support", "Support")
    history = read(tmp_path, content.encode())
    assert (history.calls.sum(), history.abandoned) == (20, 5)
    assert history.mean_handle == pytest.approx(220.066667)


def test_a_3cx_wait_runs_from_the_menu_to_the_agent(tmp_path):
    history = read(tmp_path, (SAMPLES / "3cx_legs.csv").read_bytes())
    assert history.log.waits[:3].tolist() == [9 + 6, 75, 10]


def test_a_column_called_by_a_number_wins_over_seconds(tmp_path):
    history = read(tmp_path, b"Time,Calls,Notes,270\n9:00,50,,100\n", columns={"handle": "270"})
    assert history.mean_handle == 100
    history = read(tmp_path, b"9:00,50,100\n9:30,80,100\n", columns={"calls": "2", "handle": "3"})
    assert (history.calls.tolist(), history.mean_handle) == ([50, 80], 100)


def test_a_handle_time_is_never_invented(capsys):
    assert main(["plan", str(SAMPLES / "volumes_only.csv")]) == 2
    command = shlex.split(capsys.readouterr().err.splitlines()[-1])
    assert command[-2:] == ["--handle", "SECONDS"]
    assert main(command[1:]) == 2


def test_a_wait_under_an_unknown_header_is_pointed_out(tmp_path):
    history = read(tmp_path, [["Start", "Odotus", "Talk", "Outcome"], *log()[1:]])
    assert "Check: If Odotus is the wait, add --wait" in said(history)
