"""The simulator against formulas that it shares no code with, and results from the literature."""

import numpy as np
import pytest

import xlfuncs
from tests import chains, exact
from xlfuncs import udfs
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import queue_of
from xlfuncs.queueing.numerics import compiler
from xlfuncs.queueing.simulation.run import Settings, simulate

ORDERS = ["fcfs", "lcfs", "random", "edf"]


def run(*args, x=None, **settings):
    return simulate((queue_of(*args),), x, Settings(**settings))[0]


def assert_near(found, true):
    """Within twice the 95% half-width, which is itself narrow."""
    assert abs(found.value - true) <= 2 * found.error < 0.1 * true, (found, true)


@pytest.mark.parametrize("order", ["fcfs", "lcfs", "random"])
def test_intervals_cover_95_percent(order):
    """Under exponential patience, an order that is blind to it changes neither measure."""
    lost, _, wait = chains.erlang_a(4.5, 1, 2, 5, 0)
    runs = [run(4.5, 1, 2, 5, order=order, customers=40_000, seed=seed) for seed in range(1, 301)]
    for name, true in (("p_loss", lost), ("mean_wait", wait)):
        covered = np.mean([abs(r[name].value - true) <= r[name].error for r in runs])
        assert 0.91 <= covered <= 0.985  # three standard errors


@pytest.mark.parametrize(
    ("args", "true"),
    [
        ((9, 1, "fixed(0.5)", 8), lambda: exact.det(9, 8, 0.5)[0]),
        ((3.5, 1, "fixed(2)", 4, "hold"), lambda: exact.dethold(3.5, 4, 2)[0]),
        ((3.5, 1, 2, 4, "hold"), lambda: exact.exphold(3.5, 4, 2)[0]),
        ((1.4, 1, "fixed(3)", 1, "aware"), lambda: exact.aware(1.4, 3)[0]),
        ((0.9, "fixed(1)", "fixed(2.5)", 1, "aware"), lambda: exact.md1(0.9, 2.5)[2]),
    ],
)
@pytest.mark.parametrize("order", ["fcfs", "edf"])
def test_each_rule(args, true, order):
    """Under one fixed limit, the earliest deadline is the first to come."""
    if args[2] == 2 and order == "edf":
        order = "lcfs"
    assert_near(run(*args, order=order, customers=400_000)["p_service"], float(true()))


def test_random_order_serves_slightly_fewer_than_first_come():
    """Barrer's comparison, under a fixed limit."""
    first, random, last = (
        run(1, 1, "fixed(3)", 1, order=order, customers=1_000_000)["p_service"]
        for order in ("fcfs", "random", "lcfs")
    )
    assert first.value - 0.05 < random.value < first.value - 2 * (first.error + random.error)
    assert last.value < random.value - 2 * (last.error + random.error)


def test_earliest_deadline_serves_the_most():
    served = {o: run(2, 1, "uniform(0,6)", 2, order=o, customers=500_000) for o in ORDERS}
    best = served.pop("edf")["p_service"]
    assert all(best.value - 2 * best.error > r["p_service"].value for r in served.values())


def test_the_top_class_under_preemption_is_the_one_class_queue():
    """Choi, Kim and Chung."""
    classes = queue_of(0.6, 1, "fixed(1.5)", 1), queue_of(0.2, "erlang(1,2)", "never", 1)
    top = simulate(classes, None, Settings(preempt=True, customers=1_000_000))[0]
    alone = float(exact.det(0.6, 1, 1.5)[0])
    assert_near(top["p_service"], alone)
    blocked = simulate(classes, None, Settings(customers=1_000_000))[0]["p_service"]
    assert blocked.value + 2 * blocked.error < alone


@pytest.mark.parametrize("preempt", [False, True])
def test_patient_classes_have_cobhams_waits(preempt):
    classes = queue_of(0.3, 1, "never", 1), queue_of(0.2, "fixed(2)", "never", 1)
    high, low = simulate(classes, None, Settings(preempt=preempt, customers=1_000_000))
    left = (0.3 * 2 + 0.2 * 4) / 2
    assert_near(high["mean_wait"], (0.3 if preempt else left) / 0.7)
    assert_near(low["mean_wait"], left / (0.7 * 0.3) + preempt * (2 / 0.7 - 2))


def test_priority_queue_spills_a_row_for_each_class():
    found = udfs.PRIORITY_QUEUE("p_loss", [[1], [None], [1.5]], 1, [[2], [None], [2]], 2)
    assert found[1] == [""]
    pooled = (found[0][0] + 1.5 * found[2][0]) / 2.5
    assert pooled == pytest.approx(chains.erlang_a(2.5, 1, 2, 2, 0)[0], abs=0.003)
    assert found[0][0] < found[2][0]


def test_a_seed_gives_one_result_whatever_else_is_in_the_call():
    def loss(arrivals, seed):
        simulate.cache_clear()
        return udfs.QUEUE_SIMULATE("p_loss", arrivals, 1, 2, 2, None, None, "random", 20_000, seed)

    assert loss([[1.5], [2.0], [2.5]], 7)[1] == [loss(2.0, 7)] == loss([[2.0], [3.0]], 7)[0]
    assert loss(2.0, 7) != loss(2.0, 8)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("rule", ["wait", "hold", "aware"])
def test_it_runs_alike_without_numba(monkeypatch, order, rule):
    def both_classes():
        simulate.cache_clear()
        classes = [queue_of(1, "gamma(1,0.5)", "uniform(1,4)", 2, rule)] * (1 + (order == "fcfs"))
        found = simulate(tuple(classes), 0.5, Settings(order, True, 4000))
        found += simulate(tuple(classes[:1]), 0.5, Settings(order, False, 4000))
        return [row for rows in found for row in rows.values() if isinstance(row, Estimate)]

    assert compiler.is_compiled()
    compiled = both_classes()
    monkeypatch.setattr(compiler, "is_compiled", lambda: False)
    assert both_classes() == compiled != []


def test_too_few_losses_are_refused_and_never_zero():
    args = ("p_loss", 1, 1, "fixed(5)", 8, None, None, None, 50_000)
    assert udfs.QUEUE_SIMULATE(*args) == "#NUM!"
    assert "too few losses" in udfs.QUEUE_EXPLAIN("QUEUE_SIMULATE", *args)


def test_a_run_that_has_not_settled_says_so():
    with pytest.raises(ValueError, match="had not settled"):
        xlfuncs.queue_simulate("mean_wait", 0.9995, 1, "never", 1, customers=50_000)


@pytest.mark.parametrize(("servers", "customers"), [(1000, 10_000_001), (100_000, None)])
def test_many_servers_out_of_order_have_a_lower_limit_of_customers(servers, customers):
    with pytest.raises(xlfuncs.DomainError, match="limit is 10,000,000"):
        xlfuncs.queue_simulate(
            "p_loss", servers, 1, 2, servers, order="random", customers=customers
        )


@pytest.mark.parametrize("order", ["fcfs", "edf"])
def test_the_time_in_the_system_of_one_server_is_exponential(order):
    found = xlfuncs.queue_simulate("time_quantile", 0.25, 2, "never", 1, x=[0.5, 0.99], order=order)
    assert found == pytest.approx(4 * np.log([2, 100]), rel=0.015)


def test_a_fixed_service_shifts_the_quantiles_of_the_wait():
    queue = (0.5, "fixed(1.3)", "fixed(2)", 1, "wait", [0.1, 0.9])
    waits = xlfuncs.queue_simulate("wait_quantile", *queue)
    assert xlfuncs.renege_queue("time_quantile", *queue) == pytest.approx(waits + 1.3, rel=0.005)


def test_a_preempting_class_has_the_time_quantile_that_it_would_have_alone():
    high, _ = xlfuncs.priority_queue(
        "time_quantile", [0.5, 0.2], 1, "never", 1, x=0.9, preempt=True
    )
    assert high == pytest.approx(2 * np.log(10), rel=0.015)


def test_a_question_about_latency_is_pointed_to_the_whole_time():
    with pytest.raises(xlfuncs.InputError, match="Did you mean time_quantile"):
        xlfuncs.renege_queue("latency_quantile", 0.5, 1, "never", 1, x=0.99)


@pytest.mark.parametrize(
    ("measure", "x"), [("service_level", [0.2, 3]), ("time_quantile", [0.9, 0.5])]
)
def test_each_class_may_have_its_own_x(measure, x):
    def found(x):
        return xlfuncs.priority_queue(measure, [0.5, 0.3], 1, 4, 1, x=x, customers=50_000)

    assert found(x).tolist() == [found(x[0])[0], found(x[1])[1]]
    with pytest.raises(xlfuncs.InputError, match="x: It is blank for class 2"):
        found([x[0], None])
