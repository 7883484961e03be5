import json
import math
import shutil
from pathlib import Path

import pandas as pd
import pytest
from builders.reports import contents
from builders.studies import cantilevers, hingeline

from hingeline.data import CaseError, save_case
from hingeline.reports.storing import saving
from hingeline.reports.storing.tables import file_names
from hingeline.runners import Check, Result, check, load_result, solve

FORMAT_1 = Path(__file__).parent / "format-1"
pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.mark.parametrize("name", ["portal", "two-bay", "three-bar", "girder", "rc-singly"])
def test_a_result_loads_back(tmp_path, name):
    result = solve(name)
    result.save(tmp_path)
    loaded = load_result(tmp_path)
    assert (type(loaded), loaded.case, loaded.to_dict()) == (Result, result.case, result.to_dict())
    assert (list(loaded.tables), loaded.shadow_prices) == (list(result.tables), result.shadow_prices)
    for title, table in result.tables.items():
        pd.testing.assert_frame_equal(loaded.tables[title], table, check_dtype=False, check_exact=True)


def test_a_check_loads_back_with_its_names_and_its_infinity(tmp_path):
    check(cantilevers("01", "NA", "=1"), {"01": 0, "NA": 4, "=1": 6}).save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["max_utilisation"] is None
    loaded = load_result(tmp_path / "result.json")
    assert (type(loaded), loaded.max_utilisation, loaded.verified) == (Check, math.inf, False)
    assert list(loaded.tables["groups"]["group"]) == ["01", "NA", "=1"]


def test_a_stored_result_of_format_1_is_read(monkeypatch):
    monkeypatch.undo()
    loaded = load_result(FORMAT_1)
    assert (loaded.status, loaded.objective, loaded.sizes) == ("optimal", 12, {"01": 2, "NA": 4})
    assert (loaded.case, loaded.success, loaded.collapse_factor) == (cantilevers("01", "NA"), True, 1)
    assert list(loaded.tables["binding"]["shadow_price"]) == [-2, -2]
    assert loaded.to_dict()["versions"]["pyomo"] == "6.11.0"
    assert loaded.plot().axes


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("result.json", '{"format": 2}', "result.json: is of format 2"),
        ("result.json", '{"format": 1}', "result.json: is damaged"),
        ("contents.json", "{", "contents.json: is damaged"),
        ("groups.csv", "group\n01,2\n", "groups.csv: is damaged"),
    ],
)
def test_a_newer_or_damaged_result_is_refused(tmp_path, file, text, words):
    folder = shutil.copytree(FORMAT_1, tmp_path / "result")
    (folder / file).write_text(text)
    with pytest.raises(CaseError, match=words):
        load_result(folder)


def test_a_second_run_replaces_its_own_files_and_no_others(tmp_path):
    (tmp_path / "diary.txt").write_text("mine")
    solve(cantilevers()).save(tmp_path)
    solve(cantilevers(most=1)).save(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        *("diary.txt", "case", "contents.json", "report.html", "result.json")
    }
    assert load_result(tmp_path).status == "infeasible"


def test_output_never_overwrites_input_or_edits_and_says_so_before_solving(tmp_path, monkeypatch):
    for folder in ("own", "other", "outer/case"):
        save_case(cantilevers(), tmp_path / folder)
    solve(cantilevers()).save(tmp_path / "edited")
    for folder in ("edited", "."):
        (tmp_path / folder / "design.csv").write_text("name,value\narm,3\n")
    before = contents(tmp_path)
    monkeypatch.setattr("hingeline.runners.solving.run_job", lambda _: pytest.fail("it solved"))
    for case, out, words in [
        ("own", "own", "never overwrites input"),
        ("own", "other", "holds a case"),
        ("outer/case", "outer", "never overwrites input"),
        ("own", "edited", "design.csv, changed since written"),
        ("own", ".", "already holds design.csv"),
        ("own", "design.csv/below", "is a file"),
    ]:
        ran = hingeline("solve", tmp_path / case, "--out", tmp_path / out)
        assert (ran.status, words in ran.err) == (2, True)
    assert contents(tmp_path) == before


def test_a_save_that_fails_leaves_the_earlier_result_whole(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    solve(cantilevers()).save(tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(saving, "write_page", full)
    with pytest.raises(OSError, match="No space"):
        solve(cantilevers("a", "b")).save(tmp_path)
    assert contents(tmp_path) == before


def test_names_become_distinct_files_within_the_folder():
    files = file_names(["../up", "Wind", "wind", "design", "?"], ".csv", ["design.csv"])
    assert list(files.values()) == ["up.csv", "Wind.csv", "wind_2.csv", "design_2.csv", "unnamed.csv"]
