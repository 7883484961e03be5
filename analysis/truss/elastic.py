"""The stiffness method, for any areas, zero among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from hingeline.analysis.truss.geometry import VANISHED, compatibility, present, restraints, spring_matrix
from hingeline.analysis.truss.loading import loads_on, own_loads
from hingeline.data import Case
from hingeline.data.structures.truss import materials_of, truss_of

BALANCED = 1e-6
"""The largest share of a load case's greatest load that may be left unbalanced at a node."""


class Response(NamedTuple):
    """Each array has a row for each state. Tension is positive."""

    displacement: np.ndarray
    stress: np.ndarray
    """Zero in a bar that has vanished."""
    unbalanced: np.ndarray
    """The load at each freedom that the remaining bars cannot carry; zero when they can."""


def respond(case: Case, areas: np.ndarray) -> Response:
    """The response to the loads, given each member's area. Each load case is analysed once, and superposed.

    Bars that have vanished may leave a mechanism. They keep a trace of stiffness in the matrix that is
    factorised, and iterative refinement takes its effect out again.
    """
    truss, stretch, there = truss_of(case), compatibility(case), present(areas)
    loads, springs = loads_on(case, areas), spring_matrix(case)
    if not (loads.any() and (there.any() or springs.nnz)):
        return Response(np.zeros(loads.shape), np.zeros((len(loads), len(areas))), loads)
    modulus_by_length = materials_of(case).modulus / truss.length
    stiffness = np.where(there, areas, 0.0) * modulus_by_length
    trace = areas.max() * modulus_by_length if there.any() else truss.springs.stiffness.min()
    factors = factorised(stiffness_matrix(case, np.where(there, stiffness, VANISHED * trace / 100)))
    gather = stretch.T

    def resisted(displacement: np.ndarray) -> np.ndarray:
        by_bars = gather @ (stiffness[:, None] * (stretch @ displacement))
        return by_bars + springs @ displacement if springs.nnz else by_bars

    def deflect(forces: np.ndarray) -> np.ndarray:
        displacement = factors.solve(forces)
        for _ in range(1 if there.all() else 3):
            displacement += factors.solve(forces - resisted(displacement))
        return displacement

    basic, shares = _basic_loads(case, areas, loads)
    displacement, unbalanced = deflect(basic.T), np.zeros(loads.shape)
    if not there.all():
        carried = resisted(displacement)
        left = loads - shares @ carried.T
        unbalanced = np.where(abs(left) > BALANCED * abs(loads).max(axis=1, keepdims=True), left, 0.0)
        displacement = deflect(carried)  # Even a trace of unbalanced load would drive a mechanism far.
    stress = (stretch @ displacement).T * modulus_by_length * there
    return Response(shares @ displacement.T, shares @ stress, unbalanced)


def stiffness_matrix(case: Case, stiffness: np.ndarray) -> sparse.csc_array:
    """K, given each member's E A / L."""
    stretch, springs = compatibility(case), spring_matrix(case)
    scaled = stretch.copy()
    scaled.data *= np.repeat(stiffness, np.diff(stretch.indptr))
    of_bars = stretch.T @ scaled
    return (of_bars + springs if springs.nnz else of_bars).tocsc()


def factorised(matrix: sparse.csc_array) -> SuperLU:
    """The factors of a symmetric matrix, with its pivots on the diagonal."""
    return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


def _basic_loads(case: Case, areas: np.ndarray, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fewer of the load cases and the states, and the shares of them that make each state."""
    truss = truss_of(case)
    if len(truss.states) <= len(truss.case_loads) + 1:
        return loads, np.eye(len(loads))
    return np.vstack([truss.along_freedoms(truss.case_loads), own_loads(case, areas)]), truss.all_factors


def settle(case: Case, areas: np.ndarray, displacement: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """Of the displacements that stretch the remaining bars just as these do, those furthest within `limit`.

    They differ only where vanished bars have left a mechanism, whose position the loads do not determine.
    """
    from scipy.optimize import linprog

    stretch, size = restraints(case, present(areas)), abs(displacement).max()
    limited = np.flatnonzero(np.isfinite(limit))
    shares = sparse.diags_array(size / limit).tocsr()[limited]
    offset = displacement[limited] / limit[limited]
    worst = -np.ones((len(limited), 1))
    found = linprog(
        np.append(np.zeros(len(limit)), 1.0),
        A_ub=sparse.block_array([[shares, worst], [-shares, worst]]),
        b_ub=np.concatenate([-offset, offset]),
        A_eq=sparse.hstack([stretch, sparse.csr_array((stretch.shape[0], 1))]),
        b_eq=np.zeros(stretch.shape[0]),
        bounds=(None, None),
    )
    return displacement + size * found.x[:-1] if found.success else displacement
