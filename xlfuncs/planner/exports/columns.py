"""The columns of a file by their roles, and the ways to settle a role: by name, or by header."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, Account
from xlfuncs.planner.exports.arithmetic import MATTERS, added, is_total_of
from xlfuncs.planner.exports.legs import Legs
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.sample import Glance, by_header
from xlfuncs.planner.exports.spellings import number_in, spelled_duration
from xlfuncs.planner.exports.vocabulary import folded, meaning
from xlfuncs.queueing.numerics.arrays import Floats

ROLES = {
    "date": "the date",
    "time": "the start",
    "end": "the end of the interval",
    "calls": "calls offered",
    "handled": "calls answered",
    "abandons": "calls abandoned",
    "answered_share": "the share of calls answered",
    "handle": "handle time",
    "held": "calls put on hold",
    "wait": "the wait",
    "whole": "the wait and the talk together",
    "abandon_wait": "the wait of those who hung up",
    "outcome": "the outcome",
    "direction": "the direction",
    "queue": "the queue",
}
COUNTS = ("calls", "handled", "abandons", "held")
TIMES = ("handle", "wait", "whole", "abandon_wait")
_NEVER_AMOUNTS = {"id", "other", "idle", "level", "max", "year", "month", "week", "day", "hour"}


def spelled(columns: list[Glance]) -> str:
    """A sum of columns, as an option would name it."""
    return "+".join(column.name for column in columns)


@dataclass
class Columns:
    """The columns of each role that the file has. It is a report if it has "calls"."""

    sample: list[Glance]
    options: Options
    account: Account
    roles: dict[str, list[Glance]] = field(default_factory=dict)
    """Those that are settled. A role's columns are added, and an empty list says it has none."""
    handle_seconds: float | None = None
    """The handle time of every call, if it is not taken from the file."""
    labels: list[Glance] = field(default_factory=list)
    """The other columns that may name queues."""
    legs: Legs = field(default_factory=Legs)
    chosen: set[int] = field(default_factory=set)
    """The places of the columns by which --where chooses rows."""

    def __contains__(self, role: str) -> bool:
        return bool(self.roles.get(role))

    def __getitem__(self, role: str) -> list[Glance]:
        return self.roles.get(role, [])

    def first(self, role: str) -> Glance | None:
        return next(iter(self[role]), None)

    @property
    def gives_ends(self) -> bool:
        """Whether the times are those at which the calls or intervals end."""
        return any(c.meaning & {"end", "menu"} == {"end"} for c in self["time"] or self["date"])

    def used(self) -> list[Glance]:
        return [source for role in self.roles.values() for c in role for source in c.sources]

    def places(self) -> set[int]:
        """Of all the columns that have to be read."""
        return self.chosen | {c.place for c in (*self.used(), *self.labels, *self.legs.columns())}

    def free(self) -> list[Glance]:
        """The columns with no role yet."""
        taken = self.used()
        return [column for column in self.sample if column not in taken]

    def amounts(self) -> list[Glance]:
        """The free columns that could be counts or durations."""
        return [
            column
            for column in self.free()
            if 0 < column.usual < 1e8
            and np.isfinite(column.amounts).sum() > 0.7 * len(column.filled)
            and not (column.meaning & _NEVER_AMOUNTS or column.is_serial)
            and (column.is_timed or not column.meaning & {"agent", "caller"})
        ]

    def settle(self, role: str, column: Glance | None) -> None:
        self.roles.setdefault(role, [column] if column else [])

    def known(self, role: str) -> list[Glance]:
        """The free columns of numbers or durations with the best header for a role."""
        usable = [c for c in self.free() if not (c.is_text or c.has_dates or c.is_moment)]
        return by_header(role, [column for column in usable if column.filled or role == "abandons"])

    def per_call(self, times: list[Glance]) -> Floats:
        """The sum of some durations, with a report's totals divided by its calls."""
        calls = np.maximum(added(self["handled"] or self["calls"]), np.ones(len(times[0].cells)))
        return np.sum([c.sizes / (calls if is_total_of(c.sizes, calls) else 1) for c in times], 0)

    def ask(self, role: str, question: str, columns: list[Glance], advice: str = "COLUMN") -> None:
        """Ask for a role's option, and show the columns that it might name."""
        shown = list(dict.fromkeys(map(str, columns)))[:12]
        # While a column is only guessed, what follows from it is no evidence.
        if "COLUMN" not in dict(self.account.advice).values():
            self.account.ask(question, (_option(role), advice), candidates=shown)
        elif role in ROLES:
            self.account.ask(question, (_option(role), "COLUMN"), candidates=shown)

    def choose(self, role: str, readings: list[list[Glance]], why: str = "") -> None:
        """Settle a role on the first reading. Ask, with no advice, if another would matter."""
        if role in self.roles or not readings:
            return
        self.roles[role] = readings[0]
        first, *others = map(self.per_call if role == "handle" else added, readings)
        if any(np.abs(first - other).sum() > MATTERS * first.sum() for other in others):
            names = " or ".join(f'"{spelled(reading)}"' for reading in readings[:8])
            text = f"{why}{ROLES[role].capitalize()} could be {names}. Choose with {_option(role)}."
            self.ask(role, text, [column for reading in readings[:8] for column in reading])

    def by_header(self, role: str) -> None:
        self.choose(role, [[column] for column in self.known(role)])

    def by_name(self, name: str) -> Glance | None:
        """The column that a user named: by its header, or as "column 3"."""
        for same in (folded, meaning):
            found = [c for c in self.sample if same(name) and same(c.header) == same(name)]
            found = found or [c for c in self.sample if folded(name) == f"column {c.place + 1}"]
            if len(found) > 1:
                choices = " or ".join(f'"column {column.place + 1}"' for column in found)
                raise self.account.stop(f'more than one column is "{name}". Write {choices}.')
            if found:
                return found[0]
        return None

    def required(self, name: str, role: str) -> Glance:
        """The column with this name, or the difference A-B. Otherwise a stop that lists them."""
        if not any(folded(column.header) == folded(name) for column in self.sample):
            for cut in reversed([sign.start() for sign in re.finditer("[-−]", name)]):
                if role in COUNTS + TIMES and (less := self.by_name(name[cut + 1 :])):
                    return self.required(name[:cut], role).minus(less)
        if column := self.by_name(name):
            return column
        names = ", ".join(" ".join(column.name.split())[:40] for column in self.sample[:40])
        raise self.account.stop(f'{_option(role)} names "{name}", but the columns are: {names}.')

    def by_option(self, role: str, text: str) -> None:
        """Settle a role as the user says: a column, A+B, A-B, none, or a handle time's seconds."""
        is_header = any(folded(column.header) == folded(text) for column in self.sample)
        if folded(text) == "none" and role != "handle":
            self.roles[role] = []
        elif role == "handle" and not is_header and (seconds := _typed_seconds(text, self.account)):
            self.handle_seconds, self.roles[role] = seconds, []
            self.account.say(ASSUMED, f"Every call takes {seconds:g} s on average, as given.")
            for unused in (self.known("handle") or self.known("talk"))[:1]:
                self.account.say(CHECK, f"--handle is used in place of the column {unused.name}.")
        else:
            terms = [text] if is_header or role in ("time", "outcome") else text.split("+")
            self.roles[role] = [self.required(term, role) for term in terms]


def _option(role: str) -> str:
    return "--pool or --by" if role == "queue" else "--" + role.replace("_", "-")


def _typed_seconds(text: str, account: Account) -> float | None:
    """A handle time typed as 240, 4:00 or "4 min". None for other text."""
    if text == "SECONDS":
        raise account.stop(f"put the mean seconds of a call in place of {text}: --handle 240.")
    seconds = number_in(text)
    seconds = spelled_duration(text) if seconds is None else seconds
    if seconds is not None and not 0 < seconds <= 86_400:
        raise account.stop("--handle must be above 0 seconds, and at most a day.")
    if seconds and seconds < 10:
        text = f'--handle is {seconds:g} seconds. For minutes, write "{seconds:g} min".'
        account.say(CHECK, text)
    return seconds
