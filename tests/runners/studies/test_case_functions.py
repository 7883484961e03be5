"""A sweep of a function that returns a case."""

import json
from functools import partial

import pytest
from builders.studies import cantilevers, hingeline

from hingeline.data import CaseError, building_frame
from hingeline.runners import solve, sweep

pytestmark = pytest.mark.usefixtures("no_drawing")


def row_of_arms(count, length=2.0):
    """The n-th arm needs n times its length, so the cost is length² count (count + 1) / 2."""
    case = cantilevers(*(f"arm{n}" for n in range(1, 1 + count // (count != 7))))
    return case.with_settings({f"nodes.tip{n}.x": length for n in range(1, count + 1)})


def test_its_arguments_and_its_cases_settings_are_keys():
    table = sweep(row_of_arms, {"count": [7, 1, 2], "length": [3], "load_factor": [1, 2]})
    assert list(table["objective"][2:]) == pytest.approx([9, 18, 27, 54])
    assert list(table["arm2"].isna()) == [True] * 4 + [False] * 2
    assert "in row_of_arms" in table["message"][0]


def test_a_cell_that_some_of_its_cases_lack_costs_their_rows():
    table = sweep(row_of_arms, {"count": [1, 2], "loads.dead.tip2.fy": [-5]})
    assert list(table["objective"]) == pytest.approx([float("nan"), 24], nan_ok=True)


@pytest.mark.parametrize(
    ("function", "vary", "words"),
    [
        (row_of_arms, {"length": [1]}, "needs count"),
        (row_of_arms, {"count": [1], "lenght": [1]}, "Did you mean 'length'"),
        (lambda n: None, {"n": [1]}, "return a Case"),
    ],
)
def test_a_fault_of_the_whole_sweep_is_refused(function, vary, words):
    with pytest.raises(CaseError, match=words):
        sweep(function, vary)


def test_its_folder_knows_the_function_and_its_fixed_arguments(tmp_path):
    table = sweep(partial(row_of_arms, length=3), {"count": [1, 2]}, out=tmp_path)
    assert sweep(partial(row_of_arms, length=3), {"count": [1, 2]}, out=tmp_path).equals(table)
    for other in (partial(row_of_arms, length=4), lambda count: row_of_arms(1, 3)):
        with pytest.raises(CaseError, match="other pieces"):
            sweep(other, {"count": [1, 2]}, out=tmp_path)


def test_the_command_takes_a_plugins_function():
    flags = ["--plugin", __file__, "--vary", "count=1:3:3", "--set", "length=3", "--set", "load_factor=2"]
    rows = json.loads(hingeline("sweep", "row_of_arms", *flags, "--json").out)["rows"]
    assert [row["objective"] for row in rows] == pytest.approx([18, 54, 108])


def test_the_command_takes_a_builder():
    ran = hingeline("sweep", "building-frame", "--set", "storeys=1", "--vary", "bays=1,2", "--json")
    for row in json.loads(ran.out)["rows"]:
        assert row["objective"] == pytest.approx(solve(building_frame(storeys=1, bays=row["bays"])).objective)
