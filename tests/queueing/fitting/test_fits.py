"""Known laws are recovered from simulated logs."""

import heapq
import re

import numpy as np
import pytest
from scipy import stats

import xlfuncs
from xlfuncs import udfs
from xlfuncs.queueing.laws.parse import patience_law, service_law

LAWS = {
    "exp": stats.expon(scale=150),
    "gamma": stats.gamma(3, scale=50),
    "lognormal": stats.lognorm(0.8, scale=110),
    "weibull": stats.weibull_min(0.7, scale=120),
}


def call_log(patience, count=20_000):
    """Each caller's wait, and whether it ended in hanging up, at three overloaded agents."""
    rng = np.random.default_rng(1)
    free, waits, abandoned = [0.0] * 3, [], []
    times, handles = np.cumsum(rng.exponential(40, count)), rng.exponential(180, count)
    for now, handle, limit in zip(times, handles, patience.rvs(count, rng), strict=True):
        offered = max(free[0] - now, 0)
        if offered <= limit:
            heapq.heapreplace(free, now + offered + handle)
        waits.append(min(offered, limit))
        abandoned.append(bool(offered > limit))
    return np.array(waits), abandoned


@pytest.mark.parametrize("family", LAWS)
def test_best_finds_the_family_and_its_parameters(family):
    times = LAWS[family].rvs(5000, np.random.default_rng(2))
    text = xlfuncs.fit_law(times)
    assert text.startswith(f"{family}(")
    assert service_law(text).mean == pytest.approx(times.mean(), rel=1e-5)
    assert service_law(text).sd == pytest.approx(LAWS[family].std(), rel=0.08)


@pytest.mark.parametrize("family", LAWS)
def test_patience_is_recovered_though_most_of_it_is_hidden(family):
    waits, abandoned = call_log(LAWS[family])
    assert waits[abandoned].mean() < 0.7 * LAWS[family].mean()  # the classic mistake
    text = xlfuncs.fit_patience(waits, abandoned, "best")
    assert text.startswith(f"{family}(")
    assert patience_law(text).mean == pytest.approx(LAWS[family].mean(), rel=0.06)


@pytest.mark.parametrize("family", LAWS)
def test_the_table_follows_the_true_patience(family):
    waits, abandoned = call_log(LAWS[family])
    text = xlfuncs.fit_patience(waits, abandoned)
    assert text.count(",") < 60
    times = np.linspace(1, np.quantile(waits, 0.98), 50)
    assert patience_law(text).tail(times) == pytest.approx(LAWS[family].sf(times), abs=0.02)
    assert patience_law(text).never == 0


def test_a_table_of_times_keeps_their_mean_and_shape():
    rng = np.random.default_rng(3)
    times = np.r_[rng.uniform(5, 15, 3000), rng.normal(300, 20, 7000)]
    law = service_law(xlfuncs.fit_law(times, "table"))
    assert law.mean == pytest.approx(times.mean(), rel=1e-4)
    assert law.tail(np.array([100.0, 300.0])) == pytest.approx([0.7, 0.35], abs=0.02)


@pytest.mark.parametrize("family", ["best", "table", "gamma", "lognormal", "weibull", "erlang"])
def test_the_unit_and_the_order_of_rows_do_not_matter(family):
    times = np.round(LAWS["gamma"].rvs(300, np.random.default_rng(4)))
    seconds, minutes = (service_law(xlfuncs.fit_law(t, family)) for t in (times, times[::-1] / 60))
    assert (seconds.mean, seconds.sd) == pytest.approx((60 * minutes.mean, 60 * minutes.sd), 1e-4)


@pytest.mark.parametrize(
    ("name", "args", "result"),
    [
        ("FIT_LAW", ([[5, None, 5, 5]],), "fixed(5)"),
        ("FIT_LAW", ([[5]],), "#NUM!"),
        ("FIT_LAW", ([[0, 0, 0]],), "#NUM!"),
        ("FIT_LAW", ([[5, -1, 7]],), "#NUM!"),
        ("FIT_LAW", ([[5, "seconds", 7]],), "#VALUE!"),
        ("FIT_LAW", ([[5, "#N/A", 7]],), "#N/A"),
        ("FIT_PATIENCE", ([[5, 6]], [[0, 0]]), "#NUM!"),
        ("FIT_PATIENCE", ([[5, 6]], [[1, 0, 1]]), "#VALUE!"),
        ("FIT_PATIENCE", ([[5, 6, 7]], [[1, None, 0]]), "#VALUE!"),
        ("FIT_PATIENCE", ([[5, None, 7]], [[True, None, False]], "exp"), "exp(12)"),
    ],
)
def test_scant_and_faulty_data(name, args, result):
    assert getattr(udfs, name)(*args) == result


def test_a_triangular_law_is_recovered():
    true = stats.triang(0.25, 20, 160)
    times = true.rvs(2000, np.random.default_rng(5))
    law = service_law(xlfuncs.fit_law(times, "triangular"))
    assert law.parameters == pytest.approx((20, 60, 180), abs=4)
    assert law.mean == pytest.approx(times.mean(), rel=1e-5)
    patience = patience_law(xlfuncs.fit_patience(*call_log(true, 5000), "triangular"))
    assert patience.parameters == pytest.approx((20, 60, 180), abs=6)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull"])
def test_censored_fits_agree_with_scipy(family):
    waits, abandoned = call_log(LAWS[family], 300)
    waits, abandoned = waits[waits > 0] / 100, np.array(abandoned)[waits > 0]
    data = stats.CensoredData.right_censored(waits, ~abandoned)
    expected = LAWS[family].dist(*LAWS[family].dist.fit(data, floc=0))
    law = patience_law(xlfuncs.fit_patience(waits, abandoned, family))
    assert (law.mean, law.sd) == pytest.approx((expected.mean(), expected.std()), rel=1e-3)


def covers(laws, truth):
    low, high = np.quantile([patience_law(str(law)).mean for law in laws], [0.05, 0.95])
    return low <= truth <= high


@pytest.mark.parametrize("family", ["exp", "lognormal"])
def test_resamples_of_40_times_cover_the_true_mean(family):
    samples = LAWS[family].rvs((100, 40), np.random.default_rng(6))
    hits = [covers(xlfuncs.fit_law(times, family, 64), LAWS[family].mean()) for times in samples]
    assert 0.8 <= np.mean(hits) <= 0.97


def test_resamples_of_40_waits_cover_the_true_patience():
    limits, offered = np.random.default_rng(7).exponential(150, (2, 200, 40))
    logs = zip(np.minimum(limits, offered), limits < offered, strict=True)
    hits = [covers(xlfuncs.fit_patience(*log, "exp", 64), 150) for log in logs]
    assert 0.8 <= np.mean(hits) <= 0.97


def test_a_column_of_laws_keeps_one_family_and_goes_into_a_queue():
    times = LAWS["lognormal"].rvs(40, np.random.default_rng(8))
    laws = udfs.FIT_LAW([times.tolist()], None, 20)
    assert {law.split("(")[0] for (law,) in laws} == {xlfuncs.fit_law(times).split("(")[0]}
    assert laws == udfs.FIT_LAW([times[::-1].tolist()], None, 20)
    patience = udfs.FIT_PATIENCE([[5, 9, 30, 42, 60]], [[0, 0, 1, 0, 0]], "exp", 20)
    needed = np.ravel(udfs.SERVERS_NEEDED("p_loss", 0.05, 0.1, 150, patience))
    assert len(needed) == 20
    assert needed.min() < needed.max()


@pytest.mark.parametrize("count", [400, 40_000])
def test_the_explanation_gives_an_interval_for_the_mean(count):
    limits, offered = np.random.default_rng(9).exponential(150, (2, count))
    waits, abandoned = np.minimum(limits, offered), limits < offered
    for call, ended in (
        (("FIT_LAW", [limits.tolist()]), count),
        (("FIT_PATIENCE", [waits.tolist()], [abandoned.tolist()], "exp"), abandoned.sum()),
    ):
        found = re.search(r"mean is (\S+), .* of (\S+) to (\S+)", udfs.QUEUE_EXPLAIN(*call))
        mean, low, high = map(float, found.groups())
        assert low < mean < high
        assert high - low == pytest.approx(2 * 1.645 * mean / ended**0.5, rel=0.2)
