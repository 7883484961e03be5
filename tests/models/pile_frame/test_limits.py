"""Each limit against a hand calculation, and the model's equations against the check's."""

import math

import pandas as pd
import pytest
from builders.pile_frame import box, gable, lone_pile, make_case, pipe, random_frame, shed
from pyomo.core import Constraint, value

from hingeline.data import load_case
from hingeline.data.structures.pile_frame import as_design, pile_frame
from hingeline.models import build
from hingeline.models.pile_frame.sections import plates_in
from hingeline.runners import check

AREA = 50 * 40 - 48.4 * 37.5
INERTIA = (50 * 40**3 - 48.4 * 37.5**3) / 12
LATERAL = (40 * 50**3 - 37.5 * 48.4**3) / 12


def beam(length, loads=(), member_loads=(), groups=None, **parameters):
    nodes, supports = [("A", 0, 0), ("B", length, 0)], [("A", "x y"), ("B", "y")]
    tables = {"members": [("AB", "A", "B", "beam")], "loads": loads, "member_loads": member_loads}
    return make_case(parameters, groups, nodes=nodes, supports=supports, **tables)


def used(checked, start):
    limits = checked.tables["limits"]
    return limits.loc[limits["limit"].str.startswith(start), "utilisation"].max()


def test_table_1_rests_on_the_limits_on_plates():
    design = box("beam", 54.25, 1.21) | box("column", 73.71, 1.21) | pipe("pile", 85.83)
    checked = check(load_case("portal-on-piles"), design)
    limits = ("flange slenderness", "least web", "least wall")
    assert [used(checked, limit) for limit in limits] == pytest.approx([1, 1, 1])
    boxes = 1000 * (50 * 54.25 - 48.4 * 51.83) + 1200 * (50 * 73.71 - 48.4 * 71.29)
    assert checked.objective == pytest.approx(boxes + 3000 * math.pi * (85.83**2 - 84.63**2) / 4)


@pytest.mark.parametrize(
    ("slenderness", "allowed"), [(15, 1400), (60, 1400 - 8.4 * 40), (150, 786.8 * 15_349 / (6700 + 150**2))]
)
def test_a_strut_buckles_about_its_weaker_unbraced_axis(slenderness, allowed):
    push = [("push", "B", -1e5)]
    in_plane = check(beam(slenderness * math.sqrt(INERTIA / AREA), push), box("beam", 40))
    sideways = check(beam(slenderness * math.sqrt(LATERAL / AREA), push, buckling_factor=0), box("beam", 40))
    assert [in_plane.load_utilisation, sideways.load_utilisation] == pytest.approx([1e5 / AREA / allowed] * 2)


def test_a_tie_in_bending_is_worst_within_its_span():
    checked = check(beam(1000, [("both", "B", 2e4, 0, 1e6)], [("both", "AB", 0, -20)]), box("beam", 40))
    reaction = 20 * 500 + 1e6 / 1000
    stress = 2e4 / AREA + reaction**2 / (2 * 20) * 20 / INERTIA
    assert used(checked, "stress") == pytest.approx(stress / 1400)
    assert checked.tables["members"]["position"].item() == pytest.approx(reaction / 20, rel=1e-4)
    assert used(checked, "shear") == pytest.approx(reaction / (1.6 * 37.5) / 800)


def test_bearing_and_uplift():
    shaft, tip = math.pi * 60 * 2500 * 0.5, math.pi * 30**2 * 90
    pushed, pulled = (check(lone_pile(fy=fy), pipe("pile", 60)) for fy in (-1e5, 1e5))
    assert (used(pushed, "bearing"), used(pushed, "uplift")) == pytest.approx((3e5 / (shaft + tip), 0))
    assert (used(pulled, "bearing"), used(pulled, "uplift")) == pytest.approx((0, 6e5 / shaft))


@pytest.mark.parametrize(
    ("change", "governing"),
    [
        ({"beam.depth": 60}, "stress in member BC"),
        ({"allowable_shear": 200}, "shear in the pile"),
        ({"subgrade_modulus": 0.02}, "stress in the pile at A"),
        ({"skin_friction": 0.2}, "uplift of the pile at A"),
        ({"bearing_safety": 30}, "bearing of the pile at D"),
        ({"sway_limit": 3}, "sway of node B"),
        ({"pile_head_limit": 0.5}, "displacement of the pile at A"),
        ({"beam.flange_thickness": 1.1}, "flange slenderness of beam"),
        ({"column.depth": 130}, "web slenderness of column"),
        ({"pile.diameter": 100}, "wall slenderness of pile"),
        ({"min_wall_thickness": 0.9}, "least wall thickness of pile"),
    ],
)
def test_each_limit_can_fail_a_design(change, governing):
    case, design = load_case("portal-on-piles"), box("beam", 85) | box("column", 90) | pipe("pile", 60)
    assert check(case, design).verified
    checked = (
        check(case, design | change)
        if set(change) <= set(design)
        else check(case.with_parameters(**change), design)
    )
    assert not checked.verified and checked.governing.startswith(governing)


def test_a_short_pile_brings_a_warning():
    beta = (60 / (4 * 2.1e6 * math.pi * (60**4 - 58.8**4) / 64)) ** 0.25
    long, short = (check(lone_pile(1e3, pile_length=n / beta), pipe("pile", 60)) for n in (3.01, 2.5))
    assert not long.notes and "A (βL = 2.5)" in short.notes[0]


def test_a_groups_own_values_replace_the_parameters():
    groups = pd.DataFrame([{"group": "beam", "width": 30, "cost": 2, "max": 32}])
    checked = check(beam(500, [("pull", "B", 1e3)], groups=groups), box("beam", 40))
    assert checked.objective == pytest.approx(2 * 500 * (30 * 40 - 28.4 * 37.5))
    assert (checked.governing, checked.max_utilisation) == ("greatest depth of beam", 40 / 32)


@pytest.mark.parametrize("seed", [None, *range(8), -1, -2])
def test_the_model_and_the_check_agree_on_an_analysed_design(seed):
    """A model starts from the analysis of a trial design, so its equalities must hold there."""
    case = gable() if seed is None else random_frame(seed) if seed >= 0 else shed(-seed, combinations=False)
    frame, model = pile_frame(case), build(case)
    sizes = {name: tuple(map(value, plates_in(model, name, group))) for name, group in frame.groups.items()}
    checked = check(case, as_design(frame, sizes))
    assert value(model.cost) == pytest.approx(checked.objective)
    for row in model.component_data_objects(Constraint):
        if row.equality:
            assert value(row.body) == pytest.approx(value(row.upper), abs=1e-2), row.name

    def worst(rows, *place):
        return max(value(row.body) for index, row in rows.items() if index[:2] == place)

    for pile in checked.tables["piles"].itertuples():
        assert worst(model.pile_stress, pile.case, pile.node) == pytest.approx(pile.stress_utilisation, 1e-6)
        assert worst(model.pile_shear, pile.case, pile.node) == pytest.approx(pile.shear_utilisation, 1e-6)
    for member in checked.tables["members"].itertuples():
        place, left = (member.case, member.member), member.allowable_compression / 1400
        rows = [(index[4], value(row.body)) for index, row in model.stress.items() if index[:2] == place]
        stress = 1 + max(excess / (left if sense == "compression" else 1) for sense, excess in rows)
        assert stress == pytest.approx(member.stress_utilisation, 1e-6)
        assert worst(model.shear, *place) == pytest.approx(member.shear_utilisation, abs=1e-9)
        branches = [value(row.body) for index, row in model.buckling.items() if index[0] == member.member]
        assert max([member.allowable_compression - 1400, *branches]) == pytest.approx(0, abs=1e-6)
