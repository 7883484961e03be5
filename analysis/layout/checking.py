"""The verdict on a layout, and its tables."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import Assessment, Design, ratio
from hingeline.analysis.layout.carrying import Carried, Frame
from hingeline.data.faults import CaseError, Fault, suggest
from hingeline.data.structures.layout import Layout, layout_of

if TYPE_CHECKING:
    from hingeline.data import Case

SCOPE = (
    "A layout is checked for strength under its own loads. It may be a mechanism under others, and its "
    "struts are not checked for buckling: the command as-truss makes it a truss to size further."
)


def assess(case: Case, design: Design) -> Assessment:
    """Utilisation is the loads over the greatest multiple of them that the bars can carry."""
    layout = layout_of(case)
    names, ends, areas = bars_of(layout, design)
    frame = Frame(layout, ends)
    carried = [frame.carried(state, areas) for state in range(len(layout.states))]
    limits = [
        (ratio(1.0, found.factor), f"collapse, {state.label}")
        for state, found in zip(layout.states, carried, strict=True)
    ]
    limits += [
        (math.inf, f"bar {names[bar]} leaves the domain") for bar in np.flatnonzero(~layout.within(ends))
    ]
    for bar in np.flatnonzero(frame.length > layout.max_length):
        limits.append((frame.length[bar] / layout.max_length, f"max_length of bar {names[bar]}"))
    utilisation, governing = max(limits, key=lambda limit: limit[0])
    volume = float(areas @ frame.length)
    quantities = {"volume": volume, "bars": len(names), "joints": len(np.unique(ends))}
    if unit_weight := case.parameters["unit_weight"]:
        quantities["weight"] = unit_weight * volume
    tables = {
        "members": lambda: _members(frame, names, areas, carried),
        "forces": lambda: _forces(layout, names, areas, carried),
        "collapse": lambda: pd.DataFrame(
            {"case": [state.name for state in layout.states], "factor": [found.factor for found in carried]}
        ),
    }
    objective = volume + layout.joint_cost * float(areas.sum())
    return Assessment(objective, float(utilisation), governing, quantities, tables=tables, notes=[SCOPE])


def bars_of(layout: Layout, design: Design) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The names, ends and areas of the bars that have an area."""
    faults, seen = [], dict[frozenset[str], str]()
    for name, area in design.items():
        if problem := _problem(layout, name, area, seen):
            faults.append(Fault(f"'{name}' {problem}", "design"))
    if faults:
        raise CaseError(faults)
    names = [name for name, area in design.items() if area > 0]
    ends = [[layout.number[node] for node in name.split(layout.joiner)] for name in names]
    return names, np.array(ends, int).reshape(-1, 2), np.array([design[name] for name in names], float)


def _problem(layout: Layout, name: str, area: float, seen: dict[frozenset[str], str]) -> str | None:
    nodes = name.split(layout.joiner)
    if len(nodes) != 2:
        return f"is not a bar. Name one by its two nodes, as in {layout.bar_name(*layout.nodes[:2])}."
    for node in nodes:
        if node not in layout.number:
            return f"has the unknown node '{node}'. {suggest(node, layout.nodes)}"
    if not math.dist(*(layout.position[layout.number[node]] for node in nodes)):
        return "has no length. Remove it."
    if (first := seen.setdefault(frozenset(nodes), name)) != name:
        return f"is the same bar as '{first}'. Keep one."
    return "is negative. Give zero or more." if area < 0 else None


def _members(frame: Frame, names: list[str], areas: np.ndarray, carried: list[Carried]) -> pd.DataFrame:
    nodes, forces = np.array(frame.layout.nodes, object), np.array([found.forces for found in carried])
    return pd.DataFrame(
        {
            "member": names,
            "start": nodes[frame.ends[:, 0]],
            "end": nodes[frame.ends[:, 1]],
            "length": frame.length,
            "area": areas,
            "min_force": forces.min(axis=0),
            "max_force": forces.max(axis=0),
        }
    )


def _forces(layout: Layout, names: list[str], areas: np.ndarray, carried: list[Carried]) -> pd.DataFrame:
    forces = np.array([found.forces for found in carried])
    return pd.DataFrame(
        {
            "case": [state.name for state in layout.states for _ in names],
            "member": names * len(carried),
            "force": forces.ravel(),
            "stress": (forces / areas).ravel(),
        }
    )
