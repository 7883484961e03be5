"""Ways to size a truss, for `run.py` to time. Each takes a case, and returns a sound design's weight.

The baselines are what a careful researcher would write. Areas and limits are scaled to order one, the start
is a design that just meets the limits, and the stiffness matrix is banded and factorised once for all load
cases. They cover stress and displacement limits.

    python benchmarks/trusses.py [proofs] [classical] [enumeration]

measures the search of catalogues and the proofs instead, and exits 1 if anything is missed.
"""

from __future__ import annotations

import sys
from pathlib import Path
from time import perf_counter, process_time

import numpy as np
from scipy import linalg, sparse
from scipy.optimize import minimize
from scipy.sparse.csgraph import reverse_cuthill_mckee

from hingeline.data import Case, load_case
from hingeline.data.structures.truss import limits_of, truss_of

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from builders import truss_catalogues as listed
from builders.truss import lattice_of

__all__ = ["differential_evolution", "lattice_of", "ours", "slsqp_analytic", "slsqp_finite_differences"]

SLSQP = {"maxiter": 2000, "ftol": 1e-5}
"""The loosest power of ten at which SLSQP ends within 0.01 % of the optimum of the 200-bar lattice."""


def ours(case: Case) -> float:
    """The whole of `solve`, with its default settings and its check."""
    from hingeline.runners import solve

    result = solve(case)
    if not result.success:
        raise RuntimeError(f"no design: {result.message}")
    return result.objective


def slsqp_finite_differences(case: Case, seconds: float = np.inf) -> float:
    """SLSQP until it converges, or until an iteration ends after this many seconds of CPU time."""
    return _slsqp(case, seconds, analytic=False)


def slsqp_analytic(case: Case, seconds: float = np.inf) -> float:
    """The same, with exact sensitivities."""
    return _slsqp(case, seconds, analytic=True)


def differential_evolution(case: Case, seconds: float, seed: int = 0) -> float:
    """pymoo's DE for this many seconds of CPU time, over the areas' logarithms.

    Each trial design is scaled until it just meets the limits, so only a greatest area can rule it out.
    """
    from pymoo.algorithms.soo.nonconvex.de import DE
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination

    nested = _Nested(case)
    greatest = np.minimum(nested.greatest, 2 * nested.start.max())
    least = np.maximum(nested.least, 1e-4 * greatest)

    class Sizing(Problem):
        def _evaluate(self, population: np.ndarray, out: dict) -> None:
            designs = np.array([nested.scaled(areas) for areas in np.exp(population)])
            out["F"], out["G"] = designs @ nested.cost, (designs / nested.greatest).max(axis=1) - 1

    search, end = DE(pop_size=50, variant="DE/rand/1/bin", CR=0.9), process_time() + seconds
    problem = Sizing(n_var=len(least), n_ieq_constr=1, xl=np.log(least), xu=np.log(greatest))
    search.setup(problem, termination=NoTermination(), seed=seed)
    search.next()
    while process_time() < end:
        search.next()
    return nested.safe_weight(np.exp(search.opt[0].X))


def _slsqp(case: Case, seconds: float, analytic: bool) -> float:
    def stop_when_late(_: np.ndarray) -> None:
        if process_time() > end:
            raise StopIteration

    end, nested = process_time() + seconds, _Nested(case)
    size = nested.start.mean()
    cost = nested.cost * size / (nested.cost @ nested.start)
    limits = {"type": "ineq", "fun": lambda x: 1 - nested.utilisation(size * x)}
    if analytic:
        limits["jac"] = lambda x: -size * nested.sensitivities(size * x)
    found = minimize(
        lambda x: cost @ x,
        nested.start / size,
        jac=lambda x: cost,
        bounds=list(zip(nested.least / size, nested.greatest / size, strict=True)),
        constraints=limits,
        method="SLSQP",
        options=SLSQP,
        callback=stop_when_late,
    )
    return nested.safe_weight(size * found.x)


class _Nested:
    """The usual form: areas are the only variables, and a stiffness solve gives everything else."""

    def __init__(self, case: Case) -> None:
        truss, limits = truss_of(case), limits_of(case)
        if not set(limits.blocks) <= set("SD") or case.rows("catalogue") or not limits.least.all():
            raise ValueError("the baselines take stress and displacement limits, and need a least area")
        bars, width = len(truss.members), len(truss.axes)
        along = np.diff(truss.position[truss.ends], axis=1)[:, 0] / truss.length[:, None]
        columns = (truss.ends[:, :, None] * width + np.arange(width)).ravel()
        entries = np.hstack([-along, along]).ravel(), (np.repeat(np.arange(bars), 2 * width), columns)
        stretch = sparse.csr_array(entries, (bars, truss.free.size))[:, np.flatnonzero(truss.free)]
        order = reverse_cuthill_mckee((abs(stretch).T @ abs(stretch)).tocsr(), symmetric_mode=True)
        self.stretch, self.loads = stretch[:, order], truss.loads.T[order]
        self.rigidity = case.parameters["modulus"] / truss.length
        self.groups = sparse.csr_array((np.ones(bars), (np.arange(bars), truss.group_of)))
        self.assembly = _band_assembly(self.stretch, self.rigidity) @ self.groups
        self.cost = case.parameters["density"] * truss.group_length
        self.least, self.greatest = limits.least, limits.greatest

        to_stress = sparse.diags_array(self.rigidity) @ self.stretch
        to_response = sparse.vstack([to_stress, sparse.eye_array(len(order))], format="csr")
        allowed = [
            np.append(side, limits.displacement[order]) for side in (limits.tension, limits.compression)
        ]
        self.limited = np.isfinite(np.minimum(*allowed))
        self.to_response = to_response[self.limited]
        self.above, self.below = (1 / side[self.limited, None] for side in allowed)
        equal = np.ones(len(self.cost))
        self.start = np.clip(self.utilisation(equal).max() * equal, self.least, self.greatest)

    def utilisation(self, areas: np.ndarray) -> np.ndarray:
        """One row for each stress and displacement, against the limit on the side to which it leans."""
        response = self.to_response @ self._solve(areas, self.loads)
        return (response * np.where(response > 0, self.above, -self.below)).ravel()

    def sensitivities(self, areas: np.ndarray) -> np.ndarray:
        """By the direct method: K du/dA = -(dK/dA) u."""
        moved = self._solve(areas, self.loads)
        stress = self.rigidity[:, None] * (self.stretch @ moved)
        pushes = [(self.stretch.T @ self.groups.multiply(column[:, None])).toarray() for column in stress.T]
        rates = -self.to_response @ self._solve(areas, np.hstack(pushes))
        side = np.where(self.to_response @ moved > 0, self.above, -self.below)
        return rates.reshape(-1, len(areas)) * side.reshape(-1, 1)

    def scaled(self, areas: np.ndarray) -> np.ndarray:
        """These areas, times the least factor at which they meet the limits and their lower bounds."""
        return areas * max(self.utilisation(areas).max(), (self.least / areas).max())

    def safe_weight(self, areas: np.ndarray) -> float:
        """The weight once scaled; infinite if an area is then above its greatest."""
        areas = self.scaled(areas)
        return float(self.cost @ areas) if (areas <= 1.0001 * self.greatest).all() else np.inf

    def _solve(self, areas: np.ndarray, forces: np.ndarray) -> np.ndarray:
        band = (self.assembly @ areas).reshape(-1, len(forces))
        return linalg.solveh_banded(band, forces, lower=True, check_finite=False)


def _band_assembly(stretch: sparse.csr_array, rigidity: np.ndarray) -> sparse.csr_array:
    """The matrix that takes the bars' areas to the lower band of the stiffness matrix, row after row."""
    freedoms, terms = stretch.shape[1], []
    for bar, (first, last) in enumerate(zip(stretch.indptr, stretch.indptr[1:], strict=False)):
        ends = list(zip(stretch.indices[first:last].tolist(), stretch.data[first:last].tolist(), strict=True))
        terms += [((i - j) * freedoms + j, bar, a * b) for i, a in ends for j, b in ends if i >= j]
    place, bar, product = map(np.array, zip(*terms, strict=True))
    shape = (place.max() // freedoms + 1) * freedoms, len(rigidity)
    return sparse.csr_array((product * rigidity[bar], (place, bar)), shape)


def proofs() -> bool:
    """With default settings. A proof of continuous areas is asked for by naming the global solver."""
    return _table(
        ("`ten-bar-catalogue`", load_case("ten-bar-catalogue"), None, 5490.74, 1e-4, 10),
        ("`twenty-five-bar`", load_case("twenty-five-bar"), "scip", 545.16, 1e-4, 15),
        ("`ten-bar`", load_case("ten-bar"), "scip", 5060.85, 1e-4, 15),
        ("72 bars, 16 groups, 64 sections", listed.seventy_two_bar(), None, 389.33, 0.05, 31),
    )


def classical() -> bool:
    """Other trusses of the literature, whose data and best weights are recalled. Any gap will do."""
    return _table(
        ("10 bars, 64 sections", listed.ten_bar_by_halves(), None, 5067.33, 1, 31),
        ("25 bars, 8 groups, 30 sections", listed.twenty_five_bar(), None, 484.85, 1, 31),
        ("52 bars, 12 groups, 64 sections", listed.fifty_two_bar(), None, 1902.61, 1, 31),
        ("72 bars, 16 groups, any area", listed.seventy_two_bar(None), "scip", 379.61, 1, 31),
        ("200 bars, 29 groups, 30 sections", listed.two_hundred_bar(), None, 26996.4, 1, 31),
    )


def enumeration(count: int = 300) -> bool:
    """Seeded small trusses: branching alone, with no design to start from, and the whole of `solve`."""
    from hingeline.runners import solve

    wrong, without_design = [], 0
    for seed in range(count):
        case = listed.small_truss(seed)
        least, result = listed.by_enumeration(case), solve(case, time_limit=600)
        found = {"optimal": result.objective, "infeasible": np.inf}.get(result.status, np.nan)
        if not (
            np.allclose(listed.by_branching(case), least, rtol=2e-7) and np.isclose(found, least, rtol=1e-4)
        ):
            wrong.append(seed)
        without_design += least == np.inf
    print(f"{count} trusses, {without_design} with no design. Seeds that went wrong: {wrong or 'none'}")
    return not wrong


def _table(*rows: tuple) -> bool:
    from hingeline.runners import solve

    print("| truss | status | weight | best recalled | gap | seconds | target |", "|---" * 7 + "|", sep="\n")
    met = []
    for name, case, solver, best, most_gap, most_seconds in rows:
        began = perf_counter()
        result = solve(case, solver=solver)
        seconds, gap = perf_counter() - began, 1 - (result.bound or 0.0) / result.objective
        met.append(
            result.verified
            and result.objective < best * (1 + 2e-5)
            and gap <= most_gap
            and seconds < most_seconds
        )
        cells = f"{result.objective:,.2f} | {best:,.2f} | {gap:.2%} | {seconds:.1f}"
        print(f"| {name} | `{result.status}` | {cells} | {'met' if met[-1] else '**missed**'} |", flush=True)
    return all(met)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (proofs, classical, enumeration)}
    if unknown := set(sys.argv[1:]) - parts.keys():
        sys.exit(f"No part is named {unknown.pop()}. Choose from {', '.join(parts)}.")
    outcomes = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(outcomes))
