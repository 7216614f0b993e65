"""Evenly spread values of a law, to stand for an input that is only roughly known."""

from xlfuncs.queueing.laws.base import Law
from xlfuncs.queueing.numerics.arrays import Floats

MAX_INPUTS = 50
MAX_DRAWS = 65_536
_SEED = 251
"""Of the first 300 seeds, the one whose first 256 points are least correlated between inputs."""
_BITS = 30


def draws(law: Law, count: int, dimension: int) -> Floats:
    """The law's quantiles at the first points of one dimension of a scrambled Sobol' sequence."""
    from scipy.stats import qmc  # slow to import

    # The scrambling depends on the number of dimensions, so that never varies.
    points = qmc.Sobol(MAX_INPUTS, bits=_BITS, seed=_SEED).random_base2((count - 1).bit_length())
    return law.tail_point(1 - points[:count, dimension] - 0.5 ** (_BITS + 1))
