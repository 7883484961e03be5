"""Supports, materials, self-weight, combinations and frequencies, against OpenSeesPy."""

import math

import numpy as np
import pytest
from builders.truss import lattice, varied_truss, vibrating
from pytest import approx

from hingeline.data import load_case
from hingeline.runners import check

RIGID = 1e11
"""The spring that stands for an inclined roller."""
FACTORS = {"case0": 1.35, "case1": -0.9, "self_weight": 1.2}


@pytest.fixture
def ops(need):
    try:
        import openseespy.opensees as opensees
    except (ImportError, RuntimeError):
        opensees = None
    need(opensees is not None, "OpenSeesPy's BLAS")
    return opensees


def random_design(case, seed, size=1.0):
    groups = case.members["group"].unique()
    return dict(zip(groups, size * np.random.default_rng(seed).uniform(0.2, 3, len(groups)), strict=True))


def material(case, group, name):
    own = [getattr(row, name) for row in case.rows("groups") if row.group == group]
    return (own and own[0]) or case.parameters[name] or 0.0


def lay_out(ops, case, design):
    axes = "xyz" if case.nodes["z"].notna().any() else "xy"
    at = {row.node: [getattr(row, axis) for axis in axes] for row in case.rows("nodes")}
    tag = {node: number for number, node in enumerate(at, 1)}
    ops.wipe()
    ops.model("basic", "-ndm", len(axes), "-ndf", len(axes))
    for node, position in at.items():
        ops.node(tag[node], *position)
    for row in case.rows("masses"):
        ops.mass(tag[row.node], *[row.mass] * len(axes))
    for number, row in enumerate(case.rows("members"), 1):
        area, ends = design[row.group], (tag[row.start], tag[row.end])
        ops.uniaxialMaterial("Elastic", number, material(case, row.group, "modulus"))
        mass = area * material(case, row.group, "mass_density")
        ops.element("Truss", number, *ends, area, number, "-rho", mass, "-cMass", 1)
    for row in case.rows("supports"):
        if not row.angle:
            ops.fix(tag[row.node], *[1] * len(axes))
            continue
        ground, cos, sin = (
            10_000 + 2 * tag[row.node],
            math.cos(math.radians(row.angle)),
            math.sin(math.radians(row.angle)),
        )
        ops.node(ground, *at[row.node])
        ops.fix(ground, *[1] * len(axes))
        ops.uniaxialMaterial("Elastic", ground, row.kx)
        ops.uniaxialMaterial("Elastic", ground + 1, row.ky or RIGID)
        springs = "-mat", ground, ground + 1, "-dir", 1, 2, "-orient", cos, sin, 0.0, -sin, cos, 0.0
        ops.element("zeroLength", ground, ground, tag[row.node], *springs)
    return axes, at, tag


@pytest.mark.parametrize("seed", range(6))
def test_a_combination_with_self_weight_on_rollers_and_springs(ops, seed):
    others = [{"combination": f"other{k}", "case0": k, "case1": 1} for k in range(1, 5)]
    case = varied_truss(seed, 2 + seed % 2).with_tables(
        combinations=[{"combination": "all", **FACTORS}, *others]
    )
    design = random_design(case, seed)
    axes, at, tag = lay_out(ops, case, design)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for row in case.rows("loads"):
        ops.load(tag[row.node], *[FACTORS[row.case] * getattr(row, f"f{axis}") for axis in axes])
    for row in case.rows("members"):
        weight = (
            material(case, row.group, "unit_weight")
            * design[row.group]
            * math.dist(at[row.start], at[row.end])
        )
        for node in (row.start, row.end):
            ops.load(tag[node], *[0.0] * (len(axes) - 1), -FACTORS["self_weight"] * weight / 2)
    ops.analysis("Static", "-noWarnings")
    ops.algorithm("Linear")
    assert ops.analyze(1) == 0
    tables = check(case, design).tables
    forces, moves = (tables[name].query("case == 'all'") for name in ("forces", "displacements"))
    assert list(forces["force"]) == approx([ops.basicForce(k + 1)[0] for k in range(len(forces))], abs=1e-5)
    theirs = np.array([ops.nodeDisp(number) for number in tag.values()])
    assert moves[[f"u{axis}" for axis in axes]].to_numpy() == approx(theirs, rel=1e-6, abs=1e-8)


def their_frequencies(ops, count, *solver):
    return [math.sqrt(square) / math.tau for square in ops.eigen(*solver, count)]


@pytest.mark.parametrize(("seed", "free_nodes"), [(0, 5), (1, 5), (2, 40), (3, 30)])
def test_frequencies_on_rollers_and_springs(ops, seed, free_nodes):
    case = vibrating(varied_truss(seed, 2 + seed % 2, free_nodes), {4: 1.0})
    design = random_design(case, seed)
    lay_out(ops, case, design)
    assert check(case, design).frequencies == approx(their_frequencies(ops, 4), rel=1e-5)


def test_the_repeated_modes_of_the_dome_are_all_counted(ops):
    case = load_case("dome-600").with_tables(frequency_limits=[{"mode": 7, "min": 5}])
    design = random_design(case, 0, 1e-3)
    lay_out(ops, case, design)
    theirs = their_frequencies(ops, 16)[:7]
    assert min(np.diff(theirs)) < 1e-6
    assert check(case, design).frequencies == approx(theirs, rel=1e-6)


def test_a_mode_that_lanczos_misses_is_noticed(ops, monkeypatch):
    from hingeline.analysis.truss import vibration

    case, eigsh, calls = vibrating(lattice(10, 3), {3: 1.0}), vibration.eigsh, []

    def forgetful(*arguments, **keywords):
        squares, shapes = eigsh(*arguments, **keywords)
        calls.append(kept := np.argsort(squares)[0 if calls else 1 :])
        return squares[kept], shapes[:, kept]

    monkeypatch.setattr(vibration, "eigsh", forgetful)
    design = random_design(case, 0, 1e-3)
    lay_out(ops, case, design)
    assert check(case, design).frequencies == approx(their_frequencies(ops, 3), rel=1e-6)
    assert len(calls) == 2
