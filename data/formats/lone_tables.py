"""A table that stands outside a case, such as a design or scenarios, from a text file or a workbook."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from hingeline.data.cells import keyword
from hingeline.data.formats.delimited import read_table
from hingeline.data.formats.grids import RawTable
from hingeline.data.limits import MOST_ROWS


def read_any_table(
    path: str | Path, sheet: str, known: Collection[str] = (), most: int = MOST_ROWS
) -> RawTable:
    """Of a workbook, the `sheet` of that name or else its first."""
    path = Path(path).expanduser()
    if keyword(path.suffix) not in (".xlsx", ".xlsm"):
        return read_table(path, known, most)
    from hingeline.data.formats.workbook import Workbook

    with Workbook(path) as book:
        return book.table(
            next((name for name in book.names if keyword(name) == sheet), book.names[0]), known, most
        )
