"""The inverse functions give the true boundary."""

import heapq

import numpy as np
import pytest
from scipy import optimize

import xlfuncs
from tests import exact
from xlfuncs import udfs
from xlfuncs.queueing.estimate import Basis
from xlfuncs.queueing.solvers import reneging

FLOORS = ("p_service", "service_level", "offered_wait_cdf")
TARGETS = {
    "p_service": 0.7,
    "p_loss": 0.01,
    "p_wait": 0.3,
    "service_level": 0.8,
    "offered_wait_cdf": 0.9,
    "mean_wait": 0.05,
    "mean_wait_served": 0.05,
    "mean_offered_wait": 0.2,
    "mean_queue": 0.5,
    "utilisation": 0.85,
}
PATIENCE = [3.0, "fixed(1.5)", "lognormal(2,3)", "uniform(0,4,never=0.3)", "never"]


def meets(measure, target, *args):
    value = udfs.RENEGE_QUEUE(measure, *args)
    return value != "#NUM!" and (value >= target if measure in FLOORS else value <= target)


@pytest.mark.parametrize("measure", TARGETS)
@pytest.mark.parametrize("patience", PATIENCE)
@pytest.mark.parametrize("rate", [0.4, 23.0, 4000.0])
def test_one_server_fewer_misses(measure, patience, rate):
    target = TARGETS[measure]
    servers = xlfuncs.servers_needed(measure, target, rate, 2, patience, x=0.25)
    assert meets(measure, target, rate, 2, patience, servers, "wait", 0.25)
    assert not meets(measure, target, rate, 2, patience, servers - 1, "wait", 0.25)


@pytest.mark.parametrize("measure", TARGETS)
@pytest.mark.parametrize("patience", PATIENCE[:4])
def test_a_higher_rate_misses(measure, patience):
    target = TARGETS[measure]
    rate = xlfuncs.max_arrivals(measure, target, 2, patience, 9, x=0.25)
    assert meets(measure, target, rate, 2, patience, 9, "wait", 0.25)
    assert not meets(measure, target, rate * (1 + 1e-9), 2, patience, 9, "wait", 0.25)


@pytest.mark.parametrize(
    ("args", "served"),
    [
        ((8, 1, 10), lambda t: exact.det(8, 10, t)[0]),
        ((8, 1, 10, "hold"), lambda t: exact.dethold(8, 10, t)[0]),
        ((0.8, 1, 1, "aware"), lambda t: exact.aware(0.8, t)[0]),
        ((0.8, "fixed(1)", 1, "hold"), lambda t: exact.md1(0.8, t)[1]),
        ((0.8, "erlang(1,3)", 1), lambda t: exact.mek1(0.8, 3, t)[0]),
    ],
)
def test_time_needed_against_high_precision(args, served):
    assert float(served(xlfuncs.time_needed("p_service", 0.97, *args))) == pytest.approx(0.97, 1e-9)
    assert float(served(xlfuncs.time_needed("p_loss", 0.03, *args))) == pytest.approx(0.97, 1e-7)


def test_fewer_servers_than_the_load_can_do():
    assert xlfuncs.servers_needed("p_service", 0.505, 100, 1, "fixed(5)") == 51


def test_a_simulated_model_takes_the_cautious_side():
    """With no patience the loss is Erlang's, but in a room a fixed patience has to be simulated."""
    rate = xlfuncs.max_arrivals("p_loss", 0.1, "gamma(1,0.5)", "fixed(1e-9)", 3, room=2)
    assert 0.098 < float(exact.erlang_loss(rate, 3)) <= 0.1


def test_ranges_are_solved_cell_by_cell():
    found = xlfuncs.servers_needed("p_loss", np.array([0.01, 0.1]), [[4], [0]], 2, "fixed(1)")
    assert found.tolist() == [[12, 9], [0, 0]]


@pytest.mark.parametrize(
    ("name", "args", "best"),
    [
        ("SERVERS_NEEDED", ("p_service", 0.9, 4, 1, "fixed(1)", "hold"), "0.632121"),
        ("SERVERS_NEEDED", ("p_loss", 0, 4, 1, 2), "0"),
        ("MAX_ARRIVALS", ("p_loss", 0.1, 1, 3, 5, "hold"), "0.25"),
        ("TIME_NEEDED", ("p_service", 0.9, 4, 1, 3), "0.75"),
        ("TIME_NEEDED", ("p_loss", 0.1, 4, 1, 3, "hold"), "0.25"),
    ],
)
def test_an_unreachable_target_gives_the_best_that_can_be_had(name, args, best):
    assert getattr(udfs, name)(*args) == "#N/A"
    assert f"only approaches {best}." in udfs.QUEUE_EXPLAIN(name, *args)


def test_a_simulated_step_far_from_the_boundary_does_not_blunt_an_exact_answer(monkeypatch):
    def solve(measure, queue, *rest):
        found = reneging.solve(measure, queue, *rest)
        return found._replace(basis=Basis.SIMULATION) if queue.rate > 2 else found

    monkeypatch.setattr("xlfuncs.queueing.solvers.inverse.solve", solve)
    # One server and no waiting lose r / (1 + r).
    assert xlfuncs.max_arrivals("p_loss", 0.6, 1, "fixed(0)", 1) == pytest.approx(1.5, rel=1e-12)


TWO_KINDS = "table(0,1,0.2,1,0.4,0.1,20,0.1,25,0)"
"""Nine in ten services take about 0.3, and the rest from 20 to 25."""


def share_served(rule, rate, services, limit, servers):
    """A plain simulation of its own, for 400,000 customers."""
    rng = np.random.default_rng(0)
    free, served = [0.0] * servers, 0
    arrivals = np.cumsum(rng.exponential(1 / rate, 400_000)).tolist()
    for now, work in zip(arrivals, services(rng, 400_000).tolist(), strict=True):
        finish = max(free[0], now) + work
        served += finish <= now + limit
        if finish <= now + limit or rule == "hold":
            heapq.heapreplace(free, max(min(finish, now + limit), free[0]))
    return served / 400_000


def two_kinds(rng, size):
    return np.where(rng.random(size) < 0.9, rng.uniform(0.2, 0.4, size), rng.uniform(20, 25, size))


def test_a_plateau_is_not_the_end():
    limit = xlfuncs.time_needed("p_service", 0.92, 2, TWO_KINDS, 5, "hold")
    assert share_served("hold", 2, two_kinds, limit, 5) == pytest.approx(0.92, abs=0.004)


def test_a_short_limit_may_meet_a_target_that_every_longer_one_misses():
    def services(rng, size):
        return np.where(rng.random(size) < 0.9, 1.0, 10.0)

    limit = xlfuncs.time_needed(
        "p_service", 0.883, 1, "table(0,1,1,1,1,0.1,10,0.1,10,0)", 1, "aware"
    )
    assert 9 < limit < 10
    assert share_served("aware", 1, services, limit, 1) == pytest.approx(0.883, abs=0.003)
    assert share_served("aware", 1, services, 40, 1) < 0.878


def test_an_answer_on_a_jump_is_exact():
    """Below 10 only the four fifths with a service of 1 can finish."""
    law = "table(0,1,1,1,1,0.2,10,0.2,10,0)"
    assert xlfuncs.time_needed("p_service", 0.81, 0.05, law, 1, "hold") == 10


def test_a_target_is_unreachable_only_with_a_proof():
    """Taking the shortest first, 3 servers have 0.75 of work for each arrival, and serve 93.2%."""
    longest = optimize.brentq(lambda q: 1 - (1 + q) * np.exp(-q) - 0.75, 1, 9)
    args = "p_service", 0.95, 4, 1, 3, "aware"
    assert udfs.TIME_NEEDED(*args) == "#N/A"
    assert f"at most {1 - np.exp(-longest):.3f}" in udfs.QUEUE_EXPLAIN("TIME_NEEDED", *args)
    assert udfs.TIME_NEEDED("p_service", 0.99, 2, TWO_KINDS, 3, "hold") == "#N/A"
    unproved = "p_service", 0.85, 2, TWO_KINDS, 1, "hold"
    assert udfs.TIME_NEEDED(*unproved) == "#NUM!"
    assert "no proof" in udfs.QUEUE_EXPLAIN("TIME_NEEDED", *unproved)
