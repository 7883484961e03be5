"""Safety by the static theorem: in each load case, moments balance the loads and nowhere exceed capacity.

    equilibrium[case, node, direction]:     Σ member end forces  =  load_factor · load
    strength[case, member, position, side]: ± moment(position)  ≤  capacity[group]

Moments are sagging positive. Under a uniform load the peak can be anywhere, so `strength` starts with a few
positions and `limit_peaks` adds the ones that a solution shows to matter.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from pyomo.core import Any as AnyIndex
from pyomo.core import ConcreteModel, Constraint, Set, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from hingeline.data import Case
from hingeline.data.structures.plane_frame import Member, PlaneFrame, plane_frame
from hingeline.models.frame.cost import moment_scale, set_moment_scale
from hingeline.models.frame.spans import Segment, Span, free_span
from hingeline.models.scaling import typical

OVERSTRESS = 1e-8
"""The share by which a peak may exceed capacity before its position is added."""
FIRST_POSITIONS = (0.3, 0.5, 0.7)
_CLOSEST = 1e-5


def add_equilibrium(model: ConcreteModel, case: Case) -> None:
    frame = plane_frame(case)
    model.load_cases = Set(initialize=list(frame.load_cases))
    model.members = Set(initialize=list(frame.members))
    model.start_moment = Var(model.load_cases, model.members, initialize=0.0)
    model.end_moment = Var(model.load_cases, model.members, initialize=0.0)
    model.tension = Var(model.load_cases, model.members, initialize=0.0, doc="at the member's start")
    model.equilibrium = Constraint(AnyIndex)
    model.strength = Constraint(AnyIndex)
    model.peaks = []
    for name, loads in frame.load_cases.items():
        spans = {member.name: free_span(member, loads) for member in frame.members.values()}
        _balance_nodes(model, frame, name, spans)
        for member in frame.members.values():
            _limit_member(model, name, member, spans[member.name], frame.yield_sides[member.group])
    scale_forces(model, case)


def typical_moment(case: Case) -> float:
    frame = plane_frame(case)
    return max(map(frame.typical_force, frame.load_cases)) * frame.typical_length / 4


def scale_forces(model: ConcreteModel, case: Case) -> None:
    size = set_moment_scale(model, typical_moment(case))
    typical(model.start_moment, size)
    typical(model.end_moment, size)
    typical(model.tension, size / plane_frame(case).typical_length)


def _balance_nodes(model: ConcreteModel, frame: PlaneFrame, load_case: str, spans: dict[str, Span]) -> None:
    terms: dict[tuple[str, str], list[tuple[float, Any]]] = defaultdict(list)
    load = defaultdict(float, frame.load_cases[load_case].nodal)
    for member in frame.members.values():
        at, span, cos, sin = (load_case, member.name), spans[member.name], member.cos, member.sin
        start, end, tension = model.start_moment[at], model.end_moment[at], model.tension[at]
        for node, sign, moment, pinned, thrust, shear in (
            (member.start, -1, start, member.pinned_start, 0.0, span.start_shear),
            (member.end, 1, end, member.pinned_end, span.end_thrust, span.end_shear),
        ):
            for direction, along, across in (("x", cos, -sin), ("y", sin, cos)):
                lever = sign * across / member.length
                if abs(along) > 1e-12:
                    terms[node, direction].append((sign * along, tension))
                if abs(across) > 1e-12:
                    terms[node, direction] += [(lever, start), (-lever, end)]
                load[node, direction] -= thrust * along + shear * across
            if pinned:
                moment.fix(0.0)
            else:
                terms[node, "rz"].append((sign, moment))
    for place, forces in terms.items():
        if place not in frame.held:
            model.equilibrium[load_case, *place] = _linear(forces) == _factored(model, load[place])


@dataclass
class YieldLimit:
    """One side of the yield surface along one segment: bending · moment + axial · compression ≤ capacity."""

    load_case: str
    member: Member
    segment: Segment
    bending: float
    axial: float
    side: str
    positions: list[float] = field(default_factory=list)

    def from_loads(self) -> tuple[float, float, float]:
        """The member's own loads' share of the left side, as a polynomial in position."""
        (m0, m1, m2), (c0, c1) = self.segment.moment, self.segment.compression
        return self.bending * m0 + self.axial * c0, self.bending * m1 + self.axial * c1, self.bending * m2

    def impose(self, model: ConcreteModel, position: float) -> Any:
        at, share = (self.load_case, self.member.name), position / self.member.length
        demand = [
            (self.bending * (1 - share), model.start_moment[at]),
            (self.bending * share, model.end_moment[at]),
            (-self.axial, model.tension[at]),
            (-1.0, model.capacity[self.member.group]),
        ]
        c0, c1, c2 = self.from_loads()
        free = c0 + (c1 + c2 * position) * position
        if not self.axial and share in (0, 1):
            free = 0.0
        just_after_load = "+" if 0 < position == self.segment.start else ""
        place = {0.0: "start", 1.0: "end"}.get(share) or f"{position:.12g}"
        index = (*at, place + just_after_load, self.side)
        model.strength[index] = _linear(demand) <= _factored(model, -free)
        self.positions.append(position)
        return model.strength[index]


def _limit_member(
    model: ConcreteModel, load_case: str, member: Member, span: Span, sides: list[tuple[float, float]]
) -> None:
    for segment in span.segments:
        for number, (moment, axial) in enumerate(sides):
            for sign, sense in ((1, "sagging"), (-1, "hogging")) if moment else ((0, "axial"),):
                side = f"{sense} {number}" if number else sense
                limit = YieldLimit(load_case, member, segment, sign * moment, axial, side)
                if not segment.continues:
                    limit.impose(model, segment.start)
                limit.impose(model, segment.end)
                length = segment.end - segment.start
                if limit.bending * segment.moment[2] < 0 and length > _CLOSEST * member.length:
                    model.peaks.append(limit)
                    for share in FIRST_POSITIONS:
                        limit.impose(model, segment.start + share * length)


def limit_peaks(model: ConcreteModel) -> list[Any]:
    """Add `strength` wherever the model's current moments peak above capacity, and return the new rows."""
    added = []
    factor, slack = model.load_factor.value, 1e-10 * moment_scale(model)
    for limit in model.peaks:
        at, length = (limit.load_case, limit.member.name), limit.member.length
        start, end = model.start_moment[at].value, model.end_moment[at].value
        c0, c1, c2 = (factor * c for c in limit.from_loads())
        c0 += limit.bending * start - limit.axial * (model.tension[at].value or 0.0)
        c1 += limit.bending * (end - start) / length
        peak = -c1 / (2 * c2)
        if (
            limit.segment.start < peak < limit.segment.end
            and c0 + c1 * peak / 2 > model.capacity[limit.member.group].value * (1 + OVERSTRESS) + slack
            and min(abs(peak - position) for position in limit.positions) > _CLOSEST * length
        ):
            added.append(limit.impose(model, peak))
    return added


def _linear(terms: list[tuple[float, Any]]) -> LinearExpression:
    """Σ coefficient · variable, several times faster than through Pyomo's operators."""
    return LinearExpression([MonomialTermExpression((float(c), variable)) for c, variable in terms if c])


def _factored(model: ConcreteModel, load: float) -> Any:
    return load * model.load_factor if load else 0.0
