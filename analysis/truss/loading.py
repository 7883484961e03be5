"""The loads on a truss, with the weight of its bars: half of each bar's at either end."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from hingeline.analysis.truss.geometry import movements, present
from hingeline.data import Case
from hingeline.data.structures.truss import materials_of, truss_of


def weight_loads(case: Case) -> sparse.csr_array:
    """By freedom and member: the load from a unit of the member's area."""
    halves = materials_of(case).unit_weight * truss_of(case).length / 2
    return case.derived(_downwards).multiply(halves).tocsr()


def own_loads(case: Case, areas: np.ndarray) -> np.ndarray:
    """By freedom: the weight of the bars, given each member's area."""
    halves = materials_of(case).unit_weight * truss_of(case).length / 2
    return case.derived(_downwards) @ (halves * areas * present(areas))


def loads_on(case: Case, areas: np.ndarray) -> np.ndarray:
    """By state and freedom, given each member's area."""
    truss = truss_of(case)
    if not truss.own_weight.any():
        return truss.loads
    return truss.loads + np.outer(truss.own_weight, own_loads(case, areas))


def _downwards(case: Case) -> sparse.csr_array:
    """By freedom and member: a unit force downwards at each of its ends."""
    truss = truss_of(case)
    count, width = len(truss.members), len(truss.axes)
    places = truss.ends.ravel() * width + width - 1, np.repeat(np.arange(count), 2)
    return (
        movements(case).T @ sparse.csr_array((-np.ones(2 * count), places), (truss.free.size, count))
    ).tocsr()
