"""The commands that need no workbook, and the writing of files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import xlfuncs
from xlfuncs.cli import main
from xlfuncs.errors import FileError
from xlfuncs.files import write_whole
from xlfuncs.functions.catalogue import FUNCTIONS


@pytest.mark.parametrize(
    ("words", "start"),
    [
        ("P_SERVICE_DET 8 12 0.5", "0.9936"),
        ("erlang_loss 2 2", "0.4\n"),
        ("ERLANG_LOSS 1.000 1", "0.5\n"),
    ],
)
def test_eval(words, start, capsys):
    assert main(["eval", *words.split()]) == 0
    assert capsys.readouterr().out.startswith(start)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("ERLANG_LOSS -1 2", "load"),
        ("ERLANG_LOSS 2", "servers"),
        ("ERLANG_LOSS 2 2 2", "too many"),
        ("ERLANG_LOS 2 2", "Did you mean ERLANG_LOSS"),
    ],
)
def test_eval_gives_the_reason(words, reason, capsys):
    assert main(["eval", *words.split()]) == 1
    printed = capsys.readouterr()
    assert not printed.out
    assert reason in printed.err


def test_list_and_help_cover_the_catalogue(capsys):
    assert main(["list"]) == 0
    listed = capsys.readouterr().out
    for name, function in FUNCTIONS.items():
        assert name in listed
        assert main(["help", name.lower()]) == 0
        assert function.signature in " ".join(capsys.readouterr().out.split())


def test_new_overwrites_only_by_force(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "interception.xlsx").write_text("mine")
    assert main(["new", "interception"]) == 2
    assert (tmp_path / "interception.xlsx").read_text() == "mine"
    assert main(["new", "interception", "--force"]) == 0
    assert main(["check", "interception.xlsx"]) == 0


def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.xlsx"
    path.write_text("mine")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(FileError, match="No space"):
        write_whole(path, b"new", force=True)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("plan.xlsx", "mine")]


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("erlangc", "ERLANG_DELAY"),
        ("Erlang C", "ERLANG_DELAY"),
        ("erlang-b", "ERLANG_LOSS"),
        ("ERLANG_A", "patience_seconds"),
        ("EngsetB", "STATE_QUEUE"),
        ("asa", "asa_seconds of STAFF_RESULT"),
    ],
)
def test_the_usual_names_lead_to_the_right_call(name, advice, capsys):
    for words in (["help", name], ["eval", name, "2", "3"]):
        assert main(words) == 1
        said = capsys.readouterr().err
        assert advice in said
        assert ("ERLANG_LOSS" in said) == (advice == "ERLANG_LOSS")
    assert advice in xlfuncs.queue_explain(name, 2, 3)


@pytest.mark.parametrize(
    "options",
    [
        ["room=0"],
        ["level=offered", "room=0"],
        ["room=0; level=offered"],
        ["{room,0;level,offered}"],
    ],
)
def test_eval_takes_options(options, capsys):
    """With no room, two agents offered two erlangs block 0.4 of the calls."""
    call = ["eval", "STAFF_RESULT", "20", "30", "180", "2", "20", "", "", "", "blocked"]
    assert main([*call, *options]) == 0
    assert float(capsys.readouterr().out) == pytest.approx(0.4)


def test_eval_finds_the_place_of_options(capsys):
    """One agent at half an erlang has a mean wait of one handle time, and two have 12 seconds."""
    call = ["eval", "AGENTS_NEEDED", "5", "30", "180", "0.1", "20"]
    assert [main(call), main([*call, "max_asa=60"])] == [0, 0]
    assert capsys.readouterr().out.split() == ["1", "2"]


def test_eval_prints_a_plan_of_shifts(capsys):
    assert main(["eval", "SHIFT_PLAN", "{1;3;2;0}", "60", "2"]) == 0
    _, *rows = capsys.readouterr().out.splitlines()
    assert [row.split("\t") for row in rows] == [["1", "2", "1"], ["2", "2", "2"]]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", ["--help", "list", "eval ERLANG_LOSS 2 2"])
def test_a_full_device_gives_one_line(words):
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "xlfuncs", *words.split()]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, env=buffered)
    assert (done.returncode, done.stderr) == (2, "xlfuncs: No space left on device.\n")


def test_ctrl_c_while_numpy_loads_gives_one_line():
    program = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(event, details):
    if event == "import" and details[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(press)
runpy.run_module("xlfuncs", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", program, "list"], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "xlfuncs: Interrupted.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs modes, links and named pipes")
def test_force_keeps_permissions_and_follows_a_link(tmp_path):
    real, link, loop, pipe = (tmp_path / name for name in ("real", "link", "loop", "pipe"))
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to("real")
    write_whole(link, b"new", force=True)
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)
    loop.symlink_to("loop")
    os.mkfifo(pipe)
    for path in (loop, pipe):
        with pytest.raises(FileError, match=path.name):
            write_whole(path, b"new", force=True)
    assert len(list(tmp_path.iterdir())) == 4


def test_force_spares_a_read_only_file(tmp_path, capsys):
    path = tmp_path / "kept.xlsx"
    path.write_text("mine")
    path.chmod(0o444)
    assert main(["new", "interception", "-o", str(path), "--force"]) == 2
    assert "read-only" in capsys.readouterr().err
    assert path.read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a program without a signal")
def test_sigterm_leaves_no_draft(tmp_path):
    program = """
import os, runpy, signal
os.fsync = lambda _: signal.raise_signal(signal.SIGTERM)
runpy.run_module("xlfuncs", run_name="__main__")
"""
    words = ["check", workbook_in(tmp_path, {"A1": "=1+1"}), "--save", tmp_path / "base.txt"]
    assert subprocess.run([sys.executable, "-c", program, *words]).returncode == 143
    assert [path.name for path in tmp_path.iterdir()] == ["book.xlsx"]


def workbook_in(folder, cells):
    book = openpyxl.Workbook()
    for address, content in cells.items():
        book.active[address] = content
    book.save(folder / "book.xlsx")
    return str(folder / "book.xlsx")


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1+1"])
def test_printed_text_is_not_run_by_a_spreadsheet(text, tmp_path, capsys):
    book = workbook_in(tmp_path, {"A1": 1, "B1": f'="{text}"', "C1": "=-A1"})
    assert main(["calc", book, "--sweep", "Sheet!A1=2,@x", "--get", "Sheet!B1", "Sheet!C1"]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == [f"2,'{text},-2", f"'@x,'{text},#VALUE!"]
    assert main(["calc", book, "--get", "Sheet!B1:C1"]) == 0
    assert capsys.readouterr().out == f"'{text}\t-1\n"
    assert main(["calc", book, "--get", "Sheet!B1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"Sheet!B1": text}


def test_a_missing_baseline_is_called_missing(tmp_path, capsys):
    book = workbook_in(tmp_path, {"A1": "=1+1"})
    assert main(["check", book, "--against", str(tmp_path / "absent.txt")]) == 2
    assert "absent.txt: No such file" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on address space")
@pytest.mark.parametrize("words", ["portable -o copy.xlsx", "calc --get Sheet!A1", "check"])
def test_a_cap_on_address_space_gives_one_line(words, tmp_path):
    book = workbook_in(tmp_path, {"A1": "=ERLANG_LOSS(BESSELJ(1,1),2)"})
    command, *options = words.split()
    program = ["prlimit", f"--as={3 * 2**30}", sys.executable, "-m", "xlfuncs", command, book]
    done = subprocess.run([*program, *options], capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "address space" in done.stderr
