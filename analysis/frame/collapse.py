"""The collapse load of a given frame, by the kinematic theorem.

Among motions in which the loads do unit work, find the one that dissipates least. That is an LP with a
column for each possible hinge. Its duals are a set of moments in equilibrium: wherever they exceed a
capacity inside a span, a hinge is offered there, until none does. The two theorems then meet.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from hingeline.analysis.frame.kinematics import (
    OFFSET,
    STRETCH,
    TURN,
    Array,
    Linkage,
    crests,
    linkage,
    load_work,
    values_at,
)
from hingeline.analysis.frame.mechanism import Collapse, Hinge, State, on_member
from hingeline.analysis.highs import GuestHighs
from hingeline.data.structures.plane_frame import PlaneFrame

__all__ = ["Collapse", "CollapseAnalysis", "Hinge", "analyses"]

OVERSTRESS = 1e-8
"""The share by which a moment may exceed its capacity when the search for hinges stops."""
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}
_MOST_ROUNDS = 200


class CollapseAnalysis:
    """One load case of a frame. It keeps its hinges and basis, so a second design is quick."""

    def __init__(self, frame: PlaneFrame, load_case: str, links: Linkage) -> None:
        self._frame, self._links = frame, links
        self._members = list(frame.members.values())
        self._force = frame.typical_force(load_case) or 1.0
        self._work_row = 3 * len(self._members)
        self._first_hinge = len(links.freedoms)
        work, self._stretches = load_work(frame, load_case, links)
        self._lp = _motion_lp(links, work, self._work_row)

        # A way of yielding is a stretch, with the turn and the extension that a unit of flow gives there.
        unit = frame.typical_length
        ways = np.array(
            [
                (stretch, sign * moment, -axial / unit)
                for stretch, index in enumerate(self._stretches.member.tolist())
                for moment, axial in frame.yield_sides[self._members[index].group]
                for sign in ((1, -1) if moment else (1,))
            ]
        )
        self._stretch, self._turn, self._extension = ways[:, 0].astype(np.intp), ways[:, 1], ways[:, 2]
        self._member = self._stretches.member[self._stretch]
        self._near, self._length = self._stretches.near[self._stretch], self._stretches.length[self._stretch]
        self._way, self._at = np.empty(0, np.intp), np.empty(0)
        every = np.arange(len(ways))
        free = self._demand(every, self._stretches.turning, self._stretches.pulling)
        self._bulging = np.flatnonzero(np.minimum(free[:, 2], free[:, 2] + 3 * free[:, 3] * self._length) < 0)
        inner, places = self._first_inside(free)
        # Hinges that need axial force wait until the forces reach them: few of them ever do.
        self._waiting = np.r_[every, every, inner], np.r_[self._length, np.zeros(len(ways)), places]
        self._admit(self._extension[self._waiting[0]] == 0)

    def _first_inside(self, free: Array) -> tuple[Any, Array]:
        """Enough hinges inside spans for the loads to do work on one, if they can on any."""
        if not len(self._bulging):
            return self._bulging, np.empty(0)
        cubic = self._bulging[free[self._bulging, 3] != 0]
        crest = np.nan_to_num(crests(free[self._bulging])).clip(0, self._length[self._bulging])
        middle = np.where(self._turn[self._bulging], self._length[self._bulging] / 2, crest)
        return np.r_[self._bulging, cubic, cubic], np.r_[
            middle, self._length[cubic] / 4, self._length[cubic] * 0.75
        ]

    def _demand(self, ways: Any, moment: Array, tension: Array) -> Array:
        """What these ways of yielding ask of the capacity, as polynomials along their stretches."""
        stretch = self._stretch[ways]
        return self._turn[ways, None] * moment[stretch] + self._extension[ways, None] * tension[stretch]

    def run(self, capacity: Mapping[str, float]) -> Collapse:
        """Analyse a design. A group of infinite capacity never yields."""
        strength = np.array([capacity[member.group] for member in self._members])[self._member]
        scale = float(strength[np.isfinite(strength)].max(initial=0.0)) or 1.0
        strength = strength / scale
        priced = 0
        for _ in range(_MOST_ROUNDS):
            self._price(strength, priced)
            priced = len(self._way)
            if not self._solve():
                if self._admit(np.ones(len(self._waiting[0]), bool)):
                    continue
                return Collapse(math.inf, [], 0.0)
            solution = self._lp.getSolution()
            moment, tension = self._equilibrium(np.array(solution.row_dual))
            ways, places = self._overstressed(moment, tension, strength)
            if not self._admit(self._reached(moment, tension, strength)) and not len(ways):
                return self._collapse(np.array(solution.col_value), strength, scale, moment, tension)
            self._offer(ways, places)
        raise ArithmeticError("the collapse analysis did not settle on its hinges")

    def _admit(self, chosen: Any) -> bool:
        """Offer some of the waiting hinges. Returns whether there were any."""
        (ways, places), some = self._waiting, bool(chosen.any())
        if some:
            self._offer(ways[chosen], places[chosen])
            self._waiting = ways[~chosen], places[~chosen]
        return some

    def _reached(self, moment: Array, tension: Array, strength: Array) -> Any:
        ways, places = self._waiting
        if not len(ways):
            return np.zeros(0, bool)
        demand = values_at(self._demand(ways, moment, tension), places)
        excess = demand - strength[ways] * (1 + OVERSTRESS) - 1e-9
        spot = 2 * self._stretch[ways] + (places == self._length[ways])
        worst = np.zeros(2 * len(self._stretches.member))
        np.maximum.at(worst, spot, excess)
        return (excess > 0) & (excess == worst[spot])

    def _offer(self, ways: Any, places: Array) -> None:
        """Add a column for each hinge: it closes its member's three rows, and lets the loads do work."""
        turn, extension = self._turn[ways], self._extension[ways]
        work = values_at(self._demand(ways, self._stretches.turning, self._stretches.pulling), places)
        rows = np.full((len(ways), 4), self._work_row)
        rows[:, :3] = 3 * self._member[ways, None] + (STRETCH, OFFSET, TURN)
        values = np.column_stack([-extension, -turn * (self._near[ways] + places), -turn, work])
        kept = np.abs(values) > 1e-12
        starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))[:-1]])
        zeros = np.zeros(len(ways))
        self._lp.addCols(len(ways), zeros, zeros, zeros, int(kept.sum()), starts, rows[kept], values[kept])
        self._way, self._at = np.concatenate([self._way, ways]), np.concatenate([self._at, places])

    def _price(self, strength: Array, first: int) -> None:
        cost = strength[self._way[first:]]
        columns = np.arange(self._first_hinge + first, self._first_hinge + len(self._way))
        yields = np.isfinite(cost)
        self._lp.changeColsCost(len(cost), columns, np.where(yields, cost, 0.0))
        self._lp.changeColsBounds(len(cost), columns, np.zeros(len(cost)), np.where(yields, math.inf, 0.0))

    def _solve(self) -> bool:
        """Whether any mechanism exists."""
        status = highspy.HighsModelStatus
        for _ in range(2):
            self._lp.run()
            if self._lp.getModelStatus() == status.kOptimal:
                return True
            if self._lp.getModelStatus() in (status.kInfeasible, status.kUnboundedOrInfeasible):
                return False
            self._lp.clearSolver()
        raise ArithmeticError(f"the collapse analysis ended as {self._lp.getModelStatus().name}")

    def _equilibrium(self, duals: Array) -> tuple[Array, Array]:
        """Moment and tension in each stretch, as polynomials in the distance from its near end."""
        by_member = duals[: self._work_row].reshape(-1, 3)[self._stretches.member]
        moment = duals[self._work_row] * self._stretches.turning
        moment[:, 0] -= by_member[:, TURN] + by_member[:, OFFSET] * self._stretches.near
        moment[:, 1] -= by_member[:, OFFSET]
        tension = duals[self._work_row] * self._stretches.pulling
        tension[:, 0] -= by_member[:, STRETCH]
        return moment, tension

    def _overstressed(self, moment: Array, tension: Array, strength: Array) -> tuple[Any, Array]:
        """The peaks inside a span that exceed the capacity."""
        if not len(ways := self._bulging):
            return ways, np.empty(0)
        demand = self._demand(ways, moment, tension)
        peak = crests(demand)
        inside = (peak > 0) & (peak < self._length[ways])
        ways, peak = ways[inside], peak[inside]
        over = values_at(demand[inside], peak) > strength[ways] * (1 + OVERSTRESS) + 1e-9
        return ways[over], peak[over]

    def _collapse(
        self, motion: Array, strength: Array, scale: float, moment: Array, tension: Array
    ) -> Collapse:
        unit, (moves, flows) = self._frame.typical_length, np.split(motion, [self._first_hinge])
        largest = float(flows.max(initial=0.0)) or 1.0
        active = np.flatnonzero(flows > 1e-11 * largest)
        hinges = []
        for way, at, flow in zip(self._way[active], self._at[active], flows[active] / largest, strict=True):
            member = self._members[self._member[way]]
            position = on_member(member, (self._near[way] + at) * unit)
            amounts = (flow * self._turn[way], flow * self._extension[way] * unit, flow)
            hinges.append(Hinge(member.name, position, *map(float, amounts)))
        factor = float(flows[active] @ strength[self._way[active]]) * scale / (self._force * unit)
        state = State(
            self._frame, self._links, self._stretches, moves / largest, moment * scale, tension * scale / unit
        )
        return Collapse(factor, hinges, self._force * unit / largest, state)


def analyses(frame: PlaneFrame) -> dict[str, CollapseAnalysis]:
    links = linkage(frame)
    return {name: CollapseAnalysis(frame, name, links) for name in frame.load_cases}


def _motion_lp(links: Linkage, work: Array, work_row: int) -> Any:
    """The columns of the freedoms, with every member rigid and the loads doing unit work."""
    loaded = np.flatnonzero(np.abs(work) > 1e-12)
    rows = np.concatenate([links.rows, np.full(len(loaded), work_row)]).astype(np.int32)
    columns = np.concatenate([links.columns, loaded]).astype(np.int32)
    values = np.concatenate([links.values, work[loaded]])
    order = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[order], np.arange(len(work)))
    lp = GuestHighs()
    for name, value in _OPTIONS.items():
        lp.setOptionValue(name, value)
    sides = np.zeros(work_row + 1)
    sides[-1] = 1.0
    lp.addRows(len(sides), sides, sides, 0, np.zeros(len(sides), np.int32), [], [])
    free = np.full(len(work), math.inf)
    lp.addCols(len(work), np.zeros(len(work)), -free, free, len(values), starts, rows[order], values[order])
    return lp
