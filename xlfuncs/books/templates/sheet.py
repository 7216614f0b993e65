"""A sheet that is filled from top to bottom, one page wide.

Column A holds labels, B values, C units and D onwards notes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from xlfuncs.books.templates.charts import Chart, draw_chart
from xlfuncs.books.templates.page import Page, Shared
from xlfuncs.books.templates.printing import page_breaks, rows_on_a_page
from xlfuncs.books.templates.rules import Rule
from xlfuncs.books.templates.status import RUNNING, verdict
from xlfuncs.books.templates.style import GENERAL, ROW_PIXELS, WARNING, column_pixels
from xlfuncs.books.templates.tables import Column, Table, fit_header, write_table
from xlfuncs.books.templates.words import phrase

WIDTHS = (36, 14, 14, 14, 14, 14, 14)

_LETTERS_PER_WIDTH = 1.08
"""Prose is narrower than the digits that column widths count."""
_LEAD_ROWS = 5
"""A heading this near a table or chart goes to the next page with it."""
_NO_ANSWER = "There is no answer. The status below says why."


@dataclass(frozen=True)
class Spot:
    """Rows kept free for charts."""

    row: int
    rows: int


class Sheet(Page):
    """A sheet to which headings, inputs, results, tables and charts are added in order.

    `row` is the next free row. Methods that write a cell return its absolute address.
    """

    def __init__(self, shared: Shared, name: str, widths: Sequence[float]) -> None:
        super().__init__(shared, name)
        self.widths = tuple(widths)
        self.row = 0
        self.status_rows: list[int] = []
        self._after_gap = True
        self._heading_row: int | None = None
        """Of a heading that has had no table or chart under it yet."""
        self._blocks: list[range] = []
        """The rows of each table and chart, which should print on one page."""
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(9)
        self.worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.worksheet.set_footer("&L&F: &A&RPage &P of &N")
        self.worksheet.fit_to_pages(1, 0)
        landscape = sum(widths) > 150
        self._page_rows = rows_on_a_page(widths, landscape=landscape)
        if landscape:
            self.worksheet.set_landscape()

    def title(self, text: str) -> None:
        self.constant(self.take(), 0, text, self.look("title"))
        self.worksheet.set_row(self.row - 1, 24)

    def heading(self, text: str) -> None:
        """Start a section, with a rule across the page."""
        self.gap()
        row = self._heading_row = self.take()
        for column in range(len(self.widths)):
            self.write(row, column, None if column else text, self.look("heading"))
        self._after_gap = True

    def text(self, *paragraphs: str, look: str = "note") -> None:
        """Prose, broken into lines that run across the page. A formula gets one line."""
        for paragraph in paragraphs:
            live = paragraph.startswith("=")
            for line in [paragraph] if live else self._lines(paragraph, 0):
                (self.formula if live else self.constant)(self.take(), 0, line, self.look(look))

    def sentence(self, text: str, *, needs: str, otherwise: str = _NO_ANSWER) -> None:
        """The answer in plain words, if the cell `needs` holds a number. Braces hold formulas.

        It takes the place of the empty row under the title, and must fit one line.
        """
        row, formula = self.take(), f"=IF(ISNUMBER({needs}),{phrase(text)},{phrase(otherwise)})"
        self.formula(row, 0, formula, self.look("sentence"))
        self.worksheet.set_row(row, 36)
        self._after_gap = True

    def gap(self) -> None:
        """One empty row, unless there is one already."""
        self.row += not self._after_gap
        self._after_gap = True

    def input(
        self,
        name: str | None,
        label: str,
        value: Any,
        unit: str,
        rule: Rule,
        format: str = GENERAL,
        *,
        note: str = "",
    ) -> str:
        """Add a line with a label, a boxed cell for the user to change, its unit and a note."""
        row = self._line(name, label, unit, note)
        self.constant(row, 1, value, self.look("input", format, "right"))
        self.validate(row, 1, rule)
        return _address(row, 1)

    def input_row(
        self, label: str, values: Sequence[Any], rule: Rule, format: str = GENERAL
    ) -> list[str]:
        """One input above each column from B on: the parameters of the curves below."""
        row = self._line(None, label, "", "")
        for column, value in enumerate(values, 1):
            self.constant(row, column, value, self.look("input", format, "right"))
        self.validate(row, 1, rule, width=len(values))
        return [_address(row, column) for column in range(1, len(values) + 1)]

    def result(
        self,
        name: str | None,
        label: str,
        formula: str | float,
        unit: str = "",
        format: str = GENERAL,
        *,
        note: str = "",
        answer: bool = False,
    ) -> str:
        """A working or, with `answer`, a result that stands out. Any text may be a formula."""
        row = self._line(name, label, unit, note)
        self.write(row, 1, formula, self.look("answer" if answer else "value", format, "right"))
        return _address(row, 1)

    def words(self, name: str, label: str, formula: str) -> str:
        """A working whose result is text, such as a law. It runs on to the right."""
        row = self._line(name, label, "", "")
        self.formula(row, 1, formula, self.look("value"))
        return _address(row, 1)

    def status(self, *checks: tuple[str, str], name: str | None = None) -> str:
        """One verdict in words, from (condition, what to say if it fails). The first failure shows.

        An error cell on any sheet fails it too, so no formula may read a status. Put ISNUMBER
        checks first, so that later conditions meet no errors.
        """
        row = self._line(name, "Status", "", "")
        self.status_rows.append(row)
        formula = verdict([(f"ISTEXT({RUNNING})", self.shared.if_missing), *checks])
        # As it opens a file, LibreOffice calculates the array formulas and no others.
        self.formula(row, 1, formula, self.look("status"), as_array=True)
        failed = f'=LEFT({_address(row, 1)},2)<>"OK"'
        self.mark((row, 0, row, len(self.widths) - 1), failed, WARNING)
        return _address(row, 1)

    def table(
        self, name: str, *columns: Column, rows: int | None = None, freeze: bool = False
    ) -> Table:
        """Add a table of these columns.

        `rows` is needed if no column lists its cells. Freeze only a header near the top.
        """
        self.gap()
        table = write_table(self, name, columns, (self.row, 0), rows, self.widths)
        return self._passed(table, freeze)

    def spill(
        self,
        name: str,
        formula: str,
        rows: int,
        formats: dict[str, str],
        *,
        text: Sequence[str] = (),
        freeze: bool = False,
    ) -> Table:
        """A formula that spills its own header, then `rows` rows.

        `formats` has each column's header and number format. Columns in `text` are set left.
        """
        self.gap()
        sides = ["left" if key in text else "right" for key in formats]
        sides[1:] = ["indented" if side == "left" else side for side in sides[1:]]
        body = [self.look("body", f, side) for f, side in zip(formats.values(), sides, strict=True)]
        header = [self.look("header", align=side) for side in sides]
        self.array(self.row, 0, formula, rows + 1, body, header)
        self.define(name, self.row, 0, rows + 1, len(formats))
        fit_header(self, self.row, list(formats), self.widths)
        return self._passed(Table(self, self.row, 0, rows, tuple(formats)), freeze)

    def reserve(self, rows: int = 18) -> Spot:
        """Keep room here for charts of a table that comes further down."""
        self.gap()
        return Spot(self._take_block(rows), rows)

    def chart(self, spot: Spot, *charts: Chart) -> None:
        """Draw charts side by side, across the page."""
        width = min(sum(map(column_pixels, self.widths)) // len(charts), 1000)
        for place, chart in enumerate(charts):
            drawn = draw_chart(self.shared.workbook, chart, width - 8, spot.rows * ROW_PIXELS - 6)
            options = {"x_offset": place * width + 2, "y_offset": 3, "object_position": 2}
            options_and_text = {**options, "description": chart.description}
            self.worksheet.insert_chart(spot.row, 0, drawn, options_and_text)

    def take(self, rows: int = 1) -> int:
        """Move past some rows, and return the first, for cells that are written by hand."""
        self.row += rows
        self._after_gap = False
        return self.row - rows

    def watched_areas(self) -> list[str]:
        """References to all rows in use but those of a status, which must not read itself."""
        width = max(len(self.widths), self.worksheet.dim_colmax + 1)
        tops = [0, *(row + 1 for row in self.status_rows)]
        spans = zip(tops, [*self.status_rows, self.row], strict=True)
        return [self.reference(top, 0, end - top, width) for top, end in spans if end > top]

    def set_page_breaks(self) -> None:
        """Keep tables and charts whole in print. Call it once the sheet is full."""
        self.worksheet.set_h_pagebreaks(page_breaks(self._blocks, self._page_rows))

    def _take_block(self, rows: int) -> int:
        """Take rows that print together, with their heading if that is just above."""
        top, heading = self.take(rows), self._heading_row
        start = heading if heading is not None and top - heading <= _LEAD_ROWS else top
        self._blocks.append(range(start, self.row))
        self._heading_row = None
        return top

    def _lines(self, text: str, column: int) -> list[str]:
        return wrap(text, int(sum(self.widths[column:]) * _LETTERS_PER_WIDTH))

    def _line(self, name: str | None, label: str, unit: str, note: str) -> int:
        lines = [note] if note.startswith("=") else self._lines(note, 3) if note else []
        row = self.take(max(len(lines), 1))
        self.write(row, 0, label, self.look("text"))
        if unit:
            self.write(row, 2, unit, self.look("unit"))
        for offset, line in enumerate(lines):
            write = self.formula if note.startswith("=") else self.constant
            write(row + offset, 3, line, self.look("note"))
        if name:
            self.define(name, row, 1)
        return row

    def _passed(self, table: Table, freeze: bool) -> Table:
        self._take_block(table.rows + 1)
        if freeze:
            self.worksheet.freeze_panes(table.top + 1, 0)
        if freeze or len(self._blocks[-1]) > self._page_rows:
            self.worksheet.repeat_rows(table.top)
        return table


def _address(row: int, column: int) -> str:
    return str(xl_rowcol_to_cell(row, column, row_abs=True, col_abs=True))
