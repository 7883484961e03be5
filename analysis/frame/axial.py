"""Axial force in a collapse analysis, and the warning where a design leaves it out at its peril."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hingeline.analysis.frame.collapse import Collapse, analyses
from hingeline.data import Case, CaseError
from hingeline.data.faults import listing
from hingeline.data.structures.plane_frame import PlaneFrame
from hingeline.data.structures.plastic import state_labels
from hingeline.data.units import unit_size

Surface = Sequence[tuple[float, float]]
"""Pairs (m, n), each a side m |M| / Mp + n |N| / Np ≤ 1. Pure bending, |M| ≤ Mp, always holds too."""

SQUASH: Surface = ((0.0, 1.0),)
I_SECTION: Surface = ((0.85, 1.0),)
AISC: Surface = ((8 / 9, 1.0), (1.0, 0.5))

YIELD_STRESS = 355.0
"""In N/mm². The estimate of a squash load goes only with the cube root of this."""
LEVER_ARMS = 50.0
"""In a member of ordinary proportions, the length over the ratio of plastic moment to squash load."""
DOUBT = 0.8
"""The estimate is rough, so only a collapse below this share of the factored loads earns a warning."""
MOST_REANALYSED = 100
"""A frame of more members is judged by its axial forces as they stand, since a second analysis is slow."""


def with_squash_loads(
    frame: PlaneFrame, moments: Mapping[str, float], squash: Mapping[str, float], surface: Surface = I_SECTION
) -> PlaneFrame:
    """The frame whose groups in `squash` also yield on this surface, in tension and in compression."""
    sides = dict(frame.yield_sides)
    for name, load in squash.items():
        lever = moments[name] / load
        sides[name] = sides[name] + [(m, sign * n * lever) for m, n in surface for sign in (1, -1)]
    return replace(frame, yield_sides=sides)


def squash_warnings(
    case: Case, frame: PlaneFrame, design: Mapping[str, float], collapses: Mapping[str, Collapse]
) -> Iterator[str]:
    """A warning if the frame would collapse under the squash loads that its capacities suggest."""
    load_factor = case.parameters["load_factor"]
    least = 1e-5 * load_factor * frame.typical_length * max(map(frame.typical_force, frame.load_cases))
    moments = {name: max(size, least) for name, size in design.items()}
    ignoring = [name for name, sides in frame.yield_sides.items() if not any(axial for _, axial in sides)]
    if not (least and ignoring) or min(one.factor for one in collapses.values()) < 0.999 * load_factor:
        return
    squash = _likely_squash_loads(case, frame, {name: moments[name] for name in ignoring})
    limits = np.array([squash.get(member.group, math.inf) for member in frame.members.values()])
    used = {
        name: one.peak_tensions() * load_factor / (limits * one.factor)
        for name, one in collapses.items()
        if one.state is not None
    }
    doubtful = [name for name in collapses if name not in used or used[name].max() * DOUBT > 1]
    groups = np.array([member.group for member in frame.members.values()])
    shares = {name: (1 / used[name].max(), groups[used[name] > 1]) for name in doubtful if name in used}
    if doubtful and len(frame.members) <= MOST_REANALYSED:
        loaded = replace(frame, load_cases={name: frame.load_cases[name] for name in doubtful})
        with suppress(ArithmeticError):
            shares = _reanalysed(with_squash_loads(loaded, moments, squash, SQUASH), moments, load_factor)
    worst = min(shares, key=lambda name: shares[name][0], default=None)
    if worst is not None and shares[worst][0] < DOUBT and len(crushed := shares[worst][1]):
        yield (
            f"Axial force is ignored in {listing(dict.fromkeys(crushed))}, but is probably more than a "
            "member of that capacity can carry. With the squash loads of ordinary steel sections, "
            f"{state_labels(case)[worst]} would collapse at about {shares[worst][0]:.0%} of its factored "
            "loads. Add the table interaction, or use the kind steel-frame or a section_family."
        )


def _reanalysed(frame: PlaneFrame, moments: Mapping[str, float], load_factor: float) -> dict[str, Any]:
    """By load case, the share that is carried once the forces find other paths, and the groups crushed."""
    found = {name: analysis.run(moments) for name, analysis in analyses(frame).items()}
    return {
        name: (one.factor / load_factor, [frame.members[h.member].group for h in one.hinges if h.extension])
        for name, one in found.items()
    }


def _likely_squash_loads(case: Case, frame: PlaneFrame, moments: Mapping[str, float]) -> dict[str, float]:
    """A rolled column's area is near its plastic modulus to the power 2/3. Without units, go by length."""
    with suppress(CaseError):
        newton, millimetre = unit_size(case, "N", "mm")
        stress = YIELD_STRESS * newton / millimetre**2
        return {name: stress * (moment / stress) ** (2 / 3) for name, moment in moments.items()}
    shortest: dict[str, float] = {}
    for member in frame.members.values():
        shortest[member.group] = min(shortest.get(member.group, frame.typical_length), member.length)
    return {name: moment * LEVER_ARMS / shortest[name] for name, moment in moments.items()}
