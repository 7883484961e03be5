"""What a plastic design chooses from and must carry: its sections, and its loads with their weight."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hingeline.data.case import Case
from hingeline.data.structures.load_states import has_self_weight, strength_states
from hingeline.data.structures.plane_frame import PlaneFrame, combine, strength_frame


class Listed(NamedTuple):
    """A section of a catalogue. Its cost and weight are those of a unit length."""

    capacity: float
    cost: float
    weight: float = 0.0


def has_family(case: Case) -> bool:
    return case.parameters.get("section_family") is not None


def catalogue(case: Case) -> dict[str, Listed]:
    """By name, the sections of the table, or the cheapest of a section family. Empty for a cost law."""
    return case.derived(_catalogue)


def cost_exponent(case: Case) -> float:
    """The power of the cost law. A catalogue's costs are linear in the choice of sections."""
    return 1.0 if has_family(case) or case.rows("catalogue") else case.parameters["cost_exponent"]


def weighed_frame(case: Case, weights: Mapping[str, float]) -> PlaneFrame:
    """The frame under its loads for strength, where each group weighs so much per length."""
    frame = strength_frame(case)
    if not has_self_weight(case):
        return frame
    own = frame.weight({name: weights[member.group] for name, member in frame.members.items()})
    loads = {
        state.name: combine([(1.0, frame.load_cases[state.name]), (state.self_weight, own)])
        for state in strength_states(case)
    }
    return replace(frame, load_cases=loads)


def state_labels(case: Case) -> dict[str, str]:
    """By name, `load case wind` or `combination ULS`."""
    return {state.name: state.label for state in strength_states(case)}


def _catalogue(case: Case) -> dict[str, Listed]:
    if not has_family(case):
        return {row.section: Listed(row.capacity, row.cost) for row in case.rows("catalogue")}
    from hingeline.data.rc_section.catalogue import section_names
    from hingeline.data.rc_section.grid import frontier
    from hingeline.data.schemas.rc_family import family_of

    family = family_of(case)
    sections = frontier(family)
    area = family.width * (sections.depth + sections.cover) + family.overhang * family.flange_thickness
    columns = (sections.capacity, sections.cost, area * (case.parameters["unit_weight"] or 0.0))
    listed = map(Listed, *(column.tolist() for column in columns))
    return dict(zip(section_names(family), listed, strict=True))
