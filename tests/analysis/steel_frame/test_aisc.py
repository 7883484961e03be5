"""AISC 360's formulas against published values, and against another package.

The published values are AISC's, from its Design Examples and Manual, as the tests of AISCSteel.jl quote them.
The others were computed by libdenavit 0.3 (WideFlangeMember_AISC2016), from its own section table.
"""

import math

import pytest
from builders.steel_frame import beam, column, one_member, table
from pytest import approx

from hingeline.data import CaseError
from hingeline.runners import check

FOOT = 12


def member(case):
    return check(case, {"g": case.groups.sections[0]}).tables["members"].iloc[0]


def bending_strength(section, unbraced, **parameters):
    """In kip·ft, with Cb = 1."""
    row = member(beam(section, 480, 0.001, unbraced * FOOT / 480, **parameters))
    return row.moment / row.utilisation / FOOT, row.clause


@pytest.mark.parametrize(
    ("section", "feet", "unbraced", "strength", "clause"),
    [
        ("W14X132", 30, 1, 893, "E3"),  # Example E.1A
        ("W14X90", 30, 0.5, 927, "E3"),  # Example E.1D
        ("W16X31", 5, 1, 313, "E7"),  # Example E.1E
        ("W16X31", 10, 1, 190, "E3"),
        ("W16X31", 15, 1, 87.1, "E3"),
        ("W14X605", 42, 1, 3270, "E3"),  # Table 4-1a
    ],
)
def test_compression_is_as_published(section, feet, unbraced, strength, clause):
    loads = table("case node fy", ("P", "B", -80))
    row = member(one_member(section, feet * FOOT, "pinned", "x", True, unbraced, loads=loads))
    assert (80 / row.utilisation, row.clause) == (
        approx(strength, rel=3e-3),
        clause,
    )  # Three figures are published.


@pytest.mark.parametrize(
    ("section", "unbraced", "strength", "clause"),
    [
        ("W10X15", 0, 60.0, "F2"),
        ("W10X15", 6, 47.0, "F2"),
        ("W10X15", 20, 11.0, "F2"),
        ("W10X12", 0, 46.9, "F3"),
        ("W10X12", 6, 35.9, "F2"),
        ("W10X12", 20, 7.25, "F2"),
    ],
)
def test_bending_is_as_in_table_6_2(section, unbraced, strength, clause):
    assert bending_strength(section, unbraced) == (approx(strength, rel=3e-3), clause)


@pytest.mark.parametrize(("section", "strength"), [("W24X62", 305.7), ("W24X55", 251.7), ("W16X26", 106.0)])
def test_shear_agrees_with_libdenavit(section, strength):
    row = member(beam(section, 30, 1.0))
    assert (15 / row.utilisation, row.clause) == (approx(strength, rel=1e-3), "G2")


def test_a_uniform_load_has_the_cb_of_its_parabola():
    row = member(beam("W18X50", 420, 0.01))
    assert row.moment / row.utilisation == approx(1129.4, rel=1e-3)  # libdenavit, given Cb = 12.5 / 11


@pytest.mark.parametrize(("load", "clause"), [(400, "H1-1a"), (100, "H1-1b"), (-400, "H1-1a")])
def test_interaction_joins_libdenavits_strengths(load, clause):
    loads = table("case node fy mz", ("P", "B", -load, 3000), ("P", "A", 0, -3000))
    row = member(one_member("W14X99", 168, "pinned", "x", True, loads=loads))
    axial, bending = abs(load) / (1127.2 if load > 0 else 1309.5), 3000 / 7706.0
    expected = axial + 8 / 9 * bending if clause == "H1-1a" else axial / 2 + bending
    assert (row.utilisation, row.clause) == (approx(expected, rel=1e-3), clause)


def test_without_local_buckling_a_section_reaches_its_plastic_moment():
    assert bending_strength("W10X12", 0, local_buckling=False) == (approx(0.9 * 50 * 12.6 / FOOT), "F2")


def test_a_fixed_cantilever_has_the_alignment_charts_length():
    row = member(column("W14X90", 200, 100, foot="fixed", head=None))
    assert row.buckling_length == approx(200 * math.sqrt(1.6 + 4))


def test_a_web_that_is_not_compact_is_refused_by_name():
    with pytest.raises(CaseError, match=r"groups.*row.*does not cover W30X90: its web is not compact"):
        check(beam("W30X90", 300, 0.1, yield_stress=140), {"g": "W30X90"})


def test_a_hollow_section_is_refused_by_name():
    columns = "section area inertia Sx Zx d bf tw tf Iy"
    tube = table(columns, ("HSS8X8", 13.5, 125, 31.2, 37.5, 8, 8, 0.465, 0.465, 125))
    with pytest.raises(CaseError, match=r"does not cover HSS8X8: .* not that of an I section"):
        check(
            beam("W8X10", 100, 0.1).with_tables(catalogue=tube, groups=table("group sections", ("g", "H*"))),
            {"g": "HSS8X8"},
        )
