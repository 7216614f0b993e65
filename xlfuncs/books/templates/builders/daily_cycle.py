"""A day of hourly arrivals and servers that repeats, beside what hourly steady states claim."""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Table,
    Template,
    about,
    above,
    at_least,
    between,
)

# A walk-in clinic, from midnight.
_ARRIVALS = (2, 1.5, 1, 1, 1, 1.5, 2, 5, 12, 17, 16, 12, 10, 9, 9, 9, 11, 14, 15, 11, 7, 5, 3, 2)
_SERVERS = (1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 5, 5, 4, 4, 4, 4, 4, 4, 4, 4, 3, 2, 2, 1)
_HOUR = "0\\:\\0\\0"


def _day(measure: str) -> str:
    return f"={_call(measure, 'hourly_arrivals', 'hourly_servers', 'repeat')}"


def _alone(measure: str) -> str:
    """One hour that starts in its own steady state stays in it, even with no server."""
    return _call(measure, "[Arrivals]", "[Servers]", "steady")


def _call(measure: str, arrivals: str, servers: str, start: str) -> str:
    # As text, since LibreOffice cannot tell a room of 0 from a skipped one.
    rest = f'"wait",good_wait,places&"","{start}"'
    return f'QUEUE_OVER_TIME("{measure}",60,{arrivals}/60,service_time,patience,{servers},{rest})'


def fill(book: Book) -> None:
    about(
        book,
        purpose="Arrivals and staff change through the day, and the queue of one hour runs into the"
        " next. When is it longest, and how many are lost? The example is a walk-in clinic.",
        steps=[
            "On the sheet Day, type your times and places in the boxed cells.",
            "On the sheet Hours, type or paste the arrivals and the servers of each hour. Enter 0"
            " for both where you are closed.",
            "Read the answer and the charts on the sheet Day, and check the status.",
        ],
        assumptions=[
            "Every day is alike, and midnight's queue carries over into the next.",
            "Customers come at random (Poisson) at each hour's rate, and are served in order."
            " Service and patience times are exponential. The answers are then exact.",
            "A server whose shift ends first finishes the service in hand. Those still waiting at a"
            " closing time stay until they give up, so keep servers for an hour with no arrivals"
            " if you see everyone.",
            "A customer is lost who finds every place taken, or gives up waiting. A loss or a wait"
            " counts in the hour in which the customer came.",
            "An hourly steady state is what the hour would settle to if it went on for ever. That"
            " is what RENEGE_QUEUE or an Erlang calculator gives.",
        ],
    )
    sheet = book.sheet(
        "Day",
        "The queue through the day",
        "The arrivals and servers of each hour are on the sheet Hours.",
        widths=(36, 14, 18, 20, 20, 18),
    )
    sheet.sentence(
        "Of {ROUND(arrived,0)} customers a day, {ROUND(lost_a_day,1)} are lost. The queue is"
        " longest from {worst_hour}:00, with {ROUND(worst_queue,1)} waiting on average.",
        needs="lost_a_day",
    )
    _inputs(sheet)
    hours = _hours(book)
    _answer(sheet, hours)
    sheet.chart(sheet.reserve(16), _chart(hours, "Waiting", "The queue", "Mean number waiting"))
    sheet.chart(
        sheet.reserve(16), _chart(hours, "Lost", "The losses", "Lost, of the hour's arrivals")
    )


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Inputs")
    sheet.input("service_time", "Service time", 20, "minutes", above(0), note="On average.")
    note = "The mean wait before giving up."
    sheet.input("patience", "Patience", 120, "minutes", above(0), note=note)
    note = "Not counting those in service. Blank is unlimited."
    sheet.input("places", "Places to wait", 15, "places", at_least(0, whole=True), note=note)
    sheet.input("good_wait", "A good wait is at most", 30, "minutes", at_least(0))


def _hours(book: Book) -> Table:
    sheet = book.sheet(
        "Hours",
        "Hour by hour",
        "The last two columns are what each hour would give as a steady state of its own.",
        widths=(9, 10, 10, 11, 11, 11, 11, 11, 11, 14, 14),
    )
    servers = between(0, 1000, whole=True)
    table = sheet.table(
        "by_hour",
        Column("Hour from", values=range(24), format=_HOUR, key="Hour", name="hour_starts"),
        Column("Arrivals", values=_ARRIVALS, rule=at_least(0), name="hourly_arrivals"),
        Column("Servers", values=_SERVERS, rule=servers, name="hourly_servers"),
        Column("Servers busy", spill=_day("utilisation"), format="0%"),
        Column("Mean wait, minutes", spill=_day("mean_wait"), format="0.0", key="Wait"),
        Column("With a good wait", spill=_day("service_level"), format=PERCENT, key="Good"),
        Column("Share lost", spill=_day("p_loss"), format=PERCENT),
        Column("Waiting", spill=_day("mean_queue"), format=DECIMAL, name="waiting"),
        Column("Lost", formula="=[Arrivals]*[Share lost]", format=DECIMAL, name="lost"),
        Column(
            "Waiting, by steady states",
            formula=f"={_alone('mean_queue')}",
            format=DECIMAL,
            name="steady_waiting",
        ),
        Column(
            "Lost, by steady states",
            formula=f"=[Arrivals]*{_alone('p_loss')}",
            format=DECIMAL,
            name="steady_lost",
        ),
        freeze=True,
    )
    table.highlight("[Waiting]=MAX(waiting)")
    return table


def _answer(sheet: Sheet, hours: Table) -> None:
    def peak_hour(column: str) -> str:
        return f"INDEX(hour_starts,MATCH(MAX({column}),{column},0))"

    def per_arrival(key: str) -> str:
        return f"=IF(arrived>0,SUMPRODUCT(hourly_arrivals,{hours.column(key)})/arrived,0)"

    def claim(formula: str, ending: str = "") -> str:
        return f'="Hourly steady states would say "&{formula}&"{ending}."'

    sheet.heading("Answer")
    sheet.result("arrived", "Arrivals", "=SUM(hourly_arrivals)", "a day", "#,##0.0")
    note = claim("ROUND(SUM(steady_lost),1)")
    sheet.result("lost_a_day", "Lost", "=SUM(lost)", "a day", "#,##0.0", note=note, answer=True)
    note, label = claim("ROUND(MAX(steady_waiting),1)"), "Mean queue in the worst hour"
    sheet.result(
        "worst_queue", label, "=MAX(waiting)", "waiting", "#,##0.0", note=note, answer=True
    )
    note = claim(peak_hour("steady_waiting"), ":00")
    sheet.result(
        "worst_hour", "That hour starts at", f"={peak_hour('waiting')}", "", _HOUR, note=note
    )
    sheet.result("mean_wait", "Mean wait", per_arrival("Wait"), "minutes", "0.0")
    sheet.result(
        "good_share", "Served after a good wait", per_arrival("Good"), "of arrivals", PERCENT
    )
    sheet.status(
        ("COUNT(hourly_arrivals,hourly_servers)=48", "an hour lacks a number. Enter 0 if closed."),
        ("ISNUMBER(lost_a_day)", "the day has no answer. An input may not be valid."),
        ("arrived>0", "nobody arrives."),
        name="status",
    )


def _chart(hours: Table, key: str, title: str, axis: str) -> Chart:
    return Chart(
        f"{title} through the day",
        f"{title} in each of the 24 hours, with the queue carried over, and as hourly steady states"
        " would have it.",
        Axis("Hour from", _HOUR, low=0, high=23, step=2),
        Axis(axis, "0.0", low=0),
        [hours.curve("Hour", key, draw="both"), hours.curve("Hour", f"{key}, by steady states")],
    )


TEMPLATE = Template("daily-cycle", "A queue through the day", fill)
