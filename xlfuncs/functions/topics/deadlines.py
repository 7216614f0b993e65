"""The slotted queue with geometric deadlines."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Number
from xlfuncs.cells.slots import SlotCounts, slot_law
from xlfuncs.errors import DomainError
from xlfuncs.functions import costs
from xlfuncs.functions.declaration import Answer, Example, Exemption, Function, Topic
from xlfuncs.functions.measures import table, whole_pmf
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws.measures import Measure
from xlfuncs.queueing.models.deadlines import approximations, content
from xlfuncs.queueing.models.deadlines.arrivals import SlotArrivals
from xlfuncs.queueing.models.deadlines.exact import ACCURACY, moments
from xlfuncs.queueing.numerics.arrays import Floats

_Given = float | SlotArrivals

_MEASURES = {
    "p_empty": Measure("the share of slots that begin with nobody present", "share"),
    "mean_content": Measure("the mean number present", "count"),
    "mean_delay": Measure("the mean time in the system, in slots", "time"),
    "p_expire": Measure("the share of customers whose deadline passes", "share"),
    "var_content": Measure("the variance of the number present", "count"),
    "content_pmf": Measure("the share of slots with exactly x present", "share", x="count"),
}
_INDIRECT = {n: _MEASURES[n] for n in ("p_empty", "mean_content", "mean_delay", "p_expire")}
_DIRECT = {n: _MEASURES[n] for n in ("mean_content", "mean_delay")}
_SERVES = {
    "exact": _MEASURES,
    "truncated": _INDIRECT,
    "poly3": _INDIRECT,
    "poly4": _INDIRECT,
    "direct3": _DIRECT,
    "direct4": _DIRECT,
}
"""The measures that each method gives."""

_MODEL = (
    "One server takes one slot for each customer, and each customer still queueing survives a slot"
    " with probability sigma (Bruneel and Maertens)."
)


def _deadline_queue(
    measure: str, arrivals: _Given, sigma: float, method: str, m: float | None, x: float | None
) -> Answer:
    law = slot_law(arrivals)
    if measure != "all" and measure not in _SERVES[method]:
        raise DomainError(
            f'{method} gives only {", ".join(_SERVES[method])}. Use "exact" for {measure}.',
            "method",
        )
    if method == "exact":
        moments(law, sigma)  # no steady state refuses the whole table
        if measure == "all":
            return table(_SERVES[method], x, lambda name: _exact(name, law, sigma, x))
        return _exact(measure, law, sigma, x).value
    values = _approximate(law, sigma, method, m)

    def value(name: str) -> float:
        if name not in values:
            raise DomainError(
                f"With no arrivals, this formula for {name} divides by 0.", "arrivals"
            )
        return values[name]

    def estimate(name: str) -> Estimate:
        error = abs(value(name) - getattr(moments(law, sigma), name))
        return Estimate(value(name), error, f"approximation: {_approximation(method, m)}")

    return table(_SERVES[method], x, estimate) if measure == "all" else value(measure)


def _exact(measure: str, law: SlotArrivals, sigma: float, x: float | None) -> Estimate:
    if measure == "content_pmf":
        count = _MEASURES[measure].required_x(measure, x)
        value = float(content.content_pmf(law, sigma, np.array([count]))[0])
        return Estimate(value, ACCURACY * value + content.ABSOLUTE_ERROR, "exact: Markov chain")
    value = getattr(moments(law, sigma), measure)
    return Estimate(value, ACCURACY * value, f"exact: {'product' if sigma < 1 else 'closed'} form")


def _approximate(law: SlotArrivals, sigma: float, method: str, m: float | None) -> dict[str, float]:
    if sigma == 1:
        raise DomainError('The approximations need it below 1. Use the method "exact".', "sigma")
    if method == "truncated":
        return approximations.truncated(law, sigma, _factors(m))
    if method.startswith("direct"):
        return approximations.direct(law, sigma, int(method[-1]))
    return approximations.polynomial(law, sigma, int(method[-1]), None if m is None else int(m))


def _factors(m: float | None) -> int:
    return approximations.PAPERS_CUT if m is None else int(m)


def _approximation(method: str, m: float | None) -> str:
    if method == "truncated":
        return f"the product cut off after {_factors(m):,} factors"
    if method.startswith("direct"):
        return f"a polynomial of order {method[-1]} for the mean content"
    steps = "" if m is None else f", with m = {m:,.0f}"
    return f"a polynomial of order {method[-1]} for P(empty){steps}"


def _remark(measure: str, arrivals: _Given, sigma: float, method: str, m: float | None) -> str:
    unused = " This method does not use m." if m is not None and method[0] in "ed" else ""
    if method == "exact":
        return f"{_MODEL} Exact, to about 10 digits.{unused}"
    exact = moments(slot_law(arrivals), sigma)
    truth = "" if measure == "all" else f" The exact value is {getattr(exact, measure):.6g}."
    return f"{_MODEL} This is an approximation: {_approximation(method, m)}.{truth}{unused}"


def _chances(arrivals: _Given, sigma: float, method: str, x: Floats) -> Floats:
    if method != "exact":
        return np.full(len(x), np.nan)
    return content.content_pmf(slot_law(arrivals), sigma, x)


def _is_approximate(call: Mapping[str, Any]) -> bool:
    return call.get("method", "exact") != "exact"


DEADLINE_QUEUE = Function(
    name="DEADLINE_QUEUE",
    help="A queue in slotted time whose waiting customers expire at random, as packets with"
    " deadlines do. One is served in each slot. Exact, unless you choose an approximation.",
    args=(
        Arg(
            "measure",
            Choice(*_SERVES["exact"], "all"),
            "p_empty, mean_content, mean_delay (in slots, over all customers), p_expire,"
            ' var_content, content_pmf, or "all" for a table.',
        ),
        Arg(
            "arrivals",
            SlotCounts(),
            'Mean arrivals in a slot (Poisson), or "geometric(mean)", "pairs(mean)" for 0 or 2, or'
            ' the chances of 0, 1, 2, ... arrivals: "pmf(0.5,0.2,0.3)".',
            blank_result=True,
        ),
        Arg(
            "sigma",
            Number(most=1),
            "Chance that a waiting customer survives a slot: 1 - 1/(mean deadline in slots)."
            " 1 means no deadlines.",
        ),
        Arg(
            "method",
            Choice(*_SERVES),
            '"exact" (default), or an approximation from the paper: truncated, poly3, poly4,'
            " direct3 or direct4. These can be far out, even outside 0 to 1.",
            default="exact",
        ),
        Arg(
            "m",
            Number(most=1e15, whole=True),
            "For truncated, the number of factors (2000 if blank). For poly3 and poly4, the m of"
            " the paper's refined form (the plain polynomial if blank). Other methods ignore it.",
            default=None,
        ),
        Arg("x", Number(), "The number of customers, for content_pmf.", default=None),
    ),
    cell=_deadline_queue,
    array=whole_pmf("content_pmf", _chances),
    method=f"{_MODEL} The content is counted at the start of a slot. Exact, to about 10 digits."
    ' The error that "all" shows for an approximation is its distance from the exact value.',
    exemptions=(
        Exemption("shares", "An approximation can leave the range 0 to 1.", _is_approximate),
        Exemption("monotone", "It can also improve as the traffic grows.", _is_approximate),
    ),
    remark=_remark,
    example=Example(
        "0.7 packets arrive in a slot, with deadlines of ten slots on average. What share expires?",
        ("p_expire", 0.7, 0.9),
        0.07271654948974236,
    ),
    cell_seconds=costs.deadlines,
    array_seconds=costs.pmf("content_pmf", costs.content_pmf),
)

TOPIC = Topic(
    "Slotted deadlines",
    30,
    (DEADLINE_QUEUE,),
    "[Deadlines, retrials and renovation](paper-models.md) has the assumptions and methods of this"
    " function and the next two.",
)
