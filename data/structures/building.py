"""An `rc-frame` case as arrays, with every default filled in."""

from __future__ import annotations

from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np

from hingeline.data.schemas.rc_frame import BY_STOREY
from hingeline.data.units import unit_size

if TYPE_CHECKING:
    from hingeline.data.case import Case

PLACES = ("left", "middle", "right")
"""The stretches of a beam that have their own steel."""
CUT_OFF = 0.25
"""The share of the span, from a column's centre line, at which the end bars give way to the middle ones."""
LATEST_CRACK = 0.9
"""With `beam_softening`, a lightly reinforced beam cracks by this share of its yield moment."""
ENDS = ("bottom", "top")
SWAYS = {"right": 1, "left": -1}
"""The directions in which the earthquake pushes, with their signs."""


class Building(SimpleNamespace):
    """Every parameter as an attribute, in the case's units. Arrays run from the ground up, or from the left.

    `height`, `shear_ratio` and the parameters that a storey may override are arrays by storey, and `span` is
    one by bay. `metre` and `kgf_per_cm2` are those units in the case's, for the empirical formulas.
    """

    @property
    def storeys(self) -> int:
        return len(self.height)

    @property
    def bays(self) -> int:
        return len(self.span)


def building_of(case: Case) -> Building:
    kgf, cm = unit_size(case, "kgf", "cm")
    storeys = sorted(case.rows("storeys"), key=lambda row: row.storey)
    ratios = np.array([row.shear_ratio for row in storeys], float)
    defaults = {
        "hoop_strength": case.parameters["steel_strength"],
        "steel_modulus": 2.1e6 * kgf / cm**2,
        "concrete_unit_weight": 2.4e-3 * kgf / cm**3,
        "steel_unit_weight": 7.85e-3 * kgf / cm**3,
        "peak_acceleration": 300 * cm,
        "distribution": "ai" if np.isnan(ratios).any() else "given",
        "min_beam_depth": 0.0,
        "min_column_size": 0.0,
        "max_beam_depth": np.inf,
        "max_column_size": np.inf,
    }
    values: dict[str, Any] = {
        name: defaults.get(name) if given is None else given for name, given in case.parameters.items()
    }
    for field in BY_STOREY:
        cells = [getattr(row, field.name) for row in storeys]
        values[field.name] = np.array([values[field.name] if cell is None else cell for cell in cells], float)
    mass = values["seismic_floor_load"]
    values["seismic_floor_load"] = np.where(np.isnan(mass), values["floor_load"], mass)
    return Building(
        **values,
        height=np.array([row.height for row in storeys]),
        span=np.array([row.span for row in sorted(case.rows("bays"), key=lambda row: row.bay)]),
        shear_ratio=ratios / ratios[0],
        metre=100 * cm,
        kgf_per_cm2=kgf / cm**2,
    )
