"""What Excel needs of a stored definition, which IronCalc does not insist on."""

import re
from graphlib import TopologicalSorter

import openpyxl
import pytest
from openpyxl.formula import Tokenizer
from openpyxl.utils.formulas import FORMULAE

from tests.books.portable.books import lambdas, parts
from tests.books.portable.engine import BLANK, FOLDER
from xlfuncs.books.portable.compiler import stored
from xlfuncs.books.portable.library import definitions, native_functions
from xlfuncs.functions.catalogue import FUNCTIONS

STORED = lambdas(BLANK.read_bytes())
NEWER = "DROP HSTACK IFNA ISOMITTED LAMBDA LET MAP NUMBERVALUE REDUCE SCAN SEQUENCE TAKE VSTACK"
PREFIXED = {f"_xlfn.{name}" for name in NEWER.split()}
"""As Excel saves them. openpyxl lists the functions of Excel 2007, which take no prefix."""


def called(formula):
    return re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", formula))


def nesting(formula):
    depth = deepest = 0
    for token in Tokenizer(f"={formula}").items:
        if token.type == token.FUNC:
            depth += 1 if token.subtype == token.OPEN else -1
            deepest = max(deepest, depth)
    return deepest


@pytest.mark.parametrize(
    ("typed", "saved"),
    [
        (
            "LAMBDA(a, [b], IF(ISOMITTED(b), a / 2, a * b))",
            "_xlfn.LAMBDA(_xlpm.a,_xlop.b,IF(_xlfn.ISOMITTED(_xlpm.b),_xlpm.a/2,_xlpm.a*_xlpm.b))",
        ),
        (
            "LET(f, LAMBDA(t, t * 3), f(2))",
            "_xlfn.LET(_xlpm.f,_xlfn.LAMBDA(_xlpm.t,_xlpm.t*3),_xlpm.f(2))",
        ),
    ],
)
def test_prefixes_are_those_that_excel_saves(typed, saved):
    """docs/portable.md names the sources. Excel keeps an author's spaces; we write none."""
    assert stored(typed) == saved


@pytest.mark.parametrize(
    "typed", ["LAMBDA(a, b)", "LAMBDA(a, GAMMALN(a))", "LAMBDA(a, LET(a, 1, a))", "LAMBDA(a, a"]
)
def test_a_faulty_source_does_not_compile(typed):
    with pytest.raises(ValueError, match=r"not a parameter|hides|not closed"):
        stored(typed)


def test_the_blank_workbook_holds_every_definition():
    assert list(STORED) == list(definitions())


@pytest.mark.parametrize("name", STORED)
def test_every_name_in_a_definition_has_its_prefix(name):
    formula = STORED[name]
    for function in called(formula):
        assert function in {*FORMULAE, *PREFIXED, *STORED} or function.startswith("_xlpm.")
    for token in Tokenizer(f"={formula}").items:
        if token.subtype == token.RANGE:
            # A parameter has no dot, and does not look like a cell in either notation.
            assert re.fullmatch(r"_xl(pm|op)\.([a-z][a-z_]+|x)", token.value), token.value
            assert token.value[6:] != "rc"
    for optional in re.findall(r"_xlop\.(\w+)", formula):
        assert formula.count(f"_xlop.{optional},") == 1
        assert f"_xlpm.{optional}" in formula


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.xlsx")), ids=lambda path: path.stem)
def test_cells_are_stored_as_excel_stores_them(path):
    content, seen = path.read_bytes(), set()
    defined = lambdas(content)
    for part, xml in parts(content).items():
        if part.startswith("xl/worksheets/sheet"):
            for cell, kind, formula in re.findall(r"<c ([^>]*)><f([^>]*)>([^<]*)<", xml.decode()):
                functions = set(called(formula))
                assert functions <= {*FORMULAE, *PREFIXED, *defined}, formula
                if functions & set(defined):  # otherwise Excel adds an @
                    assert 'cm="1"' in cell and 't="array"' in kind, formula
                seen |= functions
    assert {name for name in defined if name in FUNCTIONS} == seen & set(FUNCTIONS)


def test_excels_limits():
    """From "Excel specifications and limits", and [MS-OI29500] 2.1.568 for the comment."""
    names = openpyxl.load_workbook(BLANK).defined_names
    for name, formula in STORED.items():
        assert len(formula) <= 8192, name
        assert 0 < len(names[name].comment) <= 255, name
        assert all(len(text) <= 255 for text in re.findall(r'"([^"]*)"', formula))
        assert nesting(formula) <= 64, name


def test_nothing_is_recursive():
    calls = {name: set(called(formula)) & set(STORED) for name, formula in STORED.items()}
    assert len(list(TopologicalSorter(calls).static_order())) == len(STORED)


@pytest.mark.parametrize("name", native_functions())
def test_the_signature_is_that_of_the_add_in(name):
    declared = re.match(r"_xlfn\.LAMBDA\(((?:_xl(?:pm|op)\.\w+,)*)", STORED[name])[1]
    typed = re.sub(r"_xlop\.(\w+)", r"[\1]", declared).replace("_xlpm.", "").rstrip(",")
    assert f"{name}({typed})" == FUNCTIONS[name].signature.replace(" ", "")
    assert definitions()[name].domain
