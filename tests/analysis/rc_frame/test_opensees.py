"""The pushover, the springs and the time history against OpenSees, on the same idealisation."""

from itertools import pairwise

import numpy as np
import pytest
from builders.rc_frame import frame_case, printed_design, rough_frame

from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.dynamics import Stick
from hingeline.analysis.rc_frame.frame import Frame
from hingeline.analysis.rc_frame.hysteresis import Envelope, Spring
from hingeline.analysis.rc_frame.limits import Analysis
from hingeline.analysis.rc_frame.pushover import pushover
from hingeline.analysis.rc_frame.storeys import tension_steel
from hingeline.data import load_case
from hingeline.data.formats.records import Record, synthetic_record
from hingeline.data.structures.building import SWAYS, building_of


def papers_frame(**parameters):
    case = load_case("rc-five-storey").with_parameters(**parameters)
    return Frame.from_design(building_of(case), printed_design(100))


def uneven_frame(**parameters):
    return rough_frame(frame_case([4.5, 3.2, 3.6], [8.0, 5.0], **parameters), seed=3)


class HingedFrame:
    """Elastic pieces, joined by stiff springs that yield: at the faces, and at each 16th of a span."""

    def __init__(self, ops, analysis, sway):
        self.ops, self.tags, self.springs = ops, iter(range(1, 10**6)), {}
        frame, b = analysis.frame, analysis.frame.building
        self.modulus = b.concrete_modulus
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        xs, ys = np.append(0, np.cumsum(b.span)), np.append(0, np.cumsum(b.height))
        self.joints = joints = [[self.node(x, y) for x in xs] for y in ys]
        for joint in joints[0]:
            ops.fix(joint, 1, 1, 1)
        sagging, hogging = (
            sections.beam_yield_moment(frame, p) for p in (frame.bottom_steel, frame.top_steel)
        )
        column = sections.column_yield_moment(frame, analysis.forces[sway].axial_force)
        on_beams = sections.beam_stiffness_reduction(frame, tension_steel(frame, SWAYS[sway])).mean(axis=-1)
        on_columns = sections.column_stiffness_reduction(frame, analysis.forces["service"].axial_force)
        for s, size in enumerate(frame.column_size):
            for i, span in enumerate(b.span):
                places = [("left", size / 2, [0])]
                for k in range(2, 15):
                    bars = [
                        n for n, (low, high) in enumerate(((0, 4), (4, 12), (12, 16))) if low <= k <= high
                    ]
                    places.append((k, k * span / 16, bars))
                hinges = [
                    (
                        ("beam", s + 1, i + 1, place),
                        (xs[i] + x, ys[s + 1]),
                        sagging[s, i, bars].min(),
                        hogging[s, i, bars].min(),
                    )
                    for place, x, bars in [*places, ("right", span - size / 2, [2])]
                ]
                pieces = self.member(
                    *joints[s + 1][i : i + 2], hinges, 1e3, on_beams[s, i] * frame.beam_inertia[s]
                )
                ops.eleLoad("-ele", *pieces, "-type", "-beamUniform", -frame.beam_load[s])
            ends = {"bottom": ys[s] + frame.end_offsets[s, 0], "top": ys[s + 1] - frame.end_offsets[s, 1]}
            for j, x in enumerate(xs):
                hinges = [
                    (("column", s + 1, j + 1, e), (x, y), column[s, j], column[s, j]) for e, y in ends.items()
                ]
                self.member(joints[s][j], joints[s + 1][j], hinges, size**2, on_columns[s, j] * size**4 / 12)
                ops.load(joints[s + 1][j], 0.0, -frame.column_weight[s], 0.0)

    def node(self, x, y):
        self.ops.node(tag := next(self.tags), float(x), float(y))
        return tag

    def member(self, start, end, hinges, area, inertia):
        ops, chain, stiff = self.ops, [start], 1e3 * self.modulus * inertia
        for name, place, positive, negative in hinges:
            near = start if np.allclose(ops.nodeCoord(start), place) else self.node(*place)
            far, tie, hinge, trace = self.node(*place), *(next(self.tags) for _ in range(3))
            ops.uniaxialMaterial("Elastic", tie, 1e4 * self.modulus)
            ops.uniaxialMaterial("Elastic", trace, 1e-8 * stiff)
            ops.uniaxialMaterial("ElasticPP", hinge, stiff, positive / stiff, -negative / stiff)
            ops.element("zeroLength", hinge, near, far, "-mat", tie, tie, hinge, trace, "-dir", 1, 2, 3, 3)
            self.springs[name] = near, far, -negative / stiff, positive / stiff
            chain += [near, far]
        pieces = {next(self.tags): ends for ends in list(pairwise([*chain, end]))[::2] if ends[0] != ends[1]}
        for tag, ends in pieces.items():
            ops.element("elasticBeamColumn", tag, *ends, float(area), self.modulus, float(inertia), 1)
        return list(pieces)

    def sways(self):
        return np.array([self.ops.nodeDisp(floor[0], 1) for floor in self.joints])

    def yielded(self):
        turn = self.ops.nodeDisp
        return [
            n for n, (i, j, low, high) in self.springs.items() if not low < turn(j, 3) - turn(i, 3) < high
        ]

    def move(self, roof, splits=4):
        """Where hinges open and close within a step, Newton's method needs shorter ones."""
        self.ops.integrator("DisplacementControl", self.joints[-1][0], 1, roof)
        if self.ops.analyze(1) != 0:
            assert splits
            for _ in range(3):
                self.move(roof / 3, splits - 1)

    def push(self, forces, roof, steps):
        """The load factor, the drifts and the hinges at each step."""
        ops = self.ops
        ops.system("BandGeneral")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.test("NormDispIncr", 1e-8, 60)
        ops.algorithm("KrylovNewton")
        ops.integrator("LoadControl", 0.25)
        ops.analysis("Static")
        assert ops.analyze(4) == 0
        ops.loadConst("-time", 0.0)
        ops.pattern("Plain", 2, 1)
        for floor, force in zip(self.joints[1:], forces, strict=True):
            ops.load(floor[0], float(force), 0.0, 0.0)
        for _ in range(steps):
            self.move(roof / steps)
            yield ops.getTime(), np.diff(self.sways()), self.yielded()


@pytest.mark.parametrize(("make", "sway"), [(papers_frame, "right"), (uneven_frame, "left")])
def test_pushover(ops, make, sway):
    analysis, sign = Analysis(make()), SWAYS[sway]
    ours = pushover(analysis, sway)
    roof = ours.drifts.sum(axis=1)
    forces = -sign * np.diff(analysis.frame.design_shears, append=0)
    first_yield, before = {}, 0.0
    for factor, drifts, hinges in HingedFrame(ops, analysis, sway).push(forces, sign * 0.9 * roof[-1], 200):
        at = sign * drifts.sum()
        assert np.interp(at, roof, ours.load_factors) == pytest.approx(factor, rel=0.01)
        assert [np.interp(at, roof, storey) for storey in ours.drifts.T] == pytest.approx(
            sign * drifts, rel=0.03
        )
        hinges = [(*hinge[:3], "span") if isinstance(hinge[3], int) else hinge for hinge in hinges]
        first_yield |= {hinge: (before, factor) for hinge in hinges if hinge not in first_yield}
        before = factor
    found = {tuple(hinge[1:5]): hinge.load_factor for hinge in ours.hinges[::-1]}
    assert {hinge for hinge in found if found[hinge] < 0.99 * before} <= set(first_yield)
    assert len(first_yield) >= 10 and "span" in {hinge[3] for hinge in first_yield}
    for hinge, (low, high) in first_yield.items():
        assert 0.99 * low <= found[hinge] <= 1.01 * high


def hysteretic(ops, tag, right, left, exponent):
    points = []
    for sign, (cracking_drift, cracking, yield_drift, strength, hardening) in ((1, right), (-1, left)):
        far = strength + hardening * 99 * yield_drift, 100 * yield_drift
        points += [sign * float(x) for x in (cracking, cracking_drift, strength, yield_drift, *far)]
    ops.uniaxialMaterial("Hysteretic", tag, *points, 1.0, 1.0, 0.0, 0.0, exponent)


@pytest.mark.parametrize("exponent", [0.0, 0.4])
def test_spring_on_a_random_path(ops, exponent):
    right, left = Envelope(1.0, 10.0, 8.0, 25.0, 0.05), Envelope(1.2, 12.0, 7.0, 21.0, 0.05)
    spring = Spring(right, left, exponent)
    hysteretic(ops, 1, right, left, exponent)
    ops.testUniaxialMaterial(1)
    turns = np.random.default_rng(0).normal(size=60) * np.linspace(0.3, 8, 60)
    for drift in np.interp(np.arange(0, 59, 0.02), np.arange(60), turns):
        before = ops.getStress()
        ops.setStrain(drift)
        if before * ops.getStress() > 0:  # OpenSees can be off for the one step that passes through zero.
            assert spring.trial(drift)[0] == pytest.approx(ops.getStress(), abs=1e-6)
        spring.commit(drift)


def opensees_stick(ops, analysis):
    frame, b = analysis.frame, analysis.frame.building
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(0, 0.0, 0.0)
    ops.fix(0, 1, 1, 1)
    lines = np.append(0, np.cumsum(b.span))
    for s, level in enumerate(np.cumsum(b.height)):
        ops.node(s + 1, 0.0, float(level), "-mass", frame.seismic_weights[s] / 9.80665, 0.0, 0.0)
        ops.fix(s + 1, 0, 1, int(not b.flexural_deformation))
        sides = [
            np.stack([c.cracking_drift, c.cracking_shear, c.yield_drift, c.yield_shear, c.stiffness / 1000])[
                :, s
            ]
            for c in (analysis.curves["left"], analysis.curves["right"])  # The link's own y points left.
        ]
        hysteretic(ops, s + 1, *sides, b.unloading_exponent)
        bending = b.concrete_modulus * frame.column_size[s] ** 2 * len(lines) * lines.var() / b.height[s]
        ops.uniaxialMaterial("Elastic", 101 + s, bending)
        ops.element("twoNodeLink", s + 1, s, s + 1, "-mat", s + 1, 101 + s, "-dir", 2, 3, "-doRayleigh")
    return 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", b.storeys))


def slender_frame():
    return rough_frame(frame_case([3.5] * 8, [5.0], flexural_deformation=True, peak_acceleration=6.0))


@pytest.mark.parametrize(
    "make",
    [lambda: papers_frame(peak_acceleration=6.0), lambda: uneven_frame(peak_acceleration=8.0), slender_frame],
    ids=["paper", "uneven", "flexural"],
)
def test_periods_and_time_history(ops, make):
    analysis, ground = Analysis(make()), synthetic_record().accelerations[:1200]
    b, stick = analysis.frame.building, Stick(analysis.frame, analysis.curves)
    periods = opensees_stick(ops, analysis)
    assert stick.periods == pytest.approx(periods, rel=1e-6)

    ours = stick.shake(Record("", ground, 0.01))
    ops.timeSeries("Path", 1, "-dt", 0.01, "-values", *(ground * b.peak_acceleration / abs(ground).max()))
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(0.0, 0.0, 0.02 * periods[0] / np.pi, 0.0)
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-10, 100)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    theirs = np.zeros_like(ours.drift)
    for instant in range(1, len(theirs)):
        assert ops.analyze(1, ours.time[1]) == 0
        theirs[instant] = np.diff([ops.nodeDisp(floor, 1) for floor in range(b.storeys + 1)])
    assert (abs(ours.spring_drift).max(axis=0) > analysis.curves["right"].yield_drift).any()
    assert (abs(ours.drift - theirs).max(axis=0) <= 0.01 * abs(theirs).max(axis=0)).all()
