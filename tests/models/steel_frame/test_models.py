"""The models' own statics against the analysis, which shares no equations with them."""

import pytest
from builders.steel_frame import LIMITS, by_enumeration, crooked_portal
from pyomo.core import Constraint, value
from pytest import approx

from hingeline.models import build
from hingeline.models.choosing import take
from hingeline.models.steel_frame.start import start_at
from hingeline.models.steel_frame.statical import statical, strong_enough
from hingeline.runners import check
from hingeline.solvers import get_solver

DESIGN = {"left": "HEB 260", "roof": "IPE 400", "right": "HEB 280"}


def worst(*families):
    rows = [row for family in families for row in family.values()]
    return max(max(-row.lslack(), -row.uslack()) for row in rows)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("formulation", ["simultaneous", "relaxed"])
def test_the_analysed_state_satisfies_the_equations(formulation, seed):
    case = crooked_portal(seed, **LIMITS["drift"])
    model = build(case, formulation)
    start_at(model, case, DESIGN)
    assert worst(model.equilibrium, model.compatibility) < 1e-6
    assert (
        worst(*(c for c in model.component_objects(Constraint) if c.name not in ("drift", "incomplete")))
        < 1e-6
    )


@pytest.mark.parametrize("seed", range(2))
def test_the_relaxed_clauses_give_the_checks_utilisation_at_whole_sections(seed):
    """Near the limit, where the greater of H1-1a and H1-1b is the one that applies."""
    case, design = crooked_portal(seed), {"left": "HEB 140", "roof": "IPE 270", "right": "HEB 160"}
    model = build(case, "relaxed")
    start_at(model, case, design)
    expected = check(case, design).max_utilisation
    assert max(value(row.body) for row in model.interaction.values()) == approx(expected, rel=0.01)


@pytest.mark.parametrize(("seed", "limits"), [(1, "aisc"), (3, "aisc"), (4, "stress"), (0, "collapse")])
def test_the_bounds_admit_the_true_optimum(seed, limits):
    case = crooked_portal(seed, **LIMITS[limits])
    _, names = by_enumeration(case)
    model = statical(case)
    take(model, names)
    model.takes.fix()
    assert get_solver("highs").solve(model).status == "optimal"
    assert all(mask[model.offered[group].index(names[group])] for group, mask in strong_enough(case).items())


def test_combinations_are_superposed_or_left_out():
    model = build(crooked_portal(0, **LIMITS["stress"]), "simultaneous")
    assert list(model.load_cases) == ["gravity", "storm", "back", "daily"]
    assert len({state for state, *_ in model.compatibility}) == 3
