"""The add-in's buttons, and its repair of a workbook being opened, run in a VBA interpreter.

The model of Excel binds no name to an add-in, so these tests show which formulas are entered
again and how, but not that Excel then finds the function.
"""

from dataclasses import replace
from pathlib import Path

import pytest
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.exceptions import VBARuntimeError

from tests.hosts.addin import FOLDER
from tests.hosts.vba_excel import ADDIN_PATH
from xlfuncs import udfs
from xlfuncs.books.templates import all_templates
from xlfuncs.hosts.excel import actions

AUTOMATIC = -4105


def refuse(*_):
    raise VBARuntimeError(1004, "Refused.")


def enter(excel, **formulas):
    quoted = {cell: text.replace('"', '""') for cell, text in formulas.items()}
    excel.do(*(f'Range("{cell}").Formula2 = "{text}"' for cell, text in quoted.items()))


def open_book(excel):
    excel.run("Watched_WorkbookOpen", excel.book)
    assert not excel.entered, "a workbook leaving Protected View cannot be changed yet"
    excel.go_idle()
    assert not excel.dlls.said
    return [address for address, _ in excel.entered]


def settings(excel):
    names = ("Calculation", "EnableEvents", "AutoCorrect.AutoFillFormulasInLists")
    return [excel.model.evaluate(f"Application.{name}") for name in names]


def test_explain_tells_of_each_different_call_in_the_selected_cell_only(excel):
    def recalculate():
        for load, cell in ((3.0, "B2"), (3.0, "B2"), (-1.0, "B2"), (1.0, "B3")):
            excel.call("ERLANG_LOSS", load, 1.0, cell=cell)

    excel.do('Range("B2").Select')
    excel.recalculate = recalculate
    first, second = excel.press("Explain").split("\n\n")
    assert first.startswith("ERLANG_LOSS gives 0.75.")
    assert second.startswith("ERLANG_LOSS gives #NUM! because of load.")


@pytest.mark.parametrize(
    "entry", ['Range("B2").Formula2 = "={1;2}"', 'Range("B2:B3").FormulaArray = "={1;2}"']
)
def test_explain_takes_any_cell_of_an_array_for_the_whole(excel, entry):
    excel.do(entry, 'Range("B3").Select')
    excel.recalculate = lambda: excel.call("ERLANG_LOSS", [[1.0], [-1.0]], 1.0, cell="B2:B3")
    assert "Row 2, column 1 gives #NUM!" in excel.press("Explain")


def test_explain_says_when_there_is_no_call(excel):
    assert "makes no call to xlfuncs" in excel.press("Explain")
    assert not excel.dlls.started


def test_explain_stops_watching_if_excel_refuses_to_calculate(excel):
    excel.recalculate = refuse
    assert "Refused." in excel.press("Explain")
    excel.program.calling = excel.program  # which has no address, so watching would fail
    assert excel.run("ERLANG_LOSS", 3.0, 1.0) == pytest.approx(0.75)


def test_a_button_reports_why_python_is_down_and_tries_again_at_once(excel):
    excel.dlls.can_start = False
    said = excel.press("Repair")
    assert "Python did not start. Python process exited" in said
    assert "doctor.cmd" in said
    excel.dlls.can_start = True
    assert "is running" in excel.press("Repair")


def test_help_opens_the_page_without_python(excel):
    assert excel.press("Help") == ""
    assert (excel.dlls.shown, excel.dlls.started) == ([f"{FOLDER}\\help.html"], [])
    excel.dlls.has_files = False
    assert "cannot be opened" in excel.press("Help")


def test_new_copies_the_template_that_python_writes_and_binds_its_calls(excel, monkeypatch):
    copied = []
    monkeypatch.setattr(actions, "write_template", lambda name, home: f"{home[:8]}\\{name}.xlsx")
    add = replace(
        Workbooks._vba_members["add"], getter=lambda _, path: copied.append(path) or excel.book
    )
    monkeypatch.setitem(Workbooks._vba_members, "add", add)
    enter(excel, A1="=ERLANG_LOSS(1,1)")
    assert excel.press("New", tag="report") == ""
    assert copied == ["C:\\Users\\report.xlsx"]
    assert excel.entered == [("A1", "Formula2")]


def test_repair_enters_our_calls_again_unchanged_and_nothing_else(excel):
    ours = {"A1": "=ERLANG_LOSS(1,1)", "A2": "=1+MY_ERLANG_LOSS(1)+erlang_loss(1,1)"}
    enter(excel, **ours, A3="=MY_ERLANG_LOSS(1,1)", A4="=SUM(1,2)", C9="=QUEUE_VERSION()")
    excel.do('Range("E1:E3").FormulaArray = "=ERLANG_LOSS({1;2;3},1)"')
    excel.do('Range("G1") = "ERLANG_LOSS(1,1)"', 'Range("A1").NumberFormat = "@"')
    before = excel.model.sheet().formula("A2")
    assert "Formulas entered again: 4" in excel.press("Repair")
    assert sorted(excel.entered) == [
        ("A1", "Formula2"),
        ("A2", "Formula2"),
        ("C9", "Formula2"),
        ("E1:E3", "FormulaArray"),
    ]
    assert excel.model.sheet().formula("A2") == before
    assert excel.model.evaluate('Range("A1").HasFormula') is True
    assert excel.model.evaluate('Range("A1").NumberFormat') == "@"
    assert settings(excel) == [AUTOMATIC, True, True]


def test_repair_does_without_dynamic_arrays_in_an_older_excel(excel):
    enter(excel, A1="=ERLANG_LOSS(1,1)")
    excel.range_members["formula2"] = replace(excel.range_members["formula2"], getter=refuse)
    excel.press("Repair")
    assert excel.entered == [("A1", "Formula")]


@pytest.mark.parametrize("refused", ["formula2", "numberformat"])
def test_repair_lists_a_cell_that_it_cannot_change_and_restores_the_settings(excel, refused):
    enter(excel, A1="=ERLANG_LOSS(1,1)")
    excel.do('Range("A1").NumberFormat = "@"')
    excel.range_members[refused] = replace(excel.range_members[refused], setter=refuse)
    assert excel.press("Repair").endswith("else Enter:\nSheet1!A1")
    assert settings(excel) == [AUTOMATIC, True, True]


def test_opening_reports_an_array_formula_that_is_too_long_to_enter(excel):
    long = "=ERLANG_LOSS(1,1)" + "+0" * 120
    excel.do(f'Range("A1").Formula2 = "{long}"', 'Range("B1").FormulaArray = "=ERLANG_LOSS(1,1)"')
    members, enter_array = excel.range_members, excel.range_members["formulaarray"].setter
    members["hasarray"] = replace(members["hasarray"], getter=lambda _: True)
    members["currentarray"] = replace(members["currentarray"], getter=lambda cells: cells)
    members["formulaarray"] = replace(
        members["formulaarray"],
        setter=lambda cells, text: refuse() if len(text) > 255 else enter_array(cells, text),
    )
    excel.run("Watched_WorkbookOpen", excel.book)
    excel.go_idle()
    (said,) = excel.dlls.said
    assert "1 could not be changed" in said
    assert said.endswith(
        "Ctrl+Shift+Enter if its formula is shown in braces, or else Enter:\nSheet1!A1"
    )
    assert excel.entered == [("B1", "FormulaArray")]


def test_repair_lists_a_protected_sheet(excel):
    enter(excel, A1="=ERLANG_LOSS(1,1)")
    excel.do("ActiveSheet.Protect")
    assert excel.press("Repair").endswith("else Enter:\nSheet1")
    assert not excel.entered


def test_links_to_other_copies_of_the_add_in_are_moved_and_no_others(excel):
    others = ["C:\\data.xlsx", "C:\\my-xlfuncs.xlam"]
    excel.book.links = ["C:\\Users\\Ann\\XLSTART\\XLFUNCS.XLAM", "/Users/bo/xlfuncs.xlam", *others]
    assert "this computer's add-in: 2" in excel.press("Repair")
    assert excel.book.links == [ADDIN_PATH, ADDIN_PATH, *others]


def test_a_link_that_cannot_be_moved_is_listed(excel):
    excel.book.links, excel.book.links_are_stuck = ["D:\\xlfuncs.xlam"], True
    assert excel.press("Repair").endswith("else Enter:\nD:\\xlfuncs.xlam")


@pytest.fixture
def three_calls(excel):
    """One shows #NAME?, one shows a number, and one shows another error."""
    hidden = "IFERROR(ERLANG_LOSS(1,1),0)"
    enter(excel, A1="=ERLANG_LOSS(1,1)", A2=f"={hidden}", A3=f"=1/{hidden}")


@pytest.mark.parametrize("links", [[], ["D:\\xlfuncs.xlam"]])
@pytest.mark.parametrize("saved", [True, False])
def test_opening_a_workbook_from_elsewhere_binds_every_call(excel, three_calls, links, saved):
    excel.book.links, excel.book.saved = links, saved
    assert open_book(excel) == ["A1", "A2", "A3"]
    assert excel.book.saved is saved


@pytest.mark.parametrize(("fact", "value"), [("links", [ADDIN_PATH]), ("has_macros", True)])
def test_opening_a_workbook_that_is_bound_enters_only_unknown_names(
    excel, three_calls, fact, value
):
    setattr(excel.book, fact, value)
    assert open_book(excel) == ["A1"]


def test_opening_a_portable_copy_leaves_it_alone(excel):
    excel.do('ActiveWorkbook.Names.Add "ERLANG_LOSS", "=LAMBDA(a,n,a/(1+a))"')
    enter(excel, A1="=IFERROR(ERLANG_LOSS(1,1),0)")
    assert open_book(excel) == []


def test_opening_someone_elses_workbook_starts_no_python(excel):
    enter(excel, A1="=SUM(1,2)", A2="=UNKNOWN(1)")
    assert open_book(excel) == []
    assert not excel.dlls.loaded


def test_workbooks_that_opened_before_the_add_in_are_repaired_too(excel, three_calls):
    excel.new_book().is_addin = True
    enter(excel, D4="=ERLANG_LOSS(1,1)")
    excel.run("Workbook_Open")
    excel.go_idle()
    assert [address for address, _ in excel.entered] == ["A1", "A2", "A3"]


@pytest.mark.parametrize("lacking", ["has_files", "can_start"])
@pytest.mark.parametrize("links", [[], ["D:\\xlfuncs.xlam"]])
def test_without_python_opening_changes_nothing_and_says_why_once(
    excel, three_calls, lacking, links
):
    def opened():
        excel.dlls.said.clear()
        excel.run("XlfAllowStart")
        excel.run("Watched_WorkbookOpen", excel.book)
        excel.go_idle()
        return excel.dlls.said

    excel.book.links = links
    setattr(excel.dlls, lacking, False)
    (said,) = opened()
    assert "left as it is" in said
    assert ("DLL is missing" if lacking == "has_files" else "Python did not start") in said
    assert opened() == []
    assert (excel.entered, excel.book.links) == ([], links)

    setattr(excel.dlls, lacking, True)
    assert opened() == []
    assert len(excel.entered) == 3
    excel.dlls.server.alive = False
    setattr(excel.dlls, lacking, False)
    assert len(opened()) == 1, "a new fault is news again"


def test_a_python_that_starts_but_cannot_calculate_changes_nothing(excel, three_calls, monkeypatch):
    monkeypatch.setattr(udfs, "QUEUE_VERSION", lambda: 1 / 0)
    excel.run("Watched_WorkbookOpen", excel.book)
    excel.go_idle()
    assert not excel.entered
    assert "ZeroDivisionError" in excel.dlls.said[0]


def test_opening_a_bound_workbook_with_nothing_to_repair_starts_no_python(excel):
    enter(excel, A1="=IFERROR(ERLANG_LOSS(1,1),0)")
    excel.book.links = [ADDIN_PATH]
    assert open_book(excel) == []
    assert not excel.dlls.loaded


@pytest.mark.parametrize("rows", [1500, 6000])
def test_opening_a_large_workbook_of_someone_elses_reads_a_sample_of_one_size(excel, rows):
    excel.do(f'Range("A1:B{rows}").Formula = "=ABS(1)"')
    read, formula = [], excel.range_members["formula"]

    def counted(cells):
        read.append(cells.vba_get("CountLarge"))
        return formula.getter(cells)

    excel.range_members["formula"] = replace(formula, getter=counted)
    assert open_book(excel) == []
    assert len(read) == 1
    assert sum(read) <= 1002


@pytest.mark.parametrize(
    ("cell", "formula"),
    [
        ("A1100", "=ERLANG_LOSS(1,1)"),  # deep in a block, where its error gives it away
        ("C1100", "=IFERROR(ERLANG_LOSS(1,1),0)"),  # in a block of its own
    ],
)
def test_one_call_is_found_in_a_large_sheet(excel, cell, formula):
    excel.do('Range("A1:A1200").Formula = "=1"')
    enter(excel, **{cell: formula})
    assert open_book(excel) == [cell]


@pytest.mark.parametrize("name", all_templates())
def test_the_sample_finds_the_calls_of_each_template(excel, name):
    book = excel.model.open_workbook(str(Path(__file__).parents[2] / f"workbooks/{name}.xlsx"))
    assert excel.run("XlfSeemsToCallUs", book) is True
