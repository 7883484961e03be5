"""`solve` and `check`: from a case to a design that an independent analysis has judged."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment, Design, Named
from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword, parse_name, parse_number
from hingeline.data.faults import Fault, suggest
from hingeline.data.formats.reading import as_case, read_design
from hingeline.data.pieces import name_of
from hingeline.models import has_own_objective
from hingeline.models.building import Formulation, Rule
from hingeline.reports.record import Tables
from hingeline.runners.kinds.base import Kind, kind_of
from hingeline.runners.request import Request
from hingeline.runners.result import Check, Result
from hingeline.search.binding import Binding, binding_limits
from hingeline.search.job import Job
from hingeline.search.solution import NO_SOLVER, Solution
from hingeline.solvers import PROOF_GAP, Solver, SolverError, fitting_solvers, model_size

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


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
        built_as = getattr(model, "formulation", None)
        if built_as is None or keyword(name_of(formulation or built_as)) != built_as:
            raise CaseError("the model must come from build(case, formulation), with the formulation solved.")
        if model.built_for is not case and model.built_for != case:
            raise CaseError("the model was built for another case. After changing a case, call build again.")
        formulation = built_as
    request = Request(
        formulation, solver, rules, objective, options or {}, time_limit, starts, seed, assist, strict, log
    )
    with within_range():
        return run_job(request.job(case, model), request)


def check(
    case: Case | str | Path,
    design: Mapping[Any, Any] | pd.Series | str | Path,
    *,
    strict: bool = False,
    **options: Any,
) -> Check:
    """Analyse a given design: names to numbers, or a `name,value` file. Some kinds take `options`."""
    case = as_case(case)
    kind = kind_of(case)
    for name in options:
        if name not in kind.check_options:
            raise CaseError(
                f"kind {case.kind} has no check option '{name}'. {suggest(name, kind.check_options)}"
            )
    sizes = _as_design(case, design)
    with within_range():
        found = kind.check(case, sizes, **options)
    warnings = [*case.warnings, *found.warnings]
    heed(warnings, strict)
    return Check(
        case,
        sizes,
        found.objective,
        found.max_utilisation,
        found.governing,
        found.quantities,
        _sections(sizes) | found.details,
        Tables(found.tables),
        found.notes,
        warnings=warnings,
    )


@contextmanager
def within_range() -> Iterator[None]:
    """Refuse as bad input a problem whose numbers overflow."""
    try:
        yield
    except OverflowError:
        raise CaseError(
            "the numbers grow too large to compute with. Check the exponents and sizes, or use larger units."
        ) from None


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


def heed(warnings: Sequence[str], strict: bool) -> None:
    if strict and warnings:
        raise CaseError(map(Fault, warnings))


def _run(job: Job, request: Request) -> Result:
    kind = kind_of(job.case)
    if job.solver_name == NO_SOLVER and job.options:
        raise CaseError(f"formulation {job.formulation} uses no solver. Leave out the solver options.")
    other_aim = job.given_model is not None and not has_own_objective(job.given_model)
    try:
        solution = Kind.optimise(kind, job) if request.own_formulation(job.case) else kind.optimise(job)
    except SolverError as error:
        fitting = [name for name, solvers in kind.methods(job.case).items() if job.solver_name in solvers]
        if not fitting or job.formulation in fitting:
            raise
        raise SolverError(f"{error} Or keep {job.solver_name}, with formulation {fitting[0]}.") from None
    solved = time.perf_counter()
    sought = solution.outcome.objective, solution.outcome.bound
    if other_aim:
        _claim_nothing_of_cost(solution)
    outcome, sizes = solution.outcome, solution.design or {}
    found = kind.check(job.case, sizes) if sizes else None
    checked = time.perf_counter()
    status, message = _verdict(solution, found)

    binding = binding_limits(outcome) if found else []
    tables = {**(found.tables if found else {}), **solution.tables}
    if binding:
        tables["binding"] = lambda: pd.DataFrame(binding, columns=Binding._fields)
    if outcome.history is not None:
        tables["history"] = lambda: outcome.history
    model = job.built_model if job.given_model is None else job.given_model
    bound = outcome.bound
    if found and bound is not None and status != "failed":
        bound = min(bound, found.objective)
    return Result(
        case=job.case,
        sizes=sizes,
        objective=found.objective if found else None,
        max_utilisation=found.max_utilisation if found else None,
        governing=found.governing if found else "",
        quantities={**(found.quantities if found else {}), **solution.quantities},
        details={**_sections(sizes), **(found.details if found else {}), **solution.details},
        tables=Tables(tables),
        notes=list(dict.fromkeys([*solution.notes, *(found.notes if found else ())])),
        warnings=list(
            dict.fromkeys([*job.case.warnings, *solution.warnings, *(found.warnings if found else ())])
        ),
        status=status,
        model_objective=sought[0] if found else None,
        model_bound=sought[1],
        assisted_by=tuple(job.assisted_by),
        effort=job.effort.summary(),
        pieces=request.pieces(),
        message=message,
        bound=bound,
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
        model_size=None if model is None else model_size(model),
        binding=tuple(limit.constraint for limit in binding),
        seconds={
            "build": job.build_seconds,
            "solve": solved - job.began - job.build_seconds,
            "check": checked - solved,
        },
        timed_out=outcome.timed_out,
        shadow_prices={limit.constraint: limit.shadow_price for limit in binding},
    )


def _claim_nothing_of_cost(solution: Solution) -> None:
    """A proof about a user's own objective says nothing of the case's, which is the one reported."""
    outcome = solution.outcome
    outcome.bound = None
    if outcome.status == "optimal":
        outcome.status = "feasible"
    if solution.design:
        solution.notes = [
            *solution.notes,
            "The solver sought the model's changed objective. The objective reported is the case's own, "
            "and nothing is proven of it.",
        ]


def _verdict(solution: Solution, found: Assessment | None) -> tuple[str, str]:
    """The solver's claim, cut down to what the check and the bound support."""
    outcome = solution.outcome
    if found is None:
        return "infeasible" if outcome.status == "infeasible" else "failed", outcome.message
    if not found.max_utilisation <= UTILISATION_LIMIT:
        failure = f"The design fails its check: {found.governing}, utilisation {found.max_utilisation:.6g}."
        return "failed", f"{failure} {outcome.message}".strip()
    gap = math.inf if outcome.bound is None else abs(found.objective - outcome.bound)
    if outcome.status == "optimal" and gap > PROOF_GAP * abs(found.objective):
        return "feasible", "The solver's bound does not prove the checked objective to be the least."
    return outcome.status, outcome.message


def _sections(sizes: Design) -> dict[str, Any]:
    named = {name: size.section for name, size in sizes.items() if isinstance(size, Named)}
    return {"sections": named} if named else {}


def _as_design(case: Case, design: Any) -> Design:
    if isinstance(design, str | Path):
        return read_design(Path(design))
    if isinstance(design, pd.DataFrame) and {"name", "value"} <= set(design.columns):
        design = design.set_index("name")["value"]
    if not isinstance(design, Mapping | pd.Series):
        raise CaseError(
            "a design is a dict or Series of names to numbers, or the path of a name,value table."
        )
    sizes: Design = {}
    faults = []
    for name, value in design.items():
        try:
            if parse_name(name) in sizes:
                raise ValueError("appears twice. Remove one.")
            sections = kind_of(case).sections(case, parse_name(name)) if isinstance(value, str) else {}
            if value in sections:
                sizes[parse_name(name)] = Named(sections[value], value)
            else:
                sizes[parse_name(name)] = value if isinstance(value, Named) else parse_number(value)
        except ValueError as error:
            faults.append(Fault(f"{name}: {error}", "design"))
    if faults:
        raise CaseError(faults)
    return sizes
