"""Properties that no structural material has in the case's units, though it may in others."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import CaseError, Fault
from hingeline.data.schemas import credible
from hingeline.data.units import unit_size

if TYPE_CHECKING:
    from hingeline.data.case import Case

_STRESS = "force/length²"
_STRENGTHS = ("tension_limit", "compression_limit", "yield_stress", "allowable_stress", "allowable_shear")
_RANGES = {
    ("modulus", _STRESS): (500, 1_200_000, "MPa"),
    **{(name, _STRESS): (0.5, 7_000, "MPa") for name in _STRENGTHS},
    ("unit_weight", "force/length³"): (0.5, 250, "kN/m³"),
    ("mass_density", ""): (50, 25_000, "kg/m³"),
}
"""By name and the start of the field's unit. They span plastics, balsa, carbon fibre and tungsten."""


def incredible_materials(case: Case) -> Iterator[Fault]:
    """Only where the case's units are real ones."""
    try:
        newton, metre = unit_size(case, "N", "m")
    except CaseError:
        return
    places = {None: case.schema.parameters} | {table.name: table.columns for table in case.schema.tables}
    for table, fields in places.items():
        units = {field.name: field.unit for field in fields if field.type == "number"}
        ranges = {n: r for (n, unit), r in _RANGES.items() if n in units and units[n].startswith(unit)}
        if ranges and table:
            yield from credible.slips(case, ranges, {}, table)
        elif ranges:
            slips = credible.slips(case, ranges, case.parameters)
            yield from slips or (_mass_for_weight(case, newton, metre) if "modulus" in ranges else ())


def _mass_for_weight(case: Case, newton: float, metre: float) -> Iterator[Fault]:
    """7,850 N/m³ is credible for timber, but nothing so light is as stiff as steel."""
    modulus, weight = (case.parameters.get(name) or 0.0 for name in ("modulus", "unit_weight"))
    if modulus >= 60e9 * newton / metre**2 and 0 < weight < 9e3 * newton / metre**3:
        yield case.fault(
            f"parameter unit_weight: {weight:g} is not credible for so stiff a material. "
            "If it is a mass per volume, multiply it by the acceleration of gravity."
        )
