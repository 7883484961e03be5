"""Frequency limits: closed forms, the literature, proofs and refusals."""

import math
from itertools import product

import pytest
from builders.truss import bracket, truss, varied_truss, vibrating
from pyomo.core import Constraint
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.runners import check, export, solve

AREA = 0.5 / (1000 / 10 / math.tau**2 - 0.02 * 10 / 3)
"""Of a hanger at a frequency of 1: ω² = (E A / L) / (m + ρ A L / 3)."""


def hanger(least=1.0, **parameters):
    case = truss({"A": (0, 10), "B": (0, 0)}, "A-B", {"A": "pinned", "B": "x"}, [("dead", "B", (0, -30))])
    return vibrating(case, {1: least}, **parameters)


@pytest.mark.parametrize("solver", ["highs", "scip", "ipopt"])
def test_one_mass_on_one_bar(solver):
    result = solve(hanger().with_tables(loads=None), solver=solver)
    assert (result.status, result.regime, result.sizes["A-B"]) == ("optimal", "F", approx(AREA, rel=1e-5))


@pytest.mark.parametrize(
    ("limits", "area", "regime"),
    [
        ({"tension_limit": 20}, 1.5, "S"),
        ({"tension_limit": 900}, AREA, "F"),
        ({"yield_stress": 30, "collapse_factor": 2}, 2, "U"),
    ],
)
def test_beside_the_other_blocks(limits, area, regime):
    result = solve(hanger(**limits), starts=1)
    assert (result.status, result.regime, result.sizes["A-B"]) == ("optimal", regime, approx(area, rel=1e-5))


@pytest.mark.slow
def test_a_few_starts_reach_the_ten_bars_least_mass_and_not_its_other_optima():
    result = solve("ten-bar-frequency", starts=6)
    assert (result.status, result.objective) == ("local", approx(524.45, rel=1e-4))
    assert 0 < result.effort["reached_best"] < result.effort["starts"] == 6
    titles = [axes.get_title() for axes in result.plot("modes").axes]
    assert (titles[0], titles[2]) == ("mode 1: 7 Hz (at least 7)", "mode 3: 20 Hz (at least 20)")


@pytest.mark.slow
def test_two_hundred_bars_rest_on_the_first_mode_which_proves_them():
    result = solve("two-hundred-bar-frequency")
    assert (result.status, result.objective) == ("optimal", approx(2156.49, rel=1e-4))


@pytest.mark.parametrize("seed", range(2))
def test_the_first_mode_alone_is_proven_at_its_limit_on_rollers_and_springs(seed):
    result = solve(vibrating(varied_truss(seed, 2 + seed), {1: 0.4}))
    assert (result.status, result.frequencies) == ("optimal", approx([0.4], rel=1e-4))


def test_a_rule_and_an_objective_hold():
    def alike(model, case):
        model.alike = Constraint(expr=model.area["A-C"] == 9 * model.area["B-C"])

    case = vibrating(bracket(), {1: 1.0, 2: 2.0})
    result = solve(case, rules=[alike], objective=lambda model, case: model.area["B-C"], starts=2)
    assert (result.success, result.max_utilisation) == (True, approx(1, abs=1e-4))
    assert result.sizes["A-C"] == approx(9 * result.sizes["B-C"]) == 9 * result.model_objective


@pytest.mark.parametrize("limits", [{1: 1.5}, {1: 1.0, 2: 6.0}])
def test_a_catalogue_matches_enumeration(limits):
    areas = (0.2, 0.4, 0.7, 1.1, 1.6, 2.5)
    case = vibrating(bracket({"catalogue": [{"section": f"s{a}", "area": a} for a in areas]}), limits)
    checks = (check(case, {"A-C": a, "B-C": b}) for a, b in product(areas, repeat=2))
    result = solve(case, time_limit=1e3)
    assert result.objective == approx(min(checked.objective for checked in checks if checked.verified))
    assert result.status == "optimal" or (result.success and len(limits) > 1)


def test_a_frequency_that_the_bars_own_mass_forbids():
    """No area takes a hanger past √(3 E / ρ) / L."""
    result = solve(hanger(1.05 * math.sqrt(3 * 1000 / 0.02) / 10 / math.tau).with_tables(loads=None))
    assert (result.status, "mode 1 at" in result.message) == ("infeasible", True)


def test_a_higher_mode_out_of_reach_is_not_called_infeasible():
    result = solve(vibrating(bracket(max_area=1), {2: 50.0}), starts=2)
    assert (result.status, "mode 2 at" in result.message) == ("failed", True)


def test_a_mass_that_the_remaining_bars_do_not_hold_fails_the_check():
    checked = check(vibrating(bracket(), {1: 0.01}).with_tables(loads=None), {"A-C": 1, "B-C": 0})
    assert (checked.verified, checked.governing) == (False, "frequency of mode 1")


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda: vibrating(bracket(), {3: 1}), r"frequency_limits.*mode.*no mode 3.*2 modes"),
        (lambda: vibrating(bracket(), {1: 1}, mass_density=None), "need parameter mass_density"),
        (lambda: solve(vibrating(bracket(), {1: 1}, mass=0)), "no mass but its own"),
        (lambda: solve(hanger().with_tables(supports=[{"node": "A", "fixed": "pinned"}])), "mechanism.*'B'"),
        (lambda: export(load_case("ten-bar-frequency"), "never.lp"), "mode above the first"),
        (lambda: bracket().with_tables(loads=None), "loads.*missing"),
    ],
)
def test_refusals(run, message):
    with pytest.raises(CaseError, match=message):
        run()


def test_with_no_time_the_design_is_still_sound():
    result = solve("ten-bar-frequency", time_limit=1e-3)
    assert (result.status, result.verified, result.timed_out) == ("feasible", True, True)
