"""The sheet of the interception workbook for one raid, beside a sustained stream as dense."""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    WHOLE,
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Table,
    at_least,
    between,
    counted,
    measure_row,
    method_note,
    percent,
)

_LEAK = "0.000%"
_HALVINGS = 8
_MOST_TARGETS = 2**_HALVINGS
_ROWS = 5
_LAWS = 'engage_law,QUEUE_LAW("fixed",time_to_start)'


def _burst(measure: str, channels: str) -> str:
    return f'BURST_QUEUE("{measure}",burst_size,burst_window,{_LAWS},{channels})'


def _stream_leak(channels: str) -> str:
    return f'1-success*RENEGE_QUEUE("p_service",burst_rate,{_LAWS},{channels})'


def add_burst(book: Book) -> None:
    """Add the sheet Burst. It reads the channels and the times from the sheet Interception."""
    sheet = book.sheet(
        "Burst",
        "How many leak through in one raid?",
        "The channels are idle when it begins. The other inputs are on the sheet Interception.",
        widths=(36, 14, 18, 20, 20, 18),
    )
    sheet.sentence(
        f"With {counted('channels', 'channel')}, {percent('burst_leak')} of this raid leaks. It"
        " takes {burst_channels} to keep that under {100*leak_target}%.",
        needs="burst_channels",
    )
    sheet.heading("Inputs")
    size = between(1, _MOST_TARGETS, whole=True)
    sheet.input("burst_size", "Targets in the raid", 20, "targets", size)
    note = "Each at a random moment. 0 is all at once."
    sheet.input("burst_window", "They arrive within", 5, "minutes", at_least(0), note=note)
    _answer(sheet)
    spot = sheet.reserve()
    _workings(sheet)
    curves = _curves(sheet)
    chart = Chart(
        "Leak in one raid, and in a stream as dense",
        "The leak falls as channels are added: one curve for a raid that meets idle channels, and"
        " one for a sustained stream at the same rate.",
        Axis("Channels", "0"),
        Axis("Share of targets that leak", "0%", low=0),
        curves.series("Channels", draw="both"),
        categories=True,
    )
    sheet.chart(spot, chart)


def _answer(sheet: Sheet) -> None:
    sheet.heading("Answer for one raid")
    leak, note = "=1-success*(1-burst_late)", method_note("burst_method", "burst_error")
    label = '="Leak with "&channels&" channels"'
    sheet.result("burst_leak", label, leak, "of targets", _LEAK, note=note, answer=True)
    sheet.result(None, "Leakers", "=burst_size*burst_leak", "on average", DECIMAL)
    none = f"=success^burst_size*{_burst('p_none_lost', 'channels')}"
    sheet.result("burst_clean", "Chance that none leaks", none, "of raids", PERCENT)
    needed = '=IF(allowed>0,MIN(burst_enough),"none")'
    note = "For the mean leak. A close call can be one out."
    sheet.result(
        "burst_channels", "Channels needed", needed, "channels", WHOLE, note=note, answer=True
    )
    sheet.status(
        ("ISNUMBER(burst_leak)", "the leak has no value. An input may not be valid."),
        (f"burst_size<={_MOST_TARGETS}", f"this sheet takes at most {_MOST_TARGETS} targets."),
        ("allowed>0", "failed engagements alone use up the leak allowed."),
        ("burst_leak<=leak_target", "these channels leak more than is allowed."),
        (
            "burst_leak+burst_error<=leak_target",
            "the leak is within its ± of the most allowed, so it may be above.",
        ),
        name="burst_status",
    )
    sheet.heading("If targets kept coming at that rate")
    rate = '=IF(burst_window>0,burst_size/burst_window,"endless")'
    sheet.result("burst_rate", "Targets", rate, "a minute", DECIMAL)
    leak = f"=IF(burst_window>0,{_stream_leak('channels')},1)"
    sheet.result("stream_leak", label, leak, "of targets", _LEAK)
    search = f'IFNA(SERVERS_NEEDED("p_loss",allowed,burst_rate,{_LAWS}),"none")'
    needed = f'=IF(AND(allowed>0,burst_window>0),{search},"none")'
    sheet.result("stream_channels", "Channels needed", needed, "channels", WHOLE)


def _workings(sheet: Sheet) -> None:
    sheet.heading("Workings")
    late, error, method = measure_row("p_loss", _burst("all", "channels"))
    sheet.result("burst_late", "Not engaged in time", f"={late}", "of targets", _LEAK)
    sheet.words("burst_method", "Method", f"={method}")
    sheet.result("burst_error", "Error of the leak, ±", f"=success*{error}", "of targets", _LEAK)
    sheet.heading("The search for the channels needed")
    sheet.text(
        "A channel for each target is enough, and none is too few. Each step halves the gap."
    )
    met = "[^Not engaged in time]<=allowed"
    sheet.table(
        "burst_search",
        Column("Step", values=range(1, _HALVINGS + 2), align="left"),
        Column("Too few", first=0, formula=f"=IF({met},[^Too few],[^Tried])"),
        Column(
            "Enough",
            first="=burst_size",
            formula=f"=IF({met},[^Tried],[^Enough])",
            name="burst_enough",
        ),
        Column("Tried", formula="=ROUNDUP(([Too few]+[Enough])/2,0)"),
        Column("Not engaged in time", formula=f"={_burst('p_loss', '[Tried]')}", format=_LEAK),
    )


def _curves(sheet: Sheet) -> Table:
    sheet.heading("Leak by number of channels")
    first = f"=MAX(1,MIN(burst_enough)-{_ROWS // 2})"
    return sheet.table(
        "burst_curves",
        Column("Channels", first=first, formula="=[^Channels]+1", align="left"),
        Column("One raid", spill=f"=1-success*{_burst('p_service', '[Channels]')}", format=_LEAK),
        Column(
            "Sustained stream",
            formula=f"=IF(burst_window>0,{_stream_leak('[Channels]')},1)",
            format=_LEAK,
        ),
        rows=_ROWS,
    )
