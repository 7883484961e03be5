"""A case's supports with their words resolved, for plane frames and for plane and space trusses."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np

    from hingeline.data.case import Case
    from hingeline.data.validation import Row

_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))


class Support(NamedTuple):
    """`held` and `springs` are in the support's own axes: x and y turned anticlockwise by `angle`."""

    node: str
    directions: tuple[str, ...]
    """Those in which a node of this structure can move: x y rz, x y, or x y z."""
    held: tuple[str, ...]
    springs: dict[str, float]
    """The positive stiffnesses, of directions that are not held."""
    angle: float = 0.0
    """In degrees."""

    @property
    def turn(self) -> tuple[float, float]:
        """The cosine and sine of the angle, exact at right angles."""
        if self.angle % 90 == 0:
            return _QUARTER_TURNS[int(self.angle // 90) % 4]
        return math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))

    def axis(self, direction: str) -> tuple[float, ...]:
        """One of its own directions as a unit vector, by global direction."""
        return self.to_global([float(other == direction) for other in self.directions])

    def to_own(self, vector: Sequence[float]) -> tuple[float, ...]:
        (cos, sin), (x, y, *rest) = self.turn, vector
        return (cos * x + sin * y, cos * y - sin * x, *rest)

    def to_global(self, vector: Sequence[float]) -> tuple[float, ...]:
        (cos, sin), (x, y, *rest) = self.turn, vector
        return (cos * x - sin * y, cos * y + sin * x, *rest)

    def unresisted(self, force: Mapping[str, float]) -> list[str]:
        """Its own directions in which a force, given along x, y and z, meets neither a hold nor a spring."""
        own = dict(zip("xyz", self.to_own([force[axis] for axis in "xyz"]), strict=True))
        negligible = 1e-12 * math.hypot(*own.values()) if self.angle else 0.0
        return [x for x in own if abs(own[x]) > negligible and x not in (*self.held, *self.springs)]


class SupportArrays(NamedTuple):
    held: np.ndarray
    springs: np.ndarray
    """By node and own direction."""
    turn: np.ndarray
    """By node, own direction and global direction: `turn[node] @ vector` is in the node's own axes."""


def axes_of(case: Case) -> str:
    """`xy` for a plane structure, `xyz` for one in space. The last axis points upwards."""
    return case.derived(_axes)


def supports_of(case: Case) -> dict[str, Support]:
    """By node, in the order of the table."""
    return case.derived(_supports)


def support_arrays(case: Case, nodes: Sequence[str]) -> SupportArrays:
    """The supports, for all of these nodes. One without a support has the global axes."""
    import numpy as np

    directions, number = _directions(case), {node: place for place, node in enumerate(nodes)}
    shape = (len(nodes), len(directions))
    arrays = SupportArrays(
        np.zeros(shape, bool), np.zeros(shape), np.tile(np.eye(shape[1]), (shape[0], 1, 1))
    )
    for node, support in supports_of(case).items():
        arrays.held[number[node]] = [direction in support.held for direction in directions]
        arrays.springs[number[node]] = [support.springs.get(direction, 0.0) for direction in directions]
        arrays.turn[number[node]] = [support.axis(direction) for direction in directions]
    return arrays


def _axes(case: Case) -> str:
    levels = {getattr(row, "z", None) or 0.0 for row in case.rows_if_any("nodes")}
    out_of_plane = any(getattr(row, "fz", 0.0) for row in case.rows_if_any("loads"))
    return "xyz" if len(levels) > 1 or out_of_plane else "xy"


def _directions(case: Case) -> tuple[str, ...]:
    is_frame = any("rz" in field.choices for field in case.fields("supports"))
    return ("x", "y", "rz") if is_frame else tuple(axes_of(case))


def _supports(case: Case) -> dict[str, Support]:
    directions, axes = _directions(case), axes_of(case)
    meanings = {"pinned": tuple(axes), "fixed": directions, "roller": (axes[-1],)}

    def support(row: Row) -> Support:
        named = {direction for word in row.fixed or () for direction in meanings.get(word, (word,))}
        held = tuple(direction for direction in directions if direction in named)
        springs = {d: k for d in directions if d not in held and (k := getattr(row, f"k{d}", None))}
        return Support(row.node, directions, held, springs, getattr(row, "angle", 0.0))

    return {row.node: support(row) for row in case.rows("supports")}
