"""One queue solved at one size: the law of the offered wait, and of the number of busy servers."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Exponential, Queue
from xlfuncs.queueing.models.many_servers import mesh, room, work
from xlfuncs.queueing.models.many_servers.expansion import Servers, terms_of
from xlfuncs.queueing.models.many_servers.levels import idle_levels, solve_levels
from xlfuncs.queueing.models.many_servers.nodes import Nodes
from xlfuncs.queueing.models.many_servers.phases import Phases, fit_phases, mixture_of, phases_of
from xlfuncs.queueing.models.many_servers.sweep import Sweep, scheme
from xlfuncs.queueing.numerics.arrays import Floats

_MOST_NUMBERS = 20_000_000
"""In the matrices that the levels and the panels keep: 160 MB."""
_BEYOND = 1e-8
_MOST_KINKS = 40
"""Beyond this many, those of "hold" and "aware" are too slight to integrate between."""


class Size(NamedTuple):
    """How finely a queue is solved."""

    departures: tuple[int, ...]
    """From equilibrium, that terms of degree 1, 2, … use. Service has one exponential more."""
    gap_phases: int
    points: int
    """On each panel of the offered wait."""


class Solution(NamedTuple):
    """Shares of the arrivals, and of time."""

    at_once: float
    waits: Floats
    """The density of the offered wait, as Legendre terms on each panel."""
    blocked: float
    present: Floats
    """The share of time at each of the solver's `levels`."""
    left_out: float
    """About how much lies past the ends of the panels."""


class Solver:
    """What every size shares: the levels, the panels, and an arrival's fate at each wait.

    `times` are the offered waits at which `fates` are known: 0, and then the `nodes`.
    """

    def __init__(self, queue: Queue) -> None:
        self.levels, log_idle = idle_levels(queue)
        self.spare_servers = queue.servers - self.levels.stop
        """Those that are as good as never needed. The queue is solved without them."""
        if self.spare_servers:
            queue = replace(queue, servers=self.levels.stop, room=None)
        self.spare_room = queue.room is not None and room.used(queue) < queue.room
        """Whether some places are as good as never taken. It is solved without those too."""
        if self.spare_room:
            queue = replace(queue, room=room.used(queue))
        self.queue = queue
        self._gaps = Exponential(1.0) if queue.poisson else queue.arrivals.scaled(queue.load)
        self.kinks = mesh.kinks(queue)
        if queue.rule != "wait" and len(self.kinks) > _MOST_KINKS:
            self.kinks = np.zeros(0)
        if queue.room is None:
            rough = mesh.mesh_of(queue, log_idle)
            self.edges, self._unit = rough.edges, rough.unit
        else:
            self.levels = range(self.levels.start, queue.servers + queue.room + 1)
            self.edges = room.room_edges(queue)
        self.nodes = Nodes(self.edges, self.kinks)
        self.times = np.append(0.0, self.nodes.times)
        if queue.rule == "wait":
            self.fates = work.outcomes(queue, self.times)
            sketches = self.fates.joins[None]
        else:
            self.fates, sketches = work.sketches(queue, self.times, self._unit)
            shares = np.interp(self.nodes.times, rough.probes, rough.density) * self.nodes.weights
            self._usual = mixture_of(sketches, np.append(rough.at_once, shares))
        self._first, self._sketches = sketches[:, 0], self.nodes.series(sketches[:, 1:].T)

    def _service(self, count: int) -> tuple[Phases, Floats]:
        """Phases for the usual work, and the matrix that takes a sketch to its tail in them."""
        queue = self.queue
        if queue.rule == "wait":  # the work is the service or nothing, so a sketch is one chance
            phases = phases_of(queue.service, count, certain=queue.room is not None)
            return phases, phases.start[:, None]
        phases = fit_phases(self._usual, count)
        return phases.in_unit(self._unit), phases.fit

    def _panels_needed(self, guide: Solution) -> int:
        """Those beyond which lies next to none of the waiting, and of the loss."""
        shares = np.abs(self.nodes.masses(guide.waits))
        lost, waited = shares * self.fates.lost[1:], shares * self.nodes.times
        matters = lost / (lost.sum() + mesh.RAREST) + waited / (waited.sum() + 1e-300)
        last = np.argmax(np.cumsum(matters[::-1]) > _BEYOND)
        return int(np.searchsorted(self.edges, self.nodes.times[-1 - last]))

    def solve(self, size: Size, guide: Solution | None) -> Solution | None:
        """The solution at this size, or None if it would take too long or too much memory.

        A `guide` from a smaller size shows which of the panels are needed.
        """
        queue, count = self.queue, self.queue.servers
        service, fit = self._service(size.departures[0] + 1)
        # Where servers are mostly idle, it is the shortest gaps that cause the waits.
        unit = min(1.0, 2 * queue.load * float(self.fates.work[0]) / count)
        unit = 1.0 if queue.poisson else unit
        gaps = phases_of(self._gaps, size.gap_phases, unit=unit, certain=True)
        gaps = gaps.in_unit(1 / queue.load)
        terms = terms_of(tuple(min(n, len(service.start) - 1) for n in size.departures[:count]))
        servers, tail = Servers(service, terms, count), fit @ self._first
        has_idle = self.edges[0] == 0
        matrices = (
            has_idle * len(self.levels) * len(gaps.start) ** 2 + len(self.edges) * size.points
        )
        if matrices * servers.size**2 > _MOST_NUMBERS:
            return None

        sweep = None
        if queue.room is None:
            panels = slice(self._panels_needed(guide) if guide else None)
            tails = scheme(size.points).at_nodes @ self._sketches[panels, : size.points] @ fit.T
            sweep = Sweep(servers, gaps, np.diff(self.edges)[panels], tails)
        if sweep and not has_idle:
            return self._in_shares(0.0, sweep.density(np.eye(servers.size)[0]), 0.0, np.zeros(0))
        psi = sweep.psi if sweep else None
        states = solve_levels(queue, servers, gaps, tail, self.levels, psi)
        states /= states[:, 0, 0].sum()
        seen, present = gaps.ending @ states, states[:, 0, 0]
        idle = count - self.levels.start
        at_once = float(seen[:idle, 0].sum())
        if sweep:
            waits = sweep.density(servers.starting(tail) @ seen[-1])
            return self._in_shares(at_once, waits, 0.0, present)
        density: Floats | None = 0 * self.nodes.times
        if queue.room:
            density = room.wait_density(queue, servers, tail, seen[idle:-1], self.nodes.times)
        if density is None:
            return None
        waits = self.nodes.series(density[:, None])[..., 0]
        return self._in_shares(at_once, waits, float(seen[-1, 0]), present)

    def _in_shares(self, at_once: float, waits: Floats, blocked: float, time: Floats) -> Solution:
        widths = np.diff(self.edges)[: len(waits)]
        total = at_once + float(waits[:, 0] @ widths) + blocked or math.nan
        waits = waits / total
        left_out = abs(waits[-1].sum()) * widths[-1]
        if self.edges[0] > 0:
            left_out += abs(waits[0, ::2].sum() - waits[0, 1::2].sum()) * max(
                widths[0], self.edges[0]
            )
        if self.spare_servers:
            left_out, waits = left_out + np.abs(waits[:, 0]) @ widths, 0 * waits
        if self.spare_room:
            left_out, blocked = left_out + abs(blocked / total), 0.0
        waits = np.vstack([waits, np.zeros((len(self.edges) - 1 - len(waits), waits.shape[1]))])
        present = time * self.queue.load / total
        return Solution(at_once / total, waits, blocked / total, present, left_out)
