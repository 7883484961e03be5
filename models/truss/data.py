"""A truss case as plain dictionaries, keyed by the names that a model's sets hold."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.structures.governing import independent
from hingeline.data.structures.truss import Limits, group_weights, limits_of, materials_of, truss_of

if TYPE_CHECKING:
    from hingeline.data import Case

Freedom = tuple[str, str]
"""A node and an axis. At an inclined roller the axis is the support's own."""


class TrussData:
    """All that a formulation needs, in the case's units. A limit that is not imposed is infinite.

    A load case here is a combination if the case has any, and those that cannot govern are left out.
    """

    def __init__(self, case: Case, limits: Limits | None = None) -> None:
        self.case, self._truss, self._limits = case, truss_of(case), limits or limits_of(case)
        truss, limits, materials = self._truss, self._limits, materials_of(case)
        self.groups, self.members, self.freedoms = truss.groups, truss.members, truss.freedoms
        self.load_cases = [truss.load_cases[state] for state in truss.governing]
        self.strength_cases = [truss.load_cases[state] for state in np.flatnonzero(truss.governs_strength)]
        self.service_cases = [truss.load_cases[state] for state in np.flatnonzero(truss.governs_service)]
        self.group = {row.member: row.group for row in case.rows("members")}
        self.length = _keyed(self.members, truss.length)
        self.modulus = _keyed(self.members, materials.modulus)
        self.yield_stress = _keyed(self.members, materials.yield_stress)
        self.tension_limit = _keyed(self.members, limits.tension)
        self.compression_limit = _keyed(self.members, limits.compression)
        self.displacement_limit = _keyed(self.freedoms, limits.displacement)
        self.collapse_factor = limits.collapse_factor
        self.weight = _keyed(self.groups, group_weights(case))
        """By group: the objective's coefficient on its area."""
        self.spring_stiffness = _keyed(truss.springs.names, truss.springs.stiffness)

    @cached_property
    def area_bounds(self) -> dict[str, tuple[float, float]]:
        bounds = zip(self._limits.least.tolist(), self._limits.greatest.tolist(), strict=True)
        return dict(zip(self.groups, bounds, strict=True))

    @cached_property
    def euler_slope(self) -> dict[str, float]:
        """By member: its buckling stress for a unit of area."""
        slope = math.pi**2 * materials_of(self.case).modulus * self._limits.inertia_factor
        return _keyed(self.members, slope / self._truss.length**2)

    @property
    def cosines(self) -> dict[str, dict[Freedom, float]]:
        """By member: its elongation for a unit of each free displacement of its ends."""
        return self.case.derived(direction_cosines)

    @cached_property
    def meeting(self) -> dict[Freedom, dict[str, float]]:
        """The same numbers by freedom and member: the load that a unit of tension balances."""
        return _by_freedom(self.freedoms, self.cosines)

    @cached_property
    def spring_cosines(self) -> dict[Freedom, dict[Freedom, float]]:
        """By spring, which is named by its node and axis, and by freedom."""
        springs, axes = self._truss.springs, self.case.derived(_free_axes)
        along = zip(springs.names, springs.direction.tolist(), strict=True)
        return {spring: _components(axes[spring[0]], direction) for spring, direction in along}

    @cached_property
    def springs_meeting(self) -> dict[Freedom, dict[Freedom, float]]:
        return _by_freedom(self.freedoms, self.spring_cosines)

    @cached_property
    def loads(self) -> dict[str, dict[Freedom, float]]:
        """By load case and freedom, without self-weight."""
        rows = zip(self.load_cases, self._truss.loads[self._truss.governing], strict=True)
        return {load_case: _keyed(self.freedoms, row) for load_case, row in rows}

    def own_weight(self, area: Any, load_case: str, freedom: Freedom) -> Any:
        """The load from the bars that end at a freedom, given `area[group]`. Zero without self-weight."""
        factor = self._weight_factors[load_case]
        shares = self._weight_shares[freedom] if factor else {}
        return sum(factor * share * area[group] for group, share in shares.items())

    @cached_property
    def superposed(self) -> dict[str, dict[str, float]]:
        """The combinations that are sums of others, each with the shares of those."""
        if not self._truss.is_combined:
            return {}
        basis, shares = independent(self._truss.all_factors[self._truss.governing])
        names = [self.load_cases[state] for state in basis]
        return {
            load_case: {name: share for name, share in _keyed(names, row).items() if share}
            for load_case, row in zip(self.load_cases, shares, strict=True)
            if load_case not in names
        }

    @cached_property
    def _weight_factors(self) -> dict[str, float]:
        return _keyed(self._truss.load_cases, self._truss.own_weight)

    @cached_property
    def _weight_shares(self) -> dict[Freedom, dict[str, float]]:
        """By freedom and group: the load from a unit of area. Half of a bar's weight acts at either end."""
        axes, shares = self.case.derived(_free_axes), _by_freedom(self.freedoms, {})
        unit_weight = _keyed(self.members, materials_of(self.case).unit_weight)
        for row in self.case.rows("members"):
            half = unit_weight[row.member] * self.length[row.member] / 2
            for freedom, direction in (axes[row.start] | axes[row.end]).items():
                if direction[-1]:
                    shares[freedom][row.group] = shares[freedom].get(row.group, 0.0) - half * direction[-1]
        return shares


def direction_cosines(case: Case) -> dict[str, dict[Freedom, float]]:
    """For each member, its elongation for a unit of each free displacement of its ends."""
    truss = truss_of(case)
    outwards = (truss.position[truss.ends] - truss.position[truss.ends[:, ::-1]]) / truss.length[
        :, None, None
    ]
    own = np.einsum("meog,meg->meo", truss.turn[truss.ends], outwards)
    member, end, axis = np.nonzero(truss.free[truss.ends] & (abs(own) > 1e-12))
    freedom = (np.cumsum(truss.free).reshape(truss.free.shape) - 1)[truss.ends[member, end], axis]
    cosines: list[dict[Freedom, float]] = [{} for _ in truss.members]
    for bar, at, cosine in zip(
        member.tolist(), freedom.tolist(), own[member, end, axis].tolist(), strict=True
    ):
        cosines[bar][truss.freedoms[at]] = cosine
    return dict(zip(truss.members, cosines, strict=True))


def _free_axes(case: Case) -> dict[str, dict[Freedom, list[float]]]:
    """By node: the unit vector of each of its freedoms."""
    truss = truss_of(case)
    axes: dict[str, dict[Freedom, list[float]]] = {node: {} for node in truss.nodes}
    for freedom, direction in _keyed(truss.freedoms, truss.direction).items():
        axes[freedom[0]][freedom] = direction
    return axes


def _components(axes: dict[Freedom, list[float]], vector: list[float]) -> dict[Freedom, float]:
    parts = {freedom: sum(a * b for a, b in zip(axis, vector, strict=True)) for freedom, axis in axes.items()}
    return {freedom: part for freedom, part in parts.items() if abs(part) > 1e-12}


def _by_freedom(freedoms: list[Freedom], cosines: dict[Any, dict[Freedom, float]]) -> dict[Freedom, Any]:
    meeting: dict[Freedom, dict[Any, float]] = {freedom: {} for freedom in freedoms}
    for name, row in cosines.items():
        for freedom, cosine in row.items():
            meeting[freedom][name] = cosine
    return meeting


def _keyed(names: list[Any], values: np.ndarray) -> dict[Any, Any]:
    return dict(zip(names, values.tolist(), strict=True))
