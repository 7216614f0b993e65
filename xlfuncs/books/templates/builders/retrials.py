"""How often does a caller redial? Then the two figures of Farahmand and Smith."""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    PROBABILITY,
    Axis,
    Book,
    Chart,
    Column,
    Series,
    Template,
    about,
    above,
    at_least,
    between,
    one_of,
)

_TOP = 50
"""The largest orbit that the figures show."""
_SHARES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.84, 0.88, 0.9, 0.92, 0.94, 0.96)
"""Of the way to the boundary of stability: closer together where a curve steepens."""


def fill(book: Book) -> None:
    about(
        book,
        purpose="One line has no waiting room, so callers who find it engaged dial again. How often"
        " does a caller dial, and how long does getting through take? The paper's two figures"
        " follow, with live formulas.",
        steps=[
            "On the sheet Redials, type your own values in the boxed cells.",
            "Read the attempts and the wait, and check the status.",
            "See in the charts what callers gain by redialling sooner.",
        ],
        assumptions=[
            "New calls come at random (Poisson) at a steady rate, and their lengths follow a gamma"
            " law. Nobody gives up.",
            "Callers who are waiting to redial form the orbit. The pause before a redial is"
            " exponential. Under the fixed policy each caller redials after the pause given; under"
            " the discouraged policy the whole orbit makes just one attempt in that time.",
            "After each call, the caller rejoins the orbit with the same chance.",
            "Equation (2.11) of the paper has a misprint, which is corrected here.",
        ],
        source="K. Farahmand and N. H. Smith, Retrial queues with recurrent demand option, 1996.",
    )
    _redials(book)
    _figure(book, 1, "fixed", "1")
    _figure(book, 2, "discouraged", "{retry}/({rate}+{retry})")


def _call(measure: str, retry_rate: str = "retry_rate", x: str = "") -> str:
    return f'=RETRIAL_QUEUE("{measure}",arrival_rate,call_law,{retry_rate},p_return,policy{x})'


def _redials(book: Book) -> None:
    sheet = book.sheet("Redials", "How often does a caller dial?", widths=(36, 16, 18, 16, 16, 16))
    sheet.sentence(
        "On average a caller dials {ROUND(attempts,2)} times, and spends {ROUND(wait,1)} minutes"
        " waiting to redial.",
        needs="attempts",
    )
    sheet.heading("Inputs")
    sheet.input("calls", "New calls", 10, "an hour", at_least(0))
    sheet.input("call_length", "Mean length of a call", 3, "minutes", above(0))
    sheet.input("call_sd", "Its standard deviation", 2, "minutes", at_least(0))
    sheet.input("pause", "Mean pause before a redial", 2, "minutes", above(0))
    share = between(0, 0.999, percent=True)
    sheet.input("p_return", "Call again after being served", 0.1, "of calls", share, PERCENT)
    note = "discouraged: the more who wait, the less each tries."
    sheet.input("policy", "Policy", "fixed", "", one_of("fixed", "discouraged"), note=note)

    sheet.heading("Answer")
    note = "The first attempt and any repeat calls included."
    sheet.result(
        "attempts", "Attempts", _call("attempts"), "per new caller", DECIMAL, note=note, answer=True
    )
    wait = _call("mean_wait")
    sheet.result("wait", "Time spent waiting to redial", wait, "minutes", DECIMAL, answer=True)
    sheet.result("engaged", "Line engaged", _call("p_busy"), "of the time", PERCENT)
    sheet.result(None, "Callers waiting to redial", _call("mean_orbit"), "on average", DECIMAL)
    sheet.status(
        ("ISTEXT(call_law)", "the length of a call or its standard deviation is not valid."),
        ("ISNUMBER(demand+retry_rate)", "an input is not valid."),
        ("demand<1", "the line cannot carry this demand, so the orbit grows without end."),
        ("ISNUMBER(attempts)", "redials are too slow for this demand, or an input is not valid."),
        name="status",
    )

    sheet.heading("Workings")
    sheet.result("arrival_rate", "New calls", "=calls/60", "a minute", PROBABILITY)
    sheet.result("retry_rate", "Redials", "=1/pause", "a minute", PROBABILITY)
    sheet.result("call_law", "Law of call lengths", '=QUEUE_LAW("gamma",call_length,call_sd)')
    demand = "=arrival_rate*call_length/(1-p_return)"
    sheet.result("demand", "Demand, with repeat calls", demand, "erlangs", DECIMAL)

    sheet.heading("If callers redial sooner")
    spot = sheet.reserve(16)
    pauses = sheet.table(
        "by_pause",
        Column(
            "Pause (minutes)", key="pause", first="=pause", formula="=0.7*[^pause]", format=DECIMAL
        ),
        Column("Attempts", spill=_call("attempts", "1/[pause]"), format=DECIMAL),
        Column("Wait (minutes)", spill=_call("mean_wait", "1/[pause]"), format=DECIMAL),
        rows=7,
    )
    sheet.heading("How many are waiting to redial?")
    orbit = sheet.table(
        "by_orbit",
        Column("Callers", values=range(11)),
        Column("Share of time", spill=_call("orbit_pmf", x=",[Callers]"), format=PERCENT),
    )
    sheet.chart(
        spot,
        Chart(
            "Redialling sooner",
            "As the pause shortens, the wait falls a little and the attempts rise steeply.",
            Axis("Mean pause before a redial (minutes)", low=0),
            Axis("Attempts, or minutes", low=0),
            pauses.series("pause", draw="both"),
        ),
        Chart(
            "Size of the orbit",
            "The share of time for which each number of callers is waiting to redial.",
            Axis("Callers waiting to redial"),
            Axis("Share of time", "0%", low=0),
            orbit.series("Callers", draw="bars"),
        ),
    )


def _figure(book: Book, number: int, policy: str, capacity: str) -> None:
    """`capacity` is the most that p + λt may be."""
    sheet = book.sheet(
        f"Figure {number}",
        f"Figure {number}. Mean orbit with {policy} retries",
        "The orbit grows without end as the chance of returning, p, nears its limit.",
        widths=(32, 18, 18, 18, 18),
    )
    sheet.heading("Parameters")
    rate = sheet.input(None, "Arrival rate, λ", 1, "a unit of time", above(0))
    retry = sheet.input(None, "Retry rate, ξ", 1, "a unit of time", above(0))
    sd = sheet.input(None, "Standard deviation of service", 1, "units of time", at_least(0))
    means = sheet.input_row("Mean service time, t", (1 / 3, 1 / 6), above(0), PROBABILITY)
    sheet.heading("Workings")
    most = capacity.format(rate=rate, retry=retry)
    limits = [
        sheet.result(None, f"Limit of p, curve {i}", f"={most}-{rate}*{mean}", "", PROBABILITY)
        for i, mean in enumerate(means, 1)
    ]
    sheet.status(
        (f"ISNUMBER({'+'.join(limits)})", "an input is not valid."),
        (f"MIN({','.join(limits)})>0", "a curve has no steady state even at p = 0."),
    )
    spot = sheet.reserve()
    columns = [Column("Share of the limit", key="share", values=_SHARES, format="0%")]
    for i, (mean, limit) in enumerate(zip(means, limits, strict=True), 1):
        law = f'QUEUE_LAW("gamma",{mean},{sd})'
        orbit = f'=RETRIAL_QUEUE("mean_orbit",{rate},{law},{retry},[p{i}],"{policy}")'
        columns += [
            Column(f"p, curve {i}", key=f"p{i}", formula=f"=[share]*{limit}", format=PROBABILITY),
            Column(f'="Orbit, t = "&ROUND({mean},3)', key=f"orbit{i}", spill=orbit, format=DECIMAL),
        ]
    table = sheet.table(f"figure_{number}", *columns)
    ends = sheet.table(
        f"figure_{number}_limits",
        Column("Height in chart", values=(0, _TOP)),
        *(
            Column(f"Limit, curve {i}", formula=f"={limit}", format=PROBABILITY)
            for i, limit in enumerate(limits, 1)
        ),
    )
    series = [table.curve(f"p{i}", f"orbit{i}", dash=i - 1) for i in (1, 2)] + [
        Series(ends.header(key), ends.column(key), ends.column(ends.keys[0]), colour=i, dash=2)
        for i, key in enumerate(ends.keys[1:])
    ]
    sheet.chart(
        spot,
        Chart(
            f"{policy.capitalize()} retries",
            "The mean orbit rises ever more steeply as p nears the limit of each curve.",
            Axis("Chance of returning after service, p", low=0),
            Axis("Mean orbit (callers)", low=0, high=_TOP),
            series,
        ),
    )


TEMPLATE = Template("retrials", "Callers who redial", fill)
