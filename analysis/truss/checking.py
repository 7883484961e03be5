"""The verdict on a truss design."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from hingeline.analysis.assessment import UTILISATION_LIMIT, Assessment, Design, Named, ratio, require_names
from hingeline.analysis.truss.geometry import loose_freedoms, present
from hingeline.analysis.truss.tables import tables_of
from hingeline.analysis.truss.usage import LIMIT_NAMES, Peak, Usage, highest
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing, suggest
from hingeline.data.structures.truss import group_weights, inertias_of, materials_of, sections_of, truss_of

__all__ = ["LIMIT_NAMES", "assess", "usage_of"]


def assess(case: Case, design: Design) -> Assessment:
    truss = truss_of(case)
    require_names(design, truss.groups)
    areas, sections = np.array([design[group] for group in truss.groups], float), _sections(case, design)
    usage = usage_of(case, design)
    worst = highest([usage.worst(), *_size_faults(usage, design), *_section_faults(case, design, sections)])
    quantities = {"weight": float(group_weights(case) @ areas), "volume": float(truss.group_length @ areas)}
    details: dict[str, Any] = {}
    if materials_of(case).can_yield and truss.strength.any():
        details["collapse_factor"] = float(usage.collapse_factors.min())
    if usage.limits.frequency:
        details["frequencies"] = usage.modes.frequency.tolist()
    tables, notes = tables_of(usage, areas, sections), list(_notes(usage, areas))
    return Assessment(
        quantities["weight"], *worst, quantities, details, tables, notes, list(_warnings(usage))
    )


def usage_of(case: Case, design: Design) -> Usage:
    """The analysis of a design by name, with the inertias of its sections."""
    areas, sections = np.array([design[g] for g in truss_of(case).groups], float), _sections(case, design)
    return Usage(case, areas, inertias=_inertias(case, sections) if sections else None)


def _sections(case: Case, design: Design) -> dict[str, Named]:
    """Each group's section: the one named, or else the nearest in area, and of equals the most slender."""
    areas, inertias, taken = {row.section: row.area for row in case.rows("catalogue")}, inertias_of(case), {}
    for group, choice in sections_of(case).items():
        size = design[group]
        if not isinstance(size, Named):
            name = min(
                (abs(area - size), inertias[group][n], k, n) for k, (n, area) in enumerate(choice.items())
            )[-1]
        elif (name := size.section) not in areas:
            raise CaseError(Fault(f"{group}: unknown section '{name}'. {suggest(name, areas)}", "design"))
        taken[group] = Named(areas[name], name)
    return taken


def _inertias(case: Case, sections: dict[str, Named]) -> np.ndarray:
    allowed, listed = inertias_of(case), {row.section: row.inertia for row in case.rows("catalogue")}
    return np.array([allowed[g].get(s.section, listed[s.section] or math.inf) for g, s in sections.items()])


def _size_faults(usage: Usage, design: Design) -> Iterator[Peak]:
    """The sizes that are not allowed. One that merely sits on its bound says nothing of the structure."""
    bounds = zip(usage.limits.least.tolist(), usage.limits.greatest.tolist(), strict=True)
    for group, (least, greatest) in zip(usage.truss.groups, bounds, strict=True):
        area = design[group]
        if area < least:
            yield Peak(ratio(least, area), f"least area of group {group}")
        if area > greatest:
            yield Peak(ratio(area, greatest), f"greatest area of group {group}")


def _section_faults(case: Case, design: Design, sections: dict[str, Named]) -> Iterator[Peak]:
    for group, choice in sections_of(case).items():
        listed = sections[group]
        if listed.section not in choice:
            yield Peak(math.inf, f"section {listed.section}, which group {group} may not take")
        elif design[group] != listed:
            where = f"area of group {group}, which is not in the catalogue"
            yield Peak(1 + abs(design[group] / listed - 1), where)


def _warnings(usage: Usage) -> Iterator[str]:
    """A yield stress alone limits nothing, though it looks as if it did."""
    if "U" not in usage.limits.blocks and materials_of(usage.case).can_yield and not usage.fall:
        factors = usage.collapse_factors
        if factors.min(initial=1.0) * UTILISATION_LIMIT < 1:
            state = usage.truss.states[factors.argmin()]
            yield (
                f"The truss collapses at {factors.min():.3g} of {state.label}, "
                "since yield_stress limits nothing by itself. Give a collapse_factor, or limits on stress."
            )


def _notes(usage: Usage, areas: np.ndarray) -> Iterator[str]:
    truss = usage.truss
    into_supports = abs(np.einsum("nog,sng->sno", truss.turn, truss.nodal_loads)) * ~truss.free
    on_supports = np.flatnonzero(
        (into_supports > 1e-12 * abs(truss.nodal_loads).max(initial=0)).any(axis=(0, 2))
    )
    if len(on_supports):
        nodes = listing(truss.nodes[node] for node in on_supports)
        yield f"Loads in a direction that is held go straight into the support, at: {nodes}."
    if not (there := present(areas)).all():
        groups = listing(truss.groups[group] for group in np.flatnonzero(~there))
        yield f"These groups have no area, so they carry nothing and have no stress to limit: {groups}."
        if not usage.fall and (loose := loose_freedoms(usage.case, there[truss.group_of])):
            node, axis = loose[0]
            yield (
                f"The remaining bars balance these loads, but node {node} can move in {axis}: a mechanism. "
                "A min_area keeps the truss stable."
            )
