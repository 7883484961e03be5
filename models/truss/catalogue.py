"""Sections from a catalogue. Splitting each stress by section makes area times stress linear, exactly."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Set, Var, quicksum

from hingeline.analysis.truss.elastic import factorised, stiffness_matrix
from hingeline.analysis.truss.loading import weight_loads
from hingeline.data.structures.truss import Limits, inertias_of, materials_of, sections_of, truss_of
from hingeline.models import choosing
from hingeline.models.truss.blocks import Force
from hingeline.models.truss.data import TrussData
from hingeline.models.truss.start import Values

if TYPE_CHECKING:
    from hingeline.data import Case

Sections = dict[str, dict[str, float]]

ROUND_OFF_MARGIN = 1.001


def add_choice(model: ConcreteModel, sections: Sections) -> None:
    """Each group takes one section, and has its area."""
    choosing.add_choice(model, sections, "choice")
    choosing.tie_size(model, model.area, sections)


def add_section_stresses(model: ConcreteModel, case: Case, limits: Limits, sections: Sections) -> None:
    """A stress for each section that a member may take, which is zero unless that section is chosen."""
    group, reach = TrussData(case).group, _stress_ranges(model, case, limits, sections)
    model.stress_options = Set(initialize=list(reach), dimen=3)
    model.section_stress = part = Var(model.stress_options)

    @model.Constraint(model.analysed_cases, model.members)
    def stress_sum(model: ConcreteModel, load_case: str, member: str) -> Any:
        parts = quicksum(part[load_case, member, name] for name in sections[group[member]])
        return model.stress[load_case, member] == parts

    @model.Constraint(model.stress_options)
    def section_compression(model: ConcreteModel, load_case: str, member: str, name: str) -> Any:
        option = load_case, member, name
        return -part[option] - reach[option][0] * model.choice[group[member], name] <= 0

    @model.Constraint(model.stress_options)
    def section_tension(model: ConcreteModel, load_case: str, member: str, name: str) -> Any:
        option = load_case, member, name
        return part[option] - reach[option][1] * model.choice[group[member], name] <= 0


def section_forces(model: ConcreteModel, case: Case) -> Force:
    """A member's force is the sum over its sections of area times that section's stress."""
    choices = sections_of(case)
    sections = {row.member: choices[row.group] for row in case.rows("members")}

    def force(load_case: str, member: str) -> Any:
        return quicksum(a * model.section_stress[load_case, member, n] for n, a in sections[member].items())

    return force


def section_stresses(model: ConcreteModel, case: Case, names: dict[str, str]) -> Values:
    """The values of `section_stress`, if there is one, for these sections and the present stresses."""
    taken = {row.member: names[row.group] for row in case.rows("members")}
    return [
        (part, model.stress[load_case, member].value if taken[member] == name else 0.0)
        for (load_case, member, name), part in getattr(model, "section_stress", {}).items()
        if not part.fixed
    ]


def greatest_work(case: Case, least: np.ndarray, greatest: np.ndarray) -> dict[str, float]:
    """By load case: the most work that the loads can do, in any design with areas between these.

    A given load does most on the softest design. The root of that work is a norm, so the roots of the loads'
    and of each group's greatest weight can be added.
    """
    truss = truss_of(case)
    if not truss.freedoms:
        return dict.fromkeys(truss.load_cases, 0.0)
    stiffness = materials_of(case).modulus * least[truss.group_of] / truss.length
    softest = factorised(stiffness_matrix(case, stiffness))

    def root(loads: np.ndarray) -> np.ndarray:
        return np.sqrt(abs((softest.solve(loads) * loads).sum(axis=0)))

    roots = root(truss.loads.T)
    if truss.own_weight.any():
        weights = weight_loads(case) @ (truss.group_of[:, None] == np.arange(len(least))).astype(float)
        roots += abs(truss.own_weight) * (root(weights) @ greatest)
    return dict(zip(truss.load_cases, (ROUND_OFF_MARGIN * roots**2).tolist(), strict=True))


def _stress_ranges(
    model: ConcreteModel, case: Case, limits: Limits, sections: Sections
) -> dict[Any, tuple[float, float]]:
    """The most compression and tension that each section of each member can have, in any allowed design.

    Besides the limits themselves, one bound always holds: σ² A L / E is at most all the loads' work.
    """
    truss, inertia = TrussData(case, limits), inertias_of(case)
    least, greatest = (np.array([end(areas.values()) for areas in sections.values()]) for end in (min, max))
    work, ranges = greatest_work(case, least, greatest), {}
    for member, group in truss.group.items():
        stiffness = truss.modulus[member] / truss.length[member]
        euler = math.pi**2 * stiffness / truss.length[member]
        moved = sum(
            abs(cosine) * truss.displacement_limit[at] for at, cosine in truss.cosines[member].items()
        )
        for load_case in model.analysed_cases:
            by_movement = stiffness * moved if load_case in truss.service_cases else math.inf
            for name, area in sections[group].items():
                push = pull = min(by_movement, math.sqrt(work[load_case] * stiffness / area))
                if load_case in truss.strength_cases:
                    push = min(push, truss.compression_limit[member], euler * inertia[group][name] / area)
                    pull = min(pull, truss.tension_limit[member])
                ranges[load_case, member, name] = push, pull
    return ranges
