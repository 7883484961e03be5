"""An LP solved on a few of its sizes at a time has the optimum of the whole."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

from hingeline.models.adding import add_gradually
from hingeline.solvers import get_solver, highs


def network(seed):
    """Flows either way through pipes whose sizes cost, with the odd row that a user might add."""
    random, m = np.random.default_rng(seed), pyo.ConcreteModel()
    pipes, ends = range(80), random.integers(0, 12, (80, 2))
    m.size, m.flow = pyo.Var(pipes, bounds=(0, 5)), pyo.Var(pipes)
    m.forth = pyo.Constraint(
        pipes, rule=lambda m, p: m.flow[p] <= 2 * m.size[p] if p != 70 else m.flow[p] <= 1
    )
    m.back = pyo.Constraint(pipes, rule=lambda m, p: m.flow[p] + m.size[p] >= 0)
    m.kept = pyo.Constraint(
        range(1, 12),
        rule=lambda m, n: (
            sum(int(b == n) * m.flow[p] - int(a == n) * m.flow[p] for p, (a, b) in enumerate(ends))
            == n % 3 - 1
        ),
    )
    m.some, m.twins = pyo.Constraint(expr=m.size[79] >= 1), pyo.Constraint(expr=m.size[60] == m.size[3])
    m.shared = pyo.Constraint(expr=m.flow[50] <= m.size[51])
    m.size[77].setlb(0.5)
    m.flow[76].setlb(0.5)
    m.cost = pyo.Objective(expr=3 + sum(random.uniform(-0.2 * (seed % 2), 3) * m.size[p] for p in pipes))
    return m


@pytest.mark.parametrize("seed", range(4))
def test_the_same_optimum(seed, monkeypatch):
    monkeypatch.setattr(highs, "MANY_SIZES", 1)
    m = network(seed)
    whole = get_solver("highs").solve(m)
    add_gradually(m, m.size.values(), np.arange(80) // 10)
    sifted = get_solver("highs").solve(m)
    assert "rounds" in sifted.message
    assert (sifted.status, sifted.objective) == ("optimal", approx(whole.objective, rel=2e-5))
    assert sifted.bound <= whole.objective + 1e-6
    assert min(row.slack() for row in m.component_data_objects(pyo.Constraint)) > -1e-7
    m.none = pyo.Constraint(expr=sum(m.size.values()) <= 1.6)
    assert get_solver("highs").solve(m).status == "infeasible"
