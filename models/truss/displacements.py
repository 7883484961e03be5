"""The formulation `displacements`: the stiffness equations K(A) u = f, with no variables for stress."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, Constraint, Var, quicksum

from hingeline.analysis.truss.geometry import require_stable
from hingeline.data.structures.truss import Limits, limits_of, sections_of
from hingeline.models.truss import blocks, catalogue
from hingeline.models.truss.data import TrussData
from hingeline.models.truss.frequency import limit_frequencies
from hingeline.models.truss.start import initialise

if TYPE_CHECKING:
    from hingeline.data import Case


def displacements(case: Case) -> ConcreteModel:
    """Areas and displacements are the variables. Equilibrium is bilinear, and every limit is linear."""
    model, limits = with_areas("truss by displacements", case), limits_of(case)
    if limits.service:
        model.displacement = Var(model.load_cases, model.freedoms)
        area, stress = blocks.member_areas(model, case), elastic_stress(model, case)
        model.equilibrium = blocks.balance(model, case, lambda *bar: area[bar[1]] * stress(*bar))
        blocks.superpose(model, case, model.displacement)
        limit_strains(model, case, limits)
    return with_other_limits(model, case, limits)


def with_areas(title: str, case: Case) -> ConcreteModel:
    require_stable(case)
    model = ConcreteModel(title)
    blocks.add_areas(model, case)
    if sections := sections_of(case):
        catalogue.add_choice(model, sections)
    return model


def with_other_limits(model: ConcreteModel, case: Case, limits: Limits) -> ConcreteModel:
    """Blocks D, U and F, which do not depend on how stresses are stated, and then the start."""
    if "D" in limits.blocks:
        blocks.limit_displacement(model, case, limits)
    if "U" in limits.blocks:
        blocks.limit_collapse(model, case, limits)
    limit_frequencies(model, case)
    initialise(model, case, limits)
    return model


def elastic_stress(model: ConcreteModel, case: Case) -> blocks.Force:
    """Hooke's law: a member's stress, as a linear expression in the displacements of its ends."""
    truss = TrussData(case)

    def stress(load_case: str, member: str) -> Any:
        return quicksum(
            truss.modulus[member] / truss.length[member] * cosine * model.displacement[load_case, node, axis]
            for (node, axis), cosine in truss.cosines[member].items()
        )

    return stress


def limit_strains(model: ConcreteModel, case: Case, limits: Limits) -> None:
    """Blocks S and B, as rows on the displacements. A member between two supports has no stress."""
    truss, stress = TrussData(case, limits), elastic_stress(model, case)
    euler = blocks.euler_stresses(model, case, limits)

    def within(sign: int, allowed: dict[str, Any]) -> Constraint:
        def rule(model: ConcreteModel, load_case: str, member: str) -> Any:
            if member not in allowed or not truss.cosines[member]:
                return Constraint.Skip
            return sign * stress(load_case, member) <= allowed[member]

        return Constraint(model.strength_cases, model.members, rule=rule)

    model.tension = within(1, _finite(truss.tension_limit))
    model.compression = within(-1, _finite(truss.compression_limit))
    model.buckling = within(-1, euler)


def _finite(limits: dict[str, float]) -> dict[str, float]:
    return {member: limit for member, limit in limits.items() if limit < math.inf}
