"""Solve, find what is violated, add it, solve again."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hingeline.solvers.base import Outcome, Solver

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


def missing_rows(model: ConcreteModel) -> list[Any]:
    """Add the rows that the model's current values break, by each of its `generators`, and return them."""
    return [row for generate in getattr(model, "generators", ()) for row in generate(model)]


def solve_whole(
    solver: Solver,
    model: ConcreteModel,
    time_limit: float | None = None,
    starts: Sequence[Mapping[Any, float]] = (),
    generate: Callable[[ConcreteModel], Sequence[Any]] = missing_rows,
) -> Outcome:
    """Solve and add rows until none is broken. A point that comes back keeps them all."""
    began = time.perf_counter()

    def left() -> float | None:
        return None if time_limit is None else max(time_limit - (time.perf_counter() - began), 0.0)

    first = outcome = solver.solve(model, time_limit, starts)
    iterations, bound = outcome.iterations or 0, outcome.bound
    while outcome.has_point and (added := generate(model)):
        if outcome.timed_out or left() == 0:
            outcome = Outcome("failed", message="The time limit came before a safe design.", timed_out=True)
            break
        outcome = solver.resolve(model, added, left())
        iterations += outcome.iterations or 0
        bound = bound if outcome.bound is None else outcome.bound
    if outcome is first:
        return outcome
    return replace(outcome, iterations=iterations, bound=None if outcome.status == "infeasible" else bound)
