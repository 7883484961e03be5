"""Limits on any forces that are in equilibrium, as linear rows in the choice of sections.

A section resists a convex set of axial forces N and moments M. So for any weights a and b,

    a |N| + b |M| ≤ Σ takes[section] · (the most that this section can reach).

Such a row holds for every section, and is exact for the one from which its weights were taken. For collapse,
this is the static theorem. For a code it gives a bound, since the elastic forces are in equilibrium too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, NonNegativeReals, VarList, value

from hingeline.analysis.steel_frame.aisc import equivalent_moment
from hingeline.data.structures.steel_frame import YIELD_CORNERS, YIELD_SURFACE, blocks_of, steel_groups
from hingeline.models.choosing import taken
from hingeline.models.generated import on_demand
from hingeline.models.scaling import typical
from hingeline.models.steel_frame.beams import Forces, Place, worst_place
from hingeline.models.steel_frame.sections import add_sections, offered, picked
from hingeline.models.steel_frame.statics import SIGNS, ForcesOf, Statics
from hingeline.models.steel_frame.strengths import member_strengths

if TYPE_CHECKING:
    from hingeline.data import Case

EXCESS = 1e-6
"""A row is generated where a limit is exceeded by more than this share."""
PIECES = 4


class Surface(NamedTuple):
    """By its sides, m M/Mc + n N/Nc ≤ 1, and by its corners, M/Mc and N/Nc."""

    sides: Sequence[tuple[float, float]]
    corners: Sequence[tuple[float, float]]

    def reach(self, on_moment: float, on_axial: float, moments: Any, axials: Any) -> Any:
        return np.max([m * on_moment * moments + n * on_axial * axials for m, n in self.corners], axis=0)


PLASTIC = Surface(YIELD_SURFACE, YIELD_CORNERS)
ELASTIC = Surface(((1.0, 1.0),), ((1.0, 0.0), (0.0, 1.0)))


def statical(case: Case, near: Mapping[str, str] | None = None) -> ConcreteModel:
    """A MILP that admits every safe design, and is tightest `near` these sections. In first order only,
    a code's limits are part of it."""
    model, statics = ConcreteModel("statical bound"), Statics(case)
    add_sections(model, case)
    resistances, code = Resistances(model, statics, near), case.parameters["code"]
    if code in ("aisc", "stress") and not case.parameters["second_order"]:
        forces = statics.add_forces(model, statics.strength)
        model.equilibrium = statics.equilibrium(statics.strength, forces)
        (_bound_by_aisc if code == "aisc" else _bound_by_stress)(resistances, forces)
    if "U" in blocks_of(case):
        limit_collapse(resistances)
    return model


class Resistances:
    """Writes the rows. What a section can reach is a variable, shared by all the members that are alike."""

    def __init__(self, model: ConcreteModel, statics: Statics, near: Mapping[str, str] | None = None) -> None:
        self.model, self.statics, self._near = model, statics, near
        model.magnitude, model.resistance = VarList(domain=NonNegativeReals), ConstraintList()
        self._shared: dict[tuple[str, bytes], Any] = {}

    def above(self, forces: Sequence[Any], scale: float, signs: Sequence[int] = SIGNS) -> Any:
        """A new variable that is at least each of these forces, with each of these signs."""
        typical(size := self.model.magnitude.add(), scale * self.statics.typical_force)
        for force in forces:
            for sign in signs:
                self.model.resistance.add(size >= sign * force)
        return size

    def within(self, group: str, demand: Any, values: Any) -> None:
        key = group, np.round(np.log(values), 10).tobytes()
        if key not in self._shared:
            self._shared[key] = most = self.model.magnitude.add()
            typical(most, float(np.median(values)))
            self.model.resistance.add(most == picked(self.model, group, values))
        self.model.resistance.add(demand <= self._shared[key])

    def interact(
        self, group: str, moment: Any, axial: Any, surface: Surface, moments: Any, axials: Any
    ) -> None:
        """The two magnitudes lie within a surface, whose strengths are given by section."""
        self.within(group, moment, moments)
        self.within(group, axial, axials)
        names = self.model.offered[group]
        typicals = [names.index(self._near[group])] if self._near else {len(names) // 6, len(names) // 2}
        for section in typicals:
            for m, n in surface.sides:
                lever = float(n / m * moments[section] / axials[section])
                self.within(group, moment + lever * axial, surface.reach(1.0, lever, moments, axials))

    def along(self, group: str, forces: Forces, surface: Surface, moments: Any, axials: Any) -> None:
        """At each station of a member."""
        for place in forces.stations(PIECES):
            moment = self.above([forces.moment(place)], self.statics.typical_length)
            self.interact(group, moment, self.above([forces.tension(place)], 1.0), surface, moments, axials)


def limit_collapse(resistances: Resistances) -> None:
    """Block U: some forces within the yield surface balance the loads times the collapse factor."""
    model, statics = resistances.model, resistances.statics
    factor = statics.case.parameters["collapse_factor"]
    forces = statics.add_forces(model, statics.strength, "collapse_", factor)
    model.collapse_equilibrium = statics.equilibrium(statics.strength, forces, factor)
    for state in statics.strength:
        for name, member in statics.members.items():
            strengths = _plastic_strengths(statics.case, member.group)
            resistances.along(member.group, forces(state, name), PLASTIC, *strengths)
    on_demand(model, "hinges", partial(_beyond_yield, statics, forces))


def _plastic_strengths(case: Case, group: str) -> tuple[Any, Any]:
    sections, stress = offered(case, group), case.parameters["yield_stress"]
    return stress * sections.plastic_modulus, stress * sections.area


def _beyond_yield(statics: Statics, forces: ForcesOf, model: ConcreteModel) -> Iterator[Any]:
    chosen = taken(model)
    for state in statics.strength:
        for name, member in statics.members.items():
            acting, (moments, axials) = forces(state, name), _plastic_strengths(statics.case, member.group)
            now, section = evaluated(acting), model.offered[member.group].index(chosen[member.group])
            for m, n in PLASTIC.sides:
                on_moment, on_axial = float(m / moments[section]), float(n / axials[section])
                used, place = worst_place(now, now, on_axial, on_moment)
                if used > 1 + EXCESS:
                    most = picked(model, member.group, PLASTIC.reach(on_moment, on_axial, moments, axials))
                    for at in {place, *acting.stations(PIECES)}:
                        moment, tension = (1 if f >= 0 else -1 for f in (now.moment(at), now.tension(at)))
                        yield (
                            moment * on_moment * acting.moment(at) + tension * on_axial * acting.tension(at)
                            <= most
                        )


def evaluated(forces: Forces) -> Forces:
    """At the variables' present values."""
    first, second, third = (value(force) for force in forces[:3])
    return Forces(first, second, third, [(value(factor), beam) for factor, beam in forces.beams])


def _bound_by_stress(resistances: Resistances, forces: ForcesOf) -> None:
    statics = resistances.statics
    stress = statics.case.parameters["allowable_stress"]
    for state in statics.strength:
        for name, member in statics.members.items():
            s = offered(statics.case, member.group)
            resistances.along(
                member.group, forces(state, name), ELASTIC, stress * s.section_modulus, stress * s.area
            )


def _bound_by_aisc(resistances: Resistances, forces: ForcesOf) -> None:
    """H1 has the shape of the yield surface. Each column has the least buckling length that it can."""
    statics, length = resistances.statics, resistances.statics.typical_length
    for name, most in member_strengths(statics.case).items():
        group = statics.members[name].group
        for state in statics.strength:
            acting = forces(state, name)
            places, ends = acting.stations(PIECES), acting.stations(0)
            peak = resistances.above([acting.moment(place) for place in places], length)
            pulls = [acting.tension(place) for place in ends]
            push, pull = (resistances.above(pulls, 1.0, [sign]) for sign in (-1, 1))
            resistances.within(group, pull, most.tension)
            resistances.within(
                group, resistances.above([acting.shear(place) for place in ends], 1.0), most.shear
            )
            resistances.interact(group, peak, push, PLASTIC, most.bending, most.compression)
            if most.lateral is not None:
                at = partial(_moment_above, resistances, acting)
                resistances.interact(
                    group, equivalent_moment(peak, at), push, PLASTIC, most.lateral, most.compression
                )


def _moment_above(resistances: Resistances, acting: Forces, share: float) -> Any:
    return resistances.above(
        [acting.moment(Place(share * acting.length))], resistances.statics.typical_length
    )


def strong_enough(case: Case) -> dict[str, Any]:
    """By group, whether each section could carry its members' loads with the most help from their ends."""
    statics, given = Statics(case), case.parameters
    enough = {group: np.ones(len(found.sections), bool) for group, found in steel_groups(case).items()}
    code = None if given["second_order"] else given["code"]
    by_code = member_strengths(case) if code == "aisc" else {}
    for name, member in statics.members.items():
        s, most = offered(case, member.group), np.inf
        if code in ("aisc", "stress"):
            most = by_code[name].bending if by_code else given["allowable_stress"] * s.section_modulus
        if given["collapse_factor"]:
            most = np.minimum(most, _plastic_strengths(case, member.group)[0] / given["collapse_factor"])
        held = Forces(
            0.0,
            1.0 - member.pinned_start,
            1.0 - member.pinned_end,
            statics.beams(next(iter(statics.states)), name, 0.0, 0.0),
        )
        for state in statics.strength:
            free = Forces(0.0, 0.0, 0.0, statics.beams(state, name, 1.0, s.area))
            for place in free.stations(2):
                enough[member.group] &= abs(free.moment(place)) <= (1 + EXCESS) * most * (
                    1 + held.moment(place)
                )
    return enough


def has_statical_bound(case: Case) -> bool:
    given = case.parameters
    return bool(given["collapse_factor"]) or (
        given["code"] in ("aisc", "stress") and not given["second_order"]
    )
