"""`xlfuncs calc`: what-if without Excel."""

from __future__ import annotations

import csv
import json
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from xlfuncs.commands.base import Command
from xlfuncs.commands.eval import printed, typed
from xlfuncs.errors import InputError

if TYPE_CHECKING:
    from xlfuncs.testing import Results

_SETTING = re.compile(r"((?:'[^']*'|[^='])+)=(.*)", re.DOTALL)
_PERCENTAGE = re.compile(r"([+-]?[0-9]*\.?[0-9]+) ?%")
_ITEM = re.compile(r'(?:"[^"]*"|\{[^}]*\}|\((?:[^()]|\([^()]*\))*\)|[^,])+')
"""One value of a list. The commas of `gamma(1,2)` or of quoted text do not end it."""
_NOT_CALCULATED = 3


def configure(parser: ArgumentParser) -> None:
    parser.epilog = (
        "REF is Sheet!A1, a range or a name. BOOK is never changed."
        " The exit status is 3 if a result cannot be calculated."
    )
    parser.add_argument("book", metavar="BOOK", help="an .xlsx or .xlsm file")
    parser.add_argument(
        "--set",
        metavar="REF=VALUE",
        action="append",
        default=[],
        help="type a value into cells first; may be repeated",
    )
    parser.add_argument("--get", metavar="REF", action="extend", nargs="+", help="cells to print")
    outcome = parser.add_mutually_exclusive_group()
    outcome.add_argument(
        "--sweep",
        metavar="REF=VALUES",
        action="append",
        default=[],
        help="try each of V1,V2,... or FROM:TO[:STEP], and print CSV; may be repeated",
    )
    outcome.add_argument("-o", "--output", metavar="OUT", help="save a recalculated copy")
    parser.add_argument("--force", action="store_true", help="let -o replace a file")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    parser.add_argument(
        "--allow-held",
        action="store_true",
        help="accept results that rest on the stored values of RAND, TODAY or macro cells",
    )
    parser.set_defaults(usage_error=parser.error)


def _split(text: str, usage: str) -> tuple[str, str]:
    """The two sides of REF=..., where a quoted sheet's name may hold an equals sign."""
    match = _SETTING.fullmatch(text)
    reference, equals, value = (match[1], "=", match[2]) if match else text.partition("=")
    if not equals or not reference:
        raise InputError(f"Write {usage}, not {text!r}.")
    if value.startswith("="):
        raise InputError(f"{usage.split()[0]} takes values, not a formula.", reference)
    return reference, value


def _value(text: str) -> Any:
    from xlfuncs.books.checker.inputs import Typed

    if share := _PERCENTAGE.fullmatch(text.strip()):
        return float(share[1] + "e-2")
    value = typed(text) if text.strip() else None
    return Typed(value) if value == text.strip() else value


def _numbers(texts: list[str]) -> list[float]:
    """The values of two or more texts if all are numbers, or else nothing."""
    values = [None if "{" in text else _value(text) for text in texts]
    return values if len(values) > 1 and all(type(v) is float for v in values) else []  # type: ignore[return-value]


def _setting(text: str) -> tuple[str, Any]:
    reference, value = _split(text, "--set REF=VALUE")
    return reference, _value(value)


def _swept(text: str) -> tuple[str, list[Any]]:
    """The reference and the values of one --sweep.

    >>> _swept("p=10%:30%:10%"), _swept("law=exp(2),gamma(1,2)")
    (('p', [0.1, 0.2, 0.3]), ('law', ['exp(2)', 'gamma(1,2)']))
    """
    from xlfuncs.books.checker.limits import MAX_COMBINATIONS

    reference, values = _split(text, "--sweep REF=V1,V2,... or --sweep REF=FROM:TO[:STEP]")
    ends = _numbers(values.split(":"))
    if not ends:
        if ":" in values and not re.search(r'[,"(]', values):
            raise InputError(f"FROM:TO[:STEP] takes numbers, not {values!r}.", reference)
        return reference, [_value(item) for item in _ITEM.findall(values)]
    start, stop, *steps = (Decimal(repr(number)) for number in ends)  # so that 0.1 * 3 is 0.3
    step = steps[0] if steps else Decimal(1 if stop >= start else -1)
    if len(steps) > 1 or not all(n.is_finite() for n in (start, stop, step)) or step == 0:
        raise InputError(
            f"write FROM:TO[:STEP] with a step that is not 0, not {values}.", reference
        )
    count = (stop - start) / step
    if not 0 <= count < MAX_COMBINATIONS:
        limit = f"in at most {MAX_COMBINATIONS:,} values"
        raise InputError(f"steps of {step} do not lead from {start} to {stop} {limit}.", reference)
    return reference, [float(start + step * place) for place in range(int(count) + 1)]


def run(options: Namespace) -> int:
    from xlfuncs.testing import NotCalculatedError, calculate, save_copy, sweep

    options.get = options.get or []
    if not options.get and not options.output:
        options.usage_error("say which cells to print with --get, or save a copy with -o")
    book, held = options.book, options.allow_held
    inputs = dict(map(_setting, options.set))
    if options.sweep:
        swept = dict(map(_swept, options.sweep))
        if len(swept) < len(options.sweep):
            raise InputError("Two of the swept references mean the same cell.")
        return _print_sweep(sweep(book, swept, inputs, allow_held=held), list(swept), options)
    try:
        if options.output:
            _require_cells(book, options.get)
            results = save_copy(book, options.output, inputs, allow_held=held, force=options.force)
        else:
            results = calculate(book, inputs, allow_held=held)
        values = [results[reference] for reference in options.get]
    except NotCalculatedError as error:
        print(f"xlfuncs: {error}", file=sys.stderr)
        return _NOT_CALCULATED
    if options.json:
        print(json.dumps(dict(zip(options.get, values, strict=True)), indent=2))
    elif options.get:
        _print_values(values)
    else:
        print(f"Wrote {options.output}")
    return 0


def _require_cells(book: str, references: list[str]) -> None:
    """Refuse a mistyped --get before a copy is written."""
    from pathlib import Path

    from xlfuncs.books.checker.inputs import find
    from xlfuncs.books.checker.reader import read_book

    if references:
        content = read_book(Path(book))
        for reference in references:
            find(content, reference)


def _print_values(values: list[Any]) -> None:
    writer = csv.writer(sys.stdout, delimiter="\t", lineterminator="\n")
    for value in values:
        for row in value if isinstance(value, list) else [[value]]:
            if row in ([None], [""]):
                print()
            else:
                writer.writerow(map(printed, row))


def _print_sweep(combinations: Iterable[Results], swept: list[str], options: Namespace) -> int:
    """A row for each combination. A result that cannot be calculated is left empty."""
    from xlfuncs.testing import NotCalculatedError

    writer = csv.writer(sys.stdout, lineterminator="\n")
    entries: list[dict[str, Any]] = []
    problems: set[str] = set()

    def fetched(results: Results, reference: str) -> Any:
        try:
            return results[reference]
        except NotCalculatedError as error:
            if str(error) not in problems:
                problems.add(str(error))
                print(f"xlfuncs: {error}", file=sys.stderr)
            return None

    for number, results in enumerate(combinations):
        inputs = {reference: results.inputs[reference] for reference in swept}
        if options.json:
            entries.append(inputs | {ref: fetched(results, ref) for ref in options.get})
            continue
        columns = [cell for reference in options.get for cell in results.cells_of(reference)]
        if number == 0:
            writer.writerow(map(printed, [*swept, *columns]))
        values = [fetched(results, cell) for cell in columns]
        writer.writerow(map(printed, [*inputs.values(), *values]))
    if options.json:
        print(json.dumps(entries, indent=2))
    return _NOT_CALCULATED if problems else 0


COMMAND = Command(
    "calc", "Change a workbook's inputs and print its results, without Excel.", configure, run
)
