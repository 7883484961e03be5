"""The analysis, against Chang's formulas, the slope-deflection method and beams on springs in PyNiteFEA."""

import math
from itertools import pairwise

import numpy as np
import pytest
from builders.pile_frame import box, gable, lone_pile, make_case, pipe
from Pynite import FEModel3D

from hingeline.data import load_case
from hingeline.data.structures.pile_frame import pile_frame
from hingeline.runners import check

E = 2.1e6
PILE = pipe("pile", 80, 1.0)
RIGIDITY = E * math.pi * (80**4 - 78**4) / 64
BETA = (1.0 * 80 / (4 * RIGIDITY)) ** 0.25


def on_springs(case, design, pieces):
    """The same structure in PyNiteFEA, with each pile as short beams and a spring at each joint."""
    frame, model = pile_frame(case), FEModel3D()
    model.add_material("steel", E, 8e5, 0.3, 0)
    for name, group in frame.groups.items():
        outer, plate, *web = (design[f"{name}.{size}"] for size in group.dimensions)
        inner = outer - 2 * plate
        if web:
            hole = 50 - 2 * web[0]
            area, inertia = 50 * outer - hole * inner, (50 * outer**3 - hole * inner**3) / 12
        else:
            area, inertia = math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 64
        model.add_section(name, area, inertia, inertia, inertia)
    for name, (x, y) in frame.nodes.items():
        model.add_node(name, x, y, 0)
        x, y, rz = ((name, way) in frame.held for way in ("x", "y", "rz"))
        model.def_support(name, x, y, True, True, True, rz)
    for name, member in frame.members.items():
        model.add_member(name, member.start, member.end, "steel", member.group)
        model.def_releases(name, Rzi=member.pinned_start, Rzj=member.pinned_end)
    for head, pile in frame.piles.items():
        (x, y), step = frame.nodes[head], pile.length / pieces
        joints = [head, *(model.add_node(f"{head}{n}", x, y - n * step, 0) for n in range(1, pieces + 1))]
        spring = pile.subgrade_modulus * design[f"{pile.group}.diameter"] * step
        for n, (above, below) in enumerate(pairwise(joints)):
            model.add_member(f"{head}/{n}", above, below, "steel", pile.group)
            model.def_support(below, False, below == joints[-1], True, True, True, False)
        for joint in joints:
            model.def_support_spring(joint, "DX", spring / 2 if joint in (head, joints[-1]) else spring)
    for name, loads in frame.load_cases.items():
        model.add_load_combo(name, {name: 1})
        for (node, way), load in loads.nodal.items():
            model.add_node_load(node, {"x": "FX", "y": "FY", "rz": "MZ"}[way], load, name)
    for row in case.rows("member_loads"):
        for way, load in (("FX", row.qx), ("FY", row.qy)):
            model.add_member_dist_load(row.member, way, load, load, case=row.case)
    model.analyze_linear(check_stability=False)
    return model


def motion(model, node, load_case):
    return [getattr(model.nodes[node], way)[load_case] for way in ("DX", "DY", "RZ")]


def peak_moment(model, head, load_case, pieces):
    return max(abs(model.members[f"{head}/{n}"].f(load_case)[5, 0]) for n in range(pieces // 2))


def test_head_stiffness_and_peak_moment_agree_with_a_beam_on_springs():
    loads = [("x", "A", 1e4), ("y", "A", 0, 1e4), ("rz", "A", 0, 0, 1e6), ("held back", "A", 1e4, 0, 5e5)]
    case = make_case(nodes=[("A", 0, 0)], piles=[("A",)], loads=loads)
    model, checked = on_springs(case, PILE, 125), check(case, PILE)
    ours = checked.tables["displacements"][["x", "y", "rz"]].to_numpy()[:3]
    theirs = np.array([motion(model, "A", way) for way in ("x", "y", "rz")])
    assert np.linalg.inv(ours) == pytest.approx(np.linalg.inv(theirs), rel=0.005, abs=1e-6)
    peaks = [peak_moment(model, "A", load[0], 125) for load in loads]
    assert checked.tables["piles"]["peak_moment"].tolist() == pytest.approx(peaks, rel=0.005, abs=1e-3)


def test_a_sloping_frame_in_unequal_soil_agrees_with_beams_on_springs():
    design = (
        box("column", 70) | box("rafter", 55) | box("lean-to", 30) | pipe("soft", 55) | pipe("firm", 65, 1)
    )
    model, tables = on_springs(gable(), design, 100), check(gable(), design).tables
    for name, rows in tables["displacements"].groupby("case"):
        theirs = np.array([motion(model, node, name) for node in rows["node"]])
        assert (abs(rows[["x", "y", "rz"]] - theirs) <= 0.005 * abs(theirs).max(0)).all(axis=None)
    for (name, member), rows in tables["member_forces"].groupby(["case", "member"]):
        rows, beam = rows[::5], model.members[member]
        for column, theirs in (
            ("moment", [beam.moment("Mz", at, name) for at in rows["position"] * (1 - 1e-9)]),
            ("tension", [beam.axial(at, name) for at in rows["position"] * (1 - 1e-9)]),
        ):
            largest = tables["member_forces"][column].abs().max()
            assert rows[column].abs().tolist() == pytest.approx(np.abs(theirs), abs=0.005 * largest)
    for pile in tables["piles"].itertuples():
        assert pile.peak_moment == pytest.approx(peak_moment(model, pile.node, pile.case, 100), rel=0.005)


def test_changs_formulas_for_a_free_head():
    checked = check(lone_pile(fx=1e4), PILE)
    (pile,) = checked.tables["piles"].itertuples()
    assert checked.quantities["max_sway"] == pytest.approx(1e4 / (2 * RIGIDITY * BETA**3))
    assert pile.peak_moment == pytest.approx(1e4 / BETA * math.exp(-math.pi / 4) / math.sqrt(2))
    assert pile.peak_depth == pytest.approx(math.pi / (4 * BETA), rel=1e-4)


def test_changs_formulas_for_a_head_that_cannot_turn():
    case = make_case(nodes=[("A", 0, 0)], piles=[("A",)], supports=[("A", "rz")], loads=[("only", "A", 1e4)])
    checked = check(case, PILE)
    assert checked.quantities["max_sway"] == pytest.approx(1e4 / (4 * RIGIDITY * BETA**3))
    assert checked.quantities["max_pile_moment"] == pytest.approx(1e4 / (2 * BETA))
    assert checked.tables["reactions"]["mz"].item() == pytest.approx(1e4 / (2 * BETA))


def test_half_of_the_papers_portal_by_slope_deflection():
    """The paper neglects axial strain. With rigid piles, the columns' stretch changes little."""
    case = load_case("portal-on-piles").with_parameters(axial_stiffness_factor=1e6)
    checked = check(case, box("beam", 54.25, 1.21) | box("column", 73.71, 1.21) | PILE)
    beam = E * (50 * 54.25**3 - 48.4 * 51.83**3) / 12 / 1000
    column = E * (50 * 73.71**3 - 48.4 * 71.29**3) / 12 / 600
    pile = 2 * RIGIDITY * BETA
    stiffness = [  # the foot's rotation, the knee's, the column's sway and the pile head's displacement
        [4 * column + pile, 2 * column, 6 * column, pile * BETA],
        [2 * column, 4 * column + 6 * beam, 6 * column, 0],
        [6 * column, 6 * column, 12 * column, 0],
        [pile * BETA, 0, 0, 2 * pile * BETA**2],
    ]
    _, knee, sway, head = np.linalg.solve(stiffness, [0, 0, 15_000 * 600, 15_000])
    assert checked.quantities["max_frame_moment"] == pytest.approx(-6 * beam * knee, rel=0.002)
    assert checked.quantities["max_sway"] == pytest.approx(head + 600 * sway, rel=0.005)
