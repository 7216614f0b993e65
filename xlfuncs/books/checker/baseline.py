"""A workbook's results as text: a header, a line for each cell in reading order, then the names.

A cell's line is a reference, a tab, and a value: JSON for a number, text or flag; an error as Excel
spells it; `?` for a cell that could not be calculated. A name's line is the name, a tab, `=` and
where it points. Format 1 is the same without the names.
"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xlfuncs.books.checker.book import SavedBook
from xlfuncs.books.checker.recalculation import Recalculation
from xlfuncs.books.checker.references import split_sheet
from xlfuncs.books.checker.values import ERRORS, CellError, Scalar, Wording
from xlfuncs.books.xlsx.addresses import (
    Area,
    Cell,
    parse_area,
    parse_cell,
    spell,
    spell_area,
    spell_sheet,
)
from xlfuncs.errors import FileError

HEADERS = ("# xlfuncs baseline, format 1", "# xlfuncs baseline, format 2")
MAX_BYTES = 200 * 2**20


class Baseline(NamedTuple):
    """The results of a workbook at one time, and where its names then pointed."""

    values: dict[Cell, Scalar]
    names: dict[str, Area]


def named_areas(book: SavedBook) -> dict[str, Area]:
    """The workbook's tables, and those of its names that are fixed ranges."""
    found = {name: table.area for name, table in book.tables.items()}
    for (owner, name), definition in book.names.items():
        prefix, address = split_sheet(definition)
        sheet = book.sheet_called(prefix or "")
        if sheet and not name.startswith("_XL") and (area := parse_area(address, sheet)):
            is_fixed = area == parse_area(address, sheet, shift=(1, 1))
            if is_fixed:
                found[f"{owner}!{name}" if owner else name] = area
    return found


def baseline_text(done: Recalculation) -> str:
    """The content of a baseline file for these results."""
    cells = [*done.unchecked, *(cell for cell, value in done.values.items() if value is not None)]
    lines = [
        f"{spell(cell)}\t{_written(done.values.get(cell), is_held=done.anchors[cell] in done.held)}"
        for cell in done.book.in_reading_order(cells)
    ]
    for name, area in sorted(named_areas(done.book).items()):
        lines.append(f"{name}\t={spell_sheet(area.sheet)}!{spell_area(area)}")
    return "\n".join([HEADERS[-1], *lines, ""])


def _written(value: Scalar, *, is_held: bool) -> str:
    if is_held and isinstance(value, float):
        return repr(value)  # it will be an input, so it keeps every digit
    if value is None or isinstance(value, CellError):
        return value or "?"
    if isinstance(value, Wording):
        value = "(version or explanation)"
    # Fifteen digits are what Excel keeps, and hide most differences between machines.
    return f"{value:.15g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def read_baseline(path: Path) -> Baseline:
    """Read a baseline of either format. Raises FileError if it is damaged."""
    baseline = Baseline({}, {})
    for number, line in _lines(path):
        try:
            label, _, value = (part.strip() for part in line.rpartition("\t"))
            sheet, address = split_sheet(value[1:] if value.startswith("=") else label)
            if sheet is None:
                raise ValueError(label)
            if value.startswith("=") and (area := parse_area(address, sheet)):
                baseline.names[label] = area
            elif (cell := parse_cell(address, sheet)) in baseline.values:
                raise ValueError(label)
            else:
                baseline.values[cell] = _read(value)
        except (ValueError, RecursionError) as error:
            raise FileError(f"Cannot read {path}: line {number} is damaged.") from error
    return baseline


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines after the header that are not blank, with their numbers."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise FileError(f"Cannot read {path}: it is over the limit of {MAX_BYTES >> 20} MB.")
        if not path.is_file():
            raise FileError(f"Cannot read {path}: it is not a file.")
        content = path.read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error
    try:
        utf_16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = content.decode("utf-16" if utf_16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = ""
    header, *lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if header.strip() not in HEADERS:
        raise FileError(f"Cannot read {path}: it is not a baseline that this version can read.")
    return ((number, line.strip()) for number, line in enumerate(lines, 2) if line.strip())


def _read(text: str) -> Scalar:
    if text == "?" or text.startswith("#"):
        return None if text == "?" else ERRORS.get(text, CellError(text))
    value = json.loads(text, parse_int=float)
    if isinstance(value, str | bool) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise ValueError(text)
