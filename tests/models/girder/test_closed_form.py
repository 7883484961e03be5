"""The closed form against the paper's numbers, and every solver against the closed form."""

import math

import numpy as np
import pytest
from builders.girder import H0, SMALLEST, girder

from hingeline.runners import solve

UNITS = [(1, 1), (9.80665, 10), (1e-3, 1e-2), (1e6, 1e-5), (1e-6, 1e4)]
both_webs = pytest.mark.parametrize("slender", [False, True])


def end_flange(result):
    return result.design["flange_width_1"] * result.design["flange_thickness_1"] / SMALLEST


@both_webs
def test_the_default_solve_matches_the_closed_form_in_any_units(slender):
    for step, number in enumerate(np.geomspace(0.5, 500, 13)):
        force, length = UNITS[step % len(UNITS)]
        exact = solve(girder(number, slender), "closed-form")
        found = solve(girder(number, slender, force, length))
        assert (exact.status, found.status, found.solver) == ("optimal", "local", "ipopt")
        assert exact.girder_number == pytest.approx(number)
        assert found.objective / length**3 == pytest.approx(exact.objective, rel=1e-7)
        assert found.design["cutoff_ratio"] == pytest.approx(exact.design["cutoff_ratio"], abs=1e-4)


@pytest.mark.parametrize("solver", ["slp", "sumt", "scip"])
@pytest.mark.parametrize(("number", "slender"), [(0.5, False), (1.5, False), (10, True), (50, False)])
@pytest.mark.slow
def test_every_solver_matches_the_closed_form(solver, number, slender):
    case = girder(number, slender)
    found = solve(case, solver=solver)
    assert found.status == ("optimal" if solver == "scip" else "local")
    assert found.objective == pytest.approx(solve(case, "closed-form").objective, rel=1e-5)


@both_webs
@pytest.mark.parametrize("number", [0.5, 2, 10, 24, 100])
def test_no_point_of_a_grid_beats_the_closed_form(number, slender):
    exact = solve(girder(number, slender), "closed-form")
    height = exact.design["web_height"] / H0 * np.geomspace(0.3, 3, 1001)[:, None]
    cutoff = np.linspace(0, 0.5, 501)
    web = number**2 * height ** (1 + slender)
    end, middle = (np.maximum(moment / height - web / 6, 1) for moment in (cutoff * (1 - cutoff), 0.25))
    least = 3000 * SMALLEST * (web + 4 * cutoff * end + 2 * (1 - 2 * cutoff) * middle).min()
    assert least * (1 - 5e-4) < exact.objective <= least * (1 + 1e-12)


def test_numerical_solves_give_the_papers_constants():
    heavy = solve(girder(100))
    height = heavy.design["web_height"] / H0
    mean_flange = heavy.quantities["flange_volume"] / (2 * 3000 * SMALLEST)
    assert heavy.design["cutoff_ratio"] == pytest.approx(1 / 6, abs=1e-6)
    assert 4 * height * (mean_flange + 100**2 * height / 6) == pytest.approx(23 / 27, abs=1e-6)
    assert 100 * height == pytest.approx(math.sqrt(23 / 36), rel=1e-6)


@pytest.mark.parametrize(("slender", "threshold"), [(False, 24.664), (True, 22.549)])
def test_numerical_solves_give_the_number_from_which_the_cutoff_is_a_sixth(slender, threshold):
    """From above, the end flange comes down to the smallest. From below, the cutoff comes down to 1/6."""
    above, below = np.array([26.0, 28.0, 30.0]), np.array([19.0, 20.0, 21.0, 22.0])
    areas = [end_flange(solve(girder(number, slender))) for number in above]
    cutoffs = [solve(girder(number, slender)).design["cutoff_ratio"] for number in below]
    assert math.exp(np.polyfit(np.log(areas), np.log(above), 1)[1]) == pytest.approx(threshold, abs=5e-4)
    assert np.polyfit(np.subtract(cutoffs, 1 / 6), below, 3)[-1] == pytest.approx(threshold, abs=0.05)


def test_the_web_that_the_paper_omits():
    design = solve(girder(50, slender=True), "closed-form").design
    assert design["web_height"] / H0 == pytest.approx((23 / (72 * 50**2)) ** (1 / 3))
    assert design["cutoff_ratio"] == pytest.approx(1 / 6)


@both_webs
@pytest.mark.parametrize(
    ("height", "cutoff"),
    [
        (0.03, None),
        (0.08, None),
        (0.3, None),
        (0.07, 0.1),
        (0.07, 0.3),
        *((None, c) for c in (0, 0.1, 0.4, 0.5)),
    ],
)
def test_a_fixed_height_or_cutoff_holds_in_both_formulations(slender, height, cutoff):
    fixed = {"web_height": height and height * H0, "cutoff_ratio": cutoff}
    case = girder(10, slender, **fixed)
    exact, found = solve(case, "closed-form"), solve(case)
    assert exact.success and found.success
    assert found.objective == pytest.approx(exact.objective, rel=1e-6)
    for name, value in fixed.items():
        assert value is None or exact.design[name] == found.design[name] == value
