"""The sheet Intervals: the user's rows, and what the staffing functions make of them."""

from functools import partial

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.rules import anything, at_least, between
from xlfuncs.books.templates.staffing.content import FEW_CALLS, SLACK, Content, blanked
from xlfuncs.books.templates.style import PERCENT, WARNING, WHOLE
from xlfuncs.books.templates.tables import Column, Table

_ROWS_PRINTED = 48
_WIDTHS = {"About the data": 20, "Set by": 30}
_TRAFFIC = "calls_used,interval_minutes,handle_used"
_TARGETS = "target,answer_seconds,max_occupancy,shrinkage_used"


def odd_handle(content: Content) -> str:
    """A formula that is 1 where many calls have a third of the mean handle time, or thrice it.

    Its fields are the calls, the handle time, and the same two in the file. A row that is as it
    really happened is no slip.
    """
    odd = "({0}>=10)*(({1}<overall_handle/3)+({1}>3*overall_handle))"
    return odd + "*(1-({0}={2})*({1}={3}))" * content.is_history


def add(book: Book, content: Content, *, with_shifts: bool) -> Table:
    """Add the sheet: inputs, results, what a file recorded, and then workings."""
    columns = [*_inputs(content), *_results(portable=book.portable)]
    if with_shifts:
        on_duty = 'SHIFT_PLAN(scheduled,interval_minutes,shift_hours,"on_duty",shifts_repeat="yes")'
        spill = f'=IF(has_shifts*ISNUMBER(scheduled),{on_duty},"")'
        columns.append(Column("People on shift", spill=spill, format=WHOLE, name="on_shift"))
    printed = len(columns)
    columns += [*_recorded(content), *_workings(content, portable=book.portable)]
    sheet = book.sheet(
        "Intervals",
        "The plan for each interval",
        "A blank handle time or shrinkage takes the figure on the sheet Plan. Enter your"
        " own roster, as agents scheduled, to see what it achieves.",
        f"Only the first {_ROWS_PRINTED} rows print. Clear the print area to print them all.",
        widths=[18, *(_WIDTHS.get(c.header, 12) for c in columns[1:])],
    )
    table = sheet.table("intervals", *columns, freeze=True)
    sheet.worksheet.freeze_panes(table.top + 1, 1)
    sheet.worksheet.print_area(0, 0, table.top + min(table.rows, _ROWS_PRINTED), printed - 1)
    sheet.worksheet.set_portrait()
    keys = ("Calls", "Handle time used (s)", "In the file: calls", "In the file: handle (s)")
    table.highlight(odd_handle(content).format(*(f"[{key}]" for key in keys)) + ">0", WARNING)
    return table


def _inputs(content: Content) -> list[Column]:
    hint = anything("A date and time, or a time alone if there is only one day.")
    blank = [None] * len(content.starts)
    return [
        Column(
            "Start",
            values=content.starts,
            format=content.start_format,
            rule=hint,
            align="left",
            name="starts",
        ),
        Column(
            "Calls", values=blanked(content.calls), format=WHOLE, rule=at_least(0), name="calls"
        ),
        Column(
            "Handle time (s)",
            values=blanked(content.handle),
            format="0",
            rule=at_least(0),
            name="handle_seconds",
        ),
        Column(
            "Shrinkage, if different",
            values=blank,
            format="0%",
            rule=between(0, 0.99, percent=True),
            name="own_shrinkage",
        ),
        Column("Your roster", values=blank, rule=at_least(0), name="roster"),
    ]


def _result(column: str, agents: str = "scheduled", *, portable: bool = False) -> str:
    """A call of STAFF_RESULT. Two would make a formula too long for Repair in Excel 2019."""
    last = f'0,"{column}"' if portable else f'redial,"{column}",plan_options'
    return f"STAFF_RESULT({_TRAFFIC},{agents},answer_seconds,shrinkage_used,patience_used,{last})"


def _results(*, portable: bool) -> list[Column]:
    """The plan, and what it and the user's roster achieve. An interval without calls shows none."""
    terms = "patience_used,max_abandon" + ",redial,plan_options" * (not portable)
    result = partial(_result, portable=portable)

    def lost(agents: str, blocked: str) -> str:
        return result("abandoned", agents) + f"+{blocked}" * (not portable)

    def shown(header: str, name: str, formula: str, *, roster: bool = False) -> Column:
        if roster:  # without one, nothing is worked out
            formula = f'IF(has_roster=1,{formula},"")'
        form = "0" if name == "answer_speeds" else PERCENT
        wanted = "scheduled>0" if name == "occupancies" else "load>0"
        return Column(header, spill=f'=IF({wanted},{formula},"")', format=form, name=name)

    speed = f'IFERROR({result("asa_seconds")},"no limit")'
    agents = f"=AGENTS_NEEDED({_TRAFFIC},{_TARGETS},{terms})"
    chats = "" if portable else ',"never",0.99,0,chat_option'
    erlang_c = f"=AGENTS_NEEDED(calls,interval_minutes,handle_used,{_TARGETS}{chats})"
    return [
        Column("Agents to schedule", spill=agents, format=WHOLE, name="scheduled"),
        shown("Answered in time", "service_levels", result("service_level")),
        shown("Calls lost", "shares_lost", lost("scheduled", "shares_blocked")),
        *([] if portable else [shown("Speed of answer (s)", "answer_speeds", speed)]),
        shown("Occupancy", "occupancies", result("occupancy")),
        shown(
            "Your roster: in time",
            "roster_levels",
            result("service_level", "0+roster"),
            roster=True,
        ),
        shown(
            "Your roster: lost",
            "roster_shares_lost",
            lost("0+roster", "roster_blocked"),
            roster=True,
        ),
        Column("Agents by Erlang C", spill=erlang_c, format=WHOLE, name="erlang_c"),
    ]


def _recorded(content: Content) -> list[Column]:
    """What a file says of the same intervals. It stays when a forecast is pasted over the calls."""
    if not (content.file and content.is_history):
        return []
    calls, handle = blanked(content.calls), blanked(content.handle)
    columns = [
        Column("In the file: calls", values=calls, format=WHOLE, name="file_calls"),
        Column("In the file: handle (s)", values=handle, format="0", name="file_handle"),
    ]
    if record := content.file.record:
        levels = blanked(record.by_interval)
        columns.append(
            Column("In the file: in time", values=levels, format=PERCENT, name="file_levels")
        )
    return [*columns, Column("About the data", values=content.file.notes, align="center")]


def _workings(content: Content, *, portable: bool) -> list[Column]:
    unknown = '(handle_seconds="")+(handle_seconds=0)'
    if content.is_history:  # a few calls' mean is left behind when other calls are pasted in
        unknown += f"+(calls<>file_calls)*(handle_seconds=file_handle)*(file_calls<{FEW_CALLS})"
    # As in the functions, a number below 0.05 is a time of day, such as 0:03:00.
    seconds = "IF(handle_seconds<0.05,86400*handle_seconds,handle_seconds)"
    shrinkage = '=IF(own_shrinkage="",shrinkage,own_shrinkage)'
    load = '=IF(calls="",0,calls*handle_used/(60*minutes_used))'
    spill = f'=IF(starts="","",INT(starts+{SLACK}))'
    day = Column("Day", spill=spill, format=content.day_format, name="interval_days")
    return [
        Column(
            "Handle time used (s)",
            spill=f"=IF({unknown},usual_handle,{seconds})",
            format="0",
            name="handle_used",
        ),
        Column("Shrinkage used", spill=shrinkage, format="0%", name="shrinkage_used"),
        Column("Load (erlangs)", spill=load, format="0.0", name="load"),
        *(_in_progress() if portable else [*_series(), *_busy_tones()]),
        *([] if content.is_long else [day]),
    ]


def _series() -> list[Column]:
    """The calls without blanks between them, which carry-over needs, and how each was planned."""
    used = '=IF(calls="",IF(ROW(calls)<last_row,0,""),calls)'
    terms = 'patience_used,max_abandon,redial,"note",plan_options'
    notes = f"=STAFF_PLAN({_TRAFFIC},{_TARGETS},{terms})"
    return [
        Column("Calls used", spill=used, format=WHOLE, name="calls_used"),
        Column("Set by", spill=notes, align="indented", name="set_by"),
    ]


def _busy_tones() -> list[Column]:
    """The shares of calls that find no room, which count as lost."""

    def column(header: str, name: str, agents: str, wanted: str) -> Column:
        spill = f"=IF({wanted},IF(load>0,{_result('blocked', agents)},0),0*load)"
        return Column(header, spill=spill, format=PERCENT, name=name)

    return [
        column("Blocked", "shares_blocked", "scheduled", "ISNUMBER(room)"),
        column("Your roster: blocked", "roster_blocked", "0+roster", "ISNUMBER(room)*has_roster"),
    ]


def _in_progress() -> list[Column]:
    """Without the add-in, each interval is staffed for the mean number of calls in progress."""
    load, end = "[Load (erlangs)]", "Calls in progress at the end"
    span = "(60*minutes_used/[Handle time used (s)])"
    used = '=IF(calls="","",IF(is_carried*(load>0),calls*in_progress/load,calls))'
    return [
        Column(
            end,
            first=f"={load}*(1-(1-is_cycle)*EXP(-{span}))",
            formula=f"={load}+([^{end}]-{load})*EXP(-{span})",
            format="0.0",
        ),
        Column(
            "Mean calls in progress",
            first=f"={load}-(1-is_cycle)*[{end}]/{span}",
            formula=f"={load}+([^{end}]-[{end}])/{span}",
            format="0.0",
            name="in_progress",
        ),
        Column("Calls used", spill=used, format=WHOLE, name="calls_used"),
    ]
