"""Many cases, the account of who did what, repeats, profiles and resuming."""

import itertools
import math
from types import SimpleNamespace

import pandas as pd
import pytest
from builders.studies import Slsqp, at_least, by_hand, cantilevers

from hingeline.data import CaseError, load_case
from hingeline.runners import compare
from hingeline.runners.comparing import page, trials
from hingeline.runners.studies import performance_ratios, plot_bounds, plot_comparison, plot_profile

HERE = {"time_limit": None}


def arms(count):
    return {f"x{n}": cantilevers().with_parameters(load_factor=n) for n in range(1, count + 1)}


def test_many_cases_take_the_users_methods_and_have_a_gap_each():
    table = compare(arms(2), ["highs", Slsqp], ["static", by_hand], rules=[at_least], assist=False, **HERE)
    names = itertools.product(["x1", "x2"], ["static", "by_hand"], ["highs", "Slsqp"])
    assert table[["case", "formulation", "solver"]].to_numpy().tolist() == list(map(list, names))
    assert list(table["objective"]) == pytest.approx([10] * 8, rel=1e-5)
    assert not any(table["assisted_by"])
    assert (table["solver_seconds"].gt(0) & table["solver_seconds"].lt(table["seconds"])).all()
    assert list(compare(arms(2), "highs", "static", **HERE)["gap"]) == [0, 0]


def test_cases_are_named_by_their_folders_or_titles():
    table = compare(["portal", load_case("portal"), cantilevers()], "highs", "static", **HERE)
    assert list(table["case"]) == ["portal", "portal (2)", "frame"]


def test_starts_are_counted_and_help_is_named():
    row = compare(cantilevers(), Slsqp, by_hand, starts=3, **HERE).iloc[0]
    assert (row["starts"], row["reached_best"]) == (3, 3)
    concave = load_case("portal").with_parameters(cost_exponent=0.5)
    helped, alone = (compare(concave, Slsqp, "static", assist=a, starts=2, **HERE) for a in (True, False))
    assert "highs" in helped["assisted_by"][0]
    assert alone["assisted_by"][0] == ""
    assert list(performance_ratios(helped)) == ["Slsqp (assisted)"]


def test_under_the_users_objective_the_gap_is_of_that():
    def largest(model, case):
        return -model.capacity["arm"]

    table = compare(cantilevers(most=7), "highs", ["static", by_hand], objective=largest, **HERE)
    assert list(table["model_objective"]) == pytest.approx([-7, -100])
    assert list(table["gap"]) == pytest.approx([0, math.nan], nan_ok=True)  # The check refuses 100.


def test_repeats_give_the_median_and_the_spread(monkeypatch):
    compare(cantilevers(), "highs", "static", **HERE)
    clock = iter([0, 9, 0, 1, 0, 2])
    monkeypatch.setattr(trials, "time", SimpleNamespace(perf_counter=lambda: next(clock)))
    table = compare(cantilevers(), "highs", "static", repeats=3, **HERE)
    assert table[["seconds", "seconds_spread"]].to_numpy().tolist() == [[2, 8]]


def test_a_profile_charges_a_method_for_a_worse_design_a_failure_and_a_missing_row():
    rows = [("p", "a", 1, 0), ("p", "b", 4, 0), ("q", "a", 1, 0.01), ("q", "b", 3, 0), ("r", "a", 1, None)]
    table = pd.DataFrame(rows, columns=["case", "solver", "seconds", "gap"]).assign(formulation="f")
    assert performance_ratios(table).to_numpy().tolist() == [[1, 4], [math.inf, 1], [math.inf, math.inf]]
    assert performance_ratios(table, within=0.02).loc["q"].tolist() == [1, 3]
    curves = {line.get_label(): line.get_xydata()[:2].tolist() for line in plot_profile(table).axes[0].lines}
    assert curves["b"] == [[1, 1 / 3], [4, 2 / 3]]
    assert curves["a"][-1][1] == 1 / 3
    assert [label.get_text() for label in plot_comparison(table).axes[0].get_yticklabels()] == list("pqr")
    with pytest.raises(CaseError, match="seconds"):
        plot_profile(table, "secnds")


def test_a_global_solvers_bound_rises_to_its_design():
    concave = load_case("portal").with_parameters(cost_exponent=0.5)
    best, bound = plot_bounds(compare(concave, "scip", "static", assist=False, **HERE)).axes[0].lines
    assert [best.get_ydata()[-1], bound.get_ydata()[-1]] == pytest.approx(
        [100 * (350 / 3) ** 0.5] * 2, rel=1e-4
    )


def test_an_interrupted_comparison_resumes_whole_and_knows_its_folder(tmp_path, monkeypatch):
    solved, solve = [], trials.Trials.solve

    def counted(work, task):
        solved.append(task.case.parameters["load_factor"])
        if len(solved) == 3:
            raise KeyboardInterrupt
        return solve(work, task)

    monkeypatch.setattr(trials.Trials, "solve", counted)
    with pytest.raises(KeyboardInterrupt):
        compare(arms(4), "highs", "static", out=tmp_path, **HERE)
    table = compare(arms(4), "highs", "static", out=tmp_path, figures="pdf", latex=True, **HERE)
    assert solved == [1, 2, 3, 3, 4]
    assert list(table["objective"]) == pytest.approx([4, 8, 12, 16])
    assert (tmp_path / "compare-profile.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "compare.tex").read_text().count("highs") == 4
    for other in ({"assist": False}, {"rules": [at_least]}, {"repeats": 2}):
        with pytest.raises(CaseError, match="holds a comparison"):
            compare(arms(4), "highs", "static", out=tmp_path, **HERE, **other)


def test_a_plain_comparison_of_one_case_gives_way_to_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(page.Output, "write_figure", lambda *_: b"")
    for formulation in ("static", "mechanism"):
        compare(cantilevers(), "highs", formulation, out=tmp_path, **HERE)
    assert list(pd.read_csv(tmp_path / "compare.csv")["formulation"]) == ["mechanism"]


def test_among_many_pairs_a_solver_is_profiled_by_its_best_formulation():
    rows = [("p", f"f{n}", solver, n * pace, 0) for n in range(1, 8) for solver, pace in (("a", 1), ("b", 3))]
    ratios = performance_ratios(
        pd.DataFrame(rows, columns=["case", "formulation", "solver", "seconds", "gap"])
    )
    assert ratios.loc["p"].to_dict() == {"a, any formulation": 1, "b, any formulation": 3}
