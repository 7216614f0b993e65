"""The retrial queue with recurrent demand of Farahmand and Smith.

One server and no waiting room. A caller who finds it busy joins the orbit, and so does a share of
those just served. Numbers in brackets are the paper's equations. Time is counted in mean services.
"""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.models.tail_integrals import (
    TailQuadrature,
    arrival_tails,
    tail_quadrature,
    unit_law,
)
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.quadrature import gauss_legendre

MAX_ORBIT = 20_000
"""The largest orbit whose chance is computed. The work grows as its square."""

_ROUNDING = 4 * sys.float_info.epsilon


@dataclass(frozen=True)
class RetrialQueue:
    """A steady state. With n in orbit, retries come at n·retry_rate, or if discouraged at just it.

    A line is busy half the time with calls of fixed length. How many tries does a call take?

    >>> from xlfuncs.queueing.laws import Fixed
    >>> RetrialQueue(0.5, Fixed(1.0), 2.0, 0.0, discouraged=False).attempts
    3.0
    """

    arrival_rate: float
    service: Law
    retry_rate: float
    p_return: float
    discouraged: bool

    def __post_init__(self) -> None:
        # A margin of a few roundings, so that the boundary is refused in every time unit.
        r = self.p_return + self._load
        if self._spare <= _ROUNDING and (self.arrival_rate or self.p_return == 1):
            raise DomainError(
                "There is no steady state: p_return + arrival_rate × mean service is"
                f" {r:.6g}, but must be below 1. Lower one of the three.",
                "arrival_rate" if self._load > self.p_return else "p_return",
            )
        if self.retry_rate == 0:
            raise DomainError(
                "There is no steady state: at a rate of 0 nobody leaves the orbit.", "retry_rate"
            )
        if self._slack <= _ROUNDING and self.arrival_rate:
            raise DomainError(
                "There is no steady state: discouraged retries need a retry_rate above"
                " arrival_rate × r/(1 − r), where r = p_return + arrival_rate × mean service."
                f" That is {self.arrival_rate * r / self._spare:.6g}. Retry faster, or lower r.",
                "retry_rate",
            )

    @property
    def accuracy(self) -> float:
        """The relative error. Near the boundary, the rounding of the mean service dominates."""
        return 1e-10 + _ROUNDING / self._slack

    @property
    def p_busy(self) -> float:
        return self._load / (1 - self.p_return)

    @property
    def p_empty(self) -> float:
        return math.exp(self._log_empty)

    @property
    def p_orbit_empty(self) -> float:
        interrupted = self._load * self._quadrature.discounted(self._load)
        return min(self.p_empty * (1 + interrupted / self._leaves_quietly), 1.0)

    @property
    def mean_orbit(self) -> float:
        return self.arrival_rate * self.mean_wait

    @property
    def mean_wait(self) -> float:
        """All of a new caller's time in orbit: (2.11) corrected, and (3.12)."""
        load, p, retry = self._load, self.p_return, self._retry
        half_square = self._shape.moment(2) / 2
        if self.discouraged:
            calls = 1 + load / retry
            wait = load * (calls * half_square + p * (1 / retry + calls) / (1 - p))
        else:
            wait = load * (half_square + p / (1 - p))
        return self.service.mean * ((p + load) / retry + wait) / self._slack

    @property
    def attempts(self) -> float:
        """For each new caller, the first included."""
        if not self.discouraged:
            return 1 + self.retry_rate * self.mean_wait
        # 1 + retry·(1 − p_orbit_empty)/load, rearranged into positive terms.
        load, p, retry, quadrature = self._load, self.p_return, self._retry, self._quadrature
        interrupted = load * quadrature.discounted(load)
        retries = (
            (p + load) * (1 - interrupted)
            + retry * quadrature.shortfall(load)
            + interrupted * (p * retry + p + load) / (1 - p)
        )
        return 1 + retries / self._leaves_quietly

    def orbit_pmf(self, x: Floats) -> Floats:
        """The chance of each whole number x in orbit."""
        if x.max() > MAX_ORBIT:
            raise DomainError(f"It may be at most {MAX_ORBIT:,} for orbit_pmf.", "x")
        if self.arrival_rate == 0:
            return np.where(x == 0, 1.0, 0.0)
        count = min(max(8, 1 << int(x.max()).bit_length()), MAX_ORBIT + 1)
        return _level_crossing(self, count)[x.astype(int)]

    @cached_property
    def _shape(self) -> Law:
        return unit_law(self.service)

    @cached_property
    def _quadrature(self) -> TailQuadrature:
        return tail_quadrature(self._shape, 1.0)

    @cached_property
    def _load(self) -> float:
        return self.arrival_rate * self.service.mean

    @cached_property
    def _retry(self) -> float:
        return self.retry_rate * self.service.mean

    @cached_property
    def _r(self) -> Fraction:
        """Unrounded, since results near the boundary are divided by what it leaves of 1."""
        return Fraction(self.p_return) + Fraction(self.arrival_rate) * Fraction(self.service.mean)

    @cached_property
    def _spare(self) -> float:
        return float(1 - self._r)

    @cached_property
    def _slack(self) -> float:
        """The distance from the boundary of stability."""
        if not self.discouraged:
            return self._spare
        return float(1 - self._r * (1 + Fraction(self.arrival_rate) / Fraction(self.retry_rate)))

    @cached_property
    def _leaves_quietly(self) -> float:
        """The chance that a service adds nobody to the orbit."""
        return (1 - self.p_return) * (1 - self._load * self._quadrature.discounted(self._load))

    @cached_property
    def _log_empty(self) -> float:
        load, p, slack = self._load, self.p_return, self._slack
        log_share = min(math.log(slack / (1 - p)), 0.0)
        if self.discouraged or load == 0:
            return log_share
        # The integral in (2.6), on panels that shrink towards its spike at 0.
        spike = min(slack / (load * (load * self._shape.moment(2) / 2 + p)), 1.0)
        edges = np.append(0.0, 4.0 ** np.arange(math.floor(math.log(spike, 4)) - 9, 1))
        nodes, weights = gauss_legendre()
        widths = np.diff(edges)[:, None]
        s = load * (edges[:-1, None] + widths * nodes).ravel()
        discounted, shortfall = self._quadrature.both(s)
        h = load * discounted + p * (1 - s * discounted)
        rest = slack + load * shortfall + p * s * discounted
        return log_share - load / self._retry * float((widths * weights).ravel() @ (h / rest))


@lru_cache(maxsize=32)
def _level_crossing(queue: RetrialQueue, count: int) -> Floats:
    """P(0), ..., P(count − 1), from the balance of flows between orbits of n and n + 1."""
    p, leaves = queue.p_return, queue._leaves_quietly
    tails = arrival_tails(queue._shape, queue._load, count)
    any_arrival, more = float(tails[0]), tails[:0:-1].copy()
    per_retry = queue.arrival_rate / queue.retry_rate
    starts = np.zeros(count)  # services that start with n left in orbit, per new call
    scaled, halvings = np.zeros(count), np.zeros(count)
    idle, busy, halved = 1.0, 0.0, 0
    for n in range(count):
        reach = min(n, len(more))
        earlier = float(starts[n - reach : n] @ more[len(more) - reach :])
        crossing = (1 - p) * earlier + p * busy
        starts[n] = start = (idle + crossing) / leaves
        busy = earlier + start * any_arrival
        scaled[n], halvings[n] = idle + busy, halved
        if start == 0:
            break
        idle = (crossing + start * (p + (1 - p) * any_arrival)) * per_retry
        idle /= 1 if queue.discouraged else n + 1
        if idle > 1e30:  # with slow retries the bulk of the law is far above P(empty)
            idle, shift = math.frexp(idle)
            busy, halved = math.ldexp(busy, -shift), halved + shift
            starts[n - reach : n + 1] *= 2.0**-shift
    with np.errstate(divide="ignore"):
        return np.exp(np.minimum(np.log(scaled) + halvings * math.log(2) + queue._log_empty, 0))
