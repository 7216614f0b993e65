"""Columns of counts and durations. A cell that holds none is NaN."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, LEFT_OUT, Account
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.moments import seconds_between
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.sample import Glance, Sample
from xlfuncs.planner.exports.spellings import (
    DAY,
    EITHER,
    OTHER_SIGN,
    decimal_sign,
    number_in,
    plain_number,
    spelled_duration,
)
from xlfuncs.planner.exports.vocabulary import BLANKS, unit_of
from xlfuncs.queueing.numerics.arrays import Floats

UNIT_SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "ms": 0.001, "days": DAY}
MOST_UNREADABLE = 0.2
"""Past this share of unreadable cells, it is the wrong column or a spelling that is not known."""
COUNTS, TIMES = (
    ("calls", "handled", "abandons", "held"),
    ("handle", "wait", "whole", "abandon_wait"),
)
"""The roles that hold numbers."""

_USUAL_HANDLE = (10.0, 3600.0)
_SIGN_NAMES = {".": "point", ",": "comma"}
_SIGN_BY_SEPARATOR = {",": ".", ";": ","}


class NumberReader:
    """Reads a file's counts and durations, all with one decimal sign."""

    def __init__(
        self, rows: Records, columns: Columns, sample: Sample, options: Options, account: Account
    ) -> None:
        self.rows, self.columns, self.options, self.account = rows, columns, options, account
        self.sign = {"point": ".", "comma": ","}.get(options.decimal or "") or self._sign(sample)

    def read(self, role: str, scale: Callable[[Glance, Floats], Floats] = lambda _, x: x) -> Floats:
        """The sum of a role's columns, in seconds if they are durations, each after `scale`.

        A blank part counts as 0. A negative or unreadable one makes the sum −1.
        """
        if role == "handle" and self.columns.handle_seconds:
            return np.full(len(self.rows), self.columns.handle_seconds)
        if role not in self.columns:
            return np.full(len(self.rows), np.nan)
        parts = np.array(
            [scale(column, self._column(column, role)) for column in self.columns[role]]
        )
        total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
        return np.where((parts < 0).any(axis=0), -1.0, total)

    def require_usual(self, handle: Floats) -> None:
        """Ask for the unit, if calls would be implausibly short or long in the one assumed."""
        if not (positive := handle[handle > 0]).size:
            raise self.account.stop("no row has a handle time above 0. Give one: --handle 240.")
        column = self.columns.first("handle")
        if not column or self.options.unit or unit_of(column.header):
            return
        if self.columns.legs.asterisk or column.terms:  # seconds, for certain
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
        self.account.ask(
            f"The usual handle time would be {usual:,.4g} seconds, so its unit is in doubt. State"
            f" it with --unit.{hint}",
            (
                "--unit",
                "CHOICE"
                if unit == "minutes" and usual >= 10 and not (positive % 1).any()
                else unit,
            ),
            candidates=[str(column)],
        )

    def _texts(self, column: Glance) -> list[str]:
        values = self.rows.columns[column.place].values
        return [plain_number(value) for value in values if isinstance(value, str)]

    def _sign(self, sample: Sample) -> str:
        """Decide the decimal sign of the file. It is empty if no cell leaves a doubt.

        The evidence is the spelling of the cells in use, then that of other cells, and then what
        is plausible together with the habit that goes with the separator.
        """
        used = {
            c: self._texts(c) for role in TIMES + COUNTS for c in self.columns[role] if not c.terms
        }
        shown = {decimal_sign(text) for texts in used.values() for text in texts} - {None}
        if len(shown) == 1:
            return shown.pop() or ""
        doubtful = [(c, t) for c, texts in used.items() for t in texts if EITHER.fullmatch(t)]
        if not doubtful:
            return ""
        column, example = doubtful[0]
        elsewhere = {
            decimal_sign(text)
            for other in sample.columns
            for cell in other.counts
            if isinstance(cell, str) and len(text := plain_number(cell.rstrip(" %"))) < 10
        } - {None}
        mark, habit = example[-4], _SIGN_BY_SEPARATOR.get(self.rows.separator)
        plausible = self._plausible_signs(column, used[column], mark)
        # A workbook has no separator, and keeps as text the numbers that came with thousands.
        habit = habit or OTHER_SIGN[mark]
        likely = [sign for sign in plausible if sign in (elsewhere or {habit})]
        if habit == mark == "." and self._timed(column) and not elsewhere:
            likely = [mark]  # 3.250 may be minutes, and then the unit is asked for
        elif not likely and plausible == [mark] and self._timed(column) and not elsewhere:
            likely = plausible
        guess = (likely or plausible)[0]
        is_shown = elsewhere or len(plausible) == 1 or mark == "," or guess == mark
        if len(likely) == 1 and is_shown:
            value = number_in(example, guess)
            self.account.say(ASSUMED, f'By the decimal sign, "{example}" is {value:g}.')
            return guess
        self.account.ask(
            f'"{example}" in the column {column.name} is ambiguous: {mark} could mark thousands or'
            " decimals. Settle it with --decimal point or --decimal comma.",
            ("--decimal", _SIGN_NAMES[guess] if len(plausible) == 1 or likely else "CHOICE"),
            candidates=[f"{n}: {number_in(example, sign):g}" for sign, n in _SIGN_NAMES.items()],
        )
        return guess

    def _timed(self, column: Glance) -> bool:
        return any(column in self.columns[role] for role in TIMES)

    def _plausible_signs(self, column: Glance, texts: list[str], mark: str) -> list[str]:
        """The decimal signs with which a column of numbers like 1,250 makes sense."""
        signs = [OTHER_SIGN[mark], mark]
        numbers = [text for text in texts if number_in(text)]
        if not self._timed(column):
            # Forecasts have fractions of calls, but then nearly every count has one.
            all_marked = len(numbers) > 3 and all(mark in text for text in numbers)
            large = np.median([number_in(text, signs[0]) or 0 for text in numbers]) > 10_000
            others = [v for v in self.rows.columns[column.place].values if type(v) is float]
            has_fractions = any(value % 1 for value in others)
            return [mark] if (all_marked and large) or has_fractions else signs
        calls = self.columns.first("handled") or self.columns.first("calls")
        is_total = self.options.handle_is == "total" or "total" in column.meaning
        is_mean = self.options.handle_is == "average" or "avg" in column.meaning
        divisors = [1.0] if is_mean or not calls else [calls.usual or 1.0] + [1.0] * (not is_total)
        unit = UNIT_SECONDS.get(self.options.unit or "") or unit_of(column.header) or 1.0
        least = _USUAL_HANDLE[0] if column is self.columns.first("handle") else 0.0

        def fits(sign: str) -> bool:
            usual = unit * np.median([number_in(text, sign) or 0 for text in numbers])
            return any(least <= usual / divisor <= _USUAL_HANDLE[1] for divisor in divisors)

        return list(filter(fits, signs)) or signs

    def _column(self, column: Glance, role: str) -> Floats:
        """One column's numbers. An unreadable cell is −1, to be treated as a negative one is."""
        if column.terms:
            whole, less = column.terms
            if not less.is_moment:
                return self._column(whole, role) - np.nan_to_num(self._column(less, role))
            start, end = self.rows.columns[less.place], self.rows.columns[whole.place]
            return seconds_between(start, end, self.options.date_order, self.account)
        cells, name, timed = self.rows.columns[column.place], column.name, role in TIMES
        numbers = {cell: number_in(cell, self.sign) for cell in cells.values}
        unit = self._unit(column, role, [n for n in numbers.values() if n]) if timed else 1.0
        short_clock = 60.0 if re.search(r"h:mm(?!:)", column.header.lower()) else 1.0
        values: dict[Any, float | None] = {}
        for cell, number in numbers.items():
            if isinstance(cell, str) and cell.lower() in BLANKS:
                values[cell] = math.nan
            elif number is not None:
                values[cell] = number * unit
            elif timed and (seconds := spelled_duration(cell, short_clock)) is not None:
                misread = self.options.unit == "mm:ss" and str(cell).count(":") > 1
                values[cell] = seconds / 60 if misread else seconds
            else:
                values[cell] = None
        if timed and short_clock == 1 and any(str(cell).count(":") == 1 for cell in numbers):
            self.account.say(ASSUMED, f"In {name}, a time such as 3:00 is minutes and seconds.")
        bad = np.flatnonzero(cells.each(lambda cell: values[cell] is None, bool))
        if len(bad) > max(1, MOST_UNREADABLE * len(self.rows)):
            raise self.account.stop(
                f'"{str(cells[bad[0]])[:40]}" in line {self.rows.lines[bad[0]]}, column {name},'
                f" is not a {'duration' if timed else 'number'}. Nor are {len(bad) - 1:,} others."
            )
        self.account.rows(LEFT_OUT, f"Cells of {name} that cannot be read", self.rows.lines[bad])
        return cells.each(lambda cell: -1.0 if values[cell] is None else values[cell])

    def _unit(self, column: Glance, role: str, numbers: list[float]) -> float:
        """The seconds in a plain number. --unit overrules only the handle time's header."""
        stated, given = unit_of(column.header), UNIT_SECONDS.get(self.options.unit or "")
        if (unit := (given or stated) if role == "handle" else (stated or given)) or not numbers:
            return unit or 1.0
        days = np.median(numbers) < 0.05
        text = f"{column.name} is in {'fractions of a day' if days else 'seconds'}."
        self.account.say(ASSUMED, text)
        return DAY if days else 1.0
