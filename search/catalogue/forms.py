"""Expressions of a model, split into what a small MILP can hold exactly and what it must estimate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, value
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn
from scipy import sparse

from hingeline.search.catalogue.additions import Added
from hingeline.search.catalogue.choice import Choice

Terms = dict[int, tuple[Sequence[int], Sequence[float]]]
"""By the `id` of each design variable: the columns of the table that it is a sum of, and their factors."""


@dataclass
class Forms:
    """Rows `lower <= table · takes + extra · extras + constant + response <= upper`. Row 0 is the objective.

    The extras are the user's own variables. A response is known only once a design has been analysed.
    """

    table: sparse.csr_array
    extra: sparse.csr_array
    constant: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    extras: list[Any]
    responses: dict[int, Any]
    unread: np.ndarray
    """The rows that are not linear in the extras, and so are left out."""

    @property
    def exact(self) -> np.ndarray:
        """Whether each row is wholly linear in the choice and the extras."""
        return ~self.unread & ~np.isin(np.arange(len(self.lower)), list(self.responses))

    def respond(self) -> np.ndarray:
        """Each row's response at the model's present values; NaN where it is undefined."""
        found = np.zeros(len(self.lower))
        for row, expression in self.responses.items():
            try:
                found[row] = value(expression, exception=False)
            except (ArithmeticError, TypeError, ValueError):
                found[row] = math.nan
        return found


def cost_alone(cost: np.ndarray) -> Forms:
    table, free = sparse.csr_array(cost[None, :]), np.array([math.inf])
    return Forms(table, sparse.csr_array((1, 0)), np.zeros(1), -free, free, [], {}, np.zeros(1, bool))


def read_forms(by_option: Terms, columns: int, added: Added) -> Forms:
    rows, state = added.rows, added.state
    table, extra = _Entries(), _Entries()
    extras: dict[int, tuple[int, Any]] = {}
    constant, unread, responses = np.zeros(len(rows)), np.zeros(len(rows), bool), {}
    for number, row in enumerate(rows):
        parts = generate_standard_repn(row.body, quadratic=False)
        response = [] if parts.nonlinear_expr is None else [parts.nonlinear_expr]
        within = (id(v) for part in response for v in identify_variables(part, include_fixed=False))
        if any(key not in by_option and key not in state for key in within):
            unread[number] = True
            continue
        constant[number] = parts.constant
        for variable, factor in zip(parts.linear_vars, parts.linear_coefs, strict=True):
            if id(variable) in by_option:
                options, sizes = by_option[id(variable)]
                table.add(number, options, [factor * size for size in sizes])
            elif id(variable) in state:
                response.append(factor * variable)
            else:
                extra.add(number, [extras.setdefault(id(variable), (len(extras), variable))[0]], [factor])
        if response:
            responses[number] = sum(response)
    return Forms(
        table.matrix(len(rows), columns),
        extra.matrix(len(rows), len(extras)),
        constant,
        np.array([-math.inf if row.lower is None else row.lower for row in rows], float),
        np.array([math.inf if row.upper is None else row.upper for row in rows], float),
        [variable for _, variable in extras.values()],
        responses,
        unread,
    )


def option_terms(model: ConcreteModel, choice: Choice) -> Terms:
    terms: Terms = {}
    for first, (group, names) in zip(choice.first.tolist(), choice.sections.items(), strict=False):
        terms |= {id(model.takes[group, name]): ([first + k], [1.0]) for k, name in enumerate(names)}
        for size, values in model.tied_sizes.items():
            if group in values:
                sizes = [values[group][name] for name in names]
                terms[id(model.component(size)[group])] = range(first, first + len(names)), sizes
    return terms


class _Entries:
    def __init__(self) -> None:
        self.rows: list[int] = []
        self.columns: list[int] = []
        self.values: list[float] = []

    def add(self, row: int, columns: Sequence[int], values: Sequence[float]) -> None:
        self.rows += [row] * len(columns)
        self.columns += columns
        self.values += values

    def matrix(self, *shape: int) -> sparse.csr_array:
        return sparse.csr_array((self.values, (self.rows, self.columns)), shape, float)
