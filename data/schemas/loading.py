"""Loads as engineers give them: combinations, self-weight, and loads of any shape inside members.

A kind takes one of these by listing it in its schema. Each table brings its own rules.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.schema import SELF_WEIGHT, Field, Table, name_column
from hingeline.data.schemas import geometry
from hingeline.data.structures.frame_loads import TOUCHING
from hingeline.data.structures.load_states import load_case_names, strength_states
from hingeline.data.warnings import loads

if TYPE_CHECKING:
    from hingeline.data.case import Case

__all__ = ["COMBINATIONS", "POINT_LOADS", "SHAPED_MEMBER_LOADS", "STRENGTH_COMBINATIONS", "UNIT_WEIGHT"]

UNIT_WEIGHT = Field(
    "unit_weight",
    "the weight of a unit volume, which makes the structure carry its own weight",
    unit="force/length³",
    sign="non-negative",
)
_WEIGHTLESS = (
    "this kind sizes plastic moments, which have no weight. "
    "Give an estimate of the weight in member_loads, or use the kind steel-frame."
)
NO_SELF_WEIGHT = ((UNIT_WEIGHT.name, _WEIGHTLESS),)
"""For `Schema.refused`."""

_ONE_ROW_EACH = (
    "is not how factors are given. Give each combination one row, and each load case a column of factors, "
    "as under the header combination,dead,live."
)
_ON_A_MEMBER = (geometry.LOAD_CASE, name_column("member", "the loaded member", geometry.MEMBER))
_ROUNDING = 1e-6
"""A load may pass its member's end by this share of the length, since a sloping length is typed rounded."""


def _weight_is_known(case: Case) -> Iterator[Fault]:
    if case.parameters.get(UNIT_WEIGHT.name) is not None or SELF_WEIGHT in load_case_names(case):
        return
    if UNIT_WEIGHT.name in case.parameters:
        cause = "the case has no unit_weight. Give that parameter, or remove this column."
    else:
        cause = dict(case.schema.refused).get(UNIT_WEIGHT.name, "this kind has none. Remove this column.")
    for row in [row for row in case.rows("combinations") if getattr(row, SELF_WEIGHT)][:1]:
        yield case.fault(f"is a factor on self-weight, but {cause}", "combinations", row, SELF_WEIGHT)


def _some_are_for_strength(case: Case) -> Iterator[Fault]:
    if case.rows("combinations") and not strength_states(case):
        message = (
            "every combination is for service, and this kind has only limits of strength. Add one for that."
        )
        yield case.fault(message, "combinations", None, "limit")


def _beyond_the_end(member: str, length: float) -> str:
    return f"lies beyond the end of member '{member}'. Give at most {length:.12g}"


def _spread_loads_lie_on_members(case: Case) -> Iterator[Fault]:
    for row in case.rows("member_loads"):
        if (start := getattr(row, "from")) is None and row.to is None:
            continue
        start, length = start or 0.0, geometry.member_lengths(case)[row.member]
        end = length if row.to is None else row.to
        if end > length * (1 + _ROUNDING):
            message = f"{_beyond_the_end(row.member, length)}, or leave it empty for the end."
            yield case.fault(message, "member_loads", row, "to")
        elif start >= length * (1 - TOUCHING) > 0:
            message = f"lies at or beyond the end of member '{row.member}'. Give less than {length:.12g}."
            yield case.fault(message, "member_loads", row, "from")
        elif end - start <= 4 * TOUCHING * length:
            message = f"{end:g} is not beyond from, {start:g}. Measure both from the member's start."
            yield case.fault(message, "member_loads", row, "to")


def _point_loads_lie_on_members(case: Case) -> Iterator[Fault]:
    for row in case.rows("point_loads"):
        length = geometry.member_lengths(case)[row.member]
        if row.position > length * (1 + TOUCHING):
            yield case.fault(f"{_beyond_the_end(row.member, length)}.", "point_loads", row, "position")


def _moments_are_clear_of_pins(case: Case) -> Iterator[Fault]:
    moments = [row for row in case.rows("point_loads") if row.mz]
    releases = {row.member: row.release for row in case.rows("members")} if moments else {}
    for row in moments:
        share = row.position / geometry.member_lengths(case)[row.member]
        end = "start" if share <= TOUCHING else "end" if share >= 1 - TOUCHING else None
        if end and releases[row.member] in (end, "both"):
            message = (
                f"puts a moment on the pin at the {end} of member '{row.member}', which could be either side "
                "of it. Move it just inside the member, or put it on the node in loads."
            )
            yield case.fault(message, "point_loads", row, "position")


def _distance(name: str, doc: str, required: bool = False) -> Field:
    return Field(name, doc, unit="length", required=required, sign="non-negative")


COMBINATIONS = Table(
    "combinations",
    "the sums of load cases that the design must carry, with a column of factors for each load case",
    (
        Field("combination", "the combination's name", "name", required=True, aliases=("name",)),
        Field(
            "limit",
            "service for displacement and drift limits only, strength for all the others, empty for both",
            "choice",
            choices=("strength", "service"),
        ),
    ),
    ("combination",),
    factors=True,
    refused=tuple((name, _ONE_ROW_EACH) for name in ("case", "load_case", "factor")),
    case_rules=(_weight_is_known,),
    warning_rules=(
        loads.cases_are_combined,
        loads.none_is_a_total,
        loads.every_load_is_used,
        loads.every_limit_is_loaded,
    ),
)
STRENGTH_COMBINATIONS = replace(
    COMBINATIONS,
    case_rules=(_weight_is_known, _some_are_for_strength),
    warning_rules=(loads.cases_are_combined, loads.none_is_a_total, loads.every_load_is_used_for_strength),
)
"""For a kind that has no displacement limits, and so passes over the service rows."""

SHAPED_MEMBER_LOADS = Table(
    "member_loads",
    "loads spread along members, uniform or varying linearly",
    (
        *_ON_A_MEMBER,
        geometry.component("qx", "the load to the right, or along the member in local axes", "force/length"),
        geometry.component("qy", "the load upwards, or across the member in local axes", "force/length"),
        _distance("from", "the distance from the member's start at which the load begins; by default 0"),
        _distance("to", "the distance at which it ends; by default the member's length"),
        Field("qx_end", "the value of qx where the load ends; by default qx", unit="force/length"),
        Field("qy_end", "the value of qy where the load ends; by default qy", unit="force/length"),
        Field(
            "axes",
            "the load's axes; a projected load is per length of the member's projection across it",
            "choice",
            default="global",
            choices=("global", "local", "projected"),
        ),
    ),
    ("case", "member"),
    unique=False,
    row_rules=(_spread_loads_lie_on_members,),
)
POINT_LOADS = Table(
    "point_loads",
    "concentrated loads inside members, in global axes",
    (
        *_ON_A_MEMBER,
        _distance("position", "the distance from the member's start", required=True),
        *geometry.FORCES,
        geometry.MOMENT,
    ),
    ("case", "member"),
    unique=False,
    row_rules=(_point_loads_lie_on_members,),
    case_rules=(_moments_are_clear_of_pins,),
)
