"""What holds for every solver."""

import pyomo.environ as pyo
import pytest
from builders.problems import EVERY, LOCAL, MIXED, sized, workshop
from pytest import approx

from hingeline.solvers import SolverError, get_solver

every_solver = pytest.mark.parametrize("name", EVERY)


@every_solver
@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize(("x", "y", "money"), [(1, 1, 1), (1e9, 1e-6, 1e-12), (1e-11, 1e12, 1e15)])
def test_optimum_and_duals_in_any_units(solver, name, x, y, money, declared):
    m = workshop(x, y, money, declared)
    outcome = solver(name).solve(m)
    assert outcome.status == ("local" if name in LOCAL else "optimal")
    assert outcome.objective / money == approx(18, rel=2e-6)
    assert outcome.bound == (None if name in LOCAL else approx(outcome.objective, abs=0))
    assert (m.x.value / x, m.y.value / y) == approx((3, 1), rel=1e-5)
    assert outcome.duals[m.hours] * x / money == approx(2, rel=1e-4)
    assert outcome.duals.get(m.stock, 0) == 0
    assert outcome.bound_duals[m.x] * x / money == approx(1, rel=1e-4)


@every_solver
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_are_rates_of_change_as_the_binding_side_rises(solver, name, sense):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(5))
    m.x[4].setlb(5)
    m.floor = pyo.Constraint(expr=2 * m.x[0] >= 2)
    m.low = pyo.Constraint(expr=(2, m.x[1] + 1, 9))
    m.high = pyo.Constraint(expr=(-9, m.x[2] + m.x[0], 3))
    m.tie = pyo.Constraint(expr=m.x[3] - m.x[1] == 4)
    m.cost = pyo.Objective(
        expr=int(sense) * (m.x[0] + 2 * m.x[1] - 3 * m.x[2] + 4 * m.x[3] + 7 * m.x[4]), sense=sense
    )
    outcome = solver(name).solve(m)
    rates = [outcome.duals[row] for row in (m.floor, m.low, m.high, m.tie)] + [outcome.bound_duals[m.x[4]]]
    assert rates == approx([int(sense) * rate for rate in (2, 6, -3, 4, 7)], rel=1e-4)


@every_solver
def test_the_parts_of_a_pyomo_model(solver, name):
    m = pyo.ConcreteModel()
    m.demand = pyo.Param(initialize=1.0, mutable=True)
    m.x, m.given = pyo.Var(bounds=(0, 10)), pyo.Var(initialize=2)
    m.idle, m.cancelled, m.pinned = pyo.Var(bounds=(4, 5)), pyo.Var(), pyo.Var(bounds=(1, 1))
    m.given.fix()
    m.part, m.off = pyo.Block(), pyo.Block()
    m.part.y = pyo.Var(bounds=(m.demand, None))
    m.part.supply = pyo.Expression(expr=m.given**2 * m.x + m.part.y + m.pinned + 0 * m.cancelled)
    m.part.enough = pyo.Constraint(expr=m.part.supply >= 6 * m.demand)
    m.off.never = pyo.Constraint(expr=m.x >= 99)
    m.dropped = pyo.Constraint(expr=m.x**2 >= 99)
    m.true = pyo.Constraint(expr=1e12 * (0.1 * m.given + 0.1) - 3e11 * m.given / 2 == 0)
    m.other = pyo.Objective(expr=-m.x)
    for part in (m.off, m.dropped, m.other):
        part.deactivate()
    m.cost = pyo.Objective(expr=m.x + m.part.y + m.given)
    components, chosen = list(m.component_objects()), solver(name)
    assert chosen.solve(m).objective == approx(4, rel=1e-5)
    m.demand = 3
    assert chosen.solve(m).objective == approx(8.5, rel=1e-5)
    assert (m.idle.value, m.cancelled.value, m.given.value) == (4, 0, 2)
    assert [id(c) for c in m.component_objects()] == [id(c) for c in components]


@every_solver
def test_no_constraints_no_objective_and_no_variables(solver, name):
    m = workshop()
    m.profit.deactivate()
    m.some = pyo.Constraint(expr=m.x + m.y >= 2)
    assert solver(name).solve(m).objective == 0
    assert 2 - 1e-6 <= m.x.value + m.y.value <= 4 + 1e-6
    m = workshop()
    m.del_component(m.hours)
    m.del_component(m.stock)
    m.y.setub(1)
    assert solver(name).solve(m).objective == approx(18, rel=1e-5)
    m.x.bounds, m.y.bounds = (2, 2), (1, 1)
    assert solver(name).solve(m).objective == approx(15)
    m.x.bounds = 0, 3
    m.x.fix(1)
    m.y.fix(1)
    assert solver(name).solve(m).objective == approx(12)


@every_solver
def test_infeasible_is_said_only_with_proof(solver, name):
    m = workshop()
    m.x.value = m.y.value = 0.5
    m.order = pyo.Constraint(expr=m.x + 2 * m.y >= 20)
    outcome = solver(name).solve(m)
    assert outcome.status == ("failed" if name in LOCAL else "infeasible")
    assert (outcome.objective, m.x.value, m.y.value) == (None, 0.5, 0.5)
    if name in LOCAL:
        assert "no proof" in outcome.message
    if name in (*LOCAL, "highs"):
        assert "order" in outcome.message


@pytest.mark.parametrize("name", MIXED)
@pytest.mark.parametrize("domain", [pyo.Reals, pyo.Integers])
def test_unbounded_is_told_from_infeasible(solver, name, domain):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(domain=domain), pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.cost = pyo.Objective(expr=m.x)
    m.cap = pyo.Constraint(expr=m.y + m.z <= 1)
    outcome = solver(name).solve(m)
    assert outcome.status == "failed"
    assert "unbounded" in outcome.message
    m.floor = pyo.Constraint(expr=m.y + 2 * m.z >= 3)
    assert solver(name).solve(m).status == "infeasible"


@pytest.mark.parametrize("name", LOCAL)
def test_an_unbounded_model_has_no_local_optimum(solver, name):
    m = workshop()
    m.hours.deactivate()
    m.stock.deactivate()
    assert solver(name).solve(m).status == "feasible"


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_contradictions_among_fixed_values_and_bounds_are_named(unit):
    m = workshop(unit, unit)
    m.x.fix(3 * unit)
    m.y.fix(1.001 * unit)
    outcome = get_solver("ipopt").solve(m)
    assert outcome.status == "infeasible"
    assert "hours" in outcome.message
    m.y.unfix()
    m.x.fix(3.5 * unit, skip_validation=True)
    assert "x is fixed outside" in get_solver("highs").solve(m).message
    m.x.unfix()
    m.x.setlb(4 * unit)
    assert "bounds of x" in get_solver("highs").solve(m).message


def test_an_entrys_size_overrules_its_familys_and_declared_row_sizes_change_no_answer():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(["moment", "area"], bounds=(0, None))
    m.need = pyo.Constraint(expr=m.x["moment"] / 1e9 + m.x["area"] / 1e-9 >= 1)
    m.cost = pyo.Objective(expr=2e-9 * m.x["moment"] + 1e9 * m.x["area"])
    outcome = get_solver("highs").solve(
        sized(m, (m.x["area"], 1e-9), (m.x, 1e9), (m.need, 50), (m.cost, 0.01))
    )
    assert (outcome.objective, outcome.duals[m.need], m.x["area"].value * 1e9) == approx((1, 1, 1))


@pytest.mark.parametrize("number", [float("nan"), float("inf")])
def test_an_undefined_coefficient_is_named(number):
    m = workshop()
    m.rate = pyo.Param(initialize=number, mutable=True)
    m.odd = pyo.Constraint(expr=m.rate * m.x + m.y <= 1)
    with pytest.raises(SolverError, match="odd"):
        get_solver("highs").solve(m)


def test_models_that_no_solver_takes():
    m = workshop()
    m.second = pyo.Objective(expr=m.x)
    with pytest.raises(SolverError, match="profit, second"):
        get_solver("highs").solve(m)
    m.second.deactivate()
    m.pair = pyo.Var([1, 2])
    m.either = pyo.SOSConstraint(var=m.pair, sos=1)
    with pytest.raises(SolverError, match="either"):
        get_solver("scip").solve(m)
