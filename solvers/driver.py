"""The steps that every solver here shares, from a Pyomo model to a scaled problem."""

from __future__ import annotations

import math
import sys
import time
import traceback
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hingeline.solvers.base import Outcome, Progress, Solver, SolverError
from hingeline.solvers.generation import generating_blocks, solve_whole
from hingeline.solvers.program import Program
from hingeline.solvers.registry import entry_of, obstacle, suggest
from hingeline.solvers.scaling import Scaled

Starts = Sequence[Mapping[Any, float]]

INFEASIBLE = "No point meets all the constraints."
UNBOUNDED = "The objective is unbounded: a bound or a constraint is missing."


class Clock:
    """What is left of a time limit."""

    def __init__(self, limit: float | None) -> None:
        self.began = time.monotonic()
        self._end = math.inf if limit is None else self.began + limit

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)


class Timeline:
    """A global solver's best objective and bound against time, in the model's units."""

    def __init__(self, scaled: Scaled, clock: Clock) -> None:
        self._unit, self._began = scaled.unit, clock.began
        self._steps: list[Progress] = []

    def note(self, objective: float, bound: float) -> None:
        """Take scaled values, of which a huge one means none."""
        best, least = (x * self._unit if abs(x) < 1e19 else None for x in (objective, min(bound, objective)))
        if (best, least) != (self._steps[-1][1:] if self._steps else (None, None)):
            self._steps.append(Progress(time.monotonic() - self._began, best, least))

    def close(self, outcome: Outcome) -> Outcome:
        if outcome.has_point or outcome.bound is not None:
            last = Progress(time.monotonic() - self._began, outcome.objective, outcome.bound)
            outcome.progress = [*self._steps, last]
        return outcome


class Driver(Solver):
    """A solver that is handed the model compiled and scaled, once the trivial cases are out of the way."""

    def solve(self, model: Any, time_limit: float | None = None, starts: Starts = ()) -> Outcome:
        if generating_blocks(model) and _called_by_user():
            return solve_whole(self, model, time_limit, starts)
        clock = Clock(time_limit)
        program = Program(model)
        if reason := self.obstacle(program):
            raise SolverError(f"{self.name} cannot take this model, which {reason}. {suggest(program)}")
        if program.contradictions:
            return Outcome("infeasible", message=f"{INFEASIBLE[:-1]}: {listed(program.contradictions)}.")
        if not program.variables:
            program.load(np.zeros(0))
            return Outcome("optimal", program.offset, program.offset, "Nothing is left to choose.", 0)
        return self.run(Scaled(program), clock, starts)

    def obstacle(self, program: Program) -> str | None:
        """What in the model this solver cannot take, if anything."""
        return obstacle(entry_of(self), program)

    @abstractmethod
    def run(self, scaled: Scaled, clock: Clock, starts: Starts) -> Outcome:
        """Solve the scaled problem, and load the best feasible point."""


def _called_by_user() -> bool:
    """Our searches solve relaxations on purpose. Any other caller wants the whole problem's answer."""
    frame: Any = sys._getframe(1)
    if any(outer.f_code is solve_whole.__code__ for outer, _ in traceback.walk_stack(frame)):
        return False  # However the solver is wrapped, its rows are being generated already.
    while frame.f_back and isinstance(frame.f_locals.get("self"), Solver):
        frame = frame.f_back
    return not frame.f_globals.get("__name__", "").startswith("hingeline.")


def listed(items: Sequence[str], most: int = 4) -> str:
    rest = f", and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
