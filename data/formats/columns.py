"""Which column of a table, as it was given, holds which field."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hingeline.data.cells import is_empty, keyword, parse_name
from hingeline.data.faults import Fault, listing, nearest, suggest
from hingeline.data.formats.grids import RawTable, is_notes, split_unit
from hingeline.data.formats.numerals import is_number
from hingeline.data.schema import Field, Table
from hingeline.data.units import unit_text

_NO_UNIT = ("", "-", "–", "—", "−", "ー", "unit", "units", "unitless", "text", "単位")
_UNIT = re.compile(r"(°|(1/)?[^\W\d])[\w\s/·・⋅*.^×-]{0,20}")


def match_columns(
    table: Table,
    fields: Sequence[Field],
    needed: Sequence[str],
    raw: RawTable,
    units: Mapping[str, str],
    faults: list[Fault],
) -> dict[str, int]:
    """The place of each field that has a column. One mistake in the header makes one fault."""
    by_name = {field.name: field for field in fields}
    if raw.is_clean and by_name.keys() >= {*raw.header} >= {*needed}:
        return {name: place for place, name in enumerate(raw.header)}
    loosely: dict[str, list[str]] = {}
    for name in by_name:
        loosely.setdefault(split_unit(name)[0], []).append(name)
    headed = {split_unit(heading)[0] for heading in raw.header}
    for field in (field for field in fields if field.name not in headed):
        loosely = {alias: [field.name] for alias in field.aliases} | loosely
    refused = dict(table.refused)
    places: dict[str, int] = {}
    strangers = []

    def fault(message: str, column: str | None = None) -> None:
        faults.append(Fault(message, raw.file, raw.header_line, column))

    for place, heading in enumerate(raw.header):
        if is_blank(heading):
            continue
        name, unit = parse_name(heading), ""
        if name not in by_name:
            plain, unit = split_unit(name)
            if plain in refused:
                if any(not is_empty(cell) for row in raw.cells for cell in row[place : place + 1]):
                    fault(refused[plain], name)
                    if table.factors:  # It is laid out another way, so more faults would only follow.
                        return {}
                continue
            if len(loosely.get(plain, ())) != 1:
                strangers += [] if is_notes(plain) else [name]
                continue
            name = loosely[plain][0]
        if name in places:
            fault("appears twice in the header. Remove or rename one of the two.", name)
        elif unit and (message := _unit_fault(by_name[name], unit, units, "head it '{name} ({own})'")):
            fault(message, parse_name(heading))
        places.setdefault(name, place)

    missing = [name for name in needed if name not in places]
    if strangers and not places:
        first = ",".join(needed[:8])
        fault(f"has no header. Put the column names above the rows, such as {first}, with commas between.")
        return places
    free = [name for name in by_name if name not in places]
    further = [field.name for field in fields[len(table.columns) :]] if table.factors else []
    for name in strangers:
        meant = nearest(name, missing) or (missing[0] if len(missing) == len(strangers) == 1 else None)
        meant = meant or nearest(name, free) or nearest(name, by_name)
        remedy = f"Did you mean '{meant}'?" if meant else suggest(name, further or by_name)
        what = "load case: no load belongs to it" if table.factors and meant not in missing else "column"
        fault(f"unknown {what}. {remedy} To keep it for yourself, name it notes or start it with #.", name)
        missing = [other for other in missing if other != meant]
    if missing and raw.cells:
        fault(f"has no column {listing(missing)}. Add {'it' if len(missing) == 1 else 'them'}.")
    return places


def without_units_row(
    fields: Sequence[Field], raw: RawTable, units: Mapping[str, str], faults: list[Fault]
) -> RawTable:
    """A table less a row of units under its header. As in a heading, they have to be the case's own."""
    if raw.is_clean or not raw.cells or any(map(is_number, raw.cells[0])):
        return raw
    by_name = {name: field for field in fields for name in (field.name, *field.aliases)}
    cells = [
        (by_name[name], re.sub(r"^[(\[]\s*|\s*[)\]]$", "", keyword(cell)))
        for heading, cell in zip(raw.header, raw.cells[0], strict=False)
        if (name := split_unit(heading)[0]) in by_name and not is_empty(cell)
    ]
    named = [(field, unit) for field, unit in cells if unit not in _NO_UNIT]
    only_dashes = all(is_empty(cell) or keyword(cell).strip("()[]") in _NO_UNIT for cell in raw.cells[0])
    has_no_name = not any(field.required and field.type == "name" for field, _ in cells)
    if not (named or cells[1:] or (only_dashes and has_no_name)) or not all(
        f.type == "number" and _UNIT.fullmatch(unit) for f, unit in named
    ):
        return raw
    for field, unit in named:
        if message := _unit_fault(field, unit, units, "write {own} here"):
            faults.append(
                Fault(f"this row gives units, and '{unit}' {message}", raw.file, raw.lines[0], field.name)
            )
    return replace(raw, cells=raw.cells[1:], lines=raw.lines[1:])


def stray_cells(raw: RawTable) -> dict[int, Fault]:
    """By row number, the rows with a value under no heading. A comma in a number shifts cells like that."""
    if raw.is_clean:
        return {}
    width = len(raw.header)
    blank = [place for place, heading in enumerate(raw.header) if is_blank(heading)]
    if blank[:1] == [0] and all(parse_name(row[0]).isdigit() for row in raw.cells):
        blank = blank[1:]  # the index, as pandas or R writes it
    ragged = any(len(row) <= width for row in raw.cells)
    found = {}
    for line, row in zip(raw.lines, raw.cells, strict=True):
        if not blank and len(row) <= width:
            continue
        outside = [row[place] for place in blank if place < len(row)] + row[width:]
        stray = next((cell for cell in outside if not is_empty(cell)), None)
        split = _split_number(row, stray is not None) if raw.delimiter == "," and len(row) > width else None
        if split and (stray is not None or ragged):
            message = (
                f"has more cells than the header, perhaps because a comma splits a number such as {split}. "
                "Write numbers with a decimal point and no thousands separator."
            )
        elif stray is not None:
            message = (
                f"'{stray}' lies in a column with no heading. Head it, as notes if it is that, or remove it."
            )
        else:
            continue
        found[line] = Fault(message, raw.file, line)
    return found


def is_blank(heading: Any) -> bool:
    return is_empty(heading) or bool(re.fullmatch(r"Unnamed: \d+", str(heading)))


def _split_number(row: list[Any], or_decimal: bool) -> str | None:
    pairs = [f"{left},{right}".strip() for left, right in pairwise(row)]
    patterns = (r"[-+−]?[1-9]\d{0,2},\d{3}(\.\d*)?", r"[-+−]?\d+,\d*[1-9]")[: 1 + or_decimal]
    return next((pair for pattern in patterns for pair in pairs[::-1] if re.fullmatch(pattern, pair)), None)


def _unit_fault(field: Field, unit: str, units: Mapping[str, str], then: str) -> str | None:
    """A unit in a heading converts nothing, so it has to be the case's own."""
    own = field.unit if field.unit == "degrees" else unit_text(field.unit, units)
    if _bare(unit) == _bare(own or ""):
        return None
    if not own:
        return "names a unit that cannot be checked against [units]. Remove it, or give the case's units."
    return (
        f"is not in the case's unit, {own}. Convert its numbers, and {then.format(name=field.name, own=own)}."
    )


def _bare(unit: str) -> str:
    bare = re.sub(r"[\s·・⋅*.^×-]|/\s*rad(ian)?$", "", keyword(unit))
    return "°" if bare in ("deg", "degree", "degrees") else bare
