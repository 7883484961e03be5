"""The catalogue's sections that each group may take."""

from __future__ import annotations

from fnmatch import fnmatchcase
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.structures.truss.layout import truss_of
from hingeline.data.structures.truss.materials import by_group

if TYPE_CHECKING:
    from collections.abc import Collection

    from hingeline.data.case import Case


def sections_of(case: Case) -> dict[str, dict[str, float]]:
    """Each group's choice of sections, with their areas in rising order; empty without a catalogue."""
    areas = {row.section: row.area for row in sorted(case.rows("catalogue"), key=lambda row: row.area)}
    if not areas:
        return {}
    cells = {row.group: row.sections for row in case.rows("groups")}

    @cache
    def choice(cell: str | None, least: float, greatest: float) -> dict[str, float]:
        named = {name for found in matches(cell, areas).values() for name in found} if cell else areas
        return {name: area for name, area in areas.items() if name in named and least <= area <= greatest}

    least, greatest = by_group(case, "min_area", 0.0).tolist(), by_group(case, "max_area", np.inf).tolist()
    bounds = zip(truss_of(case).groups, least, greatest, strict=True)
    return {group: dict(choice(cells.get(group), low, high)) for group, low, high in bounds}


def inertias_of(case: Case) -> dict[str, dict[str, float]]:
    """The inertia of each of those: its own, or else β A². Infinite if buckling is not limited."""
    listed = {row.section: row.inertia for row in case.rows("catalogue")}
    factor = dict(zip(truss_of(case).groups, by_group(case, "inertia_factor", np.inf).tolist(), strict=True))
    return {
        group: {name: listed[name] or factor[group] * area**2 for name, area in choice.items()}
        for group, choice in sections_of(case).items()
    }


def matches(cell: str, names: Collection[str]) -> dict[str, list[str]]:
    """The sections that each name or shell pattern of a cell stands for. The whole cell may be one name."""
    patterns = [cell] if cell in names else cell.split()
    return {
        p: [p] if p in names else [n for n in names if fnmatchcase(n.lower(), p.lower())] for p in patterns
    }
