"""The range of collapse factors in which service and collapse limits both bind, for any kind.

Below the lower end the collapse limit costs no weight, and above the upper end the other limits cost none.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from hingeline.analysis.assessment import Assessment, Design
from hingeline.data import Case
from hingeline.models import build

SAME_WEIGHT = 1e-7
PRECISION = 1e-6
"""The relative differences within which two weights, and two factors, count as one."""
INSIDE = 1e-3
"""How far inside the range, as a share of the factor, an end is tested."""
WIDENING, WIDEST = 1.5, 1e6
"""The step by which a search looks outwards, and the multiple of its start at which it gives up."""
SEARCH = "search"
ALL_THE_WAY = "The service limits bind all the way to the greatest collapse factor that the sizes allow."
STAIR = (
    "Sections come in steps, so the service limits cost nothing just above the upper end, but may cost a "
    "step again at some greater factor, or nothing at some smaller one."
)


class Optimum(Protocol):
    """What is read of a result."""

    status: str
    message: str
    sizes: Design
    objective: Any
    quantities: dict[str, float]
    details: dict[str, Any]

    @property
    def success(self) -> bool: ...


Found = TypeVar("Found", bound=Optimum)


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
class Designer(Generic[Found]):
    """The optimum designs of one case, under its service limits, a collapse limit or both."""

    case: Case
    collapse_only: Case
    """The same structure without its service limits."""
    solve: Callable[..., Found]
    check: Callable[[Case, Design], Assessment]

    def both(self, factor: float | None, near: Mapping[str, float] | None = None) -> Found:
        """Under the service limits and this factor, if any. A local search may start `near` some areas."""
        case, model = self.case.with_parameters(collapse_factor=factor), None
        if near is not None:
            model = build(case)
            model.area.set_values(near, skip_validation=True)
        what = "the service limits alone" if factor is None else f"a collapse factor of {factor:.6g}"
        return _required(self.solve(case, model=model), what)

    def plastic(self, factor: float, case: Case | None = None) -> Found:
        case = (case or self.collapse_only).with_parameters(collapse_factor=factor)
        return _required(self.solve(case), f"the collapse limit alone at a factor of {factor:.6g}")

    def strength(self, design: Found) -> float:
        """The factor at which a design collapses."""
        return self.check(self.collapse_only.with_parameters(collapse_factor=1.0), design.sizes).details[
            "collapse_factor"
        ]

    def service_cost(self, plastic: Found, factor: float) -> Cost:
        """What the service limits add to the plastic optimum of this factor."""
        service = self.case.with_parameters(collapse_factor=None)
        if self.check(service, plastic.sizes).max_utilisation <= 1 + SAME_WEIGHT:
            return Cost(0.0, 0.0)
        return cost_of(self.both(factor), plastic)


def stepped_lower_end(designer: Designer[Found]) -> tuple[End, Found]:
    """For a catalogue: the collapse factor of the strongest service optimum, and that design."""
    elastic = designer.both(None)
    while True:
        factor = designer.strength(elastic)
        if not math.isfinite(factor):
            raise NoDesign("No load can make the structure collapse, so the collapse limit never binds.")
        try:
            stronger = designer.both(factor * (1 + INSIDE))
        except NoDesign:
            break
        if not cost_of(stronger, elastic).nothing:
            break
        elastic = stronger
    return End(factor, "eq. 6"), elastic


def stepped_upper_end(designer: Designer[Found], lower: float) -> End:
    """For sections from a catalogue. A plastic optimum stays one up to its own collapse factor.

    The search widens, then halves, and takes the last steps of the stair one by one.
    """
    costly, free, note = lower, math.inf, ALL_THE_WAY
    trial = lower * (1 + INSIDE)
    while trial < min(free, WIDEST * lower):
        try:
            plastic = designer.plastic(trial)
            if designer.service_cost(plastic, trial).nothing:
                free, note = trial, STAIR
            else:
                costly = max(designer.strength(plastic), trial)
        except NoDesign:
            free, note = trial, ALL_THE_WAY
        trial = (
            min(costly * WIDENING, math.sqrt(costly * free)) if free > 1.1 * costly else costly * (1 + INSIDE)
        )
    return End(costly, SEARCH, note)


def cost_of(design: Optimum, without: Optimum) -> Cost:
    """Bars that are kept at a nominal area count as weightless."""
    weight, least = (one.objective - one.quantities.get("nominal_weight", 0.0) for one in (design, without))
    slopes = [(result.details.get("duals") or {}).get("U", 0.0) for result in (design, without)]
    return Cost(1 - least / weight, (slopes[0] - slopes[1]) / weight)


def widen(passed: Callable[[float], bool], start: float, ceiling: float) -> tuple[float, float | None]:
    """The last factor before an end is `passed` and the first after; None if the ceiling comes first."""
    before = start
    while before < min(ceiling, WIDEST * start):
        after = min(before * WIDENING, ceiling)
        if passed(after):
            return before, after
        before = after
    return before, None


def where_cost_ends(cost: Callable[[float], Cost], costly: float, free: float) -> float:
    """Newton's method from the costly side, with the duals for slope; bisection where that goes astray.

    Newton's step may overshoot, so a factor counts as the end only once a costly one is known beside it.
    """
    known = cost(costly)
    while not known.nothing and abs(costly - free) > PRECISION * free:
        trial = costly * (1 - known.share / known.slope) if known.slope else math.inf
        if abs(trial - free) <= PRECISION * free:
            if abs(costly - free) <= INSIDE * free:
                return free
            trial = free + math.copysign(INSIDE / 2 * free, costly - free)
        elif not min(costly, free) < trial < max(costly, free):
            trial = (costly + free) / 2
        if (found := cost(trial)).nothing:
            free = trial
        else:
            costly, known = trial, found
    return costly


def _required(result: Found, what: str) -> Found:
    if not result.success:
        raise NoDesign(f"There is no design for {what}: {result.status}. {result.message}")
    return result
