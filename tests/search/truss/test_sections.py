"""Sections by name, their inertias, and groups that may take only some."""

import math

import pytest
from builders.truss import bracket
from pytest import approx

from hingeline.data import CaseError
from hingeline.runners import check, solve

ROWS = [("flat4", 4, 0.01), ("tube4", 4, 0.2), ("flat3", 3, 0.005), ("tube6", 6, 0.4)]
CATALOGUE = [dict(zip(("section", "area", "inertia"), row, strict=True)) for row in ROWS]
STRESS = {"tension_limit": 20, "compression_limit": 20}


def case_of(groups=None, **parameters):
    return bracket({"catalogue": CATALOGUE, "groups": groups}, **STRESS | parameters)


@pytest.mark.parametrize(("strut", "inertia"), [("flat4", 0.01), ("tube4", 0.2), (4, 0.01)])
def test_the_check_buckles_the_very_section_named_or_else_the_most_slender(strut, inertia):
    limits = check(case_of(), {"A-C": strut, "B-C": "flat3"}).tables["limits"].set_index("block")
    assert limits["utilisation"]["B"] == approx(40 / (math.pi**2 * 1000 * inertia / 4**2))


def test_of_two_sections_of_one_area_the_strut_takes_the_stiffer():
    result = solve(case_of())
    assert (result.status, result.sections) == ("optimal", {"A-C": "tube4", "B-C": "flat3"})
    assert list(result.tables["groups"]["section"]) == ["tube4", "flat3"]


def test_a_group_keeps_to_its_own_sections():
    case = case_of([{"group": "B-C", "sections": "tube*"}, {"group": "A-C", "sections": "flat4 tube6"}])
    assert solve(case).sections == {"A-C": "tube6", "B-C": "tube4"}
    checked = check(case, {"A-C": "tube6", "B-C": "flat4"})
    assert (checked.verified, checked.governing) == (False, "section flat4, which group B-C may not take")


def test_a_pattern_that_matches_nothing_is_refused():
    with pytest.raises(CaseError, match=r"groups.*sections.*'tub4' matches no section.*tube4"):
        case_of([{"group": "B-C", "sections": "flat3 tub4"}])


def test_a_section_without_an_inertia_among_others_needs_a_factor():
    catalogue = {"catalogue": [*CATALOGUE, {"section": "rod", "area": 2}]}
    with pytest.raises(CaseError, match=r"catalogue.*inertia.*could never buckle"):
        bracket(catalogue)
    checked = check(bracket(catalogue, inertia_factor=0.1), {"A-C": "rod", "B-C": "rod"})
    assert checked.max_utilisation == approx(40 / (math.pi**2 * 1000 * 0.1 * 2**2 / 4**2))
