"""The tables and parameters of a truss."""

from __future__ import annotations

from dataclasses import replace

from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import geometry, loading, supports
from hingeline.data.schemas.truss_rules import CASE_RULES, WARNING_RULES

STRESS = "force/length²"

_MODULUS = Field("modulus", "the modulus of elasticity", unit=STRESS, sign="positive")
_DENSITY = Field(
    "density", "what a unit volume adds to the objective", unit="weight/length³", sign="positive"
)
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
_YIELD = Field("yield_stress", "the yield stress, in tension and compression", unit=STRESS, sign="positive")
_LEAST = Field("min", "the least area", unit="length²", sign="non-negative")
_GREATEST = Field("max", "the greatest area", unit="length²", sign="non-negative")
_MASS_DENSITY = Field(
    "mass_density", "the mass of a unit volume, for frequencies", unit="force·s²/length⁴", sign="positive"
)

PARAMETERS = (
    replace(_MODULUS, doc=f"{_MODULUS.doc}; needed unless every group has its own"),
    replace(_DENSITY, default=1.0),
    *_MEMBER_LIMITS,
    Field(
        "displacement_limit", "the allowable displacement in each direction", unit="length", sign="positive"
    ),
    _YIELD,
    Field("collapse_factor", "the factor on the loads that must not cause collapse", sign="positive"),
    replace(_LEAST, name="min_area"),
    replace(_GREATEST, name="max_area"),
    loading.UNIT_WEIGHT,
    _MASS_DENSITY,
)

TABLES = (
    replace(
        geometry.PLANE_NODES,
        columns=(
            *geometry.PLANE_NODES.columns,
            Field("z", "the position out of the plane, for a space truss", unit="length"),
        ),
    ),
    supports.table(supports.TRUSS, springs=True),
    Table("members", "the pin-ended bars between nodes", geometry.MEMBER_COLUMNS, ("member",), required=True),
    Table(
        "loads",
        "the loads on nodes; needed unless there is self-weight or a frequency limit",
        (
            geometry.LOAD_CASE,
            name_column("node", "the loaded node", geometry.NODE),
            *geometry.FORCES,
            geometry.component("fz", "the force along z", "force"),
        ),
        ("case", "node"),
        unique=False,
    ),
    loading.COMBINATIONS,
    Table(
        "groups",
        "the limits and materials of single groups, which override the parameters",
        (
            name_column("group", "the group's name", geometry.GROUP),
            _LEAST,
            _GREATEST,
            *_MEMBER_LIMITS,
            _MODULUS,
            _DENSITY,
            _YIELD,
            replace(loading.UNIT_WEIGHT, doc="the weight of a unit volume, for self-weight"),
            _MASS_DENSITY,
            Field("sections", "the sections it may take: names or patterns such as L*, with spaces", "name"),
        ),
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
            Field(
                "inertia", "its least second moment of area, for buckling", unit="length⁴", sign="positive"
            ),
        ),
        ("section",),
    ),
    Table(
        "masses",
        "the masses at nodes, which move with them in every direction and add no load",
        (
            name_column("node", "the node that carries it", geometry.NODE),
            Field("mass", "the mass", unit="force·s²/length", required=True, sign="non-negative"),
        ),
        ("node",),
        unique=False,
    ),
    Table(
        "frequency_limits",
        "the least natural frequencies",
        (
            Field(
                "mode", "the mode's number, from 1 for the lowest", "integer", required=True, sign="positive"
            ),
            Field("min", "its least frequency, in cycles", unit="1/s", required=True, sign="positive"),
        ),
        ("mode",),
    ),
)

SCHEMA = Schema(
    "Least-weight sizing of a plane or space truss under limits on stress, displacement, buckling, collapse "
    "and frequency.",
    TABLES,
    PARAMETERS,
    row_rules=(geometry.members_have_length, geometry.loads_are_held),
    case_rules=CASE_RULES,
    warning_rules=WARNING_RULES,
)
