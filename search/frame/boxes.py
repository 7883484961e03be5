"""The LP that bounds a concave problem over a box of capacities, where each power is at least its chord."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping

import numpy as np
from pyomo.common.collections import ComponentSet
from pyomo.core import quicksum

from hingeline.search.frame.candidates import linearised
from hingeline.search.frame.problem import ROUND_OFF, Limits, Problem
from hingeline.solvers.highs import Ended, add_columns, add_rows, new_highs
from hingeline.solvers.program import Program
from hingeline.solvers.scaling import Scaled

Box = np.ndarray
"""The least and the most of each capacity, as two rows, in the LP's scale."""

_MARGIN = 1e-7
"""Added to each side of a narrowed box: a hundred times the LP's tolerance."""
_PRIMAL, _DUAL = 4, 1


class Stopped(Exception):
    """An LP ended with neither an optimum nor a proof that it has none."""


class ChordLp:
    """The model's linear rows, and then a row for each curve: the objective under a ceiling, and the caps.

    It is solved with our own tolerances, so what it proves holds whatever options the named solver has.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.curves = problem, problem.curves
        self.terms = list(dict.fromkeys(term for curve in self.curves for term in curve.powers))
        self.names = list(dict.fromkeys(name for name, _ in self.terms))
        self.group_of = np.array([self.names.index(name) for name, _ in self.terms])
        self.power = np.array([power for _, power in self.terms])
        self.compile()

    def compile(self) -> None:
        """Read the model, with the rows that it has now."""
        model, curves = self.problem.model, self.curves
        used = ComponentSet(
            [*(model.capacity[g] for g in self.names), *(v for c in curves for v in c.linear)]
        )
        with linearised(self.problem, quicksum(used)):
            program = Program(model)
        if not program.is_linear:
            raise Stopped
        self.scaled = scaled = Scaled(program)
        self.used = np.array([program.columns[id(variable)] for variable in used], np.int32)
        self.columns = self.used[: len(self.names)]
        self.size = scaled.size[self.columns]
        linear = (
            np.array([[curve.linear.get(v, 0.0) for v in used] for curve in curves]) * scaled.size[self.used]
        )
        factors = np.array([[curve.powers.get(term, 0.0) for term in self.terms] for curve in curves])
        factors *= self.size[self.group_of] ** self.power
        units = (np.abs(linear).sum(axis=1) + factors.sum(axis=1)) / len(self.names)
        units[units == 0] = 1.0
        self.unit, self.linear, self.factors = (
            float(units[0]),
            linear / units[:, None],
            factors / units[:, None],
        )
        self.constants = np.array([curve.constant for curve in curves]) / units
        self._load_highs()

    def box(self, limits: Limits) -> Box:
        box = np.array([limits[name] for name in self.names]).T / self.size
        if not np.isfinite(box).all():
            raise Stopped
        return box

    def limits(self, box: Box) -> Limits:
        return dict(zip(self.names, map(tuple, (box * self.size).T.tolist()), strict=True))

    def values(self, point: np.ndarray, box: Box | None = None) -> np.ndarray:
        """The curves at a point, scaled; with a box, their chords."""
        x = point[self.columns].clip(0.0)[self.group_of]
        offsets, slopes = (x**self.power, 0.0) if box is None else self._lines(box)
        return self.constants + self.linear @ point[self.used] + self.factors @ (offsets + slopes * x)

    def sags(self, box: Box, x: np.ndarray) -> np.ndarray:
        """For each capacity, how far its chords lie below its powers at `x`, over all the curves."""
        (offsets, slopes), at = self._lines(box), x[self.group_of]
        return np.bincount(self.group_of, self.factors.sum(axis=0) * (at**self.power - offsets - slopes * at))

    def shrink(self, box: Box, ceiling: float) -> Box | None:
        """Push both limits of each capacity whose chord sags much. None if nothing is left of the box."""
        if (point := self.cheapest(box, ceiling)) is None:
            return None
        box, sags = box.copy(), self.sags(box, box.mean(axis=0))
        settled = (np.abs(point[self.columns] - box) <= 2 * _MARGIN) | (sags < 0.3 * sags.max())
        self._set({"simplex_strategy": _PRIMAL})
        for side, group in itertools.product((0, 1), range(len(sags))):
            if settled[side, group]:
                continue
            sign, width = 1 - 2 * side, np.ptp(box[:, group])
            if (point := self._minimise(sign * (np.arange(len(self.used)) == group))) is None:
                return None
            box[side, group] = np.clip(point[self.columns[group]] - sign * _MARGIN, *box[:, group])
            settled |= np.abs(point[self.columns] - box) <= 2 * _MARGIN
            if np.ptp(box[:, group]) < 0.9 * width:
                self._confine(box, ceiling)
        return box

    def cheapest(self, box: Box, ceiling: float) -> np.ndarray | None:
        """The best point in the box by its chords, if that is below the ceiling."""
        self._set({"simplex_strategy": _DUAL})
        return self._minimise(self._confine(box, ceiling))

    def _load_highs(self) -> None:
        self.highs, scaled = new_highs(), self.scaled
        self._set({"presolve": "off"})
        add_columns(self.highs, np.zeros(len(scaled.size)), scaled.lower, scaled.upper)
        add_rows(self.highs, scaled.rows)
        self.first_row = self.highs.getNumRow()
        for row in self.linear:
            self.highs.addRow(-math.inf, math.inf, np.count_nonzero(row), self.used[row != 0], row[row != 0])

    def _lines(self, box: Box) -> tuple[np.ndarray, np.ndarray]:
        """Each term's chord, as an offset and a slope."""
        ends = box[:, self.group_of]
        least, most = ends**self.power
        slopes = (most - least) / np.maximum(ends[1] - ends[0], _MARGIN)
        return least - slopes * ends[0], slopes

    def _confine(self, box: Box, ceiling: float) -> np.ndarray:
        """Give the LP this box and its chords, and return the objective's coefficients."""
        offsets, slopes = self._lines(box)
        rows = self.linear.copy()
        np.add.at(rows.T, self.group_of, (self.factors * slopes).T)
        tops = np.r_[ceiling / self.unit, 2 * ROUND_OFF * np.abs(self.constants[1:])]
        self.highs.changeColsBounds(len(self.columns), self.columns, box[0], box[1])
        for row, term in np.argwhere(self.factors).tolist():
            group = self.group_of[term]
            self.highs.changeCoeff(self.first_row + row, int(self.columns[group]), rows[row, group])
        for row, top in enumerate((tops - self.constants - self.factors @ offsets).tolist()):
            self.highs.changeRowBounds(self.first_row + row, -math.inf, top)
        return rows[0]

    def _minimise(self, costs: np.ndarray) -> np.ndarray | None:
        self.highs.changeColsCost(len(costs), self.used, costs.astype(float))
        for fallback in ({"simplex_strategy": _DUAL}, {"presolve": "on"}, {"solver": "ipm"}, {}):
            if self.problem.time_left() == 0:
                break
            self.highs.run()
            ended = self.highs.getModelStatus()
            self._set({"presolve": "off", "solver": "simplex"})
            if ended == Ended.kOptimal:
                return np.array(self.highs.getSolution().col_value)
            if ended == Ended.kInfeasible:
                return None
            self.highs.clearSolver()  # The primal method can stall on a box that is only just empty.
            self._set(fallback)
        raise Stopped

    def _set(self, options: Mapping[str, object]) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
