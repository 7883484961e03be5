"""A family's cheapest concrete sections and their moment-cost laws, for an `rc-section` or a `frame` case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.rc_section import interaction
from hingeline.analysis.rc_section.checking import section_of
from hingeline.data import Case, CaseError
from hingeline.data.formats.reading import as_case
from hingeline.data.formats.writing import atomic, write_table
from hingeline.data.rc_section import equations
from hingeline.data.rc_section.catalogue import CATALOGUE_COLUMNS, section_table
from hingeline.data.rc_section.laws import Law, fit_laws, sample
from hingeline.data.schemas.rc_family import family_of
from hingeline.runners.papers.fujii_laws import printed_laws

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Frontier", "Law"]

LAW_COLUMNS = ["law", "source", "coefficient", "exponent", "base_cost", "rms_error", "max_error"]


class Frontier:
    """The sections of a case's family that no other beats in both capacity and cost, in the case's units."""

    def __init__(self, case: Case | str | Path) -> None:
        self.case = as_case(case)
        if self.case.parameters.get("section_family") is None:
            raise CaseError(
                f"this {self.case.kind} case names no section family. "
                "Use an rc-section case, or a frame with section_family set to singly, doubly or tee."
            )
        self._family = family_of(self.case)

    @property
    def sections(self) -> pd.DataFrame:
        """Capacity, cost per length, depth and steel of each, weakest first."""
        return section_table(self._family)

    @property
    def catalogue(self) -> pd.DataFrame:
        """The `catalogue` table for a frame in the same units."""
        return self.sections[CATALOGUE_COLUMNS]

    def fit(self, moments: Sequence[float] | None = None) -> dict[str, Law]:
        """The `power` law and the `line` through the cheapest sections for these moments, or for all."""
        return fit_laws(self._family, moments)

    def printed(self) -> dict[str, Law]:
        """The laws that Fujii prints, if the case keeps to his prices and limits."""
        return printed_laws(self.case)

    @property
    def laws(self) -> pd.DataFrame:
        """The fitted and printed laws, each with its relative errors in the cheapest sections' costs."""
        rows = [
            (name, source, law.coefficient, law.exponent, law.base_cost, *law.errors(*sample(self._family)))
            for source, laws in (("fitted", self.fit()), ("printed", self.printed()))
            for name, law in laws.items()
        ]
        return pd.DataFrame(rows, columns=LAW_COLUMNS)

    def evaluate(
        self, depth: Any, steel_ratio: Any, cover: Any, compression_cover: Any = 0.0
    ) -> dict[str, Any]:
        """A section, or arrays of them, by the paper's equations, where compression steel always yields."""
        family = self._family
        web_steel = steel_ratio * family.width * depth
        balanced = web_steel + equations.flange_steel(family)
        steel = balanced / (1 - family.compression_ratio)
        top = steel - balanced
        force = top * family.steel_strength
        return {
            "steel_area": steel,
            "compression_steel_area": top,
            "capacity": equations.ultimate_moment(family, depth, steel, web_steel, force, compression_cover),
            "cost": equations.unit_cost(family, depth + cover, steel + top),
        }

    def diagram(self, sizes: Mapping[str, float]) -> pd.DataFrame:
        """The interaction diagram, `compression` and `moment`, of a design of kind `rc-section`."""
        return pd.DataFrame(interaction.diagram(section_of(self.case, dict(sizes)))._asdict())

    def plot(self) -> Figure:
        """Cost against moment, with the fitted laws and the printed ones."""
        from hingeline.reports.drawing.rc_section import draw_costs

        return draw_costs(self.case, printed=self.printed())

    def save(self, folder: str | Path) -> None:
        """Write catalogue.csv, sections.csv, laws.csv and cost.png."""
        from hingeline.reports.drawing.style import save_figure

        for name, table in {
            "catalogue": self.catalogue,
            "sections": self.sections,
            "laws": self.laws,
        }.items():
            write_table(Path(folder) / f"{name}.csv", table)
        with atomic(Path(folder) / "cost.png") as temporary:
            save_figure(self.plot(), temporary)
