"""What a kind provides, so that `solve`, `check`, `compare` and `sweep` work for it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.analysis.assessment import Assessment, Design, ratio, require_names
from hingeline.data import Case
from hingeline.data.registry import lookup
from hingeline.search.job import Job
from hingeline.search.solution import LOCAL_SOLVERS, NO_SOLVER, Solution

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
    formulations: Mapping[str, str]
    """Every formulation, with a few words on it."""
    check_options: tuple[str, ...] = ()
    """The keyword options that `check` takes."""

    @abstractmethod
    def methods(self, case: Case) -> dict[str, tuple[str, ...]]:
        """Each formulation that fits the case, with the solvers that fit it. Defaults come first."""

    @abstractmethod
    def optimise(self, job: Job) -> Solution:
        """Find a design. Bad input, such as an unstable structure, raises `CaseError`."""

    @abstractmethod
    def check(self, case: Case, design: Design, **options: Any) -> Assessment:
        """Analyse any design, with no model. Unknown or missing names raise `CaseError`."""

    @abstractmethod
    def figures(self, checked: Check) -> dict[str, Callable[[], Figure]]:
        """The drawings of a checked design by file name, the main one first."""

    def complete(self, job: Job) -> ConcreteModel:
        """The model to export: one whose optimum is the problem's, generated constraints included."""
        return job.model

    def update(self, model: ConcreteModel, old: Case, new: Case) -> bool:
        """Make a model built for `old` into the one `new` would build, if only its numbers differ."""
        return False

    def limit_name(self, constraint: str) -> str:
        """A binding constraint's name in a sweep, without any part that moves from point to point."""
        return constraint


def kind_of(case: Case) -> Kind:
    return lookup(case.kind, "runner")
