"""The columns of a file by their roles, and the ways to settle a role: by name, or by header."""

import re
from dataclasses import dataclass, field

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, Account
from xlfuncs.planner.exports.arithmetic import differ
from xlfuncs.planner.exports.headers import by_header, by_name, required
from xlfuncs.planner.exports.legs import Legs
from xlfuncs.planner.exports.sample import Glance, Sample
from xlfuncs.planner.exports.spellings import number_in, spelled_duration
from xlfuncs.planner.exports.vocabulary import folded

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
    "agent": "the agent",
}
_NEVER_AMOUNTS = {"id", "other", "idle", "level", "max", "year", "month", "week", "day", "hour"}


def spelled(columns: list[Glance]) -> str:
    """A sum of columns, as an option would name it."""
    return "+".join(column.name for column in columns)


@dataclass
class Columns:
    """The columns of each role that the file has. It is a report if it has "calls"."""

    sample: Sample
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
        return [column for column in self.sample.columns if column not in taken]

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

    def choose(self, role: str, readings: list[list[Glance]], question: str = "") -> None:
        """Settle a role on the first reading. Ask, with no advice, if another would matter."""
        if role in self.roles or not readings:
            return
        self.roles[role], option = readings[0], "--" + role.replace("_", "-")
        if any(differ(readings[0], other) for other in readings[1:]):
            names = " or ".join(f'"{spelled(reading)}"' for reading in readings[:8])
            self.account.ask(
                f"{question}{ROLES[role].capitalize()} could be {names}. Choose with {option}.",
                (option, "COLUMN"),
                candidates=list(dict.fromkeys(str(c) for reading in readings[:8] for c in reading)),
            )

    def by_header(self, role: str) -> None:
        self.choose(role, [[column] for column in self.known(role)])

    def by_option(self, role: str, text: str) -> None:
        """Settle a role as the user says: a column, A+B, A-B, none, or a handle time's seconds."""
        sample, account, option = self.sample, self.account, "--" + role.replace("_", "-")

        def difference(term: str) -> Glance:
            for cut in reversed([sign.start() for sign in re.finditer("[-−]", term)]):
                if not sample.called(folded(term)) and (
                    less := by_name(term[cut + 1 :], sample, account)
                ):
                    return difference(term[:cut].strip()).minus(less)
            return required(term, option, sample, account)

        if sample.called(folded(text)) or role in ("time", "outcome", "queue"):
            self.roles[role] = (
                [] if folded(text) == "none" else [required(text, option, sample, account)]
            )
        elif folded(text) == "none" and role != "handle":
            self.roles[role] = []
        elif (
            role == "handle"
            and not by_name(text, sample, account)
            and (seconds := _typed_seconds(text, account))
        ):
            self.handle_seconds, self.roles[role] = seconds, []
            account.say(ASSUMED, f"Every call takes {seconds:g} s on average, as given.")
            for unused in (self.known("handle") or self.known("talk"))[:1]:
                account.say(CHECK, f"--handle is used in place of the column {unused.name}.")
        else:
            self.roles[role] = [difference(term.strip()) for term in text.split("+")]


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
