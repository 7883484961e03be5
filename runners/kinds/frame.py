"""Kind `frame`: plastic design, carried on to concrete sections if the case names a family of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.frame.checking import assess, require_stable, strength
from hingeline.data import Case
from hingeline.data.structures.plastic import catalogue, has_family
from hingeline.models.frame import update
from hingeline.runners.kinds.base import LOCAL_SOLVERS, Job, Solution
from hingeline.runners.kinds.mechanisms import PlasticKind
from hingeline.search.frame import regimes
from hingeline.search.frame.search import optimise

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check


class Frame(PlasticKind):
    formulations = {  # noqa: RUF012
        "static": "moments in equilibrium, within capacity everywhere",
        "mechanism": "Fujii's LP, with the violated mechanisms generated",
        "piecewise": "static, with the cost law as straight lines refined until the bound closes",
        "conic": "static, made complete by an exact convex constraint for each peak inside a span",
        "rounded": "for a section family, Fujii's route: optimum moments, then the next section up",
    }
    units = {  # noqa: RUF012
        **PlasticKind.units,
        **dict.fromkeys(("position", "x", "y", "extension", "depth", "width", "height", "cover"), "length"),
        **dict.fromkeys(("tension", "compression", "steel_weight", "self_weight"), "force"),
        **dict.fromkeys(("steel_area", "compression_steel_area"), "length²"),
        "concrete_volume": "length³",
    }

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        if has_family(case):
            return super().methods(case) | {"rounded": ("ipopt", "scip", "highs", "slp", "sumt", "cyipopt")}
        return super().methods(case) | {"conic": ("scip",) if catalogue(case) else ("scip", *LOCAL_SOLVERS)}

    def optimise(self, job: Job) -> Solution:
        require_stable(job.case)
        if not has_family(job.case):
            return optimise(job, strength)
        from hingeline.search.chain import search

        return search.optimise(job)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        if not has_family(case):
            return assess(case, design)
        from hingeline.analysis.chain import checking

        return checking.assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import frame, rc_section

        return (rc_section.frame_figures(checked) if has_family(checked.case) else {}) | frame.figures(
            checked
        )

    def complete(self, job: Job) -> ConcreteModel:
        require_stable(job.case)
        return super().complete(job)

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        return update(model, old, new)

    def limit_name(self, constraint: str) -> str:
        return regimes.limit_name(constraint)

    def regime_of(self, case: Case, names: list[str]) -> list[str]:
        return regimes.regime_of(case, names)


KIND = Frame()
