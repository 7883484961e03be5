"""Ways for a steel frame to fail that the case's own limits leave out."""

from __future__ import annotations

from collections.abc import Iterator
from math import pi

import numpy as np

from hingeline.analysis.frame.collapse import Collapse
from hingeline.analysis.steel_frame import aisc
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage, tabulated
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.steel_frame import known_sections, steel_groups

SECOND_ORDER_DOUBT = 1.25
"""A first-order design gets a warning if a second-order analysis takes it beyond this utilisation."""


def remarks(
    usage: Usage, names: dict[str, str], failing: dict[int, Collapse], passes: bool
) -> tuple[list[str], list[str]]:
    """Notes and warnings. A design that fails anyway is not searched for further faults."""
    case = usage.structure.case
    notes, warnings = list[str](), [*_not_offered(case, names), *_slender_hinges(case, names, failing)]
    if passes and not case.parameters["second_order"]:
        is_grave, remark = _in_second_order(case, names)
        (warnings if is_grave else notes).extend(filter(None, [remark]))
    if passes and (code := case.parameters["code"]) in ("stress", "none"):
        notes.append(f"With code = {code}, no member is checked for shear, or for lateral or local buckling.")
        warnings += _beyond_euler(usage)
    return notes, warnings


def _beyond_euler(usage: Usage) -> Iterator[str]:
    structure, members = usage.structure, usage.members
    stiffness = pi**2 * structure.case.parameters["modulus"] * members.section.weak_inertia
    over = np.flatnonzero((members.compression * members.unbraced_length**2 > stiffness).any(axis=0))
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
