"""The loads of an `rc-frame` case that may be meant, but are more often a slip."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from hingeline.data.faults import Fault

if TYPE_CHECKING:
    from hingeline.data.case import Case

LIGHTEST = 500
"""In kgf/m³: no concrete is lighter, though a study may wish to leave out its weight."""


def loads_are_likely(case: Case) -> Iterator[Fault]:
    from hingeline.data.structures.building import building_of

    b = building_of(case)
    if b.concrete_unit_weight < (least := LIGHTEST * 1e-4 * b.kgf_per_cm2 / b.metre):
        yield case.fault(
            f"concrete_unit_weight is under {least:.3g}, and so lighter than any concrete. "
            "Unless that is meant, give it as a force on a volume, in the case's units."
        )
    rows = sorted(case.rows("storeys"), key=lambda row: row.storey) if b.distribution == "given" else []
    for row in [upper for lower, upper in pairwise(rows) if upper.shear_ratio > lower.shear_ratio][:1]:
        message = (
            "shear_ratio rises with height, so a floor is pushed backwards. "
            "Give the storey's whole shear, not a floor's force or the factor Ai."
        )
        yield case.fault(message, "storeys", row, "shear_ratio")
