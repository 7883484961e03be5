"""A plastic-design job as the searches see it, with whatever the user has added to its model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Constraint, Objective, Var, value

from hingeline.analysis.assessment import Design, Named
from hingeline.data import Case
from hingeline.data.structures.plane_frame import groups
from hingeline.data.structures.plastic import catalogue, cost_exponent
from hingeline.models import has_own_objective
from hingeline.models.choosing import take, taken
from hingeline.models.frame.cost import moment_scale
from hingeline.search.frame.curves import Curve, Unreadable, read
from hingeline.search.job import Job
from hingeline.solvers import Outcome

DEFAULT_SECONDS = 120.0
"""The time limit of everything but the static LP, unless the user gives one."""
SAFETY = ("equilibrium", "strength", "mechanism", "interaction")
PRICING = ("cost_curve", "one_section", "section_capacity", "section_self_weight")
ROUND_OFF = 1e-7
"""The share of its terms by which a curved row may be broken."""

Limits = Mapping[str, tuple[float, float]]


class Candidate(NamedTuple):
    """A design that is safe and keeps every rule, with its objective and the values of all the variables."""

    value: float
    design: Design
    state: list[float | None]
    source: Outcome


NOTHING = Candidate(math.inf, {}, [], Outcome("failed"))


def better(old: Candidate, new: Candidate) -> Candidate:
    return new if new is not NOTHING and new.value <= old.value + 1e-12 * abs(old.value) else old


def named_design(case: Case, model: ConcreteModel) -> Design | None:
    """The sections that a solved model takes, if it chooses them as `add_capacities` has it."""
    if not (sections := catalogue(case)) or not hasattr(model, "offered"):
        return None
    return {group: Named(sections[name].capacity, name) for group, name in taken(model).items()}


class Problem:
    def __init__(self, job: Job) -> None:
        self.job, self.model, self.groups = job, job.model, groups(job.case)
        self.sections, self.exponent = catalogue(job.case), cost_exponent(job.case)
        self.has_own_cost = job.given_model is None or has_own_objective(self.model)
        self.is_piecewise = self.model.component("cost_curve") is not None
        aims = list(self.model.component_data_objects(Objective, active=True))
        self.objective = aims[0] if len(aims) == 1 and aims[0].is_minimizing() else None
        """None unless there is just one, to be least."""
        self.caps: list[Curve] = []
        """The user's rows that hold powers of capacities, such as a limit on a concave cost."""
        self.has_other_rows = False
        """Whether any row is nonlinear in some other way."""
        self._is_as_built = job.given_model is None and job.formulation != "conic"
        if not self._is_as_built:
            self._read_rows()
        is_quick = self.is_lp and job.formulation != "mechanism" and not self.is_piecewise
        self.default_seconds = None if is_quick else DEFAULT_SECONDS

    @cached_property
    def aim(self) -> Curve | None:
        """The objective as a curve, if it is one."""
        return None if self.objective is None else self._read(self.objective, self.objective.expr, 1.0)

    @cached_property
    def _variables(self) -> list[Any]:
        families = (
            one for one in self.model.component_objects(Var) if not one.name.startswith("cost_curve.")
        )
        return [variable for family in families for variable in family.values()]

    @property
    def curves(self) -> list[Curve]:
        return [self.aim, *self.caps] if self.aim else self.caps

    @property
    def has_linear_rows(self) -> bool:
        return not (self.caps or self.has_other_rows)

    @property
    def is_linear(self) -> bool:
        if self._is_as_built:
            return self.exponent == 1
        return self.has_linear_rows and self.aim is not None and not self.aim.powers

    @property
    def is_lp(self) -> bool:
        return self.is_linear and not self.sections

    @property
    def is_concave(self) -> bool:
        """Whether all that is not linear is concave powers, which lie below tangents and above chords."""
        readable = self.aim is not None and not self.has_other_rows
        return readable and not self.is_linear and all(curve.is_concave for curve in self.curves)

    @property
    def is_continuous(self) -> bool:
        return all(variable.fixed or variable.is_continuous() for variable in self._variables)

    def time_left(self) -> float | None:
        return self.job.time_left(self.default_seconds)

    def size(self) -> int:
        """The number of rows, which grows as they are generated."""
        return sum(map(len, self.model.component_objects(Constraint, active=True)))

    def design(self) -> Design:
        """The model's sections, or else its capacities without the solver's round-off."""
        return named_design(self.job.case, self.model) or self.capacities()

    def named(self, names: Mapping[str, str]) -> Design:
        return {group: Named(self.sections[name].capacity, name) for group, name in names.items()}

    def capacities(self) -> Design:
        noise, found = 1e-11 * moment_scale(self.model), {}
        for name, capacity in self.model.capacity.items():
            size, least = float(capacity.value or 0.0), float(capacity.lb or 0.0)
            is_least = math.isclose(size, least, rel_tol=1e-7, abs_tol=noise) and not capacity.fixed
            found[name] = least if is_least else max(size, 0.0)
        return found

    def values(self, design: Design) -> Iterator[tuple[Any, float]]:
        """The continuous variables that stand for a design, with their values."""
        price = self.model.component("price") if self.exponent != 1 else None
        for name, size in design.items():
            yield self.model.capacity[name], float(size)
            if price is not None:
                yield price[name], size**self.exponent

    def load(self, design: Design) -> None:
        if self.sections:
            take(self.model, {name: size.section for name, size in design.items() if isinstance(size, Named)})
        for variable, number in self.values(design):
            if not variable.fixed:
                variable.set_value(number, skip_validation=True)

    def candidate(self, design: Design, source: Outcome) -> Candidate:
        """The design with the forces now in the model, which must be safe and keep its linear rows."""
        assert self.objective is not None
        self.load(design)
        if any(cap.excess(self.model) > ROUND_OFF for cap in self.caps):
            return NOTHING
        try:
            worth = float(value(self.objective.expr))
        except (ArithmeticError, ValueError, TypeError):  # The user's objective has no value here.
            return NOTHING
        return Candidate(worth, design, [variable.value for variable in self._variables], source)

    def restore(self, candidate: Candidate) -> None:
        for variable, number in zip(self._variables, candidate.state, strict=True):
            variable.set_value(number, skip_validation=True)
        self.load(candidate.design)

    def reach(self, ceiling: float) -> dict[str, tuple[float, float]]:
        """For each group with a power, limits on its capacity in any design no worse than `ceiling`."""
        found: dict[str, tuple[float, float]] = {}
        for curve in self.curves:
            for name, most in curve.affordable(
                ceiling if curve is self.aim else ROUND_OFF * abs(curve.constant)
            ):
                least, allowed = found.get(name) or self.model.capacity[name].bounds
                least = max(least or 0.0, 0.0)
                found[name] = (least, max(min(most, math.inf if allowed is None else allowed), least))
        return found

    @contextmanager
    def confined(self, limits: Limits) -> Iterator[None]:
        """The model with these limits on capacities, besides its own."""
        capacity = self.model.capacity
        before = {g: (capacity[g].lower, capacity[g].upper) for g in limits if not capacity[g].fixed}
        try:
            for name in before:
                (least, most), (lower, upper) = limits[name], capacity[name].bounds
                most = min(most, math.inf if upper is None else upper)
                capacity[name].bounds = (min(max(least, lower or 0.0), most), most)
            yield
        finally:
            for name, bounds in before.items():
                capacity[name].bounds = bounds

    def _read(self, source: Any, expression: Any, sign: float) -> Curve | None:
        try:
            return read(self.model, source, expression, sign, self.exponent if self.is_piecewise else 1.0)
        except Unreadable:
            return None

    def _read_rows(self) -> None:
        for family in self.model.component_objects(Constraint, active=True):
            if family.name.partition(".")[0] not in (*SAFETY, *PRICING):
                for row in family.values():
                    if row.active and not self.has_other_rows:
                        self._read_row(row)
        prices = self.model.price.values() if self.is_piecewise else ()
        self.has_other_rows |= any(price.fixed or price.bounds != (0, None) for price in prices)

    def _read_row(self, row: Any) -> None:
        for sign, limit in ((1.0, row.ub), (-1.0, row.lb)):
            if limit is None:
                continue
            if (curve := self._read(row, row.body, sign)) is None:
                self.has_other_rows = True
            elif curve.powers:
                curve.constant -= sign * limit
                self.caps.append(curve)


@contextmanager
def switched_off(parts: Iterable[Any]) -> Iterator[None]:
    """The model without these components. None stands for one that it lacks."""
    active = [part for part in parts if part is not None and part.active]
    try:
        for part in active:
            part.deactivate()
        yield
    finally:
        for part in active:
            part.activate()
