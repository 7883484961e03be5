"""What the paper does not have: more changes of flange, shear, deflection and a user's own limits."""

import numpy as np
import pytest
from builders.girder import H0, REACTION, SMALLEST, girder
from pyomo.core import Constraint
from scipy.optimize import minimize

from hingeline.data import CaseError
from hingeline.models import build
from hingeline.runners import compare, export, solve

STEEL = 2.1e6


@pytest.mark.parametrize("changes", [0, 2, 3])
def test_more_changes_give_the_least_staircase_over_the_envelope(changes):
    """The height and the changes alone, by a search without slopes, with each flange as small as will do."""

    def volume(point):
        height, edges = point[0] / 100, np.array([0, *point[1:], 0.5])
        flanges = np.maximum(edges[1:] * (1 - edges[1:]) / height - 100**2 * height / 6, 1)
        return 100**2 * height + 4 * np.diff(edges) @ flanges

    start = [0.8, *np.linspace(0.05, 0.5, changes + 2)[1:-1]]
    least = minimize(volume, start, method="Nelder-Mead", tol=1e-10, options={"maxfev": 5000}).fun
    found = solve(girder(100, flange_changes=changes))
    assert found.status == "local"
    assert found.objective == pytest.approx(3000 * SMALLEST * least, rel=1e-6)


@pytest.mark.parametrize("slender", [False, True])
def test_a_shear_limit_sets_the_web(slender):
    free = solve(girder(30, slender))
    limit = 0.8 * free.max_shear_stress
    found = solve(girder(30, slender, allowable_shear=limit))
    assert found.quantities["web_volume"] / 3000 == pytest.approx(REACTION / limit)
    at_that_height = solve(girder(30, slender, web_height=found.design["web_height"]), "closed-form")
    assert found.objective == pytest.approx(at_that_height.objective, rel=1e-6)
    assert "shear" in found.binding


def test_a_deflection_limit_on_a_prismatic_girder():
    limits = {"modulus": STEEL, "deflection_limit": 2.0}
    found = solve(girder(30, flange_changes=0, web_height=150, **limits))
    inertia = (20_000 / 48 + 5 * 35 * 3000 / 384) * 3000**3 / (STEEL * 2.0)
    assert found.tables["flanges"]["inertia"].tolist() == pytest.approx(
        [inertia] * len(found.tables["flanges"])
    )
    assert found.governing.startswith("deflection at 1500") and "deflection" in found.binding


def test_a_deflection_that_is_worst_off_centre_is_found_and_limited():
    """With slight ends and a middle that the user has made stiff, the load is worst off midspan."""
    fixed = {"web_height": 150, "cutoff_ratio": 0.3, "distributed_load": 0}
    case = girder(5, modulus=STEEL, deflection_limit=0.5, **fixed)
    model = build(case)
    model.flange_area[2].setlb(30_000)
    found = solve(case, model=model)
    assert found.success and len(model.deflection_off_centre) > 0
    assert found.max_deflection == pytest.approx(0.5, rel=1e-4)
    assert model.deflection() < 0.99 * 0.5


def test_the_solvers_agree_with_every_limit_at_once():
    case = girder(20, flange_changes=2, modulus=STEEL, deflection_limit=2.0, allowable_shear=100)
    table = compare(case, ["ipopt", "slp"], time_limit=None)
    assert list(table["status"]) == ["local", "local"] and table["gap"].max() < 1e-5


def test_a_users_limit_means_what_it_says():
    case = girder(30)
    model = build(case)
    model.headroom = Constraint(expr=model.web_height <= 0.02 * H0)
    model.narrow = Constraint(expr=model.flange_width[2] <= 30)
    rows = set(model.component_map(Constraint))
    found = solve(case, model=model)
    assert found.design["flange_width_2"] <= 30 * (1 + 1e-6)
    assert found.objective == pytest.approx(solve(girder(30, web_height=0.02 * H0), "closed-form").objective)
    assert set(model.component_map(Constraint)) == rows


def test_a_users_limit_may_push_the_change_to_midspan():
    case = girder(30)
    model = build(case)
    model.no_splice = Constraint(expr=model.cutoff_ratio[1] >= 0.4999)
    found = solve(case, model=model)
    assert found.objective == pytest.approx(solve(girder(30, cutoff_ratio=0.4999), "closed-form").objective)


def test_the_least_widths_shadow_price_is_the_closed_forms_slope():
    case = girder(10)
    prices = solve(case).tables["binding"].set_index("constraint")["shadow_price"]
    wider, narrower = (
        solve(case.with_parameters(min_flange_width=25 + d), "closed-form") for d in (0.01, -0.01)
    )
    assert prices["flange_width[1].min"] == pytest.approx(
        (wider.objective - narrower.objective) / 0.02, rel=1e-4
    )


def test_a_web_too_small_for_its_shear_gives_no_design():
    case = girder(30, web_height=100, allowable_shear=10)
    assert solve(case, solver="scip").status == "infeasible"
    assert not solve(case).success


@pytest.mark.parametrize("beyond", [{"flange_changes": 2}, {"allowable_shear": 800}])
def test_the_closed_form_is_offered_only_for_the_papers_problem(beyond):
    with pytest.raises(CaseError, match=r"closed-form.*does not fit"):
        solve(girder(10, **beyond), "closed-form")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"web_thickness": None}, "Give web_thickness or web_slenderness"),
        ({"web_slenderness": 150}, "Remove one"),
        ({"point_load": 0, "distributed_load": 0}, "carries nothing"),
        ({"deflection_limit": 5}, "Give modulus"),
        ({"flange_changes": 0, "cutoff_ratio": 0.2}, "flange_changes is 0"),
        ({"cutoff_ratio": 0.6}, "at most 0.5"),
        ({"flange_changes": 1e9}, "at most 1000"),
    ],
)
def test_bad_parameters_are_refused(change, message):
    with pytest.raises(CaseError, match=message):
        girder(10, **change)


def test_the_model_exports_with_its_deflection_limit(tmp_path):
    for name, limits in (("plain", {}), ("stiff", {"modulus": STEEL, "deflection_limit": 2.0})):
        export(girder(10, **limits), tmp_path / f"{name}.nl")
    plain, stiff = (
        int((tmp_path / f"{n}.nl").read_text().splitlines()[1].split()[1]) for n in ("plain", "stiff")
    )
    assert stiff == plain + 1
