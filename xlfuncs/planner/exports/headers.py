"""Finding columns by their headers."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from xlfuncs.planner.exports.account import Account
from xlfuncs.planner.exports.sample import Glance, Sample
from xlfuncs.planner.exports.vocabulary import VOCABULARY, Meaning, folded, meaning


@cache
def _tiers(role: str) -> list[set[Meaning]]:
    """A role's headers, in groups of equal merit, best first."""
    return [set(map(meaning, tier.split(","))) for tier in VOCABULARY["headers"][role]]


@cache
def meanings_of(*roles: str) -> frozenset[Meaning]:
    """Every header that is known for these roles."""
    return frozenset(header for role in roles for tier in _tiers(role) for header in tier)


def known_headers(row: list[Any], given: Mapping[str, str]) -> int:
    """How much a row looks like a header. A name that the user gave counts twice."""
    named = {folded(part) for text in given.values() for part in (text, *text.split("+"))}
    known = meanings_of(*VOCABULARY["headers"])
    texts = (cell for cell in row[:500] if isinstance(cell, str) and 0 < len(cell) < 200)
    return sum(2 if folded(cell) in named else meaning(cell) in known for cell in texts)


def by_header(role: str, columns: Sequence[Glance]) -> list[Glance]:
    """The columns with the best header for a role. They are equally good."""
    matches = ([c for c in columns if c.meaning in tier] for tier in _tiers(role))
    return next(filter(None, matches), [])


def first_by_header(role: str, columns: Sequence[Glance]) -> Glance | None:
    return next(iter(by_header(role, columns)), None)


def by_name(name: str, sample: Sample, account: Account) -> Glance | None:
    """The column that a user named: by its header, as "column 3", or as 3 if there is no header."""
    for column in sample.columns:
        number = str(column.place + 1)
        if folded(name) in (f"column {number}", number if sample.numbered else None):
            return column
    for same in (folded, meaning):
        found = [c for c in sample.columns if same(name) and same(c.header) == same(name)]
        if len(found) > 1:
            choices = " or ".join(f'"column {column.place + 1}"' for column in found)
            raise account.stop(f'more than one column is called "{name}". Write {choices}.')
        if found:
            return found[0]
    return None


def required(name: str, option: str, sample: Sample, account: Account) -> Glance:
    """`by_name`, or a stop that lists the columns."""
    if column := by_name(name, sample, account):
        return column
    names = ", ".join(" ".join(column.name.split())[:40] for column in sample.columns[:40])
    raise account.stop(f'{option} names "{name}", but the columns are: {names}.')
