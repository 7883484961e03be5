"""Every plate of the frame and its piles in one nonlinear programme."""

from __future__ import annotations

from collections.abc import Iterator

from pyomo.core import ConcreteModel

from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data import Case
from hingeline.data.structures.pile_frame import Sizes, pile_frame
from hingeline.models.pile_frame.limits import add_limits
from hingeline.models.pile_frame.sections import add_plates, plates_in
from hingeline.models.pile_frame.start import Start, analysed_state, first_factors, start_from, trial_design
from hingeline.models.pile_frame.structure import add_structure


def build_direct(case: Case) -> ConcreteModel:
    frame = pile_frame(case)
    structure = Structure(frame)
    model = ConcreteModel(name="pile-frame")
    add_plates(model, frame.groups, frame.rules)
    add_structure(model, frame)
    add_limits(model, frame)
    start_from(direct_start(model, structure, trial_design(frame, first_factors(structure))))
    return model


def direct_start(model: ConcreteModel, structure: Structure, sizes: Sizes) -> Iterator[Start]:
    for name, group in structure.frame.groups.items():
        yield from map(Start, plates_in(model, name, group), sizes[name], sizes[name])
    yield from analysed_state(model, Usage(structure, sizes))
