"""A frame on piles, with its loads and its bending moments above and below ground."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection, PolyCollection

from hingeline.data.structures.pile_frame import PileFrame, pile_frame
from hingeline.data.structures.plane_frame import Member, PlaneFrame, combine
from hingeline.reports.drawing import marks, plane_frame
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hingeline.reports.record import CheckRecord

MOST_STATES = 6
_PILE = " pile at "
"""Before its head's name, it names a pile and its tip. A user's name never starts with a space."""


def draw_moments(checked: CheckRecord) -> Figure:
    """A panel for each load state, or for those that govern most if there are many."""
    frame = pile_frame(checked.case)
    whole, moments, shown = _with_piles(frame), _moments(checked), _governing(checked, frame)
    largest = moments.loc[moments["case"].isin(shown), "moment"].abs().max()
    unit = 1000.0 ** max(math.floor(math.log(largest / 10 or 1.0, 1000)), 0)
    times = f"{unit:,.0f} " if unit > 1 else ""
    width, height = plane_frame.panel_size(whole)
    columns = 1 if width > 1.5 * height or width > 7 else 2 if len(shown) == 4 else min(len(shown), 3)
    figure, panels = new_figure(math.ceil(len(shown) / columns), columns, (max(width, 4.4), height + 0.6))
    for axes in panels:
        axes.set_axis_off()
    for name, axes in zip(shown, panels, strict=False):
        state, rows = frame.states[name], moments[moments["case"] == name]
        _draw_structure(axes, frame, whole)
        loads = combine((factor, frame.load_cases[each]) for each, factor in frame.factors[name].items())
        plane_frame.loads(axes, whole, loads, checked.case.units)
        _draw_dimensions(axes, checked, whole)
        plane_frame.diagram(axes, whole, rows.assign(moment=rows["moment"] / unit), largest=largest / unit)
        _draw_names(axes, checked, frame, whole)
        weight = f"\nwith {state.self_weight:g} × own weight" if state.self_weight else ""
        axes.set_title(plain(state.label) + weight, fontsize=11)
    caption = "Moments" + unit_label(checked.case, times + "{force}·{length}") + ", on the tension side"
    figure.supxlabel(f"{caption}. Sections in {plain(checked.case.units['length'])}.", fontsize=9)
    return figure


def draw_moments_together(designs: Mapping[str, CheckRecord], load_case: str) -> Figure:
    """Figure 6 of the paper: the moments of several designs, over the outline of the first."""
    first = next(iter(designs.values()))
    whole = _with_piles(frame := pile_frame(first.case))
    found = {name: _moments(one).loc[lambda rows: rows["case"] == load_case] for name, one in designs.items()}
    scale = 0.2 * whole.typical_length / (max(rows["moment"].abs().max() for rows in found.values()) or 1.0)
    width, height = plane_frame.panel_size(whole)
    figure, (axes,) = new_figure(size=(max(width, 4.8), height + 0.6))
    _draw_structure(axes, frame, whole)
    styles = zip(cycle((BLUE, RED, INK, GREEN, ORANGE)), cycle(("-", "--", ":", "-.")))
    for (name, moments), (colour, dashes) in zip(found.items(), styles, strict=False):
        own, outlines = _with_piles(pile_frame(designs[name].case)), []
        for label, rows in moments.groupby("member", sort=False):
            member = own.members[label]
            curve = plane_frame.point(
                own, member, rows["position"].to_numpy(), scale * rows["moment"].to_numpy()
            )
            outlines.append([own.nodes[member.start], *curve, own.nodes[member.end]])
        axes.add_collection(
            LineCollection(outlines, colors=colour, linestyles=dashes, lw=1.0, label=plain(name))
        )
    marks.node_names(axes, frame.nodes)
    figure.legend(loc="outside upper center", ncols=min(len(found), 3), frameon=False)
    figure.supxlabel("Moments to one scale, on the tension side", fontsize=9)
    return figure


def _with_piles(frame: PileFrame) -> PlaneFrame:
    """Each pile as a member that runs down from its head."""
    nodes, members = dict(frame.nodes), dict(frame.members)
    for head, pile in frame.piles.items():
        name, (x, y) = _PILE + head, nodes[head]
        nodes[name] = x, y - pile.length
        members[name] = Member(name, head, name, pile.group, pile.length, 0.0, -1.0, False, False)
    return replace(frame.plane, nodes=nodes, members=members)


def _moments(checked: CheckRecord) -> pd.DataFrame:
    parts = [checked.tables[name] for name in ("member_forces",) if name in checked.tables]
    if "pile_forces" in checked.tables:
        piles = checked.tables["pile_forces"]
        names = [_PILE + str(node) for node in piles["node"]]
        parts.append(piles.assign(member=names, position=piles["depth"], moment=-piles["moment"]))
    return pd.concat([part[["case", "member", "position", "moment"]] for part in parts])


def _governing(checked: CheckRecord, frame: PileFrame) -> list[str]:
    limits = checked.tables["limits"]

    def claim(name: str) -> tuple[float, int]:
        used = limits.loc[limits["limit"].str.endswith(", " + frame.states[name].label), "utilisation"]
        return round(max(used, default=0.0), 3), len(used)

    chosen = sorted(frame.states, key=claim, reverse=True)[:MOST_STATES]
    return [name for name in frame.states if name in chosen]


def _draw_structure(axes: Any, frame: PileFrame, whole: PlaneFrame) -> None:
    plane_frame.skeleton(axes, whole)
    reach = np.array([0.12 * whole.typical_length, 0.0])
    ends = ((np.array(whole.nodes[head]), np.array(whole.nodes[_PILE + head])) for head in frame.piles)
    soil = [[top - reach, top + reach, tip + reach, tip - reach] for top, tip in ends]
    axes.add_collection(PolyCollection(soil, facecolors=[(GREY, 0.2)], linewidths=0, zorder=0))


def _draw_dimensions(axes: Any, checked: CheckRecord, whole: PlaneFrame) -> None:
    marks.dimensions(
        axes, list(whole.nodes.values()), 0.3 * whole.typical_length, checked.case.units["length"]
    )
    axes.autoscale_view()


def _draw_names(axes: Any, checked: CheckRecord, frame: PileFrame, whole: PlaneFrame) -> None:
    """One member of each group shows a box's depth and width, or a pile's diameter and wall."""
    labels, sizes = {}, checked.sizes
    for group, member in {member.group: member for member in whole.members.values()}.items():
        outer, plate = (sizes[f"{group}.{size}"] for size in frame.groups[group].dimensions[:2])
        sign, second = ("Ø", plate) if frame.groups[group].is_pile else ("□", frame.groups[group].width)
        labels[member.name] = f"{sign} {outer:.3g} × {second:.3g}"
    plane_frame.member_labels(axes, whole, labels)
    marks.node_names(axes, frame.nodes)
