"""Branch and bound: take the box that promises most, bound it, narrow it, and cut it in two."""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from hingeline.search.truss.proving.boxes import Box, Options, Sections
from hingeline.search.truss.proving.relaxation import Relaxation, Relaxed
from hingeline.search.truss.proving.rows import AREA, INERTIA, RECIPROCAL, Source, Trial, no_rows

ROUNDS, FIRST_ROUNDS = 8, 200
"""The most times that rows are added in a box, and in the first box."""
STALL, FIRST_STALLS = 0.05, 8
"""A box is cut once a round closes less than this share of its gap. The first box is more patient."""
BETWEEN_SECTIONS = 0.2
"""The weight, in choosing a group to branch on, of its area's distance from a section."""
MOST_NUMBERS = 3e7
"""When the open boxes' rows hold about this many numbers, the search goes depth first to save memory."""


class Judge(Protocol):
    """Keeps the best design."""

    @property
    def cutoff(self) -> float:
        """A box whose bound reaches this is of no more interest."""

    def look_at(self, box: Box, options: Options, relaxed: Relaxed) -> None:
        """Try a design near the point of a relaxation."""

    def settle(self, box: Box) -> bool:
        """Judge a box that cannot be cut. False if it may still hold a design below the cutoff."""

    def note(self, bound: float) -> None:
        """Hear of a bound on the whole problem."""


class Node(NamedTuple):
    bound: float
    number: int
    box: Box
    rows: list[np.ndarray]


class Tree:
    def __init__(self, box: Box, sources: Sequence[Source], relaxation: Relaxation, judge: Judge) -> None:
        self.sources, self.relaxation, self.judge = sources, relaxation, judge
        self.groups, self.boxes = len(box.options().first), 0
        self._numbers, self._unsettled = count(), math.inf
        self._open = [Node(-math.inf, next(self._numbers), box, [])]
        self._dive: list[Node] = []
        self._deadline = math.inf

    @property
    def bound(self) -> float:
        """No design is below this. It is infinite if there is none at all."""
        waiting = (node.bound for node in (*self._open[:1], *self._dive))
        return min(*waiting, self._unsettled, self.judge.cutoff)

    @property
    def is_done(self) -> bool:
        return not self._dive and not (self._open and self._open[0].bound < self.judge.cutoff)

    def grow(self, seconds: float, boxes: float = math.inf) -> None:
        """Go on for at most this long, and this many more boxes."""
        self._deadline, last = time.perf_counter() + seconds, self.boxes + boxes
        room = MOST_NUMBERS / (40 * self.groups + 200)
        while not self.is_done and self.boxes < last and time.perf_counter() < self._deadline:
            node = self._dive.pop() if self._dive else heapq.heappop(self._open)
            for child in self._children(node) if node.bound < self.judge.cutoff else ():
                if len(self._open) < room:
                    heapq.heappush(self._open, child)
                else:
                    self._dive.append(child)
            self.judge.note(self.bound)

    def _children(self, node: Node) -> list[Node]:
        self.boxes += 1
        judge, options = self.judge, node.box.options()
        relaxed, rows = self._bounded(options, node.rows)
        bound = max(relaxed.bound, node.bound)
        if bound < judge.cutoff:
            judge.look_at(node.box, options, relaxed)
        if bound >= judge.cutoff:
            return []
        box = node.box.narrowed(relaxed.bound + relaxed.rise < judge.cutoff)
        narrow = box.options()
        divisible = box.divisible(narrow)
        if not divisible.any():
            self._unsettled = self._unsettled if judge.settle(box) else min(self._unsettled, bound)
            return []
        group = int(np.where(divisible, self._looseness(box, narrow, relaxed), -np.inf).argmax())
        low, high = narrow.low[group], narrow.high[group]
        at = math.sqrt(np.clip(relaxed.point[AREA, group], low, high) * math.sqrt(low * high))
        return [Node(bound, next(self._numbers), half, rows) for half in box.halves(group, at)]

    def _bounded(self, options: Options, inherited: list[np.ndarray]) -> tuple[Relaxed, list[np.ndarray]]:
        """The box's relaxation, and the rows nearest its point, for its halves to inherit."""
        program, rows, last, is_first = self.relaxation, list(inherited), -math.inf, self.boxes == 1
        stalls = 0
        program.open(options, np.array(rows) if rows else no_rows(self.groups))
        for _ in range(FIRST_ROUNDS if is_first else ROUNDS):
            relaxed = program.solve()
            gap = min(self.judge.cutoff - relaxed.bound, program.unit)
            stalls = stalls + 1 if relaxed.bound - last < (STALL / 50 if is_first else STALL) * gap else 0
            if (
                not gap > 0
                or stalls > (FIRST_STALLS if is_first else 0)
                or time.perf_counter() > self._deadline
            ):
                break
            trial, last = Trial(relaxed.point, options.low, options.high), relaxed.bound
            new = np.concatenate([no_rows(self.groups), *(source.rows(trial) for source in self.sources)])
            new = new[np.isfinite(new).all(axis=1)]
            if not len(new):
                break
            program.add(new)
            rows += list(new)
        slack = program.rows[:, :-1] @ relaxed.point.ravel() - program.rows[:, -1]
        return relaxed, [rows[k] for k in np.argsort(slack, kind="stable")[: 3 * self.groups + 10]]

    def _looseness(self, box: Box, options: Options, relaxed: Relaxed) -> np.ndarray:
        """By group: about how much the bound loses because the point is a mixture of sizes and not one."""
        point, prices, areas = relaxed.point, relaxed.prices, relaxed.point[AREA]
        lost = prices[RECIPROCAL] * (point[RECIPROCAL] - 1 / areas)
        lost += prices[INERTIA] * point[INERTIA] * (1 - 1 / (areas * point[RECIPROCAL]))
        if isinstance(box, Sections):
            off = np.minimum.reduceat(abs(options.properties[AREA] - areas[options.group]), options.first)
            lost += BETWEEN_SECTIONS * off * abs(prices[AREA] - prices[RECIPROCAL] / areas**2)
        return lost + 1e-9 * self.relaxation.unit * np.log(options.high / options.low)
