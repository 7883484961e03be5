"""How much of each elastic limit a design uses. Many designs can be analysed at once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.plane_frame.response import Response
from hingeline.analysis.steel_frame.codes import clauses
from hingeline.analysis.steel_frame.members import Members
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.data.sections import Section

BUCKLED = 100.0
"""What stands among `ratios` for a frame that buckles."""


def tabulated(sections: Iterable[Section]) -> Array:
    """By property and section."""
    return np.array(list(sections), float).T


class Usage:
    """`table` is by property, then any axes of designs, then group. Results start with those axes."""

    def __init__(self, structure: Structure, table: Array) -> None:
        self.structure, self._given = structure, structure.case.parameters
        self.sections = Section(*table[..., structure.group_of])
        """By member."""

    @cached_property
    def first_order(self) -> Response:
        return self.structure.first_order(self.sections)

    @cached_property
    def response(self) -> Response:
        return self.structure.second_order(self.sections) if self._given["second_order"] else self.first_order

    @cached_property
    def members(self) -> Members:
        states = (..., self.structure.strength, slice(None), slice(None))
        return Members(
            self.structure, self.sections, self.response.tension[states], self.response.moment[states]
        )

    @cached_property
    def clauses(self) -> dict[str, Array]:
        """Each by strength state and member."""
        return clauses(self.members, self.structure.case) if len(self.structure.strength) else {}

    @cached_property
    def strength(self) -> Array:
        """By strength state and member; empty without a code."""
        if not self.clauses:
            return np.zeros((*self.sections.area.shape[:-1], 0, len(self.structure.members)))
        return np.maximum.reduce(list(self.clauses.values()))

    @cached_property
    def drift(self) -> Array:
        """By service state and column: how far the top moves to the right of the foot, over the length."""
        frame, columns = self.structure.skeleton, self.structure.is_column
        moved = self.response.displacements[..., self.structure.service, :, 0:1][..., frame.ends[columns], 0]
        return (moved[..., 1] - moved[..., 0]) * (np.sign(frame.sin) / frame.length)[columns]

    @cached_property
    def drift_ratios(self) -> Array:
        limit = self._given["drift_limit"]
        return self.drift / limit if limit else self.drift[..., :0]

    @cached_property
    def displacement_ratios(self) -> Array:
        """By service state and limit, with the sign of the displacement."""
        moved = self.response.displacements[..., self.structure.service, :, :]
        node, direction = np.divmod(self.structure.watched, 3)
        return moved[..., node, direction] / list(self.structure.limited.values())

    def ratios(self) -> Array:
        """Every elastic utilisation on one last axis, with the two directions of a movement apart."""
        moves = self.drift_ratios, self.displacement_ratios
        parts = [self.strength, *moves, *(-part for part in moves)]
        if self.response.buckled is not None:
            parts.append(BUCKLED * self.response.buckled[..., None])
        return np.concatenate([p.reshape(*p.shape[:-2], p.shape[-2] * p.shape[-1]) for p in parts], axis=-1)
