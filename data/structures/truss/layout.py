"""The nodes, bars, supports and loads of a truss."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hingeline.data.structures.governing import can_govern
from hingeline.data.structures.load_states import (
    LoadState,
    factor_matrix,
    has_self_weight,
    load_case_names,
    load_states,
)
from hingeline.data.structures.supports import axes_of, support_arrays

if TYPE_CHECKING:
    from hingeline.data.case import Case


class Springs(NamedTuple):
    """The elastic supports. They never yield."""

    names: list[tuple[str, str]]
    """The node, and the support's own axis."""
    stiffness: np.ndarray
    node: np.ndarray
    direction: np.ndarray
    """By spring and global axis."""


@dataclass(frozen=True, eq=False)
class Truss:
    """Names in the order of their tables, and arrays in the order of those names.

    A state is a combination or, in a case that has none, a load case. A freedom is a free displacement. It
    lies along a global axis, except at an inclined roller, where it lies along the support's own.
    """

    axes: str
    nodes: list[str]
    members: list[str]
    groups: list[str]
    position: np.ndarray
    """By node and axis."""
    free: np.ndarray
    """By node and own axis: whether no support holds it."""
    turn: np.ndarray
    """By node, own axis and global axis."""
    freedoms: list[tuple[str, str]]
    """The node and own axis of each."""
    springs: Springs
    ends: np.ndarray
    """By member: its start and end nodes."""
    group_of: np.ndarray
    length: np.ndarray
    masses: np.ndarray
    """By node, apart from the bars'."""
    states: tuple[LoadState, ...]
    case_loads: np.ndarray
    """By load case of the table `loads`, node and global axis."""
    factors: np.ndarray
    """By state and load case."""

    @cached_property
    def load_cases(self) -> list[str]:
        """The states' names."""
        return [state.name for state in self.states]

    @cached_property
    def strength(self) -> np.ndarray:
        """By state: whether the limits on stress, buckling and collapse apply."""
        return np.array([state.strength for state in self.states], bool)

    @cached_property
    def service(self) -> np.ndarray:
        """By state: whether the limits on displacement apply."""
        return np.array([state.service for state in self.states], bool)

    @cached_property
    def own_weight(self) -> np.ndarray:
        """By state: the factor on the bars' weight."""
        return np.array([state.self_weight for state in self.states], float)

    @cached_property
    def all_factors(self) -> np.ndarray:
        """By state: the factor on each load case, and then on the bars' weight."""
        return np.column_stack([self.factors, self.own_weight])

    @cached_property
    def governs_strength(self) -> np.ndarray:
        return can_govern(self.all_factors, self.strength) if self.is_combined else self.strength

    @cached_property
    def governs_service(self) -> np.ndarray:
        return (
            can_govern(self.all_factors, self.service, symmetric=True) if self.is_combined else self.service
        )

    @cached_property
    def governing(self) -> np.ndarray:
        """The places of the states that can govern. A design that carries these carries all."""
        return np.flatnonzero(self.governs_strength | self.governs_service)

    @property
    def is_combined(self) -> bool:
        return any(state.is_combination for state in self.states)

    @cached_property
    def nodal_loads(self) -> np.ndarray:
        """By state, node and global axis, without the bars' weight."""
        return np.tensordot(self.factors, self.case_loads, 1)

    @cached_property
    def loads(self) -> np.ndarray:
        """The same by state and freedom. What acts on a support goes straight into it."""
        return self.along_freedoms(self.nodal_loads)

    @property
    def is_loaded(self) -> bool:
        return bool(self.loads.any() or self.own_weight.any())

    @cached_property
    def group_length(self) -> np.ndarray:
        return np.bincount(self.group_of, self.length)

    @property
    def determinate(self) -> bool:
        """Whether equilibrium alone gives the forces, provided that the truss is stable."""
        return len(self.members) + len(self.springs.names) == len(self.freedoms)

    @cached_property
    def node_of(self) -> np.ndarray:
        """By freedom."""
        return np.nonzero(self.free)[0]

    @cached_property
    def direction(self) -> np.ndarray:
        """By freedom and global axis: a unit vector."""
        return self.turn[self.free]

    def along_freedoms(self, vectors: np.ndarray) -> np.ndarray:
        """From vectors by node and global axis, their components by freedom."""
        return (vectors[..., self.node_of, :] * self.direction).sum(axis=-1)

    def at_nodes(self, displacements: np.ndarray) -> np.ndarray:
        """From rows of displacements by freedom, the vectors by row, node and global axis."""
        own = np.zeros((len(displacements), *self.free.shape))
        own[:, self.free] = displacements
        return np.einsum("rno,nog->rng", own, self.turn)


def truss_of(case: Case) -> Truss:
    return case.derived(_lay_out_with_weight if has_self_weight(case) else _lay_out)


def _lay_out_with_weight(case: Case) -> Truss:
    """Kept apart from the weightless layout, since a change of parameters keeps what was derived."""
    return _lay_out(case)


def _lay_out(case: Case) -> Truss:
    nodes, members, axes = case.rows("nodes"), case.rows("members"), axes_of(case)
    node, group = _numbered([row.node for row in nodes]), _numbered([row.group for row in members])
    load_case, states = _numbered(list(load_case_names(case))), load_states(case)

    position = np.array([[getattr(row, axis) or 0.0 for axis in axes] for row in nodes])
    held, stiffness, support_axes = support_arrays(case, list(node))
    is_roller = held[:, 0] != held[:, 1]
    sprung = stiffness > 0
    case_loads = np.zeros((len(load_case), *position.shape))
    for row in case.rows("loads"):
        case_loads[load_case[row.case], node[row.node]] += [getattr(row, f"f{axis}") for axis in axes]
    masses = np.zeros(len(node))
    for row in case.rows("masses"):
        masses[node[row.node]] += row.mass
    ends = np.array([(node[row.start], node[row.end]) for row in members])

    def named(chosen: np.ndarray) -> list[tuple[str, str]]:
        return [(nodes[at].node, axes[axis]) for at, axis in np.argwhere(chosen).tolist()]

    return Truss(
        axes=axes,
        nodes=list(node),
        members=[row.member for row in members],
        groups=list(group),
        position=position,
        free=~held,
        turn=np.where(is_roller[:, None, None], support_axes, np.eye(len(axes))),
        freedoms=named(~held),
        springs=Springs(named(sprung), stiffness[sprung], np.nonzero(sprung)[0], support_axes[sprung]),
        ends=ends,
        group_of=np.array([group[row.group] for row in members]),
        length=np.linalg.norm(position[ends[:, 1]] - position[ends[:, 0]], axis=1),
        masses=masses,
        states=states,
        case_loads=case_loads,
        factors=factor_matrix(states, list(load_case)),
    )


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}
