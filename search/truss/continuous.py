"""Continuous areas: an LP solved outright, a local search, or a global one."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.structures.truss import limits_of, truss_of
from hingeline.models.truss.energy import with_work
from hingeline.models.truss.start import load
from hingeline.models.truss.vanishing import optional
from hingeline.search.truss.candidates import Candidate, candidate
from hingeline.search.truss.local import LocalSearch
from hingeline.search.truss.proofs import Relaxation, conflict, relax
from hingeline.solvers import PROOF_GAP, Outcome, Solver, fitting_solvers, get_solver
from hingeline.solvers.driver import INFEASIBLE

if TYPE_CHECKING:
    from hingeline.search.job import Job

GLOBAL_SOLVER = "scip"
TIME_LIMIT = 30.0
"""Seconds for a search that could go on for ever, unless the user gives a limit."""
REFUTATION_SECONDS, REFUTATION_STRESSES = 3.0, 60
"""How long, and up to how many members times load cases, to seek proof that there is no design."""


def size_continuously(job: Job) -> Candidate:
    if not limits_of(job.case).service:
        best = candidate(job, job.run())
    elif job.solver_name == GLOBAL_SOLVER:
        best = _search_globally(job)
    else:
        best = _search_locally(job, job.solver)
        if best.outcome.status == "failed" and _refuted(job):
            best = candidate(job, Outcome("infeasible", message=INFEASIBLE))
    return explained(best, conflict(job.case)) if not best.outcome.has_point else best


def explained(failed: Candidate, reason: str) -> Candidate:
    return replace(
        failed, outcome=replace(failed.outcome, message=f"{failed.outcome.message} {reason}".strip())
    )


def _search_locally(job: Job, solver: Solver) -> Candidate:
    """The statical relaxation is solved where it may settle the matter. It bounds no model but our own."""
    search, truss, ours = LocalSearch(job, solver), truss_of(job.case), job.given_model is None
    determinate = len(truss.members) == len(truss.freedoms)
    relaxation = None
    if search.singular or (ours and (determinate or conflict(job.case))):
        relaxation = relax(job.case, job.time_left())
        if not ours:
            relaxation = Relaxation(areas=relaxation.areas)
        if relaxation.infeasible:
            return candidate(job, Outcome("infeasible", message=INFEASIBLE))
    best = search.run(relaxation)
    if relaxation and (relaxation.bound or best.meets(relaxation.bound)):
        return best.bounded_by(relaxation.bound)
    return best


def _search_globally(job: Job) -> Candidate:
    """A local optimum gives the global solver its first design, and the answer its duals."""
    solver = get_solver(GLOBAL_SOLVER, {"limits/gap": PROOF_GAP / 2, **job.options}, job.log)
    if job.given_model is not None and "ipopt" not in fitting_solvers(job.model):
        return _solve_exactly(job, solver, job.time_left(TIME_LIMIT))
    ipopt = get_solver("ipopt", log=job.log)
    best = _search_locally(job, ipopt)
    if best.outcome.status == "infeasible":
        return best
    load(best.values)
    found = _solve_exactly(job, solver, job.time_left(TIME_LIMIT))
    if found.beats(best, by=1e-5):
        best = LocalSearch(job, ipopt).polished(found)
    if not best.outcome.has_point:
        return found
    proof = found.outcome
    bounds = [bound for bound in (best.outcome.bound, proof.bound) if bound is not None]
    best.outcome = replace(
        best.outcome,
        message=proof.message,
        iterations=proof.iterations,
        timed_out=proof.timed_out,
        history=None,
    )
    return best.bounded_by(max(bounds, default=None))


def _solve_exactly(job: Job, solver: Solver, seconds: float | None) -> Candidate:
    """Solve the problem in which a bar that vanishes is free of its limits.

    The work theorem is left out of a user's model, whose equilibrium may no longer be ours.
    """
    search, groups = LocalSearch(job, solver), truss_of(job.case).groups
    with ExitStack() as changes:
        if search.singular:
            vanishing = [groups[group] for group in np.flatnonzero(search.may_vanish)]
            changes.enter_context(optional(job.model, job.case, vanishing))
        if job.given_model is None and "D" in search.limits.blocks:
            changes.enter_context(with_work(job.model, job.case))
        outcome = solver.solve(job.model, seconds)
    return candidate(job, outcome)


def _refuted(job: Job) -> bool:
    truss, left = truss_of(job.case), job.time_left()
    if len(truss.members) * len(truss.load_cases) > REFUTATION_STRESSES or left == 0:
        return False
    if job.given_model is None and not conflict(job.case):  # A design exists, so the solver is at fault.
        return False
    seconds = min(REFUTATION_SECONDS, left or REFUTATION_SECONDS)
    found = _solve_exactly(job, get_solver(GLOBAL_SOLVER, {"limits/solutions": 1}), seconds)
    return found.outcome.status == "infeasible"
