"""Fronts whose points are known from their corners, or from enumeration."""

import itertools
import json

import pytest
from builders.studies import cantilevers, hingeline
from pyomo.core import Constraint

from hingeline.data import CaseError, load_case, save_case
from hingeline.runners import check, pareto
from hingeline.runners.studies import plot_front


def shared(model, case):
    """With a >= 2 and b >= 4 from the loads, the corners are (2, 10), (4, 6), (8, 4)."""
    a, b = model.capacity["a"], model.capacity["b"]
    model.steep, model.flat = Constraint(expr=2 * a + b >= 14), Constraint(expr=a + 2 * b >= 16)


def of_a(model, case):
    return model.capacity["a"]


def pairs(table):
    return table.iloc[:, 0].tolist(), table["objective"].tolist()


def test_the_front_of_a_linear_problem_joins_its_true_ends():
    """The cost is 2(a + b). The least a leaves b free, and the true end has the least b too."""
    table = pareto(cantilevers("a", "b"), of_a, 5, rules=[shared])
    assert pairs(table) == (pytest.approx([4, 3.5, 3, 2.5, 2]), pytest.approx([20, 21, 22, 23, 24]))
    assert set(table["status"]) == {"optimal"}
    assert list(table["bound"]) == pytest.approx(list(table["objective"]))
    assert plot_front(table).axes[0].get_xlabel() == "of_a"


@pytest.mark.parametrize("name", "ab")
def test_of_the_designs_that_tie_in_cost_the_best_in_the_second_is_the_whole_front(name):
    def tied(model, case):
        model.tied = Constraint(expr=model.capacity["a"] + model.capacity["b"] >= 10)

    table = pareto(cantilevers("a", "b"), lambda model, case: model.capacity[name], rules=[tied])
    assert pairs(table) == (pytest.approx([{"a": 2, "b": 4}[name]]), pytest.approx([20]))


def test_a_catalogues_front_is_that_of_enumeration():
    capacities, costs = [80, 100, 125, 160, 210], [20, 20, 30, 34, 50]
    grams = dict(zip("pqrst", [9, 7, 8, 3, 1], strict=True))
    rows = [
        {"section": s, "capacity": c, "cost": p} for s, c, p in zip(grams, capacities, costs, strict=True)
    ]
    case = load_case("portal").with_tables(catalogue=rows)

    def carbon(model, case):
        return sum(grams[section] * takes for (_, section), takes in model.takes.items())

    designs = {
        pair: check(case, {"column": pair[0], "beam": pair[1]}) for pair in itertools.product(grams, repeat=2)
    }
    safe = {(grams[c] + grams[b], found.objective) for (c, b), found in designs.items() if found.verified}
    front = [p for p in safe if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in safe)]
    second, cost = zip(*sorted(front, reverse=True), strict=True)
    table = pareto(case, carbon, 9)
    assert len(front) > 2
    assert pairs(table) == (pytest.approx(second), pytest.approx(cost))
    assert list(table["sections.beam"].map(grams) + table["sections.column"].map(grams)) == list(second)


def test_an_end_that_does_not_exist_is_a_row_that_says_so():
    table = pareto(cantilevers("a", "b"), lambda model, case: -model.capacity["a"])
    assert list(table["verified"]) == [True, False]
    assert "bound the sizes" in table["message"][1]
    assert set(pareto(cantilevers("a", "b", most=1), of_a)["status"]) == {"infeasible"}


@pytest.mark.parametrize(
    ("objective", "points", "words"),
    [(of_a, 1, "at least 2"), (None, 3, "second objective"), (lambda model, case: None, 3, "expression")],
)
def test_a_fault_of_the_whole_front_is_refused(objective, points, words):
    with pytest.raises(CaseError, match=words):
        pareto(cantilevers("a", "b"), objective, points)


def test_the_command_draws_the_front_and_resumes(tmp_path):
    save_case(cantilevers("a", "b"), tmp_path / "arms")
    out = tmp_path / "out"
    flags = ["--plugin", __file__, "--rule", "shared", "--objective", "of_a", "--points", 3, "--out", out]
    first = hingeline("pareto", tmp_path / "arms", *flags, "--json", "--figures", "svg", "--latex")
    assert [row["objective"] for row in json.loads(first.out)["rows"]] == pytest.approx([20, 22, 24])
    assert ">of_a</text>" in (out / "pareto.svg").read_text(encoding="utf-8")
    assert r"of\_a & status" in (out / "pareto.tex").read_text(encoding="utf-8")
    journal = out / "pareto.jsonl"
    journal.write_text(journal.read_text().splitlines(keepends=True)[0])
    assert hingeline("pareto", tmp_path / "arms", *flags, "--json").out == first.out
