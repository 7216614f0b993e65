"""The options of `xlfuncs plan` that say what plan is wanted: targets, shifts and forecast."""

import re
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from xlfuncs.cells.values import from_cell
from xlfuncs.commands.eval import typed
from xlfuncs.errors import InputError, QueueError
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.staffing_arguments import OPTIONS
from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.staffing.terms import Terms

if TYPE_CHECKING:
    from xlfuncs.planner.job import Request

_TERMS = {
    "target": "target",
    "answer": "answer_seconds",
    "shrinkage": "shrinkage",
    "max_occupancy": "max_occupancy",
    "max_abandon": "max_abandon",
    "patience": "patience_seconds",
    **{name: name for name in ("level", "max_asa", "forecast_error", "concurrency", "room")},
}
_ARGUMENTS = {
    arg.name: arg
    for arg in (*FUNCTIONS["STAFF_PLAN"].args, *OPTIONS.kind.args)  # type: ignore[attr-defined]
}
_MAX_WEEKS = 53


def configure(parser: ArgumentParser) -> None:
    """Add these options to the command's."""
    add = parser.add_argument
    add("--forecast", metavar="WEEKS", help="plan this many weeks after the file's last day")
    add("--shifts", metavar="HOURS,...", help="the lengths of shift that may be used (8,6,4)")
    add = parser.add_argument_group("targets", "A share may be 0.8, 80 or 80%.").add_argument
    add("--target", metavar="SHARE", default="0.8", help="of calls answered in time (0.8)")
    add("--answer", metavar="SECONDS", default="20", help="the longest wait that is in time (20)")
    add("--shrinkage", metavar="SHARE", default="0", help="of agents not on the phones (0)")
    add("--max-occupancy", metavar="SHARE", default="1", help="the most that agents may be busy")
    add("--max-abandon", metavar="SHARE", help="the most calls that may be abandoned")
    add("--patience", metavar="SECONDS|LAW|never", help="default: fitted, where the file allows")
    level = "the calls of which the target is a share (offered)"
    add("--level", choices=("offered", "answered"), default="offered", type=str.lower, help=level)
    add("--max-asa", metavar="SECONDS", help="the highest mean wait of answered calls")
    error = "how far the true volume strays (0, or estimated with --forecast)"
    add("--forecast-error", metavar="SHARE", help=error)
    add("--concurrency", metavar="CHATS", default="1", help="that an agent handles at once (1)")
    add("--room", metavar="PLACES", help="on hold; further callers get a busy tone")
    about = "By default, steady states are used only where they are good enough."
    add = parser.add_argument_group("carry-over", about).add_mutually_exclusive_group().add_argument
    add("--carry-over", action="store_true", help="always follow calls into the next interval")
    steady = "each interval as a steady state, to match other calculators"
    add("--no-carry-over", action="store_true", help=steady)


def request(given: Namespace) -> "Request":
    """Read these options. InputError names a bad one."""
    from xlfuncs.planner.job import Request

    return Request(_terms(given), _weeks(given.forecast))


def option_value(option: str, argument: str, text: str | None) -> Any:
    """An option, read as that argument of the staffing functions is."""
    value = None if text is None else _ARGUMENTS[argument].read(typed(text), from_cell)
    if isinstance(value, QueueError):
        raise InputError(value.reason, "--" + option.replace("_", "-"))
    return value.text if isinstance(value, Law) else value


def _terms(given: Namespace) -> Terms:
    """What the user asks of the plan."""
    values = {name: option_value(name, arg, getattr(given, name)) for name, arg in _TERMS.items()}
    carry_over = given.carry_over or (not given.no_carry_over and "auto")
    terms = Terms(**values, carry_over=carry_over, shifts=_shifts(given.shifts))
    if terms.target == 1 or terms.max_abandon == 0:
        option = "--target" if terms.target == 1 else "--max-abandon"
        raise InputError("No number of agents can be sure of every call.", option)
    return terms


def _shifts(text: str | None) -> tuple[float, ...]:
    """The lengths of shift, longest first."""
    if text is None:
        return ()
    words = [word.strip() for word in text.split(",")]
    if not all(re.fullmatch(r"[0-9]*\.?[0-9]+", w) and 1 <= float(w) <= 24 for w in words):
        raise InputError("Give hours from 1 to 24, with commas between: 8,7.5,4.", "--shifts")
    return tuple(sorted(set(map(float, words)), reverse=True))


def _weeks(text: str | None) -> int | None:
    """The weeks to forecast, if any."""
    if text is not None and not (re.fullmatch("[0-9]{1,2}", text) and 1 <= int(text) <= _MAX_WEEKS):
        raise InputError(f"It must be a number of weeks from 1 to {_MAX_WEEKS}.", "--forecast")
    return None if text is None else int(text)
