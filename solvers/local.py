"""What the local nonlinear solvers share: multistart, the history, and the test of what they claim."""

from __future__ import annotations

import math
import re
import sys
from abc import abstractmethod
from collections.abc import Callable
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hingeline.solvers.base import PROOF_GAP, Outcome
from hingeline.solvers.console import diverted
from hingeline.solvers.driver import Clock, Driver, Starts, listed
from hingeline.solvers.scaling import Scaled
from hingeline.solvers.stationarity import confirmed_duals, worth
from hingeline.solvers.trust import Harmless

if TYPE_CHECKING:
    from hingeline.solvers.bridge import Smooth

__all__ = ["FEASIBLE", "Ending", "LocalSolver", "Method", "Trail", "Visit", "worth"]

FEASIBLE = 1e-6
"""The largest violation of a scaled constraint that a feasible point may have."""
_TESTED = Harmless("", {".*tol": (0, 1e-4)})


class Visit(NamedTuple):
    point: np.ndarray
    objective: float
    violation: float

    @property
    def feasible(self) -> bool:
        return self.violation <= FEASIBLE and math.isfinite(self.objective)


class Ending(NamedTuple):
    """Where a method stopped and why. If it has converged, it gives scaled duals of rows and of bounds.

    A method with no duals says `converged`. They are then estimated, and must show it to be true.
    """

    point: np.ndarray
    reason: str
    duals: tuple[np.ndarray, np.ndarray] | None = None
    converged: bool = False
    timed_out: bool = False
    """Whether a time limit of the method's own stopped it."""


class Trail:
    """The points that one start passes through, and the best feasible one among them."""

    def __init__(self, smooth: Smooth, clock: Clock, report: Callable[[int, Visit], None] | None) -> None:
        self.clock = clock
        self.steps: list[tuple[float, float]] = []
        self.best: Visit | None = None
        self._smooth = smooth
        self._report = report

    def measure(self, point: np.ndarray) -> Visit:
        point = np.clip(point, self._smooth.lower, self._smooth.upper)
        objective, bodies = self._smooth.values(point)
        visit = Visit(point, objective, float(self._smooth.excess(bodies).max(initial=0.0)))
        if visit.feasible and (self.best is None or objective < self.best.objective):
            self.best = visit
        return visit

    def record(self, point: np.ndarray) -> None:
        """Note one iteration."""
        visit = self.measure(point)
        if self._report:
            self._report(len(self.steps), visit)
        self.steps.append((visit.objective, visit.violation))


Method = Callable[[np.ndarray, Trail], Ending]


class _Attempt(NamedTuple):
    ending: Ending
    trail: Trail
    kept: Visit
    converged: bool

    @property
    def rank(self) -> tuple[bool, float]:
        """Least is best. An unconverged point must be clearly better than a converged one to displace it."""
        if not self.kept.feasible:
            return True, self.kept.violation
        return False, self.kept.objective + (
            0 if self.converged else PROOF_GAP * abs(self.kept.objective) + 1e-6
        )


class LocalSolver(Driver):
    """Runs a method from each start, and believes its convergence only at a point that proves feasible."""

    prints_itself = False
    """Whether a library writes the log, and so must be kept quiet when none is wanted."""

    @abstractmethod
    def method(self, smooth: Smooth) -> Method:
        """Prepare, once, the function that runs from one start."""

    def run(self, scaled: Scaled, clock: Clock, starts: Starts) -> Outcome:
        from hingeline.solvers.bridge import Smooth  # CasADi loads only when a local solver runs.

        def report(iteration: int, visit: Visit) -> None:
            line = f"objective {visit.objective * scaled.unit:.9g}  violation {visit.violation:.2e}"
            print(f"{self.name} {iteration:5d}  {line}", file=sys.stderr)

        smooth = Smooth(scaled)
        attempts: list[_Attempt] = []
        with diverted(self.log) if self.prints_itself else nullcontext(), np.errstate(all="ignore"):
            method = self.method(smooth)
            for changes in (None, *starts):
                if attempts and not clock.left:
                    break
                trail = Trail(smooth, clock, report if self.log and not self.prints_itself else None)
                attempts.append(_attempt(method, smooth, scaled.start(changes), trail, self._is_loose()))
        best = min(attempts, key=lambda attempt: attempt.rank)
        outcome = self._outcome(scaled, smooth, best)
        outcome.history = _history(attempts[0], best, scaled.unit)
        outcome.iterations = sum(len(attempt.trail.steps) - 1 for attempt in attempts)
        outcome.start_objectives = [a.kept.objective * scaled.unit if a.converged else None for a in attempts]
        outcome.timed_out = not clock.left and (len(attempts) <= len(starts) or not attempts[-1].converged)
        outcome.timed_out |= any(attempt.ending.timed_out for attempt in attempts)
        return outcome

    def _is_loose(self) -> bool:
        """Whether the options let the method claim convergence far from a stationary point."""
        return bool(_TESTED.doubts({k: v for k, v in self.options.items() if re.search("tol$|scaling", k)}))

    def _outcome(self, scaled: Scaled, smooth: Smooth, best: _Attempt) -> Outcome:
        point, reason = best.kept.point, f"{self.name}: {best.ending.reason}."
        if not best.kept.feasible:
            return Outcome("failed", message=f"{reason} {_diagnosis(scaled, smooth, point)}")
        scaled.load(point)
        if not best.converged or best.ending.duals is None:
            message = f"{reason} The point is feasible, but the method has not converged."
            return Outcome("feasible", best.kept.objective * scaled.unit, message=message)
        outcome = Outcome("local", best.kept.objective * scaled.unit, message=reason)
        of_rows, of_bounds = best.ending.duals
        scaled.add_duals(
            outcome,
            _where_binding(of_rows, smooth.values(point)[1], smooth.row_lower, smooth.row_upper),
            _where_binding(of_bounds, point, smooth.lower, smooth.upper),
        )
        return outcome


def _attempt(method: Method, smooth: Smooth, start: np.ndarray, trail: Trail, loose: bool) -> _Attempt:
    trail.measure(start)
    ending = method(_defined_start(smooth, start), trail)
    if not trail.steps:
        trail.record(start)
    end = trail.measure(ending.point)
    if end.feasible and (ending.converged if ending.duals is None else loose):
        ending = ending._replace(duals=confirmed_duals(smooth, end.point))
        if ending.duals is None:
            ending = ending._replace(reason=f"{ending.reason}, though first-order conditions do not hold")
    converged = ending.duals is not None and end.feasible
    return _Attempt(ending, trail, end if converged else trail.best or end, converged)


def _defined_start(smooth: Smooth, start: np.ndarray) -> np.ndarray:
    """The start, or a point near it if a function or slope is undefined there, as a root's is at zero."""
    above, below = smooth.upper - start, start - smooth.lower
    inward = np.where(above >= below, np.minimum(above / 2, 1.0), -np.minimum(below / 2, 1.0))
    for share in (0.0, 0.01, 1.0):
        point = start + share * inward
        objective, bodies = smooth.values(point)
        if math.isfinite(objective) and np.isfinite(np.concatenate([bodies, *smooth.slopes(point)])).all():
            return point
    return start


def _where_binding(duals: np.ndarray, values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """A barrier leaves a trace of a dual on every limit. Drop those smaller than the limit's slack."""
    slack = np.minimum(values - lower, upper - values)
    return np.where((slack > FEASIBLE) & (np.abs(duals) < slack), 0.0, duals)


def _diagnosis(scaled: Scaled, smooth: Smooth, point: np.ndarray) -> str:
    excess = smooth.excess(smooth.values(point)[1])
    worst = [row for row in np.argsort(-excess, kind="stable")[:4] if excess[row] > FEASIBLE]
    if not worst:
        return "The objective cannot be evaluated there; give the variables other starting values or bounds."
    names = [
        scaled.constraints[row].name
        + (f" (by {excess[row] * scaled.row_size[row]:.3g})" if np.isfinite(excess[row]) else " (undefined)")
        for row in worst
    ]
    return (
        "No feasible point was found, which from a local solver is no proof that there is none. "
        f"Most violated: {listed(names)}."
    )


def _history(first: _Attempt, best: _Attempt, unit: float) -> Any:
    """The path from the first start, followed by that from the best if it ended elsewhere."""
    import pandas as pd

    alike = first.rank[0] == best.rank[0] and math.isclose(first.rank[1], best.rank[1], rel_tol=1e-7)
    objective, violation = np.array(first.trail.steps + ([] if alike else best.trail.steps)).T
    return pd.DataFrame(
        {"iteration": range(len(objective)), "objective": objective * unit, "violation": violation}
    )
