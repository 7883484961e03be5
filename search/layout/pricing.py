"""What each candidate bar would gain under virtual displacements, and the lower bound that follows."""

from __future__ import annotations

import numpy as np

from hingeline.data.structures.layout import Layout

CHUNK = 200_000


def strain_ratios(layout: Layout, ends: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """By bar: the most work that a unit area of it can absorb, less that of its weight, over its cost.

    `motion` is by load state, node and own axis. At the optimum, no ratio exceeds 1.
    """
    moves = np.einsum("nog,sno->sgn", layout.turn, motion)
    moving, ratios = np.flatnonzero(motion.any(axis=(1, 2))), np.zeros(len(ends))
    for first in range(0, len(ends), CHUNK):
        start, end = ends[first : first + CHUNK].T
        offset = [axis[end] - axis[start] for axis in layout.position.T]
        length, work = np.sqrt(sum(part**2 for part in offset)), ratios[first : first + CHUNK]
        for move, unit_weight in zip(moves[moving], layout.unit_weights[moving], strict=True):
            stretch = sum(part * (u[end] - u[start]) for part, u in zip(offset, move, strict=True)) / length
            work += np.maximum(layout.tension_limit * stretch, -layout.compression_limit * stretch)
            if unit_weight:
                work += unit_weight * length * (move[-1][start] + move[-1][end]) / 2
        work /= length + layout.joint_cost
    return ratios


def lower_bound(layout: Layout, motion: np.ndarray, ratios: np.ndarray) -> float:
    """By virtual work, no truss costs less than the loads' work over the greatest ratio, for any motion."""
    work, greatest = float((layout.free_loads * motion).sum()), float(ratios.max(initial=0.0))
    return 0.0 if work <= 0 else work / greatest if greatest > 0 else np.inf


def first_bound(layout: Layout, ends: np.ndarray) -> float:
    """A bound that needs no solver: nodes move along the greatest load, by their distance from supports."""
    from scipy.spatial import KDTree

    loads = np.einsum("nog,sno->sng", layout.turn, layout.free_loads)
    state, node = np.unravel_index(np.linalg.norm(loads, axis=2).argmax(), loads.shape[:2])
    held = layout.position[~layout.free.all(axis=1)]
    if not len(held):
        return 0.0
    motion = np.zeros(loads.shape)
    motion[state] = KDTree(held).query(layout.position)[0][:, None] * (layout.turn @ loads[state, node])
    bound = lower_bound(layout, motion, strain_ratios(layout, ends, motion))
    return bound if np.isfinite(bound) else 0.0
