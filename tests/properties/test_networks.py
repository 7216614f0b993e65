"""What holds for any network, and for any content in any cell of its tables."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.properties.calls import ANY_CELL, between, is_error, quick
from tests.properties.test_any_content import assert_fit_for_cells
from tests.queueing.networks.short import shorten
from xlfuncs import udfs
from xlfuncs.functions.network_tables import PERIODS, POOLS, QUEUES, TARGETS

TIMES = ("service", "patience", "delay", "length")
_NAMES = st.sampled_from("abc")
_ROUTES = st.none() | st.builds("{} 40%; {} 30%".format, _NAMES, _NAMES)
_QUEUE = st.fixed_dictionaries(
    {"service": between(0.3, 1), "patience": between(0.3, 3), "next": _ROUTES, "if_lost": _ROUTES},
    optional={
        "rule": st.just("hold"),
        "pools": st.sampled_from(["a; b", "c; a"]),
        "priority": st.just(2),
        "reserve": st.just(1),
        "room": st.integers(0, 3),
        "success": st.just(0.7),
        "attempts": st.just(2),
        "delay": between(0.1, 1),
        "visits": st.integers(1, 3),
    },
)


@pytest.fixture(autouse=True, scope="module")
def short_runs():
    with pytest.MonkeyPatch.context() as patch:
        shorten(patch.setattr)
        yield


@st.composite
def tables(draw):
    queues = [{"name": name, **draw(_QUEUE)} for name in "abc"]
    queues[0]["arrivals"] = draw(between(1, 4))
    pools = [{"name": name, "servers": draw(st.integers(2, 3))} for name in "abc"]
    return queues, pools, [{"length": 2.0, "servers b": 1}, {"length": 3.0, "servers b": 4}]


def values_of(table):
    assume(not is_error(table))
    return {tuple(row[:-3]): row[-3] for row in table[1:] if isinstance(row[-3], float)}


@quick(15)
@given(tables())
def test_the_measures_fit_together(given):
    queues, pools, _ = given
    found = values_of(udfs.NETWORK_QUEUE("all", queues, pools, None, 0.5))
    for (_, measure), value in found.items():
        is_share = measure.startswith(("p_", "service", "util", "total_loss", "total_time_cdf"))
        assert 0 <= value <= (1 if is_share else math.inf)
    assume(all(("a", m) in found for m in ("p_loss", "p_abandon", "mean_queue", "mean_wait")))
    served = found["a", "p_service"]
    assert served + found["a", "p_loss"] == pytest.approx(1, abs=1e-3)
    assert found["a", "service_level"] <= served
    assert found["a", "p_abandon"] <= found["a", "p_loss"]
    little = found["a", "throughput"] / served * found["a", "mean_wait"]
    assert found["a", "mean_queue"] == pytest.approx(little, rel=0.01)


@quick(8)
@given(tables(), st.sampled_from([64, 2**-12]))
def test_the_time_unit_changes_nothing(given, unit):
    def converted(row):
        factors = {**dict.fromkeys(TIMES, unit), "arrivals": 1 / unit}
        return {key: v * factors[key] if key in factors else v for key, v in row.items()}

    others = [list(map(converted, table)) for table in given]
    for name, count in (("NETWORK_QUEUE", 2), ("NETWORK_OVER_TIME", 3)):
        before, after = (values_of(getattr(udfs, name)("all", *t[:count])) for t in (given, others))
        assert before.keys() == after.keys()
        for key, value in before.items():
            factor = {"mean_wait": unit, "total_time": unit, "throughput": 1 / unit}.get(key[-1], 1)
            assert after[key] == pytest.approx(value * factor, rel=1e-6), key


@pytest.mark.parametrize("name", ["NETWORK_QUEUE", "NETWORK_OVER_TIME", "NETWORK_SERVERS"])
@quick(60)
@given(given=tables(), data=st.data())
def test_any_content_in_any_cell(name, given, data):
    queues, pools, periods = given
    targets = [{"measure": "total_loss", "target": 0.3}]
    choices = [(queues, [*QUEUES.columns])] * 3 + [(pools, [*POOLS.columns])]
    if name == "NETWORK_SERVERS":
        pools[0]["servers"], call = None, [queues, pools, targets]
        choices.append((targets, [*TARGETS.columns]))
    elif name == "NETWORK_OVER_TIME":
        call = ["all", queues, pools, periods, None, 1, data.draw(st.sampled_from(["", "repeat"]))]
        choices.append((periods, [*PERIODS.columns, "arrivals a", "servers b"]))
    else:
        call = ["all", queues, pools, None, 1]
    table, columns = data.draw(st.sampled_from(choices))
    data.draw(st.sampled_from(table))[data.draw(st.sampled_from(columns))] = data.draw(ANY_CELL)
    assert_fit_for_cells(name, call)
