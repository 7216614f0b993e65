"""Where the offered waits lie, roughly, and panels that suit them.

The panels move continuously with the queue, and a new one starts with no width. So the results do
not jump when an input changes a little.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Queue
from xlfuncs.queueing.models.many_servers.work import marks, outcomes
from xlfuncs.queueing.numerics.arrays import Floats

NEGLIGIBLE = 21.0
"""The fall in the logarithm of a weight beyond which it is left out."""
RAREST = 1e-12
"""A loss below this need not be followed."""
_FALL = 1.6
_GROWTH = 1.2
_FEW_KINKS = 6
_MOST_PANELS = 400
_PROBES = 2.0 ** np.arange(-12, 24, 0.5)


class OutOfReach(Exception):
    """The method cannot take this queue, or not in a reasonable time and memory."""


class Mesh(NamedTuple):
    """Panels for the offered wait, with a rough solution."""

    edges: Floats
    """They start above 0 if next to nobody is offered a shorter wait."""
    probes: Floats
    density: Floats
    """Roughly, that of the offered wait at each probe."""
    at_once: float
    """Roughly, the share offered no wait."""
    unit: float
    """Roughly, the mean work of those who take a server."""


def kinks(queue: Queue) -> Floats:
    """The offered waits at which an arrival's fate has a jump or a corner."""
    shifts = (0.0,) if queue.rule == "wait" else (0.0, *queue.service.kinks)
    found = np.subtract.outer(queue.patience.kinks, shifts).ravel()
    return np.unique(found[found > 0])


def _sharpest(queue: Queue) -> Floats:
    """The kinks that panels must end at: all of a few, or else the ends and the largest jumps."""
    if len(found := kinks(queue)) <= _FEW_KINKS:
        return found
    jumps = sorted(queue.patience.jumps, key=lambda jump: -jump[1])[:_FEW_KINKS]
    return np.unique([found[-1], *(time for time, _ in jumps if time > 0)])


def _integral(heights: Floats, points: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(heights * np.diff(points))])


def _a_service_before(queue: Queue, deadline: float) -> Floats:
    """The waits at which a deadline begins to cut into the work, however far off it is."""
    own = marks(queue.service)
    return np.maximum(deadline - own[::-1][:: 1 + len(own) // 7], 0.0)


def _peak(queue: Queue) -> float:
    """The wait at which the work that arrivals bring just fills the servers."""
    full = queue.servers / queue.load
    if full >= 1:
        return 0.0
    high = float(queue.patience.tail_point(full))
    if queue.rule == "wait":
        return high
    low, waits = 0.0, np.union1d(np.linspace(0, high, 5), _a_service_before(queue, high))
    for _ in range(2):
        work = outcomes(queue, waits).work
        if not (enough := np.flatnonzero(work > full)).size:
            return low
        if enough[-1] == len(waits) - 1:
            return high
        (low, high), (above, below) = (v[enough[-1] :][:2] for v in (waits, work))
        waits = np.linspace(low, high, 9)
    return float(low + (high - low) * (above - full) / (above - below))


def mesh_of(queue: Queue, log_at_once: float) -> Mesh:
    """The mesh for a queue whose states with an idle server outweigh the last of them so much."""
    count, load, peak = queue.servers, queue.load, _peak(queue)
    gaps, service = (queue.arrivals.sd * load) ** 2, queue.service.sd**2
    slowest = max(1.0, (gaps + max(service, 1.0)) / 2)
    fastest = max(0.3, min(1.0, (gaps + min(service, 1.0)) / 2))
    corners, steps = _sharpest(queue), _PROBES / math.sqrt(count)

    def probes_with(steps: Floats, *others: Floats) -> Floats:
        points = np.concatenate([[0.0, peak], peak + steps, peak - steps, *others])
        return np.unique(points[points >= 0])

    own = [marks(queue.patience), corners]
    probes = probes_with(
        steps, *own, *(c + s * steps[:36:2] for c in [0, *corners] for s in (1, -1))
    )
    middles, widths = (probes[1:] + probes[:-1]) / 2, np.diff(probes)
    if queue.rule == "wait":
        work = queue.patience.tail(middles)
        lost, unit = queue.patience.cdf(middles), 1.0
    else:
        last_moments = (_a_service_before(queue, end) for end in queue.patience.kinks[-1:])
        few = probes_with(steps[18:42:2], *own, *last_moments)
        rough = outcomes(queue, few)
        work, lost = (np.interp(middles, few, v) for v in (rough.work, rough.lost))
        unit = float(np.interp(peak, few, rough.work) / np.interp(peak, few, rough.joins))

    # As if service were exponential, the logarithm of the density has this slope.
    slopes = (load * work - count) / unit
    at_probes = _integral(slopes, probes) / slowest
    top = at_probes.max()
    logs = (at_probes[1:] + at_probes[:-1]) / 2 - top
    shares = np.exp(logs) * widths
    at_once = math.exp(min(log_at_once - top, 300.0)) * unit / load
    total = at_once + shares.sum()
    # A wait matters as far as waits, or losses, lie at or beyond it.
    losses = np.cumsum((shares * lost)[::-1])[::-1]
    waits = np.cumsum((shares * middles)[::-1])[::-1]
    matters = np.maximum(waits / waits[0], losses / (losses[0] + RAREST * total))
    matters = np.where(middles < peak, np.exp(logs), matters)

    depth = -np.log(np.maximum(matters, 1e-300))
    inside = np.flatnonzero(depth < NEGLIGIBLE)
    if not inside.size:
        raise OutOfReach
    start, end = probes[max(inside[0] - 1, 0)], probes[min(inside[-1] + 2, len(probes) - 1)]
    # A few long services can hold up the queue for longer than that slope says.
    needed = max(1.0, count - queue.patient_load)
    rarity = -needed * np.log(np.maximum(queue.service.excess(_PROBES), 1e-300))
    end += float(np.interp(NEGLIGIBLE, rarity, _PROBES))

    bends = np.abs(np.gradient(work, middles))
    smooth_bends = np.minimum(bends, 4 / widths.clip(min=unit / count))
    layer = unit / math.sqrt(count) / 4
    apart = np.abs(middles[:, None] - np.append(corners, 0.0)).min(axis=1) + layer
    needs = [
        slopes / (fastest * _FALL),
        np.sqrt(load * smooth_bends / (unit * fastest)) / _FALL,
        2 * smooth_bends,
        1 / (_GROWTH * apart),
    ]
    ease = np.maximum(matters ** (1 / 8), 0.5 * (middles < peak))
    density = np.maximum(np.linalg.norm(needs, axis=0) * ease, 1 / (np.abs(middles - peak) + unit))
    counted = _integral(density, probes)
    stops = np.array([start, *corners[(corners > start) & (corners < end)], end])
    reached = np.interp(stops, probes, counted)
    if not reached[-1] - reached[0] < _MOST_PANELS:
        raise OutOfReach
    between = [np.arange(low + 1, high) for low, high in pairwise(reached)]
    edges = np.union1d(stops, np.interp(np.concatenate(between), counted, probes))
    return Mesh(edges, probes, np.exp(at_probes - top) / total, at_once / total, unit)
