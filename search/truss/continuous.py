"""Continuous areas: an LP solved outright, a local search, or a global one."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.models import has_own_objective
from hingeline.search.catalogue.additions import Added
from hingeline.search.job import Job
from hingeline.search.truss.candidates import Candidate, candidate, model_limits
from hingeline.search.truss.exact import TIME_LIMIT, Prover, solve_exactly, solve_unassisted
from hingeline.search.truss.frequencies import size_for_frequencies
from hingeline.search.truss.local import LocalSearch
from hingeline.search.truss.proofs import STATICAL, Relaxation, conflict, relax
from hingeline.search.truss.proving.by_forces import GLOBAL_SOLVER
from hingeline.solvers import PROOF_GAP, Outcome, Solver, fitting_solvers
from hingeline.solvers.driver import INFEASIBLE

if TYPE_CHECKING:
    import numpy as np

    from hingeline.data import Case

__all__ = ["TIME_LIMIT", "explained", "ideal_areas", "size_continuously"]

REFUTATION_SECONDS, REFUTATION_STRESSES = 3.0, 60
"""How long, and up to how many members times load cases, to seek proof that there is no design."""
IDEAL_STARTS, FEW_MEMBERS = 3, 100


def size_continuously(job: Job) -> Candidate:
    if not limits_of(job.case).service:
        best = candidate(job, job.run())
    elif job.solver_name == GLOBAL_SOLVER and job.solver_class is None:
        best = _search_globally(job)
    else:
        best = _search_locally(job, job.solver)
        if best.outcome.status == "failed" and job.assist and _refuted(job):
            best = candidate(job, Outcome("infeasible", message=INFEASIBLE))
    return explained(best, conflict(job.case)) if not best.outcome.has_point else best


def ideal_areas(job: Job, case: Case, seconds: float) -> np.ndarray | None:
    """A local optimum of this case without a catalogue, for the job's own search to start from."""
    limits = limits_of(case)
    name = "ipopt" if limits.service else "highs"
    job.credit(name)
    starts = job.starts or (IDEAL_STARTS if len(truss_of(case).members) <= FEW_MEMBERS else 1)
    smooth = Job(case, "simultaneous", name, {}, seconds, starts, job.seed, job.log)
    if limits.frequency:
        found = size_for_frequencies(smooth)
    else:
        found = (
            LocalSearch(smooth, smooth.solver).run() if limits.service else candidate(smooth, smooth.run())
        )
    return found.areas if found.outcome.has_point else None


def explained(failed: Candidate, reason: str) -> Candidate:
    return replace(
        failed, outcome=replace(failed.outcome, message=f"{failed.outcome.message} {reason}".strip())
    )


def _search_locally(job: Job, solver: Solver) -> Candidate:
    """The statical relaxation is solved where it may settle the matter."""
    search, relaxation = LocalSearch(job, solver), None
    if job.assist and (search.singular or truss_of(job.case).determinate or conflict(job.case)):
        relaxation = _as_it_applies(job, relax(job.case, job.time_left()))
        if relaxation.infeasible:
            job.credit(STATICAL)
            return candidate(job, Outcome("infeasible", message=INFEASIBLE))
    best = search.run(relaxation)
    if relaxation and (relaxation.bound or best.meets(relaxation.bound)):
        job.credit(STATICAL)
        return best.bounded_by(relaxation.bound)
    return best


def _as_it_applies(job: Job, relaxation: Relaxation) -> Relaxation:
    """Rules can only add weight. It says nothing of another objective, or of a model with fewer limits."""
    model, limits = job.given_model, limits_of(job.case)
    if model is None:
        return relaxation
    own = model_limits(job)
    if (
        Added(model, ["area"]).eased
        or (own.least < limits.least).any()
        or (own.greatest > limits.greatest).any()
    ):
        return Relaxation(areas=relaxation.areas)
    return relaxation if has_own_objective(model) else relaxation._replace(bound=None)


def _search_globally(job: Job) -> Candidate:
    """A local optimum gives the proof its first design, and the answer its duals."""
    solver = job.tuned_solver({"limits/gap": PROOF_GAP / 2})
    if not job.assist:
        return solve_unassisted(job, solver)
    if job.given_model is not None and "ipopt" not in fitting_solvers(job.model):
        return solve_exactly(job, solver, job.time_left(TIME_LIMIT))
    ipopt = job.helper("ipopt")
    best = _search_locally(job, ipopt)
    if best.outcome.status == "infeasible" or best.meets(best.outcome.bound):
        return best
    if not best.sound:
        found = solve_exactly(job, solver, job.time_left(TIME_LIMIT))
        if not found.outcome.has_point:
            return found
        best = LocalSearch(job, ipopt).polished(found).bounded_by(found.outcome.bound)
        if not best.sound or best.meets(found.outcome.bound):
            return best
    return Prover(job, best, solver, LocalSearch(job, ipopt)).run()


def _refuted(job: Job) -> bool:
    truss, left = truss_of(job.case), job.time_left()
    if len(truss.members) * len(truss.governing) > REFUTATION_STRESSES or left == 0:
        return False
    if job.given_model is None and not truss.own_weight.any() and not conflict(job.case):
        return False  # A design exists, so the solver is at fault.
    seconds = min(REFUTATION_SECONDS, left or REFUTATION_SECONDS)
    found = solve_exactly(job, job.helper(GLOBAL_SOLVER, {"limits/solutions": 1}), seconds)
    return found.outcome.status == "infeasible"
