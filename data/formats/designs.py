"""A design from a file: a table of names and values."""

from __future__ import annotations

from pathlib import Path

from hingeline.data.faults import CaseError, Fault
from hingeline.data.formats.lone_tables import read_any_table
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.validation import type_tables

COLUMNS = ("name", "value")
_TABLE = Table(
    "design",
    "the size of each part",
    (
        name_column("name", "the name of a size"),
        Field("value", "its size", required=True, sign="non-negative"),
    ),
    ("name",),
    required=True,
)


def read_design(path: str | Path) -> dict[str, float]:
    """A design from a `name,value` table: a text file, or a workbook's sheet `design` or else its first."""
    raw = read_any_table(path, "design", COLUMNS)
    faults: list[Fault] = []
    typed = type_tables(Schema("", (_TABLE,), ()), {"design": raw}, {}, faults, raw.file)
    if faults:
        raise CaseError(faults)
    return {row.name: row.value for row in typed["design"].rows}
