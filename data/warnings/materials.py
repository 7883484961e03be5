"""Properties that no structural material has in the case's units, though it may in others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from hingeline.data.faults import CaseError, Fault
from hingeline.data.schema import Field
from hingeline.data.schemas import credible
from hingeline.data.units import unit_size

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


def incredible_materials(case: Case) -> Iterator[Fault]:
    """Only where the case's units are real ones."""
    ranges, tables = _ranges(case.schema.parameters), _tables(case)
    if not (ranges or tables):
        return
    try:
        newton, metre = unit_size(case, "N", "m")
    except CaseError:
        return
    slips = credible.slips(case, ranges, case.parameters)
    yield from slips or (_mass_for_weight(case, newton, metre) if "modulus" in ranges else ())
    yield from case.remembered(_in_tables, tables)


def _ranges(fields: Iterable[Field]) -> credible.Ranges:
    named = (field for field in fields if field.name in _RANGES and field.type == "number")
    return {f.name: _RANGES[f.name][1] for f in named if f.unit.startswith(_RANGES[f.name][0])}


def _tables(case: Case) -> dict[str, credible.Ranges]:
    return {t.name: found for t in case.schema.tables if case.rows(t.name) and (found := _ranges(t.columns))}


def _in_tables(case: Case) -> Iterator[Fault]:
    for table, ranges in _tables(case).items():
        yield from credible.slips(case, ranges, {}, table)


def _mass_for_weight(case: Case, newton: float, metre: float) -> Iterator[Fault]:
    """7,850 N/m³ is credible for timber, but nothing so light is as stiff as steel."""
    modulus, weight = (case.parameters.get(name) or 0.0 for name in ("modulus", "unit_weight"))
    if modulus >= 60e9 * newton / metre**2 and 0 < weight < 9e3 * newton / metre**3:
        yield case.fault(
            f"parameter unit_weight: {weight:g} is not credible for so stiff a material. "
            "If it is a mass per volume, multiply it by the acceleration of gravity."
        )
