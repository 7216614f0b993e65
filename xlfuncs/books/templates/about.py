"""The About sheet, with which every template opens."""

from collections.abc import Sequence
from textwrap import wrap

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.style import LINE_POINTS
from xlfuncs.version import VERSION

_WIDTHS = (12, 96)

_WITH_ADD_IN = (
    "This workbook calculates with the xlfuncs add-in. Without it you see the stored answers, and"
    " they turn to #NAME? when you change an input. Install xlfuncs, then open the file again."
    " The workbooks in the download's folder workbooks/portable need only Excel 365 or 2024.",
    "If the add-in is installed and #NAME? stays, press Repair on the ribbon's xlfuncs group, or"
    " run xlfuncs doctor. QUEUE_EXPLAIN, or Explain on the ribbon, explains any other error.",
)
_PORTABLE = (
    "This workbook needs no add-in and no macros: its functions are named LAMBDA formulas, kept in"
    " the Name Manager. They need Excel 365 or Excel 2024. Older versions show #NAME?.",
    "#NUM! means that an input is outside the range in which a function is accurate.",
)


def about(
    book: Book,
    *,
    purpose: str,
    steps: Sequence[str],
    assumptions: Sequence[str],
    source: str = "",
    left_out: Sequence[str] = (),
) -> None:
    """Add the About sheet: purpose, steps, assumptions, colour key and version.

    `left_out` lists what the portable version lacks, and shows only there.
    """
    sheet = book.sheet("About", book.title, widths=_WIDTHS)
    sheet.text(purpose, look="text")
    _section(sheet, "Steps", steps, numbered=True)
    _section(sheet, "Assumptions", assumptions)
    if book.portable and left_out:
        _section(sheet, "Left out of this portable version", left_out)
    sheet.heading("Key")
    for look, sample, meaning in (
        ("input", "Input", "A boxed cell with blue text is yours to change."),
        ("value", "Working", "A plain cell holds a formula."),
        ("answer", "Answer", "A bold cell on green is a main result."),
    ):
        sheet.constant(sheet.row, 0, sample, sheet.look(look, align="center"))
        sheet.constant(sheet.take(), 1, meaning, sheet.look("text"))
    _section(sheet, "If you see #NAME?", _PORTABLE if book.portable else _WITH_ADD_IN)
    sheet.heading("Version and source" if source else "Version")
    if source:
        sheet.constant(sheet.row, 0, "Source", sheet.look("paragraph"))
        _entry(sheet, source)
    sheet.constant(sheet.row, 0, "Made with", sheet.look("paragraph"))
    _entry(sheet, f"xlfuncs {VERSION}")
    if not book.portable:
        sheet.constant(sheet.row, 0, "Running", sheet.look("paragraph"))
        sheet.formula(sheet.take(), 1, '="xlfuncs "&QUEUE_VERSION()', sheet.look("paragraph"))


def _section(sheet: Sheet, title: str, entries: Sequence[str], *, numbered: bool = False) -> None:
    sheet.heading(title)
    for number, entry in enumerate(entries, 1):
        mark = f"Step {number}" if numbered else "•"
        sheet.constant(sheet.row, 0, mark, sheet.look("paragraph", align="center"))
        _entry(sheet, entry)


def _entry(sheet: Sheet, text: str) -> None:
    row = sheet.take()
    sheet.constant(row, 1, text, sheet.look("paragraph"))
    sheet.worksheet.set_row(row, LINE_POINTS * len(wrap(text, _WIDTHS[1] + 4)) + 2)
