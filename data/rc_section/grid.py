"""The paper's search: a grid of depths and steel ratios, and its cheapest section for each moment."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hingeline.data.faults import CaseError, Fault
from hingeline.data.rc_section import equations
from hingeline.data.schemas.rc_family import LAYER_SLACK, Family

ROUNDING = 1e-9


class Sections(NamedTuple):
    """An array for each property, with an entry for each section."""

    capacity: np.ndarray
    cost: np.ndarray
    depth: np.ndarray
    steel_ratio: np.ndarray
    web_steel: np.ndarray
    steel_area: np.ndarray
    layers: np.ndarray
    cover: np.ndarray
    compression_steel_area: np.ndarray
    compression_layers: np.ndarray
    compression_cover: np.ndarray
    compression_stress: np.ndarray

    def take(self, which: Any) -> Sections:
        return Sections(*(column[which] for column in self))

    def row(self, index: int) -> dict[str, float]:
        return {name: float(column[index]) for name, column in self._asdict().items()}

    def cheapest(self, moment: float) -> int | None:
        """The index of the cheapest section that carries a moment, if any does."""
        costs = np.where(self.capacity >= moment * (1 - ROUNDING), self.cost, np.inf)
        return int(costs.argmin()) if np.isfinite(costs).any() else None


def sections_at(family: Family, depths: np.ndarray, steel_ratios: np.ndarray) -> Sections:
    """The section for each pair, unless its compression steel is below the stress block or too plentiful."""
    depth, ratio = (axis.ravel() for axis in np.meshgrid(depths, steel_ratios, indexing="ij"))
    web_steel = ratio * family.width * depth
    axis, balanced = equations.neutral_axis(family, web_steel), web_steel + equations.flange_steel(family)

    # More layers lower the compression steel's stress, and so its area: add layers until that area fits.
    top_layers = np.ones_like(depth)
    while True:
        top_cover = equations.cover(family, top_layers)
        elastic = family.steel_modulus * family.crushing_strain * (1 - top_cover / axis)
        stress = np.clip(elastic, 0.0, family.steel_strength)
        net_stress = stress - family.displaced_stress
        steel = balanced / (1 - family.compression_ratio * net_stress / family.steel_strength)
        top_steel = family.compression_ratio * steel
        overfull = _layers(family, top_steel) > top_layers
        if not overfull.any():
            break
        top_layers += overfull

    layers, has_top = _layers(family, steel), top_steel > 0
    cover = equations.cover(family, layers)
    capacity = equations.ultimate_moment(family, depth, steel, web_steel, top_steel * net_stress, top_cover)
    cost = equations.unit_cost(family, depth + cover, steel + top_steel)
    top = (column * has_top for column in (top_steel, top_layers, top_cover, stress))
    within_block = top_cover <= family.block_depth_factor * axis * (1 + ROUNDING)
    net_ratio = (steel - top_steel) / (family.width * depth)
    allowed = ~has_top | (within_block & (net_ratio >= family.min_steel_ratio * (1 - ROUNDING)))
    return Sections(capacity, cost, depth, ratio, web_steel, steel, layers, cover, *top).take(allowed)


@lru_cache(maxsize=8)
def grid(family: Family) -> Sections:
    """The sections at whole steps of depth and steel ratio, within the limits."""
    depths = _steps(family.min_depth, family.max_depth, family.depth_step)
    ratios = _steps(family.min_steel_ratio, family.max_steel_ratio, family.steel_ratio_step)
    return _not_empty(sections_at(family, depths, ratios))


def survey(family: Family) -> Sections:
    """Sections from limit to limit, whatever the steps: starting points for the continuous model."""
    depths = np.linspace(family.min_depth, family.max_depth, 60)
    ratios = np.linspace(family.min_steel_ratio, family.max_steel_ratio, 60)
    return _not_empty(sections_at(family, depths, ratios))


def largest_moment(family: Family) -> float:
    """What the strongest allowed section carries; to 0.1 % if a layer of compression steel just fills."""
    ratios = np.linspace(family.min_steel_ratio, family.max_steel_ratio, 2001)
    return float(_not_empty(sections_at(family, np.array([family.max_depth]), ratios)).capacity.max())


@lru_cache(maxsize=8)
def frontier(family: Family) -> Sections:
    """The sections of the grid that no other beats in both capacity and cost, weakest first."""
    every = grid(family)
    order = np.lexsort((every.cost, -every.capacity))
    costs = every.cost[order]
    least_of_stronger = np.minimum.accumulate(np.r_[np.inf, costs[:-1]])
    return every.take(order[costs < least_of_stronger * (1 - ROUNDING)][::-1])


def _layers(family: Family, steel: np.ndarray) -> np.ndarray:
    return np.ceil(steel / family.layer_area / (1 + LAYER_SLACK))


def _steps(low: float, high: float, step: float) -> np.ndarray:
    """The multiples of `step` between two limits, or the limits themselves if there is none."""
    multiples = np.arange(np.ceil(low / step * (1 - 1e-6)), np.floor(high / step * (1 + 1e-6)) + 1) * step
    return np.clip(multiples, low, high) if len(multiples) else np.unique([low, high])


def _not_empty(sections: Sections) -> Sections:
    if not len(sections.depth):
        message = (
            "no section has its compression steel within the stress block and still the least net steel "
            "ratio. Raise max_depth, lower cover, compression_ratio or min_steel_ratio, or set "
            "section_family to singly."
        )
        raise CaseError(Fault(message, "case.toml"))
    return sections
