"""Concrete sections: their cost against moment, their outlines to scale, and their interaction diagrams."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from hingeline.analysis.chain.stock import Stock
from hingeline.analysis.rc_section.interaction import Curve, diagram, polygon
from hingeline.analysis.rc_section.section import Section, layers
from hingeline.data import Case
from hingeline.data.rc_section.grid import frontier, grid
from hingeline.data.rc_section.laws import Law, fit_laws
from hingeline.data.schemas.rc_family import family_of, required_moment
from hingeline.reports.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, RED, new_figure, plain, unit_label

if TYPE_CHECKING:
    from hingeline.reports.record import CheckRecord

MOST_PANELS = 24
MOST_DOTS = 5000
PRINTED_STYLES: tuple[Any, ...] = (":", "-.", (0, (6, 2, 1, 2, 1, 2)))
Points = Sequence[tuple[float, float]]


def section_figures(checked: CheckRecord) -> dict[str, Callable[[], Figure]]:
    case, family = checked.case, family_of(checked.case)
    chosen = {family.shape: Section.of(family, checked.sizes)}
    figures = {
        "section": lambda: draw_sections(case, chosen),
        "cost": lambda: draw_costs(case, chosen),
        "interaction": lambda: draw_diagrams(case, chosen, {family.shape: [(0.0, required_moment(case))]}),
    }
    return figures if checked.sizes["steel_area"] else {"cost": figures["cost"]}


def frame_figures(checked: CheckRecord) -> dict[str, Callable[[], Figure]]:
    stock = Stock(checked.case)
    choice = stock.round_up(checked.sizes)
    chosen = {group: stock.section(index) for group, index in choice.items()}
    named = {f"{group}: {stock.names[index]}": chosen[group] for group, index in choice.items()}

    def diagrams() -> Figure:
        by_group = checked.tables["interaction"].groupby("group")
        demands = {name: rows[["compression", "moment"]].to_numpy() for name, rows in by_group}
        capacity = checked.tables["sections"].set_index("group")["capacity"]
        polygons = {name: polygon(section, float(capacity[name])) for name, section in chosen.items()}
        return draw_diagrams(checked.case, chosen, demands, polygons)

    return {
        "sections": lambda: draw_sections(checked.case, named),
        "cost": lambda: draw_costs(checked.case, chosen),
        "interaction": diagrams,
    }


def draw_costs(
    case: Case, chosen: Mapping[str, Section] | None = None, printed: Mapping[str, Law] | None = None
) -> Figure:
    family = family_of(case)
    every, cheapest = grid(family), frontier(family)
    every = every.take(slice(None, None, math.ceil(len(every.cost) / MOST_DOTS)))
    figure, (axes,) = new_figure()
    axes.plot(
        every.capacity, every.cost, ".", color=GREY, alpha=0.35, markersize=3, label="sections on the grid"
    )
    axes.plot(cheapest.capacity, cheapest.cost, ".", color=INK, markersize=4, label="the cheapest")
    moments = np.linspace(cheapest.capacity[0], cheapest.capacity[-1], 300)
    for (name, law), colour, dashes in zip(
        fit_laws(family).items(), (BLUE, GREEN), ("-", "--"), strict=False
    ):
        label = f"fitted {name}: M = {law.coefficient:.4g} (cost − {law.base_cost:.4g})"
        power = "" if law.exponent == 1 else f"$^{{{law.exponent:.3f}}}$"
        axes.plot(moments, law.cost(moments), dashes, color=colour, linewidth=1.3, label=label + power)
    for (name, law), style in zip((printed or {}).items(), PRINTED_STYLES, strict=False):
        axes.plot(
            moments, law.cost(moments), linestyle=style, color=ORANGE, linewidth=1.3, label=f"printed {name}"
        )
    if chosen:
        points = [(section.capacity, sum(section.costs().values())) for section in chosen.values()]
        axes.plot(*zip(*points, strict=True), "o", color=RED, fillstyle="none", markersize=9, label="chosen")
    axes.set(
        xlabel="moment" + _moment_unit(case),
        ylabel="cost" + (unit_label(case, "per {length}") or " per length"),
    )
    axes.set_title(f"Cost of {family.shape} sections", loc="left")
    axes.legend(frameon=False, fontsize=8, loc="lower right")
    return figure


def draw_sections(case: Case, chosen: Mapping[str, Section]) -> Figure:
    """All to one scale, the compressed face on top. The bars show each layer's area, not a bar schedule."""
    tallest = max(section.height for section in chosen.values())
    half_width = family_of(case).flange_width / 2
    margin = 0.06 * max(tallest, half_width)
    figure, panels = _panels(chosen, (5.5, 3.8) if half_width > tallest / 2 else (3.6, 4.2))
    for axes, (name, section) in zip(panels, chosen.items(), strict=False):
        _draw_outline(axes, section)
        area = unit_label(case, "{length}²")
        steel = f"As = {section.steel_area:.4g}{area}"
        if section.compression_steel_area:
            steel += f"\nA′s = {section.compression_steel_area:.4g}{area}"
        sizes = f"b = {section.family.width:.4g}, d = {section.depth:.4g}, h = {section.height:.4g}"
        axes.set_xlabel(f"{sizes}{unit_label(case, '{length}')}\n{steel}")
        axes.set(
            xlim=(-half_width - margin, half_width + margin), ylim=(tallest + margin, -margin), aspect="equal"
        )
        axes.set_xticks([])
        axes.spines["bottom"].set_visible(False)
        axes.set_ylabel("depth" + unit_label(case, "{length}"))
        axes.set_title(plain(name))
    return figure


def draw_diagrams(
    case: Case,
    chosen: Mapping[str, Section],
    demands: Mapping[str, Points],
    polygons: Mapping[str, Curve] | None = None,
) -> Figure:
    """`demands` are pairs of compression and moment."""
    figure, panels = _panels(chosen, (4.6, 4.2))
    for axes, (name, section) in zip(panels, chosen.items(), strict=False):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(*_closed(diagram(section)), color=BLUE, label="strain compatibility")
        if polygons:
            axes.fill(*_closed(polygons[name]), color=BLUE, alpha=0.12, linewidth=0, label="allowed")
        points = np.array(demands.get(name, ())).reshape(-1, 2)
        axes.plot(
            np.abs(points[:, 1]), points[:, 0], "o", color=RED, markersize=4, clip_on=False, label="demand"
        )
        axes.set(xlabel="moment" + _moment_unit(case), ylabel="compression" + unit_label(case, "{force}"))
        axes.set_xlim(left=0)
        axes.set_title(plain(name))
    panels[0].legend(frameon=False, fontsize=8, loc="upper right")
    return figure


def _closed(curve: Curve) -> tuple[np.ndarray, np.ndarray]:
    return np.r_[0.0, curve.moment, 0.0], np.r_[
        curve.compression[0], curve.compression, curve.compression[-1]
    ]


def _moment_unit(case: Case) -> str:
    return unit_label(case, "{force}·{length}")


def _panels(chosen: Mapping[str, Section], size: tuple[float, float]) -> tuple[Figure, list[Any]]:
    count = min(len(chosen), MOST_PANELS)
    columns = count if count < 4 else math.ceil(math.sqrt(count))
    figure, panels = new_figure(math.ceil(count / columns), columns, size)
    for spare in panels[count:]:
        spare.remove()
    if count < len(chosen):
        figure.suptitle(f"The first {count} of {len(chosen)} groups")
    return figure, panels[:count]


def _draw_outline(axes: Any, section: Section) -> None:
    family = section.family
    web, wing = family.width / 2, family.flange_width / 2
    right = [(wing, 0.0), (wing, section.flange), (web, section.flange), (web, section.height)]
    axes.add_patch(Polygon(right + [(-x, y) for x, y in reversed(right)], facecolor="#e4e7ea", edgecolor=INK))
    across = np.linspace(-0.62 * web, 0.62 * web, 3)
    for steel, centroid in section.bars:
        count = layers(family, steel)
        radius = math.sqrt(steel / (count * len(across) * math.pi))
        for level in centroid + family.layer_pitch * (np.arange(count) - (count - 1) / 2) if steel else ():
            for x in across:
                axes.add_patch(Circle((x, level), radius, color=INK, linewidth=0))
