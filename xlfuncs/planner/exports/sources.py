"""A text file or a workbook as a stream of rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from xlfuncs.books.xlsx import Package
from xlfuncs.books.xlsx.addresses import column_number
from xlfuncs.planner.exports.account import READ, Account

MAX_BYTES = 250 * 2**20
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a\x00"))
_MAX_CELLS = 50_000_000
"""In the rectangle around a sheet's cells, all of which is held in memory."""
_PROGRESS_ROWS = 50_000

Row = tuple[int, list[Any]]
"""A line's number, and its cells. A blank is empty text."""


class Source(NamedTuple):
    """A table that can be read again and again."""

    rows: Callable[[], Iterator[Row]]
    merit: tuple[int, int]
    """How well the rows read as a table: the known headers, then the numbers and times."""
    top: int
    """The header's line. Without a header, the line before the data."""
    header: list[str]
    numbered: bool = False
    """Whether the file has no header, so that `header` is made up."""
    separator: str = ""


TopFinder = Callable[[Callable[[], Iterator[Row]]], Source]


def trimmed(cell: Any) -> Any:
    """A cell without padding, invisible characters and guards."""
    if not isinstance(cell, str):
        return cell
    cell = unicodedata.normalize("NFKC", cell.translate(_INVISIBLE)).strip()  # full-width digits
    # Exports guard text from Excel as ="0900" or '0900.
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell.strip("'")


def all_trimmed(cells: list[Any]) -> list[Any]:
    """`trimmed` for many cells. Usually there is nothing to trim, which one look at all shows."""
    text = "|".join(["", *map(str, cells), ""])
    plain = text.isascii() and text.isprintable()
    if plain and not any(mark in text for mark in ("=", "'", " |", "| ")):
        return cells
    return list(map(trimmed, cells))


def tidy(row: list[Any]) -> list[Any]:
    """Trimmed, and without the blanks at its end."""
    cells = [trimmed(cell) for cell in row]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def open_source(path: Path, sheet: str | None, find: TopFinder, account: Account) -> Source:
    """Open a file with the encoding and separator, or on the sheet, that `find` likes best."""
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise account.stop(f"{error.strerror}.") from error
    if len(content) > MAX_BYTES:
        raise account.stop(f"it is larger than the limit of {MAX_BYTES >> 20} MB.")
    if content.startswith((b"PK", b"\xd0\xcf\x11\xe0")) and b"\0" in content[:64]:
        return _from_workbook(path, content, sheet, find, account)
    return _from_text(content, find, account)


def _from_text(content: bytes, find: TopFinder, account: Account) -> Source:
    import chardet

    encoding = chardet.detect(content, prefer_superset=True, max_bytes=MAX_BYTES)["encoding"]
    if not encoding:
        raise account.stop("it is neither text nor a workbook. Export it as CSV.")

    def rows(separator: str) -> Iterator[Row]:
        stream = io.BytesIO(content)
        text = io.TextIOWrapper(stream, encoding, errors="replace")
        reader, last = csv.reader(text, delimiter=separator, skipinitialspace=True), 0
        try:
            for cells in reader:
                line, last = last + 1, reader.line_num
                if last != line and last - line >= 20:
                    raise csv.Error(f"a quote in line {line} is not closed")
                if not line % _PROGRESS_ROWS:
                    account.progress(f"Reading: {stream.tell() / len(content):.0%}")
                yield line, cells
        except csv.Error as error:
            raise account.stop(f"it is not a table of text ({error}).") from error

    found = (find(partial(rows, sign))._replace(separator=sign) for sign in _SEPARATORS)
    best = max(found, key=lambda source: source.merit)
    account.say(READ, f"Text in {encoding}, separated by {_SEPARATORS[best.separator]}.")
    return best


def _from_workbook(
    path: Path, content: bytes, name: str | None, find: TopFinder, account: Account
) -> Source:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    if content.startswith(b"PK"):
        _require_small(Package(path), account)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        wanted = [title for title in titles if name is None or title.lower() == name.lower()]
        sheets = {title: book.get_sheet_by_name(title) for title in wanted}
    except CalamineError as error:
        raise account.stop(f"the workbook is damaged, or has a password ({error}).") from error
    if not sheets:
        raise account.stop(f"choose one of its sheets with --sheet: {', '.join(titles)}.")

    def rows(title: str) -> Iterator[Row]:
        for line, cells in enumerate(sheets[title].iter_rows() if sheets[title].height else (), 1):
            yield line, [int(c) if type(c) is float and c.is_integer() else c for c in cells]

    found = {title: find(partial(rows, title)) for title in sheets}
    best = max(found, key=lambda sheet: found[sheet].merit)
    equals = [sheet for sheet in found if found[sheet].merit[0] == found[best].merit[0]]
    if len(equals) > 1 and found[best].header:
        text = f"Choose one of its sheets with --sheet: {', '.join(equals)}."
        headers = [f"{sheet}: {' | '.join(found[sheet].header[:6])}" for sheet in equals]
        account.ask(text, ("--sheet", "CHOICE"), candidates=headers)
    account.say(READ, f"The sheet {best}.")
    return found[best]


def _require_small(package: Package, account: Account) -> None:
    """Refuse a sheet with a stray cell so far out that the cells between would fill the memory."""
    for part in (name for name in package.names if re.search(r"worksheets/[^/]+\.xml$", name)):
        text = package.read(part)
        letters = set(re.findall(rb'r="([A-Z]{2,3})[0-9]', text))
        width = max((column_number(column.decode()) for column in letters), default=26)
        last = re.findall(rb'r="[A-Z]+([0-9]+)"', text[text.rfind(b'c r="') :][:30]) or [b"0"]
        if width * int(last[0]) > _MAX_CELLS:
            raise account.stop(f"a sheet spans over {_MAX_CELLS:,} cells. Save its table as CSV.")
