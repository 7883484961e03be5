"""A girder's design, read from its names and judged against every limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, require_names
from hingeline.analysis.girder.stresses import Girder, Walk
from hingeline.data import Case, CaseError
from hingeline.data.faults import Fault
from hingeline.data.schemas.girder import cutoff_name, web_thickness

THICK_FLANGE = 1.02
"""A note is given if the true outer fibre is stressed this much more than the allowable."""

Limit = tuple[str, float]


def as_design(height: float, cutoffs: Sequence[float], plates: Sequence[tuple[float, float]]) -> Design:
    design = {"web_height": height} | {cutoff_name(n): cutoff for n, cutoff in enumerate(cutoffs, 1)}
    for n, (width, thickness) in enumerate(plates, 1):
        design |= {f"flange_width_{n}": width, f"flange_thickness_{n}": thickness}
    return design


def as_girder(case: Case, design: Design) -> Girder:
    given = case.parameters
    changes = given["flange_changes"]
    names = list(as_design(0.0, [0.0] * changes, [(0.0, 0.0)] * (changes + 1)))
    require_names(design, names)
    cutoffs, plates = names[1 : changes + 1], names[changes + 1 :]
    faults = [f"'{name}' is zero. Give the plate's size." for name in [names[0], *plates] if not design[name]]
    for name, before in zip(cutoffs, [0.0, *(design[name] for name in cutoffs)], strict=False):
        if not before <= design[name] <= 0.5:
            faults.append(f"'{name}' is out of order. Give a share of the span from {before:g} to 0.5.")
    if faults:
        raise CaseError(Fault(message, "design") for message in faults)
    sizes = np.array([design[name] for name in plates])
    return Girder(
        given["span"],
        given["point_load"],
        given["distributed_load"],
        design["web_height"],
        web_thickness(case, design["web_height"]),
        np.array([design[name] for name in cutoffs]),
        sizes[::2],
        sizes[1::2],
    )


def assess(case: Case, design: Design) -> Assessment:
    given, girder = case.parameters, as_girder(case, design)
    walk = girder.walk()
    stress = walk.moment * girder.web_height / (2 * girder.inertias[walk.flange])
    outer_stress = float((walk.moment / girder.outer_fibre_moduli[walk.flange]).max())
    shear_stress = float(walk.shear.max()) / (girder.web_height * girder.web_thickness)
    details = {
        "max_stress": stress.max(),
        "outer_fibre_stress": outer_stress,
        "max_shear_stress": shear_stress,
    }
    peaks = np.zeros(len(girder.widths))
    np.maximum.at(peaks, walk.flange, stress)
    flanges = np.unique(walk.flange)

    limits = [(f"bending stress in flange {f + 1}", peaks[f] / given["allowable_stress"]) for f in flanges]
    if given["allowable_shear"] is not None:
        limits.append(("shear stress at the supports", shear_stress / given["allowable_shear"]))
    if given["modulus"] is not None:
        sag = girder.worst_deflection(given["modulus"])
        details["max_deflection"] = sag.deflection
        if given["deflection_limit"] is not None:
            where = f"deflection at {sag.position:.4g} with the load at {sag.load_position:.4g}"
            limits.append((where, sag.deflection / given["deflection_limit"]))
    limits += _size_limits(case, design, girder, flanges)
    worst = float(max(utilisation for _, utilisation in limits))
    return Assessment(
        girder.web_volume + girder.flange_volume,
        worst,
        next(name for name, utilisation in limits if utilisation >= worst * (1 - 1e-6)),
        {"web_volume": girder.web_volume, "flange_volume": girder.flange_volume},
        {"web_thickness": girder.web_thickness, **{name: float(found) for name, found in details.items()}},
        {
            "flanges": lambda: _flange_table(girder, peaks),
            "envelope": lambda: _envelope_table(walk, stress, girder, given["allowable_stress"]),
            "limits": lambda: pd.DataFrame(limits, columns=["limit", "utilisation"]),
        },
        _thick_flange_notes(outer_stress / max(given["allowable_stress"], stress.max())),
    )


def _size_limits(case: Case, design: Design, girder: Girder, flanges: np.ndarray) -> Iterator[Limit]:
    given = case.parameters
    for flange in flanges:
        width, thickness = girder.widths[flange], girder.thicknesses[flange]
        yield f"least width of flange {flange + 1}", given["min_flange_width"] / width
        yield f"slenderness of flange {flange + 1}", width / thickness / given["flange_slenderness"]
    for name, scale in (("web_height", given["web_height"]), ("cutoff_ratio", 0.5)):
        if given[name] is not None and design[name] != given[name]:
            yield f"{name}, fixed at {given[name]:g}", 1 + abs(design[name] - given[name]) / scale


def _thick_flange_notes(excess: float) -> list[str]:
    if excess <= THICK_FLANGE:
        return []
    return [
        f"The flanges are thick for this web. Their outer faces are stressed {excess - 1:.0%} more than the "
        "check allows for, since it takes each flange to act at the edge of the web."
    ]


def _flange_table(girder: Girder, stresses: np.ndarray) -> pd.DataFrame:
    start, end, flange = girder.pieces
    sizes = {"width": girder.widths, "thickness": girder.thicknesses, "inertia": girder.inertias}
    columns = {name: column[flange] for name, column in {**sizes, "stress": stresses}.items()}
    return pd.DataFrame({"flange": flange + 1, "start": start, "end": end, **columns})


def _envelope_table(walk: Walk, stress: np.ndarray, girder: Girder, allowable: float) -> pd.DataFrame:
    resistance = 2 * allowable * girder.inertias[walk.flange] / girder.web_height
    return pd.DataFrame(walk._asdict()).assign(flange=walk.flange + 1, resistance=resistance, stress=stress)
