"""Finding a solver, its options, and what it prints."""

import os
import signal
import subprocess
import sys
import threading

import pyomo.environ as pyo
import pytest
from builders.problems import EVERY, LOCAL, hs71, market_split, ten_bar, workshop

from hingeline.solvers import (
    SolverError,
    fitting_solvers,
    get_solver,
    is_installed,
    model_size,
    registry,
    solver_table,
)


def test_the_table_and_the_solvers_that_fit():
    table = {row["solver"]: row for row in solver_table()}
    assert table["highs"] == {"solver": "highs", "takes": "LP, MILP", "installed": True}
    assert fitting_solvers(workshop()) == [name for name in table if is_installed(name)]
    assert fitting_solvers(market_split()) == ["highs", "scip"]
    m = hs71()
    assert fitting_solvers(m)[:4] == ["ipopt", "scip", "slp", "sumt"]
    m.angle = pyo.Constraint(expr=pyo.atan(m.x[0]) <= 1)
    assert fitting_solvers(m)[:3] == ["ipopt", "slp", "sumt"]
    m.x[1].fix(4)
    m.sphere.deactivate()
    assert model_size(m) == (3, 2)


@pytest.mark.parametrize(
    ("name", "model", "message"),
    [
        ("ipopt", market_split, "integer variables such as take.*can: highs, scip"),
        ("highs", hs71, "nonlinear in product.*can: ipopt, scip"),
        ("glpk", hs71, "nonlinear in product.*can: ipopt, scip"),
    ],
)
def test_a_solver_that_cannot_take_the_model_names_those_that_can(solver, name, model, message):
    with pytest.raises(SolverError, match=message):
        solver(name).solve(model())


@pytest.mark.parametrize("name", ["hihgs", "", "python", "asl:python"])
def test_an_unknown_name(name, capfd):
    assert not is_installed(name)
    with pytest.raises(SolverError, match=r"no solver called.*highs, ipopt, scip"):
        get_solver(name)
    assert capfd.readouterr() == ("", "")


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(
        registry.SOLVERS, "cyipopt", registry.SOLVERS["cyipopt"]._replace(package="absent_package")
    )
    with pytest.raises(SolverError, match=r"pip install cyipopt.*highs, ipopt, scip, slp, sumt\.$"):
        get_solver("cyipopt")


@pytest.mark.parametrize(
    ("name", "option", "given"),
    [
        *[(name, "no_such_option", "1") for name in EVERY],
        *[(name, "max_iter", given) for name in LOCAL for given in ("many", "2.5", -1)],
        ("highs", "mip_rel_gap", "tight"),
        ("highs", "mip_rel_gap", -1),
        ("highs", "presolve", "perhaps"),
        ("scip", "limits/gap", "nan"),
        ("scip", "limits/nodes", -5),
        ("ipopt", "mu_strategy", "bold"),
        ("cyipopt", "mu_strategy", "bold"),
        ("sumt", "update", "newton"),
        ("sumt", "reduction", 1),
    ],
)
def test_a_bad_option_is_refused_by_name(solver, name, option, given, capfd):
    with pytest.raises(SolverError, match=option):
        solver(name, {option: given}).solve(workshop())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("highs", {"presolve": False, "solver": "ipm", "time_limit": "30", "mip_detect_symmetry": "false"}),
        ("scip", {"limits/time": 30, "lp/presolving": "FALSE", "limits/nodes": "1e3"}),
        ("ipopt", {"tol": "1e-8", "max_iter": "100", "mu_init": "1", "mu_strategy": "adaptive"}),
        ("cyipopt", {"tol": "1e-8", "max_iter": 100.0, "mu_init": 1, "expect_infeasible_problem": False}),
        ("slp", {"move_limit": "0.1"}),
    ],
)
def test_options_may_be_text(solver, name, options):
    assert solver(name, options).solve(workshop()).objective == pytest.approx(18)


@pytest.mark.parametrize("name", [*EVERY, "appsi_highs", "scip_direct"])
def test_silent_unless_asked_and_then_on_standard_error(solver, name, capfd):
    assert solver(name).solve(workshop(), time_limit=30).objective == pytest.approx(18, rel=1e-5)
    assert capfd.readouterr() == ("", "")
    solver(name, log=True).solve(workshop())
    printed = capfd.readouterr()
    assert not printed.out
    assert printed.err


def test_a_fresh_process_prints_no_banner_and_highs_loads_little():
    script = """
import sys
from hingeline.solvers import get_solver
assert not {"pyomo", "numpy"} & set(sys.modules)
from pyomo.core import ConcreteModel, Objective, Var
m = ConcreteModel()
m.x = Var(bounds=(1, 2))
m.cost = Objective(expr=m.x)
assert get_solver("highs").solve(m).objective == 1
assert not {"casadi", "pyscipopt", "scipy", "pandas", "pyomo.environ"} & set(sys.modules)
for name in ("scip", "ipopt"):
    assert get_solver(name).solve(m).has_point
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.parametrize("name", ["highs", "scip", *LOCAL])
def test_ctrl_c_is_a_keyboard_interrupt(solver, name):
    chosen, model = solver(name), ten_bar() if name in LOCAL else market_split()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            chosen.solve(model, time_limit=30, starts=[{}] * 10_000)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
