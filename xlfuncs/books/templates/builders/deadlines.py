"""What share of packets miss their deadline? Then the 16 figures of Bruneel and Maertens."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    PROBABILITY,
    WHOLE,
    Axis,
    Book,
    Chart,
    Column,
    Template,
    about,
    above,
    at_least,
    between,
    one_of,
    percent,
)

_STEPS = 20
_SIGMAS = (0.3, 0.5, 0.7, 0.9)
_LABELS = {"λ": "Mean arrivals in a slot, λ", "σ": "Chance of surviving a slot, σ"}
_RULES = {"λ": between(0, 2), "σ": between(0, 0.9999)}
_MEASURES = {
    "p_empty": "Chance of an empty system",
    "mean_content": "Mean content (customers)",
    "mean_delay": "Mean delay (slots)",
    "p_expire": "Share that expires",
}

_POLYNOMIALS = ("poly3", "poly4")
_FOUR = ("direct3", "direct4", *_POLYNOMIALS)


@dataclass(frozen=True)
class _Figure:
    """A measure against λ or σ, with one chart for each value of the other."""

    measure: str
    against: str
    panels: Sequence[float]
    methods: Sequence[str]
    lesson: str
    with_m: bool = False
    """Whether poly4 is also drawn for three values of m."""
    span: tuple[float, float] | None = None
    family: str = ""
    """The law of arrivals, if it is not Poisson."""
    view: tuple[float | None, float | None] = (0, None)
    """The ends of the vertical axis, which a failing approximation may leave."""

    @property
    def other(self) -> str:
        return "σ" if self.against == "λ" else "λ"


_CLOSE = "The polynomials are close unless deadlines are long."
_REFINED = "Each rise in m brings the approximation nearer the exact curve."
_INDIRECT = (
    "poly3 and poly4 are the paper's indirect forms, and direct3 and direct4 its direct ones."
)
_FAILS = "The plain polynomials fail at high loads and leave the chart. Those with m do better."
_FIGURES = (
    _Figure("p_empty", "λ", _SIGMAS, _POLYNOMIALS, _CLOSE),
    _Figure("p_empty", "σ", (0.3, 0.7, 1.2, 1.5), _POLYNOMIALS, _CLOSE),
    _Figure("p_empty", "λ", [0.9], ["poly4"], _REFINED, with_m=True, span=(0.5, 1.5)),
    _Figure("p_empty", "σ", (0.7, 1.2), ["poly4"], _REFINED, with_m=True, span=(0.75, 0.99)),
    _Figure("mean_content", "λ", _SIGMAS, _FOUR, _INDIRECT),
    _Figure("mean_content", "σ", [1.5], _FOUR, _INDIRECT),
    _Figure("mean_content", "σ", [0.3], _FOUR, _INDIRECT, view=(None, None)),
    _Figure("mean_content", "σ", [0.3], ["poly4"], _REFINED, with_m=True, view=(None, None)),
    _Figure("mean_delay", "λ", _SIGMAS, _POLYNOMIALS, _CLOSE, view=(1, None)),
    _Figure("mean_delay", "λ", [0.9], ["poly4"], _REFINED, with_m=True, view=(1, None)),
    _Figure("p_expire", "λ", _SIGMAS, ["poly4"], "Longer deadlines mean fewer expiries."),
    _Figure("p_expire", "λ", [0.9], ["poly4"], _REFINED, with_m=True),
    _Figure("p_empty", "λ", [0.9], _POLYNOMIALS, _FAILS, True, family="geometric", view=(0, 1)),
    _Figure("mean_content", "λ", [0.9], _FOUR, _INDIRECT, True, family="geometric", view=(0, 14)),
    _Figure("p_empty", "λ", [0.9], _POLYNOMIALS, _REFINED, True, family="pairs"),
    _Figure("mean_content", "λ", [0.9], _FOUR, _INDIRECT, True, family="pairs"),
)


def fill(book: Book) -> None:
    about(
        book,
        purpose="A link sends one packet in each slot of time, and packets that wait too long are"
        " dropped. What share misses its deadline? The paper's 16 figures follow, with live"
        " formulas.",
        steps=[
            "On the sheet Packets, type your own values in the boxed cells.",
            "Read the share that expires, and check the status.",
            "On a figure's sheet, change the boxed parameters to see where each of the paper's"
            " approximations can be trusted.",
        ],
        assumptions=[
            "Packets are of one size and are sent in order of arrival. The numbers that arrive in"
            " different slots are independent.",
            "Deadlines are random (geometric), not fixed: in each slot, each waiting packet"
            " survives with the same chance σ. A packet that is being sent does not expire.",
            "The figures draw the exact result where the paper draws its product of 2,000 factors."
            " Where the paper's text gives no parameter values, these are our own.",
        ],
        source="H. Bruneel and T. Maertens, A discrete-time queue with customers with geometric"
        " deadlines.",
    )
    _packets(book)
    for number, figure in enumerate(_FIGURES, 1):
        _figure(book, number, figure)


def _packets(book: Book) -> None:
    sheet = book.sheet(
        "Packets",
        "What share of packets miss their deadline?",
        widths=(34, 18, 18, 16, 16, 16),
    )
    sheet.sentence(
        f"{percent('expired')} of packets miss their deadline. A packet is delayed by"
        " {ROUND(delay,2)} ms on average.",
        needs="expired",
    )
    sheet.heading("Inputs")
    sheet.input("packet_rate", "Packets", 850, "a second", at_least(0))
    sheet.input("packet_bytes", "Packet size", 1250, "bytes", above(0))
    sheet.input("link_speed", "Link speed", 10, "Mbit/s", above(0))
    note = "On average, from arrival to the start of sending."
    sheet.input("deadline", "Deadline", 20, "ms", above(0), note=note)
    patterns = one_of("poisson", "pairs", "geometric")
    note = "poisson: singly. pairs: in twos. geometric: in bursts."
    sheet.input("pattern", "Pattern of arrivals", "poisson", "", patterns, note=note)

    sheet.heading("Answer")
    call = '=DEADLINE_QUEUE("{}",slot_arrivals,sigma)'.format
    sheet.result(
        "expired", "Miss their deadline", call("p_expire"), "of packets", "0.00%", answer=True
    )
    sheet.result(None, "Packets lost", "=packet_rate*expired", "a second", "#,##0.0")
    note = "Until sent or dropped, over all packets."
    sheet.result("delay", "Mean delay", call("mean_delay") + "*slot", "ms", DECIMAL, note=note)
    sheet.result(None, "Link idle", call("p_empty"), "of the time", PERCENT)
    sheet.status(
        ("ISNUMBER(sigma)", "an input is not valid."),
        ("sigma>=0", "the deadline is shorter than one slot."),
        ("ISNUMBER(expired)", "an input is not valid. Pairs allow at most 2 packets a slot."),
        ("load<1", "more packets arrive than the link can send."),
        name="status",
    )

    sheet.heading("Workings")
    slot = "=8*packet_bytes/(1000*link_speed)"
    sheet.result("slot", "Slot: the time to send a packet", slot, "ms", "#,##0.000")
    sheet.result("load", "Load, λ", "=packet_rate*slot/1000", "packets a slot", "0.000")
    note = "The semicolon allows for a decimal comma."
    sheet.result("slot_arrivals", "Law of arrivals", '=pattern&"("&load&";)"', note=note)
    sheet.result("sigma", _LABELS["σ"], "=1-slot/deadline", "", PROBABILITY)

    sheet.heading("With longer deadlines")
    spot = sheet.reserve(16)
    curve = '=DEADLINE_QUEUE("{}",slot_arrivals,[σ])'.format
    table = sheet.table(
        "by_deadline",
        Column("Deadline (ms)", key="ms", first="=slot", formula="=2*[^ms]", format=DECIMAL),
        Column("σ", formula="=1-slot/[ms]", format=PROBABILITY),
        Column("Expire", spill=curve("p_expire"), format="0.00%"),
        Column("Mean delay (ms)", spill=curve("mean_delay") + "*slot", format=DECIMAL),
        rows=10,
    )
    x_axis = Axis("Mean deadline (ms)", log=True)
    sheet.chart(
        spot,
        Chart(
            "Fewer packets expire",
            "The share of packets that expire falls as deadlines lengthen.",
            x_axis,
            Axis("Share of packets", "0%", low=0),
            table.series("ms", "Expire", draw="both"),
        ),
        Chart(
            "They wait longer",
            "The mean delay rises as deadlines lengthen.",
            x_axis,
            Axis("Mean delay (ms)", low=0),
            table.series("ms", "Mean delay (ms)", draw="both"),
        ),
    )


def _figure(book: Book, number: int, figure: _Figure) -> None:
    against, other, measure = figure.against, figure.other, _MEASURES[figure.measure]
    arrivals = f", arrivals: {figure.family}" if figure.family else ""
    title = f"Figure {number}. {measure.split(' (')[0]} against {against}{arrivals}"
    widths = (30, *[12] * 8, 16) if len(figure.methods) == 4 and figure.with_m else (30, *[14] * 7)
    sheet = book.sheet(f"Figure {number}", title, figure.lesson, widths=widths)
    sheet.heading("Parameters")
    panels = sheet.input_row(_LABELS[other], figure.panels, _RULES[other])
    low, high = figure.span or ((0, 2) if against == "λ" else (0, 0.95))
    points = [round(low + (high - low) * i / _STEPS, 6) for i in range(_STEPS + 1)]
    x = Column(against, key="x", values=points, format="0.000")
    whole = between(0, 1000, whole=True)
    ms = sheet.input_row("m", (5, 10, 20), whole, WHOLE) if figure.with_m else []
    spots = [sheet.reserve(17) for _ in panels[::2]]
    charts = []
    for place, panel in enumerate(panels, 1):
        given = f"{panel},[x]" if against == "σ" else f"[{'law' if figure.family else 'x'}],{panel}"
        call = f'=DEADLINE_QUEUE("{figure.measure}",{given}'
        calls = {"Exact": f"{call})"} | {name: f'{call},"{name}")' for name in figure.methods}
        calls |= {f'="poly4, m = "&{m}': f'{call},"poly4",{m})' for m in ms}
        curves = [Column(name, spill=spill, format=PROBABILITY) for name, spill in calls.items()]
        if number == 1:
            endless = '=IF([x]<1,DEADLINE_QUEUE("p_empty",[x],1),0)'
            curves.append(Column("σ = 1", formula=endless, format=PROBABILITY))
        law = Column("Arrivals", key="law", formula=f'="{figure.family}("&[x]&";)"')
        sheet.heading(f'="{other} = "&{panel}')
        heading = "=" + sheet.reference(sheet.row - 1, 0)
        columns = [x, *curves, *([law] if figure.family else [])]
        table = sheet.table(f"figure_{number}_chart_{place}", *columns, rows=_STEPS + 1)
        charts.append(
            Chart(
                heading,
                f"{measure} against {against}: the exact curve and the paper's approximations."
                " The values are in the table below.",
                Axis(_LABELS[against], low=low, high=max(high, 1)),
                Axis(measure, low=figure.view[0], high=figure.view[1]),
                table.series("x", *(curve.header for curve in curves)),
            )
        )
    for row, spot in enumerate(spots):
        sheet.chart(spot, *charts[2 * row : 2 * row + 2])


TEMPLATE = Template("deadlines", "Packets with deadlines", fill)
