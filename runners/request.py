"""All that `solve` is asked besides the case, as one value that a study can vary and send to a worker."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword, parse
from hingeline.data.faults import suggest
from hingeline.data.pieces import describe, name_of
from hingeline.data.registry import own_formulations
from hingeline.data.schema import Field
from hingeline.models.building import Formulation, Rule, apply, build
from hingeline.runners.kinds.base import kind_of
from hingeline.search.job import Job
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import Solver, fitting_solvers, own_solver

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

_SETTINGS = (
    Field("time_limit", "a number of seconds", sign="positive"),
    Field("starts", "a number of starts", "integer", sign="positive"),
    Field("seed", "a whole number", "integer", sign="non-negative", default=0),
)


@dataclass(frozen=True)
class Request:
    """The arguments of `solve`. A rule's keywords are changed by wrapping it in `functools.partial`."""

    formulation: str | Formulation | None = None
    solver: str | type[Solver] | None = None
    rules: Sequence[Rule] = ()
    objective: Rule | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    starts: int | None = None
    seed: int = 0
    assist: bool = True
    strict: bool = False
    log: bool = False
    sized: bool = True
    """Whether to count the model's variables and constraints, which a sweep has no use for."""

    def __post_init__(self) -> None:
        rules = (self.rules,) if callable(self.rules) or isinstance(self.rules, str) else self.rules or ()
        vars(self)["rules"] = tuple(rules)
        for setting in _SETTINGS:
            try:
                vars(self)[setting.name] = parse(setting, getattr(self, setting.name))
            except ValueError as error:
                raise CaseError(f"{setting.name}: {error}") from None
        for role, piece in (*(("rule", rule) for rule in self.rules), ("objective", self.objective or id)):
            if not callable(piece):
                raise CaseError(f"{role} {piece!r} is not a function. Give a function of a model and a case.")
        if isinstance(self.solver, str) and (own := own_solver(self.solver)):
            # The class under the name asked for, so that a worker gets it and a result records it.
            vars(self)["solver"] = type(self.solver, (own,), {"__wrapped__": own, "__module__": "__main__"})
        is_class = isinstance(self.solver, type) and issubclass(self.solver, Solver)
        if not (is_class or isinstance(self.solver, str | None)):
            raise CaseError(f"solver {name_of(self.solver)}: give a name, or a subclass of Solver itself.")

    def own_formulation(self, case: Case) -> Formulation | None:
        """The user's function, whether it was given itself or by its registered name."""
        if callable(self.formulation):
            return self.formulation
        if self.formulation is None or keyword(self.formulation) in kind_of(case).formulations:
            return None
        return own_formulations(case.kind).get(self.formulation)

    def pieces(self) -> dict[str, Any]:
        """The record of the user's own code in this request. Empty if there is none."""
        own = {"objective": self.objective, "formulation": self.formulation, "solver": self.solver}
        record: dict[str, Any] = {"rules": [describe(rule) for rule in self.rules]} if self.rules else {}
        return record | {role: describe(piece) for role, piece in own.items() if callable(piece)}

    def method(self, case: Case) -> tuple[str, str]:
        """The names of the formulation and the solver, with the kind's defaults filled in."""
        solver = name_of(self.solver) if callable(self.solver) else self.solver and keyword(self.solver)
        if self.own_formulation(case):
            return name_of(self.formulation), solver or choose_method(case, None, None)[1]
        formulation, chosen = choose_method(case, name_of(self.formulation or ""), solver)
        return formulation, solver or chosen

    def job(self, case: Case, model: ConcreteModel | None = None) -> Job:
        """The job for a case. `model` is one that the user has built, to which any rules are added."""
        began = time.perf_counter()
        formulation, solver = self.method(case)
        if solver == NO_SOLVER and (self.rules or self.objective):
            raise CaseError(f"formulation {formulation} has no model for a rule or objective. Use another.")
        if model is not None:
            apply(model, case, self.rules, self.objective)
        elif self.rules or self.objective or self.own_formulation(case):
            builder = self.formulation if self.own_formulation(case) else formulation
            model = build(case, builder, rules=self.rules, objective=self.objective)
            if self.solver is None and model.own_builder is not None:
                solver = next(iter(fitting_solvers(model)), solver)
        return Job(
            case,
            formulation,
            solver,
            dict(self.options),
            self.time_limit,
            self.starts,
            self.seed,
            self.log,
            given_model=model,
            assist=self.assist,
            solver_class=self.solver if callable(self.solver) else None,
            build_seconds=time.perf_counter() - began,
            began=began,
        )


def choose_method(case: Case, formulation: str | None, solver: str | None) -> tuple[str, str]:
    """Fill in the defaults. Any solver may be tried on a model: the solver says if it cannot take it."""
    methods = kind_of(case).methods(case)
    solver = solver and keyword(solver)
    fitting = [name for name, solvers in methods.items() if solver in solvers]
    formulation = keyword(formulation or next(iter(fitting[:1] if solver == NO_SOLVER else methods), ""))
    if formulation not in methods:
        known = [*methods, *own_formulations(case.kind)]
        raise CaseError(f"formulation '{formulation}' does not fit this case. {suggest(formulation, known)}")
    solvers = methods[formulation]
    if solver and (solver == NO_SOLVER) != (solvers == (NO_SOLVER,)):
        raise CaseError(f"formulation {formulation} does not run on '{solver}'. {suggest(solver, solvers)}")
    return formulation, solver or solvers[0]
