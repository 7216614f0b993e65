"""Writing a law's text from cells, and drawing values from a law."""

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Kind, Number
from xlfuncs.cells.laws import number_or_text
from xlfuncs.cells.values import Scalar
from xlfuncs.errors import DomainError, InputError
from xlfuncs.functions.declaration import Example, Function, Topic
from xlfuncs.queueing.laws import FAMILIES, Law, make_law, patience_law
from xlfuncs.queueing.laws.base import write
from xlfuncs.queueing.laws.draws import MAX_DRAWS, MAX_INPUTS, draws
from xlfuncs.queueing.laws.parse import family_name


class _Family(Choice):
    def read(self, value: Scalar) -> str:
        name = family_name(value) if isinstance(value, str) else value
        if name == "table":
            raise InputError(
                'A table has more than two numbers. Write it as text, "table(0,1,30,0.6,120,0)",'
                " or fit one with FIT_PATIENCE."
            )
        return super().read(name)


def _law_text(
    family: str, first: float, second: float | None, never: float, third: float | None
) -> str:
    """The family stays as the user chose it, though `gamma(1,1)` will be read as `exp(1)`."""
    names = FAMILIES[family]
    if not names:
        return family
    if second is None and len(names) > 1:
        raise InputError(f"It is blank, but {family} needs its {names[1]} here.", "second")
    if second is not None and len(names) == 1:
        raise InputError(f"{family} takes only its {names[0]}. Leave this blank.", "second")
    if (third is None) == (len(names) == 3):
        raise InputError(
            'Only triangular takes it, and must: QUEUE_LAW("triangular", low, mode, 0, high).',
            "third",
        )
    if never > 1:
        raise DomainError(f"It is {never:.15g}, but must be a number from 0 to 1.", "never")
    if never and family == "poisson":
        raise DomainError("Only patience takes a share that never leaves. Leave it blank.", "never")
    parameters = tuple(number for number in (first, second, third) if number is not None)
    try:
        make_law(family, parameters, never)
    except DomainError as error:
        raise DomainError(error.reason, ("first", "second", "third")[len(names) - 1]) from None
    return write(family, parameters, never)


QUEUE_LAW = Function(
    name="QUEUE_LAW",
    help='Writes the text of a law, such as "gamma(20,10)", from cells, whatever the decimal'
    " separator. Use the result as arrivals, service or patience.",
    args=(
        Arg(
            "family",
            _Family(*(name for name in FAMILIES if name != "table")),
            "fixed, exp, erlang, gamma, lognormal, weibull, hyperexp, uniform, triangular, poisson"
            " or never.",
        ),
        Arg(
            "first",
            Number(),
            "The mean; the low end for uniform and triangular; the rate for poisson; any number"
            " for never.",
        ),
        Arg(
            "second",
            Number(),
            "The standard deviation; the phases for erlang; the high end for uniform; the most"
            " likely value for triangular. Blank for fixed, exp and poisson.",
            default=None,
        ),
        Arg(
            "never",
            Number(),
            "For patience, the share of customers who never leave, from 0 to 1.",
            default=0,
        ),
        Arg("third", Number(), "The high end for triangular. Blank for the rest.", default=None),
    ),
    cell=_law_text,
    returns="str",
    method="The numbers are checked, and written in full with a decimal point.",
    example=Example(
        "Patience has mean 20 and standard deviation 10, but a tenth of callers never leave.",
        ("gamma", 20, 10, 0.1),
        "gamma(20,10,never=0.1)",
    ),
)


class _Uncertain(Kind):
    """A law whose values all end, or a number that is certain."""

    python_type = "float | str"
    expected = "a law such as triangular(3,4,6), or a number"

    def read(self, value: Scalar) -> float | Law:
        given = number_or_text(value)
        law = patience_law(given) if isinstance(given, str) else given
        if isinstance(law, Law) and law.never:
            raise DomainError("A cell cannot hold an endless value. Give a law without never.")
        return law

    def describe(self, value: float | Law) -> str:
        return value.describe("values") if isinstance(value, Law) else f"always {value:.12g}"


def _draws(law: float | Law, count: float, input: float) -> list[float]:
    if not isinstance(law, Law):
        return [law] * int(count)
    return list(draws(law, int(count), int(input) - 1).tolist())


LAW_DRAWS = Function(
    name="LAW_DRAWS",
    help="A column of values that follow a law, for an input that is only roughly known. Use it in"
    " place of that input, and take the AVERAGE or a PERCENTILE of the results. The values never"
    " change.",
    args=(
        Arg(
            "law",
            _Uncertain(),
            'A law, such as "triangular(3,4,6)" for a low, a likely and a high guess. A plain'
            " number is repeated.",
        ),
        Arg(
            "count",
            Number(least=1, most=MAX_DRAWS, whole=True),
            "How many values. A power of 2, such as 256, spreads them most evenly.",
        ),
        Arg(
            "input",
            Number(least=1, most=MAX_INPUTS, whole=True),
            "Give each uncertain input its own number: 1 (the default), 2, 3 and so on. Columns"
            " with the same number rise and fall together.",
            default=1,
        ),
    ),
    cell=_draws,
    returns="Floats",
    method="The law's quantiles at the points of a scrambled Sobol' sequence with a fixed seed."
    " input chooses the dimension. A larger count keeps the first values.",
    example=Example("An input is known to be 4. What is drawn for it?", ("fixed(4)", 1), 4),
)

TOPIC = Topic("Laws", 20, (QUEUE_LAW, LAW_DRAWS))
