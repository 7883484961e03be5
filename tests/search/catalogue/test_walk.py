"""The shared search, on three springs in series, against enumeration."""

from itertools import product

import numpy as np
import pytest
from pyomo.core import Binary, ConcreteModel, Constraint, ConstraintList, Objective, Var, maximize, value
from pytest import approx

from hingeline.data import load_case
from hingeline.models import build
from hingeline.models.choosing import add_choice, taken, tie_size
from hingeline.search.catalogue import Choice, search_catalogue
from hingeline.search.job import Job

SIZES = {f"s{k}": size for k, size in enumerate((1.0, 1.5, 1.5, 2.3, 3.1, 4.4, 6.0))}
GROUPS, PRICE, FORCE = "abc", np.array([3.0, 1.0, 2.1]), np.array([1.0, 2.0, 1.3])
LISTED = np.array(list(SIZES.values()))


def springs(case):
    model = ConcreteModel()
    add_choice(model, dict.fromkeys(GROUPS, SIZES))
    model.size, model.stretch = Var(list(GROUPS)), Var()
    tie_size(model, model.size, dict.fromkeys(GROUPS, SIZES))
    model.cost = Objective(expr=sum(p * model.size[g] for g, p in zip(GROUPS, PRICE.tolist(), strict=True)))
    return model


def stretch(sizes):
    return float((FORCE / sizes).sum())


def search(*rules, objective=None, allowed=1.6, bound=None, seed=0):
    case = load_case("three-bar")
    model = build(case, springs, rules=rules, objective=objective)
    choice = Choice(
        dict.fromkeys(GROUPS, tuple(SIZES)),
        [price * LISTED for price in PRICE],
        [LISTED[:, None]] * 3,
        lambda steps: np.array([stretch(LISTED[steps]) / allowed]),
        lambda steps: model.stretch.set_value(stretch(LISTED[steps])),
    )
    job = Job(case, springs, "highs", given_model=model, seed=seed)
    return search_catalogue(job, choice, bound=bound, patience=2), model


def least(holds=lambda x: True, aim=lambda x: PRICE @ x):
    return min(aim(x) for x in map(np.array, product(LISTED, repeat=3)) if stretch(x) <= 1.6 and holds(x))


def alike(model, case):
    model.alike = Constraint(expr=model.size["a"] >= model.size["b"])


def curved(model, case):
    model.curved = Constraint(expr=model.size["a"] * model.size["c"] >= 13)


def stiffer(model, case):
    model.stretch.setub(1.2)


def fixed(model, case):
    model.size["b"].fix(2.3)


def one_section(model, case):
    model.used, model.few = Var(list(SIZES), domain=Binary), ConstraintList()
    for group, name in model.options:
        model.few.add(model.takes[group, name] <= model.used[name])
    model.few.add(sum(model.used.values()) <= 1)


@pytest.mark.parametrize(
    ("rule", "holds"),
    [
        (alike, lambda x: x[0] >= x[1]),
        (curved, lambda x: x[0] * x[2] >= 13),
        (stiffer, lambda x: stretch(x) <= 1.2),
        (fixed, lambda x: x[1] == 2.3),
        (one_section, lambda x: len(set(x)) == 1),
    ],
)
def test_each_kind_of_rule_is_obeyed_at_least_cost(rule, holds):
    found, model = search(rule)
    assert found.outcome.objective == approx(least(holds))
    assert least(holds) > least()
    assert taken(model) == found.names
    assert value(model.cost) == approx(found.outcome.objective)
    assert model.stretch.value == approx(stretch(LISTED[found.steps]))


def test_an_objective_on_the_state_may_be_maximised():
    def stiff_and_cheap(model, case):
        model.cost.deactivate()
        model.gain = Objective(expr=-model.cost.expr - 30 * model.stretch, sense=maximize)

    found, _ = search(stiff_and_cheap)
    assert found.outcome.objective == approx(-least(aim=lambda x: PRICE @ x + 30 * stretch(x)))
    assert (found.outcome.status, found.outcome.bound) == ("feasible", None)


def test_a_barred_section_leaves_its_twin():
    found, _ = search(lambda model, case: model.takes["a", "s1"].fix(0), fixed, allowed=2.2)
    assert found.names["a"] == "s2"


def test_a_bound_ends_the_search_and_a_seed_repeats_it():
    unproven, again, proven = (search(bound=bound)[0].outcome for bound in (None, None, least()))
    assert (unproven.status, proven.status) == ("feasible", "optimal")
    assert proven.iterations < unproven.iterations == again.iterations


def test_only_rules_that_contradict_each_other_are_infeasible():
    def too_big(model, case):
        model.big = Constraint(expr=model.size["a"] + model.size["b"] >= 13)

    assert search(too_big)[0].outcome.status == "infeasible"
    found, _ = search(allowed=0.1)
    assert (found.outcome.status, found.steps, list(found.nearest)) == ("failed", None, [6, 6, 6])
