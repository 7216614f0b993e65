"""The definitions in the saved blank workbook, as IronCalc calculates them."""

import math
import re

import pytest

from tests import sweeps as precise
from tests.books.portable import sweeps
from tests.books.portable.books import edited
from tests.books.portable.engine import BLANK, SKIP, calculate, evaluate
from tests.cases import CASES, same_cells
from xlfuncs import udfs
from xlfuncs.books.portable.library import native_functions
from xlfuncs.functions.catalogue import FUNCTIONS

TOLERANCE = 1e-8
NATIVE = {key: case for key, case in CASES.items() if case["function"] in native_functions()}
CENTRE = (100, 30, 180, 0.8, 20)
ROSTER = (100, 30, 180, 14, 20, 0.1, 300, 0, "service_level")
CLINIC = ("p_loss", 11, 0.25, 1, 3, "wait", 0.5, "auto", 6)
LIMITED = ("p_loss", 4, 2, "fixed(1)", 12, "hold", None, None, None)
NOT_NATIVE = ("all", "time_cdf", "mean_workload", "offered_wait_cdf", "mean_offered_wait")


def test_every_formula_of_the_report_is_native_and_swept():
    formulas = {name for name in FUNCTIONS if name.startswith(("ERLANG_", "P_SERVICE_"))}
    others = {"BUFFER_SIZE", "AGENTS_NEEDED", "STAFF_RESULT", "RENEGE_QUEUE", "SERVERS_NEEDED"}
    assert set(sweeps.DRAWS) == formulas | others
    assert set(native_functions()) == {*sweeps.DRAWS, "QUEUE_VERSION"}
    assert {case["function"] for case in NATIVE.values()} == set(sweeps.DRAWS)


@pytest.fixture(scope="module")
def reference_results():
    calls = [(case["function"], case["args"]) for case in NATIVE.values()]
    return dict(zip(NATIVE, evaluate(calls), strict=True))


def needs_the_add_in(case):
    names = (arg.name for arg in FUNCTIONS[case["function"]].args)
    call = {name: arg for name, arg in zip(names, case["args"], strict=False) if arg is not None}
    shares = call.get("measure") in ("p_service", "p_loss", "p_abandon") and "room" not in call
    if (
        shares
        and re.fullmatch(r"fixed\([^,]*\)", str(call["patience"]))
        and call.get("rule") != "aware"
    ):
        call |= {"patience": 1, "rule": "wait"}
    laws = any(isinstance(arg, str) and "(" in arg for arg in call.values())
    table = case["function"] == "STAFF_RESULT" and call.get("column") in (None, "note")
    return (
        laws
        or table
        or "redial" in call
        or "options" in call
        or call.get("rule", "wait") != "wait"
        or call.get("measure") in NOT_NATIVE
        or case["basis"] == "durations as text"
    )


@pytest.mark.parametrize("key", NATIVE)
def test_reference_case(key, reference_results):
    case, got = NATIVE[key], reference_results[key]
    expected = "#NUM!" if needs_the_add_in(case) else case.get("error") or case["expected"]
    assert same_cells(got, expected, TOLERANCE, sweeps.TINY), (case, got)


@pytest.mark.parametrize("name", precise.SWEEPS)
def test_against_high_precision(name):
    draws = precise.cases(name, 3)
    expected = [float(precise.SWEEPS[name][1](*draw)) for draw in draws]
    got = evaluate([(name.upper(), draw) for draw in draws])
    assert got == pytest.approx(expected, rel=TOLERANCE, abs=sweeps.TINY)


@pytest.fixture(scope="module")
def strict_book(tmp_path_factory):
    """The blank workbook with Excel's EXP, which fails on overflow and has no subnormal results.

    IronCalc goes on with infinity, which a later division can turn into a number.
    """
    strict = (
        '<definedName name="strict.exp">_xlfn.LAMBDA(_xlpm.power,'
        "IF(_xlpm.power&gt;709.78,#NUM!,IF(_xlpm.power&lt;-708.39,0,EXP(_xlpm.power))))"
        "</definedName></definedNames>"
    )
    path = tmp_path_factory.mktemp("strict") / "blank.xlsx"
    changes = ("EXP(", "strict.exp("), ("</definedNames>", strict)
    path.write_bytes(edited(BLANK.read_bytes(), "xl/workbook.xml", *changes))
    return path


@pytest.mark.parametrize("name", sweeps.DRAWS)
def test_sweep_of_the_domain(name, strict_book):
    full = 12 if name == "BUFFER_SIZE" else 100
    for path, count in (strict_book, full // 3), (BLANK, full):
        found = sweeps.errors(name, count, path)
        assert found[0][0] <= TOLERANCE, found[0]
        assert sum(isinstance(got, float) for _, _, got, _ in found) > 0.7 * count
    if FUNCTIONS[name].args[1].name == "servers":
        assert sum(draw[1] >= 1000 for _, draw, _, _ in found) >= 10


def _edges():
    """A call on an edge of the domain, the place of an argument, and a value just past the edge."""
    yield "ERLANG_LOSS", (1e9, 5), 0, 1.001e9
    yield "ERLANG_LOSS", (1e6, 1e6), 1, 1e6 + 1
    yield "ERLANG_LOSS", (2, 0), 1, -1e-20
    yield "ERLANG_DELAY", (4.999999, 5), 0, 5
    yield "ERLANG_DELAY", (4.2, 5), 1, 4.9
    yield "ERLANG_DELAY", (999_000, 1e6), 1, 1e6 + 1
    for model in ("DET", "DETHOLD", "EXPWAIT", "EXPHOLD"):
        name = f"P_SERVICE_{model}"
        yield name, (1e9, 5, 1), 0, 1.001e9
        yield name, (0, 5, 1), 0, -1e-20
        yield name, (2, 1, 1), 1, 0.999
        yield name, (1e6, 1e6, 1), 1, 1e6 + 1
        yield name, (5, 5, 1e6), 2, 1.001e6
        yield name, (5, 5, 0), 2, -1e-20
        yield name, (5, 5, 1e3, 1e-3), 3, 0.999e-3
        yield name, (5, 5, 0, 1), 3, 0
    yield "P_SERVICE_BOOTS", (5 - 1e-12, 5, 1, 1), 0, 5
    yield "P_SERVICE_BOOTS", (999_000, 1e6, 1, 0), 1, 1e6 + 1
    yield "P_SERVICE_BOOTS", (4, 5, 100, 1), 2, 100.1
    yield "P_SERVICE_BOOTS", (4, 5, 0, 1e6), 3, 1.001e6
    for model in ("MD1", "MD1HOLD", "MD1AWARE", "AWARE", "MEK1", "MEK1HOLD", "TWOMOMENT"):
        name, shape = f"P_SERVICE_{model}", (1,) * model.startswith(("MEK", "TWO"))
        yield name, (500, *shape, 2), 0, 500.1
        yield name, (1, *shape, 1e6), 1 + len(shape), 1.001e6
    for name in ("P_SERVICE_MEK1", "P_SERVICE_MEK1HOLD"):
        yield name, (1, 200, 2), 1, 201
        yield name, (1, 1, 2), 1, 0
        yield name, (1, 2, 2), 1, 2.001
    yield "P_SERVICE_TWOMOMENT", (0.01, 10, 1), 1, 10.1
    yield "P_SERVICE_TWOMOMENT", (0.9, 2, 1), 1, 9  # a result below 0
    yield "BUFFER_SIZE", (0.999, 1, 0.01), 0, 0.9991
    yield "BUFFER_SIZE", (0.8, 10, 0.01), 1, 10.1
    yield "BUFFER_SIZE", (0.8, 1, 1e-15), 2, 0.9e-15
    yield "BUFFER_SIZE", (0.8, 1, 0.999), 2, 0.9991
    yield "BUFFER_SIZE", (0.5, 1, 0.9), 1, 2  # a result below 0
    yield "BUFFER_SIZE", (0.999, 3.07, 0.001), 1, 3.09  # a tenth of the result for cv 0
    yield "AGENTS_NEEDED", (1e6, *CENTRE[1:]), 0, 1_000_001
    yield "AGENTS_NEEDED", (100, 30, 180, 0.01, 20), 3, 0.0099
    yield "AGENTS_NEEDED", (100, 30, 180, 0.999999, 20), 3, 0.9999991
    yield "AGENTS_NEEDED", CENTRE, 2, "3 min"
    yield "AGENTS_NEEDED", (*CENTRE, 0.2), 5, 0.199
    yield "AGENTS_NEEDED", (*CENTRE, None, None, 180e6), 7, 181e6
    yield "AGENTS_NEEDED", (*CENTRE, None, None, "never"), 7, "fixed(60)"
    yield "AGENTS_NEEDED", (*CENTRE, None, None, 60, 1e-6), 8, 0.9e-6
    yield "AGENTS_NEEDED", (*CENTRE, None, None, 60, None, 0), 9, 0.01
    yield "AGENTS_NEEDED", (*CENTRE, *[None] * 5, " "), 10, "room=2"
    for name, start in (("AGENTS_NEEDED", (*CENTRE, *[None] * 5)), ("STAFF_RESULT", ROSTER)):
        usual = [["level", "offered"], ["Max ASA", None], [None, None], ["forecast_error", 0]]
        yield name, (*start, usual), len(start), [*usual, ["concurrency", 2]]
        yield name, (*start, usual), len(start), [*usual, ["no_such_option", None]]
    yield "STAFF_RESULT", ROSTER, 3, 100_001
    yield "STAFF_RESULT", ROSTER, 7, 0.01
    yield "STAFF_RESULT", ROSTER, 8, "note"
    yield "STAFF_RESULT", ROSTER, 8, None
    for place, past in (2, "fixed(0.25)"), (3, "gamma(1,2)"), (4, 100_001), (5, "hold"), (8, 0.5):
        yield "RENEGE_QUEUE", CLINIC, place, past
    for measure in NOT_NATIVE:
        yield "RENEGE_QUEUE", CLINIC, 0, measure
    yield "RENEGE_QUEUE", ("wait_quantile", *CLINIC[1:6], 0.9999), 6, 0.99991
    yield "RENEGE_QUEUE", ("p_blocked", 4, 1, "never", 3, None, None, None, 1e5), 8, 100_001
    yield "RENEGE_QUEUE", ("mean_wait", 2.999, 1, "never", 3, "aware"), 1, 3
    yield "RENEGE_QUEUE", ("Mean Time", 0, 2, 3, 1), 1, -1
    for place, past in (0, "p_wait"), (3, "fixed(2.1E6)"), (3, "fixed(1,5)"), (5, "aware"), (8, 9):
        yield "RENEGE_QUEUE", LIMITED, place, past
    yield "SERVERS_NEEDED", ("p_loss", 0.01, 4, 2, "fixed(1)"), 0, "mean_wait"
    yield "SERVERS_NEEDED", ("p_service", 0.9, 4, 2, " FIXED( 6 ) ", "hold"), 5, "aware"
    yield "SERVERS_NEEDED", ("p_loss", 1e-9, 11, 0.25, 1), 1, 0.9e-9
    yield "SERVERS_NEEDED", ("p_service", 0.999999, 11, 0.25, 1), 1, 0.9999991
    yield "SERVERS_NEEDED", ("p_loss", 0.1, 0, 0.25, 1), 0, "mean_time"


def test_each_edge_of_each_domain():
    edges = list(_edges())
    inside = evaluate([(name, call) for name, call, _, _ in edges])
    outside = evaluate([(n, (*call[:at], past, *call[at + 1 :])) for n, call, at, past in edges])
    assert {name for name, *_ in edges} == set(sweeps.DRAWS)
    for edge, on, past in zip(edges, inside, outside, strict=True):
        expected = getattr(udfs, edge[0])(*edge[1])
        assert isinstance(expected, float), edge
        assert same_cells(on, expected, TOLERANCE, sweeps.TINY), (edge, on, expected)
        assert past == "#NUM!", edge


@pytest.mark.parametrize(
    ("name", "good"),
    [
        ("P_SERVICE_DET", (2, 3, 1, 1)),
        ("AGENTS_NEEDED", (*CENTRE, 0.9, 0.3, 120, 0.05, 0)),
        ("STAFF_RESULT", ROSTER),
        ("RENEGE_QUEUE", CLINIC),
        ("RENEGE_QUEUE", LIMITED[:7]),
        ("SERVERS_NEEDED", ("mean_wait", 0.1, 11, 0.25, 1, "wait", 0.5, 6)),
    ],
)
def test_an_odd_cell_gives_the_python_result_or_an_error(name, good):
    odd = [None, "", " ", True, "#N/A", -1, 0, 1e-20, 0.01, 0.04, 0.5, 1, 80, 100, 101, 1e13]
    odd += ["abc", " 2 ", "2,5", "2.500", "1e1", "50 %", "150%", "5%5", "1 0", "1/2", "1:30", "$2"]
    calls = [(*good[:at], cell, *good[at + 1 :]) for at in range(len(good)) for cell in odd]
    got = evaluate([(name, call) for call in calls])
    for call, result in zip(calls, got, strict=True):
        if result not in ("#NUM!", "#VALUE!") or "#N/A" in call:
            slack = TOLERANCE * sweeps.SMALLEST.get(name, 0)
            assert same_cells(result, getattr(udfs, name)(*call), TOLERANCE, slack), (call, result)
    assert sum(isinstance(result, float) for result in got) > len(calls) / 4


def test_a_skipped_argument_is_blank():
    skipped, spread = evaluate(
        [
            ("AGENTS_NEEDED", (*CENTRE, SKIP, SKIP, 300)),
            ("AGENTS_NEEDED", ([[100], [0]], *CENTRE[1:], SKIP, [[0, 0.3]])),
        ]
    )
    assert skipped == 13
    assert spread == [[14, 19], [0, 0]]


def test_a_result_follows_its_inputs():
    load, result = ("Work", 10, 1), ("Work", 10, 2)
    rounds = calculate(
        BLANK, {load: 1, result: "=P_SERVICE_DET(A10,1,2)"}, {load: 2}, {load: -2}, {load: None}
    )
    # M/M/1 with a fixed limit T on the wait loses r p e^((r-1)T), where p is the chance of idling.
    expected = [3 / 4, 1 - math.exp(2) / (2 * math.exp(2) - 0.5), "#NUM!", ""]
    assert same_cells([values[result] for values in rounds], expected, TOLERANCE)
