"""`xlfuncs plan` on a million calls, over a year."""

import csv
import tempfile
from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, Ratio, Row, child_cost, seconds

_CALLS = 1_000_000


def _write_log(path: Path, extra_columns: int) -> None:
    rng = np.random.default_rng(1)
    starts = np.datetime64("2027-01-01") + np.sort(rng.integers(0, 365 * 86_400, _CALLS)).astype(
        "timedelta64[s]"
    )
    offered, patience = rng.exponential((30, 150), (_CALLS, 2)).T
    columns = {
        "call_id": np.arange(_CALLS),
        "start": np.char.replace(starts.astype(str), "T", " "),
        "wait": np.ceil(np.minimum(offered, patience)).astype(int),
        "handle": np.ceil(rng.gamma(2, 100, _CALLS) * (offered <= patience)).astype(int),
        "outcome": np.where(offered <= patience, "answered", "abandoned"),
        **{f"extra {i}": rng.integers(0, 10**6, _CALLS) for i in range(extra_columns)},
    }
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(columns)
        for first in range(0, _CALLS, 10_000):
            cells = (column[first : first + 10_000].tolist() for column in columns.values())
            writer.writerows(zip(*cells, strict=True))


def _read(path: Path) -> None:
    with path.open(newline="") as stream:
        deque(csv.reader(stream), maxlen=0)


def _round(log: Path, flags: list[str]) -> tuple[float, float, float]:
    """The two sides take turns, since a shared machine's speed drifts."""
    reading = seconds(partial(_read, log), repeat=1, warm=False)
    return reading, *child_cost("-m", "xlfuncs", "plan", str(log), *flags)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        log, plan = Path(folder, "log.csv"), Path(folder, "plan.xlsx")
        for width in (5, 17):
            _write_log(log, width - 5)
            for output, flags in (("CSV", ["--csv"]), ("a workbook", ["-o", str(plan), "--force"])):
                reading, cost, memory = np.min([_round(log, flags) for _ in range(3)], axis=0)
                case = f"{width} columns to {output}"
                yield Ratio(case, cost, reading, "the `csv` module")
                yield Figure(f"{case}: the wait", cost, at_most=30 if output == "CSV" else None)
                yield Figure(f"{case}: memory", memory, "MB", at_most=1000)
