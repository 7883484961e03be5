"""What a user has added to a model, found by setting it beside one that is newly built."""

from __future__ import annotations

from collections.abc import Iterator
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
)

PLAIN = {Block, Constraint, Expression, Objective, Param, RangeSet, Set, Suffix, Var}


class Row(NamedTuple):
    lower: float | None
    body: Any
    upper: float | None


class Additions:
    """The variables of the choice itself are left to the caller."""

    def __init__(self, model: ConcreteModel, fresh: ConcreteModel) -> None:
        self.rows: list[Row] = []
        """The user's constraints, and the bounds that they have changed on state variables."""
        self.own_rows: list[Any] = []
        self.state: dict[int, Any] = {}
        """The kind's other variables, by their `id`."""
        self.pinned = False
        """Whether a state variable has been fixed, or given another domain."""
        for row, twin in _twins(model, fresh, Constraint):
            if row.active and twin is None:
                self.rows.append(Row(*row.to_bounded_expression(evaluate_bounds=True)))
            elif row.active:
                self.own_rows.append(row)
        for variable, twin in _twins(model, fresh, Var):
            if twin is not None and variable.parent_component().name not in ("takes", *model.tied_sizes):
                self._note_state(variable, twin)
        generates = len(getattr(model, "generators", ())) > len(getattr(fresh, "generators", ()))
        self.unread = generates or not model.collect_ctypes(active=True) <= PLAIN
        """Whether there is something here that only a solver can judge, such as a disjunction."""

    def _note_state(self, variable: Any, twin: Any) -> None:
        self.state[id(variable)] = variable
        self.pinned |= (variable.fixed and not twin.fixed) or variable.is_continuous() != twin.is_continuous()
        if variable.bounds != twin.bounds:
            self.rows.append(Row(variable.lb, variable, variable.ub))


def _twins(model: ConcreteModel, fresh: ConcreteModel, kind: type) -> Iterator[tuple[Any, Any]]:
    for component in model.component_objects(kind, active=True):
        twin = fresh.find_component(component.name)
        for index, part in component.items():
            yield part, twin[index] if twin is not None and index in twin else None
