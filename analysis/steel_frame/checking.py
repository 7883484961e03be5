"""The check of a steel frame: its weight, and how much of each limit it uses."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment, Design, Named, ratio, require_names
from hingeline.analysis.frame.collapse import Collapse
from hingeline.analysis.plane_frame.curves import Array
from hingeline.analysis.plane_frame.stiffness import buckling_factor
from hingeline.analysis.steel_frame import tables
from hingeline.analysis.steel_frame.codes import require_covered
from hingeline.analysis.steel_frame.collapse import collapses
from hingeline.analysis.steel_frame.doubts import remarks
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.analysis.steel_frame.usage import Usage, tabulated
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing
from hingeline.data.sections import CREDIT, Section, spelling
from hingeline.data.structures.steel_frame import known_sections, own_sections, steel_groups, weight_of

MOST_UNASKED = 3_000
"""Past this many members times load states, the collapse factor is found only if it is limited."""
FAR_FROM_BUCKLING = 1e3


class Limit(NamedTuple):
    utilisation: float
    place: str


def assess(case: Case, design: Design) -> Assessment:
    names, known = section_names(case, design), known_sections(case)
    chosen = {group: known[name] for group, name in names.items()}
    require_covered(case, {group: {name: known[name]} for group, name in names.items()})
    structure, table = Structure(case), tabulated(chosen.values())
    usage, failing = Usage(structure, table), _collapses(structure, table)
    limits = worst_limits(usage, failing)
    worst = max(limits.values(), key=lambda limit: limit.utilisation, default=Limit(0.0, "no limit"))
    least = min((collapse.factor for collapse in failing.values()), default=None)
    details: dict[str, Any] = {"sections": names, "collapse_factor": least}
    if record := getattr(case.parameters["code"], "record", None):
        details["code"] = record
    notes, warnings = remarks(usage, names, failing, worst.utilisation <= UTILISATION_LIMIT)
    return Assessment(
        weight_of(case, chosen),
        worst.utilisation,
        worst.place,
        {f"{name}_utilisation": limit.utilisation for name, limit in limits.items()},
        details,
        {name: partial(make, usage, names, failing) for name, make in tables.makers(usage, failing).items()},
        [*notes, *_credits(case, names)],
        warnings,
    )


def section_names(case: Case, design: Design) -> dict[str, str]:
    """Each group's section. A plain number is the area of just one of those on offer."""
    groups, found, faults = steel_groups(case), {}, []
    require_names(design, groups)
    spelt = {spelling(name): name for name in known_sections(case)}
    for group, offered in groups.items():
        size = design[group]
        if isinstance(size, Named) and spelling(size.section) in spelt:
            fits = [size.section if size.section in offered.sections else spelt[spelling(size.section)]]
        else:
            fits = [name for name, s in offered.sections.items() if math.isclose(s.area, size, rel_tol=1e-9)]
        if len(fits) == 1:
            found[group] = fits[0]
        else:
            cause = f"is the area of {listing(fits)}" if fits else "is the area of none of its sections"
            example = (fits or list(offered.sections))[0]
            faults.append(Fault(f"{group}: {size:g} {cause}. Give a name, such as {example}.", "design"))
    if faults:
        raise CaseError(faults)
    return found


def limits_of(structure: Structure, table: Array) -> dict[str, Limit]:
    failing = collapses(structure, table) if structure.case.parameters["collapse_factor"] else {}
    return worst_limits(Usage(structure, table), failing)


def worst_limits(usage: Usage, failing: dict[int, Collapse]) -> dict[str, Limit]:
    """The greatest utilisation of each limit that is on, and where it is."""
    structure, found = usage.structure, {}
    given, labels = structure.case.parameters, [state.label for state in structure.states]
    if usage.response.buckled is not None:
        found["buckling"] = _buckling(usage)
    if usage.strength.size:
        state, member = _peak(usage.strength)
        clause = max(usage.clauses, key=lambda name: usage.clauses[name][state, member])
        place = f"{clause} in member {structure.members[member]}, {labels[structure.strength[state]]}"
        found["strength"] = Limit(float(usage.strength[state, member]), place)
    columns = [f"of member {structure.members[m]}" for m in np.flatnonzero(structure.is_column)]
    nodes = [f"of node {node} along {way}" for node, way in structure.limited]
    for name, ratios, places in (
        ("drift", usage.drift_ratios, columns),
        ("displacement", usage.displacement_ratios, nodes),
    ):
        if ratios.size:
            state, at = _peak(np.abs(ratios))
            found[name] = Limit(
                abs(float(ratios[state, at])), f"{name} {places[at]}, {labels[structure.service[state]]}"
            )
    if given["collapse_factor"] and failing:
        state = min(failing, key=lambda number: failing[number].factor)
        hinged = listing(dict.fromkeys(hinge.member for hinge in failing[state].hinges), 4) or "no member"
        place = f"collapse with hinges in {hinged}, {labels[state]}"
        found["collapse"] = Limit(ratio(given["collapse_factor"], failing[state].factor), place)
    return found


def _peak(values: Array) -> tuple[int, int]:
    return divmod(int(values.argmax()), values.shape[1])


def _buckling(usage: Usage) -> Limit:
    """The loads over those at which the elastic frame buckles. Infinite where no equilibrium was found."""
    structure, buckled = usage.structure, usage.response.buckled
    if buckled.any():
        return Limit(math.inf, f"buckling of the frame, {structure.states[buckled.argmax()].label}")
    axial, bending, _ = structure.sizes(usage.sections)
    least, worst = FAR_FROM_BUCKLING, 0
    for state, tension in enumerate(usage.response.resultants[..., 0]):
        if (factor := buckling_factor(structure.skeleton, axial, bending, tension, least)) < least:
            least, worst = factor, state
    used = 1 / least if least < FAR_FROM_BUCKLING else 0.0
    return Limit(used, f"buckling of the frame, {structure.states[worst].label}")


def _collapses(structure: Structure, table: Array) -> dict[int, Collapse]:
    given = structure.case.parameters
    can = given["yield_stress"] and not np.isnan(Section(*table).plastic_modulus).any()
    is_small = len(structure.members) * len(structure.strength) <= MOST_UNASKED
    return collapses(structure, table) if given["collapse_factor"] or (can and is_small) else {}


def _credits(case: Case, names: dict[str, str]) -> list[str]:
    bundled = (name for name in names.values() if name not in own_sections(case))
    return list(dict.fromkeys(CREDIT["W" if name.startswith("W") else "European"] for name in bundled))
