"""Bad input, the command line, export and drawings."""

import json

import highspy
import pytest
from builders.truss import bracket, random_truss
from pytest import approx
from typer.testing import CliRunner

from hingeline.data import CaseError
from hingeline.runners import check, export, solve
from hingeline.runners.cli import app
from hingeline.solvers import SolverError


@pytest.mark.parametrize(
    ("tables", "parameters", "message"),
    [
        ({}, {"collapse_factor": 2}, "needs a yield_stress"),
        ({}, {"compression_limit": -12}, "compression_limit.*positive"),
        ({}, {"min_area": 2, "max_area": 1}, "least area, 2, is above the greatest, 1"),
        ({"groups": [{"group": "A-C", "min": 2}]}, {"max_area": 1}, "groups.*min.*above the greatest"),
        ({"catalogue": [{"section": "a", "area": 1}]}, {"min_area": 2}, "catalogue has no area from 2"),
        ({"displacement_limits": [{"node": "C", "direction": "z", "limit": 1}]}, {}, "truss is plane"),
        ({"displacement_limits": [{"node": "Q", "direction": "x", "limit": 1}]}, {}, "node.*'Q'"),
    ],
)
def test_bad_input_is_named(tables, parameters, message):
    with pytest.raises(CaseError, match=message):
        bracket(tables, **parameters)


def test_a_load_out_of_the_plane_is_refused():
    with pytest.raises(CaseError, match=r"loads.*fz.*truss is plane"):
        bracket().with_tables(loads=[{"case": "1", "node": "C", "fz": 1}])


def test_a_case_with_no_limit_is_refused():
    with pytest.raises(CaseError, match="no limit is given"):
        solve(bracket())


def test_a_linear_solver_names_those_that_fit():
    with pytest.raises(SolverError, match=r"nonlinear in equilibrium.*ipopt"):
        solve("three-bar", solver="highs")


def test_loads_add_up_and_one_on_a_support_is_noted():
    loads = [{"case": "1", "node": node, "fy": -15} for node in "CCA"]
    result = solve(bracket(tension_limit=10, compression_limit=10).with_tables(loads=loads))
    assert list(result.design) == approx([4, 5])
    assert "straight into the support, at: A" in result.notes[0]


def test_a_parameter_that_the_tables_override_everywhere_gets_a_warning():
    groups = [{"group": group, "tension_limit": 20} for group in ("A-C", "B-C")]
    singles = [{"node": "C", "direction": axis, "limit": 1} for axis in "xy"]
    tables = {"groups": groups, "displacement_limits": singles}
    case = bracket(tables, displacement_limit=0.5, tension_limit=9, inertia_factor=1)
    warnings = check(case, {"A-C": 9, "B-C": 9}).warnings
    assert [warning.split()[1] for warning in warnings] == ["tension_limit", "displacement_limit"]


def test_the_range_command(tmp_path):
    run = CliRunner().invoke(
        app, ["range", "three-bar", "--json", "--points", "2", "--starts", "1", "--out", str(tmp_path)]
    )
    found = json.loads(run.stdout)
    assert (run.exit_code, found["lower"], found["upper"]) == (0, approx(1.831495), approx(34 / 15))
    written = {"range.json", "curve.csv", "regimes.csv", "sizes.png", "duals.png", "regimes.png"}
    assert written <= {path.name for path in tmp_path.iterdir()}
    run = CliRunner().invoke(app, ["range", "three-bar", "--set", "max_area=0.1"])
    assert (run.exit_code, "no design" in run.stdout) == (1, True)


def test_an_exported_model_has_the_same_optimum(tmp_path):
    catalogue = {"catalogue": [{"section": str(area), "area": area} for area in (2, 3, 4, 5)]}
    plastic, discrete = bracket(yield_stress=30, collapse_factor=3), bracket(catalogue, tension_limit=14)
    for case, weight in ((plastic, 4 * 4 + 5 * 5), (discrete, 4 * 2 + 5 * 4)):
        export(case, tmp_path / "truss.lp")
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(tmp_path / "truss.lp"))
        highs.run()
        assert highs.getObjectiveValue() == approx(weight)


def test_the_drawing_shows_areas_as_widths_and_utilisation_as_colour():
    axes = check(bracket(tension_limit=20, compression_limit=20), {"A-C": 4, "B-C": 2}).plot().axes[0]
    (bars,) = (lines for lines in axes.collections if lines.get_array() is not None)
    assert list(bars.get_array()) == approx([0.5, 1.25])
    assert bars.get_linewidths()[0] > bars.get_linewidths()[1]
    assert [text.get_text() for text in axes.texts][:2] == ["4", "2"]


def test_a_space_truss_has_a_panel_of_forces_for_each_load_case():
    result = solve(random_truss(0, 3, load_cases=3, yield_stress=30, collapse_factor=2))
    titles = [axes.get_title() for axes in result.plot("forces").axes[:3]]
    assert titles == [f"load case case{number}" for number in range(3)]
