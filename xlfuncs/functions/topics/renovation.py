"""The queue with renovation and reservice."""

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.laws import ARRIVALS
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Function, Topic
from xlfuncs.functions.measures import table
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.measures import Measure
from xlfuncs.queueing.models.renovation import renovation

_MEASURES = {
    "p_empty": Measure("the share of arrivals that find nobody present", "share"),
    "p_loss": Measure("the share of arrivals dropped", "share"),
    "p_service": Measure("the share of arrivals served", "share"),
    "mean_wait": Measure("the mean time in the buffer, over all arrivals", "time"),
    "mean_wait_served": Measure("the mean wait of those served", "time"),
    "mean_wait_lost": Measure("the mean wait of those dropped", "time"),
    "mean_time_in_service": Measure("the mean time at the server, repeats included", "time"),
    "content_pmf": Measure("the share of arrivals that find exactly x", "share", x="count"),
    "wait_cdf": Measure("the share of arrivals that wait at most x", "share", x="time"),
    "wait_served_cdf": Measure("the same share among those served", "share", x="time"),
    "wait_lost_cdf": Measure("the same share among those dropped", "share", x="time"),
    "time_in_service_cdf": Measure("the share at the server for at most x", "share", x="time"),
}


def _renovation_queue(
    measure: str, arrivals: float | Law, mean_service: float, q: float, x: float | None
) -> Answer:
    queue = renovation(arrivals, mean_service, q)

    def estimate(name: str) -> Estimate:
        traits, found = _MEASURES[name], getattr(queue, name)
        value = found(traits.required_x(name, x)) if traits.x else found
        value = min(value, 1.0) if traits.unit == "share" else value
        return Estimate(value, queue.accuracy * value, "exact: closed form in one root")

    return table(_MEASURES, x, estimate) if measure == "all" else estimate(measure).value


RENOVATION_QUEUE = Function(
    name="RENOVATION_QUEUE",
    help="One server whose buffer is flushed at random. When a service ends, with chance q every"
    " waiting packet is dropped and the same packet is served again.",
    args=(
        Arg(
            "measure",
            Choice(*_MEASURES, "all"),
            f'{", ".join(_MEASURES)}, or "all" for a table.',
        ),
        ARRIVALS,
        Arg(
            "mean_service",
            Number(least=1 / MAX_MAGNITUDE, most=MAX_MAGNITUDE),
            "Mean time of one service (exponential).",
        ),
        Arg(
            "q",
            Number(most=1),
            "Chance that the end of a service flushes the buffer, from 0 to below 1.",
        ),
        Arg(
            "x",
            Number(),
            "The number of packets, for content_pmf. A time, for the measures that end in cdf.",
            default=None,
        ),
    ),
    cell=_renovation_queue,
    method="Independent gaps of any law, exponential service, first come first served (Zaryadov and"
    " Scherbanskaya, with misprints corrected). p_empty and content_pmf are as arrivals see them,"
    " and a wait ends at service or at a flush. Exact, to about 10 digits.",
    example=Example(
        "At a load of 1, half of all services end in a flush. What share of packets is dropped?",
        ("p_loss", 1, 1, 0.5),
        0.585786437626905,
    ),
    cell_seconds=costs.renovation,
)

TOPIC = Topic("Renovation", 32, (RENOVATION_QUEUE,))
