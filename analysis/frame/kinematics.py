"""How a frame of rigid members can move, and the work that its loads do when it does.

Each member is followed from its start node. A hinge turns, or stretches, the part beyond it.
Lengths are in units of the frame's typical length, and forces in units of the load case's largest.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hingeline.data.structures.plane_frame import DIRECTIONS, PlaneFrame

Array = NDArray[np.float64]

STRETCH, OFFSET, TURN = range(3)
"""A member's three rows: how far its end moves along it, across it, and turns, relative to its start."""


class Freedom(NamedTuple):
    """A node's displacement or rotation, or the turning of a member's pinned end."""

    name: str
    direction: str


@dataclass
class Linkage:
    """The sparse matrix from freedoms to each member's three deformations, which hinges must supply."""

    freedoms: dict[Freedom, int]
    rows: list[int]
    columns: list[int]
    values: list[float]


def linkage(frame: PlaneFrame) -> Linkage:
    found = Linkage({}, [], [], [])
    unit = frame.typical_length
    for index, member in enumerate(frame.members.values()):
        cos, sin = member.cos, member.sin
        start_turn = Freedom(member.name, "start pin") if member.pinned_start else Freedom(member.start, "rz")
        end_turn = Freedom(member.name, "end pin") if member.pinned_end else Freedom(member.end, "rz")
        entries = [
            (OFFSET, start_turn, -member.length / unit),
            (TURN, start_turn, -1.0),
            (TURN, end_turn, 1.0),
        ]
        for node, sign in ((member.start, -1.0), (member.end, 1.0)):
            x, y = Freedom(node, "x"), Freedom(node, "y")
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
    """The members, cut at their point loads. Arrays have an entry for each stretch.

    A unit turn at a distance r from the member's end lets the loads beyond it do work
    `turning @ (1, r, r²)`, and a unit extension lets them do `pulling @ (1, r)`.
    """

    member: NDArray[np.intp]
    far: Array
    near: Array
    """`far` and `near` are the stretch's limits, measured back from the member's end."""
    turning: Array
    pulling: Array


def load_work(frame: PlaneFrame, load_case: str, links: Linkage) -> tuple[Array, Stretches]:
    """The work of the loads for a unit of each freedom, and for a hinge anywhere."""
    loads = frame.load_cases[load_case]
    unit, force = frame.typical_length, frame.typical_force(load_case) or 1.0
    work = np.zeros(len(links.freedoms))

    def add(name: str, direction: str, amount: float) -> None:
        if (column := links.freedoms.get(Freedom(name, direction))) is not None:
            work[column] += amount

    for (node, direction), value in loads.nodal.items():
        add(node, direction, value / force / (unit if direction == DIRECTIONS[2] else 1.0))
    stretches = []
    for index, member in enumerate(frame.members.values()):
        length, cos, sin = member.length / unit, member.cos, member.sin
        qx, qy = (q * unit / force for q in loads.uniform.get(member.name, (0.0, 0.0)))
        along, across = qx * cos + qy * sin, qy * cos - qx * sin
        near = constant = slope = pull = 0.0
        total_x, total_y = qx * length, qy * length
        for point in reversed(loads.points.get(member.name, ())):
            far, fx, fy = length - point.position / unit, point.fx / force, point.fy / force
            stretches.append((index, far, near, constant, slope, across / 2, pull, along))
            constant += point.mz / force / unit - (fy * cos - fx * sin) * far
            slope += fy * cos - fx * sin
            pull += fx * cos + fy * sin
            near, total_x, total_y = far, total_x + fx, total_y + fy
        stretches.append((index, length, near, constant, slope, across / 2, pull, along))
        if member.name in loads.uniform or member.name in loads.points:
            add(member.start, "x", total_x)
            add(member.start, "y", total_y)
            pivot = (member.name, "start pin") if member.pinned_start else (member.start, "rz")
            add(*pivot, constant + slope * length + across / 2 * length**2)
    table = np.array(stretches)
    return work, Stretches(table[:, 0].astype(np.intp), table[:, 1], table[:, 2], table[:, 3:6], table[:, 6:])
