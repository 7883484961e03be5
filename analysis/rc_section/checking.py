"""The check of one section: its strength by strain compatibility, its limits, and its price."""

from __future__ import annotations

import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, ratio, require_names
from hingeline.analysis.rc_section.interaction import diagram
from hingeline.analysis.rc_section.section import SIZES, Section, layers, least_cover
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault
from hingeline.data.schemas.rc_family import Family, family_of, required_moment

Limit = tuple[str, float, float]
"""A limit's name, the demand on it and its capacity."""


def design_names(family: Family) -> tuple[str, ...]:
    return SIZES if family.compression_ratio else SIZES[:3]


def section_of(case: Case, design: Design) -> Section:
    family = family_of(case)
    require_names(design, SIZES[:2], design_names(family))
    if not design["depth"]:
        raise CaseError(Fault("'depth' is zero. Give the effective depth.", "design"))
    return Section.of(family, design)


def assess(case: Case, design: Design) -> Assessment:
    section = section_of(case, design)
    limits = [("moment", required_moment(case), section.capacity), *size_limits(section)]
    usage = [(*limit, ratio(*limit[1:])) for limit in limits]
    governing, _, _, utilisation = max(usage, key=lambda row: row[-1])
    costs = section.costs()
    return Assessment(
        sum(costs.values()),
        utilisation,
        governing,
        quantities={
            "capacity": section.capacity,
            "height": section.height,
            "steel_ratio": _net_steel(section) / (section.family.width * section.depth),
            "layers": layers(section.family, section.steel_area),
            **{f"{material}_cost": cost for material, cost in costs.items()},
        },
        tables={
            "limits": lambda: pd.DataFrame(usage, columns=["limit", "demand", "capacity", "utilisation"]),
            **({"diagram": lambda: pd.DataFrame(diagram(section)._asdict())} if section.steel_area else {}),
        },
    )


def size_limits(section: Section) -> list[Limit]:
    """The family's bounds. Rules that a section meets exactly by construction appear only once broken."""
    family, top = section.family, section.compression_steel_area
    web, net = family.width * section.depth, _net_steel(section)
    pushed = float(section.bar_force(top, section.compression_cover, section.bending_axis))
    idle = top - pushed / family.steel_strength
    limits = [
        ("min_depth", family.min_depth, section.depth),
        ("max_depth", section.depth, family.max_depth),
        ("min_steel_ratio", family.min_steel_ratio, net / web),
        ("max_steel_ratio", (net + idle) / web, family.max_steel_ratio),
    ]
    rules = [("cover for the layers of bars", least_cover(family, section.steel_area), section.cover)]
    if family.compression_ratio:
        block = family.block_depth_factor * section.bending_axis
        limits.append(("compression steel within the stress block", section.compression_cover, block))
        less, more = sorted((top, family.compression_ratio * section.steel_area))
        rules.append(("compression_ratio", more, less))
        rules.append(
            ("compression_cover for the layers of bars", least_cover(family, top), section.compression_cover)
        )
    return limits + [rule for rule in rules if rule[1] > rule[2] * (1 + 1e-9)]


def _net_steel(section: Section) -> float:
    """The tension steel less the compression steel, and less what the overhanging flange balances."""
    family = section.family
    flange = family.block_stress * family.overhang * section.flange / family.steel_strength
    return section.steel_area - section.compression_steel_area - flange
