"""The search for continuous areas with a local solver: several starts, and bars better left out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from pyomo.common.collections import ComponentMap

from hingeline.analysis.truss.geometry import loose_freedoms, present
from hingeline.analysis.truss.sizing import scaled_to_limits
from hingeline.analysis.truss.usage import Usage
from hingeline.data.structures.truss import truss_of
from hingeline.models.truss.start import analysed, load
from hingeline.models.truss.vanishing import removed
from hingeline.search.truss.candidates import Candidate, candidate, model_limits, without_proof

if TYPE_CHECKING:
    from hingeline.search.job import Job
    from hingeline.search.truss.proofs import Relaxation
    from hingeline.solvers import Solver

MOST_STARTS = 12
START_BUDGET = 300
"""By default, the starts times the members times the load cases stay within this."""
THIN = (1e-4, 1e-6, 1e-8)
"""Shares of the largest area. A group left below one is tried at exactly zero."""


class LocalSearch:
    def __init__(self, job: Job, solver: Solver) -> None:
        self.job, self.solver, self.case = job, solver, job.case
        self.truss, self.limits = truss_of(job.case), model_limits(job)
        self.may_vanish = self.limits.least == 0
        self.starts = job.starts or self._default_starts()
        self.timed_out = False

    @property
    def singular(self) -> bool:
        """Whether a design may be allowed only because a bar that has vanished has no stress."""
        return bool(self.may_vanish.any() and {"S", "B"} & set(self.limits.blocks))

    def run(self, relaxation: Relaxation | None = None) -> Candidate:
        """The best design found. The statical optimum, if given, suggests a layout and may end the search."""
        first, best = self._first_areas(), None
        if relaxation and relaxation.areas is not None and not present(relaxation.areas).all():
            best = self._on_layout(relaxation.areas * (present(relaxation.areas) | ~self.may_vanish))
        if best is None or not (relaxation and best.meets(relaxation.bound)):
            load(analysed(self.job.model, self.case, self.limits, first))
            whole = self._pruned(self._solve(self.limits.greatest == 0, self._random_starts()))
            best = best if best and best.beats(whole) else whole
        if self.singular and best.sound and not (relaxation and best.meets(relaxation.bound)):
            best = self._with_fewer_groups(best)
        best.outcome.timed_out |= self.timed_out
        return self._mended(best)

    def polished(self, found: Candidate) -> Candidate:
        """Another solver's design, solved again from where it is, for its last digits and its duals."""
        load(found.values)
        again = self._pruned(self._solve(self.may_vanish & (found.areas <= THIN[1] * found.areas.max())))
        return again if again.beats(found, by=-1e-5) else found

    def _mended(self, found: Candidate) -> Candidate:
        """A very thin bar can meet a solver's tolerance and fail the analysis. Scaling up mends that.

        A user's model may have rules that scaling would break.
        """
        if not found.outcome.has_point or found.sound or self.job.given_model is not None:
            return found
        excess = Usage(self.case, found.areas).worst().utilisation
        if not np.isfinite(excess):
            return found
        load(
            analysed(
                self.job.model, self.case, self.limits, np.minimum(excess * found.areas, self.limits.greatest)
            )
        )
        message = f"{found.outcome.message} Its areas were scaled up by {excess:.6g} to pass the check."
        claim = {"status": "feasible", "objective": self.job.model.weight(), "duals": {}, "bound_duals": {}}
        mended = candidate(self.job, replace(found.outcome, message=message, **claim))
        return mended if mended.sound else found

    def _pruned(self, best: Candidate) -> Candidate:
        """Solve again without the groups that have all but vanished, until there are no more."""
        tried = np.zeros(0, bool)
        shares = list(THIN)
        while shares and best.outcome.has_point and self._has_time():
            thin = self.may_vanish & (best.areas <= shares[0] * self._largest(best))
            if (
                best.areas[thin].any()
                and not np.array_equal(thin, tried)
                and self._stands(best.areas * ~thin)
            ):
                load(best.values)
                tried, further = thin, self._solve(thin)
                if further.beats(best, by=-1e-6):
                    best = _continuing(best, further)
                    continue
            shares.pop(0)
        return best

    def _largest(self, found: Candidate) -> float:
        """The area against which others are thin. With no load to carry, all are."""
        return float(found.areas.max()) if self.truss.loads.any() else np.inf

    def _with_fewer_groups(self, best: Candidate) -> Candidate:
        """Try leaving out the thinnest groups in turn: a gain there cannot be reached by shrinking them."""
        order = [g for g in np.argsort(best.areas, kind="stable") if self.may_vanish[g] and best.areas[g] > 0]
        for group in order[: self.starts - 1]:
            if best.areas[group] > 0 and self._has_time():
                trial = self._on_layout(np.where(np.arange(len(best.areas)) == group, 0.0, best.areas))
                best = trial if trial and trial.beats(best) else best
        return best

    def _on_layout(self, areas: np.ndarray) -> Candidate | None:
        """The optimum without the groups that have no area here, if the others can carry the loads."""
        if not self._stands(areas):
            return None
        gone = self.may_vanish & (areas == 0)
        start = scaled_to_limits(self.case, self.limits, areas)
        load(analysed(self.job.model, self.case, self.limits, start))
        return self._pruned(self._solve(gone))

    def _solve(self, gone: np.ndarray, starts: Iterator[np.ndarray] | tuple[()] = ()) -> Candidate:
        model, groups = self.job.model, [self.truss.groups[group] for group in np.flatnonzero(gone)]
        carried = gone.any() and self._stands(1.0 * ~gone)
        loose = loose_freedoms(self.case, ~gone[self.truss.group_of]) if carried else []
        with removed(model, self.case, groups, loose):
            others = [ComponentMap(analysed(model, self.case, self.limits, areas)) for areas in starts]
            outcome = self.solver.solve(model, self.job.time_left(), others)
        self.timed_out |= outcome.timed_out
        return candidate(self.job, without_proof(outcome) if self.singular or gone.any() else outcome)

    def _first_areas(self) -> np.ndarray:
        """The model's own areas. Any that an earlier solve left at zero gets a chance to return."""
        areas = np.array([area.value or 0.0 for area in self.job.model.area.values()])
        areas = np.where(areas > 0, areas, (areas.max() or 1.0) / 10)
        return np.clip(areas, self.limits.least, self.limits.greatest)

    def _random_starts(self) -> Iterator[np.ndarray]:
        random = np.random.default_rng(self.job.seed)
        for _ in range(self.starts - 1):
            areas = 10 ** random.uniform(-1.5, 0.0, len(self.truss.groups))
            yield scaled_to_limits(self.case, self.limits, areas)

    def _default_starts(self) -> int:
        truss = self.truss
        if len(truss.members) == len(truss.freedoms):  # Statically determinate: the forces are known.
            return 1
        affordable = START_BUDGET // (len(truss.members) * len(truss.load_cases))
        return max(min(affordable, 2 * len(truss.groups) - 1, MOST_STARTS), 1)

    def _stands(self, areas: np.ndarray) -> bool:
        return not Usage(self.case, areas, self.limits).unbalanced.any()

    def _has_time(self) -> bool:
        self.timed_out |= self.job.time_left() == 0
        return not self.timed_out


def _continuing(earlier: Candidate, later: Candidate) -> Candidate:
    """The later candidate, with the iterations that led to it counted in.

    Without its vanished bars a truss may have redundant equations, on which a solver can stall. If the weight
    has not moved, the earlier run's convergence and duals stand.
    """
    before, after = earlier.outcome, later.outcome
    if after.status != "local" and earlier.sound and not later.beats(earlier, by=1e-6):
        return replace(later, outcome=replace(before, objective=after.objective))
    if before.history is None or after.history is None:
        return later
    history = pd.concat([before.history, after.history[1:]], ignore_index=True)
    history["iteration"] = range(len(history))
    return replace(later, outcome=replace(after, history=history, iterations=len(history) - 1))
