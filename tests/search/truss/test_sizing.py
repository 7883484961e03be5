"""Continuous areas: closed forms, duals, proofs, and properties of random trusses."""

import math

import pytest
from builders.truss import bracket, ground_structure, in_other_units, random_truss, truss
from pyomo.core import Constraint
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.solvers.scaling import Scaled

STRESS = {"tension_limit": 20, "compression_limit": 12}
COLLAPSE = {"yield_stress": 30, "collapse_factor": 2}
EULER_AREA = math.sqrt(40 * 4**2 / (math.pi**2 * 1000 * 0.002))
"""The bracket's strut, at an inertia factor of 0.002."""


@pytest.mark.parametrize("solver", ["ipopt", "slp", "sumt", "scip"])
@pytest.mark.parametrize(
    ("limits", "areas", "regime"),
    [
        (STRESS, (40 / 12, 50 / 20), "S"),
        (STRESS | COLLAPSE, (40 / 12, 100 / 30), "S+U"),
        (STRESS | {"inertia_factor": 0.002}, (EULER_AREA, 50 / 20), "S+B"),
        # For one displacement, at the load, each area is |N| Σ|N|L / (P E δ).
        ({"displacement_limit": 0.1}, (40 * 410 / 3000, 50 * 410 / 3000), "D"),
        (STRESS | {"min_area": 9}, (9, 9), "none"),
    ],
)
def test_the_bracket_in_closed_form(solver, limits, areas, regime):
    result = solve(bracket(**limits), solver=solver)
    assert (result.success, result.regime) == (True, regime)
    assert result.objective == approx(4 * areas[0] + 5 * areas[1], rel=1e-5)
    assert list(result.design) == approx(areas, rel=2e-3)


def test_tables_override_parameters():
    groups = [{"group": "B-C", "tension_limit": 10}, {"group": "A-C", "min": 7}]
    assert list(solve(bracket({"groups": groups}, min_area=1, **STRESS)).design) == approx([7, 5])
    looser = [{"node": "C", "direction": "y", "limit": 1}]
    result = solve(bracket({"displacement_limits": looser}, displacement_limit=0.01, tension_limit=10))
    assert result.design["A-C"] == approx(40 * 4 / (1000 * 0.01))


def test_a_tripod_in_space():
    feet = {f"F{k}": (3 * math.cos(k * math.tau / 3), 3 * math.sin(k * math.tau / 3), 0) for k in range(3)}
    legs, held = "F0-T F1-T F2-T", dict.fromkeys(feet, "x y z")
    result = solve(truss(feet | {"T": (0, 0, 4)}, legs, held, [("dead", "T", (0, 0, -36))], **STRESS))
    assert (result.status, list(result.design)) == ("optimal", approx([36 / 3 * 5 / 4 / 12] * 3))


@pytest.mark.parametrize(
    ("block", "tightened"),
    [
        ("S", {"tension_limit": 1 - 1e-4, "compression_limit": 1 - 1e-4}),
        ("U", {"collapse_factor": 2 * (1 + 1e-4)}),
    ],
)
def test_a_dual_is_the_weight_gained_as_its_limits_tighten(block, tightened):
    case = load_case("three-bar")
    before, after = solve(case), solve(case.with_parameters(**tightened))
    assert before.duals[block] == approx((after.objective - before.objective) / 1e-4, rel=2e-3)


def test_the_duals_of_buckling_and_displacement_in_closed_form():
    result = solve(bracket(inertia_factor=0.002, **STRESS))
    assert result.duals == approx({"S": 5 * 50 / 20, "B": 4 * EULER_AREA / 2}, rel=1e-5)
    assert solve(bracket(displacement_limit=0.1)).duals == approx({"D": 410**2 / 3000}, rel=1e-5)


@pytest.mark.parametrize("solver", ["ipopt", "slp", "scip"])
def test_bars_that_vanish_have_no_stress_to_limit(solver):
    """One load along one bar needs that bar alone, though the others could not stand its strain."""
    nodes = {"A": (-1, 1), "B": (0, 1), "C": (1, 1), "D": (0, 0)}
    weak = {"groups": [{"group": group, "tension_limit": 1} for group in ("A-D", "C-D")]}
    case = truss(nodes, "A-D B-D C-D", dict.fromkeys("ABC", "x y"), [("1", "D", (0, -10))], weak, **STRESS)
    result = solve(case, solver=solver)
    assert (result.status, list(result.design)) == ("optimal", approx([0, 0.5, 0], abs=1e-7))


@pytest.mark.parametrize("seed", range(6))
def test_random_trusses_are_at_their_limits_in_any_units_and_order(seed):
    limits = [
        STRESS,
        STRESS | COLLAPSE,
        STRESS | COLLAPSE | {"displacement_limit": 0.3, "inertia_factor": 0.1},
    ]
    case = random_truss(seed, 2 + seed % 2, min_area=0.05, **limits[seed % 3])
    result = solve(case)
    assert (result.success, result.max_utilisation) == (True, approx(1))
    assert not check(case.with_parameters(min_area=None), 0.999 * result.design).verified
    other = in_other_units(case, 1e3, 1e-2)
    turned = other.members.rename(columns={"start": "end", "end": "start"})
    other = other.with_tables(nodes=other.nodes[::-1], members=turned)
    assert solve(other).objective == approx(1e3 * result.objective, rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_static_optimum_collapses_at_its_factor_by_the_kinematic_theorem(seed):
    case = random_truss(seed, 2 + seed % 2, 6, **COLLAPSE)
    result = solve(case)
    assert (result.status, result.collapse_factor) == ("optimal", approx(2))
    assert solve(case, solver="scip").objective == approx(result.objective)


def test_a_users_constraint_is_in_the_cases_units_and_the_model_can_be_solved_again():
    case = in_other_units(bracket(**STRESS), 1e3, 1e3)
    model = build(case)
    model.alike = Constraint(expr=model.area["B-C"] >= model.area["A-C"] + 1e6)
    for solver in ("ipopt", "scip", "slp"):
        assert list(solve(case, model=model, solver=solver).design) == approx(
            [40e6 / 12, 52e6 / 12], rel=1e-5
        )


@pytest.mark.parametrize(
    ("limits", "where"),
    [
        (STRESS, "stress in member A-C"),
        (COLLAPSE, "collapse, load case dead"),
        ({"displacement_limit": 0.1}, "displacement of node C in y"),
    ],
)
def test_limits_that_nothing_meets_are_named(limits, where):
    result = solve(bracket(max_area=2, **limits))
    assert (result.status, result.success, result.objective) == ("infeasible", False, None)
    assert where in result.message


def test_a_design_just_over_its_limits_is_scaled_up_and_claims_no_optimum(monkeypatch):
    load = Scaled.load
    monkeypatch.setattr(Scaled, "load", lambda self, point: load(self, 0.99 * point))
    result = solve(bracket(displacement_limit=0.1))
    assert (result.status, result.objective) == ("feasible", approx(410**2 / 3000))
    assert "scaled up by 1.0101" in result.message


def test_an_unconverged_run_is_not_local():
    result = solve("ten-bar", options={"max_iter": 2}, starts=1)
    assert (result.status, result.verified) == ("feasible", True)
    assert result.objective > 5076.67


def test_member_adding_gives_the_optimum_of_all_the_bars(monkeypatch):
    monkeypatch.setattr("hingeline.search.truss.ground.MANY_BARS", 100)
    monkeypatch.setattr("hingeline.solvers.highs.MANY_SIZES", 100)
    case = ground_structure(6, 4, unit_weight=0.02, density=3, collapse_factor=1.5)
    whole = solve(case, "statical")
    for assist, words in ((True, "Member adding tried"), (False, f"of {len(case.members)} sizes")):
        ours = solve(case, assist=assist)
        assert (ours.status, ours.objective, ours.bound) == (
            "optimal",
            *[approx(whole.objective, rel=2e-5)] * 2,
        )
        assert words in ours.message


def test_a_loose_node_is_found_among_very_many_bars():
    case = ground_structure(13, 9)
    members = case.members
    kept = (members["end"] != "13.9") | (members["start"] == "12.9")
    with pytest.raises(CaseError, match=r"node '13\.9' can move in y"):
        solve(case.with_tables(members=members[kept]))
