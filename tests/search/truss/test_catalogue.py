"""Sections from a catalogue, against enumeration and the literature."""

from itertools import product

import pytest
from builders.truss import bracket, in_other_units, truss
from pyomo.core import Constraint
from pytest import approx

from hingeline.data import load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.solvers import is_installed

AREAS = (0.4, 0.9, 1.7, 2.6, 4.0)
CATALOGUE = {"catalogue": [{"section": f"s{area}", "area": area} for area in AREAS]}
STRESS = {"tension_limit": 20, "compression_limit": 12}


def braced_panel(**limits):
    nodes = {"A": (0, 0), "B": (4, 0), "C": (0, 3), "D": (4, 3)}
    loads = [("wind", "C", (25, 0)), ("dead", "D", (-6, -30))]
    bars = "A-C:post B-D:post C-D:beam A-D:brace B-C:brace"
    return truss(nodes, bars, {"A": "x y", "B": "x y"}, loads, CATALOGUE, **limits)


def lightest_by_enumeration(case):
    designs = [dict(zip(("post", "beam", "brace"), areas, strict=True)) for areas in product(AREAS, repeat=3)]
    designs.sort(key=lambda design: 6 * design["post"] + 4 * design["beam"] + 10 * design["brace"])
    return next(checked for design in designs if (checked := check(case, design)).verified).objective


@pytest.mark.parametrize(
    "limits",
    [
        STRESS,
        {"displacement_limit": 0.1},
        {"yield_stress": 30, "collapse_factor": 2},
        STRESS | {"inertia_factor": 0.01},
        STRESS | {"yield_stress": 22, "collapse_factor": 2.5, "displacement_limit": 0.12},
    ],
)
def test_the_proven_optimum_is_that_of_enumeration(limits):
    case = braced_panel(**limits)
    least = lightest_by_enumeration(case)
    for solver in ("highs", "scip"):
        result = solve(case, solver=solver)
        assert (result.status, result.objective) == ("optimal", approx(least))
        assert result.bound == approx(least, rel=1e-4)
    assert solve(in_other_units(case, 1e3, 1e3)).objective == approx(1e3 * least)


def test_glpk_takes_the_same_model(need):
    need(is_installed("glpk"), "glpsol")
    result = solve(bracket(CATALOGUE, **STRESS), solver="glpk")
    assert (result.status, list(result.tables["groups"]["section"])) == ("optimal", ["s4.0", "s2.6"])


def test_the_ten_bars_best_known_weight_is_proven():
    result = solve("ten-bar-catalogue", time_limit=1e4)
    assert (result.status, result.verified) == ("optimal", True)
    assert result.objective == approx(5490.74, abs=0.005)
    assert "branching" in result.assisted_by
    progress = result.tables["progress"].dropna()
    assert progress["bound"].is_monotonic_increasing
    assert progress["bound"].iloc[0] < 5000 < progress["bound"].iloc[-1] == approx(result.bound)


def test_with_no_time_the_design_is_still_sound():
    result = solve("ten-bar-catalogue", time_limit=1e-3)
    assert (result.status, result.verified, result.timed_out) == ("feasible", True, True)
    assert set(result.design) <= set(load_case("ten-bar-catalogue").catalogue["area"])


def test_a_users_constraint_holds():
    case = bracket(CATALOGUE, **STRESS)
    model = build(case)
    model.alike = Constraint(expr=model.area["A-C"] == model.area["B-C"])
    result = solve(case, model=model)
    assert (result.status, list(result.design)) == ("optimal", [4.0, 4.0])


def test_a_catalogue_that_is_too_light():
    result = solve(bracket(CATALOGUE, tension_limit=10))
    assert result.status == "infeasible"
    assert "stress in member B-C" in result.message


def test_no_limit_binds_if_the_smallest_sections_will_do():
    result = solve(bracket(CATALOGUE, tension_limit=500))
    assert (result.status, list(result.design), result.regime) == ("optimal", [0.4, 0.4], "none")


def test_an_area_outside_the_catalogue_fails_the_check():
    checked = check(bracket(CATALOGUE, **STRESS), {"A-C": 4, "B-C": 3})
    assert not checked.verified
    assert "B-C, which is not in the catalogue" in checked.governing
