"""A `frame` that names a section family: from prices to a cost law, moments and concrete sections."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.frame.checking import require_stable
from hingeline.data import Case, CaseError
from hingeline.data.faults import listing
from hingeline.runners.kinds.base import Kind
from hingeline.runners.kinds.chain_checking import assess
from hingeline.runners.kinds.plastic.frame import PlasticFrame
from hingeline.search.chain.exact import Exact
from hingeline.search.chain.rounding import Rounded, law_job, optimise_then_round
from hingeline.search.chain.stock import SHORTFALL, Choice, Stock
from hingeline.search.frame.search import DEFAULT_SECONDS
from hingeline.search.job import Job
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check

__all__ = ["CHAIN"]

LAW_SOLVERS = ("ipopt", "scip", "highs", "slp", "sumt", "cyipopt")


class Chain(Kind):
    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return {"static": ("highs", "scip"), "mechanism": ("highs", "scip"), "rounded": LAW_SOLVERS}

    def optimise(self, job: Job) -> Solution:
        require_stable(job.case)
        stock = Stock(job.case)
        if reason := _out_of_reach(stock):
            return Solution(Outcome("infeasible", message=reason))
        return _papers_route(stock, job) if job.formulation == "rounded" else _exact_route(stock, job)

    def complete(self, job: Job) -> ConcreteModel:
        if job.formulation == "rounded":
            raise CaseError("formulation rounded is a procedure, not one model. Export static or mechanism.")
        self.optimise(job)
        return job.model

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing.rc_section import frame_figures

        stock = Stock(checked.case)
        chosen = {name: stock.section(index) for name, index in stock.round_up(checked.sizes).items()}
        return frame_figures(checked, chosen) | PlasticFrame().figures(checked)


def _papers_route(stock: Stock, job: Job) -> Solution:
    inner = law_job(stock, job.solver_name, 0.8 * (job.time_left(DEFAULT_SECONDS) or 0.0))
    inner = replace(inner, options=job.options, starts=job.starts, seed=job.seed, log=job.log)
    rounded = optimise_then_round(stock, inner, lambda: job.time_left(DEFAULT_SECONDS) == 0)
    job.built_model, job.build_seconds = inner.built_model, inner.build_seconds
    late = rounded.outcome.timed_out or job.time_left(DEFAULT_SECONDS) == 0
    outcome = Outcome("failed", iterations=rounded.outcome.iterations, timed_out=late)
    if rounded.choice is not None:
        outcome.status, outcome.objective = "feasible", stock.cost(rounded.choice)
        outcome.message = "Rounding up proves nothing: formulation static finds the cheapest sections."
    elif rounded.moments is None:
        outcome.message = rounded.outcome.message
    elif late:
        outcome.message = "The time limit came before the sections were safe under axial force. Raise it."
    else:
        outcome.message = (
            "No sections that carry the axial forces were found this way. Try formulation static."
        )
    solution = _solution(stock, outcome, rounded.choice, rounded)
    if rounded.first and rounded.choice and rounded.choice != rounded.first:
        again = [name for name, index in rounded.first.items() if rounded.choice[name] != index]
        solution.notes.append(f"Axial force made the first choice fail, so {listing(again)} chose again.")
    return solution


def _exact_route(stock: Stock, job: Job) -> Solution:
    """The paper's route gives the choice to beat, though it knows nothing of a user's additions."""
    inner = law_job(stock, LAW_SOLVERS[0], 0.3 * (job.time_left(DEFAULT_SECONDS) or 0.0))
    inner = replace(inner, starts=job.starts, seed=job.seed)
    rounded = optimise_then_round(stock, inner, lambda: job.time_left(DEFAULT_SECONDS) == 0)
    search = Exact(stock, job)
    outcome, choice = search.run(rounded.choice), search.best
    if job.given_model is not None:
        rounded = Rounded(rounded.outcome)
    if outcome.status == "infeasible":
        outcome.message = (
            "No choice of sections carries the moments together with the axial forces. Raise width, "
            "max_depth or concrete_strength, or lower the loads."
            if job.given_model is None
            else "No choice of sections carries the loads and meets what was added to the model."
        )
    solution = _solution(stock, outcome, choice, rounded)
    if rounded.choice is not None:
        cost = stock.cost(rounded.choice)
        solution.quantities = {"rounded_cost": cost, "saving_over_rounded": cost - stock.cost(choice)}
    return solution


def _solution(stock: Stock, outcome: Outcome, choice: Choice | None, rounded: Rounded) -> Solution:
    if choice is None:
        return Solution(outcome)
    solution = Solution(outcome, stock.design(choice))
    if law := stock.law:
        solution.details["law"] = asdict(law)
        solution.details["cost_law"] = (
            f"moment = {law.coefficient:.5g} (price − {law.base_cost:.5g}) ^ {law.exponent:.5g}"
        )
    if rounded.moments and rounded.first:
        solution.details["optimum_moments"] = rounded.moments
        moments = listing(f"{name} {moment:.6g}" for name, moment in rounded.moments.items())
        solution.notes.append(f"Under the cost law, the optimum moments are {moments}.")
        rows = [
            (
                name,
                moment,
                stock.names[rounded.first[name]],
                rounded.choice and stock.names[rounded.choice[name]],
            )
            for name, moment in rounded.moments.items()
        ]
        columns = ["group", "optimum_moment", "rounded_up", "after_axial_check"]
        solution.tables["rounding"] = lambda: pd.DataFrame(rows, columns=columns)
    return solution


def _out_of_reach(stock: Stock) -> str | None:
    """Why no choice can stand, even in bending alone."""
    for name, allowed in stock.allowed.items():
        if not len(allowed):
            return (
                f"No section lies between the min and max of group {name}: the weakest carries "
                f"{stock.capacity[0]:.6g} and the strongest {stock.capacity[-1]:.6g}. "
                "Widen them, or the family."
            )
    strongest = stock.design({name: allowed[-1] for name, allowed in stock.allowed.items()})
    found = PlasticFrame().collapse(stock.case, strongest)
    if found.max_utilisation <= 1 + SHORTFALL:
        return None
    return (
        f"No allowed sections carry these loads. The largest moment that a section carries is "
        f"{stock.capacity[-1]:.6g} {'{force}·{length}'.format(**stock.case.units)}. With the strongest that "
        f"each group may take, the frame fails by {found.governing}, at a load factor of "
        f"{found.details['collapse_factor']:.6g}. "
        "Raise max_depth, width or a group's max, or lower the loads."
    )


CHAIN = Chain()
