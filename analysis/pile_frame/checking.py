"""A design for a frame on piles, read from its names and judged against every limit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hingeline.analysis.assessment import Assessment, Design, require_names
from hingeline.analysis.pile_frame import tables
from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.sections import plate_usage
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault, listing
from hingeline.data.structures.pile_frame import PileFrame, Sizes, pile_frame

BUCKLING_SAFETY = 1.7
"""The least margin that the default column curve leaves against Euler's load."""


def as_sizes(frame: PileFrame, design: Design) -> Sizes:
    names = {name: [f"{name}.{size}" for size in group.dimensions] for name, group in frame.groups.items()}
    require_names(design, (size for sizes in names.values() for size in sizes))
    faults = [f"'{name}' is zero. Give the plate's size." for name, size in design.items() if not size]
    for name, (outer, plate, *webs) in names.items():
        for thickness, room in ((plate, design[outer]), *((web, frame.groups[name].width) for web in webs)):
            if 2 * design[thickness] >= room > 0:
                faults.append(f"'{thickness}' leaves no hollow inside. Give less than {room / 2:.6g}.")
    if faults:
        raise CaseError(Fault(message, "design") for message in faults)
    return {name: tuple(design[size] for size in sizes) for name, sizes in names.items()}


def assess(case: Case, design: Design) -> Assessment:
    frame = pile_frame(case)
    sizes = as_sizes(frame, design)
    usage = Usage(Structure(frame), sizes)
    limits = list(_limits(usage, sizes))
    worst = max(utilisation for _, utilisation in limits)
    volumes = {name: length * usage.sections[name].area for name, length in frame.lengths.items()}
    moments = usage.response.members.moment.largest().value * usage.for_strength
    sways = usage.response.displacements[..., 0] * (usage.for_service | ~usage.for_service.any())
    quantities = {
        "frame_volume": sum(volume for name, volume in volumes.items() if not frame.groups[name].is_pile),
        "pile_volume": sum(volume for name, volume in volumes.items() if frame.groups[name].is_pile),
        "max_frame_moment": moments.max(initial=0.0),
        "max_pile_moment": (usage.pile_moment.value * usage.for_strength).max(initial=0.0),
        "max_sway": np.abs(sways).max(),
    }
    return Assessment(
        sum(frame.groups[name].cost * volume for name, volume in volumes.items()),
        worst,
        next(name for name, utilisation in limits if utilisation >= worst * (1 - 1e-6)),
        {name: abs(float(number)) for name, number in quantities.items()},
        {"load_utilisation": max(float(limit.utilisation.max(initial=0.0)) for limit in usage.limits())},
        tables={
            "sections": partial(tables.sections, usage, sizes),
            **{name: partial(make, usage) for name, make in tables.of_the_response(frame).items()},
            "limits": partial(tables.limits, limits),
        },
        notes=(short := _short_piles(usage)),
        warnings=[*short, *_buckling_as_a_whole(usage)],
    )


def _limits(usage: Usage, sizes: Sizes) -> Iterator[tuple[str, float]]:
    """Each limit in its worst load state."""
    frame, cases = usage.frame, list(usage.frame.states.values())
    for label, names, utilisation in usage.limits():
        for name, case, used in zip(names, utilisation.argmax(0), utilisation.max(0).tolist(), strict=True):
            yield f"{label} {name}, {cases[case].label}", used
    for name, group in frame.groups.items():
        for label, used in plate_usage(group, sizes[name], frame.rules):
            yield f"{label} of {name}", used


def _short_piles(usage: Usage) -> list[str]:
    least, piles = usage.frame.rules.long_pile, usage.frame.piles.values()
    short = [
        f"{pile.node} (βL = {beta * pile.length:.3g})"
        for pile, beta in zip(piles, usage.response.piles.beta, strict=True)
        if beta * pile.length < least
    ]
    if not short:
        return []
    return [
        f"A pile is too short to count as long, which takes βL ≥ {least:g}: at {listing(short)}. "
        "Chang's method makes such a pile stiffer than it is, so the check may not hold. Lengthen it."
    ]


def _buckling_as_a_whole(usage: Usage) -> list[str]:
    """The limits judge each member by the effective length given, which a frame that sways may exceed."""
    response = usage.response
    tension = BUCKLING_SAFETY * response.members.resultants[..., 0] * usage.for_strength
    if response.stands(tension.min(axis=0)):
        return []
    states = zip(usage.frame.states.values(), tension, strict=True)
    weak = next((state for state, forces in states if not response.stands(forces)), None)
    if weak is None:
        return []
    return [
        f"The frame buckles in its plane at less than {BUCKLING_SAFETY:g} times {weak.label}, which the "
        "limits on single members do not cover. Raise buckling_factor for the groups in compression."
    ]
