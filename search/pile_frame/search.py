"""The search for a frame on piles: a formulation's own method, and then what its outcome calls for."""

from __future__ import annotations

from hingeline.data.structures.load_states import strength_states
from hingeline.search.job import Job
from hingeline.search.pile_frame import direct, two_level
from hingeline.search.pile_frame.fixed_bases import add_comparison, side_job
from hingeline.search.solution import Solution

METHODS = {"direct": direct.optimise, "two-level": two_level.optimise}


def search(job: Job) -> Solution:
    solution = METHODS[job.formulation](job)
    if solution.design and job.case.parameters["compare_fixed_bases"]:
        add_comparison(job, solution)
    if not solution.design and not solution.outcome.timed_out and _too_heavy(job):
        solution.outcome.message = (
            "No design was found that can carry its own weight, even with no other load. Shorten the spans, "
            f"allow larger sections, or check unit_weight. {solution.outcome.message}"
        )
    return solution


def _too_heavy(job: Job) -> bool:
    factor = max((state.self_weight for state in strength_states(job.case)), default=0.0)
    if factor <= 0:
        return False
    weight = factor * job.case.parameters["unit_weight"]
    alone = job.case.with_tables(loads=None, member_loads=None, point_loads=None, combinations=None)
    alone = alone.with_parameters(unit_weight=weight, sway_limit=None, pile_head_limit=None)
    found = direct.optimise(side_job(job, alone))
    return not found.design and not found.outcome.timed_out
