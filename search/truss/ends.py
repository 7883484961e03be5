"""The two ends of the range of collapse factors in which service and collapse limits both bind.

Ishikawa, Mihara and Katsuki's eq. 6 and 4 give each end in one step, on assumptions. A solve just inside the
range tests them. Where they fail, the end is the factor at which the other limits stop costing any weight.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hingeline.analysis.truss.sizing import needed_scale
from hingeline.analysis.truss.usage import Usage
from hingeline.data import Case, CaseError
from hingeline.data.faults import listing
from hingeline.data.structures.truss import limits_of, materials_of, truss_of
from hingeline.search.ranges import (
    ALL_THE_WAY,
    INSIDE,
    PRECISION,
    SAME_WEIGHT,
    SEARCH,
    Cost,
    Designer,
    End,
    Found,
    NoDesign,
    cost_of,
    where_cost_ends,
    widen,
)

_OF_SERVICE = ("tension_limit", "compression_limit", "inertia_factor")


def collapse_only(case: Case) -> Case:
    """The case with no limit but collapse and the bounds on its areas. One that has no range is refused."""
    if not materials_of(case).can_yield:
        raise CaseError(case.fault("collapse needs parameter yield_stress. Give one."))
    if case.rows("catalogue"):
        message = "a range of collapse factors needs continuous areas. Remove the catalogue."
        raise CaseError(case.fault(message, "catalogue"))
    if not (truss_of(case).is_loaded and truss_of(case).governs_strength.any()):
        raise CaseError(case.fault("no load moves a node, so nothing can collapse. Add one.", "loads"))
    without = _without(case, (*_OF_SERVICE, "displacement_limit"), _OF_SERVICE)
    return without.with_tables(displacement_limits=None, frequency_limits=None)


def is_proportional(case: Case) -> bool:
    """Whether scaling every area scales the strength and the stiffness alike, as the equations assume."""
    truss = truss_of(case)
    return not (truss.own_weight.any() or truss.springs.names or case.rows("frequency_limits"))


def _without(case: Case, parameters: tuple[str, ...], columns: tuple[str, ...]) -> Case:
    groups = [vars(row) | dict.fromkeys(columns) for row in case.rows("groups")]
    return case.with_parameters(**dict.fromkeys(parameters)).with_tables(groups=groups or None)


def _ceiling(case: Case) -> float:
    """Just under the collapse factor of the greatest areas; infinite if that grows without end."""
    greatest = limits_of(case).greatest
    largest = greatest[np.isfinite(greatest)].max(initial=0.0)
    if not largest or (truss_of(case).own_weight.any() and not np.isfinite(greatest).all()):
        return math.inf
    low, high = (
        Usage(case, np.minimum(greatest, ample * largest)).collapse_factors.min() for ample in (1e3, 1e4)
    )
    return float(high) * (1 - PRECISION) if high <= low * (1 + PRECISION) else math.inf


def lower_end(designer: Designer[Found]) -> tuple[End, Found]:
    """The greatest collapse factor of any elastic optimum, and such an optimum."""
    elastic, ceiling = designer.both(None), _ceiling(designer.case)
    while True:
        factor = elastic.details["collapse_factor"]
        if not math.isfinite(factor):
            raise NoDesign("The springs take the loads, so the collapse limit never binds.")
        if (inside := factor * (1 + INSIDE)) > ceiling:
            return End(factor, "eq. 6"), elastic
        stronger = designer.both(inside)
        if cost_of(stronger, elastic).share >= -SAME_WEIGHT:
            break
        better = designer.both(None, near=stronger.sizes)  # The first was only a local optimum.
        if cost_of(better, elastic).share >= -SAME_WEIGHT:
            break
        elastic = better
    if "U" in stronger.details["regime"] or not cost_of(stronger, elastic).nothing:
        return End(factor, "eq. 6"), elastic

    def cost(trial: float) -> Cost:
        return cost_of(designer.both(trial), elastic)

    free, costly = widen(lambda trial: not cost(trial).nothing, inside, ceiling)
    note = (
        f"The elastic optimum is not unique. Eq. 6 gives {factor:.6g} for one such design, but one of the "
        "same weight is stronger, so the lower end was found by search."
    )
    return End(free if costly is None else where_cost_ends(cost, costly, free), SEARCH, note), elastic


def upper_end(designer: Designer[Found], lower: float) -> tuple[End, Found]:
    """The factor from which a plastic optimum meets the service limits, and eq. 2's unit design."""
    case, limits = designer.case, limits_of(designer.case)
    unit = designer.plastic(1.0, _without(designer.collapse_only, ("min_area", "max_area"), ("min", "max")))
    areas = np.array(list(unit.sizes.values()))
    usage = Usage(case, areas, replace(limits, collapse_factor=None))
    factor = needed_scale(usage)  # eq. 4

    def cost(trial: float) -> Cost:
        return designer.service_cost(designer.plastic(trial), trial)

    beyond = (factor * areas < limits.least * (1 - PRECISION)) | (factor * areas > limits.greatest)
    if not is_proportional(case):
        reason = "Self-weight, springs or frequency limits keep the design from scaling with the factor"
    elif beyond.any():
        reason = f"A size bound binds, in group {listing(np.array(list(unit.sizes))[beyond].tolist())}"
    elif usage.fall:
        reason = "The plastic optimum drops a node whose displacement is limited, or a load of service"
    else:
        reason = ""
    if reason:
        costly, free = widen(lambda trial: cost(trial).nothing, lower, _ceiling(case))
    else:
        reason = "The plastic optimum is not unique"
        costly, free = lower, factor * (1 - INSIDE)
        if free <= lower or not cost(free).nothing:
            return End(max(factor, lower), "eq. 4"), unit
    note = f"{reason}, so eq. 4, which gives {factor:.6g}, does not hold. The upper end was found by search."
    if free is None:
        return End(costly, SEARCH, f"{note} {ALL_THE_WAY}"), unit
    return End(where_cost_ends(cost, costly, free), SEARCH, note), unit
