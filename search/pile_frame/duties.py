"""What the first level of `two-level` asks of each section, given the forces in the current design."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data.structures.pile_frame import Pile, Plates
from hingeline.data.structures.plane_frame import Member
from hingeline.models.pile_frame.sections import properties, resisting_moment
from hingeline.models.pile_frame.suboptimisation import Duty, axial_stress

MOST_AXIAL = 0.98
"""A section too small for its group's axial force takes this share of its own strength instead."""
BINDS = 0.95
"""The utilisation from which a limit on shear or displacement has a say in the shape of a section."""


class _Demand(NamedTuple):
    """A group's most stressed place."""

    utilisation: float
    axial: float
    length: float


def duties_of(
    usage: Usage, trials: Mapping[str, Sequence[Plates]], settling: bool
) -> Iterator[tuple[str, Duty]]:
    """Each trial section's own RBM under its group's axial force, so that every duty can be met.

    The webs keep as much of their strength in shear as the current design uses. Where shear or a
    displacement binds, a section keeps only the share of its RBM that is used. For a displacement it keeps
    the trial's inertia too. For shear it does so once the rounds are `settling`, so that the curve passes
    through the current design.
    """
    frame, rules = usage.frame, usage.frame.rules
    shears = dict.fromkeys(frame.groups, 0.0)
    for member, used in zip(frame.members.values(), usage.shear.max(0), strict=True):
        shears[member.group] = max(shears[member.group], float(used))
    moved = [*usage.sway_limits(), *usage.pile_head_limits()]
    sways = any(limit.utilisation.max(initial=0.0) > BINDS for limit in moved)
    for name, demand in _demands(usage).items():
        group, shear = frame.groups[name], shears[name]
        stiff = sways or (settling and shear > BINDS)
        share = min(max(demand.utilisation, 0.01), 1.0) if sways or shear > BINDS else 1.0
        for trial in trials[name]:
            section, stress = properties(group, trial), axial_stress(group, trial, demand.length, rules)
            axial = min(demand.axial, MOST_AXIAL * share * stress * section.area)
            moment = share * resisting_moment(section, axial / share, stress, rules)
            force = min(shear, 1.0) * rules.allowable_shear * section.shear_area
            yield name, Duty(group, axial, moment, force, demand.length, trial, stiff * section.inertia)


def _demands(usage: Usage) -> dict[str, _Demand]:
    frame = usage.frame
    found = dict.fromkeys(frame.groups, _Demand(0.0, 0.0, 0.0))
    tensions = usage.worst_forces()[0]
    parts: list[Member | Pile] = [*frame.members.values(), *frame.piles.values()]
    used, forces = (
        np.hstack([usage.stress.value, usage.pile_stress]),
        np.hstack([tensions, abs(usage.thrust)]),
    )
    for index, (part, case) in enumerate(zip(parts, used.argmax(0), strict=True)):
        force = float(forces[case, index])
        demand = _Demand(float(used[case, index]), abs(force), part.length if force < 0 else 0.0)
        found[part.group] = max(found[part.group], demand)
    return found


def curve_point(duty: Duty, plates: Plates, rules: SimpleNamespace) -> dict[str, float]:
    """A section that the first level chose, as a row of a table."""
    section, stress = properties(duty.group, plates), axial_stress(duty.group, plates, duty.length, rules)
    return {
        "axial_force": duty.axial,
        "inertia": section.inertia,
        "resisting_moment": resisting_moment(section, duty.axial, stress, rules),
        "area": section.area,
        **dict(zip(duty.group.dimensions, plates, strict=True)),
    }
