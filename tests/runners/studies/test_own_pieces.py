"""The user's own code in a sweep: its keys, its errors, and the folder that must know it again."""

import json
import sys
import threading
from functools import partial
from types import ModuleType

import numpy as np
import pandas as pd
import pytest
from builders.studies import Slsqp, at_least, by_hand, cantilevers, hingeline

from hingeline.data import CaseError, save_case
from hingeline.runners import sweep
from hingeline.runners.engine.identity import differences, identity
from hingeline.runners.studies import load_sweep

pytestmark = pytest.mark.usefixtures("no_drawing")

GRID = {"load_factor": [1, 4]}
SCRIPT = """
from functools import cache
import numpy as np
from pyomo.core import Constraint
LEAST, TABLE, UNUSED = 5, np.arange(2000), 1
class Limits:
    factor = 1
@cache
def margin():
    return 0
def make(extra):
    def rule(model, case, more=0):
        least = Limits.factor * LEAST + TABLE[1000] / 1000 + margin() + extra + more + helper.STEP
        model.least = Constraint(expr=model.capacity["arm"] >= least)
    return rule
rule = make(0)
"""


def scripted(text, step=0):
    helper = ModuleType("helper")
    helper.STEP = step
    exec(text, namespace := {"__name__": "__main__", "helper": helper})
    return namespace["rule"]


def test_the_keywords_of_a_rule_and_of_an_objective_are_keys():
    def carbon(model, case, rate=1):
        return rate * model.capacity["arm"]

    grid = {"at_least.least": [1, 3], "carbon.rate": [10, 20]}
    table = sweep(cantilevers(), grid, rules=[at_least], objective=carbon)
    assert list(table["arm"]) == pytest.approx([2, 2, 3, 3])
    assert list(table["objective"]) == pytest.approx([4, 4, 6, 6])
    for column in ("model_objective", "model_bound"):
        assert list(table[column]) == pytest.approx([20, 40, 30, 60])
    assert not any(table["warnings"])


def test_a_keyword_gets_its_values_as_they_were_given(tmp_path):
    seen = []

    def rule(model, case, what=None):
        seen.append(what)
        at_least(model, case, 2 + len(seen))

    values = [3, "01", "2", (1, 2), max, float("inf"), None]
    table = sweep(cantilevers(), {"rule.what": values}, rules=[rule], out=tmp_path)
    assert [(type(value), value) for value in seen] == [(type(value), value) for value in values]
    assert list(table["rule.what"]) == [3, "01", "2", "(1, 2)", "max", "inf", None]


def test_formulations_solvers_and_their_options_are_keys():
    grid = {"formulation": ["static", by_hand], "solver": ["highs", Slsqp]}
    table = sweep(cantilevers(), grid)
    assert list(table["formulation"] + " " + table["solver"])[-1] == "by_hand Slsqp"
    assert list(table["status"]) == ["optimal", "local"] * 2
    assert list(table["arm"]) == pytest.approx([2] * 4, rel=1e-5)

    class Noting(Slsqp):
        def solve(self, model, time_limit=None, starts=()):
            asked.append((self.options, [list(start.values()) for start in starts]))
            return super().solve(model, time_limit, starts)

    asked = []
    sweep(cantilevers(), {"options.maxiter": [50], "starts": [2, 3], "seed": [0, 1]}, by_hand, Noting)
    assert [(options, len(starts)) for options, starts in asked] == [
        ({"maxiter": 50}, n) for n in (1, 1, 2, 2)
    ]
    assert asked[0][1] != asked[1][1]


@pytest.mark.parametrize(
    ("key", "rules", "words"),
    [
        ("at_least.lest", [at_least], "Did you mean 'least'"),
        ("at_lest.least", [at_least], "Did you mean 'at_least.least'"),
        ("least", [at_least], "Did you mean 'at_least.least'"),
        ("at_least.least", [], "among the rules"),
        ("at_least.least", [at_least, partial(at_least, least=1)], "own name"),
    ],
)
def test_a_keyword_that_fits_no_one_piece_is_refused(key, rules, words):
    with pytest.raises(CaseError, match=words):
        sweep(cantilevers(), {key: [1]}, rules=rules)


def test_an_exception_costs_one_row_and_shows_the_users_traceback():
    def fragile(model, case, n=1):
        at_least(model, case, 6 / n)

    table = sweep(cantilevers(), {"fragile.n": [1, 0, 2]}, rules=[fragile])
    assert list(table["arm"]) == pytest.approx([6, float("nan"), 3], nan_ok=True)
    assert "at_least(model, case, 6 / n)" in table["message"][1]
    assert table["message"][1].count("File ") == 1


def test_a_folder_in_which_every_row_raised_takes_the_mended_rule(tmp_path):
    assert not sweep(cantilevers(), GRID, rules=[lambda model, case: 1 / 0], out=tmp_path)["verified"].any()
    assert list(sweep(cantilevers(), GRID, rules=[at_least], out=tmp_path)["arm"]) == pytest.approx([5, 8])


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (scripted(SCRIPT.replace(">= least", ">= 2 * least")), "the code of"),
        (scripted(SCRIPT.replace("more=0", "more=1")), "the defaults of"),
        (partial(scripted(SCRIPT), more=1), "the argument more"),
        (scripted(SCRIPT.replace("make(0)", "make(1)")), "the value of extra"),
        (scripted(SCRIPT.replace("= 5,", "= 6,")), "the value of LEAST"),
        (scripted(SCRIPT + "TABLE[1000] = 0"), "the value of TABLE"),
        (scripted(SCRIPT.replace("factor = 1", "factor = 2")), "Limits.factor"),
        (scripted(SCRIPT.replace("return 0", "return 1")), "the code of margin"),
        (scripted(SCRIPT, step=1), "helper.STEP"),
        (None, "other pieces"),
    ],
)
def test_a_folder_refuses_other_code_arguments_or_values(tmp_path, other, words):
    table = sweep(cantilevers(), GRID, rules=[scripted(SCRIPT)], out=tmp_path)
    assert list(table["arm"]) == pytest.approx([6, 8])
    with pytest.raises(CaseError, match=words):
        sweep(cantilevers(), GRID, rules=[other] if other else [], out=tmp_path)
    same = scripted("\n\n" + SCRIPT.replace("(2000), 1", "(2000), 2"))
    pd.testing.assert_frame_equal(sweep(cantilevers(), GRID, rules=[same], out=tmp_path), table)


def test_what_a_rule_changes_as_it_runs_does_not_bar_its_resuming(tmp_path):
    calls = []

    def counted(model, case):
        calls.append(case.parameters["load_factor"])
        if len(calls) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(cantilevers(), GRID, rules=[counted], out=tmp_path)
    assert sweep(cantilevers(), GRID, rules=[counted], out=tmp_path)["verified"].all()
    assert calls == [1, 4, 4]


def test_equal_values_have_one_identity_whatever_their_addresses():
    def values(last):
        loop = [
            threading.Lock(),
            object(),
            {"b", "a"},
            pd.Series([1.0]),
            np.random.default_rng(1),
            cantilevers(),
        ]
        loop += [loop, sys.stdout, {"key": (last,)}]
        return identity({"rules": [lambda model, case: loop]})

    assert not differences(values(1), values(1))
    assert differences(values(1), values(2))


def test_the_command_records_a_plugins_source_and_loading_runs_none_of_it(tmp_path):
    save_case(cantilevers(), tmp_path / "arm")
    plugin, mark = tmp_path / "mine.py", tmp_path / "ran"
    source = 'def floor(model, case, least=1, times=1):\n    model.capacity["arm"].setlb(least * times)\n'
    plugin.write_text(f"open({str(mark)!r}, 'w').close()\n{source}")
    flags = ["--plugin", plugin, "--rule", "floor", "--vary", "floor.least=1:3:2", "--out", tmp_path / "out"]
    assert hingeline("sweep", tmp_path / "arm", *flags, "--set", "floor.times=3").status == 0
    (rule,) = json.loads((tmp_path / "out" / "sweep.json").read_text())["pieces"]["rules"]
    assert rule == {"name": "floor", "arguments": {"least": "varied", "times": 3}, "source": source}
    mark.unlink()
    assert list(load_sweep(tmp_path / "out")["arm"]) == pytest.approx([3, 9])
    assert not mark.exists()
    assert "the argument times" in hingeline("sweep", tmp_path / "arm", *flags, "--set", "floor.times=4").err


def test_code_that_cannot_reach_a_worker_is_one_message():
    lock = threading.Lock()
    with pytest.raises(CaseError, match="cannot be sent to a worker"):
        sweep(cantilevers(), GRID, rules=[lambda model, case: lock.locked()], jobs=1)


def test_an_exception_in_the_users_solver_costs_its_row():
    class Broken(Slsqp):
        def method(self, smooth):
            raise KeyError("mine")

    table = sweep(cantilevers(), {"solver": [Broken, "highs"]})
    assert list(table["verified"]) == [False, True]
    assert 'raise KeyError("mine")' in table["message"][0]


def test_code_that_a_worker_cannot_load_is_one_message():
    class NeedsAPackage:
        def __call__(self, model, case):
            pass

        def __reduce__(self):
            return __import__, ("a_package_that_is_absent",)

    with pytest.raises(CaseError, match=r"cannot load your code.*a_package_that_is_absent"):
        sweep(cantilevers(), GRID, rules=[NeedsAPackage()], jobs=1)
