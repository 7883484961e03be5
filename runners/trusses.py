"""The collapse factors at which the service and collapse limits of a truss or steel frame both bind."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.formats.reading import as_case
from hingeline.data.schema import FORMAT
from hingeline.data.structures.truss import limits_of
from hingeline.reports.record import strict, versions
from hingeline.runners.checking import heed
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.result import Result
from hingeline.runners.solving import solve
from hingeline.search.ranges import PRECISION, Designer, NoDesign, stepped_lower_end, stepped_upper_end
from hingeline.search.truss.displacement_axis import displacement_span, with_tightest
from hingeline.search.truss.ends import is_proportional, lower_end, upper_end

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.reports.drawing.truss_regimes import RangeRecord

__all__ = [
    "FactorRange",
    "factor_range",
    "plot_duals",
    "plot_regimes",
    "plot_sizes",
    "regime_curve",
    "regime_map",
]

BESIDE = 2e-4
_SETTINGS = ("starts", "seed", "time_limit")


@dataclass(repr=False)
class FactorRange:
    """Below `lower` the service limits alone decide the design, and above `upper` the collapse limit alone.

    An end is None if a solve that it depends on gave no design; `notes` then says why.
    """

    case: Case
    lower: float | None = None
    upper: float | None = None
    methods: dict[str, str] = field(default_factory=dict)
    """For each end, the paper's equation that gave it, or "search"."""
    elastic: Result | None = None
    """The optimum under the service limits alone."""
    plastic: Result | None = None
    """The optimum for a unit collapse factor, with no service limits and no bounds; only for a truss."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def factors(self, count: int = 21) -> list[float]:
        """About `count` collapse factors across the range and some way beyond it.

        The duals may jump at an end, so the factors lie just either side of each, and none on it.
        """
        if self.lower is None or self.upper is None:
            raise CaseError(f"the range was not found. {' '.join(self.notes)}")
        margin, outer = max(self.upper - self.lower, 0.2 * self.lower) / 2, max(count // 4, 2)
        below = np.linspace(max(self.lower - margin, self.lower / 2), self.lower * (1 - BESIDE), outer)
        above = np.linspace(self.upper * (1 + BESIDE), self.upper + margin, outer)
        first, last = self.lower * (1 + BESIDE), self.upper * (1 - BESIDE)
        within = np.linspace(first, last, max(count - 2 * outer, 2) if first < last else 0)
        return np.concatenate([below, within, above]).tolist()

    def to_dict(self) -> dict[str, Any]:
        """The JSON document."""
        designs = {
            name: result and {"status": result.status, "objective": result.objective, "design": result.sizes}
            for name, result in (("elastic", self.elastic), ("plastic", self.plastic))
        }
        ends = {"lower": self.lower, "upper": self.upper, "methods": self.methods, "notes": self.notes}
        return strict(
            {
                "format": FORMAT,
                **ends,
                "warnings": self.warnings,
                **designs,
                "units": self.case.units,
                "versions": versions(),
            }
        )

    def save(self, folder: str | Path, points: int = 11, figures: str = "png") -> None:
        """Write range.json and, if there is a range, the paper's figures 2 to 4 with their tables.

        A truss gets the duals, and the regime map, which takes `points` squared solves.
        """
        from hingeline.data.formats.writing import write_table, write_text
        from hingeline.reports.html.pages import figure_format, write_figure

        folder, suffix = Path(folder), figure_format(figures)
        write_text(folder / "range.json", json.dumps(self.to_dict(), indent=2))
        if self.elastic is None or self.upper is None:
            return
        is_truss, settings = (
            self.case.kind == "truss",
            {name: self.elastic.settings[name] for name in _SETTINGS},
        )
        curve = regime_curve(self.case, self.factors(2 * points - 1 if is_truss else points), **settings)
        write_table(folder / "curve.csv", curve)
        drawings = {"sizes": plot_sizes(curve, self)}
        if len(curve.filter(like="dual[").columns):
            drawings["duals"] = plot_duals(curve, self)
        if is_truss:
            regimes = regime_map(self.case, points=points, starts=settings["starts"], seed=settings["seed"])
            write_table(folder / "regimes.csv", regimes)
            drawings["regimes"] = plot_regimes(regimes)
        for name, figure in drawings.items():
            write_figure(folder / f"{name}.{suffix}", figure)

    def _record(self) -> RangeRecord:
        from hingeline.reports.drawing.truss_regimes import RangeRecord

        elastic, plastic = (design and design.objective for design in (self.elastic, self.plastic))
        per_factor = plastic if plastic and is_proportional(self.case) else None
        unit = kind_of(self.case).unit(self.case, "objective")
        return RangeRecord(self.case, self.lower, self.upper, elastic or None, per_factor, unit)

    def __repr__(self) -> str:
        return f"<FactorRange lower={self.lower} upper={self.upper}>"


def factor_range(
    case: Case | str | Path,
    *,
    starts: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    strict: bool = False,
) -> FactorRange:
    """The collapse factors between which service and collapse limits both bind. The case's own is ignored.

    The case is a truss or a steel frame. `time_limit` is for each solve.
    """
    case = as_case(case)
    found = FactorRange(case, warnings=case.warnings)
    optimum = partial(solve, starts=starts, seed=seed, time_limit=time_limit)
    designer = Designer(case, _collapse_only(case), optimum, kind_of(case).check)
    is_truss = case.kind == "truss"
    if is_truss and not (limits_of(case).service or limits_of(case).frequency):
        message = (
            "a range needs a service limit. Give tension_limit and compression_limit, or displacement_limit."
        )
        raise CaseError(case.fault(message))
    heed(found.warnings, strict)
    try:
        lower, found.elastic = lower_end(designer) if is_truss else stepped_lower_end(designer)
        found.lower, found.methods["lower"] = lower.factor, lower.method
        found.notes += filter(None, [lower.note])
        if is_truss:
            upper, found.plastic = upper_end(designer, lower.factor)
        else:
            upper = stepped_upper_end(designer, lower.factor)
        found.upper, found.methods["upper"] = upper.factor, upper.method
        found.notes += filter(None, [upper.note])
    except NoDesign as failure:
        found.notes.append(str(failure))
        return found
    if upper.factor <= lower.factor * (1 + 10 * PRECISION):
        found.upper = found.lower
        found.notes.append("The ends coincide: no span of factors makes both kinds of limit bind.")
    return found


def regime_curve(
    case: Case | str | Path,
    collapse_factors: Iterable[float],
    *,
    starts: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
) -> pd.DataFrame:
    """The optimum at each collapse factor: its status, weight and regime, `dual[block]` and `area[group]`."""
    case, rows = _fit_for_study(case), []
    for factor in collapse_factors:
        result = solve(
            case.with_parameters(collapse_factor=factor), starts=starts, seed=seed, time_limit=time_limit
        )
        row = {"collapse_factor": factor, "status": result.status, "weight": None, "regime": None}
        if result.success:
            row |= {"weight": result.objective, "regime": result.regime}
            row |= {f"dual[{block}]": dual for block, dual in (result.details.get("duals") or {}).items()}
            row |= {f"area[{group}]": area for group, area in result.sizes.items()}
        rows.append(row)
    if not rows:
        raise CaseError("there is no collapse factor to solve for. Give at least one.")
    return pd.DataFrame(rows).astype({"weight": float})


def regime_map(
    case: Case | str | Path,
    collapse_factors: Iterable[float] | None = None,
    displacement_limits: Iterable[float] | None = None,
    *,
    points: int = 11,
    starts: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """`regime_curve` at each displacement limit. An axis left out gets `points` values that span the regimes.

    Each limit replaces the case's tightest, and its others keep their proportion to that. In a case that has
    none, it applies to every free displacement.
    """
    if (case := _fit_for_study(case)).kind != "truss":
        raise CaseError("a regime map is for a truss. Sweep collapse_factor and drift_limit instead.")
    if displacement_limits is None:
        displacement_limits = np.linspace(
            *displacement_span(case, partial(solve, starts=starts, seed=seed)), points
        ).tolist()
    cases = {limit: with_tightest(case, limit) for limit in displacement_limits}
    if not cases:
        raise CaseError("there is no displacement limit to solve for. Give at least one.")
    if collapse_factors is None:
        loose, tight = (factor_range(cases[pick(cases)], starts=starts, seed=seed) for pick in (max, min))
        ends = [end for found in (loose, tight) for end in (found.lower, found.upper) if end is not None]
        collapse_factors = np.linspace(
            0.8 * min(ends, default=1.0), 1.1 * max(ends, default=3.0), points
        ).tolist()
    factors = list(collapse_factors)
    curves = {limit: regime_curve(one, factors, starts=starts, seed=seed) for limit, one in cases.items()}
    table = pd.concat(curves, names=["displacement_limit", None]).reset_index(level=0).reset_index(drop=True)
    table.attrs["length"] = case.units.get("length", "")
    return table


def plot_sizes(curve: pd.DataFrame, found: FactorRange) -> Figure:
    """The paper's figure 2: the weight and the areas of a `regime_curve`, with the range marked."""
    from hingeline.reports.drawing.truss_regimes import draw_sizes

    return draw_sizes(curve, found._record())


def plot_duals(curve: pd.DataFrame, found: FactorRange) -> Figure:
    """The paper's figure 3: the duals of a `regime_curve`, which vanish at the ends of the range."""
    from hingeline.reports.drawing.truss_regimes import draw_duals

    return draw_duals(curve, found._record())


def plot_regimes(regimes: pd.DataFrame) -> Figure:
    """The paper's figure 4, from a `regime_map`."""
    from hingeline.reports.drawing.truss_regimes import draw_regimes

    return draw_regimes(regimes)


def _collapse_only(case: Case) -> Case:
    """A kind has a range if it can say what its case is without service limits."""
    if (without_service := getattr(kind_of(case), "collapse_only", None)) is None:
        raise CaseError(
            f"a range of collapse factors is for a truss or a steel frame, and this case is a {case.kind}. "
            "Try three-bar."
        )
    return without_service(case)


def _fit_for_study(source: Case | str | Path) -> Case:
    _collapse_only(case := as_case(source))
    return case
