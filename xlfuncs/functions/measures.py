"""What the functions with a `measure` and an `x` share: the table "all", and pmfs."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from xlfuncs.errors import QueueError
from xlfuncs.functions.declaration import Arguments, Exemption, Measures
from xlfuncs.functions.kernels import run
from xlfuncs.queueing.estimate import Estimate
from xlfuncs.queueing.laws.measures import MEASURES, Measure
from xlfuncs.queueing.numerics.arrays import Floats, Rows


def _may_move_either_way(call: Mapping[str, Any]) -> bool:
    measure = call.get("measure")
    diluted = measure in MEASURES and MEASURES[measure].diluted and call.get("room") is not None
    return diluted or measure in ("mean_present", "mean_time", "throughput", "p_empty")


NOT_MONOTONE = Exemption(
    "monotone",
    "Another server can raise the number present and the time spent, since fewer are lost. In a"
    " full room, more traffic can lower a mean over all arrivals, since the blocked count as 0.",
    _may_move_either_way,
)


def table(
    measures: Mapping[str, Measure], x: float | None, estimate: Callable[[str], Estimate]
) -> Measures:
    """The answer to "all". Distributions are listed only if there is an x."""
    rows: dict[str, Estimate | QueueError] = {}
    for name, measure in measures.items():
        if x is not None or not measure.x:
            try:
                rows[name] = estimate(name)
            except QueueError as error:
                rows[name] = error
    return rows


def accuracy_of(measure: str, estimate: Callable[[], Estimate]) -> str:
    """For QUEUE_EXPLAIN: a measure's method and error, or why it has no value."""
    if measure == "all":
        return "The table gives the method and the error of each measure."
    try:
        return estimate().accuracy
    except QueueError as error:
        return error.reason


def along_x(curve: Callable[..., Floats], x: Floats, others: Arguments) -> Floats:
    """Compute cells that differ only in x together, so that their queue is solved once.

    `curve` takes the arguments by name, with an array for x. A queue with just one x is NaN, which
    leaves it to the `cell` kernel, as is one that is refused: each cell then finds its own reason.
    """
    answers = np.full(len(x), np.nan)
    for rows, queue in same_but_for_x(x, others):
        with contextlib.suppress(QueueError):
            answers[rows] = run(curve, queue)
    return answers


def whole_pmf(name: str, chances: Callable[..., Floats]) -> Callable[..., Floats | None]:
    """An array kernel for a function's one pmf. `chances` takes an array of whole x."""
    return lambda measure, x, **others: (
        along_x(chances, only_whole(x), others) if measure == name and x is not None else None
    )


def x_is(measure: str, *kinds: str) -> bool:
    """Whether a measure of RENEGE_QUEUE takes an x of one of these kinds."""
    return measure != "all" and MEASURES[measure].x in kinds


def only_whole(x: Floats) -> Floats:
    """NaN in place of each fraction, which `along_x` then leaves to the `cell` kernel."""
    return np.where(x == np.rint(x), x, np.nan)


def same_but_for_x(x: Floats, others: Arguments) -> Iterator[tuple[Rows, Arguments]]:
    """Each set of two or more rows that differ only in x, with its arguments. NaN is left out."""
    rows = np.flatnonzero(~np.isnan(x))
    keys = [np.zeros(len(rows)), *(v[rows] for v in others.values() if isinstance(v, np.ndarray))]
    order = np.lexsort(keys)
    changes = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    for group in np.split(rows[order], np.flatnonzero(changes) + 1):
        if len(group) > 1:
            first = group[0]
            queue = {
                k: float(v[first]) if isinstance(v, np.ndarray) else v for k, v in others.items()
            }
            yield group, queue | {"x": x[group]}
