"""What is said of a search's end: the regime of its design, or the member and limit that no section meets."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.analysis.assessment import UTILISATION_LIMIT, Named
from hingeline.analysis.steel_frame.checking import Limit, limits_of
from hingeline.analysis.steel_frame.designs import Designs
from hingeline.analysis.steel_frame.structure import Structure
from hingeline.data.faults import listing
from hingeline.data.structures.load_states import load_states
from hingeline.search.catalogue import Found
from hingeline.search.solution import Solution

if TYPE_CHECKING:
    from hingeline.search.job import Job

BLOCKS = {"strength": "S", "buckling": "B", "drift": "D", "displacement": "D", "collapse": "U"}
NEAR_HIGHEST = 0.95
"""Sections meet no limit exactly, so a block counts if its utilisation is this near the highest."""


def solution_of(job: Job, designs: Designs, found: Found) -> Solution:
    if found.steps is None:
        return Solution(replace(found.outcome, message=_why_none(job, designs, found)))
    groups, names = designs.structure.groups, designs.names(found.steps)
    design: dict[str, float] = {g: Named(groups[g].sections[name].area, name) for g, name in names.items()}
    limits = limits_of(Structure(job.case), designs.table(found.steps))
    return Solution(found.outcome, design, details={"regime": _regime(limits, found.steps.any())})


def _regime(limits: Mapping[str, Limit], is_stepped_up: Any) -> str:
    """With the lightest section in every group, only a limit that is reached counts."""
    highest = max((limit.utilisation for limit in limits.values()), default=0.0)
    level = NEAR_HIGHEST * highest if is_stepped_up else 0.999
    binding = {BLOCKS[name] for name, limit in limits.items() if limit.utilisation >= level > 0}
    return "+".join(block for block in "SBDU" if block in binding) or "none"


def _why_none(job: Job, designs: Designs, found: Found) -> str:
    strongest = [np.array([table[size].argmax() for table in designs.tables]) for size in (1, 2)]
    nearest = min([found.nearest, *strongest], key=lambda steps: designs.usage(steps).max(initial=0.0))
    table, outcome = designs.table(nearest), found.outcome
    worst = max(limits_of(Structure(job.case), table).values(), default=Limit(0.0, ""))
    if worst.utilisation <= UTILISATION_LIMIT:
        is_proven = outcome.status == "infeasible"
        return "No choice of sections both passes and obeys the rules." if is_proven else outcome.message
    opening = "No section is enough." if outcome.status == "infeasible" else outcome.message
    sections = listing(f"{name} for {group}" for group, name in designs.names(nearest).items())
    return (
        f"{opening} The nearest design fails by {worst.place}, with a utilisation of "
        f"{worst.utilisation:.3g}. It has {sections}.{_own_weight(job, table)} "
        "Offer stronger sections, or ease that limit."
    )


def _own_weight(job: Job, table: Any) -> str:
    alone = [state._replace(factors={}) for state in load_states(job.case) if state.self_weight]
    limits = limits_of(Structure(job.case, alone), table).values() if alone else ()
    return " It cannot carry even its own weight." if any(limit.utilisation > 1 for limit in limits) else ""
