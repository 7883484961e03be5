"""Kind `mechanisms`: plastic design from a printed matrix. It is safe against the listed mechanisms alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.mechanisms.checking import assess, strength
from hingeline.data import Case
from hingeline.data.structures.plastic import catalogue, cost_exponent
from hingeline.runners.kinds.base import LOCAL_SOLVERS, Job, Kind, Solution
from hingeline.search.frame.problem import named_design
from hingeline.search.frame.search import optimise

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check


class PlasticKind(Kind):
    """What `frame` shares with this kind."""

    variable = "capacity"
    units = dict.fromkeys(
        ("design", "capacity", "moment", "dissipation", "work", "optimum_moment"), "force·length"
    ) | {"length": "length"}

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        exact = [name for name in ("static", "mechanism") if name in self.formulations]
        if catalogue(case):
            return dict.fromkeys(exact, ("highs", "scip"))
        nonlinear = ("scip", *LOCAL_SOLVERS)
        solvers = ("highs", *nonlinear) if cost_exponent(case) == 1 else nonlinear
        return {**dict.fromkeys(exact, solvers), "piecewise": ("highs", "scip")}

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        return named_design(case, model) or super().design_of(case, model)

    def sections(self, case: Case, name: str) -> Mapping[str, float]:
        return {section: row.capacity for section, row in catalogue(case).items()}

    def complete(self, job: Job) -> ConcreteModel:
        if job.formulation == "piecewise" or hasattr(job.model, "generators"):
            self.optimise(job)
        return job.model


class ListedMechanisms(PlasticKind):
    formulations = {  # noqa: RUF012
        "mechanism": "Fujii's LP over the listed mechanisms",
        "piecewise": "the same, with the cost law as straight lines refined until the bound closes",
    }

    def optimise(self, job: Job) -> Solution:
        return optimise(job, strength)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing.mechanisms import draw_mechanisms

        return {"mechanisms": lambda: draw_mechanisms(checked)}


KIND = ListedMechanisms()
