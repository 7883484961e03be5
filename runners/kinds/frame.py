"""Kind `frame`: plastic design, carried on to concrete sections if the case names a family of them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.data import Case
from hingeline.runners.kinds.base import Kind
from hingeline.runners.kinds.plastic.frame import PlasticFrame
from hingeline.search.job import Job
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check

_PLAIN = PlasticFrame()


def _route(case: Case) -> Kind:
    if case.parameters["section_family"] is None:
        return _PLAIN
    from hingeline.runners.kinds.chain import CHAIN

    return CHAIN


class Frame(Kind):
    variable = "capacity"
    formulations = _PLAIN.formulations | {
        "rounded": "for a section family, Fujii's route: optimum moments, then the next section up"
    }

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        return _route(case).methods(case)

    def optimise(self, job: Job) -> Solution:
        return _route(job.case).optimise(job)

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return _route(case).check(case, design, **options)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        return _route(checked.case).figures(checked)

    def complete(self, job: Job) -> ConcreteModel:
        return _route(job.case).complete(job)

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        return _route(old) is _route(new) and _route(new).update(model, old, new)

    def limit_name(self, constraint: str) -> str:
        """A hinge inside a member slides along it as lengths and loads change, so its place is `span`."""
        return re.sub(r"^(strength\[.*),\d[^,]*(,[^,]+)$", r"\1,span\2", constraint, flags=re.DOTALL)


KIND = Frame()
