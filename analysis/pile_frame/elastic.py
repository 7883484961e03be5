"""First-order elastic analysis of a frame on piles, by the stiffness method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hingeline.analysis.pile_frame.pile import LongPiles
from hingeline.analysis.pile_frame.sections import Section
from hingeline.analysis.plane_frame import response
from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.stiffness import Stiffness
from hingeline.analysis.stability import Array
from hingeline.data.faults import CaseError, Fault
from hingeline.data.structures.pile_frame import PileFrame
from hingeline.data.structures.plane_frame import DIRECTIONS


class Structure:
    """What does not depend on the sizes. Each pile is a footing, whose stiffness comes with the design."""

    def __init__(self, frame: PileFrame) -> None:
        self.frame, self.skeleton = frame, Skeleton.of(frame.plane, footings=list(frame.piles))
        self.length = self.skeleton.length
        self._require_stability()
        self.loading = Loading.of(self.skeleton, frame.plane, list(frame.gravity.values()))
        self.factors = np.array(
            [[each.get(name, 0.0) for name in frame.load_cases] for each in frame.factors.values()]
        )
        """By load state and load case."""

    def _require_stability(self) -> None:
        frame, loose = self.frame, self.frame.hinges
        for name, loads in frame.load_cases.items():
            for node, direction in (place for place, load in loads.nodal.items() if load):
                if direction == "rz" and node in loose and (node, "rz") not in frame.held:
                    raise CaseError(
                        f"load case '{name}' puts a moment on node '{node}', to which nothing is rigidly "
                        "joined. Remove the moment or a release."
                    )
        if moving := self.skeleton.loose():
            message = (
                f"the frame is a mechanism: node '{list(frame.nodes)[moving[0]]}' can move in "
                f"{DIRECTIONS[moving[1]]} and strain nothing. "
                "Add a pile, a support or a member, or remove a release."
            )
            raise CaseError(Fault(message))

    def respond(self, sections: Mapping[str, Section]) -> Response:
        """To each load case, by one factorisation."""
        frame = self.frame
        used = [sections[member.group] for member in frame.members.values()]
        area, inertia = np.array([(s.area, s.inertia) for s in used]).reshape(-1, 2).T
        piles, springs = _pile_stiffness(frame, sections)
        rigidities = frame.rules.modulus * area, frame.rules.modulus * inertia
        weight = (frame.rules.unit_weight or 0.0) * area
        found = Stiffness(self.skeleton, *rigidities, springs).under(self.loading, weight)
        return Response(self, found, piles, springs, rigidities)


@dataclass
class Response:
    """Displacements and forces. Arrays run over loadings, then nodes, members or piles, then points."""

    structure: Structure
    members: response.Response
    piles: LongPiles
    _springs: Array
    _rigidities: tuple[Array, Array]

    def by_state(self) -> Response:
        return replace(self, members=self.members.combined(self.structure.factors))

    @property
    def displacements(self) -> Array:
        return self.members.displacements

    @cached_property
    def head_forces(self) -> Array:
        """What the frame puts on each pile: fx, fy, mz."""
        return np.einsum(
            "pij,cpj->cpi", self._springs, self.displacements[:, self.structure.skeleton.footings]
        )

    @cached_property
    def head_motion(self) -> Array:
        return self.displacements[:, self.structure.skeleton.footings, ::2]

    @property
    def reactions(self) -> Array:
        """Of supports and their springs, without the piles."""
        found = self.members.reactions.copy()
        found[:, self.structure.skeleton.footings] += self.head_forces
        return found

    def pile_moment(self, depth: Array) -> Array:
        return self.piles.moment(self.head_motion, depth)

    def pile_shear(self, depth: Array) -> Array:
        return self.piles.shear(self.head_motion, depth)

    def stands(self, tension: Array) -> bool:
        """Whether the whole frame is elastically stable in its plane, with this tension in each member."""
        return bool(Stiffness(self.structure.skeleton, *self._rigidities, self._springs, tension).stable)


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
