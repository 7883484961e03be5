"""A frame at collapse: its hinges, how it moves, and the forces in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hingeline.analysis.frame.kinematics import (
    Array,
    Freedom,
    Linkage,
    Stretches,
    crests,
    start_turn_of,
    values_at,
)
from hingeline.data.structures.plane_frame import Member, PlaneFrame

SPAN_POINTS = 13


class Hinge(NamedTuple):
    member: str
    position: float
    rotation: float
    """Sagging is positive: the fibre to the right, looking from start to end, opens."""
    extension: float
    flow: float
    """Dissipation per unit of capacity: the size of the rotation, in pure bending."""


class State(NamedTuple):
    """The solution of a collapse analysis, in the terms of `kinematics`."""

    frame: PlaneFrame
    links: Linkage
    stretches: Stretches
    moves: Array
    moment: Array
    tension: Array


@dataclass
class Collapse:
    """The factor on one load case at collapse, which is infinite if no mechanism lets the loads do work."""

    factor: float
    hinges: list[Hinge]
    """Scaled so that the largest flow is 1."""
    work: float
    """Of the unfactored loads, over that motion."""
    state: State | None = None

    def forces(self) -> Iterator[tuple[str, float, float, float]]:
        """Member, position, moment and tension. Outside the mechanism this is one equilibrium of many."""
        if self.state is None:
            return
        frame, _, stretches, _, moment, tension = self.state
        members, unit = list(frame.members.values()), frame.typical_length
        for k in np.lexsort((-stretches.near, stretches.member)):
            member, places = (
                members[stretches.member[k]],
                _stations(stretches.length[k], moment[k], tension[k]),
            )
            found = (
                (stretches.near[k] + places) * unit,
                values_at(moment[k], places),
                values_at(tension[k], places),
            )
            for back, *forces in zip(*(column.tolist() for column in found), strict=True):
                yield (member.name, on_member(member, back), forces[0], forces[1])

    def peak_tensions(self) -> Array:
        """Each member's greatest axial force, of either sign, at the ends of its stretches."""
        assert self.state is not None
        stretches, tension = self.state.stretches, self.state.tension
        peaks = np.zeros(len(self.state.frame.members))
        ends = np.maximum(np.abs(tension[:, 0]), np.abs(values_at(tension, stretches.length)))
        np.maximum.at(peaks, stretches.member, ends)
        return peaks

    def motion(self) -> Iterator[tuple[str, float, float, float]]:
        """Member, position and movement along x and y, at each end and hinge. Between them it is straight."""
        if self.state is None:
            return
        hinges = defaultdict(list)
        for hinge in sorted(self.hinges):
            hinges[hinge.member].append(hinge)
        for name, member in self.state.frame.members.items():
            for position, along, across in _followed(self.state, member, hinges[name]):
                yield (name, position, *member.to_global(along, across))

    def work_of_weight(self) -> dict[str, float]:
        """By group, the work that a unit of weight per length would do over this motion."""
        work: dict[str, float] = defaultdict(float)
        before = ("", 0.0, 0.0)
        for name, position, _, rise in self.motion():
            if self.state and name == before[0]:
                work[self.state.frame.members[name].group] -= (position - before[1]) * (rise + before[2]) / 2
            before = (name, position, rise)
        return dict(work)


def on_member(member: Member, back: float) -> float:
    """The position that lies so far back from the member's end, with none of the round-off at its start."""
    position = member.length - float(back)
    return position if position > 1e-12 * member.length else 0.0


def _stations(length: float, moment: Array, tension: Array) -> Array:
    """The ends of a straight diagram; points along a curved one, with its peaks. The far end is first."""
    if not (moment[2:].any() or tension[2]):
        return np.array([length, 0.0])
    peaks = crests(np.array([moment, -moment, tension, -tension]))
    return np.unique(np.r_[np.linspace(0, length, SPAN_POINTS), peaks[(peaks > 0) & (peaks < length)]])[::-1]


def _followed(state: State, member: Member, hinges: Sequence[Hinge]) -> Iterator[tuple[float, float, float]]:
    """Position, and movement along and across. A hinge that stretches has a point on either side."""

    def move(freedom: Freedom) -> float:
        column = state.links.freedoms.get(freedom)
        return 0.0 if column is None else float(state.moves[column])

    start: Sequence[float] = [move(Freedom(member.start, axis)) * state.frame.typical_length for axis in "xy"]
    if support := state.frame.supports.get(member.start):
        start = support.to_global(start)
    (along, across), slope, position = member.to_own(*start), move(start_turn_of(member)), 0.0
    yield position, along, across
    for hinge in [*hinges, Hinge(member.name, member.length, 0.0, 0.0, 0.0)]:
        if hinge.position > position:
            position, across = hinge.position, across + slope * (hinge.position - position)
            yield position, along, across
        along, slope = along + hinge.extension, slope + hinge.rotation
        if hinge.extension:
            yield position, along, across
