"""What each formulation of a steel frame does, from the first design to the claim."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.steel_frame.designs import Designs
from hingeline.data import CaseError
from hingeline.data.sections import Section
from hingeline.data.structures.steel_frame import blocks_of
from hingeline.models.choosing import taken
from hingeline.models.steel_frame.start import fill
from hingeline.search.catalogue import Choice, Found, Walk
from hingeline.search.solution import Solution
from hingeline.search.steel_frame.claims import solution_of
from hingeline.search.steel_frame.proofs import Prover
from hingeline.search.steel_frame.rounding import Relaxation
from hingeline.solvers import Outcome, SolverError

if TYPE_CHECKING:
    from hingeline.search.job import Job

TIME_LIMIT = 50.0
SEARCH_SHARE = 0.75
"""Of the time left, what the search may take before the proof."""
QUICK_WORK, MOST_WORK = 3e5, 6e6
"""For trying every lighter design, before a search and after it: designs times members times load states."""
UNDETERMINED = ("collapse_tension", "collapse_end_moment", "magnitude")


def choose_sections(job: Job) -> Solution:
    if not blocks_of(job.case) and job.given_model is None:
        message = "no limit is given. Give a code, drift_limit, displacement_limits or collapse_factor."
        raise CaseError(job.case.fault(message))
    if job.is_local != (job.formulation == "relaxed") and (job.is_local or job.solver_name == "highs"):
        raise SolverError(f"{job.solver_name} cannot solve the formulation {job.formulation}.")
    designs, _ = Designs(job.case), job.model
    walk = Walk(job, _choice(job, designs))
    route = {"sequential": _sequential, "simultaneous": _simultaneous, "relaxed": _relaxed}[job.formulation]
    solution = route(job, Prover(job, designs, walk, TIME_LIMIT))
    if not job.assist:  # The walk credits itself, but here it is the formulation, run on the named solver.
        job.assisted_by.clear()
    return solution


def _sequential(job: Job, prover: Prover) -> Solution:
    start = prover.designs.uniform()
    prover.walk.offer(start)
    if job.assist:
        prover.try_all(QUICK_WORK)
    if blocks_of(job.case) == "U":  # The statical model is then exact.
        prover.bound_statically(to_the_end=True)
    _search(job, prover, start)
    return solution_of(job, prover.designs, prover.found())


def _simultaneous(job: Job, prover: Prover) -> Solution:
    designs, walk = prover.designs, prover.walk
    outcome = prover.solve(job.solver, job.model, SEARCH_SHARE if job.assist else 1.0)
    steps = designs.steps(taken(job.model)) if outcome.has_point else None
    if outcome.status == "infeasible":
        walk.offer(designs.uniform())
    if outcome.status in ("optimal", "infeasible") or not job.assist:
        if outcome.bound is None and outcome.status != "infeasible" and walk.bound is not None:
            outcome.bound = walk.rules.sense * walk.bound
        found = Found(outcome, steps, {}, walk.nearest)
        return solution_of(job, designs, found)
    prover.raise_bound(None if outcome.bound is None else walk.rules.sense * outcome.bound)
    _search(job, prover, designs.uniform() if steps is None else steps)
    return solution_of(job, designs, _with_record(prover, outcome))


def _relaxed(job: Job, prover: Prover) -> Solution:
    relaxation = Relaxation(job, prover)
    outcome = relaxation.solve()
    if not (outcome.has_point or job.assist):
        return Solution(replace(outcome, status="failed", bound=None))
    quantities = {"relaxed_weight": relaxation.weight()} if outcome.has_point else {}
    start = relaxation.round() if outcome.has_point else prover.designs.uniform()
    if job.assist:
        _search(job, prover, start)
    found = _with_record(prover, outcome)
    if not job.assist and found.outcome.status != "optimal":
        ending = "was rounded to whole sections" if found.names else "gave no whole sections that pass"
        found.outcome.message = f"The relaxed optimum {ending}. A better choice may exist."
    return replace(solution_of(job, prover.designs, found), quantities=quantities)


def _search(job: Job, prover: Prover, start: np.ndarray) -> None:
    """Walk from a start. Then try every lighter design if they are few, or else find a bound."""
    if not prover.walk.is_settled:
        prover.walk.run(start, seconds=SEARCH_SHARE * prover.time_left())
    if job.assist:
        prover.try_all(MOST_WORK)
    prover.bound_statically()


def _with_record(prover: Prover, solved: Outcome) -> Found:
    """What has been found, with the named solver's own record of its run."""
    found = prover.found()
    found.outcome = replace(
        found.outcome, iterations=solved.iterations, history=solved.history, progress=solved.progress
    )
    return found


def _choice(job: Job, designs: Designs) -> Choice:
    features = []
    for table in designs.tables:
        s = Section(*table)
        known = [
            s.inertia,
            s.plastic_modulus,
            *([s.weak_inertia] if job.case.parameters["code"] == "aisc" else []),
        ]
        features.append(np.column_stack([values for values in known if not np.isnan(values).any()]))
    return Choice(
        designs.sections,
        designs.weights,
        features,
        designs.usage,
        fill=partial(fill, job.model, designs),
        changes=designs.changes,
        undetermined=() if job.given_model is None else UNDETERMINED,
    )
