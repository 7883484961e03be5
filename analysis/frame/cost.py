"""What a set of capacities costs, and the limits on them that `frame` and `mechanisms` share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping

import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, Named, ratio, require_names
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.plane_frame import groups
from hingeline.data.structures.plastic import catalogue

Strength = Callable[[Case, Design], Assessment]
"""A design's utilisation against collapse, with no objective yet."""


def section_for(case: Case, capacity: float) -> str:
    """The one named, or the cheapest with this capacity; failing that a stronger one, or the strongest."""
    if isinstance(capacity, Named):
        return capacity.section
    sections = catalogue(case)
    fitting = (
        [name for name, row in sections.items() if math.isclose(row.capacity, capacity, rel_tol=1e-9)]
        or [name for name, row in sections.items() if row.capacity > capacity]
        or [max(sections, key=lambda name: sections[name].capacity)]
    )
    return min(fitting, key=lambda name: sections[name].cost)


def group_costs(case: Case, design: Mapping[str, float]) -> dict[str, float]:
    if sections := catalogue(case):
        return {
            g: group.weight * sections[section_for(case, design[g])].cost for g, group in groups(case).items()
        }
    exponent = case.parameters["cost_exponent"]
    return {name: group.weight * design[name] ** exponent for name, group in groups(case).items()}


def total_cost(case: Case, design: Mapping[str, float]) -> float:
    return math.fsum(group_costs(case, design).values())


def priced(case: Case, design: Design, strength: Strength) -> Assessment:
    """The whole check: strength, then cost and the limits on each group."""
    require_names(design, groups(case))
    found, costs = strength(case, design), group_costs(case, design)
    found.objective = math.fsum(costs.values())
    found.tables["groups"] = lambda: _groups_table(case, design, costs)
    for limit, utilisation in _size_limits(case, design):
        if utilisation > found.max_utilisation * (1 + 1e-6):
            found.max_utilisation, found.governing = utilisation, limit
    if sections := catalogue(case):
        names = found.details["sections"] = {name: section_for(case, design[name]) for name in groups(case)}
        if odd := [
            g for g in names if not math.isclose(sections[names[g]].capacity, design[g], rel_tol=1e-9)
        ]:
            found.notes.append(
                f"No catalogue section has the capacity of {listing(odd)}. "
                "The nearest stronger one sets the cost."
            )
    return found


def out_of_reach(case: Case, strength: Strength) -> str | None:
    """A proof that no design exists, if there is this one: the strongest design allowed still collapses."""
    strongest = {name: group.max for name, group in groups(case).items()}
    if sections := catalogue(case):
        for name, group in groups(case).items():
            allowed = [row.capacity for row in sections.values() if group.allows(row.capacity)]
            if not allowed:
                return f"No catalogue section lies between the min and max of group {name}. Widen them."
            strongest[name] = max(allowed)
    found = strength(case, strongest)
    if found.max_utilisation <= 1 + 1e-9:
        return None
    return (
        f"The strongest design allowed still fails by {found.governing}: its collapse factor is "
        f"{found.details['collapse_factor']:.6g}, below the load factor "
        f"{case.parameters['load_factor']:g}. Allow those groups more capacity, or lower the loads."
    )


def _size_limits(case: Case, design: Design) -> Iterator[tuple[str, float]]:
    strongest = max((row.capacity for row in catalogue(case).values()), default=math.inf)
    for name, group in groups(case).items():
        yield f"min of group {name}", ratio(group.min, design[name])
        yield f"max of group {name}", ratio(design[name], group.max)
        yield f"strongest section of group {name}", ratio(design[name], strongest)


def _groups_table(case: Case, design: Design, costs: dict[str, float]) -> pd.DataFrame:
    rows = [(name, group.length, float(design[name]), costs[name]) for name, group in groups(case).items()]
    table = pd.DataFrame(rows, columns=["group", "length", "capacity", "cost"])
    if catalogue(case):
        table["section"] = [section_for(case, design[name]) for name in groups(case)]
    return table
