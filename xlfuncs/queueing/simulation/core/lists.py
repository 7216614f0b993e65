"""Heaps and rings of visits. Both can give up any member quickly.

A heap counts its places from 1, and `heap[0].who` is its size. A ring is linked through the visits
themselves, and has a visit that is no customer's as its head.
"""

from collections.abc import Sequence

from xlfuncs.queueing.simulation.core.state import Slot, Visit


def put(heap: Sequence[Slot], who: int, key: float) -> None:
    """Adds a visit to a heap, or gives it a new key there."""
    hole = heap[who].place
    if hole == 0:
        heap[0].who += 1
        hole = heap[0].who
    _sift(heap, hole, who, key)


def take_out(heap: Sequence[Slot], who: int) -> None:
    """Removes a visit from a heap, if it is there."""
    hole, last = heap[who].place, heap[0].who
    if hole > 0:
        heap[who].place, heap[0].who = 0, last - 1
        if hole < last:
            _sift(heap, hole, heap[last].who, heap[last].key)


def _sift(heap: Sequence[Slot], hole: int, who: int, key: float) -> None:
    """Fills a hole with `who`, moving it up or down to where its key belongs."""
    size = heap[0].who
    while True:
        other = hole // 2
        if other == 0 or heap[other].key <= key:
            other = 2 * hole
            if other < size:
                other += heap[other + 1].key < heap[other].key
            if other > size or heap[other].key >= key:
                break
        moved = heap[other].who
        heap[hole].key, heap[hole].who, heap[moved].place = heap[other].key, moved, hole
        hole = other
    heap[hole].key, heap[hole].who, heap[who].place = key, who, hole


def link(visits: Sequence[Visit], who: int, behind: int) -> None:
    """Puts a visit into a ring, just behind another."""
    following = visits[behind].after
    visits[who].before, visits[who].after = behind, following
    visits[behind].after = visits[following].before = who


def unlink(visits: Sequence[Visit], who: int) -> None:
    """Takes a visit out of its ring."""
    before, after = visits[who].before, visits[who].after
    visits[before].after, visits[after].before = after, before
