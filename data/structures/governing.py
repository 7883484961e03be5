"""Which combinations can govern a design, and which few of them give the rest by superposition."""

from __future__ import annotations

import numpy as np

ROUND_OFF = 1e-10


def can_govern(factors: np.ndarray, among: np.ndarray, symmetric: bool = False) -> np.ndarray:
    """By row of `factors`: whether it is `among` those limited, and is no mean of the others and of no load.

    For any one design, the loads that keep a first-order or plastic limit form a convex set. So a mean of
    safe combinations is safe. If the limit is `symmetric`, so is the reverse of one.
    """
    from scipy.optimize import nnls

    points = factors / np.maximum(abs(factors).max(axis=0, initial=0.0), np.finfo(float).tiny)
    kept = among.copy()
    for row in np.flatnonzero(among)[::-1]:
        kept[row] = False
        corners = np.vstack([0 * points[row], points[kept], -points[kept & symmetric]])
        distance = nnls(np.vstack([corners.T, np.ones(len(corners))]), np.append(points[row], 1.0))[1]
        kept[row] = distance > ROUND_OFF
    return kept


def independent(factors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The fewest rows that span all, and by row and spanning row, the shares that add up to each."""
    from scipy.linalg import qr

    if not factors.any():
        return np.zeros(0, int), np.zeros((len(factors), 0))
    points = factors / np.maximum(abs(factors).max(axis=0), np.finfo(float).tiny)
    triangle, order = qr(points.T, mode="r", pivoting=True)
    basis = np.sort(order[: np.count_nonzero(abs(triangle.diagonal()) > ROUND_OFF)])
    shares = np.linalg.lstsq(points[basis].T, points.T, rcond=None)[0].T
    return basis, np.where(abs(shares) > ROUND_OFF / 1e3, shares, 0.0)
