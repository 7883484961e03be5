"""What a kind provides, so that `solve`, `check`, `compare` and `sweep` work for it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design, ratio, require_names
from hingeline.data import Case, CaseError
from hingeline.data.registry import lookup
from hingeline.data.schema import Schema
from hingeline.data.units import unit_text
from hingeline.models import build
from hingeline.reports.scene import Scene
from hingeline.search.job import Job
from hingeline.search.plain import solve_plainly
from hingeline.search.solution import LOCAL_SOLVERS, NO_SOLVER, Solution
from hingeline.solvers import fitting_solvers

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pyomo.core import ConcreteModel

    from hingeline.runners.result import Check

__all__ = [
    "LOCAL_SOLVERS",
    "NO_SOLVER",
    "Assessment",
    "Design",
    "Job",
    "Kind",
    "Solution",
    "ratio",
    "require_names",
]


class Kind(ABC):
    """A kind of one's own needs `schema`, `models`, `variable` and `check`. The rest has defaults."""

    schema: Schema
    models: Mapping[str, Callable[[Case], ConcreteModel]]
    """Each formulation's builder, the default first."""
    variable: str = "size"
    """The indexed variable that holds the design in every formulation, such as `area`."""
    formulations: Mapping[str, str] = MappingProxyType({})
    """Every formulation, with a few words on it. By default, the first lines of the builders' docstrings."""
    units: Mapping[str, str] = MappingProxyType({})
    """The units of `objective`, `design`, quantities and table columns, as `force·length` or `length²`."""
    check_options: tuple[str, ...] = ()
    """The keyword options that `check` takes."""

    def __init_subclass__(cls) -> None:
        if "models" in vars(cls) and "formulations" not in vars(cls):
            cls.formulations = {k: (v.__doc__ or "").strip().split("\n")[0] for k, v in cls.models.items()}

    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        """Each formulation that fits the case, with the solvers that fit it. Defaults come first."""
        return {name: tuple(fitting_solvers(build(case, name))) for name in self.formulations}

    def optimise(self, job: Job) -> Solution:
        """Find a design. Bad input, such as an unstable structure, raises `CaseError`.

        By default, and for a user's formulation of any kind, the model goes to the solver as it stands.
        """
        variables = self.variables(job.case, job.model)
        outcome = solve_plainly(job, variables.values())
        return Solution(outcome, self.design_of(job.case, job.model) if outcome.has_point else None)

    def variables(self, case: Case, model: ConcreteModel) -> dict[str, Any]:
        """The model's design variables, by the names that `check` takes."""
        return {str(name): size for name, size in required(model, self.variable).items()}

    def design_of(self, case: Case, model: ConcreteModel) -> Design:
        """The design that a solved model holds."""
        return {
            name: max(size(exception=False) or 0.0, 0.0) for name, size in self.variables(case, model).items()
        }

    def sections(self, case: Case, name: str) -> Mapping[str, float]:
        """The catalogue sections that `check` takes for the size `name`, each with its size."""
        return {}

    @abstractmethod
    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        """Analyse any design, with no model. Unknown or missing names raise `CaseError`."""

    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        """The drawings of a checked design by file name, the main one first."""
        return {}

    def scene(self, checked: Check) -> Scene | None:
        """A design in space, for the reader of its page to turn."""
        return None

    def unit(self, case: Case, name: str) -> str:
        """The unit of the objective, a quantity or a table's column, in the case's words, if it has any."""
        return unit_text(self.units.get(name, ""), case.units) or ""

    def size_unit(self, case: Case, name: str) -> str:
        """The unit of one of the design's sizes."""
        return self.unit(case, name if name in self.units else "design")

    def complete(self, job: Job) -> ConcreteModel:
        """The model to export: one whose optimum is the problem's, generated constraints included."""
        if getattr(job.model, "generators", ()):
            job.run()
        return job.model

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        """Make a model built for `old` into the one `new` would build, if only its numbers differ."""
        return False

    def limit_name(self, constraint: str) -> str:
        """A binding constraint's name in a sweep, without any part that moves from point to point."""
        return constraint

    def regime_of(self, case: Case, names: list[str]) -> list[str]:
        """The binding limits of a sweep's point, in a form that is the same for mirror images."""
        return names


def required(model: ConcreteModel, name: str) -> Any:
    """A component that holds the design, which every formulation of the kind must have."""
    if (found := model.component(name)) is None:
        raise CaseError(
            f"formulation {model.formulation} has no variable '{name}', which holds the design in kind "
            f"{model.built_for.kind}. Add it to the model, or start from build(case)."
        )
    return found


def kind_of(case: Case) -> Kind:
    return lookup(case.kind, "runner")
