"""Each load case's total force, by which a reader can see that a load is missing or wrongly signed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.structures.frame_loads import read_members, segment_of
from hingeline.data.structures.load_states import load_case_names
from hingeline.data.structures.supports import axes_of

if TYPE_CHECKING:
    import pandas as pd

    from hingeline.data.case import Case


def load_totals(case: Case) -> pd.DataFrame:
    """The columns `case`, `fx`, `fy` and in space `fz`, unfactored and without self-weight.

    It has no rows for a kind whose loads are not forces on nodes and members.
    """
    import pandas as pd

    axes = axes_of(case)
    forces: dict[str, list[tuple[float, ...]]] = {}
    for name, force in _forces(case):
        forces.setdefault(name, []).append(force)
    rows = [(name, *_total(forces[name])) for name in load_case_names(case) if name in forces]
    return pd.DataFrame(rows, columns=["case", "fx", "fy", "fz"]).iloc[:, : 1 + len(axes)]


def _forces(case: Case) -> Iterator[tuple[str, tuple[float, ...]]]:
    columns = case.schema.columns
    is_frame = columns.get("members", set()) >= {"member", "start", "end", "group"}
    for table in case.schema.load_tables:
        if columns[table] & {"fx", "fy", "fz"}:
            for row in case.rows(table):
                yield row.case, tuple(getattr(row, f"f{axis}", None) or 0.0 for axis in "xyz")
        elif is_frame and columns[table] >= {"member", "qx", "qy"} and case.rows(table):
            members = read_members(case)
            for row in case.rows(table):
                member = members[row.member]
                yield row.case, (*member.to_global(*segment_of(row, member).resultant), 0.0)


def _total(forces: list[tuple[float, ...]]) -> list[float]:
    """Without the round-off that the turn into a member's axes and back leaves."""
    negligible = 1e-12 * sum(math.hypot(*force) for force in forces)
    return [total if abs(total) > negligible else 0.0 for total in map(math.fsum, zip(*forces, strict=True))]
