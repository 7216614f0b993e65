"""A template, and building its workbook with real stored results."""

from collections.abc import Callable
from dataclasses import dataclass

from xlfuncs.books.checker import recalculate
from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.page import Results


@dataclass(frozen=True)
class Template:
    """A workbook that xlfuncs can write, and the function that lays it out."""

    name: str
    """As typed after `xlfuncs new`, and the name of its file."""
    title: str
    fill: Callable[[Book], None]
    """Runs twice, and must lay out the same cells each time."""
    has_portable: bool = False
    """Whether `fill` heeds `Book.portable`."""


def build(
    template: Template,
    *,
    portable: bool = False,
    finish: Callable[[bytes], bytes] = lambda content: content,
) -> bytes:
    """Lay a template out, calculate it, and return the .xlsx file with its results stored.

    `finish` edits the file, both before and after it is calculated.
    """

    def one_pass(results: Results) -> bytes:
        copy = template.name if template.has_portable and not portable else ""
        book = Book(template.title, results, portable=portable, portable_copy=copy)
        template.fill(book)
        return finish(book.close())

    first = recalculate(one_pass({}))
    for (sheet, row, column), reason in first.unchecked.items():
        raise RuntimeError(f"{template.name}: {sheet}, row {row}, column {column}: {reason}")
    return one_pass(first.values)
