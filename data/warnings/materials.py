"""Properties that no structural material has in the case's units, though it may in others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import CaseError, Fault
from hingeline.data.schema import Field
from hingeline.data.schemas import credible
from hingeline.data.units import sizes_of, unit_size

if TYPE_CHECKING:
    from hingeline.data.case import Case

_STRESS = "force/length²"
_STRENGTHS = ("tension_limit", "compression_limit", "yield_stress", "allowable_stress", "allowable_shear")
_RANGES: dict[str, tuple[str, tuple[float, float, str]]] = {
    "modulus": (_STRESS, (500, 1_200_000, "MPa")),
    **dict.fromkeys(_STRENGTHS, (_STRESS, (0.5, 7_000, "MPa"))),
    "unit_weight": ("force/length³", (0.5, 250, "kN/m³")),
    "mass_density": ("", (50, 25_000, "kg/m³")),
}
"""By name: how such a field's unit begins, and a range that spans plastics, carbon fibre and tungsten."""


def in_parameters(case: Case) -> Iterator[Fault]:
    given = [
        case.schema.fields[name] for name in _RANGES.keys() & case.parameters.keys() if case.parameters[name]
    ]
    if (ranges := _ranges(given)) and _has_real_units(case):
        slips = credible.slips(case, dict(sorted(ranges.items())), case.parameters)
        yield from slips or (_mass_for_weight(case) if ranges.keys() >= {"modulus", "unit_weight"} else ())


def material_tables(case: Case) -> list[str]:
    return [name for name, columns in case.schema.columns.items() if _RANGES.keys() & columns]


def in_tables(case: Case) -> Iterator[Fault]:
    for table in material_tables(case):
        if case.rows(table) and _has_real_units(case):
            yield from credible.slips(case, _ranges(case.fields(table)), {}, table)


def _ranges(fields: Iterable[Field]) -> credible.Ranges:
    named = (field for field in fields if field.name in _RANGES and field.type == "number")
    return {f.name: _RANGES[f.name][1] for f in named if f.unit.startswith(_RANGES[f.name][0])}


def _has_real_units(case: Case) -> bool:
    try:
        return bool(sizes_of(case.units))
    except CaseError:
        return False


def _mass_for_weight(case: Case) -> Iterator[Fault]:
    """7,850 N/m³ is credible for timber, but nothing so light is as stiff as steel."""
    newton, metre = unit_size(case, "N", "m")
    modulus, weight = case.parameters["modulus"], case.parameters["unit_weight"]
    if modulus >= 60e9 * newton / metre**2 and weight < 9e3 * newton / metre**3:
        yield case.fault(
            f"parameter unit_weight: {weight:g} is not credible for so stiff a material. "
            "If it is a mass per volume, multiply it by the acceleration of gravity."
        )
