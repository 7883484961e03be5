"""The two routes to a layout: a model that grows, or one that states every bar."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.analysis.assessment import Design
from hingeline.data.structures.ground import candidates
from hingeline.data.structures.layout import Layout, layout_of
from hingeline.search.job import Job
from hingeline.search.layout.adding import MemberAdding
from hingeline.search.layout.pricing import first_bound
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome
from hingeline.solvers.base import Rates

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

NEGLIGIBLE = 1e-7
"""A design omits its thinnest bars, up to a total strength of this share of the least load case."""


def lay_out(job: Job) -> Solution:
    layout = layout_of(job.case)
    if job.formulation == "adding" and job.given_model is None:
        search = MemberAdding(job, layout)
        outcome, ends, areas = search.run()
        names = [layout.bar_name(layout.nodes[start], layout.nodes[end]) for start, end in ends.tolist()]
        design, count = remaining(layout, dict(zip(names, areas.tolist(), strict=True))), len(search.ends)
    else:
        outcome, count = _solve_in_full(job), len(job.model.bars)
        design = design_in(layout, job.model) if outcome.has_point else {}
    if outcome.timed_out and outcome.bound is None and job.given_model is None:
        outcome.bound = first_bound(layout, candidates(layout))
    if outcome.status == "infeasible" and job.given_model is None:
        outcome.message = _why_no_truss(job, layout)
    return Solution(outcome, design or None, {"candidates": count})


def _solve_in_full(job: Job) -> Outcome:
    """Handing every bar to the solver takes longer than building them, so it is not begun too late."""
    model = job.model
    if job.time_left() == 0:
        return Outcome("failed", message="The time limit came before the solver began.", timed_out=True)
    return _only_users_prices(job.run(), model)


def grown_model(job: Job) -> ConcreteModel:
    """The bars that member adding ends with, under every load case. Its optimum is the layout's."""
    from hingeline.models.layout.bars import Bars
    from hingeline.models.layout.blocks import plastic_design

    search = MemberAdding(job, layout_of(job.case))
    search.grow()
    return plastic_design(Bars(search.layout, search.ends[search.active]))


def areas_in(layout: Layout, areas: Any) -> dict[str, Any]:
    """A model's areas by the bars' names. It may index them by those, or by their two nodes."""
    return {
        layout.bar_name(*key) if isinstance(key, tuple) else str(key): area for key, area in areas.items()
    }


def design_in(layout: Layout, model: ConcreteModel) -> Design:
    areas = areas_in(layout, model.area)
    return remaining(layout, {name: area(exception=False) or 0.0 for name, area in areas.items()})


def remaining(layout: Layout, areas: Design) -> Design:
    """Without the bars that have vanished, or in which a solver has left only a trace."""
    loads, sizes = np.abs(layout.free_loads).sum(axis=(1, 2)), np.sort(list(areas.values()))
    strength = np.cumsum(sizes) * max(layout.tension_limit, layout.compression_limit)
    least = min(sizes[strength > NEGLIGIBLE * loads[loads > 0].min()], default=np.inf)
    return {name: area for name, area in areas.items() if area >= least and area > 0}


def _only_users_prices(outcome: Outcome, model: ConcreteModel) -> Outcome:
    """Every bar is at its strength or at zero, so only the user's own limits are worth listing as binding."""
    rows = [row for row in outcome.duals if row.parent_component() is not model.strength]
    bounds = [v for v, price in outcome.bound_duals.items() if price and v.value]
    return replace(
        outcome,
        duals=Rates(rows, [outcome.duals[row] for row in rows]),
        bound_duals=Rates(bounds, [outcome.bound_duals[v] for v in bounds]),
    )


def _why_no_truss(job: Job, layout: Layout) -> str:
    weightless = replace(layout, unit_weights=0 * layout.unit_weights)
    for state in range(len(layout.states)) if len(candidates(layout)) else ():
        pick = slice(state, state + 1)
        alone = replace(
            weightless, states=layout.states[pick], loads=layout.loads[pick], unit_weights=np.zeros(1)
        )
        if alone.free_loads.any() and MemberAdding(replace(job), alone).cannot_start():
            return (
                f"No truss on these nodes can carry {layout.states[state].label} to the supports. Add a "
                "support or nodes, or widen the domain or max_length."
            )
    if layout.unit_weights.any() and job.time_left() != 0:
        return (
            "No truss on these nodes can carry its own weight as well as the loads. Give it more depth or a "
            "stronger material."
        )
    return "No truss on these nodes can carry the loads to the supports."
