"""Rows that every passing design obeys, linear in four properties of each group's section."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from hingeline.analysis.truss.loading import weight_loads
from hingeline.data.structures.truss import materials_of, truss_of

if TYPE_CHECKING:
    from hingeline.data import Case

AREA, RECIPROCAL, GYRATION, INERTIA = range(4)
"""The properties: A, 1 / A, I / A and I."""
BROKEN = 2e-6
"""A row is worth making if the trial point misses it by this share of its limit."""
EASED = 1 + 2e-8
"""Every limit is eased by this factor, so that no row cuts off a design that passes within round-off."""


class Trial(NamedTuple):
    """Where rows are sought: a point of the relaxation, in a box."""

    point: np.ndarray
    """By property and group. It mixes several sections, so its 1 / A may exceed the reciprocal of its A."""
    low: np.ndarray
    high: np.ndarray


class Source(Protocol):
    def rows(self, trial: Trial) -> np.ndarray:
        """Rows that the trial point breaks, and that hold throughout its box."""


def properties(areas: np.ndarray, inertias: np.ndarray) -> np.ndarray:
    """An infinite inertia means that buckling is not limited. No row uses it."""
    inertias = np.where(np.isfinite(inertias), inertias, 0.0)
    return np.array([areas, 1 / areas, inertias / areas, inertias])


def pack(factors: np.ndarray, least: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Rows `factors · properties >= least`, in units of `size`. Each holds its factors, and then its side."""
    return np.column_stack([factors.reshape(len(least), 4 * factors.shape[-1]), least]) / size[:, None]


def no_rows(groups: int) -> np.ndarray:
    return np.zeros((0, 4 * groups + 1))


def by_group(case: Case) -> sparse.csr_array:
    """By member and group: one where the member is of the group."""
    group_of = truss_of(case).group_of
    return sparse.csr_array((np.ones(len(group_of)), (np.arange(len(group_of)), group_of)))


def group_loads(case: Case) -> np.ndarray | None:
    """By freedom and group: the weight of a unit of area. None without self-weight."""
    return (weight_loads(case) @ by_group(case)).toarray() if truss_of(case).own_weight.any() else None


def euler_factors(case: Case, buckles: np.ndarray) -> np.ndarray:
    """By member: its buckling load for a unit of inertia; infinite unless its group `buckles`."""
    truss = truss_of(case)
    return np.where(
        buckles[truss.group_of], math.pi**2 * materials_of(case).modulus / truss.length**2, np.inf
    )
