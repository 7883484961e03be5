"""Plastic design: a frame's geometry, or its collapse mechanisms as a matrix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import doubts, geometry, loading, supports
from hingeline.data.schemas.section_parameters import FAMILY, FAMILY_PARAMETERS
from hingeline.data.structures.load_states import has_self_weight

if TYPE_CHECKING:
    from hingeline.data.case import Case

LOAD_TABLES = ("loads", "member_loads", "point_loads")
SHAPE_PARAMETERS = dict.fromkeys(("flange_thickness", "flange_width", "slab_formwork_price"), "tee") | {
    "compression_ratio": "doubly"
}
UNIT_WEIGHT = replace(
    loading.UNIT_WEIGHT,
    doc="with a section_family, the weight of a unit volume of the members, which they then carry",
)

PARAMETERS = (
    Field(
        "cost_exponent", "the power of capacity to which cost is proportional", default=1.0, sign="positive"
    ),
    Field("load_factor", "the multiple of the loads to carry before collapse", default=1.0, sign="positive"),
)
GROUP_LIMITS = (
    Field("min", "the least capacity", unit="force·length", default=0.0, sign="non-negative"),
    Field("max", "the greatest capacity", unit="force·length", sign="non-negative"),
    Field("cost", "the group's multiplier on cost", default=1.0, sign="non-negative"),
)
CATALOGUE = Table(
    "catalogue",
    "the sections of which each group takes one",
    (
        name_column("section", "the section's name"),
        Field("capacity", "its plastic moment", unit="force·length", required=True, sign="non-negative"),
        Field("cost", "its cost per length", unit="1/length", required=True, sign="non-negative"),
    ),
    ("section",),
)
INTERACTION = Table(
    "interaction",
    "further sides of a group's yield surface: moment × |M| + axial × compression ≤ capacity",
    (
        name_column("group", "the group it limits", geometry.GROUP),
        Field("moment", "the coefficient of the bending moment", default=1.0, sign="non-negative"),
        Field(
            "axial", "the coefficient of compression, negative to limit tension", unit="length", required=True
        ),
    ),
    ("group",),
    unique=False,
)


def _is_loaded(case: Case) -> Iterator[Fault]:
    if not (any(case.rows(table) for table in LOAD_TABLES) or has_self_weight(case)):
        yield case.fault("the frame has no loads. Add loads, member_loads or point_loads.", "loads")


def _weight_has_sections(case: Case) -> Iterator[Fault]:
    if has_self_weight(case) and case.parameters["section_family"] is None:
        yield case.fault(
            "parameter unit_weight: a frame of bare plastic moments has no weight. Give an estimate of the "
            "weight in member_loads, name a section_family, or use the kind steel-frame."
        )


def _idle_parameters(case: Case) -> Iterator[Fault]:
    family = case.parameters.get("section_family")
    if family or case.rows("catalogue"):
        yield from doubts.no_effect(case, "cost_exponent", "since the sections have prices of their own")
    for name, shape in SHAPE_PARAMETERS.items() if family else ():
        if family != shape:
            yield from doubts.no_effect(case, name, f"since section_family is {family}, not {shape}")


def _family_fits(case: Case) -> Iterator[Fault]:
    if case.parameters["section_family"] is None:
        if idle := [field.name for field in FAMILY_PARAMETERS if case.parameters[field.name] is not None]:
            yield case.fault(
                f"parameter {idle[0]} describes concrete sections, but no family is named. "
                "Set section_family to singly, doubly or tee, or remove it."
            )
    elif case.rows("catalogue"):
        yield case.fault("section_family makes its own catalogue. Remove it, or this table.", "catalogue")
    elif not {"force", "length"} <= set(case.units):
        yield case.fault("section_family needs units. Give force and length under [units].")
    else:
        from hingeline.data.schemas.rc_section import family_is_sound

        yield from family_is_sound(case)


def _mechanisms_have_hinges(case: Case) -> Iterator[Fault]:
    groups = [row.group for row in case.rows("groups")]
    for row in case.rows("mechanisms"):
        if row.work > 0 and not any(getattr(row, group) for group in groups):
            message = (
                f"'{row.mechanism}' does work but turns no hinge, so nothing resists it. Give its rotations."
            )
            yield case.fault(message, "mechanisms", row, "work")


FRAME = Schema(
    "Plastic design of a plane frame",
    (
        geometry.PLANE_NODES,
        supports.table(supports.FRAME, springs=False),
        geometry.FRAME_MEMBERS,
        geometry.FRAME_LOADS,
        loading.SHAPED_MEMBER_LOADS,
        loading.POINT_LOADS,
        loading.STRENGTH_COMBINATIONS,
        Table(
            "groups",
            "bounds and costs of groups",
            (name_column("group", "a group of the members table", geometry.GROUP), *GROUP_LIMITS),
            ("group",),
            ordered=(("min", "max"),),
        ),
        CATALOGUE,
        INTERACTION,
    ),
    (*PARAMETERS, FAMILY, *FAMILY_PARAMETERS, UNIT_WEIGHT),
    row_rules=(geometry.members_have_length, geometry.loads_are_held),
    case_rules=(_is_loaded, _family_fits, _weight_has_sections),
    warning_rules=(_idle_parameters,),
)

MECHANISMS = Schema(
    "Plastic design from a list of collapse mechanisms",
    (
        Table(
            "groups",
            "the groups of members that share a capacity",
            (
                name_column("group", "the group's name"),
                Field(
                    "length", "the total length of its members", unit="length", required=True, sign="positive"
                ),
                *GROUP_LIMITS,
            ),
            ("group",),
            required=True,
            ordered=(("min", "max"),),
        ),
        Table(
            "mechanisms",
            "the collapse mechanisms, with a column per group for the sum of its hinge rotations",
            (
                name_column("mechanism", "the mechanism's name"),
                Field(
                    "work", "the work of the loads", unit="force·length", required=True, sign="non-negative"
                ),
            ),
            ("mechanism",),
            required=True,
            column_per=("groups", "group"),
        ),
        CATALOGUE,
    ),
    PARAMETERS,
    case_rules=(_mechanisms_have_hinges,),
    warning_rules=(_idle_parameters,),
    refused=loading.NO_SELF_WEIGHT,
)
