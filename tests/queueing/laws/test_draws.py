"""Draws for uncertain inputs, against quadrature over SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats

import xlfuncs
from xlfuncs import udfs

INPUTS = {
    "uniform(3,5)": stats.uniform(3, 2),
    "uniform(1.5,2.5)": stats.uniform(1.5, 1),
    "triangular(3,4,6)": stats.triang(1 / 3, 3, 3),
    "triangular(1.5,2,3)": stats.triang(1 / 3, 1.5, 1.5),
    "gamma(4,1)": stats.gamma(16, scale=0.25),
    "erlang(2,25)": stats.gamma(25, scale=0.08),
    "lognormal(4,1)": stats.lognorm(np.log(17 / 16) ** 0.5, scale=4 / (17 / 16) ** 0.5),
}
SHARES = [0.05, 0.25, 0.5, 0.75, 0.95]


def midpoints(text, count):
    return INPUTS[text].ppf((np.arange(count) + 0.5) / count)


def summary(values):
    return [np.mean(values), *np.quantile(values, SHARES)]


@pytest.mark.parametrize("text", INPUTS)
@pytest.mark.parametrize("number", [1, 2, 50])
def test_each_column_follows_its_law(text, number):
    expected = [INPUTS[text].mean(), *INPUTS[text].ppf(SHARES)]
    assert summary(xlfuncs.law_draws(text, 256, number)) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("rate", "time"),
    [
        ("uniform(3,5)", "uniform(1.5,2.5)"),
        ("triangular(3,4,6)", "triangular(1.5,2,3)"),
        ("gamma(4,1)", "erlang(2,25)"),
        ("lognormal(4,1)", "uniform(1.5,2.5)"),
    ],
)
@pytest.mark.parametrize("measure", ["p_service", "mean_present", "utilisation"])
def test_results_of_256_draws_agree_with_quadrature(rate, time, measure):
    grid = xlfuncs.renege_queue(measure, midpoints(rate, 300)[:, None], midpoints(time, 300), 1, 10)
    rates, times = xlfuncs.law_draws(rate, 256, 1), xlfuncs.law_draws(time, 256, 2)
    found = xlfuncs.renege_queue(measure, rates, times, 1, 10)
    assert summary(found) == pytest.approx(summary(grid), rel=0.02)


def test_the_mean_of_a_small_loss_agrees_with_quadrature():
    """Its quantiles need more draws, since it runs over three orders of magnitude."""
    laws = "triangular(3,4,6)", "uniform(1.5,2.5)"
    loads = np.outer(*(midpoints(law, 300) for law in laws))
    drawn = xlfuncs.law_draws(laws[0], 256, 1) * xlfuncs.law_draws(laws[1], 256, 2)
    expected = 1 - xlfuncs.p_service_det(loads, 12, 0.5).mean()
    assert 1 - xlfuncs.p_service_det(drawn, 12, 0.5).mean() == pytest.approx(expected, rel=0.02)


def test_columns_are_independent_unless_they_share_a_number():
    columns = [xlfuncs.law_draws("uniform(0,1)", 256, number) for number in range(1, 51)]
    links = np.abs(np.corrcoef(columns) - np.eye(50))
    assert links[:20, :20].max() < 0.06
    assert links.max() < 0.2
    assert xlfuncs.law_draws("exp(1)", 256, 7) == pytest.approx(-np.log1p(-columns[6]))
    assert list(xlfuncs.law_draws("uniform(0,1)", 100, 7)) == list(columns[6][:100])


def test_the_values_that_workbooks_store_do_not_change():
    assert list(xlfuncs.law_draws("uniform(0,1)", 2, 50)) == pytest.approx(
        [0.6251657377, 0.4741578368], abs=1e-9
    )


@pytest.mark.parametrize(
    ("name", "args", "result"),
    [
        ("LAW_DRAWS", (4, 2), [[4], [4]]),
        ("LAW_DRAWS", (-1.5, 1), -1.5),
        ("LAW_DRAWS", ("triangular(2,2,2)", 2), [[2], [2]]),
        ("LAW_DRAWS", ("exp(1,never=0.1)", 2), "#NUM!"),
        ("LAW_DRAWS", ("poisson(3)", 2), "#VALUE!"),
        ("LAW_DRAWS", ("exp(1)", 0), "#NUM!"),
        ("LAW_DRAWS", ("exp(1)", 2, 51), "#NUM!"),
        ("LAW_DRAWS", ([["exp(1)", "exp(2)"]], 2), "#VALUE!"),
        ("LAW_DRAWS", ("triangular(1,3,2)", 2), "#NUM!"),
        ("QUEUE_LAW", ("triangular", 1, 2.5, None, 4), "triangular(1,2.5,4)"),
        ("QUEUE_LAW", ("triangular", 1, 2, 0.1, 4), "triangular(1,2,4,never=0.1)"),
        ("QUEUE_LAW", ("triangular", 0.1, 0.2, 0.4), "#VALUE!"),
        ("QUEUE_LAW", ("triangular", 1, 2, 4), "#VALUE!"),
        ("QUEUE_LAW", ("uniform", 1, 2, 0, 4), "#VALUE!"),
        ("QUEUE_LAW", ("uniform", 1, 2, 4), "#NUM!"),
    ],
)
def test_plain_and_faulty_calls(name, args, result):
    assert getattr(udfs, name)(*args) == result
