"""A report with several rows for an interval: its queues, their totals, or its days."""

import numpy as np

from xlfuncs.planner.exports.account import CHECK, LEFT_OUT, POOL_OR_BY, Account
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.grids import COUNT
from xlfuncs.planner.exports.moments import Calendar
from xlfuncs.planner.exports.records import Records
from xlfuncs.planner.exports.sample import Glance
from xlfuncs.planner.exports.vocabulary import DURATIONS, TOTAL, folded, listed, meaning
from xlfuncs.planner.exports.zones import REPEATED_HOUR
from xlfuncs.queueing.numerics.arrays import Floats, Mask

_QUEUE_WORDS = {"queue", "skill", "channel", "service", "agent"}
_PERIOD_WORDS = {"day", "week", "month", "year", "date"}
_OF_ALL = {"queues", "skills", "filas", "colas", "files", "as", "las", "calls", *_QUEUE_WORDS}
"""What may follow "all" in the label of a total."""
_DATED = (Calendar.DATES, Calendar.NO_YEAR)


def rows_to_add(
    rows: Records, starts: Floats, columns: Columns, calendar: Calendar
) -> tuple[Floats, Glance | None]:
    """How much of each row is in the plan, and the column of queues if they share intervals."""
    kept, account = np.ones(len(rows), dtype=bool), columns.account
    for column in columns.labels:
        total = rows[column].words(_names_a_total)
        total &= np.isin(starts, starts[kept & ~total])
        account.rows(LEFT_OUT, f"Totals over {column.name}", rows.lines[total & kept])
        kept &= ~total
    counted = kept & ~rows.repeats()
    shared = int(counted.sum()) - len(np.unique(starts[counted]))
    if not shared:
        return kept.astype(float), None
    label = _telling_label(rows.only(counted), starts[counted], columns.labels)
    if label and not _may_be_added(label, rows, columns, calendar):
        return (kept & _ask_for_values(label, rows, calendar, account)).astype(float), None
    if label:
        return kept.astype(float), label
    if calendar not in _DATED and not columns.chosen:
        raise account.stop("times repeat, with no date. Use --date, or --where for a queue.")
    keys = np.where(counted, starts, -1)
    _, place, rows_each = np.unique(keys, return_inverse=True, return_counts=True)
    twice = counted & (rows_each[place] == 2)
    # Clocks go back early on a Sunday, which is day 1 of Excel's weeks.
    if twice.sum() == 2 * shared and (starts[twice] % (7 * 1440) // 240 == 6).all():
        account.say(LEFT_OUT, REPEATED_HOUR, int(twice.sum()))
        return np.where(twice, 0.5, kept).astype(float), None
    account.say(CHECK, "Rows that share an interval with another, and are added.", shared)
    return kept.astype(float), None


def _names_a_total(text: str) -> bool:
    words = folded(text).split()
    everything = bool(words) and words[0] in listed("all") and len(words) < 4
    return bool(TOTAL.fullmatch(text)) or (everything and meaning(text) - {words[0]} <= _OF_ALL)


def _telling_label(rows: Records, starts: Floats, labels: list[Glance]) -> Glance | None:
    """The column with few values that best tells the rows of one interval apart."""
    _, interval, rows_each = np.unique(starts, return_inverse=True, return_counts=True)
    ranks = {}
    for label in labels:
        values = len(rows[label].values)
        told_apart = len(np.unique(interval * values + rows[label].codes))
        most = (4 if label.is_text else 1.5) * rows_each.max()
        if values <= most and told_apart > len(rows_each):
            ranks[label] = (told_apart, label.is_text)
    return max(ranks, key=ranks.__getitem__, default=None)


def _may_be_added(label: Glance, rows: Records, columns: Columns, calendar: Calendar) -> bool:
    """Whether a column's values are queues, and not days or different measures."""
    if label.place in columns.chosen or label in columns["queue"]:
        return True
    if _volume_among_measures(rows[label].values) is not None:
        return False
    if calendar in _DATED:
        return True
    if label.meaning & _PERIOD_WORDS or (label.is_numeric and not label.meaning & _QUEUE_WORDS):
        return False
    in_grid = columns["calls"][0].header == COUNT
    return in_grid or (calendar is not Calendar.ONE_DAY and bool(label.meaning & _QUEUE_WORDS))


def _volume_among_measures(values: list[object]) -> str | None:
    """If the values name measures, as "Calls" and "AHT" do, the one that counts calls."""
    words = {str(value): meaning(str(value)) for value in values}
    volumes = [v for v, found in words.items() if found and found <= {"calls", "offered", "volume"}]
    measures = DURATIONS | {"avg", "asa", "answered", "aban", "handled", "forecast"}
    are_measures = any(found and found <= measures for found in words.values())
    return (volumes or list(words))[0] if are_measures else None


def _ask_for_values(label: Glance, rows: Records, calendar: Calendar, account: Account) -> Mask:
    """Ask what a label means, and return the rows that the advice keeps."""
    column, option, value = rows[label], POOL_OR_BY, label.name
    kept = _volume_among_measures(column.values)
    is_other = label.meaning & (_QUEUE_WORDS | _PERIOD_WORDS - {"day"})
    if calendar is Calendar.ONE_DAY and label.whole_between(1, 31) and not is_other:
        option = "--date"
    elif kept or label.meaning & _PERIOD_WORDS:
        option, value = "--where", f"{label.name}={folded(kept) if kept else 'CHOICE'}"
    account.ask(
        f"Times repeat, with a different {label.name}. If it is the day, name it with --date. If it"
        " is the queue, write --pool for shared agents, or else --by. --where keeps some values.",
        (option, value),
        candidates=[str(label)],
    )
    return column.each(lambda cell: folded(cell) == folded(kept or column.values[0]), bool)
