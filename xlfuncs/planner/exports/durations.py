"""What the handle time is made of, and whether the durations and times left over matter."""

import numpy as np

from xlfuncs.planner.exports import arithmetic
from xlfuncs.planner.exports.account import ASSUMED, CHECK
from xlfuncs.planner.exports.arithmetic import MATTERS, added, addends, agree, spread
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.counts import counts_of, is_steady
from xlfuncs.planner.exports.outcomes import find_outcome
from xlfuncs.planner.exports.sample import Glance, first_by_header

_NOT_WORK = {"wait", "queue", "queued", "ring", "menu", "asa", "speed", "aban", "answered", "delay"}
_NOT_WORK |= {"outbound", "internal", "out", "voicemail", "response"}
"""Words for a time in which no agent works on an inbound call."""
_COUNT_WORDS = {"calls", "handled", "offered", "inbound", "hold"}


def find_handle(found: Columns) -> None:
    """Settle the handle time, unless the user has: by headers, by times, or by values alone."""
    if "handle" in found.roles:
        return
    _by_header(found)
    if "calls" not in found:
        _by_times(found)
    if "handle" not in found.roles:
        _by_values(found)
    elif ("--handle", "COLUMN") not in found.account.advice:
        _ask_about_the_rest(found)


def _by_header(found: Columns) -> None:
    """Settle the handle time on a column that is all of it, or else on talk, hold and wrap-up."""
    whole, talk = found.known("handle"), found.known("talk")
    if whole and not (talk and agree(whole[0].sizes, talk[0].sizes)):
        found.by_header("handle")
    elif talk := talk or found.known("duration"):
        holds = found.known("hold") if "duration" not in talk[0].meaning else []
        if holds and "calls" in found and "avg" in holds[0].meaning:  # a mean of the held calls
            found.settle("held", next((c for c in counts_of(found) if "hold" in c.meaning), None))
        elif holds and "calls" not in found and _is_wait(holds[0], talk[0]):
            found.settle("wait", holds.pop(0))  # which some systems call hold
        found.choose("handle", [[c, *holds[:1], *found.known("wrap")[:1]] for c in talk])


def _times(found: Columns) -> tuple[Glance, Glance | None, Glance | None]:
    """A log's times of arrival, answer and end. Under any header, hang-ups lack only the answer."""
    start, moments = (found["time"] or found["date"])[0], [c for c in found.free() if c.is_moment]
    answer, end = first_by_header("answered_at", moments), first_by_header("ended", moments)
    if len(moments) == 2 and not (answer and end):
        first, last = sorted(moments, key=lambda column: len(column.filled))
        in_order = (first.minus(start).sizes >= 0) & (last.minus(first).sizes >= 0)
        if in_order.all() and (end is last or len(first.filled) < len(last.filled)):
            answer, end = first, last
    return start, answer, end


def _by_times(found: Columns) -> None:
    """Settle a log's handle time and wait on its times, unless a duration tells more."""
    start, answer, end = _times(found)
    if not end or not start.is_moment:
        return
    stay, wrap, wait = end.minus(start), found.known("wrap")[:1], found.first("wait")
    if answer and "handle" in found and agree(found["handle"][0].sizes, stay.sizes, 2):
        wrap = found.roles.pop("handle")[1:]  # that duration includes the wait
    if "handle" in found.roles:
        return
    readings = [[end.minus(answer) if answer else stay, *wrap]]
    if answer and not wait:
        found.settle("whole", stay)
    elif not answer and wait and np.mean(stay.sizes >= wait.sizes - 1) > 0.98:
        # If some stay just as long as they wait, they hung up, and the stay includes the wait.
        is_shown = bool(np.mean(np.abs(stay.sizes - wait.sizes) <= 1) > 0.02)
        readings = [[stay.minus(wait), *wrap], *readings[is_shown:]]
    if not ((times := readings[0][0].sizes) % 60).any():  # a duration may have the lost seconds
        readings = [[c, *wrap] for c in found.amounts() if agree(c.sizes, times, 60)] or readings
    found.choose("handle", readings, "The start may come before the wait. ")


def _unexplained(found: Columns) -> list[Glance]:
    """The free columns that could be an agent's time on the calls, longest first."""
    amounts = [c for c in found.amounts() if not c.is_moment]
    counts, calls = counts_of(found) if "calls" in found else [], added(found["calls"])
    parts = [part for c in counts + found["calls"] for part in addends(c, counts + found.used())]
    varied = [c for c in counts if arithmetic.moves_with(c.sizes, calls) and not is_steady(c)]
    parts += varied + [column for column in counts if column.usual < 10]
    likely = [c for c in amounts if not (c.meaning & _NOT_WORK or c in parts)]
    likely = [c for c in likely if c.is_timed or not c.meaning & _COUNT_WORDS]
    # A total's mean stands for it.
    likely = [c for c in likely if not arithmetic.factors(c, amounts + found.used())]
    return sorted(likely, key=lambda column: -found.per_call([column]).sum())


def _is_wait(column: Glance, talk: Glance) -> bool:
    """Whether the calls with no talk have this time too."""
    silent = talk.sizes == 0
    return bool(0 < silent.mean() < 0.7 and np.mean(column.sizes[silent] > 0) > 0.5)


def _by_values(found: Columns) -> None:
    """Settle a handle time that no header names. Ask, unless the file's arithmetic shows it."""
    is_report = "calls" in found  # a log's amounts of money, say, are too large for any unit
    likely = [column for column in _unexplained(found) if is_report or column.usual < 4e6]
    calls = added(found["handled"] or found["calls"]) if is_report else np.ones(1)
    spreads = {c: np.fmin(spread(c.sizes), spread(c.sizes, calls)) for c in likely}
    for longer in likely[:]:  # a report's waits swing far more than its handle times do
        swings = [c for c in likely if is_report and spreads[c] > max(0.8, 2.5 * spreads[longer])]
        waits = swings if is_report else [c for c in likely if _is_wait(c, longer)]
        longest_wait = longer.usual * (1 if is_report else 4)
        likely = [c for c in likely if c not in waits or c.usual > longest_wait]
    work = {column: found.per_call([column]).sum() for column in likely}
    likely = [column for column in likely if work[column] > MATTERS * work[likely[0]]]
    parts = addends(likely[0], likely, slack=2) if likely and is_report else []
    likely = [c for c in likely if c not in parts and (c.is_timed or c.usual >= 10 or c.usual % 1)]
    is_sole = len(likely) == 1 and not likely[0].meaning & {"hold", "wrap"}
    is_sole = is_sole and (likely[0].is_timed or likely[0].usual >= 30 or likely[0].usual % 1 > 0)
    found.roles["handle"], found.handle_seconds = likely[:1], None if likely else 180.0
    if is_sole and likely[0].usual >= 60:
        outcome = (likely[0].sizes == 0).any() and find_outcome(found.free(), likely, clear=True)
        is_even = "handled" in found and spreads[likely[0]] < 0.5
        if is_even if is_report else outcome:
            found.account.say(ASSUMED, f"{likely[0].name} behaves as a handle time does.")
            return
    times = [column for column in found.free() if column.is_moment and not is_report]
    advice = likely[0].name if is_sole else "COLUMN" if likely or times else "SECONDS"
    text = (
        "No column was recognised as handle time. Name it with --handle, as a column, Talk+Wrap or"
        " End-Start, or give the mean seconds of a call, as in --handle 240."
    )
    found.ask("handle", text, likely + times + found.amounts(), advice)


def _ask_about_the_rest(found: Columns) -> None:
    """Ask if a duration or a time that is not used could be a part of the handle time."""
    handle, is_report = found["handle"], "calls" in found
    if not 0 < len(handle) < 3 or handle[0].meaning & {"handle", "billsec"}:
        return  # it is all there: as one column, or as talk, hold and wrap-up
    every = [c for c in found.amounts() + found.used() if not c.is_moment]
    readings = [handle]
    for column in _unexplained(found):
        is_time = column.is_timed or is_report or (handle[0].sizes == 0).any()
        words = column.meaning - {"avg", "total", "duration"}
        is_same = any(words <= c.meaning or agree(column.sizes, c.sizes, 1) for c in handle)
        is_within = "duration" in handle[0].meaning and "hold" in column.meaning
        is_told = is_same or is_within or _is_wait(column, handle[0])
        if is_time and not is_told and handle[0] not in addends(column, every, slack=2):
            readings += [[*handle, column], *[[column]] * (column.usual > handle[0].usual)]
    start, answer, _ = _times(found)
    for end in (c for c in found.free() if c.is_moment and not is_report and c is not answer):
        if not answer and "wait" not in found:
            break  # what is left of the stay is then the wait
        work = end.minus(answer) if answer else end.minus(start).minus(found["wait"][0])
        extra = np.where(handle[0].sizes > 0, work.sizes - added(handle), np.nan)
        is_told = any(agree(extra, column.sizes, 2) for column in every)
        readings += [[work]] * bool(0 < np.nansum(extra) < added(handle).sum() and not is_told)
    del found.roles["handle"]
    found.choose("handle", readings, "Nothing shows whether agents work in another time. ")


def wait_by_values(found: Columns) -> None:
    """Take a duration that hang-ups have too for the wait. Point to a number that may be it."""
    amounts = [c for c in found.amounts() if not c.is_moment and not c.meaning & {"menu", "hold"}]
    talk = found["handle"][0]
    waits = [c for c in amounts if _is_wait(c, talk) and c.usual < 900]
    waits = [c for c in waits if c.is_timed or len({*c.sizes[talk.sizes == 0]}) > 4]
    waits = [c for c in waits if np.mean(c.sizes < talk.sizes) > 0.2]
    if len(waits) == 1 and (waits[0].is_timed or not talk.meaning & {"talk", "handle", "duration"}):
        found.settle("wait", waits[0])
    elif waits:
        text = f"If {waits[0].name} is the wait, add --wait, so that hang-ups are allowed for."
        found.account.say(CHECK, text)
