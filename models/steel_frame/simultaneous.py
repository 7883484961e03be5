"""An exact MILP, for first-order limits on stress, drift, displacement and collapse.

A member's forces are split into a part for each section, which is zero unless the group takes that section.
Force over area, or over inertia, is then a linear sum of the parts, and so are Hooke's law and the stresses.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Set, Var, quicksum

from hingeline.data.faults import CaseError
from hingeline.data.structures.governing import independent
from hingeline.data.structures.steel_frame import blocks_of, state_factors, why_not_simultaneous
from hingeline.models.generated import on_demand
from hingeline.models.scaling import typical
from hingeline.models.steel_frame.beams import Forces, worst_place
from hingeline.models.steel_frame.sections import add_sections, offered, picked
from hingeline.models.steel_frame.start import force_ranges
from hingeline.models.steel_frame.statical import EXCESS, PIECES, Resistances, evaluated, limit_collapse
from hingeline.models.steel_frame.statics import ENDS, SIGNS, Statics, family

if TYPE_CHECKING:
    from hingeline.data import Case


def simultaneous(case: Case) -> ConcreteModel:
    """The choice of sections, the forces and the displacements together: an exact MILP."""
    if reason := why_not_simultaneous(case):
        raise CaseError(f"formulation simultaneous does not fit this case, since {reason}. Use sequential.")
    model, statics, blocks = ConcreteModel("steel frame"), Statics(case), blocks_of(case)
    add_sections(model, case)
    if blocks != "U":
        statics.add_displacements(model)
        parts = Parts(model, statics)
        _add_elastic_state(parts)
        statics.limit_movements(model)
        if "S" in blocks:
            _limit_stress(parts)
    if "U" in blocks:
        limit_collapse(Resistances(model, statics))
    return model


class Parts:
    """`part[state, member, force, section]`, for a few load states from which the rest are superposed."""

    def __init__(self, model: ConcreteModel, statics: Statics) -> None:
        self.model, self.statics, names = model, statics, list(statics.states)
        basis, shares = independent(state_factors(statics.case, list(statics.states.values())))
        self.basis = [names[number] for number in basis]
        self.shares = {
            name: dict(zip(self.basis, row, strict=True))
            for name, row in zip(names, shares.tolist(), strict=True)
        }
        ranges = force_ranges(statics, self.basis)
        sections = {name: model.offered[member.group] for name, member in statics.members.items()}
        index = [(*force, section) for force in ranges for section in sections[force[1]]]
        model.part = Var(Set(initialize=index, dimen=4), initialize=0.0)
        rows: dict[Any, Any] = {}
        for (state, name, force), most in ranges.items():
            for section, limit in zip(sections[name], most.tolist(), strict=True):
                part, takes = (
                    model.part[state, name, force, section],
                    model.takes[statics.members[name].group, section],
                )
                typical(
                    part, statics.typical_force * (1.0 if force == "along" else statics.typical_length / 4)
                )
                rows |= {(state, name, force, section, sign): sign * part <= limit * takes for sign in SIGNS}
        model.part_if_taken = family(rows)

    def over(self, size: str | None, state: str, name: str) -> Forces:
        """A member's forces, over a property of its section."""
        model, group = self.model, self.statics.members[name].group
        sections = offered(self.statics.case, group)
        inverse = 1 / getattr(sections, size) if size else np.ones(len(sections.area))

        def summed(force: str) -> Any:
            if force != "along" and (name, force) not in self.statics.rigid:
                return 0.0
            return quicksum(
                share * factor * model.part[basic, name, force, section]
                for basic, share in self.shares[state].items()
                for section, factor in zip(model.offered[group], inverse.tolist(), strict=True)
                if share
            )

        loads = picked(model, group, inverse) if size else 1.0
        beams = self.statics.beams(state, name, loads, picked(model, group, inverse * sections.area))
        return Forces(summed("along"), summed("start"), summed("end"), beams)


def _add_elastic_state(parts: Parts) -> None:
    """Equilibrium and Hooke's law in the basic states. The displacements of the others are sums of theirs."""
    model, statics, moved = parts.model, parts.statics, parts.model.displacement
    modulus, rows = statics.case.parameters["modulus"], {}
    model.equilibrium = statics.equilibrium(parts.basis, partial(parts.over, None), moved=moved)
    model.turned_supports = statics.turned_supports(parts.basis, moved)
    for state in parts.basis:
        for name, member in statics.members.items():
            elastic = dict(zip(ENDS, parts.over("inertia", state, name).turns(), strict=True))
            elastic["along"] = parts.over("area", state, name).mean_tension
            for way, strain in statics.strains(moved, state, member).items():
                rows[state, name, way] = modulus * strain == elastic[way]
    model.compatibility = family(rows)
    model.superposition = family(
        {
            (state, node, way): total
            == sum(share * moved[basic, node, way] for basic, share in parts.shares[state].items())
            for (state, node, way), total in moved.items()
            if state not in parts.basis and not total.fixed
        }
    )


def _limit_stress(parts: Parts) -> None:
    """Block S: |N|/A + |M|/S at each station, and at any peak between them that is found to exceed it."""
    statics, allowed = parts.statics, parts.statics.case.parameters["allowable_stress"]
    stresses = {
        (state, name): (parts.over("area", state, name), parts.over("section_modulus", state, name))
        for state in statics.strength
        for name in statics.members
    }
    parts.model.stress = family(
        {
            (*key, station, sign): (-allowed, axial.tension(place) + sign * bending.moment(place), allowed)
            for key, (axial, bending) in stresses.items()
            for station, place in enumerate(bending.stations(PIECES))
            for sign in SIGNS
        }
    )

    def overstressed(_: ConcreteModel) -> Iterator[Any]:
        for axial, bending in stresses.values():
            stress, place = worst_place(evaluated(axial), evaluated(bending), 1.0, 1.0)
            for sign in SIGNS if stress > allowed * (1 + EXCESS) else ():
                yield -allowed, axial.tension(place) + sign * bending.moment(place), allowed

    if any(beam.is_curved for _, bending in stresses.values() for _, beam in bending.beams):
        on_demand(parts.model, "stress_peaks", overstressed)
