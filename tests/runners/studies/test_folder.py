import json
import shutil
import tracemalloc
from pathlib import Path

import pandas as pd
import pytest
from builders.studies import cantilevers, hingeline, stored_indices

from hingeline.data import CaseError, save_case
from hingeline.runners import sweep
from hingeline.runners.studies import load_sweep
from hingeline.runners.sweeping import plan

GRID = {"load_factor": [1, 2, 3, 4]}
FORMAT_1 = Path(__file__).parent / "format-1"
pytestmark = pytest.mark.usefixtures("no_drawing")


@pytest.fixture
def solved(monkeypatch):
    """The load factors that are solved from here on."""
    factors, run_job = [], plan.run_job
    monkeypatch.setattr(
        plan,
        "run_job",
        lambda job, asked: factors.append(job.case.parameters["load_factor"]) or run_job(job, asked),
    )
    return factors


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_stored_sweep_loads_back_and_is_not_solved_again(tmp_path, solved):
    table = sweep(cantilevers("NA", "01", most=13), GRID, out=tmp_path)
    pd.testing.assert_frame_equal(table, sweep(cantilevers("NA", "01", most=13), GRID))
    pd.testing.assert_frame_equal(table, load_sweep(tmp_path))
    written = pd.read_csv(tmp_path / "sweep.csv")
    assert list(written.columns) == list(table.columns)
    assert list(written["01"]) == pytest.approx([4, 8, 12, float("nan")], nan_ok=True)
    solved.clear()
    again = sweep(cantilevers("NA", "01", most=13), {"load_factor": ["1.0", 2.0, 3, "8/2"]}, out=tmp_path)
    pd.testing.assert_frame_equal(table, again)
    assert not solved


@pytest.mark.parametrize("cut", [1, 30])
def test_a_torn_last_record_and_a_damaged_one_are_solved_again(tmp_path, solved, cut):
    sweep(cantilevers(), GRID, out=tmp_path)
    whole, journal = (tmp_path / "sweep.csv").read_bytes(), tmp_path / "points.jsonl"
    lines = journal.read_bytes().splitlines(keepends=True)
    journal.write_bytes(b"".join([lines[2], b"\0\xff\0\n", lines[0], lines[3][:-cut]]))
    assert list(load_sweep(tmp_path)["load_factor"]) == [1, 3]
    solved.clear()
    sweep(cantilevers(), GRID, out=tmp_path)
    assert solved == [2, 4]
    assert (tmp_path / "sweep.csv").read_bytes() == whole
    assert len(load_sweep(tmp_path)) == 4


@pytest.mark.parametrize(
    ("changes", "grid", "arguments", "words"),
    [
        ({"nodes.tip1.x": 3}, GRID, {}, "another case"),
        ({"cost_exponent": 0.5}, GRID, {}, "another case"),
        ({}, {"load_factor": [1, 2, 3, 5]}, {}, "another grid"),
        ({}, {"nodes.tip1.x": [1, 2, 3, 4]}, {}, "another grid"),
        ({}, GRID, {"solver": "scip"}, "other settings"),
    ],
)
def test_the_folder_of_another_sweep_is_refused_and_left_alone(tmp_path, changes, grid, arguments, words):
    sweep(cantilevers(), GRID, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(CaseError, match=words):
        sweep(cantilevers().with_settings(changes), grid, out=tmp_path, **arguments)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("text", "words"), [('{"format": 2}', "format 2"), ("[", "damaged"), ("[]", "damaged")]
)
def test_a_newer_or_damaged_folder_is_refused(tmp_path, text, words):
    (tmp_path / "sweep.json").write_text(text)
    for use in (lambda: load_sweep(tmp_path), lambda: sweep(cantilevers(), GRID, out=tmp_path)):
        with pytest.raises(CaseError, match=words):
            use()


def test_output_never_overwrites_input(tmp_path):
    for folder in ("own", "outer/case"):
        save_case(cantilevers(), tmp_path / folder)
    (tmp_path / "sweep.csv").write_text("load_factor\n1\n2\n")
    sweep(cantilevers(), GRID, out=tmp_path / "done")
    before = contents(tmp_path)
    for arguments in (
        ("sweep", tmp_path / "own", "--vary", "load_factor=1,2", "--out", tmp_path / "own"),
        ("sweep", tmp_path / "outer/case", "--vary", "load_factor=1,2", "--out", tmp_path / "outer"),
        ("sweep", tmp_path / "own", "--scenarios", tmp_path / "sweep.csv", "--out", tmp_path),
        ("compare", tmp_path / "own", "--out", tmp_path / "own"),
        ("compare", tmp_path / "own", "--out", tmp_path / "sweep.csv"),
    ):
        assert hingeline(*arguments).status == 2
    assert contents(tmp_path) == before


def test_a_sweep_with_no_usable_point_is_bad_input_and_frees_the_folder(tmp_path):
    with pytest.raises(CaseError, match="positive"):
        sweep(cantilevers(), {"load_factor": [-1, -2]}, out=tmp_path)
    assert sweep(cantilevers(), GRID, out=tmp_path)["verified"].all()


def test_a_half_done_folder_of_format_1_is_read_and_resumed(tmp_path, solved):
    folder = shutil.copytree(FORMAT_1, tmp_path / "sweep")
    assert list(load_sweep(folder)["load_factor"]) == [1, 3]
    table = sweep(cantilevers(most=5), GRID, out=folder)
    assert solved == [2, 4]
    assert list(table["status"]) == ["optimal", "optimal", "infeasible", "infeasible"]
    assert list(table["arm"][:2]) == pytest.approx([2, 4])
    assert sorted(stored_indices(folder)) == [0, 1, 2, 3]
    pd.testing.assert_frame_equal(load_sweep(folder), table)


def test_the_stored_tables_know_the_case_when_its_fingerprint_has_changed(tmp_path, solved):
    sweep(cantilevers(), GRID, out=tmp_path)
    manifest = tmp_path / "sweep.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"case": "of an older version"}))
    assert len(sweep(cantilevers(), GRID, out=tmp_path)) == len(solved) == 4


def test_the_command_keeps_no_rows_in_memory(tmp_path, monkeypatch):
    record = {"status": "optimal", "verified": True, "objective": 1.0, "design": {"arm": 1.0}}
    monkeypatch.setattr(plan.Runner, "solve", lambda *_: record | {"message": "-" * 50_000})
    hingeline("sweep", "portal", "--vary", "load_factor=1,2")
    tracemalloc.start()
    try:
        ran = hingeline("sweep", "portal", "--vary", "load_factor=1:2:200", "--out", tmp_path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert ran.status == 0
    assert peak < (tmp_path / "sweep.csv").stat().st_size / 5
