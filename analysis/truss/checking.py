"""The verdict on a truss design, and the tables behind it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, TableMakers, ratio, require_names
from hingeline.analysis.truss.geometry import loose_freedoms, present
from hingeline.analysis.truss.usage import Peak, Usage, highest
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.truss import overridden, sections_of, truss_of

LIMIT_NAMES = {"S": "stress", "B": "buckling", "D": "displacement", "U": "collapse"}


def assess(case: Case, design: Design) -> Assessment:
    truss = truss_of(case)
    require_names(design, truss.groups)
    areas = np.array([design[group] for group in truss.groups], float)
    usage, sections = Usage(case, areas), _nearest_sections(case, design)
    worst = highest([usage.worst(), *_size_faults(usage, design, sections)])
    volume = float(truss.group_length @ areas)
    weight = case.parameters["density"] * volume
    details: dict[str, Any] = {}
    tables: TableMakers = {
        "groups": lambda: _groups(usage, areas, sections),
        "members": lambda: _members(usage),
        "forces": lambda: _forces(usage),
        "displacements": lambda: _displacements(usage),
    }
    if usage.limits.blocks:
        tables["limits"] = lambda: _limits(usage)
    if case.parameters["yield_stress"] is not None:
        details["collapse_factor"] = float(usage.collapse_factors.min())
        tables["collapse"] = lambda: pd.DataFrame(
            {"case": truss.load_cases, "collapse_factor": usage.collapse_factors}
        )
    quantities = {"weight": weight, "volume": volume}
    return Assessment(weight, *worst, quantities, details, tables, list(_notes(usage, areas)))


def _nearest_sections(case: Case, design: Design) -> dict[str, tuple[str, float]]:
    return {
        group: min(choice.items(), key=lambda section: abs(section[1] - design[group]))
        for group, choice in sections_of(case).items()
    }


def _size_faults(usage: Usage, design: Design, sections: dict[str, tuple[str, float]]) -> Iterator[Peak]:
    """The sizes that are not allowed. One that merely sits on its bound says nothing of the structure."""
    bounds = zip(usage.limits.least.tolist(), usage.limits.greatest.tolist(), strict=True)
    for group, (least, greatest) in zip(usage.truss.groups, bounds, strict=True):
        area = design[group]
        if area < least:
            yield Peak(ratio(least, area), f"least area of group {group}")
        if area > greatest:
            yield Peak(ratio(area, greatest), f"greatest area of group {group}")
        if sections and area != (listed := sections[group][1]):
            yield Peak(1 + abs(area / listed - 1), f"area of group {group}, which is not in the catalogue")


def _notes(usage: Usage, areas: np.ndarray) -> Iterator[str]:
    truss = usage.truss
    for parameter, table in overridden(usage.case).items():
        yield f"Parameter {parameter} has no effect, as table {table} overrides it everywhere."
    on_supports = np.flatnonzero((truss.nodal_loads * ~truss.free).any(axis=(0, 2)))
    if len(on_supports):
        nodes = listing(truss.nodes[node] for node in on_supports)
        yield f"Loads in a direction that is held go straight into the support, at: {nodes}."
    if not (there := present(areas)).all():
        groups = listing(truss.groups[group] for group in np.flatnonzero(~there))
        yield f"These groups have no area, so they carry nothing and have no stress to limit: {groups}."
        if not usage.unbalanced.any() and (loose := loose_freedoms(usage.case, there[truss.group_of])):
            node, axis = loose[0]
            yield (
                f"The remaining bars balance these loads, but node {node} can move in {axis}: a mechanism. "
                "A min_area keeps the truss stable."
            )


def _member_utilisation(usage: Usage) -> np.ndarray:
    """By load case and member; NaN for a member with no stress or buckling limit."""
    limits = usage.limits
    limited = np.isfinite([limits.tension, limits.compression, limits.inertia_factor]).any(axis=0)
    return np.where(limited, np.maximum(usage.of_stress, usage.of_buckling) + 0.0, math.nan)


def _groups(usage: Usage, areas: np.ndarray, sections: dict[str, tuple[str, float]]) -> pd.DataFrame:
    truss = usage.truss
    utilisation = np.full(len(areas), math.nan)
    np.fmax.at(utilisation, truss.group_of, _member_utilisation(usage).max(axis=0))
    table = pd.DataFrame({"group": truss.groups, "area": areas, "length": truss.group_length})
    if sections:
        nearest = zip(sections.values(), areas, strict=True)
        table.insert(1, "section", [n if math.isclose(a, b, rel_tol=1e-4) else None for (n, a), b in nearest])
    weight = usage.case.parameters["density"] * truss.group_length * areas
    return table.assign(weight=weight, utilisation=utilisation)


def _members(usage: Usage) -> pd.DataFrame:
    return usage.case.members.assign(
        length=usage.truss.length,
        area=usage.areas,
        min_stress=usage.stress.min(axis=0) + 0.0,
        max_stress=usage.stress.max(axis=0) + 0.0,
        utilisation=_member_utilisation(usage).max(axis=0),
    )


def _forces(usage: Usage) -> pd.DataFrame:
    columns = {"force": usage.stress * usage.areas, "stress": usage.stress}
    return _by_load_case(usage, "member", usage.truss.members, columns, _member_utilisation(usage))


def _displacements(usage: Usage) -> pd.DataFrame:
    truss = usage.truss
    moved, used = np.zeros(truss.nodal_loads.shape), np.full(truss.nodal_loads.shape, math.nan)
    moved[:, truss.free] = usage.displacement
    used[:, truss.free] = np.where(np.isfinite(usage.limits.displacement), usage.of_displacement, math.nan)
    columns = {f"u{axis}": moved[:, :, number] for number, axis in enumerate(truss.axes)}
    return _by_load_case(usage, "node", truss.nodes, columns, np.fmax.reduce(used, axis=2))


def _by_load_case(
    usage: Usage, heading: str, names: list[str], columns: dict[str, np.ndarray], utilisation: np.ndarray
) -> pd.DataFrame:
    load_cases = usage.truss.load_cases
    keys = {"case": [name for name in load_cases for _ in names], heading: names * len(load_cases)}
    numbers = {
        name: values.ravel() + 0.0 for name, values in (columns | {"utilisation": utilisation}).items()
    }
    return pd.DataFrame(keys | numbers)


def _limits(usage: Usage) -> pd.DataFrame:
    rows = [(block, LIMIT_NAMES[block], *usage.worst(block)) for block in usage.limits.blocks]
    return pd.DataFrame(rows, columns=["block", "limit", "utilisation", "where"])
