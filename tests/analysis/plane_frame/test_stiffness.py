"""The shared analysis against PyNiteFEA, OpenSeesPy and closed forms."""

import math

import numpy as np
import pytest
from builders.plane_frame import in_opensees, in_pynite, ours, sloping_frame
from pytest import approx

from hingeline.analysis.plane_frame import assembly
from hingeline.analysis.plane_frame.loading import Loading
from hingeline.analysis.plane_frame.skeleton import Skeleton
from hingeline.analysis.plane_frame.spans import Spans
from hingeline.analysis.plane_frame.stiffness import Stiffness, buckling_factor, second_order

FIXED, PIN, FREE = (1, 1, 1), (1, 1, 0), (0, 0, 0)
ONE = np.ones(1)


def close(found, expected, share):
    return np.abs(found - np.array(expected)).max() <= share * np.abs(expected).max()


def pynite_nodes(model, *names):
    return [[getattr(model.nodes[f"n{n}"], name)["Combo 1"] for name in names] for n in range(6)]


@pytest.mark.parametrize("seed", range(4))
def test_every_shape_of_load_and_self_weight_agree_with_pynite(seed):
    f, weight = sloping_frame(seed), np.linspace(0.5, 2.0, 6)
    skeleton, loading = ours(f, gravity=1.0)
    found = Stiffness(skeleton, f.axial, f.bending).under(loading, weight)
    model, signs = in_pynite(f, weight)
    model.analyze_linear(check_stability=False)
    assert close(found.displacements[0], pynite_nodes(model, "DX", "DY", "RZ"), 1e-9)
    assert close(found.reactions[0], pynite_nodes(model, "RxnFX", "RxnFY", "RxnMZ"), 1e-9)
    for m, sign in enumerate(signs):
        member, places = model.members[f"m{m}"], np.linspace(0, f.length[m] * (1 - 1e-12), 7)
        assert close(found.moment.at(m, places)[0], [-sign * member.moment("Mz", x) for x in places], 1e-8)
        assert close(found.shear.at(m, places)[0], [sign * member.shear("Fy", x) for x in places], 1e-8)
        assert close(found.tension.at(m, places)[0], [-member.axial(x) for x in places], 1e-8)
        peaks = sorted([-sign * member.max_moment("Mz"), -sign * member.min_moment("Mz")])
        assert close(np.array(found.moment.range())[:, 0, m], peaks, 1e-8)
        assert found.moment.largest().value[0, m] == approx(np.abs(peaks).max())


@pytest.mark.parametrize("seed", range(2))
def test_second_order_agrees_with_pynite(seed):
    f = sloping_frame(seed, gravity=400.0)
    f.segments, f.points = [(*s[:4], 0, s[5], 0, s[7]) for s in f.segments], []
    skeleton, loading = ours(f)
    found = second_order(skeleton, f.axial, f.bending, loading)
    model, _ = in_pynite(f, pieces=3)
    model.analyze_PDelta(check_stability=False)
    expected = pynite_nodes(model, "DX", "DY", "RZ")
    assert close(found.displacements[0], expected, 0.01)  # PyNite takes the axial forces of first order
    assert not close(Stiffness(skeleton, f.axial, f.bending).under(loading).displacements[0], expected, 0.1)


@pytest.mark.parametrize("seed", range(4))
def test_second_order_agrees_with_opensees_in_short_elements(seed):
    pytest.importorskip("openseespy.opensees")
    f, uniform = sloping_frame(seed, gravity=250.0), np.linspace(-9, 7, 6)
    f.segments, f.points = [(0, m, 0, f.length[m], 0, q, 0, q) for m, q in enumerate(uniform)], []
    skeleton, loading = ours(f)
    found = second_order(skeleton, f.axial, f.bending, loading)
    moved, moments = in_opensees(f, 24, "PDelta", uniform)
    assert close(found.displacements[0], moved, 5e-4)
    places = f.length[:, None] * np.arange(24) / 24
    assert close(found.moment.at(np.arange(6)[:, None], places)[0], moments, 5e-4)
    assert not found.buckled.any()


@pytest.mark.parametrize("seed", range(2))
def test_an_inclined_roller_with_springs_agrees_with_opensees(seed):
    pytest.importorskip("openseespy.opensees")
    f = sloping_frame(seed)
    f.segments, f.points, f.angle = [], [], np.array([0, 0.6 - seed, 0, 0, 0, 0])
    skeleton, loading = ours(f, angle=f.angle)
    found = Stiffness(skeleton, f.axial, f.bending).under(loading)
    f.held, f.springs = f.held * (np.arange(6) == 0)[:, None], f.springs.copy()
    f.springs[1, 1] = 1e12
    assert close(found.displacements[0], in_opensees(f)[0], 1e-6)
    assert found.reactions[0].sum(axis=0)[:2] == approx(-f.nodal.sum(axis=0)[:2])


@pytest.mark.parametrize(
    ("foot", "head", "length_factor", "within"),
    [
        (FIXED, FREE, 2, 1e-5),
        (PIN, (1, 0, 0), 1, 6e-4),
        (FIXED, (1, 0, 0), 0.69916, 6e-3),
        (FIXED, (1, 0, 1), 0.5, 1e-5),
    ],
)
def test_a_column_buckles_at_eulers_load(foot, head, length_factor, within):
    column, euler = Skeleton([(0, 0), (0, 1)], [(0, 1)], [foot, head]), (math.pi / length_factor) ** 2
    assert buckling_factor(column, 1e6 * ONE, ONE, -ONE, 100) == approx(euler, rel=2 * within)
    nodal = [[(0, 0, 0), (0, -share * euler, 0)] for share in (0.98, 1.02, 30, -30)]
    found = second_order(column, 1e6 * ONE, ONE, Loading(column, nodal))
    assert found.buckled.tolist() == [False, True, True, False]


def test_a_beam_column_has_the_secant_moment_at_mid_span():
    beam = Skeleton([(0, 0), (1, 0)], [(0, 1)], [PIN, (0, 1, 0)])
    loading = Loading(beam, [[FREE, (-4, 0, 0)]], Spans(ONE, 1, [(0, 0, 0, 1, 0, -1, 0, -1)]))
    value, position = second_order(beam, 1e6 * ONE, ONE, loading).moment.highest()
    assert (value.item(), position.item()) == approx(((1 / math.cos(1) - 1) / 4, 0.5), rel=5e-4)


def test_a_triangular_load_peaks_where_the_closed_form_says():
    spans = Spans([6.0], 1, [(0, 0, 0, 6, 0, 0, 0, -10)])
    value, position = spans.forces(np.array([[[0, 10.0, 0]]]))[1].highest()
    assert (value.item(), position.item()) == approx((10 * 36 / 9 / 3**0.5, 6 / 3**0.5), rel=1e-12)


def test_superposed_cases_and_many_designs_equal_separate_analyses():
    f, sizes = sloping_frame(5), np.array([[1.0], [1.7]])
    skeleton, _ = ours(f)
    spans = Spans(f.length, 3, f.segments, [(1, *point[1:]) for point in f.points])
    cases = Loading(skeleton, [0 * f.nodal, f.nodal, 0 * f.nodal], spans, gravity=[0, 0, 1])
    both = Stiffness(skeleton, f.axial * sizes, f.bending * sizes**2).under(cases, f.length * sizes)
    summed = both.combined([[1, 1, 1.35]])
    alone = Stiffness(skeleton, f.axial * 1.7, f.bending * 1.7**2).under(ours(f, 1.35)[1], f.length * 1.7)
    for name in ("displacements", "end_forces", "reactions"):
        assert close(getattr(summed, name)[1], getattr(alone, name), 1e-10)
    assert close(summed.moment.largest().value[1], alone.moment.largest().value, 1e-10)


def test_the_sparse_factorisation_agrees_with_the_banded_one(monkeypatch):
    def analysed():
        f = sloping_frame(0, gravity=250.0)
        skeleton, loading = ours(f)
        return second_order(skeleton, f.axial, f.bending, loading.combined([[1], [40]]))

    banded = analysed()
    monkeypatch.setattr(assembly, "WIDEST_BAND", 0)
    sparse = analysed()
    assert close(sparse.displacements, banded.displacements, 1e-9)
    assert sparse.buckled.tolist() == banded.buckled.tolist() == [False, True]


def test_a_rigid_floor_shares_a_shear_by_stiffness():
    posts = Skeleton(
        [(0, 0), (0, 2), (5, 0), (5, 2)], [(0, 1), (2, 3)], [FIXED, FREE] * 2, floors=[-1, 0, -1, 0]
    )
    found = Stiffness(posts, 1e6, [1.0, 3.0]).under(Loading(posts, [[FREE, (8, 0, 0), FREE, FREE]]))
    assert found.reactions[0, :, 0] == approx([-2, 0, -6, 0])
    assert found.displacements[0, [1, 3], 0] == approx(8 * 2**3 / 3 / 4)


def test_a_footing_alone_moves_by_its_flexibility():
    footing, matrix = Skeleton([(0, 0)], [], [FREE], footings=[0]), [[4, 0, 1], [0, 5, 0], [1, 0, 3]]
    found = Stiffness(footing, [], [], [matrix]).under(Loading(footing, [[(1, 2, 3)]]))
    assert found.displacements[0, 0] == approx(np.linalg.solve(matrix, [1, 2, 3]))
    assert found.reactions[0, 0] == approx([-1, -2, -3])
    assert footing.loose() is None


def test_a_kink_in_a_clamped_beam_leaves_the_slope_deflection_moments():
    beam = Skeleton([(0, 0), (2, 0)], [(0, 1)], [FIXED, FIXED])
    found = Stiffness(beam, ONE, 6 * ONE).under_kinks([0, 0], [0.0, 1.0])
    assert found.moment.at(0, np.array([0.0, 2.0])) == approx(np.array([[-12, 6], [-3, -3]]))


def test_a_mechanism_is_found_with_the_node_that_moves():
    xy, ends, held = [(0, 0), (0, 3), (4, 3), (4, 0)], [(0, 1), (1, 2), (2, 3)], [PIN, FREE, FREE, PIN]
    assert Skeleton(xy, ends, held, pinned=[(0, 0), (1, 1), (0, 0)]).loose() == (1, 0)
    assert Skeleton(xy, ends, held, pinned=[(0, 0), (1, 0), (0, 0)]).loose() is None
    springs = [(0, 0, 1), FREE, FREE, FREE]
    assert Skeleton(xy, ends, held, pinned=[(0, 0), (1, 1), (0, 0)], springs=springs).loose() is None
