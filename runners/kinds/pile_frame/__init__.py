"""The kind `pile-frame`: a steel frame and its piles, sized together."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.pile_frame.checking import assess
from hingeline.data import Case
from hingeline.runners.kinds.base import Kind
from hingeline.search.pile_frame import direct, two_level
from hingeline.search.solution import LOCAL_SOLVERS, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check
    from hingeline.search.job import Job

__all__ = ["KIND"]


class PileFrameKind(Kind):
    formulations = {  # noqa: RUF012
        "direct": "every plate of the frame and its piles in one nonlinear programme",
        "two-level": "the paper's method: the best sections first, and then the inertias alone",
    }

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return dict.fromkeys(self.formulations, LOCAL_SOLVERS)

    def optimise(self, job: Job) -> Solution:
        solution = {"direct": direct.optimise, "two-level": two_level.optimise}[job.formulation](job)
        if solution.design and job.case.parameters["compare_fixed_bases"]:
            from hingeline.runners.kinds.pile_frame.fixed_bases import add_comparison

            add_comparison(job, solution)
        return solution

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import pile_charts, pile_frame

        figures = {"moments": lambda: pile_frame.draw_moments(checked)}
        if "curves" in checked.tables:
            figures["curves"] = lambda: pile_charts.draw_curves(checked)
        if "history" in checked.tables:
            figures["convergence"] = lambda: pile_charts.draw_convergence(checked)
        return figures

    def complete(self, job: Job) -> ConcreteModel:
        """The curves of `two-level` are the outcome of its first level, so that must run."""
        if job.formulation == "two-level":
            two_level.optimise(job)
        return job.model

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        return model.formulation == "direct" and direct.change_soil(model, old, new)


KIND = PileFrameKind()
