"""One request to optimise: the case, the method, the model and the clock."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hingeline.data import Case
from hingeline.models import build
from hingeline.solvers import Outcome, Solver, get_solver

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel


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
    """The user's model. Their constraints must hold in the answer, and it must stay fit to solve again."""
    built_model: ConcreteModel | None = None
    build_seconds: float = 0.0
    began: float = field(default_factory=time.perf_counter)

    @property
    def model(self) -> ConcreteModel:
        if self.given_model is not None:
            return self.given_model
        if self.built_model is None:
            began = time.perf_counter()
            self.built_model = build(self.case, self.formulation)
            self.build_seconds += time.perf_counter() - began
        return self.built_model

    @cached_property
    def solver(self) -> Solver:
        return get_solver(self.solver_name, self.options, self.log)

    def time_left(self, default_limit: float | None = None) -> float | None:
        """Seconds until the user's time limit, or else the kind's default one."""
        limit = default_limit if self.time_limit is None else self.time_limit
        return None if limit is None else max(limit - (time.perf_counter() - self.began), 0.0)

    def run(self, starts: Sequence[Mapping[Any, float]] = ()) -> Outcome:
        """Send the model to the solver, within the time left."""
        return self.solver.solve(self.model, self.time_left(), starts)
