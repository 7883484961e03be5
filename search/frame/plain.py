"""The named solver alone, on the model as it stands, from the same seeded starts whichever solver it is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.core import Var

from hingeline.analysis.assessment import Design
from hingeline.models.frame.cost import add_inverse_cost, moment_scale
from hingeline.search.frame.problem import Problem, switched_off
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome
from hingeline.solvers.generation import solve_whole

DEFAULT_STARTS = 10
"""For a local solver under a concave law."""


def solve_alone(problem: Problem) -> Solution:
    return with_finite_slope(problem, lambda: _alone(problem))


def _alone(problem: Problem) -> Solution:
    if problem.job.is_local:
        outcome = _from_each(problem, random_starts(problem, 2 * moment_scale(problem.model)))
    else:
        outcome = _to_the_end(problem)
    if not outcome.has_point:
        return Solution(outcome)
    problem.load(design := problem.design())
    return Solution(outcome, design)


def random_starts(problem: Problem, size: float) -> list[Any]:
    """A local solver's starts after the first: designs up to twice `size`."""
    job, concave = problem.job, any(power < 1 for curve in problem.curves for _, power in curve.powers)
    count = (job.starts or (DEFAULT_STARTS if concave else 1)) - 1 if job.is_local else 0
    least, most = np.array([(group.min, group.max) for group in problem.groups.values()]).T
    draws = np.random.default_rng(job.seed).uniform(0.0, 2 * size, (count, len(least))).clip(least, most)
    designs: Iterator[Design] = (dict(zip(problem.groups, row, strict=True)) for row in draws.tolist())
    return [ComponentMap(pair for pair in problem.values(one) if not pair[0].fixed) for one in designs]


def with_finite_slope(problem: Problem, search: Callable[[], Solution]) -> Solution:
    """Search with a concave law turned round, if that is to assist a solver that follows slopes."""
    job, model = problem.job, problem.model
    helps = job.assist and job.is_local and problem.has_own_cost and problem.exponent < 1
    if not helps or model.component("price") is not None:
        return search()
    with switched_off([model.cost]):
        try:
            add_inverse_cost(model, problem.exponent)
            solution = search()
            outcome, passing = solution.outcome, ComponentSet([model.cost_law, model.price])
            outcome.duals, outcome.bound_duals = (
                ComponentMap(pair for pair in rates.items() if pair[0].parent_component() not in passing)
                for rates in (outcome.duals, outcome.bound_duals)
            )
            return solution
        finally:
            model.scaling_factor.pop(model.price, None)
            for name in ("cost_law", "price_cost", "price"):
                model.del_component(name)


def _to_the_end(problem: Problem) -> Outcome:
    return solve_whole(problem.job.solver, problem.model, problem.time_left())


def _from_each(problem: Problem, starts: list[Any]) -> Outcome:
    """Each start runs until its design is safe, so that the ends can be compared. The rows are kept."""
    variables = [variable for variable in problem.model.component_data_objects(Var) if not variable.fixed]
    common = ComponentMap((variable, variable.value) for variable in variables)
    sense = 1 if problem.objective is not None else -1
    runs: list[tuple[float, Outcome, list[Any]]] = []
    for start in [ComponentMap(), *starts]:
        if runs and problem.time_left() == 0:
            break
        for variable, number in [*common.items(), *start.items()]:
            variable.set_value(number, skip_validation=True)
        outcome = _to_the_end(problem)
        problem.job.effort.ends.append(outcome.objective if outcome.status in ("local", "optimal") else None)
        worth = sense * (outcome.objective or 0.0) if outcome.has_point else np.inf
        runs.append((worth, outcome, [variable.value for variable in variables]))
    _, best, state = min(runs, key=lambda run: run[0])
    for variable, number in zip(variables, state, strict=True):
        variable.set_value(number, skip_validation=True)
    outcomes = [outcome for _, outcome, _ in runs]
    return replace(
        best,
        iterations=sum(outcome.iterations or 0 for outcome in outcomes),
        history=outcomes[0].history,
        timed_out=len(runs) <= len(starts) or any(outcome.timed_out for outcome in outcomes),
    )
