"""Moment as a function of cost, fitted to the cheapest sections by least squares."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from hingeline.data.rc_section.grid import ROUNDING, frontier
from hingeline.data.schemas.rc_family import Family

SAMPLES = 100


@dataclass(frozen=True)
class Law:
    """`moment = coefficient × (cost − base_cost) ^ exponent`; a line is the law with exponent 1."""

    coefficient: float
    exponent: float
    base_cost: float

    def moment(self, cost: Any) -> Any:
        excess = np.asarray(cost) - self.base_cost
        return self.coefficient * np.sign(excess) * np.abs(excess) ** self.exponent

    def cost(self, moment: Any) -> Any:
        return self.base_cost + (np.asarray(moment) / self.coefficient) ** (1 / self.exponent)

    def errors(self, moment: Any, cost: Any) -> tuple[float, float]:
        """The root mean square and the largest of the relative errors in these sections' costs."""
        errors = np.abs(self.cost(moment) / np.asarray(cost) - 1)
        return float(np.sqrt(np.mean(errors**2))), float(errors.max())


def sample(family: Family, moments: Any = None) -> tuple[np.ndarray, np.ndarray]:
    """Capacity and cost of the cheapest section for each moment; by default, for evenly spaced ones.

    The frontier itself crowds towards small moments, where a fit to it would spend its accuracy.
    """
    sections = frontier(family)
    if moments is None:
        moments = np.linspace(sections.capacity[0], sections.capacity[-1], SAMPLES + 1)[1:]
    chosen = np.searchsorted(sections.capacity, np.sort(moments) * (1 - ROUNDING))
    chosen = chosen[chosen < len(sections.cost)]
    return sections.capacity[chosen], sections.cost[chosen]


def fit_laws(family: Family, moments: Any = None) -> dict[str, Law]:
    """The power law of eq. 7 and 10 and the line of eq. 15, the paper's choice for the shape first.

    The power law's base cost, 0.88 in the paper, is the formwork under the soffit, which no depth changes.
    One section alone gives no law.
    """
    moment, cost = sample(family, moments)
    if len(set(moment)) < 2:
        return {}
    soffit = family.formwork_price * family.width
    exponent, logarithm = np.polyfit(np.log(cost - soffit), np.log(moment), 1)
    slope, intercept = np.polyfit(cost, moment, 1)
    power = Law(float(np.exp(logarithm)), float(exponent), soffit)
    line = Law(float(slope), 1.0, float(-intercept / slope))
    return {"line": line, "power": power} if family.shape == "tee" else {"power": power, "line": line}
