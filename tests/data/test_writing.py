import csv
import json
from pathlib import Path

import openpyxl
import pytest
from builders.files import assert_is_the_frame, write_folder
from builders.studies import cantilevers, hingeline
from hypothesis import given
from hypothesis import strategies as st

from hingeline.data import Case, CaseError, bundled_cases, load_case, save_case
from hingeline.data.builders import BUILDERS
from hingeline.data.formats.escaping import restore_cell, safe_cell
from hingeline.data.formats.writing import atomic
from hingeline.data.registry import KINDS

PLUGIN = """
from hingeline.data import register_formulation

def mine(case):
    'My own.'

register_formulation("truss", mine)
"""
ODD = ("=1+1", "-A1", "@sum", "'=quoted", "# 1", "a,b;c", 'say "so"', "01", "1e3", "NA", "柱1", "two\nlines")


@pytest.mark.parametrize("target", ["folder", "book.xlsx"])
@pytest.mark.parametrize("name", bundled_cases())
def test_a_bundled_case_is_saved_without_loss(tmp_path, name, target):
    case = load_case(name)
    save_case(case, tmp_path / target)
    again = load_case(tmp_path / target)
    assert (again, again.title, again.source) == (case, case.title, case.source)


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_a_stored_case_of_format_1_is_read(name):
    assert_is_the_frame(Path(__file__).parent / "format-1" / name)


def test_odd_names_stay_text_in_a_folder_and_in_a_workbook(tmp_path):
    for target in ("folder", "book.xlsx"):
        save_case(cantilevers(*ODD), tmp_path / target)
        assert tuple(load_case(tmp_path / target).groups["group"]) == ODD
    with (tmp_path / "folder" / "groups.csv").open(encoding="utf-8-sig", newline="") as file:
        assert not [row for row in csv.reader(file) if row[0][0] in "=+-@"]
    cells = openpyxl.load_workbook(tmp_path / "book.xlsx")["groups"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in ODD]


@given(st.text("'=+-@# \t1.a", max_size=6))
def test_escaping_undoes(text):
    assert restore_cell(safe_cell(text)) == text
    assert not safe_cell(text).lstrip().startswith(("=", "@"))


@pytest.mark.parametrize("target", ["copy", "copy.xlsx"])
def test_new_writes_a_case_and_never_overwrites_one(tmp_path, target):
    source = write_folder(tmp_path / "frame")
    assert hingeline("new", source, tmp_path / target).status == 0
    for taken in (tmp_path / target, source):
        ran = hingeline("new", "portal", taken)
        assert (ran.status, "already" in ran.err) == (2, True)
        assert_is_the_frame(taken)


def test_list_names_every_case_builder_and_kind_and_what_a_plugin_adds(tmp_path, monkeypatch):
    monkeypatch.setattr("hingeline.data.registry._FORMULATIONS", {})
    (tmp_path / "mine.py").write_text(PLUGIN)
    lists = json.loads(hingeline("list", "--json", "--plugin", tmp_path / "mine.py").out)
    assert [row["case"] for row in lists["cases"]] == bundled_cases()
    assert [row["builder"] for row in lists["builders"]] == list(BUILDERS)
    assert {row["kind"] for row in lists["formulations"]} == set(KINDS)
    assert {"kind": "truss", "formulation": "mine", "what it is": "My own."} in lists["formulations"]
    assert "highs" in hingeline("list").out


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
    with pytest.raises(CaseError, match="is a folder"), atomic(tmp_path):
        pass


def test_a_case_that_cannot_be_written_leaves_nothing(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("hingeline.data.formats.writing.write_text", full)
    ran = hingeline("new", "portal", tmp_path / "copy")
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert "No space left" in ran.err


@pytest.mark.parametrize("target", ["folder", "book.xlsx"])
def test_a_control_character_in_a_title_becomes_a_space(tmp_path, target):
    case = Case("frame", None, {"force": "k\x07N"}, "a\x0bb", "c\ud800d", **cantilevers().tables)
    save_case(case, tmp_path / target)
    again = load_case(tmp_path / target)
    assert (again, again.title, again.source) == (case, "a b", "c d")
