"""Calls of several queues: whether they share their agents, and reading them one by one."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlfuncs.planner.exports.account import ASSUMED, POOL_OR_BY, Account
from xlfuncs.planner.exports.arithmetic import MATTERS
from xlfuncs.planner.exports.columns import Columns
from xlfuncs.planner.exports.history import Arrivals, History
from xlfuncs.planner.exports.records import Field
from xlfuncs.planner.exports.sample import Glance
from xlfuncs.planner.exports.vocabulary import BLANKS, folded
from xlfuncs.queueing.numerics.arrays import Mask

MOST_QUEUES = 50


def is_named(labels: Field) -> Mask:
    return labels.each(lambda cell: folded(cell) not in BLANKS | {"no_server"}, bool)


def _share_agents(queues: Field, agents: Field) -> bool:
    """Whether agents work outside their main queue at least half as often as chance would have."""
    named = is_named(agents) & is_named(queues)
    table = np.zeros((len(agents.values), len(queues.values)))
    np.add.at(table, (agents.codes[named], queues.codes[named]), 1)
    return bool(named.sum() - table.max(axis=1).sum() > (named.sum() - table.sum(axis=0).max()) / 2)


def _hours_differ(queues: Field, arrivals: Arrivals) -> bool:
    """Whether separate agents would need more hours than shared ones, by the square-root rule."""
    length, mean = 60 * arrivals.minutes, float(np.nanmean(arrivals.handle))
    places = (arrivals.seconds // length).astype(int)
    erlangs = np.nan_to_num(arrivals.calls) * np.nan_to_num(arrivals.handle, nan=mean) / length
    cells = np.unique(places * len(queues.values) + queues.codes, return_inverse=True)[1]
    loads = np.bincount(cells, erlangs), np.bincount(places - places.min(), erlangs)
    apart, together = (np.sum(load + np.sqrt(load) + (load > 0) / 2) for load in loads)
    return bool(apart > (1 + MATTERS) * together)


def queues_and_agents(labels: dict[Glance, Field], hung: Mask) -> tuple[list[Glance], Field | None]:
    """The columns that may be a log's queues, and its agents. A hang-up has no agent."""
    of_all = [c for c in labels if is_named(labels[c])[hung].sum() * 2 >= hung.sum()]
    named = [c for c in labels if c.meaning - {"name", "id", "answered"} == {"agent"}]
    unnamed = [c for c in labels if c not in of_all and is_named(labels[c])[~hung].mean() > 0.9]
    agent = next(iter(named), None) or max(unnamed, key=lambda c: len(c.counts), default=None)
    few = [c for c in of_all if c is not agent and 1 < len(labels[c].values) <= MOST_QUEUES]
    few = [column for column in few if not column.meaning & {"other", "time"}]
    queues = [column for column in few if column.meaning & {"queue", "skill"}]
    queues.sort(key=lambda column: "queue" not in column.meaning)
    if agent and not queues:  # under any header, a queue shows by having its own agents
        team = len(labels[agent].values)
        queues = [c for c in few if 2 * len(labels[c].values) <= team <= len(hung) / 5]
        queues = [c for c in queues if not _share_agents(labels[c], labels[agent])]
    return queues, labels[agent] if agent else None


def ask_if_shared(
    label: Glance, queues: Field, agents: Field | None, arrivals: Arrivals, account: Account
) -> None:
    """Ask whether the queues share agents, unless the file shows it, or it hardly matters."""
    if agents and _share_agents(queues, agents):
        account.say(ASSUMED, f"The queues in {label.name} share their agents, as the file shows.")
    elif _hours_differ(queues, arrivals):
        shown = "Most agents keep to one" if agents else "Nothing shows whether they share agents"
        account.ask(
            f"{label.name} splits the calls into {len(queues.values)} queues. {shown}. Write --pool"
            " if any agent takes any call, or --by if each queue has its own. --where keeps one.",
            ("--by" if agents else POOL_OR_BY, label.name),
            candidates=[str(label)],
        )


def with_queues(
    read: Callable[[Mask, Account], History], queues: Field, columns: Columns
) -> History:
    """The history that `read` makes of all the rows, and for --by those of each queue's."""
    account, own = columns.account, {}
    if columns.options.apart:
        queues, names = queues.changed(folded), {folded(name): str(name) for name in queues.values}
        if len(names) > MOST_QUEUES:
            raise account.stop(f"--by names {len(names):,} queues, and the limit is {MOST_QUEUES}.")
        for code, name in enumerate(queues.values):
            apart = replace(account, remarks=[*account.remarks])
            own[names[name] or "(blank)"] = read(queues.codes == code, apart)
    return replace(read(np.ones(len(queues.codes), dtype=bool), account), queues=own)
