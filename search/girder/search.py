"""The search for a plate girder: by formula, or by a solver from several starts."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.core import ConcreteModel, Constraint, Objective
from pyomo.core.expr import identify_variables

from hingeline.analysis.assessment import Design
from hingeline.analysis.girder.checking import as_design, as_girder
from hingeline.data import Case
from hingeline.models.girder import closed_form
from hingeline.models.girder.nlp import every_flange_kept, limit_deflection, no_negative_flange
from hingeline.models.girder.start import start_values
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

if TYPE_CHECKING:
    from hingeline.search.job import Job

DEFAULT_STARTS = 3
MOST_ROUNDS = 20
PROOF_SECONDS = 60.0
"""The time limit where the user gives none: a proof for many changes of flange can take hours."""


def by_formula(case: Case) -> Solution:
    given, form = case.parameters, closed_form.ClosedForm.of(case)
    unit_height, unit_area = closed_form.reference_height(case), closed_form.smallest_flange(case)
    cutoff = given["cutoff_ratio"]
    height = given["web_height"] / unit_height if given["web_height"] else form.best_height(cutoff)
    cutoff = form.best_cutoff(height) if cutoff is None else cutoff
    areas = [unit_area * form.flange(height, closed_form.envelope(inner)) for inner in (cutoff or 0.5, 0.5)]
    volume = 2 * unit_area * given["span"] * form.volume(height, cutoff)
    plates = [_widest_plate(case, area) for area in areas]
    return Solution(
        Outcome("optimal", volume, volume, "The closed form is the global optimum."),
        as_design(given["web_height"] or height * unit_height, [cutoff], plates),
        details={"girder_number": form.number, "reference_height": unit_height},
    )


def by_solver(job: Job) -> Solution:
    """Solve, and again for as long as the load finds a position worse for deflection than those modelled."""
    case, model, rng = job.case, job.model, np.random.default_rng(job.seed)
    starts = [ComponentMap(start_values(model, case, rng)) for _ in range((job.starts or DEFAULT_STARTS) - 1)]
    for _ in range(MOST_ROUNDS):
        outcome = _run(job, starts)
        if not outcome.has_point:
            return Solution(outcome)
        design = _read_design(model, case)
        if outcome.timed_out or not _add_worse_position(model, case, design):
            break
    job.effort.ends += outcome.start_objectives
    return Solution(_with_implied_prices_moved(outcome, model, case), design)


def _run(job: Job, starts: list[ComponentMap]) -> Outcome:
    """A local solver is kept from the trap at a flange of no length, unless the user's limits lead there."""
    local = job.is_local
    with (every_flange_kept if local else no_negative_flange)(job.model) as guard:
        outcome = job.solver.solve(job.model, job.time_left(None if local else PROOF_SECONDS), starts)
        duals = {row: price for row, price in outcome.duals.items() if row.parent_component() is not guard}
    if local and not (outcome.has_point or outcome.timed_out):
        return job.run(starts)
    return replace(outcome, duals=duals)


def _with_implied_prices_moved(outcome: Outcome, model: ConcreteModel, case: Case) -> Outcome:
    """The least thickness and area follow from eq. 2 and 3, so their prices belong there."""
    least, slenderness = case.parameters["min_flange_width"], case.parameters["flange_slenderness"]
    rows, bounds = dict(outcome.duals), ComponentMap(outcome.bound_duals.items())
    for flange in set(model.flanges) - _constrained_by_user(model, case):
        width, row = model.flange_width[flange], model.flange_slenderness[flange]
        thickness, area = model.flange_thickness[flange], model.flange_area[flange]
        if area.bounds == (closed_form.smallest_flange(case), None):
            of_thickness, of_area = bounds.pop(thickness, 0.0), least * bounds.pop(area, 0.0)
            bounds[width] = bounds.get(width, 0.0) + (of_thickness + 2 * of_area) / slenderness
            rows[row] = rows.get(row, 0.0) - (of_thickness + of_area) / slenderness
    return replace(outcome, duals=rows, bound_duals=bounds)


def _add_worse_position(model: ConcreteModel, case: Case, design: Design) -> bool:
    given = case.parameters
    if given["deflection_limit"] is None or not model.deflection.active:
        return False
    sag = as_girder(case, design).worst_deflection(given["modulus"])
    if sag.deflection <= (1 + 1e-5) * max(given["deflection_limit"], model.deflection()):
        return False
    limit_deflection(model, case, sag.position / given["span"], sag.load_position / given["span"])
    return True


def _read_design(model: ConcreteModel, case: Case) -> Design:
    """Only a flange's area matters, so its shape follows a rule unless the user has had a say in it."""
    spoken_for = _constrained_by_user(model, case)
    plates = [
        (model.flange_width[flange].value, model.flange_thickness[flange].value)
        if flange in spoken_for
        else _widest_plate(case, model.flange_area[flange].value)
        for flange in model.flanges
    ]
    cutoffs = accumulate((cutoff.value for cutoff in model.cutoff_ratio.values()), max)
    return as_design(model.web_height.value, list(cutoffs), plates)


def _constrained_by_user(model: ConcreteModel, case: Case) -> set[int]:
    """The flanges whose width or thickness is fixed, has new bounds, or appears in an addition."""
    width, slenderness = case.parameters["min_flange_width"], case.parameters["flange_slenderness"]
    mentioned = {
        id(variable)
        for row in model.component_data_objects((Constraint, Objective), active=True)
        if row.parent_component().name not in ("flange_plate", "flange_slenderness")
        for variable in identify_variables(row.expr)
    }
    return {
        flange
        for sizes, least in ((model.flange_width, width), (model.flange_thickness, width / slenderness))
        for flange, size in sizes.items()
        if size.fixed or size.bounds != (least, None) or id(size) in mentioned
    }


def _widest_plate(case: Case, area: float) -> tuple[float, float]:
    """The widest and thinnest flange of this area that the limit on slenderness allows."""
    slenderness = case.parameters["flange_slenderness"]
    width = math.sqrt(area * slenderness)
    return width, width / slenderness
