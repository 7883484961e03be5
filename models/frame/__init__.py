"""Plastic minimum-cost design, after Fujii. A formulation is a way to be safe and a way to price capacity.

The names in `__all__` are the parts that ours are made of, for the author of another.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from pyomo.core import ConcreteModel

from hingeline.data import Case, CaseError
from hingeline.data.structures.plane_frame import groups
from hingeline.data.structures.plastic import catalogue, cost_exponent, has_family
from hingeline.models.frame import mechanism
from hingeline.models.frame.conic import add_cones
from hingeline.models.frame.cost import add_capacities, add_cost, add_piecewise_cost, set_numbers
from hingeline.models.frame.loading import Side, loaded_frame, loading, starting_design
from hingeline.models.frame.peaks import add_peaks
from hingeline.models.frame.spans import free_span
from hingeline.models.frame.static import (
    add_balance,
    add_forces,
    add_strength_at_ends,
    moment_at,
    scale_forces,
)

__all__ = [
    "FORMULATIONS",
    "LISTED_FORMULATIONS",
    "add_capacities",
    "add_cost",
    "add_equilibrium",
    "catalogue",
    "free_span",
    "groups",
    "loaded_frame",
    "moment_at",
    "starting_design",
]

Part = Callable[[ConcreteModel, Case], None]


def add_equilibrium(model: ConcreteModel, case: Case) -> None:
    """The members' end forces, in balance with the factored loads. Nothing limits them yet."""
    add_forces(model, case)
    add_balance(model, loading(case))


def update(model: ConcreteModel, old: Case, new: Case) -> bool:
    """A static LP with no generated rows takes another load factor, and other group bounds and costs."""
    if not (
        model.formulation == "static"
        and not getattr(model, "generators", ())
        and cost_exponent(old) == cost_exponent(new) == 1
        and not (catalogue(old) or catalogue(new))
        and loaded_frame(old) == loaded_frame(new)
        and list(groups(old)) == list(groups(new))
    ):
        return False
    set_numbers(model, new)
    scale_forces(model, new)
    return True


def _add_statics(
    model: ConcreteModel, case: Case, inside: Callable[[ConcreteModel, list[Side]], None]
) -> None:
    loads = loading(case)
    sides = list(loads.sides())
    add_forces(model, case)
    add_balance(model, loads)
    add_strength_at_ends(model, sides)
    inside(model, sides)


def _plastic_design(case: Case, safety: Part, pricing: Part = add_cost) -> ConcreteModel:
    model = ConcreteModel(name="plastic_design")
    add_capacities(model, case)
    safety(model, case)
    pricing(model, case)
    if has_family(case):
        from hingeline.models.chain import add_interaction

        add_interaction(model, case)
    return model


def _rounded(case: Case) -> ConcreteModel:
    raise CaseError(
        "formulation rounded is a procedure, not one model, so it cannot be built, exported, or given rules "
        "or an objective. Use static or mechanism."
    )


_STATIC = partial(_add_statics, inside=add_peaks)

FORMULATIONS = {
    "static": partial(_plastic_design, safety=_STATIC),
    "mechanism": partial(_plastic_design, safety=mechanism.add_generated),
    "piecewise": partial(_plastic_design, safety=_STATIC, pricing=add_piecewise_cost),
    "conic": partial(_plastic_design, safety=partial(_add_statics, inside=add_cones)),
    "rounded": _rounded,
}
LISTED_FORMULATIONS = {
    "mechanism": partial(_plastic_design, safety=mechanism.add_listed),
    "piecewise": partial(_plastic_design, safety=mechanism.add_listed, pricing=add_piecewise_cost),
}
