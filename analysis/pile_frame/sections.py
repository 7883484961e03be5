"""The properties of a box or a pipe, summed plate by plate."""

from __future__ import annotations

import math
from collections.abc import Iterator
from types import SimpleNamespace
from typing import NamedTuple

from hingeline.data.structures.pile_frame import HOLLOW, MILD_STEEL, Group, Plates


class Section(NamedTuple):
    depth: float
    area: float
    inertia: float
    lateral_inertia: float
    shear_area: float
    """The shear force over the shear stress that is limited: the mean in two webs, or the peak in a pipe."""

    @property
    def section_modulus(self) -> float:
        return 2 * self.inertia / self.depth


def section_of(group: Group, plates: Plates) -> Section:
    if group.is_pile:
        diameter, wall = plates
        area = math.pi * (diameter - wall) * wall
        inertia = area * ((diameter - wall) ** 2 + wall**2) / 8
        return Section(diameter, area, inertia, inertia, area / 2)
    depth, flange, web = plates
    clear = depth - 2 * flange
    flanges, webs = 2 * group.width * flange, 2 * clear * web
    inertia = flanges * (flange**2 / 12 + (depth - flange) ** 2 / 4) + webs * clear**2 / 12
    lateral = flanges * group.width**2 / 12 + webs * (web**2 / 12 + (group.width - web) ** 2 / 4)
    return Section(depth, flanges + webs, inertia, lateral, webs)


def compressive_stress(group: Group, section: Section, length: float, rules: SimpleNamespace) -> float:
    """The allowable axial compression of a member, about whichever axis it buckles first."""
    slenderness = length * max(
        group.buckling_factor * math.sqrt(section.area / section.inertia),
        group.lateral_buckling_factor * math.sqrt(section.area / section.lateral_inertia),
    )
    slenderness *= math.sqrt(MILD_STEEL * rules.allowable_stress / rules.modulus)
    if slenderness <= rules.buckling_plateau:
        return rules.allowable_stress
    if slenderness <= rules.buckling_transition:
        return rules.allowable_stress * (1 - rules.buckling_slope * (slenderness - rules.buckling_plateau))
    share = 1 - rules.buckling_slope * (rules.buckling_transition - rules.buckling_plateau)
    numerator = rules.allowable_stress * share * (rules.buckling_offset + rules.buckling_transition**2)
    return numerator / (rules.buckling_offset + slenderness**2)


def plate_usage(group: Group, plates: Plates, rules: SimpleNamespace) -> Iterator[tuple[str, float]]:
    """Each limit on the section's dimensions, with its utilisation."""
    yield f"least {group.dimensions[0]}", group.min / plates[0]
    if math.isfinite(group.max):
        yield f"greatest {group.dimensions[0]}", plates[0] / group.max
    if group.is_pile:
        diameter, wall = plates
        yield "least wall thickness", rules.min_wall_thickness / wall
        yield "wall slenderness", diameter / wall / rules.wall_slenderness
        yield "greatest wall thickness", HOLLOW * wall / diameter
        return
    depth, flange, web = plates
    yield "least flange thickness", rules.min_thickness / flange
    yield "least web thickness", rules.min_thickness / web
    yield "flange slenderness", (group.width - 2 * web) / flange / rules.flange_slenderness
    yield "web slenderness", (depth - 2 * flange) / web / rules.web_slenderness
    yield "greatest flange thickness", HOLLOW * flange / depth
    yield "greatest web thickness", HOLLOW * web / group.width
