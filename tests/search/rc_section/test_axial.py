"""A plain frame's table `interaction`: yield under moment and axial force together."""

import numpy as np
import pytest
from builders.frame import FIXED, PIN, ROLLER, beam, random_frame, table

from hingeline.runners import check, solve

SIDES = [("g", 0.85, 0.2), ("g", 0.5, -0.4)]


def post(push, sway, sides=SIDES):
    """A cantilever 4 high, whose base carries the moment 4 × sway."""
    return beam(FIXED, None, 4.0, np.pi / 2, loads=[("one", "B", sway, -push)], interaction=sides)


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
@pytest.mark.parametrize(
    ("push", "sway", "capacity"),
    [(10, 10, 40), (100, 10, 34 + 20), (100, -10, 34 + 20), (-100, 10, 20 + 40), (100, 0, 20)],
)
def test_a_post_needs_the_capacity_of_its_worst_side(formulation, push, sway, capacity):
    result = solve(post(push, sway), formulation)
    assert result.status == "optimal" and result.design["g"] == pytest.approx(capacity)
    assert result.collapse_factor == pytest.approx(1)


def test_the_check_honours_the_sides():
    assert check(post(100, 10, []), {"g": 40}).verified
    found = check(post(100, 10), {"g": 40})
    assert not found.verified and found.collapse_factor == pytest.approx(40 / 54)


def test_a_side_with_no_moment_is_a_squash_load():
    assert solve(post(500, 1, [("g", 0, 0.1)])).design["g"] == pytest.approx(50)


@pytest.mark.parametrize("formulation", ["static", "mechanism"])
def test_the_worst_place_in_a_span_moves_with_the_axial_force(formulation):
    # |M| + 0.5 N = 5 x (6 − x) + 0.5 × 20 (6 − x), which peaks at x = 2.
    case = beam(PIN, ROLLER, member_loads=[("one", "m", -20, -10)], interaction=[("g", 1, 0.5)])
    result = solve(case, formulation)
    assert result.design["g"] == pytest.approx(80, rel=1e-6)
    assert result.tables["hinges"]["position"].item() == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_the_two_theorems_meet_on_any_frame(seed):
    plain = random_frame(seed)
    rows = [(group, *side[1:]) for group in plain.members["group"].unique() for side in SIDES]
    result = solve(plain.with_tables(interaction=table("interaction", rows)))
    assert result.status == "optimal" and result.max_utilisation == pytest.approx(1, rel=1e-6)
    assert result.objective > solve(plain).objective * (1 + 1e-6)
