"""Catalogues, bounds, nonlinear costs and a user's own rules."""

import itertools

import pytest
from builders.frame import FIXED, ROLLER, beam, building, random_frame, table, uneven_building
from pyomo.core import Constraint

from hingeline.data import Case, load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.search.frame import routes

SECTIONS = [("S", 60, 1.0), ("M", 110, 1.5), ("dear", 115, 9.0), ("L", 130, 1.9), ("XL", 210, 2.3)]
METHODS = [("static", None), ("mechanism", None), ("piecewise", None), ("static", "ipopt"), ("static", "slp")]


def portal(**parameters):
    """As printed: beam ≥ 100, column ≥ 75, their sum ≥ 200, 2 × either + 4 × the other ≥ 700."""
    return load_case("portal").with_parameters(**parameters)


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("formulation", ["static", "mechanism"])
@pytest.mark.parametrize("case", [portal(), building(2, 1, storeys_per_group=2, load_factor=1.2)])
def test_a_catalogue_gives_the_best_of_all_combinations(case, formulation, solver):
    case = case.with_tables(catalogue=table("catalogue", SECTIONS))
    result = solve(case, formulation, solver)
    combinations = itertools.product([capacity for _, capacity, _ in SECTIONS], repeat=len(result.design))
    checks = [check(case, dict(zip(result.design.index, sizes, strict=True))) for sizes in combinations]
    assert result.status == "optimal"
    assert result.objective == pytest.approx(min(one.objective for one in checks if one.verified))
    assert set(result.sections.values()) <= {"S", "M", "L", "XL"}


def test_a_bound_that_binds_has_a_price():
    case = beam(FIXED, ROLLER, member_loads=[("c", "m", 0, -1)], groups=[("g", 50, None, 2)])
    result = solve(case)
    assert result.objective == pytest.approx(50 * 6 * 2)
    assert result.tables["binding"].values.tolist() == [
        ["capacity[g].min", "capacity.min", pytest.approx(12)]
    ]


@pytest.mark.parametrize("limits", [("beam", 200), ("beam", 0, 100)])
def test_the_check_holds_a_design_to_its_bounds(limits):
    checked = check(portal().with_tables(groups=table("groups", [limits])), {"beam": 150, "column": 150})
    assert not checked.verified
    assert "of group beam" in checked.governing


def test_a_convex_cost_moves_off_the_vertex():
    """Least 4 a² + 6 b² with a + 2 b ≥ 10, by Lagrange's method."""
    case = Case(
        "mechanisms",
        {"cost_exponent": 2},
        groups={"group": ["a", "b"], "length": [4, 6]},
        mechanisms={"mechanism": ["only"], "a": [1], "b": [2], "work": [10]},
    )
    for method in [("mechanism", "scip"), ("mechanism", "ipopt"), ("piecewise", "highs")]:
        assert solve(case, *method).objective == pytest.approx(100 / (1 / 4 + 4 / 6), rel=1e-5)


@pytest.mark.slow
def test_sixteen_concave_groups_are_proven():
    result = solve(uneven_building(8, 3, 1, cost_exponent=0.485))
    assert (len(result.design), result.status) == (16, "optimal")
    assert result.collapse_factor == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("exponent", [1, 0.485])
@pytest.mark.parametrize(("formulation", "solver"), METHODS)
def test_a_house_rule_holds_in_the_case_s_units(formulation, solver, exponent):
    case = portal(cost_exponent=exponent)
    model = build(case, formulation)
    model.house_rule = Constraint(expr=model.capacity["column"] >= model.capacity["beam"] + 125)
    result = solve(case, model=model, solver=solver)
    assert result.success
    assert result.design.to_dict() == pytest.approx({"beam": 100, "column": 225}, rel=1e-5)


def test_a_nonlinear_house_rule():
    case = portal()
    model = build(case)
    model.house_rule = Constraint(expr=model.capacity["column"] ** 2 >= 200**2)
    assert solve(case, model=model, solver="scip").design["column"] == pytest.approx(200)


def test_a_model_can_be_changed_and_solved_again():
    case = portal(cost_exponent=0.485)
    model = build(case)
    model.capacity["column"].fix(200)
    assert solve(case, model=model).design["beam"] == pytest.approx(100)
    model.capacity["column"].unfix()
    assert solve(case, model=model).design["beam"] == pytest.approx(350 / 3)


def test_a_weakened_model_is_caught_by_the_check():
    case = portal()
    model = build(case)
    model.load_factor.set_value(0.5)
    result = solve(case, model=model)
    assert (result.status, result.success) == ("failed", False)
    assert result.max_utilisation == pytest.approx(2)


def test_a_time_limit_claims_no_more_than_it_has():
    result = solve(building(12, 3, cost_exponent=0.485), "mechanism", time_limit=0.3)
    assert result.timed_out
    assert result.status in ("feasible", "failed")
    assert result.verified == (result.status == "feasible")


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
@pytest.mark.parametrize("seed", range(4))
def test_branching_on_chords_agrees_with_scip(seed, formulation, monkeypatch):
    case = random_frame(seed, cost_exponent=0.4)
    alone = solve(case, options={"limits/gap": 1e-6})
    monkeypatch.setattr(routes, "SCIP_SECONDS", 0.0)
    result = solve(case, formulation)
    assert (alone.status, result.status) == ("optimal", "optimal")
    assert any("chords" in note for note in result.notes)
    assert result.objective == pytest.approx(alone.objective, rel=1e-4)
    assert result.bound <= alone.objective


def test_a_changed_objective_gets_no_bound_on_the_cost():
    case = portal()
    model = build(case)
    model.cost.expr += 1000 * model.capacity["column"]
    result = solve(case, model=model)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.design.to_dict() == pytest.approx({"beam": 200, "column": 75})


def test_a_frame_that_needs_no_moment_is_proven_free():
    case = portal(cost_exponent=0.5).with_tables(loads=[{"case": "dead", "node": "B", "fy": -10}])
    result = solve(case, "mechanism")
    assert (result.status, result.objective, result.bound) == ("optimal", 0, 0)
