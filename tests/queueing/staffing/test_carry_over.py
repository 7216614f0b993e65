"""Staffing with calls that carry over from one interval to the next."""

import numpy as np
import pytest

import xlfuncs
from tests.queueing.models.over_time.dense import Dense
from xlfuncs import udfs
from xlfuncs.errors import DomainError, UnreachableError

QUARTERS = np.arange(40)
TRIAL_DAY = np.round(
    8 + 52 * np.exp(-(((QUARTERS - 10) / 5) ** 2)) + 35 * np.exp(-(((QUARTERS - 26) / 6) ** 2))
)
CALLS = np.array([3, 14, 30, 22, 6, 25, 9, 2.0])


def result(calls, agents, column, *, handle=600, answer=20, **others):
    return xlfuncs.staff_result(
        calls, 15, handle, agents, answer, column=column, carry_over=True, **others
    )


@pytest.mark.parametrize(("start", "room"), [("empty", None), ("steady", 3)])
def test_every_column_agrees_with_dense_matrices(start, room):
    calls, handle, agents = [3, 6, 2, 4], [600, 400, 900, 600], [3, 4, 0, 2]
    parts = [(1.5, n / 1.5, h / 600, a) for n, h, a in zip(calls, handle, agents, strict=True)]
    true = Dense(parts, patience=0.5, room=room, start=start, longest=15).measures(0.2, short=0.05)
    given = {"handle": handle, "answer": 120, "patience_seconds": 300, "start": start, "room": room}
    expected = {
        "service_level": true["service_level"] / (1 - true["short"]),
        "abandoned": true["p_abandon"],
        "blocked": true["p_blocked"],
        "mean_wait_seconds": 600 * true["mean_wait"],
        "asa_seconds": 600 * true["wait_served"] / true["p_service"],
        "occupancy": np.where(agents, true["utilisation"], 1),
    }
    for column, values in expected.items():
        found = result(calls, agents, column, short_abandon=30, **given)
        assert found == pytest.approx(values, rel=1e-7, abs=1e-9), column
    of_answered = result(calls, agents, "service_level", level="answered", **given)
    assert of_answered == pytest.approx(true["service_level"] / true["p_service"], rel=1e-7)


def test_the_trial_day():
    steady = xlfuncs.agents_needed(TRIAL_DAY, 15, 1080, 0.8, 20)
    levels = result(TRIAL_DAY, steady, "service_level", handle=1080)
    assert (steady.sum(), (levels < 0.8).sum(), round(levels.min(), 2)) == (1634, 22, 0.12)
    plan = xlfuncs.agents_needed(TRIAL_DAY, 15, 1080, 0.8, 20, carry_over=True)
    assert plan.sum() == 1623
    assert result(TRIAL_DAY, plan, "service_level", handle=1080).min() >= 0.8


@pytest.mark.parametrize(
    "options",
    [
        {"max_asa": 4},
        {"max_asa": 4, "patience_seconds": 200, "level": "answered"},
        {"patience_seconds": 100, "short_abandon": 10, "start": "steady"},
        {"room": 1, "start": "steady"},
        {"concurrency": 2.5, "shrinkage": 0.3, "patience_seconds": 400},
    ],
    ids=str,
)
def test_a_plan_meets_every_condition_and_reports_what_its_roster_achieves(options):
    caps = {"max_occupancy": 0.75, "max_abandon": 0.03}
    terms = (CALLS, 15, 600, 0.8, 20)
    plan = xlfuncs.staff_plan(*terms, carry_over=True, **caps, **options)
    for column in ("service_level", "abandoned", "mean_wait_seconds", "occupancy"):
        assert plan[column] == pytest.approx(result(CALLS, plan["scheduled"], column, **options))
    assert plan["service_level"].min() >= 0.8
    assert plan["occupancy"].max() <= 0.75
    assert plan["abandoned"].max() <= 0.03
    asa = result(CALLS, plan["scheduled"], "asa_seconds", **options)
    assert asa.max() <= options.get("max_asa", np.inf)
    assert list(plan["agents_exact"]) == list(plan["agents"])


@pytest.mark.parametrize("patience", [None, 120, 2000])
@pytest.mark.parametrize(("calls", "handle"), [(7, 200), (41, 1080), (230, 300)])
def test_constant_traffic_settles_on_the_steady_number(calls, handle, patience):
    terms = {"handle_seconds": handle, "target": 0.8, "answer_seconds": 20}
    terms |= {"interval_minutes": 15, "patience_seconds": patience}
    steady = xlfuncs.agents_needed(calls, **terms)
    plan = xlfuncs.agents_needed([calls] * 24, **terms, carry_over=True)
    assert (np.diff(plan) >= 0).all()
    assert plan[-1] == steady
    level = xlfuncs.agents_needed([calls] * 6, **terms, carry_over=True, start="steady")
    assert list(level) == [steady] * 6


def test_a_lean_first_interval_does_not_lift_the_second_above_the_steady_number():
    plan = xlfuncs.agents_needed([104.73] * 8, 15, 110, 0.8, 0, carry_over=True)
    assert plan.max() == plan[-1] == xlfuncs.agents_needed(104.73, 15, 110, 0.8, 0)


def test_a_closed_interval_ends_the_day_and_a_grid_has_a_day_in_each_column():
    def plan(calls):
        return xlfuncs.agents_needed(calls, 15, 600, 0.8, 20, carry_over=True)

    first, second = plan(CALLS[:4]), plan(CALLS[4:])
    assert list(plan([0, *CALLS[:4], 0, *CALLS[4:]])) == [0, *first, 0, *second]
    assert plan(CALLS.reshape(2, 4).T).T.tolist() == [list(first), list(second)]
    assert list(plan(CALLS)) != [*first, *second]


def test_agents_without_calls_finish_the_calls_before_at_their_handle_time():
    cells = udfs.STAFF_RESULT([[4], [0]], 10, [[600], [None]], 3, 20, *[None] * 4, "carry_over=1")
    true = Dense([(1, 4, 1, 3), (1, 0, 1, 3)], longest=24).measures(1 / 30)
    assert cells[1][2] == pytest.approx(600 * true["mean_wait"][0])
    assert cells[2] == [1, 0, 0, pytest.approx(true["utilisation"][1]), "no calls"]


def test_agents_on_the_phones_are_rounded_down():
    seven = result([9], [7], "service_level", start="empty")
    for shrinkage in (0.25, 0.3):
        assert result([9], [10], "service_level", shrinkage=shrinkage, start="empty") == seven


def test_callers_left_without_agents_have_no_mean_wait():
    assert udfs.STAFF_RESULT([[4], [4]], 15, 600, [[3], [0]], 20, *[None] * 4, "carry_over=1")[2][
        :3
    ] == [0, 0, "#NUM!"]


@pytest.mark.parametrize("switch", ["true", "auto"])
def test_a_lone_interval_must_say_how_it_opens(switch):
    terms = (50, 15, 1080, 0.8, 20, *[None] * 5)
    assert udfs.AGENTS_NEEDED(*terms, f"carry_over={switch}") == "#NUM!"
    assert udfs.AGENTS_NEEDED(*terms, f"carry_over={switch}; start=steady") == 68
    assert udfs.AGENTS_NEEDED(*terms, f"carry_over={switch}; start=empty") == 30
    with pytest.raises(DomainError, match="the whole column"):
        xlfuncs.agents_needed(50, 15, 1080, 0.8, 20, carry_over=switch)


def test_a_cycle_is_the_last_of_many_days():
    terms = {"interval_minutes": 15, "handle_seconds": 1080, "target": 0.8, "answer_seconds": 20}
    plan = xlfuncs.agents_needed(CALLS[::-1], **terms, carry_over=True, start="repeat")
    cycle = result(CALLS[::-1], plan, "service_level", handle=1080, start="repeat")
    days = result(np.tile(CALLS[::-1], 6), np.tile(plan, 6), "service_level", handle=1080)
    assert cycle == pytest.approx(days[32:40], abs=1e-4)
    assert cycle.min() >= 0.8


@pytest.mark.parametrize("start", ["empty", "steady", "repeat"])
@pytest.mark.parametrize("room", [None, 2])
def test_a_law_that_is_exponential_gets_nearly_the_exact_results(start, room):
    agents, given = [4, 9, 21, 19, 9, 16, 10, 5], {"start": start, "room": room}
    for column in ("service_level", "abandoned", "blocked", "occupancy"):
        exact = result(CALLS, agents, column, patience_seconds=200, **given)
        found = result(CALLS, agents, column, patience_seconds="weibull(200,200.01)", **given)
        # Waits are judged as if the interval's agents stayed, and here they halve at one step.
        assert found == pytest.approx(exact, abs=0.025 if column == "abandoned" else 0.02), column


@pytest.mark.parametrize(
    "given",
    [
        {"patience_seconds": "gamma(200,100)"},
        {"patience_seconds": 45},
        {"patience_seconds": "fixed(60)", "redial": 0.5},
        {"patience_seconds": 200, "forecast_error": 0.15},
    ],
    ids=str,
)
def test_constant_traffic_settles_on_the_steady_results(given):
    for column in ("service_level", "abandoned", "occupancy"):
        steady = xlfuncs.staff_result(40, 15, 600, 28, 20, column=column, **given)
        assert result([40] * 16, 28, column, **given)[-1] == pytest.approx(steady, abs=0.005)


def test_auto_keeps_steady_states_only_where_they_are_good_enough():
    def plans(calls, handle):
        terms = (calls, 15, handle, 0.8, 20)
        return [xlfuncs.agents_needed(*terms, carry_over=c).tolist() for c in ("auto", False, True)]

    auto, steady, _ = plans(6 * TRIAL_DAY, 30)
    assert auto == steady
    auto, steady, carried = plans(TRIAL_DAY, 1080)
    assert auto == carried != steady


def test_other_refusals():
    with pytest.raises(DomainError, match="each interval alone"):
        xlfuncs.max_calls(10, 15, 600, 0.8, 20, carry_over=True)
    with pytest.raises(UnreachableError, match="Interval 2"):
        xlfuncs.agents_needed([5, 5], 15, 600, [0.8, 1], 20, carry_over=True)
    with pytest.raises(DomainError, match="no steady state"):
        result([30, 1], [2, 9], "service_level", start="steady")
    with pytest.raises(DomainError, match="more work than the limit"):
        xlfuncs.agents_needed([2e6] * 48, 30, 300, 0.8, 20, carry_over=True)
