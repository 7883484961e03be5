"""The kind `girder`: the nonlinear programme on any solver, or the closed form on none."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.girder.checking import as_design, assess
from hingeline.data import Case
from hingeline.runners.kinds.base import Kind, required
from hingeline.search.girder.search import by_formula, by_solver
from hingeline.search.solution import LOCAL_SOLVERS, NO_SOLVER, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.runners.result import Check
    from hingeline.search.job import Job

__all__ = ["KIND"]

SOLVERS = (*LOCAL_SOLVERS, "scip")


class GirderKind(Kind):
    formulations = {  # noqa: RUF012
        "nlp": "the paper's nonlinear programme, with any number of changes of flange, shear and deflection",
        "closed-form": "the paper's formulas, for one change of flange and no shear or deflection limit",
    }

    units = {  # noqa: RUF012
        **dict.fromkeys(("objective", "web_volume", "flange_volume"), "length³"),
        **dict.fromkeys(("max_stress", "outer_fibre_stress", "max_shear_stress", "stress"), "force/length²"),
        **dict.fromkeys(("web_thickness", "max_deflection", "reference_height", "position"), "length"),
        **dict.fromkeys(("design", "start", "end", "width", "thickness"), "length"),
        **dict.fromkeys(("moment", "resistance"), "force·length"),
        "inertia": "length⁴",
        "shear": "force",
    }

    def size_unit(self, case: Case, name: str) -> str:
        return "" if name.startswith("cutoff") else super().size_unit(case, name)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        height, cutoffs, widths, thicknesses = (
            required(model, name)
            for name in ("web_height", "cutoff_ratio", "flange_width", "flange_thickness")
        )
        plates = list(zip(widths.values(), thicknesses.values(), strict=True))
        return as_design(height, list(cutoffs.values()), plates)

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        given = case.parameters
        if given["flange_changes"] != 1 or given["allowable_shear"] or given["deflection_limit"]:
            return {"nlp": SOLVERS}
        return {"nlp": SOLVERS, "closed-form": (NO_SOLVER,)}

    def optimise(self, job: Job) -> Solution:
        return by_formula(job.case) if job.solver_name == NO_SOLVER else by_solver(job)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing.girder import draw_girder

        return {"girder": lambda: draw_girder(checked)}

    def complete(self, job: Job) -> ConcreteModel:
        if job.case.parameters["deflection_limit"] is not None:
            by_solver(job)
        return job.model


KIND = GirderKind()
