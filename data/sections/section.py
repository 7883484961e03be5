"""A section's properties, and those that follow from the others."""

from __future__ import annotations

import math
from typing import Any, NamedTuple


class Section(NamedTuple):
    """Each field is a number, or an array over many sections. What is not known is NaN.

    A plain name is about the axis of bending, and a `weak_` one is about the other.
    """

    weight: Any
    """The nominal weight of a unit length."""
    area: Any
    inertia: Any
    section_modulus: Any = math.nan
    plastic_modulus: Any = math.nan
    depth: Any = math.nan
    width: Any = math.nan
    web_thickness: Any = math.nan
    flange_thickness: Any = math.nan
    web_height: Any = math.nan
    """Between the fillets."""
    flange_distance: Any = math.nan
    """Between the flanges' centres."""
    weak_inertia: Any = math.nan
    radius: Any = math.nan
    """Of gyration, as are the next two."""
    weak_radius: Any = math.nan
    flange_radius: Any = math.nan
    """That which governs lateral-torsional buckling: AISC's rts."""
    torsion_constant: Any = math.nan
    welded: Any = False


def completed(s: Section) -> Section:
    """With the rest worked out as for an I section, whose fillets are the area beyond its plates."""
    clear = s.depth - 2 * s.flange_thickness
    spare = s.area - 2 * s.width * s.flange_thickness - clear * s.web_thickness
    fillet = 0.0 if s.welded or not spare > 0 else math.sqrt(spare / (4 - math.pi))
    fillet = fillet if math.isnan(s.web_height) else max(clear - s.web_height, 0.0) / 2
    s = _filled(
        s,
        web_height=clear - 2 * fillet,
        flange_distance=s.depth - s.flange_thickness,
        weak_inertia=plates_weak_inertia(s),
        torsion_constant=_torsion_constant(s, fillet),
    )
    return _filled(
        s,
        radius=math.sqrt(s.inertia / s.area),
        weak_radius=math.sqrt(abs(s.weak_inertia) / s.area),
        flange_radius=math.sqrt(abs(s.weak_inertia * s.flange_distance) / (2 * s.section_modulus)),
    )


def plates_weak_inertia(s: Section) -> float:
    return (
        2 * s.flange_thickness * s.width**3 + (s.depth - 2 * s.flange_thickness) * s.web_thickness**3
    ) / 12


def _torsion_constant(s: Section, fillet: float) -> float:
    """The three plates, and the two junctions by the largest circle that fits in each."""
    web, flange = s.web_thickness, s.flange_thickness
    plates = (2 * (s.width - 0.63 * flange) * flange**3 + (s.depth - 2 * flange) * web**3) / 3
    circle = ((fillet + web / 2) ** 2 + (fillet + flange) ** 2 - fillet**2) / (2 * fillet + flange)
    return plates + 2 * min(web / flange, flange / web) * (0.145 + 0.1 * fillet / flange) * circle**4


def _filled(section: Section, **values: float) -> Section:
    return section._replace(**{name: v for name, v in values.items() if math.isnan(getattr(section, name))})
