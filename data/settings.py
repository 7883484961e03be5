"""The keys of `--set` and `--vary`: a parameter, or a cell as `table.row.column`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from hingeline.data.cells import identifier, parse, parse_name
from hingeline.data.faults import CaseError, Fault, listing, nearest, suggest
from hingeline.data.schema import Field, Table

if TYPE_CHECKING:
    from hingeline.data.case import Case


class Setting(NamedTuple):
    name: str
    """The key in its one spelling."""
    field: Field
    current: Any
    table: str | None = None
    """None for a parameter."""
    row: int | tuple[Any, ...] = ()
    """The row's place in its table, or else the key of a row to add."""


def find_setting(case: Case, key: object) -> Setting:
    """What a key names. A row is named by its key columns, joined by dots, or as `#1` for the first."""
    text = parse_name(key)
    head, dot, rest = text.partition(".")
    try:
        if dot and identifier(head) != "parameters":
            return _cell(case, identifier(head), rest)
        fields = case.schema.fields
        name = identifier(rest if dot else head)
        if name in dict(case.schema.refused):
            raise ValueError(f"parameter {name}: {dict(case.schema.refused)[name]}")
        if name not in fields:
            cells = " A cell is named table.row.column." * bool(
                case.schema.tables and not nearest(name, fields)
            )
            raise ValueError(f"unknown parameter '{text}'. {suggest(name, fields)}{cells}")
        return Setting(name, fields[name], case.parameters[name])
    except ValueError as error:
        raise CaseError(Fault(str(error), text if dot else None)) from None


def _cell(case: Case, name: str, rest: str) -> Setting:
    tables = {table.name: table for table in case.schema.tables}
    if name not in tables:
        raise ValueError(f"unknown table '{name}'. {suggest(name, tables)}")
    table, rows = tables[name], case.rows(name)
    if table.factors and not rows:
        raise ValueError(f"the case has no {name}. Give that table, and then its factors can be set.")
    if not table.factors and (reason := dict(table.refused).get(identifier(rest.rpartition(".")[2]))):
        raise ValueError(reason)
    label, field = _column(case.fields(name), rest)
    labels = [".".join(str(getattr(row, column)) for column in table.key) for row in rows]
    row = _row(case, table, labels, label)
    if not isinstance(row, int):
        return Setting(f"{name}.{'.'.join(map(str, row))}.{field.name}", field, field.default, name, row)
    label = labels[row] if labels.count(labels[row]) == 1 else f"#{row + 1}"
    return Setting(f"{name}.{label}.{field.name}", field, getattr(rows[row], field.name), name, row)


def _column(fields: Sequence[Field], rest: str) -> tuple[str, Field]:
    """The row's label and the column. Either may hold dots, so the longest column that fits is taken."""
    splits = [(rest[: dot.start()], rest[dot.end() :]) for dot in re.finditer(r"\.", rest)]
    if not splits:
        raise ValueError("a cell is named table.row.column. Give all three.")
    for spelling in (parse_name, identifier):
        known = {spelling(field.name): field for field in fields}
        for label, column in splits:
            if spelling(column) in known:
                return label.strip(), known[spelling(column)]
    column = splits[-1][1]
    raise ValueError(f"unknown column '{column}'. {suggest(column, [field.name for field in fields])}")


def _row(case: Case, table: Table, labels: list[str], label: str) -> int | tuple[Any, ...]:
    rows = case.rows(table.name)
    keys = [tuple(getattr(row, column) for column in table.key) for row in rows]
    found = [place for place, other in enumerate(labels) if other == label]
    if not found and (key := next(_keys(case, table, table.key, label), None)):
        found = [place for place, other in enumerate(keys) if other == key]
        if not found:
            return key
    # One part of a longer key will do, if only one row has it: loads.B.fx for loads.wind.B.fx.
    found = found or [place for place, key in enumerate(keys) if label in map(str, key)]
    if len(found) == 1:
        return found[0]
    if found:
        choices = (
            labels[place] if labels.count(labels[place]) == 1 else f"#{place + 1}" for place in found[:9]
        )
        raise ValueError(f"{len(found)} rows fit '{label}'. Name one of: {listing(choices)}.")
    if re.fullmatch(r"#[0-9]+", label) and 1 <= int(label[1:]) <= len(rows):
        return int(label[1:]) - 1
    known = _names(case, _field(table, table.key[0])) if len(table.key) == 1 else labels
    naming = f"A row of {table.name} is named {'.'.join(table.key)}, from names that the case has."
    raise ValueError(f"unknown row '{label}'. {suggest(label, known) if known else naming}")


def _keys(case: Case, table: Table, columns: tuple[str, ...], label: str) -> Iterator[tuple[Any, ...]]:
    """The ways to read a label as a key of the case's own names. A new name would be a misspelling."""
    field, parts = _field(table, columns[0]), label.split(".")
    known = _names(case, field)
    for count in range(1, len(parts)) if columns[1:] else [len(parts)]:
        try:
            value = parse(field, ".".join(parts[:count]))
        except ValueError:
            continue
        if str(value) in known:
            others = _keys(case, table, columns[1:], ".".join(parts[count:])) if columns[1:] else [()]
            yield from ((value, *other) for other in others)


def _field(table: Table, name: str) -> Field:
    return next(field for field in table.columns if field.name == name)


def _names(case: Case, field: Field) -> list[str]:
    """What a key column may hold. Load cases are named in whichever tables share their column."""
    if field.choices:
        return list(field.choices)
    sources = (
        [field.refers]
        if field.refers
        else [(t.name, field.name) for t in case.schema.tables if field in t.columns]
    )
    return list(
        dict.fromkeys(str(getattr(row, column)) for name, column in sources for row in case.rows(name))
    )
