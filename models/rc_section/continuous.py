"""The cheapest section for a moment, with depth and steel free between their limits."""

from __future__ import annotations

import math

from pyomo.core import ConcreteModel, Constraint, Expression, Objective, PositiveIntegers, Var

from hingeline.data import Case
from hingeline.data.rc_section import equations
from hingeline.data.rc_section.grid import Sections, survey
from hingeline.data.schemas.rc_family import Family, family_of, required_moment
from hingeline.models.scaling import typical


def continuous(case: Case) -> ConcreteModel:
    """Minimise C0 subject to Mu ≥ the moment. With the whole counts of layers fixed, it is an NLP."""
    family, moment = family_of(case), required_moment(case)
    model = ConcreteModel(name="rc-section")
    _tension_steel(model, family)
    compression = _compression_steel(model, family) if family.compression_ratio else (0.0, 0.0, 0.0)
    top_steel, top_force, top_cover = compression

    web, flange = family.width * model.depth, equations.flange_steel(family)
    model.web_share = Constraint(expr=model.web_steel == model.steel_ratio * web)
    model.force_balance = Constraint(
        expr=model.steel_area == model.web_steel + flange + top_force / family.steel_strength
    )
    model.least_steel = Constraint(expr=model.steel_area - top_steel - flange >= family.min_steel_ratio * web)
    model.capacity = Expression(
        expr=equations.ultimate_moment(
            family, model.depth, model.steel_area, model.web_steel, top_force, top_cover
        )
    )
    model.strength = Constraint(expr=model.capacity >= moment)
    model.cost = Objective(expr=equations.unit_cost(family, model.height, model.steel_area + top_steel))

    sections = survey(family)
    for name, size in start_near(model, sections, moment).items():
        if (variable := model.component(name)) is not None and variable.ctype is Var:
            typical(variable, size)
    return model


def start_near(model: ConcreteModel, sections: Sections, moment: float) -> dict[str, float]:
    """Put the free variables at the cheapest of `sections` that carries the moment, or else the strongest."""
    values = sections.row(sections.cheapest(min(moment, sections.capacity.max())) or 0)
    for name, value in values.items():
        if (variable := model.component(name)) is not None and variable.ctype is Var and not variable.fixed:
            variable.set_value(value, skip_validation=True)
    return values


def _most_steel(family: Family) -> float:
    web = family.max_steel_ratio * family.width * family.max_depth
    return (web + equations.flange_steel(family)) / (1 - family.compression_ratio)


def _tension_steel(model: ConcreteModel, family: Family) -> None:
    """The effective depth (d), the steel that the web balances (as a ratio, P), and all of it (As)."""
    most = _most_steel(family)
    model.depth = Var(bounds=(min(family.min_depth, family.max_depth), family.max_depth))
    model.steel_ratio = Var(bounds=(0.0, family.max_steel_ratio))
    model.web_steel = Var(bounds=(0.0, most))
    model.steel_area = Var(bounds=(0.0, 2 * most))
    model.layers = Var(within=PositiveIntegers, bounds=(1, math.ceil(most / family.layer_area)))
    model.cover = Expression(expr=equations.cover(family, model.layers))
    model.height = Expression(expr=model.depth + model.cover)
    model.room = Constraint(expr=model.steel_area <= family.layer_area * model.layers)


def _compression_steel(model: ConcreteModel, family: Family) -> tuple[Expression, Expression, Expression]:
    """Its area (A′s), force and cover (d′). Eq. 8 has it yield; here its strain sets its stress."""
    most = math.ceil(family.compression_ratio * _most_steel(family) / family.layer_area)
    model.compression_layers = Var(within=PositiveIntegers, bounds=(1, most))
    model.compression_stress = Var(bounds=(0.0, family.steel_strength))
    area = model.compression_steel_area = Expression(expr=family.compression_ratio * model.steel_area)
    cover = model.compression_cover = Expression(expr=equations.cover(family, model.compression_layers))
    model.compression_room = Constraint(expr=area <= family.layer_area * model.compression_layers)

    axis = equations.neutral_axis(family, model.web_steel)
    crushing = family.steel_modulus * family.crushing_strain
    model.compatibility = Constraint(expr=model.compression_stress * axis <= crushing * (axis - cover))

    # The tension steel must outweigh a block that just reaches the bars, and their force at that point.
    at_edge = min(crushing * (1 - family.block_depth_factor), family.steel_strength)
    model.within_block = Constraint(
        expr=model.steel_area * family.steel_strength
        >= family.block_stress * family.width * cover + area * (at_edge - family.displaced_stress)
    )
    return area, area * (model.compression_stress - family.displaced_stress), cover
