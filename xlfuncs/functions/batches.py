"""From ranges to batches of cells that an array kernel can take at once."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xlfuncs.cells.arguments import urgency
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.ranges import require_size
from xlfuncs.errors import InputError, QueueError
from xlfuncs.functions.declaration import Arguments, Function
from xlfuncs.functions.kernels import KernelFailure, unmet_conditions
from xlfuncs.queueing.numerics.arrays import Rows

T = TypeVar("T")
Grids = dict[str, Grid]
"""Every argument by name, as flat grids of one length."""

_BATCH = 1 << 17
"""Cells per kernel call, which bounds the kernel's working memory."""


class Batch(NamedTuple):
    """Cells that differ only in their numbers."""

    arguments: Arguments
    """Numbers are arrays; names, laws and None are single."""
    places: Rows
    """Where the cells stand in the flat result."""

    def part(self, where: Any) -> "Batch":
        """The cells that a NumPy index picks."""
        picked = {
            k: v[where] if isinstance(v, np.ndarray) else v for k, v in self.arguments.items()
        }
        return Batch(picked, self.places[where])


def spread(arguments: Arguments) -> tuple[Grids, tuple[int, ...]]:
    """Broadcast the arguments against each other. Also gives the shape of the result."""
    grids = {k: v if isinstance(v, Grid) else Grid.of_one(v) for k, v in arguments.items()}
    shape: tuple[int, ...] = ()
    for name, grid in grids.items():
        try:
            shape = np.broadcast_shapes(shape, grid.shape) if grid.shape else shape
        except ValueError:
            mine, earlier = (" by ".join(map(str, s)) for s in (grid.shape, shape))
            raise InputError(
                f"Its shape, {mine}, does not fit the {earlier} of the arguments before it."
                " Use ranges of one size, or a column against a row.",
                name,
            ) from None
    require_size(shape)
    return {name: grid.spread(shape) for name, grid in grids.items()}, shape


def set_faults_aside(grids: Grids, results: Grid) -> Rows:
    """Copy each cell's most urgent fault to `results`, and return the cells that have none."""
    none = 9
    worst = np.full(results.shape, none, dtype=np.int8)
    for grid in grids.values():
        ranks = [urgency(o) if isinstance(o, QueueError) else none for o in grid.others]
        if min(ranks) < none:
            rank = np.array(ranks, dtype=np.int8)[grid.codes]
            worse = rank < worst
            worst[worse] = rank[worse]
            results.codes[worse] = grid.codes[worse] + len(results.others)
            results.others += [o if isinstance(o, QueueError) else None for o in grid.others]
    return np.flatnonzero(worst == none)


def batches(grids: Grids, good: Rows) -> Iterator[Batch]:
    """The cells `good`, grouped by what they hold besides numbers."""
    if not good.size:
        return
    groups = [good]
    varied = [g.codes[good] for g in grids.values() if len(g.others) > 1 and g.codes.strides[0]]
    if varied:
        order = np.lexsort(varied)
        changes = np.any([np.diff(codes[order]) != 0 for codes in varied], axis=0)
        groups = np.split(good[order], np.flatnonzero(changes) + 1)
    for group in groups:
        for start in range(0, group.size, _BATCH):
            yield batch_of(grids, group[start : start + _BATCH])


def batch_of(grids: Grids, places: Rows) -> Batch:
    """The arguments of cells that are known to differ only in their numbers."""
    first, last = places[0], places[-1]
    pick = slice(first, last + 1) if last - first + 1 == places.size else places
    arguments = {k: g.at(first) if g.codes[first] else g.numbers[pick] for k, g in grids.items()}
    return Batch(arguments, places)


def whole_servers(function: Function, arguments: Arguments) -> list[Arguments]:
    """The arguments themselves or, with fractional servers, those rounded down and up."""
    name = function.interpolated
    if name is None or (np.floor(arguments[name]) == arguments[name]).all():
        return [arguments]
    return [arguments | {name: rounded(arguments[name])} for rounded in (np.floor, np.ceil)]


def compute_batch(
    function: Function, compute: Callable[[Batch], T], batch: Batch
) -> Iterator[tuple[T | QueueError, Rows]]:
    """Results, each with the places that it is for.

    Cells that fail a condition get its fault. If the kernel breaks down, the batch is halved until
    the cells to blame stand alone, so that they spoil no others.
    """
    if function.conditions:
        failed = np.zeros(batch.places.size, dtype=bool)
        for fault, where in unmet_conditions(function, whole_servers(function, batch.arguments)):
            yield fault, batch.places[where & ~failed]
            failed |= where
        batch = batch.part(~failed) if failed.any() else batch
    pending = [batch] if batch.places.size else []
    while pending:
        part = pending.pop()
        try:
            yield compute(part), part.places
        except KernelFailure as failure:
            if half := part.places.size // 2:
                pending += [part.part(slice(half)), part.part(slice(half, None))]
            else:
                yield failure, part.places
