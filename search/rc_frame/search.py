"""The search for a design: the programme, then a second try or the limits in conflict, then rounding."""

from __future__ import annotations

from dataclasses import replace

from hingeline.analysis.rc_frame.sizes import size_conflict
from hingeline.data.structures.building import Building, building_of
from hingeline.search.job import Job
from hingeline.search.rc_frame.conflict import least_violation
from hingeline.search.rc_frame.rounding import module_conflict, round_sizes
from hingeline.search.rc_frame.runs import design_of, run, scattered_starts
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome


def search(job: Job) -> Solution:
    building = building_of(job.case)
    if reason := size_conflict(building) or module_conflict(building):
        return Solution(Outcome("infeasible", message=f"No design can meet the size limits. {reason}"))
    found = _continuous(job, building)
    if found.design is None or building.module is None:
        return found
    return round_sizes(job, building, found.outcome)


def _continuous(job: Job, building: Building) -> Solution:
    further = (job.starts or 1) - 1 if job.is_local else 0
    outcome = run(job, scattered_starts(job, building, further))
    job.effort.ends += outcome.start_objectives
    if job.assist and outcome.status == "failed" and not outcome.timed_out:
        if conflict := least_violation(job, building, outcome):
            return conflict
        second = run(job)
        outcome = replace(second if second.has_point else outcome, timed_out=second.timed_out)
    return Solution(outcome, design_of(job.model, building) if outcome.has_point else None)
