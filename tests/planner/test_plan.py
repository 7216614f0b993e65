"""`xlfuncs plan`, as it is typed."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.planner.files import as_text, log
from tools.sample_log import MEAN_HANDLE, MEAN_PATIENCE
from xlfuncs.cli import main

SAMPLE = str(Path(__file__).parents[2] / "examples/calls.csv")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def named(book, name):
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell].value


def test_the_sample_gives_a_live_workbook_that_agrees_with_the_csv(capsys):
    assert main(["plan", SAMPLE, "--csv", "-o", "plan.xlsx", "--shrinkage", "30%"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    book = openpyxl.load_workbook("plan.xlsx", data_only=True)
    assert book.sheetnames == [
        *("About", "Plan", "Days", "Week", "Shifts", "Intervals", "Workings", "Fits", "Data")
    ]
    assert named(book, "mean_handle") == pytest.approx(MEAN_HANDLE, rel=0.05)
    assert named(book, "mean_patience") == pytest.approx(MEAN_PATIENCE, rel=0.2)
    assert named(book, "total_calls") == len(Path(SAMPLE).read_text().splitlines()) - 1
    hours = sum(int(row["scheduled"]) for row in rows) / 2
    assert named(book, "agent_hours") == hours
    assert main(["check", "plan.xlsx"]) == 0
    capsys.readouterr()
    assert main(["calc", "plan.xlsx", "--set", "target=0.95", "--get", "agent_hours"]) == 0
    assert float(capsys.readouterr().out) > hours


def test_the_textbook_interval(capsys):
    Path("r.csv").write_text("Time,Calls,AHT\n09:00,100,180\n09:30,0,\n")
    assert main(["plan", "r.csv", "--csv"]) == 0
    out, err = capsys.readouterr()
    starts = [line.split(",")[:4] for line in out.splitlines()[1:]]
    assert starts == [["09:00:00", "100", "180", "14"], ["09:30:00", "0", "", "0"]]
    assert "Erlang C" in err
    assert [path.name for path in Path().iterdir()] == ["r.csv"]


def test_text_from_the_file_never_becomes_a_formula():
    table = log()
    table[0][2], table[1][3] = "=1+1", "=cmd|x"
    Path("=x.csv").write_bytes(as_text(table))
    assert main(["plan", "=x.csv", "--handle", "=1+1", "--abandoned", "abandoned"]) == 0
    book = openpyxl.load_workbook("=x-plan.xlsx")
    cells = [c for sheet in book for row in sheet.rows for c in row if "=1+1" in str(c.value)]
    assert {cell.data_type for cell in cells} == {"s"}


def test_nothing_is_overwritten_unasked_and_a_failure_writes_nothing(capsys):
    Path("plan.xlsx").write_text("mine")
    assert main(["plan", SAMPLE, "-o", "plan.xlsx"]) == 2
    assert main(["plan", SAMPLE, "-o", "plan.xlsx", "--force", "--handle", "nothing"]) == 2
    assert main(["plan", SAMPLE, "-o", "plan.xlsx", "--force", "--target", "100%"]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 3
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("plan.xlsx", "mine")]
    assert main(["plan", SAMPLE, "-o", "plan.xlsx", "--force"]) == 0
    assert Path("plan.xlsx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["plan", SAMPLE, "--csv"]) == 0
    assert ("\rReading" in capsys.readouterr().err) == terminal


def test_the_workbook_is_written_though_the_reader_of_the_csv_has_gone():
    read_end, write_end = os.pipe()
    os.close(read_end)
    command = [sys.executable, "-m", "xlfuncs", "plan", SAMPLE, "--csv", "-o", "p.xlsx"]
    environment = os.environ | {"PYTHONPATH": str(Path(SAMPLE).parents[1]), "PYTHONUNBUFFERED": "1"}
    done = subprocess.run(command, stdout=write_end, stderr=subprocess.PIPE, env=environment)
    os.close(write_end)
    assert b"Traceback" not in done.stderr
    assert named(openpyxl.load_workbook("p.xlsx", data_only=True), "agent_hours") > 0


def test_the_answer_comes_first_and_a_warning_reaches_the_status(capsys):
    # 100 calls of 180 s in half an hour need 14 agents.
    rows = "Date,Time,Queue,Calls,AHT\n2027-03-16,9:00,A,60,180\n2027-03-16,9:00,B,40,180\n"
    Path("r.csv").write_text(rows + "2027-03-16,9:30,B,n/a,\n")
    assert main(["plan", "r.csv", "--pool", "Queue"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[:2] == [
        "Hours:  7.0 agent hours to schedule",
        "Peak:   14 agents, at 2027-03-16 09:00",
    ]
    assert out.endswith("Wrote r-plan.xlsx\n")
    assert [line[:5] for line in err.splitlines()] == ["Check"]
    assert named(openpyxl.load_workbook("r-plan.xlsx", data_only=True), "status")[:5] == "CHECK"

    assert main(["plan", "r.csv", "--force", "--where", "Queue=A", "--verbose"]) == 0
    assert "Left out (2): Rows with another Queue" in capsys.readouterr().err
    assert named(openpyxl.load_workbook("r-plan.xlsx", data_only=True), "status")[:2] == "OK"
