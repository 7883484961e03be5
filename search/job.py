"""One request to optimise: the case, the method, the model, the clock and the account of who did what."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hingeline.data import Case
from hingeline.data.pieces import blaming
from hingeline.models.building import assemble
from hingeline.search.solution import LOCAL_SOLVERS
from hingeline.solvers import PROOF_GAP, Outcome, Solver, SolverError, get_solver
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


@dataclass
class Effort:
    """What the named solver itself has done, over all its runs."""

    seconds: float = 0.0
    iterations: int = 0
    ends: list[float | None] = field(default_factory=list)
    """The objective at which each start of a local search ended; None where it did not converge."""

    def summary(self) -> dict[str, Any]:
        """In plain numbers. A start has reached the best if it ended within the gap of a proof."""
        ends = [end for end in self.ends if end is not None]
        best = min(ends, default=0.0)
        return {
            "seconds": self.seconds,
            "iterations": self.iterations,
            "starts": len(self.ends) or None,
            "reached_best": sum(end - best <= PROOF_GAP * abs(best) for end in ends) if self.ends else None,
        }


@dataclass
class Job:
    case: Case
    formulation: str
    solver_name: str
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    starts: int | None = None
    """How many starts a local solver makes in all. None leaves it to the kind."""
    seed: int = 0
    log: bool = False
    given_model: ConcreteModel | None = None
    """A model with the user's rules, objective or other changes. Their constraints must hold in the answer,
    which is left in its variables, and it must stay fit to solve again."""
    built_model: ConcreteModel | None = None
    assist: bool = True
    """Whether other solvers and methods may start, polish or finish the named solver's work."""
    solver_class: type[Solver] | None = None
    """The user's own solver, if `solver_name` is not a registered one."""
    assisted_by: list[str] = field(default_factory=list)
    effort: Effort = field(default_factory=Effort)
    build_seconds: float = 0.0
    began: float = field(default_factory=time.perf_counter)

    @property
    def model(self) -> ConcreteModel:
        if self.given_model is not None:
            return self.given_model
        if self.built_model is None:
            began = time.perf_counter()
            self.built_model = assemble(self.case, self.formulation)
            self.build_seconds += time.perf_counter() - began
        return self.built_model

    @cached_property
    def solver(self) -> Solver:
        return self.tuned_solver({})

    @property
    def is_local(self) -> bool:
        """Whether the named solver follows derivatives from a start, as ours or the user's may."""
        from hingeline.solvers.local import LocalSolver

        return self.solver_name in LOCAL_SOLVERS or isinstance(self.solver, LocalSolver)

    def tuned_solver(self, defaults: Mapping[str, Any]) -> Solver:
        """The named solver, with the user's options over these. Its work counts in `effort`."""
        options, name = {**defaults, **self.options}, self.solver_name
        own = self.solver_class
        solver = get_solver(name, options, self.log) if own is None else own(name, options, self.log)
        running: list[None] = []
        for method in ("solve", "resolve"):
            setattr(solver, method, self._metered(getattr(solver, method), running))
        return solver

    def helper(self, name: str, options: Mapping[str, Any] | None = None) -> Solver:
        """Another solver, credited in `assisted_by`. Ask for one only if `assist` allows it."""
        self.credit(name)
        return get_solver(name, options, self.log)

    def credit(self, method: str) -> None:
        """Note that a solver or method other than the named solver took part."""
        if method != self.solver_name and method not in self.assisted_by:
            self.assisted_by.append(method)

    def time_left(self, default_limit: float | None = None) -> float | None:
        """Seconds until the user's time limit, or else the kind's default one."""
        limit = default_limit if self.time_limit is None else self.time_limit
        return None if limit is None else max(limit - (time.perf_counter() - self.began), 0.0)

    def run(self, starts: Sequence[Mapping[Any, float]] = ()) -> Outcome:
        """Send the model to the solver, within the time left, and generate the rows that it lacks."""
        return solve_whole(self.solver, self.model, self.time_left(), starts)

    def _metered(self, run: Callable[..., Outcome], running: list[None]) -> Callable[..., Outcome]:
        effort = self.effort

        def metered(*arguments: Any, **keywords: Any) -> Outcome:
            if running:  # `resolve` may call `solve`.
                return run(*arguments, **keywords)
            running.append(None)
            began = time.perf_counter()
            try:
                outcome = run(*arguments, **keywords)
            except Exception as error:
                if self.solver_class is None or isinstance(error, SolverError):
                    raise
                with blaming("solver", self.solver_class):
                    raise
            finally:
                running.pop()
                effort.seconds += time.perf_counter() - began
            effort.iterations += outcome.iterations or 0
            return outcome

        return metered
