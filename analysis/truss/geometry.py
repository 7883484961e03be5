"""How the bars of a truss stretch when its nodes move, and whether the nodes can move without that."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from hingeline.analysis.stability import free_motion
from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import truss_of

VANISHED = 1e-9
"""A bar whose area is less than this share of the largest is not there."""


def present(areas: np.ndarray) -> np.ndarray:
    return areas > VANISHED * areas.max()


def compatibility(case: Case) -> sparse.csr_array:
    """The bars' elongations for a unit of each free displacement (C). A mechanism is refused."""
    return case.derived(_stable_compatibility)


def require_stable(case: Case) -> None:
    """Refuse a mechanism, naming a node and a direction in which it can move."""
    compatibility(case)


def loose_freedoms(case: Case, there: np.ndarray) -> list[tuple[str, str]]:
    """A node and axis for each mechanism of the bars that are `there`: holding all these would stop them all.

    Nodes that have no bar left are not counted.
    """
    truss = truss_of(case)
    joined = np.zeros(truss.free.shape, bool)
    joined[truss.ends[there]] = True
    columns = np.flatnonzero(joined[truss.free])
    stretch, pushes = compatibility(case)[there][:, columns], 8
    while len(loose := _loose_columns(stretch, pushes)) == pushes:
        pushes *= 4
    return [truss.freedoms[column] for column in columns[loose]]


def _loose_columns(stretch: sparse.csr_array, most: int) -> np.ndarray:
    """A column for each of at most so many motions that stretch no bar, those that move furthest first."""
    if not stretch.shape[1]:
        return np.zeros(0, int)
    entries, pushes = stretch.tocoo(), np.random.default_rng(0).normal(size=(stretch.shape[1], most))
    motions = free_motion(entries.row, entries.col, entries.data, stretch.shape, pushes)
    triangle, columns = linalg.qr(motions.T, mode="r", pivoting=True)
    return columns[: np.count_nonzero(abs(triangle.diagonal()) > 1e-6 * abs(triangle[0, 0]))]


def _stable_compatibility(case: Case) -> sparse.csr_array:
    truss = truss_of(case)
    count, width = len(truss.members), len(truss.axes)
    along = (truss.position[truss.ends[:, 1]] - truss.position[truss.ends[:, 0]]) / truss.length[:, None]
    rows = np.repeat(np.arange(count), 2 * width)
    columns = (truss.ends[:, :, None] * width + np.arange(width)).ravel()
    whole = sparse.csr_array((np.hstack([-along, along]).ravel(), (rows, columns)), (count, truss.free.size))
    stretch = whole[:, np.flatnonzero(truss.free)]
    if len(loose := _loose_columns(stretch, 1)):
        node, axis = truss.freedoms[loose[0]]
        message = (
            f"the truss is a mechanism: node '{node}' can move in {axis} without stretching any member. "
            "Add a member or a support."
        )
        raise CaseError(case.fault(message, "nodes", case.rows("nodes")[truss.nodes.index(node)], "node"))
    return stretch
