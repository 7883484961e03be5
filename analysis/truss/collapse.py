"""Plastic collapse by the kinematic theorem: Ishikawa, Mihara and Katsuki's eq. 5 and 6."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from hingeline.analysis.truss.geometry import present, restraints
from hingeline.analysis.truss.loading import loads_on
from hingeline.data import Case
from hingeline.data.structures.truss import materials_of, truss_of

NO_MECHANISM = 2
"""SciPy's status of an infeasible LP: the springs take the loads themselves."""


def collapse_factors(case: Case, areas: np.ndarray, states: np.ndarray | None = None) -> np.ndarray:
    """For each state, the least plastic work of a mechanism on which the loads do unit work.

    It is infinite for those left out of `states`, which by default are the states of strength.
    """
    there = present(areas)
    capacity, stretch = (materials_of(case).yield_stress * areas)[there], restraints(case, there)
    wanted = zip(loads_on(case, areas), truss_of(case).strength if states is None else states, strict=True)
    return np.array([_least_work(stretch, capacity, loads) if one else math.inf for loads, one in wanted])


def _least_work(stretch: sparse.csr_array, capacity: np.ndarray, loads: np.ndarray) -> float:
    """The unknowns are the nodes' velocities, then each bar's plastic lengthening and shortening (λ).

    The rows of `stretch` after the bars' are those of springs, which do not yield.
    """
    from scipy.optimize import linprog

    if not loads.any():
        return math.inf
    if not stretch.shape[0]:
        return 0.0
    bars, (rows, freedoms) = len(capacity), stretch.shape
    load_size = abs(loads).max()
    capacity_size = math.sqrt(capacity.max() * np.median(capacity)) if bars else 1.0
    flow = sparse.eye_array(rows, bars)
    found = linprog(
        np.concatenate([np.zeros(freedoms), capacity, capacity]) / capacity_size,  # eq. 6a
        A_eq=sparse.block_array([[stretch, -flow, flow], [loads[None, :] / load_size, None, None]]),
        b_eq=np.append(np.zeros(rows), 1.0),  # eq. 6b and 6c
        bounds=[(None, None)] * freedoms + [(0, None)] * (2 * bars),  # eq. 6d
        options={"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    )
    if found.status == NO_MECHANISM:
        return math.inf
    return max(found.fun, 0.0) * capacity_size / load_size if found.success else math.nan
