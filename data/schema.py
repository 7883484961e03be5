"""The words in which a kind describes its input. One description drives validation and the docs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from hingeline.data.faults import Fault

if TYPE_CHECKING:
    from hingeline.data.case import Case

FORMAT = 1
"""The version of stored cases, results and sweep folders."""

SELF_WEIGHT = "self_weight"
"""The load case that holds a structure's own weight."""

Rule = Callable[["Case"], Iterable[Fault]]
Refusals = tuple[tuple[str, str], ...]
"""Names that other kinds take and this one does not, each with the reason and the remedy."""


@dataclass(frozen=True)
class Field:
    """A column or a parameter. Left empty, an optional one takes `default`, which may be None.

    A `name` is text kept as typed. A `choice` is one of `choices`, and `words` is a tuple of several.
    """

    name: str
    doc: str
    type: Literal["number", "integer", "flag", "name", "choice", "words"] = "number"
    unit: str = ""
    """For the docs, in terms of the case's units: "force/length²"."""
    required: bool = False
    default: Any = None
    sign: Literal["positive", "non-negative"] | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    refers: tuple[str, str] | None = None
    """The table and column in which this name must appear."""
    aliases: tuple[str, ...] = ()
    """Other headings under which a column is read."""
    reader: Callable[[Any], Any] | None = None
    """Reads a cell that no `type` describes, to a number or text. Its ValueError gives cause and remedy."""


@dataclass(frozen=True)
class Table:
    name: str
    doc: str
    columns: tuple[Field, ...]
    key: tuple[str, ...]
    """The columns that name a row."""
    required: bool = False
    unique: bool = True
    """Whether two rows with one key are a fault. Loads may repeat: they add up."""
    ordered: tuple[tuple[str, str], ...] = ()
    """Pairs of columns of which the first may not exceed the second."""
    column_per: tuple[str, str] | None = None
    """The table and column whose names each head a further, non-negative column here."""
    factors: bool = False
    """Whether each load case, and `self_weight`, may head a further column, of factors."""
    refused: Refusals = ()
    row_rules: tuple[Rule, ...] = ()
    case_rules: tuple[Rule, ...] = ()
    warning_rules: tuple[Rule, ...] = ()
    """As those of `Schema`. They hold in every kind that has this table."""


@dataclass(frozen=True)
class Schema:
    doc: str
    tables: tuple[Table, ...]
    parameters: tuple[Field, ...]
    needs_units: bool = False
    row_rules: tuple[Rule, ...] = ()
    """Run beside other faults, on the sound rows alone. They must not read parameters."""
    case_rules: tuple[Rule, ...] = ()
    """Run once every cell, reference and parameter is sound."""
    warning_rules: tuple[Rule, ...] = ()
    """Run on a sound case. What they find is legal, but probably not what was meant."""
    refused: Refusals = ()
    """Parameters."""

    @cached_property
    def rules(self) -> dict[str, tuple[Rule, ...]]:
        """By stage, as `row_rules`: the kind's own rules and those that its tables bring, each once."""
        parts = (self, *self.tables)
        return {
            stage: tuple(dict.fromkeys(rule for part in parts for rule in getattr(part, stage)))
            for stage in ("row_rules", "case_rules", "warning_rules")
        }

    @cached_property
    def columns(self) -> dict[str, set[str]]:
        """The names of each table's columns."""
        return {table.name: {column.name for column in table.columns} for table in self.tables}

    @cached_property
    def fields(self) -> dict[str, Field]:
        """The parameters by name."""
        return {field.name: field for field in self.parameters}

    def tables_with(self, column: str) -> list[str]:
        return [name for name, columns in self.columns.items() if column in columns]

    @cached_property
    def load_tables(self) -> list[str]:
        """The tables whose rows belong to load cases."""
        return self.tables_with("case")


def name_column(name: str, doc: str, refers: tuple[str, str] | None = None) -> Field:
    """A required column of names."""
    return Field(name, doc, "name", required=True, refers=refers)
