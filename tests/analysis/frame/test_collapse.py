"""What the check of a frame tells: its motion, axial force, warnings and the names of its regimes."""

import numpy as np
import pytest
from builders.frame import FIXED, ROLLER, beam, frame, random_frame, table

from hingeline.analysis.frame.axial import AISC, with_squash_loads
from hingeline.analysis.frame.collapse import analyses
from hingeline.data import Case, load_case
from hingeline.data.structures.plane_frame import plane_frame
from hingeline.runners import check, solve
from hingeline.runners.kinds.base import kind_of


def post(push, **tables):
    return beam(FIXED, None, 4.0, np.pi / 2, loads=[("c", "B", 10, -push)], **tables)


@pytest.mark.parametrize("reverse", [False, True])
def test_a_propped_span_sinks_most_at_its_hinge(reverse):
    motion = solve(beam(FIXED, ROLLER, reverse=reverse, member_loads=[("c", "m", 0, -4)])).tables["motion"]
    assert np.interp(
        [0, 1.5, (2 - 2**0.5) * 6, 6], *motion.sort_values("x")[["x", "dy"]].T.values
    ) == pytest.approx([0, -1.5 / (2 - 2**0.5) / 6, -1, 0], abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_members_that_share_a_node_move_together(seed):
    case = random_frame(seed)
    case = case.with_tables(interaction=[{"group": g, "axial": 0.3} for g in case.members["group"].unique()])
    motion = check(case, dict.fromkeys(case.members["group"], 50)).tables["motion"].round(7)
    ends = motion.groupby(["case", "member"]).nth([0, -1]).groupby(["case", "x", "y"])[["dx", "dy"]]
    assert (ends.max() - ends.min()).to_numpy().max() < 1e-6 < motion["dx"].abs().max()


def test_a_post_yields_on_the_given_surface():
    """N / Np + 8/9 M / Mp = 1."""
    squashing = with_squash_loads(plane_frame(post(500)), {"g": 100}, {"g": 1000}, AISC)
    assert analyses(squashing)["c"].run({"g": 100}).factor == pytest.approx(1 / (0.5 + 8 / 9 * 0.4))


@pytest.mark.parametrize("units", [{}, {"force": "kN", "length": "m"}])
def test_a_column_far_over_its_squash_load_earns_a_warning(units):
    """An HE 120 A has a plastic moment of about 42 kN·m, and squashes at about 900 kN."""

    def warnings(push, **tables):
        return solve(Case("frame", {}, units, **post(push, **tables).tables)).warnings

    (warning,) = warnings(2000)
    assert "Axial force is ignored in g" in warning and "interaction" in warning
    assert warnings(400) == warnings(2000, interaction=[("g", 0.85, 0.05)]) == []


def test_a_strut_of_no_capacity_earns_it_too():
    assert solve(beam(FIXED, None, loads=[("c", "B", -50)])).warnings


@pytest.mark.parametrize("name", ["portal", "two-span-beam", "three-storey", "two-bay", "portal-priced"])
def test_bundled_cases_earn_none(name):
    assert solve(name).warnings == []


@pytest.mark.parametrize(
    ("case", "name"),
    [
        (load_case("portal").with_tables(catalogue=table("catalogue", [("S", 500, 1)])), "cost_exponent"),
        (load_case("portal-priced"), "cost_exponent"),
        (load_case("portal-priced"), "flange_thickness"),
    ],
)
def test_a_parameter_without_effect_earns_a_warning(case, name):
    (warning,) = case.with_parameters(**{name: 0.3}).warnings
    assert f"{name} has no effect" in warning


def test_a_mirror_image_is_the_same_regime():
    def regime(sway):
        case = frame(
            nodes=[("A", 0, 0), ("B", 0, 4), ("C", 6, 4), ("D", 6, 0)],
            supports=[("A", FIXED), ("D", FIXED)],
            members=[("AB", "A", "B", "g"), ("BC", "B", "C", "g"), ("CD", "C", "D", "g")],
            loads=[("c", "B", sway)],
            member_loads=[("c", "BC", 0, -10)],
        )
        kind = kind_of(case)
        return kind.regime_of(case, sorted(set(map(kind.limit_name, solve(case).binding))))

    assert regime(30) == regime(-30) == regime(35)
    assert len({tuple(regime(sway)) for sway in (1, 30, 300)}) == 3


@pytest.mark.parametrize(("push", "warned"), [(2000, True), (400, False)])
def test_a_large_frame_is_judged_by_its_axial_forces_as_they_stand(push, warned, monkeypatch):
    monkeypatch.setattr("hingeline.analysis.frame.axial.MOST_REANALYSED", 0)
    case = Case("frame", {}, {"force": "kN", "length": "m"}, **post(push).tables)
    assert bool(solve(case).warnings) == warned
