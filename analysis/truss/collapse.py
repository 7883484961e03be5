"""Plastic collapse by the kinematic theorem: Ishikawa, Mihara and Katsuki's eq. 5 and 6."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from hingeline.analysis.truss.geometry import compatibility, present
from hingeline.data import Case
from hingeline.data.structures.truss import truss_of


def collapse_factors(case: Case, areas: np.ndarray) -> np.ndarray:
    """For each load case, the least plastic work of a mechanism on which the loads do unit work."""
    capacity = case.parameters["yield_stress"] * areas * present(areas)
    stretch = compatibility(case)
    return np.array([_least_work(stretch, capacity, loads) for loads in truss_of(case).loads])


def _least_work(stretch: sparse.csr_array, capacity: np.ndarray, loads: np.ndarray) -> float:
    """The unknowns are the nodes' velocities, then each bar's plastic lengthening and shortening (λ)."""
    from scipy.optimize import linprog

    if not loads.any():
        return math.inf
    if not capacity.any():
        return 0.0
    bars, freedoms = stretch.shape
    load_size = abs(loads).max()
    capacity_size = math.sqrt(capacity.max() * np.median(capacity[capacity > 0]))
    flow = sparse.eye_array(bars)
    found = linprog(
        np.concatenate([np.zeros(freedoms), capacity, capacity]) / capacity_size,  # eq. 6a
        A_eq=sparse.block_array([[stretch, -flow, flow], [loads[None, :] / load_size, None, None]]),
        b_eq=np.append(np.zeros(bars), 1.0),  # eq. 6b and 6c
        bounds=[(None, None)] * freedoms + [(0, None)] * (2 * bars),  # eq. 6d
        options={"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    )
    return max(found.fun, 0.0) * capacity_size / load_size if found.success else math.nan
