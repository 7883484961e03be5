"""How the bars of a truss stretch when its nodes move, and whether the nodes can move without that."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from hingeline.analysis.stability import DENSE_UP_TO, STRAINLESS, free_motion
from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import truss_of

VANISHED = 1e-9
"""A bar whose area is less than this share of the largest is not there."""
CROWDED = 4
"""Bars for each freedom, past which a truss is searched for mechanisms in another way."""


def present(areas: np.ndarray) -> np.ndarray:
    return areas > VANISHED * areas.max()


def compatibility(case: Case) -> sparse.csr_array:
    """The bars' elongations for a unit of each free displacement (C). A mechanism is refused."""
    return case.derived(_stable_compatibility)


def spring_stretch(case: Case) -> sparse.csr_array:
    """The same for the springs of the supports."""
    return case.derived(_spring_stretch)


def spring_matrix(case: Case) -> sparse.csr_array:
    """What the springs add to the stiffness matrix."""
    return case.derived(_spring_matrix)


def movements(case: Case) -> sparse.csr_array:
    """Each node's movement along each global axis, node after node, for a unit of each free displacement."""
    return case.derived(_movements)


def require_stable(case: Case) -> None:
    """Refuse a mechanism, naming a node and a direction in which it can move."""
    compatibility(case)


def restraints(case: Case, there: np.ndarray) -> sparse.csr_array:
    """The elongations of the bars that are `there`, and of the springs."""
    return sparse.vstack([compatibility(case)[there], spring_stretch(case)], "csr")


def loose_freedoms(case: Case, there: np.ndarray) -> list[tuple[str, str]]:
    """A node and axis for each mechanism of the bars that are `there`: holding all these would stop them all.

    Nodes that have no bar left are not counted.
    """
    truss = truss_of(case)
    columns = np.flatnonzero(np.isin(truss.node_of, truss.ends[there]))
    stretch, pushes = restraints(case, there)[:, columns], 8
    while len(loose := _loose_columns(stretch, pushes)) == pushes:
        pushes *= 4
    return [truss.freedoms[column] for column in columns[loose]]


def unheld(case: Case, there: np.ndarray) -> np.ndarray:
    """By freedom: whether it can move without stretching any of the bars that are `there`."""
    motions = abs(_free_motions(restraints(case, there), 2)).max(axis=1)
    return motions > 1e-6 * motions.max(initial=0.0)


def _free_motions(stretch: sparse.csr_array, count: int) -> np.ndarray:
    entries, pushes = stretch.tocoo(), np.random.default_rng(0).normal(size=(stretch.shape[1], count))
    if stretch.shape[0] > CROWDED * stretch.shape[1] > CROWDED * DENSE_UP_TO:
        return _free_motions_of_many_bars(stretch, pushes)
    return free_motion(entries.row, entries.col, entries.data, stretch.shape, pushes)


def _free_motions_of_many_bars(stretch: sparse.csr_array, motions: np.ndarray) -> np.ndarray:
    """Inverse iteration on Cᵀ C, whose size does not grow with the bars. So many leave no soft motion."""
    square = stretch.T @ stretch
    shift = 1e-12 * square.diagonal().max()
    factors = splu((square + shift * sparse.eye_array(square.shape[0])).tocsc(), "MMD_AT_PLUS_A")
    for _ in range(5):
        motions = shift * factors.solve(motions)
    size = np.linalg.norm(motions, axis=0)
    return motions * (size > STRAINLESS) * (np.linalg.norm(stretch @ motions, axis=0) < STRAINLESS * size)


def _loose_columns(stretch: sparse.csr_array, most: int) -> np.ndarray:
    """A column for each of at most so many motions that stretch no bar, those that move furthest first."""
    if not stretch.shape[1]:
        return np.zeros(0, int)
    triangle, columns = linalg.qr(_free_motions(stretch, most).T, mode="r", pivoting=True)
    return columns[: np.count_nonzero(abs(triangle.diagonal()) > 1e-6 * abs(triangle[0, 0]))]


def _components(nodes: np.ndarray, vectors: np.ndarray, node_count: int) -> sparse.csr_array:
    """A row for each vector, in the columns of its node."""
    count, width = vectors.shape
    rows, columns = np.repeat(np.arange(count), width), (nodes[:, None] * width + np.arange(width)).ravel()
    matrix = sparse.csr_array((vectors.ravel(), (rows, columns)), (count, node_count * width))
    matrix.eliminate_zeros()
    return matrix


def _movements(case: Case) -> sparse.csr_array:
    truss = truss_of(case)
    return _components(truss.node_of, truss.direction, len(truss.nodes)).T.tocsr()


def _spring_stretch(case: Case) -> sparse.csr_array:
    truss = truss_of(case)
    return _components(truss.springs.node, truss.springs.direction, len(truss.nodes)) @ movements(case)


def _spring_matrix(case: Case) -> sparse.csr_array:
    stretch = spring_stretch(case)
    return (stretch.T @ stretch.multiply(truss_of(case).springs.stiffness[:, None])).tocsr()


def _stable_compatibility(case: Case) -> sparse.csr_array:
    truss = truss_of(case)
    along = (truss.position[truss.ends[:, 1]] - truss.position[truss.ends[:, 0]]) / truss.length[:, None]
    at_start, at_end = (_components(nodes, along, len(truss.nodes)) for nodes in truss.ends.T)
    stretch = (at_end - at_start) @ movements(case)
    if len(loose := _loose_columns(sparse.vstack([stretch, spring_stretch(case)], "csr"), 1)):
        node, axis = truss.freedoms[loose[0]]
        message = (
            f"the truss is a mechanism: node '{node}' can move in {axis} without stretching any member. "
            "Add a member or a support."
        )
        raise CaseError(case.fault(message, "nodes", case.rows("nodes")[truss.nodes.index(node)], "node"))
    return stretch
