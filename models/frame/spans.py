"""A member's own loads, carried as if it were simply supported and held axially at its end."""

from __future__ import annotations

from typing import NamedTuple

from hingeline.data.structures.plane_frame import LoadCase, Member


class Segment(NamedTuple):
    """Part of a member between point loads, with free moment and compression as polynomials in position."""

    start: float
    end: float
    moment: tuple[float, float, float]
    compression: tuple[float, float]
    continues: bool
    """Whether it starts with the moment and compression at which the segment before it ends."""


class Span(NamedTuple):
    """Reactions are in the member's axes: x from start to end, y a quarter turn anticlockwise from it."""

    start_shear: float
    end_shear: float
    end_thrust: float
    segments: list[Segment]


def free_span(member: Member, loads: LoadCase) -> Span:
    def local(x: float, y: float) -> tuple[float, float]:
        return x * member.cos + y * member.sin, y * member.cos - x * member.sin

    length = member.length
    along, across = local(*loads.uniform.get(member.name, (0.0, 0.0)))
    points = [(p.position, *local(p.fx, p.fy), p.mz) for p in loads.points.get(member.name, ())]
    start_shear = (
        -across * length / 2 + sum(couple - fy * (length - at) for at, _, fy, couple in points) / length
    )

    segments = []
    start, offset, shear, thrust = 0.0, 0.0, start_shear, 0.0
    continues = False
    for at, fx, fy, couple in [*points, (length, 0.0, 0.0, 0.0)]:
        segments.append(Segment(start, at, (offset, shear, across / 2), (thrust, along), continues))
        continues = not (fx or couple)
        start, offset, shear, thrust = at, offset - fy * at - couple, shear + fy, thrust + fx
    return Span(start_shear, -shear - across * length, -thrust - along * length, segments)
