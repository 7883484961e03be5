"""What the points of a sweep have in common, and the solving of one."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hingeline.data import Case, CaseError
from hingeline.data.formats.reading import as_case
from hingeline.data.pieces import blaming, name_of
from hingeline.runners.checking import within_range
from hingeline.runners.engine.attempts import Record, failure_of
from hingeline.runners.engine.work import Work
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import Request
from hingeline.runners.result import Result
from hingeline.runners.solving import run_job
from hingeline.runners.sweeping.keys import Builder, Key
from hingeline.runners.sweeping.rows import record_of

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

Point = Mapping[str, Any]
"""The value of each key that differs from the plan's."""


@dataclass
class Plan:
    """The case or the function that makes it, the request, and the keys that change them."""

    case: Case | Builder
    request: Request
    keys: Mapping[str, Key]
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Settings for every case that the function makes."""

    def made_at(self, point: Point) -> Case:
        """The case before the point changes any of its parameters or cells."""
        if not callable(self.case):
            return self.case
        with blaming("case function", self.case):
            made = self.case(**self._values(point, "builder"))
        if not isinstance(made, Case | str | Path):
            raise CaseError(f"{name_of(self.case)} returned {type(made).__name__}. Let it return a Case.")
        return as_case(made)

    def case_at(self, point: Point) -> Case:
        case, changes = self.made_at(point), {**self.changes, **self._values(point, "case")}
        return case.with_settings(changes) if changes else case

    def request_at(self, point: Point) -> Request:
        request, changes = self.request, self._values(point, "request")
        if options := self._values(point, "option"):
            changes["options"] = {**request.options, **_within("options", options)}
        if keywords := self._values(point, "piece"):
            changes["rules"] = [_with_keywords(rule, keywords) for rule in request.rules]
            changes["objective"] = request.objective and _with_keywords(request.objective, keywords)
        return replace(request, **changes) if changes else request

    def _values(self, point: Point, role: str) -> dict[str, Any]:
        return {name: self.keys[name].given(v) for name, v in point.items() if self.keys[name].role == role}


class Runner(Work):
    """Solves points one after another. It keeps a model while the kind can move it to the next point."""

    def __init__(self, plan: Plan, kinds: Collection[str]) -> None:
        super().__init__(kinds, plan.request.time_limit)
        self._plan = replace(plan, request=replace(plan.request, sized=False))
        self._built: dict[tuple[str, str], tuple[Case, ConcreteModel]] = {}

    def solve(self, task: Point) -> Record:
        case = None
        try:
            with within_range():
                case = self._plan.case_at(task)
                record = record_of(self._result(case, self._plan.request_at(task)))
        except Exception as error:
            record = failure_of(error, case)
        keys = self._plan.keys
        if doubts := [keys[name].doubts[value] for name, value in task.items() if value in keys[name].doubts]:
            record["warnings"] = [*doubts, *record.get("warnings", ())]
        return record

    def case_of(self, task: Point) -> Case | None:
        return None if callable(self._plan.case) else self._plan.case_at(task)

    def _result(self, case: Case, request: Request) -> Result:
        job = request.job(case)
        job.began += self.prepare(job.solver_class or job.solver_name)
        which = case.kind, job.formulation
        if job.given_model is None and which in self._built:
            old, model = self._built.pop(which)
            job.built_model = model if kind_of(case).update(model, old, case) else None
        result = run_job(job, request)
        if job.built_model is not None:
            self._built[which] = case, job.built_model
        return result


def _within(owner: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name.partition(".")[2]: v for name, v in values.items() if name.partition(".")[0] == owner}


def _with_keywords(piece: Any, keywords: Mapping[str, Any]) -> Any:
    own = _within(name_of(piece), keywords)
    return partial(piece, **own) if own else piece
