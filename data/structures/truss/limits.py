"""The limits on a truss."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hingeline.data.structures.truss.layout import truss_of
from hingeline.data.structures.truss.materials import by_group

if TYPE_CHECKING:
    from hingeline.data.case import Case


@dataclass(frozen=True, eq=False)
class Limits:
    """A limit that is not imposed, or has no loads to apply to, is infinite."""

    least: np.ndarray
    greatest: np.ndarray
    """Areas, by group."""
    tension: np.ndarray
    compression: np.ndarray
    inertia_factor: np.ndarray
    """By member."""
    displacement: np.ndarray
    """By freedom."""
    watched: np.ndarray
    """By freedom: whether it has a limit of its own, so that the bars must go on holding it."""
    collapse_factor: float | None
    listed_inertia: bool = False
    """Whether the catalogue gives inertias, which switches on buckling."""
    frequency: dict[int, float] = field(default_factory=dict)
    """The least frequency of each limited mode, in rising order of modes. The lowest mode is 1."""

    @cached_property
    def blocks(self) -> str:
        """The limits imposed, of stress (S), buckling (B), displacement (D), collapse (U), frequency (F)."""
        imposed = {
            "S": np.isfinite(np.minimum(self.tension, self.compression)).any(),
            "B": self.listed_inertia or np.isfinite(self.inertia_factor).any(),
            "D": np.isfinite(self.displacement).any(),
            "U": self.collapse_factor is not None,
            "F": bool(self.frequency),
        }
        return "".join(block for block, given in imposed.items() if given)

    @property
    def service(self) -> bool:
        """Whether any limit needs the elastic response to the loads."""
        return any(block in self.blocks for block in "SBD")


def limits_of(case: Case) -> Limits:
    truss, parameters = truss_of(case), case.parameters
    for_strength, for_service = bool(truss.governs_strength.any()), bool(truss.governs_service.any())
    tension, compression, inertia_factor = (
        np.where(for_strength, by_group(case, name, np.inf), np.inf)[truss.group_of]
        for name in ("tension_limit", "compression_limit", "inertia_factor")
    )
    single = case.derived(single_limits)[truss.node_of]
    along_axes = np.where(np.isnan(single), parameters["displacement_limit"] or np.inf, single)
    with np.errstate(divide="ignore"):
        displacement = (along_axes / abs(truss.direction)).min(axis=1)
    return Limits(
        by_group(case, "min_area", 0.0),
        by_group(case, "max_area", np.inf),
        tension,
        compression,
        inertia_factor,
        np.where(for_service, displacement, np.inf),
        for_service & (~np.isnan(single) & (truss.direction != 0)).any(axis=1),
        parameters["collapse_factor"] if for_strength else None,
        for_strength and any(row.inertia for row in case.rows("catalogue")),
        dict(sorted((row.mode, row.min) for row in case.rows("frequency_limits"))),
    )


def single_limits(case: Case) -> np.ndarray:
    """By node and global axis: its row of `displacement_limits`, or NaN."""
    truss = truss_of(case)
    node = {name: number for number, name in enumerate(truss.nodes)}
    single = np.full(truss.position.shape, np.nan)
    for row in case.rows("displacement_limits"):
        if row.direction in truss.axes:
            single[node[row.node], truss.axes.index(row.direction)] = row.limit
    return single
