"""Any measure of one burst: by formula where there is one, or simulated."""

import math
from functools import lru_cache

from xlfuncs.errors import QueueError
from xlfuncs.queueing.costs import CUSTOMER_SECONDS, in_loops
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import NEVER, Exponential, Fixed
from xlfuncs.queueing.laws.changing import Burst
from xlfuncs.queueing.models import burst as at_once
from xlfuncs.queueing.simulation.replications import driver
from xlfuncs.queueing.simulation.replications.burst import SimulatedBurst

MAX_BURST = 100_000
"""Customers."""
_NONE_LOST = {
    "p_loss": 0.0,
    "mean_lost": 0.0,
    "p_service": 1.0,
    "p_none_lost": 1.0,
    "lost_cdf": 1.0,
}

_simulated = lru_cache(maxsize=32)(SimulatedBurst)


def _by_formula(measure: str, burst: Burst, most_lost: int) -> Estimate | None:
    waiting, patience = max(burst.customers - burst.servers, 0), burst.patience
    only_the_wait = burst.rule == "wait" or patience == NEVER
    if measure == "mean_wait" and not waiting:
        return Estimate(0.0, 0.0, "certain")
    none_lost = patience == NEVER or not burst.customers or (only_the_wait and not waiting)
    if measure != "mean_wait" and none_lost:
        return Estimate(_NONE_LOST[measure], 0.0, "certain")
    if measure == "lost_cdf" and most_lost >= (waiting if only_the_wait else burst.customers):
        return Estimate(1.0, 0.0, "certain")
    one_limit = patience == NEVER or (isinstance(patience, Fixed) and not patience.never)
    if burst.window or not (isinstance(burst.service, Exponential) and one_limit and only_the_wait):
        return None
    found = at_once.measures(waiting, burst.servers / burst.service.mean, patience.mean, most_lost)
    found["p_loss"] = found["mean_lost"] / burst.customers
    found["p_service"] = min((burst.servers + found["mean_started"]) / burst.customers, 1.0)
    found["mean_wait"] = found["total_wait"] / burst.customers
    return Estimate(found[measure], 1e-12 * found[measure], "closed form")


def solve(measure: str, burst: Burst, x: float | None) -> Estimate:
    """One of the `BURST_MEASURES`."""
    most_lost = math.floor(min(x or 0, burst.customers) * (1 + 1e-15))
    found = _by_formula(measure, burst, most_lost) or _simulated(burst).measure(measure, most_lost)
    if isinstance(found, QueueError):
        raise found
    return found


def usual_seconds(measure: str, burst: Burst) -> float:
    """The rough cost of `solve`."""
    if _by_formula("mean_wait" if measure == "all" else measure, burst, 0):
        return 1e-4 + 1e-6 * burst.customers
    return in_loops(CUSTOMER_SECONDS * min(driver.USUAL, 250_000 * burst.customers) / 2)
