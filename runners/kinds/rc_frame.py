"""The kind `rc-frame`: one nonlinear programme, then the exact formulas, a pushover and a time history."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.rc_frame.checking import assess
from hingeline.data import Case
from hingeline.runners.kinds.base import Kind
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check
    from hingeline.search.job import Job

__all__ = ["KIND"]


class RcFrameKind(Kind):
    formulations = {  # noqa: RUF012
        "simultaneous": "sizes, steel, elastic forces and plastic drift in one nonlinear programme"
    }
    check_options = ("record", "time_step")

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return {"simultaneous": ("ipopt", "slp", "sumt")}

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.rc_frame.search import search

        return search(job)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design, **options)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import rc_frame, rc_frame_response

        drawings = {
            "elevation": rc_frame.draw_elevation,
            "storey_curves": rc_frame_response.draw_storey_curves,
            "pushover": rc_frame_response.draw_pushover,
            "drift": rc_frame_response.draw_drift,
        }
        return {name: partial(draw, checked) for name, draw in drawings.items()}

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        from hingeline.models.rc_frame import retarget

        return retarget(model, old, new)


KIND = RcFrameKind()
