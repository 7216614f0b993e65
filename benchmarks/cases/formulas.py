"""The report's formulas on 100,000 mixed cells, and starting up."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import gammaincc

import xlfuncs
from benchmarks.harness import Figure, Ratio, Row, child_cost, seconds
from xlfuncs import udfs

_CELLS = 100_000


def _start(*arguments: str) -> float:
    return min(child_cost(*arguments)[0] for _ in range(7))


def measure() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    servers = rng.integers(1, 1001, _CELLS).astype(float)
    load, limit = servers * rng.uniform(0.5, 2, _CELLS), rng.uniform(0.1, 10, _CELLS)
    for name, target in (
        ("ERLANG_LOSS", 3),
        ("P_SERVICE_DET", 3),
        ("P_SERVICE_EXPWAIT", 8),
        ("P_SERVICE_EXPHOLD", 8),
    ):
        arrays = (load, servers) if name == "ERLANG_LOSS" else (load, servers, limit)
        cost = seconds(partial(getattr(xlfuncs, name.lower()), *arrays))
        yield Ratio(name, cost, seconds(partial(gammaincc, servers, load)), "`gammaincc`", target)
        as_lists = seconds(partial(getattr(udfs, name), *(a[:, None].tolist() for a in arrays)))
        extra = (as_lists - cost) / (_CELLS * len(arrays))
        yield Figure(f"{name} as lists: extra for each input cell", extra, at_most=1e-6)
    theirs = _start("-c", "import numpy, scipy.special")
    ours = _start("-c", "import xlfuncs.api")
    yield Ratio("Importing the functions", ours, theirs, "NumPy and `scipy.special`")
    cold = _start("-m", "xlfuncs", "eval", "P_SERVICE_DET", "8", "12", "0.5")
    yield Figure("A cold `xlfuncs eval`", cold, at_most=1)
