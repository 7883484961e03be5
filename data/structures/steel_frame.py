"""A steel frame's tables, joined up: the sections on offer, the columns, and which limits are on."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hingeline.data.sections import Section, bundled_sections, completed, matching, patterns_in
from hingeline.data.sections.codes import BUILT_IN
from hingeline.data.structures.load_states import LoadState, factor_matrix, load_states
from hingeline.data.structures.plane_frame import Member, plane_frame
from hingeline.data.units import unit_size

if TYPE_CHECKING:
    import numpy as np

    from hingeline.data.case import Case

STEEL_DENSITY = 7850.0
"""In kg/m³, for a section whose weight is not given."""
YIELD_SURFACE = ((8 / 9, 1.0), (1.0, 0.5))
"""At a plastic hinge, m |M| / Mp + n |N| / Np ≤ 1 for each pair (m, n). It lies within an I section's own."""
YIELD_CORNERS = ((1.0, 0.0), (0.9, 0.2), (0.0, 1.0))
"""The same surface by its corners, M / Mp and N / Np."""
MOST_PARTS = 50_000
"""Members times the sections that each may take."""


class SteelGroup(NamedTuple):
    sections: dict[str, Section]
    """Those on offer, the lightest first."""
    length: float
    unbraced: float


class Joint(NamedTuple):
    """The group of each member that meets at a node: the columns above it and below it, and the beams."""

    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()
    beams: tuple[str, ...] = ()


def joints(case: Case) -> dict[str, Joint]:
    """By node, for writing rules. A beam that is pinned there is left out."""
    frame = plane_frame(case)
    found = dict.fromkeys(frame.nodes, Joint())
    for member in frame.members.values():
        for node, rise, pinned in (
            (member.start, member.sin, member.pinned_start),
            (member.end, -member.sin, member.pinned_end),
        ):
            side = "beams" if not is_column(member) else "above" if rise > 0 else "below"
            if side != "beams" or not pinned:
                found[node] = found[node]._replace(**{side: (*getattr(found[node], side), member.group)})
    return found


def steel_groups(case: Case) -> dict[str, SteelGroup]:
    """In the order in which the members first name them."""
    return case.derived(_groups)


def own_sections(case: Case) -> dict[str, Section]:
    return case.derived(_own_sections)


def known_sections(case: Case) -> dict[str, Section]:
    """The bundled sections and the case's own, which replace any of the same name."""
    return {**bundled_sections(case), **own_sections(case)}


def sections_matching(case: Case, pattern: str) -> dict[str, Section]:
    """From the case's catalogue, or from the bundled sections if the pattern matches none of its own."""
    for table in (own_sections(case), bundled_sections(case)):
        if names := matching(pattern, table):
            return {name: table[name] for name in names}
    return {}


def is_column(member: Member) -> bool:
    """Whether it is nearer vertical than level."""
    return abs(member.sin) > abs(member.cos) + 1e-9


def displacement_limits(case: Case) -> dict[tuple[str, str], float]:
    return {(row.node, row.direction): row.limit for row in case.rows("displacement_limits")}


def blocks_of(case: Case) -> str:
    """The limits that are on: S for members' strength, D for drift or displacement, B for the frame's
    buckling, and U for plastic collapse."""
    given = case.parameters
    on = {
        "S": given["code"] != "none",
        "D": given["drift_limit"] is not None or bool(case.rows("displacement_limits")),
        "B": given["second_order"],
        "U": given["collapse_factor"] is not None,
    }
    return "".join(block for block in on if on[block])


def governing_states(case: Case) -> list[LoadState]:
    """The load states that can govern, each marked for strength or service only where it can.

    In second order, or under a user's code, nothing is known of how the limits follow the loads.
    """
    import numpy as np

    from hingeline.data.structures.governing import can_govern

    states, blocks, given = load_states(case), blocks_of(case), case.parameters
    if given["second_order"] or given["code"] not in BUILT_IN:
        return list(states)
    factors = state_factors(case, states)
    is_strength = np.array([state.strength and ("S" in blocks or "U" in blocks) for state in states])
    strength = can_govern(factors, is_strength, symmetric=given["code"] != "aisc")
    service = can_govern(factors, np.array([state.service and "D" in blocks for state in states]), True)
    marked = zip(states, strength.tolist(), service.tolist(), strict=True)
    kept = [state._replace(strength=one, service=other) for state, one, other in marked if one or other]
    return kept or list(states[:1])


def state_factors(case: Case, states: Sequence[LoadState]) -> np.ndarray:
    """By state and load case, the last being the frame's own weight."""
    import numpy as np

    given = factor_matrix(states, list(plane_frame(case).load_cases))
    return np.column_stack([given, [state.self_weight for state in states]])


def why_not_simultaneous(case: Case) -> str | None:
    given, groups = case.parameters, steel_groups(case)
    if given["code"] not in ("stress", "none"):
        return "its code is not linear in the forces and the choice: only stress and none are"
    if given["second_order"]:
        return "second_order is not linear"
    if (
        blocks_of(case) != "U"
        and sum(len(groups[row.group].sections) for row in case.rows("members")) > MOST_PARTS
    ):
        return f"its members have more than {MOST_PARTS:,} sections between them"
    return None


def weight_of(case: Case, sections: Mapping[str, Section]) -> float:
    return sum(group.length * sections[name].weight for name, group in steel_groups(case).items())


def _groups(case: Case) -> dict[str, SteelGroup]:
    rows, lengths = {row.group: row for row in case.rows("groups")}, dict[str, float]()
    for member in plane_frame(case).members.values():
        lengths[member.group] = lengths.get(member.group, 0.0) + member.length
    offers = {text: _offer(case, text) for text in {row.sections for row in rows.values()}}
    return {
        name: SteelGroup(offers[rows[name].sections], length, rows[name].unbraced)
        for name, length in lengths.items()
    }


def _offer(case: Case, text: str) -> dict[str, Section]:
    found = {k: v for pattern in patterns_in(text) for k, v in sections_matching(case, pattern).items()}
    return dict(sorted(found.items(), key=lambda item: (item[1].weight, item[1].inertia)))


def _own_sections(case: Case) -> dict[str, Section]:
    kilogram, metre = unit_size(case, "kgf", "m")
    found = {}
    for row in case.rows("catalogue"):
        given = {name: math.nan if (cell := getattr(row, name)) is None else cell for name in Section._fields}
        given["weight"] = row.weight or row.area * STEEL_DENSITY * kilogram / metre**3
        found[row.section] = completed(Section(**given))
    return found
