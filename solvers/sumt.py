"""The sequential unconstrained minimisation technique, as Kosaka and Imai use it (their eq. 1).

Minimise P = f + r Σ 1/g for a falling r, where each g is the room left by an inequality or a bound.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from hingeline.solvers.bridge import Smooth
from hingeline.solvers.local import FEASIBLE, Ending, LocalSolver, Method, Trail, worth
from hingeline.solvers.options import read_settings, refused
from hingeline.solvers.surface import Chart, Surface, interior_point


@dataclass
class Settings:
    max_iter: int = 5000
    tol: float = 1e-6
    """The share of the objective that the barrier term may still have at the end."""
    reduction: float = 0.1
    """The factor on r from one minimisation to the next."""
    update: str = "dfp"


def _dfp(metric: np.ndarray, move: np.ndarray, change: np.ndarray) -> np.ndarray:
    image = metric @ change
    return metric + np.outer(move, move) / (move @ change) - np.outer(image, image) / (change @ image)


def _bfgs(metric: np.ndarray, move: np.ndarray, change: np.ndarray) -> np.ndarray:
    image, along = metric @ change, move / (move @ change)
    return metric + np.outer(along, move + (change @ image) * along - image) - np.outer(image, along)


UPDATES = {"dfp": _dfp, "bfgs": _bfgs}


class Sumt(LocalSolver):
    """An inverse barrier, minimised by a variable-metric method on the surface where the equalities hold."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        super().__init__(name, options, log)
        self.settings = settings = read_settings(name, self.options, Settings())
        settings.update = settings.update.lower()
        if settings.update not in UPDATES:
            raise refused(name, "update", settings.update, f"choose {' or '.join(UPDATES)}")
        if settings.reduction >= 1:
            raise refused(name, "reduction", settings.reduction, "it must be below 1")

    def method(self, smooth: Smooth) -> Method:
        return lambda start, trail: _Descent(Surface(smooth), self.settings, trail).run(start)


class _OutOfTime(Exception):
    """One iteration on a large problem may take many seconds, so the clock is watched within it too."""


class _State(NamedTuple):
    """A point on the surface, with P and its gradient in the independent variables."""

    point: np.ndarray
    merit: float
    gradient: np.ndarray
    barrier: float
    worth: float
    duals: np.ndarray
    jacobian: Any
    factors: Any


class _Descent:
    """One run, from one start."""

    def __init__(self, surface: Surface, settings: Settings, trail: Trail) -> None:
        self.surface, self.settings, self.trail = surface, settings, trail
        self.curvature = 1.0
        """A guess at the curvature that P has beyond the barrier's own."""

    def run(self, start: np.ndarray) -> Ending:
        surface = self.surface
        point, found = interior_point(surface, surface.extended(start), self._record)
        if not found:
            return Ending(surface.variables(point), self._exhausted() or "no interior start was found")
        # Where the limits leave no interior, open them a little.
        opening = (surface.room(point) < FEASIBLE / 100) * FEASIBLE / 10
        surface.lower, surface.upper = surface.lower - opening, surface.upper + opening
        self._record(point)
        if not self.trail.clock.left:
            return Ending(surface.variables(point), "time limit reached")
        self.point, self.chart = point, Chart(surface, point)
        nearness = (1 / np.maximum(surface.room(point), 0.1)).sum()
        self.weight = (
            0.1 * worth(surface.values(point)[0], surface.slopes(point)[0], point) / max(nearness, 1.0)
        )
        try:
            return self._follow_path()
        except _OutOfTime:
            return Ending(surface.variables(self.point), "time limit reached")
        except (RuntimeError, linalg.LinAlgError):
            return Ending(surface.variables(self.point), "the equalities became singular or undefined")

    def _follow_path(self) -> Ending:
        """Minimise P for one r after another."""
        state, metric = self._restart()
        while True:
            last = state.barrier * self.settings.reduction**0.5 <= self.settings.tol * state.worth / 2
            state = self._minimise(state, metric, last)
            if reason := self._exhausted():
                return Ending(self.surface.variables(state.point), reason)
            if np.abs(state.point).max(initial=0.0) > 1e12:
                return Ending(self.surface.variables(state.point), "diverging iterates")
            if state.barrier <= self.settings.tol * state.worth and last:
                return self._ending(state)
            # The old metric with the new r steps along the path of minima, which is the best first move.
            _, metric = self._restart()
            self.weight *= self.settings.reduction
            state = self._state(self.point)
            if found := self._line_search(state, -metric @ state.gradient):
                self.point = found.point
                self._record(found.point)
            state, metric = self._restart()

    def _minimise(self, state: _State, metric: np.ndarray, last: bool) -> _State:
        steps = 0
        while self._promise(state) > max(
            0.0 if last else 0.1 * state.barrier, 10 * self.settings.tol * state.worth
        ):
            direction = -metric @ state.gradient
            found = self._line_search(state, direction)
            if found is None and not steps:
                break
            if found is not None:
                metric = self._updated(metric, state, found)
                state, self.point, steps = found, found.point, steps + 1
                if not self._record(found.point) or np.abs(found.point).max() > 1e12:
                    break
            if found is None or steps > 2 * len(metric) + 5 or self._is_stale(state):
                (state, metric), steps = self._restart(), 0
        return state

    def _promise(self, state: _State) -> float:
        """What P's slope promises for moves of typical size, cut short by any limit that is pressed on."""
        surface, point, free = self.surface, state.point, self.chart.independent
        pull = state.gradient - self._barrier_slope(point)[free]
        room = np.where(pull > 0, (point - surface.lower)[free], (surface.upper - point)[free])
        return float(np.abs(state.gradient) @ np.minimum(room, np.maximum(np.abs(point[free]), 1.0)))

    def _is_stale(self, state: _State) -> bool:
        """Whether the room at some limit has changed so much that the metric no longer describes P."""
        ratio = np.minimum(self.surface.room(state.point), 0.1) / self.room_at_restart
        return bool((ratio < 0.3).any() or (ratio > 3).any())

    def _restart(self) -> tuple[_State, np.ndarray]:
        """Choose the independent variables afresh, and start the metric from the barrier's own curvature."""
        chart, point = self.chart, self.point
        self._watch_clock()
        rates = chart.sensitivities(self.surface.slopes(point)[1])
        self.rates = chart.exchange(point, rates, lambda: bool(self.trail.clock.left))
        self._watch_clock()
        self.room_at_restart = np.minimum(self.surface.room(point), 0.1)
        stiffness = self._barrier_curvature(point) + self.curvature / np.maximum(np.abs(point), 1.0) ** 2
        hessian = np.diag(stiffness[chart.independent]) + self.rates.T @ (
            stiffness[chart.dependent, None] * self.rates
        )
        size = np.sqrt(np.outer(hessian.diagonal(), hessian.diagonal()))
        return self._state(point), np.linalg.inv(hessian / size + 1e-13 * np.eye(len(size))) / size

    def _barrier_curvature(self, point: np.ndarray) -> np.ndarray:
        return 2 * self.weight * ((point - self.surface.lower) ** -3 + (self.surface.upper - point) ** -3)

    def _updated(self, metric: np.ndarray, before: _State, after: _State) -> np.ndarray:
        whole = after.point - before.point
        move, change = whole[self.chart.independent], after.gradient - before.gradient
        if not move @ change > 0:
            self.curvature = max(self.curvature / 4, 1e-10)
            return metric
        beyond = move @ change - whole @ (
            self._barrier_slope(after.point) - self._barrier_slope(before.point)
        )
        seen = abs(beyond) / np.sum((whole / np.maximum(np.abs(after.point), 1.0)) ** 2)
        self.curvature = max(float(np.clip(seen, self.curvature / 4, self.curvature * 4)), 1e-10)
        return UPDATES[self.settings.update](metric, move, change)

    def _barrier_slope(self, point: np.ndarray) -> np.ndarray:
        return self.weight * ((self.surface.upper - point) ** -2 - (point - self.surface.lower) ** -2)

    def _state(self, point: np.ndarray) -> _State:
        surface, chart = self.surface, self.chart
        objective, (slope, jacobian) = surface.values(point)[0], surface.slopes(point)
        barrier = self.weight * float((1 / (point - surface.lower) + 1 / (surface.upper - point)).sum())
        gradient, factors = slope + self._barrier_slope(point), chart.factorise(jacobian)
        duals = np.zeros(jacobian.shape[0])
        duals[chart.rows] = factors.solve(gradient[chart.dependent], trans="T")
        reduced = (gradient - jacobian.T @ duals)[chart.independent]
        size = worth(objective, slope, point)
        return _State(point, objective + barrier, reduced, barrier, size, duals, jacobian, factors)

    def _trial(self, near: _State, guess: np.ndarray) -> _State | None:
        try:
            point = self.chart.restore(guess, near.factors)
            state = None if point is None or self.surface.room(point).min() <= 0 else self._state(point)
        except RuntimeError:
            return None
        return state if state and np.isfinite(state.merit + state.gradient.sum()) else None

    def _line_search(self, state: _State, direction: np.ndarray) -> _State | None:
        """A point near the least P along a direction, as DFP needs a close search; None if none is lower."""
        surface, chart, tangent = self.surface, self.chart, np.zeros(len(state.point))
        tangent[chart.independent] = direction
        tangent[chart.dependent] = -state.factors.solve((state.jacobian @ tangent)[chart.rows])
        slope = state.gradient @ direction
        if not slope < 0:
            return None
        room = np.where(tangent < 0, state.point - surface.lower, surface.upper - state.point)
        longest = (np.minimum(0.95 * room, np.maximum(np.abs(state.point), 1.0)) / np.abs(tangent)).min()
        best, low, low_slope, high, high_slope = state, 0.0, slope, np.inf, np.nan
        length, noise = min(1.0, longest), 1e-14 * abs(state.merit)
        for _ in range(25):
            self._watch_clock()
            trial = self._trial(best, best.point + (length - low) * tangent)
            new_slope = np.nan if trial is None else trial.gradient @ direction
            lower = trial is not None and trial.merit < best.merit + noise
            if trial and lower and (abs(new_slope) <= -0.1 * slope or (new_slope < 0 and length >= longest)):
                return trial
            if trial and lower and new_slope < 0:
                best, low, low_slope = trial, length, new_slope
            else:
                high, high_slope = length, new_slope
            share = low_slope / (low_slope - high_slope) if high_slope > 0 else 0.3
            length = (
                min(4 * length, longest) if high == np.inf else low + (high - low) * np.clip(share, 0.1, 0.9)
            )
            if high - low < 0.01 * low:
                break
        return best if best.merit < state.merit - noise else None

    def _ending(self, state: _State) -> Ending:
        smooth, variables = self.surface.smooth, self.surface.variables(state.point)
        if self._promise(state) > 100 * self.settings.tol * state.worth:
            return Ending(variables, "the line search stalled")
        (row, column), (gradient, jacobian) = smooth.pattern, smooth.slopes(variables)
        of_bounds = gradient - np.bincount(column, jacobian * state.duals[row], len(variables))
        return Ending(variables, "converged", (state.duals, of_bounds))

    def _record(self, point: np.ndarray) -> bool:
        """Note an iteration, and say whether there may be another."""
        self.trail.record(self.surface.variables(point))
        return not self._exhausted()

    def _watch_clock(self) -> None:
        if not self.trail.clock.left:
            raise _OutOfTime

    def _exhausted(self) -> str | None:
        if len(self.trail.steps) > self.settings.max_iter:
            return "maximum iterations exceeded"
        return None if self.trail.clock.left else "time limit reached"
