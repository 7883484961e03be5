"""Combinations, self-weight, shaped loads and supports: how they are read, refused and summed."""

import math
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from builders import outside_kind
from builders.outside_kind import rafter

from hingeline.data import (
    Case,
    CaseError,
    Field,
    LoadState,
    Schema,
    Table,
    load_case,
    load_states,
    load_totals,
    name_column,
    save_case,
)
from hingeline.data.registry import KINDS, Entry
from hingeline.data.structures.load_states import factor_matrix
from hingeline.data.structures.plane_frame import plane_frame
from hingeline.data.structures.supports import support_arrays, supports_of
from hingeline.runners import solve

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture(autouse=True)
def painted(monkeypatch):
    outside_kind.register(monkeypatch)


def spread(**cells):
    return {"member_loads": [{"case": "dead", "member": "m", **cells}], "combinations": None}


def held(**cells):
    return {"supports": [{"node": "A", **cells}]}


def test_states_with_and_without_combinations():
    rows = [
        {"name": "ULS", "limit": "Strength", "Dead": 1.35, "snow": -1.5, "self weight": 1.2},
        {"name": "Total", "limit": "service", "Dead": 1},
    ]
    case = rafter({"unit_weight": 77}, combinations=rows)
    assert load_states(case) == (
        LoadState("ULS", {"dead": 1.35, "snow": -1.5}, 1.2, True, False, True),
        LoadState("Total", {"dead": 1}, 0, False, True, True),
    )
    changed = case.with_settings({"combinations.Total.snow": "1/2"})
    assert factor_matrix(load_states(changed), ["snow", "dead"]).tolist() == [[-1.5, 1.35], [0.5, 1]]
    alone = case.with_tables(combinations=None)
    assert load_states(alone) == (LoadState("dead", {"dead": 1}, 1), LoadState("snow", {"snow": 1}, 1))
    assert load_states(alone.with_tables(member_loads=None)) == (LoadState("self_weight", {}, 1),)


def test_a_combination_may_be_named_total():
    rows = {"combination": ["D", "S", "Total"], "dead": [1, 0, 1], "snow": [0, 1, 1]}
    case = rafter(combinations=rows)
    assert len(load_states(case)) == 3
    assert "row 3: 'Total' is the total of the rows above" in case.warnings[0]


def test_combinations_as_a_spreadsheet_holds_them(tmp_path):
    text = "Shed 4;;;\n;;;\nSnow;Name;DEAD;Notes\n-;;[-];\n1,5;ULS;135%;seen\n"
    for target in ("folder", "book.xlsx"):
        save_case(rafter(combinations=None), tmp_path / target)
    (tmp_path / "folder" / "Combinations.csv").write_text(text, "utf-16")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    sheet = book.create_sheet("COMBINATIONS")
    for line in text.splitlines():
        sheet.append(line.split(";"))
    book.save(tmp_path / "book.xlsx")
    assert load_case(tmp_path / "folder") == load_case(tmp_path / "book.xlsx") == rafter()


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    ("cells", "total"),
    [
        ({"qy": -2}, (0, -10)),
        ({"qx": 1, "qy": -2, "axes": "projected"}, (3, -8)),
        ({"qy": -2, "qy_end": -4, "from": 1, "to": 3}, (0, -6)),
        ({"qx_end": 4, "from": 3}, (4, 0)),
        ({"qy": -2, "to": 5.000001}, (0, -10)),
        ({"qx": 1, "qy": -2, "axes": "local"}, (4 + 6, 3 - 8)),
    ],
)
def test_the_total_of_a_shaped_load(cells, total, backwards):
    sense = -1 if backwards and cells.get("axes") == "local" else 1
    found = load_totals(rafter(backwards=backwards, **spread(**cells)))
    assert list(found.loc[0]) == ["dead", *(pytest.approx(sense * force) for force in total)]


def test_totals_in_space():
    assert load_totals(load_case("twenty-five-bar")).iloc[:, 1:].to_numpy().tolist() == [
        [0, 0, -10],
        [2, 20, -10],
    ]
    assert load_totals(load_case("girder")).empty


@pytest.mark.parametrize("seed", range(5))
def test_a_combination_is_the_sum_of_its_rows_at_every_point(seed):
    random, factors = np.random.default_rng(seed), {"dead": 1.35, "snow": -0.6}
    rows = [
        {"case": name, "member": "m", "axes": "local"}
        | dict(zip(("from", "to"), np.sort(random.choice(11, 2, replace=False)) / 2, strict=True))
        | dict(zip(("qx", "qx_end", "qy", "qy_end"), random.normal(size=4), strict=True))
        for name in [*factors] * 2
    ]
    case = rafter(member_loads=rows, combinations=[{"combination": "both", **factors}])
    segments = plane_frame(case).combined(*load_states(case)).spread["m"]
    for x in np.arange(0.05, 5, 0.1):
        by_hand = [
            sum(
                factors[r["case"]] * np.interp(x, [r["from"], r["to"]], [r[q], r[f"{q}_end"]], 0, 0)
                for r in rows
            )
            for q in ("qx", "qy")
        ]
        (found,) = [segment.at(x) for segment in segments if segment.start < x < segment.end] or [(0, 0)]
        assert found == pytest.approx(by_hand)


def test_forces_at_one_place_add_up_and_weight_acts_downwards():
    points = {
        "case": ["dead", "snow", "snow"],
        "member": ["m"] * 3,
        "position": [2, 2, 5],
        "fy": [-1, -2, -4],
    }
    case = rafter(point_loads=points)
    frame = plane_frame(case)
    loads = frame.combined(*load_states(case))
    assert (loads.points["m"], loads.nodal) == ([(2, 0, -4.35, 0)], {("B", "y"): -6})
    assert frame.weight({"m": 10}).spread["m"] == [(0, 5, (-6, -6), (-8, -8))]


@pytest.mark.parametrize(
    ("words", "directions"),
    [("Pinned", "x y"), ("fixed", "x y rz"), ("roller", "y"), ("roller rz", "y rz"), ("rz x", "x rz")],
)
def test_supports_by_their_words(words, directions):
    assert supports_of(rafter(**held(fixed=words)))["A"].held == tuple(directions.split())


def test_a_turned_support_with_springs():
    arrays = support_arrays(rafter(**held(fixed="roller", angle=30, kx=5, krz=0)), ["A", "B"])
    assert arrays.held.tolist() == [[False, True, False], [False] * 3]
    assert arrays.springs.tolist() == [[5, 0, 0], [0, 0, 0]]
    assert arrays.turn[0, 1] == pytest.approx([-0.5, math.sqrt(0.75), 0])
    assert supports_of(rafter(**held(fixed="roller", angle=-270)))["A"].axis("y") == (-1, 0, 0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"combinations": [{"combination": "U", "snwo": 1}]}, "column snwo: unknown load case.*mean 'snow'"),
        (
            {"combinations": [{"combination": "U", "self_weight": 1}]},
            "row 1, column self_weight: .*no unit_weight",
        ),
        ({"combinations": [{"combination": "U", "limit": "ULS"}]}, "column limit: 'ULS' is not known"),
        ({"loads": [{"case": "limit", "node": "B", "fx": 1}]}, "'limit' is also a column of combinations"),
        (
            {"member_loads": {"case": ["dead", "snow"], "member": ["m", "m"], "qy": [1, "x"]}},
            "row 2, column qy",
        ),
        (
            {"combinations": [{"combination": "U", "case": "dead", "factor": 1}] * 2},
            "each load case a column of factors",
        ),
        (spread(to=5.01), "column to: lies beyond the end of member 'm'. Give at most 5,"),
        (spread(**{"from": 5}), "column from: lies at or beyond the end"),
        (spread(**{"from": 3, "to": 2}), "column to: 2 is not beyond from, 3"),
        (spread(**{"from": -1}), "column from: -1 must be non-negative"),
        (held(fixed="x y", krz=-1), "column krz: -1 must be non-negative"),
        (held(fixed="pinned", ky=1), "column ky: .*also holds rigidly"),
        (held(angle=5), "column fixed: is empty"),
        (held(fixed="pined"), "Did you mean 'pinned'"),
        (
            {"kind": "frame", "parameters": {"unit_weight": 77}},
            "unit_weight: .*plastic moments has no weight",
        ),
        ({"kind": "frame", **held(fixed="x y", krz=1)}, "column krz: a spring has no meaning"),
    ],
)
def test_bad_input_is_one_fault(changes, words):
    with pytest.raises(CaseError, match=words) as caught:
        rafter(**changes)
    assert len(caught.value.faults) == 1


def test_a_load_case_cannot_leave_while_a_combination_names_it():
    with pytest.raises(CaseError, match="column snow: unknown load case"):
        rafter().with_settings({"member_loads.snow.m.case": "dead"})


def test_a_factor_cannot_be_set_without_the_table():
    with pytest.raises(CaseError, match="the case has no combinations"):
        rafter(combinations=None).with_settings({"combinations.ULS.dead": 1})


def combination(**cells):
    return {"combinations": [{"combination": "U", "dead": 1, "snow": 1, **cells}]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, None),
        ({"combinations": None}, "row 2, column case: the load cases dead, snow are each carried alone"),
        (combination(snow=0), "row 2, column case: no combination uses load case 'snow'"),
        ({"parameters": {"unit_weight": 77}}, "unit_weight has no effect"),
        ({"parameters": {"unit_weight": 7850}, **combination(self_weight=1)}, "not credible"),
        (combination(limit="service"), "strength is never checked"),
        (
            {"parameters": {"drift_limit": 0.01}, **combination(limit="strength")},
            "nothing is held to drift_limit",
        ),
        ({"parameters": {"coats": 2}}, "parameter coats has no effect, since nothing is painted. Remove it."),
    ],
)
def test_loads_that_do_not_reach_the_design(changes, words):
    assert [words in warning for warning in rafter(**changes).warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("names", "warns"),
    [
        ("DL LL", True),
        ("G Q", True),
        ("Dead_load Wind_1", True),
        ("dead dead+live", False),
        ("A B C D L", False),
    ],
)
def test_cases_named_as_parts_of_a_load(names, warns):
    loads = [{"case": name, "member": "m", "qy": -1} for name in names.split()]
    assert len(rafter(member_loads=loads, combinations=None).warnings) == warns


@pytest.mark.parametrize("target", ["folder", "book.xlsx"])
def test_an_outside_kind_with_every_table_is_saved_without_loss(tmp_path, target):
    case = rafter(
        {"unit_weight": 77},
        supports=[{"node": "A", "fixed": "pinned", "krz": 1e4}, {"node": "B", "ky": 0.1, "angle": -12.5}],
        member_loads=[
            {"case": "01", "member": "m", "qy": -1, "from": 1 / 3, "qy_end": 0, "axes": "projected"},
            {"case": "=wind (x)", "member": "m", "qx": 1, "to": 2},
        ],
        combinations=[{"combination": "1", "01": 1.35, "=wind (x)": -1.5, "self_weight": 1}],
        con=[{"paint": "red"}],
    )
    save_case(case, tmp_path / target)
    again = load_case(tmp_path / target)
    assert (again, again.warnings, load_states(again)) == (case, [], load_states(case))
    assert not (tmp_path / target / "con.csv").exists()


def test_an_outside_kind_may_mean_something_else_by_our_names(monkeypatch):
    tables = (
        Table("nodes", "", (name_column("node", ""), Field("x", ""), Field("y", "")), ("node",)),
        Table(
            "members", "", tuple(name_column(name, "") for name in ("member", "start", "end")), ("member",)
        ),
        Table("loads", "", (Field("case", "", "integer"), Field("group", "")), ("case",)),
    )
    monkeypatch.setitem(
        KINDS, "own", Entry(Schema("", tables, (Field("modulus", "", unit="length³"),)), {}, None)
    )
    rows = {"nodes": [{"node": "a"}], "members": [{"member": "m", "start": "May", "end": "June"}]}
    case = Case("own", {"modulus": 1}, {"force": "N", "length": "m"}, loads=[{"case": 1, "group": 2}], **rows)
    assert (case.with_settings({"loads.1.group": 3}).warnings, load_totals(case).empty) == ([], True)


def test_the_table_that_was_passed_over_is_read_under_its_right_name(tmp_path):
    folder = shutil.copytree(FAULTS / "ignored-combinations", tmp_path / "beam")
    assert "If it is the table combinations" in load_case(folder).warnings[0]
    (folder / "load_combinations.csv").rename(folder / "combinations.csv")
    case = load_case(folder)
    assert (solve(case).design["beam"], case.warnings) == (
        pytest.approx((1.35 * 10 + 1.5 * 5) * 6**2 / 8),
        [],
    )
