"""M/M/c/K with exponential or endless patience: a birth–death chain, for many cells at once.

The state with j waiting has the weight t(j) = Π r/(c + i/T) over i ≤ j, against the state that is
just full. With endless patience the sums over j are geometric. Otherwise they are taken over the
window of states that matter, which is about 17·√(r·T) wide however large the room is.

Times are in mean service times. Loads are above 0, `servers` are whole numbers from 1, `room` whole
numbers from 0, and `patience` is the mean T, or None if nobody leaves.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, betaincc, binom, digamma, gammainc, gammaincc, gammaln

from xlfuncs.queueing.models.erlang import free_odds
from xlfuncs.queueing.numerics.arrays import Floats, Rows
from xlfuncs.queueing.numerics.gamma import log_exp_series
from xlfuncs.queueing.numerics.special import polynomial, stirling_remainder

MEASURES = frozenset(
    {
        *("p_service", "p_loss", "p_blocked", "p_abandon", "p_wait", "service_level"),
        *("mean_wait", "mean_wait_served", "mean_queue", "utilisation"),
    }
)
MAX_WINDOW = 2_000_000
"""States in one window. A cell that needs more is NaN."""
_FALL = 36.0
"""A window ends where the weights have fallen by e to this power."""
_BLOCK = 2**14
_NEARLY_BALANCED = 0.01


class _Line(NamedTuple):
    """Sums over the states with a queue. All weights are divided by the largest."""

    log_largest: Floats
    queued: Floats
    full: Floats
    """The weight of the state with no place left."""
    waiting: Floats
    """The sum of j·t(j)."""
    waited: Floats
    """The sum of t(j) times the mean wait of one who is served from place j."""


class Chain:
    """Solves the cells once, for all their measures."""

    @np.errstate(all="ignore")
    def __init__(
        self, load: Floats, servers: Floats, patience: Floats | None, room: Floats
    ) -> None:
        self._load, self._servers, self._patience, self._room = load, servers, patience, room
        if patience is None:
            line = _geometric_line(load, servers, room)
        else:
            line = _windowed_line(servers * patience, load * patience, room)
            line = line._replace(waited=line.waited * patience)
        just_full = np.exp(-line.log_largest)
        free = free_odds(load, servers) * just_full
        total = free + just_full + line.queued
        self._log_total = line.log_largest + np.log(total)
        self._at_once = 1 / (1 + (just_full + line.queued) / free)
        # Services end at the rate c in every state with a queue, and each takes one from it.
        served = np.minimum(self._at_once + servers / load * line.queued / total, 1.0)
        blocked, waiting = line.full / total, line.waiting / total
        abandoned = 0 * load if patience is None else waiting / (load * patience)
        self._measures = {
            "p_service": served,
            "p_loss": np.minimum(blocked + abandoned, 1.0),
            "p_blocked": blocked,
            "p_abandon": abandoned,
            "p_wait": (just_full + line.queued) / total,
            "mean_wait": waiting / load,
            "mean_wait_served": servers / load * line.waited / total / served,
            "mean_queue": waiting,
            "utilisation": np.minimum(served * load / servers, 1.0),
        }

    @np.errstate(all="ignore")
    def measure(self, name: str, x: Floats | None) -> Floats:
        """One of the `MEASURES`. Only the service level uses x."""
        if name != "service_level":
            return self._measures[name]
        assert x is not None
        load, servers, patience = self._load, self._servers, self._patience
        early = np.zeros(len(load))
        if (i := np.flatnonzero((self._room > 0) & (x > 0) & (self._log_total < np.inf))).size:
            room, log_total = self._room[i], self._log_total[i]
            if patience is None:
                early[i] = _geometric_early(load[i], servers[i], room, x[i], log_total)
            else:
                a, y = (servers * patience)[i], (load * patience)[i]
                early[i] = _windowed_early(a, y, room, (x / patience)[i], log_total)
        return np.minimum(self._at_once + servers / load * early, self._measures["p_service"])


def _log_ratio(load: Floats, servers: Floats) -> Floats:
    return np.where(
        load > servers / 2, np.log1p((load - servers) / servers), np.log(load / servers)
    )


def _geometric_line(load: Floats, servers: Floats, room: Floats) -> _Line:
    rise = _log_ratio(load, servers)
    fall = -np.abs(rise)
    series = np.where(rise == 0, room, np.expm1(room * fall) / np.expm1(fall))
    queued = series * np.exp(np.minimum(rise, 0))
    waiting = queued * (1 + _smooth_part(-rise) - room * _smooth_part(-room * rise))
    return _Line(
        log_largest=room * np.maximum(rise, 0),
        queued=queued,
        full=np.exp(room * np.minimum(rise, 0)),
        waiting=waiting,
        waited=waiting / servers,
    )


def _smooth_part(u: Floats) -> Floats:
    """1/(e^u − 1) − 1/u, which has no pole at 0."""
    series = u * polynomial((1 / 12, -1 / 720, 1 / 30240, -1 / 1209600), u * u) - 0.5
    return np.where(np.abs(u) < 0.1, series, 1 / np.expm1(u) - 1 / u)


def _geometric_early(
    load: Floats, servers: Floats, room: Floats, x: Floats, log_total: Floats
) -> Floats:
    """The share of time in each state j, times the chance of j services within x, summed.

    That is ρ·E(ρ^M − 1)/(ρ − 1), where M is the lesser of the room and a Poisson count of mean c·x.
    """
    ratio, excess, mean = load / servers, (load - servers) / servers, servers * x
    below = np.exp(log_exp_series(room, load * x) - mean - log_total)
    at_room = np.exp(room * _log_ratio(load, servers) - log_total) * gammainc(room, mean)
    found = (below + at_room - np.exp(-log_total)) / excess
    if (i := np.flatnonzero(np.abs(excess) * np.minimum(room, mean + 1) < _NEARLY_BALANCED)).size:
        # The binomial series of (ρ^M − 1)/(ρ − 1), since the difference above would cancel.
        k, places, mean = np.arange(1.0, 8)[:, None], room[i], np.minimum(mean[i], 1e12)
        short = np.where(k <= places, gammaincc(places - k + 1, mean), 0.0)
        moments = mean**k / np.cumprod(k, axis=0) * short
        moments += binom(places, k) * gammainc(places + 1, mean)
        found[i] = (moments * excess[i] ** (k - 1)).sum(axis=0) * np.exp(-log_total[i])
    return ratio * found


def _log_weight(a: Floats, y: Floats, j: Floats) -> Floats:
    """ln t(j), where a = c·T and y = r·T."""
    stirling = (
        j * (_log_ratio(y, a + j) + 1)
        - (a + 0.5) * np.log1p(j / a)
        + (stirling_remainder(a) - stirling_remainder(a + j))
    )
    return np.where(a < 15, j * np.log(y) - gammaln(a + j + 1) + gammaln(a + 1), stirling)


def _reach(a: Floats, y: Floats, j: Floats) -> Floats:
    """How many states it takes, going away from the largest weight, to leave j behind."""
    geometric = _FALL / np.abs(np.log((a + j + 0.5) / y))
    return np.ceil(np.minimum(8.5 * np.sqrt(a + j) + 24, np.where(a + j > 30, geometric, 99))) + 2


def _largest(a: Floats, y: Floats, room: Floats) -> Floats:
    return np.minimum(np.maximum(np.floor(y - a), 0), room)


def _window(a: Floats, y: Floats, room: Floats) -> tuple[Floats, Floats]:
    """The first and last state from 1 that matter."""
    largest = _largest(a, y, room)
    reach = _reach(a, y, largest)
    return np.maximum(largest - reach, 1), np.minimum(largest + reach, room)


def window_states(load: Floats, servers: Floats, patience: Floats, room: Floats) -> float:
    """The states that solving these cells visits, as a measure of its cost."""
    with np.errstate(all="ignore"):
        first, last = _window(servers * patience, load * patience, room)
    return float(np.sum(last - first + 1, where=last - first < MAX_WINDOW))


def _in_windows(
    sums: Callable[[Rows, Floats], Floats], count: int, first: Floats, last: Floats
) -> Floats:
    """Call `sums(rows, states)` on blocks of cells whose windows are of like width.

    `states` has a row for each cell, which may run past its `last`. There are `count` sums.
    """
    width = np.maximum(last - first + 1, 1)
    found = np.full((count, len(width)), np.nan)
    order = np.argsort(-width)
    done = np.count_nonzero(width > MAX_WINDOW)
    while done < len(order):
        widest = int(width[order[done]])
        rows = order[done : done + max(_BLOCK // widest, 1)]
        found[:, rows] = sums(rows, first[rows, None] + np.arange(widest))
        done += len(rows)
    return found


def _windowed_line(a: Floats, y: Floats, room: Floats) -> _Line:
    """Its `waited` is in units of T."""
    first, last = _window(a, y, room)
    ends = np.concatenate([first - 1, _largest(a, y, room), room])
    before, largest, full = _log_weight(np.tile(a, 3), np.tile(y, 3), ends).reshape(3, -1)
    earlier = np.where(
        a > 1e5, np.log1p((first - 1) / (a + 0.5)), digamma(a + first) - digamma(a + 1)
    )

    def line_totals(rows: Rows, states: Floats) -> Floats:
        steps = 1 / (a[rows, None] + states)
        weights = np.cumprod(steps * y[rows, None] * (states <= last[rows, None]), axis=1)
        waits = np.cumsum(steps, axis=1)
        return np.array([weights.sum(axis=1), *(np.vecdot(weights, f) for f in (states, waits))])

    queued, waiting, waited = _in_windows(line_totals, 3, first, last) * np.exp(before - largest)
    return _Line(largest, queued, np.exp(full - largest), waiting, waited + earlier * queued)


def _windowed_early(a: Floats, y: Floats, room: Floats, x: Floats, log_total: Floats) -> Floats:
    """The share of time in each state j, times the chance that place j is served within x, summed.

    x is in units of T. For one who is served, that chance is P(N ≥ j) for a negative binomial N.
    """
    x = np.minimum(x, 700.0)
    gone = -np.expm1(-x)
    joined, mean = y * gone, (a + 1) * np.expm1(x)
    centre = np.maximum(np.minimum(_largest(a, y, room), joined) - 8 * np.sqrt(joined) - 24, 0)
    first = np.maximum(np.floor(centre) - _reach(a, y, centre), 1)
    most = np.maximum(joined, mean)
    last = np.minimum(_window(a, y, room)[1], np.ceil(most + 8.5 * np.sqrt(most * np.exp(x)) + 36))
    before = _log_weight(a, y, first - 1)
    # P(N = j) is (y·gone)^j / j! · e^(−(a+1)x) / t(j).
    chance_before = (first - 1) * np.log(joined) - gammaln(first) - (a + 1) * x - before
    beyond = np.where(
        gone < 0.5, betainc(last + 1, a + 1, gone), betaincc(a + 1, last + 1, np.exp(-x))
    )

    def served_early(rows: Rows, states: Floats) -> Floats:
        inside, places = states <= last[rows, None], a[rows, None] + states
        logs = np.cumsum(np.log(y[rows, None] / places), axis=1) + (before - log_total)[rows, None]
        steps = np.cumsum(np.log(gone[rows, None] * places / states), axis=1)
        chances = np.exp(steps + chance_before[rows, None]) * inside
        at_least = np.cumsum(chances[:, ::-1], axis=1)[:, ::-1] + beyond[rows, None]
        return np.vecdot(np.exp(np.minimum(logs, 0)) * inside, at_least)

    return _in_windows(served_early, 1, first, last)[0]
