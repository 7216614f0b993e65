"""A week of half-hours, with the staffing options and in shifts."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, Ratio, Row, seconds
from xlfuncs import udfs


def measure() -> Iterator[Row]:
    hour = np.arange(336) % 48 / 2
    for peak in (60, 500, 5000):
        calls = (peak * (0.05 + 0.95 * np.exp(-(((hour - 13) / 5) ** 2))))[:, None].tolist()
        week = partial(udfs.STAFF_PLAN, calls, 30, 180, 0.8, 20, None, 0.3, 300, None, None, None)
        plain = seconds(week)
        cases = {"forecast_error=15%": 50, "max_asa=10; short_abandon=5": None, "room=10": None}
        for options, target in cases.items():
            cost = seconds(partial(week, options), repeat=3)
            yield Ratio(f"Up to {peak:,} calls: `{options}`", cost, plain, "no options", target)
    needed = udfs.AGENTS_NEEDED(calls, 30, 180, 0.8, 20)
    shifts = seconds(partial(udfs.SHIFT_PLAN, needed, 30, [[8, 6, 4]]))
    yield Figure("The week in shifts of 8, 6 and 4 hours", shifts, at_most=1)
    many = np.resize(needed, (20_000, 1)).tolist()
    shifts = seconds(partial(udfs.SHIFT_PLAN, many, 30, [[8, 6, 4]]), repeat=1, warm=False)
    yield Figure("20,000 intervals in such shifts", shifts, at_most=10)
