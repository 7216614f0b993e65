"""Writing single cells of one sheet. Rows and columns count from 0, as in XlsxWriter."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xlfuncs.books.templates.rules import Rule
from xlfuncs.books.templates.stored import StoringWorksheet
from xlfuncs.books.templates.style import GENERAL, LOOKS
from xlfuncs.functions.catalogue import FUNCTIONS

Results = Mapping[tuple[str, int, int], Any]
"""By sheet name, row and column, counted from 1."""

_MOMENTS = (dt.date, dt.time, dt.timedelta)
_CALL = re.compile(r"([A-Z][A-Z0-9_]*)\(")
_LIKE_A_CELL = re.compile(r"[a-z]{1,3}[0-9]+|r[0-9]*(c[0-9]*)?|c[0-9]*", re.IGNORECASE)


class Shared:
    """What the sheets of one workbook have in common."""

    def __init__(self, workbook: xlsxwriter.Workbook, results: Results, if_missing: str) -> None:
        self.workbook = workbook
        self.results = results
        self.if_missing = if_missing
        """What every status says where the functions do not calculate."""
        self._looks: dict[tuple[Any, ...], Any] = {}
        self._names: set[str] = set(FUNCTIONS)

    def look(self, name: str, number_format: str = GENERAL, align: str | None = None) -> Any:
        """The cell format of that name in `style.LOOKS`, made once for the workbook."""
        key = (name, number_format, align)
        if key not in self._looks:
            extras: dict[str, Any] = {"num_format": number_format}
            extras |= {"align": align} if align else {}
            if align == "indented":
                extras |= {"align": "left", "indent": 1}
            self._looks[key] = self.workbook.add_format(LOOKS[name] | extras)
        return self._looks[key]

    def claim(self, name: str) -> None:
        """Reserve a name for a range or a table, or refuse it if it is taken.

        Names, tables and functions share one name space, in which case does not count.
        """
        if name.upper() in self._names or _LIKE_A_CELL.fullmatch(name):
            raise ValueError(f"The name {name} is taken, or looks like a cell.")
        self._names.add(name.upper())


class Page:
    """One worksheet, written cell by cell. `Sheet` adds the layout."""

    def __init__(self, shared: Shared, name: str) -> None:
        self.shared = shared
        self.name = name
        self.look = shared.look
        self.worksheet = shared.workbook.add_worksheet(name, worksheet_class=StoringWorksheet)

    def reference(self, row: int, column: int, height: int = 1, width: int = 1) -> str:
        """An absolute reference with its sheet, for use anywhere in the workbook."""
        area = xl_range_abs(row, column, row + height - 1, column + width - 1)
        return f"{quote_sheetname(self.name)}!{area}"

    def define(self, name: str, row: int, column: int, height: int = 1, width: int = 1) -> None:
        """Give a range a name that formulas on any sheet can use."""
        self.shared.claim(name)
        self.shared.workbook.define_name(name, "=" + self.reference(row, column, height, width))

    def constant(self, row: int, column: int, value: Any, look: Any) -> None:
        """Write a value. Text stays text, even if it starts with =."""
        if value is None or (isinstance(value, str) and not value):
            if self.shared.results:  # the copy that is only to be calculated needs no blanks
                self.worksheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self.worksheet.write_string(row, column, value, look)
        elif isinstance(value, bool):
            self.worksheet.write_boolean(row, column, value, look)
        elif isinstance(value, _MOMENTS):
            self.worksheet.write_datetime(row, column, value, look)
        else:
            self.worksheet.write_number(row, column, float(value), look)

    def formula(
        self, row: int, column: int, formula: str, look: Any, *, as_array: bool = False
    ) -> None:
        """Write a formula with its stored result.

        A call of ours is always stored as a dynamic array, as Excel does, so that it shows no @.
        """
        if as_array or any(name in FUNCTIONS for name in _CALL.findall(formula)):
            self.array(row, column, formula, 1, [look])
        else:
            self.worksheet.write_formula(row, column, formula, look, self._result(row, column))

    def write(self, row: int, column: int, content: Any, look: Any) -> None:
        """A formula if it starts with =, or else a constant. Not for text from a user's file."""
        if isinstance(content, str) and content.startswith("="):
            self.formula(row, column, content, look)
        else:
            self.constant(row, column, content, look)

    def array(
        self,
        row: int,
        column: int,
        formula: str,
        height: int,
        looks: Sequence[Any],
        first_looks: Sequence[Any] | None = None,
    ) -> None:
        """A formula that spills over `height` rows, and one column for each look."""
        top = first_looks or looks
        corner = (row + height - 1, column + len(looks) - 1)
        value = self._result(row, column)
        self.worksheet.write_spill((row, column, *corner), formula, top[0], value)
        if not self.shared.results:  # the copy that is only to be calculated
            return
        for r in range(row, row + height):
            for c, look in enumerate(top if r == row else looks, column):
                if (r, c) != (row, column):
                    self.worksheet.write_spilled(r, c, self._result(r, c), look)

    def validate(self, row: int, column: int, rule: Rule, height: int = 1, width: int = 1) -> None:
        """Make Excel refuse what is typed into these cells against the rule."""
        self.worksheet.data_validation(row, column, row + height - 1, column + width - 1, {**rule})

    def mark(self, area: tuple[int, int, int, int], condition: str, look: dict[str, Any]) -> None:
        """Conditional formatting. The condition is written for the area's first cell."""
        marked = self.shared.workbook.add_format(look)
        options = {"type": "formula", "criteria": condition, "format": marked}
        self.worksheet.conditional_format(*area, options)

    def shown(self, row: int, column: int, content: str) -> str:
        """The text that a cell with this content shows, as far as it is known yet."""
        return str(self._result(row, column) or "") if content.startswith("=") else content

    def _result(self, row: int, column: int) -> Any:
        return self.shared.results.get((self.name, row + 1, column + 1))
