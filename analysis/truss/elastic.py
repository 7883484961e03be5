"""The stiffness method, for any areas, zero among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from hingeline.analysis.truss.geometry import VANISHED, compatibility, present
from hingeline.data import Case
from hingeline.data.structures.truss import truss_of

BALANCED = 1e-6
"""The largest share of a load case's greatest load that may be left unbalanced at a node."""


class Response(NamedTuple):
    """Each array has a row for each load case. Tension is positive."""

    displacement: np.ndarray
    stress: np.ndarray
    """Zero in a bar that has vanished."""
    unbalanced: np.ndarray
    """The load at each freedom that the remaining bars cannot carry; zero when they can."""


def respond(case: Case, areas: np.ndarray) -> Response:
    """The response to the service loads, given each member's area.

    Bars that have vanished may leave a mechanism. They keep a trace of stiffness in the matrix that is
    factorised, and iterative refinement takes its effect out again.
    """
    truss, stretch = truss_of(case), compatibility(case)
    loads, there = truss.loads.T, present(areas)
    if not (loads.any() and there.any()):
        return Response(np.zeros(truss.loads.shape), np.zeros((loads.shape[1], len(areas))), truss.loads)
    modulus_by_length = case.parameters["modulus"] / truss.length
    stiffness = (np.where(there, areas, 0.0) * modulus_by_length)[:, None]
    padded = np.where(there, areas, VANISHED * areas.max() / 100) * modulus_by_length
    gather = stretch.T.tocsr()
    matrix = (gather @ _scaled_rows(stretch, padded)).tocsc()
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})

    def resisted(displacement: np.ndarray) -> np.ndarray:
        return gather @ (stiffness * (stretch @ displacement))

    def deflect(forces: np.ndarray) -> np.ndarray:
        displacement = factors.solve(forces)
        for _ in range(1 if there.all() else 3):
            displacement += factors.solve(forces - resisted(displacement))
        return displacement

    displacement = deflect(loads)
    unbalanced = np.zeros(loads.shape)
    if not there.all():
        carried = resisted(displacement)
        unbalanced = np.where(abs(loads - carried) > BALANCED * abs(loads).max(axis=0), loads - carried, 0.0)
        displacement = deflect(carried)  # Even a trace of unbalanced load would drive a mechanism far.
    stress = (stretch @ displacement).T * modulus_by_length * there
    return Response(displacement.T, stress, unbalanced.T)


def _scaled_rows(matrix: sparse.csr_array, factors: np.ndarray) -> sparse.csr_array:
    scaled = matrix.copy()
    scaled.data *= np.repeat(factors, np.diff(matrix.indptr))
    return scaled


def settle(case: Case, areas: np.ndarray, displacement: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """Of the displacements that stretch the remaining bars just as these do, those furthest within `limit`.

    They differ only where vanished bars have left a mechanism, whose position the loads do not determine.
    """
    from scipy.optimize import linprog

    stretch, size = compatibility(case)[present(areas)], abs(displacement).max()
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
