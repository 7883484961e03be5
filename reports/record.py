"""A check and a result as plain records: what is drawn, shown and stored."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

import pandas as pd

from hingeline.analysis.assessment import UTILISATION_LIMIT, Design, TableMakers
from hingeline.data import Case
from hingeline.data.schema import FORMAT
from hingeline.reports.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SUCCESSES = ("optimal", "local", "feasible")
ADDED = ("model_objective", "model_bound", "assisted_by", "effort", "pieces")
"""Keys of a result's document that a stored one may lack."""


class Tables(Mapping[str, pd.DataFrame]):
    """DataFrames by name, each made when it is first read."""

    def __init__(self, makers: TableMakers) -> None:
        self._tables: dict[str, Any] = dict(makers)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if callable(self._tables[name]):
            self._tables[name] = self._tables[name]()
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._tables

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __getstate__(self) -> dict[str, Any]:
        return {"_tables": dict(self)}

    def __repr__(self) -> str:
        return f"<Tables {', '.join(self)}>"


@dataclass(repr=False, eq=False)
class CheckRecord:
    """A design's independent analysis. Entries of `details`, such as `collapse_factor`, are attributes."""

    case: Case
    sizes: Design
    objective: float | None
    max_utilisation: float | None
    governing: str
    quantities: dict[str, float]
    details: dict[str, Any]
    tables: Tables
    notes: list[str]
    warnings: list[str] = field(default_factory=list, kw_only=True)
    stored_versions: dict[str, str] | None = field(default=None, kw_only=True)
    """Of one read back from a folder: the versions that made it."""

    @property
    def design(self) -> pd.Series:
        """The sizes. Their sections' names go along in `attrs`, for `check`."""
        design = pd.Series(self.sizes, dtype=float, name="value").rename_axis("name")
        if sections := self.details.get("sections"):
            design.attrs["sections"] = dict(sections)
        return design

    @property
    def verified(self) -> bool:
        return self.max_utilisation is not None and bool(self.max_utilisation <= UTILISATION_LIMIT)

    def __getattr__(self, name: str) -> Any:
        if name in self.__dict__.get("details", ()):
            return self.details[name]
        raise AttributeError(f"'{type(self).__name__}' has no attribute '{name}'")

    def unit(self, name: str) -> str:
        """The unit of `objective`, a quantity or a table's column, in the case's words. Empty if unknown."""
        return ""

    def size_unit(self, name: str) -> str:
        """The same for one of the design's sizes."""
        return ""

    def figures(self) -> dict[str, Callable[[], Figure]]:
        """The drawings by name, the main one first."""
        return {}

    def scene(self) -> Scene | None:
        """A structure in space, for its page."""
        return None

    def to_dict(self) -> dict[str, Any]:
        """The JSON document. A number that is not finite becomes None."""
        return strict(
            {
                "format": FORMAT,
                "kind": self.case.kind,
                "objective": self.objective,
                "design": {name: float(size) for name, size in self.sizes.items()},
                "verified": self.verified,
                "max_utilisation": self.max_utilisation,
                "governing": self.governing,
                "quantities": self.quantities,
                **self.details,
                "notes": self.notes,
                "warnings": self.warnings,
                "units": self.case.units,
                "parameters": self.case.parameters,
                "versions": self.stored_versions or versions(),
            }
        )

    def __repr__(self) -> str:
        verdict = f"verified={self.verified} max_utilisation={self.max_utilisation}"
        return f"<Check objective={self.objective} {verdict}>"


@dataclass(repr=False, eq=False)
class ResultRecord(CheckRecord):
    """A design with its check, and what the optimiser has proven about it."""

    status: str
    message: str
    bound: float | None
    formulation: str
    solver: str
    settings: dict[str, Any]
    """The solver options, time limit, starts and seed that were asked for."""
    iterations: int | None
    model_size: tuple[int, int] | None
    """Variables and constraints."""
    binding: tuple[str, ...]
    """The constraints and bounds that have a shadow price; the table `binding` gives the prices."""
    seconds: dict[str, float]
    timed_out: bool
    model_objective: float | None = field(default=None, kw_only=True)
    """The value of what the solver minimised, which may be the user's own objective."""
    model_bound: float | None = field(default=None, kw_only=True)
    assisted_by: tuple[str, ...] = field(default=(), kw_only=True)
    """The other solvers and methods that took part."""
    effort: dict[str, Any] = field(default_factory=dict, kw_only=True)
    """The named solver's own `seconds` and `iterations` over its `starts`, and how many `reached_best`."""
    pieces: dict[str, Any] = field(default_factory=dict, kw_only=True)
    """The user's rules, objective, formulation and solver: each one's name, arguments and source text."""
    shadow_prices: dict[str, float] = field(default_factory=dict, kw_only=True)
    """The table `binding` as a dict, which costs a sweep far less."""

    @property
    def success(self) -> bool:
        return self.verified and self.status in SUCCESSES

    def to_dict(self) -> dict[str, Any]:
        names = ("bound", "message", "formulation", "solver", "settings", "iterations", "model_size")
        run = {name: getattr(self, name) for name in (*names, "binding", "seconds", "timed_out", *ADDED)}
        return {"status": self.status, **super().to_dict(), **strict(run)}

    def __repr__(self) -> str:
        return f"<Result {self.status} objective={self.objective} verified={self.verified}>"


def strict(value: Any) -> Any:
    """Plain JSON values, with None for infinity and NaN."""
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if hasattr(value, "tolist"):
        return strict(value.tolist())
    if isinstance(value, numbers.Real) and not math.isfinite(value):
        return None
    return value


@cache
def versions() -> dict[str, str]:
    from importlib.metadata import version
    from platform import python_version

    packages = ("hingeline", "pyomo", "highspy", "casadi", "pyscipopt", "numpy", "scipy", "pandas")
    return {"python": python_version(), **{name: version(name) for name in packages}}
