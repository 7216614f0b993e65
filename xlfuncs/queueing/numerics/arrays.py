"""Names for the array types that kernels take and return, and three small tools for them."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
Ints = NDArray[np.int64]
Real = TypeVar("Real", float, Floats)
"""For arithmetic that serves one cell and an array alike."""

BLOCK = 16_384
"""Cells in a block: few enough for a kernel's temporaries to stay in the processor's cache."""


def in_blocks(kernel: Callable[..., Floats], *columns: NDArray[Any], size: int = BLOCK) -> Floats:
    """Apply a kernel to `size` cells at a time, so that its memory does not grow with the range.

    The kernel's last axis runs over the cells.
    """
    cells = len(columns[0])
    if cells <= size:
        return kernel(*columns)
    starts = range(0, cells, size)
    return np.concatenate([kernel(*(c[i : i + size] for c in columns)) for i in starts], axis=-1)


def groups(keys: Floats) -> Iterator[tuple[int, Rows]]:
    """Each distinct whole number in `keys`, with the rows that hold it."""
    if len(keys):
        order = np.argsort(keys, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            yield int(keys[rows[0]]), rows


def interpolated(low: Any, high: Any, share: Any) -> Any:
    """The value so far along the line from `low` to `high`. An infinite end makes it infinite."""
    return (1 - share) * low + share * high
