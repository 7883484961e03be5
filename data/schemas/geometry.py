"""Tables and rules shared by the kinds that are made of nodes and members."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.schema import Field, Table, name_column
from hingeline.data.structures.supports import supports_of

if TYPE_CHECKING:
    from hingeline.data.case import Case

__all__ = ["FRAME_LOADS", "FRAME_MEMBERS", "PLANE_NODES"]

NODE = ("nodes", "node")
MEMBER = ("members", "member")
GROUP = ("members", "group")
LOAD_CASE = name_column("case", "the name of the load case")
MEMBER_COLUMNS = (
    name_column("member", "the member's name"),
    name_column("start", "the node at its start", NODE),
    name_column("end", "the node at its end", NODE),
    name_column("group", "the group whose size it shares"),
)


def component(name: str, doc: str, unit: str) -> Field:
    return Field(name, doc, unit=unit, default=0.0)


def member_lengths(case: Case) -> dict[str, float]:
    return case.derived(_member_lengths)


def _member_lengths(case: Case) -> dict[str, float]:
    at = {row.node: (row.x, row.y, getattr(row, "z", None) or 0.0) for row in case.rows("nodes")}
    return {row.member: math.dist(at[row.start], at[row.end]) for row in case.rows("members")}


def members_have_length(case: Case) -> Iterator[Fault]:
    lengths = member_lengths(case)
    negligible = 1e-9 * max(lengths.values(), default=0.0)
    for row in case.rows("members"):
        if lengths[row.member] <= negligible:
            message = (
                f"member '{row.member}' has zero length: '{row.start}' and '{row.end}' are at one point. "
                "Move a node or remove the member."
            )
            yield case.fault(message, "members", row, "end")


def loads_are_held(case: Case) -> Iterator[Fault]:
    """A load on a node that no member reaches. Other ways of being unstable take an analysis to find."""
    if not (case.is_whole("members") and case.is_whole("supports")):
        return
    reached = {node for row in case.rows("members") for node in (row.start, row.end)}
    held = supports_of(case)
    for row in (row for row in case.rows("loads") if row.node not in reached):
        force = {axis: getattr(row, f"f{axis}", 0.0) for axis in "xyz"}
        free = held[row.node].unresisted(force) if row.node in held else [x for x in force if force[x]]
        if free:
            message = (
                f"nothing can carry this load, so the structure is unstable: no member or support holds "
                f"node {row.node} along {free[0]}. Join the node to the structure, or move the load."
            )
            yield case.fault(message, "loads", row, "node")


FORCES = (component("fx", "the force to the right", "force"), component("fy", "the force upwards", "force"))
MOMENT = component("mz", "the anticlockwise moment", "force·length")

PLANE_NODES = Table(
    "nodes",
    "the joints and their positions",
    (
        name_column("node", "the node's name"),
        Field("x", "the position to the right", unit="length", required=True),
        Field("y", "the position upwards", unit="length", required=True),
    ),
    ("node",),
    required=True,
)
FRAME_MEMBERS = Table(
    "members",
    "the straight members between nodes",
    (
        *MEMBER_COLUMNS,
        Field("release", "the ends that are pinned", "choice", choices=("start", "end", "both")),
    ),
    ("member",),
    required=True,
    row_rules=(members_have_length,),
)
FRAME_LOADS = Table(
    "loads",
    "the loads on nodes",
    (LOAD_CASE, name_column("node", "the loaded node", NODE), *FORCES, MOMENT),
    ("case", "node"),
    unique=False,
)
