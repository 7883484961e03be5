"""The check of a portal small enough to work by hand, and what the check and the schema refuse."""

import pytest
from builders.rc_frame import frame_case, printed_design, rough_design

from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.sections import beam_cracking_moments
from hingeline.data import Case, CaseError, load_case
from hingeline.data.structures.building import building_of
from hingeline.runners import check

PORTAL = Case(
    "rc-frame",
    {
        "beam_width": 40,
        "floor_load": 0.05,
        "tributary_width": 400,
        "concrete_unit_weight": 1e-12,
        "drift_limit": 1 / 200,
        "base_shear_coefficient": 1.0,
        "concrete_strength": 225,
        "concrete_modulus": 210_000,
        "steel_strength": 3000,
        "slab_factor": 1,
    },
    {"force": "kgf", "length": "cm"},
    storeys={"storey": [1], "height": [400]},
    bays={"bay": [1], "span": [600]},
)
"""12,000 kgf of gravity and of earthquake."""


def portal_design(**changes):
    sizes = {"beam_depth": 60, "column_size": 50, "top_steel": 0.01, "bottom_steel": 0.005}
    sizes |= {"column_steel": 0.008, "hoop_steel": 0.004} | changes
    return {name: sizes[name.partition(".")[0]] for name in rough_design(PORTAL)}


def test_a_portal_by_hand():
    """k = 1200 / 1302.1 = 0.9216, and the beam takes 3k / (6k + 1) of Qh / 2 at each end."""
    checked = check(PORTAL, portal_design())
    columns, curve = checked.tables["columns"], checked.tables["storey_curves"].iloc[0]
    assert columns["axial_force_right"].tolist() == pytest.approx([2613, 9387], rel=0.005)
    assert columns["yield_moment_right"].tolist() == pytest.approx([2.4650e6, 2.6308e6], rel=1e-3)
    assert checked.tables["beams"]["hogging_yield_moment"][0] == pytest.approx(0.9 * 21.6 * 3000 * 54)

    each = (0.5 + 0.9216) / (2 + 0.9216) * 12 * 210_000 * 1302.083 / 400**2
    assert curve["stiffness"] == pytest.approx(2 * each, rel=1e-6)
    assert checked.period == pytest.approx(2 * 3.1415927 * (12_000 / 980.665 / (2 * each)) ** 0.5, rel=1e-6)
    column, beam = 30 * 50**3 / 6 + 6000 * 50 / 6, 30 * 40 * 60**2 / 6
    assert curve["cracking_shear"] == pytest.approx(
        2 * (column + column * 200 / 170 + beam) / 3 / 200, rel=1e-6
    )
    heads = (
        1.5746e6 * 600 / 550,
        2.6308e6 * 200 / 170,
    )  # The beam yields at the left, the column at the right.
    assert curve["yield_shear"] == pytest.approx((2.4650e6 + 2.6308e6 + sum(heads)) / 400, rel=1e-3)

    used = checked.tables["limits"].set_index("family")["utilisation"]
    assert used["axial_stress"] == pytest.approx(9387 / 2500 / (0.3 * 225), rel=0.005)
    assert used["strong_column"] == pytest.approx(1.2 * 3.1493e6 / 2.6308e6, rel=1e-3)
    assert used["column_shear"] == pytest.approx(2 * 2.6308e6 / 370 / (50 * 39.375 * (10.875 + 3)), rel=1e-3)
    assert used["stocky_column"] == pytest.approx(50 / (340 / 3))
    assert not checked.verified and checked.governing.startswith("strong_column in storey 1")
    assert checked.quantities["concrete_volume"] == pytest.approx(40 * 60 * 600 + 2 * 2500 * 400)


def test_the_pushover_ends_at_the_sway_mechanism():
    """Four equal column hinges, 370 cm apart: 4 My / h0, with the two axial forces' mean effect."""
    checked = check(PORTAL, portal_design(column_steel=0.002, bottom_steel=0.01))
    strength = 2 * checked.tables["columns"]["yield_moment_right"].sum() / 370
    assert checked.tables["pushover"]["shear"].max() == pytest.approx(strength, rel=1e-5)
    assert checked.tables["hinges"].query("sway == 'right'")["member"].tolist() == ["column"] * 4


def test_weak_middle_bars_fail_at_the_cut_off_and_hinge_there():
    """Each end takes 3k / (6k + 1) of Qh / 2, and a quarter of the span has half that, beside gravity's."""
    design = portal_design(top_steel=0.012, bottom_steel=0.012, column_steel=0.01)
    checked = check(PORTAL, design | {"bottom_steel.1.1.middle": 0.003})
    sway = 3 * 0.9216 / (6 * 0.9216 + 1) * 12_000 * 400 / 2
    gravity = 3 / 32 * 20 * 600**2 - 20 * 600**2 / 12 * 2 / (2 + 0.9216)
    middle = checked.tables["beams"].set_index("place").loc["middle"]
    assert middle["sagging_position"] in (150, 450)
    assert middle["peak_sagging"] == pytest.approx(sway / 2 + gravity, rel=0.005)
    strength = 0.9 * 0.9 * 0.003 * 40 * 54**2 * 3000
    used = checked.tables["limits"].set_index("family").loc["beam_strength"]
    assert used["utilisation"] == pytest.approx((sway / 2 + gravity) / strength, rel=0.005)
    first = checked.tables["hinges"].query("sway == 'right'").iloc[0]
    assert (first["member"], first["place"], first["position"]) == ("beam", "span", 150)


def test_what_no_limit_covers_gets_a_warning():
    """With 275 cm from the face to mid-span, 300 kgf/cm gives 1.55 × 82,500 kgf, against 1,890 × 25.875."""
    assert not check("rc-five-storey", printed_design(150)).warnings
    heavy = PORTAL.with_parameters(floor_load=0.75, base_shear_coefficient=0.01)
    assert "have 2.61 times the shear" in " ".join(check(heavy, portal_design()).warnings)
    calm = check(heavy.with_parameters(base_shear_coefficient=0), portal_design(column_size=20))
    added = 180_000 / (400 * calm.tables["storey_curves"]["stiffness"][0])
    assert f"adds {added:.0%}" in " ".join(calm.warnings)


def test_a_tee_by_hand():
    """A web of 40 × 60 and wings of 120 × 15: the centroid is 39.643 up, and I is 1,274,464."""
    case = PORTAL.with_parameters(slab_factor=None, slab_thickness=15, slab_width=160)
    frame = Frame.from_design(building_of(case), portal_design())
    sagging, hogging = beam_cracking_moments(frame)
    assert frame.beam_inertia == pytest.approx([1_274_464], rel=1e-6)
    assert [*sagging, *hogging] == pytest.approx([30 * 1_274_464 / y for y in (39.643, 20.357)], rel=1e-4)


def test_elastic_cracking_by_hand():
    """A column's head has 3k / (6k + 1) of Qh / 2 and its foot the rest. The beam balances the head."""
    head = 3 * 0.9216 / (6 * 0.9216 + 1) * 200
    column, beam = 30 * 50**3 / 6 + 6000 * 50 / 6, 30 * 40 * 60**2 / 6
    shears = column / (200 - head), column / (head - 30 / 2), beam / (head * 550 / 600)
    curves = check(PORTAL.with_parameters(elastic_cracking=True), portal_design()).tables["storey_curves"]
    assert curves["cracking_shear"][0] == pytest.approx(sum(shears) / 3, rel=0.002)


def test_only_a_beam_that_outlasts_its_columns_is_stiffer_with_beam_softening():
    def yield_drifts(**steel):
        cases = PORTAL, PORTAL.with_parameters(beam_softening=True)
        return [
            check(case, portal_design(**steel)).tables["storey_curves"]["yield_drift"][0] for case in cases
        ]

    yielded, softened = yield_drifts(top_steel=0.005)
    assert softened == pytest.approx(yielded)
    yielded, softened = yield_drifts(column_steel=0.002, bottom_steel=0.01)
    assert softened < 0.9 * yielded


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"steel_price": 9.0}, "steel_price has no effect"),
        ({"distribution": "ai"}, "column shear_ratio"),
        ({"slab_thickness": 0.1, "slab_width": 1.5, "slab_factor": 1.5}, "slab_factor has no effect"),
        ({"beam_width": 0.5}, "every storey has its own"),
        ({"concrete_unit_weight": 0.24}, "concrete_unit_weight"),
    ],
)
def test_what_has_no_effect_or_is_unlikely_gets_a_warning(changes, words):
    case = load_case("rc-five-storey")
    assert not case.warnings and words in " ".join(case.with_parameters(**changes).warnings)


def test_a_frame_that_cannot_stand_is_reported_and_drawn():
    calm = PORTAL.with_parameters(base_shear_coefficient=0.1)
    checked = check(calm, portal_design(beam_depth=8, column_size=3, top_steel=0, bottom_steel=0))
    assert not checked.verified and checked.tables["pushover"].empty
    assert "no time history" in checked.notes[0]
    assert all(draw().axes for draw in checked.figures().values())


def test_the_drawings_show_the_design():
    checked = check("rc-five-storey", printed_design(150))
    labels = [text.get_text() for text in checked.plot().axes[0].texts]
    assert {"beams 0.4 × 0.896", "columns 0.512", "0.89", "0.94"} <= set(labels)
    curves, hinges, *_ = checked.plot("pushover").axes
    assert len(hinges.texts) == (checked.tables["hinges"]["sway"] == "right").sum()
    assert "design shears" in curves.get_title()
    assert checked.plot("storey_curves").axes[0].lines[0].get_ydata()[2] == pytest.approx(157.8, rel=0.06)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"top_steel": 1.2}, "as fractions"),
        ({"beam_depth": 600}, "no clear length"),
        ({"column_size": 0}, "leaves no member"),
    ],
)
def test_what_is_no_frame_is_refused(changes, message):
    with pytest.raises(CaseError, match=message):
        check(PORTAL, portal_design(**changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"symmetric": True}, "spans are not the same"),
        ({"objective": "cost"}, "Give concrete_price"),
        ({"distribution": "given"}, "Give every storey a shear ratio"),
        ({"max_beam_steel": 1.2}, "max_beam_steel"),
        ({"min_hoop_steel": 0.02}, "above max_hoop_steel"),
        ({"drift_limit": 150}, "drift_limit"),
        ({"concrete_modulus": 25e3}, "in the case's units"),
        ({"steel_modulus": 2e5}, "steel_modulus: 200000 kN/m² is 200 MPa, which is not credible"),
        ({"concrete_strength": 27e6, "concrete_modulus": 25e9}, "concrete_strength.*not credible"),
        ({"peak_acceleration": 300}, "300 m/s² is not credible"),
        ({"slab_width": 1.5}, "Give both"),
        ({"slab_width": 0.2, "slab_thickness": 0.1}, "at least 0.4"),
        ({"beam_width": None}, "give the parameter beam_width"),
    ],
)
def test_bad_cases_are_refused(changes, message):
    with pytest.raises(CaseError, match=message):
        frame_case([4.0, 3.0], [6.0, 5.0], **changes)


def test_a_column_in_other_units_is_refused_once():
    with pytest.raises(CaseError, match="height: 350 m is not credible") as refusal:
        frame_case([350, 350], [6.0])
    assert len(refusal.value.faults) == 1


def test_doubtful_loads_get_a_note():
    case, design = load_case("rc-five-storey"), printed_design(150)
    assert not check(case, design).notes
    doubtful = case.with_parameters(concrete_unit_weight=0.24).with_settings({"storeys.2.shear_ratio": 1.1})
    light, rising = check(doubtful, design).notes
    assert "under 0.5," in light and "shear_ratio rises" in rising


def test_a_design_is_told_when_it_ignores_symmetry_or_the_module():
    case = load_case("rc-five-storey").with_parameters(module=0.05)
    notes = check(case, printed_design(150) | {"hoop_steel.1.1": 0.006}).notes
    assert "differs left and right" in notes[0] and "multiple of the module" in notes[1]
