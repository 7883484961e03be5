"""A plane frame's tables, joined up for the models and the analyses. No mechanics here."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hingeline.data.case import Case
from hingeline.data.structures.frame_loads import (
    DIRECTIONS,
    LoadCase,
    Member,
    PointLoad,
    Segment,
    combine,
    read_load_cases,
    read_members,
)
from hingeline.data.structures.load_states import LoadState, strength_states
from hingeline.data.structures.supports import Support, supports_of

__all__ = [
    "DIRECTIONS",
    "PURE_BENDING",
    "Group",
    "LoadCase",
    "Member",
    "PlaneFrame",
    "PointLoad",
    "Segment",
    "Support",
    "combine",
    "groups",
    "plane_frame",
    "strength_frame",
]

PURE_BENDING = (1.0, 0.0)


@dataclass
class PlaneFrame:
    nodes: dict[str, tuple[float, float]]
    members: dict[str, Member]
    held: set[tuple[str, str]]
    """Nodes and directions. At a turned support, the directions are its own."""
    load_cases: dict[str, LoadCase]
    yield_sides: dict[str, list[tuple[float, float]]]
    """By group, the coefficients of |moment| and of compression. The first is `PURE_BENDING`."""
    supports: dict[str, Support] = field(default_factory=dict)

    def combined(self, state: LoadState) -> LoadCase:
        """The given loads of a state, times their factors. The structure's own weight is not among them."""
        return combine((factor, self.load_cases[name]) for name, factor in state.factors.items())

    def under(self, states: Iterable[LoadState]) -> PlaneFrame:
        """This frame with these states in place of its load cases."""
        return replace(self, load_cases={state.name: self.combined(state) for state in states})

    def weight(self, per_length: Mapping[str, float]) -> LoadCase:
        """The load of members that weigh so much per length, by member."""
        loads = LoadCase()
        for name, weight in per_length.items():
            along, across = self.members[name].to_own(0.0, -weight)
            loads.spread[name] = [Segment(0.0, self.members[name].length, (along, along), (across, across))]
        return loads

    def in_support_axes(self, nodal: Mapping[tuple[str, str], float]) -> dict[tuple[str, str], float]:
        """Forces by node and global direction, with those at turned supports in the supports' own axes."""
        turned = dict(nodal)
        for node in dict.fromkeys(node for node, _ in nodal):
            if (support := self.supports.get(node)) and support.angle:
                own = support.to_own([nodal.get((node, direction), 0.0) for direction in DIRECTIONS])
                turned.update({(node, d): value for d, value in zip(DIRECTIONS, own, strict=True)})
        return turned

    @property
    def typical_length(self) -> float:
        return sum(member.length for member in self.members.values()) / len(self.members)

    def typical_force(self, load_case: str) -> float:
        """The largest single load, counting a moment over the typical length."""
        loads, length = self.load_cases[load_case], self.typical_length
        nodal = self.in_support_axes(loads.nodal)
        sizes = [abs(v) / (length if at[1] == "rz" else 1) for at, v in nodal.items() if at not in self.held]
        sizes += [sum(segment.size for segment in segments) for segments in loads.spread.values()]
        sizes += [math.hypot(p.fx, p.fy, p.mz / length) for points in loads.points.values() for p in points]
        return max(sizes, default=0.0)


class Group(NamedTuple):
    length: float
    min: float
    max: float
    cost: float

    @property
    def weight(self) -> float:
        """What the group's price per length is multiplied by."""
        return self.cost * self.length

    def allows(self, capacity: float) -> bool:
        return self.min <= capacity <= self.max


def plane_frame(case: Case) -> PlaneFrame:
    return case.derived(_plane_frame)


def strength_frame(case: Case) -> PlaneFrame:
    """The frame under its strength combinations, or else its load cases. For a kind without self-weight."""
    return case.derived(_strength_frame)


def _strength_frame(case: Case) -> PlaneFrame:
    return plane_frame(case).under(strength_states(case))


def groups(case: Case) -> dict[str, Group]:
    """Every group of a `frame` or `mechanisms` case, in the order of first mention."""
    return case.derived(_groups)


def _groups(case: Case) -> dict[str, Group]:
    given = {row.group: row for row in case.rows("groups")}
    lengths: dict[str, float] = defaultdict(float)
    if any(hasattr(row, "length") for row in given.values()):
        lengths.update({name: row.length for name, row in given.items()})
    else:
        for member in plane_frame(case).members.values():
            lengths[member.group] += member.length
    found = {name: Group(length, 0.0, math.inf, 1.0) for name, length in lengths.items()}
    for name, row in given.items():
        found[name] = Group(lengths[name], row.min, math.inf if row.max is None else row.max, row.cost)
    return found


def _plane_frame(case: Case) -> PlaneFrame:
    nodes = {row.node: (row.x, row.y) for row in case.rows("nodes")}
    members = read_members(case)
    supports = supports_of(case)
    held = {(node, direction) for node, support in supports.items() for direction in support.held}
    sides = {member.group: [PURE_BENDING] for member in members.values()}
    for row in case.rows_if_any("interaction"):
        sides[row.group].append((row.moment, row.axial))
    return PlaneFrame(nodes, members, held, read_load_cases(case, members), sides, supports)
