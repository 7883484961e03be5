"""What each bar is made of: its group's cell in the table `groups`, or else the parameter."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hingeline.data.structures.truss.layout import truss_of

if TYPE_CHECKING:
    from hingeline.data.case import Case

COLUMNS = {"min_area": "min", "max_area": "max"}
"""The parameters whose column in `groups` has another name."""


class Materials(NamedTuple):
    """Each by member."""

    modulus: np.ndarray
    density: np.ndarray
    unit_weight: np.ndarray
    """Zero without self-weight."""
    mass_density: np.ndarray
    yield_stress: np.ndarray
    """NaN where none is given."""

    @property
    def can_yield(self) -> bool:
        return not np.isnan(self.yield_stress).any()


def materials_of(case: Case) -> Materials:
    group_of = truss_of(case).group_of
    return Materials(
        by_group(case, "modulus")[group_of],
        by_group(case, "density")[group_of],
        by_group(case, "unit_weight", 0.0)[group_of] * bool(case.parameters["unit_weight"]),
        by_group(case, "mass_density", 0.0)[group_of],
        by_group(case, "yield_stress")[group_of],
    )


def group_weights(case: Case) -> np.ndarray:
    """By group: what a unit of its area adds to the objective."""
    return by_group(case, "density") * truss_of(case).group_length


def by_group(case: Case, parameter: str, absent: float = np.nan) -> np.ndarray:
    cells, general = own_cells(case, parameter), case.parameters[parameter]
    return np.where(np.isnan(cells), absent if general is None else general, cells)


def own_cells(case: Case, parameter: str) -> np.ndarray:
    """By group: the cell that overrides this parameter, or NaN."""
    return case.derived(_numeric_columns)[COLUMNS.get(parameter, parameter)]


def _numeric_columns(case: Case) -> dict[str, np.ndarray]:
    rows, groups = {row.group: row for row in case.rows("groups")}, truss_of(case).groups
    names = [field.name for field in case.fields("groups") if field.type == "number"]
    return {
        name: np.array([getattr(rows.get(group), name, None) for group in groups], float) for name in names
    }
