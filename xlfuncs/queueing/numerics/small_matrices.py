"""Algebra on small matrices, without the overheads that suit large ones."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import Any

from xlfuncs.queueing.numerics.arrays import Floats

_lock, _limit = Lock(), ExitStack()
_users = 0


def kronecker(outer: Floats, inner: Floats) -> Floats:
    """`np.kron` of two matrices, in a tenth of its time for small ones."""
    return (outer[:, None, :, None] * inner[:, None]).reshape(len(outer) * len(inner), -1)


@cache
def _pools() -> Any:
    """What controls the pools. A browser has no threads, and so goes without it."""
    import scipy.linalg  # noqa: F401  # its pool must be loaded to be found

    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep matrices on one thread until the last of the blocks that ask for it ends.

    NumPy and SciPy each bring a pool of threads for matrices. On small ones the two pools get in
    each other's way, and a solution takes up to 30 times as long.
    """
    global _users
    with _lock:
        if not _users and _pools():
            _limit.enter_context(_pools().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
