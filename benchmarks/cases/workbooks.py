"""Recalculating workbooks with the checker.

XLFUNCS_WORKBOOKS may name a folder of workbooks to race LibreOffice on. Otherwise some are made.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xlsxwriter

from benchmarks.harness import ROOT, Figure, Ratio, Row, child_cost, seconds
from xlfuncs import udfs
from xlfuncs.books.checker.book import SavedBook
from xlfuncs.books.checker.reader import read_book
from xlfuncs.books.checker.recalculation import recalculate_book

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def _afresh(book: SavedBook) -> None:
    """As after a change to every input: no solution is remembered."""
    for name, module in list(sys.modules.items()):
        if name.startswith(
            (
                "xlfuncs.queueing.models",
                "xlfuncs.queueing.solvers",
                "xlfuncs.queueing.simulation.run",
            )
        ):
            for thing in vars(module).values():
                getattr(thing, "cache_clear", lambda: None)()
    recalculate_book(book)


def _write(path: Path, formulas: int) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row in range(formulas // 2):
            load = 5 + row / formulas
            served = udfs.P_SERVICE_DET(load, 6, 0.5)
            assert isinstance(served, float)
            sheet.write_number(row, 0, load)
            sheet.write_formula(row, 1, f"=P_SERVICE_DET(A{row + 1},6,0.5)", None, served)
            sheet.write_formula(row, 2, f"=MAX(1-B{row + 1},0)", None, 1 - served)


def _write_study(path: Path, rows: int) -> None:
    """A hand-made Erlang C sheet with lookups and totals, as an analyst might build it."""
    terms = 'SUMPRODUCT(POWER(C{0},ROW(INDIRECT("1:"&D{0}))-1)/FACT(ROW(INDIRECT("1:"&D{0}))-1))'
    formulas = [
        "=A{0}*VLOOKUP(B{0},$K$1:$L$7,2,FALSE)/1800",
        "=ROUNDUP(C{0}+SQRT(C{0}),0)",
        "=C{0}^D{0}/FACT(D{0})*D{0}/(D{0}-C{0})",
        f"=E{{0}}/(E{{0}}+{terms})",
        "=IF(F{0}>0,1-F{0}*EXP((C{0}-D{0})/9),1)",
    ]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for day in range(7):
            sheet.write_row(day, 10, [day, 170 + 5 * day, f"=SUMIF(B:B,K{day + 1},A:A)"])
        for row in range(rows):
            sheet.write_row(row, 0, [20 + row * 37 % 200, row % 7])
            sheet.write_row(row, 2, [formula.format(row + 1) for formula in formulas])


def _wall_seconds(*command: str | Path) -> tuple[float, int]:
    """How long a command takes by the clock, since it may use several cores, and its status."""
    start = time.perf_counter()
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    return time.perf_counter() - start, done.returncode


def _libreoffice_seconds(books: list[Path], scratch: Path) -> float:
    """Load, recalculate and save the books in one process, with a profile that is set up."""
    settings = scratch / "profile/user/registrymodifications.xcu"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(_ALWAYS_RECALCULATE)
    office = ["soffice", f"-env:UserInstallation={(scratch / 'profile').as_uri()}", "--headless"]
    _wall_seconds(*office, "--terminate_after_init")
    cost, _ = _wall_seconds(*office, "--convert-to", "xlsx", "--outdir", scratch / "saved", *books)
    if not all((scratch / "saved" / f"{book.stem}.xlsx").exists() for book in books):
        raise AssertionError("LibreOffice did not save every workbook")
    return cost


def _race(scratch: Path) -> Row:
    if folder := os.environ.get("XLFUNCS_WORKBOOKS"):
        books = sorted(Path(folder).resolve().glob("*.xls[xm]"))
        if not books:
            raise SystemExit(f"There are no workbooks in {folder}.")
    else:
        made = [scratch / f"study-{number}.xlsx" for number in range(12)]
        for number, path in enumerate(made):
            _write_study(path, rows=4000 if number < 3 else 200)
        _libreoffice_seconds(made, scratch / "first")  # which gives them stored values
        books = sorted(scratch.glob("first/saved/*.xlsx"))
    check = [sys.executable, "-m", "xlfuncs", "check", "--allow-held"]
    _wall_seconds(*check, ROOT / "workbooks/interception.xlsx")  # the engine is compiled once
    ours, status = _wall_seconds(*check, *books)
    if status == 2 or (status and not folder):
        raise AssertionError(f"the check ended with status {status}")
    case = f"`xlfuncs check` of {len(books)} workbooks, by the clock"
    return Ratio(
        case, ours, _libreoffice_seconds(books, scratch), "LibreOffice", 1 if folder else None
    )


def _whole_column(scratch: Path) -> Row:
    costs = []
    for first, second in (("A:A", "B:B"), ("A1:A48", "B1:B48")):
        with xlsxwriter.Workbook(path := scratch / "column.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, [row % 2 for row in range(48)])
            sheet.write_column(0, 1, range(48))
            sheet.write_formula("D1", f"=SUMPRODUCT(({first}=0)*{second})")
        costs.append(seconds(partial(recalculate_book, read_book(path))))
    return Ratio("`SUMPRODUCT((A:A=0)*B:B)` over 48 rows", costs[0], costs[1], "the used rows", 2)


def measure() -> Iterator[Row]:
    for path in sorted(ROOT.glob("workbooks/*.xlsx")):
        book = read_book(path)
        yield Figure(path.name, seconds(partial(_afresh, book), repeat=2), at_most=5)
    with tempfile.TemporaryDirectory() as folder:
        if shutil.which("soffice"):
            yield _race(Path(folder))
        yield _whole_column(Path(folder))
        costs = []
        for count in (10_000, 100_000):
            _write(path := Path(folder, f"{count}.xlsx"), count)
            costs.append(child_cost("-m", "xlfuncs", "check", str(path)))
    yield Figure("A cold `xlfuncs check` of 10,000 formulas", costs[0][0])
    yield Ratio("The same of 100,000", costs[1][0], costs[0][0], "10,000", 11)
    yield Ratio("Its memory", costs[1][1], costs[0][1], "10,000", 11, "MB")
