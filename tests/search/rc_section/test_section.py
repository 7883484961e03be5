import numpy as np
import pytest
from builders.rc_section import INCH, KIP, appendix, appendix_case, inch_case, random_case
from pyomo.core import Constraint

from hingeline.data import Case, CaseError, load_case
from hingeline.models import build
from hingeline.runners import check, solve
from hingeline.runners.sections import Frontier


def test_the_optimum_with_free_limits_is_the_closed_form():
    # At the optimum (∂C/∂d)/(∂C/∂As) = (∂M/∂d)/(∂M/∂As). M = φ As fy (d − k As), with k = 0.59 fy / (fc b).
    per_depth, per_steel = 12 * 20.91 / 36**3 + 2 * 0.88 / 144, 3 * 132 * 0.49 / 12**3
    k, moment = 0.59 * 40 / (3 * 12), 1500.0
    steel = np.sqrt(moment / 36 / (per_steel / per_depth + k))
    depth = moment / (36 * steel) + k * steel
    for solver, status in (("scip", "optimal"), ("ipopt", "local")):
        result = solve(inch_case(moment=moment, steel_price=3 * 132), solver=solver)
        assert (result.status, result.verified) == (status, True)
        assert result.objective == pytest.approx(
            per_depth * (depth + 2.5) + per_steel * steel + 0.88 / 12, rel=1e-5
        )
        assert result.design["depth"] == pytest.approx(depth, rel=1e-2)


def test_the_grid_gives_the_section_that_the_appendix_has_for_the_beam():
    result = solve("rc-singly", "grid")
    assert (result.status, result.bound) == ("feasible", None)
    assert (12 * result.design["depth"], result.quantities["steel_ratio"]) == pytest.approx((14, 0.027))
    assert result.objective == pytest.approx(6.40, abs=0.005)


@pytest.mark.parametrize("seed", range(9))
def test_the_continuous_optimum_is_never_dearer_than_the_grid(seed):
    case = random_case(seed)
    case = case.with_parameters(moment=Frontier(case).sections["capacity"].quantile(0.1 + 0.1 * seed))
    on_grid, local, best = (solve(case, solver=solver) for solver in ("none", "ipopt", "scip"))
    assert on_grid.success and local.success and best.status == "optimal"
    assert best.bound <= local.objective * (1 + 1e-6) <= on_grid.objective * (1 + 2e-6)
    assert best.objective == pytest.approx(local.objective, rel=1e-4)


def test_a_section_at_the_least_steel_ratio_is_proven_in_few_steps():
    case = random_case(103)
    case = case.with_parameters(moment=Frontier(case).sections["capacity"].quantile(0.2))
    assert solve(case, options={"limits/nodes": 2000}).status == "optimal"


@pytest.mark.parametrize("shape", ["singly", "doubly", "tee"])
@pytest.mark.parametrize("solver", ["none", "ipopt"])
def test_units_change_nothing(shape, solver):
    metric = Case(
        "rc-section", {"section_family": shape, "moment": 5000 * KIP * INCH}, {"force": "N", "length": "mm"}
    )
    us, si = solve(inch_case(shape, moment=5000), solver=solver), solve(metric, solver=solver)
    assert si.objective * INCH == pytest.approx(us.objective, rel=1e-6)
    assert si.design["depth"] / INCH == pytest.approx(us.design["depth"], rel=1e-4)


@pytest.mark.parametrize("solver", ["none", "ipopt", "scip"])
def test_a_moment_out_of_reach_is_told_the_largest(solver):
    ratio = 0.75 * 0.85 * 0.85 * 3 / 40 * 87 / 127
    largest = 0.9 * 12 * 30**2 * ratio * 40 * (1 - 0.59 * ratio * 40 / 3)
    for excess in (1.0005, 3):
        result = solve(inch_case(moment=excess * largest), solver=solver)
        assert not result.success and f"{largest:.6g} kip·in" in result.message
    assert result.status == "infeasible"
    assert solve(inch_case(moment=0.9999 * largest), solver=solver).success == (solver != "none")


@pytest.mark.parametrize("solver", ["ipopt", "scip"])
def test_a_users_additions_hold(solver):
    case = inch_case(moment=1800)
    model = build(case)
    model.headroom = Constraint(expr=model.height <= 19)
    model.layers.setlb(2)
    result = solve(case, model=model, solver=solver)
    assert result.success and result.design["cover"] == 3.5
    assert result.quantities["height"] <= 19 + 1e-5
    assert not model.layers.fixed
    model.depth.fix(10)
    assert not solve(case, model=model, solver=solver).success


def test_the_cover_rule_is_the_appendixs_up_to_three_layers():
    for row in appendix().query("cover_in <= 4.5 and misprint.isna()").itertuples():
        found = check(appendix_case(row, moment=0), {"depth": row.depth_in, "steel_area": row.steel_in2})
        assert found.quantities["height"] == row.depth_in + row.cover_in


@pytest.mark.parametrize(
    ("change", "governing"),
    [
        ({"depth": 14.0}, "moment"),
        ({"depth": 31.0}, "max_depth"),
        ({"steel_area": 9.0}, "max_steel_ratio"),
        ({"depth": 29.0, "steel_area": 3.0}, "min_steel_ratio"),
        ({"cover": 2.5}, "cover for the layers of bars"),
        ({"compression_steel_area": 0.8}, "compression_ratio"),
        ({"compression_cover": 2.0}, "compression_cover for the layers of bars"),
        ({"compression_cover": 9.0}, "compression steel within the stress block"),
        ({"steel_area": 0.0}, "moment"),
    ],
)
def test_the_check_catches_each_limit(change, governing):
    case, sound = inch_case("doubly", moment=2500), {"depth": 18.0, "steel_area": 5.0}
    assert check(case, sound).verified
    found = check(case, sound | change)
    assert (found.verified, found.governing) == (False, governing)


def test_a_solved_design_checks_to_the_same_price():
    result = solve("rc-doubly", solver="ipopt")
    again = check(result.case, result.design)
    assert (again.objective, again.verified) == (result.objective, True)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"steel_strength": 60}, "steel_strength: 60 kip/ft² is 2.87 MPa"),
        ({"min_depth": 3}, "min_depth .3. is above max_depth"),
        ({"max_steel_ratio": 2.5}, "not in per cent"),
        ({"depth_step": 1e-7}, "Raise depth_step"),
        ({"layer_area": 1e-7}, "layer_area"),
        ({"concrete_price": 0, "steel_price": 0, "formwork_price": 0}, "at least one price"),
        ({"section_family": "tee", "min_depth": 0.3}, "would not yield"),
        ({"section_family": "doubly", "min_depth": 0.3, "max_depth": 0.4}, "within the stress block"),
        ({"moment": None}, "moment is missing"),
    ],
)
def test_bad_parameters_get_a_remedy(parameters, words):
    with pytest.raises(CaseError, match=words):
        solve(load_case("rc-singly").with_parameters(**parameters))


def test_a_depth_that_is_fixed_off_the_steps_is_kept():
    for solver in ("none", "ipopt"):
        result = solve(inch_case(moment=1000, min_depth=17.3, max_depth=17.3), solver=solver)
        assert result.success and result.design["depth"] == pytest.approx(17.3)
