"""Integers, time limits and cutting planes."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest
from builders.problems import MIXED, market_split, sized, workshop
from pytest import approx

from hingeline.solvers import get_solver


@pytest.mark.parametrize("name", MIXED)
@pytest.mark.parametrize("unit", [1e-11, 1e11])
def test_knapsack_against_enumeration(solver, name, unit):
    worth, weight = np.random.default_rng(1).uniform(1, 2, (2, 10))
    best = max(worth @ pick for pick in itertools.product((0, 1), repeat=10) if weight @ pick <= 7)
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(10), domain=pyo.Binary)
    m.fits = pyo.Constraint(expr=sum(unit * weight[i] * m.take[i] for i in m.take) <= 7 * unit)
    m.worth = pyo.Objective(expr=sum(unit * worth[i] * m.take[i] for i in m.take), sense=pyo.maximize)
    outcome = solver(name).solve(m)
    assert outcome.status == "optimal"
    assert (outcome.objective / unit, outcome.bound / unit) == approx((best, best))
    assert {take.value for take in m.take.values()} == {0, 1}


@pytest.mark.parametrize("name", MIXED)
def test_a_time_limit_leaves_an_incumbent_and_no_claim(solver, name):
    m = market_split()
    outcome = solver(name).solve(m, time_limit=0.2)
    assert (outcome.status, outcome.timed_out) == ("feasible", True)
    assert outcome.objective == approx(pyo.value(m.cost))
    assert outcome.bound is None or outcome.bound < outcome.objective


@pytest.mark.parametrize(
    ("name", "options"), [("highs", {"mip_max_nodes": 0}), ("scip", {"limits/nodes": 0})]
)
def test_current_values_are_the_first_incumbent(name, options):
    m = market_split()
    for j, take in m.take.items():
        take.value = j % 2
    for i, row in m.split.items():
        m.miss[i].value = 0
        row.set_value(row.body == pyo.value(row.body))
    assert get_solver(name, options).solve(m).objective == approx(1)


@pytest.mark.parametrize(
    ("name", "option"), [("highs", "mip_rel_gap"), ("scip", "limits/gap"), ("glpk", "mipgap")]
)
def test_a_loose_gap_is_not_a_proof(solver, name, option):
    assert solver(name, {option: "1000"}).solve(market_split(), time_limit=20).status == "feasible"


def test_cuts_close_on_a_circle_with_few_pivots_each():
    radius = 1e9
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(2), bounds=(0, radius))
    m.reach = pyo.Objective(expr=3 * m.x[0] + 4 * m.x[1], sense=pyo.maximize)
    m.cuts = pyo.ConstraintList()
    highs = get_solver("highs")
    outcome = highs.solve(sized(m, (m.x, radius)))
    for _ in range(30):
        x, y = m.x[0].value, m.x[1].value
        cut = m.cuts.add(x * m.x[0] + y * m.x[1] <= radius * math.hypot(x, y))
        outcome = highs.resolve(m, [cut])
        assert outcome.iterations <= 2
    assert outcome.objective == approx(5 * radius, rel=1e-8)
    assert sum(dual * cut.ub for cut, dual in outcome.duals.items()) == approx(5 * radius, rel=1e-8)


@pytest.mark.parametrize("name", MIXED)
def test_resolve_with_new_variables_families_and_contradictions(solver, name):
    m, chosen = workshop(), solver(name)
    assert chosen.resolve(m, []).objective == approx(18)
    m.caps = pyo.Constraint([2, 3], rule=lambda m, cap: m.x <= cap)
    assert chosen.resolve(m, [m.caps]).objective == approx(17)
    m.z = pyo.Var(bounds=(1, 2))
    m.shared = pyo.Constraint(expr=m.x + m.y + m.z <= 4)
    assert chosen.resolve(m, [m.shared]).objective == approx(15)
    m.order = pyo.Constraint(expr=m.y >= 10)
    assert chosen.resolve(m, [m.order]).status == "infeasible"


def test_each_run_of_one_highs_has_its_own_time():
    m, highs = market_split(), get_solver("highs")
    assert highs.solve(m, time_limit=0.3).timed_out
    assert highs.solve(workshop(), time_limit=0.25).status == "optimal"


def test_highs_changes_its_number_of_threads():
    for threads in (1, 2, 1):
        assert get_solver("highs", {"threads": threads}).solve(workshop()).status == "optimal"
