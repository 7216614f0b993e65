"""No simulated answer looks better than it is, and no negligible one is refused."""

import numpy as np
import pytest

import xlfuncs
from tests import exact
from xlfuncs import udfs
from xlfuncs.queueing.simulation import run


def rows(table):
    return {name: rest for name, *rest in table[1:]}


def test_a_noisy_value_is_run_longer():
    """The usual run gives 114 ± 40.

    Close to saturation three servers wait as one that is three times as fast: 0.99 × 5/(6 × 0.01)
    = 82.5, less a term of order 1.
    """
    args = "mean_wait", 2.97, "lognormal(1,2)", "never", 3
    assert xlfuncs.queue_simulate(*args) == pytest.approx(81, rel=0.15)
    assert "run longer" in udfs.QUEUE_EXPLAIN("QUEUE_SIMULATE", *args)


def test_a_value_that_stays_noisy_is_refused_unless_the_length_was_chosen(monkeypatch):
    monkeypatch.setattr(run, "_LONGEST", 2**20)
    args = "mean_wait", 0.5, "lognormal(1,9)", "never", 1
    with pytest.raises(xlfuncs.DomainError, match=r"Even the longest run .* ± "):
        xlfuncs.queue_simulate(*args)
    assert xlfuncs.queue_simulate(*args, customers=2**20) > 0


@pytest.mark.parametrize(
    "law", ["lognormal(1,5)", "lognormal(1,10)", "lognormal(1,20)", "hyperexp(1,300)"]
)
def test_heavy_tails_are_covered_or_refused(law):
    sd = float(law.partition(",")[2][:-1])
    true = {"mean_wait": (1 + sd**2) / 2, "p_wait": 0.5}  # Pollaczek and Khinchine
    args = "all", 0.5, law, "never", 1, None, None, None, 300_000
    tables = [udfs.QUEUE_SIMULATE(*args, seed) for seed in range(1, 21)]
    for name, value in true.items():
        found = [rows(table)[name] for table in tables if table != "#NUM!"]
        missed = [row for row in found if row[0] != "#NUM!" and abs(row[0] - value) > row[1]]
        assert len(missed) <= 2, (name, missed)
        assert sd > 5 or "#NUM!" not in [row[0] for row in found]


def test_a_negligible_value_comes_with_a_bound_that_holds():
    args = 0.5, 180, "fixed(120)", 110
    value, bound, method = rows(udfs.QUEUE_SIMULATE("all", *args))["p_loss"]
    assert value <= bound < 1e-4
    assert float(exact.det(90, 110, 120 / 180)[1]) < bound
    assert "upper bound" in method
    assert udfs.QUEUE_SIMULATE("p_loss", *args) == value
    assert f"below {bound:.2g}" in udfs.QUEUE_EXPLAIN("QUEUE_SIMULATE", "p_loss", *args)


def test_a_curve_runs_on_where_staffing_is_ample():
    for measure in ("p_loss", "mean_wait"):
        curve = xlfuncs.queue_simulate(measure, 0.5, "lognormal(180,120)", "fixed(120)", [110, 200])
        assert curve[0] >= curve[1] == 0


def test_the_bound_on_a_wait_is_in_its_unit():
    minutes, seconds = (
        rows(udfs.QUEUE_SIMULATE("all", 1 / unit, f"fixed({unit})", unit, 40))["mean_wait"][1]
        for unit in (1, 60)
    )
    assert seconds == pytest.approx(60 * minutes)


def test_a_day_of_simulated_searches_is_one_call(monkeypatch):
    monkeypatch.setattr("xlfuncs.functions.topics.backwards.servers_needed", lambda *_: 1.0)
    for rates in (np.full(48, 0.1), np.linspace(1, 50, 48)):
        found = xlfuncs.servers_needed("p_loss", 0.02, rates, "lognormal(3,2)", "gamma(4,3)")
        assert len(found) == 48


def test_a_range_on_several_cores_gives_what_its_cells_give():
    def ask(rate):
        run.simulate.cache_clear()
        return xlfuncs.queue_simulate("mean_wait", rate, 1, 2, 2, order="edf", customers=300_000)

    rates = [1.0, 1.5, 2.0, 2.5]
    assert ask(rates).tolist() == [ask(rate) for rate in rates]
