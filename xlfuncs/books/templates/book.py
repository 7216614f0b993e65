"""A workbook under construction."""

import datetime as dt
import io
from collections.abc import Sequence

import xlsxwriter

from xlfuncs.books.templates.page import Results, Shared
from xlfuncs.books.templates.sheet import WIDTHS, Sheet
from xlfuncs.books.templates.status import ERROR_SHEET, RUNNING, any_error

_CREATED = dt.datetime(2026, 1, 1)
"""Fixed, so that a build is reproducible."""
_CURRENT_EXCEL = 191029
"""Excel recalculates a file from an older calculation engine as soon as it opens."""


class Book:
    """The workbook that a builder fills, one sheet after another.

    With `portable`, a builder leaves out what has no native form, and says so in `about`.
    `portable_copy` is the name of a like workbook in workbooks/portable/, if there is one.
    """

    def __init__(
        self, title: str, results: Results, *, portable: bool = False, portable_copy: str = ""
    ) -> None:
        self.title = title
        self.portable = portable
        self._stream = io.BytesIO()
        options = {"in_memory": True, "use_future_functions": True}
        self.workbook = xlsxwriter.Workbook(self._stream, options)
        self.workbook.set_properties({"title": title, "author": "xlfuncs", "created": _CREATED})
        # Without the add-in, a recalculation on opening would turn every answer into #NAME?.
        self.workbook.set_calc_mode("auto", _CURRENT_EXCEL)
        self.workbook.calc_on_load = False
        self.workbook.set_size(1800, 1200)
        self.workbook.set_tab_ratio(80)
        advice = f"Use portable/{portable_copy}.xlsx, or see" if portable_copy else "See"
        lack = "this needs Excel 365 or 2024." if portable else "the xlfuncs add-in is missing."
        self._shared = Shared(self.workbook, results, f"{lack} {advice} the sheet About.")
        self._sheets: list[Sheet] = []

    def sheet(
        self, name: str, title: str, *introduction: str, widths: Sequence[float] = WIDTHS
    ) -> Sheet:
        """Add a sheet that opens with its title and some lines of introduction.

        `widths` are those of all the columns in use, in characters.
        """
        sheet = Sheet(self._shared, name, widths)
        self._sheets.append(sheet)
        sheet.title(title)
        sheet.text(*introduction)
        return sheet

    def close(self) -> bytes:
        """Finish the workbook, and return its file."""
        if any(sheet.status_rows for sheet in self._sheets):
            self._look_for_errors()
        for sheet in self._sheets:
            sheet.set_page_breaks()
        self.workbook.close()
        return self._stream.getvalue()

    def _look_for_errors(self) -> None:
        """End the first sheet, About, with the search for error cells that every status reads."""
        about, *others = self._sheets
        about.heading("Cells with an error, by sheet")
        finding, text = about.look("value", align="center"), about.look("text")
        top = about.row
        for sheet in others:
            about.formula(about.row, 0, any_error(sheet.watched_areas()), finding)
            about.constant(about.take(), 1, sheet.name, text)
        found, names = (about.reference(top, column, len(others)) for column in (0, 1))
        first = f'=IFNA(INDEX({names},MATCH("error",{found},0)),"none")'
        about.define(ERROR_SHEET, about.row, 0)
        about.formula(about.row, 0, first, about.look("status", align="center"))
        label = "The first sheet with an error. No status says OK while there is one."
        about.constant(about.take(), 1, label, text)
        # It reads the search, so that Excel calculates it again whenever an input changes.
        running = f'=IF(QUEUE_VERSION()&{ERROR_SHEET}<>"","yes")'
        about.define(RUNNING, about.row, 0)
        about.formula(about.row, 0, running, finding)
        about.constant(about.take(), 1, "The xlfuncs functions calculate here.", text)
