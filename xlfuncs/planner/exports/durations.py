"""What the handle time is made of, and whether the durations and times left over matter."""

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK
from xlfuncs.planner.exports.arithmetic import MATTERS, added, addends, agree, factors, is_total_of
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.counts import counts_of
from xlfuncs.planner.exports.headers import first_by_header
from xlfuncs.planner.exports.outcomes import find_outcome
from xlfuncs.planner.exports.sample import Glance

_NOT_WORK = {"wait", "queue", "queued", "ring", "menu", "asa", "speed", "aban", "answered", "delay"}
_NOT_WORK |= {"outbound", "internal", "out", "idle", "voicemail", "response"}
"""Words for a time in which no agent works on an inbound call."""


def handle_by_header(found: Columns) -> None:
    """Settle the handle time on a column that is all of it, or else on talk, hold and wrap-up."""
    whole, talk = found.known("handle"), found.known("talk")
    if whole and not (talk and agree(whole[0].sizes, talk[0].sizes)):
        found.by_header("handle")
    elif talk := talk or found.known("duration"):
        holds = found.known("hold") if "duration" not in talk[0].meaning else []
        if "calls" in found:  # beside "Avg Hold", a plain "Hold" counts the calls that were held
            means = holds and "avg" in holds[0].meaning
            held = [c for c in found.known("held") if c.is_numeric and means]
            found.settle(
                "held", next((c for c in held if c.usual <= found["calls"][0].usual), None)
            )
        else:  # some systems say "hold" for the wait, and then hang-ups have it too
            silent = talk[0].sizes == 0
            if holds and silent.any() and np.mean(holds[0].sizes[silent] > 0) > 0.5:
                found.settle("wait", holds.pop(0))
        found.choose("handle", [[c, *holds[:1], *found.known("wrap")[:1]] for c in talk])


def handle_by_times(found: Columns) -> None:
    """Settle a log's handle time, and its wait, on the times of arrival, answer and end."""
    start, moments = found.first("time"), [c for c in found.free() if c.is_moment]
    start = start or found["date"][0]
    end, answer = first_by_header("ended", moments), first_by_header("answered_at", moments)
    if "handle" in found.roles or not end or not start.is_moment:
        return
    stay = end.minus(start)
    if answer:
        found.roles["handle"] = [end.minus(answer)]
        found.settle("whole", None if "wait" in found.roles else stay)
    elif (wait := found.first("wait")) and np.mean(stay.sizes >= wait.sizes - 1) > 0.98:
        found.choose("handle", [[stay], [stay.minus(wait)]], "The start may come before the wait. ")
    else:
        found.roles["handle"] = [stay]


def _unexplained(found: Columns) -> list[Glance]:
    """The free columns that could be an agent's time on the calls, longest first."""
    amounts = [c for c in found.amounts() if not c.is_moment]
    counts = counts_of(found) if "calls" in found else []
    parts = {
        part for whole in counts + found["calls"] for part in addends(whole, counts + found.used())
    }
    most = added(found["calls"]) if counts else 0
    likely = [
        column
        for column in amounts
        if not column.meaning & _NOT_WORK
        and column not in parts
        and (column not in counts or np.mean(column.sizes > most) > 0.2)
        and (column.is_timed or not column.meaning & {"calls", "handled", "offered", "inbound"})
        and not factors(column, amounts + found.used())  # its mean stands for it
    ]
    return sorted(likely, key=lambda column: -column.sizes.sum())


def _is_wait(column: Glance, talk: Glance) -> bool:
    """Whether the calls with no talk have this time too."""
    silent = talk.sizes == 0
    return bool(0 < silent.mean() < 0.7 and np.mean(column.sizes[silent] > 0) > 0.5)


def handle_by_values(found: Columns) -> None:
    """Settle a handle time that no header names. Ask, unless the file's arithmetic shows it."""
    likely, is_report = _unexplained(found), "calls" in found
    if not is_report:
        likely = [
            c for c in likely if not any(o.usual > c.usual and _is_wait(c, o) for o in likely)
        ]
    likely = [c for c in likely if c.is_timed or c.usual >= 30 or c.usual % 1]
    likely = [c for c in likely if c.sizes.sum() > MATTERS * likely[0].sizes.sum()]
    if likely and (parts := addends(likely[0], likely, slack=2)):
        likely = [column for column in likely if column not in parts or not is_report]
    is_sole = len(likely) == 1 and not likely[0].meaning & {"hold", "wrap"}
    found.roles["handle"], found.handle_seconds = likely[:1], None if likely else 180.0
    if is_sole and is_report:
        is_shown = is_total_of(likely[0].sizes, added(found["handled"] or found["calls"]))
    else:
        is_shown = is_sole and (outcome := find_outcome(found.free(), likely)) and outcome.is_clear
        is_shown = is_shown and (likely[0].sizes == 0).any()
    if is_shown and likely[0].usual >= 60:
        found.account.say(ASSUMED, f"{likely[0].name}, a time of answered calls, is handle time.")
        return
    others = [c for c in found.free() if c.is_moment or c in found.amounts()]
    found.account.ask(
        "No column was recognised as handle time. Name it with --handle, as a column, Talk+Wrap or"
        " End-Start, or give the mean seconds of a call, as in --handle 240.",
        ("--handle", likely[0].name if is_sole else "COLUMN" if likely else "SECONDS"),
        candidates=list(dict.fromkeys(map(str, likely + others)))[:8],
    )


def ask_about_the_rest(found: Columns) -> None:
    """Ask if a duration or a time that is not used could be a part of the handle time."""
    handle, is_report = found["handle"], "calls" in found
    if not 0 < len(handle) < 3 or "handle" in handle[0].meaning or found.legs.asterisk:
        return  # it is all there: as one column, or as talk, hold and wrap-up
    every = [c for c in found.amounts() + found.used() if not c.is_moment]
    rest = [
        column
        for column in _unexplained(found)
        if (column.is_timed or is_report or (handle[0].sizes == 0).any())
        and not _is_wait(column, handle[0])
        and not any(column.meaning - {"avg", "total"} <= c.meaning | {"duration"} for c in handle)
        and not any(agree(column.sizes, c.sizes, 1) for c in handle)
        and not ("duration" in handle[0].meaning and "hold" in column.meaning)
    ]
    readings = [handle]
    for column in rest:
        if handle[0] not in addends(column, every, slack=2):
            readings += [[*handle, column], *[[column]] * (column.usual > handle[0].usual)]
    moments = [column for column in found.free() if column.is_moment and not is_report]
    end, answer = first_by_header("ended", moments), first_by_header("answered_at", moments)
    if end and answer and not agree((gap := end.minus(answer)).sizes, handle[0].sizes, 2):
        readings += [[gap]] * bool(gap.sizes.sum() > added(handle).sum())
    del found.roles["handle"]
    found.choose("handle", readings, "Nothing shows whether agents work in another time. ")


def wait_by_values(found: Columns) -> None:
    """Take a duration that hang-ups have too for the wait. Point to a number that may be it."""
    amounts = [c for c in found.amounts() if not c.is_moment and not c.meaning & {"menu", "hold"}]
    for talk in found["handle"][:1]:
        waits = [c for c in amounts if _is_wait(c, talk) and c.usual < 900]
        waits = [c for c in waits if len(np.unique(c.sizes[talk.sizes == 0])) > 4]
        waits = [c for c in waits if np.mean(c.sizes < talk.sizes) > 0.2]
        if len(waits) == 1 and (
            waits[0].is_timed or not talk.meaning & {"talk", "handle", "duration"}
        ):
            found.settle("wait", waits[0])
        elif waits:
            text = f"If {waits[0].name} is the wait, add --wait, so that hang-ups are allowed for."
            found.account.say(CHECK, text)
