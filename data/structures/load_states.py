"""What a design must carry: the combinations if the case has them, or else each load case alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from hingeline.data.schema import SELF_WEIGHT

if TYPE_CHECKING:
    import numpy as np

    from hingeline.data.case import Case


class LoadState(NamedTuple):
    """Loads that act together."""

    name: str
    factors: dict[str, float]
    """By load case of the load tables. None is zero."""
    self_weight: float = 0.0
    """The factor on the structure's own weight; zero if the case has no `unit_weight`."""
    strength: bool = True
    service: bool = True
    """Whether displacement and drift limits apply. `strength` stands for all the other limits."""
    is_combination: bool = False

    @property
    def label(self) -> str:
        """For messages and drawings: `combination ULS`, or `load case wind`."""
        return f"{'combination' if self.is_combination else 'load case'} {self.name}"


def load_case_names(case: Case) -> tuple[str, ...]:
    """The load cases of the load tables, in the order of first mention."""
    return case.derived(_load_case_names)


def has_self_weight(case: Case) -> bool:
    return bool(case.parameters.get("unit_weight"))


def load_states(case: Case) -> tuple[LoadState, ...]:
    """Without combinations, the structure's weight joins every load case, or is the only one."""
    names, weighs = load_case_names(case), has_self_weight(case)
    if not case.rows_if_any("combinations"):
        alone = (LoadState(SELF_WEIGHT, {}, 1.0),) if weighs else ()
        return tuple(LoadState(name, {name: 1.0}, float(weighs)) for name in names) or alone
    return tuple(
        LoadState(
            row.combination,
            {name: factor for name in names if (factor := getattr(row, name))},
            getattr(row, SELF_WEIGHT) if weighs else 0.0,
            strength=row.limit != "service",
            service=row.limit != "strength",
            is_combination=True,
        )
        for row in case.rows("combinations")
    )


def strength_states(case: Case) -> tuple[LoadState, ...]:
    return tuple(state for state in load_states(case) if state.strength)


def service_states(case: Case) -> tuple[LoadState, ...]:
    return tuple(state for state in load_states(case) if state.service)


def factor_matrix(states: Sequence[LoadState], load_cases: Sequence[str]) -> np.ndarray:
    """By state and load case. Times an elastic response by load case, it gives the response by state."""
    import numpy as np

    factors = [[state.factors.get(name, 0.0) for name in load_cases] for state in states]
    return np.array(factors, float).reshape(len(states), len(load_cases))


def _load_case_names(case: Case) -> tuple[str, ...]:
    return tuple(dict.fromkeys(row.case for table in case.schema.load_tables for row in case.rows(table)))
