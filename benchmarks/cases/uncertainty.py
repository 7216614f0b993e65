"""Draws for uncertain inputs against quadrature, and how often resampled fits cover the truth."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import stats

import xlfuncs
from benchmarks.harness import Figure, Row
from xlfuncs.queueing.laws import parse_law

_LIKELY = (4, 2, 1)
"""Targets a minute, minutes to engage and minutes to start, each uncertain by a quarter."""
_TRIALS = 200
_LAWS = {
    "exp": stats.expon(scale=150),
    "gamma": stats.gamma(3, scale=50),
    "lognormal": stats.lognorm(0.8, scale=110),
    "weibull": stats.weibull_min(0.7, scale=120),
}


def _draws(count: int) -> list[Any]:
    laws = (f"uniform({0.75 * likely},{1.25 * likely})" for likely in _LIKELY)
    return [xlfuncs.law_draws(law, count, number) for number, law in enumerate(laws, 1)]


def _accuracy() -> Iterator[Row]:
    def served(rate: Any, engage: Any, start: Any) -> Any:
        return xlfuncs.p_service_det(rate * engage, 12, start, engage)

    def summary(values: Any) -> Any:
        return np.r_[values.mean(), np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95])]

    steps = 0.75 + (np.arange(100) + 0.5) / 200
    true = served(*np.meshgrid(*(likely * steps for likely in _LIKELY)))
    for count in (256, 4096):
        drawn, bound = served(*_draws(count)), 2 if count == 256 else None
        for name, ours, exact in (("share served", drawn, true), ("leak", 1 - drawn, 1 - true)):
            errors = 100 * np.abs(summary(ours) / summary(exact) - 1)
            case = f"{count} draws of the {name}: error"
            yield Figure(f"{case} of the mean", errors[0], "%", at_most=bound)
            yield Figure(
                f"{case} of the worst of five quantiles", errors[1:].max(), "%", at_most=bound
            )


def _missed(case: str, fit: Callable[[], Any], truth: float) -> Row:
    means = [[parse_law(str(law)).mean for law in fit()] for _ in range(_TRIALS)]
    low, high = np.quantile(means, [0.05, 0.95], axis=1)
    missed = 100 * np.mean((truth < low) | (truth > high))
    return Figure(f"90% intervals that miss the true mean: {case}", missed, "%", at_most=20)


def measure() -> Iterator[Row]:
    rate, engage, start = _draws(256)
    laws = xlfuncs.queue_law("lognormal", engage, engage / 2), xlfuncs.queue_law("fixed", start)
    began = time.process_time()
    xlfuncs.renege_queue("p_loss", rate, *laws, 12)
    spent = time.process_time() - began
    yield Figure("256 draws, 12 servers, lognormal service", spent, at_most=3)
    yield from _accuracy()
    rng = np.random.default_rng(1)
    for name, law in _LAWS.items():

        def times(law: Any = law) -> Any:  # every family keeps the mean, and exp is quickest
            return xlfuncs.fit_law(law.rvs(40, rng), "exp", 100)

        yield _missed(f"40 {name} times", times, law.mean())
    for family in ("exp", "table"):

        def waits(family: str = family) -> Any:
            patience, offered = rng.exponential(150, (2, 40))
            return xlfuncs.fit_patience(
                np.minimum(patience, offered), patience < offered, family, 100
            )

        yield _missed(f"40 waits, half cut short, as {family}", waits, 150)
