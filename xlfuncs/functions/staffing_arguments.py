"""The arguments and options that the call-centre functions share."""

from typing import Any

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice, Flag, Number, shown
from xlfuncs.cells.options import Options
from xlfuncs.cells.text import plain_name
from xlfuncs.cells.typed import IntervalMinutes, PatienceSeconds, Seconds, Share
from xlfuncs.cells.values import Scalar
from xlfuncs.limits import MAX_ROOM
from xlfuncs.queueing.laws.changing import STARTS

LONGEST_USUAL_INTERVAL = 240
"""In minutes."""
SHORTEST_USUAL_HANDLE = 20
"""In seconds."""


class _CarryOver(Flag):
    """TRUE, FALSE or auto."""

    python_type = "bool | str"
    expected = "TRUE, FALSE or auto"

    def read(self, value: Scalar) -> Any:
        return "auto" if plain_name(shown(value)) == "auto" else super().read(value)


class _Unstated(Arg):
    """An argument whose default reaches the kernel as None, to tell it from one that was given."""

    _default_as_read = None


def _long_interval(minutes: float) -> str:
    if minutes <= LONGEST_USUAL_INTERVAL:
        return ""
    return (
        f"it was read as {minutes / 60:.3g} hours. A number below 1 is a share of a day, so half"
        " an hour is 30, not 0.5."
    )


def _short_handle(seconds: float) -> str:
    if seconds >= SHORTEST_USUAL_HANDLE:
        return ""
    return f'it was read as {seconds:.3g} seconds. For minutes, enter "{seconds:.3g} min".'


CALLS = Arg("calls", Number(most=1e12), "Calls offered in the interval.", blank_result=True)
INTERVAL = Arg(
    "interval_minutes",
    IntervalMinutes(),
    "Length of the interval, in minutes.",
    doubt=_long_interval,
)
HANDLE = Arg(
    "handle_seconds",
    Seconds(),
    'Mean handle time, talk plus wrap-up: 180, "3:00" or "3 min". Not read if there are no calls.',
    unused_without="calls",
    doubt=_short_handle,
)
TARGET = Arg(
    "target",
    Share(zero=False, one=True, usually_high=True),
    'Share of all offered calls to be answered within answer_seconds: 0.8, 80 or "80%".',
)
ANSWER = Arg("answer_seconds", Seconds(answer=True), "The longest wait that counts as in time.")
MAX_OCCUPANCY = Arg(
    "max_occupancy",
    Share(zero=False, one=True, usually_high=True),
    "The most of their time on the phones that agents may spend on calls.",
    default=None,
)
SHRINKAGE = Arg(
    "shrinkage",
    Share(zero=True, one=False),
    "Share of scheduled agents who are not on the phones: breaks, training, absence.",
    default=0,
)
PATIENCE = Arg(
    "patience_seconds",
    PatienceSeconds(),
    "Mean time before a caller hangs up, or a law in seconds, such as FIT_PATIENCE gives. Leave it"
    " out if nobody hangs up (Erlang C).",
    default="never",
)
MAX_ABANDON = Arg(
    "max_abandon",
    Share(zero=True, one=False),
    "The largest share of calls that may be abandoned. It needs patience_seconds.",
    default=None,
)
REDIAL = Arg(
    "redial",
    Share(zero=True, one=False),
    "Share of abandoned calls that come back in the same interval.",
    default=0,
)
CONTRACT = (TARGET, ANSWER, MAX_OCCUPANCY, SHRINKAGE, PATIENCE, MAX_ABANDON, REDIAL)
"""What follows the calls, the interval and the handle time in a plan's arguments."""

OPTIONS = Arg(
    "options",
    Options(
        Arg(
            "level",
            Choice("offered", "answered"),
            "Whether the service level is a share of the calls offered, or of those answered.",
            default="offered",
        ),
        Arg(
            "short_abandon",
            Seconds(answer=True),
            "Hang-ups within this many seconds do not count as offered.",
            default=0,
        ),
        Arg(
            "max_asa",
            Seconds(answer=True),
            "The highest mean wait of answered calls (ASA), in seconds.",
            default=None,
        ),
        Arg(
            "forecast_error",
            Share(zero=True, one=False),
            "How far the true volume strays from the forecast: its standard deviation, as a share.",
            default=0,
        ),
        Arg(
            "concurrency",
            Number(least=1, most=100),
            "Chats that an agent handles at once. handle_seconds is then a whole chat's length.",
            default=1,
        ),
        Arg(
            "room",
            Number(most=MAX_ROOM, whole=True),
            "Places on hold. Further callers get a busy tone, and count as offered.",
            default=None,
        ),
        Arg(
            "carry_over",
            _CarryOver(),
            "TRUE: the intervals follow each other, and calls and the queue carry over. auto: the"
            " same, but a plan keeps to steady states where they are good enough.",
            default=False,
        ),
        _Unstated(
            "start",
            Choice(*STARTS),
            "With carry_over: whether the first interval opens empty, in its steady state, or as"
            " the last one ends (repeat), for a day or week that never closes.",
            default="empty",
        ),
    ),
    'Further terms, as two columns of names and values, or text such as "max_asa=15;'
    ' level=answered". The names are level, short_abandon, max_asa, forecast_error, concurrency,'
    " room, carry_over and start.",
    default=None,
)
