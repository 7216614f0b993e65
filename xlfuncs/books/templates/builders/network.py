"""A network's tables, ready to be typed over, filled with an emergency department by the hour."""

from collections.abc import Sequence
from typing import Any

from xlfuncs.books.templates import (
    DECIMAL,
    GENERAL,
    PERCENT,
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Table,
    Template,
    about,
    anything,
    between,
    one_of,
)
from xlfuncs.books.templates.status import explanation
from xlfuncs.functions.network_tables import PERIODS, POOLS, QUEUES

_MOST_QUEUES, _MOST_POOLS, _MOST_PERIODS, _PERIOD_COLUMNS = 12, 8, 24, 9
_QUEUES: dict[str, Sequence[Any]] = {
    "name": ("triage", "critical", "urgent", "minor", "x-ray", "review"),
    "service": (0.1, "gamma(1.2,0.6)", "gamma(0.55,0.3)", "gamma(0.3,0.2)", "gamma(0.3,0.1)", 0.15),
    "patience": ("never", "never", 6, 3, "never", "never"),
    "pools": ("nurses", "doctors", "doctors", "fast track; doctors", "imaging", "doctors"),
    "priority": (None, 1, 3, 4, None, 2),
    "next": ("critical 5%; urgent 40%; minor 55%", "x-ray 60%", "x-ray 40%", "x-ray 15%", "review"),
}
_POOLS: dict[str, Sequence[Any]] = {
    "name": ("nurses", "doctors", "fast track", "imaging"),
    "servers": (2, None, None, None),
}
_PERIODS: dict[str, Sequence[Any]] = {
    "length": [1] * 24,
    "arrivals triage": (7, 6, 5, 5, 5, 5, 6, 7, 9, 12, 14, 14,
                        13, 13, 12, 12, 13, 14, 15, 14, 12, 10, 9, 8),
    "servers doctors": [4] * 3 + [3] * 5 + [5] * 2 + [6] * 7 + [5] * 7,
    "servers fast track": [0] * 9 + [2] * 10 + [1] * 5,
    "servers imaging": [1] * 9 + [2] * 15,
}  # fmt: skip
_HINT = 'Head a column "arrivals" and a queue, for rates, or "servers" and a pool.'


def _by_period(measure: str, name: str = '""') -> str:
    return f'NETWORK_OVER_TIME("{measure}",queues,pools,periods,{name},0,start)'


def fill(book: Book) -> None:
    about(
        book,
        purpose="Customers go from queue to queue, and the queues share their servers. Where and"
        " when do they wait, and where are they lost? The example is an emergency department.",
        steps=[
            "On the sheet Tables, type over the queues and the pools. Select a cell to see what its"
            " column means. Only name and service are needed, and blank rows are unused.",
            "On the sheet Periods, type over the arrivals and the servers that change. Use one unit"
            " of time throughout: the example is in hours.",
            "Read the recommendation and the charts on the sheet Network.",
        ],
        assumptions=[
            "Customers come at random (Poisson) at each period's rate. A number for a time is the"
            " mean of an exponential law. Nobody is interrupted once served.",
            "A visit counts in the period in which it began, and a customer in that of arrival.",
            "The answers are simulated, so their last digit is uncertain.",
        ],
    )
    sheet = book.sheet(
        "Network", "Where do they wait, and where are they lost?", widths=(34, *[18] * 5)
    )
    _answer(sheet, *_inputs(book))


def _typed(
    sheet: Sheet, name: str, header: Sequence[str], cells: dict[str, Sequence[Any]], rows: int
) -> Table:
    """Boxed cells with spare rows, under a header. The name covers all but any labels."""
    known = {"queues": QUEUES.columns, "pools": POOLS.columns}.get(name, PERIODS.columns)
    sheet.gap()
    top, left = sheet.take(rows + 1), int(name == "periods")
    for at, key in enumerate(header):
        hint = anything(known[key].help if key in known else _HINT)
        sheet.constant(top, at, key, sheet.look("header" if key in known or not at else "input"))
        form = "@" if at < left else GENERAL  # or a label such as 8:00 would turn into a number
        sheet.validate(top, at, hint, rows + 1)
        for row, value in enumerate([*cells.get(key, ()), *[None] * rows][:rows], top + 1):
            sheet.constant(row, at, value, sheet.look("input", form, "left"))
    sheet.define(name, top, left, rows + 1, len(header) - left)
    return Table(sheet, top, 0, rows, tuple(header))


def _inputs(book: Book) -> tuple[Table, Table]:
    first = ("name", "service", "patience", "pools", "priority", "next", "if_lost")
    header = list(dict.fromkeys([*first, *QUEUES.columns]))
    widths = (12, 16, 15, 19, 8, 33, 14, *[9] * 8)
    sheet = book.sheet("Tables", "The queues, and the pools that serve them", widths=widths)
    sheet.text('=IF(ISNUMBER(worst_loss),"The tables can be read.",remark)', look="status")
    sheet.heading("Queues")
    queues = _typed(sheet, "queues", header, _QUEUES, _MOST_QUEUES)
    sheet.heading("Pools")
    _typed(sheet, "pools", ("name", "servers", "stock"), _POOLS, _MOST_POOLS)
    widths = (12, *[17] * _PERIOD_COLUMNS)
    sheet = book.sheet("Periods", "What changes from period to period", _HINT, widths=widths)
    header = ["From", *_PERIODS, *[""] * (_PERIOD_COLUMNS - len(_PERIODS))]
    cells = {"From": [f"{hour}:00" for hour in range(24)], **_PERIODS}
    return queues, _typed(sheet, "periods", header, cells, _MOST_PERIODS)


def _answer(sheet: Sheet, queues: Table, periods: Table) -> None:
    def at_most(column: str, of: str) -> str:
        return f"INDEX({of},MATCH(MAX({column}),{column},0))"

    lost = '"&TEXT(worst_loss,"0.0%")&" of those who come then are lost'
    queue = at_most("queue_losses", "queue_names")
    add = f'"Add servers for the queue "&{queue}&", around "&worst_period&": {lost}."'
    keep = f'"Keep these servers. The worst period is from "&worst_period&": {lost}."'
    verdict = f"IF(worst_loss<=loss_allowed,{keep},{add})"
    sheet.worksheet.activate()  # the workbook opens at its recommendation
    sheet.define("recommendation", sheet.row, 0)
    sheet.text(f'=IF(ISNUMBER(worst_loss),{verdict},"There is no answer:")', look="status")
    sheet.define("remark", sheet.row, 0)
    sheet.text(f"={explanation(_by_period('total_loss'))}")
    sheet.heading("Inputs and answer")
    loss, labels, lengths = between(0, 1, percent=True), *map(periods.column, ("From", "length"))
    sheet.input("loss_allowed", "Loss allowed in any period", 0.08, "of customers", loss, PERCENT)
    note = "repeat: the periods are a cycle, such as a day."
    sheet.input("start", "Start", "repeat", "", one_of("repeat", "empty"), note=note)
    label, most = "Loss in the worst period", "=MAX(period_losses)"
    sheet.result("worst_loss", label, most, "of customers", PERCENT, answer=True)
    when = f'=IF(ISNUMBER(worst_loss),{at_most("period_losses", labels)}&"","")'
    sheet.result("worst_period", "That period is from", when)
    sheet.status(
        ("ISNUMBER(worst_loss)", "there is no answer, for the reason above."),
        (f"COUNT({lengths})=MATCH(1E+99,{lengths})", "leave no blank row between periods."),
        name="status",
    )
    spots = sheet.reserve(14), sheet.reserve(14)
    sheet.heading("Each queue, in its own worst period")
    rows = range(queues.rows)

    def worst(header: str, measure: str, **options: Any) -> Column:
        """A period with too few visits has no value, and is passed over."""
        call, formulas = _by_period(measure, "[Queue]"), []
        for row in rows:
            used = f'[Queue]<>"",{queues.cell("arrivals", row)}<>"backlog",ISNUMBER(worst_loss)'
            formulas.append(f'=IF(AND({used}),MAX(IF(ISNUMBER({call}),{call},0)),"")')
        return Column(header, formulas=formulas, **options)

    names = [f'={queues.cell("name", row)}&""' for row in rows]
    by_queue = sheet.table(
        "by_queue",
        Column("Queue", formulas=names, align="left", name="queue_names"),
        worst("Waiting", "mean_queue", format=DECIMAL),
        worst("Visits lost", "p_loss", format=PERCENT, name="queue_losses"),
    )
    sheet.heading("All customers, by the period of their arrival")
    by_period = sheet.table(
        "by_period",
        Column("From", spill=f'={labels}&""', align="left"),
        Column("Lost", spill=f"={_by_period('total_loss')}", format=PERCENT, name="period_losses"),
        Column("Stay, if served", spill=f"={_by_period('total_time')}", format=DECIMAL),
        rows=_MOST_PERIODS,
    )
    sheet.chart(
        spots[0],
        _chart("Where they wait", by_queue, "Waiting", "Number, at worst"),
        _chart("Where they are lost", by_queue, "Visits lost", "Share of visits, at worst"),
    )
    sheet.chart(
        spots[1],
        _chart("When they wait", by_period, "Stay, if served", "Mean stay, in your unit"),
        _chart("When they are lost", by_period, "Lost", "Share of customers"),
    )


def _chart(title: str, table: Table, key: str, axis: str) -> Chart:
    across, is_loss = table.keys[0], "lost" in title
    up = Axis(axis, "0%" if is_loss else "0.0", low=0)
    series = table.series(across, key, draw="bars", colour=int(is_loss))
    return Chart(title, f"{title}: a bar for each row of a table below.", Axis(across), up, series)


TEMPLATE = Template("network", "A network of queues through the day", fill)
