"""The bridge, the local solvers and SCIP, on problems with known optima."""

import math

import pyomo.environ as pyo
import pytest
from builders.problems import LOCAL, NONLINEAR, hs71, sized, ten_bar, two_wells
from pytest import approx

from hingeline.solvers import get_solver

nonlinear_solvers = pytest.mark.parametrize("name", NONLINEAR)
local_solvers = pytest.mark.parametrize("name", LOCAL)


@nonlinear_solvers
@pytest.mark.parametrize(("unit", "declared"), [(1, True), (1e6, True), (1e-6, False)])
def test_hs71_with_its_multipliers(solver, name, unit, declared):
    m = hs71(unit, declared)
    outcome = solver(name).solve(m)
    assert outcome.status == ("optimal" if name == "scip" else "local")
    assert outcome.objective / unit**3 == approx(17.0140173, rel=2e-6)
    design = [x.value / unit for x in m.x.values()]
    assert design == approx([1, 4.7429996, 3.8211500, 1.3794083], rel=1e-6 if "ipopt" in name else 1e-3)
    if name != "scip":
        rates = (
            outcome.duals[m.product] * unit,
            outcome.duals[m.sphere] / unit,
            outcome.bound_duals[m.x[0]] / unit**2,
        )
        assert rates == approx((0.5522937, -0.1614686, 1.0878712), rel=1e-3)
        assert list(outcome.history.columns) == ["iteration", "objective", "violation"]
        assert outcome.history["objective"].iloc[-1] == approx(outcome.objective, abs=0)
        assert outcome.history["violation"].iloc[0] > 1e-2 > 1e-6 > outcome.history["violation"].iloc[-1]


@pytest.mark.parametrize(("name", "options"), [*[(name, {}) for name in LOCAL], ("sumt", {"update": "BFGS"})])
@pytest.mark.parametrize("area", [30, 1])
def test_ten_bar_truss_from_an_infeasible_start(solver, name, options, area):
    outcome = solver(name, options).solve(ten_bar(area))
    assert outcome.status == "local"
    assert outcome.objective in (approx(5060.85, rel=1e-5), approx(5076.67, rel=1e-5))


@local_solvers
def test_units_do_not_change_the_path(solver, name):
    kips, newtons = (solver(name).solve(ten_bar(30, *units)) for units in ((1, 1), (4448.2, 0.0254)))
    assert list(newtons.history["objective"][:5]) == approx(list(kips.history["objective"][:5]), rel=1e-6)
    assert newtons.objective == approx(kips.objective, rel=1e-6)


@local_solvers
def test_multistart_keeps_the_best_and_lists_them_all(solver, name):
    m, x = two_wells(), (5 + math.sqrt(20)) / 10
    shallow = (x**2 - 1) ** 2 + (x + 1) ** 2 / 10
    outcome = solver(name).solve(m, starts=[pyo.ComponentMap([(m.x, start)]) for start in (-1.2, 1.1)])
    assert outcome.start_objectives == approx([shallow, 0, shallow], abs=1e-5)
    assert (outcome.status, outcome.bound, m.x.value) == ("local", None, approx(-1, abs=1e-3))


@local_solvers
def test_an_unconverged_point_is_never_local(solver, name):
    outcome = solver(name, {"max_iter": "1"}).solve(two_wells(1.9))
    assert (outcome.status, list(outcome.start_objectives), len(outcome.duals)) == ("feasible", [None], 0)
    outcome = solver(name, {"max_iter": 1}).solve(ten_bar(1))
    assert outcome.status == "failed"
    assert "balance[" in outcome.message


@local_solvers
def test_the_time_limit_covers_all_starts(solver, name):
    outcome = solver(name).solve(ten_bar(), time_limit=0, starts=[{}] * 50)
    assert (outcome.status, outcome.timed_out, len(outcome.start_objectives)) == ("failed", True, 1)


def test_convergence_to_a_loose_tolerance_is_not_believed():
    loose = dict.fromkeys(("tol", "constr_viol_tol", "dual_inf_tol", "compl_inf_tol"), 1e3)
    assert get_solver("ipopt", loose).solve(hs71()).status == "failed"


@nonlinear_solvers
def test_a_start_where_every_slope_vanishes_or_is_infinite(solver, name):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, 1e-3), initialize=0)
    m.area = pyo.Constraint(expr=m.x[0] * m.x[1] >= 4e-12)
    m.cost = pyo.Objective(expr=pyo.sqrt(m.x[0]) + pyo.sqrt(m.x[1]))
    assert solver(name).solve(sized(m, (m.x, 1e-6))).objective == approx(2 * math.sqrt(2e-6), rel=1e-5)


@local_solvers
def test_repeated_equalities_and_limits_with_no_interior(solver, name):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(0, None), initialize=lambda _, i: i + 1)
    m.rules = pyo.ConstraintList()
    for rule in (m.x[0] == m.x[1], 2 * m.x[1] == 2 * m.x[0], m.x[2] <= m.x[0], m.x[2] >= m.x[1], m.x[3] == 0):
        m.rules.add(rule)
    m.rules.add(m.x[0] * m.x[1] * m.x[2] >= 8)
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    outcome = solver(name).solve(m)
    assert (outcome.status, outcome.objective) == ("local", approx(6, rel=1e-5))


@nonlinear_solvers
def test_deeply_shared_expressions_do_not_blow_up(solver, name):
    """Heron's iteration uses each estimate twice, so written out it would have 2⁶⁰ terms."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(1, 9), initialize=8)
    m.root = pyo.Expression(
        range(61), rule=lambda m, k: (m.root[k - 1] + m.x / m.root[k - 1]) / 2 if k else m.x
    )
    m.enough = pyo.Constraint(expr=m.root[60] >= 2)
    m.cost = pyo.Objective(expr=m.x)
    options = {"limits/nodes": 1} if name == "scip" else {}
    assert solver(name, options).solve(m).objective == approx(4, rel=1e-5)


@pytest.mark.parametrize("name", ["ipopt", "scip"])
@pytest.mark.parametrize(
    "function",
    [
        pyo.exp,
        pyo.log,
        pyo.log10,
        pyo.sqrt,
        pyo.sin,
        pyo.tan,
        pyo.sinh,
        pyo.cosh,
        pyo.tanh,
        lambda x: -pyo.cos(x),
        lambda x: abs(-2 * x),
        lambda x: 3**x,
        lambda x: (1 + x) ** x,
        lambda x: -((-2 * x) ** 3),
        lambda x: -1 / (1 + x),
    ],
)
def test_each_function_is_inverted(name, function):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(100, 1200), initialize=1000)
    m.enough = pyo.Constraint(expr=function(m.x / 1000) >= function(0.7))
    m.cost = pyo.Objective(expr=m.x)
    assert get_solver(name).solve(m).objective == approx(700, rel=1e-6)


def test_arctangent_and_a_branch_reach_ipopt():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=2)
    m.enough = pyo.Constraint(expr=pyo.Expr_if(m.x >= 0, pyo.atan(m.x), m.x) >= math.pi / 4)
    m.cost = pyo.Objective(expr=m.x)
    assert get_solver("ipopt").solve(m).objective == approx(1)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_scip_leaves_the_wrong_vertex_of_a_concave_cost(unit):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, 5 * unit), initialize={0: 2 * unit, 1: 0})
    m.strong = pyo.Constraint(expr=m.x[0] + 2 * m.x[1] >= 2 * unit)
    m.cost = pyo.Objective(expr=m.x[0] ** 0.485 + 1.3 * m.x[1] ** 0.485)
    outcome = get_solver("scip").solve(sized(m, (m.x, unit)))
    assert outcome.status == "optimal"
    assert (outcome.objective, outcome.bound) == approx((1.3 * unit**0.485,) * 2, rel=2e-6, abs=0)


@nonlinear_solvers
def test_a_users_own_variable_needs_no_size(solver, name):
    m = hs71(1e4)
    m.cost.deactivate()
    m.worst = pyo.Var()
    m.above = pyo.Constraint(expr=m.worst >= m.cost.expr)
    m.least = pyo.Objective(expr=m.worst)
    assert solver(name).solve(m).objective == approx(17.0140173e12, rel=1e-5)
