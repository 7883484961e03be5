"""The formulation `forces`: equilibrium is linear in the forces, and a stress is a force times 1 / A."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Suffix, Var

from hingeline.data.structures.truss import Limits, limits_of, sections_of
from hingeline.models.choosing import tie_size
from hingeline.models.truss import blocks
from hingeline.models.truss.data import TrussData
from hingeline.models.truss.displacements import elastic_stress, limit_strains, with_areas, with_other_limits

if TYPE_CHECKING:
    from hingeline.data import Case


def forces(case: Case) -> ConcreteModel:
    """Once the forces are known the rest is convex, so a global solver is told to branch on them first."""
    model, limits = with_areas("truss by forces", case), limits_of(case)
    if limits.service:
        add_reciprocals(model, case)
        add_forces(model, case)
        limit_strains(model, case, limits)
        limit_forces(model, case, limits)
        model.priority = Suffix(direction=Suffix.LOCAL)
        model.priority[model.force] = 1
    return with_other_limits(model, case, limits)


def add_reciprocals(model: ConcreteModel, case: Case) -> None:
    """The reciprocal of each group's area. With a catalogue it is linear in the choices."""
    bounds = TrussData(case).area_bounds.items()
    inverted = {
        group: (1 / most if most else 0.0, 1 / least if least else None) for group, (least, most) in bounds
    }
    model.reciprocal = Var(model.groups, bounds=inverted)
    if sections := sections_of(case):
        listed = {
            group: {name: 1 / area for name, area in areas.items()} for group, areas in sections.items()
        }
        tie_size(model, model.reciprocal, listed)
        return

    @model.Constraint(model.groups)
    def inverse(model: ConcreteModel, group: str) -> Any:
        return model.area[group] * model.reciprocal[group] == 1


def add_forces(model: ConcreteModel, case: Case) -> None:
    """The forces balance the loads, and the stresses that they cause fit the displacements."""
    model.force = Var(model.load_cases, model.members)
    model.displacement = Var(model.load_cases, model.freedoms)
    model.equilibrium = blocks.balance(model, case, lambda *bar: model.force[bar])
    group, stress = TrussData(case).group, elastic_stress(model, case)

    @model.Constraint(model.analysed_cases, model.members)
    def compatibility(model: ConcreteModel, load_case: str, member: str) -> Any:
        return (
            model.force[load_case, member] * model.reciprocal[group[member]] - stress(load_case, member) == 0
        )

    blocks.superpose(model, case, model.force, model.displacement)


def limit_forces(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Block S once more, on the forces. It excludes no design, but gives a relaxation the statical bound."""
    truss, area = TrussData(case, limits), blocks.member_areas(model, case)
    allowed = {1: truss.tension_limit, -1: truss.compression_limit}

    @model.Constraint(model.strength_cases, model.members, list(allowed))
    def stress_limit(model: ConcreteModel, load_case: str, member: str, sign: int) -> Any:
        if allowed[sign][member] == math.inf:
            return Constraint.Skip
        return sign * model.force[load_case, member] - allowed[sign][member] * area[member] <= 0
