"""The members of a plane frame, the loads on them, and the sum of such loads by factors."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from hingeline.data.case import Case
    from hingeline.data.validation import Row

DIRECTIONS = ("x", "y", "rz")
TOUCHING = 1e-9
"""Two places on a member are one, if they are closer than this share of its length."""


class Member(NamedTuple):
    """Its own axes are *along*, from start to end, and *across*, a quarter turn anticlockwise from that."""

    name: str
    start: str
    end: str
    group: str
    length: float
    cos: float
    sin: float
    pinned_start: bool
    pinned_end: bool

    def to_own(self, x: float, y: float) -> tuple[float, float]:
        return self.cos * x + self.sin * y, self.cos * y - self.sin * x

    def to_global(self, along: float, across: float) -> tuple[float, float]:
        return self.cos * along - self.sin * across, self.sin * along + self.cos * across


class PointLoad(NamedTuple):
    position: float
    fx: float
    fy: float
    mz: float


class Segment(NamedTuple):
    """A load that varies linearly between two distances from a member's start, in the member's own axes."""

    start: float
    end: float
    along: tuple[float, float]
    across: tuple[float, float]
    """Force per length of the member, at `start` and at `end`."""

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def resultant(self) -> tuple[float, float]:
        """The total force along and across."""
        return sum(self.along) / 2 * self.length, sum(self.across) / 2 * self.length

    @property
    def size(self) -> float:
        """A force that measures it, even if its two ends cancel."""
        return sum(map(math.hypot, self.along, self.across)) / 2 * self.length

    def at(self, position: float) -> tuple[float, float]:
        """The intensity along and across, at a distance from the member's start."""
        share, (p0, p1), (q0, q1) = (position - self.start) / self.length, self.along, self.across
        return p0 + share * (p1 - p0), q0 + share * (q1 - q0)

    def times(self, factor: float) -> Segment:
        (p0, p1), (q0, q1) = self.along, self.across
        return Segment(self.start, self.end, (factor * p0, factor * p1), (factor * q0, factor * q1))


@dataclass
class LoadCase:
    """Loads, summed where they share a place."""

    nodal: dict[tuple[str, str], float] = field(default_factory=dict)
    """By node and global direction."""
    points: dict[str, list[PointLoad]] = field(default_factory=dict)
    """In global axes, strictly inside their member, in order along it."""
    spread: dict[str, list[Segment]] = field(default_factory=dict)
    """In order along their member. They do not overlap, and a stretch between two is unloaded."""


def combine(parts: Iterable[tuple[float, LoadCase]]) -> LoadCase:
    """The sum of load cases, each times its factor."""
    total = LoadCase()
    for factor, loads in parts:
        for place, value in loads.nodal.items():
            total.nodal[place] = total.nodal.get(place, 0.0) + factor * value
        for name, points in loads.points.items():
            scaled = (PointLoad(p.position, factor * p.fx, factor * p.fy, factor * p.mz) for p in points)
            total.points.setdefault(name, []).extend(scaled)
        for name, segments in loads.spread.items():
            total.spread.setdefault(name, []).extend(segment.times(factor) for segment in segments)
    return _summed(total)


def read_members(case: Case) -> dict[str, Member]:
    nodes, members = {row.node: (row.x, row.y) for row in case.rows("nodes")}, {}
    for row in case.rows("members"):
        (x0, y0), (x1, y1) = nodes[row.start], nodes[row.end]
        length, release = math.hypot(x1 - x0, y1 - y0), getattr(row, "release", None)
        axis = ((x1 - x0) / length, (y1 - y0) / length)
        pins = (release in ("start", "both"), release in ("end", "both"))
        members[row.member] = Member(row.member, row.start, row.end, row.group, length, *axis, *pins)
    return members


def read_load_cases(case: Case, members: Mapping[str, Member]) -> dict[str, LoadCase]:
    found: dict[str, LoadCase] = defaultdict(LoadCase)
    for row in case.rows_if_any("loads"):
        _on_node(found[row.case], row.node, row)
    for row in case.rows_if_any("member_loads"):
        found[row.case].spread.setdefault(row.member, []).append(segment_of(row, members[row.member]))
    for row in sorted(case.rows_if_any("point_loads"), key=lambda row: row.position):
        loads, member = found[row.case], members[row.member]
        share = row.position / member.length
        if TOUCHING < share < 1 - TOUCHING:
            loads.points.setdefault(row.member, []).append(PointLoad(row.position, row.fx, row.fy, row.mz))
        else:
            _on_node(loads, member.start if share <= TOUCHING else member.end, row)
    return {name: _summed(loads) for name, loads in found.items()}


def _on_node(loads: LoadCase, node: str, row: Row) -> None:
    for direction, value in zip(DIRECTIONS, (row.fx, row.fy, row.mz), strict=True):
        if value:
            loads.nodal[node, direction] = loads.nodal.get((node, direction), 0.0) + value


def segment_of(row: Row, member: Member) -> Segment:
    """A row of `member_loads`."""
    cells = {name: cell for name, cell in vars(row).items() if cell is not None}
    ends = [(row.qx, row.qy), (cells.get("qx_end", row.qx), cells.get("qy_end", row.qy))]
    if cells.get("axes") == "projected":
        ends = [(qx * abs(member.sin), qy * abs(member.cos)) for qx, qy in ends]
    (p0, q0), (p1, q1) = ends if cells.get("axes") == "local" else (member.to_own(*q) for q in ends)
    start, end, touching = cells.get("from", 0.0), cells.get("to", math.inf), TOUCHING * member.length
    end = member.length if end >= member.length - touching else end
    return Segment(0.0 if start <= touching else start, end, (p0, p1), (q0, q1))


def _summed(loads: LoadCase) -> LoadCase:
    loads.points = {name: _sum_points(points) for name, points in loads.points.items()}
    loads.spread = {name: _sum_segments(segments) for name, segments in loads.spread.items()}
    return loads


def _sum_points(points: list[PointLoad]) -> list[PointLoad]:
    summed: list[PointLoad] = []
    for load in sorted(points, key=lambda load: load.position):
        if summed and load.position - summed[-1].position <= TOUCHING * load.position:
            last = summed[-1]
            summed[-1] = PointLoad(last.position, last.fx + load.fx, last.fy + load.fy, last.mz + load.mz)
        else:
            summed.append(load)
    return summed


def _sum_segments(segments: list[Segment]) -> list[Segment]:
    if len(segments) == 1:
        return segments
    places = sorted({place for segment in segments for place in (segment.start, segment.end)})
    touching = TOUCHING * places[-1]
    cuts = [places[0], *(place for before, place in pairwise(places) if place - before > touching)]
    cuts[-1] = places[-1]
    covering: dict[int, list[Segment]] = defaultdict(list)
    for segment in segments:
        first, last = (bisect_right(cuts, place + touching) - 1 for place in (segment.start, segment.end))
        for piece in range(first, last):
            covering[piece].append(segment)
    return [_piece(cuts[piece], cuts[piece + 1], covering[piece]) for piece in sorted(covering)]


def _piece(start: float, end: float, covering: list[Segment]) -> Segment:
    (p0, q0), (p1, q1) = (
        map(sum, zip(*(segment.at(place) for segment in covering), strict=True)) for place in (start, end)
    )
    return Segment(start, end, (p0, p1), (q0, q1))
