"""Files and sheets that are not named as a table. A misspelt table is refused, and any other is warned of."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from hingeline.data.cells import identifier, is_empty, keyword
from hingeline.data.draft import Draft, schema_of
from hingeline.data.faults import CaseError, Fault, listing, nearest
from hingeline.data.formats.grids import RawTable, header_score, is_notes
from hingeline.data.formats.numerals import is_number
from hingeline.data.limits import MOST_ROWS
from hingeline.data.schema import SELF_WEIGHT, Schema

_FRAME = {
    "nodes": "node x y",
    "supports": "node fixed",
    "members": "member start end group release",
    "loads": "case node fx fy mz",
    "member_loads": "case member qx qy",
}
_CATALOGUE = {"catalogue": "section capacity cost"}
_FIRST_RELEASE = {
    "mechanisms": {"groups": "group length min max cost", "mechanisms": "mechanism work", **_CATALOGUE},
    "frame": {
        **_FRAME,
        "point_loads": "case member position fx fy mz",
        "groups": "group min max cost",
        **_CATALOGUE,
        "interaction": "group moment axial",
    },
    "truss": {
        "nodes": "node x y z",
        "supports": "node fixed",
        "members": "member start end group",
        "loads": "case node fx fy fz",
        "groups": "group min max tension_limit compression_limit inertia_factor",
        "displacement_limits": "node direction limit",
        "catalogue": "section area",
    },
    "rc-frame": {
        "storeys": "storey height shear_ratio beam_width floor_load seismic_floor_load drift_limit "
        "min_beam_depth max_beam_depth min_column_size max_column_size",
        "bays": "bay span",
    },
    "pile-frame": {
        **_FRAME,
        "piles": "node group pile_length subgrade_modulus skin_friction tip_resistance "
        "axial_stiffness_factor",
        "groups": "group min max cost width buckling_factor lateral_buckling_factor",
    },
}
"""Only a likeness to these tables and columns is refused, so that every case which once opened still does."""

_LIKENESS = 0.7
_IGNORE = "To have it ignored, start its name with _."
_COMPANIONS = re.compile(r"(design|scenario|record|result|sweep|compare|pareto)s?[_\d]*")
"""The names of what is given to a command beside a case, or comes from one."""

Columns = Mapping[str, Collection[str]]


class Source(NamedTuple):
    """A file or a sheet that may be a table."""

    name: str
    place: str
    read: Callable[[Collection[str], int], RawTable]
    """Takes the known columns, and the most rows."""


def columns_of(schema: Schema) -> Columns:
    return {t.name: [name for c in t.columns for name in (c.name, *c.aliases)] for t in schema.tables}


def settled_tables(kind: str) -> Columns:
    """The tables that no stored case of this kind can have had a stray file of its own like."""
    released = _FIRST_RELEASE.get(kind)
    return (
        {name: text.split() for name, text in released.items()} if released else columns_of(schema_of(kind))
    )


def is_ignored(name: str) -> bool:
    return name.startswith(("_", ".", "~", "#")) or is_notes(name)


def judge(draft: Draft, source: Source, present: Collection[str]) -> None:
    """Add a fault or a warning for a stranger, unless it is a design, scenarios, a record or prose."""
    if is_ignored(source.name):
        return
    schema, name = schema_of(draft.kind), identifier(source.name)
    try:
        table = source.read({c for columns in columns_of(schema).values() for c in columns}, MOST_ROWS)
    except CaseError:
        table = None
    header = table.header if table else []
    if meant := _resembled(name, header, settled_tables(draft.kind)):
        message = f"unknown table '{source.name}'. Did you mean '{meant}'? {_IGNORE}"
        draft.faults.append(Fault(message, source.place))
        draft.unread.update({meant} - set(present))
    elif _is_table_like(source, table) and not (table and _is_companion(schema, name, table)):
        pass_over(draft, source.place, name, _resembled(name, header, columns_of(schema)))


def judge_unreadable(draft: Draft, place: str, name: str, is_spreadsheet: bool) -> None:
    """Likewise for a file in a case's folder that is not text."""
    tables = columns_of(schema_of(draft.kind))
    missing = name in tables and name not in (*draft.tables, *draft.unread)
    if missing and name in settled_tables(draft.kind) and (is_spreadsheet or "." not in place):
        draft.faults.append(Fault(f"is not read as a table. Save it as {name}.csv.", place))
        draft.unread.add(name)
    elif missing:
        draft.passed_over.append((name, Fault(f"was not read. Save it as {name}.csv. {_IGNORE}", place)))
    elif is_spreadsheet and not (is_ignored(place) or is_notes(name) or _COMPANIONS.fullmatch(name)):
        message = f"was not read, since a folder's tables are text files. Save each as CSV. {_IGNORE}"
        draft.passed_over.append((name, Fault(message, place)))


def pass_over(draft: Draft, place: str, name: str, meant: str | None) -> None:
    schema = schema_of(draft.kind)
    parameters = [field.name for field in schema.parameters]
    if meant == name:
        remedy = f"Give it the columns of that table: {listing(columns_of(schema)[name])}."
    elif meant:
        remedy = f"If it is the table {meant}, give it that name."
    elif nearest(name, [SELF_WEIGHT], _LIKENESS) and "unit_weight" in parameters:
        remedy = "For the structure's own weight, give the parameter unit_weight."
    elif nearest(name, ["parameters", "settings"], _LIKENESS) or not schema.tables:
        remedy = f"Give parameters in {draft.settings_file}."
    else:
        remedy = f"The tables of kind {draft.kind} are {listing(columns_of(schema), 20)}."
    message = f"was not read, so the design takes no account of it. {remedy} {_IGNORE}"
    draft.passed_over.append((meant or name, Fault(message, place)))


def _resembled(name: str, header: list[object], tables: Columns) -> str | None:
    """The table that a stranger is like, by its columns or its name."""
    shared = {table: header_score(header, columns)[0] for table, columns in tables.items()}
    alike = [table for table, count in shared.items() if count == max([*shared.values(), 2])]
    return (nearest(name, alike) or alike[0]) if alike else nearest(name, tables, _LIKENESS)


def _is_table_like(source: Source, table: RawTable | None) -> bool:
    """A .csv file says that it is a table. A sheet or a .txt file must have rows as wide as its header."""
    if keyword(source.place).endswith((".csv", ".tsv")) and ", sheet " not in source.place:
        return table is None or bool(table.cells)
    if table is None:
        return False
    rows = [[cell for cell in row if not is_empty(cell)] for row in (table.header, *table.cells[:200])]
    fitting = [row for row in rows[1:] if 2 <= len(row) <= len(rows[0])]
    is_prose = any(len(str(cell).split()) > 4 for cell in rows[0])
    return not is_prose and 2 * len(fitting) >= max(len(rows) - 1, 1)


def _is_companion(schema: Schema, name: str, table: RawTable) -> bool:
    """Whether it is a design, a sweep's scenarios or a ground motion, which commands take beside a case."""
    headings = [
        identifier(heading) for heading in table.header if not (is_empty(heading) or is_notes(heading))
    ]
    parameters, tables = {field.name for field in schema.parameters}, columns_of(schema)
    if {"name", "value"} <= set(headings):
        return not any(identifier(cell) in parameters for row in table.cells for cell in row)
    keys = [
        h in (*parameters, "solver", "formulation", "seed") or ("." in h and h.partition(".")[0] in tables)
        for h in headings
    ]
    is_scenarios = any(keys) and ("scenario" in headings or len(table.cells) > 1)
    rows = [[cell for cell in row if not is_empty(cell)] for row in table.cells[-50:]]
    is_record = len(rows) == 50 and all(len(row) <= 2 and all(map(is_number, row)) for row in rows)
    return is_scenarios or is_record or bool(_COMPANIONS.fullmatch(name))
