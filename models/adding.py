"""Member adding for any model that states a great many bars, of which few will remain."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, Suffix

NEIGHBOURS = {2: 8, 3: 18}
"""By dimension: the bars at a node of a grid that run along a cell's edges and across its faces."""


def shortness(ends: np.ndarray, length: np.ndarray, dimensions: int) -> np.ndarray:
    """By bar, a rank. Rank 0 is for the shortest few at both their ends, and the very shortest at one."""
    node, both = ends.T.ravel(), np.tile(length, 2)
    order = np.lexsort((both, node))
    place = np.empty(len(node), np.int32)
    place[order] = np.arange(len(node)) - np.searchsorted(node[order], node[order])
    nearer, further = np.sort(place.reshape(2, -1), axis=0)
    return np.where(
        further < NEIGHBOURS[dimensions], 0, (nearer + NEIGHBOURS[dimensions] // 2) // NEIGHBOURS[dimensions]
    )


def add_gradually(model: ConcreteModel, areas: Iterable[Any], ranks: np.ndarray) -> None:
    """Let HiGHS start an LP with the areas of rank 0, and bring in the others as their prices say.

    The model stays whole and its optimum is the same. Any other solver takes it as it stands.
    """
    model.entry_rank = Suffix(direction=Suffix.LOCAL)
    model.entry_rank.update(zip(areas, ranks.tolist(), strict=True))
