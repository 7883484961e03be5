"""Equilibrium and compatibility of the frame and its piles: the paper's eq. 1 to 5, for any plane frame.

The model must already hold each group's `area`, `inertia` and `diameter`. It has one set of forces for each
load case. A combination's forces are sums of those.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from pyomo.core import ConcreteModel, Constraint, Expression, Param, Set, Var

from hingeline.data.structures.pile_frame import PileFrame
from hingeline.data.structures.plane_frame import DIRECTIONS, Member
from hingeline.models.pile_frame.spans import Span

ENDS = ("start", "end")


def add_structure(model: ConcreteModel, frame: PileFrame) -> None:
    """`axial_force` is the mean tension, and `end_moment` sags a member that runs to the right.

    At a turned support, `displacement` and `equilibrium` are in the support's own axes.
    """
    still = frame.held | {(node, "rz") for node in frame.hinges}
    rigid = [(m.name, end) for m in frame.members.values() for end in ENDS if not is_pinned(m, end)]
    model.load_cases = Set(initialize=list(frame.load_cases))
    model.members = Set(initialize=list(frame.members))
    model.piles = Set(initialize=list(frame.piles))
    model.rigid_ends = Set(initialize=rigid, dimen=2)
    model.freedoms = Set(
        initialize=[(node, way) for node in frame.nodes for way in DIRECTIONS if (node, way) not in still],
        dimen=2,
    )
    model.displacement = Var(model.load_cases, model.freedoms)
    model.axial_force = Var(model.load_cases, model.members)
    model.end_moment = Var(model.load_cases, model.rigid_ends)
    model.pile_force = Var(model.load_cases, model.piles, DIRECTIONS)
    model.spans = {name: Span(frame, member) for name, member in frame.members.items()}
    _add_members(model, frame)
    _add_piles(model, frame)
    _add_equilibrium(model, frame)


def is_pinned(member: Member, end: str) -> bool:
    return member.pinned_start if end == "start" else member.pinned_end


def combined(force: Any, factors: Mapping[str, float], *index: Any) -> Any:
    """A variable's sum over load cases, each times its factor. Where there is no such variable it is zero."""
    terms = [(factor, force[case, *index]) for case, factor in factors.items() if (case, *index) in force]
    return terms[0][1] if len(terms) == 1 and terms[0][0] == 1 else sum(f * term for f, term in terms)


def end_moments(m: Any, factors: Mapping[str, float], member: Member) -> list[Any]:
    return [combined(m.end_moment, factors, member.name, end) for end in ENDS]


def own_weight(m: Any, frame: PileFrame, group: str) -> Any:
    """Per length."""
    return frame.rules.unit_weight * m.area[group] if frame.rules.unit_weight else 0.0


def moved(m: Any, frame: PileFrame, factors: Mapping[str, float], node: str) -> Any:
    """A node's x, y and rz, in global axes."""
    own = [combined(m.displacement, factors, node, way) for way in DIRECTIONS]
    support = frame.supports.get(node)
    return support.to_global(own) if support and support.angle else own


def _add_members(model: ConcreteModel, frame: PileFrame) -> None:
    """The slope-deflection equations (eq. 4), solved for the rotations, and each member's stretch."""
    modulus = frame.rules.modulus

    def relative_motion(case: str, member: Member) -> tuple[Any, Any]:
        start, end = (moved(model, frame, {case: 1}, node) for node in (member.start, member.end))
        return member.to_own(end[0] - start[0], end[1] - start[1])

    def stretch(m: ConcreteModel, case: str, name: str) -> Any:
        member = frame.members[name]
        strain = relative_motion(case, member)[0] / member.length
        return m.axial_force[case, name] == modulus * m.area[member.group] * strain

    def slope(m: ConcreteModel, case: str, name: str, end: str) -> Any:
        member = frame.members[name]
        of_load = m.spans[name].load_terms(case, own_weight(m, frame, member.group))[ENDS.index(end)]
        near, far = end_moments(m, {case: 1}, member)[:: 1 if end == "start" else -1]
        chord = relative_motion(case, member)[1] / member.length
        turn = moved(m, frame, {case: 1}, getattr(member, end))[2] - chord
        stiffness = (-6 if end == "start" else 6) * modulus * m.inertia[member.group] / member.length
        return 2 * near + far + of_load == stiffness * turn

    model.stretch = Constraint(model.load_cases, model.members, rule=stretch)
    model.slope_deflection = Constraint(model.load_cases, model.rigid_ends, rule=slope)


def _add_piles(model: ConcreteModel, frame: PileFrame) -> None:
    """Chang's long pile (eq. 1 to 3). `pile_force` acts on the head: x is Spo and rz is Mpo."""
    modulus, piles = frame.rules.modulus, frame.piles
    soil = {node: pile.subgrade_modulus for node, pile in piles.items()}
    model.subgrade_modulus = Param(model.piles, initialize=soil, mutable=True)

    def beta(m: ConcreteModel, node: str) -> Any:
        group = piles[node].group
        return (m.subgrade_modulus[node] * m.diameter[group] / (4 * modulus * m.inertia[group])) ** 0.25

    def head(m: ConcreteModel, case: str, node: str, direction: str) -> Any:
        pile, beta = piles[node], m.beta[node]
        sway, rise, turn = moved(m, frame, {case: 1}, node)
        if direction == "y":
            force = pile.axial_stiffness_factor * modulus * m.area[pile.group] / pile.length * rise
        elif direction == "x":
            force = 2 * modulus * m.inertia[pile.group] * beta**2 * (2 * beta * sway + turn)
        else:
            force = 2 * modulus * m.inertia[pile.group] * beta * (beta * sway + turn)
        return m.pile_force[case, node, direction] == force

    model.beta = Expression(model.piles, rule=beta)
    model.pile_head = Constraint(model.load_cases, model.piles, DIRECTIONS, rule=head)


def _add_equilibrium(model: ConcreteModel, frame: PileFrame) -> None:
    """What a node's members, pile and springs take from it is its load (eq. 5)."""
    taken: dict[tuple[str, str, str], list[Any]] = defaultdict(list)
    for place, force in model.pile_force.items():
        taken[place].append(force)
    for case in frame.load_cases:
        for name, member in frame.members.items():
            simple = model.spans[name].end_forces(case, own_weight(model, frame, member.group))
            first, last = end_moments(model, {case: 1}, member)
            for node, sign, moment, (tension, shear) in (
                (member.start, -1, first, simple[:2]),
                (member.end, 1, last, simple[2:]),
            ):
                along = sign * (model.axial_force[case, name] + tension)
                across = sign * ((first - last) / member.length - shear)
                for way, force in zip(
                    DIRECTIONS, (*member.to_global(along, across), sign * moment), strict=True
                ):
                    taken[case, node, way].append(force)

    def balance(m: ConcreteModel, case: str, node: str, direction: str) -> Any:
        support, loads = frame.supports.get(node), frame.load_cases[case].nodal
        axis = support.axis(direction) if support else [way == direction for way in DIRECTIONS]
        shares = [(float(share), way) for share, way in zip(axis, DIRECTIONS, strict=True) if share]
        spring = support.springs.get(direction, 0.0) if support else 0.0
        forces = [share * force for share, way in shares for force in taken[case, node, way]]
        forces += [spring * m.displacement[case, node, direction]] if spring else []
        return sum(forces) == sum(share * loads.get((node, way), 0.0) for share, way in shares)

    model.equilibrium = Constraint(model.load_cases, model.freedoms, rule=balance)
