"""A limited room, the measures of the states, and STATE_QUEUE, against independent methods."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import xlfuncs
from tests import chains, exact, queues
from xlfuncs import udfs
from xlfuncs.queueing.laws import MEASURES, queue_of
from xlfuncs.queueing.models import limited_room
from xlfuncs.queueing.models.general import by_state
from xlfuncs.queueing.simulation.run import Settings
from xlfuncs.queueing.simulation.trust import simulated
from xlfuncs.queueing.solvers.reneging import solve


def from_chain(rates, patience, servers, x, offered=None):
    """The measures of a birth-death chain with mean service 2. `offered` counts the blocked."""
    found = chains.birth_death(rates, 2, patience, servers, x)
    shares = found["shares"]
    arrivals = offered or found["joined"]
    blocked, present = offered * shares[-1] if offered else 0, shares @ np.arange(len(shares))
    return shares, {
        "p_service": found["served"] / arrivals,
        "p_loss": (found["abandoned"] + blocked) / arrivals,
        "p_blocked": blocked / arrivals,
        "p_abandon": found["abandoned"] / arrivals,
        "p_wait": (found["delayed"] + blocked) / arrivals,
        "service_level": found["in_time"] / arrivals,
        "mean_wait": found["waiting"] / arrivals,
        "mean_wait_served": found["waiting_served"] / found["served"],
        "mean_queue": found["waiting"],
        "utilisation": found["served"] * 2 / servers,
        "p_empty": shares[0],
        "mean_present": present,
        "mean_time": present / arrivals,
        "throughput": found["served"],
    }


@pytest.mark.parametrize("seed", range(40))
def test_a_room_against_the_chain(seed):
    rng = np.random.default_rng(seed)
    servers, room = int(rng.choice([1, 3, 40, 900])), int(rng.choice([0, 1, 2, 17, 250]))
    rate = servers / 2 * rng.choice([0.3, 0.97, 1, 1 + 1e-7, 1.002, 1.1, 4])
    patience, x = rng.choice([0.02, 3, 1e4, np.inf]), rng.choice([0, 0.05, 1, 30])
    shares, true = from_chain([rate] * (servers + room) + [0], patience, servers, x, rate)
    law = patience if patience < np.inf else "never"
    integrals = by_state.measures(
        queue_of(rate * 2, 1, patience / 2 if law != "never" else law, servers, room=room), x / 2
    )
    for name, value in true.items():
        close = pytest.approx(value, rel=1e-8, abs=1e-13 * (name == "service_level"))
        assert xlfuncs.renege_queue(name, rate, 2, law, servers, x=x, room=room) == close, name
        assert xlfuncs.renege_queue(name, [rate], 2, law, servers, x=x, room=room) == close, name
        if name != "p_empty":
            assert integrals[name].value * MEASURES[name].factor(2) == close, name
    counts = np.arange(len(shares) + 2)
    found = xlfuncs.renege_queue("present_pmf", rate, 2, law, servers, x=counts, room=room)
    assert found == pytest.approx([*shares, 0, 0], rel=1e-8, abs=1e-290)
    busy = xlfuncs.renege_queue("busy_pmf", rate, 2, law, servers, x=counts, room=room)
    assert busy[: servers + 2] == pytest.approx([*shares[:servers], shares[servers:].sum(), 0])


@pytest.mark.parametrize("seed", range(60))
def test_the_chain_and_the_integrals_agree_on_large_queues_and_tiny_values(seed):
    rng = np.random.default_rng(seed)
    servers, room = np.rint(10 ** rng.uniform([0, 0], [4, 5]))
    load = servers * np.exp(rng.normal(0, rng.choice([1e-6, 0.01, 1])))
    patience, x = 10 ** rng.uniform([-2, -3], [5, 2])
    law = "never" if seed % 3 == 0 else patience
    queue = queue_of(load, 1, law, servers, room=room)
    integrals = by_state.measures(queue, x)
    for name in limited_room.MEASURES:
        found = xlfuncs.renege_queue(name, [load], 1, law, servers, x=x, room=room)[0]
        assert found == pytest.approx(integrals[name].value, rel=1e-8, abs=1e-250), (name, queue)


def test_a_fixed_limit_and_a_room_against_high_precision():
    """With a fixed limit, the integral for each state is an incomplete gamma function."""
    rate, servers, limit, room = mpmath.mpf(130), 100, mpmath.mpf("0.7"), 60

    def queued(j):
        late = (servers * limit) ** j / mpmath.factorial(j) * mpmath.exp(-servers * limit)
        early = mpmath.gammainc(j + 1, 0, servers * limit, regularized=True)
        return (rate / servers) ** j * (early + late)

    weights = [rate**n / mpmath.factorial(n) for n in range(servers + 1)]
    weights += [weights[-1] * queued(j) for j in range(1, room + 1)]
    true = [float(weight / sum(weights)) for weight in weights]
    args = 130, 1, "fixed(0.7)", servers
    found = xlfuncs.renege_queue("present_pmf", *args, x=np.arange(161), room=room)
    assert found == pytest.approx(true, rel=1e-9, abs=0)
    assert xlfuncs.renege_queue("p_blocked", *args, room=room) == pytest.approx(true[-1], rel=1e-9)


@pytest.mark.parametrize("service", [2, "lognormal(2,5)", "fixed(2)"])
@pytest.mark.parametrize("patience", [3, "never", "gamma(1,2)"])
def test_no_room_is_erlang_b(service, patience):
    found = xlfuncs.renege_queue("p_blocked", 9, service, patience, 20, method="exact", room=0)
    assert found == pytest.approx(float(exact.erlang_loss(18, 20)), rel=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_a_huge_room_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    servers = int(rng.choice([1, 12, 800]))
    args = servers * rng.uniform(0.6, 1.5), 1, queues.law(rng, 2, rng.choice([0, 0.2])), servers
    unlimited = xlfuncs.renege_queue("all", *args, x=0.3)
    for room in (100_000, 10**9):
        found = xlfuncs.renege_queue("all", *args, x=0.3, room=room)
        assert list(found["measure"]) == [*unlimited["measure"], "p_blocked", "p_abandon"]
        assert found["value"][:-2] == pytest.approx(unlimited["value"], rel=1e-8, abs=1e-280)


@pytest.mark.parametrize("seed", range(12))
def test_the_states_sum_to_the_means_for_any_patience(seed):
    rng = np.random.default_rng(seed)
    servers, room = int(rng.choice([1, 7, 60])), [None, 4, 90][seed % 3]
    args = servers * rng.uniform(0.6, 1.6), 1, queues.law(rng, 1.5), servers
    counts = np.arange(1500)
    shares = xlfuncs.renege_queue("present_pmf", *args, x=counts, room=room)
    assert shares.sum() == pytest.approx(1, abs=1e-9)
    assert shares @ counts == pytest.approx(xlfuncs.renege_queue("mean_present", *args, room=room))


def test_m_m_1_has_its_textbook_values():
    def measure(name, x=None):
        return xlfuncs.renege_queue(name, 0.4, 2, "never", 1, x=x, method="exact")

    assert (measure("mean_present"), measure("mean_time")) == pytest.approx((4, 10))
    assert measure("present_pmf", [0, 3, 2000]) == pytest.approx(
        0.2 * 0.8 ** np.r_[0, 3, 2000], 1e-9, 0
    )
    assert measure("time_cdf", 7) == pytest.approx(1 - math.exp(-0.7), rel=1e-10)
    assert measure("wait_quantile", [0.1, 0.99]) == pytest.approx([0, 10 * math.log(80)], rel=1e-10)


def test_time_cdf_is_the_service_level_convolved_with_a_service():
    args = 5, 1, "uniform(0.2,1)", 4

    def level(s):
        return math.exp(-s) * xlfuncs.renege_queue("service_level", *args, x=1.5 - s, room=3)

    true, _ = integrate.quad(level, 0, 1.5, points=[0.5, 1.3])
    assert xlfuncs.renege_queue("time_cdf", *args, x=1.5, room=3) == pytest.approx(true, rel=1e-9)


@pytest.mark.parametrize(
    ("rule", "time", "gone"),
    [("wait", 2, 0.75), ("hold", 1.5, 0.5), ("aware", 0.5, 0.5)],
)
def test_a_customer_who_meets_nobody(rule, time, gone):
    args = 0, "uniform(0,4)", "fixed(2)", 3, rule
    assert xlfuncs.renege_queue("mean_time", *args) == pytest.approx(time, rel=1e-8)
    assert xlfuncs.renege_queue("time_cdf", *args, 3, room=2) == pytest.approx(gone, rel=1e-8)
    assert list(xlfuncs.renege_queue("present_pmf", *args, [0, 1])) == [1, 0]


POINTS = {"time": [0.8], "count": [1, 2, 4], "share": [0.9], None: [None]}


def assert_simulation_agrees(queue, other, order, names):
    """Each simulated measure of `queue` is within twice its narrow interval of `other`'s value."""
    for name in names:
        for x in POINTS[MEASURES[name].x]:
            true = other(name, x)
            (found,) = simulated(name, (queue,), x, Settings(order, customers=300_000))
            assert abs(found.value - true) <= 2 * found.error + 1e-12, (name, x, found, true)
            assert found.error <= 0.1 * true + 1e-3, (name, x, found)


@pytest.mark.parametrize(
    ("patience", "servers", "room"),
    [("lognormal(1,1.2)", 3, 2), ("never", 1, 5), ("fixed(0.9)", 2, None), (2, 3, 0)],
)
def test_the_simulator_agrees_with_the_formulas(patience, servers, room):
    queue = queue_of(0.55 * servers, 2, patience, servers, room=room)
    names = [name for name, traits in MEASURES.items() if servers == 1 or not traits.one_server]
    assert_simulation_agrees(
        queue, lambda name, x: solve(name, queue, x, None).value, "fcfs", names
    )


@pytest.mark.parametrize("order", ["lcfs", "random"])
@pytest.mark.parametrize("room", [None, 2])
def test_with_exponential_patience_the_order_changes_no_count(order, room):
    queue = queue_of(1.6, 2, 3, 3, room=room)
    names = (
        "p_blocked",
        "p_abandon",
        "mean_wait",
        "mean_present",
        "present_pmf",
        "busy_pmf",
        "p_empty",
    )
    assert_simulation_agrees(queue, lambda name, x: solve(name, queue, x, None).value, order, names)


@pytest.mark.parametrize("rule", ["wait", "hold"])
def test_under_one_fixed_limit_the_earliest_deadline_is_the_first_to_come(rule):
    """So the two event loops, which share no bookkeeping, must agree on the same customers."""
    queue = queue_of(1.6, "gamma(2,1)", "fixed(3)", 3, rule, room=3)
    for name in set(MEASURES) - {"mean_workload"}:
        x = POINTS[MEASURES[name].x][-1]
        first, edf = (
            simulated(name, (queue,), x, Settings(order, customers=100_000))[0].value
            for order in ("fcfs", "edf")
        )
        assert edf == pytest.approx(first, rel=1e-3), name


@pytest.mark.parametrize("order", ["fcfs", "lcfs"])
def test_hold_with_a_room_against_its_chain(order):
    """Under exponential patience everyone present leaves at 1/3, served or not."""
    weights = np.cumprod([1, *(1.6 / (min(n, 3) / 2 + n / 3) for n in range(1, 6))])
    shares = weights / weights.sum()
    true = {"p_blocked": shares[5], "p_abandon": shares @ np.arange(6) / 3 / 1.6}

    def other(name, x):
        return true[name] if x is None else shares[x]

    queue = queue_of(1.6, 2, 3, 3, "hold", room=2)
    assert_simulation_agrees(queue, other, order, [*true, "present_pmf"])


@pytest.mark.parametrize("order", ["fcfs", "random"])
def test_aware_with_no_room_is_erlang_b_for_those_who_can_finish(order):
    work = 2 - 5 * math.exp(-1.5)  # E[S; S <= 3]
    true = {"p_blocked": float(exact.erlang_loss(1.6 * work, 2)), "mean_wait": 0}
    queue = queue_of(1.6, 2, "fixed(3)", 2, "aware", room=0)
    assert_simulation_agrees(queue, lambda name, x: true[name], order, true)


@pytest.mark.parametrize("patience", [3, "fixed(3)"])
def test_the_reports_appendices_agree_with_the_simulator(patience):
    queue = queue_of(1.6, 2, patience, 4, "hold")
    names = ["busy_pmf", "p_empty", "throughput"] + ["present_pmf", "mean_time"] * (patience == 3)
    assert_simulation_agrees(
        queue, lambda name, x: solve(name, queue, x, None).value, "fcfs", names
    )


def test_a_simulated_quantile_stays_within_the_limit():
    found = xlfuncs.queue_simulate("wait_quantile", 12, 1, "fixed(2)", 10, x=0.999)
    true = xlfuncs.renege_queue("wait_quantile", 12, 1, "fixed(2)", 10, x=0.999)
    assert found == pytest.approx(true, abs=1e-4)
    assert found < 2


def test_a_preempting_class_is_counted_as_if_it_were_alone():
    args = [0.5, 0.3], 1, "never", 1, "wait"
    high, _ = xlfuncs.priority_queue("present_pmf", *args, 2, True, 400_000)
    assert high == pytest.approx(0.5**3, abs=0.003)
    assert xlfuncs.priority_queue("busy_pmf", *args, 1, True, 400_000) == pytest.approx(
        0.8, abs=0.01
    )


def test_no_method_ignores_a_room():
    for args in [
        (0.5, "erlang(1,2)", "fixed(2)", 1),
        ("erlang(2,2)", 1, "fixed(2)", 1),
        (1, 1, "fixed(2)", 2, "hold"),
    ]:
        assert isinstance(xlfuncs.renege_queue("p_loss", *args, method="exact"), float)
        with pytest.raises(xlfuncs.DomainError, match="No exact method"):
            xlfuncs.renege_queue("p_loss", *args, method="exact", room=1)


def test_the_simulator_declines_a_field_that_it_does_not_declare(monkeypatch):
    monkeypatch.setattr("xlfuncs.queueing.simulation.run._EXTRAS", frozenset())
    with pytest.raises(xlfuncs.DomainError, match="room: The simulator cannot"):
        xlfuncs.queue_simulate("p_loss", 1.234, 1, 2, 2, room=1)


def test_a_queue_that_rounding_would_swamp_is_declined():
    with pytest.raises(xlfuncs.DomainError, match="No exact method"):
        xlfuncs.renege_queue("time_cdf", 9e7, 1, "uniform(0,1e11)", 1, "wait", 3, "exact")


def test_a_simulated_pmf_over_a_long_range_is_one_run():
    shares = xlfuncs.renege_queue("present_pmf", 1, "fixed(2)", 3, 2, x=np.arange(400), room=5)
    assert shares.sum() == pytest.approx(1)
    assert not shares[8:].any()


@pytest.mark.parametrize(
    ("measure", "x"),
    [("present_pmf", 1.5), ("wait_quantile", 1), ("wait_quantile", 99)],
)
def test_an_x_of_the_wrong_kind_is_refused(measure, x):
    assert udfs.RENEGE_QUEUE(measure, 1, 1, 2, 2, None, [[x, x]]) == [["#NUM!"] * 2]
    assert udfs.RENEGE_QUEUE(measure, 1, 1, 2, 2) == "#VALUE!"


@pytest.mark.parametrize("seed", range(20))
def test_state_queue_against_the_chain(seed):
    rng = np.random.default_rng(seed)
    servers, patience = int(rng.choice([1, 4, 30])), rng.choice([0.3, 5, np.inf])
    rates = [*(servers / 2 * np.exp(rng.normal(0, 0.7, rng.choice([1, 3, 60])))), 0]
    rates[-1] = rng.choice([0, 0.3 * servers])
    longer = rates + [rates[-1]] * 150 + [0] if rates[-1] else rates
    shares, true = from_chain(longer, patience, servers, 0.7)
    args = rates, 2, patience if patience < np.inf else "never", servers
    for name, value in true.items():
        assert xlfuncs.state_queue(name, *args, 0.7) == pytest.approx(value, 1e-8, 1e-25), name
    found = xlfuncs.state_queue("present_pmf", *args, np.arange(len(shares)))
    assert found == pytest.approx(shares, rel=1e-8, abs=1e-25)


def test_state_queue_finds_both_of_two_distant_peaks():
    """A long queue is as likely as none, and the states between are all but impossible."""
    rates = [0.2] * 200 + [1.25] * 200 + [0]
    _, true = from_chain(rates, np.inf, 1, 300)
    assert 100 < true["mean_present"] < 300
    for name, value in true.items():
        assert xlfuncs.state_queue(name, rates, 2, "never", 1, 300) == pytest.approx(value, 1e-8)


def test_engset_and_a_large_population():
    rates = 0.1 * np.arange(30, -1, -1)
    lines = stats.binom.pmf(np.arange(5), 29, 0.2 / 1.2)
    assert xlfuncs.state_queue("p_loss", rates, 2, 0, 4) == pytest.approx(lines[4] / lines.sum())
    # With patience as long as a service, each of the 5,000 is present independently.
    many = xlfuncs.state_queue("mean_present", 0.1 * np.arange(5000, -1, -1), 2, 2, 100)
    assert many == pytest.approx(5000 * 0.2 / 1.2, rel=1e-9)


def test_state_queue_reads_its_column_as_a_sheet_gives_it():
    assert udfs.STATE_QUEUE("mean_present", [[0.5], [None]], 1, "never", 1) == pytest.approx(1)
    assert udfs.STATE_QUEUE("p_empty", [[0], [5]], 1, "never", 1) == 1
    assert udfs.STATE_QUEUE("p_loss", [[None], [None]], 1, 2, 1) == ""
    assert "Entry 2" in udfs.QUEUE_EXPLAIN("STATE_QUEUE", "p_loss", [[1], [None], [1]], 1, 2, 1)
    assert udfs.STATE_QUEUE("p_loss", [[1, 1], [1, 1]], 1, 2, 1) == "#VALUE!"
    table = udfs.STATE_QUEUE("all", [[3]], 1, "fixed(1)", 4, 0.5)
    plain = udfs.RENEGE_QUEUE("all", 3, 1, "fixed(1)", 4, "wait", 0.5)
    assert [row[:2] for row in table[1:]] == [[row[0], pytest.approx(row[1])] for row in plain[1:]]


@pytest.mark.parametrize(
    ("measure", "target", "x", "patience", "room"),
    [
        ("p_blocked", 0.01, None, "never", 6),
        ("p_abandon", 0.02, None, "fixed(1)", 6),
        ("mean_wait", 0.05, None, "never", 6),
        ("wait_quantile", 0.5, 0.99, "never", None),
        ("time_cdf", 0.85, 5, 3, 2),
        ("mean_time", 2.2, None, "never", None),
        ("mean_present", 21, None, 5, None),
    ],
)
def test_the_new_measures_as_targets(measure, target, x, patience, room):
    def meets(rate, servers):
        value = udfs.RENEGE_QUEUE(measure, rate, 2, patience, servers, "wait", x, "exact", room)
        return value != "#NUM!" and (value >= target if measure == "time_cdf" else value <= target)

    servers = xlfuncs.servers_needed(measure, target, 10, 2, patience, x=x, room=room)
    assert meets(10, servers)
    assert not any(meets(10, fewer) for fewer in range(1, int(servers)))
    rate = xlfuncs.max_arrivals(measure, target, 2, patience, servers, x=x, room=room)
    assert all(meets(rate * share, servers) for share in (0.1, 0.5, 0.9, 1))
    assert not meets(rate * (1 + 1e-7), servers)


def test_targets_that_a_room_makes_senseless_are_refused():
    assert xlfuncs.servers_needed("throughput", 2.5, 10, 2, "never", room=3) == 6
    with pytest.raises(xlfuncs.DomainError, match="by losing customers"):
        xlfuncs.servers_needed("mean_time", 2.1, 10, 2, "never", room=3)
    # One server with one place: the mean wait r/(1 + r + r²) peaks at 1/3.
    with pytest.raises(xlfuncs.DomainError, match="Every arrival rate"):
        xlfuncs.max_arrivals("mean_wait", 0.334, 1, "never", 1, room=1)
    assert xlfuncs.max_arrivals("mean_wait", 2 / 7, 1, "never", 1, room=1) == pytest.approx(0.5)
    assert xlfuncs.max_arrivals("mean_wait", 0.3333, 1, "never", 1, room=1) < 1
