"""A table from a text file, whatever its delimiter."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from hingeline.data.faults import CaseError, Fault
from hingeline.data.formats.decoding import read_text
from hingeline.data.formats.escaping import restore_cell
from hingeline.data.formats.grids import HEADER_DEPTH, RawTable, filled, find_table, header_score
from hingeline.data.limits import MOST_ROWS

DELIMITERS = ",;\t|"


def read_table(path: str | Path, known: Collection[str] = (), most: int = MOST_ROWS) -> RawTable:
    """The header and rows of a CSV file. The `known` column names tell the header from a title."""
    file, text = Path(path).name, read_text(path)
    if hint := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):  # Excel's own
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _delimiter(text, known)
    table = find_table(filled(_rows(text, delimiter, file)), file, known, most, delimiter)
    if "'" not in text:
        return table
    header, *cells = ([restore_cell(cell) for cell in row] for row in (table.header, *table.cells))
    return replace(table, header=header, cells=cells)


def _delimiter(text: str, known: Collection[str]) -> str:
    """The one that makes the best header of one of the first lines."""
    lines = [line[:100_000] for line in islice(filter(str.strip, io.StringIO(text)), 2 * HEADER_DEPTH)]
    present = [delimiter for delimiter in DELIMITERS if any(delimiter in line for line in lines)]
    if len(present) == 1 and known:
        return present[0]

    def score(delimiter: str) -> tuple[int, int]:
        rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
        return max((header_score(cells, known) for _, cells in filled(rows)), default=(0, 0))

    best = max(DELIMITERS, key=score)
    return best if max(score(best)) > 1 else "\t"  # in a single column, a comma is a decimal mark


def _rows(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    """Quotes are read strictly, since one left open would swallow the rows after it."""
    if '" ' in text:
        mark = re.escape(delimiter)
        text = re.sub(rf'(?m)((?:^|{mark}) *"(?:[^"\n]|"")*") +(?={mark}|$)', r"\1", text)
    count = 0
    try:
        for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True):
            count += 1
            yield row
    except csv.Error:
        message = (
            'has a quotation mark (") that is not closed, or a cell of great length. Close or remove it.'
        )
        raise CaseError(Fault(message, file, count + 1)) from None
