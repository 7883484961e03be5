"""Fujii's equations for a section. Each takes numbers, arrays or Pyomo variables alike."""

from __future__ import annotations

from typing import Any

from hingeline.data.schemas.rc_family import Family


def flange_steel(family: Family) -> float:
    """The tension steel that the overhanging flange balances (Af)."""
    return family.block_stress * family.overhang * family.flange_thickness / family.steel_strength


def cover(family: Family, layers: Any) -> Any:
    """The depth from the face to the centroid of equal layers of bars (s, or d′ in compression)."""
    return family.cover + family.layer_pitch * (layers - 1) / 2


def neutral_axis(family: Family, web_steel: Any) -> Any:
    """Its depth, where the web's stress block balances an area of tension steel (P b d)."""
    return (
        web_steel * family.steel_strength / (family.block_stress * family.width * family.block_depth_factor)
    )


def ultimate_moment(
    family: Family,
    depth: Any,
    steel: Any,
    web_steel: Any,
    compression_force: Any = 0.0,
    compression_cover: Any = 0.0,
) -> Any:
    """Eq. 5, 8 and 13 in one (Mu), as moments about the compressed face, in which form a proof is quick.

    All the tension steel (As) pulls against the web's stress block, the compression steel and the flange.
    """
    strength = family.steel_strength
    web = 0.59 * (web_steel * strength) ** 2 / (family.concrete_strength * family.width)
    bars = compression_force * compression_cover
    flange = flange_steel(family) * strength * family.flange_thickness / 2
    return family.strength_factor * (steel * strength * depth - web - bars - flange)


def unit_cost(family: Family, height: Any, steel: Any) -> Any:
    """Eq. 6, 9 and 14 in one (C0): the price of a unit length, of height d + s, with all its steel."""
    return (
        family.concrete_price * (family.width * height + family.overhang * family.flange_thickness)
        + family.steel_price * family.steel_weight * steel
        + family.formwork_price * (family.width + 2 * (height - family.flange_thickness))
        + family.slab_formwork_price * family.overhang
    )
