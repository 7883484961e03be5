"""Designs under combinations and self-weight, on springs and rollers, and of several materials."""

import math
from itertools import product
from pathlib import Path

import pytest
from builders.truss import bracket, random_truss, truss, varied_truss
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.models import build
from hingeline.runners import check, solve

STRESS = {"tension_limit": 20, "compression_limit": 12}
COLLAPSE = {"yield_stress": 30, "collapse_factor": 2}
ALL = STRESS | COLLAPSE | {"displacement_limit": 0.2, "inertia_factor": 0.3, "min_area": 0.05}


def hanger(tables=None, **parameters):
    """A bar of length 10 holds up a load of 30."""
    nodes, held = {"A": (0, 10), "B": (0, 0)}, {"A": "pinned", "B": "x"}
    return truss(nodes, "A-B", held, [("dead", "B", (0, -30))], tables, **parameters)


def test_thirty_combinations_cost_three_analyses_and_equal_their_loads_summed_by_hand():
    case, sizes = random_truss(2, load_cases=3, **ALL), ((0.5, 1.0, 1.5), (0, 0.3, 0.6, 0.9, 1.2), (-1, 1))
    rows = {
        f"c{k}": dict(zip(("case0", "case1", "case2"), f, strict=True)) for k, f in enumerate(product(*sizes))
    }
    combined = case.with_tables(combinations=[{"combination": name, **row} for name, row in rows.items()])
    corners = [name for name, row in rows.items() if row["case0"] != 1 and row["case1"] in (0, 1.2)]
    model = build(combined)
    assert list(model.load_cases) == corners
    assert len(model.equilibrium) == 3 * len(model.freedoms)
    summed = [
        {
            "case": name,
            "node": load.node,
            "fx": rows[name][load.case] * load.fx,
            "fy": rows[name][load.case] * load.fy,
        }
        for name in corners
        for load in case.rows("loads")
    ]
    ours, by_hand = solve(combined, starts=1), solve(case.with_tables(loads=summed), starts=1)
    assert (ours.status, ours.objective) == ("local", approx(by_hand.objective, rel=1e-6))
    assert len(ours.tables["collapse"]) == 30


def test_each_limit_takes_its_own_combinations_and_names_the_one_that_governs():
    rows = [("ULS", "strength", 1.5), ("light", "strength", 1.1), ("SLS", "service", 4)]
    table = {"combinations": [dict(zip(("combination", "limit", "dead"), row, strict=True)) for row in rows]}
    strong, stiff = (solve(hanger(table, displacement_limit=limit, **STRESS)) for limit in (1, 0.1))
    assert (strong.sizes["A-B"], strong.governing) == (
        approx(45 / 20),
        "stress in member A-B, combination ULS",
    )
    assert list(strong.tables["members"]["combination"]) == ["ULS"]
    assert stiff.sizes["A-B"] == approx(120 * 10 / (1000 * 0.1))
    assert stiff.governing == "displacement of node B in y, combination SLS"
    assert solve(hanger(table, **COLLAPSE)).sizes["A-B"] == approx(2 * 45 / 30)


@pytest.mark.parametrize(
    ("limits", "solver", "area"),
    [
        (STRESS, "ipopt", 30 / (20 - 5)),
        (COLLAPSE, "highs", 2 * 30 / (30 - 2 * 5)),
        ({"displacement_limit": 0.1}, "ipopt", 30 / (0.1 * 1000 / 10 - 5)),
    ],
)
def test_a_hanger_carries_half_its_own_weight_at_its_foot(limits, solver, area):
    result = solve(hanger(unit_weight=1, **limits))
    assert (result.success, result.solver, result.sizes["A-B"]) == (True, solver, approx(area))


@pytest.mark.parametrize(
    ("limits", "status"),
    [(STRESS, "infeasible"), (COLLAPSE, "infeasible"), ({"displacement_limit": 0.1}, "failed")],
)
def test_a_truss_too_heavy_for_itself_says_so(limits, status):
    result = solve(hanger(unit_weight=5, **limits), time_limit=1e3)
    assert result.status in (status, "infeasible")
    assert "carry its own weight" in result.message


def test_areas_too_small_for_the_load_alone_are_not_blamed_on_self_weight():
    result = solve(hanger(unit_weight=0.01, max_area=1, **STRESS))
    assert (result.status, "own weight" in result.message) == ("infeasible", False)


def test_a_long_span_under_its_own_weight():
    case = load_case(Path(__file__).parent / "faults" / "ignored-self-weight")
    heavy = case.with_parameters(unit_weight=77)
    assert (solve(heavy).status, solve(heavy).objective) == ("optimal", approx(132.63, abs=0.005))
    assert check(heavy, solve(case).design).max_utilisation > 1.2


@pytest.mark.parametrize("limits", [STRESS, COLLAPSE])
def test_an_inclined_roller_pushes_along_its_normal(limits):
    supports = [{"node": "A", "fixed": "pinned"}, {"node": "B", "fixed": "roller", "angle": 30}]
    case = truss({"A": (0, 0), "B": (4, 0)}, "A-B", {"A": "x y", "B": "y"}, [("1", "B", (0, -30))], **limits)
    thrust = 30 * math.tan(math.radians(30))
    assert solve(case.with_tables(supports=supports)).sizes["A-B"] == approx(
        thrust / (12 if limits is STRESS else 15)
    )


def test_a_limit_at_an_inclined_roller_is_along_the_global_axis():
    supports = [{"node": "A", "fixed": "pinned"}, {"node": "B", "fixed": "roller", "angle": 30}]
    case = truss({"A": (0, 0), "B": (4, 0)}, "A-B", {"A": "x y", "B": "y"}, [("1", "B", (0, -30))])
    limit = [{"node": "B", "direction": "y", "limit": 0.01}]
    result = solve(case.with_tables(supports=supports, displacement_limits=limit))
    assert result.sizes["A-B"] == approx(30 * math.tan(math.radians(30)) ** 2 * 4 / (1000 * 0.01))
    assert result.tables["displacements"]["uy"].min() == approx(-0.01)


def test_a_spring_shares_the_load_and_never_yields():
    supports = [{"node": "A", "fixed": "pinned"}, {"node": "B", "fixed": "x", "ky": 100}]
    result = solve(hanger(displacement_limit=0.1).with_tables(supports=supports))
    assert result.sizes["A-B"] == approx((30 / 0.1 - 100) * 10 / 1000)
    plastic = solve(hanger(min_area=0.1, **COLLAPSE).with_tables(supports=supports))
    assert (plastic.sizes["A-B"], plastic.collapse_factor) == (approx(0.1), math.inf)


def test_two_materials_in_closed_form():
    """For one displacement, at the load, the least weight is (Σ |N| L √(ρ / E))² / (P δ)."""
    groups = [{"group": "A-C", "modulus": 250, "density": 0.36}]
    result = solve(bracket({"groups": groups}, displacement_limit=0.1))
    assert result.objective == approx((160 * math.sqrt(0.36 / 250) + 250 * math.sqrt(1 / 1000)) ** 2 / 3)
    plastic = solve(bracket({"groups": [{"group": "A-C", "yield_stress": 10}]}, **COLLAPSE))
    assert list(plastic.design) == approx([80 / 10, 100 / 30])


@pytest.mark.parametrize("seed", range(4))
def test_the_model_and_the_check_agree_on_varied_trusses(seed):
    rows = [
        ("a", None, 1, 0, 1),
        ("b", "strength", 0, 1.5, 1.3),
        ("c", "service", 1, 1, 1),
        ("d", None, 1, -1, 0),
    ]
    columns = ("combination", "limit", "case0", "case1", "self_weight")
    case = varied_truss(seed, 2 + seed % 2, **(ALL if seed < 2 else COLLAPSE))
    result = solve(
        case.with_tables(combinations=[dict(zip(columns, r, strict=True)) for r in rows]), starts=1
    )
    assert (result.success, result.max_utilisation) == (True, approx(1))


@pytest.mark.parametrize(
    ("tables", "parameters", "message"),
    [
        (
            {"groups": [{"group": "A-C", "modulus": 9}]},
            {"modulus": None},
            "modulus is missing, for groups B-C",
        ),
        (
            {"groups": [{"group": "A-C", "yield_stress": 9}]},
            {"collapse_factor": 2},
            "yield_stress, for groups B-C",
        ),
        (
            {"groups": [{"group": "A-C", "unit_weight": 9}]},
            {},
            "groups.*unit_weight.*switches on self-weight",
        ),
    ],
)
def test_a_material_that_is_only_partly_given(tables, parameters, message):
    with pytest.raises(CaseError, match=message):
        bracket(tables, **parameters)
