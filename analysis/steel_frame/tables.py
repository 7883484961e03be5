"""The tables of a checked steel frame. The column `case` names a combination, or else a load case."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hingeline.analysis.frame.collapse import Collapse
from hingeline.analysis.steel_frame.usage import Usage

Names = Mapping[str, str]
Failing = Mapping[int, Collapse]
STATIONS = 9


def makers(usage: Usage, failing: Failing) -> dict[str, Callable[[Usage, Names, Failing], pd.DataFrame]]:
    found = {"schedule": schedule, "members": members}
    if usage.drift.size:
        found["drift"] = drift
    if usage.structure.case.parameters["collapse_factor"] and failing:
        found |= {"collapse": collapse, "hinges": hinges, "motion": motion}
    return found | {"displacements": displacements, "reactions": reactions, "forces": forces}


def schedule(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    """Each group's section and weight, and its most used member."""
    rows, groups = members(usage, names, failing), usage.structure.groups
    rows["weight"] = usage.sections.weight * usage.structure.skeleton.length
    by_group = rows.groupby("group", sort=False)
    table = pd.DataFrame({"group": list(groups), "section": [names[group] for group in groups]})
    table["members"], table["length"] = by_group.size().to_numpy(), [g.length for g in groups.values()]
    table["weight"] = by_group["weight"].sum().to_numpy()
    if usage.clauses:
        worst = rows.loc[by_group["utilisation"].idxmax()]
        for column in ("utilisation", "clause", "member", "case"):
            table[column] = worst[column].to_numpy()
    return table


def members(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    """Each member's governing clause, with its greatest forces and other clauses in that combination."""
    structure, every = usage.structure, np.arange(len(usage.structure.members))
    groups = [member.group for member in structure.frame.members.values()]
    table: dict[str, Any] = {
        "member": structure.members,
        "group": groups,
        "section": [names[g] for g in groups],
    }
    if not len(structure.strength):
        return pd.DataFrame(table)
    state = (usage.strength if usage.clauses else usage.members.moment).argmax(axis=0)
    used = {name: values[state, every] for name, values in usage.clauses.items()}
    if used:
        stacked = np.array(list(used.values()))
        table["utilisation"] = stacked.max(axis=0)
        table["clause"] = np.array(list(used))[(stacked >= stacked.max(axis=0) * (1 - 1e-9)).argmax(axis=0)]
    table["case"] = _names(usage)[structure.strength[state]]
    for force in ("compression", "tension", "moment", "shear"):
        table[force] = _tidy(getattr(usage.members, force)[state, every], usage, force == "moment")
    if structure.case.parameters["code"] == "aisc":
        table["buckling_length"] = usage.members.buckling_length.ravel()
    others = {
        name: values.round(12) for name, values in used.items() if len(used) > 1 and values.max() > 1e-9
    }
    return pd.DataFrame(table | {name: values for name, values in others.items() if name not in table})


def drift(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    structure, columns = usage.structure, np.flatnonzero(usage.structure.is_column)
    levels = np.sort(structure.skeleton.xy[structure.skeleton.ends[columns], 1], axis=1)
    state, column = np.indices(usage.drift.shape).reshape(2, -1)
    table = {
        "case": _names(usage)[structure.service[state]],
        "member": np.array(structure.members)[columns[column]],
        "bottom": levels[column, 0],
        "top": levels[column, 1],
        "drift": usage.drift.ravel(),
    }
    return pd.DataFrame(
        table | ({"utilisation": abs(usage.drift_ratios.ravel())} if usage.drift_ratios.size else {})
    )


def collapse(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    return pd.DataFrame(
        {"case": _names(usage)[list(failing)], "factor": [c.factor for c in failing.values()]}
    )


def hinges(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    """One row for each place, where the motion of its hinges is summed."""
    rows = [
        (usage.structure.states[state].name, hinge.member, hinge.position, hinge.rotation, hinge.extension)
        for state, found in failing.items()
        for hinge in found.hinges
    ]
    table = pd.DataFrame(rows, columns=["case", "member", "position", "rotation", "extension"])
    return table.groupby(["case", "member", "position"], sort=False, as_index=False).sum()


def motion(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    """Each mechanism's displaced shape, to no scale."""
    rows = [
        (usage.structure.states[state].name, *point)
        for state, one in failing.items()
        for point in one.motion()
    ]
    return pd.DataFrame(rows, columns=["case", "member", "position", "dx", "dy"])


def displacements(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    return _by_node(usage, usage.response.displacements, ("dx", "dy", "rz"), slice(None))


def reactions(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    found = _tidy(usage.response.reactions, usage, np.array([False, False, True]))
    return _by_node(usage, found, ("fx", "fy", "mz"), usage.structure.skeleton.supported)


def forces(usage: Usage, names: Names, failing: Failing) -> pd.DataFrame:
    """At stations along each member, which include the moment's peaks and both sides of each jump."""
    response, parts, found = usage.response, usage.response.loading.spans, []
    peaks = response.moment.candidates().position
    for state, name in enumerate(_names(usage)):
        curved = response.moment.coefficients[state, :, 2:].any(axis=-1)
        even = parts.start + parts.width * np.linspace(0, 1, STATIONS)[:, None] * curved
        places = np.sort(np.vstack([even, peaks[:, state]]), axis=0).T
        stretch, station = np.nonzero(np.diff(places, prepend=-np.inf) > 1e-9 * parts.width[:, None])
        member, position = parts.member[stretch], places[stretch, station]
        inside = np.minimum(position, np.nextafter(parts.end[stretch], 0.0))
        table = {"case": name, "member": np.array(usage.structure.members)[member], "position": position}
        for force in ("moment", "tension", "shear"):
            table[force] = _tidy(getattr(response, force)[state].at(member, inside), usage, force == "moment")
        found.append(pd.DataFrame(table))
    return pd.concat(found, ignore_index=True)


def _names(usage: Usage) -> Any:
    return np.array([state.name for state in usage.structure.states])


def _tidy(values: Any, usage: Usage, is_moment: Any) -> Any:
    """Without the round-off of a force that is zero."""
    length = usage.structure.skeleton.length.mean()
    force = np.abs(usage.response.end_forces / [1, 1, length, 1, 1, length]).max()
    return np.where(np.abs(values) > 1e-11 * force * length**is_moment, values, 0.0)


def _by_node(usage: Usage, values: Any, columns: tuple[str, ...], nodes: Any) -> pd.DataFrame:
    kept = np.array(list(usage.structure.frame.nodes))[nodes]
    table = {"case": np.repeat(_names(usage), len(kept)), "node": np.tile(kept, len(values))}
    return pd.DataFrame(table | dict(zip(columns, values[:, nodes].reshape(-1, 3).T, strict=True)))
