"""The truss of least volume on a ground structure, by plastic design.

`__all__` lists what the author of another formulation may use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyomo.core import ConcreteModel

from hingeline.data import CaseError
from hingeline.data.structures.ground import candidates
from hingeline.data.structures.layout import layout_of
from hingeline.models.adding import add_gradually, shortness
from hingeline.models.layout.bars import Bars
from hingeline.models.layout.blocks import plastic_design

if TYPE_CHECKING:
    from hingeline.data import Case

__all__ = ["Bars", "candidate_bars", "layout_of"]

MOST_STATED = 300_000
"""Of candidate bars times load cases, in a model that states them all."""


def candidate_bars(case: Case) -> Bars:
    """Every bar that the layout may use, with its length and direction cosines."""
    layout = layout_of(case)
    ends = candidates(layout)
    if len(ends) * len(layout.states) > MOST_STATED:
        message = (
            f"formulation full, and a model to change by rules or an objective, must state all {len(ends):,} "
            f"candidate bars in every load case, and the limit is {MOST_STATED:,} in all. Use fewer nodes or "
            "the parameter max_length, or solve the case as it is by formulation adding."
        )
        raise CaseError(case.fault(message))
    return Bars(layout, ends)


def full(case: Case) -> ConcreteModel:
    """Every candidate bar, handed to the solver at once."""
    return plastic_design(candidate_bars(case))


def adding(case: Case) -> ConcreteModel:
    """The model for a user to change. It states every bar, so that none escapes a rule, but HiGHS takes them
    a few at a time. With nothing to change, the search grows a model of the active bars alone instead.
    """
    bars = candidate_bars(case)
    model = plastic_design(bars)
    ranks = shortness(bars.ends, bars.layout.lengths(bars.ends), len(bars.layout.axes))
    add_gradually(model, model.area.values(), ranks)
    return model


FORMULATIONS = {"adding": adding, "full": full}
