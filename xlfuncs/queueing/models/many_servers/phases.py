"""A duration's tail as a short sum of exponentials, which may be complex.

The poles come from vector fitting (Gustavsen and Semlyen 1999) of the tail's Laplace transform. The
exponentials are kept real and orthonormal, so that poles may meet, as an Erlang law's do.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from xlfuncs.queueing.laws import Law
from xlfuncs.queueing.models.many_servers.work import FREQUENCIES, Complexes, sketch_of
from xlfuncs.queueing.numerics.arrays import Floats
from xlfuncs.queueing.numerics.small_matrices import kronecker

_MOST_ROUNDS = 6
_DAMPING = 0.3
"""The least ratio of a pole's decay to its frequency. The transforms would not show a ringing."""
_REACH = 3.0
"""The highest frequency that a fit heeds, for each of its exponentials."""


class Phases(NamedTuple):
    """A basis of tails for the time that is left, in which that time can be followed.

    The first is the law in equilibrium. The others are departures from it, with a total chance of
    0, and the most important first.
    """

    ageing: Floats
    """Row i is the rate at which tail i turns into each tail, as time passes without an end."""
    start: Floats
    """The fitted law itself, in this basis."""
    fit: Floats
    """Takes any sketch to the nearest tail in this basis with the same two moments."""

    @property
    def ending(self) -> Floats:
        """The rate at which the time ends, for each tail."""
        return -self.ageing[:, 0]

    def in_unit(self, unit: float) -> "Phases":
        """The same for times that are `unit` times as long."""
        return self._replace(ageing=self.ageing / unit)


@cache
def _below_diagonal(size: int) -> Floats:
    return np.tri(size) - np.eye(size) / 2


def _orthonormal(poles: list[complex]) -> tuple[Floats, Floats]:
    """A and b for which exp(A·t)·b are orthonormal, and have these poles and their conjugates."""
    size, place = sum(1 + (pole.imag > 0) for pole in poles), 0
    turning, at_zero = np.zeros((size, size)), np.zeros(size)
    for pole in poles:
        paired = pole.imag > 0
        at_zero[place] = math.sqrt(max(abs(pole.real), 1e-6) * (4 if paired else 2))
        if paired:
            turning[place, place + 1], turning[place + 1, place] = abs(pole), -abs(pole)
        place += 1 + paired
    return turning - at_zero[:, None] * at_zero * _below_diagonal(size), at_zero


def _transforms(matrix: Floats, at_zero: Floats) -> Complexes:
    """Of the functions exp(A·t)·b, with a row for each frequency."""
    shifted = FREQUENCIES[:, None, None] * np.eye(len(matrix)) - matrix
    return np.linalg.solve(shifted, at_zero)


def _real(rows: Complexes) -> Floats:
    return np.concatenate([rows.real, rows.imag], axis=-2)


def _fitted_functions(wanted: Complexes, weights: Floats, size: int) -> tuple[Floats, Floats]:
    """As `_orthonormal`, with the poles that suit the transforms in these rows."""
    from scipy.linalg.lapack import dgeev, dgelss, dgeqrf, dormqr  # slow to import

    matrix, at_zero = _orthonormal([-0.5 * 8 ** (k / max(size - 1, 1)) + 0j for k in range(size)])
    for _ in range(min(max(size - 1, 2), _MOST_ROUNDS)):
        basis = _transforms(matrix, at_zero) * weights[:, None]
        columns = wanted.T[..., None] * np.column_stack([-basis, weights])[:, None]
        within, reflections, *_ = dgeqrf(_real(basis))
        data = _real(columns.reshape(len(basis), -1))
        outside = dormqr("L", "T", within, reflections, data, lwork=data.size)[0][size:]
        outside = outside.reshape(-1, size + 1)
        moves = dgelss(outside[:, :size], outside[:, size], cond=1e-9)[1][:size]
        decays, turns, *_ = dgeev(matrix - at_zero[:, None] * moves, compute_vl=0, compute_vr=0)
        matrix, at_zero = _orthonormal(
            [
                complex(-max(abs(decay), _DAMPING * turn), turn)
                for decay, turn in zip(decays.tolist(), turns.tolist(), strict=True)
                if turn >= 0
            ]
        )
    return matrix, at_zero


def _least_squares(design: Floats, held: Floats) -> tuple[Floats, Floats]:
    """The maps from the held values, and from the data, to the best fit that keeps the former."""
    size, count = design.shape[1], len(held)
    system = np.zeros((size + count, size + count))
    system[:size, :size] = design.T @ design
    system[:size, size:], system[size:, :size] = held.T, held
    inverse = np.linalg.inv(system)[:size]
    return inverse[:, size:], inverse[:, :size] @ design.T


def _by_importance(ageing: Floats, start: Floats) -> Floats:
    """The departures as rows, ordered by how far they both arise and change the rate of ends.

    This is a balanced realisation of a server that starts anew whenever it ends.
    """
    ending = -ageing[1:, 0]
    renewed = ageing[1:, 1:] + np.outer(ending, start[1:] / start[0])
    same = np.eye(len(renewed))
    lyapunov = kronecker(renewed, same) + kronecker(same, renewed)
    arises = np.linalg.solve(lyapunov.T, -np.outer(start[1:], start[1:]).ravel()).reshape(
        same.shape
    )
    matters = np.linalg.solve(lyapunov, -np.outer(ending, ending).ravel()).reshape(same.shape)
    sizes, axes = np.linalg.eigh(arises)
    root = axes * np.sqrt(np.maximum(np.abs(sizes), 1e-10 * np.abs(sizes).max() + 1e-300))
    importance, turn = np.linalg.eigh(root.T @ matters @ root)
    rows = (root @ turn).T[np.argsort(-np.abs(importance))]
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _complex(sketches: Floats) -> Complexes:
    return sketches[..., 2 : 2 + len(FREQUENCIES)] + 1j * sketches[..., 2 + len(FREQUENCIES) :]


def mixture_of(sketches: Floats, shares: Floats) -> Floats:
    """Rows for `fit_phases`: the mean of the sketches in these columns, and how they most vary."""
    mean = sketches @ shares
    apart = (sketches - np.outer(mean / mean[0], sketches[0])) * np.sqrt(shares)
    axes = np.linalg.eigh(apart[2:] @ apart[2:].T)[1][:, -3:]
    spread = apart @ (apart[2:].T @ axes)
    spread /= np.sqrt(np.abs((axes * spread[2:]).sum(axis=0)) + (1e-10 * mean[0]) ** 2 + 1e-300)
    return np.vstack([mean, spread.T]) / mean[0]


def fit_phases(sketches: Floats, size: int, *, certain: bool = False) -> Phases:
    """Fit `size` exponentials to the first row, the sketch of a tail whose mean is about 1.

    The poles suit any further rows too.

    The fit's value at 0 is free, which lets it treat very short times as no time at all, unless it
    must be `certain`.
    """
    wanted, speeds = _complex(sketches), np.abs(FREQUENCIES)
    weights = 1 / (np.abs(wanted[0]) * (1 + speeds / 2) * (1 + (speeds / (_REACH * size)) ** 4))
    matrix, at_zero = _fitted_functions(wanted, weights, size)
    back = -np.linalg.inv(matrix)
    design = _real(_transforms(matrix, at_zero) * weights[:, None])
    held = np.array([back @ at_zero, back @ back @ at_zero, at_zero][: min(size, 2 + certain)])
    from_held, from_data = _least_squares(design, held)
    from_held = from_held @ np.eye(len(held), 3)
    fit = np.hstack([from_held[:, :2], from_data * np.tile(weights, 2)])
    law = fit @ sketches[0] + from_held[:, 2]

    basis = np.linalg.svd(at_zero[None])[2]
    basis[0] = law @ back / (law @ back @ at_zero)
    if size > 2:
        inverse = np.linalg.inv(basis)
        basis[1:] = _by_importance(basis @ matrix @ inverse, law @ inverse) @ basis[1:]
    inverse = np.linalg.inv(basis)
    return Phases(basis @ matrix @ inverse, law @ inverse, inverse.T @ fit)


@lru_cache(maxsize=256)
def phases_of(law: Law, size: int, *, unit: float = 1.0, certain: bool = False) -> Phases:
    """The fit of a law with `size` exponentials, or the fewest that are exact.

    The fit heeds times from about a tenth of `unit` up.
    """
    if law.family in ("exp", "erlang"):
        size = min(size, round((law.mean / law.sd) ** 2))
    elif law.family == "hyperexp":
        size = min(size, 2)
    found = fit_phases(sketch_of(law, unit)[None], size, certain=certain)
    # One or two exponentials hold only the moments, and a long queue would gather any leak.
    total = found.start[0] if certain else 1.0
    return found._replace(start=found.start / total).in_unit(unit * total)
