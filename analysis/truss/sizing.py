"""Designs to start from, by scaling and by rounding."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hingeline.analysis.truss.usage import Usage
from hingeline.data import Case
from hingeline.data.structures.truss import Limits, materials_of, truss_of

MARGIN = 1.05
"""A start lies this far inside its limits."""
RESCALINGS = 4
"""Self-weight, springs and masses keep the response from following the areas' scale, so it takes rounds."""


def scaled_to_limits(case: Case, limits: Limits, areas: np.ndarray) -> np.ndarray:
    """These group areas, scaled by the one factor that meets the limits, then put within their bounds."""
    truss, factor = truss_of(case), needed_scale(Usage(case, areas, limits))
    in_proportion = not (truss.own_weight.any() or truss.springs.names or limits.frequency)
    for _ in range(0 if in_proportion or not factor else RESCALINGS):
        further = needed_scale(Usage(case, areas * factor, limits))
        factor *= min(further, 2.0)
        if abs(further - 1) < MARGIN - 1:
            break
    return np.clip(areas * factor * MARGIN, limits.least, limits.greatest)


def first_design(case: Case, limits: Limits) -> np.ndarray:
    """Group areas that roughly follow the forces in a truss of equal bars. None is zero by choice."""
    truss = truss_of(case)
    equal = np.ones(len(truss.groups))
    force = np.zeros(len(equal))
    np.maximum.at(force, truss.group_of, abs(Usage(case, equal, limits).stress).max(axis=0, initial=0.0))
    areas = scaled_to_limits(case, limits, force / force.max() + 0.1 if force.any() else equal)
    return np.where(areas > 0, areas, np.minimum(areas.max() or 1.0, limits.greatest))


def random_starts(case: Case, limits: Limits, seed: int) -> Iterator[np.ndarray]:
    """Group areas in random proportions, without end."""
    random = np.random.default_rng(seed)
    while True:
        yield scaled_to_limits(case, limits, 10 ** random.uniform(-1.5, 0.0, len(limits.least)))


def needed_scale(usage: Usage) -> float:
    """The factor on all areas that just meets the service limits: Ishikawa and others' eq. 3 and 4.

    It also covers a collapse limit, with some to spare: bars that can carry their elastic forces, factored,
    do not collapse.
    """
    needs = [usage.of_stress.max(initial=0.0), np.sqrt(usage.of_buckling.max(initial=0.0))]
    needs.append(usage.of_displacement.max(initial=0.0))
    if usage.limits.frequency:
        needs.append(np.nan_to_num(usage.of_frequency.max() ** 2, posinf=1.0))
    if factor := usage.limits.collapse_factor:
        needs.append(
            factor * (abs(usage.stress[usage.truss.strength]) / materials_of(usage.case).yield_stress).max()
        )
    return float(max(needs))
