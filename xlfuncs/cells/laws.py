"""Arguments that take a number or a law, and the arguments that general queues share.

A kernel gets a float for a Poisson rate or an exponential mean, so that ranges of them stay
arrays, and a `Law` for anything else. `xlfuncs.queueing.laws.queue_of` takes either.
"""

from collections.abc import Callable

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Kind, Number, Servers, as_number
from xlfuncs.cells.values import Scalar
from xlfuncs.limits import MAX_ROOM, MAX_SERVERS
from xlfuncs.queueing.laws import (
    MEASURES,
    RULES,
    Exponential,
    Law,
    arrivals_law,
    patience_law,
    service_law,
)
from xlfuncs.queueing.laws.build import MAX_MAGNITUDE
from xlfuncs.queueing.laws.changing import STARTS
from xlfuncs.queueing.laws.queue import describe_arrivals
from xlfuncs.queueing.numerics.arrays import Floats, Mask


def number_or_text(value: Scalar) -> float | str:
    """Text that starts with a letter is left for the law parser; the rest must be a number."""
    if isinstance(value, str) and value.lstrip()[:1].isalpha():
        return value
    return as_number(value)


def _in_range(numbers: Floats) -> Mask:
    return (numbers >= 1 / MAX_MAGNITUDE) & (numbers <= MAX_MAGNITUDE)


class Arrivals(Kind):
    """A Poisson rate, or the law of the gaps."""

    python_type = "float | str"
    expected = "an arrival rate, or a law for the gaps such as erlang(5,2)"

    def read(self, value: Scalar) -> float | Law:
        given = number_or_text(value)
        if isinstance(given, str):
            return arrivals_law(given)
        if not 1 / MAX_MAGNITUDE <= given <= MAX_MAGNITUDE:
            arrivals_law(given)  # refuses all but 0
        return given

    def accepts(self, numbers: Floats) -> Mask:
        return _in_range(numbers) | (numbers == 0)

    def describe(self, value: float | Law) -> str:
        return describe_arrivals(arrivals_law(value))


class _Duration(Kind):
    """An exponential mean, or a law. `exp(20)` is read as the number 20."""

    python_type = "float | str"
    expected = "a mean time, or a law such as gamma(20,10)"

    def __init__(self, noun: str, law_of: Callable[[float | str | Law], Law]) -> None:
        self.noun = noun
        self.law_of = law_of

    def read(self, value: Scalar) -> float | Law:
        given = number_or_text(value)
        if isinstance(given, float) and 1 / MAX_MAGNITUDE <= given <= MAX_MAGNITUDE:
            return given
        law = self.law_of(given)
        return law.average if isinstance(law, Exponential) and not law.never else law

    def accepts(self, numbers: Floats) -> Mask:
        return _in_range(numbers)

    def describe(self, value: float | Law) -> str:
        return self.law_of(value).describe(self.noun)


class Service(_Duration):
    """A mean service time, or a law of them."""

    def __init__(self) -> None:
        super().__init__("service", service_law)


class Patience(_Duration):
    """A mean patience or a law. It also takes "never", and 0, which is the law fixed(0)."""

    expected = 'a mean time, a law such as gamma(20,10), or "never"'

    def __init__(self) -> None:
        super().__init__("patience", patience_law)


class Rule(Choice):
    """Where patience applies."""

    def __init__(self) -> None:
        super().__init__(*RULES)

    def describe(self, value: str) -> str:
        return f"{value}: patience runs {RULES[value]}"


class Start(Kind):
    """How the first period opens: a name, or the number present as an int."""

    python_type = "float | str"
    expected = f"a whole number present, or one of {', '.join(STARTS)}"

    def read(self, value: Scalar) -> int | str:
        given = number_or_text(value)
        if isinstance(given, str):
            return Choice(*STARTS).read(given)
        return int(Number(most=MAX_SERVERS, whole=True).read(given))


MEASURE = Arg(
    "measure",
    Choice(*MEASURES, "all"),
    "p_service, p_loss, p_wait, p_blocked, p_abandon, service_level, mean_wait, wait_quantile,"
    " mean_queue, mean_present, mean_time, time_quantile, utilisation, throughput, present_pmf or"
    ' another from the reference; or "all" for a table.',
)
ARRIVALS = Arg(
    "arrivals",
    Arrivals(),
    'Arrivals per unit of time (Poisson), or a law for the gaps between them: "erlang(5,2)".',
    blank_result=True,
)
SERVICE = Arg(
    "service", Service(), 'Mean service time (exponential), or a law: "lognormal(180,120)".'
)
PATIENCE = Arg(
    "patience",
    Patience(),
    'Mean time before giving up (exponential), a law such as "fixed(30)", or "never".',
)
SERVERS = Arg("servers", Servers(), "Number of servers.")
RULE = Arg(
    "rule",
    Rule(),
    '"wait" (default): patience limits the wait. "hold": it limits wait plus service. "aware":'
    " nobody joins who cannot finish in time.",
    default="wait",
)
X = Arg(
    "x",
    Number(most=MAX_MAGNITUDE),
    "A time for service_level, offered_wait_cdf and time_cdf; a whole number for present_pmf and"
    " busy_pmf; a share such as 0.99 for wait_quantile and time_quantile.",
    default=None,
)
ROOM = Arg(
    "room",
    Number(most=MAX_ROOM, whole=True),
    "Places to wait, not counting those in service. Whoever finds them all taken is lost. Leave it"
    " out for unlimited room.",
    default=None,
    reading="{} places to wait",
)

FIRST_SEVEN = (MEASURE, ARRIVALS, SERVICE, PATIENCE, SERVERS, RULE, X)
