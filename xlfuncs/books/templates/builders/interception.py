"""Targets cross a zone in a fixed time. How many leak, and how many channels stop that?"""

from xlfuncs.books.templates import (
    DECIMAL,
    WHOLE,
    Axis,
    Book,
    Chart,
    Column,
    Series,
    Sheet,
    Table,
    Template,
    about,
    above,
    at_least,
    between,
    is_simulated,
    measure_row,
    method_note,
    one_of,
)
from xlfuncs.books.templates.builders.interception_burst import add_burst
from xlfuncs.books.templates.decisions import Decision, Rough, add_costs, add_uncertainty, advice

_LEAK = "0.000%"
_ROWS = 25
_LOWEST_DRAWN = 1e-4
_SEARCHED = 1000
"""Channels that the portable version tries, one by one."""

_MODELS = {
    "Fixed time to start": "P_SERVICE_DET(load,{n},time_to_start,time_to_engage)",
    "Exponential time to start": "P_SERVICE_EXPWAIT(load,{n},time_to_start,time_to_engage)",
    "No waiting (Erlang B)": "(1-ERLANG_LOSS(load,{n}))",
}
_FIXED = 'QUEUE_LAW("fixed",time_to_start)'
_PATIENCE = dict(zip(_MODELS, (_FIXED, "time_to_start", "0"), strict=True))
_SEARCH_NOTE = f'=IF({is_simulated("leak_method")},"Simulated too, so approximate.","")'
_FURTHER_STEPS = (
    "Uncertainty shows how sure you can be, if your inputs are only roughly known.",
    "For one raid of a known size, go to the sheet Burst.",
)
_ALLOWED = "1-(1-leak_target)/success"
_SD = 'IF(OR(engage_family="exp",engage_family="fixed"),"",engage_cv*time_to_engage)'
_LAW = f"QUEUE_LAW(engage_family,time_to_engage,{_SD})"


def _leak(model: str, channels: str, book: Book) -> str:
    """Erlang's loss formula holds for any law of the time to engage."""
    engaged = _MODELS[model].format(n=channels)
    if not book.portable and _PATIENCE[model] != "0":
        engaged = f'RENEGE_QUEUE("p_service",target_rate,engage_law,{_PATIENCE[model]},{channels})'
    return f"1-success*{engaged}"


def _needed(model: str, book: Book) -> str:
    if book.portable:
        leaks = _leak(model, f"SEQUENCE({_SEARCHED})", book)
        search = f"MATCH(1,IF({leaks}<=leak_target,1,0),0)"
    else:
        service = "time_to_engage" if _PATIENCE[model] == "0" else "engage_law"
        search = f'SERVERS_NEEDED("p_loss",allowed,target_rate,{service},{_PATIENCE[model]})'
    return _if_possible(search)


def _if_possible(search: str) -> str:
    return f'=IF(allowed>0,IFNA({search},"none"),"none")'


def fill(book: Book) -> None:
    about(
        book,
        purpose="Targets cross a zone in a fixed time, and each channel engages one at a time."
        " What share leaks through, and how many channels hold the leak under a target?",
        steps=[
            "On the sheet Interception, type your own values in the boxed cells.",
            "Read the leak and the channels needed, and check the status.",
            "Compare with what two simpler models would have said.",
            "Cost finds the cheapest number of channels, if you can price a leaker.",
            *([] if book.portable else _FURTHER_STEPS),
        ],
        assumptions=[
            "On the sheet Interception, targets come as a sustained, random (Poisson) stream. In"
            " one short, dense raid the leak can be very different.",
            "A target leaks if its engagement has not started within the time to start, or if"
            " the engagement fails. There is no second shot.",
            "Channels are alike, ammunition never runs out, and targets are taken in order of"
            " arrival.",
            "Engagement times are exponential."
            if book.portable
            else "Engagement times that are fixed, or nearly so, may have to be simulated. Then a"
            " change takes some seconds.",
        ],
        source="S. Bocquet, Queueing Theory with Reneging, DSTO-TR-1772, 2005, section 2.",
        left_out=[
            "The sheet for one raid, which needs simulation, and that for uncertain inputs.",
            "Other laws of the time to engage than the exponential.",
            "The most targets that the channels can take, and the time to start they need.",
            f'Answers above {_SEARCHED:,} channels: there, Channels needed shows "none".',
        ],
    )
    sheet = book.sheet(
        "Interception",
        "How many targets leak through?",
        "For a sustained stream of targets, not one raid.",
        widths=(36, 14, 18, 20, 20, 18),
    )
    goal = "keep the leak under {100*leak_target}%"
    sheet.sentence(
        advice("channel", "channels_needed", goal, with_doubt=not book.portable),
        needs="channels_needed",
        otherwise=f"No number of channels was found to {goal}. The status below says why.",
    )
    _inputs(sheet, portable=book.portable)
    _answer(sheet, book)
    spot = sheet.reserve()
    _workings(sheet, portable=book.portable)
    _other_models(sheet, book)
    _decisions(book)
    if not book.portable:
        add_burst(book)
    sheet.chart(spot, _chart(book))


def _decisions(book: Book) -> None:
    queue = f"target_rate,engage_law,{_FIXED}"
    decision = Decision("channel", f'1-success*RENEGE_QUEUE("p_service",{queue},channels)', "Leak")
    if book.portable:
        decision = decision._replace(loss=_leak(next(iter(_MODELS)), "channels", book))
    else:
        search = f'SERVERS_NEEDED("p_loss",{_ALLOWED},{queue})'
        add_uncertainty(
            book,
            decision,
            [
                Rough("target_rate", "Targets a minute", at_least(0)),
                Rough("time_to_engage", "Minutes to engage", above(0)),
                Rough("time_to_start", "Minutes to start", at_least(0)),
                Rough("success", "Chance of success", between(0, 1), spread=0),
            ],
            laws={"engage_law": _LAW},
            arrivals="target_rate",
            needed=f'IF(success>1-leak_target,IFNA({search},"none"),"none")',
            is_quick='engage_family="exp"',
            is_slow='IF(engage_family="exp",FALSE,OR(engage_family="fixed",engage_cv<0.3))',
        )
    add_costs(book, decision, hourly="60*target_rate")


def _inputs(sheet: Sheet, *, portable: bool) -> None:
    share = between(0, 1, percent=True)
    sheet.heading("Inputs")
    sheet.input("target_rate", "Targets", 4, "a minute", at_least(0))
    sheet.input("time_to_engage", "Time to engage", 2, "minutes", above(0), note="On average.")
    if not portable:
        laws = one_of("exp", "fixed", "gamma", "lognormal")
        note = "exp: at random, often short. fixed: always the same."
        sheet.input("engage_family", "    how it varies", "exp", "", laws, note=note)
        note = "Standard deviation, for gamma and lognormal."
        sheet.input(
            "engage_cv", "    by how much", 0.5, "times the average", between(0, 3), note=note
        )
    late = "After this it is too late to begin."
    sheet.input("time_to_start", "Time to start", 1, "minutes", at_least(0), note=late)
    sheet.input("success", "Chance that an engagement succeeds", 1, "", share, "0.0%")
    sheet.input("channels", "Channels", 12, "channels", between(1, _SEARCHED, whole=True))
    sheet.input("leak_target", "Most leak allowed", 0.01, "of targets", share, "0.0#%")


def _answer(sheet: Sheet, book: Book) -> None:
    sheet.heading("Answer")
    leak, label = "=1-success*engaged", "Leak with these channels"
    note = "" if book.portable else method_note("leak_method", "leak_error")
    sheet.result("leak", label, leak, "of targets", _LEAK, note=note, answer=True)
    needed = _needed(next(iter(_MODELS)), book)
    note = "" if book.portable else _SEARCH_NOTE
    sheet.result(
        "channels_needed", "Channels needed", needed, "channels", WHOLE, note=note, answer=True
    )
    checks = [
        ("ISNUMBER(leak)", "the leak has no value. An input may not be valid."),
        ("allowed>0", "failed engagements alone use up the leak allowed."),
        ("ISNUMBER(channels_needed)", "no number of channels could be found."),
        ("leak<=leak_target", "these channels leak more than is allowed."),
    ]
    if not book.portable:
        most = _if_possible(f'MAX_ARRIVALS("p_loss",allowed,engage_law,{_FIXED},channels)')
        label = "Most targets for these channels"
        sheet.result("most_targets", label, most, "a minute", DECIMAL, note=note)
        time = _if_possible('TIME_NEEDED("p_loss",allowed,target_rate,engage_law,channels)')
        label = "Time to start that they need"
        sheet.result("start_needed", label, time, "minutes", DECIMAL, note=note)
        close = "the leak is within its ± of the most allowed, so it may be above."
        checks.append(("leak+leak_error<=leak_target", close))
    sheet.status(*checks, name="status")


def _workings(sheet: Sheet, *, portable: bool) -> None:
    sheet.heading("Workings")
    sheet.result("load", "Offered load", "=target_rate*time_to_engage", "erlangs", DECIMAL)
    if portable:
        engaged = "=" + next(iter(_MODELS.values())).format(n="channels")
        sheet.result("engaged", "Engaged in time", engaged, "of targets", _LEAK)
    else:
        sheet.words("engage_law", "How the time to engage varies", f"={_LAW}")
        table = f'RENEGE_QUEUE("all",target_rate,engage_law,{_FIXED},channels)'
        lost, error, method = measure_row("p_loss", table)
        sheet.result("engaged", "Engaged in time", f"=1-{lost}", "of targets", _LEAK)
        sheet.words("leak_method", "Method", f"={method}")
        sheet.result("leak_error", "Error of the leak, ±", f"=success*{error}", "of targets", _LEAK)
    allowed = f"=IF(success>0,{_ALLOWED},0)"
    sheet.result("allowed", "Most that may go unengaged", allowed, "of targets", _LEAK)
    sheet.result(None, "Leakers", "=60*target_rate*leak", "an hour", DECIMAL)


def _other_models(sheet: Sheet, book: Book) -> None:
    sheet.heading("What other models would say")
    sheet.text("The last two leave out the certain time that a target gives, so they ask for more.")
    sheet.table(
        "by_model",
        Column("Model", values=list(_MODELS), align="left"),
        Column("Leak", formulas=[f"={_leak(m, 'channels', book)}" for m in _MODELS], format=_LEAK),
        Column("Channels needed", formulas=[_needed(m, book) for m in _MODELS], format=WHOLE),
    )


def _chart(book: Book) -> Chart:
    """Add the sheet Channels, and return the chart of its tables."""
    sheet = book.sheet(
        "Channels",
        "Leak by number of channels",
        "The marked row has your number of channels.",
        widths=(12, 26, 26, 26),
    )
    table = sheet.table(
        "by_channels",
        Column("Channels", first=f"=MAX(1,channels-{_ROWS // 2})", formula="=[^Channels]+1"),
        *(Column(m, spill="=" + _leak(m, "[Channels]", book), format=_LEAK) for m in _MODELS),
        rows=_ROWS,
        freeze=True,
    )
    table.highlight("[Channels]=channels")
    return Chart(
        "Leak by number of channels",
        "The leak falls as channels are added, under three models. A level line marks the most"
        " leak allowed, and a diamond your channels and their leak.",
        Axis("Channels", "0"),
        Axis("Share of targets that leak", "0.0#%", low=_LOWEST_DRAWN, high=1, log=True),
        [*table.series("Channels"), *_marks(sheet, table)],
    )


def _marks(sheet: Sheet, curves: Table) -> list[Series]:
    """The goal as a level line, and the chosen channels as a point that stays on the chart."""
    sheet.heading("Marks on the chart")
    ends = [f"={curves.cell('Channels', row)}" for row in (0, _ROWS - 1)]
    goal = sheet.table(
        "goal_line",
        Column("Channels", formulas=ends),
        Column("Most leak allowed", formula="=leak_target", format=_LEAK),
    )
    chosen = sheet.table(
        "chosen_point",
        Column("Channels", formulas=["=channels"]),
        Column("Your channels", formula=f"=MAX(leak,{_LOWEST_DRAWN})", format=_LEAK),
    )
    return [
        *goal.series("Channels", colour=7, dash=4),
        *chosen.series("Channels", draw="points", colour=6, dash=3, marker_size=11),
    ]


TEMPLATE = Template("interception", "Intercepting a stream of targets", fill, has_portable=True)
