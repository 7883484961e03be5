"""First-order conditions at a feasible point, tested without the help of the method that found it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hingeline.solvers.driver import Clock

if TYPE_CHECKING:
    from hingeline.solvers.bridge import Smooth

Duals = tuple[np.ndarray, np.ndarray]
"""Scaled duals of the rows and of the bounds."""

STATIONARY = 1e-3
"""The share of the objective that moves of typical size may still promise at a stationary point."""
NEAR = 1e-2
"""How far the LP that estimates duals may move, in typical sizes. Limits further off get no dual."""


def worth(objective: float, gradient: np.ndarray, point: np.ndarray) -> float:
    """The size against which a change in the scaled objective is judged, whatever constant it holds."""
    return max(min(abs(objective), float(np.abs(gradient) @ np.maximum(np.abs(point), 1.0))), 1e-2)


def promise(smooth: Smooth, point: np.ndarray, bodies: np.ndarray, duals: Duals) -> float:
    """What the objective could still gain, by these duals, from moves of typical size."""
    of_rows, reduced = duals
    room = np.where(reduced > 0, point - smooth.lower, smooth.upper - point)
    slack = np.where(of_rows > 0, bodies - smooth.row_lower, smooth.row_upper - bodies)
    reach = np.maximum(np.abs(point), 1.0)
    return float(np.abs(reduced) @ np.minimum(room, reach) + np.abs(of_rows) @ np.minimum(np.abs(slack), 1.0))


def confirmed_duals(smooth: Smooth, point: np.ndarray) -> Duals | None:
    """Duals from the problem linearised at a point, if they show it to be stationary."""
    from hingeline.solvers.highs import Ended, add_columns, new_highs, run_highs

    (objective, bodies), (gradient, jacobian) = smooth.values(point), smooth.finite_slopes(point)
    if not np.isfinite(gradient.sum() + jacobian.sum()):
        return None
    (row, column), count = smooth.pattern, len(bodies)
    order, reach = np.argsort(row, kind="stable"), NEAR * np.maximum(np.abs(point), 1.0)
    highs = new_highs()
    add_columns(
        highs, gradient, np.maximum(smooth.lower - point, -reach), np.minimum(smooth.upper - point, reach)
    )
    sides = np.minimum(smooth.row_lower - bodies, 0.0), np.maximum(smooth.row_upper - bodies, 0.0)
    starts = np.searchsorted(row[order], np.arange(count)).astype(np.int32)
    highs.addRows(count, *sides, len(order), starts, column[order], jacobian[order])
    if run_highs(highs, Clock(None)) != Ended.kOptimal:
        return None
    of_rows = np.array(highs.getSolution().row_dual)
    duals = of_rows, gradient - np.bincount(column, jacobian * of_rows[row], len(point))
    stationary = promise(smooth, point, bodies, duals) <= STATIONARY * worth(objective, gradient, point)
    return duals if stationary else None
