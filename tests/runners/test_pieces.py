"""The user's own rules, objectives, formulations and solvers, in `solve`, `check` and `export`."""

import json
import traceback
from functools import partial

import pytest
from builders.studies import hingeline
from pyomo.core import ConcreteModel, Constraint, Objective, Var

from hingeline.data import CaseError, load_case, registry
from hingeline.models import build, on_demand
from hingeline.runners import check, export, load_result, solve
from hingeline.runners.kinds.base import Solution, kind_of
from hingeline.solvers import Outcome

# Fujii's portal costs 60 column + 40 beam. These are his printed mechanisms, as (column, beam, work).
MECHANISMS = [(row.m1, row.m2, 100 * row.work) for row in load_case("portal-matrix").rows("mechanisms")]
PORTAL = load_case("portal")


def strong_posts(model, case, ratio=2.0):
    model.strong_posts = Constraint(expr=model.capacity["column"] >= ratio * model.capacity["beam"])


def carbon(model, case):
    return 3 * model.capacity["column"] + model.capacity["beam"]


def by_mechanisms(case):
    model = ConcreteModel()
    size = model.capacity = Var(["column", "beam"], bounds=(0, None), initialize=1)
    model.cost = Objective(expr=60 * size["column"] + 40 * size["beam"])

    def broken(model):
        rows = (c * size["column"] + b * size["beam"] >= work for c, b, work in MECHANISMS)
        return [row for row in rows if row.args[0] > row.args[1]() + 1e-6]

    on_demand(model, "mechanisms", broken)
    return model


def by_scipy(cost, *more):
    from scipy.optimize import linprog

    rows = [*MECHANISMS, *more]
    return linprog(cost, [[-c, -b] for c, b, _ in rows], [-work for *_, work in rows]).fun


@pytest.mark.parametrize("formulation", ["static", "mechanism", by_mechanisms])
def test_a_rule_and_an_objective_are_obeyed_and_proven(formulation):
    ruled = solve(PORTAL, formulation, rules=[partial(strong_posts, ratio=1.5)])
    assert (ruled.status, ruled.objective) == ("optimal", pytest.approx(by_scipy([60, 40], (1, -1.5, 0))))
    green = solve(PORTAL, formulation, objective=carbon)
    least = pytest.approx(by_scipy([3, 1]))
    assert (green.status, green.bound, green.model_objective, green.model_bound) == (
        "optimal",
        None,
        least,
        least,
    )
    assert green.objective == pytest.approx(60 * green.sizes["column"] + 40 * green.sizes["beam"])


def test_a_stored_result_tells_what_made_it_and_runs_none_of_it(tmp_path):
    solve(PORTAL, rules=[partial(strong_posts, ratio=1.5)], objective=carbon).save(tmp_path, latex=True)
    stored = load_result(tmp_path)
    (rule,) = stored.pieces["rules"]
    assert (rule["name"], rule["arguments"]) == ("strong_posts", {"ratio": 1.5})
    assert rule["source"].startswith("def strong_posts")
    assert "under the objective carbon, the rule strong_posts" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    assert r"kip$\cdot$ft" in (tmp_path / "design.tex").read_text("utf-8")


def test_a_design_that_breaks_a_rule_is_no_success(monkeypatch):
    careless = Solution(Outcome("feasible"), {"column": 200.0, "beam": 200.0})
    monkeypatch.setattr(type(kind_of(PORTAL)), "optimise", lambda kind, job: careless)
    result = solve(PORTAL, rules=[strong_posts])
    assert (result.status, result.verified) == ("failed", True)
    assert "strong_posts is broken by 200" in result.message
    assert solve(PORTAL, rules=[lambda model, case: model.capacity["beam"].fix(150)]).status == "failed"
    assert solve(PORTAL, rules=[partial(strong_posts, ratio=1)]).status == "feasible"


def test_the_check_judges_a_formulation_that_lacks_rows():
    def careless(case):
        model = by_mechanisms(case)
        model.generators = ()
        model.capacity.setlb(50)
        return model

    result = solve(PORTAL, careless)
    assert (result.status, result.formulation) == ("failed", "careless")


def test_a_formulation_with_another_cost_proves_nothing_of_the_cases():
    def doubled(case):
        model = by_mechanisms(case)
        model.cost.expr *= 2
        return model

    result = solve(PORTAL, doubled)
    assert (result.bound, result.model_bound) == (None, pytest.approx(2 * by_scipy([60, 40])))


def test_a_formulation_may_be_a_model_or_a_registered_name(monkeypatch):
    monkeypatch.setattr(registry, "_FORMULATIONS", {})
    registry.register_formulation("frame", by_mechanisms)
    for how in (
        {"model": by_mechanisms(PORTAL)},
        {"model": build(PORTAL, by_mechanisms)},
        {"formulation": "by_mechanisms"},
    ):
        assert solve(PORTAL, **how).objective == pytest.approx(by_scipy([60, 40]))


@pytest.mark.parametrize(
    ("name", "size", "factor"),
    [
        ("portal-matrix", None, 1.1),
        ("three-bar", "middle", 1.2),
        ("rc-singly", "depth", 1.1),
        ("girder", "web_height", 1.1),
        ("portal-on-piles", None, 1.05),
    ],
)
def test_every_kind_obeys_a_rule_on_its_design(name, size, factor):
    case = load_case(name)
    free = solve(case)
    size = size or next(iter(free.sizes))

    def larger(model, case):
        model.larger = Constraint(
            expr=kind_of(case).variables(case, model)[size] >= factor * free.sizes[size]
        )

    ruled = solve(case, rules=[larger])
    assert ruled.success
    assert ruled.sizes[size] >= factor * free.sizes[size] * (1 - 1e-6)
    assert ruled.objective >= free.objective


@pytest.mark.parametrize(
    ("pieces", "remedy"),
    [
        ({"rules": [lambda model, case: model.capacity["beam"] <= 105]}, "would be lost"),
        ({"rules": [lambda model, case: Constraint(expr=model.capacity["beam"] <= 105)]}, "would be lost"),
        ({"rules": ["strong_posts"]}, "not a function"),
        ({"objective": lambda model, case: None}, "must return an expression"),
        ({"formulation": lambda case: None}, "return its Pyomo model"),
        ({"formulation": lambda case: ConcreteModel()}, "one active objective"),
        ({"formulation": lambda case: build("three-bar")}, "no variable 'capacity'"),
        ({"solver": dict}, "subclass of Solver"),
    ],
)
def test_a_piece_of_the_wrong_shape_is_refused(pieces, remedy):
    with pytest.raises(CaseError, match=remedy):
        solve(PORTAL, **pieces)


def test_an_exception_keeps_its_type_and_its_traceback():
    with pytest.raises(KeyError) as raised:
        solve(PORTAL, rules=[lambda model, case: model.capacity["post"]])
    assert 'model.capacity["post"]' in "".join(traceback.format_exception(raised.value))


def test_export_writes_the_rules(tmp_path):
    export(PORTAL, tmp_path / "portal.lp", rules=[strong_posts], objective=carbon)
    assert "strong_posts" in (tmp_path / "portal.lp").read_text()


PLUGIN = """
from pyomo.core import Constraint

def capped(model, case, most=1000):
    model.capped = Constraint(expr=model.capacity["beam"] <= most)

def faulty(model, case):
    return 1 / 0
"""


def test_a_plugin_gives_the_command_line_its_pieces(tmp_path):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    command = ["solve", "portal", "--plugin", str(plugin)]
    run = hingeline(*command, "--rule", "capped", "--set", "capped.most=105", "--json")
    assert json.loads(run.out)["objective"] == pytest.approx(by_scipy([60, 40], (0, -1, -105)))
    run = hingeline(*command, "--objective", "faulty")
    assert (run.status, run.err.count("File "), "mine.py" in run.err) == (2, 1, True)
    assert "Did you mean 'capped'?" in hingeline(*command, "--rule", "caped").err


@pytest.fixture
def listed():
    catalogue = {"section": ["deep", "shallow", "7"], "capacity": [120, 120, 200], "cost": [30, 45, 60]}
    return PORTAL.with_tables(catalogue=catalogue)


def test_a_design_keeps_its_sections_in_every_form(listed, tmp_path):
    checked = check(listed, {"beam": "shallow", "column": "7"})
    checked.save(tmp_path / "out")
    (tmp_path / "typed.csv").write_text("name,value\nbeam,shallow\ncolumn,200\n")
    stored = load_result(tmp_path / "out")
    files = [tmp_path / "out" / "design.csv", tmp_path / "typed.csv"]
    for design in (checked.sections, checked.design, checked.sizes, stored.design, stored.sizes, *files):
        again = check(listed, design)
        assert (again.objective, again.sections["beam"]) == (45 * 40 + 60 * 60, "shallow")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("name,value\nbeam,shalow\ncolumn,200", "row 2, column section: .*Did you mean 'shallow'"),
        ("name,value,section\nbeam,130,deep\ncolumn,200,", "row 2, .*has the size 120, not 130"),
    ],
)
def test_a_wrong_section_is_refused_by_its_row(listed, tmp_path, rows, message):
    (tmp_path / "design.csv").write_text(rows)
    with pytest.raises(CaseError, match=message):
        check(listed, tmp_path / "design.csv")
