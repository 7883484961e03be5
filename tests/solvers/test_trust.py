"""No option makes a solver claim what is not so, and HiGHS is shared with others."""

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from builders.problems import hs71, market_split, ten_bar, workshop
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

from hingeline.analysis.highs import GuestHighs
from hingeline.solvers import SolverError, get_solver


def covering(whole):
    """A seeded covering problem, and its optimum by SciPy."""
    random = np.random.default_rng(3)
    cost, matrix = random.uniform(1, 2, 7), random.uniform(0, 1, (4, 7))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(7), bounds=(0, 9), domain=pyo.Integers if whole else pyo.Reals)
    m.cover = pyo.Constraint(range(4), rule=lambda m, i: sum(matrix[i, j] * m.x[j] for j in m.x) >= 4)
    m.cost = pyo.Objective(expr=sum(cost[j] * m.x[j] for j in m.x))
    rows, exact = LinearConstraint(matrix, 4), {"mip_rel_gap": 0}
    return m, milp(cost, constraints=rows, integrality=whole, bounds=Bounds(0, 9), options=exact).fun


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        *[
            (name, options)
            for name in ("highs", "appsi_highs")
            for options in (
                {"dual_feasibility_tolerance": 0.3, "simplex_strategy": 4},
                {"primal_feasibility_tolerance": 0.5, "mip_feasibility_tolerance": 0.4},
                {"objective_bound": 0.1},
                {"mip_abs_gap": 100},
            )
        ],
        ("highs", {"solve_relaxation": True}),
        ("highs", {"small_matrix_value": 0.9}),
        ("highs", {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 0.5}),
        ("scip", {"numerics/dualfeastol": 1e-3, "numerics/feastol": 1e-3}),
        ("scip", {"limits/absgap": 100}),
        ("scip", {"numerics/epsilon": 1e-3}),
        ("cbc", {"dualTolerance": 0.5}),
        ("cbc", {"ratioGap": 0.9}),
        ("cbc", {"increment": 5}),
        ("cbc", {"cutoff": 0.1}),
        ("glpk", {"max": ""}),
        ("glpk", {"mipgap": 0.9}),
    ],
)
def test_claims_hold_under_any_option(solver, name, options, whole):
    m, optimum = covering(whole)
    outcome = solver(name, options).solve(m, time_limit=60)
    assert outcome.status != "infeasible"
    assert outcome.bound is None or outcome.bound <= optimum * (1 + 1e-6)
    assert outcome.status != "optimal" or outcome.objective == approx(optimum, rel=1e-4)
    assert not outcome.has_point or min(row.slack() for row in m.cover.values()) > -1e-4


def test_an_lps_duals_prove_it_even_under_a_doubtful_option():
    m, optimum = covering(False)
    outcome = get_solver("highs", {"dual_feasibility_tolerance": 1e-5}).solve(m)
    assert (outcome.status, outcome.bound) == ("optimal", approx(optimum))
    outcome = get_solver("highs", {"dual_feasibility_tolerance": 1e-5}).solve(covering(True)[0])
    assert (outcome.status, outcome.bound) == ("feasible", None)
    assert "dual_feasibility_tolerance" in outcome.message


@pytest.mark.parametrize(
    ("name", "options"),
    [("ipopt", {"tol": 9, "compl_inf_tol": 9, "constr_viol_tol": 1e-7}), ("sumt", {"tol": 0.3})],
)
def test_a_loose_tolerance_does_not_make_a_local_optimum(name, options):
    assert get_solver(name, options).solve(workshop()).status == "feasible"
    assert get_solver("ipopt", {"tol": 1e-3}).solve(hs71()).status == "local"


@pytest.mark.parametrize(
    ("name", "options"), [("cbc", {"ratoi": 1}), ("cbc", {"ratio": "wide"}), ("appsi_highs", {"thread": 2})]
)
def test_others_unknown_options_are_refused(solver, name, options):
    with pytest.raises(SolverError, match=next(iter(options))):
        solver(name, options)


@pytest.mark.parametrize("name", ["ipopt", "cyipopt"])
def test_ipopts_own_time_limit_counts(solver, name):
    outcome = solver(name, {"max_cpu_time": 1e-9}).solve(ten_bar())
    assert outcome.timed_out
    assert outcome.bound_duals.get(pyo.Var()) is None


@pytest.mark.parametrize(("name", "option"), [("highs", "mip_max_nodes"), ("scip", "limits/nodes")])
def test_progress_closes_on_the_optimum(name, option):
    m, optimum = covering(True)
    seconds, best, bounds = np.array(get_solver(name).solve(m).progress, float).T
    assert len(seconds) > 2
    assert (np.diff(seconds) >= 0).all()
    assert (np.nanmin(best), np.nanmax(bounds), best[-1], bounds[-1]) == approx([optimum] * 4, rel=1e-5)
    stopped = get_solver(name, {option: 1}).solve(market_split())
    assert stopped.progress[-1][1:] == (stopped.objective, stopped.bound)


def others_run(threads, make=highspy.Highs, callback=None):
    highs = make()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.setOptionValue("presolve", "off")
    x, y = highs.addIntegral(obj=2), highs.addIntegral(obj=3)
    highs.addConstr(2 * x + 4 * y >= 7)
    if callback:
        highs.cbMipImprovingSolution.subscribe(callback)
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize(
    ("name", "options"), [("highs", {}), ("highs", {"threads": 2}), ("appsi_highs", {}), ("slp", {})]
)
def test_highs_is_shared_in_either_order(name, options):
    for threads in (3, 1):
        assert get_solver(name, options).solve(workshop()).objective == approx(18)
        assert others_run(threads) == approx(6)
        assert others_run(4, GuestHighs) == approx(6)
        assert others_run(threads + 1) == approx(6)
    highspy.Highs.resetGlobalScheduler(True)


def test_highs_runs_inside_anothers_callback():
    found = []

    def callback(_):
        found.append((get_solver("highs").solve(workshop()).objective, others_run(2, GuestHighs)))

    highspy.Highs.resetGlobalScheduler(True)
    assert others_run(1, callback=callback) == approx(6)
    assert found[0] == approx((18, 6))
