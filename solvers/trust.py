"""What a global solver's word is worth under the user's options.

A limit, a heuristic or a branching rule cannot spoil a bound. A loose tolerance or a cut-off can, and so may
any option that we do not know. Under those, only what can be recomputed here is claimed.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hingeline.solvers.base import Outcome

if TYPE_CHECKING:
    from hingeline.solvers.scaling import Scaled

FEASIBLE = 1e-5
"""The violation of a scaled row allowed to a solver whose tolerances are not ours to set."""
NEGLIGIBLE_DUAL = 1e-7


class Harmless(NamedTuple):
    """Patterns of option names: those that are safe at any value, and those safe in a range."""

    always: str
    within: Mapping[str, tuple[float, float]]

    def doubts(self, options: Mapping[str, Any]) -> list[str]:
        """The options under which the solver's bound, or its word that there is no point, may be false."""
        return [name for name, setting in options.items() if not self._allows(str(name), setting)]

    def _allows(self, name: str, setting: Any) -> bool:
        if (name, setting) in (("solver", "simplex"), ("solver", "choose")):
            return True
        for pattern, (least, most) in self.within.items():
            if re.fullmatch(pattern, name, re.IGNORECASE):
                with suppress(TypeError, ValueError):
                    return least <= float(setting) <= most
                return False
        return bool(re.fullmatch(self.always, name, re.IGNORECASE))


HIGHS = Harmless(
    r"threads|parallel|presolve|random_seed|time_limit|ranging|output_flag|timeless_log|log_.*|write_.*"
    r"|solution_file|.*_iteration_limit|simplex_(\w*strategy|m.._concurrency|update_limit)|objective_target"
    r"|mip_(..._gap|max_.*|min_.*|heuristic_.*|detect_symmetry|allow_restart|pool_.*|pscost_.*|report_level"
    r"|lp_age_limit)",
    {"mip_feasibility_tolerance": (0, 1e-6), "(primal|dual)_feasibility_tolerance": (0, 1e-7)},
)
SCIP = Harmless(
    r"(limits|display|table|timing|memory|parallel|randomization|heuristics|branching|nodeselection"
    r"|cutselection|estimation|conflict)/.*|(separating|presolving|propagating)/(\w+/)?"
    r"(max\w*(rounds|restarts|cuts)\w*|\w*freq|\w*priority)|constraints/\w+/(sepafreq|propfreq|maxprerounds)"
    r"|lp/(presolving|threads|pricing|scaling|\w+algorithm)|misc/(usesymmetry|catchctrlc|allow\w+dualreds)",
    {"numerics/feastol": (1e-10, 1e-6), "numerics/dualfeastol": (1e-10, 1e-7)},
)
_LIMITS = (
    r"sec(onds?)?|timemode|tmlim|memlim|time_?limit|max_?time|threads|(random_?)?(cbc)?seed|log(_?level|_?file)?"
    r"|outputflag|max_?nodes|node_?limit|(no)?presol(ve)?|cuts|heuristics|primal|dual|method|mipfocus"
)
_GAPS = r"mip_?gap(abs)?|ratio(gap)?|allow(ablegap)?|eps[ar]"
PROGRAMS = Harmless(_LIMITS, {_GAPS: (0, 1e-6)})
"""GLPK and CBC may report their incumbent as the bound when they stop at a gap."""
OTHERS = Harmless(f"{_LIMITS}|{_GAPS}", {})


def without_claims(outcome: Outcome, doubts: Sequence[str]) -> Outcome:
    """An outcome with no point, or one whose bound was recomputed, as it may be told under these options."""
    if not doubts or outcome.status == "optimal":
        return outcome
    reason = (
        f"Under the option {' and '.join(doubts)}, the solver's word is no proof; leave it out to get one."
    )
    if not outcome.has_point:
        outcome.message = (
            "No feasible point was found." if outcome.status == "infeasible" else outcome.message
        )
        outcome.status, outcome.bound = "failed", None
    outcome.message = f"{outcome.message} {reason}"
    outcome.progress = [step._replace(bound=None) for step in outcome.progress]
    return outcome


def conclude_warily(scaled: Scaled, point: np.ndarray, objective: float, duals: Any, message: str) -> Outcome:
    """Take a point only if it is feasible, and a bound only from an LP's duals, by weak duality."""
    if violation(scaled, point) > FEASIBLE:
        return Outcome("failed", message=f"{message} Its point breaks the constraints.")
    if scaled.program.is_linear:
        objective = float(scaled.cost @ point + scaled.offset)
    bound = None if duals is None or not scaled.is_lp else dual_bound(scaled, point, np.asarray(duals))
    return scaled.conclude(point, objective, bound, message)


def violation(scaled: Scaled, point: np.ndarray) -> float:
    """The most by which a scaled point misses a row, a bound or a whole number."""
    whole = np.where(scaled.program.integer, np.round(point), np.clip(point, scaled.lower, scaled.upper))
    rows = scaled.all_rows()
    if scaled.program.is_linear:
        bodies = np.bincount(rows.row, rows.coefficient * whole[rows.column], len(rows.lower))
    else:
        from hingeline.solvers.bridge import Smooth

        bodies = Smooth(scaled).values(whole)[1]
    misses = np.concatenate([np.abs(point - whole), rows.lower - bodies, bodies - rows.upper])
    return math.inf if np.isnan(misses).any() else float(misses.max(initial=0.0))


def dual_bound(scaled: Scaled, point: np.ndarray, duals: np.ndarray) -> float:
    """The least that an LP's objective can be, by any duals at all. Minus infinity if they show nothing."""
    rows = scaled.all_rows()
    reduced = scaled.cost - np.bincount(rows.column, rows.coefficient * duals[rows.row], len(point))
    bodies = np.bincount(rows.row, rows.coefficient * point[rows.column], len(duals))
    rates, here = np.append(duals, reduced), np.append(bodies, point)
    sides = np.where(rates > 0, np.append(rows.lower, scaled.lower), np.append(rows.upper, scaled.upper))
    sides = np.where(np.isinf(sides) & (np.abs(rates) <= NEGLIGIBLE_DUAL), here, sides)
    return float(rates @ sides + scaled.offset)
