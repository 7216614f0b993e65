"""The measures that follow from others (Baccelli, Boyer and Hebuterne 1984, section 3)."""

from typing import NamedTuple

from xlfuncs.queueing.laws import Queue

ROUNDING = 1e-12
"""The relative error allowed for a formula that is exact but for rounding."""
QUANTILES = {"wait_quantile": "service_level", "time_quantile": "time_cdf"}
"""The share of arrivals that each quantile inverts."""


class Value(NamedTuple):
    """A measure, with an estimate of its absolute error."""

    value: float
    error: float

    def times(self, factor: float) -> "Value":
        return Value(self.value * factor, self.error * factor)


Values = dict[str, Value]


def exact(value: float) -> Value:
    """A value whose only error is rounding."""
    return Value(float(value), ROUNDING * float(value))


def completed(queue: Queue, known: Values) -> Values:
    """The measures `known`, with all that follow from them in a queue with unlimited room."""
    more = {}
    if "mean_wait" in known:
        more["mean_queue"] = known["mean_wait"].times(queue.rate)
    if queue.rule == "wait" and "p_service" in known:
        busy = more["utilisation"] = known["p_service"].times(queue.load / queue.servers)
        if queue.servers == 1:
            more["p_empty"] = Value(1 - busy.value, busy.error + 2e-16)
        if queue.servers == 1 and "mean_wait_served" in known:
            wait = known["mean_wait_served"]
            left = wait.value + queue.service.moment(2) / 2
            error = busy.error * left + busy.value * wait.error
            more["mean_workload"] = Value(busy.value * left, error)
    if queue.servers == 1 and queue.poisson:  # Poisson arrivals see time averages
        for name, same in (("utilisation", "p_wait"), ("mean_workload", "mean_offered_wait")):
            if same in known:
                more[name] = known[same]
    return more | known
