"""Columns of counts and durations. A cell that holds none is NaN."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from xlfuncs.planner.exports import spellings
from xlfuncs.planner.exports.account import ASSUMED, LEFT_OUT
from xlfuncs.planner.exports.columns import COUNTS, TIMES, Columns
from xlfuncs.planner.exports.moments import seconds_between
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.sample import Glance
from xlfuncs.planner.exports.spellings import DAY, EITHER, OTHER_SIGN, decimal_sign, number_in
from xlfuncs.planner.exports.vocabulary import BLANKS, unit_of
from xlfuncs.queueing.numerics.arrays import Floats

UNIT_SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "ms": 0.001, "days": DAY}
MOST_UNREADABLE = 0.2
"""Past this share of unreadable cells, it is the wrong column or a spelling that is not known."""
_USUAL_HANDLE = (10.0, 3600.0)
_SIGNS = {"point": ".", "comma": ","}
_SIGN_BY_SEPARATOR = {",": ".", ";": ","}


def _texts(cells: Iterable[Any]) -> list[str]:
    return [spellings.plain_number(cell) for cell in cells if isinstance(cell, str)]


class NumberReader:
    """Reads a file's counts and durations, all with one decimal sign."""

    def __init__(self, rows: Records, columns: Columns) -> None:
        self.rows, self.columns = rows, columns
        self.options, self.account = columns.options, columns.account
        self.sign = _SIGNS.get(self.options.decimal or "") or self._sign()

    def read(self, role: str, scale: Callable[[Glance, Floats], Floats] = lambda _, x: x) -> Floats:
        """The sum of a role's columns, in seconds if they are durations, each after `scale`.

        A blank part counts as 0. A negative or unreadable one makes the sum −1.
        """
        if role == "handle" and self.columns.handle_seconds:
            return np.full(len(self.rows), self.columns.handle_seconds)
        if role not in self.columns:
            return np.full(len(self.rows), np.nan)
        parts = np.array([scale(c, self._column(c, role)) for c in self.columns[role]])
        total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
        return np.where((parts < 0).any(axis=0), -1.0, total)

    def require_usual(self, handle: Floats) -> None:
        """Ask for the unit, if calls would be implausibly short or long in the one assumed."""
        if not (positive := handle[handle > 0]).size:
            raise self.account.stop("no row has a handle time above 0. Give one: --handle 240.")
        column = self.columns.first("handle")
        is_known = self.options.unit or self.columns.legs.asterisk
        if not column or is_known or column.terms or unit_of(column.header):
            return
        usual, (least, most) = float(np.median(positive)), _USUAL_HANDLE
        all_short = column.is_numeric and usual < 30 and np.quantile(positive, 0.95) < 60
        if least <= usual <= most and not all_short:
            return
        if column.is_numeric:
            unit = "ms" if usual > 20_000 else "seconds" if usual > most else "minutes"
        else:
            unit = "mm:ss" if usual > most and not (positive % 60).any() else "seconds"
        hint = " (A spreadsheet reads 3:00 as three hours: mm:ss undoes that.)" * (unit == "mm:ss")
        text = f"The usual handle time would be {usual:,.4g} seconds. State its unit with --unit."
        is_open = unit == "minutes" and usual >= 10 and not (positive % 1).any()
        self.columns.ask("unit", text + hint, [column], "CHOICE" if is_open else unit)

    def _sign(self) -> str:
        """Decide the decimal sign of the file. It is empty if no cell leaves a doubt.

        The evidence is the spelling of the cells in use, then that of other cells, and then what
        is plausible together with the habit that goes with the separator.
        """
        columns = [c for role in TIMES + COUNTS for c in self.columns[role] if not c.terms]
        used = {column: _texts(self.rows[column].values) for column in columns}
        shown = {sign for texts in used.values() for sign in map(decimal_sign, texts) if sign}
        doubtful = [(c, t) for c, texts in used.items() for t in texts if EITHER.fullmatch(t)]
        if len(shown) == 1 or not doubtful:
            return shown.pop() if len(shown) == 1 else ""
        column, example = doubtful[0]
        others = (text for other in self.columns.sample for text in _texts(other.counts))
        elsewhere = {decimal_sign(text.rstrip(" %")) for text in others if len(text) < 10} - {None}
        mark = example[-4]
        plausible = self._plausible_signs(column, used[column], mark)
        # A workbook has no separator, and keeps as text the numbers that came with thousands.
        usual = elsewhere or {_SIGN_BY_SEPARATOR.get(self.rows.separator, OTHER_SIGN[mark])}
        likely = [s for s in plausible if s in usual or (plausible == [mark] and not elsewhere)]
        guess = (likely or plausible)[0]
        if len(likely) == 1 and (elsewhere or len(plausible) == 1 or mark == "," or guess == mark):
            value = number_in(example, guess)
            self.account.say(ASSUMED, f'By the decimal sign, "{example}" is {value:g}.')
            return guess
        is_shown = likely or plausible == ["."]  # but 3.250 may be minutes
        self.account.ask(
            f'"{example}" in the column {column.name} is ambiguous: {mark} could mark thousands or'
            " decimals. Settle it with --decimal point or --decimal comma.",
            ("--decimal", ("point" if guess == "." else "comma") if is_shown else "CHOICE"),
            candidates=[f"{name}: {number_in(example, sign):g}" for name, sign in _SIGNS.items()],
        )
        return guess

    def _plausible_signs(self, column: Glance, texts: list[str], mark: str) -> list[str]:
        """The decimal signs with which a column of numbers like 1,250 makes sense."""
        signs, numbers = [OTHER_SIGN[mark], mark], list(filter(number_in, texts))
        usual = {s: np.median([number_in(text, s) or 0 for text in numbers]) for s in signs}
        if any(column in self.columns[role] for role in COUNTS):
            # Forecasts have fractions of calls, but then nearly every count has one.
            all_marked = len(numbers) > 3 and all(mark in text for text in numbers)
            has_fractions = any(type(v) is float and v % 1 for v in self.rows[column].values)
            return [mark] if (all_marked and usual[signs[0]] > 10_000) or has_fractions else signs
        calls = self.columns.first("handled") or self.columns.first("calls")
        is_total = self.options.handle_is == "total" or "total" in column.meaning
        is_mean = self.options.handle_is == "average" or "avg" in column.meaning
        divisors = [1.0] if is_mean or not calls else [calls.usual or 1.0] + [1.0] * (not is_total)
        unit = UNIT_SECONDS.get(self.options.unit or "") or unit_of(column.header) or 1.0
        least, most = _USUAL_HANDLE if column in self.columns["handle"][:1] else (0, 3600)
        fit = [s for s in signs if any(least <= unit * usual[s] / n <= most for n in divisors)]
        return fit or signs

    def _column(self, column: Glance, role: str) -> Floats:
        """One column's numbers. An unreadable cell is −1, to be treated as a negative one is."""
        if column.terms:
            whole, less = column.terms
            if not less.is_moment:
                return self._column(whole, role) - np.nan_to_num(self._column(less, role))
            order = self.options.date_order
            return seconds_between(self.rows[less], self.rows[whole], order, self.account)
        cells, name, timed = self.rows[column], column.name, role in TIMES
        numbers = {cell: number_in(cell, self.sign) for cell in cells.values}
        unit = self._unit(column, role, [n for n in numbers.values() if n]) if timed else 1.0
        short_clock = 60.0 if re.search(r"h:mm(?!:)", column.header.lower()) else 1.0
        values = {cell: n * unit for cell, n in numbers.items() if n is not None}
        for cell in numbers.keys() - values.keys():
            if str(cell).lower() in BLANKS:
                values[cell] = math.nan
            elif timed and (seconds := spellings.spelled_duration(cell, short_clock)) is not None:
                misread = self.options.unit == "mm:ss" and str(cell).count(":") > 1
                values[cell] = seconds / 60 if misread else seconds
        if timed and short_clock == 1 and any(str(cell).count(":") == 1 for cell in numbers):
            self.account.say(ASSUMED, f"In {name}, a time such as 3:00 is minutes and seconds.")
        bad = np.flatnonzero(~cells.each(values.__contains__, bool))
        if len(bad) > max(1, MOST_UNREADABLE * len(self.rows)):
            raise self.account.stop(
                f'"{str(cells[bad[0]])[:40]}" in line {self.rows.lines[bad[0]]}, column {name},'
                f" is not a {'duration' if timed else 'number'}. Nor are {len(bad) - 1:,} others."
            )
        self.account.rows(LEFT_OUT, f"Cells of {name} that cannot be read", self.rows.lines[bad])
        return cells.each(lambda cell: values.get(cell, -1.0))

    def _unit(self, column: Glance, role: str, numbers: list[float]) -> float:
        """The seconds in a plain number. --unit overrules only the handle time's header."""
        stated, given = unit_of(column.header), UNIT_SECONDS.get(self.options.unit or "")
        if (unit := (given or stated) if role == "handle" else (stated or given)) or not numbers:
            return unit or 1.0
        days = np.median(numbers) < 0.05
        text = f"{column.name} is in {'fractions of a day' if days else 'seconds'}."
        self.account.say(ASSUMED, text)
        return DAY if days else 1.0
