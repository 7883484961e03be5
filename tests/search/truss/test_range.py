"""The range of collapse factors, where the paper's equations hold and where they do not."""

from pathlib import Path

import pytest
from builders.truss import bracket, in_other_units, random_truss, truss
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.runners.papers.ishikawa import study
from hingeline.runners.trusses import factor_range, regime_curve


def regimes_beside(found, end):
    return list(regime_curve(found.case, [0.998 * end, 1.002 * end])["regime"])


@pytest.mark.parametrize("units", [(1, 1), (1e4, 1e-3)])
def test_the_three_bar_range(units):
    found = factor_range(in_other_units(load_case("three-bar"), *units))
    assert (found.lower, found.upper) == approx((1.831495, 34 / 15), abs=1e-6)
    assert (found.methods, found.notes) == ({"lower": "eq. 6", "upper": "eq. 4"}, [])


def test_a_determinate_truss_runs_from_its_greater_allowable_stress_to_its_lesser():
    found = factor_range(bracket(tension_limit=20, compression_limit=12, yield_stress=30))
    assert (found.lower, found.upper) == approx((30 / 20, 30 / 12))
    found = factor_range(bracket(tension_limit=20, compression_limit=20, yield_stress=30))
    assert found.lower == found.upper == approx(1.5)
    assert "coincide" in found.notes[0]


def test_a_size_bound_moves_the_upper_end():
    """The strut's least area, 3, is a stress of 40/3. So its limit of 14 never binds, whatever eq. 4 says."""
    strut = {"groups": [{"group": "A-C", "min": 3}]}
    found = factor_range(bracket(strut, tension_limit=20, compression_limit=14, yield_stress=30))
    assert (found.upper, found.methods["upper"]) == (approx(30 / 20, rel=1e-5), "search")
    assert "size bound binds, in group A-C" in found.notes[0]


def test_a_plastic_optimum_that_is_not_unique():
    """A hanger and a prop cost the same, and a plastic optimum may use either: the better one counts."""
    nodes = {"A": (0, 1), "B": (0, -1), "C": (1, 0), "D": (0, 0)}
    ends = []
    for tension, compression in ((20, 10), (10, 20)):
        limits = {"tension_limit": tension, "compression_limit": compression, "yield_stress": 30}
        case = truss(nodes, "A-D B-D C-D", dict.fromkeys("ABC", "x y"), [("1", "D", (0, -10))], **limits)
        ends.append(factor_range(case))
    assert [found.upper for found in ends] == approx([30 / 20] * 2, rel=1e-5)
    (searched,) = (found for found in ends if found.methods["upper"] == "search")
    assert "plastic optimum is not unique" in searched.notes[0]


@pytest.mark.parametrize("bars", ["A-D B-D", "B-D A-D"])
def test_of_two_elastic_optima_the_stronger_gives_the_lower_end(bars):
    """A hanger at a stress of 20 weighs the same as a prop half as long at 10, but is half as strong."""
    nodes, held = {"A": (0, 1), "B": (0, -0.5), "D": (0, 0)}, {"A": "x y", "B": "x y", "D": "x"}
    limits = {"tension_limit": 20, "compression_limit": 10, "yield_stress": 30}
    found = factor_range(truss(nodes, bars, held, [("1", "D", (0, -10))], **limits))
    assert found.lower == approx(30 / 10, rel=1e-5)
    assert (found.methods["lower"] == "search") == (found.elastic.design["B-D"] == 0)


@pytest.mark.slow
def test_the_regime_changes_at_each_end_of_a_random_truss():
    case = random_truss(1, 2, 3, tension_limit=20, compression_limit=12, yield_stress=30, min_area=0.3)
    found = factor_range(case)
    assert regimes_beside(found, found.lower) == ["S", "S+U"]
    assert regimes_beside(found, found.upper) == ["S+U", "U"]


def test_with_no_service_design_there_is_no_range():
    found = factor_range(bracket(tension_limit=20, yield_stress=30, max_area=1))
    assert (found.lower, found.upper) == (None, None)
    assert "no design for the service limits alone" in found.notes[0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "portal", "for a truss"),
        (lambda: "ten-bar", "needs parameter yield_stress"),
        (lambda: bracket(yield_stress=30), "needs a service limit"),
        (lambda: load_case("ten-bar-catalogue").with_parameters(yield_stress=36), "Remove the catalogue"),
    ],
)
def test_cases_that_have_no_range(make, message):
    with pytest.raises(CaseError, match=message):
        factor_range(make())


@pytest.mark.slow
def test_the_paper_is_reproduced():
    found = study()
    assert list(found.table["verdict"]) == ["input lost"] * 2 + ["matches"] * 3
    curve = found.tables["curve"]
    below, above = curve["collapse_factor"] < 1.831495, curve["collapse_factor"] > 34 / 15
    assert list(curve["dual[U]"] < 1e-6) == list(below)
    assert list(curve["dual[S]"] < 1e-6) == list(above)
    assert list(curve["weight"][above]) == approx(list(1.247835 * curve["collapse_factor"][above]), rel=1e-6)
    assert {"S", "D", "U", "S+D", "S+U", "D+U"} <= set(found.tables["regimes"]["regime"])
    labels = [draw().axes[0].get_ylabel() for draw in found.figures.values()]
    assert [label.split()[0] for label in labels] == ["weight", "dual:", "displacement"]


def test_a_newton_step_that_overshoots_is_not_taken_for_the_upper_end():
    found = factor_range(Path(__file__).parent / "faults" / "range-too-high", starts=1)
    assert 6.40 < found.upper < 6.45


def test_self_weight_leaves_the_ends_of_a_determinate_truss_at_its_stress_ratios():
    found = factor_range(bracket(tension_limit=20, compression_limit=12, yield_stress=30, unit_weight=0.3))
    assert (found.lower, found.upper) == approx((30 / 20, 30 / 12), rel=1e-5)
    assert found.methods["upper"] == "search"


def test_a_steel_frames_collapse_limit_starts_to_cost_at_the_lower_end():
    found = factor_range("steel-portal", time_limit=1e3)
    weights = regime_curve(found.case, [0.998 * found.lower, 1.002 * found.lower], time_limit=1e3)["weight"]
    assert weights[0] == approx(found.elastic.objective) and weights[1] > 1.0001 * weights[0]
    assert found.upper >= found.lower


def test_a_bar_that_is_kept_thin_costs_nothing():
    """The stiffest design follows the forces, as the plastic one does, at a stress of 400,000 / 9."""
    case = load_case(Path(__file__).parent / "faults" / "king-post").with_parameters(yield_stress=240e3)
    found = factor_range(case)
    assert (found.lower, found.upper) == approx((5.4, 5.4), rel=1e-3)
