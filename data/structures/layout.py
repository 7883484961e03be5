"""A layout case as arrays: its nodes, supports and loads, and the region in which bars may lie."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.structures.load_states import LoadState, factor_matrix, load_case_names, strength_states
from hingeline.data.structures.supports import axes_of, support_arrays

if TYPE_CHECKING:
    from hingeline.data.case import Case

TOUCHING = 1e-6
"""The share of the domain's size within which a point lies on its edge, or on a point of the grid."""


@dataclass(frozen=True, eq=False)
class Layout:
    axes: str
    nodes: list[str]
    position: np.ndarray
    """By node and axis."""
    free: np.ndarray
    """By node and own axis: whether no support holds it."""
    turn: np.ndarray
    """By node, own axis and global axis. They differ only at an inclined support."""
    states: tuple[LoadState, ...]
    loads: np.ndarray
    """By state, node and global axis, without self-weight."""
    unit_weights: np.ndarray
    """By state: the factored weight of a unit volume."""
    tension_limit: float
    compression_limit: float
    joint_cost: float
    max_length: float
    region: Any
    """The domain as a Shapely geometry, or None."""

    @cached_property
    def number(self) -> dict[str, int]:
        return {node: place for place, node in enumerate(self.nodes)}

    @cached_property
    def joiner(self) -> str:
        """What stands between two nodes in a bar's name: a hyphen, unless a node's name has one."""
        text = "\n".join(self.nodes)
        return next(
            mark for n in count() if (mark := "-" if not n else "~" if n == 1 else f"<{n}>") not in text
        )

    @cached_property
    def free_loads(self) -> np.ndarray:
        """By state, node and own axis. What acts on a support goes straight into it."""
        own = np.einsum("nog,sng->sno", self.turn, self.loads)
        return np.where(self.free & (np.abs(own) > 1e-14 * np.abs(own).max(initial=0.0)), own, 0.0)

    def bar_name(self, start: str, end: str) -> str:
        return f"{start}{self.joiner}{end}"

    def lengths(self, ends: np.ndarray) -> np.ndarray:
        return np.linalg.norm(self.position[ends[:, 1]] - self.position[ends[:, 0]], axis=1)

    def within(self, ends: np.ndarray) -> np.ndarray:
        """By bar: whether it stays in the domain. It may run along an edge."""
        if self.region is None:
            return np.ones(len(ends), bool)
        import shapely

        region = widened(self.region)
        inside = shapely.intersects_xy(region, *self.position.T)[ends].all(axis=1)
        if not math.isclose(self.region.area, self.region.convex_hull.area, rel_tol=1e-12):
            for some in np.array_split(np.flatnonzero(inside), 1 + len(ends) // 50_000):
                inside[some] = shapely.covers(region, shapely.linestrings(self.position[ends[some]]))
        return inside


def layout_of(case: Case) -> Layout:
    kept, key = case.derived(_kept), tuple(case.parameters.items())
    if (layout := kept.get(key)) is None:
        kept.clear()
        layout = kept[key] = _lay_out(case)
    return layout


def polygons_of(case: Case) -> dict[str, list[Any]]:
    """The rows of each polygon of the domain, in order."""
    polygons: dict[str, list[Any]] = {}
    for row in case.rows("domain"):
        polygons.setdefault(row.polygon, []).append(row)
    return polygons


def region_of(case: Case) -> Any:
    """The polygons joined, less the holes. None without a domain."""
    return case.derived(_region)


def widened(region: Any) -> Any:
    """The region with its edges moved out by a rounding error, ready for many tests."""
    import shapely

    wider = region.buffer(TOUCHING * _extent(region), join_style="mitre")
    shapely.prepare(wider)
    return wider


def grid_shape(case: Case) -> tuple[float, float]:
    """How many points of the grid lie across and up the box round the domain."""
    left, bottom, right, top = region_of(case).bounds
    steps = np.array([right - left, top - bottom]) / case.parameters["spacing"]
    return tuple(np.floor(steps * (1 + TOUCHING / 2)) + 1)


def nodes_of(case: Case) -> dict[str, tuple[float, ...]]:
    """Those of the table, and then the grid's points within the domain that no such node stands on."""
    axes = axes_of(case)
    nodes = {row.node: tuple(getattr(row, axis) or 0.0 for axis in axes) for row in case.rows("nodes")}
    spacing, region = case.parameters["spacing"], region_of(case)
    if spacing is None or region is None:
        return nodes
    import shapely

    corner, steps = (
        np.array(region.bounds[:2]),
        np.indices([int(n) for n in grid_shape(case)]).reshape(2, -1).T,
    )
    given = (np.reshape(list(nodes.values()), (-1, 2)) - corner) / spacing
    on_grid = np.abs(given - given.round()).max(axis=1) * spacing <= TOUCHING * _extent(region)
    taken = set(map(tuple, given[on_grid].round().astype(int).tolist()))
    inside = shapely.intersects_xy(widened(region), *(corner + spacing * steps).T)
    for i, j in steps[inside].tolist():
        if (i, j) not in taken:
            name = next(name for n in count() if (name := f"n{i}_{j}" + "'" * n) not in nodes)
            nodes[name] = tuple((corner + spacing * np.array([i, j])).tolist())
    return nodes


def _kept(case: Case) -> dict[Any, Layout]:
    """The last layout made from these tables, under its parameters."""
    return {}


def _extent(region: Any) -> float:
    return math.dist(region.bounds[:2], region.bounds[2:])


def _region(case: Case) -> Any:
    if not case.rows("domain"):
        return None
    import shapely

    def joined(holes: bool) -> Any:
        chosen = (rows for rows in polygons_of(case).values() if any(row.hole for row in rows) == holes)
        return shapely.union_all([shapely.Polygon([(row.x, row.y) for row in rows]) for rows in chosen])

    return joined(holes=False).difference(joined(holes=True))


def _lay_out(case: Case) -> Layout:
    nodes, axes, parameters = nodes_of(case), axes_of(case), case.parameters
    number = {node: place for place, node in enumerate(nodes)}
    states, names = strength_states(case), load_case_names(case)
    loads = np.zeros((len(names), len(nodes), len(axes)))
    for row in case.rows("loads"):
        loads[names.index(row.case), number[row.node]] += [getattr(row, f"f{axis}") for axis in axes]
    held, _, turn = support_arrays(case, list(nodes))
    return Layout(
        axes=axes,
        nodes=list(nodes),
        position=np.array(list(nodes.values())),
        free=~held,
        turn=turn,
        states=states,
        loads=np.tensordot(factor_matrix(states, names), loads, 1),
        unit_weights=np.array([state.self_weight for state in states]) * (parameters["unit_weight"] or 0.0),
        tension_limit=parameters["tension_limit"],
        compression_limit=parameters["compression_limit"],
        joint_cost=parameters["joint_cost"],
        max_length=(parameters["max_length"] or math.inf) * (1 + 1e-9),
        region=region_of(case),
    )
