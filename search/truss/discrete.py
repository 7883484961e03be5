"""Sections from a catalogue: neighbourhoods of the continuous optimum first, and then the whole MILP."""

from __future__ import annotations

import time
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hingeline.analysis.truss.sizing import nearest_steps, rounded
from hingeline.data.structures.truss import limits_of, sections_of, truss_of
from hingeline.models.truss.catalogue import chosen
from hingeline.models.truss.energy import with_work_tangents
from hingeline.models.truss.start import analysed, load
from hingeline.models.truss.vanishing import held_at_zero
from hingeline.search.job import Job
from hingeline.search.truss.candidates import Candidate, candidate, model_limits, without_proof
from hingeline.search.truss.continuous import TIME_LIMIT, explained, size_continuously
from hingeline.search.truss.proofs import conflict, relax
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from hingeline.data import Case

FIRST_WIDTH, FIRST_GROUPS = 2, 16
"""The first neighbourhood frees this many sizes either side, in this many groups."""
ROUND_SHARE, WHOLE_SHARE = 0.2, 0.3
"""The shares of the time limit for one step of the search, and kept back for the whole MILP."""


def choose_sections(job: Job) -> Candidate:
    search = _Search(job)
    smooth = _without_catalogue(job.case, search.sizes)
    solver = "ipopt" if limits_of(smooth).service else "highs"
    ideal = size_continuously(
        Job(smooth, job.formulation, solver, {}, search.seconds(), job.starts, job.seed, job.log)
    )
    ours = job.given_model is None
    if ours and ideal.outcome.status == "infeasible":
        return candidate(job, ideal.outcome)
    bound = relax(smooth, search.seconds()).bound if ours else None
    best = search.nearby(ideal.areas if ideal.outcome.has_point else limits_of(smooth).greatest, bound)
    if not best.meets(bound):
        best, bound = search.everywhere(best, bound)
    return best.bounded_by(bound) if best.outcome.has_point else explained(best, conflict(smooth))


class _Search:
    """A design is a step for each group: a place in its rising list of `sizes`."""

    def __init__(self, job: Job) -> None:
        self.job, self.case, self.limits = job, job.case, model_limits(job)
        self.sections = {}
        """Those within the model's area bounds, which the user may have narrowed."""
        bounds = zip(self.limits.least, self.limits.greatest, strict=True)
        for (group, all_of), (least, greatest) in zip(sections_of(job.case).items(), bounds, strict=True):
            self.sections[group] = {n: a for n, a in all_of.items() if least <= a <= greatest} or all_of
        self.sizes = [np.array(list(choice.values())) for choice in self.sections.values()]
        self.random = np.random.default_rng(job.seed)
        self.iterations = 0

    @property
    def left(self) -> float:
        return self.job.time_left(TIME_LIMIT) or 0.0

    def seconds(self, steps: int = 1) -> float:
        """The time for so many steps of the search; none once only the whole MILP's share is left."""
        limit = self.job.time_limit or TIME_LIMIT
        return max(min(steps * ROUND_SHARE * limit, self.left - WHOLE_SHARE * limit), 0.0)

    def nearby(self, ideal: np.ndarray, bound: float | None) -> Candidate:
        """Move to each better design. With none to be had, widen; with too little time, free fewer groups."""
        deadline = time.perf_counter() + self.seconds()
        best = self._start_at(rounded(self.case, self.limits, self.sizes, ideal, deadline))
        groups, longest = len(self.sizes), max(map(len, self.sizes))
        width, count = FIRST_WIDTH, min(FIRST_GROUPS, groups)
        centre = nearest_steps(self.sizes, best.areas if best.sound and count < groups else ideal)
        seconds = self.seconds(
            2 if count == groups else 1
        )  # The best chance is around the continuous optimum.
        while seconds and not best.meets(bound):
            count = count if best.sound else groups
            if count == groups and 2 * width + 1 >= longest:
                break
            load(best.values)
            found = self._around(centre, width, count, seconds)
            if found.beats(best):
                best = found
            elif found.outcome.timed_out and best.sound:
                count = max(2 * count // 3, 1)
            elif count < groups and width > FIRST_WIDTH:
                width, count = width - 1, count + 1 + count // 4
            else:
                width += 1 + width // 3
            count, seconds = min(count, groups), self.seconds()
            centre = nearest_steps(self.sizes, best.areas) if best.sound else centre
        return best

    def everywhere(self, best: Candidate, bound: float | None) -> tuple[Candidate, float | None]:
        """The whole MILP, whose bound alone holds for the whole problem."""
        load(best.values)
        found = self._whole() if self.left else self._candidate(Outcome("failed", timed_out=True))
        proof = found.outcome
        if not best.sound:
            return found, proof.bound
        best = found if found.beats(best) else best
        bound = max((b for b in (bound, proof.bound) if b is not None), default=None)
        message = proof.message
        if proof.timed_out and not best.meets(bound):
            message = "The time limit ended the search, so a lighter choice of sections may exist."
        outcome = Outcome("feasible", best.weight, None, message, self.iterations, proof.timed_out)
        return replace(best, outcome=outcome), bound

    def _whole(self) -> Candidate:
        """The work theorem is left out of a user's model, whose equilibrium may no longer be ours."""
        tighten = self.job.given_model is None and "D" in self.limits.blocks
        with with_work_tangents(self.job.model, self.case) if tighten else nullcontext():
            outcome = self._run(self.left)
        return self._candidate(outcome)

    def _start_at(self, steps: np.ndarray) -> Candidate:
        """Put a design into the model. It counts as found, unless the model may have a user's own rules."""
        model, areas = self.job.model, np.array([s[k] for s, k in zip(self.sizes, steps, strict=True)])
        load(analysed(model, self.case, self.limits, areas))
        names = {
            group: list(choice)[k] for (group, choice), k in zip(self.sections.items(), steps, strict=True)
        }
        load(chosen(model, self.case, names))
        none = candidate(self.job, Outcome("failed"))
        if self.job.given_model is not None:
            return none
        start = candidate(self.job, Outcome("feasible", model.weight(), message="Rounded to the catalogue."))
        return start if start.sound else none

    def _around(self, centre: np.ndarray, width: int, count: int, seconds: float) -> Candidate:
        reach = np.zeros(len(centre), int)
        reach[self._neighbours(count)] = width
        inside = {
            (group, name)
            for (group, choice), step, span in zip(self.sections.items(), centre, reach, strict=True)
            for name in list(choice)[max(step - span, 0) : step + span + 1]
        }
        with held_at_zero([choice for key, choice in self.job.model.choice.items() if key not in inside]):
            return self._candidate(without_proof(self._run(seconds)))

    def _neighbours(self, count: int) -> np.ndarray:
        """The groups that lie nearest a random one, more or less: bars can trade area with those nearby."""
        truss = truss_of(self.case)
        middle = truss.position[truss.ends].mean(axis=1)
        distance = np.full(len(self.sizes), np.inf)
        np.minimum.at(distance, truss.group_of, np.linalg.norm(middle - self.random.choice(middle), axis=1))
        return np.argsort(distance * self.random.uniform(0.0, 1.0, len(distance)), kind="stable")[:count]

    def _run(self, seconds: float) -> Outcome:
        outcome = self.job.solver.solve(self.job.model, seconds)
        self.iterations += outcome.iterations or 0
        return outcome

    def _candidate(self, outcome: Outcome) -> Candidate:
        """The model's point, with exactly the catalogue's areas."""
        found = candidate(self.job, outcome)
        if outcome.has_point:
            steps = nearest_steps(self.sizes, found.areas)
            found.areas = np.array([sizes[k] for sizes, k in zip(self.sizes, steps, strict=True)])
        return found


def _without_catalogue(case: Case, sizes: list[np.ndarray]) -> Case:
    """The case in which each group may have any area from its smallest section's to its largest's."""
    given = {row.group: vars(row) for row in case.rows("groups")}
    groups = [
        {**given.get(group, {}), "group": group, "min": areas[0], "max": areas[-1]}
        for group, areas in zip(truss_of(case).groups, sizes, strict=True)
    ]
    return case.with_tables(catalogue=None, groups=groups)
