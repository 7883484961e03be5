"""The table of supports: directions or the usual words, turned axes, and springs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.schema import Field, Table, name_column
from hingeline.data.schemas.geometry import NODE
from hingeline.data.structures.supports import supports_of

if TYPE_CHECKING:
    from hingeline.data.case import Case

__all__ = ["FRAME", "TRUSS", "table"]

FRAME = ("x", "y", "rz")
TRUSS = ("x", "y", "z")
WORDS = ("pinned", "fixed", "roller")

_NOT_ELASTIC = (
    "a spring has no meaning in this kind, whose design is plastic and knows no stiffness. "
    "Remove it, and name the direction under fixed if the support can carry the force."
)


def table(directions: tuple[str, ...], *, springs: bool) -> Table:
    """For the directions of a `FRAME` or a `TRUSS`. Read it through `structures.supports`."""
    doc = "the directions held, separated by spaces, or a word for them"
    columns = (
        name_column("node", "the supported node", NODE),
        Field("fixed", doc, "words", required=not springs, choices=(*directions, *WORDS)),
        Field("angle", "how far the support's x and y are turned anticlockwise", unit="degrees", default=0.0),
        *(map(_spring, directions) if springs else ()),
    )
    return Table(
        "supports",
        "the nodes that are held",
        columns,
        ("node",),
        required=True,
        refused=() if springs else tuple((f"k{way}", _NOT_ELASTIC) for way in ("x", "y", "z", "rz")),
        case_rules=(_springs_can_stretch,) if springs else (),
    )


def _spring(direction: str) -> Field:
    if direction == "rz":
        doc, unit = "the stiffness of a spring against rotation, per radian", "force·length"
    else:
        doc, unit = f"the stiffness of a spring along the support's {direction}", "force/length"
    return Field(f"k{direction}", doc, unit=unit, sign="non-negative")


def _springs_can_stretch(case: Case) -> Iterator[Fault]:
    supports = supports_of(case)
    for row in case.rows("supports"):
        given = {name[1:]: k for name, k in vars(row).items() if name.startswith("k") and k is not None}
        if not (row.fixed or given):
            message = "is empty. Give the directions held, or pinned, fixed or roller, or give a spring."
            yield case.fault(message, "supports", row, "fixed")
        for direction in (direction for direction in given if given[direction]):
            if direction in supports[row.node].held:
                message = (
                    f"is a spring in {direction}, which this support also holds rigidly. "
                    "Remove the spring, or name only the other directions under fixed."
                )
            elif direction not in supports[row.node].directions:
                message = "is a spring along z, but the structure is plane. Remove it."
            else:
                continue
            yield case.fault(message, "supports", row, f"k{direction}")
