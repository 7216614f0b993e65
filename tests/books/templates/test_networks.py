"""The templates of networks, as stored and as typed over."""

from pathlib import Path

import openpyxl
import pytest

import xlfuncs
from xlfuncs.testing import calculate

FOLDER = Path(__file__).parents[3] / "workbooks"


def typed_over(name, rows, width, height):
    blank = [[None] * width] * (height - len(rows))
    return {name: [[*row, *[None] * (width - len(row))] for row in rows] + blank}


def test_the_recommendations():
    layers = openpyxl.load_workbook(FOLDER / "layers.xlsx", data_only=True)["Layers"]
    assert layers["A2"].value.startswith("Choose 4 outer, 4 middle and 2 inner channels")
    network = openpyxl.load_workbook(FOLDER / "network.xlsx", data_only=True)["Network"]
    assert network["A2"].value.startswith("Add servers for the queue minor, around 20:00")


def test_the_network_typed_over_with_one_queue_and_two_periods():
    inputs = {
        **typed_over("queues", [["name", "service", "patience"], ["desk", 1, 2]], 15, 13),
        **typed_over("pools", [["name", "servers"], ["desk", 3]], 3, 9),
        **typed_over("periods", [["length", "arrivals desk"], [4, 1], [2, 3]], 9, 25),
    }
    results = calculate(FOLDER / "network.xlsx", inputs | {"loss_allowed": 0.2})
    true = xlfuncs.queue_over_time("p_loss", [4, 2], [1, 3], 1, 2, 3, start="repeat")
    assert results["worst_loss"] == pytest.approx(true[1])
    assert results["recommendation"].startswith("Keep these servers")
    assert results["status"].startswith("OK")
    inputs["queues"][1][1] = "one"
    spoiled = calculate(FOLDER / "network.xlsx", inputs)
    assert spoiled["remark"].startswith("Row 1 (desk), column service")
    assert spoiled["status"].startswith("CHECK")


def test_layers_with_one_fixed_layer_and_no_time_to_wait():
    """It is then Erlang's loss system: 2 erlangs on 5 channels lose 3.67%, and on 6, 1.21%."""
    sheet = {"Inputs!B17:I19": [[None, 1, 99, 1, 0.5, 1, 0, 0], *[[0, 1, 1, 1, 1, 1, 0, 0]] * 2]}
    results = calculate(FOLDER / "layers.xlsx", sheet | {"Inputs!C10:C11": [[1], [1]]})
    assert results["stream_mix"] == [[6], [0], [0]]
    assert results["stream_leaks"][0][0] == pytest.approx(xlfuncs.erlang_loss(2, 6), rel=0.03)
    assert results["recommendation"].startswith("Choose 6 outer, 0 middle and 0 inner")
