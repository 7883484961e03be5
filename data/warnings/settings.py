"""Cells that `--set` or a sweep has changed to no purpose. A kind's own rules tell of its parameters."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault
from hingeline.data.settings import Setting, find_setting
from hingeline.data.structures.supports import Support, supports_of

if TYPE_CHECKING:
    from hingeline.data.case import Case
    from hingeline.data.validation import Row

_DIRECTIONS = {"fx": "x", "fy": "y", "fz": "z", "mz": "rz"}


def idle_cells(case: Case) -> Iterator[Fault]:
    for setting, row in set_cells(case, "loads", "supports"):
        support = _supports(case).get(getattr(row, "node", ""))
        if support and (reason := _reason(setting, row, support)):
            yield Fault(
                f"has no effect, since {reason}. Set another cell, or change the support.", setting.name
            )


def set_cells(case: Case, *tables: str) -> Iterator[tuple[Setting, Row]]:
    """The cells of these tables that `with_settings` has changed, with their rows."""
    for table, place, column in case.set_cells:
        if table in tables:
            yield find_setting(case, f"{table}.#{place + 1}.{column}"), case.rows(table)[place]


def _supports(case: Case) -> dict[str, Support]:
    rows = case.rows_if_any("supports")
    return supports_of(case) if rows and {"node", "fixed"} <= vars(rows[0]).keys() else {}


def _reason(setting: Setting, row: Row, support: Support) -> str | None:
    held = set(support.held)
    if support.angle and not held >= {"x", "y"}:
        held -= {"x", "y"}
    column = setting.field.name
    if setting.table == "loads" and _DIRECTIONS.get(column) in held:
        return f"this load goes straight into the support at '{row.node}'"
    if column == "angle" and held >= {"x", "y"}:
        return "this support holds both x and y, however it is turned"
    return None
