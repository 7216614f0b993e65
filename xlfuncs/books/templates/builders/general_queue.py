"""Any laws of arrivals, service and patience, exact beside simulated."""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Template,
    about,
    above,
    at_least,
    between,
    measure_row,
    method_note,
    one_of,
)
from xlfuncs.books.templates.decisions import Decision, Rough, add_costs, add_uncertainty, advice
from xlfuncs.queueing.laws import MEASURES, RULES
from xlfuncs.queueing.laws.measures import measures_of

_FAMILIES = ("exp", "fixed", "gamma", "lognormal", "weibull", "hyperexp")
_QUEUE = "arrivals,service,patience,servers,rule"
_NEEDED = 'IFNA(SERVERS_NEEDED("p_loss",loss_target,arrivals,service,patience,rule),"none")'
_POINTS = 13
_TIMES = {"gap": "Gap between arrivals", "service": "Service time", "patience": "Patience"}
_SHAPES = {
    "Fixed": '"fixed",patience_mean',
    "Erlang-4": '"erlang",patience_mean,4',
    "Uniform": '"uniform",0,2*patience_mean',
    "Exponential": '"exp",patience_mean',
    "Hyperexp, cv 2": '"hyperexp",patience_mean,2*patience_mean',
}


def fill(book: Book) -> None:
    about(
        book,
        purpose="Describe the arrivals, service and patience, and see what share of customers is"
        " lost, how long they wait, and how sure those numbers are.",
        steps=[
            "On the sheet Queue, type each mean, and pick how it varies.",
            "Uncertainty shows how sure you can be, if your inputs are only roughly known.",
            "Cost finds the cheapest number of servers, if you can price a loss.",
            "Measures shows every measure with its method, and a simulation beside it.",
            "Waiting shows the waiting-time curve, and Patience shape how much the shape matters.",
        ],
        assumptions=[
            "The queue is in its steady state, has unlimited room, and serves in order of arrival.",
            "Gaps, service times and patience times are independent, and in one unit of time.",
            "If no exact method applies, the best result is itself simulated. Then a change takes"
            " some seconds, and a measure that rests on too few events shows #NUM!.",
        ],
        source="F. Baccelli, P. Boyer and G. Hebuterne, Single-server queues with impatient"
        " customers, 1984.",
    )
    _queue(book)
    _decisions(book)
    _measures(book)
    _waiting(book)
    _shapes(book)


def _law_inputs(sheet: Sheet, name: str, noun: str, family: str, mean: float, sd: float) -> None:
    sheet.input(f"{name}_family", f"How {noun} vary", family, "", one_of(*_FAMILIES))
    sheet.input(f"{name}_mean", "    mean", mean, "minutes", above(0))
    note = "Not used by exp and fixed."
    sheet.input(f"{name}_sd", "    standard deviation", sd, "minutes", at_least(0), note=note)


def _law(name: str, rest: str = "") -> str:
    """In terms of the cv, so that a mean that is varied takes its standard deviation with it."""
    second = f'IF(OR({name}_family="exp",{name}_family="fixed"),"",{name}_cv*{name}_mean)'
    return f"QUEUE_LAW({name}_family,{name}_mean,{second}{rest})"


_LAWS = {
    "arrivals": _law("gap"),
    "service": _law("service"),
    "patience": _law("patience", ",never_leave"),
}


def _queue(book: Book) -> None:
    sheet = book.sheet(
        "Queue", "What share of customers gives up?", widths=(32, 24, 14, 18, 18, 18)
    )
    goal = "keep the loss under {100*loss_target}%"
    sheet.sentence(
        advice("server", "fewest_servers", goal),
        needs="fewest_servers",
        otherwise=f"No number of servers was found to {goal}.",
    )
    sheet.heading("Inputs")
    _law_inputs(sheet, "gap", "gaps between arrivals", "exp", 0.5, 0.5)
    _law_inputs(sheet, "service", "service times", "exp", 5, 5)
    _law_inputs(sheet, "patience", "times to give up", "lognormal", 4, 3)
    sheet.input(
        "never_leave",
        "    share who never leave",
        0,
        "of customers",
        between(0, 1, percent=True),
        PERCENT,
    )
    sheet.input("servers", "Servers", 10, "servers", between(1, 10_000, whole=True))
    note = "wait: patience ends when service starts. hold: it runs on. aware: nobody joins in vain."
    sheet.input("rule", "Rule", "wait", "", one_of(*RULES), note=note)
    sheet.input("in_time", "A wait is in time up to", 1, "minutes", at_least(0))
    share = between(0.0001, 0.99, percent=True)
    sheet.input("loss_target", "Most that may be lost", 0.1, "of customers", share, PERCENT)

    sheet.heading("Answer")
    for name, label, measure, unit, form in (
        ("lost", "Lost", "p_loss", "of customers", PERCENT),
        ("served_in_time", "Served in time", "service_level", "of customers", PERCENT),
        ("mean_wait", "Mean wait", "mean_wait", "minutes", DECIMAL),
    ):
        value, error, method = measure_row(measure, "best")
        note = method_note(method, error, share=form == PERCENT)
        sheet.result(name, label, f"={value}", unit, form, note=note, answer=True)
    sheet.result("fewest_servers", "Servers needed for that loss", f"={_NEEDED}", "servers")
    sheet.status(
        (
            "AND(ISTEXT(arrivals),ISTEXT(service),ISTEXT(patience))",
            "a time is not valid. hyperexp needs a standard deviation above its mean.",
        ),
        ("load*never_leave<servers", "the servers cannot keep up with those who never leave."),
        ("COUNT(lost,served_in_time,mean_wait)=3", "a measure has no value: see Measures."),
        name="status",
    )

    sheet.heading("Workings")
    for name, law in _LAWS.items():
        sheet.result(name, name.capitalize(), f"={law}")
    sheet.result("load", "Offered load", "=service_mean/gap_mean", "erlangs", DECIMAL)
    for name, noun in _TIMES.items():
        sheet.result(f"{name}_cv", f"{noun}: sd / mean", f"={name}_sd/{name}_mean", "", DECIMAL)


def _decisions(book: Book) -> None:
    """Servers that cannot keep up count as losing everyone."""
    loss = f'IF(never_leave*service_mean/gap_mean<servers,1-RENEGE_QUEUE("p_service",{_QUEUE}),1)'
    decision = Decision("server", loss, "Customers lost")
    even = (
        f'IF({n}_family="exp",FALSE,OR({n}_family="fixed",{n}_cv<0.3))' for n in ("gap", "service")
    )
    add_uncertainty(
        book,
        decision,
        [Rough(f"{name}_mean", f"{noun} (minutes)", above(0)) for name, noun in _TIMES.items()],
        laws=_LAWS,
        arrivals="arrivals",
        needed=_NEEDED,
        is_quick='AND(gap_family="exp",service_family="exp",rule="wait")',
        is_slow=f"OR({','.join(even)})",
    )
    add_costs(book, decision, hourly="60/gap_mean", fewest="INT(never_leave*load)+1")


def _measures(book: Book) -> None:
    sheet = book.sheet(
        "Measures",
        "Every measure, exact and simulated",
        "A simulated value lies within its error of the true one 19 times in 20.",
        widths=(19, 10, 10, 32, 10, 10, 68),
    )
    names = measures_of(2, 1.0)
    sheet.gap()
    sheet.constant(sheet.row, 1, "By the best method", sheet.look("status"))
    sheet.constant(sheet.take(), 4, "By simulation", sheet.look("status"))
    formats = {"measure": "General", "value": "0.0000", "error": "0.0E+00", "method": "General"}
    formula = f'=RENEGE_QUEUE("all",{_QUEUE},in_time)'
    top = sheet.spill("best", formula, len(names), formats, text=("measure", "method")).top
    simulated = f'QUEUE_SIMULATE("all",{_QUEUE},in_time)'
    for column, place, key in ((4, 2, "value"), (5, 3, "error")):
        body, header = sheet.look("body", formats[key]), sheet.look("header", align="right")
        sheet.array(top, column, f"=INDEX({simulated},0,{place})", len(names) + 1, [body], [header])
    sheet.constant(top, 6, "meaning", sheet.look("header", align="indented"))
    for row, name in enumerate(names, top + 1):
        sheet.constant(row, 6, _meaning(name), sheet.look("body", align="indented"))
    for name in measures_of(1, 1.0)[len(names) :]:  # the rows that spill for one server
        meaning = f'=IF(servers=1,"{_meaning(name)}","")'
        sheet.formula(sheet.take(), 6, meaning, sheet.look("text", align="indented"))


def _meaning(name: str) -> str:
    measure = MEASURES[name]
    return measure.meaning + " (minutes)" * (measure.unit == "time")


def _waiting(book: Book) -> None:
    sheet = book.sheet("Waiting", "How long is the wait?", widths=(26, 24, 24, 14))
    sheet.heading("Input")
    sheet.input("longest_wait", "Longest wait to show", 6, "minutes", above(0))
    spot = sheet.reserve()
    curves = {"Served within x": "service_level", "Would wait at most x": "offered_wait_cdf"}
    table = sheet.table(
        "waiting",
        Column(
            "x (minutes)",
            key="x",
            first=0,
            formula=f"=[^x]+longest_wait/{_POINTS - 1}",
            format=DECIMAL,
        ),
        *(
            Column(title, spill=f'=RENEGE_QUEUE("{m}",{_QUEUE},[x])', format=PERCENT)
            for title, m in curves.items()
        ),
        rows=_POINTS,
    )
    description = "The share served within x levels off below 100%, because some give up."
    y = Axis("Share of customers", "0%", low=0, high=1, step=0.2)
    x, series = Axis("x (minutes)", "0.0#", step=2), table.series("x")
    sheet.chart(
        spot, Chart("Waiting time", description, x, y, series, categories=True, edge_to_edge=True)
    )


def _shapes(book: Book) -> None:
    sheet = book.sheet(
        "Patience shape",
        "The same mean patience, but different losses",
        "The servers, the service times and the mean patience are yours. Arrivals are Poisson, and"
        " the rule is wait. What counts most is how many leave early.",
        widths=(18, 16, 16, 16, 16, 16),
    )
    spot = sheet.reserve()
    loss = '=RENEGE_QUEUE("p_loss",[load]*servers/service_mean,service,QUEUE_LAW({}),servers)'
    table = sheet.table(
        "by_shape",
        Column(
            "Load per server", key="load", values=[n / 20 for n in range(12, 27, 2)], format="0.00"
        ),
        *(Column(shape, spill=loss.format(law), format=PERCENT) for shape, law in _SHAPES.items()),
    )
    description = "Near full load, a fixed patience loses far fewer than an exponential one."
    x = Axis("Load per server (erlangs)", low=0.6, high=1.3, step=0.1)
    sheet.chart(
        spot,
        Chart(
            "Loss by shape of patience",
            description,
            x,
            Axis("Share lost", "0%", low=0),
            table.series("load"),
        ),
    )


TEMPLATE = Template("general-queue", "Any queue with impatient customers", fill)
