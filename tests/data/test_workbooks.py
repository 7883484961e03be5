import datetime
import re
import zipfile
from pathlib import Path

import pytest
from builders.files import SHEETS, assert_is_the_frame, fault_of, write_book

from hingeline.data import load_case

LOADS = SHEETS["loads"][0]


def shifted(rows):
    return [["Warehouse"], [], *([None, *row] for row in rows), []]


def with_notes(rows):
    return [[*rows[0], "Remarks"], *([*row, *[None] * (len(rows[0]) - len(row)), "seen"] for row in rows[1:])]


def rename_sheets(book):
    for sheet in book:
        sheet.title = f" {sheet.title.upper()}"
    book.create_sheet("Sheet1").append(["scratch", 1, 2])


@pytest.mark.parametrize(
    "change",
    [list, shifted, with_notes, lambda rows: [row[::-1] for row in with_notes(rows)]],
    ids=["plain", "a title and a margin", "notes", "columns reversed"],
)
def test_a_workbook_gives_the_values_of_the_folder(tmp_path, change):
    sheets = {name: change(rows) for name, rows in SHEETS.items()}
    assert_is_the_frame(write_book(tmp_path / "Frame.XLSX", rename_sheets, **sheets))


def test_numbers_may_be_text_and_settings_need_no_header(tmp_path):
    settings = [["Kind", "FRAME"], ["parameters.load_factor", "5/4"]]
    loads = [LOADS, ["wind", "01", " 1250,5", "−20"]]
    assert_is_the_frame(write_book(tmp_path / "frame.xlsx", settings=settings, loads=loads))


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    loads = [LOADS, ["wind", "01", 1], [None, "01", 2], ["snow", "01", 3]]
    path = write_book(tmp_path / "frame.xlsx", lambda book: book["loads"].merge_cells("A2:A3"), loads=loads)
    assert list(load_case(path).loads["case"]) == ["wind", "wind", "snow"]


def test_a_formula_gives_the_value_that_was_saved(tmp_path):
    unsaved = write_book(tmp_path / "unsaved.xlsx", loads=[LOADS, ["wind", "01", "=2501/2", -20]])
    with zipfile.ZipFile(unsaved) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>1250.5</v>", old.read(name)))
    assert_is_the_frame(tmp_path / "saved.xlsx")
    assert "sheet loads, row 2, column fx: is a formula with no saved value" in fault_of(unsaved)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"loads": [LOADS, ["wind", "01", "#DIV/0!"]]}, "row 2, column fx: holds the spreadsheet error"),
        ({"loads": [LOADS, ["wind", "01", datetime.date(2020, 1, 2)]]}, "column fx: .*is a date"),
        ({"loads": [LOADS, [datetime.date(2020, 1, 2), "01", 1]]}, "column case: .*Format the cell as text"),
        ({"loads": [LOADS, ["wind", "01", "1,500"]]}, "column fx: '1,500' is ambiguous"),
        ({"loads": None, "laods": SHEETS["loads"]}, "sheet laods: unknown table.*'loads'"),
        ({"nodes": None}, "sheet nodes: is missing"),
        ({"settings": None, "setting": SHEETS["settings"]}, "no sheet named settings. Rename 'setting'"),
        ({"settings": [*SHEETS["settings"], ["Load factor", 2]]}, "row 5: 'Load factor' is given twice"),
        ({"settings": [*SHEETS["settings"], ["cost_exponant", 2]]}, "Did you mean 'cost_exponent'"),
        ({"settings": [*SHEETS["settings"], [None, 2]]}, "row 5: '2' has no name"),
        ({"settings": [["format", 2], ["kind", "shell"]]}, "format 2"),
    ],
)
def test_a_fault_names_its_sheet_row_and_column(tmp_path, sheets, words):
    assert re.match(f"frame.xlsx.*{words}", fault_of(write_book(tmp_path / "frame.xlsx", **sheets)))


def test_a_broken_workbook_is_refused(tmp_path):
    path = write_book(tmp_path / "frame.xlsx")
    path.write_bytes(path.read_bytes()[:2000])
    assert "is damaged" in fault_of(path)
    assert "Save it as .xlsx" in fault_of(path.rename(tmp_path / "frame.xls"))


def test_a_formula_stored_as_zero_without_being_calculated_is_refused():
    book = Path(__file__).parent / "faults" / "uncalculated-formula.xlsx"
    assert "sheet loads, row 2, column fx: is a formula with no saved value" in fault_of(book)
