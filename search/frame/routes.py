"""The ways to the best plastic design. Which one fits depends on what in the model is not linear."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from hingeline.analysis.frame.cost import total_cost
from hingeline.data import CaseError
from hingeline.search.frame.breakpoints import Breakpoints
from hingeline.search.frame.candidates import descended, lightest, raised, rounded_up
from hingeline.search.frame.chords import branch, narrow
from hingeline.search.frame.plain import random_starts, solve_alone, with_finite_slope
from hingeline.search.frame.problem import NOTHING, Problem, switched_off
from hingeline.search.frame.rounds import Improve, Rounds
from hingeline.search.solution import Solution
from hingeline.solvers import Outcome

SCIP_SECONDS = 1.0
"""How long SCIP has with a concave problem before branching on chords takes over the proof."""

Route = Callable[[Problem], Solution]


def route_for(problem: Problem) -> Route:
    job = problem.job
    if problem.is_piecewise:
        return _piecewise_route(problem)
    if not job.assist or problem.objective is None or problem.has_other_rows or problem.is_lp:
        return solve_alone
    if problem.sections:
        return _from_linear(by_rounds, rounded_up) if problem.is_linear else solve_alone
    if not problem.is_concave:
        return _from_linear(by_rounds, raised) if problem.has_linear_rows else solve_alone
    if job.is_local:
        return _from_linear(by_local_starts, descended)
    plain_scip = job.solver_name == "scip" and job.solver_class is None and not job.options
    return _from_linear(by_branching if plain_scip and problem.is_continuous else by_narrowing, descended)


def by_rounds(rounds: Rounds) -> Solution:
    """A catalogue, or a convex cost: the named solver, with its answers made safe."""
    problem = rounds.problem
    starts = random_starts(problem, max(rounds.best.design.values(), default=0.0))

    def turn(seconds: float) -> Outcome:
        outcome = problem.job.solver.solve(problem.model, seconds, starts)
        if problem.job.is_local and not problem.job.effort.ends:
            converged = outcome.objective if outcome.status == "local" else None
            problem.job.effort.ends += outcome.start_objectives or [converged]
        starts.clear()
        return outcome

    return rounds.conclude(rounds.run(turn))


def by_local_starts(rounds: Rounds) -> Solution:
    """A concave problem on a local solver. Its best end slides on to a vertex."""
    return with_finite_slope(rounds.problem, lambda: by_rounds(rounds))


def by_narrowing(rounds: Rounds) -> Solution:
    """A concave problem on a global solver, which is confined to the capacities that could still be best."""
    problem = rounds.problem

    def turn(seconds: float) -> Outcome:
        with problem.confined(narrow(problem, rounds.best.value)):
            return problem.job.solver.solve(problem.model, min(seconds, problem.time_left() or 0.0))

    return rounds.conclude(rounds.run(turn))


def by_branching(rounds: Rounds) -> Solution:
    """A concave problem on SCIP for a moment, and then by branching on chords, which is far quicker."""
    problem, spent = rounds.problem, 0.0
    if any(math.isinf(most) for _, most in problem.reach(rounds.best.value).values()):
        return by_narrowing(rounds)  # A chord needs two ends.

    def turn(seconds: float) -> Outcome:
        nonlocal spent
        began = time.perf_counter()
        outcome = problem.job.solver.solve(problem.model, min(seconds / 2, max(SCIP_SECONDS - spent, 0.0)))
        spent += time.perf_counter() - began
        return outcome

    outcome, scips = rounds.run(turn), rounds.bound
    if rounds.is_proven or (outcome.status == "infeasible" and rounds.best is NOTHING):
        return rounds.conclude(outcome)
    branch(rounds)
    if rounds.bound == math.inf:
        return rounds.conclude(Outcome("infeasible", message="No point meets all the constraints."))
    rounds.found, late = rounds.best, problem.time_left() == 0
    cause = "The time limit" if late else "Numerical trouble"
    message = "" if rounds.is_proven else f"{cause} came before the proof."
    status: Any = "failed" if rounds.best is NOTHING else "feasible"
    solution = rounds.conclude(replace(outcome, status=status, message=message, timed_out=late))
    if rounds.bound > scips:
        solution.notes.append(
            "SCIP's turn ended before a proof. The bound is from branching on chords, with HiGHS."
        )
    return solution


def by_breakpoints(rounds: Rounds) -> Solution:
    """The formulation `piecewise`: a breakpoint at each design met, until the bound reaches the best."""
    problem, points = rounds.problem, Breakpoints(rounds.problem)
    narrows = problem.job.assist and problem.is_concave and not problem.job.is_local

    def turn(seconds: float) -> Outcome:
        best = rounds.best.value
        points.add(rounds.best.design)
        limits = narrow(problem, best) if narrows else problem.reach(best + 1e-6 * abs(best))
        return points.solve(limits, min(seconds, problem.time_left() or 0.0))

    outcome = rounds.run(turn, points.add)
    if points.guessed and rounds.best is not NOTHING and not outcome.timed_out:
        outcome = rounds.run(turn, points.add)  # The design just found gives the chords their far ends.
    return rounds.conclude(outcome)


def _piecewise_route(problem: Problem) -> Route:
    """Straight lines below the law are a relaxation only where a lower price can do no harm."""
    rising = all(factor > 0 for curve in problem.curves for factor in curve.powers.values())
    if problem.aim is None or problem.has_other_rows or not rising:
        raise CaseError(
            "piecewise takes only linear additions, upper limits on cost, and an objective to minimise that "
            "rises with cost. Use another formulation."
        )
    if not any(curve.priced for curve in problem.curves):
        return _unpriced
    improve = descended if problem.is_concave else raised if problem.has_linear_rows else None
    if problem.job.assist and improve:
        return _from_linear(by_breakpoints, improve)
    return lambda problem: by_breakpoints(Rounds(problem, None))


def _unpriced(problem: Problem) -> Solution:
    with switched_off([problem.model.cost_curve]):
        return solve_alone(problem)


def _from_linear(method: Callable[[Rounds], Solution], improve: Improve) -> Route:
    """The method, begun from the best design under a linear cost. That LP may prove infeasibility."""

    @wraps(method)
    def route(problem: Problem) -> Solution:
        rounds, outcome = Rounds(problem, improve), lightest(problem)
        if outcome.status == "infeasible" or outcome.timed_out:
            return Solution(
                replace(outcome, status="failed" if outcome.has_point else outcome.status, bound=None)
            )
        if not outcome.has_point:
            return method(rounds)
        linear = problem.capacities()
        as_it_is = NOTHING if problem.sections else problem.candidate(linear, Outcome("feasible"))
        rounds.start_from(linear)
        if rounds.first is NOTHING:  # Time may have run out.
            rounds.first = as_it_is
        solution = method(rounds)
        if solution.design and problem.has_own_cost and not (problem.sections or problem.caps):
            before, after = (total_cost(problem.job.case, design) for design in (linear, solution.design))
            saving = before - after if before > after * (1 + 1e-9) else 0.0
            solution.quantities = {"linear_design_cost": before, "saving_over_linear": saving}
        return solution

    return route
