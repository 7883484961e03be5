"""Our solvers in plain Pyomo, and our incomplete models in other hands."""

import pickle
import subprocess
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
from builders.problems import disc, hs71, market_split, workshop
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pytest import approx

import hingeline.solvers.pyomo  # noqa: F401
from hingeline.models.generated import IncompleteModelWarning, on_demand
from hingeline.solvers import SolverError, get_solver, solve_whole

Ended = pyo.TerminationCondition
pytestmark = pytest.mark.filterwarnings("error::hingeline.models.generated.IncompleteModelWarning")


@pytest.mark.parametrize("load", [True, False])
@pytest.mark.parametrize("name", ["highs", "scip", "ipopt", "slp", "sumt"])
def test_results_and_duals(name, load):
    m = workshop()
    m.dual, m.rc, m.ipopt_zU_out = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(3))
    results = pyo.SolverFactory(f"hingeline.{name}").solve(m, load_solutions=load)
    pyo.assert_optimal_termination(results)
    proven = name in ("highs", "scip")
    assert results.solver.termination_condition == (Ended.optimal if proven else Ended.locallyOptimal)
    assert results.problem.lower_bound == approx(18, rel=1e-5)
    assert results.problem.upper_bound == (approx(18) if proven else float("inf"))
    if not load:
        assert (m.x.value, len(m.dual)) == (None, 0)
        m.solutions.load_from(results)
    found = m.x.value, m.y.value, m.dual[m.hours], m.dual[m.stock], m.rc[m.x], m.ipopt_zU_out[m.x]
    assert found == approx((3, 1, 2, 0, 1, 1), rel=1e-4)


def test_options_limits_and_endings():
    ipopt, highs = pyo.SolverFactory("hingeline.ipopt"), pyo.SolverFactory("hingeline.highs")
    assert ipopt.available()
    assert ipopt.version() >= (3, 7)
    ipopt.options["max_iter"] = 1
    assert ipopt.solve(hs71()).solver.termination_condition == Ended.maxIterations
    assert pyo.check_optimal_termination(ipopt.solve(hs71(), options={"max_iter": 99}))
    assert pyo.check_optimal_termination(ipopt.solve(hs71(), options_string="max_iter=99"))
    assert highs.solve(market_split(), timelimit=0.05).solver.termination_condition == Ended.maxTimeLimit
    m = workshop()
    m.order = pyo.Constraint(expr=m.y >= 99)
    assert highs.solve(m).solver.termination_condition == Ended.infeasible
    with pytest.raises(SolverError, match="timelimt"):
        highs.solve(m, timelimt=3)


@pytest.mark.parametrize("name", ["highs", "ipopt", "scip", "slp"])
def test_the_log_goes_to_standard_output_or_a_file(name, capfd, tmp_path):
    solver = pyo.SolverFactory(f"hingeline.{name}")
    solver.solve(workshop(), logfile=str(tmp_path / "log"))
    assert capfd.readouterr() == ("", "")
    assert (tmp_path / "log").read_text()
    solver.solve(workshop(), tee=True)
    printed = capfd.readouterr()
    assert printed.out
    assert not printed.err


def test_our_own_ways_generate_the_rows_in_silence(caplog):
    outer = pyo.ConcreteModel()
    outer.part = disc()
    pyo.SolverFactory("hingeline.highs").solve(outer)
    assert outer.part.reach() == approx(5, rel=1e-4)
    for name in ("ipopt", "appsi_highs"):
        assert get_solver(name).solve(disc()).objective == approx(5, rel=1e-4)
    outcome = solve_whole(get_solver("scip"), disc())
    assert [step.objective for step in outcome.progress if step.objective] == [outcome.objective]
    assert outcome.progress[0].bound == approx(7)
    assert not caplog.records


def test_a_local_solvers_account_covers_every_round():
    outcome = solve_whole(get_solver("slp"), disc(), starts=[{}])
    assert outcome.history["objective"].iloc[[0, -1]].tolist() == approx([0, 5], rel=1e-4)
    assert outcome.start_objectives == [outcome.objective] * 2


def test_rows_that_hold_only_locally_prove_nothing():
    m = workshop()
    on_demand(m, "guesses", lambda m: [m.x <= 1] if m.x.value > 2 else [], valid=False)
    outcome = solve_whole(get_solver("highs"), m)
    assert (outcome.status, outcome.objective, outcome.bound) == ("feasible", approx(16), approx(18))
    assert solve_whole(get_solver("highs"), m).bound is None


@pytest.mark.parametrize("name", ["glpk", "cbc", "appsi_highs", "scip_direct", "new highs"])
def test_a_foreign_solver_warns_once_and_solves(name, need):
    solver = NewFactory("highs") if name == "new highs" else pyo.SolverFactory(name)
    need(solver.available() if name == "new highs" else solver.available(False), name)
    m = disc()
    with pytest.warns(IncompleteModelWarning, match="hingeline.highs") as caught:
        solver.solve(m)
    assert [w.filename for w in caught if w.category is IncompleteModelWarning] == [__file__]
    assert m.reach() == approx(7)


@pytest.mark.parametrize("ending", ["lp", "mps", "nl", "gms"])
def test_a_foreign_writer_warns_of_a_copy_too(ending, tmp_path):
    m, path = pickle.loads(pickle.dumps(disc())).clone(), str(tmp_path / f"model.{ending}")
    m.pprint()
    with pytest.warns(IncompleteModelWarning, match="export"):
        m.write(path)
    m.incomplete.deactivate()
    m.write(path)


def test_the_warning_is_seen_where_the_interface_swallows_standard_error():
    script = """
from builders.problems import disc, pyo
for name in ("appsi_highs", "highs"):
    pyo.SolverFactory(name).solve(disc())
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[1]
    )
    assert (done.stdout + done.stderr).count("This model is incomplete") >= 2
