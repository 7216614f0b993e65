"""Fractional servers in periods that follow each other, as a mixture of whole rosters."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

_DIGITS = 9
"""A fraction that differs only past these is rounding."""


def roster_count(servers: Sequence[float]) -> int:
    """How many rosters `whole_rosters` gives."""
    return len(_levels(servers)) - 1


def whole_rosters(servers: Sequence[float]) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Whole servers whose mixture is these, each with its share.

    A period with 3.25 has 4 in a quarter of the mixture, and the periods round up together. With
    one fraction, that is the straight line between two whole numbers.

    >>> list(whole_rosters([3.25, 2]))
    [(0.25, (4, 2)), (0.75, (3, 2))]
    """
    fewer, fractions = np.divmod(np.round(servers, _DIGITS), 1)
    for low, high in pairwise(_levels(servers)):
        yield high - low, tuple((fewer + (fractions.round(_DIGITS) > low)).astype(int).tolist())


def _levels(servers: Sequence[float]) -> list[float]:
    """The fractions at which some period rounds the other way, from 0 to 1."""
    fractions = np.round(np.round(servers, _DIGITS) % 1, _DIGITS)
    return [float(level) for level in np.unique([0.0, *fractions, 1.0])]
