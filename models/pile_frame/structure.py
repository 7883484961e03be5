"""Equilibrium and compatibility of the frame and its piles: the paper's eq. 1 to 5, for any plane frame.

The model must already hold each group's `area`, `inertia` and `diameter`.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from pyomo.core import ConcreteModel, Constraint, Expression, Param, Set, Var

from hingeline.data.structures.pile_frame import PileFrame
from hingeline.data.structures.plane_frame import DIRECTIONS, Member

ENDS = ("start", "end")


def add_structure(model: ConcreteModel, frame: PileFrame) -> None:
    """`axial_force` is the tension at mid-length, and `end_moment` sags a member that runs to the right."""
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
    _add_members(model, frame)
    _add_piles(model, frame)
    _add_equilibrium(model, frame)


def is_pinned(member: Member, end: str) -> bool:
    return member.pinned_start if end == "start" else member.pinned_end


def member_load(frame: PileFrame, case: str, member: Member) -> tuple[float, float]:
    """The whole of a member's load, along it and across it to the left. Round-off is no load."""
    qx, qy = frame.load_cases[case].uniform.get(member.name, (0.0, 0.0))
    parts = qx * member.cos + qy * member.sin, qy * member.cos - qx * member.sin
    along, across = (
        part * member.length if abs(part) > 1e-9 * (abs(qx) + abs(qy)) else 0.0 for part in parts
    )
    return along, across


def end_moments(model: ConcreteModel, case: str, member: Member) -> list[Any]:
    return [0.0 if is_pinned(member, end) else model.end_moment[case, member.name, end] for end in ENDS]


def _moved(model: ConcreteModel, case: str, node: str) -> list[Any]:
    return [
        model.displacement[case, node, way] if (node, way) in model.freedoms else 0.0 for way in DIRECTIONS
    ]


def _add_members(model: ConcreteModel, frame: PileFrame) -> None:
    """The slope-deflection equations (eq. 4), solved for the rotations, and each member's stretch."""
    modulus = frame.rules.modulus

    def relative_motion(case: str, member: Member) -> tuple[Any, Any]:
        start, end = _moved(model, case, member.start), _moved(model, case, member.end)
        dx, dy = end[0] - start[0], end[1] - start[1]
        return member.cos * dx + member.sin * dy, member.cos * dy - member.sin * dx

    def stretch(m: ConcreteModel, case: str, name: str) -> Any:
        member = frame.members[name]
        strain = relative_motion(case, member)[0] / member.length
        return m.axial_force[case, name] == modulus * m.area[member.group] * strain

    def slope(m: ConcreteModel, case: str, name: str, end: str) -> Any:
        member = frame.members[name]
        length, across = member.length, member_load(frame, case, member)[1]
        near, far = end_moments(m, case, member)[:: 1 if end == "start" else -1]
        turn = _moved(m, case, getattr(member, end))[2] - relative_motion(case, member)[1] / length
        stiffness = (-6 if end == "start" else 6) * modulus * m.inertia[member.group] / length
        return 2 * near + far - across * length / 4 == stiffness * turn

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
        sway, rise, turn = _moved(m, case, node)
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
    """What a node's members and pile take from it is its load (eq. 5)."""
    taken: dict[tuple[str, str, str], list[Any]] = defaultdict(list)
    for place, force in model.pile_force.items():
        taken[place].append(force)
    for case in frame.load_cases:
        for member in frame.members.values():
            along, across = member_load(frame, case, member)
            first, last = end_moments(model, case, member)
            for node, sign, moment in ((member.start, -1, first), (member.end, 1, last)):
                axial = sign * model.axial_force[case, member.name] - along / 2
                shear = sign * (first - last) / member.length - across / 2
                taken[case, node, "x"].append(axial * member.cos - shear * member.sin)
                taken[case, node, "y"].append(axial * member.sin + shear * member.cos)
                taken[case, node, "rz"].append(sign * moment)

    def balance(_: ConcreteModel, case: str, node: str, direction: str) -> Any:
        return sum(taken[case, node, direction]) == frame.load_cases[case].nodal.get((node, direction), 0.0)

    model.equilibrium = Constraint(model.load_cases, model.freedoms, rule=balance)
