"""A plastic frame: its capacities, and its mechanisms and moments at collapse."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hingeline.data.structures.plane_frame import plane_frame, strength_frame
from hingeline.reports.drawing import plane_frame as draw
from hingeline.reports.drawing.style import BLUE, GREY, new_figure, plain, unit_label, wide

if TYPE_CHECKING:
    import pandas as pd

    from hingeline.reports.record import CheckRecord

MOST_KEYS = 8
MOST_CASES = 9
SHEET_INCHES = 15.0
"""The height up to which load cases share a figure."""


def figures(checked: CheckRecord) -> dict[str, Callable[[], Figure]]:
    """The weakest load cases come first, as many to a figure as stay legible."""
    cases = checked.tables["collapse"].nsmallest(MOST_CASES, "collapse_factor")
    width, height = draw.panel_size(plane_frame(checked.case))
    share = max(int(SHEET_INCHES / height / (2 if height < 0.45 * width else 1)), 1)
    sheets = [cases.iloc[first : first + share].sort_index() for first in range(0, len(cases), share)]
    names = ["collapse", *(f"collapse {number}" for number in range(2, len(sheets) + 1))]
    drawings = {name: partial(draw_collapse, checked, rows) for name, rows in zip(names, sheets, strict=True)}
    return {**drawings, "design": partial(draw_design, checked)}


def draw_design(checked: CheckRecord) -> Figure:
    """Each member is as thick as it is strong, and bears the name of its section or else of its group."""
    frame, design = plane_frame(checked.case), checked.sizes
    sections, keyed = checked.details.get("sections", {}), len(design) <= MOST_KEYS
    figure, (axes,) = new_figure(size=draw.panel_size(frame, extra_width=2.0 * keyed))
    colours = {group: colormaps["tab10"](number) if keyed else BLUE for number, group in enumerate(design)}
    largest = max(design.values()) or 1.0
    thickest = 5.0 if len(frame.members) <= 100 else 3.0
    widths = {group: thickest * (0.1 + 0.9 * math.sqrt(size / largest)) for group, size in design.items()}
    groups = {name: member.group for name, member in frame.members.items()}
    draw.skeleton(axes, frame, [colours[g] for g in groups.values()], [widths[g] for g in groups.values()])
    names = {group: sections.get(group, group if keyed else f"{size:.4g}") for group, size in design.items()}
    draw.member_labels(axes, frame, {member: names[group] for member, group in groups.items()})
    draw.geometry(axes, frame, checked.case.units)
    unit = unit_label(checked.case, "{force}·{length}")
    if keyed:
        keys = [Line2D([], [], color=colours[group], linewidth=widths[group]) for group in design]
        labels = [f"{plain(group)}: {size:.4g}" for group, size in design.items()]
        figure.legend(keys, labels, title=f"capacity{unit}", loc="outside right center", frameon=False)
    cost = f"cost {checked.objective:.6g} {plain(checked.unit('objective'))}".strip()
    about = cost if keyed or sections else f"{cost}; capacities{unit}"
    axes.set_title(f"{plain(checked.case.title or 'Design')}\n{about}", fontsize=11)
    return figure


def draw_collapse(checked: CheckRecord, cases: pd.DataFrame | None = None) -> Figure:
    """For each of these rows of the table `collapse`: its loads and its mechanism, and its moments."""
    frame, tables = strength_frame(checked.case), checked.tables
    cases = tables["collapse"].nsmallest(3, "collapse_factor") if cases is None else cases
    width, height = size = draw.panel_size(frame)
    columns = 1 if height < 0.45 * width else 2
    figure, panels = new_figure(2 * len(cases) // columns, columns, size)
    forces = tables["forces"]
    largest = forces["moment"].abs().max() if len(forces) else 0.0
    rows = zip(panels[::2], panels[1::2], cases["case"], cases["collapse_factor"], strict=True)
    for left, right, name, factor in rows:
        hinges, motion = (table[table["case"] == name] for table in (tables["hinges"], tables["motion"]))
        draw.skeleton(left, frame, GREY, 0.7)
        draw.displaced(left, frame, motion, hinges)
        draw.loads(left, frame, frame.load_cases[name], checked.case.units)
        draw.skeleton(right, frame)
        draw.diagram(right, frame, forces[forces["case"] == name], largest=largest)
        draw.hinges(right, frame, hinges)
        draw.geometry(right, frame, checked.case.units, names=len(frame.nodes) <= 20)
        for axes, other in ((left, right), (right, left)):
            axes.update_datalim(other.dataLim.corners())
            axes.autoscale_view()
        verdict = f"collapse factor {factor:.4f}" if math.isfinite(factor) else "no collapse in bending"
        left.set_title(f"{plain(name)}: {verdict}", fontsize=10)
        right.set_title(f"moments{unit_label(checked.case, '{force}·{length}')}", fontsize=10)
    figure.supxlabel("Dots are hinges. Moments at collapse are on the tension side.", fontsize=9)
    return wide(figure) if columns == 2 else figure
