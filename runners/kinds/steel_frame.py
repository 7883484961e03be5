"""The kind `steel-frame`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design, Named
from hingeline.analysis.steel_frame.checking import assess
from hingeline.data import Case, CaseError
from hingeline.data.sections import Areas
from hingeline.data.sections.codes import BUILT_IN
from hingeline.data.structures.steel_frame import known_sections, why_not_simultaneous
from hingeline.runners.kinds.base import Kind, required
from hingeline.search.solution import LOCAL_SOLVERS, Solution
from hingeline.solvers import is_installed

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check
    from hingeline.search.job import Job


class SteelFrameKind(Kind):
    variable = "area"
    formulations = {  # noqa: RUF012
        "sequential": "a sequence of small MILPs, fitted to exact analyses",
        "simultaneous": "sections, forces and displacements together: an exact MILP",
        "relaxed": "an NLP over the range of the sections, then rounded",
    }
    units = {  # noqa: RUF012
        "design": "length²",
        **dict.fromkeys(
            ("objective", "weight", "relaxed_weight", "compression", "tension", "shear", "fx", "fy"), "force"
        ),
        **dict.fromkeys(("length", "buckling_length", "position", "bottom", "top", "dx", "dy"), "length"),
        **dict.fromkeys(("moment", "mz"), "force·length"),
    }

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        methods: dict[str, tuple[str, ...]] = {"sequential": ("highs", "scip")}
        if not why_not_simultaneous(case):
            methods["simultaneous"] = ("highs", "scip")
        if case.parameters["code"] in BUILT_IN:
            methods["relaxed"] = tuple(filter(is_installed, LOCAL_SOLVERS))
        return methods

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.steel_frame.routes import choose_sections

        return choose_sections(job)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        """A formulation of the user's needs only `takes`."""
        required(model, "takes")
        return {} if model.component(self.variable) is None else super().variables(case, model)

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        by_share = sorted(required(model, "takes").items(), key=lambda item: item[1].value or 0.0)
        names, areas = dict(option for option, _ in by_share), self.sections(case, "")
        return {group: Named(areas.get(name, 0.0), name) for group, name in names.items()}

    def sections(self, case: Case, name: str) -> Mapping[str, float]:
        return Areas(known_sections(case))

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def complete(self, job: Job) -> ConcreteModel:
        if job.formulation == "sequential":
            others = " or ".join(name for name in self.methods(job.case) if name != "sequential")
            remedy = f"Export the formulation {others}." if others else "This case has no other."
            raise CaseError(f"formulation sequential is a search, with no one model to export. {remedy}")
        return super().complete(job)

    def collapse_only(self, case: Case) -> Case:
        """For `range`: the case with no limit but collapse."""
        if case.parameters["yield_stress"] is None:
            raise CaseError(case.fault("a range needs a yield_stress. Give one."))
        of_others = (
            "allowable_stress",
            "compression_factor",
            "local_buckling",
            "effective_length",
            "drift_limit",
            "second_order",
        )
        return case.with_parameters(code="none", **dict.fromkeys(of_others)).with_tables(
            displacement_limits=None
        )

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import steel_frame

        return steel_frame.figures(checked)


KIND = SteelFrameKind()
