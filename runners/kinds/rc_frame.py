"""The kind `rc-frame`: one nonlinear programme, then the exact formulas, a pushover and a time history."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.rc_frame.checking import assess
from hingeline.analysis.rc_frame.frame import design_names
from hingeline.analysis.rc_frame.tables import UNITS
from hingeline.data import Case
from hingeline.data.structures.building import building_of
from hingeline.runners.kinds.base import Kind, required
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
    units = UNITS

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return {"simultaneous": ("ipopt", "slp", "sumt")}

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.rc_frame.search import search

        return search(job)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        names = design_names(building_of(case))
        return {name: required(model, family)[index] for name, (family, index) in names.items()}

    def unit(self, case: Case, name: str) -> str:
        priced = name == "objective" and case.parameters["objective"] == "cost"
        return "" if priced else super().unit(case, name)

    def size_unit(self, case: Case, name: str) -> str:
        return self.unit(case, name.partition(".")[0])

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design, **options)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import rc_frame, rc_frame_beams, rc_frame_response

        drawings = {
            "elevation": rc_frame.draw_elevation,
            "beam_moments": rc_frame_beams.draw_beam_moments,
            "storey_curves": rc_frame_response.draw_storey_curves,
            "pushover": rc_frame_response.draw_pushover,
            "drift": rc_frame_response.draw_drift,
        }
        if "beam_moments" not in checked.tables:  # A result stored before that table existed.
            del drawings["beam_moments"]
        return {name: partial(draw, checked) for name, draw in drawings.items()}

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        from hingeline.models.rc_frame import retarget

        return retarget(model, old, new)


KIND = RcFrameKind()
