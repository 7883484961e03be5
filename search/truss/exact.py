"""The proof of a design with continuous areas: branching on boxes of areas, and a global solver."""

from __future__ import annotations

import math
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.structures.truss import group_weights, truss_of
from hingeline.data.structures.truss.materials import by_group
from hingeline.models.truss.energy import with_work
from hingeline.models.truss.start import analysed, load
from hingeline.models.truss.vanishing import optional
from hingeline.search.catalogue.additions import Added
from hingeline.search.catalogue.forms import Terms, cost_alone, read_forms
from hingeline.search.catalogue.progress import Record
from hingeline.search.truss.candidates import Candidate, candidate, without_proof
from hingeline.search.truss.local import LocalSearch
from hingeline.search.truss.proving import by_forces
from hingeline.search.truss.proving.boxes import Box, Options, Ranges
from hingeline.search.truss.proving.rows import AREA
from hingeline.search.truss.proving.trees import METHOD, Rows, can_branch
from hingeline.solvers import PROOF_GAP, Solver
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job
    from hingeline.search.truss.proving.relaxation import Relaxed

TIME_LIMIT = 30.0
"""Seconds for a search that could go on for ever, unless the user gives a limit."""
GAP = 0.9 * PROOF_GAP
"""A proof seeks designs that are better by this share, and so ends a little inside its gap."""
FIRST_BOXES, MORE_BOXES = 60, 2000
PROMISING = 0.1
"""If the first boxes leave a wider gap than this, branching on the forces is tried first."""
BOXES_BETWEEN_TRIES = 25
STILL_LIMITED = (
    "This model limits the stress even of a bar with no area, so a design without some bars may be better. "
    "Give a min_area to rule that out."
)


def solve_exactly(job: Job, solver: Solver, seconds: float | None) -> Candidate:
    """Solve the job's own model, changed so that a bar which vanishes is free of its limits.

    Only the formulation `simultaneous` can be so changed. The work theorem, which helps the solver's bounds,
    is left out of a user's model, whose equilibrium may no longer be ours.
    """
    search, groups = LocalSearch(job, solver), truss_of(job.case).groups
    if job.formulation != "simultaneous":
        return _solve_as_it_stands(job, search, seconds)
    with ExitStack() as changes:
        if search.singular:
            vanishing = [groups[group] for group in np.flatnonzero(search.may_vanish)]
            changes.enter_context(optional(job.model, job.case, vanishing))
        if job.assist and job.given_model is None and "D" in search.limits.blocks:
            changes.enter_context(with_work(job.model, job.case))
        outcome = solve_whole(solver, job.model, seconds)
    return candidate(job, outcome)


def solve_unassisted(job: Job, solver: Solver) -> Candidate:
    """The design is that of the plain model. Where bars may vanish, a second run gives the true bound."""
    search = LocalSearch(job, solver)
    found = _solve_as_it_stands(job, search, job.time_left(TIME_LIMIT))
    whole = _freeing(job)
    if not search.singular or whole is None or found.outcome.timed_out:
        return found
    proof = solve_exactly(whole, solver, job.time_left(TIME_LIMIT)).outcome
    if not found.outcome.has_point:
        return candidate(job, proof) if proof.status == "infeasible" else found
    found = found.bounded_by(proof.bound)
    if found.outcome.status == "optimal":
        found.outcome.message = proof.message
    return found


def _solve_as_it_stands(job: Job, search: LocalSearch, seconds: float | None) -> Candidate:
    outcome = solve_whole(search.solver, job.model, seconds)
    if search.singular:
        outcome = replace(without_proof(outcome), message=f"{outcome.message} {STILL_LIMITED}", progress=())
    return candidate(job, outcome)


def _freeing(job: Job) -> Job | None:
    """A job of the same problem whose model can free a vanished bar of its limits, if there is one."""
    if job.formulation == "simultaneous":
        return job
    return replace(job, formulation="simultaneous", built_model=None) if job.given_model is None else None


class Prover:
    """From a sound design, it seeks a better one until there can be none. Bounds are of what is minimised."""

    def __init__(self, job: Job, best: Candidate, solver: Solver, local: LocalSearch) -> None:
        self.job, self.case, self.best, self.solver, self.local = job, job.case, best, solver, local
        self.added = None if job.given_model is None else Added(job.given_model, ["area"])
        self.forms = cost_alone(group_weights(job.case))
        if self.added is not None:
            areas: Terms = {id(area): ([group], [1.0]) for group, area in enumerate(job.model.area.values())}
            self.forms = read_forms(areas, len(areas), self.added)
        self.record, self._next_try, self._looked = Record(job, best.sense), 0, 0
        self.note(-math.inf if best.outcome.bound is None else best.sense * best.outcome.bound)

    def run(self) -> Candidate:
        box = self._box()
        if box is None:
            self._by_model()
        else:
            self._branch(box)
        outcome, record = self.best.outcome, self.record
        timed_out = not self._is_proven() and self._left() == 0
        message = "No design is better." if self._is_proven() else "A better design may exist."
        if timed_out:
            message = "The time limit ended the search, so a better design may exist."
        outcome = replace(
            outcome, message=message, timed_out=timed_out, history=None, progress=record.closed()
        )
        return replace(self.best, outcome=outcome).bounded_by(record.reported_bound)

    @property
    def cutoff(self) -> float:
        return self.best.weight - GAP * abs(self.best.weight)

    def look_at(self, box: Box, options: Options, relaxed: Relaxed) -> None:
        """Start the local solver from a point that looks better than the best design, once scaled to fit."""
        self._looked += 1
        areas = relaxed.point[AREA]
        if self._looked < self._next_try:
            return
        scale = max(self.rows.utilisation(relaxed.point), 1.0)
        if scale * (self.forms.table @ areas)[0] + self.forms.constant[0] < self.cutoff:
            before = self.best
            self._polish(np.clip(scale * areas, self.local.limits.least, self.local.limits.greatest))
            self._next_try = self._looked + (
                0 if self.best is not before else self._looked + BOXES_BETWEEN_TRIES
            )

    def settle(self, box: Box) -> bool:
        return False

    def note(self, bound: float) -> None:
        self.record.note(self.best.weight, bound)

    def _box(self) -> Ranges | None:
        """All better designs, if their areas are bounded away from zero and infinity."""
        limits, forms, added = self.local.limits, self.forms, self.added
        if not limits.least.all() or not forms.exact[0]:
            return None
        if added is not None:
            load(analysed(self.job.model, self.case, limits, self.best.areas))
            if added.eased or not added.equations_hold():
                return None
        terms = forms.table.toarray()
        cost, high = terms[0], limits.greatest
        if (cost >= 0).all() and not forms.extra[[0]].nnz:
            spare = max(self.best.weight - forms.constant[0] - cost @ limits.least, 0.0)
            high = np.minimum(
                high, limits.least + np.divide(spare, cost, np.full(len(cost), np.inf), where=cost > 0)
            )
        inertia_factor = by_group(self.case, "inertia_factor", np.inf)
        return Ranges(limits.least, high, inertia_factor, terms) if np.isfinite(high).all() else None

    def _branch(self, box: Ranges) -> None:
        tree = None
        if can_branch(self.case, self.forms):
            self.job.credit(METHOD)
            self.rows = Rows(self.case, self.forms, box, np.isfinite(box.inertia_factor))
            tree = self.rows.tree(self, self.best.weight)
            tree.grow(self._left(0.25), FIRST_BOXES)
        few_forces = by_forces.few_forces(self.case)
        if tree and not (few_forces and (self._gap() > PROMISING or truss_of(self.case).determinate)):
            tree.grow(self._left(0.5), MORE_BOXES)
        if not self._is_proven() and few_forces:
            self._by_forces(box)
        if not self._is_proven() and not (tree and self.rows.cover_rules and not tree.is_done):
            self._by_model(0.6 if tree and not tree.is_done else 1.0)
        if tree and not self._is_proven():
            tree.grow(self._left())

    def _by_forces(self, box: Ranges) -> None:
        model = by_forces.narrowed_model(self.case, box.low, box.high)
        rows = [] if self.added is None else self.added.rows
        proof = by_forces.prove_by_forces(self.job, model, self.forms, rows, self.cutoff, self._left(0.8))
        if proof.outcome.has_point:
            self._polish(np.array([area.value for area in model.area.values()]))
        self.note(proof.bound)

    def _by_model(self, share: float = 1.0) -> None:
        load(self.best.values)
        job = (self.local.singular and _freeing(self.job)) or self.job
        found = solve_exactly(job, self.solver, self._left(share))
        if found.beats(self.best, by=1e-5):
            if job is not self.job:
                found = replace(
                    found, values=analysed(self.job.model, self.case, self.local.limits, found.areas)
                )
            self.best = self.local.polished(found)
        if found.outcome.bound is not None:
            self.note(self.best.sense * found.outcome.bound)

    def _polish(self, areas: np.ndarray) -> None:
        load(self.best.values)
        load(analysed(self.job.model, self.case, self.local.limits, areas))
        found = candidate(self.job, solve_whole(self.local.solver, self.job.model, self._left()))
        self.best = found if found.beats(self.best) else self.best

    def _gap(self) -> float:
        return (self.best.weight - self.record.bound) / (abs(self.best.weight) or 1.0)

    def _is_proven(self) -> bool:
        return self._gap() <= PROOF_GAP

    def _left(self, share: float = 1.0) -> float:
        return share * (self.job.time_left(TIME_LIMIT) or 0.0)
