"""Random optima, analysed again in OpenSees from the case and the design alone."""

import numpy as np
import pytest
from builders.rc_frame import seeded_frame

from hingeline.runners import solve

PLACES = {"left": (0.0, 0.25), "middle": (0.25, 0.75), "right": (0.75, 1.0)}
CONCRETE = 2.4 * 9.80665


def analysed(ops, case, design, on_gravity, on_quake):
    """Each member's end forces in its own axes, and each storey's load on its beams. In kN and m."""
    p, heights, spans = case.parameters, case.storeys["height"].to_numpy(), case.bays["span"].to_numpy()
    depths, sizes = (design.filter(like=name).to_numpy() for name in ("beam_depth", "column_size"))
    loads = on_gravity * (p["floor_load"] * p["tributary_width"] + CONCRETE * p["beam_width"] * depths)
    weights = (
        p["seismic_floor_load"] * p["tributary_width"] + CONCRETE * p["beam_width"] * depths
    ) * spans.sum()
    weights += CONCRETE * (len(spans) + 1) * sizes**2 * heights
    pushes = weights * heights.cumsum() / (weights @ heights.cumsum())
    if p["distribution"] == "ai":
        above, period = weights[::-1].cumsum()[::-1] / weights.sum(), 0.02 * heights.sum()
        pushes = -np.diff(above * (1 + (above**-0.5 - above) * 2 * period / (1 + 3 * period)), append=0)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    tags = {}

    def member(name, start, end, area, inertia):
        tags[name] = len(tags) + 1
        ops.element("elasticBeamColumn", tags[name], start, end, area, p["concrete_modulus"], inertia, 1)

    for s, y in enumerate(np.cumsum([0.0, *heights])):
        for j, x in enumerate(np.cumsum([0.0, *spans]), 1):
            ops.node(node := 100 * s + j, x, y)
            if not s:
                ops.fix(node, 1, 1, 1)
                continue
            member(("column", s, j), node - 100, node, sizes[s - 1] ** 2, sizes[s - 1] ** 4 / 12)
            push = (j == 1) * on_quake * p["base_shear_coefficient"] * weights.sum() * pushes[s - 1]
            ops.load(node, float(push), -on_gravity * CONCRETE * sizes[s - 1] ** 2 * heights[s - 1], 0.0)
            if j > 1:
                ops.equalDOF(100 * s + 1, node, 1)
                member(("beam", s, j - 1), node - 1, node, 1.0, 2 * p["beam_width"] * depths[s - 1] ** 3 / 12)
                ops.eleLoad("-ele", len(tags), "-type", "-beamUniform", -loads[s - 1])
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    return {name: ops.eleResponse(tag, "localForce") for name, tag in tags.items()}, loads


def beam_usage(case, design, s, i, forces, load):
    p, span, face = case.parameters, case.bays["span"].iloc[i - 1], design[f"column_size.{s}"] / 2
    unit = 0.9 * 0.9 * p["steel_strength"] * p["beam_width"] * (0.9 * design[f"beam_depth.{s}"]) ** 2
    for place, ends in PLACES.items():
        x = np.linspace(*np.clip(span * np.array(ends), face, span - face), 400)
        sagging = forces[1] * x - forces[2] - load * x**2 / 2
        yield sagging.max() / (unit * design[f"bottom_steel.{s}.{i}.{place}"])
        yield -sagging.min() / (unit * design[f"top_steel.{s}.{i}.{place}"])


def column_usage(case, design, s, j, forces):
    p, size, thrust = case.parameters, design[f"column_size.{s}"], forces[0]
    strength = 0.7 * 0.8 * design[f"column_steel.{s}.{j}"] * p["steel_strength"] * size**3
    strength += 0.5 * thrust * size * (1 - thrust / (p["concrete_strength"] * size**2))
    foot = design.get(f"beam_depth.{s - 1}", 0.0) / 2
    for y in (foot, case.storeys["height"].iloc[s - 1] - design[f"beam_depth.{s}"] / 2):
        yield abs(forces[1] * y - forces[2]) / strength


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 6, 8])
def test_no_moment_is_over_its_steel_anywhere(ops, seed):
    """The smaller frames. `benchmarks/rc_frames.py` solves all twenty."""
    case = seeded_frame(seed)
    result = solve(case)
    assert result.success and result.max_utilisation == pytest.approx(1, abs=1e-6)
    used, design = {"beam": [], "column": []}, result.design
    for factors in ((1.55, 0), (1, 1), (1, -1)):
        members, loads = analysed(ops, case, design, *factors)
        for (kind, s, n), forces in members.items():
            if kind == "beam":
                used[kind] += beam_usage(case, design, s, n, forces, loads[s - 1])
            else:
                used[kind] += column_usage(case, design, s, n, forces)
    assert max(used["beam"]) == pytest.approx(1, abs=1e-5) and max(used["column"]) <= 1 + 1e-5
    assert result.tables["pushover"].groupby("sway")["load_factor"].max().min() >= 1
