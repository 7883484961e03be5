"""Designs that pass their clauses, but count on something that the case does not give."""

import pytest
from builders.steel_frame import METRIC, table

from hingeline.data import Case
from hingeline.runners import check

MODULUS, HEIGHT = 210e6, 6.0
RESTRAINT = "counts on a lateral restraint"


def frame(nodes, members, supports, loads, unbraced=None, **parameters):
    return Case(
        "steel-frame",
        {"modulus": MODULUS, "yield_stress": 275e3, **parameters},
        METRIC,
        nodes=table("node x y", *nodes),
        members=table("member start end group release", *((m, *m, "g", pins) for m, pins in members)),
        supports=table("node fixed", *supports),
        loads=table("case node fy", *(("P", node, -load) for node, load in loads)),
        groups=[{"group": "g", "sections": "HEA*", **({} if unbraced is None else {"unbraced": unbraced})}],
    )


def halved_strut(**given):
    """Under 300 kN. About its weak axis, Euler's load of HEA 140 is 224 kN, and that of HEA 180 is 532."""
    nodes = [("A", 0, 0), ("M", 0, HEIGHT / 2), ("B", 0, HEIGHT)]
    return frame(nodes, [("AM", None), ("MB", None)], [("A", "pinned"), ("B", "x")], [("B", 300)], **given)


@pytest.mark.parametrize("code", [{}, {"code": "stress", "allowable_stress": 200e3}])
def test_a_node_within_a_strut_is_not_silently_a_restraint(code):
    (warning,) = check(halved_strut(**code), {"g": "HEA 140"}).warnings
    assert f"AM, MB {RESTRAINT}" in warning
    assert "or 2 if there is none" in warning
    assert not check(halved_strut(**code), {"g": "HEA 180"}).warnings


def test_either_remedy_settles_the_restraint():
    held = check(halved_strut(unbraced=1), {"g": "HEA 140"})
    assert held.verified
    assert not held.warnings
    assert any(RESTRAINT in note for note in held.notes)
    assert not check(halved_strut(unbraced=2), {"g": "HEA 140"}).verified


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("margin", [1.1, 1.4])
def test_leaning_columns_near_buckling_get_a_warning(margin, second_order):
    """A cantilever of HEA 200 holds up a leaning column until its load is 3 EI / L²."""
    critical = 3 * MODULUS * 3692e-8 / HEIGHT**2
    case = frame(
        [("A", 0, 0), ("B", 0, HEIGHT), ("C", 1, HEIGHT), ("D", 1, 0)],
        [("AB", None), ("BC", "both"), ("DC", None)],
        [("A", "fixed"), ("D", "pinned")],
        [("C", critical / margin)],
        unbraced=0.5,
        second_order=second_order,
    )
    checked = check(case, {"g": "HEA 200"})
    assert checked.verified
    expected = ["The elastic frame buckles in its plane at 1.1 times load case P"] * (margin < 1.25)
    assert [warning.split(",")[0] for warning in checked.warnings] == expected
