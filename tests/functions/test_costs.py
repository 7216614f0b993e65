"""Without Numba, the limit on a call's work admits less of what Numba would have compiled."""

import numpy as np
import pytest

import xlfuncs
from xlfuncs.errors import DomainError
from xlfuncs.functions import many_cells, periods
from xlfuncs.queueing import costs
from xlfuncs.queueing.staffing.series import Series

RATES = np.linspace(5, 9, 40)
DAYS = np.tile(400 + 300 * np.sin(np.arange(48) / 8), 300)
LAW = "lognormal(1,0.8)"


class Admitted(BaseException):
    """The call passed the limit, and need not be worked out."""


@pytest.fixture
def is_admitted(monkeypatch):
    def stop(*_):
        raise Admitted

    for owner, name in (many_cells, "_single_value"), (periods, "solution"), (Series, "plan"):
        monkeypatch.setattr(owner, name, stop)

    def ask(call, *, numba):
        monkeypatch.setattr(costs, "is_compiled", lambda: numba)
        with pytest.raises((Admitted, DomainError)) as raised:
            call()
        assert raised.type is Admitted or "Without Numba" in str(raised.value)
        return raised.type is Admitted

    return ask


@pytest.mark.parametrize(
    "call",
    [
        lambda: xlfuncs.queue_simulate("p_loss", RATES, 1, 2, 10),
        lambda: xlfuncs.renege_queue("p_loss", RATES, LAW, 2, 10, "aware", room=5),
        lambda: xlfuncs.servers_needed("p_loss", 0.1, RATES, "fixed(1)", 2),
        lambda: xlfuncs.burst_queue("p_loss", 500, RATES, LAW, 2, 10),
        lambda: xlfuncs.queue_over_time("p_loss", 30, DAYS / 30, 5, 5, 100),
        lambda: xlfuncs.agents_needed(np.tile(DAYS, 2), 30, 300, 0.8, 20, carry_over=True),
    ],
)
def test_compiled_work_counts_for_more_without_numba(call, is_admitted):
    assert is_admitted(call, numba=True)
    assert not is_admitted(call, numba=False)


@pytest.mark.parametrize("servers", [1, 10])
def test_other_work_does_not(servers, is_admitted):
    """One server has an equation, and ten have the expansion."""
    rates = servers * np.linspace(0.5, 0.9, 400)

    def call():
        xlfuncs.renege_queue("p_loss", rates, "hyperexp(1,1.5)", 2, servers)

    assert is_admitted(call, numba=False)


def test_the_method_is_the_same_without_numba(monkeypatch):
    """Under auto, a plan is exact if that is quick, and it must be so on every host."""
    hours = np.arange(40)
    found = []
    for numba, nudge in (True, 0), (False, 1e-11):  # so that nothing is remembered
        monkeypatch.setattr(costs, "is_compiled", lambda numba=numba: numba)
        calls = 30 + 20 * np.sin(hours / 6) + nudge
        found.append(xlfuncs.staff_plan(calls, 15, 1080, 0.8, 20, carry_over="auto"))
    assert found[1]["service_level"] == pytest.approx(found[0]["service_level"], rel=1e-8)
