"""The staffing options, MAX_CALLS and SHIFT_PLAN, against chains, quadrature and brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

import xlfuncs
from tests import chains, queues
from xlfuncs import udfs

COLUMNS = ("service_level", "abandoned", "mean_wait_seconds", "occupancy", "asa_seconds", "blocked")


def flows(rate, patience, agents, room, short=0.0, redial=0.0):
    offered = rate
    for _ in range(60 if redial else 1):
        total = offered
        found = chains.birth_death(
            [total] * (agents + room) + [0], 180, patience, agents, 20, short
        )
        offered = rate + redial * found["abandoned"]
    found["blocked"] = total * found.pop("shares")[-1]
    return found | {"offered": total}


def results(found, agents, level="offered"):
    base = found["served"] if level == "answered" else found["offered"] - found["short"]
    return {
        "service_level": found["in_time"] / base,
        "abandoned": found["abandoned"] / found["offered"],
        "mean_wait_seconds": found["waiting"] / found["offered"],
        "occupancy": found["served"] * 180 / agents,
        "asa_seconds": found["waiting_served"] / found["served"],
        "blocked": found["blocked"] / found["offered"],
    }


def assert_results(true, calls, agents, patience, redial=0, **options):
    for name, value in true.items():
        found = xlfuncs.staff_result(
            calls, 30, 180, agents, 20, 0, patience, redial, name, **options
        )
        assert found == pytest.approx(value, rel=1e-7, abs=1e-9), name


@pytest.mark.parametrize("seed", range(30))
def test_options_combine_as_in_the_chain(seed):
    rng = np.random.default_rng(seed)
    agents, room = int(rng.choice([1, 4, 15, 200])), int(rng.choice([0, 1, 2, 9, 70]))
    calls, patience = 10 * agents * np.exp(rng.normal(0, 0.5)), rng.choice([8, 90, 3000, np.inf])
    level, short = rng.choice(["offered", "answered"]), rng.choice([0, 5, 45])
    redial = rng.choice([0, 0.4])
    true = results(flows(calls / 1800, patience, agents, room, short, redial), agents, level)
    patience = patience if patience < np.inf else "never"
    assert_results(
        true, calls, agents, patience, redial, room=room, level=level, short_abandon=short
    )


@pytest.mark.parametrize(
    ("calls", "agents", "patience", "room", "error", "redial"),
    [(100, 12, 60, 5, 0.9, 0), (900, 95, np.inf, 30, 0.2, 0), (30, 3, 200, 2, 0.3, 0.5)],
)
def test_a_forecast_error_averages_the_flows(calls, agents, patience, room, error, redial):
    day = stats.gamma(error**-2, scale=error**2)

    def weighted(share):
        rate = calls / 1800 * day.ppf(share)
        return np.array(list(flows(rate, patience, agents, room, 10, redial).values()))

    nodes, weights = np.polynomial.legendre.leggauss(90)
    scores = 6.3 * nodes
    mean = 6.3 * (weights * stats.norm.pdf(scores)) @ [weighted(s) for s in stats.norm.cdf(scores)]
    true = results(dict(zip(flows(1, 1, 1, 1), mean, strict=True)), agents)
    patience = patience if patience < np.inf else "never"
    options = {"room": room, "short_abandon": 10, "forecast_error": error}
    assert_results(true, calls, agents, patience, redial, **options)


@pytest.mark.parametrize("patience", ["never", 300, 1e5])
@pytest.mark.parametrize(
    ("agents", "answer", "error"), [(3, 0, 0.5), (5000, 20, 0.1), (900, 900, 0.3)]
)
def test_a_forecast_error_holds_where_results_change_sharply(patience, agents, answer, error):
    calls, day = 9.5 * agents, stats.gamma(error**-2, scale=error**2)
    steps = np.geomspace(1e-7, 30, 400) * agents * 10 / calls
    edges = np.unique(np.maximum(np.r_[-steps, 0, steps] + agents * 10 / calls, 0))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    factors = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    weights = (np.diff(edges)[:, None] * weights / 2).ravel() * day.pdf(factors) * factors
    args = agents, answer, 0, patience, 0, "service_level"
    true = weights @ xlfuncs.staff_result(calls * factors, 30, 180, *args)
    found = xlfuncs.staff_result(calls, 30, 180, *args, forecast_error=error)
    assert found == pytest.approx(true, abs=1e-7)


def test_short_abandons_under_a_law_against_quadrature():
    """Patience is uniform from 0 to 60 s, but a fifth of the callers go at exactly 10 s."""
    rate, agents = 0.03, 5

    def stay(t):
        return 0.8 * max(1 - t / 60, 0) + 0.2 * (t <= 10)

    def flow(factor):
        def density(t):
            waited = 0.8 * (min(t, 60) - min(t, 60) ** 2 / 120) + 0.2 * min(t, 10)
            return rate * math.exp(rate * waited - agents * t / 180) * factor(t)

        return integrate.quad(density, 0, 3000, points=[10, 20, 60], epsabs=1e-13)[0]

    at_once = 1 / xlfuncs.erlang_loss(rate * 180, agents - 1)
    short = flow(lambda t: 1 - max(stay(t), stay(10.000000001)))
    true = (at_once + flow(lambda t: stay(t) * (t <= 20))) / (at_once + flow(lambda t: 1) - short)
    law = f"table(0,1,10,{stay(10)},10,{stay(10) - 0.2},60,0)"
    assert_results({"service_level": true}, rate * 1800, agents, law, short_abandon=10)


def meets(args, agents, options, max_abandon):
    def result(name):
        return udfs.STAFF_RESULT(*args[:3], agents, 20, 0, args[3], 0, name, list(options.items()))

    asa = result("asa_seconds")
    quick = isinstance(asa, float) and asa <= options["max_asa"] * (1 + 1e-9)
    return quick and result("service_level") >= 0.8 - 1e-9 and result("abandoned") <= max_abandon


def random_contract(rng):
    options = {
        "level": str(rng.choice(["offered", "answered"])),
        "short_abandon": rng.choice([0, 20]),
        "max_asa": rng.choice([3, 500]),
        "forecast_error": rng.choice([0, 0, 0.15]),
        "concurrency": rng.choice([1, 1, 2, 1.6]),
        "room": [None, None, 0, 6][rng.integers(4)],
    }
    patience = [25.0, 400.0, queues.law(rng, 90)][rng.integers(3)]
    return options, patience, rng.choice([0.03, 0.9])


@pytest.mark.parametrize("seed", range(20))
def test_the_plan_is_the_fewest_agents_that_meet_the_contract(seed):
    rng = np.random.default_rng(seed)
    options, patience, max_abandon = random_contract(rng)
    args = rng.uniform(1, 300), 30, 180, patience
    plan = xlfuncs.staff_plan(*args[:3], 0.8, 20, None, 0, patience, max_abandon, **options)
    agents, exact = plan["agents"][0], plan["agents_exact"][0]
    assert agents == math.ceil(exact)
    assert meets(args, agents, options, max_abandon)
    assert not meets(args, exact * (1 - 1e-6), options, max_abandon)
    assert not any(meets(args, fewer, options, max_abandon) for fewer in range(0, int(agents), 3))


@pytest.mark.parametrize("seed", range(12))
def test_max_calls_inverts_agents_needed(seed):
    rng = np.random.default_rng(50 + seed)
    options, patience, max_abandon = random_contract(rng)
    agents = np.array([2, 9, 40.5])
    rest = 30, 180, 0.8, 20, 0.9, rng.choice([0, 0.3]), patience, max_abandon, rng.choice([0, 0.3])
    if options["forecast_error"]:
        rest = rest[:-1]
    calls = xlfuncs.max_calls(agents, *rest, **options)
    assert (xlfuncs.agents_needed(calls, *rest, **options) <= agents).all()
    assert (xlfuncs.agents_needed(calls * (1 + 1e-6), *rest, **options) > agents).all()


def test_max_calls_at_the_ends():
    assert udfs.MAX_CALLS([[0], [None], [0.9], [-1]], 30, 180, 0.8, 20) == [
        [0.0],
        [""],
        [0.0],
        ["#NUM!"],
    ]
    assert udfs.MAX_CALLS(5, 30, 180, 1, 20) == "#N/A"
    everyone_in_time = (5, 30, 180, 0.8, 20, None, None, "fixed(10)", None, None, "level=answered")
    assert udfs.MAX_CALLS(*everyone_in_time) == "#NUM!"


def test_an_endless_mean_wait_does_not_spoil_the_plan():
    args = 1000, 30, 180, 0.8, 20, None, None, None, None, None, None
    header, row = udfs.STAFF_PLAN(*args, "forecast_error=10%")
    assert dict(zip(header, row, strict=True))["mean_wait_seconds"] == "#NUM!"
    assert (row[0], row[-1]) == (114, "service level")
    assert xlfuncs.staff_plan(*args[:5], forecast_error=0.1)["mean_wait_seconds"][0] == math.inf
    assert udfs.STAFF_PLAN(*args, "forecast_error=10%; max_asa=20")[1][0] == "#N/A"


def test_with_no_agents_the_places_on_hold_are_a_loss_system():
    """Two places, and callers who bring 2 erlangs of patience: Erlang B is 0.4."""
    true = {"blocked": 0.4, "abandoned": 0.6, "mean_wait_seconds": 36, "service_level": 0}
    assert_results(true, 60, 0, 60, room=2)


@pytest.mark.parametrize("slip", [1.01, 1.6, 4.9, "1,6"])
def test_a_percentage_over_100_is_not_read_as_a_small_one(slip):
    assert udfs.AGENTS_NEEDED(100, 30, 180, slip, 20) == "#NUM!"
    assert udfs.AGENTS_NEEDED(100, 30, 180, 0.8, 20, slip) == "#NUM!"
    assert udfs.AGENTS_NEEDED(100, 30, 180, 0.8, 20, "1.6%") == 625  # 10 erlangs / 0.016
    assert udfs.AGENTS_NEEDED(100, 30, 180, 0.8, 20, None, slip) in (14, 15)


def test_likely_slips_keep_working_and_are_flagged():
    assert udfs.AGENTS_NEEDED(2400, 0.5, 180, 0.8, 20) == 14
    assert "read as 12 hours" in udfs.QUEUE_EXPLAIN("AGENTS_NEEDED", 2400, 0.5, 180, 0.8, 20)[:60]
    assert "read as 3 seconds" in udfs.QUEUE_EXPLAIN("AGENTS_NEEDED", 100, 30, 3, 0.8, 20)[:60]
    assert "Check" not in udfs.QUEUE_EXPLAIN("AGENTS_NEEDED", 100, 30, 180, 0.8, 20)


@pytest.mark.parametrize("seed", range(12))
def test_shifts_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    required, lengths = rng.integers(0, 3, 5), rng.choice([1, 2, 3, 4], 2, replace=False)
    kinds = [(start, n) for n in lengths for start in range(6 - n)]
    cover = np.array([[start <= t < start + n for t in range(5)] for start, n in kinds])
    plans = np.array(list(itertools.product(range(3), repeat=len(kinds))))
    plans = plans[(plans @ cover >= required).all(axis=1)]
    best = min(zip(plans @ cover.sum(axis=1), plans.sum(axis=1), strict=True))
    table = xlfuncs.shift_plan(required, 60, lengths)
    assert (table["people"] @ table["hours"], table["people"].sum()) == best
    assert xlfuncs.shift_plan(required, 60, lengths, "paid_hours") == best[0]
    assert xlfuncs.shift_plan(required, 60, lengths, "people") == best[1]
    on_duty = [
        table["people"] @ ((table["start"] <= t) & (t < table["start"] + table["hours"]))
        for t in range(1, 6)
    ]
    assert xlfuncs.shift_plan(required, 60, lengths, "on_duty").tolist() == on_duty
    assert (required <= on_duty).all()


@pytest.mark.parametrize("seed", range(8))
def test_shifts_in_a_cycle_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    required, lengths = rng.integers(0, 3, 5), rng.choice([2, 3, 4], 2, replace=False)
    cover = np.array([(np.arange(5) - start) % 5 < n for n in lengths for start in range(5)])
    plans = np.array(list(itertools.product(range(3), repeat=10)))
    plans = plans[(plans @ cover >= required).all(axis=1)]
    best = min(zip(plans @ cover.sum(axis=1), plans.sum(axis=1), strict=True))
    table = xlfuncs.shift_plan(required, 60, lengths, repeat=True)
    assert (table["people"] @ table["hours"], table["people"].sum()) == best
    assert (xlfuncs.shift_plan(required, 60, lengths, "on_duty", True) >= required).all()


@pytest.mark.parametrize("repeat", [False, True])
def test_a_long_range_that_shifts_fill_exactly(repeat):
    people = np.random.default_rng(0).integers(0, 4, 3000)
    people[-15:] *= repeat
    required = sum(np.roll(people, later) for later in range(16))
    on_duty = xlfuncs.shift_plan(required, 30, 8, "on_duty", repeat)
    assert (on_duty >= required).all()
    # The shifts that join a long cycle's ends are chosen without sight of its middle.
    assert on_duty.sum() <= required.sum() * (1.001 if repeat else 1)


def test_shifts_as_a_sheet_gives_them():
    assert udfs.SHIFT_PLAN([[0, 0, 1.2, 1, 0, None]], 30, 1) == [
        ["start", "hours", "people"],
        [3.0, 1.0, 2.0],
    ]
    assert udfs.SHIFT_PLAN([[1], [None], [1], [""]], 30, 1.5, "on_duty") == [[1], [1], [1], [""]]
    assert udfs.SHIFT_PLAN([[0, 0]], 30, 1) == [["start", "hours", "people"]]
    assert "several rows" in udfs.QUEUE_EXPLAIN("SHIFT_PLAN", [[0, 0]], 30, 1)
    assert "not a whole number" in udfs.QUEUE_EXPLAIN("SHIFT_PLAN", [[1, 1, 1]], 30, 0.75)
    assert "shorter than every" in udfs.QUEUE_EXPLAIN("SHIFT_PLAN", [[1, 1, 1]], 30, [[2, 8]])
    assert udfs.SHIFT_PLAN([[1, 1], [1, 1]], 30, 1) == "#VALUE!"


def test_a_cap_of_zero_on_what_never_happens_changes_no_capacity():
    """One agent with no room answers 1 / (1 + load) of the calls."""
    assert xlfuncs.max_calls(1, 15, 900, 0.8, 20, max_abandon=0, room=0) == pytest.approx(0.25)
