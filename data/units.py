"""Conversion at the boundary, for kinds whose formulas or default constants have dimensions."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

from hingeline.data.cells import is_empty, keyword, printable
from hingeline.data.faults import CaseError, Fault, nearest, suggest

if TYPE_CHECKING:
    from hingeline.data.case import Case

_KGF, _LBF = 9.80665, 4.4482216152605
COMMON = {
    "force": {
        "N": 1.0,
        "kN": 1e3,
        "MN": 1e6,
        "kgf": _KGF,
        "tf": 1e3 * _KGF,
        "lbf": _LBF,
        "kip": 1e3 * _LBF,
        "kg": _KGF,
        "tonne": 1e3 * _KGF,
        "lb": _LBF,
        "lbs": _LBF,
        "kips": 1e3 * _LBF,
    },
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048},
}
"""In newtons and metres, exact by definition. Pint, which is slow to start, is asked only about others."""

_BASE = {"force": "newton", "length": "metre"}
_TONS = {"t", "ton", "tons", "tonf", "ton_force", "force_ton", "ton-force"}


def type_units(
    given: Mapping[str, Any], needed: bool, file: str | None, faults: list[Fault]
) -> dict[str, str]:
    """The names of the units. Unless they are `needed` for conversion, any label will do."""
    units, misspelt = {}, set()
    for key, value in given.items():
        dimension = keyword(key)
        if dimension not in COMMON:
            faults.append(Fault(f"units: unknown key '{key}'. {suggest(key, COMMON)}", file))
            misspelt.add(nearest(key, COMMON))
        elif not is_empty(value):
            units[dimension] = _spelling(dimension, str(value))
    if needed:
        try:
            _sizes(units, set(COMMON) - misspelt, file)
        except CaseError as error:
            faults += error.faults
    return units


def unit_size(case: Case, force: str, length: str) -> tuple[float, float]:
    """These force and length units in the case's own: in kN and m, ("kgf", "cm") is (0.0098, 0.01)."""
    own = _sizes(case.units, set(COMMON), case.fault("").file)
    return _size("force", force) / own["force"], _size("length", length) / own["length"]


def sizes_of(units: Mapping[str, str]) -> tuple[float, float]:
    """The units of force and length, in newtons and metres."""
    sizes = _sizes(units, set(COMMON), None)
    return sizes["force"], sizes["length"]


def unit_text(pattern: str, units: Mapping[str, str]) -> str | None:
    """A field's unit in a case's words: `force/length²` may be `kN/m²`. None if the case does not say."""
    if not set(re.findall("[a-z]{2,}", pattern)) <= {*units}:
        return None
    return re.sub("force|length", lambda word: units[word[0]], pattern)


def _spelling(dimension: str, typed: str) -> str:
    name = unicodedata.normalize("NFKC", printable(typed)).strip()
    if name == "mN":  # the one whose letter case matters
        return name
    return {known.casefold(): known for known in COMMON[dimension]}.get(name.casefold(), name)


def _sizes(units: Mapping[str, str], needed: set[str], file: str | None) -> dict[str, float]:
    sizes, faults = {}, []
    if missing := sorted(needed - set(units)):
        faults.append(Fault(f"this case needs units. Give {' and '.join(missing)} under [units].", file))
    for dimension, name in units.items():
        try:
            sizes[dimension] = _size(dimension, name)
        except ValueError as error:
            faults.append(Fault(f"units: {error}", file))
    if faults:
        raise CaseError(faults)
    return sizes


@cache
def _size(dimension: str, name: str) -> float:
    if name in COMMON[dimension]:
        return COMMON[dimension][name]
    if dimension == "force" and name.casefold() in _TONS:
        raise ValueError(
            f"'{name}' is ambiguous: a ton may be metric, short or long. "
            "Write tf for 1,000 kgf, short_ton_force for 2,000 lbf or long_ton_force for 2,240 lbf."
        )
    if re.fullmatch(r"[^\W\d]{1,40}", name):
        import pint

        try:
            return float(_registry().Quantity(1.0, name).to(_BASE[dimension]).magnitude)
        except (pint.PintError, ValueError):
            pass
    raise ValueError(f"'{name}' is not a unit of {dimension}. {suggest(name, COMMON[dimension])}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
