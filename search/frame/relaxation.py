"""A plastic-design model that starts without all of its constraints, and the LPs that complete it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from pyomo.core import Constraint, Objective
from pyomo.core.expr import identify_variables, polynomial_degree

from hingeline.analysis.assessment import Design, TableMakers
from hingeline.analysis.frame.cost import section_for
from hingeline.models import has_own_objective
from hingeline.models.frame.cost import PRICING, add_inverse_cost, moment_scale
from hingeline.search.job import Job
from hingeline.solvers import Outcome, Solver, get_solver

SAFETY = ("equilibrium", "strength", "mechanism")
PRICES = ("price", "takes")


class Cuts:
    """The constraints that a model lacks. This base is for a model that lacks none."""

    open_ended = False

    def add(self) -> list[Any]:
        """Add those that the model's current values break, and return them."""
        return []

    def tables(self, design: Design) -> TableMakers:
        return {}


class Relaxation:
    """Constraints are only ever added, so a bound on this model holds for the whole problem."""

    def __init__(self, job: Job, cuts: Cuts, default_limit: float | None) -> None:
        self.job, self.cuts, self.model = job, cuts, job.model
        self._default_limit = default_limit
        self.has_own_cost = has_own_objective(self.model)

    def time_left(self) -> float | None:
        return self.job.time_left(self._default_limit)

    def size(self) -> int:
        return sum(len(self.model.component(name) or ()) for name in SAFETY)

    def converge(self, solver: Solver, starts: Sequence[Any] = ()) -> Outcome:
        """Solve and add constraints until none is broken. A point that comes back is safe."""
        outcome = solver.solve(self.model, self.time_left(), starts)
        iterations, bound = outcome.iterations or 0, outcome.bound
        while outcome.has_point and (added := self.cuts.add()):
            if outcome.timed_out or self.time_left() == 0:
                outcome = Outcome(
                    "failed", message="The time limit came before a safe design.", timed_out=True
                )
                break
            outcome = solver.resolve(self.model, added, self.time_left())
            iterations += outcome.iterations or 0
            bound = bound if outcome.bound is None else outcome.bound
        return replace(
            outcome, iterations=iterations, bound=None if outcome.status == "infeasible" else bound
        )

    def cheapest(self, slopes: Mapping[str, float], floor: Design | None = None) -> Outcome:
        """The safe design of least linear cost, with no capacity below `floor`."""
        limits = {name: (size, math.inf) for name, size in (floor or {}).items()}
        with self.repriced(slopes), self.confined(limits):
            return self.converge(get_solver("highs"))

    def can_reprice(self) -> bool:
        """Whether all that a user added is linear, and blind to how capacity is priced."""
        if not self.has_own_cost:
            return False
        for family in self.model.component_objects(Constraint, active=True):
            if family.name.partition(".")[0] not in (*PRICING, *SAFETY):
                for row in family.values():
                    priced = any(v.parent_component().name in PRICES for v in identify_variables(row.body))
                    if priced or polynomial_degree(row.body) not in (0, 1):
                        return False
        prices = [v for name in PRICES for v in (self.model.component(name) or {}).values()]
        return not any(v.fixed or v.bounds not in ((0, None), (0, 1)) for v in prices)

    def design(self) -> Design:
        """The model's capacities, without the solver's round-off."""
        noise = 1e-11 * moment_scale(self.model)
        found = {}
        for name, capacity in self.model.capacity.items():
            size = float(capacity.value or 0.0)
            exact = [0.0, capacity.lb or 0.0, *(row.capacity for row in self.job.case.rows("catalogue"))]
            nearest = min(exact, key=lambda other: abs(other - size))
            found[name] = float(nearest) if math.isclose(size, nearest, rel_tol=1e-7, abs_tol=noise) else size
        return found

    def values(self, design: Design) -> Iterator[tuple[Any, float]]:
        """The variables that stand for a design, with their values."""
        model, case = self.model, self.job.case
        for name, size in design.items():
            yield model.capacity[name], size
            if model.component("price") is not None:
                yield model.price[name], size ** case.parameters["cost_exponent"]
            if model.component("takes") is not None:
                taken = section_for(case, size).section
                yield from ((model.takes[name, section], int(section == taken)) for section in model.sections)

    def load(self, design: Design) -> None:
        for variable, value in self.values(design):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)

    @contextmanager
    def repriced(self, slopes: Mapping[str, float]) -> Iterator[None]:
        """The model with a linear cost in place of its own."""
        model = self.model
        pricing = [part for name in PRICING if (part := model.component(name)) is not None and part.active]
        try:
            for part in pricing:
                part.deactivate()
            model.repriced_cost = Objective(expr=sum(slopes[name] * model.capacity[name] for name in slopes))
            yield
        finally:
            model.del_component("repriced_cost")
            for part in pricing:
                part.activate()

    @contextmanager
    def confined(self, limits: Mapping[str, tuple[float, float]]) -> Iterator[None]:
        """The model with these limits on capacities, besides its own."""
        capacity = self.model.capacity
        before = {name: (capacity[name].lower, capacity[name].upper) for name in limits}
        try:
            for name, (least, most) in limits.items():
                lower, upper = capacity[name].bounds
                most = min(most, math.inf if upper is None else upper)
                capacity[name].bounds = (min(max(least, lower or 0.0), most), most)
            yield
        finally:
            for name, bounds in before.items():
                capacity[name].bounds = bounds

    @contextmanager
    def with_finite_slope(self) -> Iterator[None]:
        """The model with its concave law turned round, for a solver that follows derivatives."""
        model = self.model
        try:
            model.cost.deactivate()
            add_inverse_cost(model, self.job.case.parameters["cost_exponent"])
            yield
        finally:
            model.scaling_factor.pop(model.price, None)
            for name in ("cost_law", "price_cost", "price"):
                model.del_component(name)
            model.cost.activate()
