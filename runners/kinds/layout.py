"""The kind `layout`."""

from __future__ import annotations

from collections.abc import Callable
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.layout.checking import assess
from hingeline.data import Case
from hingeline.data.structures.layout import layout_of
from hingeline.runners.kinds.base import Kind, required

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.reports.scene import Scene
    from hingeline.runners.result import Check
    from hingeline.search.job import Job
    from hingeline.search.solution import Solution

MOST_FOR_ALL = 2_000
"""Past this many pairs of nodes times load cases, a comparison tries only HiGHS unless asked."""


class LayoutKind(Kind):
    variable = "area"
    formulations = MappingProxyType(
        {
            "adding": "an LP of the active bars, grown by member adding",
            "full": "one LP of every candidate bar",
        }
    )
    units = MappingProxyType(
        dict.fromkeys(("objective", "volume"), "length³")
        | dict.fromkeys(("design", "area"), "length²")
        | dict.fromkeys(("force", "min_force", "max_force", "weight"), "force")
        | {"length": "length", "stress": "force/length²"}
    )

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        layout = layout_of(case)
        small = len(layout.nodes) ** 2 * len(layout.states) <= 2 * MOST_FOR_ALL
        return dict.fromkeys(self.formulations, ("highs", "scip", "ipopt") if small else ("highs",))

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.layout.search import lay_out

        return lay_out(job)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        from hingeline.search.layout.search import areas_in

        return areas_in(layout_of(case), required(model, self.variable))

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        from hingeline.search.layout.search import design_in

        return design_in(layout_of(case), model)

    def complete(self, job: Job) -> ConcreteModel:
        from hingeline.search.layout.search import grown_model

        return (
            grown_model(job)
            if job.formulation == "adding" and job.given_model is None
            else super().complete(job)
        )

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import layout

        return {"design": lambda: layout.draw_design(checked)}

    def scene(self, checked: Check) -> Scene | None:
        from hingeline.reports.drawing.layout import scene

        return scene(checked)


KIND = LayoutKind()
