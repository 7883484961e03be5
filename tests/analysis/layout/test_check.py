"""The check of a layout, its input, and what becomes of it."""

import io
import math

import pandas as pd
import pytest
from builders.layout import cantilever, grid
from pytest import approx

from hingeline.data import CaseError, load_case
from hingeline.data.structures.ground import candidates
from hingeline.data.structures.layout import layout_of
from hingeline.reports.drawing.layout import draw_design, scene
from hingeline.reports.drawing.style import save_figure
from hingeline.runners import check, solve
from hingeline.runners.layouts import as_truss

BRACKET = {"n0_2-n1_1": 2.0, "n1_1-n0_0": 2.0}


def polygon(*corners, **columns):
    return pd.DataFrame(corners, columns=["x", "y"]).assign(**columns)


def test_a_bracket_by_hand():
    found = check(cantilever(1, 2, compression_limit=0.5, joint_cost=1), BRACKET)
    assert (found.max_utilisation, found.objective) == approx((0.5**0.5, 4 * (1 + 2**0.5)))
    assert found.tables["forces"]["force"].tolist() == approx([0.5**0.5, -(0.5**0.5)])
    heavy = check(cantilever(1, 2, unit_weight=0.1), BRACKET)
    assert heavy.max_utilisation == approx((1 + 0.2 * 2**0.5) * 0.5**0.5 / 2)


def test_what_fails():
    assert check(cantilever(1, 2), {"n0_1-n1_1": 1e6}).max_utilisation == math.inf
    assert check(cantilever(1, 2), {"n0_1-n1_1": 0}).max_utilisation == math.inf
    assert "max_length" in check(cantilever(1, 2, max_length=1), BRACKET).governing
    notched = polygon((0, 0), (1, 0), (1, 1), (0.2, 1), (0, 2))
    assert (
        check(cantilever(1, 2, {"domain": notched}), BRACKET).governing == "bar n0_2-n1_1 leaves the domain"
    )


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"tie": 1}, "two nodes"),
        ({"n0_0-n9_9": 1}, "n9_9"),
        ({"n0_0-n0_0": 1}, "no length"),
        ({**BRACKET, "n0_0-n1_1": 1}, "same bar"),
    ],
)
def test_a_bad_design(design, message):
    with pytest.raises(CaseError, match=message):
        check(cantilever(1, 2), design)


def test_the_candidates_are_those_of_the_literature():
    assert len(candidates(layout_of(cantilever(40, 20)))) == 225_848
    assert len(candidates(layout_of(load_case("layout-patterns")))) == 2_734


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda case: case.with_parameters(spacing=1e-9), "spacing.*limit"),
        (lambda case: case.with_parameters(spacing=0.2), "candidate bars.*10,000,000.*max_length"),
        (lambda case: case.with_tables(domain=polygon((0, 0), (20, 12), (20, 0), (0, 12))), "crosses itself"),
        (lambda case: case.with_tables(domain=polygon((0, 0), (20, 12))), "three corners"),
        (lambda case: case.with_tables(domain=polygon((0, 0), (9, 0), (0, 12))), "'tip' is outside"),
        (lambda case: case.with_tables(domain=case.domain.assign(hole=True)), "leave nothing"),
        (lambda case: case.with_tables(loads=case.loads.assign(node="tpi")), "unknown node 'tpi'.*tip"),
        (lambda case: case.with_tables(loads=case.loads.assign(node="upper")), "no bar is needed"),
        (lambda case: case.with_tables(domain=None, nodes=None), "no nodes"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(CaseError, match=message):
        change(load_case("michell"))


def test_suspicious_input():
    case = load_case("michell")
    assert "spacing has no effect" in case.with_tables(domain=None).warnings[0]
    inner = polygon((5, 5), (6, 5), (6, 6), polygon="duct", hole=False)
    assert "If it is a hole" in case.with_tables(domain=pd.concat([case.domain, inner])).warnings[0]


def test_a_layout_becomes_a_stable_truss_of_the_same_volume():
    found = solve(load_case("michell").with_parameters(spacing=2))
    truss = as_truss(
        found, modulus=1000, yield_stress=1, collapse_factor=1, tension_limit=None, compression_limit=None
    )
    assert not truss.warnings
    assert solve(truss).objective == approx(found.objective, rel=1e-5)
    save_figure(draw_design(found), io.BytesIO())


def test_a_tie_is_joined_and_braced():
    found = solve(grid((4, 1), {(0, 0): "pinned", (0, 1): "pinned"}, [("pull", (4, 0), (2, 0))]))
    assert as_truss(found, modulus=1).members["member"].tolist() == ["n0_0-n4_0", "brace n0_1-n4_0"]
    with pytest.raises(CaseError, match="brace"):
        as_truss(solve(grid((4, 1), {(0, 0): "pinned"}, [("pull", (4, 0), (2, 0))])), modulus=1)


def test_a_tripod_in_space():
    """Legs from a radius r up to a height h take P (r² + h²) / h."""
    feet = dict.fromkeys([(0, 1, 0), (2, 1, 0), (1, 0, 0), (1, 2, 0)], "pinned")
    found = solve(grid((2, 2, 1), feet, [("top", (1, 1, 1), (0, 0, -1))]))
    assert (found.status, found.objective) == ("optimal", approx(2))
    assert len(scene(found).bars) == len(found.sizes)
    assert len(as_truss(found, modulus=1).members) >= 3
