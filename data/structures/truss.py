"""A truss case as arrays: its layout, and its limits once the tables have overridden the parameters."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from hingeline.data.case import Case

_MEMBER_LIMITS = ("tension_limit", "compression_limit", "inertia_factor")


@dataclass(frozen=True, eq=False)
class Truss:
    """Names in the order of their tables, and arrays in the order of those names."""

    axes: str
    nodes: list[str]
    members: list[str]
    groups: list[str]
    load_cases: list[str]
    position: np.ndarray
    """By node and axis."""
    free: np.ndarray
    """By node and axis: whether no support holds it."""
    freedoms: list[tuple[str, str]]
    """The node and axis of each free displacement."""
    ends: np.ndarray
    """By member: its start and end nodes."""
    group_of: np.ndarray
    length: np.ndarray
    nodal_loads: np.ndarray
    """By load case, node and axis."""

    @property
    def loads(self) -> np.ndarray:
        """By load case and freedom. What acts on a support goes straight into it."""
        return self.nodal_loads[:, self.free]

    @property
    def group_length(self) -> np.ndarray:
        return np.bincount(self.group_of, self.length)


@dataclass(frozen=True, eq=False)
class Limits:
    """A limit that is not imposed is infinite."""

    least: np.ndarray
    greatest: np.ndarray
    """Areas, by group."""
    tension: np.ndarray
    compression: np.ndarray
    inertia_factor: np.ndarray
    """By member."""
    displacement: np.ndarray
    """By freedom."""
    collapse_factor: float | None

    @property
    def blocks(self) -> str:
        """The limits imposed, of stress (S), buckling (B), displacement (D) and collapse (U)."""
        imposed = {
            "S": np.isfinite(np.minimum(self.tension, self.compression)).any(),
            "B": np.isfinite(self.inertia_factor).any(),
            "D": np.isfinite(self.displacement).any(),
            "U": self.collapse_factor is not None,
        }
        return "".join(block for block, given in imposed.items() if given)

    @property
    def service(self) -> bool:
        """Whether any limit needs the elastic response."""
        return self.blocks not in ("", "U")


def truss_of(case: Case) -> Truss:
    return case.derived(_lay_out)


def limits_of(case: Case) -> Limits:
    truss, parameters = truss_of(case), case.parameters
    rows = {row.group: vars(row) for row in case.rows("groups")}

    def by_group(column: str, parameter: str, absent: float = np.inf) -> np.ndarray:
        default = absent if parameters[parameter] is None else parameters[parameter]
        cells = (rows[group][column] if group in rows else None for group in truss.groups)
        return np.array([default if cell is None else cell for cell in cells], float)

    tension, compression, inertia_factor = (by_group(name, name)[truss.group_of] for name in _MEMBER_LIMITS)
    single = {(row.node, row.direction): row.limit for row in case.rows("displacement_limits")}
    general = parameters["displacement_limit"] or np.inf
    return Limits(
        by_group("min", "min_area", 0.0),
        by_group("max", "max_area"),
        tension,
        compression,
        inertia_factor,
        np.array([single.get(freedom, general) for freedom in truss.freedoms], float),
        parameters["collapse_factor"],
    )


def overridden(case: Case) -> dict[str, str]:
    """Each parameter that is given but has no effect, with the table that overrides it everywhere."""
    truss, groups = truss_of(case), case.rows("groups")
    columns = {"min_area": "min", "max_area": "max"} | {name: name for name in _MEMBER_LIMITS}
    idle = {
        parameter: "groups"
        for parameter, column in columns.items()
        if sum(getattr(row, column) is not None for row in groups) == len(truss.groups)
    }
    singles = {(row.node, row.direction) for row in case.rows("displacement_limits")}
    if singles and singles.issuperset(truss.freedoms):
        idle["displacement_limit"] = "displacement_limits"
    return {parameter: table for parameter, table in idle.items() if case.parameters[parameter] is not None}


def sections_of(case: Case) -> dict[str, dict[str, float]]:
    """Each group's choice of sections, with their areas in rising order; empty without a catalogue.

    Of sections with equal areas, the first stands for all.
    """
    names = {row.area: row.section for row in reversed(case.rows("catalogue"))}
    if not names:
        return {}
    limits, areas = limits_of(case), sorted(names)
    bounds = zip(truss_of(case).groups, limits.least.tolist(), limits.greatest.tolist(), strict=True)
    return {group: {names[a]: a for a in areas if low <= a <= high} for group, low, high in bounds}


def _lay_out(case: Case) -> Truss:
    nodes, members, loads = case.rows("nodes"), case.rows("members"), case.rows("loads")
    spatial = len({row.z or 0.0 for row in nodes}) > 1 or any(row.fz for row in loads)
    axes = "xyz" if spatial else "xy"
    node = _numbered([row.node for row in nodes])
    group = _numbered([row.group for row in members])
    load_case = _numbered([row.case for row in loads])

    position = np.array([[getattr(row, axis) or 0.0 for axis in axes] for row in nodes])
    free = np.ones(position.shape, bool)
    for row in case.rows("supports"):
        free[node[row.node]] &= [axis not in row.fixed for axis in axes]
    nodal_loads = np.zeros((len(load_case), *position.shape))
    for row in loads:
        nodal_loads[load_case[row.case], node[row.node]] += [getattr(row, f"f{axis}") for axis in axes]
    ends = np.array([(node[row.start], node[row.end]) for row in members])
    return Truss(
        axes=axes,
        nodes=list(node),
        members=[row.member for row in members],
        groups=list(group),
        load_cases=list(load_case),
        position=position,
        free=free,
        freedoms=[(nodes[at].node, axes[axis]) for at, axis in np.argwhere(free).tolist()],
        ends=ends,
        group_of=np.array([group[row.group] for row in members]),
        length=np.linalg.norm(position[ends[:, 1]] - position[ends[:, 0]], axis=1),
        nodal_loads=nodal_loads,
    )


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
