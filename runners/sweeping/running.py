"""One run of a sweep: solve the points that are not done yet, and keep each as it finishes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hingeline.data import Case, CaseError
from hingeline.data.cells import keyword
from hingeline.data.faults import suggest
from hingeline.runners.attempts import progress_bar
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.request import settings_of
from hingeline.runners.sweeping import dispatch, folder
from hingeline.runners.sweeping.journal import Journal, Memory
from hingeline.runners.sweeping.plan import Plan
from hingeline.runners.sweeping.points import Points, whole_number
from hingeline.runners.sweeping.table import Table
from hingeline.search.solution import NO_SOLVER
from hingeline.solvers import get_solver

JOBS_PER_PROCESSOR = 4
"""More workers than this gain nothing, and a mistyped number of them would exhaust the memory."""


@dataclass
class Sweep:
    plan: Plan
    points: Points
    jobs: int | None = None
    scheduler: Any = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        """Refuse, before any work, what would spoil every point."""
        plan, varied = self.plan, set(self.points.keys)
        if self.jobs is not None:
            self.jobs = whole_number(self.jobs, "jobs", "a number of processes")
            if self.scheduler is not None:
                raise CaseError(
                    "give jobs or a scheduler, not both. The cluster decides how many run at once."
                )
        for key in ("formulation", "solver"):
            if key in varied and plan.settings[key]:
                raise CaseError(f"the {key} is both fixed and varied. Leave out one of the two.")
        known = kind_of(plan.case).formulations
        if plan.formulation not in (None, *known):
            remedy = suggest(plan.formulation, known)
            raise CaseError(f"kind {plan.case.kind} has no formulation '{plan.formulation}'. {remedy}")
        if plan.solver not in (None, NO_SOLVER) and self.scheduler is None:
            get_solver(plan.solver, plan.options)

    def run(self, out: Path | None = None) -> Table:
        if out is None:
            return self._finish(Memory())
        with folder.claimed(out, self.plan, self.points) as journal:
            try:
                table = self._finish(journal)
            except _AllRefused:
                folder.release(out)
                raise
            table.write(out / folder.TABLE)
            from hingeline.runners.sweeping.page import write_picture_and_page

            write_picture_and_page(out, self.plan, table)
        return table

    def _finish(self, records: Journal | Memory) -> Table:
        running = {}
        done = sum(map(records.settled, range(len(self.points))))

        def tasks() -> dispatch.Tasks:
            for index, values in enumerate(self.points):
                if not records.settled(index):
                    running[index] = values
                    yield index, self.points.changes(values)

        if done < len(self.points):
            bar = progress_bar(done, len(self.points), "points", self.progress)
            with self._place() as solve, bar as advance:
                for index, record in solve(tasks()):
                    records.add({"index": index, "point": running.pop(index), **record})
                    advance()
        if all(record.get("refused") for record in records):
            raise _AllRefused(next(iter(records))["message"])
        return Table(self.points.keys, records)

    def _place(self) -> AbstractContextManager[dispatch.Solve]:
        if self.scheduler is not None:
            return dispatch.on_cluster(self.plan, self.scheduler)
        if self.jobs is not None:
            return dispatch.in_workers(self.plan, min(self.jobs, JOBS_PER_PROCESSOR * (os.cpu_count() or 1)))
        return dispatch.in_this_process(self.plan)


class _AllRefused(CaseError):
    """Every point was bad input, so the fault is the sweep's."""


def make_plan(
    case: Case,
    formulation: str | None,
    solver: str | None,
    options: Mapping[str, Any] | None,
    **settings: Any,
) -> Plan:
    formulation, solver = (keyword(name) if name else None for name in (formulation, solver))
    return Plan(case, formulation, solver, dict(options or {}), **settings_of(**settings))
