"""The verdict beside an answer, and the search for error cells on which every verdict rests."""

from collections.abc import Sequence

ERROR_SHEET, RUNNING = "first_sheet_with_error", "functions_run"
"""The names of two cells that `Book.close` adds to the first sheet."""


def verdict(checks: Sequence[tuple[str, str]]) -> str:
    """A formula that words the first check that fails, or else any error cell, or else says OK."""
    formula = (
        f'IF({ERROR_SHEET}="none","OK: all checks pass.",'
        f'"CHECK: the sheet "&{ERROR_SHEET}&" has a cell with an error.")'
    )
    for condition, problem in reversed(checks):
        words = problem.replace('"', '""')
        formula = f'IF({condition},{formula},"CHECK: {words}")'
    return f'=IFERROR({formula},"CHECK: an input is not valid, or a cell has an error.")'


def any_error(areas: Sequence[str]) -> str:
    """A formula that says "error" if a cell in these areas has one. SUM passes over text."""
    return f'=IF(ISERROR(SUM({",".join(areas)})),"error","none")'


def is_simulated(method: str) -> str:
    """A condition on the column `method` of the table "all"."""
    return f'LEFT({method},10)="simulation"'


def measure_row(measure: str, table: str) -> tuple[str, ...]:
    """Formulas for a measure's value, error and method in a table "all"."""
    return tuple(f'VLOOKUP("{measure}",{table},{n},FALSE)' for n in (2, 3, 4))


def method_note(method: str, error: str, *, share: bool = True) -> str:
    """A formula for the note beside a headline: whether it is simulated, and then its ±."""
    size = f'ROUNDUP(100*{error},3)&" points' if share else f'ROUNDUP({error},3)&"'
    words = f'IF({is_simulated(method)},"± "&{size}, by "&{method},"Calculated, not simulated.")'
    return f"=IF(ISNUMBER({error}),{words},{method})"


def explanation(call: str) -> str:
    """A formula for what QUEUE_EXPLAIN says of a call's method, or of its fault."""
    name, _, arguments = call.partition("(")
    said = f'QUEUE_EXPLAIN("{name}",{arguments}'
    # One call, which keeps it short: wide gaps go round the part wanted, and a slice is trimmed.
    gap = 'REPT(" ",2000)'
    return f'TRIM(MID(SUBSTITUTE(SUBSTITUTE({said},". ",{gap},1)," It read",{gap}),2000,2000))'
