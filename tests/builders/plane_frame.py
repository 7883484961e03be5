"""Seeded plane frames as arrays, and the same frames in PyNiteFEA and OpenSeesPy."""

from types import SimpleNamespace

import numpy as np

from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.spans import Spans


def sloping_frame(seed, gravity=0.0):
    """Two crooked storeys with members drawn either way, a pin, springs, and loads of every shape."""
    rng = np.random.default_rng(seed)
    xy = np.array([(5.0 * i, 3.5 * j) for j in range(3) for i in range(2)]) + rng.uniform(-0.7, 0.7, (6, 2))
    ends = [rng.permutation(pair) for pair in [(0, 2), (1, 3), (2, 4), (3, 5), (2, 3), (4, 5)]]
    f = SimpleNamespace(xy=xy, ends=np.array(ends), held=np.zeros((6, 3), bool), springs=np.zeros((6, 3)))
    f.held[0], f.held[1, 1], f.springs[1] = True, True, (4e3, 0, 9e3)
    f.pinned = np.zeros((6, 2), bool)
    f.pinned[4 + seed % 2, rng.integers(2)] = True
    f.axial, f.bending = rng.uniform(4e5, 9e5, 6), rng.uniform(6e3, 2e4, 6)
    f.length = np.hypot(*(xy[f.ends[:, 1]] - xy[f.ends[:, 0]]).T)
    f.nodal = rng.uniform(-10, 10, (6, 3))
    f.nodal[4:, 1] -= gravity
    f.segments = [
        (0, m, *np.sort(rng.uniform(0, f.length[m], 2)), *rng.uniform(-8, 8, 4)) for m in (0, 3, 4, 4, 5)
    ]
    f.points = [(0, m, rng.uniform(0.2, 0.8) * f.length[m], *rng.uniform(-9, 9, 3)) for m in (1, 5)]
    return f


def ours(f, gravity=0.0, **more):
    skeleton = Skeleton(f.xy, f.ends, f.held, pinned=f.pinned, springs=f.springs, **more)
    return skeleton, Loading(skeleton, f.nodal[None], Spans(f.length, 1, f.segments, f.points), gravity)


def in_pynite(f, weight=None, pieces=1):
    """Also each member's sign: PyNite's own y is ours times it."""
    from Pynite import FEModel3D

    model, signs = FEModel3D(), []
    model.add_material("unit", 1.0, 1.0, 0.3, 0.0)
    for n, (x, y) in enumerate(f.xy):
        model.add_node(f"n{n}", x, y, 0.0)
        model.def_support(f"n{n}", *f.held[n, :2].tolist(), True, True, True, bool(f.held[n, 2]))
        for freedom, force, k, load in zip(
            ("DX", "DY", "RZ"), ("FX", "FY", "MZ"), f.springs[n], f.nodal[n], strict=True
        ):
            model.add_node_load(f"n{n}", force, load)
            if k:
                model.def_support_spring(f"n{n}", freedom, k)
    for m, (a, b) in enumerate(f.ends):
        for k in range(1, pieces):
            model.add_node(f"m{m}.{k}", *(f.xy[a] + (f.xy[b] - f.xy[a]) * k / pieces), 0.0)
            model.def_support(f"m{m}.{k}", False, False, True, True, True, False)
        model.add_section(f"s{m}", f.axial[m], f.bending[m], f.bending[m], f.bending[m])
        model.add_member(f"m{m}", f"n{a}", f"n{b}", "unit", f"s{m}")
        model.def_releases(f"m{m}", Rzi=bool(f.pinned[m, 0]), Rzj=bool(f.pinned[m, 1]))
        signs.append(float(np.sign(model.members[f"m{m}"].T()[2, 2])))
        if weight is not None:
            model.add_member_dist_load(f"m{m}", "FY", -weight[m], -weight[m])
    for _, m, begin, finish, along, across, along_end, across_end in f.segments:
        model.add_member_dist_load(f"m{m}", "Fx", along, along_end, begin, finish)
        model.add_member_dist_load(f"m{m}", "Fy", signs[m] * across, signs[m] * across_end, begin, finish)
    for _, m, at, along, across, moment in f.points:
        for direction, load in (("Fx", along), ("Fy", signs[m] * across), ("Mz", signs[m] * moment)):
            model.add_member_pt_load(f"m{m}", direction, load, at)
    return model, signs


def in_opensees(f, pieces=1, transformation="Linear", uniform=None):
    """Displacements, and end moments, under the nodal loads and a uniform load across each member."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf(transformation, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for n, at in enumerate(f.xy.tolist()):
        ops.node(n, *at)
        ops.fix(n, *map(int, f.held[n]))
        ops.load(n, *f.nodal[n].tolist())
    for n, direction in np.argwhere(f.springs).tolist():
        tag, angle = 9000 + 3 * n + direction, getattr(f, "angle", np.zeros(len(f.xy)))[n]
        ops.node(tag, *f.xy[n].tolist())
        ops.fix(tag, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", tag, float(f.springs[n, direction]))
        axes = np.cos(angle), np.sin(angle), 0, -np.sin(angle), np.cos(angle), 0
        ops.element(
            "zeroLength", tag, tag, n, "-mat", tag, "-dir", direction + 1, "-orient", *map(float, axes)
        )
    for m, (a, b) in enumerate(f.ends.tolist()):
        chain = [100 * (m + 1) + k for k in range(pieces + 1)]
        for k, tag in enumerate(chain):
            ops.node(tag, *(f.xy[a] + (f.xy[b] - f.xy[a]) * k / pieces).tolist())
        for node, tag, pinned in ((a, chain[0], f.pinned[m, 0]), (b, chain[-1], f.pinned[m, 1])):
            ops.equalDOF(node, tag, *((1, 2) if pinned else (1, 2, 3)))
        for tag in chain[:-1]:
            ops.element(
                "elasticBeamColumn", tag, tag, tag + 1, float(f.axial[m]), 1.0, float(f.bending[m]), 1
            )
            if uniform is not None:
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", float(uniform[m]))
    ops.constraints("Transformation")
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.test("NormUnbalance", 1e-5, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    starts = [[ops.eleForce(100 * (m + 1) + k)[2] for k in range(pieces)] for m in range(len(f.ends))]
    return np.array([ops.nodeDisp(n) for n in range(len(f.xy))]), -np.array(starts)
