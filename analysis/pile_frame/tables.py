"""The result tables of a frame on piles."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from hingeline.analysis.pile_frame.usage import Usage
from hingeline.data.structures.pile_frame import BOX, PIPE, PileFrame, Sizes

STATIONS = np.linspace(0.0, 1.0, 41)


def of_the_response(frame: PileFrame) -> dict[str, Callable[[Usage], pd.DataFrame]]:
    """The tables that have rows for this frame."""
    makers: dict[str, Callable[[Usage], pd.DataFrame]] = {"displacements": _displacements}
    if frame.members:
        makers |= {"members": _members, "member_forces": _member_forces}
    if frame.piles:
        makers |= {"piles": _piles, "pile_forces": _pile_forces}
    if frame.held:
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


def _by_load_case(usage: Usage, key: str, names: Iterable[str], **columns: Any) -> pd.DataFrame:
    """Columns are [load case, name], or all [load case, name, point], or whatever broadcasts to that."""
    further = (1,) * (max(np.ndim(column) for column in columns.values()) - 2)
    labels = {
        "case": np.array(list(usage.frame.load_cases), object).reshape(-1, 1, *further),
        key: np.array(list(names), object).reshape(-1, *further),
    }
    spread = np.broadcast_arrays(*labels.values(), *columns.values())
    return pd.DataFrame({name: column.ravel() for name, column in zip(labels | columns, spread, strict=True)})


def _members(usage: Usage) -> pd.DataFrame:
    at = usage.stress.position[..., None]
    return _by_load_case(
        usage,
        "member",
        usage.frame.members,
        position=usage.stress.position,
        tension=usage.response.tension(at)[..., 0],
        moment=usage.response.moment(at)[..., 0],
        allowable_compression=usage.compressive_stress,
        stress_utilisation=usage.stress.value,
        shear_utilisation=usage.shear,
    )


def _piles(usage: Usage) -> pd.DataFrame:
    response = usage.response
    return _by_load_case(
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
    response = usage.response
    at = response.structure.length[:, None] * STATIONS[::2]
    forces = {"tension": response.tension(at), "shear": response.shear(at), "moment": response.moment(at)}
    return _by_load_case(usage, "member", usage.frame.members, position=at, **forces)


def _pile_forces(usage: Usage) -> pd.DataFrame:
    response = usage.response
    at = np.array([[pile.length] for pile in usage.frame.piles.values()]) * STATIONS**2  # closer at the head
    deflection = response.piles.derivative(0, response.head_motion, at)
    forces = {"shear": response.pile_shear(at), "moment": response.pile_moment(at)}
    return _by_load_case(usage, "node", usage.frame.piles, depth=at, deflection=deflection, **forces)


def _displacements(usage: Usage) -> pd.DataFrame:
    x, y, rz = usage.response.displacements.transpose(2, 0, 1)
    return _by_load_case(usage, "node", usage.frame.nodes, x=x, y=y, rz=rz)


def _reactions(usage: Usage) -> pd.DataFrame:
    fx, fy, mz = usage.response.reactions.transpose(2, 0, 1)
    table = _by_load_case(usage, "node", usage.frame.nodes, fx=fx, fy=fy, mz=mz)
    return table[table["node"].isin({node for node, _ in usage.frame.held})].reset_index(drop=True)
