"""The tables that say which sections each group of a steel frame may take."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault, listing
from hingeline.data.schema import Field, Table, name_column
from hingeline.data.schemas import geometry
from hingeline.data.sections import nearest_names, patterns_in, spelling
from hingeline.data.structures.steel_frame import (
    known_sections,
    own_sections,
    sections_matching,
    steel_groups,
)
from hingeline.data.units import unit_size

if TYPE_CHECKING:
    from hingeline.data.case import Case

CREDIBLE_WEIGHT = (2.0, 200.0)
"""In kN/m³: from below any timber to above any metal that is built with."""


def _groups_have_sections(case: Case) -> Iterator[Fault]:
    listed = {row.group for row in case.rows("groups")}
    if missing := [
        name for name in dict.fromkeys(row.group for row in case.rows("members")) if name not in listed
    ]:
        yield case.fault(f"has no row for {listing(missing)}. Give each group its sections.", "groups")
    for row in {row.sections: row for row in reversed(case.rows("groups"))}.values():
        for pattern in patterns_in(row.sections) or [row.sections]:
            if not sections_matching(case, pattern):
                near = listing(nearest_names(pattern, known_sections(case)))
                message = (
                    f"'{pattern}' matches no section. The nearest names are {near}; * stands for any text."
                )
                yield case.fault(message, "groups", row, "sections")


def _sections_are_possible(case: Case) -> Iterator[Fault]:
    seen: dict[str, str] = {}
    for row in case.rows("catalogue"):
        s = own_sections(case)[row.section]
        slips = {
            "section": seen.setdefault(spelling(row.section), row.section) != row.section
            and f"differs from '{seen[spelling(row.section)]}' only by spaces or letter case. Rename one.",
            "flange_thickness": 2 * s.flange_thickness >= s.depth
            and "leaves no web. Give less than half the depth.",
            "web_thickness": s.web_thickness > s.width and "is more than the width. Give less.",
            "web_height": s.web_height > s.depth and "is more than the depth. Give less.",
            "area": s.area > 1.02 * s.width * s.depth and _too_large("width times depth"),
            "inertia": s.inertia > s.area * s.depth**2 / 4 and _too_large("its area and depth allow"),
            "plastic_modulus": s.plastic_modulus > 1.02 * (s.area * s.inertia) ** 0.5
            and _too_large("its area and inertia allow"),
            "section_modulus": s.section_modulus > 1.02 * (s.area * s.inertia) ** 0.5
            and _too_large("its area and inertia allow"),
        }
        for column, message in [slip for slip in slips.items() if slip[1]][:1]:
            yield case.fault(str(message), "catalogue", row, column)


def _too_large(than: str) -> str:
    return f"is more than {than}. Give every column in the case's own units."


def _weights_are_credible(case: Case) -> Iterator[Fault]:
    kilonewton, metre = unit_size(case, "kN", "m")
    for row in case.rows("catalogue"):
        density = own_sections(case)[row.section].weight / row.area / kilonewton * metre**3
        if not CREDIBLE_WEIGHT[0] <= density <= CREDIBLE_WEIGHT[1]:
            unit = "{force}/{length}".format(**case.units)
            message = (
                f"means {density:.3g} kN/m³, where steel weighs 77. Give it in {unit}, or leave it empty."
            )
            yield case.fault(message, "catalogue", row, "weight")
            return


def _catalogue_is_used(case: Case) -> Iterator[Fault]:
    own, groups = own_sections(case), steel_groups(case).values()
    if own and not any(
        own.get(name) is section for group in groups for name, section in group.sections.items()
    ):
        yield case.fault("no group takes any of these sections. Name them in groups.", "catalogue")


def _property(name: str, doc: str, unit: str, *aliases: str, required: bool = False) -> Field:
    return Field(name, doc, unit=unit, required=required, sign="positive", aliases=aliases)


GROUPS = Table(
    "groups",
    "the sections from which each group takes one",
    (
        name_column("group", "the group's name", geometry.GROUP),
        name_column("sections", "names or patterns, separated by spaces, such as `W12* W14*` or `IPE*`"),
        Field(
            "unbraced",
            "the share of a member's length between lateral restraints; 0 if it is restrained all along",
            default=1.0,
            sign="non-negative",
        ),
    ),
    ("group",),
    required=True,
    case_rules=(_groups_have_sections,),
)
CATALOGUE = Table(
    "catalogue",
    "sections of your own, in the case's units",
    (
        Field("section", "the section's name", "name", required=True, aliases=("shape",)),
        _property(
            "weight", "the weight of a unit length; by default that of steel of this area", "force/length"
        ),
        _property("area", "the section's area", "length²", required=True),
        _property(
            "inertia", "the second moment of area, for bending in the plane", "length⁴", "ix", required=True
        ),
        _property("section_modulus", "the elastic modulus, for `aisc` and `stress`", "length³", "sx"),
        _property("plastic_modulus", "the plastic modulus, for `aisc` and collapse", "length³", "zx"),
        _property("depth", "the overall depth, for `aisc`", "length", "d"),
        _property("width", "the flanges' width, for `aisc`", "length", "bf"),
        _property("web_thickness", "the web's thickness, for `aisc`", "length", "tw"),
        _property("flange_thickness", "the flanges' thickness, for `aisc`", "length", "tf"),
        Field("welded", "whether it is welded from plates, and not rolled", "flag", default=False),
        _property(
            "web_height", "the web's height between fillets; this and the rest can be derived", "length"
        ),
        _property("flange_distance", "the distance between the flanges' centres", "length", "ho"),
        _property("weak_inertia", "the second moment of area, out of the plane", "length⁴", "iy"),
        _property("radius", "the radius of gyration, in the plane", "length", "rx"),
        _property("weak_radius", "the radius of gyration, out of the plane", "length", "ry"),
        _property("flange_radius", "the radius of gyration for lateral-torsional buckling", "length", "rts"),
        _property("torsion_constant", "Saint-Venant's torsion constant", "length⁴", "j"),
    ),
    ("section",),
    case_rules=(_sections_are_possible,),
    warning_rules=(_weights_are_credible, _catalogue_is_used),
)
