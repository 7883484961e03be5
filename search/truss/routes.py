"""Which search a truss takes, and what is said when it finds no design."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.search.solution import Solution
from hingeline.search.truss.candidates import Candidate, candidate
from hingeline.search.truss.continuous import TIME_LIMIT, explained, size_continuously
from hingeline.search.truss.discrete import choose_sections
from hingeline.search.truss.frequencies import size_for_frequencies
from hingeline.search.truss.ground import add_members, is_ground_structure
from hingeline.search.truss.proofs import conflict
from hingeline.search.truss.regime import solution_of
from hingeline.solvers import Outcome
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job

ONLY_A_BOUND = (
    "The formulation statical leaves out compatibility, and with it the limits on buckling and displacement. "
    "Its weight is a lower bound. For a design, use the formulation simultaneous."
)


def design_truss(job: Job) -> Solution:
    is_layout = job.formulation == "simultaneous" and is_ground_structure(job)
    solution = add_members(job) if is_layout else solution_of(job, _search(job))
    if not solution.outcome.has_point and truss_of(job.case).own_weight.any() and job.given_model is None:
        solution.outcome = _blaming_own_weight(job.case, solution.outcome)
    return solution


def _search(job: Job) -> Candidate:
    limits = limits_of(job.case)
    if job.formulation == "statical":
        return _bound(job)
    if job.case.rows("catalogue"):
        return choose_sections(job)
    if not (limits.blocks or limits.least.all() or job.given_model is not None):
        message = (
            "no limit is given, so the lightest truss has no area. Give tension_limit and "
            "compression_limit, displacement_limit, or yield_stress and collapse_factor."
        )
        raise CaseError(job.case.fault(message))
    return size_for_frequencies(job) if limits.frequency else size_continuously(job)


def _bound(job: Job) -> Candidate:
    """The statical optimum. It is the truss's own whenever it passes the check."""
    seconds = job.time_left(TIME_LIMIT if job.case.rows("catalogue") else None)
    found = candidate(job, solve_whole(job.solver, job.model, seconds))
    if not found.outcome.has_point:
        return explained(found, conflict(job.case))
    return found if found.sound else explained(found, ONLY_A_BOUND)


def _blaming_own_weight(case: Case, outcome: Outcome) -> Outcome:
    """Say so if the greatest areas would meet every limit but for their weight."""
    if outcome.timed_out or conflict(_weightless(case)):
        return outcome
    if outcome.status == "infeasible":
        cause = "The truss cannot carry its own weight within its limits."
    else:
        cause = "No design was found that can carry its own weight within the limits."
    advice = (
        "Larger areas only add load. Make it deeper or shorter, use a stronger material, or ease the limits."
    )
    return replace(outcome, message=f"{cause} {advice} {outcome.message}".strip())


def _weightless(case: Case) -> Case:
    """A trace of weight is left, since it may be the only load."""
    groups = [{**vars(row), "unit_weight": None} for row in case.rows("groups")]
    return case.with_tables(groups=groups or None).with_parameters(
        unit_weight=1e-12 * case.parameters["unit_weight"]
    )
