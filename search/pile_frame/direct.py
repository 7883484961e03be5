"""Solve the formulation `direct`, and what both formulations share: starts, and how they are reported."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pyomo.common.collections import ComponentMap
from pyomo.core import ConcreteModel, Var, value

from hingeline.analysis.assessment import TableMakers
from hingeline.analysis.pile_frame.elastic import Structure
from hingeline.data import Case
from hingeline.data.structures.pile_frame import Sizes, as_design, pile_frame
from hingeline.models.pile_frame.direct import direct_start
from hingeline.models.pile_frame.sections import plates_in
from hingeline.models.pile_frame.start import Start, first_factors, resized, start_from, trial_design
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from hingeline.search.job import Job

DEFAULT_STARTS = 6
SPREAD = 2.5
"""A further start has each group up to this many times deeper or shallower than in the first."""
SAME_OPTIMUM = 1e-3


def optimise(job: Job) -> Solution:
    model, structure = job.model, Structure(pile_frame(job.case))
    frame = structure.frame

    def sizes() -> Sizes:
        return {
            name: tuple(map(value, plates_in(model, name, group))) for name, group in frame.groups.items()
        }

    others = scattered(job, structure, sizes())
    outcome = multistart(job, [as_start(direct_start(model, structure, other)) for other in others])
    if not outcome.has_point:
        return Solution(outcome)
    return Solution(
        without_auxiliaries(outcome, model),
        as_design(frame, sizes()),
        tables=start_table(outcome),
        notes=start_notes(outcome),
    )


def multistart(job: Job, starts: Sequence[Any]) -> Outcome:
    """Rows that are generated on demand are found first, so that every start meets the same model."""
    if starts and getattr(job.model, "generators", ()):
        first = [(variable, variable.value) for variable in job.model.component_data_objects(Var)]
        found = job.run()
        if found.timed_out:
            return found
        for variable, number in first:
            variable.set_value(number, skip_validation=True)
    outcome = job.run(starts)
    job.effort.ends += outcome.start_objectives
    return outcome


def scattered(job: Job, structure: Structure, first: Sizes) -> Iterator[Sizes]:
    """The designs from which the starts after the first set out."""
    frame, rng = structure.frame, np.random.default_rng(job.seed)
    for _ in range((job.starts or DEFAULT_STARTS) - 1 if job.is_local else 0):
        yield {
            name: resized(group, first[name], SPREAD ** rng.uniform(-1, 1), frame.rules)
            for name, group in frame.groups.items()
        }


def as_start(starts: Iterable[Start]) -> ComponentMap:
    return ComponentMap((start.variable, float(start.number)) for start in starts)


def start_table(outcome: Outcome) -> TableMakers:
    ends = np.array(outcome.start_objectives, float)
    return {"starts": lambda: pd.DataFrame({"start": np.arange(len(ends)) + 1, "objective": ends})}


def start_notes(outcome: Outcome) -> list[str]:
    ends = [cost for cost in outcome.start_objectives if cost is not None]
    size = min(map(abs, ends), default=0.0)
    if not size or max(ends) - min(ends) <= SAME_OPTIMUM * size:
        return []
    return [
        f"The starts ended at different local optima, up to {(max(ends) - min(ends)) / size:.1%} apart. "
        "More starts may find a cheaper design."
    ]


def without_auxiliaries(outcome: Outcome, model: ConcreteModel) -> Outcome:
    """A stocky member's allowable compression rests on its bound, which is no limit that a user has set."""
    prices = outcome.bound_duals.items()
    kept = ComponentMap(pair for pair in prices if pair[0].parent_component() is not model.compressive_stress)
    return replace(outcome, bound_duals=kept)


def change_soil(model: ConcreteModel, old: Case, new: Case) -> bool:
    """If only subgrade moduli differ, put in the new ones and go back to the start that a new model has."""
    before, after = pile_frame(old), pile_frame(new)
    before.rules.subgrade_modulus = after.rules.subgrade_modulus
    if list(before.piles) != list(after.piles):
        return False
    soil = {node: pile.subgrade_modulus for node, pile in after.piles.items()}
    piles = {node: pile._replace(subgrade_modulus=soil[node]) for node, pile in before.piles.items()}
    if replace(before, piles=piles) != after:
        return False
    if getattr(model, "generators", ()):  # Its rows are those of the old soil's solution.
        return False
    model.subgrade_modulus.store_values(soil)
    structure = Structure(after)
    start_from(direct_start(model, structure, trial_design(after, first_factors(structure))))
    return True
