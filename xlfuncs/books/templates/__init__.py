"""Template workbooks: one builder for each in `builders/`, and the kit that they share.

A builder fills a `Book` from top to bottom. `build` runs it twice: the first copy is recalculated,
and the second stores those results, so that a preview shows real answers.

    def fill(book: Book) -> None:
        about(book, purpose="How many lines?", steps=["Type your traffic."], assumptions=[...])
        sheet = book.sheet("Lines", "How many calls are turned away?", "One line of introduction.")
        sheet.sentence(f"With {counted('lines', 'line')}, {percent('lost')} are.", needs="lost")
        sheet.heading("Inputs")
        sheet.input("load", "Offered traffic", 8, "erlangs", at_least(0), note="Calls x duration.")
        sheet.input("lines", "Lines", 12, "lines", between(1, 1000, whole=True))
        sheet.heading("Answer")
        sheet.result("lost", "Calls lost", "=ERLANG_LOSS(load,lines)", "of calls", PERCENT)
        sheet.status(("ISNUMBER(lost)", "an input is not valid."))
        spot = sheet.reserve()
        table = sheet.table(
            "by_lines",
            Column("Lines", values=range(1, 21)),
            Column("Lost", formula="=ERLANG_LOSS(load,[Lines])", format=PERCENT),
            Column("Served", spill="=1-[Lost]", format=PERCENT),
        )
        lines = table.series("Lines", "Lost", "Served")
        sheet.chart(spot, Chart("Loss", "Alt text.", Axis("Lines"), Axis("Share of calls"), lines))

    TEMPLATE = Template("lines", "Lines for a loss system", fill)

Write formulas as in English Excel, with commas, and never skip an argument. An error in any
cell, #N/A included, fails every status. Give each approximation a check of its range, and each
headline that may be simulated a `method_note`.
"""

from xlfuncs.books.templates.about import about
from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.catalogue import all_templates, find_template
from xlfuncs.books.templates.charts import Axis, Chart, Series
from xlfuncs.books.templates.rules import Rule, above, anything, at_least, between, one_of
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.status import is_simulated, measure_row, method_note
from xlfuncs.books.templates.style import DECIMAL, GENERAL, PERCENT, PROBABILITY, WHOLE
from xlfuncs.books.templates.tables import Column, Table
from xlfuncs.books.templates.template import Template, build
from xlfuncs.books.templates.words import counted, percent

__all__ = [
    "DECIMAL",
    "GENERAL",
    "PERCENT",
    "PROBABILITY",
    "WHOLE",
    "Axis",
    "Book",
    "Chart",
    "Column",
    "Rule",
    "Series",
    "Sheet",
    "Table",
    "Template",
    "about",
    "above",
    "all_templates",
    "anything",
    "at_least",
    "between",
    "build",
    "counted",
    "find_template",
    "is_simulated",
    "measure_row",
    "method_note",
    "one_of",
    "percent",
]
