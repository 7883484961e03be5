"""Drawings of a steel frame: its sections and their use, its drift, its moments and its collapse."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from hingeline.data.structures.load_states import LoadState, load_states
from hingeline.data.structures.plane_frame import plane_frame
from hingeline.data.structures.steel_frame import known_sections
from hingeline.reports.drawing import plane_frame as drawing
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    from hingeline.reports.record import CheckRecord

MOST_STATES = 4
"""How many combinations are drawn: those that govern most."""
USE = ListedColormap(colormaps["Blues"](np.linspace(0.3, 1.0, 64))).with_extremes(over=RED)


def figures(checked: CheckRecord) -> dict[str, Callable[[], Figure]]:
    drawings = {"design": draw_design, "drift": draw_drift, "forces": draw_forces, "collapse": draw_collapse}
    shown = (name for name in drawings if name == "design" or name in checked.tables)
    return {name: partial(drawings[name], checked) for name in shown}


def draw_design(checked: CheckRecord) -> Figure:
    """Each member with its section's name, as thick as it is stiff and as dark as it is used."""
    frame, members = plane_frame(checked.case), checked.tables["members"]
    figure, (axes,) = new_figure(size=drawing.panel_size(frame, 1.0))
    known = known_sections(checked.case)
    size = np.array([known[name].inertia for name in members["section"]]) ** 0.25
    colours: Any = INK
    if "utilisation" in members:
        scale = ScalarMappable(Normalize(0.0, 1.0001), USE)
        colours, is_over = (
            scale.to_rgba(members["utilisation"].to_numpy()),
            members["utilisation"].max() > 1.0001,
        )
        label, short = "utilisation of strength", min(2.6 / figure.get_figheight(), 0.8)
        figure.colorbar(scale, ax=axes, label=label, shrink=short, extend="max" if is_over else "neither")
    drawing.skeleton(axes, frame, colours, (4.0 if len(size) <= 100 else 3.0) * size / size.max())
    drawing.member_labels(axes, frame, dict(zip(members["member"], members["section"], strict=True)))
    drawing.geometry(axes, frame, checked.case.units)
    axes.set_title(f"Weight {checked.objective:.5g} {plain(checked.case.units['force'])}", fontsize=10)
    return figure


def draw_drift(checked: CheckRecord) -> Figure:
    """The greatest drift of each storey's columns, over the height."""
    table, limit = checked.tables["drift"], checked.case.parameters["drift_limit"]
    table = table.assign(drift=100 * table["drift"].abs())
    figure, (axes,) = new_figure(size=(4.6, 4.4))
    worst = table.groupby("case")["drift"].max().nlargest(MOST_STATES).index
    for name, colour, dashes in zip(worst, (BLUE, GREEN, ORANGE, INK), cycle(("-", "--", "-.", ":"))):
        storeys = table[table["case"] == name].groupby(["bottom", "top"])["drift"].max()
        heights = np.ravel(storeys.index.tolist())
        axes.plot(np.repeat(storeys.to_numpy(), 2), heights, dashes, color=colour, label=plain(name))
    if limit:
        axes.axvline(100 * limit, color=RED, linewidth=1.0, dashes=(6, 2), label=f"limit, 1/{1 / limit:.4g}")
    axes.set_xlim(0.0, 1.08 * max(table["drift"].max(), 100 * (limit or 0.0)) or 1.0)
    axes.set(
        xlabel="drift (% of the column's length)", ylabel="height" + unit_label(checked.case, "{length}")
    )
    axes.margins(y=0.01)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure


def draw_forces(checked: CheckRecord) -> Figure:
    """The loads and the bending moments, in the combinations that govern."""
    case, frame, forces = checked.case, plane_frame(checked.case), checked.tables["forces"]
    states = _governing(checked)[: MOST_STATES if len(frame.members) <= 20 else 1]
    figure, panels = new_figure(len(states), 2, drawing.panel_size(frame))
    largest = forces["moment"].abs().max()
    for state, left, right in zip(states, panels[::2], panels[1::2], strict=True):
        drawing.skeleton(left, frame)
        drawing.loads(left, frame, frame.combined(state), case.units)
        weight = f", with {state.self_weight:g} × its own weight" if state.self_weight else ""
        left.set_title(plain(state.label) + weight, fontsize=10)
        drawing.skeleton(right, frame)
        drawing.diagram(right, frame, forces[forces["case"] == state.name], largest=largest)
        right.set_title("bending moment" + unit_label(case, "{force}·{length}"), fontsize=10)
    return figure


def draw_collapse(checked: CheckRecord) -> Figure:
    """The mechanism of the combination that is nearest to collapse."""
    frame, factors, hinges = plane_frame(checked.case), checked.tables["collapse"], checked.tables["hinges"]
    worst = factors.loc[factors["factor"].idxmin()]
    figure, (axes,) = new_figure(size=drawing.panel_size(frame))
    drawing.skeleton(axes, frame, GREY, 0.8)
    motion = checked.tables["motion"]
    drawing.displaced(axes, frame, *(table[table["case"] == worst["case"]] for table in (motion, hinges)))
    axes.set_title(f"Collapse at {worst['factor']:.4g} × {plain(worst['case'])}", fontsize=10)
    return figure


def _governing(checked: CheckRecord) -> list[LoadState]:
    """Those that govern a member, the most used first."""
    states, members = {state.name: state for state in load_states(checked.case)}, checked.tables["members"]
    if "case" not in members:
        return list(states.values())
    ranked = members.sort_values("utilisation" if "utilisation" in members else "moment", ascending=False)
    return [states[name] for name in dict.fromkeys(ranked["case"])]
