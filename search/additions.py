"""What a user has added to a model, and whether the design that comes back obeys it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import UTILISATION_LIMIT, Design
from hingeline.search.binding import label, row_size, size_of

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

TOLERANCE = UTILISATION_LIMIT - 1


class Additions:
    """The constraints, bounds and fixings that a model has gained since it was built, before any search."""

    def __init__(self, model: ConcreteModel) -> None:
        from pyomo.core import Constraint, Var

        self._model = model
        self._parts = list(model.component_objects(Constraint, active=True))
        self._rows = [
            row
            for part in self._parts
            if part.name not in model.built_parts
            for row in part.values()
            if row.active
        ]
        built = {id(variable): limits for variable, limits in model.built_limits}
        self._limits = [
            (variable, *((variable.value,) * 2 if variable.fixed else variable.bounds))
            for variable in model.component_data_objects(Var, active=True)
            if built.get(id(variable)) != (variable.bounds, variable.fixed, variable.domain.name)
        ]

    def broken(self, design: Design, variables: Mapping[str, Any]) -> str | None:
        """The first addition that the design breaks, in the state that its search has left in the model."""
        for name, variable in variables.items():
            if name in design and variable.is_variable_type() and not variable.fixed:
                variable.set_value(float(design[name]), skip_validation=True)
        sizes = {id(variable): design[name] for name, variable in variables.items() if name in design}
        return next(self._breaches(sizes), None)

    def close(self) -> None:
        """What the search has left in the model is not the user's, when it is solved again."""
        from pyomo.core import Constraint

        before = set(map(id, self._parts))
        left = (part for part in self._model.component_objects(Constraint) if id(part) not in before)
        self._model.built_parts |= {part.name for part in left if part.active}

    def _breaches(self, sizes: Mapping[int, float]) -> Iterator[str]:
        from pyomo.core import value

        for variable, lower, upper in self._limits:
            if (size := sizes.get(id(variable), variable.value)) is not None:
                whole = not variable.is_integer() or abs(size - round(size)) <= TOLERANCE
                if not whole or _excess(size, lower, upper) > TOLERANCE * (size_of(variable) or 1.0):
                    yield f"{label(variable)} is {size:.6g}, outside its limits"
        for row in self._rows:
            body = value(row.body, exception=False)
            if not isinstance(body, int | float):
                yield f"{label(row)} cannot be evaluated there"
            elif excess := _excess(body, row.lb, row.ub):
                size = row_size(row)
                scale = max(abs(body), size if math.isfinite(size) else 0.0)
                if not excess <= max(TOLERANCE * scale, 1e-12):
                    yield f"{label(row)} is broken by {excess:.6g}"


def _excess(size: float, lower: float | None, upper: float | None) -> float:
    return max(0.0 if lower is None else lower - size, 0.0 if upper is None else size - upper, 0.0)
