"""Every function's example from the catalogue, and the ways in which a host can mangle a call."""

import math
from textwrap import wrap
from typing import NamedTuple

from xlfuncs.books.templates import WHOLE, Book, Column, Sheet, Template, about
from xlfuncs.books.templates.style import LINE_POINTS, WARNING
from xlfuncs.functions.call import call_from_cell
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.declaration import Function
from xlfuncs.functions.manual import example_formula

_WIDTHS = (36, 28, 28, 12, 10)
_DIGITS = "0.000000000"


class Check(NamedTuple):
    label: str
    formula: str
    expected: float | str
    tolerance: float = 1e-9


def _spills(function: Function) -> bool:
    return isinstance(call_from_cell(function, function.example.args), list)


def _example(function: Function) -> Check:
    formula, example = example_formula(function), function.example
    if function.name == "QUEUE_VERSION":  # a kept copy must pass with any later version
        return Check(function.name, f'=IF(ISTEXT({formula[1:]}),"text","other")', "text")
    # LibreOffice's INDEX refuses a lone value, which a function for tables may also give.
    if function.returns == "Floats" or (function.returns == "Any" and _spills(function)):
        formula = f"=INDEX({formula[1:]},1,1)"
    return Check(function.name, formula, example.result, example.tolerance)


_SAMPLES = (
    ("sample_blank", "A blank cell", None, "General"),
    ("sample_time", "0.25, formatted as a time", 0.25, "h:mm"),
    ("sample_money", "0.123456, formatted as money", 0.123456, '"$"#,##0.00'),
    ("sample_text", "A number stored as text", "3", "@"),
)

# One server loses load / (1 + load); two lose load² / (2 + 2 load + load²). If patience is as
# long as service and there is room for all, the number present is Poisson.
_HANDLING = (
    Check("A refusal is a true error", '=IF(ISERR(ERLANG_LOSS(-1,1)),"error","other")', "error"),
    Check("An incoming #N/A passes through", '=IF(ISNA(ERLANG_LOSS(NA(),1)),"N/A","other")', "N/A"),
    Check(
        "An array holds true errors",
        '=IF(ISERR(INDEX(ERLANG_LOSS({1;-1},1),2,1)),"error","other")',
        "error",
    ),
    Check("One bad cell spoils only itself", "=INDEX(ERLANG_LOSS({1;-1},1),1,1)", 1 / 2),
    Check("A row gives a row", "=INDEX(ERLANG_LOSS({1,3},1),1,2)", 3 / 4),
    Check("A column and a row give a grid", "=INDEX(ERLANG_LOSS({1;2;3},{1,2}),3,2)", 9 / 17),
    Check("A blank load gives a blank", '="["&ERLANG_LOSS(sample_blank,1)&"]"', "[]"),
    # Some Excels send a blank cell as 0. With no room at all, the lone server would lose half.
    Check(
        "A blank room is no limit, not 0",
        '=RENEGE_QUEUE("p_service",1,1,1,1,"wait",0,"auto",sample_blank)',
        1 - math.exp(-1),
    ),
    Check("A time format changes nothing", "=ERLANG_LOSS(sample_time,1)", 0.25 / 1.25),
    Check("A money format does not round", "=ERLANG_LOSS(sample_money,1)", 0.123456 / 1.123456),
    Check("A number stored as text is read", "=ERLANG_LOSS(sample_text,1)", 3 / 4),
)

_AGREES = {
    float: "IF(ISNUMBER([Result]),ABS([Result]-[Expected])<=[Tolerance]*ABS([Expected]),FALSE)",
    str: "IF(ISTEXT([Result]),EXACT([Result],[Expected]),FALSE)",
}


def _list(sheet: Sheet, checks: list[Check]) -> None:
    kinds = [str if isinstance(check.expected, str) else float for check in checks]
    tolerances = [c.tolerance if k is float else None for c, k in zip(checks, kinds, strict=True)]
    table = sheet.table(
        "checks",
        Column("Check", values=[c.label for c in checks], align="left", name="check_names"),
        Column("Result", formulas=[c.formula for c in checks], format=_DIGITS),
        Column("Expected", values=[c.expected for c in checks], format=_DIGITS),
        Column("Tolerance", values=tolerances, format="0E+00"),
        Column(
            "Outcome",
            formulas=[f'=IF({_AGREES[kind]},"pass","FAIL")' for kind in kinds],
            name="outcomes",
        ),
    )
    table.highlight('[Outcome]<>"pass"', WARNING)
    wrapped = sheet.look("paragraph", align="right")
    for row, check in enumerate(checks, table.top + 1):
        if isinstance(check.expected, str) and len(check.expected) > _WIDTHS[1]:
            sheet.formula(row, 1, check.formula, wrapped)
            sheet.constant(row, 2, check.expected, wrapped)
            sheet.worksheet.set_row(row, LINE_POINTS * len(wrap(check.expected, _WIDTHS[1])))


def fill(book: Book) -> None:
    # A stored verdict proves nothing about the computer that shows it.
    book.workbook.calc_on_load = True
    about(
        book,
        purpose="Does xlfuncs calculate correctly on this computer?",
        steps=[
            "If Excel offers Enable Editing, choose it.",
            "Recalculate everything: Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice. Until"
            " then you may be seeing the verdict that was stored with the file.",
            "Read the verdict on the sheet Check. If it fails, run xlfuncs doctor.",
        ],
        assumptions=[
            "Each function is called once, with the example from its help.",
            "The expected numbers are constants, worked out by other methods. Tolerances are"
            " relative.",
        ],
    )
    checks = [*map(_example, FUNCTIONS.values()), *_HANDLING]
    sheet = book.sheet(
        "Check",
        "Does xlfuncs work here?",
        "Recalculate first: Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice.",
        widths=_WIDTHS,
    )
    sheet.heading("Verdict")
    wrong = "some results are wrong. See the rows marked FAIL."
    sheet.status(("passed=listed", wrong), name="verdict")
    sheet.result("listed", "Checks", "=COUNTA(check_names)", format=WHOLE)
    sheet.result("passed", "Passed", '=COUNTIF(outcomes,"pass")', format=WHOLE)
    sheet.heading("Checks")
    _list(sheet, checks)
    sheet.heading("Cells that the last checks read")
    for name, label, value, number_format in _SAMPLES:
        row = sheet.take()
        sheet.constant(row, 0, label, sheet.look("text"))
        sheet.constant(row, 1, value, sheet.look("value", number_format, "right"))
        sheet.define(name, row, 1)


TEMPLATE = Template("self-check", "Check that xlfuncs works on this computer", fill)
