"""What every solver is asked, and what it answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    import pandas as pd
    from pyomo.core import ConcreteModel

Status = Literal["optimal", "local", "feasible", "infeasible", "failed"]

PROOF_GAP = 1e-4
"""The relative gap between objective and bound below which a point is `optimal`."""


class SolverError(ValueError):
    """The solver is missing, cannot take the model, or refuses an option. The message says what will do."""


class Rates(Mapping[Any, float]):
    """Duals by constraint or variable. Pyomo's variables cannot be the keys of a dict."""

    def __init__(self, components: Sequence[Any] = (), rates: Any = ()) -> None:
        self._components = components
        self._rates = rates

    @cached_property
    def _by_id(self) -> dict[int, float]:
        return dict(zip(map(id, self._components), map(float, self._rates), strict=True))

    def __getitem__(self, component: Any) -> float:
        return self._by_id[id(component)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._components)

    def __len__(self) -> int:
        return len(self._components)


class Progress(NamedTuple):
    """The best objective and the proven bound, some seconds into a run. Either may be unknown as yet."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass
class Outcome:
    """The end of one solver run, in the model's own units. The point itself is left in the model."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    """Proven bound on the objective of this model."""
    message: str = ""
    iterations: int | None = None
    """Over all the starts."""
    timed_out: bool = False
    duals: Mapping[Any, float] = field(default_factory=Rates)
    """Constraint to the objective's rate of change as its binding side rises. Zeros may be left out."""
    bound_duals: Mapping[Any, float] = field(default_factory=Rates)
    """The same for each variable's binding bound."""
    history: pd.DataFrame | None = None
    """Columns `iteration`, `objective` and `violation`, from the nonlinear solvers."""
    start_objectives: Sequence[float | None] = ()
    """Where each start of a multistart ended; None for one that did not converge."""
    progress: Sequence[Progress] = ()
    """Each change in a global solver's best objective or bound, and where they ended."""

    @property
    def has_point(self) -> bool:
        return self.status in ("optimal", "local", "feasible")


class Solver(ABC):
    """One solver with its options. A model may state its variables' sizes in a `scaling_factor` suffix."""

    takes = "LP, NLP"
    """The classes of model that a solver of the user's takes, among LP, MILP, NLP and MINLP."""

    def __init__(self, name: str, options: Mapping[str, Any] | None = None, log: bool = False) -> None:
        self.name = name
        self.options = dict(options or {})
        self.log = log

    @abstractmethod
    def solve(
        self,
        model: ConcreteModel,
        time_limit: float | None = None,
        starts: Sequence[Mapping[Any, float]] = (),
    ) -> Outcome:
        """Solve from the variables' current values, and load the best feasible point into them.

        A local solver also runs from each of `starts` (variable to value, over the current values).
        """

    def resolve(self, model: ConcreteModel, added: Sequence[Any], time_limit: float | None = None) -> Outcome:
        """Solve again, where the constraints `added` are the only change since this solver's last run."""
        return self.solve(model, time_limit)
