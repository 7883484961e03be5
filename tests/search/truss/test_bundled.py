"""The bundled trusses, against closed forms and the sizing literature."""

import math
from itertools import product

import pytest
from builders.truss import in_other_units, lattice, truss
from pytest import approx

from hingeline.data import load_case
from hingeline.runners import check, solve
from hingeline.solvers import is_installed

LITERATURE = {"ten-bar": 5060.85, "twenty-five-bar": 545.16, "two-hundred-bar": 25446.66}
THREE_BAR = 2.683182


def test_the_three_bar_elastic_optimum():
    result = solve(load_case("three-bar").with_parameters(collapse_factor=None))
    assert result.sizes == approx({"outer": (3 + math.sqrt(3)) / 6, "middle": 1 / math.sqrt(6)}, abs=1e-6)
    assert (result.objective, result.collapse_factor) == approx((2.638958, 1.831495), abs=1e-6)
    assert (result.regime, result.status) == ("S", "local")


def test_the_three_bar_plastic_optimum_is_a_linear_program():
    no_service = {"tension_limit": None, "compression_limit": None}
    result = solve(load_case("three-bar").with_parameters(collapse_factor=1, **no_service))
    assert (result.solver, result.status, result.regime) == ("highs", "optimal", "U")
    assert (result.objective, result.bound, result.duals["U"]) == approx((1.247835,) * 3, abs=1e-6)
    assert result.collapse_factor == approx(1)


@pytest.mark.parametrize(("solver", "status"), [("ipopt", "local"), ("scip", "optimal")])
def test_the_three_bar_under_both_limits(solver, status):
    result = solve("three-bar", solver=solver)
    assert (result.status, result.regime) == (status, "S+U")
    assert [result.objective, *result.design] == approx([THREE_BAR, 0.720825, 0.644379], abs=1e-6)


@pytest.mark.parametrize("name", LITERATURE)
def test_default_settings_reach_the_published_weight(name):
    result = solve(name)
    assert (result.status, result.verified) == ("local", True)
    assert result.objective == approx(LITERATURE[name], abs=0.005)
    assert check(name, result.design).objective == result.objective


@pytest.mark.parametrize("seed", range(1, 5))
def test_multistart_escapes_the_ten_bars_second_optimum(seed):
    assert solve("ten-bar", seed=seed).objective == approx(LITERATURE["ten-bar"], abs=0.005)


@pytest.mark.parametrize("solver", ["slp", "sumt", "cyipopt"])
@pytest.mark.parametrize("name", ["three-bar", "ten-bar", "twenty-five-bar"])
def test_the_other_solvers_end_near_the_optimum(need, name, solver):
    need(is_installed(solver), solver)
    result = solve(name, solver=solver, starts=1)
    assert (result.status, result.verified) == ("local", True)
    assert result.objective == approx(LITERATURE.get(name, THREE_BAR), rel=0.005)
    last = result.tables["history"].iloc[-1]
    assert (last["objective"], last["violation"]) == approx((result.objective, 0), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("name", ["three-bar", "ten-bar", "twenty-five-bar"])
@pytest.mark.parametrize(("force", "length"), [(4448.2, 25.4), (0.0044482, 0.0254)])
def test_a_change_of_units_changes_nothing(name, force, length):
    case = load_case(name)
    given, converted = solve(case), solve(in_other_units(case, force, length))
    assert converted.objective / force == approx(given.objective, rel=1e-8)
    assert list(converted.design / length**2) == approx(list(given.design), rel=1e-5)
    assert (converted.regime, converted.binding) == (given.regime, given.binding)


@pytest.mark.slow
def test_two_thousand_bars_with_an_area_each():
    result = solve(lattice(36, 14))
    assert len(result.design) >= 2000
    assert (result.status, result.regime, result.max_utilisation) == ("local", "S+D", approx(1))
    assert result.iterations < 60


def test_the_eighteen_bar_truss_with_buckling():
    """Not bundled. The literature's buckling stress is 4 E A / L², and its least weight 6,430.53 lb."""
    nodes = {"1": (1250, 250)} | {str(k): (1250 - 250 * (k // 2), 250 * (1 - k % 2)) for k in range(2, 12)}
    families = {
        "top": "1-2 2-4 4-6 6-8 8-10",
        "bottom": "1-3 3-5 5-7 7-9 9-11",
        "post": "2-3 4-5 6-7 8-9",
        "diagonal": "3-4 5-6 7-8 9-10",
    }
    bars = " ".join(f"{bar}:{group}" for group, family in families.items() for bar in family.split())
    loads = [("1", node, (0, -20)) for node in "12468"]
    limits = {"tension_limit": 20, "compression_limit": 20, "inertia_factor": 4 / math.pi**2}
    result = solve(truss(nodes, bars, {"10": "x y", "11": "x y"}, loads, modulus=1e4, density=0.1, **limits))
    assert (result.objective, result.regime) == (approx(6430.53, abs=0.01), "S+B")


def test_the_seventy_two_bar_tower():
    """Not bundled. The literature's least weight is 379.61 lb."""
    corners = [(0, 0), (120, 0), (120, 120), (0, 120)]
    nodes = {f"{floor}{k}": (*at, 60 * floor) for floor in range(5) for k, at in enumerate(corners)}
    bars = []
    for floor, k in product(range(1, 5), range(4)):
        here, beside, below = f"{floor}{k}", f"{floor}{(k + 1) % 4}", floor - 1
        bars += [f"{below}{k}-{here}:leg{floor}", f"{here}-{beside}:ring{floor}"]
        bars += [f"{below}{(k + side) % 4}-{here}:brace{floor}" for side in (1, 3)]
        bars += [f"{here}-{floor}{k + 2}:plan{floor}"] * (k < 2)
    loads = [("wind", "40", (5, 5, -5))] + [("dead", f"4{k}", (0, 0, -5)) for k in range(4)]
    sway = [{"node": f"4{k}", "direction": axis, "limit": 0.25} for k in range(4) for axis in "xy"]
    held = {f"0{k}": "x y z" for k in range(4)}
    limits = {"tension_limit": 25, "compression_limit": 25, "min_area": 0.1}
    case = truss(nodes, " ".join(bars), held, loads, {"displacement_limits": sway}, modulus=1e4, **limits)
    assert solve(case.with_parameters(density=0.1)).objective == approx(379.61, abs=0.01)
