"""The tables and parameters of a steel frame."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from hingeline.data.cells import keyword, parse_number
from hingeline.data.faults import Fault, listing
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.schemas import geometry, loading, supports
from hingeline.data.schemas.doubts import no_effect
from hingeline.data.schemas.steel_catalogue import CATALOGUE, GROUPS
from hingeline.data.sections.codes import BUILT_IN, read_code
from hingeline.data.structures.load_states import load_states
from hingeline.data.structures.plane_frame import plane_frame
from hingeline.data.structures.steel_frame import is_column

if TYPE_CHECKING:
    from hingeline.data.case import Case

STRESS = "force/length²"
OF_AISC = ("compression_factor", "local_buckling", "effective_length")


def _effective_length(raw: Any) -> str | float:
    if keyword(raw) == "sway":
        return "sway"
    try:
        if (factor := parse_number(raw)) > 0:
            return factor
    except ValueError:
        pass
    raise ValueError(f"'{raw}' is not known here. Give sway, or a positive number such as 1.")


PARAMETERS = (
    Field("modulus", "the modulus of elasticity", unit=STRESS, required=True, sign="positive"),
    Field("yield_stress", "the yield stress, for `aisc` and for collapse", unit=STRESS, sign="positive"),
    Field(
        "code",
        "the rules for the members' strength; from Python, it may be a function of your own",
        "choice",
        default="aisc",
        choices=BUILT_IN,
        reader=read_code,
    ),
    Field(
        "allowable_stress",
        "the limit on axial plus bending stress, for `stress`",
        unit=STRESS,
        sign="positive",
    ),
    Field(
        "compression_factor", "the resistance factor in compression", default=0.9, sign="positive", at_most=1
    ),
    Field("local_buckling", "whether slender flanges and webs lose strength", "flag", default=True),
    Field(
        "effective_length",
        "a column's buckling length in the plane, over its length: a number, or sway to work it out",
        "name",
        default="sway",
        reader=_effective_length,
    ),
    Field(
        "drift_limit",
        "the allowable sway between a column's ends, over its length",
        sign="positive",
        at_most=1,
    ),
    Field(
        "collapse_factor", "the factor on the strength loads that must not cause collapse", sign="positive"
    ),
    Field("second_order", "whether axial forces act on the displaced frame (P-Δ)", "flag", default=False),
    loading.UNIT_WEIGHT,
)

TABLES = (
    geometry.PLANE_NODES,
    supports.table(supports.FRAME, springs=True),
    geometry.FRAME_MEMBERS,
    geometry.FRAME_LOADS,
    loading.SHAPED_MEMBER_LOADS,
    loading.POINT_LOADS,
    loading.COMBINATIONS,
    GROUPS,
    CATALOGUE,
    Table(
        "displacement_limits",
        "the limits on single displacements, in global axes",
        (
            name_column("node", "the node whose movement is limited", geometry.NODE),
            Field("direction", "the direction limited", "choice", required=True, choices=("x", "y")),
            Field("limit", "the allowable displacement", unit="length", required=True, sign="positive"),
        ),
        ("node", "direction"),
    ),
)


def _limits_have_their_stresses(case: Case) -> Iterator[Fault]:
    given = case.parameters
    if given["code"] == "stress" and given["allowable_stress"] is None:
        yield case.fault("the code stress needs the parameter allowable_stress. Give one, or another code.")
    if given["yield_stress"] is None and given["code"] == "aisc":
        yield case.fault(
            "the code aisc needs the parameter yield_stress. Give one, or set code to stress or none."
        )
    elif given["yield_stress"] is None and given["collapse_factor"] is not None:
        yield case.fault("parameter collapse_factor needs a yield_stress. Give one, or remove the factor.")


def _has_loads(case: Case) -> Iterator[Fault]:
    if not load_states(case):
        yield case.fault("there are no loads. Give loads, member_loads or point_loads.", "loads")


def _unused_parameters(case: Case) -> Iterator[Fault]:
    code = case.parameters["code"]
    if code in ("stress", "none"):
        for name in OF_AISC:
            yield from no_effect(case, name, f"since the code is {code}", "Remove it, or set code to aisc.")
    if code in ("aisc", "none"):
        remedy = "Remove it, or set code to stress."
        yield from no_effect(case, "allowable_stress", f"since the code is {code}", remedy)
    if not any(map(is_column, plane_frame(case).members.values())):
        reason = "since no member is nearer vertical than level"
        yield from no_effect(case, "drift_limit", reason, "Use displacement_limits.")
        if code == "aisc":
            yield from no_effect(case, "effective_length", reason)


def _limits_on_held_nodes(case: Case) -> Iterator[Fault]:
    frame = plane_frame(case)
    rows = [
        row
        for row in case.rows("displacement_limits")
        if (row.node, row.direction) in frame.held and not frame.supports[row.node].angle
    ]
    if rows:
        message = (
            f"has no effect at {listing(row.node for row in rows)}, where a support holds that direction."
        )
        yield case.fault(f"{message} Limit a node that moves.", "displacement_limits", rows[0], "limit")


SCHEMA = Schema(
    "Least-weight choice of sections for a plane steel frame, under strength, drift and collapse limits.",
    TABLES,
    PARAMETERS,
    needs_units=True,
    row_rules=(geometry.members_have_length, geometry.loads_are_held),
    case_rules=(_limits_have_their_stresses, _has_loads),
    warning_rules=(_unused_parameters, _limits_on_held_nodes),
)
