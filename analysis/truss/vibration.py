"""Natural frequencies and mode shapes, with consistent masses, by a sparse eigenvalue solve."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from hingeline.analysis.truss.elastic import factorised, stiffness_matrix
from hingeline.analysis.truss.geometry import movements, present
from hingeline.data import Case
from hingeline.data.structures.truss import materials_of, truss_of

DENSE_UP_TO = 60
SPARE_MODES = 3
SHIFT = 1e-10
"""Eigenvalues are sought near this share of a typical one below zero, so that a mechanism is found too."""


class Modes(NamedTuple):
    frequency: np.ndarray
    """Rising, in cycles per unit of time. Zero for a mechanism, or a mode that the design does not have."""
    shape: np.ndarray
    """By mode and freedom."""


def lowest_modes(case: Case, areas: np.ndarray, count: int) -> Modes:
    """Given each member's area. A node with no bar left and no mass of its own takes no part."""
    truss, areas = truss_of(case), areas * present(areas)
    stiffness = stiffness_matrix(case, materials_of(case).modulus * areas / truss.length)
    mass = _mass_matrix(case, areas)
    moving = np.flatnonzero(mass.diagonal() > 0)
    if len(moving) < len(truss.freedoms):
        stiffness, mass = stiffness[moving][:, moving], mass[moving][:, moving]
    modes, found = Modes(np.zeros(count), np.zeros((count, len(truss.freedoms)))), min(count, len(moving))
    if found and stiffness.diagonal().any():
        squares, shapes = _eigenpairs(stiffness, mass, found)
        modes.frequency[:found] = np.sqrt(np.maximum(squares, 0.0)) / math.tau
        modes.shape[:found, moving] = shapes.T
    return modes


def _mass_matrix(case: Case, areas: np.ndarray) -> sparse.csc_array:
    """A bar of mass m has m / 3 at each end and m / 6 between them, in every direction."""
    truss, to_nodes = truss_of(case), movements(case)
    sixth = materials_of(case).mass_density * areas * truss.length / 6
    (start, end), nodes = truss.ends.T, np.arange(len(truss.nodes))
    places = np.concatenate([start, end, start, end, nodes]), np.concatenate([start, end, end, start, nodes])
    by_node = sparse.csr_array((np.concatenate([2 * sixth, 2 * sixth, sixth, sixth, truss.masses]), places))
    return (to_nodes.T @ sparse.kron(by_node, sparse.eye_array(len(truss.axes)), "csr") @ to_nodes).tocsc()


def _eigenpairs(stiffness: sparse.csc_array, mass: sparse.csc_array, count: int) -> tuple[np.ndarray, ...]:
    """Lanczos's method may miss a repeated mode, so it seeks more until a count by Sturm's rule agrees."""
    size, shift = mass.shape[0], SHIFT * stiffness.diagonal().sum() / mass.diagonal().sum()
    shifted, sought = (stiffness + shift * mass).tocsc(), count + SPARE_MODES
    while size > max(DENSE_UP_TO, 2 * sought):
        inverse = LinearOperator(mass.shape, factorised(shifted).solve, dtype=float)
        start = np.random.default_rng(0).normal(size=size)
        try:
            squares, shapes = eigsh(stiffness, sought, mass, sigma=-shift, OPinv=inverse, v0=start, tol=1e-10)
        except ArpackError:
            break
        order = np.argsort(squares)[:count]
        level = squares[order[-1]] * (1 - 1e-6) - shift
        if _count_below(stiffness, mass, level) <= np.count_nonzero(squares < level):
            return squares[order], shapes[:, order]
        sought *= 2
    inverses, shapes = linalg.eigh(
        mass.toarray(), shifted.toarray(), subset_by_index=(size - count, size - 1)
    )
    return 1 / inverses[::-1] - shift, shapes[:, ::-1]


def _count_below(stiffness: sparse.csc_array, mass: sparse.csc_array, level: float) -> int:
    """K - ω² M has as many negative pivots as there are eigenvalues below ω²."""
    return int(np.count_nonzero(factorised((stiffness - level * mass).tocsc()).U.diagonal() < 0))
