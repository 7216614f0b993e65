"""The committed workbooks: fresh, right, and built by the rules. openpyxl reads them."""

import io
import math
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.stats import poisson

import xlfuncs
from tests import exact
from tests.queueing.models.over_time.dense import Dense
from tools.generate import workbook_builders
from xlfuncs.books.portable.calls import calls_in
from xlfuncs.books.templates import all_templates
from xlfuncs.testing import calculate, check

FOLDER = Path(__file__).parents[3] / "workbooks"
BUILDERS = workbook_builders()
STORED = re.compile(r"<(?:c:)?v>([^<]*)</(?:c:)?v>")


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name).decode() for name in package.namelist()}


def test_the_folder_holds_just_the_generated_books():
    found = {path.relative_to(FOLDER).with_suffix("").as_posix() for path in FOLDER.rglob("*.xlsx")}
    assert found == set(BUILDERS)


@pytest.mark.parametrize("name", BUILDERS)
def test_the_book_is_fresh(name):
    """Stored values may differ in their last digits between machines; the check compares those."""
    old, new = parts((FOLDER / f"{name}.xlsx").read_bytes()), parts(BUILDERS[name]())
    assert list(old) == list(new)
    for part in old:
        before, after = STORED.split(old[part]), STORED.split(new[part])
        assert before[::2] == after[::2], f"{part}: run python -m tools.generate"
        for a, b in zip(before[1::2], after[1::2], strict=True):
            assert a == b or math.isclose(float(a), float(b), rel_tol=1e-9, abs_tol=1e-12), part


@pytest.mark.release
@pytest.mark.parametrize("name", BUILDERS)
def test_the_book_passes_the_check(name):
    report = check(FOLDER / f"{name}.xlsx")
    assert report.passed, report
    assert not report.errors, report


@pytest.mark.parametrize("name", all_templates())
def test_a_template_needs_nothing_newer_than_excel_2016(name):
    """Every function since Excel 2007 is stored with a prefix. IFNA came with 2013."""
    stored = "".join(parts((FOLDER / f"{name}.xlsx").read_bytes()).values())
    assert set(re.findall(r"_xlfn\.([\w.]+)", stored)) <= {"IFNA"}


@pytest.mark.parametrize("name", all_templates())
def test_the_rules_for_templates(name):
    book = openpyxl.load_workbook(FOLDER / f"{name}.xlsx")
    assert book.sheetnames[0] == "About"
    for sheet in book:
        assert sheet["A1"].value
        assert not sheet.merged_cells.ranges
        assert not sheet.protection.sheet
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        rules = sheet.data_validations.dataValidation
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            text = str(getattr(cell.value, "text", cell.value))
            if text.startswith("=") and calls_in(text):  # all that Repair can enter in Excel 2019
                assert len(text) <= 255, cell
            # A status may turn an error into CHECK, and an endless wait is put in words.
            if text.endswith(('or a cell has an error.")', '"no limit"),"")')):
                text = text.replace("IFERROR", "", 1)
            assert not (text.startswith("=") and re.search(r"OFFSET|INDIRECT|IFERROR|,,", text))
            if sheet.title != "About" and cell.fill.fgColor.rgb == "FFFFF9DB":
                assert any(cell.coordinate in rule.sqref for rule in rules), cell
        assert all(chart.x_axis.title and chart.y_axis.title for chart in sheet._charts)
    for part, text in parts((FOLDER / f"{name}.xlsx").read_bytes()).items():
        if re.fullmatch(r"xl/drawings/drawing\d+\.xml", part):
            assert text.count("<xdr:cNvPr") == text.count(' descr="')


def stored(name):
    book = openpyxl.load_workbook(FOLDER / f"{name}.xlsx", data_only=True)

    def value(defined):
        ((sheet, place),) = book.defined_names[defined].destinations
        found = book[sheet][place.replace("$", "")]
        return [[c.value for c in row] for row in found] if ":" in place else found.value

    return book, value


def test_interception():
    book, value = stored("interception")
    assert value("leak") == pytest.approx(0.00639, abs=5e-6)
    assert value("status").startswith("OK")
    sheet = book["Interception"]
    assert [row[2].value for row in sheet[sheet.tables["by_model"].ref][1:]] == [12, 14, 15]
    eleven = calculate(FOLDER / "interception.xlsx", {"channels": 11})
    assert eleven["leak"] == pytest.approx(0.0155, abs=5e-5)
    assert eleven["status"].startswith("CHECK")


def test_one_raid_needs_fewer_channels_than_a_stream():
    _, value = stored("interception")
    assert (value("burst_channels"), value("stream_channels")) == (9, 12)
    assert value("burst_curves")[2] == pytest.approx([8, 0.0166, 0.1213], abs=3e-4)
    at_once = calculate(FOLDER / "interception.xlsx", {"burst_window": 0, "channels": 14})
    # The starts within the limit are Poisson with mean 7, and six targets wait for one.
    assert at_once["burst_clean"] == pytest.approx(poisson.sf(5, 7))
    late = {c: poisson.cdf(range(20 - c), c / 2).sum() / 20 for c in range(1, 21)}
    assert at_once["burst_channels"] == min(c for c in late if late[c] <= 0.01)
    assert at_once["stream_channels"] == "none"
    assert at_once["burst_status"].startswith("CHECK: these channels leak")


def test_the_daily_cycle():
    _, value = stored("daily-cycle")
    arrivals, servers = (np.ravel(value(name)) for name in ("hourly_arrivals", "hourly_servers"))
    hours = [(1, rate, 1 / 3, int(count)) for rate, count in zip(arrivals, servers, strict=True)]
    small = calculate(FOLDER / "daily-cycle.xlsx", {"places": 2})
    true = Dense(hours, patience=2, room=2, start="repeat").measures(0.5)
    assert small["lost_a_day"] == pytest.approx(arrivals @ (1 - true["p_service"]))
    assert small["good_share"] == pytest.approx(arrivals @ true["service_level"] / sum(arrivals))
    steady = xlfuncs.renege_queue("mean_queue", arrivals, 1 / 3, 2, servers, room=15)
    assert np.ravel(value("steady_waiting")) == pytest.approx(steady)
    assert value("status").startswith("OK")


def test_a_day_with_a_closing_time_and_no_limit_on_places():
    nights = [[0]] * 8
    inputs = {"hourly_arrivals": nights + [[9]] * 16, "hourly_servers": nights + [[4]] * 16}
    closing = calculate(FOLDER / "daily-cycle.xlsx", inputs | {"places": None})
    assert closing["status"].startswith("OK")
    assert 0 < closing["lost_a_day"] < closing["arrived"]


def test_failed_engagements_add_to_the_leak():
    path = FOLDER / "interception.xlsx"
    poor = calculate(path, {"success": 0.9})
    assert poor["leak"] == pytest.approx(1 - 0.9 * float(exact.det(8, 12, 0.5)[0]))
    assert poor["channels_needed"] == "none"
    assert "failed engagements" in poor["status"]
    assert calculate(path, {"success": 0.995})["channels_needed"] == 13


def test_surveillance():
    _, value = stored("surveillance")
    assert value("classified") == pytest.approx(float(exact.dethold(2.5, 3, 2)[0]))


@pytest.mark.parametrize(
    ("table", "model", "parameters"),
    [
        ("figure_2", lambda r, c: 1 - exact.erlang_loss(r, c), [1, 2, 4, 8]),
        ("figure_3_chart_2", lambda r, t: exact.det(r, 4, t)[0], [0, 1, 10]),
        ("figure_4_chart_3", lambda r, t: exact.dethold(r, 3, t)[0], [0.5, 1, 2, 10]),
        ("figure_5_chart_1", lambda r, t: exact.expwait(r, 1, t)[0], [0.5, 1, 10]),
        ("figure_6_chart_2", lambda r, t: exact.exphold(r, 4, t)[0], [0.5, 1, 10]),
        ("figure_7_chart_3", lambda r, k: exact.mek1(r, k, 2)[0], [1, 2, 4]),
        ("figure_8_chart_4", lambda r, k: exact.mek1(r, k, 4)[1], [1, 2, 4]),
        ("figure_9_chart_1", lambda r, t: exact.aware(r, t)[0], [0.5]),
        ("figure_10_chart_2", lambda r, i: exact.md1(r, 2)[i], [2, 1]),
    ],
)
def test_the_figures_hold_the_right_curves(table, model, parameters):
    load, *shares = stored("report")[1](table)[13]
    expected = [float(model(load, parameter)) for parameter in parameters]
    assert shares[: len(expected)] == pytest.approx(expected, rel=1e-9)


def test_every_figure_has_a_chart():
    book, _ = stored("report")
    assert all(book[f"Figure {number}"]._charts for number in range(1, 11))
