"""Rows of cells, from a file, a sheet or a DataFrame, to a header and the rows below it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from hingeline.data.cells import identifier, is_empty, keyword
from hingeline.data.faults import CaseError, Fault
from hingeline.data.formats.numerals import Mark, decimal_mark, is_number

Line = tuple[int, list[Any]]
"""A row's number, as a spreadsheet shows it, and its cells."""

HEADER_DEPTH = 50
"""The header is one of this many first rows that hold anything."""
_COMMENT = re.compile(r"\s*#(\s|\Z)")
_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_NOTES = re.compile(r"#.*|(note|comment|remark|description|memo)s?(_?\d+)?|備考|メモ|注記?|コメント")


@dataclass(frozen=True)
class RawTable:
    """Cells as they were given, with the file and the row numbers that a message should name."""

    header: list[Any]
    cells: list[list[Any]]
    file: str
    lines: list[int]
    header_line: int | None = None
    above: list[Line] = field(default_factory=list)
    """The rows before the header: a title, one hopes."""
    delimiter: str = ""
    is_clean: bool = False
    """Whether it comes from a case, and so holds nothing but a header and rows of data."""

    def decimal_mark(self, places: Collection[int]) -> Mark:
        """The mark of the numbers in these columns."""
        cells = (row[place] for row in self.cells for place in places if place < len(row))
        return decimal_mark(cells, self.delimiter == ";")

    def put(self, row: int | Mapping[str, Any], column: str, value: Any) -> int:
        """Set a cell, in the row at this place or with these cells, and give the row's place.

        A missing row or column is added.
        """
        wanted = {} if isinstance(row, int) else row
        for name in (*wanted, column):
            if name not in self.header:
                self.header.append(name)
                for cells in self.cells:
                    cells.append(None)
        if not isinstance(row, int):
            places = {self.header.index(name): cell for name, cell in wanted.items()}
            fitting = (
                n for n, cells in enumerate(self.cells) if all(cells[p] == c for p, c in places.items())
            )
            row = next(fitting, len(self.cells))
            if row == len(self.cells):
                self.cells.append([wanted.get(name) for name in self.header])
                self.lines.append(max(self.lines, default=0) + 1)
        self.cells[row][self.header.index(column)] = value
        return row


def split_unit(heading: object) -> tuple[str, str]:
    """`Fx (kN)` is the column `fx`, with the unit `kn`."""
    found = _UNIT.fullmatch(keyword(heading))
    return (identifier(found[1]), found[2].strip()) if found else (identifier(heading), "")


def is_notes(name: object) -> bool:
    """Whether a column, file or sheet is named as one for the user's own remarks."""
    return bool(_NOTES.fullmatch(identifier(name)))


def filled(rows: Iterable[list[Any]], comments: bool = True) -> Iterator[Line]:
    """The rows, numbered from 1, less the empty ones and any `comments`, which begin with `# `."""
    for number, cells in enumerate(rows, 1):
        first = next((cell for cell in cells if not is_empty(cell)), None)
        if first is not None and not (comments and isinstance(first, str) and _COMMENT.match(first)):
            yield number, cells


def header_score(cells: list[Any], known: Collection[str]) -> tuple[int, int]:
    """How like a header a row is: by the known columns that it names, then by its width if it is all text."""
    given = [cell for cell in cells if not is_empty(cell)]
    named = len({split_unit(cell)[0] for cell in given} & set(known))
    return named, 0 if any(map(is_number, given)) else len(given)


def find_table(
    lines: Iterable[Line], file: str, known: Collection[str], most: int, delimiter: str = ""
) -> RawTable:
    """The row most like a header, and what follows it. Reading stops as soon as there are too many rows."""
    lines = iter(lines)
    first = list(islice(lines, HEADER_DEPTH))
    if not first:
        return RawTable([], [], file, [])
    scores = [header_score(cells, known) for _, cells in first]
    at = scores.index(max(scores))
    if known and not scores[at][0]:
        at = 0
    body = list(islice(chain(first[at + 1 :], lines), most + 1))
    require_rows(len(body), most, file)
    header_line, header = first[at]
    numbers, cells = [number for number, _ in body], [cells for _, cells in body]
    return RawTable(header, cells, file, numbers, header_line, first[:at], delimiter)


def require_rows(count: int, most: int, file: str) -> None:
    if count > most:
        message = f"has more than {most:,} rows, which is the limit. Model a smaller structure."
        raise CaseError(Fault(message, file))


def from_frame(table: Any, file: str, most: int) -> RawTable:
    """A DataFrame, or anything that makes one. Rows count from 1, and a named index counts as columns."""
    import pandas as pd

    try:
        # As objects, so that the names 1 and 2.5, or a long whole number beside a gap, stay as they are.
        frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table, dtype=object)
    except (ValueError, TypeError):
        given = "has columns of unequal length" if isinstance(table, Mapping) else "is not a table"
        message = f"{given}. Give a DataFrame, a dict of columns or a list of dicts."
        raise CaseError(Fault(message, file)) from None
    require_rows(len(frame), most, file)
    present = {identifier(name) for name in frame.columns}
    levels = [name for name in frame.index.names if name is not None and identifier(name) not in present]
    if levels:
        frame = frame.reset_index(levels)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    kept = [(n, cells) for n, cells in enumerate(rows, 1) if not all(map(is_empty, cells))]
    return RawTable(list(frame.columns), [cells for _, cells in kept], file, [n for n, _ in kept])
