"""What a search returns, in every kind."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hingeline.analysis.assessment import Design, TableMakers
from hingeline.solvers import PROOF_GAP, Outcome

NO_SOLVER = "none"
"""The solver of a formulation that needs none, such as a closed form."""
LOCAL_SOLVERS = ("ipopt", "slp", "sumt", "cyipopt")


@dataclass
class Solution:
    """What the optimiser claims.

    `outcome.objective` and `outcome.bound` are of the model's active objective, which may be the user's.
    The bound must hold for the whole problem, or be None.
    """

    outcome: Outcome
    design: Design | None = None
    quantities: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    """Further keys of the JSON document, and attributes of the result, such as `regime`."""
    tables: TableMakers = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def proves(bound: float | None, cost: float) -> bool:
    """Whether a lower bound shows a design of this cost to be optimal."""
    return bound is not None and cost - bound <= PROOF_GAP * abs(cost)
