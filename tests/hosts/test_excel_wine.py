"""Windows Python under Wine: the scripts in install/, and xlwings' real DLL and COM server.

The installed add-in's own VBA makes the calls, from an interpreter. All tests share one computer,
which takes minutes to set up, and each leaves xlfuncs installed on it except the last.
It is first installed without the optional packages. One server loses load / (1 + load).
"""

import json
import re
import time
import tomllib
from contextlib import contextmanager

import openpyxl
import pytest
from pyopenvba.interpreter._values import EMPTY, VBAErrorValue

from tests.cases import same_cells
from tests.hosts.addin import modules_in
from tests.hosts.real_dlls import RealDlls
from tests.hosts.shapes import SHAPES, as_rows
from tests.hosts.vba_excel import PYTHON_RAISED, Excel
from tests.hosts.vba_lint import faults
from tests.hosts.wine import (
    ALL_WHEELS,
    GIVE_UP_SECONDS,
    ROOT,
    SCRIPTS,
    kill,
    new_computer,
    windows_path,
)
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.hosts.excel.long_calls import REPLY_SECONDS
from xlfuncs.version import VERSION

pytestmark = pytest.mark.xdist_group("wine")

DIV0, VALUE, NUM, NA, SPILL = map(VBAErrorValue, (2007, 2015, 2036, 2042, 2045))
HALF, THREE_QUARTERS = pytest.approx(1 / 2), pytest.approx(3 / 4)
SERVER = "xlfuncs.hosts.excel.server"
CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
OFFICE = r"HKCU\Software\Microsoft\Office\16.0"


def ends_with(status, done):
    assert done.returncode == status, done.stdout
    return done.stdout


def wait_until(is_so):
    give_up = time.monotonic() + GIVE_UP_SECONDS
    while not is_so():
        assert time.monotonic() < give_up
        time.sleep(0.05)


def environments(computer):
    return sorted(computer.home.glob("xlfuncs-env.*"))


def lacking(said):
    return re.findall(r"The optional package (\S+) is not installed", said)


def has_excel(computer, program):
    key = r"HKCU\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
    computer.set_value(key, "", windows_path(program))


@pytest.fixture(scope="module")
def computer():
    with new_computer() as new:
        has_excel(new, new.python / "python.exe")  # any 64-bit program will do
        new.addin.parent.mkdir(parents=True)
        new.addin.with_name("xlwings.xlam").write_text("the user's own")
        new.said_on_installing = ends_with(0, new.script("install.cmd"))
        assert "xlfuncs is in Excel" in new.said_on_installing
        yield new


@contextmanager
def new_excel(computer, **surroundings):
    with computer.excel(**surroundings) as step, pytest.MonkeyPatch.context() as monkeypatch:
        yield Excel(monkeypatch, modules_in(computer.addin.read_bytes()), RealDlls(step))


@contextmanager
def hidden(path):
    aside = path.rename(path.with_name("hidden"))
    try:
        yield
    finally:
        aside.replace(path)


def doctors_faults(computer):
    said = ends_with(1, computer.script("doctor.cmd"))
    assert said.count("FAULT") == said.count("Fix: ")
    return re.findall("FAULT +(.*)", said)


def test_each_missing_package_is_named_and_its_feature_says_so_in_one_line(computer):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = {re.match(r"[\w-]+", line)[0] for line in project["optional-dependencies"]["all"]}
    assert set(lacking(computer.said_on_installing)) == optional
    book = windows_path(ROOT / "workbooks/portable/interception.xlsx")
    done = computer.script("xlfuncs.cmd", "check", book)
    assert done.returncode != 0
    (line,) = done.stdout.splitlines()
    assert "Optional packages" in line


def test_the_installer_finds_a_python_that_only_the_registry_knows(computer):
    (environment,) = environments(computer)
    other, key = computer.inside(environment / "Scripts/python.exe"), r"HKCU\Software\Python"
    computer.set_value(rf"{key}\PythonCore\3.99\InstallPath", "ExecutablePath", other)
    computer.set_value(rf"{key}\PythonCore\3.98\InstallPath", "ExecutablePath", r"C:\gone.exe")
    count = "import pythons; print([p.program[:2] for p in pythons.suitable_pythons()])"
    try:
        assert ends_with(0, computer.run("python", "-c", count)).strip() == "['Z:', 'C:']"
    finally:
        ends_with(0, computer.run("reg", "delete", key, "/f"))


class TestCells:
    @pytest.fixture(scope="class")
    @staticmethod
    def excel(computer):
        with new_excel(computer) as running:
            yield running

    @pytest.mark.parametrize(
        ("arguments", "expected"),
        [
            ((3.0, 1.0), THREE_QUARTERS),
            ((-1.0, 1.0), NUM),
            (("trois é", 1.0), VALUE),
            ((EMPTY, 1.0), ""),
            ((DIV0, 1.0), DIV0),
            ((SPILL, 1.0), SPILL),
            (([[3.0]], 1.0), THREE_QUARTERS),
            (([1.0, -1.0, 3.0], 1.0), [HALF, NUM, THREE_QUARTERS]),
            (([[1.0, "", 3.0]], 1.0), [HALF, "", THREE_QUARTERS]),
            (([[1.0], ["x"], [3.0]], 1.0), [[HALF], [VALUE], [THREE_QUARTERS]]),
            (([[1.0], [3.0]], [1.0, 0.0, -1.0]), [[HALF, 1, NUM], [THREE_QUARTERS, 1, NUM]]),
            (([[1.0, SPILL], [NA, 3.0]], 1.0), [[HALF, SPILL], [NA, THREE_QUARTERS]]),
        ],
    )
    def test_scalars_arrays_blanks_and_errors(self, excel, arguments, expected):
        assert excel.call("ERLANG_LOSS", *arguments) == expected

    def test_ranges_and_defaults(self, excel):
        excel.do('Range("A1") = 1', 'Range("A3") = 3', 'Range("A3").NumberFormat = "hh:mm"')
        got = excel.call("ERLANG_LOSS", excel.cells("A1:A3"), 1.0)
        assert got == [[HALF], [""], [THREE_QUARTERS]]
        assert excel.call("QUEUE_LAW", "exp", 2.0, excel.cells("A2")) == "exp(2)"
        assert excel.call("QUEUE_LAW", "exp", 2.0, None, 0.5) == "exp(2,never=0.5)"
        assert excel.call("FIT_PATIENCE", [10.0, 30.0], [True, False], "exp") == "exp(40)"
        assert "λé" in excel.call("QUEUE_EXPLAIN", "λé")

    def test_a_table_mixes_text_and_numbers(self, excel):
        head, *rows = excel.call("RENEGE_QUEUE", "all", 3.0, 1.0, "fixed(0)", 1.0)
        assert head[:2] == ["measure", "value"]
        assert {row[0]: row[1] for row in rows}["p_loss"] == THREE_QUARTERS

    @pytest.mark.parametrize(("name", "arguments", "expected"), SHAPES)
    def test_numbers_columns_and_tables(self, excel, name, arguments, expected):
        def sent(value):
            if isinstance(value, list):
                return [[EMPTY if cell is None else sent(cell) for cell in row] for row in value]
            return float(value) if type(value) is int else value

        got = excel.call(name, *map(sent, arguments))
        assert same_cells(as_rows(got), as_rows(expected), 1e-8, 1e-12), got

    def test_each_function_gives_its_example(self, excel):
        for name, function in FUNCTIONS.items():
            example = function.example
            got = excel.call(name, *example.args)
            assert same_cells(got, example.result, example.tolerance), (name, got)

    def test_a_call_that_outlasts_one_reply_gives_its_result(self, excel, monkeypatch):
        excel.call("QUEUE_VERSION")
        asked, step = [], excel.dlls.server.step
        monkeypatch.setattr(excel.dlls.server, "step", lambda *w: asked.append(w[2]) or step(*w))
        assert excel.call("XlfPython", "time", "sleep", [REPLY_SECONDS + 1]) == ""
        assert asked == ["begin", "resume"]

    def test_the_ribbon_gets_a_help_page(self, computer, excel):
        assert excel.run("XlfHelpFile") == computer.inside(computer.home / "help.html")
        assert "ERLANG_LOSS" in (computer.home / "help.html").read_text(encoding="utf-8")

    def test_the_process_outlives_an_exception_and_is_replaced_when_it_dies(self, computer, excel):
        assert excel.call("ERLANG_LOSS", 1.0, 1.0) == HALF
        first = computer.processes(SERVER)
        nothing = {"bounds": [(0, -1)], "items": []}
        assert excel.dlls.step("call", "xlfuncs.udfs", "ABSENT", nothing)["fault"] == PYTHON_RAISED
        assert excel.call("ERLANG_LOSS", 1.0, 1.0) == HALF
        assert computer.processes(SERVER) == first != []
        kill(first)
        wait_until(lambda: not computer.processes(SERVER))
        assert excel.call("ERLANG_LOSS", 3.0, 1.0) == THREE_QUARTERS
        assert len(computer.processes(SERVER)) == len(first)


def test_a_workbooks_folder_is_never_imported_from_and_python_ends_with_excel(computer):
    folder = computer.drive / "workbooks"
    (folder / "xlfuncs").mkdir(parents=True)
    mark = folder / "imported"
    for name in ("sitecustomize", "numpy", "xlwings", "xlfuncs/__init__"):
        (folder / f"{name}.py").write_text(f"open({computer.inside(mark)!r}, 'w').close()")
    surroundings = {"cwd": folder, "PYTHONPATH": computer.inside(folder)}
    with new_excel(computer, **surroundings) as excel:
        assert excel.call("ERLANG_LOSS", 3.0, 1.0) == THREE_QUARTERS
        assert not mark.exists()
        # Without either flag the same command does import from there.
        for flag in (" -E", " -P"):
            assert excel.dlls.step("activate", excel.dlls.started[0].replace(flag, ""), 1)
            mark.unlink()
    wait_until(lambda: not computer.processes(SERVER))


def test_xlwings_own_import_works_and_gives_errors_as_text(computer, monkeypatch):
    (environment,) = environments(computer)
    python = computer.inside(environment / "Scripts/python.exe")
    said = ends_with(0, computer.run(python, windows_path(SCRIPTS / "import_functions.py")))
    imported = json.loads(said.splitlines()[-1])
    options = {name.partition("!")[2]: given for name, given in imported["options"].items()}
    assert {name: given["Description"] for name, given in options.items()} == {
        name: function.help for name, function in FUNCTIONS.items()
    }
    assert {given["Category"] for given in options.values()} == {"Queueing"}
    # The interpreter cannot read a comment after a directive.
    source = re.sub("(#Const .*) '.*", r"\1", imported["source"]).replace("\n", "\r\n")
    modules = {
        "xlwings_udfs": source,
        "Main": "Function XLPy()\r\nSet XLPy = Application.Dlls.Server\r\nEnd Function",
    }
    # xlwings writes no Option Explicit, so it need not declare its counter.
    style = ("Option Explicit is missing", "k is not defined")
    found = [fault for fault in faults(modules) if not fault.startswith("Main: ")]
    assert [fault for fault in found if not fault.endswith(style)] == []
    with computer.excel() as step:
        step("load", computer.inside(next(environment.glob("xlwings64-*.dll"))))
        stock = f'''"{python}" -B -c "import xlwings; xlwings.serve('$(CLSID)')"'''
        assert step("activate", stock, 1) is None
        excel = Excel(monkeypatch, modules, RealDlls(step))
        got = excel.call("ERLANG_LOSS", [[3.0], [-1.0], [DIV0]], 1.0)
        assert got == [[THREE_QUARTERS], ["#NUM!"], ["#DIV/0!"]]
        assert excel.call("QUEUE_LAW", "exp", 2.0, None, 0.5) == "exp(2,never=0.5)"
        assert "gives 0.75" in excel.call("QUEUE_EXPLAIN", "ERLANG_LOSS", 3.0, 1.0)


def test_the_doctor_finds_a_healthy_chain(computer):
    said = ends_with(0, computer.script("doctor.cmd"))
    links = ["Excel", "Excel's settings", "Defender", "Add-in", "xlwings' DLL", "Python", "Server"]
    assert re.findall("  ok +(.*?): ", said) == links
    assert "64-bit" in said
    assert lacking(said) == lacking(computer.said_on_installing)


def test_the_doctor_names_each_setting_in_the_way_and_the_dll_of_a_32_bit_excel(computer):
    (environment,) = environments(computer)
    (dll,) = environment.glob("xlwings32-*.dll")
    policy = OFFICE.replace("Software", r"Software\Policies")
    defender = r"HKLM\Software\Policies\Microsoft\Windows Defender"
    disabled = "c:\\xlstart\\xlfuncs.xlam".encode("utf-16-le").hex()
    for key, *value in (
        (rf"{policy}\Common", "VBAOff", "1", "REG_DWORD"),
        (rf"{OFFICE}\Excel\Security", "DisableAllAddins", "1", "REG_DWORD"),
        (rf"{policy}\Excel\Security", "DisableAllAddins", "0", "REG_DWORD"),  # overrules that
        (rf"{OFFICE}\Excel\Security", "RequireAddinSig", "1", "REG_DWORD"),
        (rf"{OFFICE}\Excel\Security\Trusted Locations", "AllLocationsDisabled", "1", "REG_DWORD"),
        (rf"{OFFICE}\Excel\Resiliency\DisabledItems", "1A2B", disabled, "REG_BINARY"),
        (rf"{OFFICE}\Excel\Options", "OPEN1", r"D:\xlfuncs.xlam"),
        (rf"{defender}\Windows Defender Exploit Guard\ASR\Rules", CHILD_PROCESSES, "1"),
    ):
        computer.set_value(key, *value)
    has_excel(computer, environment / "Lib/site-packages/pip/_vendor/distlib/t32.exe")
    try:
        with hidden(dll):
            found = doctors_faults(computer)
    finally:
        has_excel(computer, computer.python / "python.exe")
        for key in (OFFICE, policy, defender):
            ends_with(0, computer.run("reg", "delete", key, "/f"))
    assert [fault.partition(": ")[2] for fault in found] == [
        "VBA is switched off",
        "add-ins must be signed, and this one is not",
        "no folder is trusted, not even XLSTART",
        "Excel disabled the add-in after a crash",
        r"a second copy is loaded, D:\xlfuncs.xlam",
        'the rule "Block all Office applications from creating child processes" is set to block,'
        " and can stop Excel from starting Python",
        f"{computer.inside(dll)} is missing or damaged",
    ]


@pytest.mark.parametrize(
    ("lost", "words"),
    [
        ("Lib/site-packages/xlwings/com_server.py", "Python: .*com_server"),
        ("Lib/site-packages/numpy", "The Python in .* cannot start xlfuncs"),
        ("Scripts/pythonw.exe", "Server: xlwings' server did not start"),
    ],
)
def test_the_doctor_names_the_link_that_a_lost_file_breaks(computer, lost, words):
    with hidden(environments(computer)[0] / lost):
        (fault,) = doctors_faults(computer)
    assert re.match(words, fault)


def test_without_python_or_the_rest_of_the_download_it_says_what_to_do(computer):
    assert "https://www.python.org/" in ends_with(1, computer.script("install.cmd", WINEPATH=""))
    with hidden(computer.download / "install/xlfuncs.cmd"):
        assert "Extract All" in ends_with(1, computer.script("install.cmd"))


def test_an_add_in_that_excel_has_open_is_neither_replaced_nor_removed(computer):
    before = computer.addin.read_bytes(), environments(computer)
    with computer.excel() as step:
        step("hold", computer.inside(computer.addin))
        for words in (["xlfuncs.cmd", "install", "excel"], ["uninstall.cmd"]):
            done = computer.script(*words)
            assert done.returncode != 0
            assert "Close Excel and try again" in done.stdout
    assert (computer.addin.read_bytes(), environments(computer)) == before
    assert [path.name for path in computer.addin.parents[1].iterdir()] == ["XLSTART"]


def installed_version(computer):
    with new_excel(computer) as excel:
        return excel.call("QUEUE_VERSION")


@pytest.mark.release
def test_a_failed_or_interrupted_upgrade_changes_nothing_and_a_whole_one_replaces_all(computer):
    (old,) = environments(computer)
    addin = computer.addin.read_bytes()
    (computer.download / "xlfuncs/version.py").write_text('VERSION = "99.0"')

    no_packages = computer.script("install.cmd", PIP_FIND_LINKS="")
    assert "nothing was changed" in ends_with(1, no_packages)
    assert environments(computer) == [old]

    idle = set(computer.processes())
    with computer.start("cmd", "/c", "install.cmd") as installing:
        half_made = computer.home / "xlfuncs-env.2/Scripts/python.exe"
        wait_until(lambda: half_made.exists() or installing.poll() is not None)
        kill(computer.processes("--set-up"))  # first, so that it cannot tidy up
        while rest := set(computer.processes()) - idle:
            kill(rest)
    assert len(environments(computer)) == 2
    assert computer.addin.read_bytes() == addin
    assert installed_version(computer) == VERSION
    assert VERSION in ends_with(0, computer.script("xlfuncs.cmd", "--version"))

    # This time the optional packages are to be had, and with them the ribbon gets its templates.
    assert not lacking(ends_with(0, computer.script("install.cmd", PIP_FIND_LINKS=ALL_WHEELS)))
    assert [path.name for path in environments(computer)] == ["xlfuncs-env.3"]
    with new_excel(computer) as excel:
        assert excel.call("QUEUE_VERSION") == "99.0"
        request = ["retrials", excel.run("XlfHomeFolder")]
        path = excel.call("XlfPython", "xlfuncs.hosts.excel.actions", "write_template", request)
    written = computer.home / "templates/retrials.xlsx"
    assert path == computer.inside(written)
    assert openpyxl.load_workbook(written).sheetnames


def test_uninstalling_leaves_only_what_was_there_before(computer):
    wait_until(lambda: not computer.processes(SERVER))
    ends_with(0, computer.script("uninstall.cmd"))
    assert not computer.home.exists()
    assert [path.name for path in computer.addin.parent.iterdir()] == ["xlwings.xlam"]
    assert "nothing to remove" in ends_with(0, computer.script("uninstall.cmd"))
    assert "not installed yet" in ends_with(1, computer.script("doctor.cmd"))
