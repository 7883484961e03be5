"""Rows for the limits on stress, buckling and displacement.

Each limit, and each weighted mean of limits, is qᵀu <= 1, where K u = f. With the compliance
c(p) = pᵀK⁻¹p, and for any t > 0,

    4 qᵀu = c(t q + f / t) - c(t q - f / t).

The first term is at least 2 pᵀv - vᵀK v for any displacements v, which is linear in the areas. The second is
at most Σ n² L / (E A) for any forces n that balance its load, which is linear in their reciprocals.

A point of the relaxation stands for two designs: a stiff one with its areas, and a soft one with the
reciprocals of its reciprocals. The best v comes from the first and the best n from the second. The rows then
say that u lies in an ellipsoid around the mean of their displacements, so the best q is the normal of the
plane that parts that ellipsoid from the displacements allowed.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from hingeline.search.truss.proving import rows
from hingeline.search.truss.proving.rows import AREA, BROKEN, EASED, GYRATION, RECIPROCAL, Trial
from hingeline.search.truss.proving.stiffness import Stiffness
from hingeline.search.truss.proving.watched import Watched

SINGLES, MOST_MIXED = 6, 400
"""How many limits get a row of their own at a point, and how many may enter a mean."""
MARGIN = 1e-10
"""The share of a compliance that is given up to cover round-off."""
WIDTH_SHARE = 0.01
"""The ellipsoid is swollen a little by the box's widths, so that a row is of use away from its point."""


class Pair(NamedTuple):
    """The inverse stiffness matrices of a point's two designs, and the soft one's areas."""

    stiff: np.ndarray
    soft: np.ndarray
    soft_areas: np.ndarray


class Flexibility:
    def __init__(self, truss: Stiffness, watched: Watched, least: np.ndarray) -> None:
        self.truss, self.watched = truss, watched
        self.most_flexible = np.inf
        """No design moves further than this under a unit of load."""
        with suppress(np.linalg.LinAlgError):
            self.most_flexible = 2 * np.trace(truss.solve(least))

    def rows(self, trial: Trial) -> np.ndarray:
        if self.most_flexible < np.inf:
            with suppress(np.linalg.LinAlgError):
                soft_areas = 1 / trial.point[RECIPROCAL]
                pair = Pair(self.truss.solve(trial.point[AREA]), self.truss.solve(soft_areas), soft_areas)
                return self._parting(trial, pair)
        return rows.no_rows(self.truss.groups)

    def _parting(self, trial: Trial, pair: Pair) -> np.ndarray:
        """The ellipsoid is centre + reach × root × z, for all z of length up to 1."""
        point, watched = trial.point, self.watched
        loads, allowed = self.truss.loads(point[AREA]), watched.allowed_at(point)
        over = watched.used((pair.stiff + pair.soft) @ loads / 2, allowed) - 1
        if not (over > BROKEN).any():
            return rows.no_rows(self.truss.groups)
        widths = self.truss.matrix(np.minimum(np.log(trial.high / trial.low), 1.0) ** 2 * point[AREA], 0.0)
        doubt = (1 + 1e-7) * pair.soft - pair.stiff + WIDTH_SHARE * pair.stiff @ widths @ pair.stiff
        root = np.linalg.cholesky(doubt)
        reach = np.linalg.norm(loads.T @ root, axis=1) / 2 + 1e-100
        mixes = self._mixes(over, watched.responses @ root, reach[watched.state] / allowed)
        if not len(mixes):
            return rows.no_rows(self.truss.groups)
        state, used = watched.state[mixes.argmax(axis=1)], np.flatnonzero(mixes.any(axis=0))
        q = (mixes[:, used] / allowed[used]) @ watched.responses[watched.response[used]]
        t = np.sqrt(2 * reach[state] / (np.linalg.norm(q @ root, axis=1) + 1e-100))
        factors, least = self._lower_bounds(trial, pair, t * q.T, loads[:, state] / t, state, t)
        shares = mixes[:, used] @ (watched.group[used, None] == np.arange(-1, self.truss.groups))
        factors[:, GYRATION] = 4 * EASED * shares[:, 1:] / np.maximum(point[GYRATION], 1e-300)
        made = rows.pack(factors, least - 4 * EASED * shares[:, 0], np.full(len(q), 4.0))
        return made[made[:, -1] - made[:, :-1] @ point.ravel() > BROKEN]

    def _mixes(self, over: np.ndarray, spread: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """Weights on the limits: the most broken alone, and for each state the mean that is most broken.

        That mean is the dual of a least-distance problem, which Lawson and Hanson solve by least squares.
        """
        watched = self.watched
        surely = over - abs(scale) * np.linalg.norm(spread, axis=1)[watched.response]
        worst = np.argsort(-surely)[:SINGLES]
        mixes = [
            1.0 * (np.arange(len(over)) == k) for k in worst if over[k] > BROKEN and surely[k] > -over[k] / 3
        ]
        for state in np.unique(watched.state[over > BROKEN]):
            own = np.flatnonzero(watched.state == state)
            own = own[np.argsort(-over[own])[:MOST_MIXED]] if len(own) > MOST_MIXED else own
            columns = np.vstack([spread[watched.response[own]].T * scale[own], over[own]])
            sizes, mix = np.linalg.norm(columns, axis=0) + 1e-100, np.zeros(len(over))
            with suppress(RuntimeError):
                mix[own] = nnls(columns / sizes, np.append(np.zeros(len(columns) - 1), 1.0))[0] / sizes
            if np.count_nonzero(mix) > 1:
                mixes.append(mix / mix.sum())
        return np.array(mixes)

    def _lower_bounds(
        self, trial: Trial, pair: Pair, q: np.ndarray, f: np.ndarray, state: np.ndarray, t: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each column: c(q + f) - c(q - f) >= least - factors · properties.

        Whatever load round-off leaves unbalanced is charged at the most that any design could move.
        """
        truss = self.truss
        v = pair.stiff @ (q + f)
        forces = truss.of_bars(pair.soft_areas) * (truss.stretch @ (pair.soft @ (q - f)))
        of_area = truss.gather @ (truss.rigidity * (truss.stretch @ v) ** 2)
        of_reciprocal = (1 + 2 * MARGIN) * (truss.gather @ (forces**2 / truss.rigidity))
        unbalanced = ((truss.balance @ forces - (q - f)) ** 2).sum(axis=0)
        least = 2 * (1 - MARGIN) * (v * (q + f)).sum(axis=0) - of_area[-1] - of_reciprocal[-1]
        least -= self.most_flexible * unbalanced / MARGIN
        factors = np.zeros((len(t), 4, truss.groups))
        factors[:, AREA], factors[:, RECIPROCAL] = of_area[:-1].T, of_reciprocal[:-1].T
        if truss.weights is not None:
            slope, lost = self._weight_terms(trial, pair, v, forces, truss.own_weight[state] / t)
            factors[:, AREA] -= slope
            least -= slope @ trial.point[AREA] + lost
        return factors, least

    def _weight_terms(
        self, trial: Trial, pair: Pair, v: np.ndarray, forces: np.ndarray, share: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """What self-weight adds as the areas leave the point: a slope, less the most that it errs in the box.

        The forces change by those with which the soft design carries the change of weight.
        """
        truss, areas = self.truss, trial.point[AREA]
        carried = truss.of_bars(pair.soft_areas) * (truss.stretch @ (pair.soft @ truss.weights))
        change = (abs(carried) @ np.maximum(trial.high - areas, areas - trial.low))[:, None] * abs(share)
        now, most, least = (1 / truss.of_bars(sizes) for sizes in (pair.soft_areas, trial.low, trial.high))
        slope = 2 * (v * share).T @ truss.weights + 2 * (forces * now * share).T @ carried
        lost = 2 * abs(forces) * np.maximum(most - now, now - least) * change + most * change**2
        return slope, (1 + 1e-6) * lost.sum(axis=0)
