"""The least-weight truss: eq. 1 of Ishikawa, Mihara and Katsuki, with a block for each limit given."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyomo.core import ConcreteModel

from hingeline.analysis.truss.geometry import require_stable
from hingeline.data.structures.truss import limits_of, sections_of
from hingeline.models.truss import blocks, catalogue
from hingeline.models.truss.start import initialise

if TYPE_CHECKING:
    from hingeline.data import Case


def simultaneous(case: Case) -> ConcreteModel:
    """Areas, stresses and displacements are all variables, tied by sparse equalities."""
    require_stable(case)
    model, limits, sections = ConcreteModel("truss"), limits_of(case), sections_of(case)
    blocks.add_areas(model, case, limits)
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
        blocks.limit_collapse(model, case, limits)
    initialise(model, case, limits)
    return model


def statical(case: Case) -> ConcreteModel:
    """The LP left without compatibility. Every design satisfies it, so its weight is a lower bound."""
    require_stable(case)
    model, limits = ConcreteModel("truss without compatibility"), limits_of(case)
    blocks.add_areas(model, case, limits)
    if "S" in limits.blocks:
        blocks.limit_statical_stress(model, case, limits)
    if "U" in limits.blocks:
        blocks.limit_collapse(model, case, limits)
    initialise(model, case, limits)
    return model


FORMULATIONS = {"simultaneous": simultaneous}
