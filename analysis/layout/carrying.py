"""The greatest multiple of a load that bars of given areas can carry, by the static theorem."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hingeline.data.structures.layout import Layout

UNBALANCED = 1e-6
"""The share of the total load that may stay unbalanced, over all the nodes together. A layout is often a
mechanism that balances its own loads only, and rounding would otherwise make it carry nothing."""


class Carried(NamedTuple):
    factor: float
    forces: np.ndarray
    """By bar, tension positive: those at collapse, scaled to the loads as given."""


class Frame:
    """Pin-ended bars between a layout's nodes."""

    def __init__(self, layout: Layout, ends: np.ndarray) -> None:
        self.layout, self.ends, self.length = layout, ends, layout.lengths(ends)
        nodes, bars = len(layout.nodes), np.arange(len(ends))
        direction = np.diff(layout.position[ends], axis=1)[:, 0] / self.length[:, None]
        incidence = sparse.csr_array(
            (np.tile([-1.0, 1.0], len(bars)), (ends.ravel(), bars.repeat(2))), shape=(nodes, len(bars))
        )
        by_axis = sparse.vstack([incidence @ sparse.diags_array(part) for part in direction.T])
        own_axes = [[sparse.diags_array(part) for part in row] for row in layout.turn.transpose(1, 2, 0)]
        self._to_freedoms = sparse.block_array(own_axes, format="csr")[np.flatnonzero(layout.free.T)]
        self._touching = abs(incidence)
        self.balance = (self._to_freedoms @ by_axis).tocsr()
        """By freedom and bar: the load that a unit tension balances. Freedoms go by axis, then by node."""

    def loads(self, state: int, areas: np.ndarray) -> np.ndarray:
        """By freedom, with half of each bar's weight on either end."""
        loads = self.layout.loads[state].copy()
        loads[:, -1] -= self.layout.unit_weights[state] * (self._touching @ (areas * self.length)) / 2
        return self._to_freedoms @ loads.T.ravel()

    def carried(self, state: int, areas: np.ndarray) -> Carried:
        """The unknowns are the forces, the factor, and what stays unbalanced either way at each freedom.

        The last have a price, so that they are used only where they make the difference.
        """
        layout, loads, bars = self.layout, self.loads(state, areas), len(areas)
        size = np.abs(loads).max(initial=0.0)
        if size <= 1e-14 * np.abs(layout.loads).max():
            return Carried(math.inf, np.zeros(bars))
        if not areas.any():
            return Carried(0.0, np.zeros(bars))
        used = np.flatnonzero((loads != 0) | (np.diff(self.balance.indptr) > 0))
        loads, slack = loads[used] / size, sparse.eye_array(len(used))
        strength = np.outer(areas, [-layout.compression_limit, layout.tension_limit])
        unit, allowed = np.abs(strength).max(), UNBALANCED * np.abs(loads).sum()
        found = linprog(
            np.concatenate([np.zeros(bars), [-1.0], np.full(2 * len(used), 0.01 / allowed)]),
            A_ub=np.concatenate([np.zeros(bars), [-allowed], np.ones(2 * len(used))])[None, :],
            b_ub=[0.0],
            A_eq=sparse.hstack([self.balance[used], sparse.csr_array(-loads[:, None]), slack, -slack]),
            b_eq=np.zeros(len(used)),
            bounds=np.vstack([strength / unit, np.tile([0.0, np.inf], (1 + 2 * len(used), 1))]),
            options={"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
        )
        if not found.success or found.x[bars] <= 1e-8:
            return Carried(0.0, np.zeros(bars))
        return Carried(found.x[bars] * unit / size, found.x[:bars] * size / found.x[bars])
