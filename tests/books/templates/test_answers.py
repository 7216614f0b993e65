"""Answers that once misled, against a plain simulation that shares no code with xlfuncs."""

import heapq
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from xlfuncs.testing import calculate

FOLDER = Path(__file__).parents[3] / "workbooks"
CUSTOMERS = 400_000


def share_served(rate, services, servers, limit, *, must_finish=False):
    """Customers join only if they can start, or finish, within the limit."""
    arrivals = np.random.default_rng(1).exponential(1 / rate, len(services)).cumsum()
    free, served = [0.0] * servers, 0
    for now, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        start = max(free[0], now)
        if start - now + service * must_finish <= limit:
            heapq.heapreplace(free, start + service)
            served += 1
    return served / len(services)


@pytest.mark.parametrize("cv", [3, 4])
def test_the_report_hides_approximations_out_of_their_range(cv):
    results = calculate(FOLDER / "report.xlsx", {"cv": cv})
    assert results["status"].startswith("CHECK: the approximations")
    rows = results["Calculator!A1:B50"]
    shown = [value for label, value in rows if "(approximate)" in str(label)]
    assert shown == ["cv too high"] * 3
    services = np.random.default_rng(2).gamma(cv**-2, 2 * cv**2, CUSTOMERS)
    assert results["gamma_served"] == pytest.approx(share_served(0.4, services, 1, 4), abs=0.01)


def test_the_report_can_be_found_in_and_printed():
    book = openpyxl.load_workbook(FOLDER / "report.xlsx", data_only=True)
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[2:]]
    for number, section in enumerate((2, 2, 2, 2, 3, 4, 5, 5, 6, 6), 1):
        sheet = book[f"Figure {number}"]
        words = " ".join(str(cell.value) for cell in sheet["A"][:9])
        assert f"section {section} of the report" in words
        assert ("Corrected here" in words) == (number in (4, 7, 8))
        for page_break in sheet.row_breaks.brk:
            assert not isinstance(sheet.cell(page_break.id + 1, 1).value, int | float)
    assert book["Figure 4"].row_breaks.brk
    assert book["Figure 2"].print_title_rows


def test_surveillance_shows_restricted_access_for_the_team():
    results = calculate(FOLDER / "surveillance.xlsx")
    services = np.random.default_rng(3).exponential(30, CUSTOMERS)
    simulated = share_served(5 / 60, services, 3, 60, must_finish=True)
    assert results["restricted"] == pytest.approx(simulated, abs=0.003)
    assert results["restricted"] > results["classified"] + 0.04
    (note,) = (row[3] for row in results["Surveillance!A1:D20"] if "If they skip" in str(row[0]))
    assert note == "Calculated, not simulated."


def test_surveillance_draws_teams_with_lognormal_times():
    results = calculate(FOLDER / "surveillance.xlsx", {"work_family": "lognormal", "work_cv": 1})
    (row,) = (row for row in results["Teams!A1:G60"] if row[0] == 1.5)
    services = 30 * np.random.default_rng(3).lognormal(-np.log(2) / 2, np.log(2) ** 0.5, CUSTOMERS)
    simulated = share_served(1.5 * 5 / 30, services, 5, 60, must_finish=True)
    assert row[4] == pytest.approx(simulated, abs=0.003)


def test_interception_with_fixed_engagement_times():
    results = calculate(FOLDER / "interception.xlsx", {"engage_family": "fixed"})
    simulated = 1 - share_served(4, np.full(CUSTOMERS, 2.0), 12, 1)
    assert results["leak"] == pytest.approx(simulated, abs=3e-4)
    (row,) = (row for row in results["Channels!A1:D30"] if row[0] == 12)
    assert row[1] == pytest.approx(results["leak"])
    assert results["status"].startswith("OK")


def test_a_general_queue_gives_the_method_beside_each_headline():
    def notes(inputs):
        rows = calculate(FOLDER / "general-queue.xlsx", inputs)["Queue!A1:D30"]
        return [row[3] for row in rows if row[0] in ("Lost", "Served in time", "Mean wait")]

    assert notes({}) == ["Calculated, not simulated."] * 3
    simulated = notes({"service_family": "fixed", "gap_family": "fixed", "gap_mean": 0.45})
    assert [bool(re.match(r"± [0-9.]+.*by simulation", note)) for note in simulated] == [True] * 3
