"""Deciding which column is which, and whether a row is a call or an interval.

What the user named comes first, then a known header whose values fit, then the values alone.
"""

from contextlib import suppress
from itertools import combinations

import numpy as np

from xlfuncs.errors import FileError
from xlfuncs.planner.exports import counts, directions, durations, legs
from xlfuncs.planner.exports.account import READ, Account
from xlfuncs.planner.exports.columns import ROLES, Columns, spelled
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.outcomes import find_outcome
from xlfuncs.planner.exports.sample import Glance, first_by_header
from xlfuncs.planner.exports.starts import find_date, find_time, read_starts
from xlfuncs.queueing.numerics.arrays import Floats

_MOST_LABELS = 30


def find_columns(sample: list[Glance], options: Options, account: Account) -> Columns:
    """Give each role its columns. Where it matters which, ask, and go on to find other doubts."""
    found = Columns(sample, options, account)
    for role, text in options.columns.items():
        found.by_option(role, text)
    found.chosen = {found.required(name, "where").place for name, _ in options.where}
    if "time" not in found.roles:
        found.settle("time", find_time(found))
    if "date" not in found.roles:
        found.roles["date"] = find_date(found)
    if "time" not in found and "date" not in found:
        raise account.stop("no column was recognised as the start. Name it with --time.")
    starts = np.full(len(sample[0].cells), np.nan)
    with suppress(FileError):  # their faults wait until the whole file is read
        dates, times = ([column.field for column in found[role]] for role in ("date", "time"))
        starts = read_starts(dates, times, options, Account("")).seconds
    found.by_header("wait")
    if events := legs.find_events(sample):
        found.legs = events
        found.roles |= {"wait": [], "outcome": [], "handle": []}
    elif _is_report(found, starts):
        counts.find_counts(found, is_sure=_has_mean_handle(found) or _is_even(starts, found.free()))
    durations.find_handle(found)
    if "calls" in found:
        found.settle("end", first_by_header("end", found.free()))
        found.settle("direction", directions.find_direction(found.free(), counts=True))
        found.labels = found["queue"] + found.free()[:_MOST_LABELS]
    else:
        _finish_log(found, starts)
    for role, purpose in ROLES.items():
        if role in found:
            account.say(READ, f"{purpose.capitalize()}: {spelled(found[role])}.")
    return found


def _has_mean_handle(found: Columns) -> bool:
    return any("avg" in c.meaning for c in found["handle"] or found.known("handle"))


def _is_report(found: Columns, starts: Floats) -> bool:
    """Whether a row is an interval. Intervals start on round times, and calls at any time."""
    if "calls" in found.roles or "outcome" in found:
        return "calls" in found
    known = np.round(starts[np.isfinite(starts)])
    distinct = len(np.unique(known))
    since_first = known - known[0] if distinct > 1 else known
    in_quarters, in_fives = (np.sum(since_first % s == 0) > 0.9 * len(known) for s in (900, 300))
    is_round = bool(in_quarters or (in_fives and distinct > 3))
    if known_counts := found.known("offered") or found.known("calls") or found.known("handled"):
        marks_a_call = known_counts[0].sizes.max() <= 1 or known_counts[0].is_serial
        return len(np.unique(known % 60)) <= 3 and (is_round or not marks_a_call)
    is_even = is_round and _is_even(starts, found.free())
    if not is_round or (is_even and _has_mean_handle(found)):
        return is_round
    handle = found["handle"] or found.known("handle") or found.known("talk")
    outcome = find_outcome(found.free(), handle := handle or found.known("duration"), clear=True)
    is_usual = (is_even and in_quarters) or _has_mean_handle(found)
    return not outcome and bool(is_usual or {*found.amounts()} - {*handle})


def _is_even(starts: Floats, others: list[Glance]) -> bool:
    """Whether each start has as many rows, or one for each queue, unlike a log's round times."""
    rows_each = np.unique(np.round(starts), return_counts=True)[1]
    labels = [column for column in others if len(column.counts) <= len(starts) / 4][:12]
    for columns in (*combinations(labels, 1), *combinations(labels, 2)):
        queues = list(zip(*(column.cells for column in columns), strict=True))
        once_each = len(set(zip(starts.tolist(), queues, strict=True))) > 0.98 * len(starts)
        if once_each and len(starts) > 0.3 * len(rows_each) * len(set(queues)):
            return True
    return bool(np.mean(rows_each == np.bincount(rows_each).argmax()) > 0.8)


def _finish_log(found: Columns, starts: Floats) -> None:
    """Settle the other roles of a log."""
    if "outcome" not in found.roles:
        found.settle("outcome", find_outcome(found.free(), found["handle"]))
    if not found.legs.event:
        found.legs = legs.find_legs(found.sample, found.free(), starts, found.first("outcome"))
    if "wait" not in found.roles and "whole" not in found:
        billed = any(column.meaning & {"billsec", "bill"} for column in found["handle"])
        found.roles["whole"] = [c for c in found.known("whole") if billed and c.usual][:1]
        if "outcome" in found and "handle" in found and "whole" not in found:
            durations.wait_by_values(found)
    found.settle("direction", directions.find_direction(found.free() + found["outcome"]))
    texts = [c for c in found.free() if c.is_text or c.meaning & {"queue", "skill", "agent"}]
    found.labels = found["queue"] + [c for c in texts if len(c.counts) <= 300][:_MOST_LABELS]
