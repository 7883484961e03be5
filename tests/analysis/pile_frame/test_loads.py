"""Combinations, self-weight, shaped loads and supports, against PyNiteFEA and closed forms."""

import math

import numpy as np
import pandas as pd
import pytest
from builders.pile_frame import box, lone_pile, make_case, pipe, shed
from Pynite import FEModel3D

from hingeline.data import CaseError, load_case
from hingeline.runners import check

E, STEEL = 2.1e6, 7.85e-3
DEPTHS = {"post": 60, "rafter": 50, "prop": 40}
BOXES = {name: size for group, depth in DEPTHS.items() for name, size in box(group, depth).items()}


def in_pynite(case):
    """From the tables alone. The inclined roller and its spring are two pin-ended bars."""
    model, at = FEModel3D(), {row.node: np.array([row.x, row.y]) for row in case.rows("nodes")}
    model.add_material("steel", E, 8e5, 0.3, STEEL)
    model.add_material("air", E, 8e5, 0.3, 0)
    for group, depth in DEPTHS.items():
        inertia = (50 * depth**3 - 48.4 * (depth - 2.5) ** 3) / 12
        model.add_section(group, 50 * depth - 48.4 * (depth - 2.5), inertia, inertia, inertia)
    for name, place in at.items():
        model.add_node(name, *place, 0)
        model.def_support(name, name in "AE", name in "AE", True, True, True, name == "A")
    model.def_support_spring("E", "RZ", 4e8)
    angle = math.radians(case.rows("supports")[1].angle)
    for name, turn, stiffness in (("spring", angle, 3000), ("roller", angle + math.pi / 2, 1e13)):
        model.add_node(name, *(at["F"] - 10 * np.array([math.cos(turn), math.sin(turn)])), 0)
        model.def_support(name, *[True] * 6)
        model.add_section(name, stiffness * 10 / E, 1, 1, 1)
        model.add_member(name, name, "F", "air", name)
        model.def_releases(name, Rzi=True, Rzj=True)
    axis = {}
    for row in case.rows("members"):
        model.add_member(row.member, row.start, row.end, "steel", row.group)
        axis[row.member] = (at[row.end] - at[row.start]) / math.dist(at[row.end], at[row.start])
    model.add_member_self_weight("FY", -1, "self_weight")
    for row in case.rows("member_loads"):
        cos, sin = axis[row.member]
        turn = {
            "global": np.eye(2),
            "local": [[cos, -sin], [sin, cos]],
            "projected": np.diag(np.abs([sin, cos])),
        }
        far = [near if end is None else end for near, end in ((row.qx, row.qx_end), (row.qy, row.qy_end))]
        for way, ends in zip(
            ("FX", "FY"), turn[row.axes] @ np.transpose([[row.qx, row.qy], far]), strict=True
        ):
            model.add_member_dist_load(row.member, way, *ends, getattr(row, "from"), row.to, row.case)
    model.add_member_pt_load("DF", "FY", -6000, 250, "dead")
    model.add_member_pt_load("DF", "MZ", 2e5, 250, "dead")
    model.add_node_load("B", "FX", 4000, "wind")
    for row in case.rows("combinations"):
        model.add_load_combo(
            row.combination, {n: getattr(row, n) for n in ("dead", "snow", "wind", "self_weight")}
        )
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_every_load_and_support_agrees_with_pynite(seed):
    case = shed(seed)
    supports = pd.DataFrame([*case.supports.to_dict("records"), {"node": "A", "fixed": "fixed"}])
    case = case.with_tables(piles=None, supports=supports)
    model, checked = in_pynite(case), check(case, BOXES)
    for row in checked.tables["displacements"].itertuples():
        theirs = [getattr(model.nodes[row.node], way)[row.case] for way in ("DX", "DY", "RZ")]
        assert [row.x, row.y, row.rz] == pytest.approx(theirs, rel=1e-5, abs=1e-8)
    peaks = []
    for row in checked.tables["members"].query("case != 'd'").itertuples():
        beam = model.members[row.member]
        along = np.sort(np.append(np.linspace(0, beam.L() * (1 - 1e-9), 300), [250 - 1e-6, 250 + 1e-6]))
        moment = np.abs(beam.moment_array("Mz", 0, row.case, along)[1])
        thrust = beam.axial_array(0, row.case, along)[1]
        axial = np.maximum(thrust / row.allowable_compression, -thrust / 1400) / beam.section.A
        used = axial + moment * DEPTHS[beam.section.name] / 2 / beam.section.Iz / 1400
        assert row.stress_utilisation == pytest.approx(used.max(), rel=1e-4)
        peaks.append(moment.max())
    assert checked.quantities["max_frame_moment"] == pytest.approx(max(peaks), rel=1e-4)


def simple_beam(**parameters):
    nodes, supports = [("A", 0, 0), ("B", 900, 0)], [("A", "pinned"), ("B", "roller")]
    members, loads = [("AB", "A", "B", "beam")], [("live", "AB", 0, -10)]
    return make_case(parameters, nodes=nodes, members=members, supports=supports, member_loads=loads)


def test_a_triangular_load_peaks_at_one_over_root_three():
    load = pd.DataFrame([{"case": "live", "member": "AB", "qy": 0, "qy_end": -30}])
    (row,) = (
        check(simple_beam().with_tables(member_loads=load), box("beam", 40)).tables["members"].itertuples()
    )
    assert (row.position, row.moment) == pytest.approx((900 / 3**0.5, 30 * 900**2 / (9 * 3**0.5)), rel=1e-9)


def test_each_limit_takes_its_own_combinations_and_names_the_worst():
    loads = pd.DataFrame({"case": ["dead", "wind"], "node": "B", "fx": [0, 1e4], "fy": [-2e4, 0]})
    rows = {
        "combination": ["big", "small"],
        "limit": ["strength", "service"],
        "dead": [1.2, 1],
        "wind": [3, 1],
    }
    portal = load_case("portal-on-piles").with_parameters(sway_limit=1.0)
    design = box("beam", 85) | box("column", 90) | pipe("pile", 60)
    limits = check(portal.with_tables(loads=loads, combinations=pd.DataFrame(rows)), design).tables["limits"]
    for name, fx, fy, words in (("big", 3e4, -2.4e4, "in member|in the pile"), ("small", 1e4, -2e4, "sway")):
        by_hand = portal.with_tables(loads=pd.DataFrame([{"case": name, "node": "B", "fx": fx, "fy": fy}]))
        ours, theirs = (
            t[t["limit"].str.contains(words)] for t in (limits, check(by_hand, design).tables["limits"])
        )
        assert ours["limit"].tolist() == theirs["limit"].str.replace("load case", "combination").tolist()
        assert ours["utilisation"].tolist() == pytest.approx(theirs["utilisation"].tolist())


def test_a_pile_bears_its_own_weight_but_is_not_held_down_by_it():
    shaft, tip, weight = math.pi * 60 * 2500 * 0.5, math.pi * 30**2 * 90, STEEL * math.pi * 59.4 * 0.6 * 2500
    pushed, pulled = (check(lone_pile(fy=fy, unit_weight=STEEL), pipe("pile", 60)) for fy in (-1e5, 1e5))
    assert pushed.tables["piles"]["bearing_utilisation"].item() == pytest.approx(
        3 * (1e5 + weight) / (shaft + tip)
    )
    assert pulled.tables["piles"]["bearing_utilisation"].item() == pytest.approx(6e5 / shaft)


@pytest.mark.parametrize(("share", "warned"), [(0.98, False), (1.02, True)])
def test_a_post_that_sways_is_warned_of_near_eulers_load(share, warned):
    euler = math.pi**2 * E * (50 * 20**3 - 48.4 * 17.5**3) / 12 / (2 * 900) ** 2
    nodes, loads = [("A", 0, 0), ("B", 0, 900)], [("top", "B", 0, -share * euler / 1.7)]
    case = make_case(nodes=nodes, members=[("AB", "A", "B", "post")], supports=[("A", "fixed")], loads=loads)
    checked = check(case, box("post", 20))
    assert checked.verified and any("buckles in its plane" in line for line in checked.warnings) == warned


def test_parameters_without_effect_are_warned_of():
    portal = load_case("portal-on-piles")
    assert not portal.warnings
    own = portal.with_tables(piles=portal.piles.assign(subgrade_modulus=2.0))
    assert "subgrade_modulus has no effect, since all piles" in own.warnings[0]
    assert "web_slenderness has no effect" in lone_pile(1e3, web_slenderness=90).warnings[0]
    assert "pile_head_limit has no effect" in " ".join(simple_beam(pile_head_limit=1).warnings)


def test_the_concrete_frame_refuses_what_it_cannot_take():
    with pytest.raises(CaseError, match="always"):
        load_case("rc-five-storey").with_parameters(unit_weight=2.4)
