"""Starting values and typical sizes, taken from an analysed design."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.analysis.truss.elastic import respond
from hingeline.analysis.truss.sizing import first_design
from hingeline.data.structures.truss import Limits, truss_of
from hingeline.models.scaling import typical
from hingeline.models.truss.blocks import size_of

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

    from hingeline.data import Case

Values = list[tuple[Any, float]]
"""Variables with their values."""


def initialise(model: ConcreteModel, case: Case, limits: Limits) -> None:
    for variables, values in _state(model, case, limits, first_design(case, limits)):
        typical(variables, float(abs(values).max(initial=0.0)))
        load(list(zip(variables.values(), values.ravel().tolist(), strict=True)))
    if model.component("section_stress") is not None:
        typical(model.section_stress, size_of(model.stress))


def analysed(model: ConcreteModel, case: Case, limits: Limits, areas: np.ndarray) -> Values:
    """The values that the model's free variables have in the design with these group areas."""
    return [
        (variable, value)
        for variables, values in _state(model, case, limits, areas)
        for variable, value in zip(variables.values(), values.ravel().tolist(), strict=True)
        if not variable.fixed
    ]


def load(values: Values) -> None:
    for variable, value in values:
        variable.set_value(value, skip_validation=True)


def _state(
    model: ConcreteModel, case: Case, limits: Limits, areas: np.ndarray
) -> list[tuple[Any, np.ndarray]]:
    member_areas = areas[truss_of(case).group_of]
    response = respond(case, member_areas)
    force = response.stress * member_areas
    state = {
        "area": areas,
        "stress": response.stress,
        "displacement": response.displacement,
        "service_force": force,
        "collapse_force": force * (limits.collapse_factor or 0.0),
    }
    return [(model.component(name), values) for name, values in state.items() if hasattr(model, name)]
