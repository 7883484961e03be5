"""The kind `truss`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.truss.checking import assess
from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.runners.kinds.base import Kind
from hingeline.search.solution import LOCAL_SOLVERS, Solution
from hingeline.solvers import is_installed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.runners.result import Check
    from hingeline.search.job import Job

MOST_STRESSES = {"sumt": 200, "scip": 60}
"""Past this many members times load cases, a solver is too slow to try unless it is asked for."""


class TrussKind(Kind):
    variable = "area"
    formulations = {"simultaneous": "areas, stresses and displacements together: an LP, NLP or MILP"}  # noqa: RUF012

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        if case.rows("catalogue") or not limits_of(case).service:
            return {"simultaneous": ("highs", "scip")}
        truss = truss_of(case)
        stresses = len(truss.members) * len(truss.load_cases)
        quick = (name for name in (*LOCAL_SOLVERS, "scip") if stresses <= MOST_STRESSES.get(name, stresses))
        return {"simultaneous": tuple(filter(is_installed, quick))}

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.truss.continuous import size_continuously
        from hingeline.search.truss.discrete import choose_sections
        from hingeline.search.truss.regime import solution_of

        if job.case.rows("catalogue"):
            return solution_of(job, choose_sections(job))
        limits = limits_of(job.case)
        if not (limits.blocks or limits.least.all() or job.given_model is not None):
            message = (
                "no limit is given, so the lightest truss has no area. Give tension_limit and "
                "compression_limit, displacement_limit, or yield_stress and collapse_factor."
            )
            raise CaseError(job.case.fault(message))
        return solution_of(job, size_continuously(job))

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import truss

        return {"design": lambda: truss.draw_design(checked), "forces": lambda: truss.draw_forces(checked)}


KIND = TrussKind()
