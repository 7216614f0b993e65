"""What holds for every function that it makes sense for. The catalogue declares the exceptions."""

import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.cases import same_cells
from tests.properties.calls import between, is_error, is_exempt, ordinary_call, quick, result_of
from xlfuncs import udfs
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.queueing.laws import parse_law

TRAFFIC = ("load", "arrivals", "arrival_rate", "calls")
SERVERS = ("servers", "agents")
TIMES = ("limit", "mean_service", "service", "patience", "lengths", "window")
RATES = ("arrivals", "arrival_rate", "retry_rate")
GOOD = (
    "p_service",
    "service_level",
    "offered_wait_cdf",
    "p_empty",
    "p_none_lost",
    "p_orbit_empty",
    "max_arrivals",
    "max_calls",
)


def having(*names):
    return [name for name, f in FUNCTIONS.items() if any(arg.name in names for arg in f.args)]


def quantity(name, call):
    """What the result is, in the words used for measures."""
    if name.endswith("_NEEDED") or name == "MAX_ARRIVALS":
        return name.lower()
    fallback = "p_loss" if name.startswith("ERLANG") else name.lower()
    return call.get("measure") or call.get("column") or fallback


def number(name, call):
    result = result_of(name, call)
    assume(isinstance(result, float))
    return result


@pytest.mark.parametrize("name", having(*TRAFFIC, "arrival_rates"))
@quick(30)
@given(data=st.data())
def test_nothing_is_negative_and_shares_are_at_most_one(name, data):
    call = data.draw(ordinary_call(name))
    assume(not is_exempt(name, "shares", call))
    what = quantity(name, call)
    is_share = what.startswith("p_") or what.endswith(("_cdf", "_pmf"))
    is_share |= what in ("service_level", "utilisation", "abandoned", "occupancy")
    assert 0 <= number(name, call) <= (1 if is_share else 1e300)


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        (name, argument)
        for argument in TRAFFIC + SERVERS
        for name in having(argument)
        if not any(e.rule == "monotone" and e.where({}) for e in FUNCTIONS[name].exemptions)
    ],
)
@quick(25)
@given(data=st.data(), factor=between(1.001, 2))
def test_more_servers_or_less_traffic_never_hurt(name, argument, data, factor):
    call = data.draw(ordinary_call(name))
    what = quantity(name, call)
    assume(not is_exempt(name, "monotone", call) and not what.endswith("_pmf"))
    eased = call[argument] * factor if argument in SERVERS else call[argument] / factor
    before, after = number(name, call), number(name, call | {argument: eased})
    gain = after - before if what.startswith(GOOD) or what.endswith("_cdf") else before - after
    assert gain >= -1e-9 * before


@pytest.mark.parametrize("name", having(*TIMES))
@quick(20)
@given(data=st.data(), unit=st.sampled_from([60, 1 / 3600, 1e7]))
def test_the_time_unit_changes_nothing(name, data, unit):
    call = data.draw(ordinary_call(name))
    what, measure = quantity(name, call), call.get("measure", "")

    def is_time(words):
        starts = ("mean_w", "mean_offered", "mean_time", "time_needed", "time_q", "wait_q")
        return words.startswith(starts)

    def converted(key, value):
        timed = key in TIMES or (
            key == "x" and not measure.endswith(("_pmf", "_quantile", "lost_cdf"))
        )
        if key == "arrival_rates":
            return [[rate / unit] for (rate,) in value]
        if key == "target" and measure == "throughput":
            return value / unit
        if timed or (key == "target" and is_time(measure)):
            return parse_law(value).scaled(unit).text if isinstance(value, str) else value * unit
        return value / unit if key in RATES else value

    before = result_of(name, call)
    after = result_of(name, {key: converted(key, value) for key, value in call.items()})
    factor = unit if is_time(what) else 1 / unit if what in ("max_arrivals", "throughput") else 1
    assert same_cells(after, before if is_error(before) else before * factor, 1e-7)


@pytest.mark.parametrize(
    "name", [n for n in having(*TRAFFIC, *SERVERS) if FUNCTIONS[n].returns == "float"]
)
@quick(8)
@given(data=st.data())
def test_a_range_equals_its_cells(name, data):
    first, second = data.draw(ordinary_call(name)), data.draw(ordinary_call(name))
    broadcast = [key for key in first if key not in ("column", "options", "arrival_rates")]
    down, across = data.draw(st.permutations(broadcast))[:2]
    column, row = [first[down], second[down], "?"], [first[across], second[across]]
    cells = [[result_of(name, first | {down: a, across: b}) for b in row] for a in column]
    grid = result_of(name, first | {down: [[a] for a in column], across: [row]})
    assert same_cells(grid, cells, 1e-9)


@quick(100)
@given(call=ordinary_call("RENEGE_QUEUE"))
def test_the_inverses_invert(call):
    measure, arrivals, service, patience, servers, _, x, _, room = call.values()
    assume(not measure.endswith("_pmf") and not is_exempt("RENEGE_QUEUE", "monotone", call))
    value = result_of("RENEGE_QUEUE", call | {"rule": "wait", "method": "auto"})
    assume(isinstance(value, float) and value > 1e-200 and abs(value - 1) > 1e-4)
    if measure == "time_cdf":  # it stops short of 1, at the chance of a short enough service
        assume(1 - math.exp(-x / service) - value > 1e-4)
    if measure == "time_quantile":  # nor can a rate be found that leaves it at the service's own
        assume(value + service * math.log1p(-x) > 1e-4)
    rate = udfs.MAX_ARRIVALS(measure, value, service, patience, servers, "wait", x, room)
    assert rate == pytest.approx(arrivals, rel=1e-6)
    if measure != "mean_workload":
        found = udfs.SERVERS_NEEDED(measure, value, arrivals, service, patience, "wait", x, room)
        assert found == servers
