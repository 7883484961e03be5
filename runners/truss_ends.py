"""The two ends of the range of collapse factors in which service and collapse limits both bind.

Ishikawa, Mihara and Katsuki's eq. 6 and 4 give each end in one step, on assumptions. A solve just inside the
range tests them. Where they fail, the end is the factor at which the other limits stop costing any weight.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hingeline.analysis.truss.sizing import needed_scale
from hingeline.analysis.truss.usage import Usage
from hingeline.data import Case
from hingeline.data.faults import listing
from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.models import build
from hingeline.runners.result import Result
from hingeline.runners.solving import solve

SAME_WEIGHT = 1e-7
PRECISION = 1e-6
"""The relative differences within which two weights, and two factors, count as one."""
INSIDE = 1e-3
"""How far inside the range, as a share of the factor, an equation's assumptions are tested."""
WIDENING, WIDEST = 1.5, 1e6
"""The step by which a search looks outwards, and the multiple of its start at which it gives up."""
SEARCH = "search"


class NoDesign(Exception):
    """A solve on which an end depends gave no design."""


class End(NamedTuple):
    factor: float
    method: str
    note: str = ""


class Cost(NamedTuple):
    """The share of the weight that one set of limits adds, and how that grows with the factor's log."""

    share: float
    slope: float

    @property
    def nothing(self) -> bool:
        return self.share <= SAME_WEIGHT


@dataclass
class Designer:
    """The optimum designs of one case, under its service limits, a collapse limit or both."""

    case: Case
    starts: int | None
    seed: int

    def both(self, factor: float | None, near: Result | None = None) -> Result:
        case, model = self.case.with_parameters(collapse_factor=factor), None
        if near is not None:
            model = build(case)
            model.area.set_values(near.sizes, skip_validation=True)
        what = "the service limits alone" if factor is None else f"a collapse factor of {factor:.6g}"
        return _required(solve(case, model=model, starts=self.starts, seed=self.seed), what)

    def plastic(self, factor: float, bounded: bool = True) -> Result:
        """The optimum under the collapse limit alone, within the bounds on the areas or without them."""
        limits = limits_of(self.case)
        bounds = zip(truss_of(self.case).groups, limits.least, limits.greatest, strict=True)
        groups = [
            {"group": g, "min": low, "max": None if high == math.inf else high} for g, low, high in bounds
        ]
        service = ("tension_limit", "compression_limit", "inertia_factor", "displacement_limit")
        case = self.case.with_parameters(
            collapse_factor=factor, **dict.fromkeys((*service, "min_area", "max_area"))
        ).with_tables(displacement_limits=None, groups=groups if bounded else None)
        return _required(solve(case), f"the collapse limit alone at a factor of {factor:.6g}")

    def service_use(self, areas: np.ndarray) -> float:
        """The factor on these areas that would just meet the service limits."""
        return needed_scale(Usage(self.case, areas, replace(limits_of(self.case), collapse_factor=None)))

    def ceiling(self) -> float:
        """Just under the greatest collapse factor that the areas' bounds allow; infinite if there is none."""
        greatest = limits_of(self.case).greatest
        largest = greatest[np.isfinite(greatest)].max(initial=0.0)
        if not largest:
            return math.inf
        low, high = (
            Usage(self.case, np.minimum(greatest, ample * largest)).collapse_factors.min()
            for ample in (1e3, 1e4)
        )
        return float(high) * (1 - PRECISION) if high <= low * (1 + PRECISION) else math.inf


def lower_end(designer: Designer) -> tuple[End, Result]:
    """The greatest collapse factor of any elastic optimum, and such an optimum."""
    elastic, ceiling = designer.both(None), designer.ceiling()
    while True:
        factor = elastic.collapse_factor
        if (inside := factor * (1 + INSIDE)) > ceiling:
            return End(factor, "eq. 6"), elastic
        stronger = designer.both(inside)
        if _cost(stronger, elastic).share >= -SAME_WEIGHT:
            break
        better = designer.both(None, near=stronger)  # The first was only a local optimum.
        if _cost(better, elastic).share >= -SAME_WEIGHT:
            break
        elastic = better
    if "U" in stronger.regime or not _cost(stronger, elastic).nothing:
        return End(factor, "eq. 6"), elastic

    def cost(trial: float) -> Cost:
        return _cost(designer.both(trial), elastic)

    free, costly = _widen(lambda trial: not cost(trial).nothing, inside, ceiling)
    note = (
        f"The elastic optimum is not unique. Eq. 6 gives {factor:.6g} for one such design, but one of the "
        "same weight is stronger, so the lower end was found by search."
    )
    return End(free if costly is None else _where_cost_ends(cost, costly, free), SEARCH, note), elastic


def upper_end(designer: Designer, lower: float) -> tuple[End, Result]:
    """The factor from which a plastic optimum meets the service limits, and eq. 2's unit design."""
    unit, limits = designer.plastic(1.0, bounded=False), limits_of(designer.case)
    areas = unit.design.to_numpy()
    factor = designer.service_use(areas)  # eq. 4

    def cost(trial: float) -> Cost:
        plastic = designer.plastic(trial)
        if designer.service_use(plastic.design.to_numpy()) <= 1:
            return Cost(0.0, 0.0)
        return _cost(designer.both(trial), plastic)

    beyond = (factor * areas < limits.least * (1 - PRECISION)) | (factor * areas > limits.greatest)
    if beyond.any():
        reason = f"A size bound binds, in group {listing(unit.design.index[beyond])}"
        costly, free = _widen(lambda trial: cost(trial).nothing, lower, designer.ceiling())
    else:
        reason = "The plastic optimum is not unique"
        costly, free = lower, factor * (1 - INSIDE)
        if free <= lower or not cost(free).nothing:
            return End(max(factor, lower), "eq. 4"), unit
    note = f"{reason}, so eq. 4, which gives {factor:.6g}, does not hold. The upper end was found by search."
    if free is None:
        note += " The service limits bind all the way to the greatest collapse factor that the areas allow."
        return End(costly, SEARCH, note), unit
    return End(_where_cost_ends(cost, costly, free), SEARCH, note), unit


def _required(result: Result, what: str) -> Result:
    if not result.success:
        raise NoDesign(f"There is no design for {what}: {result.status}. {result.message}")
    return result


def _cost(design: Result, without: Result) -> Cost:
    weight, least = design.quantities["weight"], without.quantities["weight"]
    slopes = [(result.duals or {}).get("U", 0.0) for result in (design, without)]
    return Cost(1 - least / weight, (slopes[0] - slopes[1]) / weight)


def _widen(passed: Callable[[float], bool], start: float, ceiling: float) -> tuple[float, float | None]:
    """The last factor before an end is `passed` and the first after; None if the ceiling comes first."""
    before = start
    while before < min(ceiling, WIDEST * start):
        after = min(before * WIDENING, ceiling)
        if passed(after):
            return before, after
        before = after
    return before, None


def _where_cost_ends(cost: Callable[[float], Cost], costly: float, free: float) -> float:
    """Newton's method from the costly side, with the duals for slope; bisection where that goes astray."""
    known = cost(costly)
    while not known.nothing and abs(costly - free) > PRECISION * free:
        trial = costly * (1 - known.share / known.slope) if known.slope else math.inf
        if abs(trial - free) <= PRECISION * free:
            return free
        if not min(costly, free) < trial < max(costly, free):
            trial = (costly + free) / 2
        if (found := cost(trial)).nothing:
            free = trial
        else:
            costly, known = trial, found
    return costly
