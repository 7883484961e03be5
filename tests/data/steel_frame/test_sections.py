"""The bundled sections, a user's own, and the patterns that choose among them."""

import pytest
from builders.steel_frame import beam, table
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.data.sections import bundled_sections
from hingeline.data.structures.steel_frame import governing_states, steel_groups
from hingeline.runners import check

PLATES = "section area inertia section_modulus plastic_modulus depth width web_thickness flange_thickness"
W18X50 = ("mine", 14.7, 800, 88.9, 101, 18.0, 7.5, 0.355, 0.57)


def with_own(*rows, columns=PLATES, **parameters):
    groups = table("group sections unbraced", ("g", "mine", 0.5))
    return beam("W18X50", 300, 0.1, **parameters).with_tables(catalogue=table(columns, *rows), groups=groups)


def test_sections_are_converted_to_the_cases_units():
    metric, american = (bundled_sections(load_case(name)) for name in ("steel-portal", "steel-ten-storey"))
    assert len(metric) == 289 + 90
    assert (metric["W14X99"].weight, metric["W14X99"].inertia) == approx(
        (99 * 0.0145939, 1110 * 0.0254**4), rel=1e-6
    )
    assert (american["IPE 300"].depth, metric["IPE 300"].weight) == approx((300 / 25.4, 42.24 * 9.80665e-3))


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        ("IPE 300 ipe80", ["IPE 80", "IPE 300"]),
        ("W4X*, w5x1?", ["W4X13", "W5X16", "W5X19"]),
        ("HEA 10*0 W6X8.5", ["W6X8.5", "HEA 100", "HEA 1000"]),
    ],
)
def test_patterns_ignore_case_and_spaces(patterns, names):
    assert list(steel_groups(beam(patterns, 100, 1))["g"].sections) == names


@pytest.mark.parametrize(
    ("pattern", "near"), [("W14X100", "W14X99"), ("IPE 310", "IPE 300"), ("W13*", "W1[24]X")]
)
def test_a_pattern_that_matches_nothing_is_refused_with_the_nearest_names(pattern, near):
    with pytest.raises(
        CaseError, match=f"row 1, column sections: .* matches no section. The nearest names are {near}"
    ):
        beam(f"W8* {pattern}", 100, 1)


def test_a_users_section_gets_from_its_plates_the_strength_of_the_bundled_one():
    own, bundled = (
        check(with_own(W18X50), {"g": "mine"}),
        check(beam("W18X50", 300, 0.1, 0.5), {"g": "W18X50"}),
    )
    assert (own.max_utilisation, own.objective) == approx(
        (bundled.max_utilisation, bundled.objective), rel=3e-3
    )
    assert not own.warnings


def test_a_property_that_a_limit_needs_is_asked_for():
    bare = with_own(W18X50[:3], columns="section area inertia")
    with pytest.raises(
        CaseError, match="column plastic_modulus: is not given for mine, and the code aisc needs it"
    ):
        check(bare, {"g": "mine"})
    assert check(bare.with_parameters(code="none"), {"g": "mine"}).verified


def test_a_column_in_other_units_is_caught():
    with pytest.raises(CaseError, match="column inertia: is more than its area and depth allow"):
        with_own((*W18X50[:2], 33300, *W18X50[3:]))
    assert "column weight" in with_own((*W18X50, 50), columns=f"{PLATES} weight").warnings[0]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"code": "asic"}, "Did you mean 'aisc'"),
        ({"code": "stress"}, "needs the parameter allowable_stress"),
        ({"yield_stress": None}, "needs the parameter yield_stress"),
        ({"effective_length": "braced"}, "Give sway, or a positive number"),
        ({"drift_limit": 300}, "must be at most 1"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(CaseError, match=message):
        beam("W8*", 100, 1, **parameters)


@pytest.mark.parametrize(
    "parameters", [{"allowable_stress": 30}, {"drift_limit": 0.01}, {"code": "none", "local_buckling": False}]
)
def test_a_parameter_without_effect_gets_a_warning(parameters):
    assert f"parameter {list(parameters)[-1]} has no effect" in beam("W8*", 100, 1, **parameters).warnings[0]


def test_a_combination_between_others_stays_out_of_the_model():
    case = beam("W8*", 100, 1).with_tables(
        combinations=table("combination w", ("half", 0.5), ("all", 1), ("up", -0.2))
    )
    assert [state.name for state in governing_states(case)] == ["all", "up"]
