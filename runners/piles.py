"""Studies of a frame on piles: its best sections, what designing the two together gains, and pictures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.data import Case, CaseError
from hingeline.data.cells import parse
from hingeline.data.faults import suggest
from hingeline.data.formats.reading import as_case
from hingeline.data.schema import Field
from hingeline.data.structures.pile_frame import pile_frame
from hingeline.models.pile_frame.suboptimisation import build_suboptimisation, chosen_plates, duty_for
from hingeline.runners.solving import solve
from hingeline.search.pile_frame.duties import curve_point
from hingeline.solvers import get_solver

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.runners.result import Check

__all__ = ["best_sections", "compare_fixed_bases", "plot_best_sections", "plot_moments", "plot_soil_sweep"]


def best_sections(
    case: Case | str | Path,
    group: str,
    moments: Iterable[float],
    compressions: Iterable[float] = (0.0,),
    solver: str = "ipopt",
) -> pd.DataFrame:
    """The group's section of least area for each axial compression and each moment: the I-RBM curves.

    A box buckles over the length of its group's longest member.
    """
    frame = pile_frame(_pile_case(case))
    if group not in frame.groups:
        raise CaseError(f"unknown group '{group}'. {suggest(group, frame.groups)}")
    length = max((member.length for member in frame.members.values() if member.group == group), default=0.0)
    pairs = product(_magnitudes("compressions", compressions), _magnitudes("moments", moments))
    duties = [duty_for(frame.groups[group], axial, moment, length, frame.rules) for axial, moment in pairs]
    model = build_suboptimisation(duties, frame.rules)
    outcome = get_solver(solver).solve(model)
    if outcome.status not in ("local", "optimal"):
        raise CaseError(f"no sections of '{group}' were found for these forces. {outcome.message}")
    found = zip(duties, chosen_plates(model, duties), strict=True)
    return pd.DataFrame([curve_point(duty, plates, frame.rules) for duty, plates in found])


def compare_fixed_bases(case: Case | str | Path, **settings: Any) -> pd.DataFrame:
    """The joint optimum, the frame designed on fixed bases with piles for it, and that design strengthened.

    Each row is checked as a whole, on its piles. `settings` are those of `solve`.
    """
    result = solve(_pile_case(case).with_parameters(compare_fixed_bases=True), **settings)
    if "fixed_bases" not in result.tables:
        raise CaseError(f"there is no joint design to compare with. {result.message}")
    table = result.tables["fixed_bases"]
    table.attrs["notes"] = result.notes
    return table


def plot_best_sections(case: Case | str | Path, table: pd.DataFrame) -> Figure:
    """Draw the table of `best_sections`."""
    from hingeline.reports.drawing.pile_charts import draw_best_sections

    _require_columns(table, "best_sections", "axial_force", "inertia", "resisting_moment")
    return draw_best_sections(table, _pile_case(case))


def plot_moments(designs: Mapping[str, Check], load_case: str | None = None) -> Figure:
    """The moments of several solved or checked designs in one drawing, in one load case or combination."""
    from hingeline.reports.drawing.pile_frame import draw_moments_together

    if not designs:
        raise CaseError("there is no design to draw. Give at least one.")
    for name, checked in designs.items():
        known = pile_frame(_pile_case(checked.case)).states
        load_case = load_case or next(iter(known))
        if not checked.sizes:
            raise CaseError(f"'{name}' has no design to draw. See its message.")
        if load_case not in known:
            raise CaseError(f"'{name}' has no load case '{load_case}'. {suggest(load_case, known)}")
    return draw_moments_together(designs, str(load_case))


def plot_soil_sweep(case: Case | str | Path, table: pd.DataFrame) -> Figure:
    """The cost and the peak moments, from a `sweep` of `subgrade_modulus`."""
    from hingeline.reports.drawing.pile_charts import draw_soil_sweep

    _require_columns(table, "a sweep of subgrade_modulus", "subgrade_modulus", "verified", "max_pile_moment")
    return draw_soil_sweep(table, _pile_case(case))


def _require_columns(table: pd.DataFrame, origin: str, *columns: str) -> None:
    if missing := [column for column in columns if column not in table]:
        raise CaseError(f"the table has no column '{missing[0]}'. Give the table of {origin}.")


def _pile_case(source: Case | str | Path) -> Case:
    case = as_case(source)
    if case.kind != "pile-frame":
        raise CaseError(f"this takes a case of kind pile-frame, not {case.kind}.")
    return case


def _magnitudes(name: str, numbers: Iterable[float]) -> list[float]:
    field = Field(name, "a magnitude", required=True, sign="non-negative")
    try:
        found = [parse(field, number) for number in numbers]
    except ValueError as error:
        raise CaseError(f"{name}: {error}") from None
    if not found:
        raise CaseError(f"{name} is empty. Give at least one.")
    return found
