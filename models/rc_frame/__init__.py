"""Kosaka and Imai's seismic concrete frame as one smooth programme in sizes, steel, forces and drift."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core import ConcreteModel, Var

from hingeline.data.schemas.rc_frame import SHAKING
from hingeline.data.structures.building import building_of
from hingeline.models.rc_frame import beams, cracking, equilibrium, members, sizes, storeys
from hingeline.models.rc_frame.layout import Layout
from hingeline.models.rc_frame.start import first_guess

if TYPE_CHECKING:
    from hingeline.analysis.rc_frame.frame import Frame
    from hingeline.data import Case

__all__ = ["FORMULATIONS", "building_of", "design_variables", "starting_design"]


def simultaneous(case: Case, start: Frame | None = None, demand_level: float = 1.0) -> ConcreteModel:
    """The model, with every variable at its value in `start`, or else in a rough first design."""
    start = start or first_guess(building_of(case))
    m, b = ConcreteModel(name="rc-frame"), Layout(start)
    _add_design(m, b, start)
    equilibrium.loads(m, b, demand_level)
    equilibrium.forces(m, b, start)
    equilibrium.sections(m, b)
    equilibrium.member_stiffness(m, b)
    equilibrium.joint_equilibrium(m, b)
    beams.beam_strength(m, b)  # eq. 2, 3
    members.column_strength(m, b)  # eq. 4, 11
    members.strong_column(m, b)  # eq. 12, 17, 18
    members.column_shear(m, b)
    storeys.storey_strength(m, b)  # eq. 13, 20, 23
    cracking.cracking_point(m, b)  # eq. 16, 21, 22
    storeys.column_softening(m, b)  # eq. 19
    storeys.beam_softening(m, b)
    storeys.yield_drift(m, b)  # eq. 19, 24
    storeys.plastic_drift(m, b)  # eq. 14
    m.start = [(variable, variable.value) for variable in m.component_data_objects(Var)]
    return m


def design_variables(case: Case) -> ConcreteModel:
    """For a formulation of one's own: the design variables, the limits on them alone, and the objective."""
    start = first_guess(building_of(case))
    m = ConcreteModel(name="rc-frame")
    _add_design(m, Layout(start), start)
    return m


def starting_design(case: Case) -> Frame:
    """Rough sizes and steel as arrays, with the loads that follow from them."""
    return first_guess(building_of(case))


def _add_design(m: ConcreteModel, b: Layout, start: Frame) -> None:
    sizes.variables(m, b, start)
    sizes.size_limits(m, b)  # eq. 5 to 7
    sizes.steel_limits(m, b)  # eq. 8 to 10
    sizes.symmetry(m, b)
    sizes.objective(m, b)  # eq. 15


def retarget(m: ConcreteModel, old: Case, new: Case) -> bool:
    """If two cases differ in their drift limits alone, make the model of one into that of the other."""
    before, after = (vars(building_of(case)) for case in (old, new))
    changed = {name for name in before if not _same(before[name], after[name])}
    if not changed <= {"drift_limit", "module", *(field.name for field in SHAKING)}:
        return False
    m.drift_limit.store_values(dict(enumerate(after["drift_limit"].tolist(), 1)))
    for variable, number in m.start:
        variable.set_value(number, skip_validation=True)
    return True


def _same(first: Any, second: Any) -> bool:
    return np.array_equal(first, second, equal_nan=isinstance(first, np.ndarray))


FORMULATIONS = {"simultaneous": simultaneous}
