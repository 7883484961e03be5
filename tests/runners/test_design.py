"""`solve`, `check` and `export`, as the command line promises them."""

import json

import highspy
import pytest
from builders.studies import hingeline

ONE_OF_EACH_KIND = ["portal-matrix", "portal", "three-bar", "rc-singly", "girder", "portal-on-piles"]
SOLVE_KEYS = {"status", "objective", "bound", "design", "verified", "max_utilisation", "quantities"}
SOLVE_KEYS |= {"seconds", "format", "formulation", "solver", "versions"}


def document(run):
    return json.loads(run.out, parse_constant=pytest.fail)


def design_file(folder, design):
    path = folder / "design.csv"
    path.write_text("name,value\n" + "".join(f"{name},{size!r}\n" for name, size in design.items()))
    return path


@pytest.mark.parametrize("case", ONE_OF_EACH_KIND)
def test_check_accepts_what_solve_finds(case, tmp_path):
    run = hingeline("solve", case, "--json")
    solved = document(run)
    assert (run.status, solved["verified"]) == (0, True)
    assert solved.keys() >= SOLVE_KEYS
    assert solved["seconds"].keys() == {"build", "solve", "check"}
    run = hingeline("check", case, "--design", design_file(tmp_path, solved["design"]), "--json")
    assert run.status == 0
    assert document(run)["objective"] == pytest.approx(solved["objective"])


def test_an_unsafe_design_exits_with_1(tmp_path):
    run = hingeline(
        "check", "portal", "--design", design_file(tmp_path, {"beam": 100, "column": 100}), "--json"
    )
    assert (run.status, document(run)["verified"]) == (1, False)
    assert document(run)["collapse_factor"] == pytest.approx(6 / 7)


def test_no_design_exits_with_1():
    run = hingeline("solve", "portal", "--set", "groups.beam.max=60", "--json")
    assert (run.status, document(run)["status"], document(run)["objective"]) == (1, "infeasible", None)


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["portl"], "portal"),
        (["portal", "--set", "load_facter=2"], "load_factor"),
        (["portal", "--solver", "nonesuch"], "highs"),
        (["portal", "--formulation", "statc"], "static"),
        (["portal", "--option", "presolv=off"], "presolve"),
        (["portal", "--set", "cost_exponent=0.5", "--solver", "highs"], "piecewise"),
    ],
)
def test_bad_input_exits_with_2_and_a_remedy(arguments, remedy):
    run = hingeline("solve", *arguments)
    assert (run.status, run.out) == (2, "")
    assert remedy in run.err


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("formulation", "exponent", "least"),
    [("static", 1, 14702.193), ("mechanism", 1, 14702.193), ("piecewise", 0.485, 928.0845)],
)
def test_an_exported_model_has_the_true_optimum(formulation, exponent, least, suffix, tmp_path):
    path = tmp_path / f"model.{suffix}"
    choices = ["--formulation", formulation, "--set", f"cost_exponent={exponent}"]
    assert hingeline("export", "three-storey", "-o", path, *choices).status == 0
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "portal", "--bogus"], "--bogus"),
        (["check", "portal"], "--design"),
        (["solve", "portal", "--set", "cost_exponent=500"], "too large"),
        (["solve", "portal", "--set", "load_factor=1e308"], "too large"),
        (["export", "portal", "-o", "model.txt"], "from the file's name"),
    ],
)
def test_any_bad_input_is_one_json_document(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = hingeline(*arguments, "--json")
    assert run.status == 2
    assert cause in document(run)["error"]
