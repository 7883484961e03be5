"""Raw tables and parameters to typed ones, with every fault but those that follow from another."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from hingeline.data.cells import identifier, is_empty, is_total, parse
from hingeline.data.faults import Fault, nearest, suggest
from hingeline.data.formats.columns import match_columns, stray_cells, without_units_row
from hingeline.data.formats.grids import RawTable
from hingeline.data.formats.numerals import is_number
from hingeline.data.schema import SELF_WEIGHT, Field, Schema, Table

Row = SimpleNamespace
"""A typed row: an attribute per column, None where an optional cell is empty."""

MOST_SUGGESTIONS = 20
"""In one table. Each searches all the names, so that more would make a wholly wrong table slow to refuse."""


@dataclass(frozen=True)
class TypedTable:
    fields: tuple[Field, ...]
    rows: tuple[Row, ...]
    file: str
    lines: tuple[int, ...]
    given: tuple[str, ...] = ()
    """The columns that were there, in their order."""
    faulty: tuple[dict[str, Any], ...] = ()
    """What could be read of the rows that were left out."""
    whole: bool = True
    """False if rows were left out, or if the table could not be read."""

    @cached_property
    def _places(self) -> dict[int, int]:
        return {id(row): place for place, row in enumerate(self.rows)}

    def line_of(self, row: Row | None) -> int | None:
        place = self._places.get(id(row))
        return None if place is None else self.lines[place]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_places"}


def type_parameters(
    schema: Schema,
    given: Mapping[str, Any],
    file: str | None,
    faults: list[Fault],
    earlier: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Every parameter of the schema: as given, or else as in `earlier`, or else its default."""
    fields, refused = schema.fields, dict(schema.refused)
    raw: dict[str, Any] = {}
    misspelt = set()
    for typed, value in given.items():
        name = typed if typed in fields else identifier(typed)
        if name in refused:
            if not is_empty(value):
                faults.append(Fault(f"parameter {name}: {refused[name]}", file))
        elif name not in fields:
            faults.append(Fault(f"unknown parameter '{typed}'. {suggest(name, fields)}", file))
            misspelt.add(nearest(name, fields))
        elif name in raw:
            faults.append(Fault(f"parameter {name} is given twice. Keep one.", file))
        raw[name] = value
    values = dict(earlier or {})
    for name, spec in fields.items():
        if name not in raw and (name in values or name in misspelt):
            continue
        try:
            values[name] = parse(spec, raw.get(name))
        except ValueError as error:
            cause = f": {error}" if name in raw else f" is missing. Give {spec.doc}."
            faults.append(Fault(f"parameter {name}{cause}", file))
    return values


def type_tables(
    schema: Schema,
    given: Mapping[str, RawTable],
    units: Mapping[str, str],
    faults: list[Fault],
    place: str,
    unread: Collection[str] = (),
    kept: Mapping[str, TypedTable] | None = None,
) -> dict[str, TypedTable]:
    """Every table of the schema, in its order, less the faulty rows and those that refer to them.

    `place` says where a missing table belongs, as `"{}.csv"`. Those in `unread` have their fault already,
    and those in `kept` are typed already.
    """
    typed: dict[str, TypedTable] = {}
    for table in sorted(schema.tables, key=lambda table: table.factors):
        if kept and table.name in kept:
            typed[table.name] = kept[table.name]
            continue
        raw = given.get(table.name) or RawTable([], [], place.format(table.name), [])
        raw = without_units_row(table.columns, raw, units, faults)
        lost = table.name in unread or (table.required and not raw.cells)
        if lost and table.name not in unread:
            columns = ", ".join(
                column.name for column in table.columns if column.required or column.type == "words"
            )
            cause = "has no rows" if table.name in given else "is missing"
            faults.append(Fault(f"{cause}. Give {table.doc}, in the columns {columns}.", raw.file))
        headings = _heading_sources(schema, table)
        if (
            lost
            or not raw.header
            or not all(_can_head(typed[name], column, table) for name, column in headings)
        ):
            typed[table.name] = TypedTable(table.columns, (), raw.file, (), whole=not (lost or raw.header))
        else:
            typed[table.name] = _TableReader(table, raw, headings, typed, faults).read(units)
    return typed


def affected(schema: Schema, changed: Collection[str]) -> set[str]:
    """The changed tables, and those whose names come from them."""
    found = set(changed)
    for table in sorted(schema.tables, key=lambda table: table.factors):
        sources = (*_heading_sources(schema, table), *(column.refers for column in table.columns))
        if any(source and source[0] in found for source in sources):
            found.add(table.name)
    return found


def _heading_sources(schema: Schema, table: Table) -> list[tuple[str, str]]:
    """The tables and columns whose names head this table's further columns."""
    if table.factors:
        return [(name, "case") for name in schema.load_tables]
    return [table.column_per] if table.column_per else []


def _can_head(source: TypedTable, column: str, table: Table) -> bool:
    return _Names.of(source, column).complete if table.factors else not _is_lost(source)


def _is_lost(table: TypedTable) -> bool:
    return not (table.whole or table.rows or table.faulty)


@dataclass
class _Names:
    """The names in a column that another refers to."""

    sound: dict[str, None]
    declared: dict[str, None]
    """Those of faulty rows too."""
    complete: bool
    """False if some could not be read, so that a name may be right although it is not here."""

    @classmethod
    def of(cls, table: TypedTable, column: str) -> _Names:
        sound = dict.fromkeys(getattr(row, column) for row in table.rows)
        others = dict.fromkeys(row[column] for row in table.faulty if column in row)
        complete = not _is_lost(table) and all(column in row for row in table.faulty)
        return cls(sound, sound | others, complete)


@dataclass
class _TableReader:
    table: Table
    raw: RawTable
    headings: list[tuple[str, str]]
    earlier: dict[str, TypedTable]
    faults: list[Fault]
    remedies: dict[tuple[str, str], str] = field(default_factory=dict)

    def read(self, units: Mapping[str, str]) -> TypedTable:
        raw, per_name = self.raw, self._further_fields()
        self.fields = (*self.table.columns, *per_name)
        needed = [f.name for f in self.fields if f.required or (f in per_name and not self.table.factors)]
        self.places = match_columns(self.table, self.fields, needed, raw, units, self.faults)
        if not self.places:
            return TypedTable(self.fields, (), raw.file, (), whole=False)
        self.names = {
            f.name: _Names.of(self.earlier[f.refers[0]], f.refers[1]) for f in self.fields if f.refers
        }
        self.present = [(f, self.places[f.name]) for f in self.fields if f.name in self.places]
        self.defaults = {f.name: f.default for f in self.fields if not f.required}
        self.mark = raw.decimal_mark([place for f, place in self.present if f.type in ("number", "integer")])
        for line, cells in raw.above:
            is_title = self.table.factors and not any(map(is_number, cells[1:]))
            if not is_title and self._is_sound(self._values(line, cells, [])):
                self._fault("looks like data, but lies above the header. Move it below.", line)

        rows, lines, faulty = [], [], []
        strays = stray_cells(raw)
        first_lines: dict[tuple[Any, ...], int] = {}
        for line, cells in zip(raw.lines, raw.cells, strict=True):
            before = len(self.faults)
            if line in strays:  # its cells may have shifted, so only its first ones can be trusted
                self.faults.append(strays[line])
            values = self._values(line, cells, [] if line in strays else self.faults)
            key = tuple(map(values.get, self.table.key))
            if self.table.unique and None not in key and first_lines.setdefault(key, line) != line:
                twice = f"'{' '.join(map(str, key))}' appears twice, first in row {first_lines[key]}."
                self._fault(f"{twice} Rename or remove the duplicate.", line, self.table.key[-1])
            self._check_order(values, line)
            if len(self.faults) == before and self._is_sound(values):
                rows.append(Row(**{column.name: values[column.name] for column in self.fields}))
                lines.append(line)
            else:
                faulty.append(values)
        if self._ends_in_total(rows):
            self._fault("is the total of the rows above. Remove it.", lines[-1])
        given = tuple(self.places)
        return TypedTable(self.fields, tuple(rows), raw.file, tuple(lines), given, tuple(faulty), not faulty)

    def _further_fields(self) -> dict[Field, None]:
        own = {column.name for column in self.table.columns}
        names: dict[str, None] = {}
        for source, column in self.headings:
            declared = _Names.of(self.earlier[source], column).declared
            names |= declared
            for name in own & set(declared):
                message = f"'{name}' is also a column of {self.table.name}. Rename the {column}."
                self.faults.append(Fault(message, self.earlier[source].file, None, column))
        if self.table.factors:
            fields = [Field(name, "the load case's factor", default=0.0) for name in (*names, SELF_WEIGHT)]
        else:
            fields = [
                Field(name, "a number from zero up", default=0.0, sign="non-negative") for name in names
            ]
        return dict.fromkeys(field for field in fields if field.name not in own)

    def _values(self, line: int, cells: list[Any], faults: list[Fault]) -> dict[str, Any]:
        """The cells that can be read, by column."""
        values, count = dict(self.defaults), len(cells)
        for column, place in self.present:
            try:
                value = values[column.name] = parse(
                    column, cells[place] if place < count else None, self.mark
                )
                if column.refers and value is not None:
                    self._check_name(column, value)
            except ValueError as error:
                faults.append(Fault(str(error), self.raw.file, line, column.name))
                values.pop(column.name, None)
        return values

    def _check_name(self, column: Field, name: str) -> None:
        names = self.names[column.name]
        if name in names.declared or not names.complete or not column.refers:
            return
        source, what = column.refers
        if (what, name) not in self.remedies and len(self.remedies) < MOST_SUGGESTIONS:
            self.remedies[what, name] = suggest(name, names.declared)
        remedy = self.remedies.get((what, name), "Correct it, or add it there.")
        raise ValueError(f"unknown {what} '{name}': it is not in {source}. {remedy}")

    def _check_order(self, values: dict[str, Any], line: int) -> None:
        for low, high in self.table.ordered:
            if values.get(low) is not None and values.get(high) is not None and values[low] > values[high]:
                message = f"{values[low]:g} is above {high}, {values[high]:g}. Lower it or raise {high}."
                self._fault(message, line, low)

    def _ends_in_total(self, rows: list[Row]) -> bool:
        """A spreadsheet's last line, which would pass for one more node or section."""
        key = self.table.key
        if len(rows) < 3 or len(key) != 1 or self.table.factors or not is_total(getattr(rows[-1], key[0])):
            return False
        columns = [[getattr(row, f.name) or 0 for row in rows] for f, _ in self.present if f.type == "number"]
        return any(last and math.isclose(last, sum(above), rel_tol=1e-3) for *above, last in columns)

    def _is_sound(self, values: dict[str, Any]) -> bool:
        return len(values) == len(self.fields) and all(
            values[column] is None or values[column] in names.sound for column, names in self.names.items()
        )

    def _fault(self, message: str, line: int, column: str | None = None) -> None:
        self.faults.append(Fault(message, self.raw.file, line, column))
