"""A room with a limited number of seats. How many servers, and how many seats?"""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    WHOLE,
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Template,
    about,
    above,
    anything,
    between,
    counted,
)
from xlfuncs.books.templates.decisions import Decision, add_costs, advice
from xlfuncs.books.templates.style import HIGHLIGHT

_MOST_SEATS = 100
_SEAT_ROWS, _COUNT_ROWS = 21, 25
_PERCENTILES = (0.5, 0.8, 0.9, 0.95, 0.99)
_FATES = {"Served": "p_service", "Give up": "p_abandon", "Turned away": "p_blocked"}
_MINUTES = "#,##0.0"


def _queue(measure: str, *, servers: str = "servers", seats: str = "seats", x: str = "0") -> str:
    """A call with no argument skipped, since LibreOffice would send 0 for it."""
    laws = "per_minute,service_time,patience"
    return f'RENEGE_QUEUE("{measure}",{laws},{servers},"wait",{x},"exact",{seats})'


def fill(book: Book) -> None:
    about(
        book,
        purpose="Customers wait in a room with a limited number of seats. Some find it full, and"
        " some give up. How many servers, and how many seats, keep the loss under a target?",
        steps=[
            "On the sheet Room, type your own values in the boxed cells.",
            "Read who is served and what would meet your target, and check the status.",
            "See on the sheet Seats what more seats would change, and on Crowding how full the"
            " room gets and how long people wait.",
            "Cost finds the cheapest number of servers, if you can price a loss.",
        ],
        assumptions=[
            "Customers come at random (Poisson) at a steady rate, for long enough that the room"
            " has settled. They are served in order of arrival.",
            "Seats are places to wait. Those being served need none. Whoever finds every seat"
            " taken leaves, and does not come back.",
            "Service times and patience are exponential. Once service has begun, nobody gives up.",
            "The answers are exact for these assumptions.",
        ],
    )
    sheet = book.sheet(
        "Room", "How many servers, and how many seats?", widths=(34, 13, 13, 13, 13, 13, 13, 13)
    )
    goal = f"keep the loss under {{100*loss_target}}% with {counted('seats', 'seat')}"
    sheet.sentence(
        advice("server", "fewest_servers", goal, with_doubt=False), needs="fewest_servers"
    )
    _inputs(sheet)
    _answer(sheet)
    _choices(sheet)
    sheet.heading("Workings")
    sheet.result("per_minute", "Arrivals", "=arrivals/60", "a minute", "#,##0.000")
    sheet.result("load", "Offered load", "=per_minute*service_time", "erlangs", DECIMAL)
    _seats(book)
    _crowding(book)
    add_costs(book, Decision("server", _queue("p_loss"), "Customers lost"), hourly="arrivals")
    _search(book)


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Inputs")
    sheet.input("arrivals", "Customers who come", 11, "an hour", above(0))
    sheet.input("service_time", "Time to serve one", 15, "minutes", above(0), note="On average.")
    hint = "The mean wait, in minutes, after which a customer gives up; or never."
    note = "On average. Type never if nobody gives up."
    sheet.input("patience", "Time before giving up", 90, "minutes", anything(hint), note=note)
    sheet.input("servers", "Servers", 3, "", between(1, 1000, whole=True))
    sheet.input("seats", "Seats", 6, "", between(0, _MOST_SEATS, whole=True))
    share, note = between(0.0001, 0.99, percent=True), "Turned away, or giving up."
    sheet.input("loss_target", "Most that may be lost", 0.15, "", share, PERCENT, note=note)


def _answer(sheet: Sheet) -> None:
    sheet.heading("With these servers and seats")
    for (label, measure), name in zip(
        _FATES.items(), ("served", "gave_up", "blocked"), strict=True
    ):
        sheet.result(name, label, f"={_queue(measure)}", "of all", PERCENT, answer=True)
    wait = f"={_queue('mean_wait_served')}"
    sheet.result("mean_wait", "Mean wait of those served", wait, "minutes", _MINUTES)
    sheet.result("present", "Mean number present", f"={_queue('mean_present')}", "", DECIMAL)
    sheet.result("busy", "Servers are busy", f"={_queue('utilisation')}", "of the time", PERCENT)
    sheet.heading("To meet the target")
    needed = '=SERVERS_NEEDED("p_loss",loss_target,per_minute,service_time,patience,"wait",0,seats)'
    sheet.result(
        "fewest_servers", "Servers needed, with these seats", needed, "", WHOLE, answer=True
    )
    sheet.result(
        "fewest_seats",
        "Seats needed, with these servers",
        '=IFNA(MATCH("yes",seats_suffice,0)-1,"too many")',
        "",
        WHOLE,
        note=f'=IF(ISNUMBER(fewest_seats),"","{_MOST_SEATS} seats would not do. Add a server.")',
        answer=True,
    )
    sheet.status(
        ("ISNUMBER(served)", "there is no answer. Patience must be minutes, or never."),
        ("ABS(served+gave_up+blocked-1)<1E-8", "the three shares do not add up to 100%."),
        ("gave_up+blocked<=loss_target", "these servers and seats lose more than is allowed."),
        name="status",
    )


def _choices(sheet: Sheet) -> None:
    sheet.heading("The share lost, for other numbers of servers and seats")
    steps = range(-2, 3)
    counts = [f"MAX(servers,3){step:+d}".removesuffix("+0") for step in steps]
    table = sheet.table(
        "choices",
        Column("Seats", first=0, formula="=[^Seats]+MAX(1,ROUNDUP(seats/3,0))"),
        *(
            Column(
                f'="Servers: "&{count}',
                key=count,
                spill=f"={_queue('p_loss', servers=count, seats='[Seats]')}",
                format=PERCENT,
            )
            for count in counts
        ),
        rows=7,
    )
    area = table.top + 1, 1, table.top + table.rows, len(counts)
    sheet.mark(area, f"=B{table.top + 2}<=loss_target", HIGHLIGHT)
    sheet.text("Those on green meet the target.")


def _seats(book: Book) -> None:
    sheet = book.sheet(
        "Seats",
        "What more seats would change",
        "More seats turn fewer away, but those who sit down wait longer, and more of them give up."
        " The marked row, if any, has your number of seats.",
        widths=(12, 18, 18, 18, 30),
    )
    spot = sheet.reserve()
    table = sheet.table(
        "by_seats",
        Column("Seats", first=0, formula=f"=[^Seats]+MAX(1,ROUNDUP(seats/{_SEAT_ROWS // 2},0))"),
        *(
            Column(label, spill=f"={_queue(measure, seats='[Seats]')}", format=PERCENT)
            for label, measure in _FATES.items()
        ),
        Column(
            "Mean wait of those served, minutes",
            spill=f"={_queue('mean_wait_served', seats='[Seats]')}",
            format=_MINUTES,
        ),
        rows=_SEAT_ROWS,
    )
    table.highlight("[Seats]=seats")
    sheet.chart(
        spot,
        Chart(
            "What becomes of those who come",
            "The shares served, giving up and turned away, as seats are added.",
            Axis("Seats", "0", step=2),
            Axis("Share of all who come", "0%", low=0, high=1),
            table.series("Seats", *_FATES),
            categories=True,
            edge_to_edge=True,
        ),
    )


def _crowding(book: Book) -> None:
    sheet = book.sheet(
        "Crowding", "How full it gets, and how long people wait", widths=(30, 30, 54)
    )
    sheet.heading("Waits of those who are served")
    sheet.table(
        "percentiles",
        Column("This share of them", values=_PERCENTILES, format="0%"),
        Column(
            "wait at most, in minutes",
            spill=f"={_queue('wait_quantile', x='[This share of them]')}",
            format=_MINUTES,
        ),
    )
    sheet.heading("The number present, in service or waiting")
    spot = sheet.reserve(16)
    first = f"=MAX(0,MIN(ROUND(present,0)-{_COUNT_ROWS // 2},servers+seats-{_COUNT_ROWS - 1}))"
    table = sheet.table(
        "by_count",
        Column("Present", first=first, formula="=[^Present]+1"),
        Column("Share of time", spill=f"={_queue('present_pmf', x='[Present]')}", format=PERCENT),
        Column(
            "Meaning",
            formula='=IF([Present]>servers+seats,"",IF([Present]=servers+seats,"full: the next is'
            ' turned away",IF([Present]<servers,"a server is free","the next has to wait")))',
            align="indented",
        ),
        rows=_COUNT_ROWS,
    )
    sheet.result(
        None, "These rows cover", f"=SUM({table.column('Share of time')})", "of the time", PERCENT
    )
    sheet.chart(
        spot,
        Chart(
            "The number present",
            "The share of the time with each number of customers present.",
            Axis("Customers present", "0"),
            Axis("Share of the time", "0%", low=0),
            table.series("Present", "Share of time", draw="bars"),
        ),
    )


def _search(book: Book) -> None:
    sheet = book.sheet(
        "Search", "Every number of seats, against the target", widths=(12, 14, 20, 50)
    )
    sheet.table(
        "all_seats",
        Column("Seats", values=range(_MOST_SEATS + 1)),
        Column("Lost", spill=f"={_queue('p_loss', seats='[Seats]')}", format="0.00%"),
        Column(
            "Meets the target", formula='=IF([Lost]<=loss_target,"yes","no")', name="seats_suffice"
        ),
        freeze=True,
    )


TEMPLATE = Template("waiting-room", "A waiting room with limited seats", fill, has_portable=True)
