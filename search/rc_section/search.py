"""The search for the cheapest concrete section: on the paper's grid, or by a solver."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Var, value

from hingeline.analysis.rc_section.checking import design_names
from hingeline.data import Case
from hingeline.data.rc_section.grid import grid, largest_moment, survey
from hingeline.data.schemas.rc_family import Family, family_of, required_moment
from hingeline.models import has_own_objective
from hingeline.models.rc_section.continuous import start_near
from hingeline.search.solution import NO_SOLVER, Solution
from hingeline.solvers import Outcome
from hingeline.solvers.registry import SOLVERS

if TYPE_CHECKING:
    from hingeline.search.job import Job
    from hingeline.solvers.base import Status

DEFAULT_SECONDS = 60.0
SURVEY_ERROR = 0.1
"""More than the share of a moment, or of a cost, that can lie between neighbours in the survey."""


def cheapest_section(job: Job) -> Solution:
    family, moment = family_of(job.case), required_moment(job.case)
    largest = largest_moment(family)
    if moment > largest * 1.001 and job.given_model is None:
        return Solution(Outcome("infeasible", message=_too_large(job.case, largest)))
    solution = _on_grid(family, moment) if job.solver_name == NO_SOLVER else _by_solver(job, family, moment)
    if solution.design is None and moment > largest:
        solution.outcome.message = _too_large(job.case, largest)
    elif solution.design and moment < (least := survey(family).capacity.min()):
        solution.notes.append(
            f"Even the lightest allowed section carries {least:.6g}. "
            "Lower min_depth or min_steel_ratio, or use another section_family, for a cheaper one."
        )
    return solution


def _too_large(case: Case, largest: float) -> str:
    unit = "{force}·{length}".format(**case.units)
    return (
        f"No allowed section carries a moment of {required_moment(case):.6g} {unit}: the largest that one "
        f"can is {largest:.6g} {unit}, at max_depth and max_steel_ratio. "
        "Raise max_depth or width, or use stronger concrete."
    )


def _on_grid(family: Family, moment: float) -> Solution:
    """The best of the grid is no proof: a section between its points may be cheaper."""
    sections = grid(family)
    index = sections.cheapest(moment)
    if index is None:
        message = (
            f"The largest moment that a section on the grid carries is {sections.capacity.max():.6g}. "
            f"Use smaller steps, or the formulation continuous, which reaches {largest_moment(family):.6g}."
        )
        return Solution(Outcome("failed", message=message))
    row = sections.row(index)
    outcome = Outcome(
        "feasible", row["cost"], message=f"The cheapest of {len(sections.cost)} sections on the grid."
    )
    return Solution(outcome, {name: row[name] for name in design_names(family)})


def _by_solver(job: Job, family: Family, moment: float) -> Solution:
    model = job.model
    if job.solver_name in SOLVERS and not job.is_local:
        outcome = job.solver.solve(model, job.time_left(DEFAULT_SECONDS))
    else:
        outcome = _layer_by_layer(job, family, moment)
    design = (
        {name: value(model.component(name)) for name in design_names(family)} if outcome.has_point else None
    )
    return Solution(outcome, design)


def _layer_by_layer(job: Job, family: Family, moment: float) -> Outcome:
    """An NLP for each count of layers that could beat the best so far, the most promising first."""
    model, sections = job.model, survey(family)
    counts = {name: model.component(name) for name in ("layers", "compression_layers")}
    free = {name: count for name, count in counts.items() if count is not None and not count.fixed}
    near = sections.take(sections.capacity >= min(moment, sections.capacity.max()) * (1 - SURVEY_ERROR))
    near = near.take(np.argsort(near.cost, kind="stable"))
    choices = np.array([getattr(near, name) for name in free]).reshape(len(free), len(near.cost)).T
    best, values = Outcome("failed", message="No count of layers within its bounds carries the moment."), []
    can_prune = has_own_objective(model)
    for first in sorted(np.unique(choices, axis=0, return_index=True)[1]):
        too_dear = can_prune and near.cost[first] * (1 - SURVEY_ERROR) > _cost(best)
        if best.has_point and (too_dear or job.time_left() == 0):
            break
        fixed = list(zip(free.values(), choices[first], strict=True))
        if all((count.lb or 0) <= n <= (np.inf if count.ub is None else count.ub) for count, n in fixed):
            start_near(model, near.take((choices == choices[first]).all(axis=1)), moment)
            outcome = _run_with(job, fixed)
            if not best.has_point or _cost(outcome) < _cost(best):
                best, values = outcome, [(v, v.value) for v in model.component_data_objects(Var)]
            for variable, size in values:
                variable.set_value(size, skip_validation=True)
    job.effort.ends += best.start_objectives
    unproven: dict[Status, Status] = {"optimal": "local", "infeasible": "failed"}
    return replace(best, status=unproven.get(best.status, best.status), bound=None)


def _cost(outcome: Outcome) -> float:
    return outcome.objective if outcome.has_point and outcome.objective is not None else np.inf


def _run_with(job: Job, fixed: list[tuple[Any, float]]) -> Outcome:
    for count, number in fixed:
        count.fix(int(number))
    try:
        return job.run(_random_starts(job, job.model))
    finally:
        for count, _ in fixed:
            count.unfix()


def _random_starts(job: Job, model: ConcreteModel) -> list[Any]:
    from pyomo.common.collections import ComponentMap

    rng, family = np.random.default_rng(job.seed), family_of(job.case)
    ranges = [
        (model.depth, family.min_depth, family.max_depth),
        (model.steel_ratio, family.min_steel_ratio, family.max_steel_ratio),
    ]
    return [
        ComponentMap(
            (size, low + rng.random() * (high - low)) for size, low, high in ranges if not size.fixed
        )
        for _ in range((job.starts or 1) - 1)
    ]
