"""The result tables of a frame on piles."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data.structures.pile_frame import BOX, PIPE, PileFrame, Sizes

STATIONS = np.linspace(0.0, 1.0, 41)
_BY_UNIT = {
    "length": "design depth flange_thickness web_thickness diameter wall_thickness position peak_depth "
    "deflection max_sway x y",
    "length²": "area",
    "length³": "frame_volume pile_volume section_modulus",
    "length⁴": "inertia",
    "1/length": "beta",
    "force": "tension shear thrust head_shear axial_force fx fy",
    "force·length": "moment head_moment peak_moment resisting_moment max_frame_moment max_pile_moment mz",
    "force/length²": "allowable_compression",
}
UNITS = {name: unit for unit, names in _BY_UNIT.items() for name in names.split()}


def of_the_response(frame: PileFrame) -> dict[str, Callable[[Usage], pd.DataFrame]]:
    """The tables that have rows for this frame."""
    makers: dict[str, Callable[[Usage], pd.DataFrame]] = {"displacements": _displacements}
    if frame.members:
        makers |= {"members": _members, "member_forces": _member_forces}
    if frame.piles:
        makers |= {"piles": _piles, "pile_forces": _pile_forces}
    if frame.supports:
        makers["reactions"] = _reactions
    return makers


def sections(usage: Usage, sizes: Sizes) -> pd.DataFrame:
    frame = usage.frame
    rows = [
        {
            "group": name,
            **dict(zip(frame.groups[name].dimensions, sizes[name], strict=True)),
            "area": section.area,
            "inertia": section.inertia,
            "section_modulus": section.section_modulus,
        }
        for name, section in usage.sections.items()
    ]
    return pd.DataFrame(rows, columns=["group", *BOX, *PIPE, "area", "inertia", "section_modulus"])


def limits(utilisations: list[tuple[str, float]]) -> pd.DataFrame:
    return pd.DataFrame(utilisations, columns=["limit", "utilisation"])


def _by_state(usage: Usage, key: str, names: Iterable[str], **columns: Any) -> pd.DataFrame:
    """Columns broadcast to [load state, name], or all to [load state, name, point]."""
    further = (1,) * (max(np.ndim(column) for column in columns.values()) - 2)
    labels = {
        "case": np.array(list(usage.frame.states), object).reshape(-1, 1, *further),
        key: np.array(list(names), object).reshape(-1, *further),
    }
    spread = np.broadcast_arrays(*labels.values(), *columns.values())
    table = pd.DataFrame(
        {name: column.ravel() for name, column in zip(labels | columns, spread, strict=True)}
    )
    idle = [name for name, state in usage.frame.states.items() if not state.strength]
    table.loc[table["case"].isin(idle), [name for name in columns if name.endswith("_utilisation")]] = np.nan
    return table


def _members(usage: Usage) -> pd.DataFrame:
    tension, moment = usage.worst_forces()
    return _by_state(
        usage,
        "member",
        usage.frame.members,
        position=usage.stress.position,
        tension=tension,
        moment=moment,
        allowable_compression=usage.compressive_stress,
        stress_utilisation=usage.stress.value,
        shear_utilisation=usage.shear,
    )


def _piles(usage: Usage) -> pd.DataFrame:
    response = usage.response
    return _by_state(
        usage,
        "node",
        usage.frame.piles,
        beta=response.piles.beta,
        beta_length=response.piles.beta * [pile.length for pile in usage.frame.piles.values()],
        thrust=usage.thrust,
        head_shear=response.head_forces[..., 0],
        head_moment=response.head_forces[..., 2],
        peak_moment=usage.pile_moment.value,
        peak_depth=usage.pile_moment.position,
        stress_utilisation=usage.pile_stress,
        shear_utilisation=usage.pile_shear,
        bearing_utilisation=np.maximum(usage.bearing, usage.uplift),
    )


def _member_forces(usage: Usage) -> pd.DataFrame:
    """At even stations, and on both sides of each place where a load starts, ends or acts."""
    response, length = usage.response.members, usage.response.structure.length
    parts = response.loading.spans
    cut = parts.start > 0
    member = np.concatenate(
        [np.arange(len(length)).repeat(len(STATIONS[::2])), np.tile(parts.member[cut], 2)]
    )
    at = np.concatenate(
        [np.outer(length, STATIONS[::2]).ravel(), parts.start[cut], parts.start[cut] * (1 - 1e-12)]
    )
    order = np.lexsort([at, member])
    member, at = member[order], at[order]
    forces = {name: getattr(response, name).at(member, at) for name in ("tension", "shear", "moment")}
    return _by_state(
        usage, "member", np.array(list(usage.frame.members), object)[member], position=at, **forces
    )


def _pile_forces(usage: Usage) -> pd.DataFrame:
    response = usage.response
    at = np.array([[pile.length] for pile in usage.frame.piles.values()]) * STATIONS**2  # closer at the head
    deflection = response.piles.derivative(0, response.head_motion, at)
    forces = {"shear": response.pile_shear(at), "moment": response.pile_moment(at)}
    return _by_state(usage, "node", usage.frame.piles, depth=at, deflection=deflection, **forces)


def _displacements(usage: Usage) -> pd.DataFrame:
    x, y, rz = usage.response.displacements.transpose(2, 0, 1)
    return _by_state(usage, "node", usage.frame.nodes, x=x, y=y, rz=rz)


def _reactions(usage: Usage) -> pd.DataFrame:
    fx, fy, mz = usage.response.reactions.transpose(2, 0, 1)
    table = _by_state(usage, "node", usage.frame.nodes, fx=fx, fy=fy, mz=mz)
    return table[table["node"].isin(list(usage.frame.supports))].reset_index(drop=True)
