"""Whether a frame can move before any hinge forms."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hingeline.analysis.frame.kinematics import Array, Freedom, Linkage, linkage, load_work
from hingeline.analysis.stability import free_motion
from hingeline.data.structures.plane_frame import DIRECTIONS, PlaneFrame


class Looseness(NamedTuple):
    moving: list[Freedom]
    """The nodes' freedoms that move, the largest first."""
    load_case: str | None
    """A load case that sets it off. With None, the loads happen to leave it at rest."""


def loose_motions(frame: PlaneFrame) -> list[Looseness]:
    """The motion that each load case meets no resistance in, or else one that no load excites."""
    grounded = _grounded(frame)
    if len(grounded) == len(frame.nodes):
        return []
    found, links = [], linkage(frame)
    for name, loads in frame.load_cases.items():
        nodal, noise = frame.in_support_axes(loads.nodal), 1e-12 * frame.typical_force(name)
        loaded = [Freedom(*at) for at, value in nodal.items() if abs(value) > noise and at not in frame.held]
        if unattached := [freedom for freedom in loaded if freedom not in links.freedoms]:
            found.append(Looseness(unattached, name))
    if found or not links.freedoms:
        return found
    probes = [load_work(frame, name, links)[0] for name in frame.load_cases]
    probes.append(np.random.default_rng(0).standard_normal(len(links.freedoms)))
    shape = (3 * len(frame.members), len(links.freedoms))
    *excited, any_motion = free_motion(
        links.rows, links.columns, links.values, shape, np.column_stack(probes)
    ).T
    found = [
        Looseness(_moving(m, links), name)
        for name, m in zip(frame.load_cases, excited, strict=True)
        if m.any()
    ]
    return found or ([Looseness(_moving(any_motion, links), None)] if any_motion.any() else [])


def _moving(motion: Array, links: Linkage) -> list[Freedom]:
    size = dict(zip(links.freedoms, np.round(np.abs(motion) / np.abs(motion).max(), 6), strict=True))
    moving = [freedom for freedom in size if size[freedom] and freedom.direction in DIRECTIONS]
    return sorted(moving, key=lambda freedom: (freedom.direction == "rz", -size[freedom]))


def _grounded(frame: PlaneFrame) -> set[str]:
    """The nodes that unreleased members tie to a fixed support. If all are, no algebra is needed."""
    neighbours = defaultdict(list)
    for member in frame.members.values():
        if not (member.pinned_start or member.pinned_end):
            neighbours[member.start].append(member.end)
            neighbours[member.end].append(member.start)
    reached = {
        node for node in frame.nodes if all((node, direction) in frame.held for direction in DIRECTIONS)
    }
    frontier = list(reached)
    while frontier:
        new = set(neighbours[frontier.pop()]) - reached
        reached |= new
        frontier += new
    return reached
