"""Layouts against closed forms, and against one LP of every pair of nodes."""

import itertools
import math

import highspy
import pandas as pd
import pytest
from builders.layout import cantilever, grid, least_volume, scattered
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Objective, Var
from pytest import approx

from hingeline.data import Case, CaseError
from hingeline.models.layout import candidate_bars
from hingeline.runners import export, solve
from hingeline.search.job import Job
from hingeline.solvers import highs


@pytest.mark.parametrize(
    ("formulation", "solver"),
    [("adding", "highs"), ("full", "highs"), ("adding", "ipopt"), ("adding", "scip")],
)
def test_two_bars_with_unequal_limits(formulation, solver):
    """A load at L from a wall takes 2 P L / √(σt σc), with the bars at right angles."""
    wall = {(0, j): "pinned" for j in range(7)}
    case = grid((2, 6), wall, [("tip", (2, 1), (0, -3))], tension_limit=4, compression_limit=1)
    result = solve(case, formulation, solver)
    assert (result.status, result.objective, result.assisted_by) == ("optimal", approx(6, rel=1e-5), ())
    assert result.max_utilisation == approx(1, rel=1e-5)


def test_michells_half_wheel():
    result = solve(grid((12, 6), {(0, 0): "pinned", (12, 0): "roller"}, [("mid", (6, 0), (0, -1))]))
    assert result.status == "optimal"
    assert 1 < result.objective / (math.pi * 12 / 2) < 1.025


@pytest.mark.parametrize(
    ("seed", "keywords"),
    list(
        enumerate(
            [
                {"load_cases": 1, "nodes": 25},
                {"load_cases": 1, "unit_weight": 4e-3},
                {"joint_cost": 900, "unit_weight": 2e-3},
                {"load_cases": 5, "nodes": 11},
                {"dimensions": 3, "nodes": 24, "load_cases": 1, "unit_weight": 1e-3},
                {"dimensions": 3, "load_cases": 4, "nodes": 10, "unit_weight": 1e-3},
            ]
        )
    ),
)
def test_scattered_nodes(seed, keywords):
    case = scattered(seed, **keywords)
    result, optimum = solve(case), least_volume(case)
    assert (result.status, result.objective) == ("optimal", approx(optimum, rel=2e-5))
    assert result.tables["progress"]["bound"].max() <= optimum * (1 + 1e-7)


def test_a_joint_cost_brings_bars_that_pass_through_nodes():
    case = grid((4, 1), {(0, 0): "pinned", (0, 1): "pinned"}, [("pull", (4, 0), (2, 0))], joint_cost=0.5)
    result = solve(case)
    assert (result.sizes, result.objective) == ({"n0_0-n4_0": approx(2)}, approx(9))


def test_a_combination_is_its_loads_summed():
    wall = {(0, j): "pinned" for j in range(3)}
    table = pd.DataFrame(
        {"combination": ["uls", "sls"], "limit": ["strength", "service"], "dead": [1.5, 9], "wind": [2, 9]}
    )
    parts = grid((4, 2), wall, [("dead", (4, 1), (0, -1)), ("wind", (2, 2), (1, 0))], {"combinations": table})
    whole = grid((4, 2), wall, [("uls", (4, 1), (0, -1.5)), ("uls", (2, 2), (2, 0))])
    result = solve(parts)
    assert (result.objective, result.governing) == (approx(least_volume(whole)), "collapse, combination uls")


def holed(left, right):
    """A tie from (0, 2) to (4, 2), with a square hole in its way."""
    corners = [("box", x, y, False) for x, y in ((0, 0), (4, 0), (4, 4), (0, 4))]
    corners += [("gap", x, y, True) for x, y in ((left, 1), (right, 1), (right, 3), (left, 3))]
    return Case(
        "layout",
        {"tension_limit": 1, "compression_limit": 1, "spacing": 1},
        domain=pd.DataFrame(corners, columns=["polygon", "x", "y", "hole"]),
        supports=pd.DataFrame({"node": ["n0_2"], "fixed": "pinned"}),
        loads=pd.DataFrame({"case": ["pull"], "node": "n4_2", "fx": 1}),
    )


@pytest.mark.parametrize("hole", [(1, 3), (1.3, 1.6)])
def test_bars_go_round_a_hole(hole):
    result = solve(holed(*hole))
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.objective > 4.5
    assert result.objective == approx(solve(holed(*hole), "full").objective)
    for name, share in itertools.product(result.sizes, range(101)):
        (a, b), (c, d) = (map(int, node[1:].split("_")) for node in name.split("-"))
        x, y = a + (c - a) * share / 100, b + (d - b) * share / 100
        assert not (hole[0] < x < hole[1] and 1 < y < 3)


def test_two_clusters_that_no_short_bar_joins():
    case = cantilever(7, 3)
    nodes = case.nodes
    case = case.with_tables(nodes=nodes.assign(x=nodes.x + 30 * (nodes.x > 3)))
    assert solve(case).objective == approx(least_volume(case), rel=2e-5)


def test_no_truss_at_all():
    result = solve(grid((3, 2), {(0, 0): "pinned"}, [("side", (3, 0), (0, -1))]))
    assert result.status == "infeasible"
    assert "load case side" in result.message
    heavy = cantilever(4, 2, unit_weight=3)
    assert least_volume(heavy) is None
    for formulation in ("adding", "full"):
        result = solve(heavy, formulation)
        assert result.status == "infeasible"
        assert "own weight" in result.message
    assert solve(cantilever(4, 2, max_length=0.5)).status == "infeasible"


@pytest.mark.parametrize("looks", [0, 5, 9])
@pytest.mark.parametrize("load_cases", [1, 5])
def test_a_true_bound_whenever_time_runs_out(monkeypatch, looks, load_cases):
    case, clock = scattered(7, nodes=16, load_cases=load_cases), itertools.count()
    monkeypatch.setattr(Job, "time_left", lambda *_: 99.0 if next(clock) < looks else 0.0)
    result, optimum = solve(case), least_volume(case)
    assert 0 < result.bound <= optimum * (1 + 1e-7)
    if looks:
        assert result.status in ("feasible", "optimal")
        assert result.objective >= optimum * (1 - 1e-7)
    else:
        assert (result.status, result.timed_out) == ("failed", True)


def test_a_loose_tolerance_proves_nothing_false():
    case = cantilever(6, 4)
    result = solve(case, options={"ipm_optimality_tolerance": 0.3, "dual_feasibility_tolerance": 0.3})
    assert result.bound <= least_volume(case) * (1 + 1e-9)
    assert result.status != "optimal" or result.objective == approx(least_volume(case), rel=1e-4)


def capped(model, case):
    for area in model.area.values():
        area.setub(0.3)


def capped_by_rows(model, case):
    model.cap = Constraint(model.bars, rule=lambda model, *bar: model.area[bar] <= 0.3)


def root_of_length(model, case):
    return sum(model.length[bar] ** 0.5 * model.area[bar] for bar in model.bars)


@pytest.mark.parametrize("rule", [capped, capped_by_rows])
def test_rules_and_objectives_reach_every_bar(rule, monkeypatch):
    monkeypatch.setattr(highs, "MANY_SIZES", 1)
    case = cantilever(4, 4, joint_cost=1e-9)
    result = solve(case, rules=[rule])
    assert (result.status, result.objective) == ("optimal", approx(least_volume(case, cap=0.3), rel=2e-5))
    assert "rounds" in result.message
    assert any(name.startswith(("cap", "area")) for name in result.binding)
    result = solve(case, rules=[rule], objective=root_of_length)
    optimum = least_volume(case, cap=0.3, cost=lambda length: length**0.5)
    assert (result.status, result.model_objective) == ("optimal", approx(optimum, rel=2e-5))


def test_a_formulation_of_ones_own():
    def forces(case):
        bars, m = candidate_bars(case), ConcreteModel()
        m.area, m.force = Var(bars.names, domain=NonNegativeReals), Var(bars.names)
        m.volume = Objective(expr=sum(bars.length[bar] * m.area[bar] for bar in bars.names))
        m.strong = Constraint(bars.names, [1, -1], rule=lambda m, a, b, s: s * m.force[a, b] <= m.area[a, b])
        rows = {
            at: sum(c * m.force[bar] for bar, c in bars.cosines[at]) == bars.loads["tip"][at]
            for at in bars.freedoms
        }
        m.balance = Constraint(bars.freedoms, rule=rows)
        return m

    result = solve(cantilever(5, 2), forces)
    assert (result.status, result.objective) == ("optimal", approx(least_volume(cantilever(5, 2))))


def test_the_exported_model_has_the_layouts_optimum(tmp_path):
    export(cantilever(6, 4), tmp_path / "layout.lp")
    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(tmp_path / "layout.lp"))
    reader.run()
    assert reader.getObjectiveValue() == approx(least_volume(cantilever(6, 4)), rel=2e-5)


def test_too_many_bars_to_state():
    with pytest.raises(CaseError, match=r"formulation full.*limit is 300,000"):
        solve(cantilever(30, 26, joint_cost=1), "full")
