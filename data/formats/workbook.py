"""A case as an .xlsx workbook: a sheet for each table, and one of settings."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter, range_boundaries

from hingeline.data.cells import Unreadable, identifier, is_empty
from hingeline.data.faults import CaseError, Fault, nearest
from hingeline.data.formats.decoding import require_size
from hingeline.data.formats.grids import Line, RawTable, filled, find_table
from hingeline.data.limits import MOST_UNPACKED_BYTES
from hingeline.data.schema import Schema
from hingeline.data.units import COMMON, unit_text

SETTINGS = "settings"
MOST_SETTINGS = 1000
_TOP = ("format", "kind", "title", "source")
_UNSAVED = Unreadable(
    "is a formula with no saved value. Open the workbook in a spreadsheet, recalculate it and save it."
)


class Workbook(ExitStack):
    """An open workbook. Formulas give the values that the spreadsheet last saved."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        require_size(path)
        with self._reading():
            with zipfile.ZipFile(path) as archive:
                size = sum(part.file_size for part in archive.infolist())
            if size > MOST_UNPACKED_BYTES:
                message = (
                    f"unpacks to {size / 1e6:,.0f} MB, and the limit is {MOST_UNPACKED_BYTES / 1e6:.0f} MB."
                )
                raise CaseError(Fault(f"{message} Remove what the case does not need.", path.name))
            self._uncalculated = _awaits_calculation(path)
            self._values = self._open(data_only=True)
            self._formulas: Any = None
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]

    def place(self, sheet: str) -> str:
        return f"{self._path.name}, sheet {sheet}"

    def table(self, sheet: str, known: Collection[str], most: int) -> RawTable:
        with self._reading():
            return find_table(filled(self._rows(sheet), comments=False), self.place(sheet), known, most)

    def settings(self) -> tuple[str, dict[str, Any], list[Fault]]:
        """The name of the sheet of settings, its rows in the shape of `case.toml`, and its faults."""
        sheet = next((name for name in self.names if identifier(name) == SETTINGS), None)
        if sheet is None:
            near = nearest(SETTINGS, self.names)
            remedy = f"Rename '{near}'." if near else "`hingeline new portal case.xlsx` writes an example."
            raise CaseError(Fault(f"has no sheet named {SETTINGS}. {remedy}", self._path.name))
        with self._reading():
            lines = list(islice(filled(self._rows(sheet)), MOST_SETTINGS))
        settings: dict[str, Any] = {"units": {}, "parameters": {}}
        faults = []
        for line, key, value in _named_values(lines):
            name = re.sub(r"^(units|parameters)[._]", "", identifier(key))
            section = settings if name in _TOP else settings["units" if name in COMMON else "parameters"]
            if is_empty(key) and not is_empty(value):
                faults.append(
                    Fault(f"'{value}' has no name. Name it, or remove it.", self.place(sheet), line)
                )
            elif name in section:
                faults.append(Fault(f"'{key}' is given twice. Keep one.", self.place(sheet), line))
            elif not is_empty(value):
                section[name] = value
        return sheet, settings, faults

    def _open(self, data_only: bool) -> Any:
        file = self.enter_context(self._path.open("rb"))
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    def _rows(self, name: str) -> Iterator[list[Any]]:
        sheet = self._values[name]
        sheet.reset_dimensions()  # the stated ones may be wrong, or the whole grid
        # openpyxl's streaming reader tells of neither merged cells nor formulas, so look at the sheet itself.
        with sheet._get_source() as source:
            xml = source.read()
        formulas = self._formula_places(name) if re.search(rb"<(\w+:)?f[ >/]", xml) else set()
        merged: dict[int, list[tuple[int, int]]] = {}
        for area in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
            column, top, _, bottom = range_boundaries(area.decode())
            merged.setdefault(top, []).append((column - 1, bottom))
        del xml
        carried: dict[int, tuple[Any, int]] = {}
        for line, cells in enumerate(sheet.iter_rows(), 1):
            row = [self._value(cell, (line, place) in formulas) for place, cell in enumerate(cells)]
            for place, (value, bottom) in carried.items():  # a merged cell holds for all its rows
                if line <= bottom and not all(map(is_empty, row)):
                    row += [None] * (place + 1 - len(row))
                    row[place] = value
            carried |= {
                place: (row[place], bottom) for place, bottom in merged.get(line, ()) if place < len(row)
            }
            while row and row[-1] is None:
                row.pop()
            yield row

    def _value(self, cell: Any, is_formula: bool) -> Any:
        if cell.data_type == "e":
            return Unreadable(f"holds the spreadsheet error {cell.value}. Mend its formula.")
        unsaved = cell.value is None and cell.data_type == "n"
        stand_in = self._uncalculated and cell.value in (None, 0, "0", "")
        return _UNSAVED if is_formula and (unsaved or stand_in) else cell.value

    def _formula_places(self, name: str) -> set[tuple[int, int]]:
        self._formulas = self._formulas or self._open(data_only=False)
        sheet = self._formulas[name]
        sheet.reset_dimensions()
        return {(c.row, c.column - 1) for cells in sheet.iter_rows() for c in cells if c.data_type == "f"}

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
                yield
        except (CaseError, PermissionError):
            raise
        except Exception:  # openpyxl lets through whatever the zip and XML readers raise
            self.close()
            message = (
                "is damaged, has a password, or is not an .xlsx workbook. Save it again as a plain .xlsx."
            )
            raise CaseError(Fault(message, self._path.name)) from None


def _named_values(lines: list[Line]) -> Iterator[tuple[int, Any, Any]]:
    """The columns headed `name` and `value`, or without such a header the first two that hold anything."""
    heads = ([identifier(cell) for cell in cells] for _, cells in lines)
    at, head = next(((n, head) for n, head in enumerate(heads) if "value" in head and head[1:]), (-1, []))
    lines = lines[at + 1 :]
    left = min((next(n for n, c in enumerate(cells) if not is_empty(c)) for _, cells in lines), default=0)
    name = head.index("name") if "name" in head else left
    value = head.index("value") if head else left + 1
    for line, cells in lines:
        by_place = dict(enumerate(cells))
        yield line, by_place.get(name), by_place.get(value)


def _awaits_calculation(path: Path) -> bool:
    """A program that writes formulas without working them out asks for that to be done on opening."""
    with zipfile.ZipFile(path) as archive:
        parts = [name for name in archive.namelist() if name.casefold().endswith("/workbook.xml")]
        return any(re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read(name)) for name in parts)


def write_workbook(
    path: Path, settings: Mapping[str, Any], tables: Mapping[str, list[list[Any]]], schema: Schema
) -> None:
    """`settings` is shaped as `case.toml`. Every parameter gets a row, with what it means."""
    units, given = settings.get("units", {}), settings.get("parameters", {})
    rows: list[list[Any]] = [["name", "value", "notes"], *([key, settings.get(key)] for key in _TOP)]
    rows += [[f"units.{dimension}", units.get(dimension)] for dimension in COMMON]
    for field in schema.parameters:
        unit = unit_text(field.unit, units) or field.unit
        rows.append([field.name, given.get(field.name), f"{field.doc} ({unit})" if unit else field.doc])
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, grid in {SETTINGS: rows, **tables}.items():
        _write_sheet(book.create_sheet(name), grid)
    for (cell,) in book[SETTINGS].iter_rows(min_col=2, max_col=2):
        cell.alignment = Alignment(horizontal="left", wrap_text=True)
    book.save(path)


def _write_sheet(sheet: Any, rows: list[list[Any]]) -> None:
    widths: dict[int, int] = {}
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column, value)
            if isinstance(value, str):
                # Text stays text, now and when it is edited: `=A1` is no formula, and `01` is not 1.
                cell.data_type, cell.number_format = "s", "@"
            elif isinstance(value, float):
                cell.value, cell.data_type = repr(value), "n"  # openpyxl itself would drop the last digit
            widths[column] = max(widths.get(column, 8), len(str(value)))
    for cell in sheet[1]:
        cell.font = Font(bold=True)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 60) + 2
    sheet.freeze_panes = "A2"
