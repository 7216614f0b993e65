"""`xlfuncs eval`: one call, as a cell would make it."""

import re
import sys
from argparse import REMAINDER, ArgumentParser, Namespace
from typing import Any

from xlfuncs.cells.values import ERROR_NUMBERS
from xlfuncs.commands.base import Command
from xlfuncs.errors import InputError, QueueError
from xlfuncs.files import csv_text
from xlfuncs.functions.call import as_cells, evaluate
from xlfuncs.functions.catalogue import find
from xlfuncs.functions.declaration import Function
from xlfuncs.functions.explain import explain

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_OPTION = re.compile(r"\s*[A-Za-z][\w -]*=")
_ENTRY = re.compile(r'((?:"[^"]*"|\([^()]*\)|[^,;"()])*)([,;])')


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="a function from `xlfuncs list`")
    parser.add_argument(
        "args",
        metavar="ARG",
        nargs=REMAINDER,
        help="a number, text, '' to skip, or a range: '{1,2}' is a row and '{1;2}' a column."
        " Options go last, as in max_asa=15",
    )


def typed(word: str) -> Any:
    """What a cell would hold if `word` were typed into it. A dot is always decimal.

    >>> typed("1.200"), typed("true"), typed("{1,2;gamma(1,2),}")
    (1.2, True, [[1.0, 2.0], ['gamma(1,2)', '']])
    """
    word = word.strip()
    if word.startswith("{") and word.endswith("}"):
        return _rows(word)
    if _DECIMAL.fullmatch(word):
        return float(word)
    if len(word) > 1 and word[0] == word[-1] == '"':
        return word[1:-1]
    return {"TRUE": True, "FALSE": False}.get(word.upper(), word)


def printed(value: object) -> str:
    """A cell's value as a field that a spreadsheet reads back, and does not run."""
    if isinstance(value, str | None):
        return csv_text(value or "")
    return f"{value:.15g}" if isinstance(value, float) else str(value).upper()


def _rows(word: str) -> list[list[Any]]:
    inside = word[1:-1] + ";"
    entries = _ENTRY.findall(inside)
    if "".join(entry + separator for entry, separator in entries) != inside:
        raise InputError(f"The range {word} has a bracket or a quote without its pair.")
    rows: list[list[Any]] = [[]]
    for entry, separator in entries:
        rows[-1].append(typed(entry))
        if separator == ";":
            rows.append([])
    return rows[:-1]


def _arguments(function: Function, words: list[str]) -> list[Any]:
    """The call's arguments. Last words such as max_asa=15 go to `options`, wherever that is."""
    given, named = list(words), list[str]()
    while function.options and given and _OPTION.match(given[-1]):
        named.insert(0, given.pop())
    place = [arg.name for arg in function.args].index("options") if named else 0
    if not named or len(given) > place:
        return [typed(word) for word in words]
    return [*map(typed, given), *[None] * (place - len(given)), ";".join(named)]


def run(options: Namespace) -> int:
    function = find(options.name)
    raw = _arguments(function, options.args)
    outcome = evaluate(function, raw)
    if isinstance(outcome, QueueError):
        raise outcome
    result = as_cells(outcome)
    rows = result if isinstance(result, list) else [[result]]
    for row in rows:
        print("\t".join(map(printed, row)))
    # A row of "all" that has no value carries its own reason, and the other rows stand.
    if not isinstance(outcome, dict) and any(cell in ERROR_NUMBERS for row in rows for cell in row):
        print(f"xlfuncs: {explain(function, raw)}", file=sys.stderr)
        return 1
    return 0


COMMAND = Command("eval", "Call one function and print its result.", configure, run)
