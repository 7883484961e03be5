"""Fujii's examples under every method that fits. Values are the paper's, or from listing its vertices."""

import shutil

import pytest

from hingeline.data import Case, load_case
from hingeline.runners import check, solve

CONCAVE = 0.485
LINEAR_METHODS = [
    ("mechanism", "highs"),
    ("mechanism", "scip"),
    ("mechanism", "ipopt"),
    ("piecewise", "highs"),
]
MATRICES = [
    ("two-span-beam-matrix", 1, 12, [1.5, 1]),
    ("two-span-beam-matrix", CONCAVE, 10.8693, [1.5, 1]),
    ("portal-matrix", 1, 35 / 3, [7 / 6, 7 / 6]),
    ("portal-matrix", CONCAVE, 10.7763, [7 / 6, 7 / 6]),
    ("two-bay", 1, 54 / 7, [9 / 7, 0, 9 / 7]),
    ("two-bay", CONCAVE, 6.7088, [2.5, 0, 0.8]),
]


def assert_claim_is_honest(result, least):
    assert result.verified
    if result.solver == "ipopt":
        assert result.status == "local"
        assert result.objective >= least * (1 - 1e-5)
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(least, rel=1e-5)
        assert least * (1 - 1.1e-4) <= result.bound <= result.objective


@pytest.mark.parametrize(("formulation", "solver"), LINEAR_METHODS)
@pytest.mark.parametrize(("name", "exponent", "least", "design"), MATRICES)
def test_printed_matrices(name, exponent, least, design, formulation, solver):
    if (exponent, formulation, solver) == (CONCAVE, "mechanism", "highs"):
        solver = None
    result = solve(load_case(name).with_parameters(cost_exponent=exponent), formulation, solver)
    assert_claim_is_honest(result, least)
    if result.status == "optimal":
        assert list(result.design) == pytest.approx(design, abs=1e-6)


@pytest.mark.parametrize("exponent", [1, CONCAVE])
@pytest.mark.parametrize(
    ("formulation", "solver"),
    [("static", None), ("static", "ipopt"), ("mechanism", None), ("mechanism", "ipopt"), ("piecewise", None)],
)
@pytest.mark.parametrize(("name", "design"), [("two-span-beam", [150, 100]), ("portal", [350 / 3, 350 / 3])])
def test_recovered_geometry_gives_the_printed_moments(name, design, formulation, solver, exponent):
    case = load_case(name).with_parameters(cost_exponent=exponent)
    result = solve(case, formulation, solver)
    assert_claim_is_honest(result, sum(result.tables["groups"]["length"] * [m**exponent for m in design]))
    assert result.collapse_factor == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("formulation", ["static", "mechanism", "piecewise"])
@pytest.mark.parametrize(("exponent", "least"), [(1, 14702.193), (CONCAVE, 928.0845)])
def test_three_storey(formulation, exponent, least):
    assert_claim_is_honest(
        solve(load_case("three-storey").with_parameters(cost_exponent=exponent), formulation), least
    )


def test_defaults():
    linear, concave = (solve(load_case("portal").with_parameters(cost_exponent=e)) for e in (1, CONCAVE))
    assert (linear.formulation, linear.solver, concave.solver) == ("static", "highs", "scip")


def test_the_linear_design_is_priced_under_the_true_law():
    case = load_case("two-bay").with_parameters(cost_exponent=CONCAVE)
    lengths = case.groups["length"]
    linear = (lengths[0] + lengths[2]) * (9 / 7) ** CONCAVE
    quantities = solve(case).quantities
    assert quantities["linear_design_cost"] == pytest.approx(linear)
    assert quantities["saving_over_linear"] == pytest.approx(linear - 6.7088, abs=1e-4)


def test_the_printed_two_bay_answer_is_unsafe():
    case = load_case("two-bay")
    checked = check(case, dict(zip(case.groups["group"], [1.08, 1.2, 0.538], strict=True)))
    assert not checked.verified
    assert checked.collapse_factor == pytest.approx(5 * 0.538 / 4)


def test_generated_mechanisms_are_a_case_of_their_own():
    result = solve("three-storey", "mechanism")
    groups = result.tables["groups"][["group", "length"]]
    listed = Case("mechanisms", groups=groups, mechanisms=result.tables["mechanisms"])
    assert solve(
        listed.with_parameters(load_factor=result.case.parameters["load_factor"])
    ).objective == pytest.approx(14702.193)


def test_glpk_through_pyomo(need):
    need(shutil.which("glpsol"), "glpsol, from glpk-utils")
    assert_claim_is_honest(solve("three-storey", solver="glpk"), 14702.193)


@pytest.mark.parametrize("exponent", [1, CONCAVE])
@pytest.mark.parametrize("solver", ["slp", "sumt"])
def test_the_papers_own_algorithms_take_a_frame(solver, exponent):
    result = solve(load_case("portal").with_parameters(cost_exponent=exponent), solver=solver, starts=2)
    assert (result.status, result.verified, result.bound) == ("local", True, None)
    assert list(result.design) == pytest.approx([350 / 3, 350 / 3], rel=5e-3)
