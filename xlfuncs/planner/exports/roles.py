"""Deciding which column is which, and whether a row is a call or an interval.

What the user named comes first, then a known header whose values fit, then the values alone.
"""

from xlfuncs.planner.exports import durations
from xlfuncs.planner.exports.account import READ, Account
from xlfuncs.planner.exports.columns import ROLES, Columns, spelled
from xlfuncs.planner.exports.counts import find_counts
from xlfuncs.planner.exports.directions import find_direction
from xlfuncs.planner.exports.headers import first_by_header
from xlfuncs.planner.exports.legs import find_events, find_legs
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.outcomes import find_outcome
from xlfuncs.planner.exports.sample import Sample
from xlfuncs.planner.exports.shapes import Shape, shape_of
from xlfuncs.planner.exports.starts import find_date, find_time, sample_starts
from xlfuncs.queueing.numerics.arrays import Floats

_MOST_LABELS = 30


def find_columns(sample: Sample, options: Options, account: Account) -> Columns:
    """Give each role its columns. Where it matters which, ask, and go on to find other doubts."""
    found = Columns(sample, account)
    for role, text in options.columns.items():
        found.by_option(role, text)
    if "time" not in found.roles:
        found.settle("time", find_time(found.free(), found.first("date"), options, account))
    if "date" not in found.roles:
        found.roles["date"] = find_date(found.free(), found.first("time"), account)
    if "time" not in found and "date" not in found:
        raise account.stop("no column was recognised as the start. Name it with --time.")
    starts = sample_starts(found["date"], found.first("time"), options)
    found.by_header("wait")
    if events := find_events(sample.columns):
        found.legs = events
        found.roles |= {"wait": [], "outcome": [], "handle": []}
    elif _is_report(found, shape := shape_of(starts, found.free())):
        find_counts(found, is_sure=shape.is_even or _has_mean_handle(found))
    if "calls" in found:
        _finish_report(found)
    else:
        _finish_log(found, starts)
    for role, purpose in ROLES.items():
        if role in found:
            account.say(READ, f"{purpose.capitalize()}: {spelled(found[role])}.")
    return found


def _has_mean_handle(found: Columns) -> bool:
    return any("avg" in c.meaning for c in found["handle"] or found.known("handle"))


def _is_report(found: Columns, shape: Shape) -> bool:
    """Whether a row is an interval. Intervals start on round times, and calls at any time."""
    if "calls" in found.roles or "outcome" in found:
        return "calls" in found
    if counts := found.known("offered") or found.known("calls") or found.known("handled"):
        marks_a_call = counts[0].sizes.max() <= 1 or counts[0].is_serial
        return not shape.at_any_second and (shape.is_round or not marks_a_call)
    if not shape.is_round or (shape.is_even and _has_mean_handle(found)):
        return shape.is_round
    handle = (
        found["handle"] or found.known("handle") or found.known("talk") or found.known("duration")
    )
    outcome = find_outcome(found.free(), handle)
    is_usual = (shape.is_even and shape.in_quarter_hours) or _has_mean_handle(found)
    return not (outcome and outcome.is_clear) and (is_usual or bool({*found.amounts()} - {*handle}))


def _finish_handle(found: Columns, *, was_named: bool) -> None:
    if "handle" not in found.roles:
        durations.handle_by_values(found)
    elif not was_named and not found.account.asks_for("--handle"):
        durations.ask_about_the_rest(found)


def _finish_report(found: Columns) -> None:
    """Settle the other roles of a report."""
    was_named = "handle" in found.roles
    durations.handle_by_header(found)
    _finish_handle(found, was_named=was_named)
    found.settle("end", first_by_header("end", found.free()))
    found.settle("direction", find_direction(found.free(), counts=True))
    found.labels = found["queue"] + found.free()[:_MOST_LABELS]


def _finish_log(found: Columns, starts: Floats) -> None:
    """Settle the other roles of a log."""
    was_named = "handle" in found.roles
    if not was_named:
        durations.handle_by_header(found)
        durations.handle_by_times(found)
    _finish_handle(found, was_named=was_named)
    if "outcome" not in found.roles:
        outcome = find_outcome(found.free(), found["handle"])
        found.settle("outcome", outcome and outcome.column)
    if not found.legs.event:
        found.legs = find_legs(found.sample, found.free(), starts, found.first("outcome"))
    if "wait" not in found.roles and "whole" not in found:
        billed = any(column.meaning & {"billsec", "bill"} for column in found["handle"])
        found.roles["whole"] = [c for c in found.known("whole") if billed and c.usual][:1]
        if "outcome" in found and "whole" not in found:
            durations.wait_by_values(found)
    found.settle("direction", find_direction(found.free() + found["outcome"]))
    texts = [c for c in found.free() if c.is_text or c.meaning & {"queue", "skill", "agent"}]
    found.labels = found["queue"] + [c for c in texts if len(c.counts) <= 300][:_MOST_LABELS]
