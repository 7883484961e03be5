"""The check of a steel frame, against the reference designs and closed forms."""

import math
import pickle
from importlib.resources import files

import cloudpickle
import pandas as pd
import pytest
from builders.steel_frame import beam, column, crooked_portal, one_member, table
from pytest import approx

from hingeline.data import CaseError, load_case, save_case
from hingeline.data.sections import register_code
from hingeline.runners import check, solve

REFERENCE = pd.read_csv(files("hingeline.data") / "reference" / "steel_designs.csv")
PORTAL = {"left": "HEB 220", "roof": "IPE 330", "right": "HEB 200"}


@pytest.mark.parametrize("row", list(REFERENCE.itertuples()), ids=lambda row: f"{row.case}-{row.weight}")
def test_the_reference_designs_have_their_weights_and_utilisations(row):
    found = check(row.case, dict(pair.split("=") for pair in row.sections.split()))
    assert found.objective == approx(row.weight, rel=1e-9)
    assert found.quantities["strength_utilisation"] == approx(row.strength_utilisation, abs=6e-5)
    assert found.quantities.get("drift_utilisation", 0) == approx(row.drift_utilisation, abs=6e-5)
    assert found.verified == (row.drift_utilisation <= 1)
    assert not found.warnings


def test_stress_is_taken_at_the_peak_inside_the_span_with_self_weight():
    loads = table("case member qy qy_end", ("w", "AB", 0, -0.2))
    given = {"code": "stress", "allowable_stress": 30, "unit_weight": 2.84e-4}
    found = check(one_member("W18X50", 300, parameters=given, member_loads=loads), {"g": "W18X50"})
    own = 2.84e-4 * 14.7
    peak = max(
        own * x * (300 - x) / 2 + 0.2 * x * (300**2 - x**2) / 1800 for x in (k / 10 for k in range(3000))
    )
    assert found.max_utilisation == approx(peak / 88.9 / 30, rel=1e-6)
    assert found.tables["forces"].moment.max() == approx(peak, rel=1e-6)


def test_a_cantilever_sways_as_the_closed_form_says_in_first_and_second_order():
    case = column("W14X90", 200, 600, 5, "fixed", None, code="none", drift_limit=0.01)
    bending, k = 29000 * 999, math.sqrt(600 / (29000 * 999))
    assert check(case, {"g": "W14X90"}).max_utilisation == approx(5 * 200**2 / (3 * bending) / 0.01)
    second = check(case.with_parameters(second_order=True), {"g": "W14X90"}).quantities
    assert second["drift_utilisation"] == approx(5 * (math.tan(200 * k) - 200 * k) / (600 * k) / 2, rel=1e-5)
    assert second["buckling_utilisation"] == approx(600 / (math.pi**2 * bending / 400**2), rel=1e-4)


def test_a_frame_that_buckles_fails_in_second_order_and_warns_in_first():
    case = column("W14X90", 400, 500, 0, "fixed", None, code="stress", allowable_stress=30)
    assert "buckles" in check(case, {"g": "W14X90"}).warnings[0]
    second = check(case.with_parameters(second_order=True), {"g": "W14X90"})
    assert (second.verified, second.governing) == (False, "buckling of the frame, load case P")


def test_axial_force_lowers_the_collapse_load():
    case = column("W14X132", 200, 500, 20, "fixed", None, code="none", collapse_factor=1.5)
    factor = 1 / (500 / (50 * 38.8) + 8 / 9 * 20 * 200 / (50 * 234))
    found = check(case, {"g": "W14X132"})
    assert (found.details["collapse_factor"], found.max_utilisation) == approx((factor, 1.5 / factor))


def test_a_spring_does_not_yield_at_collapse():
    case = beam("W18X50", 300, 0.1, code="none", collapse_factor=1)
    sprung = case.with_tables(
        supports=table("node fixed ky krz", ("A", "pinned", None, 10), ("B", None, 5, 10))
    )
    assert check(sprung, {"g": "W18X50"}).details["collapse_factor"] == approx(16 * 50 * 101 / (0.1 * 300**2))


def test_a_combination_equals_its_loads_summed_by_hand():
    case = crooked_portal(1, second_order=True, unit_weight=77)
    factors = {"live": 0.7, "wind": 1.5}

    def summed(name, columns):
        rows = case.tables[name]
        rows[columns] = rows[columns].mul(rows["case"].map(factors), axis=0)
        return rows.assign(case="storm")

    by_hand = case.with_tables(
        combinations=None,
        loads=summed("loads", ["fx", "fy", "mz"]),
        member_loads=summed("member_loads", ["qx", "qy", "qy_end"]),
        point_loads=summed("point_loads", ["fx", "fy", "mz"]),
    )
    for order in (True, False):
        found, expected = (
            check(c.with_parameters(second_order=order), PORTAL).tables["reactions"] for c in (case, by_hand)
        )
        assert found[found["case"] == "storm"].iloc[:, 2:].to_numpy() == approx(
            expected.iloc[:, 2:].to_numpy()
        )


def test_a_service_row_is_not_held_to_strength_nor_a_strength_row_to_drift():
    tables = check("steel-portal", {"column": "IPE 300", "rafter": "IPE 300"}).tables
    assert all(name.startswith("ULS") for name in tables["members"]["case"])
    assert set(tables["drift"]["case"]) == {"SLS snow", "SLS wind"}


def test_a_node_inside_a_column_or_a_beam_changes_no_buckling_length():
    def lengths(*members):
        nodes = [("A", 0, 0), ("B", 0, 200), ("C", 300, 200), ("D", 300, 0), ("E", 0, 80), ("F", 100, 200)]
        case = column("W14X90", 200, 100).with_tables(
            nodes=table("node x y", *(node for node in nodes if node[0] in "".join(members))),
            members=table("member start end group", *((name, *name, "g") for name in members)),
            supports=table("node fixed", ("A", "pinned"), ("D", "fixed")),
        )
        return check(case, {"g": "W14X90"}).tables["members"].buckling_length.tolist()

    pinned, fixed = (
        200 * math.sqrt((1.6 * g * 1.5 + 4 * (g + 1.5) + 7.5) / (g + 1.5 + 7.5)) for g in (10, 1)
    )
    assert lengths("AB", "BC", "DC") == approx([pinned, 300, fixed])
    assert lengths("AE", "BE", "BF", "FC", "DC") == approx([pinned, pinned, 300, 300, fixed])


def test_a_mechanism_is_refused_with_the_node_that_moves():
    with pytest.raises(CaseError, match="mechanism: node 'B' can move in x"):
        check(column("W14X90", 200, 100, head=None), {"g": "W14X90"})


def test_a_section_is_found_under_any_spelling_and_a_bare_area_must_name_one():
    assert check("steel-portal", {"column": "ipe330", "rafter": 53.812e-4}).sections == {
        "column": "IPE 330",
        "rafter": "IPE 300",
    }
    with pytest.raises(CaseError, match=r"rafter: 0\.005 is the area of none of its sections"):
        check("steel-portal", {"column": "IPE 330", "rafter": 0.005})
    assert (
        "does not offer HEB 300"
        in check("steel-portal", {"column": "HEB 300", "rafter": "IPE 330"}).warnings[0]
    )


def plastic(members, case, factor=1.1):
    return {
        "bending": factor
        * members.moment
        / (members.section.plastic_modulus * case.parameters["yield_stress"])
    }


def test_a_code_of_ones_own_sizes_the_frame_and_is_recorded():
    result = solve(beam("W1[246]X*", 300, 0.2, code=plastic))
    assert result.sections == {"g": "W16X31"}  # It needs 1.1 × 2250 / 50 = 49.5 in³: W14X30 has 47.3.
    assert result.governing.startswith("bending in member AB")
    assert "members.moment" in result.details["code"]["source"]


def test_a_code_of_ones_own_reaches_a_worker_but_never_runs_from_a_stored_case(tmp_path):
    case = beam("W16X31", 300, 0.2, code=lambda members, case: {"half": members.moment / 4500})
    assert check(pickle.loads(cloudpickle.dumps(case)), {"g": "W16X31"}).max_utilisation == approx(0.5)
    assert case != case.with_parameters(code=lambda members, case: {"all": members.moment / 2250})
    save_case(case.with_parameters(code=plastic), tmp_path / "own")
    with pytest.raises(CaseError, match="the code plastic is a function of your own"):
        check(load_case(tmp_path / "own"), {"g": "W16X31"})
    register_code(plastic)
    assert check(load_case(tmp_path / "own"), {"g": "W16X31"}).max_utilisation == approx(49.5 / 54)


def test_a_code_that_gives_no_number_passes_nothing():
    case = beam("W16X31", 300, 0.2, code=lambda members, case: {"x": members.moment * math.nan})
    assert not check(case, {"g": "W16X31"}).verified
    with pytest.raises(CaseError, match="must return a dict of utilisations"):
        check(case.with_parameters(code=lambda members, case: None), {"g": "W16X31"})


def test_a_node_that_no_member_uses_gets_a_warning_and_changes_nothing():
    case = beam("W18X50", 300, 0.1, unbraced=0)
    found = check(
        case.with_tables(nodes=table("node x y", ("A", 0, 0), ("B", 300, 0), ("Z", 9, 99))), {"g": "W18X50"}
    )
    assert found.max_utilisation == approx(0.1 * 300**2 / 8 / (0.9 * 50 * 101))
    assert "Z" in found.warnings[0]


def test_a_stress_limit_warns_of_a_strut_that_buckles_sideways():
    euler = math.pi**2 * 29000 * 12.4 / 300**2
    below, above = (
        check(column("W16X31", 300, share * euler, code="stress", allowable_stress=30), {"g": "W16X31"})
        for share in (0.99, 1.01)
    )
    assert (below.warnings, "beyond Euler's load" in above.warnings[0]) == ([], True)
