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


class Scheme(NamedTuple):
    """What acts on a polynomial's values at the Gauss nodes of a panel from 0 to 1."""

    first: Floats
    """Gives its value at 0."""
    last: Floats
    from_below: Floats
    """How the value that comes in at 0 enters each equation."""
    from_above: Floats
    upward: Floats
    """The derivative, for a quantity that comes in at 0."""
    downward: Floats
    series: Floats
    """Gives Legendre coefficients from the values at 0, at the nodes and at 1, with two to spare."""
    at_nodes: Floats
    """Gives the values from Legendre coefficients."""


@cache
def scheme(points: int) -> Scheme:
    """The scheme with this many nodes, whose order is twice that, less 1."""
    nodes, weights = gauss_legendre(points=points)
    at_nodes = legendre.legvander(2 * nodes - 1, points - 1)
    fit = np.linalg.inv(at_nodes)
    first, last = legendre.legval([-1, 1], fit).T
    slope = 2 * legendre.legval(2 * nodes - 1, legendre.legder(fit)).T
    kept = np.vstack([legendre.legvander(-1, points + 1), np.pad(at_nodes, ((0, 0), (0, 2)))])
    series = np.linalg.inv(np.vstack([kept, legendre.legvander(1, points + 1)]))
    from_below, from_above = first / weights, last / weights
    upward, downward = slope + np.outer(from_below, first), slope - np.outer(from_above, last)
    return Scheme(first, last, from_below, from_above, upward, downward, series, at_nodes)


class Sweep:
    """The equations on panels of these widths, with the tail of the work at each node of each."""

    def __init__(
        self, servers: Servers, count: int, gaps: Phases, widths: Floats, tails: Floats
    ) -> None:
        from scipy.linalg.lapack import dgesv  # slow to import

        self._rule = rule = scheme(points := tails.shape[1])
        size, phases = servers.size, len(gaps.start)
        ageing, ending = servers.ageing(count), servers.ending(count)
        starting = servers.starting(tails * widths[:, None, None])
        descents = _descents(rule, gaps, widths, tails[..., 0])
        from_ends, from_top = descents[..., :points], descents[..., points:]
        derivative = np.kron(rule.upward, np.eye(size))
        inflow = np.kron(rule.from_below[:, None], np.eye(size))
        nodes = np.arange(points)

        # At the top, where next to nothing comes, a jump simply turns round.
        psi = np.multiply.outer(gaps.start, np.eye(size))
        self._top = gaps.ending @ psi[:, 0]
        self._steps: list[tuple[Floats, Floats]] = []
        for panel in reversed(range(len(widths))):
            turned = (from_top[panel] @ psi.reshape(phases, -1)).reshape(-1, size, size)
            seen = np.einsum("ij,ab->iajb", from_ends[panel, :points], ending)
            seen += np.einsum("j,iab->iajb", rule.last, turned[:points])
            seen = seen.reshape(points, size, -1)
            system = derivative - (starting[panel] @ seen).reshape(points * size, -1)
            system.reshape(points, size, points, size)[nodes, :, nodes] -= widths[panel] * ageing
            flows = dgesv(system, inflow)[2]
            by_node = flows.reshape(points, -1)
            rise = (rule.last @ by_node).reshape(size, size)
            ends = (from_ends[panel, points:] @ by_node).reshape(phases, size, size)
            psi = ending @ ends + turned[points:] @ rise
            psi[0, 0], psi[0, 0, 0] = 0.0, 1.0  # all that goes up comes down, whatever the rounding
            self._steps.append((rise, np.vstack([gaps.ending @ psi[:, 0], seen[:, 0] @ flows])))
        self.psi = psi.reshape(-1, size)
        """Takes the flow up from the lowest edge to the flow that comes back down to it."""

    def density(self, flow: Floats) -> Floats:
        """The flow of arrivals by their offered wait, as a row of Legendre terms for each panel."""
        values = []
        for rise, seen in reversed(self._steps):
            values.append(seen @ flow)
            flow = rise @ flow
        table = np.array(values)
        tops = np.append(table[1:, 0], self._top @ flow)
        return np.column_stack([table, tops]) @ self._rule.series.T


def _descents(rule: Scheme, gaps: Phases, widths: Floats, joins: Floats) -> Floats:
    """The equation for f, solved on each panel.

    Rows are y at each node, then f at the panel's foot in each phase. Columns are the services that
    end at each node, then f at the panel's top in each phase.
    """
    (panels, points), phases = joins.shape, len(gaps.start)
    rates = gaps.ageing.T + (1 - joins)[..., None, None] * np.outer(gaps.start, gaps.ending)
    system = np.einsum("p,pikl,ij->pikjl", widths, rates, np.eye(points))
    system = system.reshape(panels, points * phases, -1) + np.kron(rule.downward, np.eye(phases))
    inputs = np.hstack(
        [
            np.kron(np.eye(points), gaps.start[:, None]),
            np.kron(rule.from_above[:, None], np.eye(phases)),
        ]
    )
    outputs = np.vstack([np.kron(np.eye(points), gaps.ending), np.kron(rule.first, np.eye(phases))])
    found = -outputs @ np.linalg.solve(system, inputs)
    found[..., :points] *= widths[:, None, None]
    return found
