"""A `frame` that names a section family: from prices to a cost law, moments and concrete sections."""

from __future__ import annotations

import time
from dataclasses import asdict, replace

import pandas as pd

from hingeline.analysis.chain.checking import out_of_reach
from hingeline.analysis.chain.stock import Stock
from hingeline.data.faults import listing
from hingeline.models.chain import Interaction, with_law
from hingeline.search.chain.exact import Exact
from hingeline.search.chain.rounding import Rounded, optimise_then_round
from hingeline.search.frame.plain import solve_alone
from hingeline.search.frame.problem import DEFAULT_SECONDS, Problem
from hingeline.search.job import Effort, Job
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome


def optimise(job: Job) -> Solution:
    stock = Stock(job.case)
    if reason := out_of_reach(stock):
        return Solution(Outcome("infeasible", message=reason))
    solution = _papers_route(stock, job) if job.formulation == "rounded" else _exact_route(stock, job)
    if solution.design and (law := stock.law):
        solution.details["law"] = asdict(law)
        solution.details["cost_law"] = (
            f"moment = {law.coefficient:.5g} (price − {law.base_cost:.5g}) ^ {law.exponent:.5g}"
        )
    return solution


def _law_job(stock: Stock, job: Job, share: float) -> Job:
    """The same request under the cost law, in a share of the time. HiGHS takes the law as straight lines."""
    return replace(
        job,
        case=with_law(job.case, stock.law),
        formulation="piecewise" if job.solver_name == "highs" else "static",
        time_limit=share * (job.time_left(DEFAULT_SECONDS) or 0.0),
        given_model=None,
        built_model=None,
        began=time.perf_counter(),
    )


def _papers_route(stock: Stock, job: Job) -> Solution:
    inner = _law_job(stock, job, 0.8)
    rounded = optimise_then_round(stock, inner, lambda: job.time_left(DEFAULT_SECONDS) == 0)
    job.built_model, job.build_seconds = inner.built_model, inner.build_seconds
    late = rounded.outcome.timed_out or job.time_left(DEFAULT_SECONDS) == 0
    outcome = Outcome("failed", iterations=rounded.outcome.iterations, timed_out=late)
    if rounded.choice is None:
        outcome.message = _why_none(rounded, late)
        return Solution(outcome)
    outcome.status, outcome.objective = "feasible", stock.cost(rounded.choice)
    outcome.message = "Rounding up proves nothing: formulation static finds the cheapest sections."
    solution = Solution(outcome, stock.design(rounded.choice))
    _report_moments(stock, solution, rounded)
    if again := [name for name, index in (rounded.first or {}).items() if rounded.choice[name] != index]:
        cause = "Axial force or weight" if job.case.parameters["unit_weight"] else "Axial force"
        solution.notes.append(f"{cause} made the first choice fail, so {listing(again)} chose again.")
    return solution


def _why_none(rounded: Rounded, late: bool) -> str:
    if rounded.moments is None:
        return rounded.outcome.message
    if late:
        return "The time limit came before the sections were safe under axial force. Raise it."
    return "No sections that carry the axial forces were found this way. Try formulation static."


def _exact_route(stock: Stock, job: Job) -> Solution:
    problem = Problem(job)
    rows = [one for one in getattr(job.model, "generators", ()) if isinstance(one, Interaction)]
    if job.assist and problem.is_linear and rows:
        solution = _from_rounded(stock, Exact(problem, rows[0]))
    else:
        solution = solve_alone(problem)
    if solution.outcome.status == "infeasible":
        loads = "their own weight, " if job.case.parameters["unit_weight"] else ""
        solution.outcome.message = (
            f"No choice of sections carries {loads}the moments and the axial forces together. Raise width, "
            "max_depth or concrete_strength, or lower the loads."
            if job.given_model is None
            else "No choice of sections carries the loads and meets what was added to the model."
        )
    return solution


def _from_rounded(stock: Stock, search: Exact) -> Solution:
    """The paper's route gives the choice to beat, though it knows nothing of a user's additions."""
    job = search.job
    on_ipopt = replace(
        job, solver_name="ipopt", solver_class=None, options={}, effort=Effort(), assisted_by=[]
    )
    inner = _law_job(stock, on_ipopt, 0.3)
    rounded = optimise_then_round(search.stock, inner, lambda: job.time_left(DEFAULT_SECONDS) == 0)
    for method in ("ipopt", *inner.assisted_by, "rounding up"):
        job.credit(method)
    solution = search.run(rounded.choice)
    if solution.design and job.given_model is None:
        _report_moments(stock, solution, rounded)
        if rounded.choice is not None:
            before, after = stock.cost(rounded.choice), stock.cost(stock.round_up(solution.design))
            solution.quantities = {"rounded_cost": before, "saving_over_rounded": before - after}
    return solution


def _report_moments(stock: Stock, solution: Solution, rounded: Rounded) -> None:
    if not (rounded.moments and rounded.first):
        return
    solution.details["optimum_moments"] = rounded.moments
    moments = listing(f"{name} {moment:.6g}" for name, moment in rounded.moments.items())
    solution.notes.append(f"Under the cost law, the optimum moments are {moments}.")
    rows = [
        (name, moment, stock.names[rounded.first[name]], rounded.choice and stock.names[rounded.choice[name]])
        for name, moment in rounded.moments.items()
    ]
    columns = ["group", "optimum_moment", "rounded_up", "after_axial_check"]
    solution.tables["rounding"] = lambda: pd.DataFrame(rows, columns=columns)
