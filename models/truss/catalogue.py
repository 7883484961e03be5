"""Sections from a catalogue. Splitting each stress by section makes area times stress linear, exactly."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, Set, Var, quicksum

from hingeline.analysis.truss.elastic import respond
from hingeline.data.structures.truss import Limits, sections_of, truss_of
from hingeline.models.truss.blocks import Force, by_member, direction_cosines, euler_slopes
from hingeline.models.truss.start import Values

if TYPE_CHECKING:
    from hingeline.data import Case

Sections = dict[str, dict[str, float]]

ROUND_OFF_MARGIN = 1.001


def add_choice(model: ConcreteModel, sections: Sections) -> None:
    """Each group takes one section, and has its area."""
    model.options = Set(initialize=[(group, name) for group in sections for name in sections[group]], dimen=2)
    model.choice = Var(model.options, domain=Binary)

    @model.Constraint(model.groups)
    def one_section(model: ConcreteModel, group: str) -> Any:
        return quicksum(model.choice[group, name] for name in sections[group]) == 1

    @model.Constraint(model.groups)
    def section_area(model: ConcreteModel, group: str) -> Any:
        chosen = quicksum(area * model.choice[group, name] for name, area in sections[group].items())
        return model.area[group] == chosen


def add_section_stresses(model: ConcreteModel, case: Case, limits: Limits, sections: Sections) -> None:
    """A stress for each section that a member may take, which is zero unless that section is chosen."""
    group = {row.member: row.group for row in case.rows("members")}
    reach = _stress_ranges(case, limits, sections)
    model.stress_options = Set(initialize=list(reach), dimen=3)
    model.section_stress = part = Var(model.stress_options)

    @model.Constraint(model.load_cases, model.members)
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


def chosen(model: ConcreteModel, case: Case, names: dict[str, str]) -> Values:
    """These variables' values when each group takes the section named, at the present stresses."""
    values = [(choice, float(names[group] == name)) for (group, name), choice in model.choice.items()]
    taken = {row.member: names[row.group] for row in case.rows("members")}
    for (load_case, member, name), part in getattr(model, "section_stress", {}).items():
        values.append((part, model.stress[load_case, member].value if taken[member] == name else 0.0))
    return [(variable, value) for variable, value in values if not variable.fixed]


def _stress_ranges(case: Case, limits: Limits, sections: Sections) -> dict[Any, tuple[float, float]]:
    """The most compression and tension that each section of each member can have, in any allowed design.

    Besides the limits themselves, one bound always holds. The loads do most work on the truss of the
    smallest sections, and no bar takes more than all of it: σ² A L / E is at most that work.
    """
    truss, modulus = truss_of(case), case.parameters["modulus"]
    smallest = np.array([min(sections[group].values()) for group in truss.groups])[truss.group_of]
    works = ROUND_OFF_MARGIN * (respond(case, smallest).displacement * truss.loads).sum(axis=1)
    length, euler = by_member(case, truss.length), euler_slopes(case, limits)
    tension, compression = by_member(case, limits.tension), by_member(case, limits.compression)
    allowed = dict(zip(truss.freedoms, limits.displacement.tolist(), strict=True))
    cosines = case.derived(direction_cosines)
    ranges = {}
    for row in case.rows("members"):
        member, stiffness = row.member, modulus / length[row.member]
        by_movement = stiffness * sum(abs(cosine) * allowed[at] for at, cosine in cosines[member].items())
        for load_case, work in zip(truss.load_cases, works.tolist(), strict=True):
            for name, area in sections[row.group].items():
                either = min(by_movement, math.sqrt(work * stiffness / area))
                ranges[load_case, member, name] = (
                    min(either, compression[member], euler[member] * area),
                    min(either, tension[member]),
                )
    return ranges
