"""How a frame of rigid members can move, and the work that its loads do when it does.

Each member is followed from its start node. A hinge turns, or stretches, the part beyond it.
Lengths are in units of the frame's typical length, and forces in units of the load case's largest.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hingeline.data.structures.frame_loads import TOUCHING
from hingeline.data.structures.plane_frame import DIRECTIONS, LoadCase, Member, PlaneFrame

Array = NDArray[np.float64]

STRETCH, OFFSET, TURN = range(3)
"""A member's three rows: how far its end moves along it, across it, and turns, relative to its start."""


class Freedom(NamedTuple):
    """A node's displacement or rotation, in its support's axes, or the turning of a pinned end."""

    name: str
    direction: str


@dataclass
class Linkage:
    """The sparse matrix from freedoms to each member's three deformations, which hinges must supply."""

    freedoms: dict[Freedom, int]
    rows: list[int]
    columns: list[int]
    values: list[float]


def start_turn_of(member: Member) -> Freedom:
    return Freedom(member.name, "start pin") if member.pinned_start else Freedom(member.start, "rz")


def _as_held(frame: PlaneFrame, node: str, x: float, y: float) -> tuple[float, ...]:
    """A vector in the axes of a node's freedoms."""
    support = frame.supports.get(node)
    return support.to_own((x, y)) if support and support.angle else (x, y)


def linkage(frame: PlaneFrame) -> Linkage:
    found = Linkage({}, [], [], [])
    unit = frame.typical_length
    for index, member in enumerate(frame.members.values()):
        start_turn = start_turn_of(member)
        end_turn = Freedom(member.name, "end pin") if member.pinned_end else Freedom(member.end, "rz")
        entries = [
            (OFFSET, start_turn, -member.length / unit),
            (TURN, start_turn, -1.0),
            (TURN, end_turn, 1.0),
        ]
        for node, sign in ((member.start, -1.0), (member.end, 1.0)):
            x, y = Freedom(node, "x"), Freedom(node, "y")
            cos, sin = _as_held(frame, node, member.cos, member.sin)
            entries += [(STRETCH, x, sign * cos), (STRETCH, y, sign * sin)]
            entries += [(OFFSET, x, -sign * sin), (OFFSET, y, sign * cos)]
        for row, freedom, value in entries:
            if freedom not in frame.held:
                column = found.freedoms.setdefault(freedom, len(found.freedoms))
                if abs(value) > 1e-12:
                    found.rows.append(3 * index + row)
                    found.columns.append(column)
                    found.values.append(value)
    return found


@dataclass
class Stretches:
    """The members, cut wherever a load acts, begins or ends. Arrays have an entry for each stretch.

    A unit turn at a distance u back from a stretch's near end lets the loads beyond it do work
    `turning @ (1, u, u², u³)`, and a unit extension lets them do `pulling @ (1, u, u², u³)`.
    """

    member: NDArray[np.intp]
    near: Array
    """How far the stretch ends short of its member's end."""
    length: Array
    turning: Array
    pulling: Array


def load_work(frame: PlaneFrame, load_case: str, links: Linkage) -> tuple[Array, Stretches]:
    """The work of the loads for a unit of each freedom, and for a hinge anywhere."""
    loads = frame.load_cases[load_case]
    unit, force = frame.typical_length, frame.typical_force(load_case) or 1.0
    work = np.zeros(len(links.freedoms))

    def add(name: str, direction: str, amount: float) -> None:
        if (column := links.freedoms.get(Freedom(name, direction))) is not None:
            work[column] += amount / force / (1.0 if direction in DIRECTIONS[:2] else unit)

    for (node, direction), value in frame.in_support_axes(loads.nodal).items():
        add(node, direction, value)
    rows = []
    for index, member in enumerate(frame.members.values()):
        if member.name not in loads.spread and member.name not in loads.points:
            rows.append((index, 0.0, member.length, *[0.0] * 8))
            continue
        *stretches, (_, _, turn, across, _, _, along, _, _, _) = _back_from_the_end(member, loads)
        rows += [(index, *stretch) for stretch in stretches]
        x, y = _as_held(frame, member.start, *member.to_global(along, across))
        add(member.start, "x", x)
        add(member.start, "y", y)
        add(*start_turn_of(member), turn)
    table, powers = np.array(rows), unit ** np.arange(4) / force
    near, length = table[:, 1:3].T / unit
    turning, pulling = table[:, 3:7] * powers / unit, table[:, 7:] * powers
    return work, Stretches(table[:, 0].astype(np.intp), near, length, turning, pulling)


def _back_from_the_end(member: Member, loads: LoadCase) -> Iterator[tuple[float, ...]]:
    """Each stretch's `near`, `length`, `turning` and `pulling`. A last one of no length is at the start."""
    points = {point.position: point for point in loads.points.get(member.name, ())}
    spread = loads.spread.get(member.name, ())
    cuts = {0.0, member.length, *points}
    for place in (place for load in spread for place in (load.start, load.end)):
        if all(abs(place - cut) > TOUCHING * member.length for cut in cuts):
            cuts.add(place)
    turn = across = along = 0.0
    for near, far in pairwise(sorted(cuts, reverse=True)):
        if point := points.get(near):
            pull, push = member.to_own(point.fx, point.fy)
            turn, across, along = turn + point.mz, across + push, along + pull
        load = next((load for load in spread if load.start < (near + far) / 2 < load.end), None)
        (p0, q0), (p1, q1) = (load.at(near), load.at(far)) if load else ((0.0, 0.0), (0.0, 0.0))
        h = near - far
        turning, pulling = (turn, across, q0 / 2, (q1 - q0) / (6 * h)), (along, p0, (p1 - p0) / (2 * h), 0.0)
        yield (member.length - near, h, *turning, *pulling)
        turn += across * h + (2 * q0 + q1) * h**2 / 6
        across, along = across + (q0 + q1) * h / 2, along + (p0 + p1) * h / 2
    yield (member.length, 0.0, turn, across, 0.0, 0.0, along, 0.0, 0.0, 0.0)


def values_at(polynomials: Array, places: Array) -> Array:
    """Each row's cubic at its own place."""
    c0, c1, c2, c3 = polynomials.T
    return c0 + places * (c1 + places * (c2 + places * c3))


def crests(polynomials: Array) -> Array:
    """Where each row's cubic has its local maximum. NaN or infinite if it has none."""
    _, c1, c2, c3 = polynomials.T
    with np.errstate(invalid="ignore", divide="ignore"):
        root = np.sqrt(c2**2 - 3 * c1 * c3)
        return np.where(c2 <= 0, c1 / (root - c2), -(c2 + root) / (3 * c3))
