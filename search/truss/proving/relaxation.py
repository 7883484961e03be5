"""The LP of one box. HiGHS only suggests multipliers: the bound is worked out here, and holds for any."""

from __future__ import annotations

from typing import NamedTuple

import highspy
import numpy as np

from hingeline.search.catalogue.forms import Forms
from hingeline.search.truss.proving.boxes import Options
from hingeline.solvers.highs import add_columns, new_highs

PENALTY = 1e4
"""The price of missing the rows, in units of the objective. With it the LP always has an answer."""
LARGEST = 1e6
"""A row with a larger number in it is scaled down. Very thin sections give numbers that HiGHS refuses."""
ROUND_OFF = 1e-11


class Relaxed(NamedTuple):
    bound: float
    """Infinite if the box holds no design."""
    point: np.ndarray
    """By property and group."""
    mixture: np.ndarray
    """By option: its share in the point."""
    rise: np.ndarray
    """By option: how much the bound rises if its group takes it."""
    prices: np.ndarray
    """By property and group: what a unit more would take off the bound."""
    multipliers: np.ndarray


class Relaxation:
    """Each group is a mixture of its options. The columns are the shares of all but the first."""

    def __init__(self, forms: Forms, unit: float) -> None:
        self.highs, self.unit = new_highs(), unit
        for option, setting in {"presolve": "off", "simplex_scale_strategy": 0}.items():
            self.highs.setOptionValue(option, setting)
        exact = np.flatnonzero(forms.exact[1:]) + 1
        above, below = exact[np.isfinite(forms.lower[exact])], exact[np.isfinite(forms.upper[exact])]
        self.rules, self.signs = np.r_[above, below], np.r_[np.ones(len(above)), -np.ones(len(below))]
        self.sides = self.signs * (np.r_[forms.lower[above], forms.upper[below]] - forms.constant[self.rules])
        extra = forms.extra.toarray()
        self.extra, self.extra_cost = self.signs[:, None] * extra[self.rules], extra[0] * forms.exact[0]
        bounds = np.array([variable.bounds for variable in forms.extras], float).reshape(-1, 2)
        self.extra_low = np.nan_to_num(bounds[:, 0], nan=-np.inf, neginf=-np.inf)
        self.extra_high = np.nan_to_num(bounds[:, 1], nan=np.inf, posinf=np.inf)
        self.constant = forms.constant[0]

    def open(self, options: Options, rows: np.ndarray) -> None:
        """Start on a box, with the rows that it inherits."""
        self.options, highs, first = options, self.highs, options.first
        chosen = options.last if options.ends_suffice else np.arange(len(options.group))
        self.columns = columns = chosen[chosen != first[options.group[chosen]]]
        self.groups = options.group[columns]
        self.base = options.properties[:, first]
        self.change = options.properties[:, columns] - self.base[:, self.groups]
        self.rows = rows[:0]
        cost = (options.terms[0, columns] - options.terms[0, first[self.groups]]) / self.unit
        highs.clearModel()
        add_columns(
            highs,
            np.concatenate([cost, [PENALTY], self.extra_cost / self.unit]),
            np.concatenate([np.zeros(len(columns) + 1), self.extra_low]),
            np.concatenate([np.ones(len(columns)), [np.inf], self.extra_high]),
        )
        self._state_rules()
        self.add(rows)

    def add(self, rows: np.ndarray) -> None:
        factors = rows[:, :-1].reshape(len(rows), *self.base.shape)
        matrix = np.ones((len(rows), len(self.columns) + 1))
        matrix[:, :-1] = np.einsum("rpc,pc->rc", factors[:, :, self.groups], self.change)
        least = rows[:, -1] - rows[:, :-1] @ self.base.ravel()
        shrink = np.maximum(np.maximum(abs(matrix).max(axis=1), abs(least)) / LARGEST, 1.0)[:, None]
        matrix[:, :-1] /= shrink
        self._state(matrix, least / shrink[:, 0])
        self.rows = np.concatenate([self.rows, rows / shrink])

    def solve(self) -> Relaxed:
        options, highs, count = self.options, self.highs, len(self.columns)
        highs.run()
        solution = highs.getSolution()
        shares, duals = np.zeros(count), np.zeros(len(self.rows) + self.before)
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            shares = np.clip(solution.col_value[:count], 0.0, 1.0)
            duals = np.maximum(solution.row_dual, 0.0) * self.unit
        mixture = np.zeros(len(options.group))
        mixture[self.columns] = shares
        mixture[options.first] = np.maximum(1 - np.bincount(self.groups, shares, len(options.first)), 0.0)
        point = np.add.reduceat(options.properties * mixture, options.first, axis=1)

        of_rows = duals[self.before :]
        whole = of_rows @ self.rows
        prices = whole[:-1].reshape(self.base.shape)
        paid, owed = (prices[:, options.group] * options.properties).sum(axis=0), whole[-1]
        of_extras = np.zeros(len(self.extra_cost))
        if len(self.rules):
            of_rules = duals[: len(self.rules)] / self.rule_size
            paid = paid + (of_rules * self.signs) @ options.terms[self.rules]
            owed, of_extras = (
                owed + of_rules @ self.sides - 1e-8 * duals[: len(self.rules)].sum(),
                of_rules @ self.extra,
            )
        owed -= ROUND_OFF * (abs(owed) + np.maximum.reduceat(abs(paid), options.first).sum())
        net = options.terms[0] - paid
        least = np.minimum.reduceat(net, options.first)
        bound = self.constant + owed + least.sum() + self._of_extras(self.extra_cost - of_extras, of_extras)
        if owed - np.maximum.reduceat(paid, options.first).sum() + self._of_extras(-of_extras, of_extras) > 0:
            bound = np.inf
        return Relaxed(float(bound), point, mixture, net - least[options.group], prices, of_rows)

    def _of_extras(self, cost: np.ndarray, size: np.ndarray) -> float:
        """The least that the user's own variables can add at these net costs."""
        if not len(cost):
            return 0.0
        ends = np.where(cost > 0, self.extra_low, self.extra_high)
        counts = (cost != 0) & (np.isfinite(ends) | (abs(cost) > 1e-9 * abs(size)))
        return float(cost[counts] @ ends[counts])

    def _state_rules(self) -> None:
        """The user's rules come first, and then a row for each group whose shares could exceed 1 in all."""
        options, first = self.options, self.options.first
        if len(self.rules):
            terms = self.signs[:, None] * options.terms[self.rules]
            size = np.maximum(abs(terms).max(axis=1), abs(self.extra).max(axis=1, initial=0.0))
            self.rule_size = size = np.where(size > 0, size, 1.0)
            matrix = np.column_stack(
                [terms[:, self.columns] - terms[:, first[self.groups]], size, self.extra]
            )
            self._state(matrix / size[:, None], (self.sides - terms[:, first].sum(axis=1)) / size)
        several = np.flatnonzero(np.bincount(self.groups) > 1)
        self._state(-1.0 * (self.groups == several[:, None]), -np.ones(len(several)))
        self.before = len(self.rules) + len(several)

    def _state(self, matrix: np.ndarray, least: np.ndarray) -> None:
        if len(least):
            row, column = np.nonzero(matrix)
            starts = np.searchsorted(row, np.arange(len(least))).astype(np.int32)
            entries = len(row), starts, column.astype(np.int32), matrix[row, column]
            self.highs.addRows(len(least), least, np.full(len(least), np.inf), *entries)
