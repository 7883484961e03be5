"""Ishikawa, Mihara and Katsuki: the collapse factors at which service and collapse limits both bind."""

from __future__ import annotations

from hingeline.data import load_case
from hingeline.runners import Reproduction, compare
from hingeline.runners.trusses import (
    FactorRange,
    factor_range,
    plot_duals,
    plot_regimes,
    plot_sizes,
    regime_curve,
    regime_map,
)

ASSUMED = "The paper's truss is lost. Ours is the classical one, with an assumed yield stress."


def study() -> Reproduction:
    found = Reproduction("Ishikawa, Mihara and Katsuki: service and ultimate limits together")
    case = load_case("three-bar")
    ends = factor_range(case)
    found.lost("lower end, by eq. 6", 1.83, ends.lower, note=f"{ASSUMED} So the agreement proves nothing.")
    found.lost("upper end, by eq. 4", 2.08, ends.upper, note=ASSUMED)
    _duals_vanish(found, ends)

    methods = compare(case, ["ipopt", "slp", "scip"], ["simultaneous"], time_limit=None).set_index("solver")
    note = "The paper says that SLP solves eq. 1. In place of a printed volume: the optimum that SCIP proves."
    found.expect("eq. 1 by SLP", methods.objective["scip"], methods.objective["slp"], share=1e-5, note=note)

    curve, regimes = regime_curve(case, ends.factors(17), starts=1), regime_map(case, points=9, starts=1)
    found.tables = {"curve": curve, "regimes": regimes}
    found.figures = {
        "figure-2": lambda: plot_sizes(curve, ends),
        "figure-3": lambda: plot_duals(curve, ends),
        "figure-4": lambda: plot_regimes(regimes),
    }
    return found


def _duals_vanish(found: Reproduction, ends: FactorRange) -> None:
    """Figure 3's experiment, which uses neither equation: bisect for where a dual appears or goes."""

    def dual_is_positive(block: str, factor: float) -> bool:
        return block in regime_curve(ends.case, [factor], starts=1)["regime"].item()

    for item, block, end in (("U dual appears", "U", ends.lower), ("S dual vanishes", "S", ends.upper)):
        low, high = 1.0, 3.0
        at_low = dual_is_positive(block, low)
        while high - low > 2e-5:
            middle = (low + high) / 2
            low, high = (middle, high) if dual_is_positive(block, middle) == at_low else (low, middle)
        note = "The paper finds this at the end of the range. In place of a printed factor: our truss's end."
        found.expect(f"figure 3: the {item}", end or 0.0, (low + high) / 2, within=1e-4, note=note)
