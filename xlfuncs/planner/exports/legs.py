"""One call on several rows: finding which rows belong together, and making one call of them.

A row is then a leg: a stay in the phone menu, a queue or voicemail, or the ringing of one phone.
"""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlfuncs.planner.exports.account import CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.records import Field, Integers, Records
from xlfuncs.planner.exports.sample import Glance, first_by_header
from xlfuncs.planner.exports.vocabulary import BLANKS, VOCABULARY, english, folded, listed, meaning
from xlfuncs.queueing.numerics.arrays import Floats, Mask

PHONE, MENU, QUEUE, VOICEMAIL = range(4)
"""The stages of a call."""
_SLACK = 5.0
"""Seconds that may pass between two legs, where an id is used again for later calls."""
_NEAR = 1800.0
"""Seconds within which rows with one id may be legs, where their lengths are not known."""
_EXTENSION = re.compile(r"[0-9]{2,5}|.*\([0-9]{2,5}\)")
_OUTSIDE = re.compile(r"[0-9]{7}")


class Calls(NamedTuple):
    """An entry for each row, or after `joined` for each call. Unknown seconds are NaN."""

    arrivals: Floats
    """Seconds since `spellings.EPOCH`, in no particular order."""
    waits: Floats
    handle: Floats
    hung_up: Mask
    outward: Mask
    ignored: Mask
    lines: Integers

    def only(self, kept: Mask | Integers) -> "Calls":
        return Calls._make(column[kept] for column in self)


@dataclass(frozen=True)
class Legs:
    """The columns that tell a log's legs apart. By default, a row is a whole call."""

    undated: bool = False
    """Whether a row with no start continues the call above it."""
    asterisk: bool = False
    call_id: Glance | None = None
    stage: Glance | None = None
    """Names the menu, queue or phone."""
    phone: Glance | None = None
    """Asterisk's column that is blank if no phone was rung."""
    caller: Glance | None = None
    """Holds an extension if the call came from inside."""
    event: Glance | None = None
    """If a row is an event, what happened: the call joined the queue, was answered, or ended."""

    def columns(self) -> list[Glance]:
        return [value for value in vars(self).values() if isinstance(value, Glance)]


def find_legs(
    sample: list[Glance], free: list[Glance], starts: Floats, outcome: Glance | None
) -> Legs:
    """Recognise Asterisk's and 3CX's logs by their headers, and others by their rows."""
    call_id, stage = first_by_header("call_id", free), first_by_header("stage", free)
    called = {folded(column.header): column for column in sample}.get
    if called("billsec") and called("disposition"):
        stage, phone, caller = map(called, ("lastapp", "dstchannel", "src"))
        if not call_id or not call_id.filled or call_id.meaning == {"id"}:
            call_id = called("channel") or caller
        return Legs(asterisk=True, call_id=call_id, stage=stage, phone=phone, caller=caller)
    if all(map(called, VOCABULARY["3cx"]["headers"])):
        return Legs(undated=True, stage=stage, caller=called("caller id"))
    if outcome and _has_undated_legs(free, starts, outcome):
        return Legs(undated=True, stage=stage or _stage_by_values(free))
    # Under any header, an id shows by being repeated in many rows, and only close together.
    many = [c for c in free if len(c.cells) / 8 < len(c.counts) < 0.7 * len(c.filled) > 20]
    for column in [call_id] if call_id else [c for c in many if not (c.is_moment or c.has_clocks)]:
        if _shares_ids(sample, column, starts, 4 if call_id else 30):
            stage = _stage_by_order(free, column) or stage or _stage_by_values(free)
            return Legs(call_id=column, stage=stage)
    few = (column for column in free if len(column.counts) < 200)
    with_voicemail = (c for c in few if any(meaning(str(v)) == {"voicemail"} for v in c.counts))
    return Legs(stage=next(with_voicemail, None) if outcome else None)


def _stage_by_order(free: list[Glance], call_id: Glance) -> Glance | None:
    """The column whose values best tell the last leg of a call, as an agent's name does."""
    last_rows = {cell: row for row, cell in enumerate(call_id.cells)}
    last = np.isin(np.arange(len(call_id.cells)), list(last_rows.values()))

    def mistakes(column: Glance) -> int:
        codes = column.field.codes
        return int(np.minimum(np.bincount(codes, last), np.bincount(codes, ~last)).sum())

    names = [c for c in free if 2 < len(c.counts) < len(last) / 8 and c.is_text]
    best = min(names, key=lambda column: (mistakes(column), -len(column.counts)), default=None)
    return best if best and mistakes(best) < min(last.sum(), (~last).sum()) / 2 else None


def _stage_by_values(free: list[Glance]) -> Glance | None:
    """The column that most often names a menu, a queue or voicemail, and also names phones."""
    shares = {column: column.share(lambda cell: _stage(cell) != PHONE) for column in free}
    staged = [c for c, share in shares.items() if 0 < share < 1 and "queue" not in c.meaning]
    return max(staged, key=shares.__getitem__, default=None)


def _has_undated_legs(free: list[Glance], starts: Floats, outcome: Glance) -> bool:
    """Whether rows without a start are legs: then they repeat the caller of the row above."""
    undated = np.isnan(starts[1:]) & np.array([cell != "" for cell in outcome.cells[1:]], bool)
    dated = np.isfinite(starts[1:])
    if not undated.any() or not dated.any():
        return False
    for column in free:
        same = np.diff(column.field.codes) == 0
        if same[undated].mean() > 0.9 and same[dated].mean() < 0.05 + 0.2 * (undated.sum() > 4):
            return True
    return bool(undated.sum() > 2 and undated.mean() > 0.2)


def _shares_ids(sample: list[Glance], call_id: Glance, starts: Floats, odds: int) -> bool:
    """Whether rows with one id are usually close in time, and more than exact repeats."""
    ids, rows = call_id.field.codes, Field.of(zip(*(c.cells for c in sample), strict=True)).codes
    order = np.argsort(ids, kind="stable")
    order = order[call_id.field.each(_is_filled, bool)[order]]
    again = (np.diff(ids[order]) == 0) & (np.diff(rows[order]) != 0)
    near = np.abs(np.diff(starts[order]))[again] <= _NEAR
    is_short = odds > 4 and np.ptp(np.nan_to_num(starts)) < 2 * _NEAR  # then all rows are close
    is_id = len(call_id.counts) > len(ids) / 20 and not is_short
    return is_id and bool(near.sum() > odds * (~near).sum())


def _stage(cell: Any) -> int:
    """The stage that a name such as "IVR (805)" or "Q Support" stands for."""
    words = english(str(cell))
    if "voicemail" in words or folded(cell).startswith("voicemail"):
        return VOICEMAIL
    return MENU if "menu" in words else QUEUE if "queue" in words else PHONE


def joined(each_row: Calls, rows: Records, legs: Legs, account: Account) -> Calls:
    """One entry for each call. Its handle time is what agents talked, on all of its legs.

    It waited from when it left the menu until an agent answered, or until it ended.
    """
    if legs == Legs():
        return each_row
    if legs.caller:
        inside = _from_inside(rows[legs.caller], each_row.outward)
        each_row = each_row._replace(outward=each_row.outward | inside)
    order, first = _grouped(each_row, rows, legs)
    leg, call, heads = each_row.only(order), np.cumsum(first) - 1, np.flatnonzero(first)
    account.say(LEFT_OUT, "Rows that continue a call, and are joined to it.", int((~first).sum()))

    stages = _stages(leg, rows, order, first, legs)
    ringing = np.nan_to_num(leg.waits).clip(0)
    talking = np.nan_to_num(leg.handle).clip(0) * (stages != VOICEMAIL)
    talking[leg.hung_up & (stages == PHONE) & (ringing > 0)] = 0
    begins = leg.arrivals
    if legs.undated:
        before = np.cumsum(ringing + talking) - (ringing + talking)
        begins = leg.arrivals[heads][call] + before - before[heads][call]
    answers, ends = begins + ringing, begins + ringing + talking

    talked = ~leg.hung_up & ~leg.ignored & (stages == PHONE)
    if legs.call_id:  # a leg that is written twice counts once
        again = (np.diff(leg.arrivals, prepend=0) == 0) & (np.diff(leg.handle, prepend=0) == 0)
        talked &= first | ~(rows.repeats()[order] | (again & np.roll(talked, 1)))
    if legs.asterisk:  # a queue's own row is the only record of the talk, unless a phone has one
        alone = ~leg.hung_up & (stages == QUEUE) & (np.bincount(call, talked) == 0)[call]
        alone &= rows[legs.phone].each(_is_filled, bool)[order] if legs.phone else True
        text = "Calls answered in a queue. Asterisk's billsec may include their wait"
        account.rows(CHECK, text, leg.lines[alone & (ringing <= 1)])
        talked = (talked | alone) & ~_encloses(call, talked | alone, answers, ends)
    answered = np.bincount(call, talked) > 0
    answer = np.fmin.reduceat(np.where(talked, answers, np.nan), heads)
    queued = np.fmin.reduceat(np.where(stages != MENU, begins, np.nan), heads)
    end = np.fmax.reduceat(np.where(stages != MENU, ends, np.nan), heads)
    handle = np.add.reduceat(np.nan_to_num(leg.handle) * talked, heads)
    waits = np.where(answered, answer, end) - queued

    to_voicemail = ~answered & (np.bincount(call, stages == VOICEMAIL) > 0)
    waits[(to_voicemail & (waits == 0)) | (np.bincount(call, np.isfinite(leg.waits)) == 0)] = np.nan
    ignored = ~answered & (np.bincount(call, leg.ignored) > 0)
    calls = leg.only(heads)._replace(waits=waits, handle=handle, hung_up=~answered, ignored=ignored)
    text = "Calls that went to voicemail. They count as hang-ups"
    account.rows(READ, text, np.sort(calls.lines[to_voicemail & ~calls.outward]))
    in_menu = np.isnan(queued) & ~calls.outward
    account.rows(LEFT_OUT, "Calls that ended in the phone menu", np.sort(calls.lines[in_menu]))
    return calls.only(~in_menu)


def _encloses(call: Integers, talked: Mask, answers: Floats, ends: Floats) -> Mask:
    """The legs whose talk mostly contains that of the next to be answered.

    Asterisk can record one conversation twice: for the queue or group, and for the phone.
    """
    order = np.flatnonzero(talked)
    order = order[np.lexsort((-ends[order], answers[order], call[order]))]
    outer, inner = order[:-1], order[1:]
    found = np.zeros(len(call), dtype=bool)
    found[outer] = (call[outer] == call[inner]) & (2 * ends[outer] > answers[inner] + ends[inner])
    return found


def _is_filled(cell: Any) -> bool:
    return str(cell).lower() not in BLANKS


def _from_inside(callers: Field, outward: Mask) -> Mask:
    """The rows whose caller is an extension, unless the file may have cut all numbers short."""
    texts = [str(value).removesuffix(".0") for value in callers.values]
    are_whole = outward.any() or any(map(_OUTSIDE.search, texts))
    return np.array([are_whole and _EXTENSION.fullmatch(t) for t in texts], bool)[callers.codes]


def _grouped(each_row: Calls, rows: Records, legs: Legs) -> tuple[Integers, Mask]:
    """An order of the rows that keeps each call's together, and which of them begin a call."""
    if not legs.call_id:
        return np.arange(len(rows)), np.isfinite(each_row.arrivals)
    column = rows[legs.call_id].changed(str)
    # Many callers are "anonymous".
    tells = _is_filled if legs.call_id is not legs.caller else _OUTSIDE.search
    ids = np.where(column.each(tells, bool), column.codes, -1 - np.arange(len(rows)))
    order = np.lexsort((each_row.outward, each_row.arrivals, ids))
    ids, leg = ids[order], each_row.only(order)
    first = np.r_[True, ids[1:] != ids[:-1]]
    if not folded(legs.call_id.header).startswith(("unique", "linked")):
        # A line, a number or a serial is used again, so a leg must begin before the others end.
        lengths = leg.waits + np.nan_to_num(leg.handle) + _SLACK if legs.asterisk else _NEAR
        apart = np.cumsum(first) * 1e6 + np.cumsum(np.r_[0, np.diff(leg.arrivals)] * ~first)
        reach = np.maximum.accumulate(apart + np.nan_to_num(lengths).clip(0, 1e5))
        first[1:] |= apart[1:] > reach[:-1]
    return order, first


def _stages(leg: Calls, rows: Records, order: Integers, first: Mask, legs: Legs) -> Integers:
    """The stage of each leg."""
    if not legs.stage:
        return np.full(len(order), PHONE)
    names = rows[legs.stage].changed(str)
    stages = names.each(_stage, int)[order]
    if legs.asterisk:
        if legs.phone:
            recorded = ~rows[legs.phone].each(_is_filled, bool)
            recorded &= names.each(lambda name: folded(name) != "dial", bool)
        else:
            menus = VOCABULARY["asterisk"]["menu_applications"].split()
            recorded = names.each(lambda name: folded(name) in menus, bool)
        return np.where((stages == PHONE) & recorded[order] & ~leg.hung_up, MENU, stages)
    if not legs.undated and not legs.call_id:  # a whole call may be labelled by where it came in
        return np.where(stages == VOICEMAIL, VOICEMAIL, PHONE)
    codes, passed_on = names.codes[order], ~np.r_[first[1:], True]
    # Whatever its name, what answers without ringing and passes calls on is a machine.
    rang = np.bincount(codes, ~leg.hung_up & (leg.waits > 0)) > 0
    often = 0 if legs.undated and rang.any() else np.maximum(np.bincount(codes) / 2, 4)
    machine = ~rang & (np.bincount(codes, passed_on & ~leg.hung_up) > often)
    stages = np.where((stages == PHONE) & machine[codes], QUEUE, stages)
    leads = first & (stages == QUEUE) & machine[codes] & np.roll(~first & (stages == QUEUE), -1)
    is_menu = (np.bincount(codes, leads) > np.bincount(codes) / 2) & (not legs.undated)
    stages = np.where(is_menu[codes], MENU, stages)
    if not (passed_on & (stages == QUEUE)).any():  # then a queue's name labels its agents' legs
        stages = np.where(stages == QUEUE, PHONE, stages)
    return stages


def _step(cell: Any) -> int:
    """0 if an event puts a call in the queue, 1 if it answers it, 2 if it ends it, or else 3."""
    word = re.sub(r"[\W_]", "", folded(cell))
    lists = (tuple(listed(name)) for name in ("joins", "answers", "ends"))
    return next((step for step, words in enumerate(lists) if word.startswith(words)), 3)


def find_events(columns: list[Glance]) -> Legs | None:
    """Recognise a log of events: each call joins the queue once, and its id comes again."""
    for event in (c for c in columns if c.is_text and len(c.counts) < 60):
        steps = event.field.each(_step, int)
        for column in sorted(columns, key=lambda c: c.is_moment) if {0, 1} <= {*steps} else ():
            ids = column.field.codes
            joins = ids[steps == 0]
            if len(set(joins)) > 0.7 * len(joins) and np.isin(ids[steps == 1], joins).mean() > 0.8:
                return Legs(call_id=column, event=event)
    return None


def from_events(each_row: Calls, rows: Records, legs: Legs, account: Account) -> Calls:
    """One entry for each time that a call joined the queue, timed by its later events."""
    ids, events = (rows[column].changed(str) for column in legs.columns())
    steps = events.each(_step, int)
    order = np.lexsort((steps, each_row.arrivals, ids.codes))
    order = order[(steps[order] < 3) & ~rows.repeats()[order]]
    joins = np.maximum.accumulate(np.where(steps[order] == 0, np.arange(len(order)), 0))
    order = order[(ids.codes[order] == ids.codes[order[joins]]) & (steps[order[joins]] == 0)]
    heads, times = np.flatnonzero(steps[order] == 0), each_row.arrivals[order]
    answer = np.fmin.reduceat(np.where(steps[order] == 1, times, np.nan), heads)
    end = np.fmax.reduceat(np.where(steps[order] == 2, times, np.nan), heads)
    account.say(LEFT_OUT, "Events other than a call's joining the queue.", len(rows) - len(heads))
    calls, hung = each_row.only(order[heads]), np.isnan(answer)
    waits = np.where(hung, end, answer) - calls.arrivals
    return calls._replace(waits=waits, handle=end - answer, hung_up=hung)
