"""Each family against SciPy's distributions, or against integrals of a tail written out here."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from xlfuncs.queueing.laws import NEVER, parse_law


def weibull_tail(mean, sd):
    def excess(k):
        return special.gamma(1 + 2 / k) / special.gamma(1 + 1 / k) ** 2 - 1 - (sd / mean) ** 2

    k = optimize.brentq(excess, 0.1, 200, xtol=1e-15)
    return stats.weibull_min(k, scale=mean / special.gamma(1 + 1 / k)).sf


Q = (1 + math.sqrt(3 / 5)) / 2
TAILS = {
    "exp(2)": lambda x: math.exp(-x / 2),
    "erlang(2,3)": stats.gamma(3, scale=2 / 3).sf,
    "gamma(2,3)": stats.gamma(4 / 9, scale=4.5).sf,
    "lognormal(2,1)": stats.lognorm(math.sqrt(math.log(1.25)), scale=2 / math.sqrt(1.25)).sf,
    "weibull(2,3)": weibull_tail(2, 3),
    "weibull(2,0.2)": weibull_tail(2, 0.2),
    "hyperexp(2,4)": lambda x: Q * math.exp(-x * Q) + (1 - Q) * math.exp(-x * (1 - Q)),
    "fixed(2)": lambda x: float(x <= 2),
    "uniform(1,3)": stats.uniform(1, 2).sf,
    "triangular(0.2,1,3)": stats.triang(2 / 7, 0.2, 2.8).sf,
    "triangular(0,0,3)": stats.triang(0, 0, 3).sf,
    "triangular(1,3,3)": stats.triang(1, 1, 2).sf,
    "table(0,0.9,1,0.5,2,0.5,2,0.2,3,0)": lambda x: (
        1 if x == 0 else max(0.9 - 0.4 * x, 0.5) if x <= 2 else max(0.2 * (3 - x), 0)
    ),
}
POINTS = [0, 0.3, 1, 1.9, 2, 2.2, 7]


def integral(f, low, high):
    edges = [low, *(e for e in (0.2, 1, 2, 3, 10, 100, 1000) if low < e < high), high]
    pieces = itertools.pairwise(edges)
    return sum(integrate.quad(f, a, b, epsabs=1e-13, epsrel=1e-11)[0] for a, b in pieces)


@pytest.mark.parametrize("text", TAILS)
def test_a_family_agrees_with_its_tail(text):
    law, tail = parse_law(text), TAILS[text]
    close = {"rel": 1e-9, "abs": 1e-12}
    assert law.tail(POINTS) == pytest.approx([tail(x) for x in POINTS], **close)
    assert law.tail(POINTS) + law.cdf(POINTS) == pytest.approx(1, abs=1e-15)
    for n in (1, 2, 3):

        def weighted(x, n=n):
            return n * x ** (n - 1) * tail(x)

        assert law.moment(n) == pytest.approx(integral(weighted, 0, 1e4), **close)
        expected = [integral(weighted, 0, x) for x in (0.3, 2.2)]
        assert law.limited_moment([0.3, 2.2], n) == pytest.approx(expected, **close)
    assert law.sd**2 == pytest.approx(law.moment(2) - law.mean**2, **close)
    assert law.excess(POINTS) + law.limited_mean(POINTS) == pytest.approx(law.mean, rel=1e-14)
    for s in (1e-12, 0.7, 9):
        expected = s * integral(lambda x, s=s: math.exp(-s * x) * tail(x), 0, 1e4)
        assert law.laplace_complement(s) == pytest.approx(expected, rel=1e-9, abs=0)
        assert law.laplace(s) == pytest.approx(1 - expected, **close)
    for x in (0.3, 1.9, 2.2):
        slope = (tail(x - 1e-6) - tail(x + 1e-6)) / 2e-6
        assert law.density(x) == pytest.approx(slope, abs=1e-8)
    for share in (0.95, 0.5, 0.3, 1e-9):
        x = float(law.tail_point(share))
        assert tail(x * (1 + 1e-12) + 1e-300) <= share <= tail(x * (1 - 1e-12))


@pytest.mark.parametrize("text", TAILS)
def test_samples_follow_the_law_and_its_never(text):
    law = parse_law(text[:-1] + ",never=0.25)")
    draws = law.sample(np.random.default_rng(1), 100_000)
    for x in POINTS:
        expected = 0.25 + 0.75 * TAILS[text](x)
        assert np.mean(draws >= x) == pytest.approx(expected, abs=0.007)
        assert law.tail(x) == pytest.approx(expected)
    assert np.mean(np.isinf(draws)) == pytest.approx(0.25, abs=0.007)
    assert law.finite.mean == pytest.approx(parse_law(text).mean)
    assert law.mean == law.tail_point(0.2) == math.inf


@pytest.mark.parametrize("text", [*TAILS, "never", "table(1,1,2,0.5,9,0.1)"])
def test_text_and_scaling_round_trip(text):
    law = parse_law(text)
    scaled = law.scaled(1 / 7)
    assert parse_law(law.text) == law
    assert {parse_law(scaled.text)} == {scaled}
    assert scaled.tail(1.9 / 7) == pytest.approx(law.tail(1.9))


def test_tiny_shares_keep_their_digits():
    assert parse_law("exp(1)").cdf(1e-200) == pytest.approx(1e-200, rel=1e-15, abs=0)
    assert parse_law("erlang(2,2)").cdf(1e-100) == pytest.approx(5e-201, rel=1e-13, abs=0)
    assert parse_law("uniform(0,4)").cdf(1e-200) == pytest.approx(2.5e-201, rel=1e-15, abs=0)
    triangle = parse_law("triangular(0,0,4)")
    assert triangle.cdf(1e-200) == pytest.approx(5e-201, rel=1e-15, abs=0)
    assert triangle.tail(4 - 2**-40) == pytest.approx(2**-84, rel=1e-15, abs=0)
    assert triangle.laplace(1e100) == pytest.approx(5e-101, rel=1e-13, abs=0)
    law = parse_law("erlang(2,2)")
    assert law.tail(400) == pytest.approx(401 * math.exp(-400), rel=1e-12, abs=0)
    assert law.excess(400) == pytest.approx(402 * math.exp(-400), rel=1e-10, abs=0)


def test_jumps_and_kinks():
    law = parse_law("table(0,0.75,1,0.5,2,0.5,2,0.25)")
    assert law.kinks == (0, 1, 2)
    assert np.array(law.jumps) == pytest.approx(np.array([[0, 0.25], [2, 0.25]]))
    assert (NEVER.jumps, NEVER.tail(1e9), NEVER.limited_mean(5)) == ((), 1, 5)
