"""Guesses of how long work will take: their convention, their unit costs, and the limit on them.

A guess is called `…_seconds`, and is worked out from the inputs, never from a clock. It is in
seconds of one ordinary core that has Numba. `functions/costs.py` has the guess for each function.

A guess that chooses a method stays as it is on every host, and so does the result. One that is put
to the limit first passes its work in compiled loops, and no other, through `in_loops`.
"""

from xlfuncs.errors import DomainError
from xlfuncs.limits import MAX_CALL_SECONDS
from xlfuncs.queueing.numerics.compiler import is_compiled

WITHOUT_NUMBA = 25
"""How many times longer the simulator's loops take in plain Python."""

CUSTOMER_SECONDS = 2e-7
"""One simulated customer."""
SIMULATION_SECONDS = 0.5
"""A simulation that chooses its own length."""
STATE_SECONDS, STEP_SECONDS = 2e-9, 2e-4
"""Following a queue through time: one state for one tick, and setting up a step of many ticks."""


def in_loops(seconds: float) -> float:
    """What work in the loops that Numba compiles takes on this host. It imports Numba."""
    return seconds if is_compiled() else seconds * WITHOUT_NUMBA


def require_time(seconds: float) -> float:
    """Refuse a call whose guess is past the limit."""
    if seconds > MAX_CALL_SECONDS:
        slow = " Without Numba, simulating and following time count as far more work."
        raise DomainError(
            f"These ranges are more work than the limit for one call, about {MAX_CALL_SECONDS}"
            f" seconds. Use smaller ranges.{slow * (not is_compiled())}"
        )
    return seconds
