"""What does flushing a buffer cost? Then curves for the model of Zaryadov and Scherbanskaya."""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    Axis,
    Book,
    Chart,
    Column,
    Template,
    about,
    above,
    between,
    percent,
)

_CHANCE = between(0, 0.999, percent=True)
_POINTS = 17


def fill(book: Book) -> None:
    about(
        book,
        purpose="A server sometimes fails to send a packet. It then flushes its buffer and sends"
        " that packet again. How many packets does that drop, and what does it do to the wait?",
        steps=[
            "On the sheet Buffer, type your own values in the boxed cells.",
            "Read the share dropped and the wait, and check the status.",
            "The sheets Load and Waits draw the same case at other loads, and in more detail.",
        ],
        assumptions=[
            "Gaps between packets are independent and follow a gamma law. Service is exponential,"
            " in order of arrival, and the buffer has no limit of size.",
            "Each service ends in a flush with the same chance, q. Every waiting packet is then"
            " dropped, and the packet in service is served again.",
            "A wait ends when service starts or when the packet is dropped.",
            "The paper has no figures, so these are our own. Its equations (2) and (3) and two of"
            " its waiting-time laws have misprints, which are corrected here.",
        ],
        source="I. S. Zaryadov and A. A. Scherbanskaya, Time characteristics of queuing system with"
        " renovation and reservice, 2014.",
    )
    _buffer(book)
    _by_load(book)
    _waits(book)


def _call(measure: str, service: str = "service_time", q: str = "flush_chance", x: str = "") -> str:
    return f'RENOVATION_QUEUE("{measure}",gap_law,{service},{q}{x})'


def _buffer(book: Book) -> None:
    sheet = book.sheet(
        "Buffer", "What does flushing a buffer cost?", widths=(38, 18, 18, 16, 16, 14)
    )
    sheet.sentence(
        f"Flushing drops {percent('dropped')} of packets. Those that are sent wait"
        " {ROUND(wait,2)} ms on average.",
        needs="dropped",
    )
    sheet.heading("Inputs")
    sheet.input("packet_rate", "Packets", 800, "a second", above(0))
    note = "1 for random arrivals, 0 for even ones."
    sheet.input("gap_cv", "Spread of the gaps", 1, "times their mean", between(0, 100), note=note)
    sheet.input("service_time", "Mean time to send a packet", 1, "ms", above(0))
    sheet.input("flush_chance", "Chance of a flush, q", 0.02, "of services", _CHANCE, PERCENT)

    sheet.heading("Answer")
    dropped, wait = "=" + _call("p_loss"), "=" + _call("mean_wait_served")
    sheet.result("dropped", "Packets dropped", dropped, "of packets", "0.00%", answer=True)
    sheet.result("wait", "Mean wait of packets that are sent", wait, "ms", DECIMAL, answer=True)
    plain = f'=IF(load<1,{_call("mean_wait", q="0")},"endless")'
    sheet.result("plain_wait", "The same with no flushes", plain, "ms", DECIMAL)
    lost = "=" + _call("mean_wait_lost")
    sheet.result("wait_lost", "Mean wait of packets that are dropped", lost, "ms", DECIMAL)
    sheet.result(None, "Packets lost", "=packet_rate*dropped", "a second", "#,##0.0")
    sheet.status(
        ("ISNUMBER(load)", "an input is not valid."),
        ("OR(load<1,flush_chance>0)", "with no flushes and this load, the queue grows for ever."),
        ("ISNUMBER(dropped)", "an input is not valid."),
        name="status",
    )

    sheet.heading("Workings")
    sheet.result("mean_gap", "Mean gap between packets", "=1000/packet_rate", "ms", "#,##0.000")
    sheet.result("gap_law", "Law of the gaps", '=QUEUE_LAW("gamma",mean_gap,gap_cv*mean_gap)')
    sheet.result("load", "Load", "=service_time/mean_gap", "erlangs", DECIMAL)

    sheet.heading("With flushes more or less often")
    spot = sheet.reserve(16)
    chances = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
    table = sheet.table(
        "by_chance",
        Column("Chance of a flush, q", key="q", values=chances, format=PERCENT, rule=_CHANCE),
        Column("Dropped", spill="=" + _call("p_loss", q="[q]"), format="0.00%"),
        Column("Wait if sent (ms)", spill="=" + _call("mean_wait_served", q="[q]"), format=DECIMAL),
    )
    x_axis = Axis("Chance of a flush, q", "0%", low=0)
    sheet.chart(
        spot,
        Chart(
            "Packets dropped",
            "The share of packets dropped rises with the chance of a flush.",
            x_axis,
            Axis("Share of packets", "0%", low=0),
            table.series("q", "Dropped", draw="both"),
        ),
        Chart(
            "Wait of packets that are sent",
            "The mean wait of packets that are sent, against the chance of a flush.",
            x_axis,
            Axis("Mean wait (ms)", low=0),
            table.series("q", "Wait if sent (ms)", draw="both"),
        ),
    )


def _by_load(book: Book) -> None:
    sheet = book.sheet(
        "Load",
        "Loss and wait against load",
        "Flushes keep the queue finite at any load. The arrivals are those of the sheet Buffer, and"
        " the time to send a packet varies.",
        widths=(26, *[16] * 6),
    )
    sheet.heading("Parameters")
    rule = between(1e-6, 0.999)
    chances = sheet.input_row("Chance of a flush, q", (0.02, 0.05, 0.2, 0.5), rule, PERCENT)
    highest = sheet.input(None, "Highest load", 2, "erlangs", above(0))
    spot, step = sheet.reserve(), f"{highest}/{_POINTS - 1}"
    load = Column(
        "Load (erlangs)", key="at", first=f"={step}", formula=f"=[^at]+{step}", format=DECIMAL
    )
    charts = []
    for measure, title, unit, axis, number_format in (
        ("p_loss", "Packets dropped", "", Axis("Share of packets", "0%", low=0), PERCENT),
        ("mean_wait", "Mean wait of all packets", " (ms)", Axis("Mean wait (ms)", low=0), DECIMAL),
    ):
        sheet.heading(title + unit)
        curves = (
            Column(
                f'="q = "&100*{q}&"%"',
                spill="=" + _call(measure, "[at]*mean_gap", q),
                format=number_format,
            )
            for q in chances
        )
        table = sheet.table(f"{measure}_by_load", load, *curves, rows=_POINTS - 1)
        description = f"{title} against load, for four chances of a flush. The table is below."
        charts.append(Chart(title, description, Axis(load.header, low=0), axis, table.series("at")))
    sheet.chart(spot, *charts)


def _waits(book: Book) -> None:
    sheet = book.sheet(
        "Waits",
        "How long do packets wait?",
        "For the case on the sheet Buffer. A packet that is dropped has always waited.",
        widths=(22, 22, 22, 22),
    )
    spot = sheet.reserve()
    groups = {"Sent": "wait_served_cdf", "Dropped": "wait_lost_cdf", "All": "wait_cdf"}
    table = sheet.table(
        "by_wait",
        Column("Time (ms)", key="x", first=0, formula="=[^x]+wait_lost/5", format=DECIMAL),
        *(
            Column(group, spill="=" + _call(measure, x=",[x]"), format=PERCENT)
            for group, measure in groups.items()
        ),
        rows=_POINTS,
    )
    sheet.chart(
        spot,
        Chart(
            "Share that waits no longer than this",
            "The distribution of the wait for packets sent, for those dropped, and for all.",
            Axis("Time (ms)", low=0),
            Axis("Share of packets", "0%", low=0, high=1),
            table.series("x"),
        ),
    )


TEMPLATE = Template("renovation", "Flushing a buffer", fill)
