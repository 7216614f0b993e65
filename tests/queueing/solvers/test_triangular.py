"""A triangular law in each kind of model, against a fine table of SciPy's distribution."""

import numpy as np
import pytest
from scipy import stats

import xlfuncs

TRIANGLES = [(0.2, 0.7, 2.1), (0, 0, 3), (0.5, 1.25, 1.25)]
SOLVED = {
    "patience": lambda law: xlfuncs.renege_queue("p_loss", 5, 1, law, 5),
    "patience in a range": lambda law: xlfuncs.renege_queue("mean_wait", [4, 60], 1, law, [5, 50]),
    "patience and room": lambda law: xlfuncs.renege_queue("p_loss", 5, 1, law, 5, room=3),
    "one server": lambda law: xlfuncs.renege_queue("mean_wait", 0.8, law, "never", 1),
    "impatience": lambda law: xlfuncs.renege_queue("p_loss", 0.8, law, 2, 1),
    "no room": lambda law: xlfuncs.renege_queue("time_cdf", 2, law, 1, 3, x=1, room=0),
    "by state": lambda law: xlfuncs.state_queue("p_loss", [3, 2], 1, law, 2),
    "most arrivals": lambda law: xlfuncs.max_arrivals("p_loss", 0.05, 1, law, 5),
    "renovation": lambda law: xlfuncs.renovation_queue("p_loss", law, 0.8, 0.1),
    "retrials": lambda law: xlfuncs.retrial_queue("orbit_pmf", 0.5, law, 1, 0.1, "fixed", 2),
}


def spellings(low, mode, high):
    """The law, and a table with 201 points whose mean is the same to 1e-5."""
    times = np.linspace(low, high, 201)
    shares = stats.triang((mode - low) / (high - low), low, high - low).sf(times)
    points = ",".join(map(str, np.column_stack([times, shares]).ravel()))
    return f"triangular({low},{mode},{high})", f"table({points})"


@pytest.mark.parametrize("triangle", TRIANGLES)
@pytest.mark.parametrize("model", SOLVED)
def test_a_solver_takes_a_triangle(model, triangle):
    law, table = spellings(*triangle)
    assert SOLVED[model](law) == pytest.approx(SOLVED[model](table), rel=3e-4)


@pytest.mark.parametrize(
    ("arrivals", "servers", "rule"),
    [
        (0.9, 1, "wait"),
        (0.9, 1, "hold"),
        (0.9, 1, "aware"),
        (4, 4, "wait"),
        (4, 4, "hold"),
        ("triangular(0,1,2)", 1, "wait"),
    ],
)
def test_the_solvers_agree_with_the_simulator(arrivals, servers, rule):
    queue = (arrivals, "triangular(0.2,0.7,2.1)", "triangular(0,3,4,never=0.1)", servers, rule)
    simulated = xlfuncs.queue_simulate("p_loss", *queue, customers=400_000, seed=5)
    assert xlfuncs.renege_queue("p_loss", *queue) == pytest.approx(simulated, abs=0.003)


def test_a_network_draws_from_a_triangle():
    """Pollaczek and Khinchine's mean wait, with SciPy's moments."""
    queues = [{"name": "desk", "arrivals": 0.5, "service": "triangular(0.2,0.7,2.1)", "next": "b"}]
    queues.append({"name": "b", "service": 0.1})
    pools = {"name": ["desk", "b"], "servers": [1, 1]}
    expected = 0.5 * stats.triang(0.5 / 1.9, 0.2, 1.9).moment(2) / (2 * (1 - 0.5))
    found = xlfuncs.network_queue("mean_wait", queues, pools, "desk")
    assert found == pytest.approx(expected, rel=0.02)
