"""Elastic forces against PyNiteFEA, and loads against formulas worked by hand."""

import numpy as np
import pytest
from builders.rc_frame import frame_case, rough_frame
from Pynite import FEModel3D

from hingeline.analysis.rc_frame.elastic import beam_places
from hingeline.analysis.rc_frame.limits import Analysis

RIGID = 1e7
"""On the beams' area, for floors that are rigid in their plane."""


def pynite_frame(frame):
    b, model = frame.building, FEModel3D()
    model.add_material("concrete", b.concrete_modulus, b.concrete_modulus / 2.4, 0.2, 0.0)
    for floor, y in enumerate(np.append(0, np.cumsum(b.height))):
        for line, x in enumerate(np.append(0, np.cumsum(b.span))):
            node, base = model.add_node(f"n{floor}.{line}", x, y, 0), floor == 0
            model.def_support(node, base, base, True, True, True, base)
    forces = -np.diff(frame.design_shears, append=0)
    for s in range(b.storeys):
        width, depth, size = b.beam_width[s], frame.beam_depth[s], frame.column_size[s]
        model.add_section(f"beam{s}", RIGID * width * depth, 1, b.slab_factor * width * depth**3 / 12, 1)
        model.add_section(f"column{s}", size**2, size**4 / 12, size**4 / 12, 1)
        load = b.floor_load[s] * b.tributary_width + b.concrete_unit_weight * width * depth
        for i in range(b.bays):
            model.add_member(f"b{s}.{i}", f"n{s + 1}.{i}", f"n{s + 1}.{i + 1}", "concrete", f"beam{s}")
            model.add_member_dist_load(f"b{s}.{i}", "FY", -load, -load, case="dead")
        for j in range(b.bays + 1):
            model.add_member(f"c{s}.{j}", f"n{s}.{j}", f"n{s + 1}.{j}", "concrete", f"column{s}")
            model.add_node_load(
                f"n{s + 1}.{j}", "FY", -b.concrete_unit_weight * size**2 * b.height[s], "dead"
            )
        model.add_node_load(f"n{s + 1}.0", "FX", forces[s], "quake")
    for name, (dead, quake) in {"gravity": (1.55, 0), "right": (1, 1), "left": (1, -1)}.items():
        model.add_load_combo(name, {"dead": dead, "quake": quake})
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize(("heights", "spans"), [([4.0], [6.0]), ([4.5, 3.2, 3.6, 3.0], [8.0, 3.5, 6.0])])
def test_forces_agree_with_pynite(heights, spans):
    frame = rough_frame(frame_case(heights, spans))
    members, ours = pynite_frame(frame).members, Analysis(frame).forces
    for loading in ("gravity", "right", "left"):
        found = ours[loading].beams.at(beam_places(frame)), *ours[loading][1:]
        beams, columns, axial = map(np.zeros_like, found)
        for s, height in enumerate(heights):
            face = frame.column_size[s] / 2
            for i, span in enumerate(spans):
                places = face, span / 2, span - face
                beams[s, i] = [-members[f"b{s}.{i}"].moment("Mz", x, loading) for x in places]
            ends = frame.beam_depth[s - 1] / 2 if s else 0, height - frame.beam_depth[s] / 2
            for j in range(len(spans) + 1):
                columns[s, j] = [-members[f"c{s}.{j}"].moment("Mz", x, loading) for x in ends]
                axial[s, j] = members[f"c{s}.{j}"].axial(0, loading)
        for mine, theirs in zip(found, (beams, columns, axial), strict=True):
            assert mine == pytest.approx(theirs, abs=1e-6 * abs(theirs).max())


def equal_floors(distribution):
    """Four storeys of 4 m whose frame weighs nothing, with 250 kN on each floor."""
    return rough_frame(frame_case([4.0] * 4, [10.0], concrete_unit_weight=1e-9, distribution=distribution))


def test_triangular_shears():
    assert equal_floors("triangular").design_shears == pytest.approx([200, 180, 140, 80])


def test_ai_shears():
    """T = 0.32 s, so Ai = 1 + (1/√α − α) 0.32653."""
    ai = np.array([1, 1.132146, 1.298518, 1.571429])
    assert equal_floors("ai").design_shears == pytest.approx(0.2 * ai * [1000, 750, 500, 250], rel=1e-5)
