"""The steel frames against their targets, a genetic algorithm and enumeration.

    python benchmarks/steel_frames.py [targets] [genetic] [enumeration]

With no argument it runs all three, which takes up to half an hour. Exits 1 if anything is missed.
"""

from __future__ import annotations

import math
import sys
import time
from pathlib import Path

import numpy as np

from hingeline.analysis.steel_frame.designs import Designs
from hingeline.data import load_case
from hingeline.runners import check, solve

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from builders.steel_frame import LIMITS, by_enumeration, crooked_portal

TARGETS = {"steel-three-storey": 17.802, "steel-ten-storey": 64.002, "steel-twenty-four-storey": 201.33}
TIMES_OURS = 10
POPULATION = 100
SEEDS = range(12)


def targets(with_genetic: bool, **settings) -> bool:
    print("case                      status    weight    bound  CPU s  target")
    met = []
    for name, target in TARGETS.items():
        began = time.process_time()
        result = solve(name, **settings)
        seconds, found = time.process_time() - began, f"{result.objective:7.3f}  {result.bound:7.3f}"
        print(f"{name:24}  {result.status:8} {found}  {seconds:5.1f}  {target}")
        met.append(result.verified and result.objective <= target * (1 + 1e-9) and seconds < 60)
        if name == "steel-three-storey":
            met.append(result.status == "optimal")
        elif with_genetic:
            lightest, analyses, runs = genetic(name, TIMES_OURS * seconds)
            print(f"  pymoo's GA: {lightest:.3f} from {analyses:,} designs in {runs} runs")
            met.append(lightest >= result.objective * (1 - 1e-9))
    return all(met)


def genetic(name: str, seconds: float) -> tuple[float, int, int]:
    """The lightest safe design that pymoo's GA finds, on our own batched analysis.

    A gene is a place in a group's sections, in order of weight. A run that has stalled gives way to another.
    """
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling

    designs = Designs(load_case(name))
    last = np.array([len(weights) - 1 for weights in designs.weights])

    class Frame(Problem):
        def _evaluate(self, genes, out, *_, **__):
            steps = genes.astype(int)
            out["F"] = sum(weights[column] for weights, column in zip(designs.weights, steps.T, strict=True))
            out["G"] = designs.least_usage(steps) - 1

    end, lightest, analyses, runs = time.process_time() + seconds, math.inf, 0, 0
    while time.process_time() < end:
        whole = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        search = GA(POPULATION, IntegerRandomSampling(), crossover=SBX(**whole), mutation=PM(**whole))
        problem = Frame(n_var=len(last), n_obj=1, n_ieq_constr=1, xl=0 * last, xu=last, vtype=int)
        search.setup(problem, termination=("n_gen", 10**6), seed=runs)
        record, idle = (math.inf, math.inf), 0
        while idle < 100 and search.has_next() and time.process_time() < end:
            search.next()
            standing = search.opt[0].CV[0], search.opt[0].F[0]
            record, idle = min(record, standing), 0 if standing < record else idle + 1
        checked = check(name, designs.names(search.opt[0].X.astype(int)))
        lightest = min(lightest, checked.objective if checked.verified else math.inf)
        analyses, runs = analyses + search.evaluator.n_eval, runs + 1
    return lightest, analyses, runs


def enumeration(seeds=SEEDS) -> bool:
    """Each claim on seeded portals, under each set of limits, against a check of every design."""
    claims = wrong = 0
    for seed in seeds:
        for limits, parameters in LIMITS.items():
            case = crooked_portal(seed, 5, **parameters)
            least, _ = by_enumeration(case)
            methods = [
                ("sequential", True),
                ("sequential", False),
                *([("simultaneous", False)] * ("code" in parameters)),
            ]
            for formulation, assist in methods:
                result, claims = solve(case, formulation, assist=assist, time_limit=600), claims + 1
                is_exact = math.isclose(result.objective if result.success else math.inf, least, rel_tol=1e-6)
                is_proven = result.status in ("optimal", "infeasible")
                must_prove = assist or formulation == "simultaneous"
                if (
                    (result.bound or 0) > least * (1 + 1e-6)
                    or (is_proven and not is_exact)
                    or must_prove > is_proven
                ):
                    wrong += 1
                    print(
                        f"seed {seed}, {limits}, {formulation}: {result.status} {result.objective} ({least})"
                    )
    print(f"{claims - wrong} of {claims} solves agree with enumeration")
    return not wrong


def main(parts: list[str]) -> int:
    met = [targets("genetic" in parts)] if {"targets", "genetic"} & set(parts) else []
    return 0 if all([*met, "enumeration" not in parts or enumeration()]) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["targets", "genetic", "enumeration"]))
