"""Quadrature over the offered wait, for functions held as a Legendre series on each panel."""

import numpy as np
from numpy.polynomial import legendre

from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.quadrature import gauss_legendre

POINTS = 5


class Nodes:
    """Gauss nodes on the panels between `edges`, which are cut at `breaks` and stop at `end`."""

    def __init__(self, edges: Floats, breaks: Floats, end: float = np.inf) -> None:
        end = max(min(end, edges[-1]), edges[0])
        cuts = np.unique(np.clip(np.concatenate([edges, breaks]), edges[0], end))
        cuts = cuts if len(cuts) > 1 else np.repeat(cuts, 2)
        nodes, rule = gauss_legendre(points=POINTS)
        lengths = np.diff(cuts)[:, None]
        self.times = (cuts[:-1, None] + lengths * nodes).ravel()
        self.weights = (lengths * rule).ravel()
        self._panels = np.repeat(np.searchsorted(edges[1:-1], cuts[:-1], side="right"), POINTS)
        self._widths = np.diff(edges)[self._panels]
        places = 2 * (self.times - edges[self._panels]) / self._widths - 1
        self._basis = legendre.legvander(places, POINTS + 1)

    def masses(self, series: Floats) -> Floats:
        """The weight of each node, times the value there of a function with these terms."""
        terms = series[self._panels] * self._basis[:, : series.shape[1]]
        return self.weights * terms.sum(axis=1)

    def series(self, values: Floats, terms: int = POINTS) -> Floats:
        """The terms of the functions whose values are the columns: by panel, term and function."""
        shares = (self.weights / self._widths)[:, None] * (2 * np.arange(terms) + 1)
        parts = (shares * self._basis[:, :terms])[:, :, None] * values[:, None]
        return np.add.reduceat(parts, np.flatnonzero(np.diff(self._panels, prepend=-1)))
