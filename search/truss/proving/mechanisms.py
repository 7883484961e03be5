"""Rows from virtual work: in any motion, the bars' capacities must take up the work of the loads.

That holds for the yield forces at collapse. It also holds for the forces that the limits on stress and
buckling allow, and these rows then amount to the statical bound.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from hingeline.analysis.truss.geometry import restraints
from hingeline.data.structures.truss import Limits, materials_of, truss_of
from hingeline.search.truss.proving import rows
from hingeline.search.truss.proving.rows import AREA, BROKEN, EASED, INERTIA, Trial
from hingeline.solvers.highs import add_columns, new_highs

if TYPE_CHECKING:
    from hingeline.data import Case

LONGEST_WAIT = 6


class Strength(NamedTuple):
    """By member, the force allowed for a unit of area or of inertia; and the factor on the loads."""

    tension: np.ndarray
    compression: np.ndarray
    euler: np.ndarray
    factor: float


def at_collapse(case: Case, limits: Limits) -> Strength | None:
    if not limits.collapse_factor:
        return None
    stress = materials_of(case).yield_stress
    return Strength(stress, stress, np.full(len(stress), np.inf), limits.collapse_factor)


def in_service(case: Case, limits: Limits, buckles: np.ndarray) -> Strength | None:
    """None if some bar may carry any force, since round-off in its stretch could then spoil a row."""
    euler = rows.euler_factors(case, buckles)
    bounded = np.isfinite(limits.tension) & np.isfinite(np.minimum(limits.compression, euler))
    return Strength(limits.tension, limits.compression, euler, 1.0) if bounded.all() else None


class Mechanisms:
    """The motions are the duals of an LP for each state, which seeks the greatest load it can carry."""

    def __init__(self, case: Case, strength: Strength) -> None:
        truss = truss_of(case)
        self.strength, self.group_of, self.groups = strength, truss.group_of, len(truss.groups)
        self.stretch = restraints(case, np.ones(len(truss.members), bool))
        self.weights = rows.group_loads(case)
        states = np.flatnonzero(truss.governs_strength)
        self.loads, self.own_weight = (
            strength.factor * truss.loads[states],
            strength.factor * truss.own_weight[states],
        )
        self._wait = self._misses = 0
        self.programs = [_Carrying(self.stretch) for _ in states]

    def rows(self, trial: Trial) -> np.ndarray:
        """Where other limits govern these rows are seldom broken, so each vain search puts off the next."""
        self._wait -= 1
        made = self._broken(trial) if self._wait < 0 else rows.no_rows(self.groups)
        if self._wait < 0:
            self._misses = 0 if len(made) else self._misses + 1
            self._wait = min(self._misses // 3, LONGEST_WAIT)
        return made

    def _broken(self, trial: Trial) -> np.ndarray:
        strength, group_of, areas = self.strength, self.group_of, trial.point[AREA]
        crushing = strength.compression * areas[group_of]
        buckling = strength.euler * np.maximum(trial.point[INERTIA, group_of], 1e-300)
        pull, push, made = strength.tension * areas[group_of], np.minimum(crushing, buckling), []
        for program, loads, own_weight in zip(self.programs, self.loads, self.own_weight, strict=True):
            weight = np.zeros((len(loads), 0)) if self.weights is None else own_weight * self.weights
            whole = loads + weight @ areas if weight.size else loads
            motion = program.weakest(whole, pull, push)
            if motion is None:
                continue
            stretch = EASED * (self.stretch @ motion)[: len(group_of)]
            buckles = (stretch < 0) & (buckling < crushing)
            of_area = np.where(buckles, 0.0, np.where(stretch < 0, strength.compression, strength.tension))
            factors = np.zeros((1, 4, self.groups))
            factors[0, AREA] = np.bincount(group_of, of_area * abs(stretch))
            factors[0, INERTIA] = np.bincount(group_of, np.where(buckles, strength.euler, 0.0) * abs(stretch))
            factors[0, AREA] -= motion @ weight if weight.size else 0.0
            made.append(rows.pack(factors, np.array([motion @ loads]), np.array([motion @ whole])))
        return np.vstack([rows.no_rows(self.groups), *made])


class _Carrying:
    """The columns are the forces in the bars and springs, and last the factor on the load."""

    def __init__(self, stretch: sparse.csr_array) -> None:
        self.count, freedoms = stretch.shape
        self.highs, self.load, balance = new_highs(), np.zeros(freedoms), stretch.T.tocsr()
        self.highs.setOptionValue("presolve", "off")
        free = np.full(self.count, np.inf)
        add_columns(
            self.highs, np.append(np.zeros(self.count), -1.0), np.append(-free, 0.0), np.append(free, 2.0)
        )
        self.highs.addRows(
            freedoms, self.load, self.load, balance.nnz, balance.indptr[:-1], balance.indices, balance.data
        )

    def weakest(self, load: np.ndarray, pull: np.ndarray, push: np.ndarray) -> np.ndarray | None:
        """The motion in which bars with these capacities fail under the load, if they do."""
        highs, size = self.highs, abs(load).max(initial=0.0)
        if not size:
            return None
        for freedom in np.flatnonzero(load / size != self.load).tolist():
            highs.changeCoeff(freedom, self.count, -load[freedom] / size)
        self.load = load / size
        highs.changeColsBounds(len(pull), np.arange(len(pull), dtype=np.int32), -push / size, pull / size)
        highs.run()
        if (
            highs.getModelStatus() != highspy.HighsModelStatus.kOptimal
            or -highs.getObjectiveValue() > 1 - BROKEN
        ):
            return None
        motion = np.array(highs.getSolution().row_dual)
        return motion * np.sign(motion @ load) if motion @ load else None
