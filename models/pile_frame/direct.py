"""Every plate of the frame and its piles in one nonlinear programme."""

from __future__ import annotations

from collections.abc import Iterator

from pyomo.core import ConcreteModel

from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data import Case
from hingeline.data.structures.pile_frame import PileFrame, Sizes, pile_frame
from hingeline.models.pile_frame.limits import add_buckling, add_cost, add_limits
from hingeline.models.pile_frame.sections import add_plates, plates_in
from hingeline.models.pile_frame.start import Start, analysed_state, first_factors, start_from, trial_design
from hingeline.models.pile_frame.structure import add_structure


def build_direct(case: Case) -> ConcreteModel:
    frame = pile_frame(case)
    structure = Structure(frame)
    model = ConcreteModel(name="pile-frame")
    add_plates(model, frame.groups, frame.rules)
    add_structure(model, frame)
    add_buckling(model, frame)
    add_cost(model, frame)
    start_from(direct_start(model, structure, trial_design(frame, first_factors(structure))))
    add_limits(model, frame)
    return model


def design_variables(case: Case) -> ConcreteModel:
    """For a formulation of one's own: the plates, the limits on them, their properties and the cost."""
    frame, model = pile_frame(case), ConcreteModel(name="pile-frame")
    add_plates(model, frame.groups, frame.rules)
    add_cost(model, frame)
    start_from(_plates_start(model, frame, starting_design(case)))
    return model


def starting_design(case: Case) -> Sizes:
    """Each group's plates, sized roughly for the loads."""
    frame = pile_frame(case)
    return trial_design(frame, first_factors(Structure(frame)))


def _plates_start(model: ConcreteModel, frame: PileFrame, sizes: Sizes) -> Iterator[Start]:
    for name, group in frame.groups.items():
        yield from map(Start, plates_in(model, name, group), sizes[name], sizes[name])


def direct_start(model: ConcreteModel, structure: Structure, sizes: Sizes) -> Iterator[Start]:
    yield from _plates_start(model, structure.frame, sizes)
    yield from analysed_state(model, Usage(structure, sizes))
