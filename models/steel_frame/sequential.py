"""The model that the default search reads: the choice of sections, with the limits left to the analysis."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from pyomo.core import ConcreteModel, quicksum

from hingeline.analysis.assessment import UTILISATION_LIMIT
from hingeline.analysis.steel_frame.designs import Designs
from hingeline.models.choosing import taken
from hingeline.models.generated import on_demand
from hingeline.models.steel_frame.sections import add_sections
from hingeline.models.steel_frame.statics import Statics

if TYPE_CHECKING:
    from hingeline.data import Case


def sequential(case: Case) -> ConcreteModel:
    """A sequence of small MILPs, each fitted to exact analyses of the designs near the last one."""
    model = ConcreteModel("steel frame")
    add_sections(model, case)
    Statics(case).add_displacements(model)
    on_demand(model, "unsafe", partial(_forbid_if_unsafe, case))
    return model


def _forbid_if_unsafe(case: Case, model: ConcreteModel) -> Iterator[Any]:
    """So a solver that is handed this model ends on a safe design, though only by trying them in turn."""
    designs, names = Designs(case), taken(model)
    if designs.usage(designs.steps(names)).max(initial=0.0) > UTILISATION_LIMIT:
        yield quicksum(model.takes[pair] for pair in names.items()) <= len(names) - 1
