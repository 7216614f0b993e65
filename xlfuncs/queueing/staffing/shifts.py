"""Shifts that cover a requirement with the fewest paid hours.

A shift is a run of whole intervals, so the problem is a flow in a network, and the best corner of
the linear programme is already in whole people. In a cycle it may not be, and is then searched for.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from xlfuncs.errors import DomainError
from xlfuncs.queueing.numerics.arrays import Floats, Mask, Rows

MAX_CHOICES = 60_000
"""Intervals × lengths of shift: a year of half-hours with three lengths."""
_AT_ONCE, _WINDOW = 2100, 900
"""In intervals. Six weeks of half-hours are solved at once."""
_MOST_NODES = 200


class Shifts(NamedTuple):
    """The shifts that are used, in order of start and then of length."""

    start: Rows
    """The first interval, from 0."""
    length: Rows
    """In intervals."""
    people: Floats

    def on_duty(self, intervals: int) -> Floats:
        """The people at work in each interval. A shift may run on into the first."""
        come = np.bincount(self.start, self.people, 2 * intervals)
        go = np.bincount(self.start + self.length, self.people, 2 * intervals)
        return np.cumsum(come - go, dtype=float).reshape(2, -1).sum(axis=0)

    def where(self, keep: Mask, *, later: int = 0) -> "Shifts":
        """Some of the shifts, moved by so many intervals."""
        return Shifts(self.start[keep] + later, self.length[keep], self.people[keep])


def cheapest_shifts(required: Floats, lengths: Sequence[int], *, repeat: bool = False) -> Shifts:
    """Cover whole numbers of people with shifts of these lengths, which must fit in the range.

    Among plans with the fewest hours it takes the fewest people, and then the least time in
    intervals that need nobody. With `repeat`, a shift may run from the end into the start.

    >>> found = cheapest_shifts(np.array([1.0, 3, 2, 0]), [2])
    >>> found.start, found.people
    (array([0, 1]), array([1., 2.]))
    """
    count, window = len(required), max(_WINDOW, 8 * max(lengths))
    if count <= max(_AT_ONCE, 2 * window):
        return _solved(required, lengths, "start" if repeat else "nowhere")
    # The solver's time grows with the square of the range, so a long one is taken in windows.
    parts, first, required = [], 0, required.copy()
    if repeat:
        side = window // 4
        ends = _solved(np.r_[required[:side], required[-side:]], lengths, "start")
        parts.append(ends.where(ends.start + ends.length > 2 * side, later=count - 2 * side))
    while first < count:
        required -= parts[-1].on_duty(count) if parts else 0
        lacking = np.maximum(required[first:], 0)
        is_last = len(lacking) <= 1.5 * window
        kept = len(lacking) if is_last else window * 2 // 3
        found = _solved(
            lacking if is_last else lacking[:window], lengths, "nowhere" if is_last else "beyond"
        )
        parts.append(found.where(found.start < kept, later=first))
        first += kept
    start, length, people = map(np.concatenate, zip(*parts, strict=True))
    order = np.lexsort((length, start))
    return Shifts(start[order], length[order], people[order])


def estimated_seconds(intervals: int) -> float:
    """The rough cost of `cheapest_shifts`."""
    return 0.02 + 1.5e-4 * intervals


def _solved(required: Floats, lengths: Sequence[int], overrun: str) -> Shifts:
    """The best shifts, if past the end they may run "nowhere", "beyond" it or into the "start"."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    count, kinds = len(required), np.unique(lengths)
    last_end = count if overrun == "nowhere" else 2 * count
    start, kind = np.nonzero(np.arange(count)[:, None] + kinds <= last_end)
    length = kinds[kind]
    end = np.minimum(start + length, count) if overrun == "beyond" else start + length
    closed_before = np.concatenate([[0], np.cumsum(np.tile(required == 0, 2))])
    closed = closed_before[end] - closed_before[start]
    # One exchange of shifts involves at most `count` of them, so no aim outweighs an earlier one.
    cost = (end - start) * (count + 2.0 + 1 / length) + closed / (kinds[-1] * (count + 2.0))
    # Row t says that starts less ends at t, less the change in the surplus, is the change in need.
    # A shift that runs into the start is cut in two.
    cut = np.flatnonzero(end > count)
    comes = np.concatenate([start, np.arange(count) + 1, 0 * cut])
    goes = np.concatenate([np.minimum(end, count), np.arange(count), end[cut] - count])
    columns = np.concatenate([np.arange(len(start) + count), cut])
    changes = coo_array(
        (np.repeat([1.0, -1.0], len(comes)), (np.concatenate([comes, goes]), np.tile(columns, 2)))
    )
    solve = partial(
        linprog,
        np.concatenate([cost, np.zeros(count)]),
        A_eq=changes,
        b_eq=np.diff(required, prepend=0, append=0),
    )
    solution = solve(method="highs-ds")
    if solution.success and np.abs(solution.x - np.rint(solution.x)).max() > 1e-6:
        solution = solve(integrality=1, options={"mip_rel_gap": 0, "mip_max_nodes": _MOST_NODES})
    people = np.zeros(len(start)) if solution.x is None else np.rint(solution.x[: len(start)])
    if (Shifts(start, end - start, people).on_duty(count) < required).any():
        raise DomainError("The solver found no shifts that cover it. Plan a shorter range.")
    return Shifts(start, length, people).where(people > 0)
