"""The search for continuous areas with a local solver: several starts, and bars better left out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from pyomo.common.collections import ComponentMap

from hingeline.analysis.truss.geometry import loose_freedoms, present
from hingeline.analysis.truss.sizing import random_starts, scaled_to_limits
from hingeline.analysis.truss.usage import Usage
from hingeline.data.structures.truss import truss_of
from hingeline.models.truss.start import analysed, load
from hingeline.models.truss.vanishing import kept_above, removed
from hingeline.search.truss.candidates import Candidate, candidate, model_limits, without_proof
from hingeline.solvers.generation import solve_whole

if TYPE_CHECKING:
    from hingeline.search.job import Job
    from hingeline.search.truss.proofs import Relaxation
    from hingeline.solvers import Solver

MOST_STARTS = 12
START_BUDGET = 300
"""By default, the starts times the members times the load cases stay within this."""
THIN = (1e-4, 1e-6, 1e-8)
"""Shares of the largest area. A group left below one is tried at exactly zero."""
FLOORS = (1e-3, 1e-4, 1e-5, 1e-6)
"""The least areas on the way to zero, as shares of the largest."""
THIN_STARTS, MOST_TRIED = 4, 200
"""With thin bars: the most starts by default, and the most groups that are tried at zero one by one."""
LEAVING_OUT, KEEPING_THIN = "leaving out bars", "keeping thin bars"


class LocalSearch:
    def __init__(self, job: Job, solver: Solver) -> None:
        self.job, self.solver, self.case = job, solver, job.case
        self.truss, self.limits = truss_of(job.case), model_limits(job)
        self.may_vanish = self.limits.least == 0
        self.starts = job.starts or self._default_starts()
        self.floor = 0.0
        """The least area of a group that could vanish, but is not being left out."""
        self.timed_out = False

    @property
    def singular(self) -> bool:
        """Whether a design may be allowed only because a bar that has vanished has no stress."""
        return bool(self.may_vanish.any() and {"S", "B"} & set(self.limits.blocks))

    def run(self, relaxation: Relaxation | None = None) -> Candidate:
        """The best design found. The statical optimum, if given, suggests a layout and may end the search."""
        first = self._first_areas()
        if not self.job.assist:
            return self._from_all_starts(first)
        best, layout = None, relaxation and relaxation.areas
        if layout is not None and not present(layout).all():
            best = self._on_layout(layout * (present(layout) | ~self.may_vanish))
        if best and relaxation and best.meets(relaxation.bound):
            self.job.credit(LEAVING_OUT)
        else:
            whole = self._pruned(self._from_all_starts(first))
            best = self._better(whole, best)
        if self.may_vanish.any() and not (best.sound and best.outcome.status in ("local", "optimal")):
            best = self._better(best, self._with_thin_bars(first), KEEPING_THIN, by=-1e-5)
        if self.singular and best.sound and not (relaxation and best.meets(relaxation.bound)):
            best = self._with_fewer_groups(best)
        best.outcome.timed_out |= self.timed_out
        return self._mended(best)

    def polished(self, found: Candidate) -> Candidate:
        """Another solver's design, solved again from where it is, for its last digits and its duals."""
        load(found.values)
        again = self._pruned(self._solve(self.may_vanish & (found.areas <= THIN[1] * found.areas.max())))
        return again if again.beats(found, by=-1e-5) else found

    def _better(
        self, best: Candidate, trial: Candidate | None, method: str = LEAVING_OUT, by: float = 1e-7
    ) -> Candidate:
        if trial is None or not trial.beats(best, by):
            return best
        self.job.credit(method)
        return trial

    def _from_all_starts(self, first: np.ndarray) -> Candidate:
        load(analysed(self.job.model, self.case, self.limits, first))
        count = self.job.starts or min(self.starts, THIN_STARTS if self.floor else self.starts)
        others = islice(random_starts(self.case, self.limits, self.job.seed), count - 1)
        found = self._solve(self.limits.greatest == 0, others)
        if not self.floor and self.solver.name == self.job.solver_name:
            self.job.effort.ends += found.outcome.start_objectives
        return found

    def _with_thin_bars(self, first: np.ndarray) -> Candidate | None:
        """Approach the optimum as the least area falls to zero, and only then leave out what can go.

        At an area of exactly zero the model may give a bar any stress, and so put a node anywhere. A bar
        that is thin but there must follow the nodes, as it does in the check.
        """
        best, largest = None, float(first.max())
        for share in FLOORS:
            if not self._has_time():
                break
            floor, self.floor = self.floor, share * largest
            if best:
                load(best.values)
            found = self._solve(self.limits.greatest == 0) if best else self._from_all_starts(first)
            if not found.sound or (best and not found.beats(best, by=-1e-6)):
                self.floor = floor
                break
            best = _continuing(best, found) if best else found
            largest = float(best.areas.max())
        if best and (idle := self._idle(best)).any():
            load(best.values)
            if (further := self._solve(idle)).beats(best, by=-1e-6):
                best = _continuing(best, further)
        return best

    def _idle(self, found: Candidate) -> np.ndarray:
        """The groups on the floor that hold neither a load nor a node with a limit of its own."""
        thin = self.may_vanish & (found.areas <= 2 * self.floor)
        if self._stands(found.areas * ~thin):
            return thin
        idle = np.zeros(len(thin), bool)
        for group in np.flatnonzero(thin)[:MOST_TRIED]:
            idle[group] = True
            idle[group] = self._has_time() and self._stands(found.areas * ~idle)
        return idle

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
        return self._better(found, mended, "scaling up")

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
                    self.job.credit(LEAVING_OUT)
                    best = _continuing(best, further)
                    continue
            shares.pop(0)
        return best

    def _largest(self, found: Candidate) -> float:
        """The area against which others are thin. With no load to carry, all are."""
        return float(found.areas.max()) if self.truss.is_loaded else np.inf

    def _with_fewer_groups(self, best: Candidate) -> Candidate:
        """Try leaving out the thinnest groups in turn: a gain there cannot be reached by shrinking them."""
        order = [g for g in np.argsort(best.areas, kind="stable") if self.may_vanish[g] and best.areas[g] > 0]
        for group in order[: self.starts - 1]:
            if best.areas[group] > 0 and self._has_time():
                trial = self._on_layout(np.where(np.arange(len(best.areas)) == group, 0.0, best.areas))
                best = self._better(best, trial)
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
        kept = np.flatnonzero(self.may_vanish & ~gone & (self.floor > 0))
        floors = {self.truss.groups[group]: min(self.floor, self.limits.greatest[group]) for group in kept}
        with removed(model, self.case, groups, loose), kept_above(model, floors):
            others = [ComponentMap(analysed(model, self.case, self.limits, areas)) for areas in starts]
            outcome = solve_whole(self.solver, model, self.job.time_left(), others)
        self.timed_out |= outcome.timed_out
        is_part = self.singular or gone.any() or self.floor
        return candidate(self.job, without_proof(outcome) if is_part else outcome)

    def _first_areas(self) -> np.ndarray:
        """The model's own areas. Any that an earlier solve left at zero gets a chance to return."""
        areas = np.array([area.value or 0.0 for area in self.job.model.area.values()])
        areas = np.where(areas > 0, areas, (areas.max() or 1.0) / 10)
        return np.clip(areas, self.limits.least, self.limits.greatest)

    def _default_starts(self) -> int:
        truss = self.truss
        if truss.determinate:  # The forces are known.
            return 1
        affordable = START_BUDGET // (len(truss.members) * max(len(truss.governing), 1))
        return max(min(affordable, 2 * len(truss.groups) - 1, MOST_STARTS), 1)

    def _stands(self, areas: np.ndarray) -> bool:
        return not Usage(self.case, areas, self.limits).fall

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
