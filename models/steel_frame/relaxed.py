"""A continuous NLP over the range of the sections, in which a group takes shares of several.

It leads a search to the right sizes, and proves nothing. Its limits hold at stations along each member,
and in second order it has P-Δ alone. The design that is returned is of whole sections, and checked exactly.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import pi
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, NonNegativeReals, VarList, tanh

from hingeline.analysis.steel_frame import aisc
from hingeline.analysis.steel_frame.lengths import sway_factor_squared
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.data.faults import CaseError
from hingeline.data.sections.codes import BUILT_IN
from hingeline.data.structures.steel_frame import YIELD_SURFACE
from hingeline.models.scaling import typical
from hingeline.models.steel_frame.beams import Forces, Place
from hingeline.models.steel_frame.sections import add_sections, geometric_mean, span
from hingeline.models.steel_frame.start import first_design, start_at
from hingeline.models.steel_frame.statics import ENDS, SIGNS, ForcesOf, Statics, family
from hingeline.models.steel_frame.strengths import Strengths, member_strengths

if TYPE_CHECKING:
    from hingeline.data import Case

PIECES = 8


def relaxed(case: Case) -> ConcreteModel:
    """Shares of the sections, the forces and the displacements together: an NLP, whose answer is rounded."""
    given = case.parameters
    if given["code"] not in BUILT_IN:
        raise CaseError("formulation relaxed has no algebra for a code of your own. Use sequential.")
    model, statics = ConcreteModel("steel frame"), Statics(case)
    add_sections(model, case, relaxed=True)
    model.envelopes = []
    forces = _add_elastic_state(model, statics)
    statics.limit_movements(model)
    if given["code"] == "aisc":
        _Clauses(model, statics).limit(forces)
    elif given["code"] == "stress":
        model.stress = _within(
            model, statics, forces, "section_modulus", given["allowable_stress"], [(1.0, 1.0)]
        )
    if factor := given["collapse_factor"]:
        plastic = statics.add_forces(model, statics.strength, "collapse_", factor)
        model.collapse_equilibrium = statics.equilibrium(statics.strength, plastic, factor)
        model.yielding = _within(
            model, statics, plastic, "plastic_modulus", given["yield_stress"], YIELD_SURFACE
        )
    start_at(model, case, first_design(case))
    return model


def _add_elastic_state(model: ConcreteModel, statics: Statics) -> ForcesOf:
    given, states, rows = statics.case.parameters, list(statics.states), {}
    statics.add_displacements(model)
    forces, moved = statics.add_forces(model, states), model.displacement
    model.equilibrium = statics.equilibrium(states, forces, moved=moved, leaning=given["second_order"])
    model.turned_supports = statics.turned_supports(states, moved)
    for state in states:
        for name, member in statics.members.items():
            acting = forces(state, name)
            elastic = dict(zip(ENDS, acting.turns(), strict=True), along=acting.mean_tension)
            for way, strain in statics.strains(moved, state, member).items():
                size = (model.area if way == "along" else model.inertia)[member.group]
                rows[state, name, way] = given["modulus"] * size * strain == elastic[way]
    model.compatibility = family(rows)
    return forces


def _within(
    model: ConcreteModel, statics: Statics, forces: ForcesOf, modulus: str, stress: float, sides: Any
) -> Any:
    """m |M| / modulus + n |N| / area ≤ stress, for each side (m, n) at each station."""
    rows: dict[Any, Any] = {}
    for state in statics.strength:
        for name, member in statics.members.items():
            acting, area, size = (
                forces(state, name),
                model.area[member.group],
                model.component(modulus)[member.group],
            )
            for station, place in enumerate(acting.stations(PIECES)):
                bending, axial = (
                    acting.moment(place) / (stress * size),
                    acting.tension(place) / (stress * area),
                )
                for side, (m, n) in enumerate(sides):
                    rows |= {
                        (state, name, station, side, s): (-1, m * bending + s * n * axial, 1) for s in SIGNS
                    }
    return family(rows)


class _Clauses:
    """AISC 360, with a utilisation under axial force and one in bending for each member."""

    def __init__(self, model: ConcreteModel, statics: Statics) -> None:
        self.model, self.statics, self.structure = model, statics, Structure(statics.case)
        model.auxiliary, model.definitions = VarList(domain=NonNegativeReals), ConstraintList()
        self._means: dict[tuple[str, bytes], Any] = {}

    def limit(self, forces: ForcesOf) -> None:
        statics, interaction, shear = self.statics, {}, {}
        for number, (name, by_section) in enumerate(member_strengths(statics.case).items()):
            group = statics.members[name].group
            most = Strengths(
                *(None if values is None else self._mean(group, values) for values in by_section)
            )
            in_plane = most.squash * _critical_share(self._defined(self._slenderness_squared(number, group)))
            for state in statics.strength:
                acting = forces(state, name)
                axial, bending = self._above(self._axial(acting, most, in_plane)), self._bending(acting, most)
                for clause, (m, n) in zip(("H1-1a", "H1-1b"), aisc.INTERACTION, strict=True):
                    interaction[state, name, clause] = m * bending + n * axial <= 1
                for station, place in enumerate(acting.stations(0)):
                    shear[state, name, station] = -1, acting.shear(place) / most.shear, 1
        self.model.interaction, self.model.shear = family(interaction), family(shear)

    def _axial(self, acting: Forces, most: Strengths, in_plane: Any) -> Iterator[Any]:
        tensions = {str(force): force for force in map(acting.tension, acting.stations(0))}
        for force in tensions.values():
            yield from (force / most.tension, -force / most.compression, -force / in_plane)

    def _bending(self, acting: Forces, most: Strengths) -> Any:
        def size(places: list[Place]) -> Any:
            return self._above(
                sign * acting.moment(place) / most.bending for place in places for sign in SIGNS
            )

        peak = size(acting.stations(PIECES))
        if most.lateral is None:
            return peak
        equivalent = aisc.equivalent_moment(peak, lambda share: size([Place(share * acting.length)]))
        return self._above([peak, equivalent * most.bending / most.lateral])

    def _slenderness_squared(self, number: int, group: str) -> Any:
        """Fy / Fe in the plane."""
        given, lengths, run = (
            self.statics.case.parameters,
            self.structure.lengths,
            self.structure.lengths.run_of[number],
        )
        if given["effective_length"] == "sway" and lengths.sways[run]:
            squared = (
                sway_factor_squared(*(self._restraint(run, end) for end in (0, 1)))
                * float(lengths.length[run]) ** 2
            )
        else:
            squared = (
                float(lengths.buckling(np.ones(len(lengths.run_of)), given["effective_length"])[number]) ** 2
            )
        strain = given["yield_stress"] / given["modulus"]
        return strain / pi**2 * squared * self.model.area[group] / self.model.inertia[group]

    def _restraint(self, run: int, end: int) -> Any:
        """1/G. At a support it is the least that the support gives."""
        lengths = self.structure.lengths
        if lengths.least[run, end] or not lengths.restrained[run, end]:
            return float(lengths.least[run, end])
        beams, columns = (
            sum(
                float(weight) * self._stiffness(other)
                for other, weight in zip(row.indices, row.data, strict=True)
                if weight
            )
            for row in (at[[lengths.ends[run, end]]] for at in (lengths.beams_at, lengths.columns_at))
        )
        return beams / columns

    def _stiffness(self, run: int) -> Any:
        members = (
            self.statics.members[self.structure.members[m]]
            for m in self.structure.lengths.parts[[run]].indices
        )
        return 1 / sum(member.length / self.model.inertia[member.group] for member in members)

    def _mean(self, group: str, values: Any) -> Any:
        key = group, np.round(np.log(values), 10).tobytes()
        if key not in self._means:
            self._means[key] = mean = self.model.auxiliary.add()
            span(mean, values)
            geometric_mean(self.model, mean, group, values)
        return self._means[key]

    def _defined(self, ratio: Any) -> Any:
        """A new variable that equals a positive ratio, whose long expression is then written once."""
        typical(equal := self.model.auxiliary.add(), 1.0)
        equal.setlb(1e-12)
        self.model.envelopes.append((equal, [ratio]))
        self.model.definitions.add(equal == ratio)
        return equal

    def _above(self, shares: Any) -> Any:
        """A new variable that is at least each of these utilisations."""
        typical(top := self.model.auxiliary.add(), 1.0)
        self.model.envelopes.append((top, listed := list(shares)))
        for share in listed:
            self.model.definitions.add(top >= share)
        return top


def _critical_share(slenderness_squared: Any) -> Any:
    """E3, with its two curves blended where they touch."""
    inelastic, elastic = aisc.column_curves(slenderness_squared)
    blend = (1 + tanh(8 * (slenderness_squared - aisc.ELASTIC_BEYOND))) / 2
    return (1 - blend) * inelastic + blend * elastic
