"""An LP in which most parts end with no size, solved on a few of them at a time.

A model marks its sizes in the suffix `entry_rank`. A row such as `force <= limit * size` ties further columns
to a size, and all vanish with it. The LP starts with the sizes of low rank. Its duals then price the others,
the most promising enter, and so on until none would help. For a truss this is member adding.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hingeline.solvers.base import Outcome
from hingeline.solvers.program import Rows
from hingeline.solvers.scaling import Scaled

CONVERGED = 1e-5
"""The relative gap at which nothing more is added."""
INTERIOR = {
    "solver": "ipm",
    "run_crossover": "off",
    "presolve": "off",
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
}
"""HiGHS's options for duals from the middle of the optimal face, which price far better than a vertex's."""
SHARES_KEPT = (1e-5, 1e-8, 0.0)
"""An interior point leaves a trace in every size. Those above such a share of the greatest are kept."""


def most_promising(ratio: np.ndarray, active: np.ndarray) -> np.ndarray:
    """The places of the parts to add, given each one's gain over its cost. Those near 1 save later rounds."""
    waiting, count = np.flatnonzero(~active & (ratio > 0.9)), np.count_nonzero(active)
    gaining = np.count_nonzero(ratio[waiting] > 1 + CONVERGED / 10)
    wanted = int(np.clip(gaining, 5 + count // 20, 20 + count // 4)) if gaining else 0
    return waiting[np.argsort(-ratio[waiting], kind="stable")[:wanted]]


class Part(NamedTuple):
    """Some columns and rows of the whole LP."""

    columns: np.ndarray
    rows: np.ndarray
    matrix: Rows


class Found(NamedTuple):
    """The optimum of a part, spread over the whole LP's columns and rows."""

    objective: float
    point: np.ndarray
    duals: np.ndarray


class Sizes:
    """The marked columns of an LP, with the columns and rows that vanish with each."""

    def __init__(self, scaled: Scaled, ranks: Any) -> None:
        self.scaled, rows = scaled, scaled.rows
        self.rank = np.array([ranks.get(variable, -1) for variable in scaled.program.variables])
        self.marked = (self.rank >= 0) & (scaled.lower == 0)
        sign = np.select(
            [(rows.upper == 0) & np.isinf(rows.lower), (rows.lower == 0) & np.isinf(rows.upper)], [1, -1]
        )
        slope, is_size = rows.coefficient * sign[rows.row], self.marked[rows.column]
        terms = self._by_row(np.ones(len(slope)))
        rising = (slope > 0) & (scaled.lower[rows.column] == 0)
        ties = (self._by_row(is_size) == 1) & (self._by_row(is_size & (slope < 0)) == 1)
        ties &= (terms == 2) | (self._by_row(rising) == terms - 1)
        heads, tied = ties[rows.row] & is_size, ties[rows.row] & ~is_size
        self._row_owner, capacity = np.full(len(ties), -1), np.zeros(len(ties))
        self._row_owner[rows.row[heads]], capacity[rows.row[heads]] = rows.column[heads], -slope[heads]
        self._row, self._column = rows.row[tied], rows.column[tied]
        self._reach = capacity[self._row] / slope[tied]
        """How far each tied column may go in one direction, for a unit of its size."""
        self._owner = np.arange(len(self.rank))
        self._owner[self._column] = self._row_owner[self._row]
        self.marked[self._row_owner[self._row[self._loose()]]] = False
        self._needs_some = (rows.lower > 0) | (rows.upper < 0)
        self.marked[self._owner[rows.column[(self._needs_some & (terms == 1))[rows.row]]]] = False

    def part(self, active: np.ndarray) -> Part:
        """The LP with only these of the marked sizes."""
        rows, present = self.scaled.rows, (active | ~self.marked)[self._owner]
        terms = present[rows.column]
        kept = (self._by_row(terms) > 0) | self._needs_some
        row, column = np.cumsum(kept)[rows.row[terms]] - 1, np.cumsum(present)[rows.column[terms]] - 1
        sides, names = (rows.lower[kept], rows.upper[kept]), [None] * np.count_nonzero(kept)
        matrix = Rows(names, *sides, row, column.astype(np.int32), rows.coefficient[terms], {})
        return Part(np.flatnonzero(present), np.flatnonzero(kept), matrix)

    def excess(self, duals: np.ndarray, active: np.ndarray) -> np.ndarray:
        """By column: the most by which a unit of an absent size could lower the objective."""
        reduced, by_row = self.scaled.reduced_costs(duals), np.zeros(len(duals))
        np.maximum.at(by_row, self._row, -reduced[self._column] * self._reach)
        ties = self._row_owner >= 0
        gain = np.bincount(self._row_owner[ties], by_row[ties], len(reduced))
        return np.where(self.marked & ~active, gain - reduced, -np.inf)

    def _by_row(self, terms: np.ndarray) -> np.ndarray:
        return np.bincount(self.scaled.rows.row, terms, len(self.scaled.rows.lower))

    def _loose(self) -> np.ndarray:
        """By tied term: whether its column need not vanish with its size, or is tied to another too."""
        lower, upper = self.scaled.lower, self.scaled.upper
        above, below = upper == 0, lower == 0
        above[self._column[self._reach > 0]] = below[self._column[self._reach < 0]] = True
        vanishes = above & below & (lower <= 0) & (upper >= 0)
        vanishes[self._column[self._owner[self._column] != self._row_owner[self._row]]] = False
        return ~vanishes[self._column]


Solve = Callable[[Part, bool], Found | None]
"""Solves a part, to a vertex if asked. None if it has no optimum, or time ran out."""


def sift(sizes: Sizes, solve: Solve, in_time: Callable[[], bool]) -> Outcome | None:
    """The whole LP's outcome; or None if no part has an optimum, so that it must be solved as it stands."""
    scaled, cost = sizes.scaled, sizes.scaled.cost
    active = sizes.marked & (sizes.rank == 0)
    while (found := solve(sizes.part(active), False)) is None:
        waiting = sizes.rank[sizes.marked & ~active]
        if not (len(waiting) and in_time()):
            return None
        active |= sizes.marked & (sizes.rank <= 2 * waiting.min())
    bound, rounds = -np.inf, 1
    while True:
        excess = sizes.excess(found.duals, active)
        bound = max(bound, _bound(scaled, found.objective, excess))
        added = most_promising(1 + excess / np.maximum(cost, 1e-6), active)
        if not len(added) or found.objective - bound <= CONVERGED * abs(found.objective):
            break
        active[added] = True
        if (better := solve(sizes.part(active), False) if in_time() else None) is None:
            if in_time():
                return None
            break
        found, rounds = better, rounds + 1
    vertex = _vertex(sizes, solve, found)
    message = (
        f"HiGHS: {np.count_nonzero(active):,} of {np.count_nonzero(sizes.marked):,} sizes in {rounds} rounds."
    )
    outcome = scaled.conclude(vertex.point, vertex.objective, bound, message)
    if outcome.status == "optimal":
        at_limit = (vertex.point >= scaled.upper) | ((vertex.point <= scaled.lower) & (scaled.lower != 0))
        scaled.add_duals(outcome, found.duals, np.where(at_limit, scaled.reduced_costs(found.duals), 0.0))
    outcome.timed_out = outcome.status != "optimal" and not in_time()
    return outcome


def _bound(scaled: Scaled, objective: float, excess: np.ndarray) -> float:
    """The absent sizes can save at most their greatest share of excess, times all that the optimum spends."""
    gaining, cost = excess > 0, scaled.cost
    if (cost[gaining] > 0).all() and (cost >= 0).all() and (scaled.lower[cost > 0] >= 0).all():
        share = float((excess[gaining] / cost[gaining]).max(initial=0.0))
        return (objective + share * scaled.offset) / (1 + share)
    return objective if (excess <= np.maximum(CONVERGED / 10 * cost, 1e-9)).all() else -np.inf


def _vertex(sizes: Sizes, solve: Solve, found: Found) -> Found:
    greatest = found.point[sizes.marked].max()
    for share in SHARES_KEPT:
        vertex = solve(sizes.part(found.point > share * greatest), True)
        if vertex and vertex.objective - found.objective <= CONVERGED * abs(found.objective):
            return vertex
    return found
