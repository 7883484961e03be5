"""The least-weight truss: eq. 1 of Ishikawa, Mihara and Katsuki, with a block for each limit given.

`__all__` lists what the author of another formulation may use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyomo.core import ConcreteModel

from hingeline.analysis.truss.geometry import require_stable
from hingeline.data.structures.truss import limits_of, sections_of
from hingeline.models.generated import on_demand
from hingeline.models.scaling import typical
from hingeline.models.truss import blocks, catalogue
from hingeline.models.truss.blocks import add_areas, balance, limit_collapse
from hingeline.models.truss.data import TrussData
from hingeline.models.truss.displacements import displacements
from hingeline.models.truss.forces import forces
from hingeline.models.truss.frequency import limit_frequencies
from hingeline.models.truss.start import initialise, starting_design

if TYPE_CHECKING:
    from hingeline.data import Case

__all__ = [
    "TrussData",
    "add_areas",
    "balance",
    "initialise",
    "limit_collapse",
    "limit_frequencies",
    "on_demand",
    "starting_design",
    "typical",
]


def simultaneous(case: Case) -> ConcreteModel:
    """Areas, stresses and displacements are all variables, tied by sparse equalities."""
    require_stable(case)
    model, limits, sections = ConcreteModel("truss"), limits_of(case), sections_of(case)
    add_areas(model, case, limits)
    if sections:
        catalogue.add_choice(model, sections)
    if limits.service:
        blocks.add_elastic_state(model, case)
        if sections:
            catalogue.add_section_stresses(model, case, limits, sections)
        blocks.add_equilibrium(model, case, catalogue.section_forces(model, case) if sections else None)
    if "S" in limits.blocks:
        blocks.limit_stress(model, case, limits)
    if "B" in limits.blocks:
        blocks.limit_buckling(model, case, limits)
    if "D" in limits.blocks:
        blocks.limit_displacement(model, case, limits)
    if "U" in limits.blocks:
        limit_collapse(model, case, limits)
    if limits.blocks == "U" and not sections:
        blocks.start_from_short_bars(model, case)
    limit_frequencies(model, case)
    initialise(model, case, limits)
    return model


def statical(case: Case) -> ConcreteModel:
    """The linear model left without compatibility. Every design satisfies it, so it gives a lower bound."""
    require_stable(case)
    model, limits = ConcreteModel("truss without compatibility"), limits_of(case)
    add_areas(model, case, limits)
    if sections := sections_of(case):
        catalogue.add_choice(model, sections)
    if "S" in limits.blocks:
        blocks.limit_statical_stress(model, case, limits)
    if "U" in limits.blocks:
        limit_collapse(model, case, limits)
    limit_frequencies(model, case, first_only=True)
    initialise(model, case, limits)
    return model


FORMULATIONS = {
    "simultaneous": simultaneous,
    "forces": forces,
    "displacements": displacements,
    "statical": statical,
}
