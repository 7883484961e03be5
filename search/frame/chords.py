"""Bounds on a concave cost, from LPs alone.

Over a box of capacities the cost is no less than its chords. So a design that beats a given cost must have
chords that do, and pushing each capacity as far as that allows shrinks the box. `narrow` does this once
for the whole problem, which is what a global solver most lacks. `close_gap` also splits the boxes.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Mapping
from contextlib import suppress

import highspy
import numpy as np

from hingeline.data.structures.plane_frame import groups
from hingeline.search.frame.relaxation import Relaxation
from hingeline.solvers import PROOF_GAP
from hingeline.solvers.highs import add_columns, add_rows, new_highs
from hingeline.solvers.program import Program
from hingeline.solvers.scaling import Scaled

Box = np.ndarray
"""The least and the most of each capacity, as two rows, in the LP's scale."""

_MARGIN = 1e-7
"""Added to each side of a narrowed box: a hundred times the LP's tolerance."""
_PRIMAL, _DUAL = 4, 1


class Stopped(Exception):
    """An LP ended with neither an optimum nor a proof that it has none."""


class Chords:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.exponent = relaxation.job.case.parameters["cost_exponent"]
        self.weights = {name: g.weight for name, g in groups(relaxation.job.case).items() if g.weight}
        self.names = [name for name in self.weights if not relaxation.model.capacity[name].fixed]
        self._compile()

    def narrow(self, cost: float) -> dict[str, tuple[float, float]]:
        """Limits on the capacities of every design that costs no more than `cost`."""
        ceiling = cost * (1 + 1e-6)
        box = self._first_box(ceiling)
        with suppress(Stopped):
            while (smaller := self._shrink(box, ceiling)) is not None:
                before, box = self._sags(box, box.mean(axis=0)).sum(), smaller
                if not 1e-6 * cost < self._sags(box, box.mean(axis=0)).sum() < 0.9 * before:
                    break
        return dict(zip(self.names, map(tuple, (box * self.size).T.tolist()), strict=True))

    def close_gap(self, cost: float, improve: Callable[[], float]) -> float | None:
        """The bound that branching reaches in the time left, given a safe design at `cost`.

        `improve` is called on a seemingly cheaper point in the model, and returns the least safe cost known.
        """
        order = itertools.count()
        boxes = [(0.0, next(order), self._first_box(cost))]
        discarded = math.inf
        while boxes and boxes[0][0] < (ceiling := cost * (1 - PROOF_GAP / 2)):
            bound, _, whole = boxes[0]
            try:
                box = self._shrink(whole, ceiling)
                point = None if box is None else self._cheapest(box, ceiling)
            except Stopped:
                break
            heapq.heappop(boxes)
            discarded = min(discarded, ceiling)
            if box is None or point is None:
                continue
            x = point[self.columns].clip(*box)
            seeming, errors = self.paid + float(self._costs(x).sum()), self._sags(box, x)
            bound = max(bound, seeming - float(errors.sum()))
            if seeming < ceiling:
                before = (cost, self.relaxation.size())
                self.scaled.load(point)
                cost = improve()
                if (cost, self.relaxation.size()) != before:
                    self._compile()
                    heapq.heappush(boxes, (bound, next(order), box))
                    continue
            if errors.max() <= 1e-9 * cost:
                discarded = min(discarded, bound)
                continue
            worst = errors.argmax()
            for side in (0, 1):
                half = box.copy()
                half[side, worst] = (x[worst] + box[:, worst].mean()) / 2
                heapq.heappush(boxes, (bound, next(order), half))
        return min(discarded, boxes[0][0] if boxes else math.inf) or None

    def _compile(self) -> None:
        """The model's linear part, and a last row that holds the chords below a ceiling."""
        model = self.relaxation.model
        with self.relaxation.repriced(self.weights):
            self.scaled = scaled = Scaled(Program(model))
        self.columns = np.array([scaled.program.columns[id(model.capacity[g])] for g in self.names], np.int32)
        self.size = scaled.size[self.columns]
        self.factors = np.array([self.weights[name] for name in self.names]) * self.size**self.exponent
        fixed = [name for name in self.weights if name not in self.names]
        self.paid = sum(self.weights[name] * model.capacity[name].value ** self.exponent for name in fixed)
        self.highs = new_highs()
        self._set({"presolve": "off"})
        add_columns(self.highs, np.zeros(len(scaled.size)), scaled.lower, scaled.upper)
        add_rows(self.highs, scaled.rows)
        self.last_row = self.highs.getNumRow()
        self.highs.addRow(-math.inf, math.inf, len(self.columns), self.columns, np.ones(len(self.columns)))

    def _costs(self, x: np.ndarray) -> np.ndarray:
        return self.factors * x**self.exponent

    def _lines(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """Each chord's offset and slope."""
        least, most = self._costs(box)
        slopes = (most - least) / np.maximum(box[1] - box[0], _MARGIN)
        return least - slopes * box[0], slopes

    def _sags(self, box: Box, x: np.ndarray) -> np.ndarray:
        """How far each chord lies below its cost, at these capacities."""
        offsets, slopes = self._lines(box)
        return self._costs(x) - offsets - slopes * x

    def _first_box(self, ceiling: float) -> Box:
        least = self.scaled.lower[self.columns].clip(0.0)
        with np.errstate(over="ignore"):
            affordable = (ceiling / self.factors) ** (1 / self.exponent)
        return np.array([least, np.minimum(self.scaled.upper[self.columns], affordable)])

    def _shrink(self, box: Box, ceiling: float) -> Box | None:
        """Push both limits of each capacity whose chord sags much. None if nothing is left of the box."""
        if (point := self._cheapest(box, ceiling)) is None:
            return None
        box, sags = box.copy(), self._sags(box, box.mean(axis=0))
        settled = (np.abs(point[self.columns] - box) <= 2 * _MARGIN) | (sags < 0.3 * sags.max())
        self._set({"simplex_strategy": _PRIMAL})
        for side, group in itertools.product((0, 1), range(len(sags))):
            if settled[side, group]:
                continue
            sign, width = 1 - 2 * side, np.ptp(box[:, group])
            if (point := self._minimise(sign * (np.arange(len(sags)) == group))) is None:
                return None
            box[side, group] = np.clip(point[self.columns[group]] - sign * _MARGIN, *box[:, group])
            settled |= np.abs(point[self.columns] - box) <= 2 * _MARGIN
            if np.ptp(box[:, group]) < 0.9 * width:
                self._confine(box, ceiling)
        return box

    def _cheapest(self, box: Box, ceiling: float) -> np.ndarray | None:
        """The point of least chord cost in the box, if that is below the ceiling."""
        self._set({"simplex_strategy": _DUAL})
        return self._minimise(self._confine(box, ceiling))

    def _confine(self, box: Box, ceiling: float) -> np.ndarray:
        """Give the LP this box and its chords, and return their slopes in the scale of the last row."""
        offsets, slopes = self._lines(box)
        unit = ceiling / len(slopes)
        self.highs.changeColsBounds(len(slopes), self.columns, box[0], box[1])
        for column, slope in zip(self.columns.tolist(), slopes / unit, strict=True):
            self.highs.changeCoeff(self.last_row, column, slope)
        self.highs.changeRowBounds(self.last_row, -math.inf, (ceiling - self.paid - offsets.sum()) / unit)
        return slopes / unit

    def _minimise(self, costs: np.ndarray) -> np.ndarray | None:
        self.highs.changeColsCost(len(costs), self.columns, costs.astype(float))
        for fallback in ({"simplex_strategy": _DUAL}, {"presolve": "on"}, {"solver": "ipm"}, {}):
            if self.relaxation.time_left() == 0:
                break
            self.highs.run()
            ended = self.highs.getModelStatus()
            self._set({"presolve": "off", "solver": "simplex"})
            if ended == highspy.HighsModelStatus.kOptimal:
                return np.array(self.highs.getSolution().col_value)
            if ended == highspy.HighsModelStatus.kInfeasible:
                return None
            self.highs.clearSolver()  # The primal method can stall on a box that is only just empty.
            self._set(fallback)
        raise Stopped

    def _set(self, options: Mapping[str, object]) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
