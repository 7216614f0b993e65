"""What the words of a header or a cell mean, by the lists in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from xlfuncs.cells.typed import UNITS

VOCABULARY = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
BLANKS = frozenset(
    {"", "-", "--", "–", "—", "n/a", "na", "nan", "null", "none", "#n/a", "#div/0!", "\\n"}
)

Meaning = frozenset[str]
"""The English words that a text comes to, in no order."""

_ENGLISH: dict[str, list[str]] = {word: [] for word in VOCABULARY["filler"].split()} | {
    word: english.split()
    for english, others in VOCABULARY["words"].items()
    for word in (english, *others.split())
}
_UNITS = UNITS | {
    word: UNITS[unit] for unit, words in VOCABULARY["units"].items() for word in words.split()
}
_FORMAT_HINT = re.compile(r"\(?\b(?:h+:)?mm:ss\b\)?|\(?\bh+:mm\b\)?|\(utc\)|\(\w/\w\)", re.I)
_TOTALS = "|".join(VOCABULARY["values"]["totals"].split())
TOTAL = re.compile(
    rf"\s*(?:grand |sub-? ?|daily |day )?(?:{_TOTALS})\b(?: gen?[ée]?ral)?:?\s*", re.I
)
"""The label of a row of totals."""
_ONE_WORD = r"\b(wrap|voice|bill|flow|timed)[ _-](up|mail|sec|out)\b"
DURATIONS = frozenset({"handle", "talk", "hold", "wrap", "wait", "ring"})
"""Words that name a length of time by themselves."""


def folded(text: Any) -> str:
    """For comparing what a user typed with what a file holds."""
    if isinstance(text, float) and text.is_integer():
        text = int(text)
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


def unaccented(text: Any) -> str:
    """`folded`, and without accents, as the vocabulary is written."""
    letters = unicodedata.normalize("NFKD", folded(text))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def listed(name: str) -> list[str]:
    """One of the lists of whole cells."""
    text = VOCABULARY["values"][name]
    return [part.strip() for part in text.split("," if "," in text else None)]


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _FORMAT_HINT.sub(" ", text[:200]))
    joined = re.sub(_ONE_WORD, r"\1\2", unaccented(spaced))
    return re.findall(r"[^\W_]+|%", joined)


def unit_of(header: str) -> float | None:
    """The seconds in the unit that a header ends in, as in "AHT (min)" or "wait_s"."""
    words = _words(header)
    return _UNITS.get(words[-1]) if len(words) > 1 and words[-1] != "hour" else None


@lru_cache(maxsize=4096)
def _translated(word: str) -> list[str] | None:
    """The English for a word, or for known words joined together. German joins some with an s."""
    if word in _ENGLISH:
        return _ENGLISH[word]
    for cut in range(len(word) - 3, 2, -1):
        if word[:cut] in _ENGLISH:
            for rest in (word[cut:], word[cut:].removeprefix("s")):
                if len(rest) > 2 and (tail := _translated(rest)) is not None:
                    return _ENGLISH[word[:cut]] + tail
    return None


def english(text: str) -> Meaning:
    """All the words of a text but its unit and fillers. Unknown ones stay as they are."""
    found: set[str] = set()
    for word in _words(text)[: -1 if unit_of(text) else None]:
        translation = _translated(word)
        found.update([word] if translation is None else translation)
    return frozenset(found)


@lru_cache(maxsize=4096)
def meaning(text: str) -> Meaning:
    """What is left of a text without its language, unit, order and needless words.

    >>> sorted(meaning("Average Handle Time (s)")), sorted(meaning("Tempo médio de atendimento"))
    (['avg', 'handle'], ['avg', 'handle'])
    >>> sorted(meaning("TOTALCALLSABAND")), sorted(meaning("Gesprächsdauer"))
    (['aban', 'total'], ['talk'])
    """
    words = english(text)
    if words - {"calls", "total", "avg", "not"}:
        words -= {"calls"}
    if "duration" in words and words - {"duration", "total", "avg"}:
        words = words - {"duration"} | {"time"}
    return words - {"time"} if words & DURATIONS else words


@cache
def tiers(role: str) -> list[set[Meaning]]:
    """A role's headers, in groups of equal merit, best first."""
    return [set(map(meaning, tier.split(","))) for tier in VOCABULARY["headers"][role]]


@cache
def meanings_of(*roles: str) -> frozenset[Meaning]:
    """Every header that is known for these roles."""
    return frozenset(header for role in roles for tier in tiers(role) for header in tier)


def _place_in(names: str, word: str) -> int:
    """The place, from 1, of the only name that starts with a word, or else 0."""
    places = [place for place, name in enumerate(names.split(), 1) if name.startswith(word)]
    return places[0] if len(places) == 1 and len(word) > 1 else 0


def weekdays(cells: list[Any]) -> list[int] | None:
    """Each cell's weekday, from 1 for Monday, if all are weekdays of one language."""
    words = [re.sub(r"[ -]feira$|\.$", "", unaccented(cell)) for cell in cells]
    days = ([_place_in(names, w) for w in words] for names in VOCABULARY["calendar"]["weekdays"])
    return next(filter(all, days), None)


def month(word: str) -> int | None:
    """The number of the month that a word names."""
    places = (_place_in(names, unaccented(word)) for names in VOCABULARY["calendar"]["months"])
    return next(filter(None, places), None) if len(word) > 2 else None
