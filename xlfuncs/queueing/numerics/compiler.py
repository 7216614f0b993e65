"""Compiles inner loops with Numba on first use, or runs them as they are without it."""

import dataclasses
import functools
import inspect
import threading
import zlib
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Annotated, Any, TypeVar, cast

import numpy as np

R = TypeVar("R")
Wide = Annotated[int, "64 bits"]
"""For a field of a record. A plain `int` has 32 bits when compiled."""
Index = Annotated[int, "never negative"]
"""For a field too. Compiled, it is spared the test for an index that counts from the end."""

_FIELD_TYPES: dict[Any, Any] = {
    float: np.float64,
    int: np.int32,
    Wide: np.int64,
    Index: np.uint32,
    bool: np.bool_,
}
_ONE_AT_A_TIME = threading.RLock()
"""The cells of a range run in threads, which must not each set Numba up or compile a loop."""


def is_compiled() -> bool:
    """Whether the loops run compiled. The first call imports Numba."""
    with _ONE_AT_A_TIME:
        return _numba() is not None


def runnable(loop: Callable[..., R], *, compiled: bool = True) -> Callable[..., R]:
    """The fastest form of a loop that this machine can run. Every form gives the same sums.

    A job too small to repay the import of Numba can ask not to be `compiled`.
    """
    with _ONE_AT_A_TIME:
        return _compiled(loop) if compiled and is_compiled() else _interpreted(loop)


def records(rows: Sequence[R], *, compiled: bool) -> Sequence[R]:
    """Dataclasses of numbers, as a loop takes them. Either form has its fields by name."""
    if not compiled:
        return list(rows)
    first: Any = rows[0]
    layout = _layout(first.__class__)
    return cast(Sequence[R], np.array(list(map(attrgetter(*layout.names), rows)), dtype=layout))


def extended(table: Any, more: int) -> Any:
    """An array or `records`, with so many more rows of zeros."""
    if isinstance(table, list):
        return table + [type(table[0])() for _ in range(more)]
    longer = np.zeros((len(table) + more, *table.shape[1:]), dtype=table.dtype)
    longer[: len(table)] = table
    return longer


@functools.cache
def _layout(kind: Any) -> Any:
    fields = [(field.name, _FIELD_TYPES[field.type]) for field in dataclasses.fields(kind)]
    return np.dtype((np.record, np.dtype(fields, align=True)))


@functools.cache
def _numba() -> ModuleType | None:
    try:
        import numba
    except (ImportError, OSError):  # Absent, or built for another NumPy or system.
        return None
    return None if numba.config.DISABLE_JIT else numba


@functools.cache
def _register(helper: Callable[..., Any]) -> None:
    """Let compiled loops call this function."""
    from numba.extending import register_jitable

    register_jitable(_nrt=False, forceinline=True, error_model="numpy")(helper)


def _helpers(function: Any) -> set[Any]:
    """The plain functions that this one calls by name, and those that they call."""
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    direct = set(filter(inspect.isfunction, named))
    return direct.union(*map(_helpers, direct))


def _stamped(loop: Any) -> Callable[..., Any]:
    """A copy of the loop, named after the state of the sources that go into its compiled code.

    Numba renews its cache only when the loop's own file changes, but helpers and constants come
    from other files too. So the name covers every file in the loop's folder and the one above.
    """
    folder = Path(inspect.getfile(loop)).parent
    files = {*folder.glob("*.py"), *folder.parent.glob("*.py")}
    files.update(Path(inspect.getfile(helper)) for helper in _helpers(loop))
    stamp = zlib.crc32(b"".join(file.read_bytes() for file in sorted(files) if file.is_file()))
    copy = FunctionType(loop.__code__, loop.__globals__, loop.__name__, loop.__defaults__)
    copy.__qualname__ = f"{loop.__name__}_{stamp:08x}"
    return copy


@functools.cache
def _compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
    import numba

    for helper in _helpers(loop):
        _register(helper)
    # The loops allocate nothing, so counting references to their arrays (_nrt) only costs time.
    compile_loop = functools.partial(numba.njit, nogil=True, _nrt=False, error_model="numpy")
    ready: Any = None

    def call(*args: Any) -> Any:
        nonlocal ready
        with _ONE_AT_A_TIME:
            if ready is None:
                signature = tuple(numba.typeof(arg) for arg in args)
                try:
                    # Numba keeps the code beside the package or, if that is read-only, in the
                    # user's cache folder.
                    ready = compile_loop([signature], cache=True)(_stamped(loop))
                except Exception:  # No folder can be written, or the stored code is damaged.
                    ready = compile_loop([signature])(loop)
        return ready(*args)

    return call


def _plain(value: Any) -> Any:
    # A memoryview gives plain floats, on which Python is several times faster than on NumPy's.
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return value.data if isinstance(value, np.ndarray) else value


def _interpreted(loop: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args: loop(*map(_plain, args))
