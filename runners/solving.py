"""`solve`: from a case to a design that an independent analysis has judged."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import Assessment
from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword
from hingeline.data.formats.reading import as_case
from hingeline.data.pieces import name_of
from hingeline.models import build, has_own_objective
from hingeline.models.building import Formulation, Rule
from hingeline.reports.record import Tables
from hingeline.runners.checking import check, heed, section_names, within_range
from hingeline.runners.kinds.base import Kind, kind_of
from hingeline.runners.request import Request
from hingeline.runners.result import Result
from hingeline.runners.verdict import Verdict, judge
from hingeline.search.additions import Additions
from hingeline.search.binding import Binding, binding_limits
from hingeline.search.job import Job
from hingeline.search.solution import NO_SOLVER, Solution
from hingeline.solvers import (
    PROOF_GAP,
    Outcome,
    Solver,
    SolverError,
    fitting_solvers,
    model_size,
    require_supported,
)

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

__all__ = ["check", "run_job", "solve"]


def solve(
    case: Case | str | Path,
    formulation: str | Formulation | None = None,
    solver: str | type[Solver] | None = None,
    *,
    rules: Sequence[Rule] = (),
    objective: Rule | None = None,
    model: ConcreteModel | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    assist: bool = True,
    strict: bool = False,
    log: bool = False,
) -> Result:
    """Find the best design and check it.

    Each of `rules` changes the model, and `objective` returns what to minimise in place of the case's own.
    `model` is one from `build(case)`, with any additions. `options` go to the solver as they are.
    A local solver makes `starts` starts, drawn from `seed`. Without `assist`, no other solver takes part.
    `strict` makes a warning bad input. `log` shows the solver's log on standard error.
    """
    case = as_case(case)
    if model is not None:
        formulation = _formulation_of(model, case, formulation)
    request = Request(
        formulation, solver, rules, objective, options or {}, time_limit, starts, seed, assist, strict, log
    )
    with within_range():
        return run_job(request.job(case, model), request)


def _formulation_of(model: ConcreteModel, case: Case, asked: str | Formulation | None) -> str | Formulation:
    """A model that the user wrote from nothing is a formulation of their own."""
    if not hasattr(model, "built_for"):

        def own(case: Case) -> ConcreteModel:
            return model

        build(case, own)
    elif keyword(name_of(asked or model.formulation)) != keyword(model.formulation):
        raise CaseError("the model must come from build(case, formulation), with the formulation solved.")
    if model.built_for is not case and model.built_for != case:
        raise CaseError("the model was built for another case. After changing a case, call build again.")
    return model.own_builder or model.formulation


def run_job(job: Job, request: Request | None = None) -> Result:
    """Solve and check the job that `request` made. With no request, it is a plain job of our own."""
    request = request or Request(solver=job.solver_name)
    heed(job.case.warnings, request.strict)
    try:
        result = _run(job, request)
    except SolverError:
        if job.given_model is None or request.solver or request.options:
            raise
        able = fitting_solvers(job.given_model)  # What was added may be beyond the case's default solver.
        usual = kind_of(job.case).methods(job.case).get(job.formulation, ())
        others = [name for name in (*usual, *able) if name in able]
        if job.solver_name in able or not others:
            raise
        result = _run(replace(job, solver_name=others[0]), request)
    heed(result.warnings, request.strict)
    return result


def _optimise(job: Job, is_own: bool) -> Solution:
    kind = kind_of(job.case)
    if job.solver_name == NO_SOLVER and job.options:
        raise CaseError(f"formulation {job.formulation} uses no solver. Leave out the solver options.")
    try:
        return Kind.optimise(kind, job) if is_own else kind.optimise(job)
    except SolverError as error:
        fitting = [name for name, solvers in kind.methods(job.case).items() if job.solver_name in solvers]
        if not fitting or job.formulation in fitting:
            raise
        raise SolverError(f"{error} Or keep {job.solver_name}, with formulation {fitting[0]}.") from None


def _run(job: Job, request: Request) -> Result:
    kind, model, is_own = kind_of(job.case), job.given_model, request.own_formulation(job.case) is not None
    if model is not None:
        require_supported(model)
    additions = None if model is None else Additions(model)
    other_aim = model is not None and not has_own_objective(model)
    solution = _optimise(job, is_own)
    solved = time.perf_counter()
    sizes, broken, sought = solution.design or {}, None, None
    found = kind.check(job.case, sizes) if sizes else None
    if additions is not None:
        additions.close()
        broken = additions.broken(sizes, _variables(kind, job)) if found else None
    if found and (other_aim or is_own):
        sought = _sought(job.model, solution.outcome)
        if not other_aim and math.isclose(sought, found.objective, rel_tol=PROOF_GAP):
            sought = None
    verdict = judge(solution.outcome, found, broken, sought)
    _qualify(verdict, job, request, other_aim, is_own)
    return _result(job, request, solution, found, verdict, solved)


def _variables(kind: Kind, job: Job) -> dict[str, Any]:
    """A kind with a search of its own need not name its design variables."""
    try:
        return kind.variables(job.case, job.model)
    except CaseError:
        return {}


def _sought(model: ConcreteModel, outcome: Outcome) -> float:
    """The value of the model's objective at the design that it holds."""
    from pyomo.core import Objective, value

    found = value(next(model.component_data_objects(Objective, active=True)), exception=False)
    return float(found if isinstance(found, int | float) else outcome.objective or 0.0)


def _qualify(verdict: Verdict, job: Job, request: Request, other_aim: bool, is_own: bool) -> None:
    """A proof is of the model that was solved. Say so where that is not the case's own."""
    if other_aim:
        verdict.bound = None
    if other_aim and verdict.model_objective is not None:
        if verdict.status == "optimal" and not (request.objective or request.rules):
            verdict.status = "feasible"  # The result could not say what it is the optimum of.
        aim = name_of(request.objective) if request.objective else "the model's changed objective"
        verdict.notes.append(
            f"The solver sought {aim}, whose value and bound are model_objective and model_bound. "
            "The objective reported is the case's own, and nothing is proven of it."
        )
    if is_own and (verdict.model_bound is not None or verdict.status == "infeasible"):
        verdict.notes.append(
            f"What is proven is proven of the formulation {job.formulation}. It holds for the case if that "
            "formulation admits every safe design."
        )


def _result(
    job: Job, request: Request, solution: Solution, found: Assessment | None, verdict: Verdict, solved: float
) -> Result:
    outcome, sizes, checked = solution.outcome, solution.design or {}, time.perf_counter()
    binding = binding_limits(outcome) if found else []
    tables = {**(found.tables if found else {}), **solution.tables}
    if binding:
        tables["binding"] = lambda: pd.DataFrame(binding, columns=Binding._fields)
    if outcome.history is not None:
        tables["history"] = lambda: outcome.history
    if progress := outcome.progress:
        tables["progress"] = lambda: pd.DataFrame(progress, dtype=float)
    model = job.built_model if job.given_model is None else job.given_model
    return Result(
        case=job.case,
        sizes=sizes,
        objective=found.objective if found else None,
        max_utilisation=found.max_utilisation if found else None,
        governing=found.governing if found else "",
        quantities={**(found.quantities if found else {}), **solution.quantities},
        details={**section_names(sizes), **(found.details if found else {}), **solution.details},
        tables=Tables(tables),
        notes=list(dict.fromkeys([*solution.notes, *verdict.notes, *(found.notes if found else ())])),
        warnings=list(
            dict.fromkeys([*job.case.warnings, *solution.warnings, *(found.warnings if found else ())])
        ),
        status=verdict.status,
        model_objective=verdict.model_objective,
        model_bound=verdict.model_bound,
        assisted_by=tuple(job.assisted_by),
        effort=job.effort.summary(),
        pieces=request.pieces(),
        message=verdict.message,
        bound=verdict.bound,
        formulation=job.formulation,
        solver=job.solver_name,
        settings={
            "options": dict(job.options),
            "time_limit": job.time_limit,
            "starts": job.starts,
            "seed": job.seed,
            **({} if job.assist else {"assist": False}),
        },
        iterations=outcome.iterations,
        model_size=model_size(model) if model is not None and request.sized else None,
        binding=tuple(limit.constraint for limit in binding),
        seconds={
            "build": job.build_seconds,
            "solve": solved - job.began - job.build_seconds,
            "check": checked - solved,
        },
        timed_out=outcome.timed_out,
        shadow_prices={limit.constraint: limit.shadow_price for limit in binding},
    )
