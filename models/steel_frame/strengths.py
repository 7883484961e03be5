"""What AISC 360 allows each member, for each section that it may take. The formulas are the check's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hingeline.analysis.steel_frame import aisc
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.models.steel_frame.sections import offered

if TYPE_CHECKING:
    from hingeline.data import Case


class Strengths(NamedTuple):
    """Arrays by section."""

    tension: Any
    compression: Any
    """With the least buckling length that the member can have."""
    squash: Any
    """What is left of the squash load after local buckling, at that length."""
    shear: Any
    bending: Any
    lateral: Any
    """The limit on Mmax / Cb. It is None where Cb = 1, since `bending` then includes it."""


def member_strengths(case: Case) -> dict[str, Strengths]:
    structure, given, found = Structure(case), case.parameters, {}
    members = list(structure.frame.members.values())
    inertias = [offered(case, member.group).inertia for member in members]
    best_held = np.where(structure.is_column, list(map(np.min, inertias)), list(map(np.max, inertias)))
    lengths = structure.lengths.buckling(given["modulus"] * best_held, given["effective_length"])
    for number, member in enumerate(members):
        s, unbraced = offered(case, member.group), structure.unbraced[number] * member.length
        whole, reduced = aisc.compression_strengths(s, lengths[number], unbraced, given)
        squash = given["compression_factor"] * given["yield_stress"] * s.area * reduced / whole
        braced, lateral = aisc.bending_strengths(s, unbraced, given)
        bending = (braced, lateral) if structure.is_one_bay[number] else (np.minimum(braced, lateral), None)
        axial = aisc.tension_strength(s, given), reduced, squash
        found[member.name] = Strengths(*axial, aisc.shear_strength(s, given), *bending)
    return found
