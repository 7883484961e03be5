"""Sequential linear programming with adaptive move limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hingeline.solvers.bridge import Smooth
from hingeline.solvers.highs import Ended, add_columns, new_highs, run_highs
from hingeline.solvers.local import FEASIBLE, Ending, LocalSolver, Method, Trail
from hingeline.solvers.options import read_settings
from hingeline.solvers.stationarity import promise, worth

SATISFIED = FEASIBLE / 100
"""The violation at which the constraints count as met."""
SMALLEST_MOVE = 1e-11
LARGEST_PENALTY = 1e9


@dataclass
class Settings:
    max_iter: int = 1000
    tol: float = 1e-4
    """The share of the objective that the linearised problem may still promise, for moves of typical size."""
    move_limit: float = 0.3
    """The first move limit, as a share of each variable's size."""


class Slp(LocalSolver):
    """Solves a linearised problem on HiGHS at each step, and keeps the step if the real problem agrees."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self.settings = read_settings(name, self.options, Settings())

    def method(self, smooth: Smooth) -> Method:
        return lambda start, trail: _Search(smooth, self.settings, trail).run(start)


class _NoStep(Exception):
    """The search cannot go on, for the reason given."""


class _Step(NamedTuple):
    move: np.ndarray
    shortfall: float
    """The sum of violations that the linearised constraints are left with."""
    duals: np.ndarray


class _Linearised:
    """The LP for a move from one point. Each row has two elastic variables, so it always has a solution."""

    def __init__(self, smooth: Smooth, trail: Trail) -> None:
        self._smooth, self._clock = smooth, trail.clock
        self._highs = new_highs()
        self._highs.setOptionValue("presolve", "off")
        self._count, rows = len(smooth.lower), np.arange(len(smooth.row_lower), dtype=np.int32)
        self._rows, self._columns = rows, np.arange(self._count + 2 * len(rows), dtype=np.int32)
        row = np.concatenate([smooth.pattern[0], rows, rows])
        self._order = np.argsort(row, kind="stable")
        self._column = np.concatenate([smooth.pattern[1], self._columns[self._count :]])[self._order]
        self._starts = np.searchsorted(row[self._order], rows).astype(np.int32)

    def take(self, jacobian: np.ndarray) -> None:
        """Change the slopes, keeping the basis."""
        highs, rows = self._highs, len(self._rows)
        basis = highs.getBasis()
        highs.clearModel()
        add_columns(highs, *np.zeros((3, len(self._columns))))
        entries = np.concatenate([jacobian, np.ones(rows), -np.ones(rows)])[self._order]
        highs.addRows(rows, *np.zeros((2, rows)), len(entries), self._starts, self._column, entries)
        if basis.valid:
            highs.setBasis(basis)

    def solve(
        self, gradient: np.ndarray, penalty: float, bodies: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> _Step:
        highs, smooth, elastic = self._highs, self._smooth, np.ones(2 * len(self._rows))
        unit = float(np.clip((upper - lower).max(), 1e-4, 1.0))  # Keeps short moves above the LP's tolerance.
        count = len(self._columns)
        highs.changeColsCost(count, self._columns, np.append(gradient, penalty * elastic))
        bounds = np.append(lower / unit, 0 * elastic), np.append(upper / unit, np.inf * elastic)
        highs.changeColsBounds(count, self._columns, *bounds)
        sides = (smooth.row_lower - bodies) / unit, (smooth.row_upper - bodies) / unit
        highs.changeRowsBounds(len(self._rows), self._rows, *sides)
        if run_highs(highs, self._clock) != Ended.kOptimal:
            highs.clearSolver()
            if run_highs(highs, self._clock) != Ended.kOptimal:
                raise _NoStep(
                    "a linearised problem could not be solved" if self._clock.left else "time limit reached"
                )
        solution = highs.getSolution()
        values = np.array(solution.col_value) * unit
        move = np.clip(values[: self._count], lower, upper)
        return _Step(move, float(np.abs(values[self._count :]).sum()), np.array(solution.row_dual))


class _Search:
    """One run. Progress is judged by the objective plus `penalty` times the sum of violations."""

    def __init__(self, smooth: Smooth, settings: Settings, trail: Trail) -> None:
        self.smooth, self.settings, self.trail = smooth, settings, trail
        self.linearised = _Linearised(smooth, trail)
        self.penalty = 1.0

    def run(self, start: np.ndarray) -> Ending:
        self.point = start
        self.limits = self.settings.move_limit * np.maximum(np.abs(start), 1.0)
        self.last_move = np.zeros(len(start))
        try:
            self._move_to(start)
            while len(self.trail.steps) <= self.settings.max_iter:
                step = self._steered_step()
                if duals := self._duals_if_stationary(step):
                    return Ending(self.point, "converged", duals)
                if not self.trail.clock.left:
                    raise _NoStep("time limit reached")
                self._try(step)
            raise _NoStep("maximum iterations exceeded")
        except _NoStep as reason:
            return Ending(self.point, str(reason))

    def _move_to(self, point: np.ndarray) -> None:
        self.point = point
        self.trail.record(point)
        self.objective, self.bodies = self.smooth.values(point)
        self.excess = self.smooth.excess(self.bodies)
        self.gradient, self.jacobian = self.smooth.finite_slopes(point)
        if not np.isfinite(self.objective + self.excess.sum() + self.gradient.sum() + self.jacobian.sum()):
            raise _NoStep("a function or its slope is undefined")
        if np.abs(point).max() > 1e12:
            raise _NoStep("diverging iterates")
        self.linearised.take(self.jacobian)

    def _solve(self, gradient: np.ndarray, penalty: float, bodies: np.ndarray) -> _Step:
        lower = np.maximum(self.smooth.lower - self.point, -self.limits)
        upper = np.minimum(self.smooth.upper - self.point, self.limits)
        return self.linearised.solve(gradient, penalty, bodies, lower, upper)

    def _steered_step(self) -> _Step:
        """The LP's move, with the penalty raised until it does a fair share of what feasibility needs."""
        violation, noise = self.excess.sum(), SATISFIED / 100
        step = self._solve(self.gradient, self.penalty, self.bodies)
        if step.shortfall > noise:
            least = self._solve(0 * self.gradient, 1.0, self.bodies).shortfall
            if self.excess.max() > SATISFIED and violation - least <= 1e-6 * min(
                violation, self.limits.min()
            ):
                raise _NoStep("no move lessens the violation")
            allowed = noise + (least if least <= noise else (least + violation) / 2)
            while step.shortfall > allowed and self.penalty < LARGEST_PENALTY:
                self.penalty *= 4
                step = self._solve(self.gradient, self.penalty, self.bodies)
        mended = violation - step.shortfall
        if mended > noise:
            self.penalty = min(max(self.penalty, 2 * self.gradient @ step.move / mended), LARGEST_PENALTY)
        return step

    def _duals_if_stationary(self, step: _Step) -> tuple[np.ndarray, np.ndarray] | None:
        """The LP's duals, if by them nothing is to be gained even without the move limits."""
        smooth, (row, column) = self.smooth, self.smooth.pattern
        if self.excess.max(initial=0.0) > SATISFIED:
            return None
        reduced = self.gradient - np.bincount(column, self.jacobian * step.duals[row], len(self.point))
        far = promise(smooth, self.point, self.bodies, (step.duals, reduced))
        near = -self.gradient @ step.move
        allowed = self.settings.tol * worth(self.objective, self.gradient, self.point)
        return (step.duals, reduced) if far <= allowed and near <= 1e-3 * allowed else None

    def _try(self, step: _Step) -> None:
        """Take the step if, corrected for the rows' curvature, it gains enough of what it promised."""
        smooth, (row, column) = self.smooth, self.smooth.pattern
        merit = self.objective + self.penalty * self.excess.sum()
        promised = self.penalty * (self.excess.sum() - step.shortfall) - self.gradient @ step.move
        move, best, ratio, violation = step.move, step.move, -np.inf, np.inf
        for _ in range(5):
            objective, bodies = smooth.values(np.clip(self.point + move, smooth.lower, smooth.upper))
            violation, before = smooth.excess(bodies).sum(), violation
            gained = merit - objective - self.penalty * violation
            if promised > 0 and gained / promised > ratio:
                best, ratio = move, gained / promised
            curvature_cost = self.penalty * (violation - step.shortfall)
            if ratio > 0.75 or not violation < 0.7 * before or curvature_cost <= 0.05 * promised:
                break
            linear = np.bincount(row, self.jacobian * move[column], len(bodies))
            move = self._solve(self.gradient, self.penalty, bodies - linear).move
        if ratio < 0.05:
            self.limits = np.minimum(self.limits, np.abs(step.move).max()) / 2
            if self.limits.max() < SMALLEST_MOVE:
                raise _NoStep("the move limits shrank to nothing")
            return
        self._adapt_limits(best, ratio)
        if step.shortfall <= SATISFIED:
            self.penalty = min(
                self.penalty, max(self.penalty / 2, 2 * np.abs(step.duals).max(initial=0.0), 1e-3)
            )
        self._move_to(np.clip(self.point + best, smooth.lower, smooth.upper))

    def _adapt_limits(self, move: np.ndarray, ratio: float) -> None:
        """Halve the limit of a variable that turns back, and widen that of one that presses on."""
        pressing, turning = np.abs(move) >= 0.99 * self.limits, move * self.last_move < 0
        self.limits[pressing & turning] /= 2
        self.limits[pressing & ~turning] *= 2.0 if ratio > 0.75 else 1.2
        widest = np.maximum(np.abs(self.point + move), 1.0) * max(self.settings.move_limit, 1.0)
        self.limits = np.clip(self.limits, 1e-4 * np.abs(move).max(), widest)
        self.last_move = move
