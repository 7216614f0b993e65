"""Laws from observed times."""

from typing import Any

import numpy as np

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Flag, Number
from xlfuncs.cells.values import Scalar
from xlfuncs.errors import DomainError, InputError
from xlfuncs.functions.declaration import Answer, Example, Function, Topic
from xlfuncs.queueing.costs import require_time
from xlfuncs.queueing.fitting.families import CANDIDATES, MAX_SAMPLE
from xlfuncs.queueing.fitting.match import match
from xlfuncs.queueing.fitting.resampling import fit, mean_interval, refits
from xlfuncs.queueing.laws.parse import family_name
from xlfuncs.queueing.numerics.arrays import Floats

_TIME = Number(most=1e30)
_DRAWS = Arg(
    "draws",
    Number(most=10_000, whole=True),
    "To show the doubt, spill this many laws, each fitted to a resample of the data. Leave it out"
    " for the one law that fits the data.",
    default=None,
)
_RESAMPLES = (
    "With draws, resamples are drawn with replacement and a fixed seed, and best chooses the family"
    " once, on all the data."
)


class _Family(Choice):
    def __init__(self) -> None:
        super().__init__("best", "table", *CANDIDATES, "erlang", "triangular")

    def read(self, value: Scalar) -> str:
        return super().read(family_name(value) if isinstance(value, str) else value)


def _laws(
    family: str, ended: Floats, outlasted: Floats, draws: float | None, argument: str
) -> Answer:
    """One law, or a column of them. LibreOffice sends 0 for `draws` that are skipped."""
    size = len(ended) + len(outlasted)
    search = 0 if family in ("exp", "table") else 0.01 + 1e-5 * min(size, MAX_SAMPLE)
    require_time((draws or 0) * (1e-3 + 3e-7 * size + search))
    try:
        if draws:
            return [law.text for law in refits(family, ended, outlasted, int(draws))]
        return fit(family, ended, outlasted).text
    except DomainError as error:
        raise DomainError(error.reason, argument) from None


def _quality(family: str, ended: Floats, outlasted: Floats) -> str:
    """How well the fit matches the data, and what to do if it matches badly."""
    found = match(fit(family, ended, outlasted), ended, outlasted)
    gap = (
        f"at its worst it is {100 * found.gap:.1f} points from the data, near a time of"
        f" {found.time:.4g}, by which {found.observed:.1%} have ended and the law says"
        f" {found.fitted:.1%}."
    )
    if found.is_close:
        return f"The fit is close: {gap}"
    if family == "table":
        return f"The table smooths the steps in the data: {gap}"
    if found.may_be_chance:
        advice = 'Give more times, or compare with the family "table".'
        return f"The fit is loose, which with so few times may be chance: {gap} {advice}"
    return f'The fit is poor: {gap} Use the family "table", which follows the data.'


def _account(family: str, ended: Floats, outlasted: Floats) -> str:
    """The quality of the fit, and how uncertain its mean is."""
    low, high = mean_interval(family, ended, outlasted)
    return (
        f"{_quality(family, ended, outlasted)} Its mean is {fit(family, ended, outlasted).mean:.4g}"
        f", with a 90% interval of {low:.4g} to {high:.4g} from resamples of the data."
    )


def _sample(times: tuple[Any, ...]) -> Floats:
    sample = np.array([time for time in times if time is not None], dtype=float)
    if len(sample) < 2:
        raise (DomainError if len(sample) else InputError)("Give at least two times.", "times")
    return sample


def _fit_law(times: tuple[Any, ...], family: str, draws: float | None) -> Answer:
    return _laws(family, _sample(times), np.zeros(0), draws, "times")


def _law_remark(times: tuple[Any, ...], family: str) -> str:
    return f"{_account(family, _sample(times), np.zeros(0))} {FIT_LAW.method}"


def _split(waits: tuple[Any, ...], abandoned: tuple[Any, ...]) -> tuple[Floats, Floats]:
    """The waits of those who hung up, and of those who were answered."""
    if len(waits) != len(abandoned):
        raise InputError("It must have one entry for each of the waits.", "abandoned")
    times, flags = np.array(waits, dtype=float), np.array(abandoned, dtype=float)
    if (odd := np.flatnonzero(np.isnan(times) != np.isnan(flags))).size:
        blank = "waits" if np.isnan(times[odd[0]]) else "abandoned"
        raise InputError(f"Entry {odd[0] + 1} is blank, but its partner is not.", blank)
    if not (flags == 1).any():
        raise DomainError("Nobody hung up, so these calls cannot show the patience.", "abandoned")
    return times[flags == 1], times[flags == 0]


def _fit_patience(
    waits: tuple[Any, ...], abandoned: tuple[Any, ...], family: str, draws: float | None
) -> Answer:
    return _laws(family, *_split(waits, abandoned), draws, "waits")


def _patience_remark(waits: tuple[Any, ...], abandoned: tuple[Any, ...], family: str) -> str:
    return f"{_account(family, *_split(waits, abandoned))} {FIT_PATIENCE.method}"


_FAMILIES = "exp, gamma, erlang, lognormal, weibull, triangular, table, or best"

FIT_LAW: Function = Function(
    name="FIT_LAW",
    help="The text of a law that fits observed times, such as handle times or gaps between"
    " arrivals. Use it in RENEGE_QUEUE. For patience, use FIT_PATIENCE. QUEUE_EXPLAIN says how"
    " well it fits, and how uncertain its mean is.",
    args=(
        Arg("times", _TIME, "The observed times. Blanks are skipped.", data=True),
        Arg("family", _Family(), f"{_FAMILIES} (the default).", default="best"),
        _DRAWS,
    ),
    cell=_fit_law,
    remark=_law_remark,
    returns="Any",
    method="The shape is by maximum likelihood, and the mean is the sample's. A time of 0 counts as"
    " shorter than all others. best chooses among exp, gamma, lognormal and weibull by the Bayesian"
    f" information criterion. A table has at most 30 points. {_RESAMPLES}",
    example=Example(
        "Which exponential law fits four calls?", ([[60, 90, 210, 360]], "exp"), "exp(180)"
    ),
    cell_seconds=1.0,
)

FIT_PATIENCE: Function = Function(
    name="FIT_PATIENCE",
    help="The text of a law of patience, from the waits of all callers. Those who were answered"
    " would have waited longer, and count as such: averaging the waits of those who hung up is"
    " far too short.",
    args=(
        Arg("waits", _TIME, "Each caller's time in the queue, answered or not.", data=True),
        Arg("abandoned", Flag(), "TRUE or 1 if that caller hung up; FALSE or 0 if not.", data=True),
        Arg("family", _Family(), f"{_FAMILIES}. The default is table.", default="table"),
        _DRAWS,
    ),
    cell=_fit_patience,
    remark=_patience_remark,
    returns="Any",
    method="A table is the Kaplan–Meier estimate, thinned to at most 30 points. Past the last"
    " hang-up it falls exponentially, at the rate of the last fifth of the hang-ups. The other"
    f" families are by maximum likelihood, with answered callers censored. {_RESAMPLES}",
    example=Example(
        "Four callers waited 100 seconds in all, and two hung up. What is the mean patience?",
        ([[10, 20, 30, 40]], [[1, 0, 1, 0]], "exp"),
        "exp(50)",
    ),
    cell_seconds=1.0,
)

TOPIC = Topic("Fitting laws to data", 43, (FIT_LAW, FIT_PATIENCE))
