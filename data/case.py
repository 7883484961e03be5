"""A design problem: a kind, its parameters and its tables, validated once and never changed."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

from hingeline.data.cells import identifier, parse, printable
from hingeline.data.draft import Draft, add_tables, as_mapping, kind_name, schema_of
from hingeline.data.faults import CaseError, Fault, collecting
from hingeline.data.formats.grids import RawTable
from hingeline.data.schema import Field, Rule, Schema
from hingeline.data.settings import Setting, find_setting
from hingeline.data.units import type_units
from hingeline.data.validation import Row, TypedTable, affected, type_parameters, type_tables
from hingeline.data.warnings import shared_doubts

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


class Case:
    """`Case(kind="frame", parameters={...}, nodes=nodes_df, ...)`, or `load_case(path)`.

    Tables come back as copies (`case.nodes`, `case.tables`). The `with_` methods give a changed case.
    Two cases are equal if they pose the same problem, whatever their titles and files.
    """

    kind: str
    title: str
    source: str
    units: dict[str, str]
    origin: tuple[Path, ...]
    """The folder and files from which it was read, which no output may replace."""
    set_cells: tuple[tuple[str, int, str], ...] = ()
    """The table, the row's place and the column of each cell that `with_settings` has changed."""

    def __init__(
        self,
        kind: str,
        parameters: Mapping[str, Any] | None = None,
        units: Mapping[str, str] | None = None,
        title: str = "",
        source: str = "",
        **tables: Any,
    ) -> None:
        draft = Draft(kind, parameters, units, title, source)
        add_tables(draft, tables)
        self._validate(draft)

    @classmethod
    def from_draft(cls, draft: Draft) -> Case:
        case = cls.__new__(cls)
        case._validate(draft)
        return case

    def _validate(self, draft: Draft) -> None:
        self.kind, self.title, self.source = (
            kind_name(draft.kind),
            printable(str(draft.title or "")),
            printable(str(draft.source or "")),
        )
        self.origin, self._settings_file, self._table_file = (
            draft.origin,
            draft.settings_file,
            draft.table_file,
        )
        self._remembered: dict[Rule, tuple[list[TypedTable], list[Fault]]] = {}
        schema, faults, file = self.schema, draft.faults, draft.settings_file
        self.units = type_units(
            as_mapping("units", draft.units, file, faults), schema.needs_units, file, faults
        )
        self._parameters = type_parameters(
            schema, as_mapping("parameters", draft.parameters, file, faults), file, faults
        )
        self._type_tables(draft.tables, faults, draft.unread)
        self._finish(faults)
        self._unused = [*draft.passed_over, *self._empty(draft.tables)]

    def _empty(self, given: Iterable[str]) -> list[tuple[str, Fault]]:
        message = "has no rows, so the case is solved without it. Fill it in, or remove it."
        return [(name, self.fault(message, name)) for name in given if not self.rows(name)]

    def _type_tables(
        self,
        tables: Mapping[str, RawTable],
        faults: list[Fault],
        unread: Collection[str],
        kept: Mapping[str, TypedTable] | None = None,
    ) -> None:
        self._derived: dict[Any, Any] = {}
        self._tables: dict[str, TypedTable] = type_tables(
            self.schema, tables, self.units, faults, self._table_file, unread, kept
        )
        faults += [fault for rule in self.schema.rules["row_rules"] for fault in rule(self)]

    def _finish(self, faults: list[Fault]) -> None:
        self._warnings: list[str] | None = None
        if faults := faults or [fault for rule in self.schema.rules["case_rules"] for fault in rule(self)]:
            raise CaseError(faults)

    @cached_property
    def schema(self) -> Schema:
        return schema_of(self.kind)

    @property
    def parameters(self) -> Mapping[str, Any]:
        """Every parameter of the kind, with its default where none was given."""
        return MappingProxyType(self._parameters)

    @property
    def warnings(self) -> list[str]:
        """What is legal in this input, but probably not what was meant. Each says where, and what to do."""
        if self._warnings is None:
            doubts = [doubt for _, doubt in self._unused]
            doubts += [d for rule in (shared_doubts, *self.schema.rules["warning_rules"]) for d in rule(self)]
            self._warnings = list(dict.fromkeys(map(str, doubts)))
        return list(self._warnings)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """A copy of each table that has rows."""
        return {name: self._frame(name) for name, table in self._tables.items() if table.rows}

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name in self.__dict__.get("_tables", ()):
            return self._frame(name)
        raise AttributeError(f"a case has no attribute or table '{name}'")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._tables]

    def _frame(self, name: str) -> pd.DataFrame:
        import pandas as pd

        columns = {}
        for column in self.fields(name):
            cells = [_as_cell(getattr(row, column.name)) for row in self.rows(name)]
            columns[column.name] = pd.Series(cells, dtype=float if column.type == "number" else None)
        return pd.DataFrame(columns)

    def fields(self, table: str) -> tuple[Field, ...]:
        """A table's columns, with any that this case's own names add."""
        return self._tables[table].fields

    def rows(self, table: str) -> tuple[Row, ...]:
        """A table's typed rows, for reading only; none if the case lacks it."""
        return self._tables[table].rows

    def rows_if_any(self, table: str) -> tuple[Row, ...]:
        """As `rows`, for a table that not every kind has."""
        return self._tables[table].rows if table in self._tables else ()

    def is_whole(self, table: str) -> bool:
        """For a row rule: whether `rows(table)` lacks no row on account of a fault."""
        return self._tables[table].whole

    def given(self, table: str) -> RawTable:
        """A copy of a table's cells, in the columns that it was given with."""
        typed = self._tables[table]
        cells = [[_as_cell(getattr(row, column)) for column in typed.given] for row in typed.rows]
        return RawTable(list(typed.given), cells, typed.file, list(typed.lines), is_clean=True)

    def fault(
        self, message: str, table: str | None = None, row: Row | None = None, column: str | None = None
    ) -> Fault:
        """A fault placed at one of `rows(table)`, or without a table in the settings."""
        if table is None:
            return Fault(message, self._settings_file)
        return Fault(message, self._tables[table].file, self._tables[table].line_of(row), column)

    def derived(self, make: Callable[[Case], T]) -> T:
        """`make(case)`, kept until a table changes. `make` must not read parameters."""
        if make not in self._derived:
            self._derived[make] = make(self)
        return self._derived[make]

    def remembered(self, rule: Rule, tables: Iterable[str]) -> list[Fault]:
        """What a rule finds that reads only these tables. Cases made from one another share the answer."""
        read, known = [self._tables[name] for name in tables], self._remembered.get(rule)
        if known is None or list(map(id, known[0])) != list(map(id, read)):
            known = self._remembered[rule] = (read, list(rule(self)))
        return known[1]

    def with_parameters(self, **parameters: Any) -> Case:
        """This case with other parameters. None restores a default."""
        return self._changed(Draft(self.kind, parameters))

    def with_tables(self, **tables: Any) -> Case:
        """This case with tables replaced or added. None removes one."""
        changes = Draft(self.kind, {})
        add_tables(changes, tables)
        replaced = {identifier(name) for name in tables}
        other = self._changed(changes, removed=replaced)
        other._unused = [doubt for doubt in self._unused if doubt[0] not in replaced] + other._empty(
            changes.tables
        )
        other.set_cells = tuple(cell for cell in self.set_cells if cell[0] not in replaced)
        return other

    def with_settings(self, settings: Mapping[str, Any]) -> Case:
        """This case with parameters, or table cells named `table.row.column`, changed."""
        changes, seen, cells = Draft(self.kind, {}), set(), list(self.set_cells)
        for key, raw in settings.items():
            with collecting(changes.faults):
                setting = find_setting(self, key)
                if setting.name in seen:
                    raise CaseError(f"'{setting.name}' is set twice. Keep one.")
                seen.add(setting.name)
                if setting.table is None:
                    changes.parameters[setting.name] = raw
                else:
                    place = self._set_cell(changes.tables, setting.table, setting, raw)
                    cells.append((setting.table, place, setting.field.name))
        other = self._changed(changes)
        filled = {name for name in changes.tables if not self.rows(name)}
        other._unused = [
            (name, doubt)
            for name, doubt in self._unused
            if name not in filled or doubt.file != self._tables[name].file
        ]
        other.set_cells = tuple(dict.fromkeys(cells))
        return other

    def _set_cell(self, tables: dict[str, RawTable], name: str, setting: Setting, raw: Any) -> int:
        try:
            value = _as_cell(parse(setting.field, raw))
        except ValueError as error:
            raise CaseError(Fault(str(error), setting.name)) from None
        if name not in tables:
            tables[name] = replace(self.given(name), file=f"{self._tables[name].file} as set")
        key = next(table.key for table in self.schema.tables if table.name == name)
        row = setting.row if isinstance(setting.row, int) else dict(zip(key, setting.row, strict=True))
        return tables[name].put(row, setting.field.name, value)

    def _changed(self, changes: Draft, removed: Collection[str] = ()) -> Case:
        other, faults = Case.__new__(Case), changes.faults
        vars(other).update(vars(self))
        other._parameters = type_parameters(self.schema, changes.parameters, None, faults, self._parameters)
        if changes.tables or removed:
            changed = {*changes.tables, *changes.unread, *removed}
            again = affected(self.schema, changed)
            kept = {name: table for name, table in self._tables.items() if name not in again}
            tables = {name: self.given(name) for name in again - changed} | changes.tables
            other._type_tables(tables, faults, changes.unread, kept)
        other._finish(faults)
        return other

    def fingerprint(self) -> str:
        """A digest of the problem: the kind, units, parameters and rows, but not the title or the files."""
        import hashlib
        import json

        tables = {
            name: [
                {f.name: v for f in t.fields if (v := getattr(row, f.name)) != f.default} for row in t.rows
            ]
            for name, t in self._tables.items()
            if t.rows
        }
        parameters = {
            k: float(v) if type(v) is int else v for k, v in self._parameters.items() if v is not None
        }
        text = json.dumps([self.kind, self.units, parameters, tables], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return self.fingerprint() == other.fingerprint() if isinstance(other, Case) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.fingerprint())

    def __getstate__(self) -> dict[str, Any]:
        own = set(map(id, self._tables.values()))
        remembered = {
            rule: known for rule, known in self._remembered.items() if own >= set(map(id, known[0]))
        }
        kept = {name: value for name, value in vars(self).items() if name != "schema"}
        return kept | {"_derived": {}, "_remembered": remembered}

    def __repr__(self) -> str:
        sizes = "".join(f", {len(t.rows)} {name}" for name, t in self._tables.items() if t.rows)
        return f"<Case {self.kind}{f' {self.title!r}' if self.title else ''}{sizes}>"


def _as_cell(value: Any) -> Any:
    return " ".join(value) if isinstance(value, tuple) else value
