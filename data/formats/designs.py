"""A design as a user gives it: names with their sizes or sections, in a file, a dict or pandas."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hingeline.data.cells import is_empty, parse_name, parse_number
from hingeline.data.faults import CaseError, Fault, suggest
from hingeline.data.formats.grids import RawTable, split_unit
from hingeline.data.formats.lone_tables import read_any_table
from hingeline.data.formats.numerals import is_number
from hingeline.data.schema import Field, Schema, Table, name_column
from hingeline.data.validation import type_tables

Catalogue = Callable[[str], Mapping[str, float]]
"""From the name of a size to the sections that it may take, each with its size."""
Given = dict[str, tuple[float, str | None]]
"""Each size by name, with its section if one was named."""

_NAME = name_column("name", "the name of a size")
_VALUE = Field("value", "its size", sign="non-negative")
_SECTION = Field("section", "its section in the catalogue", "name")


def read_design(path: str | Path) -> dict[str, float]:
    """A design from a `name,value` table: a text file, or a workbook's sheet `design` or else its first."""
    return {name: size for name, (size, _) in _from_file(Path(path), lambda name: {}).items()}


def given_design(design: Any, catalogue: Catalogue) -> Given:
    """Any form of a design. Text that is a section's name means that section, even if it is a number too."""
    import pandas as pd

    if isinstance(design, str | Path):
        return _from_file(Path(design), catalogue)
    sections = dict(getattr(design, "attrs", {}).get("sections", {}))
    if isinstance(design, pd.DataFrame) and "name" in design and {"value", "section"} & set(design):
        table = design.set_index("name")
        sections |= table["section"].dropna().to_dict() if "section" in table else {}
        design = table["value" if "value" in table else "section"]
    if not isinstance(design, Mapping | pd.Series):
        raise CaseError(
            "a design is a dict or Series of names to numbers, or the path of a name,value table."
        )
    given: Given = {}
    faults = []
    for key, value in design.items():
        try:
            if (name := parse_name(key)) in given:
                raise ValueError("appears twice. Remove one.")
            known = catalogue(name) if isinstance(value, str) or key in sections else {}
            if isinstance(value, str) and known and (value in known or not is_number(value)):
                given[name] = _sized(None, value.strip(), known)
            else:
                size = parse_number(value)  # A size changed since its section was noted is a plain size.
                given[name] = size, sections[key] if known.get(sections.get(key, "")) == size else None
        except ValueError as error:
            faults.append(Fault(f"{key}: {error}", "design"))
    if faults:
        raise CaseError(faults)
    return given


def _from_file(path: Path, catalogue: Catalogue) -> Given:
    raw = _with_sections_apart(read_any_table(path, "design", ("name", "value", "section")), catalogue)
    value = replace(_VALUE, required="section" not in _headings(raw))
    schema = Schema("", (Table("design", "", (_NAME, value, _SECTION), ("name",), required=True),), ())
    faults: list[Fault] = []
    table, given = type_tables(schema, {"design": raw}, {}, faults, raw.file)["design"], {}
    for row in table.rows:
        try:
            given[row.name] = _sized(row.value, row.section, catalogue(row.name) if row.section else {})
        except ValueError as error:
            faults.append(Fault(str(error), raw.file, table.line_of(row), row.section and "section"))
    if faults:
        raise CaseError(faults)
    return given


def _sized(size: float | None, section: str | None, known: Mapping[str, float]) -> tuple[float, str | None]:
    if section is None or (size is not None and not known):
        if size is None:
            raise ValueError("has neither a value nor a section. Give one.")
        return size, None
    if section not in known:
        remedy = suggest(section, known) if known else "This name has no catalogue, so give it a value."
        raise ValueError(f"unknown section '{section}'. {remedy}")
    if size is not None and not math.isclose(size, known[section], rel_tol=1e-6):
        raise ValueError(f"'{section}' has the size {known[section]:g}, not {size:g}. Empty one of the two.")
    return known[section], section


def _headings(raw: RawTable) -> list[str]:
    return [split_unit(heading)[0] for heading in raw.header]


def _with_sections_apart(raw: RawTable, catalogue: Catalogue) -> RawTable:
    """Sections' names may stand under `value`. They move to a column of their own."""
    headings = _headings(raw)
    if "section" in headings or not {"name", "value"} <= set(headings):
        return raw
    name, value, width = headings.index("name"), headings.index("value"), len(headings)
    rows, moved = [[*row, *[None] * (width - len(row))] for row in raw.cells], False
    for row in rows:
        named = not (is_empty(row[value]) or is_number(row[value])) and catalogue(str(row[name]).strip())
        row.insert(width, row[value] if named else None)
        row[value], moved = None if named else row[value], moved or bool(named)
    return replace(raw, header=[*raw.header, "section"], cells=rows) if moved else raw
