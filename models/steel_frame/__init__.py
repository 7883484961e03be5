"""The formulations of a steel frame, and the parts from which to write another."""

from hingeline.data.structures.steel_frame import governing_states, joints, steel_groups
from hingeline.models.steel_frame.relaxed import relaxed
from hingeline.models.steel_frame.sections import add_sections, of_sections
from hingeline.models.steel_frame.sequential import sequential
from hingeline.models.steel_frame.simultaneous import simultaneous
from hingeline.models.steel_frame.start import first_design
from hingeline.models.steel_frame.statics import Forces, Statics

__all__ = [
    "FORMULATIONS",
    "Forces",
    "Statics",
    "add_sections",
    "first_design",
    "governing_states",
    "joints",
    "of_sections",
    "steel_groups",
]

FORMULATIONS = {"sequential": sequential, "simultaneous": simultaneous, "relaxed": relaxed}
