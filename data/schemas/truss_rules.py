"""What a truss case must not say, and what it probably does not mean."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.faults import Fault, listing, suggest
from hingeline.data.schemas.doubts import no_effect
from hingeline.data.structures.truss import sections_of, truss_of
from hingeline.data.structures.truss.limits import single_limits
from hingeline.data.structures.truss.materials import by_group, own_cells
from hingeline.data.structures.truss.sections import matches

if TYPE_CHECKING:
    from hingeline.data.case import Case

_STRENGTH_LIMITS = ("tension_limit", "compression_limit", "inertia_factor")
_BY_GROUP = ("modulus", "density", *_STRENGTH_LIMITS, "yield_stress", "min_area", "max_area", "mass_density")


def _has_a_task(case: Case) -> Iterator[Fault]:
    if not (truss_of(case).states or case.rows("frequency_limits")):
        message = "is missing, or has no rows. Give it with the columns case, node, fx and fy."
        yield case.fault(message, "loads")


def _materials_are_whole(case: Case) -> Iterator[Fault]:
    needs = {"modulus": "parameter modulus is missing{}. Give the modulus of elasticity."}
    if case.parameters["collapse_factor"] is not None:
        needs["yield_stress"] = (
            "parameter collapse_factor needs a yield_stress{}. Give one, or remove the factor."
        )
    if case.rows("frequency_limits"):
        needs["mass_density"] = (
            "frequency limits need parameter mass_density{}. Give the mass of a unit volume."
        )
    for name, message in needs.items():
        if (lacking := np.isnan(by_group(case, name))).any():
            yield case.fault(
                message.format("" if lacking.all() else f", for groups {_groups(case, lacking)}")
            )
    if case.parameters["unit_weight"] is None:
        for row in [row for row in case.rows("groups") if row.unit_weight][:1]:
            message = "counts only once the parameter unit_weight switches on self-weight. Give that too."
            yield case.fault(message, "groups", row, "unit_weight")


def _plane_truss_has_no_z(case: Case) -> Iterator[Fault]:
    if any(row.z is not None for row in case.rows("nodes")):
        return
    remedy = "but the truss is plane. Remove it, or give the nodes a z column."
    for row in case.rows("loads"):
        if row.fz:
            yield case.fault(f"this load acts along z, {remedy}", "loads", row, "fz")
    for row in case.rows("displacement_limits"):
        if row.direction == "z":
            yield case.fault(f"this limit is along z, {remedy}", "displacement_limits", row, "direction")


def _groups_have_a_size(case: Case) -> Iterator[Fault]:
    if unmatched := list(_unmatched_patterns(case)):
        yield from unmatched
        return
    rows, choices = {row.group: row for row in case.rows("groups")}, sections_of(case)
    bounds = by_group(case, "min_area", 0.0), by_group(case, "max_area", np.inf)
    for group, least, greatest in zip(truss_of(case).groups, *bounds, strict=True):
        if least > greatest:
            message = f"the least area, {least:g}, is above the greatest, {greatest:g}. Change one of them."
        elif choices and not choices[group]:
            among = " among this group's sections" if group in rows and rows[group].sections else ""
            message = f"the catalogue has no area from {least:g} to {greatest:g}{among}. "
            message += "Add one, or widen these bounds."
        else:
            continue
        yield case.fault(message, "groups", rows[group], "min") if group in rows else case.fault(message)


def _unmatched_patterns(case: Case) -> Iterator[Fault]:
    names = dict.fromkeys(row.section for row in case.rows("catalogue"))
    for row in (row for row in case.rows("groups") if row.sections):
        for pattern in [pattern for pattern, found in matches(row.sections, names).items() if not found][:1]:
            remedy = suggest(pattern, names) if names else "Give the table catalogue, or empty this cell."
            yield case.fault(f"'{pattern}' matches no section. {remedy}", "groups", row, "sections")


def _inertias_are_whole(case: Case) -> Iterator[Fault]:
    lacking = [row for row in case.rows("catalogue") if row.inertia is None]
    if 0 < len(lacking) < len(case.rows("catalogue")) and np.isnan(by_group(case, "inertia_factor")).any():
        message = "is empty, so this section could never buckle. Give its inertia, or give an inertia_factor."
        yield case.fault(message, "catalogue", lacking[0], "inertia")


def _modes_exist(case: Case) -> Iterator[Fault]:
    count = len(truss_of(case).freedoms)
    for row in (row for row in case.rows("frequency_limits") if row.mode > count):
        message = (
            f"there is no mode {row.mode}: the truss has {count} free displacements, and so {count} modes. "
            "Limit a lower mode."
        )
        yield case.fault(message, "frequency_limits", row, "mode")


def _parameters_count(case: Case) -> Iterator[Fault]:
    """Each parameter with the first reason why it changes nothing."""
    truss, idle = truss_of(case), dict[str, tuple[str, str]]()
    everywhere = "since table {0} overrides it everywhere", "Remove it, or change or empty the cells of {0}."

    def overridden(name: str, table: str) -> None:
        idle[name] = everywhere[0].format(table), everywhere[1].format(table)

    for name in (name for name in _BY_GROUP if not np.isnan(own_cells(case, name)).any()):
        overridden(name, "groups")
    if case.rows("catalogue") and all(row.inertia for row in case.rows("catalogue")):
        overridden("inertia_factor", "catalogue")
    if truss.freedoms and not np.isnan(single_limits(case)[truss.node_of][truss.direction != 0]).any():
        overridden("displacement_limit", "displacement_limits")
    if not case.rows("frequency_limits"):
        idle["mass_density"] = (
            "since no frequency is limited",
            "Give the table frequency_limits, or remove it.",
        )
    if not truss.states:
        on_loads = (*_STRENGTH_LIMITS, "displacement_limit", "yield_stress", "collapse_factor")
        idle |= dict.fromkeys(on_loads, ("since there are no loads", "Give the table loads, or remove it."))
    for name, (reason, remedy) in idle.items():
        yield from no_effect(case, name, reason, remedy)


def _rows_count(case: Case) -> Iterator[Fault]:
    truss = truss_of(case)
    if case.rows("masses") and not case.rows("frequency_limits"):
        message = (
            "has no effect, since no frequency is limited. Give frequency_limits, or give weights in loads."
        )
        yield case.fault(message, "masses")
    moving = {(truss.nodes[truss.node_of[at]], truss.axes[axis]) for at, axis in np.argwhere(truss.direction)}
    for row in case.rows("displacement_limits"):
        if (row.node, row.direction) not in moving or not truss.states:
            reason = f"node {row.node} is held in {row.direction}" if truss.states else "there are no loads"
            message = f"has no effect, since {reason}. Limit another displacement, or remove the row."
            yield case.fault(message, "displacement_limits", row, "direction")


def _densities_go_together(case: Case) -> Iterator[Fault]:
    """A density may be a price, so a group's weight and mass do not follow it."""
    in_use = {"unit_weight": case.parameters["unit_weight"], "mass_density": case.rows("frequency_limits")}
    density = by_group(case, "density")
    for name in (name for name, used in in_use.items() if used):
        general = np.isnan(own_cells(case, name))
        if len(set(density[general])) > 1:
            message = (
                f"groups {_groups(case, general)} differ in density, but all take the parameter {name}. "
                f"Give each material its own in the column {name}."
            )
            yield case.fault(message, "groups", None, "density")


def _groups(case: Case, chosen: np.ndarray) -> str:
    return listing(truss_of(case).groups[group] for group in np.flatnonzero(chosen))


CASE_RULES = (
    _has_a_task,
    _materials_are_whole,
    _plane_truss_has_no_z,
    _groups_have_a_size,
    _inertias_are_whole,
    _modes_exist,
)
WARNING_RULES = (_parameters_count, _rows_count, _densities_go_together)
