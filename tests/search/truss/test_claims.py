"""Thin bars, bounds, warnings, and who did the work."""

from pathlib import Path

import pytest
from builders.truss import bracket, in_other_units
from pyomo.core import Constraint
from pytest import approx

from hingeline.data import load_case
from hingeline.runners import check, solve

FAULTS = Path(__file__).parent / "faults"
STRESS = {"tension_limit": 20, "compression_limit": 12}
KING_POST = 7850 * (2 * 400 + 2 * 500) ** 2 / (100 * 2e8 * 0.004)
"""ρ (Σ |N| L)² / (P E δ), since B follows T. |N| L is 400 in each chord and 500 in each rafter."""


@pytest.mark.parametrize(("solver", "units"), [("ipopt", (1, 1)), ("slp", (1, 1)), ("ipopt", (1e3, 1e3))])
def test_a_node_with_a_limit_of_its_own_keeps_its_hanger(solver, units):
    result = solve(in_other_units(load_case(FAULTS / "king-post"), *units), solver=solver)
    assert (result.status, result.objective / units[0]) == ("local", approx(KING_POST, rel=1e-5))
    assert result.tables["displacements"].set_index("node")["uy"]["B"] == approx(-0.004 * units[1])
    assert any("BT" in note and "min_area" in note for note in result.notes)


def test_a_design_that_drops_a_limited_node_fails():
    checked = check(FAULTS / "king-post", {"AB": 1, "BC": 1, "AT": 1, "TC": 1, "BT": 0})
    assert (checked.verified, "nothing holds node B in y" in checked.governing) == (False, True)


def test_without_a_least_area_the_weight_is_that_of_a_very_small_one():
    result = solve(FAULTS / "no-least-area", starts=2)
    assert (result.status, result.objective) == ("local", approx(218.42, rel=5e-4))


@pytest.mark.parametrize(("limit", "weight"), [(1, 9950), (3, 3422), (4, 2609)])
def test_the_ten_bars_displacement_limit_has_an_effect(limit, weight):
    result = solve(load_case("ten-bar").with_parameters(displacement_limit=limit))
    assert (result.objective, result.warnings) == (approx(weight, rel=1e-3), [])


def test_statical_is_exact_for_a_determinate_truss_and_else_a_bound():
    exact = solve(bracket(**STRESS), "statical")
    assert (exact.status, exact.objective) == ("optimal", approx(4 * 40 / 12 + 5 * 50 / 20))
    bound = solve(load_case("three-bar").with_parameters(collapse_factor=None), "statical")
    assert (bound.status, bound.bound) == ("failed", approx(1.7 * 1.247835, rel=1e-6))
    assert "lower bound" in bound.message


def test_unassisted_solvers_share_their_starts_and_get_no_help():
    results = [solve("three-bar", solver=solver, starts=3, assist=False) for solver in ("ipopt", "slp")]
    assert [(result.assisted_by, result.effort["starts"]) for result in results] == [((), 3)] * 2
    firsts = [result.tables["history"]["objective"][0] for result in results]
    assert firsts[0] == approx(firsts[1])
    alone = solve(FAULTS / "king-post", assist=False)
    assert (alone.assisted_by, alone.success and alone.objective < 317.9) == ((), False)


def test_thin_bars_obey_a_rule():
    def heavy_chord(model, case):
        model.heavy_chord = Constraint(expr=model.area["AB"] >= 2 * model.area["BC"])

    result = solve(FAULTS / "king-post", rules=[heavy_chord])
    assert (result.success, result.sizes["AB"]) == (True, approx(2 * result.sizes["BC"]))


@pytest.mark.parametrize(
    ("tables", "parameters", "words"),
    [
        ({}, {"mass_density": 2}, "mass_density has no effect"),
        ({"masses": [{"node": "C", "mass": 1}]}, {}, "no frequency is limited"),
        ({"displacement_limits": [{"node": "A", "direction": "x", "limit": 1}]}, {}, "node A is held in x"),
        (
            {"catalogue": [{"section": "a", "area": 9, "inertia": 9}]},
            {"inertia_factor": 1},
            "catalogue overrides",
        ),
        ({"groups": [{"group": "A-C", "density": 3}]}, {"unit_weight": 0.01}, "differ in density"),
        ({"groups": [{"group": g, "modulus": 3} for g in ("A-C", "B-C")]}, {}, "modulus has no effect"),
        ({}, {"yield_stress": 1}, "collapses at 0.18 of load case dead"),
    ],
)
def test_input_that_does_not_do_what_it_seems_to(tables, parameters, words):
    (warning,) = check(bracket(tables, **STRESS | parameters), {"A-C": 9, "B-C": 9}).warnings
    assert words in warning
