"""Safe designs near a solver's answer, found by LPs that keep all of the user's rules."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.core import Block, ConstraintList, Objective, is_fixed, quicksum

from hingeline.analysis.assessment import Design, Named
from hingeline.models.frame.cost import moment_scale
from hingeline.search.frame.curves import Lines
from hingeline.search.frame.problem import (
    NOTHING,
    PRICING,
    ROUND_OFF,
    Candidate,
    Problem,
    better,
    switched_off,
)
from hingeline.solvers import Outcome, SolverError
from hingeline.solvers.generation import solve_whole

VANISHING = 1e-8
"""The share of the typical moment at which the slope of a power is taken, for a capacity that is less."""


@contextmanager
def linearised(problem: Problem, aim: Any) -> Iterator[Block]:
    """The model with this linear objective, and with nothing that prices capacity or limits its powers."""
    model = problem.model
    curved = [*model.component_data_objects(Objective, active=True), *(cap.source for cap in problem.caps)]
    with switched_off([*curved, *map(model.component, PRICING)]):
        try:
            model.linearised = Block()
            model.linearised.aim = Objective(expr=aim)
            model.linearised.caps = ConstraintList()
            yield model.linearised
        finally:
            model.del_component("linearised")


def solve_lp(problem: Problem) -> Outcome:
    try:
        return solve_whole(problem.job.helper("highs"), problem.model, problem.time_left())
    except SolverError as error:  # A generator of the user's has added a row that is not linear.
        return Outcome("failed", message=str(error))


def lightest(problem: Problem, floor: Design | None = None) -> Outcome:
    """Solve for the least Σ weight · capacity, with none below `floor`, and no caps or sections."""
    weights = {name: group.weight or (1.0 if floor else 0.0) for name, group in problem.groups.items()}
    aim = quicksum(weight * problem.model.capacity[name] for name, weight in weights.items())
    limits = {name: (float(size), math.inf) for name, size in (floor or {}).items()}
    with linearised(problem, aim), problem.confined(limits):
        return solve_lp(problem)


def raised(problem: Problem, design: Design) -> Candidate:
    """The design, made safe at the least linear cost."""
    outcome = lightest(problem, design)
    return problem.candidate(problem.design(), outcome) if outcome.has_point else NOTHING


def descended(problem: Problem, design: Design) -> Candidate:
    """A concave power lies below its tangent. So the tangents' optimum keeps each cap, and is no dearer."""
    problem.job.credit("descent along tangents")
    best = NOTHING
    while (outcome := _along_tangents(problem, design)).has_point:
        design, before = problem.design(), best.value
        best = better(best, problem.candidate(design, outcome))
        if best is NOTHING or best.value >= before - 1e-7 * abs(best.value):
            break
    return best


def rounded_up(problem: Problem, design: Design) -> Candidate:
    """The design made safe, and then the cheapest sections that are as strong and that it may take."""
    if not (outcome := lightest(problem, design)).has_point:
        return NOTHING
    names = {}
    for group, size in problem.capacities().items():
        held, fitting = design[group], list(_sections_for(problem, group, size))
        if not fitting:
            return NOTHING
        if isinstance(held, Named) and held.section in fitting:
            fitting = [held.section]
        names[group] = min(fitting, key=lambda name: problem.sections[name].cost)
    problem.job.credit("rounding up")
    if problem.job.given_model is None:
        return problem.candidate(problem.named(names), outcome)
    return with_sections(problem, names)


def with_sections(problem: Problem, names: Mapping[str, str]) -> Candidate:
    """These sections, if there are forces, and values of the user's variables, that keep every row."""
    model = problem.model
    chosen = [(model.takes[group, name], float(name == names[group])) for group, name in model.options]
    if any(takes.fixed and takes.value != wanted for takes, wanted in chosen):
        return NOTHING
    with fixed_at([(takes, wanted) for takes, wanted in chosen if not takes.fixed]):
        outcome = solve_lp(problem)
    return problem.candidate(problem.named(names), outcome) if outcome.has_point else NOTHING


@contextmanager
def fixed_at(values: Sequence[tuple[Any, float]]) -> Iterator[None]:
    try:
        for variable, number in values:
            variable.fix(number, skip_validation=True)
        yield
    finally:
        for variable, _ in values:
            variable.unfix()


def _sections_for(problem: Problem, group: str, size: float) -> Iterator[str]:
    most = problem.model.capacity[group].ub
    for name, section in problem.sections.items():
        takes = problem.model.takes[group, name]
        barred = not (takes.value if takes.fixed else takes.ub)
        if not barred and size * (1 - 1e-9) <= section.capacity <= (math.inf if most is None else most):
            yield name


def _along_tangents(problem: Problem, design: Design) -> Outcome:
    """No tangent is exact at a vanishing capacity, so one that a cap reads is held where it is."""
    assert problem.aim is not None
    model, least = problem.model, VANISHING * moment_scale(problem.model)
    held = {g: (0.0, design[g]) for cap in problem.caps for g, _ in cap.powers if design[g] < least}
    lines: Lines = {
        (g, power): (design[g] ** power, 0.0) if g in held else _tangent(max(design[g], least), power)
        for curve in problem.curves
        for g, power in curve.powers
    }
    with linearised(problem, problem.aim.straightened(model, lines)) as block, problem.confined(held):
        stand_ins = ComponentMap()
        for cap in problem.caps:
            if not is_fixed(line := cap.straightened(model, lines)):
                stand_ins[block.caps.add(line <= ROUND_OFF / 4 * abs(cap.constant))] = cap
        outcome = solve_lp(problem)
        # At a vertex, the tangents' duals are those of the powers themselves.
        outcome.duals = ComponentMap(
            (stand_ins[row].source, stand_ins[row].sign * rate) if row in stand_ins else (row, rate)
            for row, rate in outcome.duals.items()
            if rate
        )
        outcome.bound_duals = ComponentMap(pair for pair in outcome.bound_duals.items() if pair[0].value)
    return outcome


def _tangent(at: float, power: float) -> tuple[float, float]:
    return (1 - power) * at**power, power * at ** (power - 1)
