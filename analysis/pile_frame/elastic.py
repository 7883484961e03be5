"""First-order elastic analysis of a frame on piles, by the stiffness method."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from hingeline.analysis.pile_frame.pile import LongPiles
from hingeline.analysis.pile_frame.sections import Section
from hingeline.analysis.stability import Array, free_motion
from hingeline.data.faults import CaseError, Fault
from hingeline.data.structures.pile_frame import PileFrame
from hingeline.data.structures.plane_frame import DIRECTIONS

_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


class Structure:
    """What does not depend on the sizes. Each node has three freedoms, and each pinned end one more."""

    def __init__(self, frame: PileFrame) -> None:
        self.frame, members = frame, list(frame.members.values())
        first = {node: 3 * number for number, node in enumerate(frame.nodes)}
        self.places = [(node, direction) for node in frame.nodes for direction in DIRECTIONS]
        self.ends = np.array([(first[m.start], first[m.end]) for m in members], int).reshape(-1, 2)
        self.ends = (self.ends[:, :, None] + np.arange(3)).reshape(-1, 6)
        pinned = np.array([(m.pinned_start, m.pinned_end) for m in members], bool).reshape(-1, 2)
        self.ends[:, 2::3][pinned] = len(self.places) + np.arange(pinned.sum())
        self.heads = np.array([first[node] for node in frame.piles], int)[:, None] + np.arange(3)
        held = frame.held | {(node, "rz") for node in frame.hinges}
        self.free = np.array([place not in held for place in self.places] + [True] * pinned.sum())

        self.length, cos, sin = np.array([(m.length, m.cos, m.sin) for m in members]).reshape(-1, 3).T
        self.to_local = np.zeros((len(members), 6, 6))
        for at in (0, 3):
            self.to_local[:, at : at + 2, at : at + 2] = np.array([[cos, sin], [-sin, cos]]).transpose(
                2, 0, 1
            )
            self.to_local[:, at + 2, at + 2] = 1.0
        self._read_loads(first)
        self._require_stability()

    def _read_loads(self, first: Mapping[str, int]) -> None:
        frame, length, hinges = self.frame, self.length, self.frame.hinges
        number = {name: index for index, name in enumerate(frame.members)}
        self.loads = np.zeros((len(frame.load_cases), len(self.free)))
        spread = np.zeros((len(frame.load_cases), len(number), 2))
        for index, (name, loads) in enumerate(frame.load_cases.items()):
            for (node, direction), load in loads.nodal.items():
                self.loads[index, first[node] + DIRECTIONS.index(direction)] = load
                if load and direction == "rz" and node in hinges and (node, "rz") not in frame.held:
                    raise CaseError(
                        f"load case '{name}' puts a moment on node '{node}', to which nothing is rigidly "
                        "joined. Remove the moment or a release."
                    )
            for member, intensity in loads.uniform.items():
                spread[index, number[member]] = intensity
        self.along, self.across = np.einsum("mij,cmj->icm", self.to_local[:, :2, :2], spread)
        push, lift, turn = self.along * length / 2, self.across * length / 2, self.across * length**2 / 12
        self.clamped = -np.stack([push, lift, turn, push, lift, -turn], axis=-1)
        for nodal, forces in zip(self.loads, self.clamped, strict=True):
            np.subtract.at(nodal, self.ends, np.einsum("mji,mj->mi", self.to_local, forces))

    def _require_stability(self) -> None:
        moving = self.free.copy()
        moving[self.heads] = False
        if not moving.any():
            return
        chord = np.zeros((len(self.length), 3, 6))
        chord[:, 0, [0, 3]] = -1, 1
        chord[:, 1:, 1], chord[:, 1:, 4] = 1, -1
        strains = chord * (self.length.sum() / max(len(self.length), 1) / self.length)[:, None, None]
        strains[:, 1, 2] = strains[:, 2, 5] = 1
        strains = strains @ self.to_local
        rows, freedoms = np.broadcast_arrays(np.arange(3 * len(chord)).reshape(-1, 3, 1), self.ends[:, None])
        kept, columns = moving[freedoms], np.cumsum(moving) - 1
        shape = 3 * len(chord), int(moving.sum())
        trial = np.random.default_rng(0).normal(size=(shape[1], 1))
        entries = rows[kept].tolist(), columns[freedoms[kept]].tolist(), strains[kept].tolist()
        motion = np.zeros(len(moving))
        motion[moving] = np.abs(free_motion(*entries, shape, trial)[:, 0])
        if motion.any():
            sways = motion[: len(self.places)].reshape(-1, 3) * [1, 1, 1e-3]
            node, direction = self.places[int(sways.argmax())]
            message = (
                f"the frame is a mechanism: node '{node}' can move in {direction} and strain nothing. "
                "Add a pile, a support or a member, or remove a release."
            )
            raise CaseError(Fault(message))


class Response:
    """Displacements and forces. Arrays run over load cases, then nodes, members or piles, then points."""

    def __init__(self, structure: Structure, sections: Mapping[str, Section]) -> None:
        self.structure, frame = structure, structure.frame
        local = _member_stiffness(structure, sections)
        self.piles, springs = _pile_stiffness(frame, sections)
        count, free = len(structure.free), structure.free
        blocks = structure.to_local.transpose(0, 2, 1) @ local @ structure.to_local
        parts = [
            np.broadcast_arrays(values, at[:, :, None], at[:, None, :])
            for values, at in ((blocks, structure.ends), (springs, structure.heads))
        ]
        values, rows, columns = (np.append(*pair) for pair in zip(*parts, strict=True))
        stiffness = coo_array((values, (rows, columns)), shape=(count, count)).tocsc()
        moved = np.zeros_like(structure.loads)
        if free.any():
            moved[:, free] = splu(stiffness[free][:, free]).solve(structure.loads[:, free].T).T

        by_node = len(moved), -1, 3
        self.displacements = moved[:, : len(structure.places)].reshape(by_node)
        unbalanced = ((stiffness @ moved.T).T - structure.loads) * ~free
        self.reactions = unbalanced[:, : len(structure.places)].reshape(by_node)
        elastic = np.einsum("mij,cmj->cmi", local @ structure.to_local, moved[:, structure.ends])
        self._start = (elastic + structure.clamped)[..., :3, None]
        self.head_forces = np.einsum("pij,cpj->cpi", springs, moved[:, structure.heads])
        """What the frame puts on each pile: fx, fy, mz."""
        self.head_motion = moved[:, structure.heads[:, ::2]]

    def tension(self, position: Array) -> Array:
        return -self._start[:, :, 0] - self.structure.along[..., None] * position

    def shear(self, position: Array) -> Array:
        return self._start[:, :, 1] + self.structure.across[..., None] * position

    def moment(self, position: Array) -> Array:
        """Positive where it stretches the right side, looking from the member's start to its end."""
        return position * (self._start[:, :, 1] + self.shear(position)) / 2 - self._start[:, :, 2]

    def pile_moment(self, depth: Array) -> Array:
        return self.piles.moment(self.head_motion, depth)

    def pile_shear(self, depth: Array) -> Array:
        return self.piles.shear(self.head_motion, depth)


def _member_stiffness(structure: Structure, sections: Mapping[str, Section]) -> Array:
    frame, length = structure.frame, structure.length[:, None, None]
    used = [sections[member.group] for member in frame.members.values()]
    area, inertia = np.array([(s.area, s.inertia) for s in used]).reshape(-1, 2).T[:, :, None, None]
    local = np.zeros((len(used), 6, 6))
    local[:, ::3, ::3] = area / length * np.array([[1, -1], [-1, 1]])
    lateral, turns = np.array([1, 2, 4, 5]), np.array([0, 1, 0, 1])
    local[:, lateral[:, None], lateral] = inertia * _BENDING * length ** (turns[:, None] + turns - 3.0)
    return frame.rules.modulus * local


def _pile_stiffness(frame: PileFrame, sections: Mapping[str, Section]) -> tuple[LongPiles, Array]:
    modulus, used = frame.rules.modulus, [(pile, sections[pile.group]) for pile in frame.piles.values()]
    piles = LongPiles(
        np.array([modulus * section.inertia for _, section in used]),
        np.array([pile.subgrade_modulus * section.depth for pile, section in used]),
    )
    springs = np.zeros((len(used), 3, 3))
    springs[:, ::2, ::2] = piles.head_stiffness
    springs[:, 1, 1] = [pile.axial_stiffness_factor * modulus * s.area / pile.length for pile, s in used]
    return piles, springs
