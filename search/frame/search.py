"""The cheapest plastic design of a frame or a list of mechanisms, or the reason why there is none."""

from __future__ import annotations

from functools import partial

import pandas as pd

from hingeline.analysis.assessment import TableMakers
from hingeline.analysis.frame.cost import Strength, out_of_reach
from hingeline.models.frame.mechanism import Mechanisms
from hingeline.search.frame.problem import Problem
from hingeline.search.frame.routes import route_for
from hingeline.search.job import Job
from hingeline.search.solution import Solution


def optimise(job: Job, strength: Strength) -> Solution:
    """`strength` is the kind's collapse analysis. It explains a failure, and mends a design cut short."""
    problem = Problem(job)
    solution = route_for(problem)(problem)
    if solution.design is None and not solution.outcome.timed_out:
        _explain(job, solution, strength)
    elif solution.design is None and job.assist and job.given_model is None and not problem.sections:
        _scale_up(problem, solution, strength)
    if solution.design is not None:
        solution.tables |= _mechanisms(problem)
    return solution


def _explain(job: Job, solution: Solution, strength: Strength) -> None:
    outcome = solution.outcome
    if reason := out_of_reach(job.case, strength):
        outcome.status, outcome.message = "infeasible", reason
    elif outcome.status == "infeasible" and job.given_model is not None:
        outcome.message = "The case alone can be met, but not with what was added to its model."
    elif outcome.status == "infeasible":
        outcome.status = "failed"
        outcome.message = f"{job.solver_name} found no design, though one exists. Try another solver."


def _scale_up(problem: Problem, solution: Solution, strength: Strength) -> None:
    """Out of time with rows missing: scale the last design up until it stands, if that is allowed."""
    last = problem.capacities()
    if not (floor := 0.01 * max(last.values())):
        return
    last = {name: max(size, floor) for name, size in last.items()}
    factor = strength(problem.job.case, last).max_utilisation
    design = {name: max(last[name] * factor, group.min) for name, group in problem.groups.items()}
    if all(group.allows(design[name]) for name, group in problem.groups.items()):
        problem.job.credit("scaling up")
        solution.design, solution.outcome.status = design, "feasible"
        solution.outcome.objective = problem.candidate(design, solution.outcome).value
        solution.outcome.message = (
            "The time limit came first. This is the last design, scaled until it is safe."
        )


def _mechanisms(problem: Problem) -> TableMakers:
    """Those that were generated, as the table of a case of kind `mechanisms`."""
    for generator in getattr(problem.model, "generators", ()):
        if isinstance(generator, Mechanisms):
            rows = [
                {"mechanism": name, **dict.fromkeys(problem.groups, 0.0), **rotations, "work": work}
                for name, (rotations, work) in generator.found.items()
            ]
            columns = list(dict.fromkeys(["mechanism", *problem.groups, "work"]))
            return {"mechanisms": partial(pd.DataFrame, rows, columns=columns)}
    return {}
