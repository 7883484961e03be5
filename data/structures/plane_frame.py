"""A plastic-design case's tables, joined up for the models and the analyses. No mechanics here."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from hingeline.data.case import Case
from hingeline.data.validation import Row

DIRECTIONS = ("x", "y", "rz")
PURE_BENDING = (1.0, 0.0)


class Member(NamedTuple):
    name: str
    start: str
    end: str
    group: str
    length: float
    cos: float
    sin: float
    pinned_start: bool
    pinned_end: bool


class PointLoad(NamedTuple):
    position: float
    fx: float
    fy: float
    mz: float


@dataclass
class LoadCase:
    """Loads in global axes, summed where they share a place."""

    nodal: dict[tuple[str, str], float] = field(default_factory=dict)
    """By node and direction."""
    uniform: dict[str, tuple[float, float]] = field(default_factory=dict)
    points: dict[str, list[PointLoad]] = field(default_factory=dict)
    """Strictly inside their member, in order along it."""


@dataclass
class PlaneFrame:
    nodes: dict[str, tuple[float, float]]
    members: dict[str, Member]
    held: set[tuple[str, str]]
    load_cases: dict[str, LoadCase]
    yield_sides: dict[str, list[tuple[float, float]]]
    """By group, the coefficients of |moment| and of compression. The first is `PURE_BENDING`."""

    @property
    def typical_length(self) -> float:
        return sum(member.length for member in self.members.values()) / len(self.members)

    def typical_force(self, load_case: str) -> float:
        """The largest single load, counting a moment over the typical length."""
        loads, length = self.load_cases[load_case], self.typical_length
        sizes = [
            abs(v) / (length if at[1] == "rz" else 1) for at, v in loads.nodal.items() if at not in self.held
        ]
        sizes += [math.hypot(*q) * self.members[name].length for name, q in loads.uniform.items()]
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
    members = {}
    for row in case.rows("members"):
        (x0, y0), (x1, y1) = nodes[row.start], nodes[row.end]
        length = math.hypot(x1 - x0, y1 - y0)
        axis = ((x1 - x0) / length, (y1 - y0) / length)
        pins = (row.release in ("start", "both"), row.release in ("end", "both"))
        members[row.member] = Member(row.member, row.start, row.end, row.group, length, *axis, *pins)
    held = {(row.node, direction) for row in case.rows("supports") for direction in row.fixed}
    sides = {member.group: [PURE_BENDING] for member in members.values()}
    for row in _rows_if_any(case, "interaction"):
        sides[row.group].append((row.moment, row.axial))
    return PlaneFrame(nodes, members, held, _load_cases(case, members), sides)


def _rows_if_any(case: Case, table: str) -> tuple[Row, ...]:
    """For the tables that not every kind of frame has."""
    return case.rows(table) if any(known.name == table for known in case.schema.tables) else ()


def _load_cases(case: Case, members: dict[str, Member]) -> dict[str, LoadCase]:
    found: dict[str, LoadCase] = defaultdict(LoadCase)

    def on_node(loads: LoadCase, node: str, values: tuple[float, float, float]) -> None:
        for direction, value in zip(DIRECTIONS, values, strict=True):
            if value:
                loads.nodal[node, direction] = loads.nodal.get((node, direction), 0.0) + value

    for row in case.rows("loads"):
        on_node(found[row.case], row.node, (row.fx, row.fy, row.mz))
    for row in case.rows("member_loads"):
        qx, qy = found[row.case].uniform.get(row.member, (0.0, 0.0))
        found[row.case].uniform[row.member] = (qx + row.qx, qy + row.qy)
    for row in sorted(_rows_if_any(case, "point_loads"), key=lambda row: row.position):
        loads, member = found[row.case], members[row.member]
        touching = 1e-9 * member.length
        if not touching < row.position < member.length - touching:
            on_node(loads, member.start if row.position <= touching else member.end, (row.fx, row.fy, row.mz))
            continue
        points = loads.points.setdefault(row.member, [])
        load = PointLoad(row.position, row.fx, row.fy, row.mz)
        if points and row.position - points[-1].position <= touching:
            last = points.pop()
            load = PointLoad(last.position, last.fx + row.fx, last.fy + row.fy, last.mz + row.mz)
        points.append(load)
    return dict(found)
