"""From a layout, which may be a mechanism, to a stable truss of few members."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from scipy import linalg

from hingeline.analysis.layout.carrying import Frame
from hingeline.data.structures.layout import Layout

STRAIGHT = 1e-9
RIGID = 1e-4
"""The least stretch that a unit motion must give some bar, for the motion to count as resisted."""


def straightened(layout: Layout, ends: np.ndarray, kept: Collection[int]) -> np.ndarray:
    """Two bars in line become one, where nothing else meets them and their node is not among those `kept`."""
    neighbours: dict[int, set[int]] = {}
    for start, end in ends.tolist():
        neighbours.setdefault(start, set()).add(end)
        neighbours.setdefault(end, set()).add(start)
    for node in list(neighbours):
        if node in kept or len(neighbours[node]) != 2:
            continue
        one, other = neighbours[node]
        first, second, whole = layout.lengths(np.array([(one, node), (node, other), (one, other)]))
        if first + second - whole <= STRAIGHT * whole:
            neighbours[one] = neighbours[one] - {node} | {other}
            neighbours[other] = neighbours[other] - {node} | {one}
            del neighbours[node]
    return np.array(sorted((a, b) for a, others in neighbours.items() for b in others if a < b))


def braces(layout: Layout, ends: np.ndarray, kept: Collection[int]) -> np.ndarray:
    """Short bars that stop every mechanism, among the truss's nodes and from them to any support."""
    joints = np.union1d(ends, [node for node in kept if layout.free[node].any()]).astype(int)
    nodes = np.union1d(joints, np.flatnonzero(~layout.free.any(axis=1)))
    moving = np.flatnonzero(np.isin(np.nonzero(layout.free.T)[1], joints))
    stretch = Frame(layout, ends).balance[moving]
    squares, modes = linalg.eigh((stretch @ stretch.T).toarray())
    motions = modes[:, squares < 1e-12 * squares.max()]
    pairs = nodes[np.column_stack(np.triu_indices(len(nodes), 1))]
    length = layout.lengths(pairs)
    pairs = pairs[np.argsort(length, kind="stable")[np.count_nonzero(length == 0) :]]
    chosen = []
    for least in (0.05, RIGID):  # A brace that is nearly in line with others would be far too flexible.
        for some in np.array_split(pairs, 1 + len(pairs) // 2_000):
            if not motions.shape[1]:
                break
            some = some[layout.within(some)]
            stretches = Frame(layout, some).balance[moving].T @ motions
            while len(useful := np.flatnonzero(np.linalg.norm(stretches, axis=1) > least)):
                chosen.append(some[useful[0]])
                left = linalg.null_space(stretches[useful[:1]])
                motions, stretches = motions @ left, stretches @ left
    return np.array(chosen, int).reshape(-1, 2)
