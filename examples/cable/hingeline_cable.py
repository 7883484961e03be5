"""A kind of one's own: the sag and area of the lightest cable under a load that is uniform in plan."""

import numpy as np
from pyomo.core import ConcreteModel, Constraint, Objective, Var, log, sqrt

from hingeline.data import Field, Schema
from hingeline.runners.kinds.base import Assessment, Kind, ratio, require_names

UNITS = {"span": "length", "load": "force/length", "strength": "force/length²"}


def parabola(case):
    """the tension at the towers, and the length of a parabola"""
    span, load, strength = (case.parameters[name] for name in UNITS)
    model = ConcreteModel()
    size = model.size = Var(["sag", "area"], bounds=(0, None))
    size["sag"].bounds, size["sag"].value, size["area"].value = (
        (span / 100, span),
        span / 5,
        load * span / strength,
    )
    slope = 4 * size["sag"] / span
    secant = sqrt(1 + slope**2)
    model.tension = Constraint(expr=load * span / 2 * secant / slope <= strength * size["area"])
    model.volume = Objective(expr=size["area"] * span / 2 * (secant + log(slope + secant) / slope))
    return model


class Cable(Kind):
    fields = (Field(name, f"the {name}", unit=u, required=True, sign="positive") for name, u in UNITS.items())
    schema = Schema("A suspension cable.", tables=(), parameters=tuple(fields))
    models = {"parabola": parabola}
    units = {"objective": "length³", "sag": "length", "area": "length²"}

    def check(self, case, design):
        """The cable as a chain of short links, each in equilibrium."""
        require_names(design, ["sag", "area"])
        span, load, strength = (case.parameters[name] for name in UNITS)
        x = np.linspace(0, span, 20001)
        moment = load * x * (span - x) / 2
        links = np.hypot(np.diff(x), np.diff(design["sag"] * moment / moment.max()))
        tension = ratio(moment.max(), design["sag"]) * links.max() / x[1]
        return Assessment(design["area"] * links.sum(), ratio(tension, strength * design["area"]), "tension")
