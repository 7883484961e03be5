"""Okubo and Utsumi's steel frame, designed together with its piles."""

from hingeline.data.structures.pile_frame import pile_frame
from hingeline.models.pile_frame.direct import build_direct, design_variables, starting_design
from hingeline.models.pile_frame.two_level import build_two_level

__all__ = ["FORMULATIONS", "design_variables", "pile_frame", "starting_design"]

FORMULATIONS = {"direct": build_direct, "two-level": build_two_level}
