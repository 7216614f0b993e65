"""The retrial queue with returning customers."""

import numpy as np

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.laws import SERVICE
from xlfuncs.errors import DomainError
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Function, Topic
from xlfuncs.functions.measures import table, whole_pmf
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import Law, service_law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.measures import Measure
from xlfuncs.queueing.models.retrials import RetrialQueue

_MEASURES = {
    "p_busy": Measure("the share of time that the server is busy", "share"),
    "p_empty": Measure("the share of time with nobody in service or in orbit", "share"),
    "p_orbit_empty": Measure("the share of time with nobody in orbit", "share"),
    "mean_orbit": Measure("the mean number in orbit", "count"),
    "mean_wait": Measure("the mean time in orbit", "time"),
    "attempts": Measure("the mean number of attempts", "count"),
    "orbit_pmf": Measure("the share of time with exactly x in orbit", "share", x="count"),
}
_INTEGRALS = ("p_empty", "p_orbit_empty")


def _queue(
    arrival_rate: float, service: float | Law, retry_rate: float, p_return: float, policy: str
) -> RetrialQueue:
    for name, rate in (("arrival_rate", arrival_rate), ("retry_rate", retry_rate)):
        if 0 < rate < 1 / MAX_MAGNITUDE:
            raise DomainError(f"It is below {1 / MAX_MAGNITUDE:g}. Change the time unit.", name)
    law = service_law(service)
    return RetrialQueue(arrival_rate, law, retry_rate, p_return, policy == "discouraged")


def _retrial_queue(
    measure: str,
    arrival_rate: float,
    service: float | Law,
    retry_rate: float,
    p_return: float,
    policy: str,
    x: float | None,
) -> Answer:
    queue = _queue(arrival_rate, service, retry_rate, p_return, policy)

    def estimate(name: str) -> Estimate:
        if name == "orbit_pmf":
            count = _MEASURES[name].required_x(name, x)
            value, how = float(queue.orbit_pmf(np.array([count]))[0]), "recursion"
        else:
            integral = name in _INTEGRALS and not queue.discouraged
            value, how = getattr(queue, name), "integral" if integral else "closed form"
        return Estimate(value, queue.accuracy * value, f"exact: {how}")

    return table(_MEASURES, x, estimate) if measure == "all" else estimate(measure).value


RETRIAL_QUEUE = Function(
    name="RETRIAL_QUEUE",
    help="One line with no waiting room. Callers who find it busy join an orbit and try again"
    " until they get through. Some come back after service.",
    args=(
        Arg(
            "measure",
            Choice(*_MEASURES, "all"),
            "p_busy, p_empty (idle, with no orbit), p_orbit_empty, mean_orbit, mean_wait (all of a"
            " new caller's time in orbit), attempts (per new caller, the first included),"
            ' orbit_pmf, or "all" for a table.',
        ),
        Arg(
            "arrival_rate",
            Number(most=MAX_MAGNITUDE),
            "New callers per unit of time (Poisson).",
            blank_result=True,
        ),
        SERVICE,
        Arg(
            "retry_rate",
            Number(most=MAX_MAGNITUDE),
            "Retries per unit of time: by each caller in orbit, or by all of them together if"
            " the policy is discouraged.",
        ),
        Arg(
            "p_return",
            Number(most=1),
            "Chance that a caller rejoins the orbit after each service. 0 if blank.",
            default=0,
        ),
        Arg(
            "policy",
            Choice("fixed", "discouraged"),
            '"fixed" (default): each caller retries at retry_rate. "discouraged": the whole orbit'
            " shares that rate.",
            default="fixed",
        ),
        Arg("x", Number(), "The number of callers in orbit, for orbit_pmf.", default=None),
    ),
    cell=_retrial_queue,
    array=whole_pmf("orbit_pmf", lambda x, **queue: _queue(**queue).orbit_pmf(x)),
    method="Poisson arrivals, any law of service and exponential times between retries (Farahmand"
    " and Smith, with misprints corrected). Exact, to about 10 digits.",
    example=Example(
        "A line gets 0.5 calls a minute, each lasting exactly a minute. Callers redial twice a"
        " minute, and a tenth call again after service. How many attempts does a caller make?",
        ("attempts", 0.5, "fixed(1)", 2, 0.1),
        4.027777777777778,
    ),
    cell_seconds=costs.retrials,
    array_seconds=costs.pmf("orbit_pmf", costs.orbit_pmf),
)

TOPIC = Topic("Retrials", 31, (RETRIAL_QUEUE,))
