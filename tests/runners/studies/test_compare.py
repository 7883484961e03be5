import dataclasses

import pandas as pd
import pytest
from builders.studies import cantilevers
from pyomo.contrib.solver.common import factory
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.opt import SolverFactory as LegacySolverFactory

from hingeline.data import CaseError
from hingeline.runners import compare
from hingeline.runners.comparing import trials
from hingeline.runners.engine import workers
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.studies import plot_comparison
from hingeline.solvers import SolverError, is_installed


def pairs(table):
    return list(zip(table["formulation"], table["solver"], strict=True))


def test_every_pair_that_fits_reaches_the_closed_form():
    case = cantilevers("a", "b")
    table = compare(case, time_limit=None)
    methods = kind_of(case).methods(case)
    assert pairs(table) == [(f, s) for f, solvers in methods.items() for s in solvers if is_installed(s)]
    assert len(table) > 1
    assert list(table["objective"]) == pytest.approx([12] * len(table), rel=1e-4)
    assert table["verified"].all()
    assert table["gap"].min() == 0
    assert (table[["variables", "constraints", "seconds"]] > 0).all(axis=None)


def test_a_pair_that_fails_is_a_row_with_its_reason():
    table = compare("three-bar", ["highs", "nonsense", "ipopt"], "simultaneous", time_limit=None)
    rows = table.drop_duplicates("solver").set_index("solver")
    assert list(rows["status"][["highs", "nonsense"]]) == ["failed", "failed"]
    assert "nonlinear" in rows["message"]["highs"]
    assert "nonsense" in rows["message"]["nonsense"]
    assert rows["verified"]["ipopt"]
    assert rows["gap"].isna().to_dict() == {"highs": True, "nonsense": True, "ipopt": False}


def test_the_gap_is_to_the_best_verified_design(monkeypatch):
    solve = trials.solve
    changes = {"highs": {"objective": 5.0}, "scip": {}, "ipopt": {"objective": 1, "max_utilisation": 4}}
    monkeypatch.setattr(trials, "solve", lambda c, f, s, **_: dataclasses.replace(solve(c), **changes[s]))
    table = compare(cantilevers(), list(changes), "static", time_limit=None)
    assert list(table["gap"]) == pytest.approx([0.25, 0, float("nan")], nan_ok=True)


def test_each_pair_has_a_time_limit_and_its_own_options(monkeypatch):
    solve, asked = trials.solve, {}
    monkeypatch.setattr(trials, "solve", lambda c, f, s, **given: asked.update({s: given}) or solve(c))
    monkeypatch.setattr(
        workers.Crew, "solve", lambda *_: {"unknown": True}
    )  # as for a solver unknown to workers
    compare(cantilevers(), "highs,scip", "static", options={"scip": {"limits/gap": 0.1}})
    assert [(given["time_limit"], given["options"]) for given in asked.values()] == [
        (30, None),
        (30, {"limits/gap": 0.1}),
    ]


def test_a_solver_that_the_script_has_registered_takes_part():
    factory.SolverFactory.register("mine")(type("Mine", (Highs,), {}))
    try:
        assert list(compare(cantilevers(), "mine", "static")["objective"]) == pytest.approx([4])
    finally:
        factory.SolverFactory.unregister("mine")
        LegacySolverFactory.unregister("mine")


def test_the_histories_are_drawn_together():
    table = compare("girder", ["ipopt", "slp"], time_limit=None)
    lines = plot_comparison(table).axes[1].lines
    assert [line.get_label() for line in lines[:2]] == [f"{f} on {s}" for f, s in pairs(table)]
    assert [line.get_ydata()[-1] for line in lines[:2]] == pytest.approx(list(table["objective"]), rel=1e-3)
    assert len(pd.concat([table, table.copy()])) == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"formulations": ["statik"]}, "static"),
        ({"solvers": ["hihgs"]}, "highs"),
        ({"solvers": []}, "empty"),
        ({"time_limit": 0}, "time_limit"),
        ({"options": {"tol": 1}}, "which solver"),
        ({"options": {"hihgs": {}}}, "highs"),
        ({"options": {"highs": {"presolv": "off"}}}, "presolve"),
    ],
)
def test_a_fault_of_the_whole_comparison_is_refused(arguments, words):
    with pytest.raises((CaseError, SolverError), match=words):
        compare(cantilevers(), **arguments)


def test_an_unstable_structure_is_bad_input_not_a_table_of_failures():
    with pytest.raises(CaseError):
        compare(cantilevers().with_settings({"supports.root1.fixed": "x y"}), time_limit=None)
