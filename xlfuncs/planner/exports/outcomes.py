"""How each call of a log ended: finding the column, and the meaning of its values."""

from enum import Enum
from functools import lru_cache

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, CHECK, LEFT_OUT, READ, Account
from xlfuncs.planner.exports.options import Options
from xlfuncs.planner.exports.records import Field, Records
from xlfuncs.planner.exports.sample import Glance
from xlfuncs.planner.exports.vocabulary import BLANKS, folded, listed, meaning, meanings_of
from xlfuncs.queueing.numerics.arrays import Floats, Mask

_YES, _NO = set(listed("yes")), set(listed("no"))
_CODES = {"code", "cause", "reason", "outcome", "status"}
"""Words of a header under which numbers may stand for outcomes."""
_HANG_UP = {"hang", "hangup", "hung", "hungup"}
_MOST_VALUES = 60
_HARDLY, _NEARLY_ALL = 0.05, 0.9


class Ending(Enum):
    """What an outcome means. The value is the option with which a user says so."""

    ANSWERED = "--answered"
    HUNG_UP = "--abandoned"
    IGNORED = "--ignore"


def _is_among(value: str, name: str) -> bool:
    return meaning(value) - {"caller", "queue"} in map(meaning, listed(name))


@lru_cache(maxsize=1024)
def _by_words(value: str) -> Ending | None:
    """What a value such as "AgentAnswered" or "Não atendida" says by itself."""
    words = meaning(value)
    if words & {"voicemail", "menu", "machine"}:
        return None
    if "not" in words:
        missed = words & {"answered", "handled", "reponse", "respuesta", "resposta", "antwort"}
        return Ending.HUNG_UP if missed else Ending.ANSWERED if "aban" in words else None
    if "aban" in words or _is_among(value, "hung_up"):
        return Ending.HUNG_UP
    if words & {"answered", "handled", "completed"} or _is_among(value, "answered"):
        return Ending.ANSWERED
    return None


def flags(values: list[str]) -> dict[str, bool] | None:
    """Each value as yes or no, if the column holds nothing else. A blank is no."""
    return {v: v in _YES for v in values} if set(values) <= _YES | _NO | BLANKS else None


def _by_header(header: str, values: list[str]) -> dict[str, Ending]:
    """The endings in a column of yes and no, such as "Answered (Y/N)"."""
    asked = _by_words(header) if meaning(header) - {"agent", "ok", "completed"} else None
    if not asked or not (marks := flags(values)) or len(meaning(header) - {"flag", "not"}) > 1:
        return {}
    other = Ending.ANSWERED if asked is Ending.HUNG_UP else Ending.HUNG_UP
    return {value: asked if yes else other for value, yes in marks.items()}


def _talk_shares(column: Field, talked: Mask) -> dict[str, float]:
    """For each value, the share of its calls that have a handle time."""
    shares = np.bincount(column.codes, talked) / np.bincount(column.codes)
    return dict(zip(column.values, shares.tolist(), strict=True))


def _by_talk(shares: dict[str, float]) -> dict[str, Ending]:
    """The endings, if some values come with a handle time and the others never do."""
    endings = {v: Ending.HUNG_UP if share < 0.5 else Ending.ANSWERED for v, share in shares.items()}
    is_mixed = any(_HARDLY < share < _NEARLY_ALL for share in shares.values())
    return {} if is_mixed or len(set(endings.values())) < 2 else endings


def find_outcome(free: list[Glance], handle: list[Glance], *, clear: bool = False) -> Glance | None:
    """The column that best tells answered calls from hang-ups: if `clear`, by its values."""
    ranks = {}
    for glance in free:
        named = glance.meaning in meanings_of("outcome")
        if not glance.filled or (len(glance.counts) > _MOST_VALUES and not named):
            continue
        column = glance.field.changed(folded)
        talked = handle[0].amounts > 0 if handle else np.ones(len(glance.cells), dtype=bool)
        endings = column.each(_by_words, object)
        hung, answered = endings == Ending.HUNG_UP, endings == Ending.ANSWERED
        marks = _by_header(glance.header, column.values)
        is_label = flags(column.values) or glance.is_text or named or glance.meaning & _CODES
        shares = _talk_shares(column, talked)
        # "Hang-up" alone may only say who ended a conversation.
        silent = any(_by_words(v) is Ending.HUNG_UP and share < 0.5 for v, share in shares.items())
        both = answered.any() and np.mean(hung | answered) > 0.5
        evidence = (  # the strongest first
            silent or (hung.any() and (named or both)),
            Ending.HUNG_UP in marks.values(),
            bool(is_label and _by_talk(shares))
            and all(value not in BLANKS or flags(column.values) for value in column.values)
            and talked.mean() >= 0.2
            and len(column.values) <= max(2, len(talked) / 4),
            named,
            bool(marks) or answered.all(),  # its hang-ups may come after the sample
        )
        if any(evidence[:3] if clear else evidence):
            ranks[glance] = (evidence.index(True), not named, -np.mean(hung | answered))
    return min(ranks, key=ranks.__getitem__, default=None)


def read_outcomes(
    rows: Records, outcome: Glance, handle: Floats, options: Options, account: Account
) -> tuple[Mask, Mask]:
    """Which rows hung up, and which are ignored. Values of unclear meaning are asked about."""
    column, header = rows[outcome].changed(folded), outcome.name
    shares = _talk_shares(column, handle > 0)
    typed = zip(Ending, (options.answered, options.abandoned, options.ignore), strict=True)
    given = {folded(value): ending for ending, values in typed for value in values}
    hung_given = {folded(value) for value in options.abandoned}
    if hung_given and not hung_given & set(shares) and not options.where:
        seen = ", ".join(f'"{value[:30]}"' for value, _ in column.commonest(12))
        raise account.stop(f"no call has the outcome of --abandoned. {header} holds {seen}.")
    known = {value: ending for value in column.values if (ending := _by_words(value))}
    if min(shares.values()) <= _HARDLY or Ending.ANSWERED not in known.values():
        # Beside a handle time, "Customer hang-up" may only say who ended the conversation.
        ended = {v for v in known if meaning(v) & _HANG_UP and shares[v] >= _NEARLY_ALL}
        known = {value: ending for value, ending in known.items() if value not in ended}
    known |= _by_header(header, column.values)
    if options.abandoned:
        # The rest count as answered, but for plain hang-ups that have no handle time either.
        plain = [v for v, ending in known.items() if ending is Ending.HUNG_UP and shares[v] < 0.5]
        known = dict.fromkeys(shares, Ending.ANSWERED) | dict.fromkeys(plain, Ending.HUNG_UP)
    elif len(shares) == 2 and not any(_likely(value) for value in shares):
        known = _by_talk(shares) | known
    known |= given
    if unknown := [value for value, _ in column.commonest(len(shares)) if value not in known]:
        known |= _ask(unknown, outcome, shares, rows, account)

    for value, count in column.commonest(20):
        ending = known[value]
        kind = LEFT_OUT if ending is Ending.IGNORED else ASSUMED if value in BLANKS else READ
        text = f'Rows with the outcome "{value[:30]}"'
        account.say(kind, f"{text}: {ending.name.lower().replace('_', ' ')}.", count)
        if ending is Ending.ANSWERED and value not in given and shares[value] == 0 and count > 4:
            account.say(CHECK, f"{text} count as answered, but have no talk.", count)
    endings = np.array([known[value] for value in column.values])
    return (endings == Ending.HUNG_UP)[column.codes], (endings == Ending.IGNORED)[column.codes]


def _likely(value: str) -> Ending | None:
    """What an outcome usually means, where centres differ."""
    lists = {Ending.IGNORED: listed("likely_ignored"), Ending.HUNG_UP: listed("likely_hung_up")}
    return next((e for e in lists if any(meaning(p) <= meaning(value) for p in lists[e])), None)


def _ask(
    unknown: list[str], outcome: Glance, shares: dict[str, float], rows: Records, account: Account
) -> dict[str, Ending]:
    """Ask what the unknown outcomes mean, and guess from their words and handle times."""
    column, header = rows[outcome].changed(folded), outcome.name
    if len(unknown) > _MOST_VALUES:
        text = f"{header} has too many different values for outcomes. Name another column with"
        account.ask(f"{text} --outcome, or write --outcome none.", ("--outcome", "none"))
        return dict.fromkeys(unknown, Ending.ANSWERED)
    guesses, advice, shown, counts = {}, [], [], dict(column.commonest(len(shares)))
    for value in unknown:
        talks = shares[value] >= 0.5
        guesses[value] = ending = _likely(value) or (Ending.ANSWERED if talks else Ending.HUNG_UP)
        # Words or handle times are evidence, unless they disagree. A voicemail has a length too.
        is_shown = _likely(value) or min(shares.values()) < 0.5 < max(shares.values())
        disagree = ending is Ending.HUNG_UP and talks and "voicemail" not in meaning(value)
        option = ending.value if is_shown and not disagree else "--ANSWERED-OR-ABANDONED"
        advice.append((option, value))
        timed = f", {shares[value]:.0%} with a handle time" * (min(shares.values()) < 1)
        shown += [f'"{value[:30]}": {counts[value]:,} row{"s" * (counts[value] > 1)}{timed}']
    line = rows.lines[column.codes == column.values.index(unknown[0])][0]
    more = f", and so are {len(unknown) - 1} more" * (len(unknown) > 1)
    account.ask(
        f'In {header}, the outcome "{unknown[0][:30]}" in line {line} is ambiguous{more}. Name'
        " each with --abandoned if the caller got no agent, --answered, or --ignore to drop it.",
        *advice,
        candidates=shown,
    )
    return guesses
