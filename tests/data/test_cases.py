"""Cases made and changed in Python, designs and scenarios."""

import pickle

import pandas as pd
import pytest
from builders.files import SHEETS, VALUES, cells, values, write_book, write_folder

from hingeline.data import Case, CaseError, load_case
from hingeline.data.formats.designs import read_design
from hingeline.data.units import unit_size
from hingeline.runners.sweeping.points import Points

FRAMES = {name: pd.DataFrame(SHEETS[name][1:], columns=SHEETS[name][0]) for name in VALUES}


@pytest.fixture
def case(tmp_path):
    return load_case(write_folder(tmp_path / "frame"))


@pytest.mark.parametrize(
    "form",
    [
        lambda table: table,
        lambda table: table.set_index(table.columns[0]),
        lambda table: table.rename(columns=str.title).assign(notes="seen"),
        lambda table: table.to_dict("records"),
        lambda table: table.to_dict("list"),
    ],
)
def test_tables_from_python_give_the_values_of_the_folder(form):
    assert values(Case("frame", **{name: form(table) for name, table in FRAMES.items()})) == VALUES


def test_a_case_never_changes(case):
    nodes = case.nodes
    nodes.loc[0, "x"] = 9
    changed = case.with_settings({"load_factor": 2, "nodes.01.y": 1})
    assert (values(case), case.parameters["load_factor"]) == (VALUES, 1.25)
    assert changed != case
    assert changed.with_settings({"load_factor": 1.25, "nodes.01.y": 3500.5}) == case
    assert pickle.loads(pickle.dumps(case)) == case.with_tables(**case.tables) == case


@pytest.mark.parametrize(
    ("key", "typed", "table", "rows"),
    [
        ("Nodes.NA.X", "1/4", "nodes", [*VALUES["nodes"][:2], ("NA", 0.25, -0.125)]),
        ("loads.wind.01.mz", "7", "loads", [("wind", "01", 1250.5, -20, 7)]),
        ("loads.01.fx", "−1", "loads", [("wind", "01", -1, -20, 0)]),
        ("loads.#1.fy", "", "loads", [("wind", "01", 1250.5, 0, 0)]),
        ("loads.wind.NA.fx", 3, "loads", [*VALUES["loads"], ("wind", "NA", 3, 0, 0)]),
        ("groups.brace.max", 5, "groups", [("brace", 0, 5, 1)]),
        ("supports.NA.fixed", "Y", "supports", [VALUES["supports"][0], ("NA", ("y",))]),
    ],
)
def test_a_cell_is_set_by_table_row_and_column(case, key, typed, table, rows):
    assert cells(case.with_settings({key: typed}), table) == rows


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"load_facter": 1}, "Did you mean 'load_factor'"),
        ({"node.1.x": 1}, "Did you mean 'nodes'"),
        ({"groups.brase.max": 1}, "Did you mean 'brace'"),
        ({"groups.brace.mx": 1}, "Did you mean 'max'"),
        ({"loads.wnd.01.fx": 1}, "Did you mean 'wind.01'"),
        ({"nodes.x": 1}, "table.row.column"),
        ({"load_factor": 1, "Load-Factor": 2}, "set twice"),
        ({"load_factor": "1,500"}, "ambiguous"),
        ({"groups.brace.min": 2, "groups.brace.max": 1}, "above max"),
        ({"nodes.01.y": 0}, "zero length"),
    ],
)
def test_a_bad_setting_is_never_dropped(case, settings, words):
    with pytest.raises(CaseError, match=words):
        case.with_settings(settings)


def test_a_change_to_one_table_is_checked_against_those_that_refer_to_it(case):
    with pytest.raises(CaseError) as caught:
        case.with_tables(nodes=case.nodes.replace({"NA": "NB"}))
    assert [(fault.file, fault.row) for fault in caught.value.faults] == [
        ("supports.csv", 3),
        ("members.csv", 3),
    ]


def test_a_misspelt_table_from_python(case):
    with pytest.raises(CaseError, match="Did you mean 'groups'"):
        case.with_tables(group=[{"group": "brace"}])


@pytest.mark.parametrize(
    ("force", "length", "newton", "metre"),
    [("KN", "mm", 1e-3, 1e3), ("tf", "cm", 1 / 9806.65, 100), ("kilonewton", "yard", 1e-3, 1 / 0.9144)],
)
def test_units_convert_by_their_definitions(force, length, newton, metre):
    case = Case("frame", units={"force": force, "length": length}, **FRAMES)
    assert unit_size(case, "N", "m") == pytest.approx((newton, metre), rel=1e-12)


@pytest.mark.parametrize(
    ("force", "words"), [("ton", "ambiguous"), ("m", "not a unit of force"), ("", "needs")]
)
def test_a_kind_that_converts_refuses_an_unclear_unit(force, words):
    with pytest.raises(CaseError, match=words):
        Case("rc-section", load_case("rc-metric").parameters, {"force": force, "length": "m"})


def test_a_design_is_read_as_any_table(tmp_path):
    (tmp_path / "design.csv").write_text("Design 2\nValue;Name;Notes\n1,5;01;x\n\n1/4;NA\n2;1\n", "utf-16")
    write_book(tmp_path / "design.xlsx", Design=[["name", "value"], ["01", 1.5], ["NA", 0.25], [1.0, 2]])
    for name in ("design.csv", "design.xlsx"):
        assert read_design(tmp_path / name) == {"01": 1.5, "NA": 0.25, "1": 2}


def test_a_design_has_all_its_faults_placed(tmp_path):
    (tmp_path / "design.csv").write_text("name,value\na,1\na,2\nb,-1\nc,\nd,1,500\n")
    with pytest.raises(CaseError) as caught:
        read_design(tmp_path / "design.csv")
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [(3, "name"), (4, "value"), (5, "value"), (6, None)]


def test_scenarios_are_read_as_any_table(case, tmp_path):
    text = "Study 4;;;\nScenario;Load factor;notes;nodes.NA.x;\n01;1,5;seen;;\n;;;\nNA;;;−2;\n"
    (tmp_path / "rows.csv").write_text(text, "utf-8-sig")
    write_book(tmp_path / "rows.xlsx", scenarios=[line.split(";") for line in text.splitlines()])
    for name in ("rows.csv", "rows.xlsx"):
        assert list(Points(case, tmp_path / name)) == [("01", 1.5, 4000.25), ("NA", 1.25, -2)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("load_factor,nodes.NA.x\n2,1,500\n", "row 2: .*a comma splits a number such as 1,500"),
        ("load_facter,solver\n2,highs\n", "rows.csv.*Did you mean 'load_factor'"),
        ("load_factor;nodes.NA.x\n2,5;1.500\n", "row 2, column nodes.NA.x: '1.500' is ambiguous"),
        ("load_factor\n", "has no rows"),
    ],
)
def test_no_cell_of_a_scenario_is_dropped(case, tmp_path, text, words):
    (tmp_path / "rows.csv").write_text(text)
    with pytest.raises(CaseError, match=words):
        Points(case, tmp_path / "rows.csv")
