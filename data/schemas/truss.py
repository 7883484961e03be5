"""The tables and parameters of a truss."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import geometry
from hingeline.data.structures.truss import limits_of, sections_of, truss_of

if TYPE_CHECKING:
    from hingeline.data.case import Case

STRESS = "force/length²"

_MEMBER_LIMITS = (
    Field("tension_limit", "the allowable stress in tension", unit=STRESS, sign="positive"),
    Field(
        "compression_limit",
        "the allowable stress in compression, as a positive number",
        unit=STRESS,
        sign="positive",
    ),
    Field("inertia_factor", "the inertia over the area squared, for Euler buckling", sign="positive"),
)
_LEAST = Field("min", "the least area", unit="length²", sign="non-negative")
_GREATEST = Field("max", "the greatest area", unit="length²", sign="non-negative")

PARAMETERS = (
    Field("modulus", "the modulus of elasticity", unit=STRESS, required=True, sign="positive"),
    Field("density", "the weight of a unit volume", unit="weight/length³", default=1.0, sign="positive"),
    *_MEMBER_LIMITS,
    Field(
        "displacement_limit", "the allowable displacement in each direction", unit="length", sign="positive"
    ),
    Field("yield_stress", "the yield stress, in tension and compression", unit=STRESS, sign="positive"),
    Field("collapse_factor", "the factor on the loads that must not cause collapse", sign="positive"),
    replace(_LEAST, name="min_area"),
    replace(_GREATEST, name="max_area"),
)

TABLES = (
    replace(
        geometry.PLANE_NODES,
        columns=(
            *geometry.PLANE_NODES.columns,
            Field("z", "the position out of the plane, for a space truss", unit="length"),
        ),
    ),
    geometry.supports("x", "y", "z"),
    Table("members", "the pin-ended bars between nodes", geometry.MEMBER_COLUMNS, ("member",), required=True),
    Table(
        "loads",
        "the service loads on nodes",
        (
            geometry.LOAD_CASE,
            name_column("node", "the loaded node", geometry.NODE),
            *geometry.FORCES,
            geometry.component("fz", "the force along z", "force"),
        ),
        ("case", "node"),
        required=True,
        unique=False,
    ),
    Table(
        "groups",
        "the limits of single groups, which override the parameters",
        (name_column("group", "the group's name", geometry.GROUP), _LEAST, _GREATEST, *_MEMBER_LIMITS),
        ("group",),
        ordered=(("min", "max"),),
    ),
    Table(
        "displacement_limits",
        "the limits on single displacements, which override the parameter",
        (
            name_column("node", "the node whose movement is limited", geometry.NODE),
            Field("direction", "the direction limited", "choice", required=True, choices=("x", "y", "z")),
            Field("limit", "the allowable displacement", unit="length", required=True, sign="positive"),
        ),
        ("node", "direction"),
    ),
    Table(
        "catalogue",
        "the sections from which each group takes one",
        (
            name_column("section", "the section's name"),
            Field("area", "the section's area", unit="length²", required=True, sign="positive"),
        ),
        ("section",),
    ),
)


def _collapse_has_yield_stress(case: Case) -> Iterator[Fault]:
    if case.parameters["collapse_factor"] is not None and case.parameters["yield_stress"] is None:
        yield case.fault("parameter collapse_factor needs a yield_stress. Give one, or remove the factor.")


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
    limits, rows = limits_of(case), {row.group: row for row in case.rows("groups")}
    choices = sections_of(case)
    for group, least, greatest in zip(truss_of(case).groups, limits.least, limits.greatest, strict=True):
        if least > greatest:
            message = f"the least area, {least:g}, is above the greatest, {greatest:g}. Change one of them."
        elif choices and not choices[group]:
            message = (
                f"the catalogue has no area from {least:g} to {greatest:g}. Add one, or widen these bounds."
            )
        else:
            continue
        yield case.fault(message, "groups", rows[group], "min") if group in rows else case.fault(message)


SCHEMA = Schema(
    "Least-weight sizing of a plane or space truss under stress, displacement, buckling and collapse limits.",
    TABLES,
    PARAMETERS,
    row_rules=(geometry.members_have_length, geometry.loads_are_held),
    case_rules=(_collapse_has_yield_stress, _plane_truss_has_no_z, _groups_have_a_size),
)
