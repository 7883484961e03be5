"""Small models whose optima are known from a closed form or from the literature."""

import numpy as np
import pyomo.environ as pyo

from hingeline.models.generated import on_demand

LOCAL = ["ipopt", "cyipopt", "slp", "sumt"]
NONLINEAR = [*LOCAL, "scip"]
MIXED = ["highs", "scip", "glpk", "cbc"]
EVERY = [*MIXED, *LOCAL]


def sized(model, *sizes):
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.LOCAL)
    for component, size in sizes:
        model.scaling_factor.set_value(component, 1 / size, expand=False)
    return model


def workshop(x_unit=1.0, y_unit=1.0, money=1.0, declared=True):
    """Maximise 3x + 2y + 7 with x <= 3 and x + y <= 4: 18 at (3, 1), with duals 1 and 2."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 3 * x_unit)), pyo.Var(bounds=(0, None))
    x, y = m.x / x_unit, m.y / y_unit
    m.profit = pyo.Objective(expr=money * (3 * x + 2 * y + 7), sense=pyo.maximize)
    m.hours = pyo.Constraint(expr=x_unit * (x + y) <= 4 * x_unit)
    m.stock = pyo.Constraint(expr=y_unit * (x + 3 * y) <= 16 * y_unit)
    return sized(m, (m.x, x_unit), (m.y, y_unit)) if declared else m


def disc():
    """Maximise 3x + 4y in the unit disc, whose tangents are generated on demand: 5. Without them, 7."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 1)), pyo.Var(bounds=(0, 1))
    m.loose = pyo.Constraint(expr=m.x + m.y <= 3)
    m.reach = pyo.Objective(expr=3 * m.x + 4 * m.y, sense=pyo.maximize)
    on_demand(m, "tangents", _tangent)
    return m


def _tangent(m):
    radius = np.hypot(m.x.value, m.y.value)
    if radius > 1 + 1e-4:
        yield m.x.value * m.x + m.y.value * m.y <= radius


def hs71(unit=1.0, declared=True):
    """Hock and Schittkowski's problem 71: 17.0140173 at (1, 4.7429996, 3.8211500, 1.3794083)."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(unit, 5 * unit), initialize=lambda _, i: unit * (1, 5, 5, 1)[i])
    a, b, c, d = m.x.values()
    m.cost = pyo.Objective(expr=a * d * (a + b + c) + c * unit**2)
    m.product = pyo.Constraint(expr=a * b * c * d >= 25 * unit**4)
    m.sphere = pyo.Constraint(expr=a**2 + b**2 + c**2 + d**2 == 40 * unit**2)
    return sized(m, (m.x, unit)) if declared else m


def two_wells(start=1.0):
    """(x² - 1)² + (x + 1)²/10 has its global minimum, 0, at -1, and a local one at (5 + √20)/10."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(-2, 2), initialize=start)
    m.cost = pyo.Objective(expr=(m.x**2 - 1) ** 2 + (m.x + 1) ** 2 / 10)
    return m


def market_split(rows=5, columns=40):
    """Cornuéjols and Dawande's family, which branch and bound cannot close. Taking nothing is feasible."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, columns)).tolist()
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(columns), domain=pyo.Binary, initialize=0)
    m.miss = pyo.Var(range(rows), bounds=(0, None), initialize=lambda _, i: sum(weights[i]) // 2)
    m.split = pyo.Constraint(
        range(rows),
        rule=lambda m, i: (
            sum(w * m.take[j] for j, w in enumerate(weights[i])) + m.miss[i] == sum(weights[i]) // 2
        ),
    )
    m.cost = pyo.Objective(expr=1 + sum(m.miss.values()))
    return m


def ten_bar(area=30.0, force=1.0, length=1.0):
    """The ten-bar cantilever: 5,060.85 lb, with a second local optimum at 5,076.67. Starts unanalysed."""
    nodes = 360 * length * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])
    bars = [(4, 2), (2, 0), (5, 3), (3, 1), (2, 3), (0, 1), (4, 3), (5, 2), (2, 1), (3, 0)]
    spans = np.array([np.linalg.norm(nodes[b] - nodes[a]) for a, b in bars])
    cosines = np.zeros((10, 12))
    for bar, (a, b) in enumerate(bars):
        cosines[bar, 2 * b : 2 * b + 2] = (nodes[b] - nodes[a]) / spans[bar]
        cosines[bar, 2 * a : 2 * a + 2] = (nodes[a] - nodes[b]) / spans[bar]
    stress, loads = force / length**2, {3: -100 * force, 7: -100 * force}
    m = pyo.ConcreteModel()
    m.area = pyo.Var(range(10), bounds=(0.1 * length**2, None), initialize=area * length**2)
    m.stress = pyo.Var(range(10), bounds=(-25 * stress, 25 * stress))
    m.move = pyo.Var(range(8), bounds=(-2 * length, 2 * length))
    m.weight = pyo.Objective(expr=0.1 / length**3 * sum(spans[i] * m.area[i] for i in m.area))
    m.balance = pyo.Constraint(
        range(8),
        rule=lambda m, j: sum(cosines[i, j] * m.area[i] * m.stress[i] for i in m.area) == loads.get(j, 0),
    )
    m.fit = pyo.Constraint(
        range(10),
        rule=lambda m, i: (
            m.stress[i] == 1e4 * stress / spans[i] * sum(cosines[i, j] * m.move[j] for j in m.move)
        ),
    )
    return sized(m, (m.area, 20 * length**2), (m.stress, 25 * stress), (m.move, 2 * length))
