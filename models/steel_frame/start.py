"""What the models take from the analysis: a design to start from, its state, and how large forces can be."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, value

from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.response import Response
from hingeline.analysis.plane_frame.stiffness import Stiffness
from hingeline.analysis.steel_frame.designs import Designs
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.data.structures.plane_frame import DIRECTIONS
from hingeline.models.choosing import take
from hingeline.models.steel_frame.sections import offered
from hingeline.models.steel_frame.statics import ENDS, Statics

if TYPE_CHECKING:
    from hingeline.data import Case


def first_design(case: Case) -> dict[str, str]:
    """Sections by group, all equally far up their lists: the lightest such that pass, if any do."""
    designs = Designs(case)
    return designs.names(designs.uniform())


def start_at(model: ConcreteModel, case: Case, names: Mapping[str, str]) -> None:
    """Give a model these sections, and the state that goes with them."""
    designs = Designs(case)
    take(model, names)
    fill(model, designs, designs.steps(names))


def fill(model: ConcreteModel, designs: Designs, steps: Any) -> None:
    """Set the state variables that a model has. The forces at collapse start as a multiple of the elastic."""
    structure, response, names = designs.structure, designs.analysed(steps).response, designs.names(steps)
    state = {found.name: number for number, found in enumerate(structure.states)}
    node = {name: number for number, name in enumerate(structure.frame.nodes)}
    member = {name: number for number, name in enumerate(structure.members)}
    forces = {
        "along": response.resultants[..., 0],
        "start": -response.end_forces[..., 2],
        "end": response.end_forces[..., 5],
    }

    def force(at: str, name: str, way: str = "along", section: str | None = None) -> float:
        is_taken = section in (None, names[structure.frame.members[name].group])
        return forces[way][state[at], member[name]] * is_taken

    factor = structure.case.parameters["collapse_factor"]
    values: dict[str, Any] = dict.fromkeys(("tension", "end_moment", "part"), force)
    values |= dict.fromkeys(
        ("collapse_tension", "collapse_end_moment"), lambda *index: factor * force(*index)
    )
    values["displacement"] = lambda at, name, way: response.displacements[
        state[at], node[name], DIRECTIONS.index(way)
    ]
    for name, find in values.items():
        for index, variable in getattr(model, name, {}).items():
            _put(variable, find(*index))
    for variable, group, by_section in getattr(model, "means", ()):
        _put(variable, by_section[names[group]])
    for variable, shares in getattr(model, "envelopes", ()):
        _put(variable, max(0.0, *map(value, shares)))


def _put(variable: Any, number: float) -> None:
    if not variable.fixed:
        variable.set_value(float(number), skip_validation=True)


def force_ranges(statics: Statics, states: Sequence[str]) -> dict[tuple[str, str, str], Any]:
    """By state, member and force, for each section: a size that no safe design's force exceeds.

    No design stores more energy under a load than the one with the least area and inertia in every group,
    and no member stores more than the whole frame. A limit on stress bounds the forces too.
    """
    case, found = statics.case, {}
    given = case.parameters
    for state in states:
        energy = _most_energy(Structure(case, [statics.states[state]]))
        stress = (
            given["allowable_stress"]
            if given["code"] == "stress" and statics.states[state].strength
            else None
        )
        for name, member in statics.members.items():
            s, length = offered(case, member.group), member.length
            most = np.sqrt(energy * given["modulus"] * s.area / length)
            found[state, name, "along"] = np.minimum(most, stress * s.area) if stress else most
            beams = statics.beams(state, name, 1.0, s.area)
            clamped = sum(abs(factor) * 4 * np.abs(beam.turns).sum() / length for factor, beam in beams)
            most = 2 * np.sqrt(energy * given["modulus"] * s.inertia / length) + clamped
            for end in (end for end in ENDS if (name, end) in statics.rigid):
                found[state, name, end] = np.minimum(most, stress * s.section_modulus) if stress else most
    return found


def _most_energy(structure: Structure) -> float:
    """Load times displacement. Its root is a norm of the loads, so each group's weight is added apart."""
    given, loading = structure.case.parameters, structure.loading
    sections = [offered(structure.case, group) for group in structure.groups]
    axial, bending = (
        given["modulus"] * np.array([getattr(s, size).min() for s in sections])[structure.group_of]
        for size in ("area", "inertia")
    )
    stiffness = Stiffness(structure.skeleton, axial, bending)
    heaviest = (given["unit_weight"] or 0.0) * np.array([s.area.max() for s in sections])
    own = Loading(structure.skeleton, 0 * loading.nodal, gravity=loading.gravity)
    by_group = np.diag(heaviest)[:, structure.group_of]

    def root(response: Response) -> float:
        stretch, bow, wave = response.resultants[..., 0], *np.moveaxis(response.curvatures[..., :2], -1, 0)
        length = structure.skeleton.length
        members = stretch**2 * length / axial + (bow**2 + wave**2 / 3) * bending / length
        springs = np.abs((response.reactions * response.displacements).sum(axis=(-1, -2)))
        return float(np.sqrt(members.sum(axis=-1) + springs).sum())

    return 1.0001 * (root(stiffness.under(loading)) + root(stiffness.under(own, by_group))) ** 2
