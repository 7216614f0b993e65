"""Networks against the functions for one queue, a plain simulator, and every design."""

import itertools
import math

import numpy as np
import pytest

import xlfuncs
from tests.queueing.networks import plain
from xlfuncs import udfs
from xlfuncs.cells.values import from_python
from xlfuncs.functions.call import read_arguments
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.network_tables import POOLS, QUEUES, network_of
from xlfuncs.queueing.laws.network import Question
from xlfuncs.queueing.numerics import compiler
from xlfuncs.queueing.solvers import network as solver
from xlfuncs.queueing.solvers import network_design


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(solver, "USUAL_VISITS", 2**18)
    monkeypatch.setattr(solver, "MOST_VISITS", 2**19)


def pools(**servers):
    return [{"name": name, "servers": count} for name, count in servers.items()]


def rows_of(table):
    """The table "all", by the columns that come before its value."""
    keys = [table[key].tolist() for key in ("period", "name", "measure") if key in table]
    return dict(
        zip(zip(*keys, strict=True), zip(table["value"], table["error"], strict=True), strict=True)
    )


UNVISITED = {"name": "unvisited", "service": "fixed(1)", "pools": "a"}
"""With this second row, a queue is left to the simulator of networks."""
KIN = {"total_loss": "p_loss", "total_time_cdf": "time_cdf"}


@pytest.mark.parametrize(("rule", "room"), [("wait", None), ("hold", None), ("wait", 2)])
def test_one_queue_agrees_with_renege_queue(rule, room):
    queue = {"name": "a", "arrivals": 3.3, "service": 1, "patience": 2, "rule": rule, "room": room}
    alone = rows_of(xlfuncs.network_queue("all", [queue], pools(a=3), x=0.4))
    simulated = rows_of(xlfuncs.network_queue("all", [queue, UNVISITED], pools(a=3), x=0.4))
    for (name, measure), (value, error) in simulated.items():
        if measure != "total_time":
            true = xlfuncs.renege_queue(
                KIN.get(measure, measure), 3.3, 1, 2, 3, rule, 0.4, room=room
            )
            assert alone[name, measure][0] == pytest.approx(true, rel=1e-12), measure
            assert value == pytest.approx(true, abs=2 * error + 1e-12), measure
    assert len(simulated) == 16


def test_classes_agree_with_priority_queue_with_an_x_for_each():
    rates, services, patiences, times = [1, 1.5], [0.8, "gamma(1,0.5)"], ["fixed(1)", 3], [0.1, 1]
    queues = {"name": ["high", "low"], "arrivals": rates, "service": services}
    queues |= {"patience": patiences, "pools": "a", "priority": [1, 2]}
    for measure in ("p_loss", "mean_wait", "service_level"):
        ours = xlfuncs.network_queue(measure, queues, pools(a=2), ["high", "low"], times)
        theirs = xlfuncs.priority_queue(
            measure, rates, services, patiences, 2, x=times, customers=2**19
        )
        assert ours == pytest.approx(theirs, rel=0.03)


@pytest.mark.parametrize("start", ["empty", "repeat"])
def test_one_queue_agrees_with_queue_over_time(start):
    lengths, rates, servers = [2, 1, 3], [4, 0, 2], [3, 1, 2]
    periods = {"length": lengths, "arrivals a": rates, "servers a": servers}
    queue = {"name": "a", "service": 1, "patience": 2, "room": 3}
    true = xlfuncs.queue_over_time("all", lengths, rates, 1, 2, servers, x=0.4, room=3, start=start)
    alone, simulated = (
        rows_of(xlfuncs.network_over_time("all", q, pools(a=None), periods, x=0.4, start=start))
        for q in ([queue], [queue, UNVISITED])
    )
    for measure, period in itertools.product(true.keys() - {"error", "method"}, range(3)):
        key = period + 1, "a", measure
        assert alone[key][0] == pytest.approx(true[measure][period])
        assert simulated[key][0] == pytest.approx(
            true[measure][period], abs=2.5 * simulated[key][1]
        )


EVERY_COLUMN = [
    {"name": "a", "service": 0.8, "patience": "fixed(2.1)", "pools": "p; q", "success": 0.7,
     "attempts": 3, "next": "b 50%; c 30%", "if_lost": "c 60%"},
    {"name": "b", "service": "fixed(0.53)", "patience": "same", "rule": "hold", "pools": "q",
     "priority": 2, "reserve": 1, "next": "a 20%", "delay": 0.3},
    {"name": "c", "arrivals": 1, "service": 0.7, "patience": 1, "rule": "timeout", "pools": "q; p",
     "room": 2, "if_lost": "c 100%", "delay": "fixed(0.37)", "visits": 2},
]  # fmt: skip


def test_every_column_through_periods_against_a_plain_simulator():
    teams = [{"name": "p", "servers": 2, "stock": 4}, {"name": "q", "servers": None}]
    periods = [{"length": 3, "arrivals a": r, "servers q": n} for r, n in ((4, 4), (2, 0), (1, 3))]
    days = [plain.Day(EVERY_COLUMN, teams, periods, seed).sums for seed in range(1000)]
    found = rows_of(xlfuncs.network_over_time("all", EVERY_COLUMN, teams, periods))
    scores = []
    for (period, name, measure), (value, error) in found.items():
        if measure in plain.RATIOS and (true := plain.estimate(days, measure, name, period - 1, 3)):
            scores.append((value - true[0]) / (math.hypot(true[1], error / 2) + 1e-9))
    assert len(scores) > 50
    assert max(np.abs(scores)) < 4


def web(rate, room=None):
    queue = {"name": "api", "arrivals": rate, "service": "lognormal(0.1,0.15)", "room": room}
    retries = {"patience": "fixed(1)", "rule": "timeout", "if_lost": "api", "visits": 3}
    return [queue | retries], pools(api=64)


def test_a_web_service_collapses_after_a_spike_and_a_room_cures_it(monkeypatch):
    monkeypatch.setattr(solver, "MOST_VISITS", 2**22)
    spike = {"length": 10, "arrivals api": [350, 1000, 350, 350]}
    before, _, *after = xlfuncs.network_over_time("total_loss", *web(350), spike)
    assert before < 0.001 and min(after) > 0.99
    assert xlfuncs.network_over_time("total_loss", *web(350, room=200), spike)[-1] < 0.001
    with pytest.raises(xlfuncs.DomainError, match=r"if_lost.*can collapse.*NETWORK_OVER_TIME"):
        xlfuncs.network_queue("total_loss", *web(350))
    assert udfs.NETWORK_QUEUE("total_loss", *web(630)) == "#NUM!"
    assert xlfuncs.network_queue("throughput", *web(630, room=200)) > 615


def test_all_cells_share_one_run(monkeypatch):
    runs, run_of = [], solver.run_of
    monkeypatch.setattr(solver, "run_of", lambda *given: runs.append(given) or run_of(*given))
    tables = EVERY_COLUMN[2:], pools(p=1, q=1)
    for measure in ("p_loss", "service_level", "total_time", "total_time_cdf", "all"):
        xlfuncs.network_queue(measure, *tables, x=0.5)
    xlfuncs.network_queue("total_time_quantile", *tables, x=[0.5, 0.9])
    xlfuncs.network_queue("service_level", *tables, x=[0.1, 0.123, 1 / 3])
    assert len(runs) == 1


@pytest.mark.parametrize("periods", [None, {"length": [3, 3], "arrivals a": [4, 1]}])
def test_it_runs_alike_without_numba(monkeypatch, periods):
    def sums():
        return solver.run_of(network, solver.watching_all(network), 1).readings(2**12).sums

    raw = ["all", [EVERY_COLUMN[0] | {"arrivals": 1}, *EVERY_COLUMN[1:]], pools(p=2, q=3), periods]
    read = read_arguments(FUNCTIONS["NETWORK_OVER_TIME"], raw, from_python)
    network = network_of(read["queues"], read["pools"], periods and read["periods"])
    compiled = sums()
    monkeypatch.setattr(compiler, "_numba", lambda: None)
    assert sums() == pytest.approx(compiled, rel=1e-9)


def test_the_search_finds_the_cheapest_of_every_design():
    """Three Erlang queues in a row, whose whole time is a sum."""
    services, costs = np.array([1.0, 2.5, 0.4]), np.array([3, 2, 7])
    queues = {
        "name": list("abc"),
        "arrivals": [6, 0, 0],
        "service": services,
        "next": ["b", "c", ""],
    }
    designs = np.array(list(itertools.product(range(7, 16), range(16, 28), range(3, 9))))
    waits = xlfuncs.erlang_delay(6 * services, designs) * services / (designs - 6 * services)
    for limit in (4.0, 4.4, 6.0):
        targets = [{"measure": "total_time", "target": limit}]
        found = xlfuncs.network_servers(queues, {"name": list("abc"), "cost": costs}, targets)
        assert found @ costs == min(designs[(waits + services).sum(axis=1) <= limit] @ costs)


def test_a_simulated_search_holds_in_every_period_and_keeps_given_servers():
    queues = [{"name": "a", "service": 1, "patience": 2}, UNVISITED | {"pools": "b"}]
    periods = {"length": 4, "arrivals a": [2, 8, 3]}
    losses = [xlfuncs.queue_over_time("p_loss", 4, [2, 8, 3], 1, 2, n).max() for n in (7, 8)]
    targets = [{"measure": "p_loss", "target": sum(losses) / 2}]
    assert udfs.NETWORK_SERVERS(queues, pools(a=None, b=5), targets, periods) == [[8], [5]]
    assert udfs.NETWORK_SERVERS(queues, pools(a=9, b=5), targets, periods) == [[9], [5]]
    assert udfs.NETWORK_SERVERS(queues, pools(a=7, b=None), targets, periods) == "#N/A"


def test_a_quantile_as_a_target():
    """With ample servers the 90th percentile is ln 10, or 2.30."""
    queues = [{"name": "a", "arrivals": 3, "service": 1}, UNVISITED]
    within = xlfuncs.renege_queue("time_cdf", 3, 1, "never", [4, 5], x=2.9)
    assert within[0] < 0.9 < within[1]
    target = {"measure": "total_time_quantile", "x": 0.9, "target": 2.9}
    assert udfs.NETWORK_SERVERS(queues, pools(a=None), [target]) == 5
    assert udfs.NETWORK_SERVERS(queues, pools(a=None), [target | {"target": 2}]) == "#N/A"


IMPATIENT = {"name": "a", "arrivals": 0.5, "service": 1, "patience": 1}


@pytest.mark.parametrize(("measure", "target"), [("utilisation", 0.85), ("mean_wait", 2)])
def test_a_design_that_serves_nobody_meets_no_target(measure, target):
    """One server is busy for under half the time, and nobody waits longer than their patience."""
    targets = {"measure": measure, "target": target}
    assert udfs.NETWORK_SERVERS([IMPATIENT], pools(a=None), targets) == 1


def test_a_time_shorter_than_the_service_is_out_of_reach():
    targets = {"measure": "total_time", "target": 0.9}
    assert udfs.NETWORK_SERVERS([IMPATIENT], pools(a=None), targets) == "#N/A"


@pytest.mark.parametrize(("measure", "target"), [("p_loss", 1e-8), ("p_service", 1 - 1e-8)])
def test_a_run_without_losses_does_not_prove_a_target_finer_than_itself(
    monkeypatch, measure, target
):
    monkeypatch.setattr(network_design, "LENGTHS", (2**14,) * 5)
    targets = {"measure": measure, "target": target}
    with pytest.raises(xlfuncs.DomainError, match="too rare"):
        xlfuncs.network_servers([IMPATIENT, UNVISITED], pools(a=None), targets)


def test_the_error_of_a_quantile_covers_a_time_that_all_share():
    queues = [IMPATIENT | {"service": "fixed(1.001)", "room": 0}, UNVISITED]
    network = network_of(
        QUEUES.read_whole(queues, from_python), POOLS.read_whole(pools(a=1), from_python)
    )
    (found,) = solver.solve(network, Question("total_time_quantile", None, 0.99))
    assert found.value == pytest.approx(1.001, abs=found.error)


def test_the_search_looks_widely_again_when_a_long_run_undoes_its_best():
    """A Markov chain for each design of up to 11 in a pool gives (6, 3, 0) as the cheapest. The
    cheaper (5, 2, 1) passes short runs, and the nearest that holds is the dearer (4, 2, 2).
    """
    queues = {"name": ["s", "c"], "arrivals": [1.71, 0.58], "service": 1, "room": 0}
    queues |= {"pools": ["s; b", "c; b"]}
    targets = {"measure": ["p_loss", "p_service"], "name": ["s", "c"], "target": [0.01, 0.98]}
    found = xlfuncs.network_servers(queues, {"name": list("scb"), "cost": [1, 1, 1.6]}, targets)
    assert list(found) == [6, 3, 0]


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_those_waiting_when_servers_come_on_take_the_pool_they_prefer(order):
    """Two have come by the time 2.5, and a third at 3. Each is then served past the end, at 3.5."""
    queue = {"name": "q", "arrivals": "fixed(1)", "service": "fixed(5)", "pools": "a; b"}
    periods = {"length": [2.5, 1], "servers a": [0, 2], "servers b": [0, 2]}
    busy = [
        xlfuncs.network_over_time("utilisation", [queue], {"name": list(order)}, periods, pool)[1]
        for pool in "ab"
    ]
    assert busy == pytest.approx([1, 0.25])
