"""Real LibreOffice, with the extension that our command installs."""

import os
import re
import shutil
import signal
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel

from tests.books.checker.books import workbook
from tests.cases import same_cells
from tests.hosts.office import new_user
from tests.hosts.shapes import SHAPES, as_rows, in_a_sheet, places_of
from xlfuncs.books.checker import recalculate
from xlfuncs.books.templates import all_templates
from xlfuncs.books.xlsx.package import Package
from xlfuncs.version import VERSION

pytestmark = pytest.mark.xdist_group("libreoffice")

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
CELL = re.compile(r'<c r="(\w+)"([^>]*[^/>])?>(.*?)</c>', re.DOTALL)


def succeeds(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def user():
    with new_user() as someone:
        succeeds(someone.xlfuncs("install", "libreoffice"))
        yield someone


@pytest.fixture(scope="module")
def calc(user):
    with user.calc() as step:
        yield step


@pytest.fixture
def newcomer():
    with new_user() as someone:
        yield someone


def stripped(content):
    """The workbook without any stored result, so that none can pass for a calculated one."""
    package, results = Package(content), recalculate(content).values
    changes = {}
    for sheet in package.sheets:

        def bare(cell, name=sheet.name):
            if (name, *coordinate_to_tuple(cell[1])) not in results:
                return cell[0]
            return re.sub(r'<v>[^<]*</v>| t="(?:str|e|b|n)"', "", cell[0])

        changes[sheet.part] = CELL.sub(bare, package.read(sheet.part).decode()).encode()
    content = package.edited(changes)
    assert not recalculate(content).book.stored
    return content


def opened(calc, user, content):
    path = user.home / f"book {len(list(user.home.glob('*.xlsx')))}.xlsx"
    path.write_bytes(stripped(content))
    calc("open", path)


def saved(calc, user):
    path = user.home / "saved.xlsx"
    calc("save", path)
    return path


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.release] * (name in ("layers", "surveillance")))
        for name in all_templates()
    ],
)
def test_a_template_agrees_with_the_checker(calc, user, name):
    content = (WORKBOOKS / f"{name}.xlsx").read_bytes()
    opened(calc, user, content)
    book = openpyxl.load_workbook(saved(calc, user), data_only=True)
    expected = recalculate(content).values
    assert expected
    wrong = {}
    for (sheet, row, column), value in expected.items():
        cell = book[sheet].cell(row, column)
        got = "" if cell.value is None else to_excel(cell.value) if cell.is_date else cell.value
        if got != (pytest.approx(value, rel=1e-9, abs=1e-12) if type(value) is float else value):
            wrong[sheet, cell.coordinate] = (got, value)
    assert not dict(list(wrong.items())[:10])


def test_without_the_add_in_every_status_says_so(newcomer):
    """The files are opened as they are, and nobody asks for a recalculation."""
    paths = [shutil.copy(WORKBOOKS / f"{name}.xlsx", newcomer.home) for name in all_templates()]
    paths.append(shutil.copy(WORKBOOKS / "portable/interception.xlsx", newcomer.home / "p.xlsx"))
    succeeds(newcomer.run("soffice", "--headless", "--convert-to", "xlsx", "--outdir", "o", *paths))
    for path in map(Path, paths):
        book = openpyxl.load_workbook(newcomer.home / "o" / path.name, data_only=True)
        said = [row[1].value for sheet in book for row in sheet.rows if row[0].value == "Status"]
        lack = "this needs Excel 365" if path.stem == "p" else "the xlfuncs add-in is missing"
        assert said and all(status.startswith(f"CHECK: {lack}") for status in said), path
        has_copy = (WORKBOOKS / "portable" / path.name).exists()
        assert (f"portable/{path.name}" in said[0]) == has_copy


# One server loses load / (1 + load). With no wait allowed, it serves the rest. With an exponential
# limit of one mean service time the number present is Poisson, so load 1 has 1 - 1/e served.
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=ERLANG_LOSS(3,1)", 0.75),
        ("=P_SERVICE_EXPWAIT(1,1,1)", 0.6321205588285577),
        ("=P_SERVICE_EXPWAIT(1,1,1,)", 0.6321205588285577),
        ("=P_SERVICE_EXPWAIT(1,1,2,2)", 0.6321205588285577),
        ("=P_SERVICE_EXPWAIT(1,1,1,C1)", 0.6321205588285577),
        ('=QUEUE_LAW("exp",2,,)', "exp(2)"),
        ('=ISERROR(SEARCH("#NUM",QUEUE_EXPLAIN("P_SERVICE_DET",8,12,1,)))', 1),
        ('=QUEUE_LAW("gamma",2,0)', "gamma(2,0)"),
        ("=P_SERVICE_DET(3,1,0)", 0.25),
        ('=ROUND(INDEX(PRIORITY_QUEUE("p_service",1,1,"fixed(0)",1),1,1),1)', 0.5),
        ('=ROUND(PRIORITY_QUEUE("p_service",1,1,"fixed(0)",1),1)', 0.5),
        ('=INDEX(PRIORITY_QUEUE("p_service",-1,1,"fixed(0)",1),1,1)', "#NUM!"),
        ('=RENEGE_QUEUE("p_loss",0.5,1,"never",1,,,,C1)', 0),
        ('=RENEGE_QUEUE("p_loss",3,1,"never",1,,,,0)', 0.75),
        ('=QUEUE_OVER_TIME("p_loss",1,0.5,1,"never",1,,,,"repeat")', "#VALUE!"),
        ('=QUEUE_OVER_TIME("p_loss",1,0.5,1,"never",1,,,"","repeat")', 0),
        ('=QUEUE_OVER_TIME("p_loss",1,0.5,1,"never",1,,,C1,"repeat")', 0),
        ('=QUEUE_OVER_TIME("p_loss",1,3,1,"never",1,,,"0","repeat")', 0.75),
        (
            '=ISNUMBER(FIND("skipped",'
            'QUEUE_EXPLAIN("QUEUE_OVER_TIME","p_loss",1,3,1,2,1,,,,"repeat")))',
            1,
        ),
        ('=INDEX(SHIFT_PLAN({1;3;2;1},60,2,"paid_hours"),1,1)', 8),
        ("=AGENTS_NEEDED(100,30,180,0.8,20,,,,,,C1)", 14),
        ('=AGENTS_NEEDED(100,30,180,0.8,20,,,,,,"carry_over=1;start=steady")', 14),
        ('=AGENTS_NEEDED(100,30,180,0.8,20,,,1E+9,,,"level=offered")', 14),
        ("=ERLANG_LOSS(C1,1)", ""),
        ("=ERLANG_LOSS(-1,1)", "#NUM!"),
        ('=ERLANG_LOSS("é",1)', "#VALUE!"),
        ("=ERLANG_LOSS(1,1,1)", "#VALUE!"),
        ("=ERLANG_LOSS(1)", "#VALUE!"),
        ("=ERLANG_LOSS(1/0,1)", "#DIV/0!"),
        ("=ERROR.TYPE(INDEX(ERLANG_LOSS(C2:C3,1),2,1))", 6),
        ("{=ERROR.TYPE(INDEX(ERLANG_LOSS(1/{1;0},1),2,1))}", 2),
        ("{=INDEX(ERLANG_LOSS(1/{1;0},1),1,1)}", 0.5),
        ('=ISNUMBER(FIND("λé",QUEUE_EXPLAIN("λé")))', 1),
    ],
)
def test_a_cell(calc, user, formula, expected):
    path = user.home / "cell.xlsx"
    book = openpyxl.Workbook()
    if formula.startswith("{"):
        formula = openpyxl.worksheet.formula.ArrayFormula("A1", formula[1:-1])
    book.active["A1"], book.active["C2"], book.active["C3"] = formula, 1, -1
    book.save(path)
    calc("open", path)
    got = calc("shown", "A1")
    assert same_cells(got, expected, 1e-12), got


@pytest.mark.parametrize(("name", "arguments", "expected"), SHAPES)
def test_numbers_columns_and_tables(calc, user, name, arguments, expected):
    path = user.home / "shapes.xlsx"
    path.write_bytes(in_a_sheet(name, arguments, expected))
    calc("open", path)
    calc("recalculate")
    got = [[calc("shown", cell) for cell in row] for row in places_of(expected)]
    assert same_cells(got, as_rows(expected), 1e-8, 1e-12), got


def test_a_changed_input_changes_the_result_also_after_saving(calc, user):
    opened(calc, user, workbook({"A1": 1, "B1": "=ERLANG_LOSS(A1,1)"}))
    assert calc("shown", "B1") == pytest.approx(1 / 2)
    calc("enter", "A1", "3")
    assert calc("shown", "B1") == pytest.approx(3 / 4)
    path = saved(calc, user)
    assert openpyxl.load_workbook(path).active["B1"].value == "=ERLANG_LOSS(A1,1)"
    calc("open", path)
    calc("enter", "A1", "4")
    assert calc("shown", "B1") == pytest.approx(4 / 5)


def test_one_process_serves_every_book_and_restarts(calc, user):
    for _ in range(2):
        opened(calc, user, workbook({"A1": 1, "B1": "=ERLANG_LOSS(A1,1)"}))
        assert calc("shown", "B1") == pytest.approx(1 / 2)
    (first,) = user.servers()
    os.kill(first, signal.SIGKILL)
    calc("enter", "A1", "3")
    assert calc("shown", "B1") == pytest.approx(3 / 4)
    (second,) = user.servers()
    assert second != first


def test_it_is_not_removed_from_an_open_program(calc, user):
    done = user.xlfuncs("uninstall", "libreoffice")
    assert done.returncode == 2
    assert "LibreOffice is open" in done.stderr


def first_cell(user, formula="=ERLANG_LOSS(3,1)", before=()):
    with user.calc() as calc:
        for step in before:
            calc(*step)
        opened(calc, user, workbook({"A1": formula}))
        return calc("shown", "A1")


def fault(user):
    done = user.xlfuncs("doctor", "libreoffice")
    assert done.returncode == 1
    assert done.stdout.count("FAULT") == done.stdout.count("Fix: ") == 1
    return re.search("FAULT +(.*)", done.stdout)[1]


def test_from_install_to_uninstall(newcomer):
    assert fault(newcomer) == "Extension: not installed"
    succeeds(newcomer.xlfuncs("install"))
    succeeds(newcomer.xlfuncs("install", "libreoffice"))
    assert "ok     Cell: =" in succeeds(newcomer.xlfuncs("doctor"))
    own = ("add_macro", "Mine", "Function TWICE(x)\nTWICE = 2 * x\nEnd Function")
    # The folder that LibreOffice is started in, often a workbook's, is not on the import path.
    (newcomer.home / "numpy.py").write_text("raise ImportError")
    assert first_cell(newcomer, before=[own]) == pytest.approx(0.75)
    (newcomer.home / "numpy.py").unlink()

    assert "removed" in succeeds(newcomer.xlfuncs("uninstall"))
    assert first_cell(newcomer) == "#NAME?"
    assert first_cell(newcomer, "=TWICE(4)") == 8
    assert "xlfuncs" not in succeeds(newcomer.run("unopkg", "list"))
    assert "nothing to remove" in succeeds(newcomer.xlfuncs("uninstall", "libreoffice"))


def test_faults_are_errors_in_cells_and_the_doctor_names_them(newcomer):
    succeeds(newcomer.xlfuncs("install", "libreoffice"))
    (package,) = newcomer.environment.glob("lib/*/site-packages/xlfuncs")
    server, version = package / "hosts/libreoffice/server.py", package / "version.py"
    working = server.read_text()

    server.write_text("import lost")
    assert first_cell(newcomer) == "#NAME?"
    assert "No module named 'lost'" in fault(newcomer)
    refused = newcomer.xlfuncs("install", "libreoffice")
    assert refused.returncode == 2
    assert "No module named 'lost'" in refused.stderr
    server.write_text(working)
    assert first_cell(newcomer) == pytest.approx(0.75)

    version.write_text('VERSION = "99.0"')
    assert fault(newcomer) == f"Python: has xlfuncs 99.0, but the add-in is of version {VERSION}"

    succeeds(newcomer.run("unopkg", "remove", "org.xlfuncs.calc"))  # as the Extension Manager does
    assert first_cell(newcomer) == "#VALUE!"
    assert fault(newcomer) == "Extension: not installed"
    succeeds(newcomer.xlfuncs("uninstall"))
    assert first_cell(newcomer) == "#NAME?"
