"""The kind `truss`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design
from hingeline.analysis.truss.checking import assess
from hingeline.data import Case, CaseError
from hingeline.data.structures.truss import limits_of, materials_of, truss_of
from hingeline.runners.kinds.base import Kind
from hingeline.search.solution import LOCAL_SOLVERS, Solution
from hingeline.solvers import is_installed

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.reports.scene import Scene
    from hingeline.runners.result import Check
    from hingeline.search.job import Job

LINEAR_SOLVERS = ("highs", "scip")
MOST_STRESSES = {"sumt": 200, "scip": 60}
"""Past this many members times load cases, a solver is too slow to try unless it is asked for."""


class TrussKind(Kind):
    variable = "area"
    formulations = {  # noqa: RUF012
        "simultaneous": "areas, stresses and displacements together: an LP, NLP or MILP",
        "forces": "reciprocal areas, forces and displacements, with equilibrium linear in the forces",
        "displacements": "areas and displacements, tied by the stiffness equations; no stress variables",
        "statical": "equilibrium without compatibility: a lower bound, exact for a determinate truss",
    }
    units = {  # noqa: RUF012
        **dict.fromkeys(("design", "area"), "length²"),
        **dict.fromkeys(("length", "ux", "uy", "uz"), "length"),
        **dict.fromkeys(("stress", "min_stress", "max_stress"), "force/length²"),
        "force": "force",
        "volume": "length³",
    }

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        limits = limits_of(case)
        bound = {"statical": LINEAR_SOLVERS} if {"S", "U"} & set(limits.blocks) else {}
        if not limits.service:
            return {"simultaneous": LINEAR_SOLVERS, **bound}
        if case.rows("catalogue"):
            return {"simultaneous": LINEAR_SOLVERS, "forces": ("scip",), "displacements": ("scip",), **bound}
        truss = truss_of(case)
        stresses = len(truss.members) * len(truss.governing)
        quick = (name for name in (*LOCAL_SOLVERS, "scip") if stresses <= MOST_STRESSES.get(name, stresses))
        elastic = ("simultaneous", "forces", "displacements")
        return {**dict.fromkeys(elastic, tuple(filter(is_installed, quick))), **bound}

    def optimise(self, job: Job) -> Solution:
        from hingeline.search.truss.routes import design_truss

        return design_truss(job)

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        from hingeline.search.truss.regime import design_in

        return design_in(case, model)

    def sections(self, case: Case, name: str) -> Mapping[str, float]:
        return {row.section: row.area for row in case.rows("catalogue")}

    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        return assess(case, design)

    def unit(self, case: Case, name: str) -> str:
        """The density may be a weight, a mass or a price, so the objective has a unit only as a volume."""
        if name in ("frequency", "frequencies"):
            return "Hz" if case.units else ""
        if name in ("objective", "weight"):
            return super().unit(case, objective_measure(case))
        return super().unit(case, name)

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        from hingeline.reports.drawing import truss, truss_modes

        figures = {"design": lambda: truss.draw_design(checked)}
        if "forces" in checked.tables:
            figures["forces"] = lambda: truss.draw_forces(checked)
        if "modes" in checked.tables:
            figures["modes"] = lambda: truss_modes.draw_modes(checked)
        return figures

    def scene(self, checked: Check) -> Scene | None:
        from hingeline.reports.drawing.truss import scene

        return scene(checked)

    def complete(self, job: Job) -> ConcreteModel:
        if job.formulation != "statical" and max(limits_of(job.case).frequency, default=1) > 1:
            message = (
                "no fixed model states a limit on a mode above the first: its rows change with the design. "
                "Limit mode 1 alone, or solve the case here."
            )
            raise CaseError(job.case.fault(message, "frequency_limits"))
        return super().complete(job)

    def collapse_only(self, case: Case) -> Case:
        from hingeline.search.truss.ends import collapse_only

        return collapse_only(case)


def objective_measure(case: Case) -> str:
    """The quantity whose unit the objective has, where the densities tell; else nothing."""
    materials = materials_of(case)
    if (materials.density == materials.unit_weight).all():
        return "force"
    return "volume" if (materials.density == 1).all() else ""


KIND = TrussKind()
