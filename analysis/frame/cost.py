"""What a set of capacities costs."""

from __future__ import annotations

import math
from collections.abc import Mapping

from hingeline.data import Case
from hingeline.data.structures.plane_frame import groups
from hingeline.data.validation import Row


def section_for(case: Case, capacity: float) -> Row:
    """The cheapest catalogue section with this capacity; failing that a stronger one, or the strongest."""
    sections = case.rows("catalogue")
    fitting = (
        [row for row in sections if math.isclose(row.capacity, capacity, rel_tol=1e-9)]
        or [row for row in sections if row.capacity > capacity]
        or [max(sections, key=lambda row: row.capacity)]
    )
    return min(fitting, key=lambda row: row.cost)


def group_costs(case: Case, design: Mapping[str, float]) -> dict[str, float]:
    if case.rows("catalogue"):
        return {
            name: group.weight * section_for(case, design[name]).cost for name, group in groups(case).items()
        }
    exponent = case.parameters["cost_exponent"]
    return {name: group.weight * design[name] ** exponent for name, group in groups(case).items()}


def total_cost(case: Case, design: Mapping[str, float]) -> float:
    return math.fsum(group_costs(case, design).values())
