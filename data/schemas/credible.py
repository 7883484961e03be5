"""Ranges wide of any real material or structure. A value outside one was almost surely in other units."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from hingeline.data.faults import Fault
from hingeline.data.units import unit_size

if TYPE_CHECKING:
    from hingeline.data.case import Case

Ranges = Mapping[str, tuple[float, float, str]]
"""By name: the least value, the greatest, and their unit."""

STEEL_STRENGTH = (100, 2_000, "MPa")
STEEL_MODULUS = (30_000, 400_000, "MPa")
REINFORCED_CONCRETE: Ranges = {
    "steel_strength": STEEL_STRENGTH,
    "concrete_strength": (5, 250, "MPa"),
    "steel_modulus": STEEL_MODULUS,
}


def slips(case: Case, ranges: Ranges, parameters: Mapping[str, Any], *tables: str) -> list[Fault]:
    """Each among the parameters, and the first in each column, since a slip is usually the whole column's."""
    newton, metre = unit_size(case, "N", "m")
    force, length = case.units["force"], case.units["length"]
    units = {
        "MPa": (1e6 * newton / metre**2, f"{force}/{length}²"),
        "kN/m³": (1e3 * newton / metre**3, f"{force}/{length}³"),
        "kg/m³": (newton / metre**4, f"{force}·s²/{length}⁴"),
        "mm": (metre / 1e3, length),
        "m": (metre, length),
        "m/s²": (metre, f"{length}/s²"),
    }
    found = [case.fault(f"parameter {name}: {doubt}") for name, doubt in _doubts(ranges, units, parameters)]
    for table in tables:
        left = dict(ranges)
        for row in case.rows(table):
            for name, doubt in list(_doubts(left, units, vars(row))):
                del left[name]
                found.append(case.fault(doubt, table, row, name))
    return found


def _doubts(
    ranges: Ranges, units: Mapping[str, tuple[float, str]], values: Mapping[str, Any]
) -> Iterator[tuple[str, str]]:
    for name, (low, high, unit) in ranges.items():
        value, (size, own) = values.get(name), units[unit]
        if value and not low * (1 - 1e-9) <= value / size <= high * (1 + 1e-9):
            meaning = "" if own == unit else f" {value / size:.3g} {unit}, which is"
            remedy = f"Give it in the case's units, between {low * size:.4g} and {high * size:.4g}."
            yield name, f"{value:g} {own} is{meaning} not credible. {remedy}"
