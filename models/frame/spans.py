"""A member's own loads, carried as if it were simply supported and held axially at its end."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hingeline.data.structures.frame_loads import TOUCHING
from hingeline.data.structures.plane_frame import LoadCase, Member

Cubic = tuple[float, ...]
"""Four coefficients, the constant first."""

NIL: Cubic = (0.0, 0.0, 0.0, 0.0)


class Piece(NamedTuple):
    """Part of a member in which no load acts at a point, begins or ends.

    Its free moment (sagging positive) and compression are polynomials in the distance from its own start.
    """

    start: float
    end: float
    moment: Cubic
    compression: Cubic
    continues: bool
    """Whether it starts with the moment and compression at which the piece before it ends."""


class Span(NamedTuple):
    reactions: tuple[tuple[float, float], ...]
    """The forces on the member's start and on its end, each along it and across it."""
    pieces: list[Piece]


def free_span(member: Member, loads: LoadCase) -> Span:
    """The reactions and the diagrams of a member under its own loads alone."""
    length, spread = member.length, loads.spread.get(member.name, ())
    points = {p.position: (*member.to_own(p.fx, p.fy), p.mz) for p in loads.points.get(member.name, ())}
    if not (spread or points):
        return Span(((0.0, 0.0), (0.0, 0.0)), [Piece(0.0, length, NIL, NIL, False)])
    about_end = sum(couple - across * (length - at) for at, (_, across, couple) in points.items())
    for load in spread:
        about_end -= (
            load.resultant[1] * (length - load.end)
            + (2 * load.across[0] + load.across[1]) * load.length**2 / 6
        )
    start_shear = about_end / length

    pieces, moment, shear, thrust = [], 0.0, start_shear, 0.0
    edges = [place for load in spread for place in (load.start, load.end)]
    for start, end in pairwise(_cuts([0.0, *points, length], edges)):
        along, across, couple = points.get(start, (0.0, 0.0, 0.0))
        moment, shear, thrust = moment - couple, shear + across, thrust + along
        acting = [load for load in spread if load.start < (start + end) / 2 < load.end]
        (p0, q0), (p1, q1) = (acting[0].at(at) if acting else (0.0, 0.0) for at in (start, end))
        size = end - start
        bending = (moment, shear, q0 / 2, (q1 - q0) / size / 6)
        compression = (thrust, p0, (p1 - p0) / size / 2, 0.0)
        pieces.append(Piece(start, end, bending, compression, start > 0 and not (along or couple)))
        moment, thrust, shear = (
            value_at(bending, size),
            value_at(compression, size),
            shear + (q0 + q1) / 2 * size,
        )
    return Span(((0.0, start_shear), (-thrust, -shear)), pieces)


def value_at(cubic: Cubic, distance: float) -> float:
    return cubic[0] + (cubic[1] + (cubic[2] + cubic[3] * distance) * distance) * distance


def shifted(cubic: Cubic, by: float) -> Cubic:
    """The same curve, with distances measured from `by` further on."""
    _, c1, c2, c3 = cubic
    return value_at(cubic, by), c1 + (2 * c2 + 3 * c3 * by) * by, c2 + 3 * c3 * by, c3


def added(a: float, first: Cubic, b: float, second: Cubic) -> Cubic:
    """a · first + b · second."""
    return tuple([a * one + b * other for one, other in zip(first, second, strict=True)])


def summit(cubic: Cubic) -> float:
    """Where the slope falls through zero; NaN if it never does."""
    c, b, a = cubic[1], 2 * cubic[2], 3 * cubic[3]
    if (square := b * b - 4 * a * c) <= 0:
        return math.nan
    if b <= 0:
        return 2 * c / (math.sqrt(square) - b)
    return -(b + math.sqrt(square)) / (2 * a) if a else math.nan


def _cuts(certain: list[float], edges: Sequence[float]) -> list[float]:
    """In order, the `certain` places, of which the last is the member's end, and the edges clear of them."""
    touching = TOUCHING * certain[-1]
    for edge in edges:
        if min(abs(edge - place) for place in certain) > touching:
            certain.append(edge)
    return sorted(certain)
