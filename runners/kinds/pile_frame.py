"""The kind `pile-frame`: a steel frame and its piles, sized together."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.pile_frame.checking import assess
from hingeline.analysis.pile_frame.tables import UNITS
from hingeline.data import Case
from hingeline.data.structures.pile_frame import pile_frame
from hingeline.runners.kinds.base import Kind, required
from hingeline.search.pile_frame import direct, two_level
from hingeline.search.pile_frame.search import search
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
    units = UNITS

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return dict.fromkeys(self.formulations, LOCAL_SOLVERS)

    def optimise(self, job: Job) -> Solution:
        return search(job)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        groups = pile_frame(case).groups.items()
        return {f"{g}.{size}": required(model, size)[g] for g, group in groups for size in group.dimensions}

    def unit(self, case: Case, name: str) -> str:
        """The cost is a volume of steel, unless the case prices some of it differently."""
        if name in ("objective", "cost", "fixed_bases_cost", "strengthened_cost"):
            name = "frame_volume" if all(g.cost == 1 for g in pile_frame(case).groups.values()) else ""
        return super().unit(case, name)

    def limit_name(self, constraint: str) -> str:
        return re.sub(r",at [^,]*\]$", "]", constraint)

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
        return super().complete(job)

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        return model.formulation == "direct" and direct.change_soil(model, old, new)


KIND = PileFrameKind()
