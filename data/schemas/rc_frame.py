"""The input of kind `rc-frame`: a regular plane frame of reinforced concrete, with its loads and limits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from hingeline.data.faults import Fault
from hingeline.data.schema import Field, Schema, Table
from hingeline.data.schemas import credible, doubts
from hingeline.data.schemas.rc_frame_loads import loads_are_likely

if TYPE_CHECKING:
    from hingeline.data.case import Case

STRESS = "force/length²"
MOST_STEEL = 0.1
"""A steel ratio above this must have been written in per cent."""
_CREDIBLE = {
    **credible.REINFORCED_CONCRETE,
    "concrete_modulus": (2_000, 200_000, "MPa"),
    "hoop_strength": credible.STEEL_STRENGTH,
    "concrete_unit_weight": (0, 80, "kN/m³"),
    "steel_unit_weight": (10, 200, "kN/m³"),
    "height": (0.2, 50, "m"),
    "span": (0.2, 100, "m"),
    "tributary_width": (0.1, 100, "m"),
    "peak_acceleration": (0.05, 50, "m/s²"),
}


def _positive(name: str, doc: str, unit: str = "", **more: Any) -> Field:
    return Field(name, doc, unit=unit, sign="positive", **more)


def _not_negative(name: str, doc: str, unit: str = "", **more: Any) -> Field:
    return Field(name, doc, unit=unit, sign="non-negative", **more)


def _steel_limits(name: str, what: str, least: float, most: float) -> tuple[Field, ...]:
    return tuple(
        _positive(f"{side}_{name}", f"the {word} {what}, as a fraction", default=limit, at_most=MOST_STEEL)
        for side, word, limit in (("min", "least", least), ("max", "greatest", most))
    )


BY_STOREY = (
    _positive("beam_width", "the width of the beams", "length"),
    _not_negative("floor_load", "the dead and live load on a floor, without the frame's weight", STRESS),
    _not_negative("seismic_floor_load", "the floor load that counts as mass; by default floor_load", STRESS),
    _positive("drift_limit", "the greatest drift over the storey height, such as 1/150", at_most=0.2),
    _positive("min_beam_depth", "a further lower limit on the beam depth", "length"),
    _positive("max_beam_depth", "a further upper limit on the beam depth", "length"),
    _positive("min_column_size", "a further lower limit on the column size", "length"),
    _positive("max_column_size", "a further upper limit on the column size", "length"),
)
"""Each is a parameter, and a column of `storeys` that overrides it."""

STOREYS = Table(
    "storeys",
    "the storeys, each with its columns and the floor above them",
    (
        Field(
            "storey", "the storey's number, from 1 at the ground", "integer", required=True, sign="positive"
        ),
        _positive("height", "the height between beam centre lines", "length", required=True),
        _positive("shear_ratio", "the storey's seismic shear relative to that of storey 1"),
        *BY_STOREY,
    ),
    ("storey",),
    required=True,
)
BAYS = Table(
    "bays",
    "the bays and their spans",
    (
        Field("bay", "the bay's number, from 1 at the left", "integer", required=True, sign="positive"),
        _positive("span", "the span between column centre lines", "length", required=True),
    ),
    ("bay",),
    required=True,
)

LOADS = (
    _positive("tributary_width", "the width of floor that the frame carries", "length", required=True),
    _not_negative("base_shear_coefficient", "the base shear over the weight", required=True, at_most=5.0),
    Field(
        "distribution",
        "the distribution of shear over the height; by default given if there are shear ratios, or else ai",
        "choice",
        choices=("given", "triangular", "ai"),
    ),
    _positive("gravity_factor", "the factor on gravity acting alone", default=1.55),
)
MATERIALS = (
    _positive("concrete_strength", "the concrete's compressive strength", STRESS, required=True),
    _positive("concrete_modulus", "the concrete's elastic modulus", STRESS, required=True),
    _positive("steel_strength", "the yield stress of the main bars", STRESS, required=True),
    _positive("hoop_strength", "the yield stress of the hoops; by default steel_strength", STRESS),
    _positive("steel_modulus", "the steel's elastic modulus; by default 2,100 tf/cm²", STRESS),
    _positive("concrete_unit_weight", "the concrete's unit weight; by default 2.4 tf/m³", "force/length³"),
    _positive("steel_unit_weight", "the steel's unit weight; by default 7.85 tf/m³", "force/length³"),
    _positive(
        "effective_depth_ratio", "the effective depth over the depth, above 0.5", default=0.9, at_most=1.0
    ),
    _positive(
        "slab_factor", "the factor, from 1, on a beam's inertia for its slab", default=2.0, at_most=3.0
    ),
    _positive("slab_thickness", "with slab_width, makes each beam a T in place of slab_factor", "length"),
    _positive("slab_width", "the effective width of that T's flange, web included", "length"),
    Field("elastic_cracking", "whether a storey's cracking shear follows the elastic moments", "flag"),
    Field("beam_softening", "whether a beam that outlasts its columns keeps some stiffness", "flag"),
)
LIMITS = (
    _positive("beam_strength_factor", "the reduction factor on beam strength", default=0.9, at_most=1.0),
    _positive("column_strength_factor", "the reduction factor on column steel", default=0.7, at_most=1.0),
    _positive(
        "beam_depth_to_span", "the greatest beam depth over the shortest span", default=0.4, at_most=1.0
    ),
    _not_negative(
        "column_to_span", "the least column size over the longest span", default=1 / 15, at_most=0.5
    ),
    _positive(
        "column_to_height", "the greatest column size over its clear height", default=1 / 3, at_most=1.0
    ),
    *_steel_limits("beam_steel", "tension steel ratio of a beam", 0.004, 0.012),
    *_steel_limits("column_steel", "tension steel ratio of a column", 0.004, 0.01),
    *_steel_limits("hoop_steel", "hoop ratio of a column", 0.002, 0.012),
    _positive(
        "axial_limit", "the greatest axial stress over the concrete's strength", default=0.3, at_most=1.0
    ),
    _not_negative(
        "strong_column_factor", "the least ratio of column to beam strength at a joint", default=1.2
    ),
    Field("strong_column_at_roof", "whether that ratio holds at the roof too", "flag", default=True),
)
SEARCH = (
    Field("objective", "what to minimise", "choice", default="weight", choices=("weight", "cost")),
    _positive("concrete_price", "the price of a unit volume of concrete", "1/length³"),
    _positive("steel_price", "the price of a unit volume of steel", "1/length³"),
    Field("symmetric", "whether the steel is the same left and right", "flag", default=False),
    _positive("module", "the step to which beam depths and column sizes are rounded", "length"),
)
SHAKING = (
    _positive("peak_acceleration", "the peak to which a record is scaled; by default 3 m/s²", "length/s²"),
    _not_negative("damping", "the damping ratio of the first mode, as a fraction", default=0.02, at_most=0.5),
    _not_negative("unloading_exponent", "how fast a storey's unloading softens", default=0.4, at_most=1.0),
    _not_negative("hardening", "a storey's stiffness after yield over its first", default=0.001, at_most=0.1),
    Field("flexural_deformation", "whether the building also bends as a whole", "flag", default=False),
)  # fmt: skip


def _numbered_from_one(case: Case) -> Iterator[Fault]:
    for table, column in (("storeys", "storey"), ("bays", "bay")):
        for expected, row in enumerate(sorted(case.rows(table), key=lambda row: getattr(row, column)), 1):
            if getattr(row, column) != expected:
                message = f"there is no {column} {expected}. Number the {table} 1, 2, 3 and so on."
                yield case.fault(message, table, row, column)
                break


def _storeys_are_complete(case: Case) -> Iterator[Fault]:
    rows, parameters = case.rows("storeys"), case.parameters
    for name in ("beam_width", "floor_load", "drift_limit"):
        empty = [row for row in rows if getattr(row, name) is None]
        if empty and parameters[name] is None:
            yield case.fault(
                f"is empty. Fill the column, or give the parameter {name}.", "storeys", empty[0], name
            )
    empty = [row for row in rows if row.shear_ratio is None]
    if empty and (parameters["distribution"] or ("given" if len(empty) < len(rows) else "ai")) == "given":
        message = "is empty. Give every storey a shear ratio, or set distribution to triangular or ai."
        yield case.fault(message, "storeys", empty[0], "shear_ratio")


def _units_are_the_cases(case: Case) -> Iterator[Fault]:
    yield from credible.slips(case, _CREDIBLE, case.parameters, "storeys", "bays")


def _parameters_agree(case: Case) -> Iterator[Fault]:
    given = case.parameters
    for name in ("beam_steel", "column_steel", "hoop_steel"):
        if given[f"min_{name}"] > given[f"max_{name}"]:
            yield case.fault(f"min_{name} is above max_{name}. Lower the one or raise the other.")
    if given["objective"] == "cost" and None in (given["concrete_price"], given["steel_price"]):
        yield case.fault(
            "the objective is cost. Give concrete_price and steel_price, each for a unit volume."
        )
    if given["effective_depth_ratio"] <= 0.5:
        yield case.fault("effective_depth_ratio puts the bars past the centre. Give more than 0.5.")
    if given["slab_factor"] < 1:
        yield case.fault("slab_factor is below 1, but a slab only adds stiffness. Give 1 for no slab.")
    spans = [row.span for row in sorted(case.rows("bays"), key=lambda row: row.bay)]
    if given["symmetric"] and any(abs(a - b) > 1e-9 * a for a, b in zip(spans, spans[::-1], strict=True)):
        yield case.fault("the spans are not the same from left and right. Set symmetric to false.")


def _slab_makes_a_tee(case: Case) -> Iterator[Fault]:
    thickness, width = case.parameters["slab_thickness"], case.parameters["slab_width"]
    if (thickness is None) != (width is None):
        yield case.fault("a T-section needs slab_thickness and slab_width. Give both, or neither.")
    if thickness is None or width is None:
        return
    webs = [web for row in case.rows("storeys") if (web := row.beam_width or case.parameters["beam_width"])]
    if width < max(webs, default=0.0):
        yield case.fault(f"slab_width is less than a beam's width. Give at least {max(webs):g}.")
    if thickness > min(webs, default=thickness):
        yield case.fault(f"slab_thickness is more than a beam's least depth. Give at most {min(webs):g}.")


def _every_parameter_acts(case: Case) -> Iterator[Fault]:
    given, storeys = case.parameters, case.rows("storeys")
    for name in (field.name for field in BY_STOREY):
        if all(getattr(row, name) is not None for row in storeys):
            yield from doubts.no_effect(case, name, "since every storey has its own", "Empty that column.")
    for name in ("concrete_price", "steel_price") if given["objective"] != "cost" else ():
        yield from doubts.no_effect(case, name, "since the objective is weight", "Set objective to cost.")
    if given["slab_thickness"] is not None:
        yield from doubts.no_effect(case, "slab_factor", "since the slab's size is given", "Leave it out.")
    for name in (
        () if given["base_shear_coefficient"] else ("distribution", "elastic_cracking", "beam_softening")
    ):
        yield from doubts.no_effect(case, name, "since there is no earthquake", "Leave it out.")
    rated = [row for row in storeys if row.shear_ratio is not None]
    if rated and given["distribution"] in ("triangular", "ai"):
        message = (
            f"has no effect, since distribution is {given['distribution']}. Set that to given, or drop this."
        )
        yield case.fault(message, "storeys", rated[0], "shear_ratio")


_REFUSED = (
    ("unit_weight", "this kind always carries its own weight. Give concrete_unit_weight to change it."),
)

SCHEMA = Schema(
    "A reinforced concrete frame under gravity and earthquake, of least weight or cost.",
    (STOREYS, BAYS),
    (*BY_STOREY, *LOADS, *MATERIALS, *LIMITS, *SEARCH, *SHAKING),
    needs_units=True,
    refused=_REFUSED,
    case_rules=(
        _numbered_from_one,
        _storeys_are_complete,
        _units_are_the_cases,
        _parameters_agree,
        _slab_makes_a_tee,
    ),
    warning_rules=(_every_parameter_acts, loads_are_likely),
)
