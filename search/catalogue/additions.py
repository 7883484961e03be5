"""A user's rules and objective, as rows that a search can read."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any, NamedTuple

from pyomo.core import (
    Block,
    ConcreteModel,
    Constraint,
    Expression,
    Objective,
    Param,
    RangeSet,
    Set,
    Suffix,
    Var,
    value,
)

from hingeline.search.binding import row_size
from hingeline.solvers.generation import generating_blocks

PLAIN = {Block, Constraint, Expression, Objective, Param, RangeSet, Set, Suffix, Var}


class Row(NamedTuple):
    lower: float | None
    body: Any
    upper: float | None


class Added:
    """What a model has gained since `build`. The variables named in `design` are left to the caller."""

    def __init__(self, model: ConcreteModel, design: Collection[str]) -> None:
        aim = next(model.component_data_objects(Objective, active=True), None)
        self.sense = 1 if aim is None else int(aim.sense)
        self.rows = [Row(None, 0.0 if aim is None else self.sense * aim.expr, None)]
        """The objective to minimise; then the user's constraints, and their bounds on state variables."""
        self.own_rows: list[Any] = []
        self.state: dict[int, Any] = {}
        """The kind's other variables, by their `id`."""
        self.pinned = False
        """Whether a state variable has been fixed, or given another domain."""
        self.eased = any(model.find_component(name) is None for name in model.built_parts)
        """Whether a row or bound of the kind has been taken away, so that it may be another problem."""
        self.unread = bool(generating_blocks(model)) or not model.collect_ctypes(active=True) <= PLAIN
        """Whether there is something here that only a solver can judge, such as rows generated on demand."""
        for part in model.component_objects(Constraint):
            self._note_rows(part, part.name in model.built_parts)
        skipped = {id(variable) for name in design for variable in model.component(name).values()}
        for variable, built in model.built_limits:
            self._note_variable(variable, built, id(variable) in skipped)

    def equations_hold(self) -> bool:
        """Whether the kind's equations hold at the present values. Given an analysed design, they do
        unless the user has rewritten them."""
        for row in self.own_rows:
            body = value(row.body, exception=False) if row.equality else None
            if isinstance(body, float | int):
                miss = abs(body - row.ub)
                if miss > 1e-9 * abs(row.ub) and miss > 1e-6 * row_size(row):
                    return False
        return True

    def _note_rows(self, part: Any, is_own: bool) -> None:
        active = [row for row in part.values() if row.active] if part.parent_block().active else []
        if is_own:
            self.own_rows += active
            self.eased |= len(active) < len(part)
        else:
            self.rows += [Row(*row.to_bounded_expression(evaluate_bounds=True)) for row in active]

    def _note_variable(self, variable: Any, built: tuple[Any, bool, str], is_design: bool) -> None:
        bounds, was_fixed, domain = built
        if moved := variable.bounds != bounds:
            (low, high), (least, most) = _interval(variable.bounds), _interval(bounds)
            self.eased |= not is_design and (low < least or high > most)
        if not is_design:
            self.state[id(variable)] = variable
            self.pinned |= (variable.fixed and not was_fixed) or variable.domain.name != domain
            self.rows += [Row(variable.lb, variable, variable.ub)] if moved else []


def _interval(bounds: tuple[float | None, float | None]) -> tuple[float, float]:
    return -math.inf if bounds[0] is None else bounds[0], math.inf if bounds[1] is None else bounds[1]
