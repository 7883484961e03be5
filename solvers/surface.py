"""The surface on which a problem's equalities hold, and coordinates to move along it by."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from hingeline.solvers.bridge import Smooth

ON_SURFACE = 1e-10
"""The largest residual at which the equalities count as holding."""


class Surface:
    """A problem with equalities and bounds only: each inequality's body becomes a bounded variable."""

    def __init__(self, smooth: Smooth) -> None:
        self.smooth = smooth
        self.free = np.flatnonzero(smooth.lower < smooth.upper)
        self.limited = np.flatnonzero(smooth.row_lower < smooth.row_upper)
        self.lower = np.append(smooth.lower[self.free], smooth.row_lower[self.limited])
        self.upper = np.append(smooth.upper[self.free], smooth.row_upper[self.limited])
        row, column = smooth.pattern
        self._kept = np.isin(column, self.free)
        self._row = np.append(row[self._kept], self.limited)
        counts = np.bincount(column, minlength=len(smooth.lower))[self.free]
        self._starts = np.cumsum(np.concatenate([[0], counts, np.ones(len(self.limited), int)]))

    def extended(self, variables: np.ndarray) -> np.ndarray:
        return np.append(variables[self.free], self.smooth.values(variables)[1][self.limited])

    def variables(self, point: np.ndarray) -> np.ndarray:
        variables = self.smooth.lower.copy()
        variables[self.free] = point[: len(self.free)]
        return variables

    def values(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        """The objective, and the residual of each row."""
        objective, bodies = self.smooth.values(self.variables(point))
        wanted = self.smooth.row_lower.copy()
        wanted[self.limited] = point[len(self.free) :]
        return objective, bodies - wanted

    def slopes(self, point: np.ndarray) -> tuple[np.ndarray, sparse.csc_array]:
        gradient, jacobian = self.smooth.slopes(self.variables(point))
        entries = np.append(jacobian[self._kept], -np.ones(len(self.limited)))
        shape = len(self.smooth.row_lower), len(point)
        matrix = sparse.csc_array((entries, self._row, self._starts), shape=shape)
        return np.append(gradient[self.free], np.zeros(len(self.limited))), matrix

    def room(self, point: np.ndarray) -> np.ndarray:
        """The distance to each variable's nearer bound."""
        return np.minimum(point - self.lower, self.upper - point)


class Chart:
    """A split of the variables into independent ones, and dependent ones that Newton's method solves for."""

    def __init__(self, surface: Surface, point: np.ndarray) -> None:
        self.surface = surface
        jacobian = surface.slopes(point)[1]
        equalities = np.setdiff1d(np.arange(jacobian.shape[0]), surface.limited)
        block = np.nan_to_num(jacobian[:, : len(surface.free)].tocsr()[equalities].toarray())
        columns = _leading_columns(block)
        if len(columns) < len(equalities):  # The other equalities repeat these.
            equalities = equalities[_leading_columns(block[:, columns].T)]
            columns = columns[: len(equalities)]
        self.rows = np.sort(np.append(equalities, surface.limited))
        self.dependent = np.append(columns, np.arange(len(surface.free), len(point)))
        self.independent = np.setdiff1d(np.arange(len(point)), self.dependent)

    def factorise(self, jacobian: sparse.csc_array) -> Any:
        """The factors of the dependent columns. Raises RuntimeError where they are singular."""
        square = jacobian[:, self.dependent]
        return splu(square if len(self.rows) == jacobian.shape[0] else square[self.rows])

    def sensitivities(self, jacobian: sparse.csc_array) -> np.ndarray:
        """The dependent variables' rates of change with the independent ones."""
        return -self.factorise(jacobian).solve(jacobian[:, self.independent].toarray()[self.rows])

    def exchange(self, point: np.ndarray, rates: np.ndarray, in_time: Callable[[], bool]) -> np.ndarray:
        """Make independent whatever is near its limit, so that the barrier's valleys run straight.

        The same exchanges keep the dependent columns far from singular. Returns the new sensitivities.
        """
        room = np.minimum(self.surface.room(point), np.maximum(np.abs(point), 1.0))
        for _ in range(2 * rates.shape[1] if rates.size else 0):
            gain = np.abs(rates) * room[self.independent] / room[self.dependent, None]
            gain[np.abs(rates) < 1e-7] = 0.0
            row, column = np.unravel_index(gain.argmax(), gain.shape)
            if not (gain[row, column] > 2 and in_time()):
                break
            pivot, across, down = rates[row, column], rates[row].copy(), rates[:, column].copy()
            rates -= np.outer(down, across / pivot)
            rates[row], rates[:, column], rates[row, column] = -across / pivot, down / pivot, 1 / pivot
            self.dependent[row], self.independent[column] = self.independent[column], self.dependent[row]
        return rates

    def restore(self, point: np.ndarray, factors: Any) -> np.ndarray | None:
        """The point with its dependent variables solved for, or None if Newton's method does not converge."""
        point, size = point.copy(), np.inf
        for _ in range(20):
            residual = self.surface.values(point)[1]
            size, before = np.abs(residual).max(initial=0.0), size
            slow = size > 0.1 * before
            if size <= 1e-15 or (slow and size <= ON_SURFACE * max(np.abs(point).max(), 1.0)):
                return point
            if not size < 2 * before:
                return None
            if slow:
                factors = self.factorise(self.surface.slopes(point)[1])
            point[self.dependent] -= factors.solve(residual[self.rows])
        return None


def interior_point(surface: Surface, start: np.ndarray, keep_going: Any) -> tuple[np.ndarray, bool]:
    """A point on the surface near `start`, as clear of its limits as is easily had, and whether found."""
    point = start
    if surface.room(start).min(initial=1.0) > 1e-3 and _size(surface.values(start)[1]) <= ON_SURFACE:
        return start, True
    for share in (1e-2, 1e-4, 1e-6, 0.0):
        margin = share * np.minimum(surface.upper - surface.lower, 1.0)
        point, size = _least_residual(
            surface, point, surface.lower + margin, surface.upper - margin, keep_going
        )
        if size <= ON_SURFACE:
            return point, True
    return point, False


def _least_residual(
    surface: Surface, point: np.ndarray, lower: np.ndarray, upper: np.ndarray, keep_going: Any
) -> tuple[np.ndarray, float]:
    """Levenberg and Marquardt's method, within bounds."""
    point = np.clip(point, lower, upper)
    residual, damping, stalls = surface.values(point)[1], 1e-2, 0
    while ON_SURFACE / 100 < _size(residual) < np.inf and stalls < 15 and keep_going(point):
        jacobian = surface.slopes(point)[1]
        jacobian.data = np.nan_to_num(jacobian.data, posinf=1e8, neginf=-1e8)
        for _ in range(12):
            weight = max(damping * min(_size(residual), 1.0), 1e-14)
            trial = point + _damped_step(jacobian, residual, weight, lower - point, upper - point)
            left = surface.values(trial)[1]
            if _size(left) < _size(residual):
                break
            damping *= 8
        else:
            break
        stalls = stalls + 1 if _size(left) > 0.99 * _size(residual) else 0
        point, residual, damping = trial, left, max(damping / 4, 1e-8)
    return point, _size(residual)


def _damped_step(
    jacobian: sparse.csc_array, residual: np.ndarray, weight: float, lower: np.ndarray, upper: np.ndarray
) -> np.ndarray:
    """The damped least-squares step. A variable that would cross a bound is held, and the rest redone."""
    downhill = -(jacobian.T @ residual)
    held = ((lower >= 0) & (downhill < 0)) | ((upper <= 0) & (downhill > 0))
    step = np.zeros(len(lower))
    for _ in range(8):
        moving = jacobian[:, np.flatnonzero(~held)]
        identities = [sparse.eye_array(count) * weight**0.5 for count in moving.shape]
        system = sparse.block_array([[-identities[1], moving.T], [moving, identities[0]]], format="csc")
        target = np.append(np.zeros(moving.shape[1]), -residual - jacobian @ (step * held))
        step[~held] = splu(system).solve(target)[: moving.shape[1]]
        crossing = (step < lower) | (step > upper)
        step, held = np.clip(step, lower, upper), held | crossing
        if not crossing.any():
            break
    return step


def _size(residual: np.ndarray) -> float:
    return float(np.linalg.norm(residual))


def _leading_columns(matrix: np.ndarray) -> np.ndarray:
    """A largest set of columns that are well independent of each other."""
    if not matrix.size:
        return np.zeros(0, int)
    triangle, order = linalg.qr(matrix, mode="r", pivoting=True)
    pivots = np.abs(np.diagonal(triangle))
    return order[: np.count_nonzero(pivots > 1e-10 * pivots[0])]
