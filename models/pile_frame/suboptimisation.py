"""The paper's first level: the section of least area for a given axial force and moment."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import NamedTuple

from pyomo.core import ConcreteModel, Constraint, Objective, value

from hingeline.data.structures.pile_frame import Group, Plates
from hingeline.models.pile_frame.sections import (
    BUCKLING_MODES,
    add_plates,
    buckling_stresses,
    plates_in,
    properties,
    properties_in,
    resisting_moment,
)
from hingeline.models.pile_frame.start import Start, start_from, trial_section
from hingeline.models.scaling import typical

MOST_TRIALS = 30


class Duty(NamedTuple):
    """What one section must carry. The forces are magnitudes."""

    group: Group
    axial: float
    moment: float
    shear: float
    length: float
    """Of the member, for buckling. It is zero in tension, and for a pile."""
    trial: Plates
    """Where the search starts."""
    inertia: float = 0.0
    """The least that it may have."""


def duty_for(group: Group, axial: float, moment: float, length: float, rules: SimpleNamespace) -> Duty:
    """A duty with no shear, which starts from the first trial section that can do it, or else the largest."""
    for step in range(MOST_TRIALS):
        trial = trial_section(group, 1.2**step, rules)
        stress = axial_stress(group, trial, length, rules)
        if resisting_moment(properties(group, trial), axial, stress, rules) >= moment:
            break
    return Duty(group, axial, moment, 0.0, length, trial)


def build_suboptimisation(duties: Sequence[Duty], rules: SimpleNamespace) -> ConcreteModel:
    """One independent problem for each duty, side by side so that one run solves them all."""
    model = ConcreteModel(name="sections")
    add_plates(model, {number: duty.group for number, duty in enumerate(duties)}, rules)
    model.stress = Constraint(model.groups)
    model.buckling = Constraint(model.groups, BUCKLING_MODES)
    model.shear = Constraint(model.groups)
    model.stiffness = Constraint(model.groups)
    for number, duty in enumerate(duties):
        section = properties_in(model, number)
        stresses = buckling_stresses(duty.group, section, duty.length, rules) if duty.axial else {}
        model.stress[number] = (
            resisting_moment(section, duty.axial, rules.allowable_stress, rules) >= duty.moment
        )
        for mode, stress in stresses.items():
            model.buckling[number, *mode] = (
                resisting_moment(section, duty.axial, stress, rules) >= duty.moment
            )
        if duty.shear:
            model.shear[number] = rules.allowable_shear * section.shear_area >= duty.shear
        if duty.inertia:
            model.stiffness[number] = section.inertia >= duty.inertia
        start_from(map(Start, plates_in(model, number, duty.group), duty.trial, duty.trial))
    shares = (model.area[n] / properties(duty.group, duty.trial).area for n, duty in enumerate(duties))
    model.areas = Objective(expr=sum(shares))
    typical(model.areas, 1.0)
    return model


def chosen_plates(model: ConcreteModel, duties: Sequence[Duty]) -> list[Plates]:
    return [tuple(map(value, plates_in(model, number, duty.group))) for number, duty in enumerate(duties)]


def axial_stress(group: Group, plates: Plates, length: float, rules: SimpleNamespace) -> float:
    """The allowable axial stress of a given section."""
    return min(
        [rules.allowable_stress, *buckling_stresses(group, properties(group, plates), length, rules).values()]
    )
