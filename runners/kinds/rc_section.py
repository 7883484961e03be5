"""The kind `rc-section`: the cheapest section for a moment, from the continuous model or the paper's grid."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, value

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.rc_section.checking import assess, design_names
from hingeline.data import Case
from hingeline.data.schemas.rc_family import family_of
from hingeline.runners.kinds.base import Kind, required
from hingeline.search.rc_section.search import cheapest_section
from hingeline.search.solution import NO_SOLVER, Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.runners.result import Check
    from hingeline.search.job import Job

__all__ = ["KIND"]


class SectionKind(Kind):
    formulations = {  # noqa: RUF012
        "continuous": "depth and steel free between their limits, in whole layers of bars",
        "grid": "the paper's search through whole steps of depth and steel ratio",
    }

    units = {  # noqa: RUF012
        **dict.fromkeys(("depth", "height", "cover"), "length"),
        **dict.fromkeys(("steel_area", "compression_steel_area"), "length²"),
        "capacity": "force·length",
    }

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        return {name: required(model, name) for name in design_names(family_of(case))}

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        return {name: value(size) for name, size in self.variables(case, model).items()}

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return {"continuous": ("scip", "ipopt", "slp", "sumt"), "grid": (NO_SOLVER,)}

    def optimise(self, job: Job) -> Solution:
        return cheapest_section(job)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing.rc_section import section_figures

        return section_figures(checked)


KIND = SectionKind()
