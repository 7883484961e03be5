"""A plane steel frame of box members on steel pipe piles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hingeline.data.faults import Fault, suggest
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import credible, doubts, geometry, loading, supports
from hingeline.data.structures.load_states import load_states

if TYPE_CHECKING:
    from hingeline.data.case import Case

STRESS = "force/length²"
TABLE_1 = "recovered from Okubo and Utsumi's table 1"
ASSUMED = "assumed"

CONSTANTS = {
    # name: (what it is, default in kgf and cm, unit, source of the default)
    "modulus": ("Young's modulus", 2.1e6, STRESS, ASSUMED),
    "allowable_stress": ("the allowable axial and bending stress", 1400.0, STRESS, ASSUMED),
    "allowable_shear": ("the allowable shear stress", 800.0, STRESS, ASSUMED),
    "width": ("the outer width of a box", 50.0, "length", TABLE_1),
    "min_depth": ("the least depth of a box", 10.0, "length", ASSUMED),
    "min_thickness": ("the least thickness of a box's plates", 0.8, "length", TABLE_1),
    "flange_slenderness": ("the most of a flange's clear width over its thickness", 40.0, "", TABLE_1),
    "web_slenderness": ("the most of a web's clear depth over its thickness", 152.0, "", ASSUMED),
    "min_diameter": ("the least diameter of a pile", 30.0, "length", ASSUMED),
    "min_wall_thickness": ("the least thickness of a pile's wall", 0.6, "length", TABLE_1),
    "wall_slenderness": ("the most of a pile's diameter over its wall's thickness", 150.0, "", ASSUMED),
    "buckling_plateau": ("the slenderness up to which a member does not buckle", 20.0, "", ASSUMED),
    "buckling_slope": ("the share of the allowable stress lost per unit of slenderness", 0.006, "", ASSUMED),
    "buckling_transition": ("the slenderness at which that line gives way to a hyperbola", 93.0, "", ASSUMED),
    "buckling_offset": ("what the hyperbola adds to the square of the slenderness", 6700.0, "", ASSUMED),
    "bearing_safety": ("the factor of safety on a pile's bearing capacity", 3.0, "", ASSUMED),
    "uplift_safety": ("the factor of safety on pulling a pile out", 6.0, "", ASSUMED),
    "long_pile": ("the least βL at which a pile counts as long", 3.0, "", ASSUMED),
}
_CREDIBLE = {
    "modulus": credible.STEEL_MODULUS,
    "allowable_stress": (10, 2_000, "MPa"),
    "allowable_shear": (5, 2_000, "MPa"),
    "width": (10, 20_000, "mm"),
    "min_thickness": (0, 200, "mm"),
    "min_wall_thickness": (0, 200, "mm"),
    "pile_length": (0.2, 500, "m"),
}


def _positive(name: str, doc: str, unit: str = "", default: float | None = None) -> Field:
    return Field(name, doc, unit=unit, default=default, sign="positive")


def _or_zero(name: str, doc: str, unit: str = "", default: float | None = None) -> Field:
    return Field(name, doc, unit=unit, default=default, sign="non-negative")


def _constant(name: str) -> Field:
    """A default with dimensions is filled in later, in the case's units."""
    doc, default, unit, source = CONSTANTS[name]
    if not unit:
        return _positive(name, f"{doc} ({source})", default=default)
    in_words = unit.replace("force", "kgf").replace("length", "cm")
    return _positive(name, f"{doc} (by default {default:,.10g} {in_words}, {source})", unit)


def _overriding(field: Field, **changes: Any) -> Field:
    """A column that takes the place of a parameter."""
    return replace(field, default=None, **{"doc": f"in place of the parameter {field.name}", **changes})


BY_PILE = (
    _positive("pile_length", "a pile's length in the ground", "length"),
    _positive("subgrade_modulus", "the soil's horizontal pressure per unit deflection, kH", "force/length³"),
    _positive("skin_friction", "the mean ultimate friction on a pile's shaft", STRESS),
    _or_zero("tip_resistance", "the ultimate pressure under a pile's closed tip", STRESS, 0.0),
    _positive("axial_stiffness_factor", "a pile's axial stiffness over EA/L (assumed)", default=1.0),
)
BY_GROUP = (
    _constant("width"),
    _or_zero("buckling_factor", "a member's effective length in the plane over its own (assumed)", "", 1.0),
    _or_zero("lateral_buckling_factor", "the same out of the plane; 0 if it is braced (assumed)", "", 1.0),
)
PARAMETERS = (
    *BY_PILE,
    *BY_GROUP,
    loading.UNIT_WEIGHT,
    _positive("sway_limit", "the largest horizontal displacement of any node", "length"),
    _positive("pile_head_limit", "the largest horizontal displacement of a pile's head", "length"),
    _positive("pile_cost", "the cost of a volume of pile, where that of the frame is 1", default=1.0),
    Field("compare_fixed_bases", "also design the frame on fixed bases, and compare", "flag", default=False),
    *(_constant(name) for name in CONSTANTS if name != "width"),
)

_SERVES = {
    "members": (
        "min_thickness flange_slenderness web_slenderness buckling_plateau buckling_slope "
        "buckling_transition buckling_offset",
        {"min_depth": "min", **{field.name: field.name for field in BY_GROUP}},
    ),
    "piles": (
        "min_wall_thickness wall_slenderness bearing_safety uplift_safety long_pile pile_head_limit",
        {"min_diameter": "min", "pile_cost": "cost"},
    ),
}
"""The parameters that serve one table alone: plain ones, and those that a column of `groups` overrides."""

PILES = Table(
    "piles",
    "the vertical piles, each rigidly joined to a node at ground level",
    (
        name_column("node", "the node at the pile's head", geometry.NODE),
        Field("group", "the group whose size it shares", "name", default="pile"),
        *map(_overriding, BY_PILE),
    ),
    ("node",),
)
GROUPS = Table(
    "groups",
    "bounds and costs of groups of members or piles",
    (
        name_column("group", "a group of the members or piles table"),
        _positive("min", "the least depth or diameter, in place of the parameter", "length"),
        _positive("max", "the greatest depth or diameter", "length"),
        _positive("cost", "the cost of a volume of its steel, in place of 1 or pile_cost"),
        *map(_overriding, BY_GROUP),
    ),
    ("group",),
    ordered=(("min", "max"),),
)


def _is_a_loaded_structure(case: Case) -> Iterator[Fault]:
    if not (case.rows("piles") or case.rows("supports")):
        yield case.fault("nothing holds the frame. Add piles, supports or both.", "piles")
    elif not (case.rows("piles") or case.rows("members")):
        yield case.fault("there is nothing to design. Add members, piles or both.", "members")
    if not load_states(case):
        yield case.fault("the frame has no loads. Add loads, member_loads or unit_weight.", "loads")


def _piles_have_soil(case: Case) -> Iterator[Fault]:
    for name in (field.name for field in BY_PILE if case.parameters[field.name] is None):
        for row in case.rows("piles"):
            if getattr(row, name) is None:
                message = f"the pile at '{row.node}' has no {name}. Give it here, or as a parameter for all."
                yield case.fault(message, "piles", row, name)


def _groups_are_known(case: Case) -> Iterator[Fault]:
    boxes, pipes = ({row.group: None for row in case.rows(table)} for table in ("members", "piles"))
    for row in case.rows("piles"):
        if row.group in boxes:
            message = f"'{row.group}' is a group of members too. Give the piles a group of their own."
            yield case.fault(message, "piles", row, "group")
    for row in case.rows("groups"):
        if row.group not in boxes and row.group not in pipes:
            message = f"unknown name '{row.group}'. {suggest(row.group, boxes | pipes)}"
            yield case.fault(message, "groups", row, "group")
        for field in BY_GROUP if row.group in pipes else ():
            if getattr(row, field.name) is not None:
                message = f"is for box members, and '{row.group}' is a group of piles. Leave it empty."
                yield case.fault(message, "groups", row, field.name)


def _buckling_curve_falls(case: Case) -> Iterator[Fault]:
    given = case.parameters
    reach = given["buckling_transition"] - given["buckling_plateau"]
    if reach < 0:
        yield case.fault("buckling_plateau is above buckling_transition. Lower it.")
    if given["buckling_slope"] * reach >= 1:
        yield case.fault(
            f"buckling_slope leaves no strength at the transition. Keep it below {1 / reach:.4g}."
        )


def _sections_exist(case: Case) -> Iterator[Fault]:
    from hingeline.data.structures.pile_frame import impossible_sections

    slips = credible.slips(case, _CREDIBLE, case.parameters, "piles", "groups")
    yield from slips or impossible_sections(case)


def _every_parameter_acts(case: Case) -> Iterator[Fault]:
    rows = {row.group: row for row in case.rows("groups")}
    for table, (names, columns) in _SERVES.items():
        groups = [rows.get(group) for group in {row.group for row in case.rows(table)}]
        overridden = [name for name, column in columns.items() if _all_have(groups, column)]
        if table == "piles":
            overridden += [field.name for field in BY_PILE if _all_have(case.rows(table), field.name)]
        for name in overridden if groups else dict.fromkeys([*overridden, *names.split()]):
            if groups:
                yield from doubts.no_effect(
                    case, name, f"since all {table} have their own", "Empty that column."
                )
            else:
                yield from doubts.no_effect(case, name, f"since there are no {table}")


def _all_have(rows: Sequence[Any], column: str) -> bool:
    return all(getattr(row, column, None) is not None for row in rows)


SCHEMA = Schema(
    "A steel frame of box members designed together with its pipe piles",
    (
        geometry.PLANE_NODES,
        replace(geometry.FRAME_MEMBERS, required=False),
        PILES,
        replace(supports.table(supports.FRAME, springs=True), required=False),
        geometry.FRAME_LOADS,
        loading.SHAPED_MEMBER_LOADS,
        loading.POINT_LOADS,
        loading.COMBINATIONS,
        GROUPS,
    ),
    PARAMETERS,
    needs_units=True,
    row_rules=(geometry.members_have_length,),
    case_rules=(
        _is_a_loaded_structure,
        _piles_have_soil,
        _groups_are_known,
        _buckling_curve_falls,
        _sections_exist,
    ),
    warning_rules=(_every_parameter_acts,),
)
