"""Buckling lengths in the plane of the frame.

A *run* is a straight member as it is built: one or more of the case's members, end to end, with nothing
between them that holds it. A node put in for a load or a limit thus changes no buckling length.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.plane_frame.response import applied
from hingeline.analysis.plane_frame.skeleton import Skeleton

PINNED_BASE, FIXED_BASE = 0.1, 1.0
"""The restraint, 1/G, that AISC's commentary takes for real bases."""
STRAIGHT = 0.9998
"""The cosine of the greatest kink within a run: about a degree, which allows for rounded coordinates."""


def sway_factor_squared(first: Any, second: Any) -> Any:
    """K² = (1.6 Ga Gb + 4 (Ga + Gb) + 7.5) / (Ga + Gb + 7.5), in terms of each end's restraint 1/G."""
    both = 7.5 * first * second
    return (1.6 + 4 * (first + second) + both) / (first + second + both)


class Lengths:
    """Arrays are by run, unless they say otherwise."""

    def __init__(self, skeleton: Skeleton, is_column: Any) -> None:
        self.skeleton, count = skeleton, len(skeleton.length)
        self.overhangs = _overhangs(skeleton)
        """By member: whether it is part of a cantilever, with nothing to hold its far end."""
        self.run_of, inner = _runs(skeleton, self.overhangs)
        self.parts = csr_array((skeleton.length, (self.run_of, np.arange(count))))
        self.length = self.parts.sum(axis=1)
        outer = np.argwhere(~inner)
        member, end = outer[np.argsort(self.run_of[outer[:, 0]], kind="stable")].T.reshape(2, -1, 2)
        self.ends, rigid = skeleton.ends[member, end], ~skeleton.pinned[member, end]
        self.is_column, self.is_cantilever = is_column[member[:, 0]], self.overhangs[member].any(axis=1)

        fixed, springs = skeleton.held[:, 2], skeleton.springs[:, 2]
        joined = np.bincount(self.ends[rigid], minlength=len(fixed)) + fixed + (springs > 0)
        turns_freely = ~rigid | (joined[self.ends] == 1)
        holding = np.where(turns_freely[:, ::-1], 0.5, 1.0) * (~self.is_column & ~self.is_cantilever)[:, None]
        self.columns_at, self.beams_at = (
            self._at_nodes(rigid * w) for w in (self.is_column[:, None], holding)
        )
        held = fixed | (springs > 0) | (self.beams_at.sum(axis=1) > 0)
        self.restrained = rigid & held[self.ends]
        self.sways = self.is_column & self.restrained.any(axis=1)
        """A column that neither end holds against turning leans on the others, and has K = 1."""
        clamped = rigid & fixed[self.ends]
        self.least = np.where(clamped, FIXED_BASE, PINNED_BASE * skeleton.supported[self.ends])
        self.most = np.where(clamped | (springs[self.ends] > 0), FIXED_BASE, np.inf)

    def _at_nodes(self, weights: Array) -> Any:
        runs = np.repeat(np.arange(len(self.length)), 2)
        return csr_array(
            (1.0 * weights.ravel(), (self.ends.ravel(), runs)), (len(self.skeleton.xy), len(weights))
        )

    def restraints(self, bending: Array) -> Array:
        """1/G at each end of each run, from EI by member: Σ EI/L of the beams over that of the columns."""
        stiffness = 1 / applied(self.parts, 1 / bending)
        beams = applied(self.beams_at, stiffness) + self.skeleton.springs[:, 2] / 6
        columns = np.maximum(applied(self.columns_at, stiffness), 1e-12 * stiffness.min())
        return np.clip((beams / columns)[..., self.ends] * self.restrained, self.least, self.most)

    def buckling(self, bending: Array, effective_length: str | float) -> Array:
        """K L by member. A beam has K = 1, or 2 if it is a cantilever."""
        factor: Any = np.where(self.is_cantilever & ~self.is_column, 2.0, 1.0)
        if isinstance(effective_length, str):
            ends = np.where(self.sways[:, None], self.restraints(bending), 1.0)
            factor = np.where(self.sways, np.sqrt(sway_factor_squared(ends[..., 0], ends[..., 1])), factor)
        else:
            factor = np.where(self.is_column, effective_length, factor)
        return (factor * self.length)[..., self.run_of]


def _meeting(skeleton: Skeleton) -> dict[int, list[tuple[int, int]]]:
    """By node, each member that ends there, and which of its ends."""
    found = defaultdict(list)
    for member, nodes in enumerate(skeleton.ends.tolist()):
        for end, node in enumerate(nodes):
            found[node].append((member, end))
    return found


def _overhangs(skeleton: Skeleton) -> Any:
    """Cut off members with a free end, again and again."""
    meeting, found = _meeting(skeleton), np.zeros(len(skeleton.length), bool)
    tips = list(meeting)
    while tips:
        node = tips.pop()
        left = [(member, end) for member, end in meeting[node] if not found[member]]
        if len(left) == 1 and not skeleton.supported[node]:
            found[left[0][0]] = True
            tips.append(int(skeleton.ends[left[0][0], 1 - left[0][1]]))
    return found


def _runs(skeleton: Skeleton, overhangs: Any) -> tuple[Any, Any]:
    """Each member's run, and by member and end, whether the run goes on there."""
    inner, links, count = np.zeros(skeleton.ends.shape, bool), [], len(skeleton.length)
    axis = np.column_stack([skeleton.cos, skeleton.sin])

    def in_line(first: tuple[int, int], second: tuple[int, int]) -> bool:
        facing = axis[first[0]] @ axis[second[0]] * (1 if first[1] != second[1] else -1)
        return facing > STRAIGHT and not (skeleton.pinned[first] or skeleton.pinned[second])

    for node, ends in _meeting(skeleton).items():
        main = [end for end in ends if not overhangs[end[0]]]
        if len(main) > 2 or skeleton.supported[node]:
            continue
        among = main or ends[:8]
        pairs = ((a, b) for number, a in enumerate(among) for b in among[:number] if in_line(a, b))
        if pair := next(pairs, None):
            inner[pair[0]] = inner[pair[1]] = True
            links.append((pair[0][0], pair[1][0]))
    joined = csr_array((np.ones(len(links)), np.array(links, int).reshape(-1, 2).T), (count, count))
    return connected_components(joined, directed=False)[1], inner
