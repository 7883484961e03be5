"""A case as it was found, in files or in Python, before it is validated."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hingeline.data.cells import identifier
from hingeline.data.faults import Fault, collecting, nearest, suggest
from hingeline.data.formats.grids import RawTable, from_frame
from hingeline.data.limits import most_rows
from hingeline.data.registry import lookup
from hingeline.data.schema import Schema


@dataclass
class Draft:
    kind: str
    parameters: Any = None
    units: Any = None
    title: str = ""
    source: str = ""
    tables: dict[str, RawTable] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """The tables that are there, but have a fault in `faults` instead of an entry in `tables`."""
    passed_over: list[tuple[str, Fault]] = field(default_factory=list)
    """Warnings of what was found and not read, each with the table that it may have been meant as."""
    settings_file: str | None = None
    table_file: str = "table {}"
    origin: tuple[Path, ...] = ()


def kind_name(kind: object) -> str:
    return identifier(kind).replace("_", "-")


def schema_of(kind: str) -> Schema:
    return lookup(kind_name(kind), "schema")


def add_tables(draft: Draft, tables: Mapping[str, Any]) -> None:
    known = [table.name for table in schema_of(kind_name(draft.kind)).tables]
    for typed, table in tables.items():
        name, file = identifier(typed), f"table {typed}"
        if name not in known:
            draft.faults.append(Fault(f"unknown table. {suggest(name, known)}", file))
            draft.unread.update({nearest(name, known) or name} - set(tables))
        elif table is not None:
            draft.unread.add(name)
            with collecting(draft.faults):
                draft.tables[name] = from_frame(table, file, most_rows(name))
                draft.unread.remove(name)


def as_mapping(name: str, given: Any, file: str | None, faults: list[Fault]) -> dict[str, Any]:
    if given is not None and not hasattr(given, "items"):
        faults.append(Fault(f"{name} must be names with their values, as under [{name}].", file))
    return dict(given.items()) if hasattr(given, "items") else {}
