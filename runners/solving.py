"""`solve` and `check`: from a case to a design that an independent analysis has judged."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment, Design
from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword, parse, parse_name, parse_number
from hingeline.data.faults import Fault, suggest
from hingeline.data.formats.reading import as_case, read_design
from hingeline.data.schema import Field
from hingeline.models import has_own_objective
from hingeline.reports.record import Tables
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.result import Check, Result
from hingeline.search.binding import Binding, binding_limits
from hingeline.search.job import Job
from hingeline.search.solution import NO_SOLVER, Solution
from hingeline.solvers import PROOF_GAP, SolverError, fitting_solvers, model_size

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

_SETTINGS = (
    Field("time_limit", "a number of seconds", sign="positive"),
    Field("starts", "a number of starts", "integer", sign="positive"),
    Field("seed", "a whole number", "integer", sign="non-negative", default=0),
)


def solve(
    case: Case | str | Path,
    formulation: str | None = None,
    solver: str | None = None,
    *,
    model: ConcreteModel | None = None,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    log: bool = False,
) -> Result:
    """Find the best design and check it.

    `model` is one from `build(case)`, with any additions. `options` go to the solver as they are.
    A local solver makes `starts` starts, drawn from `seed`. `log` shows the solver's log on standard error.
    """
    case = as_case(case)
    if model is not None:
        built_as = getattr(model, "formulation", None)
        if built_as is None or keyword(formulation or built_as) != built_as:
            raise CaseError("the model must come from build(case, formulation), with the formulation solved.")
        if model.built_for is not case and model.built_for != case:
            raise CaseError("the model was built for another case. After changing a case, call build again.")
        formulation = built_as
    formulation, chosen = choose_method(case, formulation, solver)
    settings = _settings(time_limit=time_limit, starts=starts, seed=seed)

    def run(name: str) -> Result:
        job = Job(case, formulation, name, dict(options or {}), **settings, log=log, given_model=model)
        with within_range():
            return run_job(job)

    try:
        return run(chosen)
    except SolverError:
        if model is None or solver or options:
            raise
        able = fitting_solvers(model)  # What was added may be beyond the case's default solver.
        others = [name for name in (*kind_of(case).methods(case)[formulation], *able) if name in able]
        if chosen in able or not others:
            raise
    return run(others[0])


def check(
    case: Case | str | Path, design: Mapping[Any, Any] | pd.Series | str | Path, **options: Any
) -> Check:
    """Analyse a given design: names to numbers, or a `name,value` file. Some kinds take `options`."""
    case = as_case(case)
    kind = kind_of(case)
    for name in options:
        if name not in kind.check_options:
            raise CaseError(
                f"kind {case.kind} has no check option '{name}'. {suggest(name, kind.check_options)}"
            )
    sizes = _as_design(design)
    with within_range():
        found = kind.check(case, sizes, **options)
    return Check(
        case,
        sizes,
        found.objective,
        found.max_utilisation,
        found.governing,
        found.quantities,
        found.details,
        Tables(found.tables),
        found.notes,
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


def choose_method(case: Case, formulation: str | None, solver: str | None) -> tuple[str, str]:
    """Fill in the defaults. Any solver may be tried on a model: the solver says if it cannot take it."""
    methods = kind_of(case).methods(case)
    solver = solver and keyword(solver)
    fitting = [name for name, solvers in methods.items() if solver in solvers]
    formulation = keyword(formulation or next(iter(fitting[:1] if solver == NO_SOLVER else methods), ""))
    if formulation not in methods:
        raise CaseError(
            f"formulation '{formulation}' does not fit this case. {suggest(formulation, methods)}"
        )
    solvers = methods[formulation]
    if solver and (solver == NO_SOLVER) != (solvers == (NO_SOLVER,)):
        raise CaseError(f"formulation {formulation} does not run on '{solver}'. {suggest(solver, solvers)}")
    return formulation, solver or solvers[0]


def run_job(job: Job) -> Result:
    kind = kind_of(job.case)
    if job.solver_name == NO_SOLVER and job.options:
        raise CaseError(f"formulation {job.formulation} uses no solver. Leave out the solver options.")
    other_aim = job.given_model is not None and not has_own_objective(job.given_model)
    try:
        solution = kind.optimise(job)
    except SolverError as error:
        fitting = [name for name, solvers in kind.methods(job.case).items() if job.solver_name in solvers]
        if not fitting or job.formulation in fitting:
            raise
        raise SolverError(f"{error} Or keep {job.solver_name}, with formulation {fitting[0]}.") from None
    solved = time.perf_counter()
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
        details={**(found.details if found else {}), **solution.details},
        tables=Tables(tables),
        notes=list(dict.fromkeys([*solution.notes, *(found.notes if found else ())])),
        status=status,
        message=message,
        bound=bound,
        formulation=job.formulation,
        solver=job.solver_name,
        settings={
            "options": dict(job.options),
            "time_limit": job.time_limit,
            "starts": job.starts,
            "seed": job.seed,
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


def _settings(**given: Any) -> dict[str, Any]:
    values = {}
    for field in _SETTINGS:
        try:
            values[field.name] = parse(field, given[field.name])
        except ValueError as error:
            raise CaseError(f"{field.name}: {error}") from None
    return values


def _as_design(design: Any) -> Design:
    if isinstance(design, str | Path):
        return read_design(Path(design))
    if isinstance(design, pd.DataFrame) and {"name", "value"} <= set(design.columns):
        design = design.set_index("name")["value"]
    if not isinstance(design, Mapping | pd.Series):
        raise CaseError(
            "a design is a dict or Series of names to numbers, or the path of a name,value table."
        )
    sizes, faults = {}, []
    for name, value in design.items():
        try:
            if parse_name(name) in sizes:
                raise ValueError("appears twice. Remove one.")
            sizes[parse_name(name)] = parse_number(value)
        except ValueError as error:
            faults.append(Fault(f"{name}: {error}", "design"))
    if faults:
        raise CaseError(faults)
    return sizes
