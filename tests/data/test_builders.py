"""Regular structures, held to statics."""

import math
import pickle

import pytest
from builders.studies import hingeline

from hingeline.data import (
    CaseError,
    building_frame,
    load_case,
    load_states,
    load_totals,
    pitched_portal,
    pratt_truss,
    tower,
    warren_truss,
)
from hingeline.data.builders import BUILDERS
from hingeline.runners import solve


def totals(case):
    return {name: tuple(force) for name, *force in load_totals(case).round(9).to_numpy().tolist()}


@pytest.mark.parametrize("name", BUILDERS)
def test_new_writes_what_python_builds(tmp_path, name):
    assert hingeline("new", name, tmp_path / "a", "--set", "force=kip", "--set", "length=ft").status == 0
    written = load_case(tmp_path / "a")
    assert written == pickle.loads(pickle.dumps(BUILDERS[name]))(force="kip", length="ft")
    assert written.warnings == BUILDERS[name]().warnings == []


def test_a_building_frame():
    case = building_frame(
        storeys="5", bays=3.0, span=4, dead=10, live=5, wind=8, storeys_per_group=2, inner_group="yes"
    )
    assert (len(case.nodes), len(case.members), case.members["group"].nunique()) == (24, 35, 9)
    assert totals(case) == {"wind": (36, 0), "dead": (0, -600), "live": (0, -300)}


def test_a_portal_carries_snow_on_plan_and_dead_load_on_the_slope():
    case = pitched_portal(span=12, eaves_height=5, pitch=60, dead=1, snow=2, wind=3)
    assert totals(case) == {"dead": (0, -24), "snow": (0, -24), "wind": (15, 0)}
    assert case.nodes["y"].max() == pytest.approx(5 + 6 * math.sqrt(3))


def test_a_flat_portal_has_the_beam_mechanism_of_the_textbook():
    case = pitched_portal(span=8, pitch=0, dead=2, snow=0, wind=0, base="fixed", **{"groups.column.min": 99})
    assert solve(case).design["rafter"] == pytest.approx(1.35 * 2 * 8**2 / 16)


@pytest.mark.parametrize("panels", [4, 5])
def test_a_pratt_truss_has_the_chord_force_of_a_beam(panels):
    design = solve(pratt_truss(span=20, depth=2, panels=panels, load=10)).design
    x = 40 / panels
    assert design["top1"] * 100e3 == pytest.approx(10 * x * (20 - x) / 2 / 2, rel=1e-5)
    shear, slope = 10 * (10 - 30 / panels), math.hypot(20 / panels, 2) / 2
    assert design["diagonal1"] * 160e3 == pytest.approx(shear * slope, rel=1e-5)


def test_a_warren_truss_is_the_one_typed_by_hand():
    limits = {"tension_limit": 150e3, "min_area": None}
    case = warren_truss(span=60, depth=4, panels=10, load=100 / 6, grouping="member", **limits)
    assert solve(case).objective == pytest.approx(115.34, abs=0.005)


def test_a_tower_is_stable_and_loaded_alike_on_a_face_and_a_corner():
    case = tower(levels=2, dead=8, wind=math.sqrt(2))
    assert totals(case) == {"face": (pytest.approx(math.sqrt(2)), 0, -8), "corner": (1, 1, -8)}
    assert solve(case, starts=1).design.to_numpy() == pytest.approx(1e-4, rel=1e-4)


@pytest.mark.parametrize(
    ("build", "keywords", "words"),
    [
        (building_frame, {"storeys": 2.5}, "storeys: 2.5 must be a whole number"),
        (building_frame, {"stories": 2}, "Did you mean 'storeys'"),
        (building_frame, {"load_facter": 2}, "Did you mean 'load_factor'"),
        (building_frame, {"storeys": 1e9}, "the limit is 100,000"),
        (pitched_portal, {"base": "pin"}, "Did you mean 'pinned'"),
        (pitched_portal, {"span": 0}, "span: 0 must be positive"),
        (pratt_truss, {"panels": 1}, "at least 2 panels"),
        (tower, {"force": "ton"}, "ambiguous"),
    ],
)
def test_a_bad_keyword_is_refused(build, keywords, words):
    with pytest.raises(CaseError, match=words):
        build(**keywords)


@pytest.mark.parametrize("build", [building_frame, pitched_portal])
def test_a_steel_frame_carries_its_weight_in_any_units(build):
    case = build(kind="steel-frame", force="N", length="mm")
    assert (case.parameters["modulus"], case.parameters["unit_weight"], case.warnings) == (210_000, 77e-6, [])
    assert [state.self_weight for state in load_states(case)] == [1.35, 1.35, 1.35, 1, 1]
