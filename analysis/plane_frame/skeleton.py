"""A frame's freedoms and how they strain it: everything that no size changes.

A member has four strains: its extension; its `bow`, the end's rotation less the start's; its `wave`, three
times the sum of its end rotations from the chord; and the chord's own rotation, which only axial force
resists. Each has its own stiffness and none is coupled to another, so K = Bᵀ diag(k) B.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, vstack

from hingeline.analysis.plane_frame.assembly import Assembly
from hingeline.analysis.plane_frame.curves import Array, Indices
from hingeline.analysis.stability import free_motion
from hingeline.data.structures.plane_frame import DIRECTIONS, PlaneFrame

STRAINS = 4


class Skeleton:
    """Nodes at `xy`, joined by members whose `ends` are node numbers.

    `held` and `springs` are by node and direction (x, y, rz), in axes turned anticlockwise by the node's
    `angle`, in radians. `pinned` is by member and end. Nodes with the same label in `floors`, unless it is
    negative, move together in x. `footings` are nodes that get a 3 by 3 stiffness with each design.
    """

    def __init__(
        self,
        xy: ArrayLike,
        ends: ArrayLike,
        held: ArrayLike,
        *,
        pinned: ArrayLike = False,
        angle: ArrayLike = 0.0,
        springs: ArrayLike = 0.0,
        floors: ArrayLike = -1,
        footings: ArrayLike = (),
    ) -> None:
        self.xy: Array = np.asarray(xy, float).reshape(-1, 2)
        self.ends: Indices = np.asarray(ends, np.intp).reshape(-1, 2)
        self.footings: Indices = np.asarray(footings, np.intp)
        nodes = len(self.xy)
        self.held = np.broadcast_to(np.asarray(held, bool), (nodes, 3))
        self.pinned = np.broadcast_to(np.asarray(pinned, bool), self.ends.shape)
        self.springs: Array = np.broadcast_to(np.asarray(springs, float), (nodes, 3))
        chord = self.xy[self.ends[:, 1]] - self.xy[self.ends[:, 0]]
        self.length: Array = np.hypot(*chord.T)
        self.cos, self.sin = chord.T / self.length

        grounded = self.held | (self.springs > 0)
        grounded[self.footings] = True
        self.supported = grounded.any(axis=1)
        self.hinges = ~grounded[:, 2]
        """The nodes with no rotation of their own, since nothing is rigidly joined to them."""
        self.hinges[self.ends[~self.pinned]] = False

        self.places = 3 * nodes + int(self.pinned.sum())
        """Each node's movements in global axes, and then the rotation of each pinned end."""
        self.member_places: Indices = (3 * self.ends[:, :, None] + np.arange(3)).reshape(-1, 6)
        self.member_places[:, 2::3][self.pinned] = np.arange(3 * nodes, self.places)
        self.straining = self._straining()
        angles = np.broadcast_to(np.asarray(angle, float), nodes)
        turned = _rotations(np.cos(angles), np.sin(angles), self.places)
        self.expansion = turned @ self._choosing(np.broadcast_to(np.asarray(floors), nodes))
        """From the unknowns to the places."""
        self.resisting, self.reduction = csr_array(self.straining.T), csr_array(self.expansion.T)
        self.gathering = self._gathering()
        feet = (3 * self.footings[:, None] + np.arange(3)).ravel()
        self._ground = vstack(
            [csr_array(turned.T)[np.flatnonzero(self.springs)], eye_array(self.places, format="csr")[feet]]
        )

    @classmethod
    def of(cls, frame: PlaneFrame, footings: Iterable[str] = ()) -> Skeleton:
        """Nodes and members are numbered in the frame's order."""
        number, members = {node: index for index, node in enumerate(frame.nodes)}, frame.members.values()
        springs, angle = np.zeros((len(number), 3)), np.zeros(len(number))
        for node, support in frame.supports.items():
            springs[number[node]] = [support.springs.get(direction, 0.0) for direction in DIRECTIONS]
            angle[number[node]] = np.radians(support.angle)
        return cls(
            list(frame.nodes.values()),
            [(number[member.start], number[member.end]) for member in members],
            [[(node, direction) in frame.held for direction in DIRECTIONS] for node in number],
            pinned=np.reshape([(member.pinned_start, member.pinned_end) for member in members], (-1, 2)),
            angle=angle,
            springs=springs,
            footings=[number[node] for node in footings],
        )

    def _straining(self) -> Any:
        zero, one = np.zeros_like(self.cos), np.ones_like(self.cos)
        stretch = np.stack([-self.cos, -self.sin, zero, self.cos, self.sin, zero], axis=-1)
        chord = np.stack([self.sin, -self.cos, zero, -self.sin, self.cos, zero], -1) / self.length[:, None]
        bow = np.outer(one, [0, 0, -1, 0, 0, 1])
        values = np.stack([stretch, bow, 3 * (np.abs(bow) - 2 * chord), chord], axis=1)
        rows, columns = np.broadcast_arrays(
            np.arange(STRAINS * len(one)).reshape(-1, STRAINS, 1), self.member_places[:, None]
        )
        kept = values != 0
        return csr_array((values[kept], (rows[kept], columns[kept])), (STRAINS * len(one), self.places))

    def _gathering(self) -> Any:
        """From forces on the members' ends, in their own axes, to their sums at the places."""
        to_global = _rotations(np.repeat(self.cos, 2), np.repeat(self.sin, 2), self.member_places.size)
        at = self.member_places.ravel()
        return csr_array((np.ones(len(at)), (at, np.arange(len(at)))), (self.places, len(at))) @ to_global

    def _choosing(self, floors: Any) -> Any:
        owner, tied = np.arange(self.places), np.flatnonzero(floors >= 0)
        _, first, floor = np.unique(floors[tied], return_index=True, return_inverse=True)
        owner[3 * tied] = 3 * tied[first][floor]
        still = np.concatenate([np.flatnonzero(self.held), 3 * np.flatnonzero(self.hinges) + 2])
        moving = np.flatnonzero(~np.isin(owner, owner[still]))
        unknowns, column = np.unique(owner[moving], return_inverse=True)
        return csr_array((np.ones(len(moving)), (moving, column)), (self.places, len(unknowns)))

    @cached_property
    def assembly(self) -> Assembly:
        """Its stiffnesses are the members' strains', then the springs', then nine for each footing."""
        strains = csr_array(vstack([self.straining, self._ground]) @ self.expansion)
        alone = np.arange(strains.shape[0] - 3 * len(self.footings))
        feet = np.arange(len(alone), strains.shape[0]).reshape(-1, 3)
        left, right = np.repeat(feet, 3, axis=1), np.tile(feet, 3)
        return Assembly(strains, np.append(alone, left), np.append(alone, right))

    def loose(self) -> tuple[int, int] | None:
        """If the frame is a mechanism, the node that moves most in it and the direction."""
        if not self.expansion.shape[1]:
            return None
        typical = float(self.length.mean()) if len(self.length) else 1.0
        size = np.ones(self.places)
        size[: 3 * len(self.xy)] = np.tile([typical, typical, 1.0], len(self.xy))
        resisted = self.straining[np.flatnonzero(np.arange(self.straining.shape[0]) % STRAINS != 3)]
        rows = csr_array(vstack([resisted, self._ground]) @ diags_array(size))
        strains = coo_array(diags_array(rows.power(2).sum(axis=1) ** -0.5) @ rows @ self.expansion)
        trial = np.random.default_rng(0).normal(size=(strains.shape[1], 1))
        motion = free_motion(strains.row, strains.col, strains.data, strains.shape, trial)[:, 0]
        if not motion.any():
            return None
        moved = np.abs(self.expansion @ motion)[: 3 * len(self.xy)].reshape(-1, 3) * [1, 1, 1e-3]
        return divmod(int(np.round(moved / moved.max(), 6).argmax()), 3)


def _rotations(cos: Array, sin: Array, size: int) -> Any:
    """Turns each triple of x, y and rz anticlockwise. Anything after the triples stays as it is."""
    x, every, diagonal = 3 * np.arange(len(cos)), np.arange(size), np.ones(size)
    diagonal[x] = diagonal[x + 1] = cos
    rows, columns = np.concatenate([every, x + 1, x]), np.concatenate([every, x, x + 1])
    return csr_array((np.concatenate([diagonal, sin, -sin]), (rows, columns)), (size, size))
