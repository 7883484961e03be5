"""Ways for a steel frame to fail that the case's own limits leave out."""

from __future__ import annotations

from collections.abc import Iterator
from math import pi
from typing import Any

import numpy as np

from hingeline.analysis.assessment import UTILISATION_LIMIT
from hingeline.analysis.frame.collapse import Collapse
from hingeline.analysis.plane_frame.stiffness import buckling_factor
from hingeline.analysis.steel_frame import aisc
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage, tabulated
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.steel_frame import known_sections, steel_groups

SECOND_ORDER_DOUBT = 1.25
"""A first-order design gets a warning if a second-order analysis takes it beyond this utilisation."""
BUCKLING_MARGIN = 1.25
"""AISC allows a strut at most 0.9 times 0.877 of its elastic buckling load, which leaves about this much."""


def remarks(
    usage: Usage, names: dict[str, str], failing: dict[int, Collapse], passes: bool
) -> tuple[list[str], list[str]]:
    """Notes and warnings. A design that fails anyway is not searched for further faults."""
    case = usage.structure.case
    notes, warnings = list[str](), [*_not_offered(case, names), *_slender_hinges(case, names, failing)]
    is_grave = False
    if passes and not case.parameters["second_order"]:
        is_grave, remark = _in_second_order(case, names)
        (warnings if is_grave else notes).extend(filter(None, [remark]))
    if passes and not is_grave and case.parameters["code"] == "aisc":
        warnings += _near_buckling(usage)
    if passes:
        is_stated = "unbraced" in case.given("groups").header
        (notes if is_stated else warnings).extend(_held_at_bare_nodes(usage, names))
    if passes and (code := case.parameters["code"]) in ("stress", "none"):
        notes.append(f"With code = {code}, no member is checked for shear, or for lateral or local buckling.")
        warnings += _beyond_euler(usage)
    return notes, warnings


def _over_euler(usage: Usage) -> Any:
    """By member: whether its compression would buckle it out of the plane."""
    members = usage.members
    stiffness = pi**2 * usage.structure.case.parameters["modulus"] * members.section.weak_inertia
    return (members.compression * members.unbraced_length**2 > stiffness).any(axis=0)


def _held_at_bare_nodes(usage: Usage, names: dict[str, str]) -> Iterator[str]:
    """Every node counts as a lateral restraint, even one that was put into a member only for a load."""
    case, lengths = usage.structure.case, usage.structure.lengths
    shares = lengths.length[lengths.run_of] / usage.structure.skeleton.length
    is_part = (usage.structure.unbraced == 1) & (shares > 1 + 1e-9)
    if not is_part.any():
        return
    structure, known = Structure(case), known_sections(case)
    structure.unbraced = np.where(is_part, shares, structure.unbraced)
    unheld = Usage(structure, tabulated(known[name] for name in names.values()))
    fails = (unheld.strength > UTILISATION_LIMIT).any(axis=0) | (_over_euler(unheld) & ~_over_euler(usage))
    if len(over := np.flatnonzero(fails & is_part)):
        yield (
            f"The check of {listing(structure.members[m] for m in over)} counts on a lateral restraint at a "
            "node within a straight member, where nothing in the frame holds it. In the column unbraced of "
            f"groups, give 1 if there is such a restraint, or {shares[over].max():.3g} if there is none."
        )


def _near_buckling(usage: Usage) -> Iterator[str]:
    """The members' buckling lengths miss some modes, such as the sway that leaning columns bring on."""
    structure = usage.structure
    axial, bending, _ = structure.sizes(usage.sections)
    least, worst = BUCKLING_MARGIN, 0
    for state in structure.strength.tolist():
        tension = usage.response.resultants[state, :, 0]
        if (factor := buckling_factor(structure.skeleton, axial, bending, tension, least)) < least:
            least, worst = factor, state
    if least < BUCKLING_MARGIN:
        yield (
            f"The elastic frame buckles in its plane at {least:.3g} times {structure.states[worst].label}, "
            f"where AISC's column strength implies at least {BUCKLING_MARGIN}. The buckling lengths are too "
            "short, as they are where columns lean on others. Give a larger effective_length, or stiffen "
            "the frame."
        )


def _beyond_euler(usage: Usage) -> Iterator[str]:
    structure, over = usage.structure, np.flatnonzero(_over_euler(usage))
    if len(over):
        yield (
            f"The compression in {listing(structure.members[m] for m in over)} is beyond Euler's load out of "
            "the plane. Set code to aisc, or give the lateral restraints in the column unbraced of groups."
        )


def _in_second_order(case: Case, names: dict[str, str]) -> tuple[bool, str]:
    """What a first-order design has left out, and whether that is grave."""
    structure, known = Structure(case.with_parameters(second_order=True)), known_sections(case)
    usage = Usage(structure, tabulated(known[name] for name in names.values()))
    used, remedy = float(usage.ratios().max(initial=0.0)), "Set second_order = true to design for that."
    if usage.response.buckled.any():
        label = structure.states[usage.response.buckled.argmax()].label
        return (
            True,
            f"The frame buckles in its plane under {label}, which first order does not show. {remedy}",
        )
    remark = f"In second order (P-Δ), the utilisation would be {used:.3g}. {remedy}"
    return used > SECOND_ORDER_DOUBT, remark if used > 1.005 else ""


def _not_offered(case: Case, names: dict[str, str]) -> Iterator[str]:
    groups = steel_groups(case)
    if strangers := [
        f"{name} for {group}" for group, name in names.items() if name not in groups[group].sections
    ]:
        yield f"The table groups does not offer {listing(strangers)}. Choose another, or widen its patterns."


def _slender_hinges(case: Case, names: dict[str, str], failing: dict[int, Collapse]) -> Iterator[str]:
    given, known = case.parameters, known_sections(case)
    if not given["collapse_factor"]:
        return
    group_of = {row.member: row.group for row in case.rows("members")}
    near = (one for one in failing.values() if one.factor < 1.25 * given["collapse_factor"])
    hinged = dict.fromkeys(names[group_of[hinge.member]] for one in near for hinge in one.hinges)
    if slender := [name for name in hinged if not aisc.is_compact(known[name], given)]:
        yield (
            f"The collapse load counts on plastic hinges in {listing(slender)}, whose plates would buckle "
            "first. Offer only compact sections in the table groups."
        )
