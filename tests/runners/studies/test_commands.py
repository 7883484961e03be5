import csv
import json

import pytest
from builders.studies import cantilevers, hingeline

from hingeline.data import save_case
from hingeline.runners import sweep

HOSTILE = ("=1+1", "<script>alert(1)</script>", r"$\bad{$")


@pytest.fixture
def arm(tmp_path):
    save_case(cantilevers(most=7), tmp_path / "arm")
    return tmp_path / "arm"


def document(ran):
    return json.loads(ran.out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_sweep_prints_one_json_document(arm):
    ran = hingeline("sweep", arm, "--vary", "load_factor=1:2:3", "--vary", "nodes.tip1.x=1/2, 4", "--json")
    found = document(ran)
    assert (ran.status, ran.err) == (0, "")
    assert found["statuses"] == {"optimal": 5, "infeasible": 1}
    assert [row["arm"] for row in found["rows"]] == pytest.approx([0.5, 4, 0.75, 6, 1, None])


def test_samples_and_scenarios_combine_with_a_grid(arm, tmp_path):
    (tmp_path / "rows.csv").write_text("scenario,nodes.tip1.x\nshort,1\nlong,3\n")
    arguments = [
        "--scenarios",
        tmp_path / "rows.csv",
        "--vary",
        "load_factor=1:2",
        "--vary",
        "solver=highs,scip",
    ]
    rows = document(hingeline("sweep", arm, *arguments, "--samples", 3, "--json"))["rows"]
    assert len({(row["scenario"], row["load_factor"], row["solver"]) for row in rows}) == 12
    assert [row["arm"] for row in rows] == pytest.approx([r["load_factor"] * r["nodes.tip1.x"] for r in rows])


@pytest.mark.parametrize(
    "arguments",
    [("sweep", "--vary", "load_factor=4,5"), ("compare", "--solvers", "highs", "--set", "load_factor=4")],
)
def test_no_design_at_all_is_exit_status_1(arm, arguments):
    ran = hingeline(arguments[0], arm, *arguments[1:])
    assert ran.status == 1
    assert "infeasible" in ran.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("sweep", "nothing to vary"),
        ("sweep --vary load_facter=1,2", "load_factor"),
        ("sweep --vary load_factor=1:2", "START:STOP:COUNT"),
        ("sweep --vary load_factor=1:2:0", "positive"),
        ("sweep --vary load_factor=1:two:3", "not a number"),
        ("sweep --vary load_factor=1:2:1e15", "1,000,000"),
        ("sweep --vary load_factor=1,,2", "empty value"),
        ("sweep --vary load_factor=1,2 --samples 3", "LOW:HIGH"),
        ("sweep --vary load_factor=1,2 --set load_factor=3", "both set and varied"),
        ("sweep --vary load_factor=1,2 --option presolv=off", "presolve"),
        ("sweep --scenarios missing.csv", "missing.csv"),
        ("compare --option tol=1", "SOLVER.tol"),
        ("compare --formulations statik", "static"),
    ],
)
def test_bad_input_is_exit_status_2(arguments, words):
    command, *flags = arguments.split()
    ran = hingeline(command, "portal", *flags, "--json")
    assert ran.status == 2
    assert words in document(ran)["error"]


def test_names_stay_text_in_the_table_the_picture_and_the_page(tmp_path):
    save_case(cantilevers(*HOSTILE), tmp_path / "odd")
    ran = hingeline("sweep", tmp_path / "odd", "--vary", "load_factor=1,=2+2,3", "--out", tmp_path / "out")
    assert ran.status == 0
    assert all(name in ran.out for name in HOSTILE)
    with (tmp_path / "out" / "sweep.csv").open(encoding="utf-8-sig") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    page = (tmp_path / "out" / "sweep.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert (tmp_path / "out" / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_compare_prints_json_and_writes_a_table_and_a_page(arm, tmp_path):
    arguments = [
        "--solvers",
        "highs,nonsense",
        "--formulations",
        "static",
        "--out",
        tmp_path / "out",
        "--json",
    ]
    ran = hingeline("compare", arm, *arguments)
    assert ran.status == 0
    assert [row["objective"] for row in document(ran)["rows"]] == pytest.approx([4, None])
    assert {path.name for path in (tmp_path / "out").iterdir()} == {
        "compare.csv",
        "compare.png",
        "compare.html",
    }
    assert "nonsense" in (tmp_path / "out" / "compare.html").read_text(encoding="utf-8")


def test_a_terminal_gets_a_progress_bar_on_standard_error(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    sweep(cantilevers(), {"load_factor": [1, 2]})
    printed = capsys.readouterr()
    assert "2/2" in printed.err
    assert not printed.out
