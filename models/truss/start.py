"""Starting values and typical sizes, taken from an analysed design."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Var

from hingeline.analysis.truss.elastic import respond
from hingeline.analysis.truss.geometry import spring_stretch
from hingeline.analysis.truss.sizing import first_design
from hingeline.data.structures.truss import Limits, limits_of, truss_of
from hingeline.models.scaling import typical
from hingeline.models.truss.blocks import size_of

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

    from hingeline.data import Case

Values = list[tuple[Any, float]]
"""Variables with their values."""


def starting_design(case: Case) -> dict[str, float]:
    """By group: areas that roughly follow the forces, and meet the limits if their bounds allow."""
    return dict(zip(truss_of(case).groups, first_design(case, limits_of(case)).tolist(), strict=True))


def initialise(model: ConcreteModel, case: Case, limits: Limits | None = None) -> None:
    """Put the starting design and its response into those variables that have the usual names and indices.

    They are `area[group]` and its `reciprocal`, `stress`, `force` and `collapse_force` by load case and
    member, and `displacement[load case, node, axis]`. Each is also given its typical size.
    """
    limits = limits or limits_of(case)
    for variables, values in _state(model, case, limits, first_design(case, limits)):
        typical(variables, max((abs(value) for _, value in values), default=0.0))
        load(values)
    if model.component("section_stress") is not None:
        typical(model.section_stress, size_of(model.stress))


def analysed(model: ConcreteModel, case: Case, limits: Limits, areas: np.ndarray) -> Values:
    """The values that the model's free variables have in the design with these group areas."""
    return [pair for _, values in _state(model, case, limits, areas) for pair in values if not pair[0].fixed]


def load(values: Values) -> None:
    for variable, value in values:
        variable.set_value(value, skip_validation=True)


def _state(model: ConcreteModel, case: Case, limits: Limits, areas: np.ndarray) -> list[tuple[Var, Values]]:
    truss, factor = truss_of(case), limits.collapse_factor or 0.0
    response = respond(case, areas[truss.group_of])
    force = response.stress * areas[truss.group_of]
    reaction = (spring_stretch(case) @ response.displacement.T).T * truss.springs.stiffness
    members = [(member,) for member in truss.members]
    state: dict[str, tuple[Any, np.ndarray]] = {
        "area": (truss.groups, areas),
        "reciprocal": (truss.groups, 1 / np.where(areas > 0, areas, np.inf)),
        "stress": (members, response.stress),
        "displacement": (truss.freedoms, response.displacement),
        "force": (members, force),
        "service_force": (members, force),
        "service_reaction": (truss.springs.names, reaction),
        "collapse_force": (members, factor * force),
        "collapse_reaction": (truss.springs.names, factor * reaction),
    }
    found = []
    for name, (places, values) in state.items():
        if isinstance(variables := model.component(name), Var):
            keys = places if values.ndim == 1 else [(c, *place) for c in truss.load_cases for place in places]
            by_key = dict(zip(keys, values.ravel().tolist(), strict=True))
            found.append((variables, [(v, by_key[key]) for key, v in variables.items() if key in by_key]))
    return found
