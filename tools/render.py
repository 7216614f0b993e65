"""Draw a workbook as pictures, one for each printed page: `python -m tools.render BOOK FOLDER`.

`python -m tools.render readme` draws the pictures of interception.xlsx again, and `python -m
tools.render staffing` those of docs/staffing.md.

It shows the stored values, and needs LibreOffice and Poppler's pdftoppm.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlfuncs.books.xlsx import Package

ROOT = Path(__file__).parents[1]
_STAFFING_PAGES = {"plan": (2, 480), "week": (4, 690), "shifts": (5, 590)}
"""Each picture's printed page, and its height in pixels."""
_FORMULA = re.compile(rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)")


def _values_only(book: Path, copy: Path) -> None:
    """LibreOffice recalculates array formulas whatever its settings, so the copy has none."""
    package = Package(book)
    parts = (sheet.part for sheet in package.sheets if sheet.part)
    copy.write_bytes(package.edited({p: _FORMULA.sub(b"", package.read(p)) for p in parts}))


@contextmanager
def _printed(book: Path) -> Iterator[Path]:
    """The workbook as a PDF file, which lasts until the block ends."""
    with tempfile.TemporaryDirectory() as scratch:
        profile, copy = Path(scratch, "profile"), Path(scratch, book.name)
        _values_only(book, copy)
        office = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        convert = [*office, "--convert-to", "pdf", "--outdir", scratch, str(copy)]
        subprocess.run(convert, check=True, capture_output=True, timeout=600)
        yield Path(scratch, f"{book.stem}.pdf")


def render(book: Path, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    pictures = f"{book.stem}-[0-9]*.png"
    for old in folder.glob(pictures):
        old.unlink()
    with _printed(book) as pdf:
        subprocess.run(["pdftoppm", "-png", "-r", "90", pdf, folder / book.stem], check=True)
    return sorted(folder.glob(pictures))


def readme_pictures() -> list[Path]:
    """Draw the tops of the sheets Interception and Uncertainty, the second and third pages."""
    pictures = []
    with _printed(ROOT / "workbooks" / "interception.xlsx") as pdf:
        for name, page, height in (("interception", 2, 536), ("uncertainty", 3, 732)):
            pictures.append(picture := ROOT / "docs" / f"{name}.png")
            place = ["-f", str(page), "-singlefile", "-r", "110", "-x", "45", "-y", "58"]
            size = ["-W", "800", "-H", str(height)]
            subprocess.run(
                ["pdftoppm", "-png", *place, *size, pdf, picture.with_suffix("")], check=True
            )
    return pictures


def staffing_pictures() -> list[Path]:
    """Draw the plan that docs/staffing.md walks through."""
    pictures = []
    with tempfile.TemporaryDirectory() as scratch:
        book = Path(scratch, "plan.xlsx")
        words = [str(ROOT / "examples/weeks.csv"), "--forecast", "1", "--shrinkage", "30%"]
        subprocess.run([sys.executable, "-m", "xlfuncs", "plan", *words, "-o", book], check=True)
        with _printed(book) as pdf:
            for name, (page, height) in _STAFFING_PAGES.items():
                pictures.append(picture := ROOT / "docs" / f"staffing-{name}.png")
                place = ["-f", str(page), "-singlefile", "-r", "100", "-x", "40", "-y", "52"]
                size = ["-W", "750", "-H", str(height)]
                subprocess.run(
                    ["pdftoppm", "-png", *place, *size, pdf, picture.with_suffix("")], check=True
                )
    return pictures


if __name__ == "__main__":
    if sys.argv[1:] == ["readme"]:
        print(*readme_pictures(), sep="\n")
    elif sys.argv[1:] == ["staffing"]:
        print(*staffing_pictures(), sep="\n")
    elif len(sys.argv) == 3:
        print(*render(Path(sys.argv[1]), Path(sys.argv[2])), sep="\n")
    else:
        raise SystemExit(__doc__)
