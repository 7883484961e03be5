"""The tables behind the verdict on a truss. Their column `case` names a load case or a combination."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Named, TableMakers
from hingeline.analysis.truss.usage import LIMIT_NAMES, Usage
from hingeline.data.structures.truss import group_weights, materials_of


def tables_of(usage: Usage, areas: np.ndarray, sections: dict[str, Named]) -> TableMakers:
    tables: TableMakers = {
        "groups": lambda: _groups(usage, areas, sections),
        "members": lambda: _members(usage),
    }
    if usage.truss.states:
        tables |= {"forces": lambda: _forces(usage), "displacements": lambda: _displacements(usage)}
    if usage.limits.blocks:
        tables["limits"] = lambda: _limits(usage)
    if materials_of(usage.case).can_yield and usage.truss.strength.any():
        tables["collapse"] = lambda: _collapse(usage)
    if usage.limits.frequency:
        tables |= {"frequencies": lambda: _frequencies(usage), "modes": lambda: _modes(usage)}
    return tables


def _member_utilisation(usage: Usage) -> np.ndarray:
    """By state and member; NaN where no limit on stress or buckling applies."""
    limits = usage.limits
    limited = np.isfinite([limits.tension, limits.compression, limits.inertia_factor]).any(axis=0)
    applies = np.outer(usage.truss.strength, limited | limits.listed_inertia)
    return np.where(applies, np.maximum(usage.of_stress, usage.of_buckling) + 0.0, math.nan)


def _greatest(by_state: np.ndarray) -> np.ndarray:
    return np.fmax.reduce(by_state, axis=0, initial=math.nan) + 0.0


def _groups(usage: Usage, areas: np.ndarray, sections: dict[str, Named]) -> pd.DataFrame:
    truss = usage.truss
    utilisation = np.full(len(areas), math.nan)
    np.fmax.at(utilisation, truss.group_of, _greatest(_member_utilisation(usage)))
    table = pd.DataFrame({"group": truss.groups, "area": areas, "length": truss.group_length})
    if sections:
        nearest = zip(sections.values(), areas, strict=True)
        table.insert(
            1, "section", [a.section if math.isclose(a, b, rel_tol=1e-4) else None for a, b in nearest]
        )
    return table.assign(weight=group_weights(usage.case) * areas, utilisation=utilisation)


def _members(usage: Usage) -> pd.DataFrame:
    truss, used = usage.truss, _member_utilisation(usage)
    table = usage.case.members.assign(
        length=truss.length,
        area=usage.areas,
        min_stress=0.0 - _greatest(-usage.stress),
        max_stress=_greatest(usage.stress),
        utilisation=_greatest(used),
    )
    if truss.is_combined:
        names = pd.Series(truss.load_cases).iloc[np.nan_to_num(used, nan=-1.0).argmax(axis=0)]
        table["combination"] = np.where(table["utilisation"] > 0, names, None)
    return table


def _forces(usage: Usage) -> pd.DataFrame:
    truss, used = usage.truss, _member_utilisation(usage)
    columns = {"force": usage.stress * usage.areas, "stress": usage.stress, "utilisation": used}
    return _long({"case": truss.load_cases, "member": truss.members}, columns)


def _displacements(usage: Usage) -> pd.DataFrame:
    truss = usage.truss
    used = np.full((len(truss.states), *truss.free.shape), math.nan)
    applies = np.outer(truss.service, np.isfinite(usage.limits.displacement))
    used[:, truss.free] = np.where(applies, usage.of_displacement, math.nan)
    columns = _by_axis(usage, usage.displacement) | {"utilisation": np.fmax.reduce(used, axis=2)}
    return _long({"case": truss.load_cases, "node": truss.nodes}, columns)


def _collapse(usage: Usage) -> pd.DataFrame:
    table = pd.DataFrame({"case": usage.truss.load_cases, "collapse_factor": usage.collapse_factors})
    return table[usage.truss.strength].reset_index(drop=True)


def _frequencies(usage: Usage) -> pd.DataFrame:
    frequency = usage.modes.frequency
    table = pd.DataFrame({"mode": range(1, len(frequency) + 1), "frequency": frequency})
    table["min"] = table["mode"].map(usage.limits.frequency)
    return table.assign(utilisation=table["min"] / table["frequency"])


def _modes(usage: Usage) -> pd.DataFrame:
    """Each shape is scaled so that its greatest free displacement is +1."""
    shape = usage.modes.shape
    greatest = np.take_along_axis(shape, abs(shape).argmax(axis=1)[:, None], axis=1)
    columns = _by_axis(usage, shape / np.where(greatest, greatest, 1.0))
    return _long({"mode": list(range(1, len(shape) + 1)), "node": usage.truss.nodes}, columns)


def _by_axis(usage: Usage, displacements: np.ndarray) -> dict[str, np.ndarray]:
    moved = usage.truss.at_nodes(displacements)
    return {f"u{axis}": moved[:, :, number] for number, axis in enumerate(usage.truss.axes)}


def _long(keys: dict[str, list], columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """A row for each pair of the two keys, by which the columns' arrays are laid out."""
    (outer, firsts), (inner, seconds) = keys.items()
    names = {outer: [name for name in firsts for _ in seconds], inner: seconds * len(firsts)}
    return pd.DataFrame(names | {name: values.ravel() + 0.0 for name, values in columns.items()})


def _limits(usage: Usage) -> pd.DataFrame:
    rows = [(block, LIMIT_NAMES[block], *usage.worst(block)) for block in usage.limits.blocks]
    return pd.DataFrame(rows, columns=["block", "limit", "utilisation", "where"])
