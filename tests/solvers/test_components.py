"""Each part of a Pyomo model is honoured, or refused by name."""

import pyomo.environ as pyo
import pytest
from builders.problems import workshop
from pyomo import dae, gdp, mpec, network
from pytest import approx

from hingeline.solvers import SolverError, export_model, get_solver, require_supported


def disjunction(m):
    m.mine = gdp.Disjunction(expr=[[m.x <= 2], [m.y >= 3]])


def lone_disjunct(m):
    m.mine = gdp.Disjunct()
    m.mine.cap = pyo.Constraint(expr=m.x <= 2)


def complementarity(m):
    m.mine = mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0))


def logic(m):
    m.flag = pyo.BooleanVar()
    m.mine = pyo.LogicalConstraint(expr=m.flag)
    m.cap = pyo.Constraint(expr=m.x <= 2)


def piecewise(m, form="SOS2"):
    m.mine = pyo.Piecewise(m.y, m.x, pw_pts=[0, 2, 3], f_rule=[0, 2, 1.5], pw_constr_type="EQ", pw_repn=form)


def sos_by_suffix(m):
    m.mine = pyo.Block()
    m.mine.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.mine.sosno[m.x] = m.mine.sosno[m.y] = 1


def differential(m):
    """z' = 1 from 0 to 1, so z ends at 1 more than it began."""
    m.mine = dae.ContinuousSet(bounds=(0, 1))
    m.z = pyo.Var(m.mine)
    m.rate = dae.DerivativeVar(m.z)
    m.grows = pyo.Constraint(m.mine, rule=lambda m, t: m.rate[t] == 1)
    m.begins, m.cap = pyo.Constraint(expr=m.z[0] == 1), pyo.Constraint(expr=m.x <= m.z[1])


def arc(m):
    m.z = pyo.Var(bounds=(0, 2))
    m.source, m.sink = network.Port(initialize={"flow": m.x}), network.Port(initialize={"flow": m.z})
    m.mine = network.Arc(source=m.source, destination=m.sink)


def external(m):
    m.mine = pyo.ExternalFunction(lambda x: x * x)
    m.cap = pyo.Constraint(expr=m.mine(m.x) <= 4)


def domain(values):
    def change(m):
        m.mine = pyo.Var(domain=values)
        m.cap = pyo.Constraint(expr=m.x <= m.mine)

    return change


DOMAINS = [
    pyo.Set(initialize=[1, 2, 2.5]),
    pyo.Set(initialize=[0.5, 1.5]),
    pyo.RangeSet(0, 4, 2),
    pyo.RangeSet(0, 1, 0) | pyo.RangeSet(2, 3, 0),
    pyo.Any,
]
PARTS = [
    disjunction,
    lone_disjunct,
    complementarity,
    logic,
    piecewise,
    sos_by_suffix,
    differential,
    arc,
    external,
]


@pytest.mark.parametrize("change", [*PARTS, *map(domain, DOMAINS)])
def test_refused_by_name_in_solve_and_export(change, tmp_path):
    m = workshop()
    change(m)
    for name in ("highs", "ipopt", "scip"):
        with pytest.raises(SolverError, match="mine"):
            get_solver(name).solve(m)
    for ending in ("lp", "mps", "nl"):
        with pytest.raises(SolverError, match="mine"):
            export_model(m, tmp_path / f"model.{ending}")


@pytest.mark.parametrize(
    ("change", "transformation", "optimum"),
    [
        (disjunction, "gdp.bigm", 17),
        (complementarity, "mpec.simple_nonlinear", 16),
        (logic, "core.logical_to_linear", 17),
        (differential, "dae.collocation", 17),
        (arc, "network.expand_arcs", 17),
    ],
)
def test_the_remedy_named_works(change, transformation, optimum):
    m = workshop()
    m.y.setub(9)
    change(m)
    with pytest.raises(SolverError, match=transformation):
        require_supported(m)
    pyo.TransformationFactory(transformation).apply_to(m)
    assert get_solver("scip").solve(m).objective == approx(optimum)


def test_what_is_honoured_as_it_stands():
    m = workshop()
    piecewise(m, "INC")
    assert get_solver("highs").solve(m).objective == approx(17)
    m = workshop()
    domain(pyo.Set(initialize=[1, 2]))(m)
    m.off = gdp.Disjunction(expr=[[m.x <= 0], [m.x <= 1]])
    m.off.deactivate()
    m.off_disjuncts.deactivate()
    assert get_solver("highs").solve(m).objective == approx(17)


@pytest.mark.parametrize(("values", "inside", "outside"), [(DOMAINS[0], 2.5, 1.5), (pyo.Integers, 2, 2.5)])
def test_a_fixed_variable_must_lie_in_its_domain(values, inside, outside):
    m = workshop()
    domain(values)(m)
    m.mine.fix(inside)
    assert get_solver("highs").solve(m).objective == approx(15 + inside)
    m.mine.fix(outside, skip_validation=True)
    assert get_solver("highs").solve(m).status == "infeasible"


def test_an_abstract_model_is_refused():
    with pytest.raises(SolverError, match="create_instance"):
        get_solver("highs").solve(pyo.AbstractModel())
