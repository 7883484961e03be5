import itertools
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from builders.studies import cantilevers

from hingeline.data import CaseError, load_case
from hingeline.runners import solve, sweep
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.studies import latin_hypercube
from hingeline.runners.sweeping import plan
from hingeline.runners.sweeping.points import evenly
from hingeline.search import job


def test_a_grid_of_a_parameter_and_a_cell_has_the_closed_form_at_every_point():
    table = sweep(cantilevers(), {"load_factor": [1, 1.5], "nodes.tip1.x": np.array([1, 2, 4])})
    assert list(table.columns[:6]) == [
        "load_factor",
        "nodes.tip1.x",
        "status",
        "objective",
        "verified",
        "arm",
    ]
    grid = list(itertools.product([1, 1.5], [1, 2, 4]))
    assert list(zip(table["load_factor"], table["nodes.tip1.x"], strict=True)) == grid
    assert list(table["arm"]) == pytest.approx([factor * length for factor, length in grid])
    assert list(table["objective"]) == pytest.approx([factor * length**2 for factor, length in grid])
    assert table["verified"].all()


def test_each_row_is_exactly_a_cold_solve_in_any_order(monkeypatch):
    monkeypatch.setattr("hingeline.search.frame.routes.SCIP_SECONDS", 600)
    case = load_case("portal")
    scenarios = pd.DataFrame(
        {"load_factor": [1, 3, 0.2, 2, 2, 1e4, 1], "cost_exponent": [1, 1, 1, 0.5, 0.5, 1, 1]}
    )
    for points in (scenarios, scenarios[::-1]):
        for row in sweep(case, points).itertuples():
            fresh = load_case("portal")  # A changed case shares what was derived from the first.
            cold = solve(fresh.with_parameters(load_factor=row.load_factor, cost_exponent=row.cost_exponent))
            assert (row.status, row.objective) == (cold.status, cold.objective)
            assert set(row.binding.split("; ")) - {""} == set(map(kind_of(case).limit_name, cold.binding))
            assert {"beam": row.beam, "column": row.column} == cold.sizes


def test_the_model_is_built_once_where_only_numbers_change(monkeypatch):
    built, build = [], job.assemble
    monkeypatch.setattr(job, "assemble", lambda *given: built.append(given) or build(*given))
    assert list(sweep(cantilevers(), {"load_factor": [1, 2, 3]})["arm"]) == pytest.approx([2, 4, 6])
    assert len(built) == 1


def test_a_hinge_that_slides_along_its_member_is_one_binding_constraint():
    """A propped cantilever under a uniform load hinges at its root and at 0.586 of its length."""
    propped = cantilevers().with_tables(loads=None, member_loads=[{"case": "dead", "member": "m1", "qy": -1}])
    table = sweep(propped.with_settings({"supports.tip1.fixed": "y"}), {"nodes.tip1.x": [2, 3, 7]})
    assert list(table["arm"]) == pytest.approx([x**2 / (6 + 4 * 2**0.5) for x in (2, 3, 7)], rel=1e-4)
    assert set(table["binding"]) == {"strength[dead,m1,span,sagging]; strength[dead,m1,start,hogging]"}


def test_solver_and_formulation_are_keys():
    table = sweep(cantilevers(), {"formulation": "static", "Solver": ["HiGHS", "scip", "nonsense"]})
    assert list(table["solver"]) == ["highs", "scip", "nonsense"]
    assert list(table["objective"][:2]) == pytest.approx([4, 4])
    assert table["status"][2] == "failed"
    assert "nonsense" in table["message"][2]


def test_a_bad_or_infeasible_point_costs_its_row_alone():
    table = sweep(cantilevers(most=5), {"load_factor": [1, -1, "much", float("inf"), 3, 2]})
    assert list(table["status"]) == ["optimal", "failed", "failed", "failed", "infeasible", "optimal"]
    assert list(table["verified"]) == [True, False, False, False, False, True]
    assert "positive" in table["message"][1]
    assert table["objective"][1:5].isna().all()
    assert table["arm"][5] == pytest.approx(4)


def test_an_error_in_a_solver_costs_its_row_alone(monkeypatch):
    run_job = plan.run_job
    monkeypatch.setattr(
        plan, "run_job", lambda j, r: run_job(j, r) if j.case.parameters["load_factor"] != 2 else 1 / 0
    )
    table = sweep(cantilevers(), {"load_factor": [1, 2, 3]})
    assert list(table["status"]) == ["optimal", "failed", "optimal"]
    assert "ZeroDivisionError" in table["message"][1]


def test_a_time_out_is_a_row():
    table = sweep("three-storey", {"load_factor": [1, 2]}, time_limit=1e-9)
    assert table["timed_out"].all()
    assert "optimal" not in set(table["status"])


@pytest.mark.parametrize(
    ("vary", "arguments", "words"),
    [
        ({"load_facter": [1]}, {}, "load_factor"),
        ({"solvr": ["highs"]}, {}, "solver"),
        ({"node.tip1.x": [1]}, {}, "nodes"),
        ({"nodes.tipp1.x": [1]}, {}, "tip1"),
        ({"groups.arm.mx": [1]}, {}, "max"),
        ({"load_factor": [1], "Load_Factor": [2]}, {}, "twice"),
        ({"load_factor": []}, {}, "no values"),
        ({}, {}, "nothing to vary"),
        ([1, 2], {}, "dict of keys"),
        ({"load_factor": range(1, 10**12)}, {}, "1,000,000"),
        ({"load_factor": range(1, 2000), "nodes.tip1.x": range(1, 2000)}, {}, "1,000,000"),
        ({"load_factor": [1]}, {"jobs": 0}, "jobs"),
        ({"load_factor": [1]}, {"jobs": 2, "scheduler": "unused"}, "not both"),
        ({"load_factor": [1]}, {"time_limit": -1}, "time_limit"),
        ({"load_factor": [1]}, {"formulation": "statik"}, "static"),
        ({"solver": ["highs"]}, {"solver": "scip"}, "both fixed and varied"),
    ],
)
def test_a_fault_of_the_whole_sweep_is_refused_before_any_work(vary, arguments, words, tmp_path):
    with pytest.raises(CaseError, match=words):
        sweep(cantilevers(), vary, out=tmp_path / "out", **arguments)
    assert not (tmp_path / "out").exists()


def test_names_that_are_taken_get_a_prefix():
    table = sweep(cantilevers("status", "design.status", "load_factor", "binding"), {"load_factor": [3]})
    assert table.columns.is_unique
    assert (table["status"][0], table["load_factor"][0]) == ("optimal", 3)
    sizes = table.loc[0, ["design.design.status", "design.status", "design.load_factor", "design.binding"]]
    assert list(sizes) == pytest.approx([6, 12, 18, 24])


def test_an_empty_cell_of_a_scenario_leaves_the_case_as_it_is(tmp_path):
    case = cantilevers().with_parameters(load_factor=5)
    file = tmp_path / "scenarios.csv"
    file.write_text("Scenario;load_factor;nodes.tip1.x\n01;1,5;\nlong;;3\n", encoding="utf-16")
    rows = [{"scenario": "01", "load_factor": 1.5}, {"scenario": "long", "nodes.tip1.x": 3}]
    for scenarios in (file, rows, pd.DataFrame(rows).set_index("scenario")):
        table = sweep(case, scenarios)
        assert table.iloc[:, :3].to_numpy().tolist() == [["01", 1.5, 2], ["long", 5, 3]]
        assert list(table["arm"]) == pytest.approx([3, 15])


def test_an_empty_scenario_is_the_case_as_it_is():
    for scenarios in ([{}, {"load_factor": 2}], pd.DataFrame({"load_factor": [None, 2]}).rename_axis("run")):
        assert list(sweep(cantilevers(), scenarios)["arm"]) == pytest.approx([2, 4])


def test_a_latin_hypercube_uses_each_part_of_each_range_once():
    ranges = {"load_factor": (1, 3), "nodes.tip1.x": (10, 20)}
    samples = latin_hypercube(ranges, 8, seed=4)
    for key, (low, high) in ranges.items():
        assert sorted((8 * (samples[key] - low) / (high - low)).astype(int)) == list(range(8))
    assert list(samples["load_factor"].rank()) != list(samples["nodes.tip1.x"].rank())
    assert samples.equals(latin_hypercube(ranges, 8, seed=4))
    assert not samples.equals(latin_hypercube(ranges, 8, seed=5))
    assert list(sweep(cantilevers(), samples)["arm"]) == pytest.approx(list(samples.prod(axis=1)))


def test_even_steps_are_the_decimals_one_would_type():
    assert evenly(-0.3, 0.3, 7) == [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]
    assert evenly(2, 5, 1) == [2]


def test_a_plain_sweep_loads_neither_dask_nor_matplotlib():
    script = (
        "import sys; from hingeline.runners import studies, sweep; sweep('portal', {'load_factor': [1]});"
        "assert not {'dask', 'distributed', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-P", "-c", script], check=True)
