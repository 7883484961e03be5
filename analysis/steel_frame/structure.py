"""All that a steel frame's analysis needs and that no choice of sections changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.response import Response
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.stiffness import Stiffness, second_order
from hingeline.analysis.steel_frame.lengths import Lengths
from hingeline.data import Case, CaseError
from hingeline.data.sections import Section
from hingeline.data.structures.load_states import LoadState, load_states
from hingeline.data.structures.plane_frame import DIRECTIONS, LoadCase, plane_frame
from hingeline.data.structures.steel_frame import displacement_limits, is_column, state_factors, steel_groups


class Structure:
    """A case under some of its load states; by default under all."""

    def __init__(self, case: Case, states: Sequence[LoadState] | None = None) -> None:
        self.case, self.frame, self.groups = case, plane_frame(case), steel_groups(case)
        self.states = list(load_states(case) if states is None else states)
        self.strength = np.flatnonzero([state.strength for state in self.states])
        self.service = np.flatnonzero([state.service for state in self.states])
        self.skeleton, self._cases = case.derived(_skeleton_and_loading)
        self.members, members = list(self.frame.members), self.frame.members.values()
        number = {name: index for index, name in enumerate(self.groups)}
        self.group_of = np.array([number[member.group] for member in members])
        self.is_column = np.array([is_column(member) for member in members])
        self.unbraced = np.array([self.groups[member.group].unbraced for member in members])

        self._factors = state_factors(case, self.states)
        self.loading = self._cases.combined(self._factors)
        self.limited = displacement_limits(case)
        node = {name: index for index, name in enumerate(self.frame.nodes)}
        self.watched = np.array([3 * node[n] + DIRECTIONS.index(way) for n, way in self.limited], int)

    @cached_property
    def lengths(self) -> Lengths:
        return Lengths(self.skeleton, self.is_column)

    @cached_property
    def is_one_bay(self) -> Any:
        """By member: whether it is restrained laterally at both ends, and nowhere between."""
        return (self.unbraced == 1) & ~self.lengths.overhangs

    def first_order(self, sections: Section) -> Response:
        """By load state. `sections` is by member. Where states outnumber load cases, they are superposed."""
        axial, bending, weight = self.sizes(sections)
        stiffness = Stiffness(self.skeleton, axial, bending)
        if len(self.states) <= len(self._cases.nodal):
            return stiffness.under(self.loading, weight)
        return stiffness.under(self._cases, weight).combined(self._factors)

    def second_order(self, sections: Section) -> Response:
        axial, bending, weight = self.sizes(sections)
        return second_order(self.skeleton, axial, bending, self.loading, weight)

    def sizes(self, sections: Section) -> tuple[Array, Array, Array]:
        """EA, EI, and the weight of a unit length that acts as a load."""
        modulus, unit_weight = self.case.parameters["modulus"], self.case.parameters["unit_weight"] or 0.0
        return modulus * sections.area, modulus * sections.inertia, unit_weight * sections.area


def _skeleton_and_loading(case: Case) -> tuple[Skeleton, Loading]:
    """The last load case is the frame's own weight. A node that no member reaches stays where it is."""
    frame = plane_frame(case)
    idle = frame.nodes.keys() - {node for m in frame.members.values() for node in (m.start, m.end)}
    sprung = {(node, way) for node, support in frame.supports.items() for way in support.springs}
    still = {(node, way) for node in idle for way in "xy"} - sprung
    skeleton = Skeleton.of(replace(frame, held=frame.held | still))
    cases = [*frame.load_cases.values(), LoadCase()]
    numbered = replace(frame, load_cases={str(number): loads for number, loads in enumerate(cases)})
    loading = Loading.of(skeleton, numbered, np.arange(len(cases)) == len(cases) - 1)
    nodes = list(frame.nodes)
    for load_case, node in np.argwhere(loading.nodal[..., 2] * skeleton.hinges)[:1]:
        message = (
            f"load case '{list(frame.load_cases)[load_case]}' puts a moment on node '{nodes[node]}', "
            "to which nothing is rigidly joined. Remove the moment or a release."
        )
        raise CaseError(case.fault(message, "loads"))
    if loose := skeleton.loose():
        message = (
            f"the frame is a mechanism: node '{nodes[loose[0]]}' can move in {DIRECTIONS[loose[1]]} "
            "and strain nothing. Add a support or a member, or remove a release."
        )
        raise CaseError(case.fault(message, "supports"))
    return skeleton, loading
