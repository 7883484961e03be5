"""The check of a given girder, against hand calculation and virtual work."""

import numpy as np
import pytest
from builders.girder import REACTION, girder

from hingeline.data import CaseError, load_case
from hingeline.runners import check, solve

CASE = girder(10, web_thickness=1.2, modulus=2.1e6)
DESIGN = {
    "web_height": 200,
    "cutoff_ratio": 0.2,
    "flange_width_1": 40,
    "flange_thickness_1": 2.5,
    "flange_width_2": 50,
    "flange_thickness_2": 3.2,
}


def inertia(area):
    return 1.2 * 200**3 / 12 + area * 200**2 / 2


def test_stresses_and_volume_by_hand():
    checked = check(CASE, DESIGN)
    end, middle = (
        share * REACTION * 3000 * 100 / inertia(area) for share, area in ((0.16, 100), (0.25, 160))
    )
    assert checked.tables["flanges"]["stress"].tolist() == pytest.approx([end, middle, end])
    assert checked.max_utilisation == pytest.approx(middle / 1400)
    assert checked.governing == "bending stress in flange 2"
    assert checked.max_shear_stress == pytest.approx(REACTION / 240)
    assert checked.objective == pytest.approx(3000 * (240 + 0.8 * 100 + 1.2 * 160))
    plates = 1.2 * 200**3 / 12 + 2 * (50 * 3.2**3 / 12 + 160 * 101.6**2)
    assert checked.outer_fibre_stress == pytest.approx(REACTION * 750 * 103.2 / plates)


@pytest.mark.parametrize("middle", [(50, 3.2), (500, 60)])
def test_the_worst_deflection_agrees_with_virtual_work_summed_over_slices(middle):
    """With the stiff middle, the worst is off centre."""
    slices, places = np.arange(0.5, 3000), np.linspace(0, 3000, 601)[:, None]
    unit_moments = np.minimum(slices * (1 - places / 3000), places * (1 - slices / 3000))
    rigidity = 2.1e6 * inertia(np.where(abs(slices - 1500) < 900, np.prod(middle), 100))
    sags = (unit_moments / rigidity) @ (20_000 * unit_moments + 2 * slices * (3000 - slices) / 2).T

    design = DESIGN | dict(zip(("flange_width_2", "flange_thickness_2"), middle, strict=True))
    checked = check(CASE.with_parameters(distributed_load=2), design)
    assert checked.max_deflection == pytest.approx(sags.max(), rel=1e-5)


@pytest.mark.parametrize(
    ("limits", "sizes", "governing"),
    [
        ({}, {"cutoff_ratio": 0.3}, "bending stress in flange 1"),
        ({}, {"flange_width_1": 20, "flange_thickness_1": 6}, "least width of flange 1"),
        ({}, {"flange_width_2": 100, "flange_thickness_2": 2}, "slenderness of flange 2"),
        ({"allowable_shear": 250}, {}, "shear stress at the supports"),
        ({"deflection_limit": 3}, {}, "deflection at 1500"),
        ({"web_height": 180}, {}, "web_height, fixed at 180"),
    ],
)
def test_each_limit_can_fail_a_design(limits, sizes, governing):
    assert check(CASE, DESIGN).verified
    checked = check(CASE.with_parameters(**limits), DESIGN | sizes)
    assert not checked.verified and checked.governing.startswith(governing)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [({"web_height": 0}, "is zero"), ({"cutoff_ratio": 0.7}, "out of order"), ({"web": 1}, "unknown name")],
)
def test_a_senseless_design_is_refused(sizes, message):
    with pytest.raises(CaseError, match=message):
        check(CASE, DESIGN | sizes)


@pytest.mark.parametrize("changes", [0, 1, 6])
def test_a_solved_design_passes_from_its_file_and_is_drawn(changes, tmp_path):
    case = load_case("girder").with_parameters(flange_changes=changes)
    result = solve(case)
    result.design.to_csv(tmp_path / "design.csv")
    checked = check(case, tmp_path / "design.csv")
    assert checked.verified and checked.objective == pytest.approx(result.objective)
    envelope, resistance = checked.plot().axes[0].lines
    assert envelope.get_ydata().max() == pytest.approx(REACTION * 3000 / 4)
    assert (resistance.get_ydata() >= envelope.get_ydata() * (1 - 1e-6)).all()
