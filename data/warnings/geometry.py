"""Nodes and members that look joined and are not, or that are there twice or for nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault, first_few

if TYPE_CHECKING:
    import numpy as np

    from hingeline.data.case import Case

NEAR = 1e-3
"""A gap below this share of the members' lengths is taken for the rounding of a coordinate."""
MOST_FOUND = 1000
"""A search ends after so many, since a wholly wrong table would have a pair for every two rows."""


def structure_tables(case: Case) -> list[str]:
    """The tables that these rules read; none unless the kind has nodes with coordinates."""
    columns = case.schema.columns
    if not _required(case, "nodes") >= {"node": "name", "x": "number", "y": "number"}.items():
        return []
    ends = (
        (f for f in case.fields("members") if f.refers == ("nodes", "node")) if "members" in columns else ()
    )
    if not ({f.name for f in ends if f.required} >= {"start", "end"} and "member" in columns["members"]):
        return ["nodes"]
    attached = [name for name in columns if name != "nodes" and columns[name] >= {"node", "group"}]
    return ["nodes", "members", *attached, *["supports"] * ("node" in columns.get("supports", ()))]


def _required(case: Case, table: str) -> set[tuple[str, str]]:
    """The names and types of a table's required columns, which a user's kind may choose otherwise."""
    return (
        {(f.name, f.type) for f in case.fields(table) if f.required}
        if table in case.schema.columns
        else set()
    )


def misplaced_parts(case: Case) -> Iterator[Fault]:
    if not case.rows("nodes"):
        return
    has_members = "members" in structure_tables(case)
    shape = _Shape(case, has_members)
    twins = _first(shape.coincident_nodes())
    yield from first_few((shape.twin(*pair) for pair in twins), len(twins), MOST_FOUND)
    if not has_members:
        return
    unjoined = _first(shape.nodes_on_members()) if len(twins) < MOST_FOUND else []
    yield from first_few((shape.unjoined(*pair) for pair in unjoined), len(unjoined), MOST_FOUND)
    yield from first_few(_doubled_members(case))
    told = {node for pair in twins for node in pair} | {node for node, _ in unjoined}
    yield from first_few(_unused_nodes(case, {shape.nodes[node].node for node in told}))


class _Shape:
    def __init__(self, case: Case, has_members: bool) -> None:
        import numpy as np

        from hingeline.data.warnings.nearness import PointTree

        self.case, self.nodes, self.members = (
            case,
            case.rows("nodes"),
            case.rows("members") if has_members else (),
        )
        number = {row.node: place for place, row in enumerate(self.nodes)}
        at = np.array([(row.x, row.y, getattr(row, "z", None) or 0.0) for row in self.nodes], float)
        at /= abs(at).max() or 1.0  # so that no square overflows
        self.at = at if at[:, 2].any() else at[:, :2]
        self.ends = np.array([(number[row.start], number[row.end]) for row in self.members], int).reshape(
            -1, 2
        )
        self.length = np.linalg.norm(at[self.ends[:, 1]] - at[self.ends[:, 0]], axis=1)
        self.scale = np.full(len(at), np.inf)
        """By node: its shortest member, so that a fine detail of a large structure is no slip."""
        np.minimum.at(self.scale, self.ends.ravel(), self.length.repeat(2))
        if (loose := np.isinf(self.scale)).any():
            usual = np.median(self.length) if self.members else NEAR * np.ptp(at, axis=0).max()
            self.scale[loose] = usual or 1.0
        self.tree = PointTree(self.at)

    def coincident_nodes(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for node, other, distance in self.tree.near(self.at, self.at, NEAR * self.scale):
            found = (other < node) & (distance <= NEAR * self.scale[other])
            yield node[found], other[found]

    def nodes_on_members(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        import numpy as np

        starts, ends = self.at[self.ends.T]
        for member, node, distance in self.tree.near(starts, ends, NEAR * self.length):
            found = distance <= 10 * NEAR * self.scale[node]
            for end in self.ends[member].T:
                apart = np.linalg.norm(self.at[node] - self.at[end], axis=1)
                found &= apart > NEAR * np.minimum(self.scale[node], self.scale[end])
            yield node[found], member[found]

    def twin(self, node: int, other: int) -> Fault:
        row = self.nodes[node]
        message = (
            f"node '{row.node}' is at the same point as '{self.nodes[other].node}', but they are not joined. "
            "Use one name for both, or move one."
        )
        return self.case.fault(message, "nodes", row)

    def unjoined(self, node: int, member: int) -> Fault:
        name, row = self.nodes[node].node, self.members[member]
        message = (
            f"node '{name}' lies on member '{row.member}', but is not joined to it. "
            f"To join them, split the member in two at '{name}'."
        )
        return self.case.fault(message, "members", row)


def _first(batches: Iterable[tuple[np.ndarray, np.ndarray]]) -> list[tuple[int, int]]:
    pairs: list[tuple[int, int]] = []
    for left, right in batches:
        pairs += zip(left.tolist(), right.tolist(), strict=True)
        if len(pairs) >= MOST_FOUND:
            break
    return sorted(pairs)[:MOST_FOUND]


def _doubled_members(case: Case) -> Iterator[Fault]:
    first: dict[tuple[str, str], str] = {}
    for row in case.rows("members"):
        other = first.setdefault((min(row.start, row.end), max(row.start, row.end)), row.member)
        if other != row.member:
            message = (
                f"member '{row.member}' joins the same nodes as '{other}', so the two share the load. "
                "Remove one, unless there really are two."
            )
            yield case.fault(message, "members", row)


def _unused_nodes(case: Case, told: set[str]) -> Iterator[Fault]:
    """But for those of which another warning has told."""
    tables = structure_tables(case)[2:]
    used = told | {node for row in case.rows("members") for node in (row.start, row.end)}
    used |= {row.node for table in tables if table != "supports" for row in case.rows(table)}
    supports = {row.node: row for row in case.rows("supports")} if "supports" in tables else {}
    for row in (row for row in case.rows("nodes") if row.node not in used):
        if row.node in supports:
            message = (
                f"no member reaches the support at '{row.node}', so it holds nothing. "
                "End a member there, or remove it."
            )
            yield case.fault(message, "supports", supports[row.node])
        else:
            yield case.fault(
                f"no member uses node '{row.node}'. End a member there, or remove it.", "nodes", row
            )
