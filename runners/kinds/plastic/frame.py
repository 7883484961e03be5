"""Plastic design of a plane frame whose cost law or catalogue is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.frame.checking import assess, require_stable
from hingeline.data import Case
from hingeline.data.structures.plane_frame import groups, plane_frame
from hingeline.models.frame.cost import set_numbers
from hingeline.models.frame.static import scale_forces
from hingeline.runners.kinds.plastic.kind import PlasticKind
from hingeline.search.frame.cuts import Mechanisms, Peaks
from hingeline.search.frame.relaxation import Cuts
from hingeline.search.job import Job
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check


class PlasticFrame(PlasticKind):
    formulations = {  # noqa: RUF012
        "static": "moments in equilibrium, within capacity everywhere",
        "mechanism": "Fujii's LP, with the violated mechanisms generated",
        "piecewise": "static, with the cost law as straight lines refined until the bound closes",
    }

    def cuts(self, job: Job) -> Cuts:
        return Mechanisms(job.model, job.case) if job.formulation == "mechanism" else Peaks(job.model)

    def collapse(self, case: Case, design: Design) -> Assessment:
        return assess(case, design)

    def optimise(self, job: Job) -> Solution:
        require_stable(job.case)
        return super().optimise(job)

    def complete(self, job: Job) -> ConcreteModel:
        require_stable(job.case)
        return super().complete(job)

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        """A static LP with no generated rows takes another load factor, and other group bounds and costs."""
        if not (
            model.formulation == "static"
            and not model.peaks
            and old.parameters["cost_exponent"] == new.parameters["cost_exponent"] == 1
            and not (old.rows("catalogue") or new.rows("catalogue"))
            and plane_frame(old) == plane_frame(new)
            and list(groups(old)) == list(groups(new))
        ):
            return False
        set_numbers(model, new)
        scale_forces(model, new)
        return True

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import frame

        return {
            "collapse": lambda: frame.draw_collapse(checked),
            "design": lambda: frame.draw_design(checked),
        }
