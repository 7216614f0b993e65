"""Which simulated values may be shown: a noisy one is run longer, and a tiny one gets its bound."""

from xlfuncs.errors import DomainError, QueueError
from xlfuncs.queueing.estimate import Basis, Estimate
from xlfuncs.queueing.laws import MEASURES, Queue
from xlfuncs.queueing.laws.measures import Unit
from xlfuncs.queueing.simulation.estimates import TooFewEvents
from xlfuncs.queueing.simulation.run import Settings, X, longest_run, measure_of_run

NEGLIGIBLE = 1e-4
"""For a share. For a time it is in mean service times, and likewise for other units."""
_NOISY, _NOISY_SHARE = 0.2, 0.005
"""Half-widths beyond which a value is too noisy: relative, and for a share also absolute."""


def negligible_for(unit: Unit, *, mean_service: float, rate: float) -> float:
    """The bound below which a measure is as good as 0."""
    sizes = {"share": 1.0, "time": mean_service, "count": max(rate * mean_service, 1), "rate": rate}
    return NEGLIGIBLE * sizes[unit]


def with_bound(row: Estimate | QueueError, negligible: float) -> Estimate | QueueError:
    """A value that rests on too few events, as an estimate if even its bound is negligible."""
    if not isinstance(row, TooFewEvents) or row.bound.error >= negligible:
        return row
    bound = row.bound
    return bound._replace(method=f"{bound.method}; too few events, so the error is an upper bound")


def is_noisy(row: Estimate | QueueError, unit: Unit, negligible: float) -> bool:
    """Whether a value that has passed `with_bound` is too uncertain to stand alone in a cell."""
    if isinstance(row, QueueError):
        return isinstance(row, TooFewEvents)
    if row.basis is not Basis.SIMULATION or row.value + row.error < negligible:
        return False
    return row.error > _NOISY * row.value and (unit != "share" or row.error > _NOISY_SHARE)


def simulated(
    measure: str, classes: tuple[Queue, ...], x: X, settings: Settings
) -> list[Estimate | QueueError]:
    """One measure for each class, by simulation.

    If the length of the run is ours to choose, a value that is too noisy gets a longer run, and is
    refused if that does not cure it.
    """
    unit = MEASURES[measure].unit
    limits = [negligible_for(unit, mean_service=q.service.mean, rate=q.rate) for q in classes]

    def rows_of(run: Settings) -> list[Estimate | QueueError]:
        return list(map(with_bound, measure_of_run(measure, classes, x, run), limits))

    rows = rows_of(settings)
    for place, limit in enumerate(limits):
        if settings.customers is None and is_noisy(rows[place], unit, limit):
            row = rows_of(longest_run(classes, settings))[place]
            if isinstance(row, Estimate) and is_noisy(row, unit, limit):
                row = _too_noisy(measure, row)
            elif isinstance(row, Estimate):
                row = row._replace(method=f"{row.method}; run longer than usual, for its noise")
            rows[place] = row
    return rows


def _too_noisy(measure: str, row: Estimate) -> DomainError:
    return DomainError(
        f"Even the longest run gives {measure} only as {row.value:.3g} ± {row.error:.2g}"
        f" ({row.method}). That is too rough to show alone. To see such a figure with its interval,"
        ' give QUEUE_SIMULATE a number of customers and ask for "all".'
    )
