"""Solve, find what is violated, add it, solve again."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hingeline.solvers.base import PROOF_GAP, Outcome, Progress, Solver

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


def generating_blocks(model: ConcreteModel) -> list[Any]:
    """The model, and any active block within it, that has rows generated on demand."""
    blocks = model.block_data_objects(active=True) if hasattr(model, "block_data_objects") else ()
    return [block for block in blocks if getattr(block, "generators", ())]


def missing_rows(model: ConcreteModel) -> list[Any]:
    """Add the rows that the model's current values break, by each of its `generators`, and return them."""
    return [
        row for block in generating_blocks(model) for generate in block.generators for row in generate(block)
    ]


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

    first = outcome = _as_proven(solver.solve(model, time_limit, starts), model)
    iterations, bound, offset = outcome.iterations or 0, outcome.bound, 0.0
    progress: list[Progress] = []
    histories = [first.history]
    while outcome.has_point and (added := generate(model)):
        progress += _bounds_only(outcome.progress, offset)
        if outcome.timed_out or left() == 0:
            outcome = Outcome("failed", message="The time limit came before a safe design.", timed_out=True)
            break
        offset = time.perf_counter() - began
        outcome = _as_proven(solver.resolve(model, added, left()), model)
        histories.append(outcome.history)
        iterations += outcome.iterations or 0
        bound = bound if outcome.bound is None else outcome.bound
    if outcome is first:
        return outcome
    if outcome.progress:
        progress += _bounds_only(outcome.progress[:-1], offset)
        progress.append(Progress(time.perf_counter() - began, outcome.objective, bound))
    bound = None if outcome.status == "infeasible" else bound
    outcome = replace(outcome, iterations=iterations, bound=bound, progress=_tightening(progress, model))
    return replace(outcome, history=_joined(histories), start_objectives=_ends(first, outcome, model))


def _as_proven(outcome: Outcome, model: ConcreteModel) -> Outcome:
    """Rows that hold only near some point may cut off the optimum, or every point."""
    rows = (row for block in generating_blocks(model) for row in getattr(block, "local_rows", ()))
    if not any(row.active and row.parent_block() is not None for row in rows):
        return outcome
    if outcome.status == "infeasible":
        return replace(
            outcome, status="failed", message="No point meets the rows generated, which is no proof."
        )
    status: Any = "feasible" if outcome.status == "optimal" else outcome.status
    return replace(outcome, status=status, bound=None, progress=())


def _joined(histories: list[Any]) -> Any:
    """The rounds' iterations in turn. Each violation is of the rows that its round had."""
    if not (histories := [history for history in histories if history is not None]):
        return None
    import pandas as pd

    whole = pd.concat(histories, ignore_index=True)
    return whole.assign(iteration=whole.index)


def _ends(first: Outcome, last: Outcome, model: ConcreteModel) -> list[float | None]:
    """Only the best start is carried on. Another that seems better than its end has broken rows unseen."""
    final = last.objective if last.status == "local" else None

    def end(early: float | None) -> float | None:
        if early is None or final is None or first.objective is None:
            return None
        if abs(early - first.objective) <= PROOF_GAP * abs(first.objective):
            return final
        return early if sense_of(model) * (early - final) > 0 else None

    return [end(early) for early in first.start_objectives]


def sense_of(model: ConcreteModel) -> Any:
    """Pyomo's `minimize`, which is 1, or `maximize`, which is -1."""
    from pyomo.core import Objective, minimize

    return next((aim.sense for aim in model.component_data_objects(Objective, active=True)), minimize)


def _bounds_only(progress: Sequence[Progress], offset: float) -> list[Progress]:
    """A round's bounds hold for the whole problem, but its points may break rows that it lacked."""
    return [Progress(offset + step.seconds, None, step.bound) for step in progress if step.bound is not None]


def _tightening(progress: list[Progress], model: ConcreteModel) -> list[Progress]:
    """Each round starts its bound afresh. Keep the steps that improve on all before them, and the last."""
    if not progress:
        return []
    sense = int(sense_of(model))
    kept: list[Any] = []
    for step in progress[:-1]:
        if not kept or sense * step.bound > sense * kept[-1].bound:  # type: ignore[operator]
            kept.append(step)
    return [*kept, progress[-1]]
