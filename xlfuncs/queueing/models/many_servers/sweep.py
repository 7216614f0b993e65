"""The density of the offered wait v while every server is busy.

Let f(v) be that density, by the phase of the gap and the state of the other servers at the moment
when the arrival would start. Let u(v) be the flow of jumps up across v, and y = r·f what arrivals
see. With the matrices of `Servers`, and the gaps' ageing Q, start b and ending r,

    u' = ageing·u + starting(v)·y        −f' = (Q + (1 − joins(v))·r·b)·f + b·ending·u.

Each is integrated in its own direction by the discontinuous Galerkin method, which damps every fast
mode. The relation f = Ψ·u is swept down from the top, and then u is carried up.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from xlfuncs.queueing.models.many_servers.expansion import Servers
from xlfuncs.queueing.models.many_servers.phases import Phases
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.quadrature import gauss_legendre
from xlfuncs.queueing.numerics.small_matrices import kronecker


class Scheme(NamedTuple):
    """What acts on a polynomial's values at the Gauss nodes of a panel from 0 to 1."""

    first: Floats
    """Gives its value at 0."""
    from_below: Floats
    """How the value that comes in at 0 enters each equation."""
    from_above: Floats
    upward: Floats
    """The derivative, for a quantity that comes in at 0."""
    downward: Floats
    unknowns: Floats
    """Gives the values from the unknowns that are solved for, of which the first is that at 1."""
    series: Floats
    """Gives Legendre terms, with two to spare, from the values at 0, at the nodes and at 1."""
    at_nodes: Floats
    """Gives the values from Legendre terms."""


@cache
def scheme(points: int) -> Scheme:
    """The scheme with this many nodes, whose order is twice that, less 1."""
    nodes, weights = gauss_legendre(points=points)
    at_nodes = legendre.legvander(2 * nodes - 1, points - 1).astype(float)
    fit = np.linalg.inv(at_nodes)
    first, last = legendre.legval([-1, 1], fit).T
    slope = 2 * legendre.legval(2 * nodes - 1, legendre.legder(fit)).T
    ends = legendre.legvander([-1, 1], points + 1)
    return Scheme(
        first=first,
        from_below=first / weights,
        from_above=last / weights,
        upward=slope + np.outer(first / weights, first),
        downward=slope - np.outer(last / weights, last),
        unknowns=at_nodes - (np.arange(points) > 0),
        series=np.linalg.inv(np.vstack([ends[0], np.pad(at_nodes, ((0, 0), (0, 2))), ends[1]])),
        at_nodes=at_nodes,
    )


class Sweep:
    """The equations on panels of these widths, with the tail of the work at each node of each."""

    def __init__(self, servers: Servers, gaps: Phases, widths: Floats, tails: Floats) -> None:
        from scipy.linalg.lapack import dgesv  # slow to import

        self._scheme = rule = scheme(points := tails.shape[1])
        size, phases, ending = servers.size, len(gaps.start), servers.ending(servers.count)
        self._descents = _descents(rule, gaps, widths, tails[..., 0])
        self._seen, self._ends = gaps.ending, ending[0]
        from_ends, from_top = self._descents[..., :points], self._descents[..., points:]
        tails = tails * widths[:, None, None]
        # But for Ψ, each block of a panel's equations is a weighted sum of the same few matrices.
        renewals = servers.starting(np.eye(tails.shape[2])) @ ending
        parts = np.array([np.eye(size), servers.ageing(servers.count), *renewals])
        parts = parts.reshape(len(parts), -1)
        weights: Floats = np.empty((len(widths), points, points, len(parts)))
        weights[..., 0] = rule.upward @ rule.unknowns
        weights[..., 1] = -widths[:, None, None] * rule.unknowns
        weights[..., 2:] = -from_ends[:, :points, :, None] * tails[:, :, None]
        inflow = np.asfortranarray(kronecker(rule.from_below[:, None], np.eye(size)))
        weights, starting = weights.reshape(len(widths), points**2, -1), servers.starting(tails)

        # At the top, where next to nothing comes, a jump simply turns round.
        psi = np.multiply.outer(gaps.start, np.eye(size))
        self._flows: list[Floats] = []
        self._totals = [psi[:, 0]]
        for panel in reversed(range(len(widths))):
            turned = (from_top[panel] @ psi.reshape(phases, -1)).reshape(-1, size, size)
            blocks = (weights[panel] @ parts).reshape(points, points, size, size)
            blocks[:, 0] -= starting[panel] @ turned[:points]
            system = blocks.transpose(1, 3, 0, 2).reshape(points * size, -1).T
            flows = np.ascontiguousarray(dgesv(system, inflow, overwrite_a=True)[2])
            ended = from_ends[panel, points:] @ flows.reshape(points, -1)
            psi = ending @ ended.reshape(phases, size, size) + turned[points:] @ flows[:size]
            psi[0, 0], psi[0, 0, 0] = 0.0, 1.0  # all that goes up comes down, whatever the rounding
            self._flows.append(flows)
            self._totals.append(psi[:, 0])
        self.psi = psi.reshape(-1, size)
        """Takes the flow up from the lowest edge to the flow that comes back down to it."""

    def density(self, flow: Floats) -> Floats:
        """The flow of arrivals by their offered wait, as a row of Legendre terms for each panel."""
        size, first, rising = len(flow), flow, []
        for flows in reversed(self._flows):
            rising.append(flows @ flow)
            flow = rising[-1][:size]
        unknowns = np.reshape(rising, (len(rising), -1, size))
        at_edges = np.vecdot(self._totals[::-1], np.vstack([first, unknowns[:, 0]])[:, None])
        inputs = np.hstack([unknowns @ self._ends, at_edges[1:]])
        at_nodes = np.vecdot(self._descents[:, : unknowns.shape[1]], inputs[:, None])
        seen = at_edges @ self._seen
        return np.column_stack([seen[:-1], at_nodes, seen[1:]]) @ self._scheme.series.T


def _descents(rule: Scheme, gaps: Phases, widths: Floats, joins: Floats) -> Floats:
    """The equation for f, solved on each panel.

    Rows are y at each node, then f at the panel's foot in each phase. Columns are the services that
    end, as the scheme's unknowns, then f at the panel's top in each phase.
    """
    (panels, points), phases = joins.shape, len(gaps.start)
    nodes, same = np.eye(points), np.eye(phases)
    rates = gaps.ageing.T + (1 - joins)[..., None, None] * np.outer(gaps.start, gaps.ending)
    system = (rates * widths[:, None, None, None])[:, :, :, None] * nodes[:, None, :, None]
    system = system.reshape(panels, points * phases, -1) + kronecker(rule.downward, same)
    inputs = (
        kronecker(rule.unknowns, gaps.start[:, None]),
        kronecker(rule.from_above[:, None], same),
    )
    outputs = kronecker(nodes, gaps.ending[None]), kronecker(rule.first[None], same)
    found = -np.vstack(outputs) @ np.linalg.solve(system, np.hstack(inputs)[None])
    found[..., :points] *= widths[:, None, None]
    return found
