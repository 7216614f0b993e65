"""The sheet Plan: the answer, a chart, and then the inputs."""

from typing import Any

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.charts import Axis, Chart
from xlfuncs.books.templates.rules import Rule, above, anything, at_least, between, one_of
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.staffing.checks import Conditions, count
from xlfuncs.books.templates.staffing.content import Content
from xlfuncs.books.templates.style import GENERAL, PERCENT, WHOLE
from xlfuncs.books.templates.tables import Table
from xlfuncs.books.templates.words import percent
from xlfuncs.queueing.laws.changing import STARTS

HOURS = "#,##0.0"
_SHARE = between(0, 0.99, percent=True)
_FULL_TIME_HOURS = 40


def new_sheet(book: Book) -> Sheet:
    return book.sheet("Plan", "How many agents are needed?", widths=(30, 12, 13, 19, 19, 19))


def fill(
    sheet: Sheet, content: Content, table: Table, conditions: Conditions, *, portable: bool
) -> None:
    """Fill the sheet, so that the answer and its status are on the first screen."""
    sheet.sentence(
        "Schedule {ROUND(agent_hours,0)} hours, with {peak_agents} agents at the peak, to answer"
        f" {percent('overall_service_level')} of calls in time.",
        needs="agent_hours+overall_service_level",
    )
    _answer(sheet, content, portable=portable)
    sheet.status(*conditions, name="status")
    line = table.curve("Start", "Agents to schedule", rows=content.charted)
    title = "Agents to schedule" + ", first week" * (content.charted < table.rows)
    words = "The agents to schedule in each interval. The values are on the sheet Intervals."
    chart = Chart(title, words, content.time_axis(), Axis("Agents", WHOLE, low=0), [line])
    sheet.chart(sheet.reserve(14), chart)
    _inputs(sheet, content, portable=portable)


def weekly_people(agents: str) -> str:
    """A formula for the full-time equivalents of a column of agents."""
    hours = f"SUMPRODUCT(1*(starts<weeks_end),{agents})*minutes_used/60"
    return f"{hours}/week_count/full_time_hours"


def service_level(calls: str, levels: str, lost: str) -> str:
    """A formula for the share answered in time, of all the calls that count."""
    in_time, offered = f"SUMPRODUCT({calls},{levels})", f"SUMPRODUCT({calls})"
    not_lost = f"{in_time}-SUMPRODUCT({calls},{levels},{lost})"
    answered = f"{offered}-SUMPRODUCT({calls},{lost})"
    return f"IF(of_answered=1,({not_lost})/MAX({answered},1E-9),{in_time}/MAX({offered},1E-9))"


def _answer(sheet: Sheet, content: Content, *, portable: bool) -> None:
    """The plan, beside the user's roster and what a log recorded."""
    record = content.file.record if content.file else None
    sheet.gap()
    row = sheet.take()
    for column, header in enumerate(
        ["", "This plan", "Your roster", *["In the file"] * bool(record)]
    ):
        sheet.constant(row, column, header, sheet.look("header", align="right"))
    notes = 4 if record else 3

    def line(name: str, label: str, formula: str, form: str, *, main: bool = False) -> None:
        sheet.result(name, label, "=" + formula, "", form, answer=main)

    def roster(name: str, formula: str, form: str) -> None:
        look = sheet.look("value", form, "right")
        sheet.formula(sheet.row - 1, 2, f'=IF(has_roster=1,{formula},"–")', look)
        sheet.define(name, sheet.row - 1, 2)

    def recorded(name: str, value: float | None, form: str) -> None:
        if value is not None:
            look = sheet.look("value", form, "right")
            sheet.constant(sheet.row - 1, 3, value, look)
            sheet.define(name, sheet.row - 1, 3)

    def note(text: str, form: str = GENERAL) -> None:
        sheet.write(sheet.row - 1, notes, text, sheet.look("unit", form, "indented"))

    line("agent_hours", "Hours to schedule", "SUM(scheduled)*minutes_used/60", HOURS, main=True)
    roster("roster_hours", "SUM(roster)*minutes_used/60", HOURS)
    note('="In "&day_count&IF(day_count=1," day."," days.")')
    line("full_time", "Full-time equivalents", weekly_people("scheduled"), HOURS, main=True)
    roster("roster_full_time", weekly_people("roster"), HOURS)
    line("peak_agents", "Agents at the peak", "MAX(scheduled)", WHOLE, main=True)
    roster("roster_peak", "MAX(roster)", WHOLE)
    note("=INDEX(starts,MATCH(peak_agents,scheduled,0))", content.start_format)
    level = service_level("calls", "service_levels", "shares_lost")
    line("overall_service_level", "Answered in time", level, PERCENT, main=True)
    level = service_level("calls", "roster_levels", "roster_shares_lost")
    roster("roster_service_level", level, PERCENT)
    recorded("file_service_level", record.service_level if record else None, PERCENT)
    if record:
        note(f"In the file: {content.terms.answer:g} s, of calls {content.terms.level}.")
    lost = "SUMPRODUCT(calls,{})/MAX(total_calls,1E-9)"
    line("overall_abandoned", "Calls lost", lost.format("shares_lost"), PERCENT)
    roster("roster_abandoned", lost.format("roster_shares_lost"), PERCENT)
    recorded("file_abandoned", record.abandoned if record else None, PERCENT)
    note("Hang-ups." if portable else "Hang-ups, and any busy tones.")
    if not portable:
        endless = count('answer_speeds="no limit"')
        waited = "SUMPRODUCT(calls,answer_speeds)-SUMPRODUCT(calls,answer_speeds,shares_lost)"
        speed = f'IF({endless}>0,"no limit",({waited})/MAX(total_calls*(1-overall_abandoned),1E-9))'
        line("overall_asa", "Speed of answer (seconds)", speed, "0.0")
        recorded("file_asa", record.speed_of_answer if record else None, "0.0")
    on_phones = "scheduled,1-shrinkage_used"
    busy = f"SUMPRODUCT({on_phones},occupancies)/MAX(SUMPRODUCT({on_phones}),1E-9)"
    line("overall_occupancy", "Occupancy", busy, PERCENT)
    line("total_calls", "Calls", "SUM(calls)", WHOLE)
    if content.is_history:
        note("As they came: not a forecast.")
    line("erlang_c_hours", "Hours by Erlang C", "SUM(erlang_c)*minutes_used/60", HOURS)
    note("No hang-ups, and no margin for error.")
    line("made_with", "Planned with", 'IF(is_carried=1,"carry-over","steady states")', GENERAL)


def _inputs(sheet: Sheet, content: Content, *, portable: bool) -> None:
    terms = content.terms

    def add(name: str, label: str, value: Any, unit: str, rule: Rule, note: str = "") -> None:
        is_share = unit.startswith("of ")
        sheet.input(name, label, value, unit, rule, PERCENT if is_share else GENERAL, note=note)

    no_limit = "Blank for no limit."
    sheet.heading("Targets")
    target, occupancy = between(0.01, 0.9999, percent=True), between(0.2, 1, percent=True)
    add("target", "Calls to answer in time", terms.target, "of calls", target)
    add("answer_seconds", "In time means within", terms.answer, "seconds", at_least(0))
    if not portable:
        add("level", "As a share of the calls", terms.level, "", one_of("offered", "answered"))
        add("max_asa", "Slowest speed of answer", terms.max_asa, "seconds", at_least(1), no_limit)
    add("max_occupancy", "Highest occupancy", terms.max_occupancy, "of time", occupancy)
    add("max_abandon", "Most abandonment", terms.max_abandon, "of calls", _SHARE, no_limit)

    sheet.heading("Calls")
    note = "It must agree with the starts on the sheet Intervals."
    add(
        "interval_minutes",
        "Length of an interval",
        content.minutes,
        "minutes",
        between(1, 1440),
        note,
    )
    note = "Where an interval has none of its own."
    if content.is_history:
        note = "Where an interval has none, or one from a few other calls."
    add(
        "usual_handle",
        "Usual handle time",
        round(content.usual_handle, 1),
        "seconds",
        above(0),
        note,
    )
    if portable:
        add("patience", "Patience", terms.patience, "seconds", above(0), "On average.")
    else:
        note = f"A mean, a law, or never{'; or fitted, from the sheet Fits' * terms.is_fitted}."
        patience = "fitted" if terms.is_fitted else terms.patience
        add("patience", "Patience", patience, "seconds", anything(note), note)
        note = "Hang-ups that call again in the same interval."
        add("redial", "Redials", 0, "of hang-ups", _SHARE, note)
        note = "How far the true volume strays. The plan adds a margin."
        add("forecast_error", "Forecast error", terms.forecast_error or 0, "of calls", _SHARE, note)
        note = f"Further callers get a busy tone. {no_limit}"
        add("room", "Places on hold", terms.room, "callers", at_least(0, whole=True), note)
    note = "Follows calls into the next interval; auto where that matters."
    switch = {True: "yes", False: "no", "auto": "auto"}[terms.carry_over]
    add("carry_over", "Carry-over", switch, "", one_of("auto", "yes", "no"), note)
    if not portable:
        note = "auto: repeat for whole days that never close, else empty."
        add("opening", "The first interval opens", terms.start, "", one_of("auto", *STARTS), note)

    sheet.heading("Agents")
    note = "Scheduled, but not on the phones."
    add("shrinkage", "Shrinkage", terms.shrinkage, "of agents", _SHARE, note)
    add("full_time_hours", "A full-time week", _FULL_TIME_HOURS, "hours", between(1, 168))
    if not portable:
        add("concurrency", "Chats at once", terms.concurrency, "", between(1, 100), "1 for calls.")
