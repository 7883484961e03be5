"""Safety by the static theorem: in each load case, forces balance the loads and nowhere exceed capacity.

The unknowns are each member's `start_moment` and `end_moment`, sagging positive, and its `tension` at the
start. To them the member's own loads add the forces of a simply supported span.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint, Set, Var
from pyomo.core.expr import LinearExpression

from hingeline.data import Case
from hingeline.data.structures.plane_frame import Member, PlaneFrame
from hingeline.models.frame.cost import moment_scale
from hingeline.models.frame.loading import Loading, Side, loaded_frame, weight_factors
from hingeline.models.frame.spans import NIL, free_span, value_at
from hingeline.models.scaling import typical

START, END = 0, 1


def add_forces(model: ConcreteModel, case: Case) -> None:
    """The unknown forces. A released end carries no moment."""
    frame = loaded_frame(case)
    model.load_cases = Set(initialize=list(frame.load_cases))
    model.members = Set(initialize=list(frame.members))
    model.start_moment = Var(model.load_cases, model.members, initialize=0.0)
    model.end_moment = Var(model.load_cases, model.members, initialize=0.0)
    model.tension = Var(model.load_cases, model.members, initialize=0.0, doc="at the member's start")
    for name, member in frame.members.items():
        if member.pinned_start:
            model.start_moment[:, name].fix(0.0)
        if member.pinned_end:
            model.end_moment[:, name].fix(0.0)
    scale_forces(model, case)


def scale_forces(model: ConcreteModel, case: Case) -> None:
    size = moment_scale(model)
    typical(model.start_moment, size)
    typical(model.end_moment, size)
    typical(model.tension, size / loaded_frame(case).typical_length)


def add_balance(model: ConcreteModel, loads: Loading) -> None:
    """equilibrium[case, node, direction]:  Σ forces on the members' ends  =  load_factor · load"""
    frame, meeting = loads.frame, _ends_at_freedoms(loads.frame)
    nodal = {name: frame.in_support_axes(one.nodal) for name, one in frame.load_cases.items()}

    @model.Constraint([(load_case, *freedom) for load_case in frame.load_cases for freedom in meeting])
    def equilibrium(model: ConcreteModel, load_case: str, node: str, direction: str) -> Any:
        load, forces = nodal[load_case].get((node, direction), 0.0), []
        for member, end, along, across in meeting[node, direction]:
            at, sign = (load_case, member.name), 1 if end == END else -1
            if direction == "rz":
                forces.append(model.end_moment[at] if end == END else -model.start_moment[at])
                continue
            if along:
                forces.append(sign * along * model.tension[at])
            if across:
                lever = sign * across / member.length
                forces += [lever * model.start_moment[at], -lever * model.end_moment[at]]
            thrust, shear = loads.spans[at].reactions[end]
            load -= thrust * along + shear * across
            if at in loads.weight_spans:
                thrust, shear = loads.weight_spans[at].reactions[end]
                forces.append(
                    (thrust * along + shear * across) * model.load_factor * model.self_weight[member.group]
                )
        return LinearExpression(forces) == _factored(model, load)


def strength(model: ConcreteModel, side: Side, position: float, capacity: Any = None) -> Any:
    """bending · moment(position) + axial · compression(position)  ≤  capacity[group]"""
    member, distance = side.member, position - side.piece.start
    at, share = (side.load_case, member.name), position / member.length
    excess = -(model.capacity[member.group] if capacity is None else capacity)
    if share < 1:
        excess += side.bending * (1 - share) * model.start_moment[at]
    if share > 0:
        excess += side.bending * share * model.end_moment[at]
    if side.axial:
        excess += -side.axial * model.tension[at]
    elif share in (0, 1):  # A simply supported span has no moment at its ends.
        return excess <= 0.0
    if side.from_weight is not NIL:
        excess += value_at(side.from_weight, distance) * model.load_factor * model.self_weight[member.group]
    return excess <= _factored(model, -value_at(side.from_loads, distance))


def moment_at(model: ConcreteModel, case: Case, load_case: str, member: str, position: float) -> Any:
    """The sagging moment at a distance from a member's start, as a linear expression."""
    frame, at = loaded_frame(case), (load_case, member)
    bar = frame.members[member]
    if not 0 <= (share := position / bar.length) <= 1 + 1e-9:
        raise ValueError(f"position {position:g} is not on member {member}, which is {bar.length:g} long")
    piece = [p for p in free_span(bar, frame.load_cases[load_case]).pieces if p.start <= position][-1]
    free = value_at(piece.moment, position - piece.start)
    if factor := weight_factors(case).get(load_case):
        (whole,) = free_span(bar, frame.weight({member: factor})).pieces
        free += value_at(whole.moment, position) * model.self_weight[bar.group]
    return (1 - share) * model.start_moment[at] + share * model.end_moment[at] + free * model.load_factor


def add_strength_at_ends(model: ConcreteModel, sides: list[Side]) -> None:
    """strength[case, member, position, side], wherever a member or a load begins or ends."""
    model.strength = Constraint(AnyIndex)
    for side in sides:
        if not side.piece.continues:
            require_strength(model, side, side.piece.start)
        require_strength(model, side, side.piece.end)


def require_strength(model: ConcreteModel, side: Side, position: float) -> Any:
    """Add one row of `strength`, and return it."""
    return model.strength.add((*place_of(side, position), side.name), strength(model, side, position))


def place_of(side: Side, position: float) -> tuple[str, str, str]:
    """Load case, member and position. A `+` marks the far side of a point load."""
    place = "start" if position == 0 else "end" if position == side.member.length else f"{position:.12g}"
    return side.load_case, side.member.name, place + ("+" if 0 < position == side.piece.start else "")


def _factored(model: ConcreteModel, load: float) -> Any:
    return load * model.load_factor if load else 0.0


def _ends_at_freedoms(frame: PlaneFrame) -> dict[tuple[str, str], list[tuple[Member, int, float, float]]]:
    """By node and free direction, the members' ends there, each with the direction in the member's axes."""
    meeting = defaultdict(list)
    for member in frame.members.values():
        for end, node, pinned in (
            (START, member.start, member.pinned_start),
            (END, member.end, member.pinned_end),
        ):
            for direction, along, across in _directions(frame, node, member):
                if (node, direction) not in frame.held and not (pinned and direction == "rz"):
                    meeting[node, direction].append((member, end, along, across))
    return meeting


def _directions(frame: PlaneFrame, node: str, member: Member) -> Iterator[tuple[str, float, float]]:
    cos, sin = frame.supports[node].turn if node in frame.supports else (1.0, 0.0)
    for direction, axis in (("x", (cos, sin)), ("y", (-sin, cos))):
        along, across = (part if abs(part) > 1e-12 else 0.0 for part in member.to_own(*axis))
        yield direction, along, across
    yield "rz", 0.0, 0.0
