"""Gilbert and Tyas's member adding: solve with short bars, price the rest, add the worst, and repeat.

Where load cases are many they are added too: one enters when the design so far cannot carry it.
"""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from pyomo.common.gc_manager import PauseGC

from hingeline.analysis.layout.carrying import Frame
from hingeline.data.structures.ground import candidates
from hingeline.data.structures.layout import Layout
from hingeline.models.adding import shortness
from hingeline.models.layout.bars import Bars
from hingeline.models.layout.blocks import areas_of, plastic_design
from hingeline.search.job import Job
from hingeline.search.layout.pricing import first_bound, lower_bound, strain_ratios
from hingeline.search.solution import proves
from hingeline.solvers import Outcome, Progress, Solver
from hingeline.solvers.highs import Highs
from hingeline.solvers.sifting import CONVERGED, INTERIOR, SHARES_KEPT, most_promising

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

FEW_STATES = 3
"""Up to this many load cases are all in the model from the start."""
HOPELESS = 1e7
"""A bound of this many times the loads' volume over the whole span shows that there is no truss at all."""


class Round(NamedTuple):
    """One model's optimum."""

    outcome: Outcome
    model: ConcreteModel
    bars: np.ndarray
    """Places among the candidates."""
    areas: np.ndarray
    motion: np.ndarray | None
    """The duals of equilibrium, by load state, node and own axis."""


class MemberAdding:
    def __init__(self, job: Job, layout: Layout, ends: np.ndarray | None = None) -> None:
        self.job, self.layout, self.ends = job, layout, candidates(layout) if ends is None else ends
        self.active = shortness(self.ends, layout.lengths(self.ends), len(layout.axes)) == 0
        sizes = np.linalg.norm(layout.free_loads, axis=2).sum(axis=1)
        self.states = list(range(len(sizes))) if len(sizes) <= FEW_STATES else [int(sizes.argmax())]
        self.bound, self.rounds, self.iterations = first_bound(layout, self.ends), 0, 0
        self.progress: list[Progress] = []
        span, strength = (
            np.linalg.norm(np.ptp(layout.position, axis=0)),
            min(layout.tension_limit, layout.compression_limit),
        )
        self._hopeless = HOPELESS * sizes.max() * (span + layout.joint_cost) / strength
        self._interior = self._vertex = job.solver
        if isinstance(job.solver, Highs):
            self._interior, self._vertex = job.tuned_solver(INTERIOR), job.tuned_solver({"solver": "ipm"})
        self._stop = ""
        """Why the search ended early."""

    @property
    def is_hopeless(self) -> bool:
        return self.bound > self._hopeless

    def run(self) -> tuple[Outcome, np.ndarray, np.ndarray]:
        """The outcome, and the ends and areas of the design's bars."""
        last = self.grow()
        final = None if last is None else self._finish(last)
        timed_out = self.job.time_left() == 0
        if final is None:
            outcome = Outcome("failed", bound=self.bound, message=self._stop, timed_out=timed_out)
            outcome = Outcome("infeasible") if self.is_hopeless else outcome
            return replace(outcome, iterations=self.iterations), self.ends[:0], np.zeros(0)
        bars, areas = final
        volume = float((self.layout.lengths(self.ends[bars]) + self.layout.joint_cost) @ areas)
        self._note(volume)
        proven = proves(self.bound, volume)
        message = (
            f"Member adding tried {self.active.sum():,} of {len(self.ends):,} bars in {self.rounds} rounds."
        )
        outcome = Outcome("optimal" if proven else "feasible", volume, min(self.bound, volume), message)
        outcome.message += "" if proven else f" {self._stop}".rstrip()
        outcome.iterations, outcome.timed_out, outcome.progress = (
            self.iterations,
            timed_out and not proven,
            self.progress,
        )
        return outcome, self.ends[bars], areas

    def cannot_start(self) -> bool:
        """Whether it is proven that no truss carries the load cases in the model."""
        return self._feasible_round() is None and self.is_hopeless

    def grow(self) -> Round | None:
        """Add bars and load cases while any is wanted and time is left. Returns the last round solved."""
        last = None
        while found := self._feasible_round():
            last, self.rounds, self.job.built_model = found, self.rounds + 1, found.model
            if found.motion is None:
                self._stop = f"There were no duals to price the other bars by. {found.outcome.message}"
                break
            ratios = self._price(found.motion)
            volume = found.outcome.objective or 0.0
            gap = 1 - self.bound / volume
            self._note(volume if len(self.states) == len(self.layout.states) else None)
            bars = most_promising(ratios, self.active) if gap > CONVERGED else np.zeros(0, int)
            self.active[bars] = True
            states = (
                self._overloaded(found.bars, found.areas)[: len(self.states)]
                if gap < 0.1 or not len(bars)
                else []
            )
            self.states += states
            if not (len(bars) or states):
                break
        return last

    def _feasible_round(self) -> Round | None:
        """Where the active bars cannot carry the loads, add those that lessen what stays unbalanced."""
        while self.job.time_left() != 0:
            found = self._solve(
                np.flatnonzero(self.active), self.states, self._interior, self.job.time_left()
            )
            if found.outcome.has_point and not found.outcome.timed_out:
                return found
            if self.job.time_left() != 0 and not self._add_missing_bars():
                if self.is_hopeless:
                    return None
                found = self._solve(found.bars, self.states, self.job.solver, self.job.time_left())
                self._stop = found.outcome.message
                return found if found.outcome.has_point else None
        self._stop = "The time limit was reached."
        return None

    def _add_missing_bars(self) -> bool:
        found = self._solve(
            np.flatnonzero(self.active), self.states, self._interior, self.job.time_left(), True
        )
        if (
            found.motion is None
            or (found.outcome.objective or 0.0) <= 1e-7 * np.abs(self.layout.free_loads).max()
        ):
            return False
        ratios = self._price(found.motion)
        greatest = ratios[~self.active].max(initial=0.0)
        if self.is_hopeless or greatest <= 0:
            return False
        helping = np.flatnonzero(~self.active & (ratios > 1e-3 * greatest))
        self.active[helping[np.argsort(-ratios[helping])[: 20 + self.active.sum() // 2]]] = True
        return True

    def _price(self, motion: np.ndarray) -> np.ndarray:
        ratios = strain_ratios(self.layout, self.ends, motion)
        self.bound = max(self.bound, lower_bound(self.layout, motion, ratios))
        return ratios

    def _overloaded(self, bars: np.ndarray, areas: np.ndarray) -> list[int]:
        """The load cases outside the model that these areas cannot carry, the worst first."""
        waiting = [state for state in range(len(self.layout.states)) if state not in self.states]
        if not waiting:
            return []
        there = areas > 1e-9 * areas.max()
        frame = Frame(self.layout, self.ends[bars[there]])
        factors = {state: frame.carried(state, areas[there]).factor for state in waiting}
        return sorted((state for state in waiting if factors[state] < 1 - CONVERGED), key=factors.__getitem__)

    def _finish(self, last: Round) -> tuple[np.ndarray, np.ndarray] | None:
        """A design of few bars that carries every load case. This is done even when time is out."""
        self.states = [n for n, state in enumerate(self.layout.states) if state.name in last.model.load_cases]
        volume, best = last.outcome.objective or 0.0, last
        for share in SHARES_KEPT:
            found = self._solve(
                last.bars[last.areas > share * last.areas.max()], self.states, self._vertex, None
            )
            if found.outcome.has_point and (found.outcome.objective or 0.0) <= volume * (1 + CONVERGED):
                best = found
                break
        if not self._overloaded(best.bars, best.areas):
            return best.bars, best.areas
        if not self._overloaded(last.bars, last.areas):
            return last.bars, last.areas
        return self._envelope(best)

    def _envelope(self, found: Round) -> tuple[np.ndarray, np.ndarray] | None:
        """Give each bar the greatest area that any load case needs of it alone."""
        areas, active = np.zeros(len(self.ends)), np.flatnonzero(self.active)
        areas[found.bars] = found.areas
        for state in self._overloaded(found.bars, found.areas):
            alone = self._solve(active, [state], self._vertex, None)
            if not alone.outcome.has_point or self.layout.unit_weights.any():
                return None
            areas[active] = np.maximum(areas[active], alone.areas)
        return active, areas[active]

    def _solve(
        self,
        bars: np.ndarray,
        states: list[int],
        solver: Solver,
        seconds: float | None,
        elastic: bool = False,
    ) -> Round:
        layout, began = self.layout, time.perf_counter()
        names = [layout.states[state].name for state in states]
        with PauseGC():
            stated = Bars(layout, self.ends[bars])
            model = plastic_design(stated, names, lean=True, elastic=elastic)
        built = time.perf_counter() - began
        self.job.build_seconds += built
        outcome = solver.solve(model, None if seconds is None else max(seconds - built, 0.0))
        self.iterations += outcome.iterations or 0
        if not outcome.has_point:
            return Round(outcome, model, bars, np.zeros(len(bars)), None)
        areas = np.array([sum(k * x.value for k, x in terms) for terms in areas_of(model, stated).values()])
        return Round(
            outcome, model, bars, areas, self._motion(model, outcome.duals) if len(outcome.duals) else None
        )

    def _motion(self, model: ConcreteModel, duals: Any) -> np.ndarray:
        layout, motion = self.layout, np.zeros(self.layout.loads.shape)
        state = {state.name: place for place, state in enumerate(layout.states)}
        for (name, node, axis), row in model.equilibrium.items():
            motion[state[name], layout.number[node], layout.axes.index(axis)] = duals.get(row, 0.0)
        return motion

    def _note(self, volume: float | None) -> None:
        self.progress.append(Progress(time.perf_counter() - self.job.began, volume, self.bound))
