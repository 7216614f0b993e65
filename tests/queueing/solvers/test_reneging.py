"""RENEGE_QUEUE's methods against Markov chains, high precision, each other and the simulator."""

import mpmath
import numpy as np
import pytest

import xlfuncs
from tests import chains, exact, queues
from xlfuncs import udfs
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import queue_of
from xlfuncs.queueing.models.general import any_patience, any_service, lindley
from xlfuncs.queueing.simulation.run import Settings, simulate
from xlfuncs.queueing.solvers.reneging import in_service_times, solve, solve_all

TIMES = ("mean_wait", "mean_wait_served", "mean_offered_wait", "mean_workload")


def table(*args):
    return {name: Estimate(*rest) for name, *rest in udfs.RENEGE_QUEUE("all", *args)[1:]}


def assert_covers(found, true, most):
    """The estimated error covers the true one, and is itself small."""
    assert abs(found.value - true) <= found.error + 1e-14 * true, (found, true)
    assert found.error <= most * true, found


@pytest.mark.parametrize(
    ("args", "method"),
    [
        ((4, 2, "fixed(1)", 12), "closed form"),
        ((4, 2, "lognormal(1,2)", 12), "M/M/c+G integrals"),
        ((0.5, "erlang(2,2)", 3, 1), "M/G/1 series"),
        ((0.5, "erlang(2,2)", "uniform(1,5)", 1), "Volterra equation"),
        (("erlang(2,2)", "erlang(2,2)", 3, 1), "Lindley recursion"),
        ((1, "erlang(2,2)", 3, 2), "many-server expansion"),
        (("fixed(0.1)", "fixed(1)", 1, 9), "simulation"),
    ],
)
def test_the_best_method_is_used_and_named(args, method):
    assert table(*args)["p_loss"].method.startswith(method)
    strictly = udfs.RENEGE_QUEUE("p_loss", *args, None, None, "exact")
    assert (strictly == "#NUM!") == (method == "simulation")


@pytest.mark.parametrize("gap_phases", [1, 2, 5])
@pytest.mark.parametrize(("gap", "phases", "patience"), [(2, 2, 3), (0.6, 4, 2.5), (1.1, 1, 7)])
def test_estimates_cover_the_markov_chain(gap_phases, gap, phases, patience):
    found = table(f"erlang({gap},{gap_phases})", f"erlang(1,{phases})", patience, 1)
    for name, true in chains.erlang_queue(gap, gap_phases, 1, phases, patience).items():
        assert_covers(found[name], true, 1e-7 if gap_phases == 1 else 1e-3)


def test_the_table_law_against_high_precision():
    rate, servers, x, times, shares = 7.3, 6, 0.41, [0, 0.37, 0.37, 1.13], [1, 0.8, 0.55, 0.1]

    def stay(t):
        if t > times[-1]:
            return mpmath.mpf("0.1")
        return 1 - 0.2 * t / 0.37 if t <= 0.37 else 0.55 - 0.45 * (t - 0.37) / 0.76

    def waited(t):
        first, second = min(t, 0.37), min(max(t, 0.37), 1.13)
        trapezia = first * (1 + stay(first)) / 2 + (second - 0.37) * (0.55 + stay(second)) / 2
        return trapezia + 0.1 * max(t - 1.13, 0)

    def integral(factor, edges=(0, 0.37, 1.13, 5, mpmath.inf)):
        return mpmath.quad(
            lambda t: rate * mpmath.exp(rate * waited(t) - servers * t) * factor(t), edges
        )

    atom = 1 / exact.erlang_loss(rate, servers - 1)
    total = atom + integral(lambda t: 1)
    law = "table(" + ",".join(f"{t},{s}" for t, s in zip(times, shares, strict=True)) + ")"
    found = table(rate, 1, law, servers, "wait", x)
    for name, part in {
        "p_loss": integral(lambda t: 1 - stay(t)),
        "mean_wait": integral(waited),
        "mean_offered_wait": integral(lambda t: t),
        "service_level": atom + integral(stay, (0, 0.37, x)),
    }.items():
        assert_covers(found[name], float(part / total), 1e-9)


def test_the_far_tail_of_a_very_short_patience_is_not_missed():
    flows = chains.birth_death([40] * 40 + [0], 1, 1e-6, 33)
    found = table(40, 1, 1e-6, 33)["mean_wait_served"]
    assert_covers(found, flows["waiting_served"] / flows["served"], 1e-10)


def test_a_tiny_loss_keeps_its_digits():
    found = xlfuncs.renege_queue("p_loss", 50, 1, "table(0,1,6.1,1,6.1,0)", 100)
    assert found == pytest.approx(float(exact.det(50, 100, 6.1)[1]), rel=1e-9, abs=0)
    assert found < 1e-140


@pytest.mark.parametrize("seed", range(12))
def test_volterra_covers_the_integrals_with_jumps_anywhere(seed):
    queue = in_service_times(queues.queue(np.random.default_rng(seed), exponential=True))
    true, found = any_patience.measures(queue, 0.77), any_service.measures(queue, 0.77)
    assert found.keys() == true.keys()
    for name in true:
        assert_covers(found[name], true[name].value, 1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_lindley_covers_volterra_with_jumps_anywhere(seed):
    queue = in_service_times(queues.queue(np.random.default_rng(100 + seed)))
    true, found = any_service.measures(queue, 0.77), lindley.measures(queue, 0.77)
    assert found.keys() == true.keys()
    for name in true:
        assert_covers(found[name], true[name].value, 1e-2)
        assert found[name].value == pytest.approx(true[name].value, rel=2e-4, abs=1e-6)


@pytest.mark.parametrize(("rule", "column"), [("wait", 0), ("hold", 1), ("aware", 2)])
@pytest.mark.parametrize(("load", "limit"), [(0.7, 2.3719), (1.9, 1.0413), (1.0, 7.77)])
def test_volterra_covers_fixed_service_under_each_rule(rule, column, load, limit):
    found = any_service.measures(queue_of(load, "fixed(1)", f"fixed({limit})", 1, rule), None)
    assert_covers(found["p_service"], float(exact.md1(load, limit)[column]), 1e-6)


@pytest.mark.parametrize("rule", ["wait", "hold", "aware"])
@pytest.mark.parametrize("seed", [0, 1, 2, 4])
def test_the_simulator_agrees_with_every_measure(rule, seed):
    """Among them the paper's relations for the loss, the idle share and the workload."""
    rng = np.random.default_rng([seed, len(rule)])
    queue = queues.queue(rng, poisson=rule != "wait" or seed == 0, rule=rule)
    simulated = simulate((queue,), 0.8, Settings(customers=1_000_000))[0]
    pairs = [
        (name, found, simulated[name])
        for name, found in solve_all(queue, 0.8, None).items()
        if isinstance(found, Estimate) and isinstance(simulated[name], Estimate)
    ]
    assert len(pairs) >= 10
    for name, found, run in pairs:
        assert abs(found.value - run.value) <= 2 * run.error + found.error, (name, found, run)


@pytest.mark.parametrize(
    "options",
    [
        {"exponential": True, "servers": 7},
        {"rule": "hold"},
        {"rule": "aware"},
        {"poisson": False},
        {"servers": 3},
    ],
    ids=str,
)
def test_the_time_unit_changes_nothing(options):
    queue = queues.queue(np.random.default_rng(5), **options)
    minutes = solve_all(queue, 0.8, Settings(customers=100_000))
    seconds = solve_all(queue.scaled(60), 48, Settings(customers=100_000))
    for name, found in minutes.items():
        factor = 60 if name in TIMES else 1
        assert seconds[name].value == pytest.approx(found.value * factor, rel=1e-8), name


@pytest.mark.parametrize("spelling", ["exp(1)", "gamma(1,1)", "erlang(1,1)", "weibull(1,1)"])
def test_the_spelling_of_a_law_changes_nothing(spelling):
    assert table(spelling, spelling, spelling, 2) == table(1, 1, 1, 2)
    assert table(2, "hyperexp(1,1)", "uniform(3,3)", 2) == table(2, 1, "fixed(3)", 2)


def test_those_who_never_leave_decide_stability():
    assert 0.5 < udfs.RENEGE_QUEUE("p_loss", 4.9, 1, "exp(1,never=0.2)", 1) < 0.8
    assert udfs.RENEGE_QUEUE("p_loss", 5, 1, "exp(1,never=0.2)", 1) == "#NUM!"
    assert "no steady state" in udfs.QUEUE_EXPLAIN("RENEGE_QUEUE", "p_loss", 5, 1, "never", 5)


def test_several_measures_solve_the_queue_once(monkeypatch):
    solved, density = [], any_service.volterra.density
    monkeypatch.setattr(any_service.volterra, "density", lambda *a: solved.append(a) or density(*a))
    queue = queue_of(0.91234, "gamma(1,0.6)", "uniform(1,3)", 1)
    for measure, x in [("p_loss", None), ("mean_wait", None), ("service_level", 0.5)]:
        solve(measure, queue, x)
    assert len(solved) == 2  # finely, and coarsely for the error
