"""The queue with renovation and reservice of Zaryadov and Scherbanskaya.

One exponential server and any law of gaps. When a service ends the packet leaves, except that with
probability q every waiting packet is dropped and the same packet is served again.
"""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.special import exprel

from xlfuncs.errors import DomainError
from xlfuncs.queueing.laws import NEVER, Law, arrivals_law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.models.tail_integrals import TailQuadrature, tail_quadrature, unit_law

_ROUNDING = 4 * sys.float_info.epsilon


@dataclass(frozen=True)
class Renovation:
    """The steady state as arrivals see it. A chance and its complement are both held in full."""

    mean_service: float
    q: float
    p_empty: float
    p_busy: float
    ratio: float
    """The paper's g: the ratio of the geometric law of the content."""
    ratio_complement: float
    accuracy: float = 1e-10
    """The relative error. Near saturation, the rounding of the mean gap adds to it."""

    @property
    def p_loss(self) -> float:
        return self.p_busy * self.q / self._theta

    @property
    def p_service(self) -> float:
        return self._served / self._theta

    @property
    def mean_wait(self) -> float:
        return self.p_busy * self._mean_delay

    @property
    def mean_wait_served(self) -> float:
        return self._served_who_wait * self._mean_delay

    @property
    def mean_wait_lost(self) -> float:
        """Where nothing is lost, the limit as losses vanish."""
        return self._mean_delay

    @property
    def mean_time_in_service(self) -> float:
        return self.mean_service / (1 - self.q)

    def content_pmf(self, x: float) -> float:
        if x == 0:
            return self.p_empty
        if self.ratio < 0.5:
            power = self.ratio ** (x - 1)
        else:
            power = math.exp((x - 1) * math.log1p(-self.ratio_complement))
        return self.p_busy * self.ratio_complement * power

    def wait_cdf(self, x: float) -> float:
        return min(self.p_empty + self.p_busy * self.wait_lost_cdf(x), 1.0)

    def wait_served_cdf(self, x: float) -> float:
        at_once = self.p_empty / self.p_service
        return min(at_once + self._served_who_wait * self.wait_lost_cdf(x), 1.0)

    def wait_lost_cdf(self, x: float) -> float:
        return -math.expm1(-x / self._mean_delay)

    def time_in_service_cdf(self, x: float) -> float:
        return -math.expm1(-x / self.mean_time_in_service)

    @property
    def _theta(self) -> float:
        """The rate at which a wait ends, per mean service."""
        return self.q + (1 - self.q) * self.ratio_complement

    @property
    def _mean_delay(self) -> float:
        """Every wait that is not 0 is exponential with this mean, however it ends."""
        return self.mean_service / self._theta

    @property
    def _served(self) -> float:
        return self.q * self.p_empty + (1 - self.q) * self.ratio_complement

    @property
    def _served_who_wait(self) -> float:
        return self.p_busy * (1 - self.q) * self.ratio_complement / self._served


def renovation(arrivals: float | Law, mean_service: float, q: float) -> Renovation:
    """Solve the queue, for a Poisson rate or a law of gaps.

    The buffer is flushed after a fifth of services, at a load of 0.8. What share is dropped?

    >>> round(renovation(0.8, 1.0, 0.2).p_loss, 5)
    0.28078
    """
    if q == 1:
        raise DomainError(
            "There is no steady state: at q = 1 every packet is served again, and none ever"
            " leaves. Make q less than 1.",
            "q",
        )
    if 0 < q < 1 / MAX_MAGNITUDE:
        raise DomainError(f"It must be 0, or at least {1 / MAX_MAGNITUDE:g}.", "q")
    gaps = arrivals_law(arrivals)
    if gaps == NEVER:
        return Renovation(mean_service, q, 1.0, 0.0, 0.0, 1.0)
    # The mean gap in mean services, unrounded because results may be divided by 1 − p·gap.
    mean_gap = Fraction(gaps.mean) if isinstance(arrivals, Law) else 1 / Fraction(arrivals)
    exact_gap = mean_gap / Fraction(mean_service)
    gap, excess, p = float(exact_gap), float(1 - (1 - Fraction(q)) * exact_gap), 1 - q
    if q == 0 and excess >= -_ROUNDING:
        raise DomainError(
            "There is no steady state: with q = 0 nothing is dropped, so the load (arrival rate ×"
            f" mean_service, here {1 / gap:.6g}) must be below 1. Lower it, or make q above 0.",
            "arrivals",
        )
    shape = unit_law(gaps)
    quadrature = tail_quadrature(shape, gap)
    lowest = q or -excess / (gap * gap * shape.moment(2))
    theta = _solve_theta(quadrature, gap, excess, q, lowest)
    ending, leaving = gap * theta, gap * p
    # The odds of an empty system are P(two exponential stages fit in a gap) to α(leaving).
    slower, difference = min(ending, leaving), abs(ending - leaving)
    times, weights = quadrature
    stages = ending * times * np.exp(-slower * times) * exprel(-difference * times)
    empty = leaving * float(weights @ stages)
    busy, ratio = shape.laplace([leaving, ending]).tolist()
    complement = min(ending * quadrature.discounted(ending), 1.0)
    total, accuracy = empty + busy, Renovation.accuracy + _ROUNDING / (abs(excess) + q / theta)
    return Renovation(mean_service, q, empty / total, busy / total, ratio, complement, accuracy)


def _solve_theta(
    quadrature: TailQuadrature, gap: float, excess: float, q: float, lowest: float
) -> float:
    """The root of θ = q + p·(1 − α(θ)), divided by θ so that the false root at q = 0 is gone."""
    from scipy.optimize import brentq

    def balance(log_theta: float) -> float:
        theta, share = math.exp(log_theta), (1 - q) * gap
        if share < 2:  # near saturation, the other form is a difference of two numbers near 1
            return excess + share * quadrature.shortfall(gap * theta) - q / theta
        return 1 - share * quadrature.discounted(gap * theta) - q / theta

    low = math.log(lowest)
    if balance(0.0) <= 0:
        return 1.0
    if balance(low) >= 0:
        return lowest
    return math.exp(brentq(balance, low, 0.0, xtol=1e-16, maxiter=500))
