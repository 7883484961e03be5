"""The ground structure of a layout: every bar that it may use, as pairs of node numbers."""

from __future__ import annotations

import math

import numpy as np

from hingeline.data.structures.layout import Layout

MOST_PAIRS = 10_000_000
"""Of nodes that a bar might join. It is reached by 4,473 nodes, unless `max_length` is given."""
MOST_NODES = 100_000


def count_pairs(position: np.ndarray, max_length: float) -> int:
    nodes = len(position)
    if math.isinf(max_length) or nodes * (nodes - 1) // 2 <= MOST_PAIRS:
        return nodes * (nodes - 1) // 2
    from scipy.spatial import KDTree

    tree = KDTree(position)
    return (int(tree.count_neighbors(tree, max_length)) - nodes) // 2


def candidates(layout: Layout) -> np.ndarray:
    """By bar: its two nodes, the earlier in the case first.

    A bar that passes through a node is left out, since the shorter bars along it do the same for the same
    volume. They do not where each bar pays for joints or hangs its weight on its ends.
    """
    overlaps = bool(layout.joint_cost or layout.unit_weights.any())
    order = np.lexsort(layout.position.T[::-1]).astype(np.int32)
    position, found = layout.position[order], [np.zeros((0, 2), np.int32)]
    for node, last in enumerate(np.searchsorted(position[:, 0], position[:, 0] + layout.max_length, "right")):
        offsets = position[node + 1 : last] - position[node]
        length = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        others = np.flatnonzero((length > 0) & (length <= layout.max_length))
        if len(others) and not overlaps:
            others = others[_nearest_each_way(offsets[others], length[others])]
        found.append(np.column_stack([np.full(len(others), order[node]), order[node + 1 + others]]))
    ends = np.sort(np.concatenate(found), axis=1)
    return ends[layout.within(ends)]


def _nearest_each_way(offsets: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Two nodes at one point are both the nearest."""
    way = np.rint(offsets / length[:, None] * 1e9).astype(np.int64)
    order = np.lexsort((length, *way.T))
    is_first = np.append(True, np.diff(way[order], axis=0).any(axis=1))
    nearest = length[order][is_first][np.cumsum(is_first) - 1]
    return np.sort(order[length[order] <= nearest * (1 + 1e-9)])
