"""What a code is told of the members."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from hingeline.analysis.plane_frame.curves import Array, Curve
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.data.sections import Section


class Members:
    """Every member under every strength combination, of one design or of many at once.

    Each attribute is an array whose last axis is the member, and all of them broadcast together. Forces
    are the greatest anywhere along the member, and are never negative.
    """

    def __init__(self, structure: Structure, sections: Section, tension: Curve, moment: Curve) -> None:
        self._structure, self._tension, self._moment = structure, tension, moment
        self.section = Section(*(values[..., None, :] for values in sections))
        self.length: Array = structure.skeleton.length
        self.is_column = structure.is_column
        self.unbraced_length: Array = structure.unbraced * self.length
        """Between lateral restraints."""
        self.is_one_bay = structure.is_one_bay

    @cached_property
    def buckling_length(self) -> Array:
        """In the plane of the frame: K L."""
        given = self._structure.case.parameters
        return self._structure.lengths.buckling(
            given["modulus"] * self.section.inertia, given["effective_length"]
        )

    @cached_property
    def compression(self) -> Array:
        return np.maximum(-self._axial[0], 0.0)

    @cached_property
    def tension(self) -> Array:
        return np.maximum(self._axial[1], 0.0)

    @cached_property
    def moment(self) -> Array:
        return _size(self._moment)

    @cached_property
    def shear(self) -> Array:
        return _size(self._moment.slope())

    @cached_property
    def stress(self) -> Array:
        """Axial and bending stress together, at the worst fibre of the worst section."""
        axial = self._tension.times(1 / self.section.area)
        bending = self._moment.times(1 / self.section.section_modulus)
        return np.maximum(_size(axial + bending), _size(axial - bending))

    def moment_at(self, share: float) -> Array:
        """At this share of the length from the start. Sagging is positive; at a jump, the larger side."""
        every, place = np.arange(len(self.length)), share * self.length
        after = self._moment.at(every, place)
        if len(self._moment.stretches.member) == len(every):
            return after
        before, after = (self._moment.at(every, place + side * self.length) for side in (-1e-9, 1e-9))
        return np.where(np.abs(before) > np.abs(after), before, after)

    @cached_property
    def _axial(self) -> tuple[Array, Array]:
        return self._tension.range()


def _size(curve: Curve) -> Array:
    low, high = curve.range()
    return np.maximum(-low, high)
