"""AISC 360-16 (LRFD), for doubly symmetric I sections that are bent about their strong axis.

`aisc` has the form of any code: a function of the members and the case, which returns the utilisation
under each clause. Every formula is in consistent units.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import pi, sqrt
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.sections.section import Section, plates_weak_inertia

if TYPE_CHECKING:
    from hingeline.analysis.steel_frame.members import Members
    from hingeline.data import Case

Given = Mapping[str, Any]
"""The case's parameters."""

PHI = 0.9
INTERACTION = ((8 / 9, 1.0), (1.0, 0.5))
"""H1-1a and H1-1b, as factors on the utilisations in bending and under axial force."""
AXIAL_BRANCH = 0.2
ELASTIC_BEYOND = 2.25
NEEDS = ("section_modulus", "plastic_modulus", "depth", "width", "web_thickness", "flange_thickness")


def aisc(members: Members, case: Case) -> dict[str, Any]:
    given, s = case.parameters, members.section
    whole, reduced = compression_strengths(s, members.buckling_length, members.unbraced_length, given)
    compression, tension = members.compression / reduced, members.tension / tension_strength(s, given)

    braced, lateral = bending_strengths(s, members.unbraced_length, given)
    equivalent = equivalent_moment(members.moment, lambda share: abs(members.moment_at(share)))
    buckling = np.where(members.is_one_bay, equivalent, members.moment) / lateral
    bending = np.maximum(members.moment / braced, buckling)
    by_flange = (braced < PHI * given["yield_stress"] * s.plastic_modulus) & (bending > buckling)

    axial = np.maximum(compression, tension)
    heavy, light = (on_bending * bending + on_axial * axial for on_bending, on_axial in INTERACTION)
    return {
        "E3": compression * (reduced >= whole),
        "E7": compression * (reduced < whole),
        "D2": tension,
        "F2": bending * ~by_flange,
        "F3": bending * by_flange,
        "G2": members.shear / shear_strength(s, given),
        "H1-1a": heavy * (axial >= AXIAL_BRANCH),
        "H1-1b": light * (axial < AXIAL_BRANCH),
    }


def not_covered(s: Section, given: Given) -> str | None:
    """Why these clauses do not apply to a section, if they do not."""
    plates = 2 * s.width * s.flange_thickness + (s.depth - 2 * s.flange_thickness) * s.web_thickness
    if not (0.95 < s.area / plates < 1.25 and 0.85 < s.weak_inertia / plates_weak_inertia(s) < 1.15):
        return "its area or weak inertia is not that of an I section of its dimensions"
    if s.weak_inertia > s.inertia:
        return "it is bent about its weak axis (F6)"
    slenderness, limit = s.web_height / s.web_thickness, 3.76 * _root(given)
    if slenderness > limit:
        return f"its web is not compact (F4, F5), with h/tw of {slenderness:.1f} against {limit:.1f}"
    return None


def is_compact(s: Section, given: Given) -> bool:
    """Whether it can reach its plastic moment, by table B4.1b. One without dimensions is taken to."""
    flange, web = s.width / (2 * s.flange_thickness), s.web_height / s.web_thickness
    return not (flange > 0.38 * _root(given) or web > 3.76 * _root(given))


def tension_strength(s: Section, given: Given) -> Any:
    """D2: yield of the gross section."""
    return PHI * given["yield_stress"] * s.area


def equivalent_moment(peak: Any, size_at: Callable[[float], Any]) -> Any:
    """F1-1 as Mmax / Cb, from the size of the moment at a share of the length."""
    return (2.5 * peak + 3 * size_at(0.25) + 4 * size_at(0.5) + 3 * size_at(0.75)) / 12.5


def column_curves(slenderness_squared: Any) -> tuple[Any, Any]:
    """E3-2 and E3-3: Fcr / Fy, from Fy / Fe. The second holds past `ELASTIC_BEYOND`."""
    return 0.658**slenderness_squared, 0.877 / slenderness_squared


def compression_strengths(s: Section, in_plane: Any, out_of_plane: Any, given: Given) -> tuple[Any, Any]:
    """By E3 on the whole area, and by E7 on what slender plates leave of it, from two buckling lengths."""
    slenderness = np.maximum(in_plane / s.radius, out_of_plane / s.weak_radius)
    root = _root(given)
    squared = (slenderness / (pi * root)) ** 2
    share = np.where(squared <= ELASTIC_BEYOND, *column_curves(squared))
    stress = given["compression_factor"] * given["yield_stress"] * share
    if not given["local_buckling"]:
        return stress * s.area, stress * s.area
    flange_limit = np.where(s.welded, 0.64 * np.sqrt(_web_restraint(s)), 0.56) * root
    flanges = _lost(s.width / (2 * s.flange_thickness), flange_limit, share, 0.22, 1.49)
    web = _lost(s.web_height / s.web_thickness, 1.49 * root, share, 0.18, 1.31)
    lost = 2 * flanges * s.width * s.flange_thickness + web * s.web_height * s.web_thickness
    return stress * s.area, stress * (s.area - lost)


def bending_strengths(s: Section, unbraced: Any, given: Given) -> tuple[Any, Any]:
    """That of the section, by F2-1 and F3; and that against lateral-torsional buckling with Cb = 1, by F2."""
    modulus, root = given["modulus"], _root(given)
    plastic = given["yield_stress"] * s.plastic_modulus
    elastic = 0.7 * given["yield_stress"] * s.section_modulus
    twist, strain = s.torsion_constant / (s.section_modulus * s.flange_distance), 0.7 / root**2
    short = 1.76 * s.weak_radius * root
    long = 1.95 * s.flange_radius / strain * np.sqrt(twist + np.sqrt(twist**2 + 6.76 * strain**2))
    slender = (np.maximum(unbraced, long) / s.flange_radius) ** 2
    critical = pi**2 * modulus / slender * np.sqrt(1 + 0.078 * twist * slender) * s.section_modulus
    lateral = np.where(unbraced > long, critical, _between(plastic, elastic, unbraced, short, long))
    if not given["local_buckling"]:
        return PHI * plastic, PHI * lateral
    flange, restraint = s.width / (2 * s.flange_thickness), _web_restraint(s)
    limit = np.where(s.welded, 0.95 * np.sqrt(restraint / 0.7), 1.0) * root
    buckled = 0.9 * modulus * restraint * s.section_modulus / flange**2
    local = np.where(flange > limit, buckled, _between(plastic, elastic, flange, 0.38 * root, limit))
    return PHI * local, PHI * lateral


def shear_strength(s: Section, given: Given) -> Any:
    """G2.1, for a web without stiffeners."""
    slenderness, root = s.web_height / s.web_thickness, _root(given)
    stocky = np.logical_not(s.welded) & (slenderness <= 2.24 * root)
    factor = np.where(stocky, 1.0, PHI * np.minimum(1.10 * sqrt(5.34) * root / slenderness, 1.0))
    return factor * 0.6 * given["yield_stress"] * s.depth * s.web_thickness


def _root(given: Given) -> float:
    return sqrt(given["modulus"] / given["yield_stress"])


def _web_restraint(s: Section) -> Any:
    """kc of table B4.1."""
    return np.clip(4 / np.sqrt(s.web_height / s.web_thickness), 0.35, 0.76)


def _between(plastic: Any, elastic: Any, slenderness: Any, compact: Any, limit: Any) -> Any:
    """F2-2 and F3-1: from the plastic moment down to the elastic limit, in a straight line."""
    return plastic - (plastic - elastic) * np.maximum(slenderness - compact, 0.0) / (limit - compact)


def _lost(slenderness: Any, limit: Any, share: Any, first: float, second: float) -> Any:
    """E7-2 and E7-3: the share of a plate's width that is not effective, where Fcr / Fy is `share`."""
    margin = limit / slenderness / np.sqrt(share)
    effective = (1 - first * second * margin) * second * margin
    return np.where(margin < 1, np.maximum(1 - effective, 0.0), 0.0)
