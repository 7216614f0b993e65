"""The sheets Uncertainty and Cost, against quadrature and a search of every number."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import xlfuncs
from xlfuncs.books.templates import all_templates
from xlfuncs.testing import calculate

FOLDER = Path(__file__).parents[3] / "workbooks"
INTERCEPTION = FOLDER / "interception.xlsx"


def grid(*ranges, points=40):
    return np.meshgrid(*(a + (b - a) * (np.arange(points) + 0.5) / points for a, b in ranges))


def leak(rate, engage, start, channels):
    return 1 - xlfuncs.p_service_det(np.multiply(rate, engage), channels, start, engage)


def test_interception_with_inputs_uncertain_by_a_quarter():
    results, cases = calculate(INTERCEPTION), grid((3, 5), (1.5, 2.5), (0.75, 1.25))
    leaks = leak(*cases, 12)
    assert results["mean_loss"] == pytest.approx(leaks.mean(), rel=0.005)
    assert results["high_loss"] == pytest.approx(np.quantile(leaks, 0.95), rel=0.04)
    chances = {c: np.mean(leak(*cases, c) <= 0.01) for c in range(7, 20)}
    shown = {row[0]: row[1] for row in results["Uncertainty!A50:B80"] if row[0] in chances}
    assert shown == pytest.approx(chances, abs=0.025)
    assert results["servers_to_be_sure"] == min(c for c in chances if chances[c] >= 0.95) == 15
    sentence = "It takes 12 channels to keep the leak under 1%; 15 if you want to be 95% sure."
    assert results["Interception!A3"] == sentence
    swings = leak([5, 4, 4], [2, 2.5, 2], [1, 1, 0.75], 12) - leak(
        [3, 4, 4], [2, 1.5, 2], [1, 1, 1.25], 12
    )
    assert np.ravel(results["effects"]) == pytest.approx([*swings, 0])
    assert results["inputs_by_effect"][0][0] == "Minutes to engage"


def test_failed_engagements_can_put_the_confidence_out_of_reach():
    results = calculate(INTERCEPTION, {"success_low": 0.98})
    assert results["Interception!A3"].endswith("; no number makes you 95% sure.")
    assert results["status"].startswith("OK")
    assert "no number of channels is enough" in results["uncertainty_status"]


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"target_rate_high": 3.5}, "must lie between"),
        ({"time_to_start_low": None}, "must lie between"),
        ({"cases_wanted": 5}, "too few cases"),
    ],
)
def test_no_confidence_is_claimed_without_grounds(inputs, reason):
    results = calculate(INTERCEPTION, inputs)
    assert results["Interception!A3"] == "It takes 12 channels to keep the leak under 1%."
    assert reason in results["uncertainty_status"]


def test_surveillance_with_peaked_ranges():
    rng = np.random.default_rng(1)
    rate, work, view = (
        rng.triangular(*t, 50_000) for t in ((2, 5, 6.25), (27, 30, 33), (54, 60, 66))
    )
    shares = xlfuncs.p_service_dethold(rate / 60 * work, 3, view, work)
    results = calculate(
        FOLDER / "surveillance.xlsx", {"range_shape": "peaked", "track_rate_low": 2}
    )
    assert results["mean_loss"] == pytest.approx(1 - shares.mean(), rel=0.005)
    assert results["chance_met"] == pytest.approx(np.mean(shares >= 0.8), abs=0.025)


def test_a_general_queue_scales_each_spread_with_its_mean():
    gap, service, patience = grid((0.375, 0.625), (3.75, 6.25), (3, 5), points=8)
    laws = xlfuncs.queue_law("lognormal", patience, 0.75 * patience)
    losses = xlfuncs.renege_queue("p_loss", 1 / gap, service, laws, 10)
    results = calculate(FOLDER / "general-queue.xlsx", {"server_cost": 20, "loss_cost": 5})
    assert results["mean_loss"] == pytest.approx(losses.mean(), rel=0.01)
    servers = np.arange(1, 40)
    costs = 20 * servers + 600 * xlfuncs.renege_queue("p_loss", 2, 5, "lognormal(4,3)", servers)
    assert results["least_cost"] == pytest.approx(costs.min())
    assert results["Queue!A2"].endswith(f"The cheapest number is {servers[costs.argmin()]}.")


@pytest.mark.parametrize(
    ("book", "rate", "loss_cost"),
    [
        ("portable/interception", 4, 500),
        *(("interception", *case) for case in [(4, 0.01), (0.1, 1e6), (400, 20)]),
    ],
)
def test_the_cheapest_number(book, rate, loss_cost):
    inputs = {"target_rate": rate, "server_cost": 100, "loss_cost": loss_cost}
    inputs |= {} if "portable" in book else {"cases_wanted": 0}
    results, channels = calculate(FOLDER / f"{book}.xlsx", inputs), np.arange(1, 1200)
    costs = 100 * channels + loss_cost * 60 * rate * leak(rate, 2, 1, channels)
    assert results["cheapest_servers"] == channels[costs.argmin()]
    assert results["your_cost"] == pytest.approx(costs[11])


@pytest.mark.parametrize("name", sorted(set(all_templates()) - {"self-check"}))
def test_a_template_opens_with_its_answer(name):
    book = openpyxl.load_workbook(FOLDER / f"{name}.xlsx")
    stored = openpyxl.load_workbook(FOLDER / f"{name}.xlsx", data_only=True)
    sheet = "Calculator" if name == "report" else book.sheetnames[1]
    (cell,) = (cell for cell in book[sheet]["A"][1:3] if cell.data_type == "f" and cell.font.bold)
    sentence = stored[sheet][cell.coordinate].value
    assert sentence.endswith(".")
    assert any(letter.isdigit() for letter in sentence)
