"""The ten figures of Bocquet's report, and all its models side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    PROBABILITY,
    Axis,
    Book,
    Chart,
    Column,
    Series,
    Sheet,
    Template,
    about,
    above,
    at_least,
    between,
    percent,
)

_POINTS = 31
_FINE_POINTS = 121
"""For Figure 2, where one server's curve bends within a small part of the axis."""
_SERVERS = between(1, 1000, whole=True)
_PHASES = between(1, 100, whole=True)


@dataclass(frozen=True)
class _Figure:
    """One chart for each panel, and in it one curve for each value in `curves`."""

    number: int
    title: str
    lesson: str
    panels: Sequence[float]
    curves: Sequence[float | str]
    """Text stands for a curve that has no parameter."""
    calls: Sequence[str]
    """For each curve, or one for all: with {panel}, {curve} and {load}."""
    by_servers: bool = True
    """Panels differ in servers and curves in limit. If not, panels in limit, curves in law."""


def _by_limit(
    number: int, title: str, lesson: str, model: str, servers: Sequence[int], *limits: float
) -> _Figure:
    call = f"P_SERVICE_{model}({{load}},{{panel}},{{curve}})"
    return _Figure(number, title, lesson, servers, limits, [call] * len(limits))


def _by_law(number: int, title: str, lesson: str, hold: str) -> _Figure:
    calls = [f"P_SERVICE_MEK1{hold}({{load}},{{curve}},{{panel}})"] * 3
    calls.append(f"P_SERVICE_MD1{hold}({{load}},{{panel}})")
    return _Figure(number, title, lesson, (0.5, 1, 2, 4), (1, 2, 4, "fixed"), calls, False)


def _by_access(number: int, title: str, limits: Sequence[float], aware: str, hold: str) -> _Figure:
    lesson = "Customers who join only if they can finish waste no service, so more are served."
    calls = [f"P_SERVICE_{aware}({{load}},{{panel}})", f"P_SERVICE_{hold}{{panel}})"]
    return _Figure(
        number, title, lesson, limits, ("restricted access", "limited holding"), calls, False
    )


_FIGURES = (
    _by_limit(
        3,
        "Fixed limit on the wait",
        "At T = 0 this is Erlang's loss formula. With a long"
        " limit, all are served until the servers are full.",
        "DET",
        (1, 4),
        0,
        1,
        10,
    ),
    _by_limit(
        4,
        "Fixed limit on wait plus service",
        "Even at no load, those whose service outlasts the limit are lost.",
        "DETHOLD",
        (1, 2, 3, 4),
        0.5,
        1,
        2,
        10,
    ),
    _by_limit(
        5,
        "Exponential limit on the wait",
        "A random limit loses more customers than a fixed one of the same mean.",
        "EXPWAIT",
        (1, 4),
        0.5,
        1,
        10,
    ),
    _by_limit(
        6,
        "Exponential limit on wait plus service",
        "At no load the share served is T / (1 + T).",
        "EXPHOLD",
        (1, 4),
        0.5,
        1,
        10,
    ),
    _by_law(
        7, "Erlang or fixed service, limit on the wait", "The law of service matters little.", ""
    ),
    _by_law(
        8,
        "Erlang or fixed service, limit on wait plus service",
        "The law of service matters much. Fixed service can never finish if T is below 1.",
        "HOLD",
    ),
    _by_access(
        9, "Restricted access, exponential service", (0.5, 1, 2, 4), "AWARE", "DETHOLD({load},1,"
    ),
    _by_access(10, "Restricted access, fixed service", (1, 2, 4), "MD1AWARE", "MD1HOLD({load},"),
)

_CONTENTS = {
    1: "Random arrivals come in clusters",
    2: "No waiting room (Erlang B)",
    **{figure.number: figure.title for figure in _FIGURES},
}
_SECTIONS = {1: 2, 2: 2, 3: 2, 4: 2, 5: 3, 6: 4, 7: 5, 8: 5, 9: 6, 10: 6}
_CORRECTIONS = {
    4: "Appendix A has three misprints: the general sum lacks a factor in each term, the case"
    " r = n + 1 has a binomial for a fraction, and the last line has π for π₀φ. With c = 3,"
    " T = 1 and a load of 2.5, the last line as printed gives 66.0% served, and the truth is"
    " 60.4%.",
    7: "Section 5 has W(0) = 1 − rW(τ), where it needs the value just below τ. With k = 2, T = 2"
    " and a load of 0.8, the chance of an empty system is 32.3%, not 20%.",
    8: "Section 5 has W(0) = 1/W(τ), which holds only before W is scaled, and calls U the law of"
    " unfinished work, where it is that of wait plus service. It also says that at low loads the"
    " share rises with k if T is above 1. That fails for small k with T just above 1.",
}
"""Where a figure rests on a formula that is wrong as printed."""

_LIMIT = "limit,mean_service)"
_MODELS = (
    ("No waiting room", "any", "1-ERLANG_LOSS(load,servers)"),
    ("Fixed limit on the wait", "exponential", f"P_SERVICE_DET(load,servers,{_LIMIT}"),
    ("Fixed limit on wait plus service", "exponential", f"P_SERVICE_DETHOLD(load,servers,{_LIMIT}"),
    ("Exponential limit on the wait", "exponential", f"P_SERVICE_EXPWAIT(load,servers,{_LIMIT}"),
    (
        "Exponential limit on wait plus service",
        "exponential",
        f"P_SERVICE_EXPHOLD(load,servers,{_LIMIT}",
    ),
)
_STABLE_MODELS = (
    ("Nobody leaves: share served at once", "exponential", "1-ERLANG_DELAY(load,servers)"),
    (
        "Fixed limit on the wait (approximate)",
        "given cv",
        f"P_SERVICE_BOOTS(load,servers,cv,{_LIMIT}",
    ),
)
_ONE_SERVER_MODELS = (
    ("Fixed limit on the wait", "Erlang", f"P_SERVICE_MEK1(own_load,phases,{_LIMIT}"),
    ("Fixed limit on the wait", "fixed", f"P_SERVICE_MD1(own_load,{_LIMIT}"),
    (
        "Fixed limit on the wait (approximate)",
        "given cv",
        f"P_SERVICE_TWOMOMENT(own_load,cv,{_LIMIT}",
    ),
    ("Fixed limit on wait plus service", "Erlang", f"P_SERVICE_MEK1HOLD(own_load,phases,{_LIMIT}"),
    ("Fixed limit on wait plus service", "fixed", f"P_SERVICE_MD1HOLD(own_load,{_LIMIT}"),
    ("Restricted access", "exponential", f"P_SERVICE_AWARE(own_load,{_LIMIT}"),
    ("Restricted access", "fixed", f"P_SERVICE_MD1AWARE(own_load,{_LIMIT}"),
)


def fill(book: Book) -> None:
    about(
        book,
        purpose="The ten figures of Bocquet's report on queues where customers give up, redrawn"
        " with live formulas, and a calculator that sets all its models side by side.",
        steps=[
            "The sheet Contents lists the figures, with their sections in the report.",
            "On the sheet Calculator, type one case and compare the models.",
            "On a figure's sheet, change the boxed parameters, and the curves follow.",
        ],
        assumptions=[
            "Arrivals are random (Poisson), the queue is in its steady state, and customers are"
            " served in order of arrival.",
            "Load is arrival rate × mean service time. In the figures c is the number of"
            " servers, T the limit in mean service times, and k the number of Erlang phases.",
            "Where the report's text gives no parameter values for a figure, these are our own.",
            "Figures 4, 7 and 8 correct misprints, and say so. We read a scan of the report, which"
            " may itself be the cause of some.",
        ],
        source="S. Bocquet, Queueing Theory with Reneging, DSTO-TR-1772, 2005.",
        left_out=["The exact result for gamma service, beside the approximations."],
    )
    _contents(book)
    _calculator(book)
    _arrivals(book)
    _erlang_loss(book)
    for figure in _FIGURES:
        _panels(book, figure)


def _contents(book: Book) -> None:
    sheet = book.sheet(
        "Contents", "Contents", "Click a name to go to its sheet.", widths=(14, 54, 12, 22)
    )
    names = ["Calculator", *(f"Figure {number}" for number in _CONTENTS)]
    notes = ["Misprint corrected" * (number in _CORRECTIONS) for number in _CONTENTS]
    table = sheet.table(
        "contents",
        Column("Sheet", values=names, align="left"),
        Column("Shows", values=["One case in every model", *_CONTENTS.values()], align="left"),
        Column("Section of the report", values=["2 to 6", *_SECTIONS.values()], align="center"),
        Column("Note", values=["", *notes], align="left"),
    )
    for row, name in enumerate(names, table.top + 1):
        sheet.worksheet.write_url(row, 0, f"internal:'{name}'!A1", sheet.look("link"), name)


def _figure_sheet(book: Book, number: int, lesson: str, widths: Sequence[float]) -> Sheet:
    """A figure's sheet, opened with its lesson, its place in the report and any correction."""
    name = f"Figure {number}"
    introduction = f"{lesson} See section {_SECTIONS[number]} of the report."
    sheet = book.sheet(name, f"{name}. {_CONTENTS[number]}", introduction, widths=widths)
    if number in _CORRECTIONS:
        sheet.text(f"Corrected here: {_CORRECTIONS[number]}")
    return sheet


def _calculator(book: Book) -> None:
    sheet = book.sheet(
        "Calculator",
        "One case in every model",
        "Use any one unit of time throughout.",
        widths=(40, 14, 18, 28, 14),
    )
    wait, stay = (percent(f"INDEX(shared_queue_served,{row})") for row in (2, 3))
    sheet.sentence(
        f"{wait} are served if a fixed limit is on the wait, or {stay} if it includes the service.",
        needs="INDEX(shared_queue_served,2)",
    )
    sheet.heading("Inputs")
    sheet.input("arrival_rate", "Arrivals", 0.8, "a unit of time", at_least(0))
    sheet.input("mean_service", "Mean service time", 2, "units of time", above(0))
    sheet.input("limit", "Time limit, or its mean", 4, "units of time", at_least(0))
    sheet.input("servers", "Servers", 2, "servers", _SERVERS)
    sheet.input("phases", "Phases of Erlang service", 4, "phases", _PHASES)
    note = "The approximations hold up to 1."
    sheet.input("cv", "Spread of service time (cv)", 0.5, "sd / mean", between(0, 10), note=note)
    sheet.input(
        "max_loss", "Loss allowed in a buffer", 0.001, "of messages", between(1e-9, 0.1), "0.0##%"
    )
    sheet.heading("Workings")
    sheet.result("load", "Offered load", "=arrival_rate*mean_service", "erlangs", DECIMAL)
    sheet.result("own_load", "Load on each server", "=load/servers", "erlangs", DECIMAL)
    sheet.status(
        ("ISNUMBER(own_load)", "an input is not valid."),
        ("own_load<1", "in overload, the models that need a load below capacity have no answer."),
        ("cv<=1", "the approximations do not hold for a cv above 1, so they are not shown."),
        ("buffer>1", "the buffer's approximation holds only above one message."),
        name="status",
    )
    for name, heading, models in (
        ("shared_queue", "One queue for all servers", _MODELS + _STABLE_MODELS),
        (
            "own_queues",
            "A queue for each server, with an equal share of arrivals",
            _ONE_SERVER_MODELS,
        ),
    ):
        sheet.heading(heading)
        sheet.table(
            name,
            Column("Model", values=[model[0] for model in models], align="left"),
            Column(
                "Served",
                formulas=[_guarded(model) for model in models],
                format="0.00%",
                name=f"{name}_served",
            ),
            Column("Service law", values=[model[1] for model in models], align="center"),
            Column(
                "Function",
                values=[m[2].removeprefix("1-").split("(")[0] for m in models],
                align="left",
            ),
        )
    sheet.gap()
    if not book.portable:
        service = 'QUEUE_LAW("gamma",mean_service,cv*mean_service)'
        queue = f'arrival_rate/servers,{service},QUEUE_LAW("fixed",limit),1,"wait",0,"exact"'
        sheet.result(
            "gamma_served",
            "Fixed limit on the wait (exact)",
            f'=RENEGE_QUEUE("p_service",{queue})',
            "served",
            "0.00%",
            note="For gamma service of the given cv.",
        )
    size = f'=IF(own_load<1,{_in_range("BUFFER_SIZE(own_load,cv,max_loss)")},"overload")'
    sheet.result("buffer", "Buffer for each server (approximate)", size, "mean messages", "0.0")


def _in_range(approximation: str) -> str:
    """Above a cv of 1 the approximations extrapolate, and can be out by half of all arrivals."""
    return f'IF(cv<=1,{approximation},"cv too high")'


def _guarded(model: tuple[str, str, str]) -> str:
    _, law, call = model
    if law == "given cv":
        call = _in_range(call)
    return f'=IF(own_load<1,{call},"overload")' if model in _STABLE_MODELS else f"={call}"


def _arrivals(book: Book) -> None:
    sheet = _figure_sheet(
        book,
        1,
        "Each point is one arrival of a Poisson stream. The random numbers are fixed.",
        widths=(20, 18, 18, 18, 18, 14),
    )
    sheet.heading("Parameter")
    sheet.input("stream_rate", "Arrivals", 1, "a unit of time", above(0))
    spot = sheet.reserve(12)
    draws = np.random.Generator(np.random.PCG64(1772)).integers(1, 10_000, 50) / 10_000
    table = sheet.table(
        "stream",
        Column("Arrival", values=range(1, len(draws) + 1)),
        Column("Random number", values=draws, format=PROBABILITY, rule=between(1e-9, 1)),
        Column("Gap", formula="=-LN([Random number])/stream_rate", format=DECIMAL),
        Column("Time", first="=[Gap]", formula="=[^Time]+[Gap]", format=DECIMAL),
        Column("Height in chart", values=[1] * len(draws)),
    )
    points = table.series("Time", "Height in chart", draw="points", dash=4)
    description = "Fifty arrivals on a line of time, in bunches with long gaps between."
    y_axis = Axis("Arrivals", ";;;", low=0, high=2, step=1)
    sheet.chart(spot, Chart("Poisson arrivals", description, Axis("Time", low=0), y_axis, points))


def _load(key: str, highest: str, points: int = _POINTS) -> Column:
    step = f"=[^{key}]+{highest}/{points - 1}"
    return Column("Load (erlangs)", key=key, first=0, formula=step, format=DECIMAL)


def _chart(title: str, series: Sequence[Series], points: int = _POINTS) -> Chart:
    """The loads are categories, so that the axis ends with them when the user changes them."""
    return Chart(
        title,
        "The share of customers served falls as the load rises. The values are in the table below.",
        Axis("Load (erlangs)", "0.0#", step=(points - 1) // 6),
        Axis("Share served", "0%", low=0, high=1, step=0.2),
        series,
        categories=True,
        edge_to_edge=True,
    )


def _erlang_loss(book: Book) -> None:
    sheet = _figure_sheet(
        book,
        2,
        "Whoever finds every server busy is lost.",
        widths=(26, 16, 16, 16, 16, 14),
    )
    sheet.heading("Parameters")
    servers = sheet.input_row("Servers, c", (1, 2, 4, 8), _SERVERS)
    highest = sheet.input(None, "Highest load", 12, "erlangs", above(0))
    spot = sheet.reserve()
    curves = (
        Column(f'="c = "&{c}', spill=f"=1-ERLANG_LOSS([load],{c})", format=PERCENT) for c in servers
    )
    load = _load("load", highest, _FINE_POINTS)
    table = sheet.table("figure_2", load, *curves, rows=_FINE_POINTS)
    sheet.chart(spot, _chart("No waiting room", table.series("load"), _FINE_POINTS))


def _panels(book: Book, figure: _Figure) -> None:
    sheet = _figure_sheet(book, figure.number, figure.lesson, widths=(35, *[19] * 6))
    limits = "Limit T, in mean service times"
    numbers = [curve for curve in figure.curves if not isinstance(curve, str)]
    sheet.heading("Parameters")
    if figure.by_servers:
        panels = sheet.input_row("Servers c, one chart each", figure.panels, _SERVERS)
        cells = sheet.input_row(limits, numbers, at_least(0))
    else:
        panels = sheet.input_row(limits, figure.panels, at_least(0))
        cells = sheet.input_row("Erlang phases k", numbers, _PHASES) if numbers else []
    highest = sheet.input(None, "Highest load", 3, "erlangs a server", above(0))
    spots = [sheet.reserve(16) for _ in panels[::2]]
    symbols = ("c", "T") if figure.by_servers else ("T", "k")
    charts = []
    for place, panel in enumerate(panels, 1):
        columns = [_load("load", f"{highest}*{panel}" if figure.by_servers else highest)]
        for at, (curve, call) in enumerate(zip(figure.curves, figure.calls, strict=True)):
            cell = "" if isinstance(curve, str) else cells[at]
            header = f'="{symbols[1]} = "&{cell}' if cell else str(curve).capitalize()
            formula = "=" + call.format(load="[load]", panel=panel, curve=cell)
            columns.append(Column(header, spill=formula, format=PERCENT))
        sheet.heading(f'="{symbols[0]} = "&{panel}')
        title = "=" + sheet.reference(sheet.row - 1, 0)
        table = sheet.table(f"figure_{figure.number}_chart_{place}", *columns, rows=_POINTS)
        charts.append(_chart(title, table.series("load")))
    for row, spot in enumerate(spots):
        sheet.chart(spot, *charts[2 * row : 2 * row + 2])


TEMPLATE = Template("report", "Queueing theory with reneging: the report", fill, has_portable=True)
