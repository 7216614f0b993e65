"""The many-server expansion, against exact answers and long independent simulations."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import lognorm, poisson
from threadpoolctl import threadpool_info, threadpool_limits

import xlfuncs
from tests import chains, exact, queues
from xlfuncs import udfs
from xlfuncs.queueing.laws import queue_of
from xlfuncs.queueing.numerics.small_matrices import one_thread
from xlfuncs.queueing.solvers.methods import EXPANSION, FINE_METHODS, first_trusted
from xlfuncs.queueing.solvers.reneging import in_service_times, solve

REFERENCE = Path(__file__).parents[2] / "reference/queues/many-servers.jsonl"
FIVE = ("p_loss", "p_wait", "mean_wait", "service_level", "utilisation")


def expanded(measure, *args, x=None, **more):
    """By this method alone, even where a better one applies. The mean service must be 1."""
    return first_trusted(measure, in_service_times(queue_of(*args, **more)), x, [EXPANSION])


def assert_covers(found, true):
    assert abs(found.value - true) <= found.error <= 0.01 * max(true, 1e-3), (found, true)


def text(law):
    return "{}({},{})".format(*law)


def test_the_reference_queues():
    solved, far_off, covered = 0, 0, []
    for case in map(json.loads, REFERENCE.read_text(encoding="utf-8").splitlines()):
        args = [case[key] for key in ("arrivals", "service", "patience", "servers", "rule", "x")]
        _, *table = udfs.RENEGE_QUEUE("all", *args, "exact", case["room"])
        rows = {name: (value, error) for name, value, error, _ in table}
        if any(rows[name][0] == "#NUM!" for name in FIVE):
            continue
        (values, errors), (true, noise) = (np.array([t[n] for n in FIVE]).T for t in (rows, case))
        beyond_noise = np.abs(values - true) - 1.5 * noise
        solved += 1
        far_off += any(beyond_noise > 0.005 * np.maximum(true, 1e-3))
        covered.extend(beyond_noise <= errors)
    assert solved >= 90
    assert far_off <= 2
    assert np.mean(covered) >= 0.98


def test_exponential_service_and_one_server_agree_with_their_own_methods():
    """To the standard of the reference queues, without their allowance for noise."""
    covered = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        if seed % 2:
            queue = queues.queue(rng, exponential=True, servers=int(rng.choice([2, 9, 60, 700])))
        else:
            service = f"{rng.choice(['gamma', 'lognormal', 'weibull'])}(1,{rng.uniform(0.5, 1.5)})"
            rule = ("wait", "hold", "aware")[seed % 3]
            queue = queue_of(rng.uniform(0.4, 1.5), service, queues.law(rng, 3.0), 1, rule)
        for measure in (*FIVE, "time_cdf" if queue.servers > 1 else "mean_workload"):
            true = solve(measure, queue, 0.3, None)
            assert true.method in [method.name for method in FINE_METHODS]
            found = first_trusted(measure, in_service_times(queue), 0.3, [EXPANSION])
            assert found.value == pytest.approx(true.value, rel=0.005, abs=5e-6), (measure, queue)
            covered.append(abs(found.value - true.value) <= found.error + true.error)
    assert np.mean(covered) >= 0.98


@pytest.mark.parametrize("service", ["lognormal(1,2)", "uniform(0.5,1.5)", "gamma(1,0.6)"])
@pytest.mark.parametrize(("load", "servers"), [(3, 5), (90, 100), (2100, 2000)])
def test_without_room_or_patience_the_loss_is_erlangs(service, load, servers):
    true = float(exact.erlang_loss(load, servers))
    assert_covers(expanded("p_loss", load, service, "never", servers, room=0), true)
    assert_covers(expanded("p_loss", load, service, 0, servers), true)


@pytest.mark.parametrize(("load", "servers"), [(1.2, 2), (3.5, 5), (7, 10), (16, 20), (90, 100)])
def test_fixed_service_against_crommelins_chain(load, servers):
    """One service time on, those now in service have gone, and a Poisson number have come."""
    present = np.arange(servers + 250)
    waiting = np.maximum(present - servers, 0)
    step = poisson.pmf(present - waiting[:, None], load)
    shares = np.linalg.matrix_power(step, 2**10)[0]
    shares /= shares.sum()
    for measure, true in (("mean_queue", shares @ waiting), ("p_wait", shares[servers:].sum())):
        assert_covers(expanded(measure, load, "fixed(1)", "never", servers), true)


@pytest.mark.parametrize(
    "gaps", [("erlang", 0.21, 1), ("erlang", 0.17, 3), ("hyperexp", 0.25, 0.4)]
)
@pytest.mark.parametrize("service", [("erlang", 1, 3), ("hyperexp", 1, 2)])
@pytest.mark.parametrize(("rule", "room"), [("wait", None), ("hold", None), ("wait", 3)])
def test_against_markov_chains(gaps, service, rule, room):
    true, present = chains.many_servers(gaps, service, 1.5, 6, room or 30, holds=rule == "hold")
    args = text(gaps), text(service), 1.5, 6, rule
    for measure, value in true.items():
        assert_covers(expanded(measure, *args, room=room), value)
    for count, share in enumerate([*present[:6], present[6:].sum()]):
        assert_covers(expanded("busy_pmf", *args, x=count, room=room), share)
    if room:
        shares = xlfuncs.renege_queue("present_pmf", *args, np.arange(10), "exact", room)
        assert shares == pytest.approx(present, rel=0.002)
        assert shares.sum() == pytest.approx(1, abs=1e-8)


def test_a_loss_too_rare_to_simulate():
    gaps, service = ("erlang", 0.5, 1), ("erlang", 1, 2)
    true = chains.many_servers(gaps, service, 2, 14, 20)[0]["p_loss"]
    assert true < 1e-8
    found = xlfuncs.renege_queue("p_loss", 2, "erlang(1,2)", 2, 14)
    assert found == pytest.approx(true, rel=0.01)


@pytest.mark.parametrize("limit", [100, 10_000])
def test_a_long_queue_at_full_load_gathers_no_drift(limit):
    """The wait wanders evenly up to the limit, with a variance that the two moments give."""
    found = xlfuncs.renege_queue("p_loss", 10, "lognormal(1,0.8)", f"fixed({limit})", 10)
    assert found == pytest.approx((1 + 0.8**2) / 2 / (10 * limit), rel=1 / limit)


@pytest.mark.parametrize(
    "queue",
    [
        lambda v: (10 * v, "lognormal(1,0.8)", "fixed(0.5)", 12),
        lambda v: (10, f"weibull(1,{1.4 * v})", "gamma(2,1)", 10, "hold"),
        lambda v: ("erlang(0.03,2)", "gamma(1,0.5)", f"fixed({2 * v})", 30, "aware"),
        lambda v: (5, f"lognormal({v},1)", 2, 5, "wait", None, "auto", 4),
    ],
)
def test_slopes_agree_at_every_step(queue):
    def loss(v):
        return xlfuncs.renege_queue("p_loss", *queue(v))

    slopes = [(loss(1 + step) - loss(1 - step)) / (2 * step) for step in 10.0 ** -np.arange(2, 7)]
    assert slopes == pytest.approx([slopes[2]] * 5, rel=0.002)


@pytest.mark.parametrize("rule", ["hold", "aware"])
def test_a_distant_deadline_is_as_none(rule):
    gaps, service = ("erlang", 1 / 1.2, 1), ("erlang", 1, 4)
    true = chains.many_servers(gaps, service, np.inf, 2, 40)[0]["mean_queue"]
    assert_covers(expanded("mean_queue", 1.2, text(service), "fixed(2000)", 2, rule), true)


def test_searches_find_the_boundary():
    laws = "lognormal(2,1.5)", "fixed(1)"
    rate = xlfuncs.max_arrivals("p_loss", 0.01, *laws, 12)
    assert xlfuncs.renege_queue("p_loss", rate, *laws, 12) == pytest.approx(0.01, rel=1e-7)
    assert xlfuncs.time_needed("p_loss", 0.01, rate, laws[0], 12) == pytest.approx(1, rel=1e-6)
    needed = xlfuncs.servers_needed("p_loss", 0.01, [0.9999 * rate, 1.0001 * rate], *laws)
    assert needed.tolist() == [12, 13]
    true = xlfuncs.queue_simulate("p_loss", rate, *laws, 12, customers=4_000_000)
    assert true == pytest.approx(0.01, rel=0.03)


@pytest.mark.parametrize(
    "args",
    [
        (0.7, 1, "never", 1),
        (4, 2, "lognormal(1,2)", 9),
        (0.8, "erlang(1,2)", "uniform(1,5)", 1, "hold"),
        ("erlang(1.3,2)", "erlang(1,2)", 3, 1),
        (3.5, "fixed(1)", 2, 5),
        (45, "lognormal(0.2,0.12)", "fixed(1)", 10, "aware"),
    ],
)
def test_the_time_quantile_of_every_method(args):
    args = (*args, "wait")[:5]
    for share in (0.5, 0.99):
        true = xlfuncs.queue_simulate("time_quantile", *args, share, customers=4_000_000)
        found = xlfuncs.renege_queue("time_quantile", *args, share, "exact")
        assert found == pytest.approx(true, rel=0.015)


def test_time_quantiles_that_have_a_formula():
    one_server = np.log(100) / (1 - 0.7)
    assert xlfuncs.state_queue("time_quantile", [0.7], 1, "never", 1, 0.99) == pytest.approx(
        one_server
    )
    assert_covers(expanded("time_quantile", 0.7, 1, "never", 1, x=0.99), one_server)
    nobody_waits = lognorm.ppf(0.99, np.sqrt(np.log(2)), scale=0.5**0.5)
    found = xlfuncs.renege_queue("time_quantile", 2, "lognormal(1,1)", "never", 500, x=0.99)
    assert found == pytest.approx(nobody_waits)


@pytest.mark.parametrize(
    "args",
    [
        ("fixed(0.1)", "fixed(1)", 1, 9),
        (9, "lognormal(1,300)", 1, 10),
    ],
)
def test_it_declines_what_it_cannot_vouch_for(args):
    assert expanded("p_loss", *args) is None


@pytest.mark.parametrize("service", ["fixed(2)", "gamma(2,0.6)"])
def test_the_shares_served_and_lost_come_from_one_method(service):
    shares = [xlfuncs.renege_queue(m, 4, service, "fixed(1)", 12) for m in ("p_service", "p_loss")]
    assert sum(shares) == pytest.approx(1, abs=1e-9)


def test_the_users_threads_are_put_back():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    first, second = one_thread(), one_thread()
    with threadpool_limits(2):
        usual = threads()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() == {1}
        second.__exit__(None, None, None)
        assert threads() == usual
